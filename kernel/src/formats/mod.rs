//! File formats: bytes to `brep` and back.

mod error;
mod iges;
mod input;
pub(crate) mod limits;
mod mesh;
mod picture;
mod sew;
mod step;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use error::{ReadCause, ReadError, WriteError};
pub use input::decode_text;
pub use picture::Picture;

use crate::Cancel;
use crate::brep::{Body, Face};
use crate::model::Model;
use iges::IgesFile;
use step::StepFile;

/// What a model was read from, kept so that saving can patch it.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub info: FileInfo,
    file: File,
}

#[derive(Debug, Default)]
enum File {
    /// The model was built in memory.
    #[default]
    None,
    Step(Box<StepFile>),
    Iges(IgesFile),
}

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
const NO_AREA: &str = "the measures may be wrong, and edits that touch the face may be refused";

/// The first few faults, each with its effect.
fn warnings(faults: Vec<String>, effect: &str) -> Vec<String> {
    const MOST_SHOWN: usize = 10;
    let more = faults.len().saturating_sub(MOST_SHOWN);
    let shown = faults.iter().take(MOST_SHOWN).map(|fault| format!("{fault}; {effect}"));
    shown.chain((more > 0).then(|| format!("the file has {more} more such faults"))).collect()
}

/// A face of the file that has the colour that most of the body's faces have; `None` if most have none.
fn typical_face(body: &Body, colours: &FxHashMap<u64, [f32; 3]>) -> Option<u64> {
    let mut counts = BTreeMap::new();
    for id in body.faces.iter().filter_map(|(_, face)| face.entities.first().copied()) {
        let colour = colours.get(&id).map(|colour| colour.map(f32::to_bits));
        counts.entry(colour).or_insert((0usize, colour.map(|_| id))).0 += 1;
    }
    counts.into_values().rev().max_by_key(|(count, _)| *count)?.1
}

impl Source {
    /// When the file says that it was written.
    fn time_stamp(&self) -> Option<String> {
        match &self.file {
            File::None => None,
            File::Step(file) => file.time_stamp(),
            File::Iges(file) => file.time_stamp.clone(),
        }
    }

    /// The names that the file gives a face.
    pub fn face_names(&self, face: &Face) -> Vec<String> {
        match &self.file {
            File::None => Vec::new(),
            File::Step(file) => file.face_names(face),
            File::Iges(file) => file.face_names(face),
        }
    }

    /// Every name of the part that was read at this index: its solid's, its product's, and those of the assemblies
    /// above it.
    pub fn part_names(&self, part: usize) -> Vec<String> {
        match &self.file {
            File::None => Vec::new(),
            File::Step(file) => file.part_names(part),
            File::Iges(file) => file.part_names(part),
        }
    }

    /// The colour of a face of the part that was read at this index, or else the part's, as sRGB from 0 to 1.
    pub fn colour(&self, part: usize, face: &Face) -> Option<[f32; 3]> {
        match &self.file {
            File::None => None,
            File::Step(file) => file.colour(part, face),
            File::Iges(file) => file.colour(part, face),
        }
    }
}

impl Model {
    /// The size of the largest file that [`read`](Self::read) takes.
    pub const MAX_FILE_BYTES: usize = limits::FILE_BYTES;

    /// Reads a STEP or IGES file. The content decides which, and may be gzipped or in UTF-16.
    pub fn read(bytes: Vec<u8>) -> Result<Self, ReadError> {
        Self::read_until(bytes, &Cancel::default())
    }

    /// As [`read`](Self::read), unless it is cancelled first.
    pub fn read_until(bytes: Vec<u8>, cancel: &Cancel) -> Result<Self, ReadError> {
        let bytes = input::unpack(bytes)?;
        let (text, verbatim) = match input::narrowed(&bytes) {
            Some(text) => (text, Some(bytes)),
            None => (bytes, None),
        };
        let unmarked = text.strip_prefix(input::UTF8_MARK).unwrap_or(&text);
        let (file, parts, info) = if step::is_step(&text) {
            let (file, parts, info) = StepFile::read(text, verbatim, cancel)?;
            (File::Step(file.into()), parts, info)
        } else if iges::is_iges(unmarked) {
            let (file, parts, info) = IgesFile::read(unmarked, cancel)?;
            (File::Iges(file), parts, info)
        } else {
            return Err(input::stranger(&text));
        };
        Ok(Self { parts, source: Arc::new(Source { info, file }) })
    }

    /// The model as a STEP file. If it was read from one, only the entities that edits changed differ.
    pub fn to_step(&self) -> Result<Vec<u8>, WriteError> {
        Ok(self.to_step_pieces()?.concat())
    }

    /// The same file as pieces to be written in turn, which spares a copy of all that has not changed.
    pub fn to_step_pieces(&self) -> Result<Vec<Cow<'_, [u8]>>, WriteError> {
        match &self.source.file {
            File::Step(file) if file.can_patch(&self.parts) => file.patched(&self.parts),
            _ => Ok(vec![step::fresh(&self.parts, &self.source)?.into()]),
        }
    }

    /// A sentence for each dimension, tolerance or drawn annotation that [`to_step`](Self::to_step) leaves out of date.
    pub fn stale_pmi(&self) -> Vec<String> {
        match &self.source.file {
            File::Step(file) => file.stale_pmi(&self.parts),
            _ => Vec::new(),
        }
    }

    /// What the file that the model was read from says about itself.
    pub fn file_info(&self) -> &FileInfo {
        &self.source.info
    }
}
