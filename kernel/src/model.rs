//! A loaded file: its bodies, and where each is placed.

use std::sync::Arc;

use crate::brep::{Body, FaceId, Islands};
use crate::formats::Source;
use crate::geometry::Pose;

/// The solids of one file. A model is immutable, and its clones and edited successors share what they have in common.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) parts: Vec<Part>,
    pub(crate) source: Arc<Source>,
}

/// One solid of the file, in its own coordinates, and every place where it stands.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: Arc<str>,
    pub body: Arc<Body>,
    /// From the body's coordinates to the world's. A part that was removed has none, and keeps its index.
    pub placements: Arc<[Pose]>,
    pub origin: Origin,
    /// They may be those of an earlier body, which [`Islands::are_of`] tells.
    pub islands: Option<Islands>,
}

/// What a part descends from in its file. Copies and detached placements share their original's.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// An index among the parts as they were read.
    pub solid: usize,
    /// For each placement, its index among those that were read; `None` while they are those.
    pub placements: Option<Arc<[u32]>>,
}

impl Part {
    /// The part that a file has at this index.
    pub fn new(index: usize, name: Arc<str>, body: Arc<Body>, placements: Arc<[Pose]>) -> Self {
        Self { name, islands: Islands::of(&body), body, placements, origin: Origin { solid: index, placements: None } }
    }
}

impl Origin {
    pub fn placement(&self, index: usize) -> usize {
        self.placements.as_ref().map_or(index, |placements| placements[index] as usize)
    }
}

/// A whole face at one placement of its solid. It stays good through edits until the face vanishes, or its
/// solid is removed, detached or renumbered; [`Outcome::successors`](crate::Outcome::successors) tells of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceRef {
    pub(crate) part: u32,
    pub(crate) placement: u32,
    pub(crate) face: FaceId,
}
