//! The result of an edit of one body, and of one edit after another.

use std::collections::{BTreeMap, BTreeSet};

use super::CriticalPoint;
use super::path::Refusal;
use crate::brep::{Body, FaceId};

/// A body at the end of a path.
#[derive(Clone, Debug)]
pub(crate) struct Edited {
    pub body: Body,
    pub critical_points: Vec<CriticalPoint<FaceId>>,
    /// Each face that split, merged or vanished, with the faces that stand for it now.
    pub successors: Vec<(FaceId, Vec<FaceId>)>,
}

impl Edited {
    /// The faces that now stand for some faces of the body before the edit, in ascending order.
    pub fn heirs(&self, faces: impl IntoIterator<Item = FaceId>) -> Vec<FaceId> {
        let of =
            |face: FaceId| self.successors.iter().find(|(old, _)| *old == face).map_or(vec![face], |it| it.1.clone());
        faces.into_iter().flat_map(of).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The face before the edit that one of this body descends from.
    pub fn origin(&self, face: FaceId) -> FaceId {
        // A face that took others in is their heir, but has the lower id of any piece that was split off.
        let parents = self.successors.iter().filter(|(_, new)| new.contains(&face));
        parents.filter(|(old, new)| *old < face && new.contains(old)).map(|(old, _)| *old).next().unwrap_or(face)
    }

    /// A refusal of an edit of this body, as one of a longer edit that had `reached` a share of its way here.
    pub fn earlier_refusal(&self, mut refusal: Refusal, reached: f64) -> Refusal {
        refusal.faces.iter_mut().for_each(|face| *face = self.origin(*face));
        Refusal { reach: reached + (1.0 - reached) * refusal.reach, ..refusal }
    }

    /// This edit of `original`, which makes up the share `reached` of the whole, and then `next`.
    pub fn then(self, original: &Body, next: Self, reached: f64) -> Self {
        let changed = self.successors.iter().chain(&next.successors).map(|(old, _)| self.origin(*old));
        let changed = changed.chain(self.successors.iter().map(|(old, _)| *old));
        let changed = changed.filter(|face| original.faces.get(*face).is_some());
        let successors: BTreeMap<_, _> = changed.map(|face| (face, next.heirs(self.heirs([face])))).collect();
        let mut earlier = self.critical_points.clone();
        earlier.iter_mut().for_each(|point| point.t *= reached);
        let mut later = next.critical_points;
        for point in &mut later {
            point.t = reached + (1.0 - reached) * point.t;
            point.events.iter_mut().flat_map(|event| &mut event.faces).for_each(|face| *face = self.origin(*face));
        }
        let successors = successors.into_iter().filter(|(old, new)| new[..] != [*old]).collect();
        Self { body: next.body, critical_points: [earlier, later].concat(), successors }
    }
}
