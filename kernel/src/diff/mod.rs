//! What differs between two models, found from their geometry alone.
//!
//! Each stage works on the faces that those before it left unmatched, and finds its candidates in an R-tree or among
//! neighbours, so the time grows about linearly with the faces:
//!
//! 1. `kept`: faces that are the same in both models.
//! 2. `solids`: whole solids that were moved, scaled or mirrored.
//! 3. `kept` again: faces that share a surface and some of their area, however they are trimmed or split.
//! 4. `changed`: faces whose surface moved, paired by their shape and their neighbours.
//! 5. `describe`: the pairs, and the faces that have no partner, as features.

mod changed;
mod describe;
mod kept;
mod matching;
mod placed;
mod solids;
mod surfaces;

use self::matching::Matching;
use crate::{FaceRef, Feature, Model};

/// One thing that differs between an old model and a new one. Directions are in world coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// What happened.
    pub kind: DifferenceKind,
    /// What it happened to.
    pub subject: Subject,
    /// The subject's faces in the old model; none if it was added.
    pub old: Vec<FaceRef>,
    /// Its faces in the new model; none if it was removed.
    pub new: Vec<FaceRef>,
    /// How far it moved. For a solid, this is how far its centre did.
    pub shift: Option<[f64; 3]>,
    /// The unit axis and the right-handed angle by which it turned.
    pub turn: Option<([f64; 3], f64)>,
    /// The old radius and the new, if they differ.
    pub radius: Option<[f64; 2]>,
    /// The old depth and the new, as [`Feature`] has it, if they differ.
    pub depth: Option<[f64; 2]>,
    /// The factor by which a solid was scaled.
    pub scale: Option<f64>,
    /// How far the faces of a solid were offset; outward if it is positive.
    pub offset: Option<f64>,
}

/// What happened to the subject of a [`Difference`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DifferenceKind {
    /// The faces of a solid, or nearly all of them, were offset by one distance, as for a clearance.
    Offset,
    /// It has another radius, depth or scale, and may have moved as well.
    Resized,
    /// It was shifted or turned.
    Moved,
    /// A solid became its mirror image.
    Mirrored,
    /// Its surface changed in some other way.
    Reshaped,
    /// Only the old model has it.
    Removed,
    /// Only the new model has it.
    Added,
    /// A fillet or chamfer kept its size, or a face its surface, and went along with a face that changed.
    Followed,
    /// A face kept its surface and has another outline, which no changed neighbour accounts for.
    Trimmed,
}

/// What a [`Difference`] is about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Subject {
    /// One placement of a solid.
    Solid,
    /// A whole feature, as the old model has it unless it was added.
    Feature(Box<Feature>),
    /// One face, which may be in several pieces.
    Face,
    /// Connected faces that are not a known feature.
    Region,
}

impl Difference {
    fn new(kind: DifferenceKind, subject: Subject, [old, new]: [Vec<FaceRef>; 2]) -> Self {
        Self { kind, subject, old, new, shift: None, turn: None, radius: None, depth: None, scale: None, offset: None }
    }
}

impl Model {
    /// What differs between this model and a newer one, in the order of the kinds. There is nothing if they are the
    /// same solids in the same places, whatever their files' ids, seams and splits.
    pub fn diff(&self, new: &Self) -> Vec<Difference> {
        let mut matching = Matching::new([self, new]);
        kept::match_identical(&mut matching);
        let mut differences = solids::match_moved(&mut matching);
        kept::match_overlapping(&mut matching);
        let families = solids::families(&matching);
        differences.extend(solids::take_unrelated(&mut matching, &families));
        changed::match_changed(&mut matching, &families);
        differences.extend(describe::differences(&matching));
        differences.sort_by_key(|difference| difference.kind);
        differences
    }
}
