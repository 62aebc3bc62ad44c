//! The faces of both models, and which of them are known to correspond.

use std::ops::Range;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use smallvec::{SmallVec, smallvec};

use super::placed::Placed;
use crate::geometry::{Point, Pose};
use crate::model::Part;
use crate::{FaceRef, Model};

/// Indices into whatever is held once for each model.
pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;

pub(super) struct Matching<'a> {
    pub versions: [Version<'a>; 2],
    /// A match that was taken back stays here, with no faces.
    pub matches: Vec<Match>,
}

/// One of the two models. A face is known by its index into `faces`.
pub(super) struct Version<'a> {
    pub model: &'a Model,
    /// In the order of their references.
    pub faces: Vec<Placed<'a>>,
    pub solids: Vec<PlacedSolid<'a>>,
    /// For each face, an index into the matches.
    pub matched: Vec<Option<usize>>,
}

pub(super) struct PlacedSolid<'a> {
    pub part: &'a Part,
    pub placement: usize,
    pub faces: Range<usize>,
}

/// Old faces and the new faces that stand for them.
pub(super) struct Match {
    pub faces: [SmallVec<[usize; 2]>; 2],
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    /// There is nothing to say of them, or it has been said of their solid.
    Same,
    /// One surface, with other outlines.
    Trimmed,
    /// Another surface.
    Changed,
}

/// Indices, to be found by where they are.
pub(super) type Tree = RTree<GeomWithData<[f64; 3], usize>>;

pub(super) fn tree(points: impl Iterator<Item = (usize, Point)>) -> Tree {
    let points = points.filter(|(_, point)| point.coords.norm_squared().is_finite());
    RTree::bulk_load(points.map(|(index, point)| GeomWithData::new(point.into(), index)).collect())
}

impl PlacedSolid<'_> {
    pub fn pose(&self) -> Pose {
        self.part.placements[self.placement]
    }
}

impl<'a> Version<'a> {
    fn new(model: &'a Model) -> Self {
        let (mut faces, mut solids) = (Vec::new(), Vec::new());
        for (index, part) in (0..).zip(&model.parts) {
            // This measures all of its faces at once, on every core.
            part.body.area();
            for (placement, pose) in part.placements.iter().enumerate() {
                let (start, solid) = (faces.len(), solids.len());
                let reference = |face| FaceRef { part: index, placement: placement as u32, face };
                faces.extend(part.body.faces.ids().map(|id| Placed::new(reference(id), &part.body, *pose, solid)));
                solids.push(PlacedSolid { part, placement, faces: start..faces.len() });
            }
        }
        Self { model, matched: vec![None; faces.len()], faces, solids }
    }

    pub fn index_of(&self, face: FaceRef) -> Option<usize> {
        self.faces.binary_search_by_key(&face, |placed| placed.reference).ok()
    }

    pub fn references(&self, faces: impl IntoIterator<Item = usize>) -> Vec<FaceRef> {
        faces.into_iter().map(|face| self.faces[face].reference).collect()
    }

    pub fn unmatched(&self) -> Vec<usize> {
        (0..self.faces.len()).filter(|face| self.matched[*face].is_none()).collect()
    }

    /// The faces across a face's edges, once for each edge.
    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> {
        let Placed { reference, body, .. } = self.faces[face];
        body.neighbours(reference.face).filter_map(move |face| self.index_of(FaceRef { face, ..reference }))
    }

    pub fn centroids(&self, faces: impl IntoIterator<Item = usize>) -> Tree {
        tree(faces.into_iter().map(|face| (face, self.faces[face].centroid)))
    }
}

impl<'a> Matching<'a> {
    pub fn new(models: [&'a Model; 2]) -> Self {
        Self { versions: models.map(Version::new), matches: Vec::new() }
    }

    pub fn record(&mut self, faces: [SmallVec<[usize; 2]>; 2], relation: Relation) {
        for (version, faces) in self.versions.iter_mut().zip(&faces) {
            faces.iter().for_each(|face| version.matched[*face] = Some(self.matches.len()));
        }
        self.matches.push(Match { faces, relation });
    }

    pub fn pair(&mut self, [old, new]: [usize; 2], relation: Relation) {
        self.record([smallvec![old], smallvec![new]], relation);
    }

    /// Adds a face to a match that stands.
    pub fn extend(&mut self, index: usize, version: usize, face: usize) {
        self.versions[version].matched[face] = Some(index);
        self.matches[index].faces[version].push(face);
    }

    /// Takes back the match that a face has.
    pub fn release(&mut self, version: usize, face: usize) {
        let Some(index) = self.versions[version].matched[face] else { return };
        for (version, faces) in self.versions.iter_mut().zip(std::mem::take(&mut self.matches[index].faces)) {
            faces.into_iter().for_each(|face| version.matched[face] = None);
        }
    }

    pub fn match_of(&self, version: usize, face: usize) -> Option<&Match> {
        self.versions[version].matched[face].map(|index| &self.matches[index])
    }

    /// Whether a face has another surface in the other model, or is not there at all.
    pub fn has_changed(&self, version: usize, face: usize) -> bool {
        self.match_of(version, face).is_none_or(|found| found.relation == Relation::Changed)
    }
}
