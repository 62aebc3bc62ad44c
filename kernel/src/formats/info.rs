//! What a file says of itself, and what is doubtful in it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::brep::Body;

/// What a file says about itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileInfo {
    /// Such as `STEP AP214` or `IGES`.
    pub format: String,
    /// The length unit of the file's first solid, such as `mm` or `inch`.
    pub unit: String,
    /// The program that wrote the file; empty if the file does not say.
    pub system: String,
    /// Faults of the file that did not stop the reading, such as a surface that is not understood.
    pub warnings: Vec<String>,
}

/// What comes of a face that has no area.
pub(super) const NO_AREA: &str = "the measures may be wrong, and edits that touch the face may be refused";

/// The first few faults, each with its effect.
pub(super) fn warnings(faults: Vec<String>, effect: &str) -> Vec<String> {
    const MOST_SHOWN: usize = 10;
    let more = faults.len().saturating_sub(MOST_SHOWN);
    let shown = faults.iter().take(MOST_SHOWN).map(|fault| format!("{fault}; {effect}"));
    shown.chain((more > 0).then(|| format!("the file has {more} more such faults"))).collect()
}

/// A face of the file that has the colour that most of the body's faces have; `None` if most have none.
pub(super) fn typical_face(body: &Body, colours: &FxHashMap<u64, [f32; 3]>) -> Option<u64> {
    let mut counts = BTreeMap::new();
    for id in body.faces.iter().filter_map(|(_, face)| face.entities.first().copied()) {
        let colour = colours.get(&id).map(|colour| colour.map(f32::to_bits));
        counts.entry(colour).or_insert((0usize, colour.map(|_| id))).0 += 1;
    }
    counts.into_values().rev().max_by_key(|(count, _)| *count)?.1
}
