//! Offsets that take a face's radius to nothing.
//!
//! No surface goes on from there. But a fillet that has shrunk away leaves the edge of its supports, and a hole leaves
//! nothing, so the end is that of removing those faces and offsetting the others.

use super::{Drive, Followers, Made};
use crate::brep::FaceId;
use crate::edit::drive::Motion;
use crate::edit::path::{Refusal, refusal};
use crate::geometry::tolerance;
use crate::{Change, CriticalEvent, CriticalPoint, EventKind, Failure, FeatureKind};

impl Drive<'_> {
    /// The edit, if it uses up fillets or plain holes in this way.
    pub(super) fn past_used_up_faces(&self, followers: &Followers, resizing: bool) -> Option<Result<Made, Refusal>> {
        let (body, Motion::Offset(by)) = (self.body, self.motion) else { return None };
        let closes = |&id: &FaceId| {
            let face = &body.faces[id];
            let (radius, loss) = (face.surface.radius()?, if face.reversed { by } else { -by });
            (loss >= radius - tolerance::LENGTH).then(|| (id, (radius / loss).min(1.0)))
        };
        let used_up: Vec<_> = self.selected.iter().filter_map(closes).collect();
        let leaves_no_trace = |&(face, _): &(FaceId, f64)| match &body.tangent_faces(face)[..] {
            [] => body.features(FeatureKind::Hole, [face].into_iter()).iter().any(|hole| hole.faces == [face]),
            tangent => body.is_fillet(face) && tangent.iter().all(|other| self.selected.contains(other)),
        };
        (!used_up.is_empty() && used_up.iter().all(leaves_no_trace))
            .then(|| self.without(&used_up, followers, resizing))
    }

    fn without(&self, used_up: &[(FaceId, f64)], followers: &Followers, resizing: bool) -> Result<Made, Refusal> {
        let faces: Vec<_> = used_up.iter().map(|(face, _)| *face).collect();
        let first = used_up.iter().map(|(_, t)| *t).fold(1.0, f64::min);
        let stop = |failure| refusal(failure, faces.iter().copied(), None, first);
        if self.keep_topology {
            return Err(stop(Failure::TopologyChanges));
        }
        let healed = crate::edit::remove(self.body, &faces, self.cancel)?;
        // The report names faces as they were before the edit, so healing must leave the others as they are.
        if healed.successors.iter().any(|(face, _)| !faces.contains(face)) {
            return Err(stop(Failure::FacesSeparate));
        }
        let remains = |face: &FaceId| !faces.contains(face);
        let selected: Vec<_> = self.selected.iter().copied().filter(remains).collect();
        let followers = match followers {
            Followers::Faces(named) => Followers::Faces(named.iter().copied().filter(remains).collect()),
            other => other.clone(),
        };
        let mut made = Drive { body: &healed.body, selected: &selected, ..*self }.run(&followers, resizing)?;
        made.edited.successors.extend(healed.successors);
        made.edited.critical_points.extend(used_up.iter().map(|&(id, t)| {
            let (face, point) = (&self.body.faces[id], self.body.inner_point(id));
            let centre = point - face.surface.normal(point) * face.surface.radius().unwrap_or(0.0);
            let (kind, change) = (EventKind::FaceContact, Change::LostConnection);
            CriticalPoint { t, events: vec![CriticalEvent { kind, change, faces: vec![id], point: centre.into() }] }
        }));
        Ok(made)
    }
}
