//! The last look at a finished edit: whether it changed only what it says, and what its author should be told.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::path::refusal;
use super::scheme::far_faces;
use crate::brep::{Body, FaceId};
use crate::geometry::{Surface, tolerance};
use crate::{Driven, Edit, EditError, FaceRef, Failure, Model, Outcome};

impl Outcome {
    /// Checks an edit of the faces of `before`, and adds the warnings.
    pub(super) fn audited(mut self, before: &Model, edit: &Edit) -> Result<Self, EditError> {
        for (index, (old, new)) in (0..).zip(before.parts.iter().zip(self.model.parts.clone())) {
            if Arc::ptr_eq(&old.body, &new.body) {
                continue;
            }
            let placement = edit.faces.iter().find(|face| face.part == index).map_or(0, |face| face.placement);
            let reference = |face: FaceId| FaceRef { part: index, placement, face };
            let world = |point| <[f64; 3]>::from(old.placements[placement as usize] * point);
            let own =
                |faces: &[FaceRef]| faces.iter().filter(|it| it.part == index).map(|it| it.face).collect::<Vec<_>>();
            let (selected, driven) = (own(&edit.faces), own(&self.driven));
            let (old, new) = (&*old.body, &*new.body);

            let successors =
                self.successors.iter().filter(|(face, _)| face.part == index && face.placement == placement);
            let successors: Vec<_> = successors.map(|(face, heirs)| (face.face, own(heirs))).collect();
            let named = selected.iter().chain(&driven).copied().collect();
            let error = |cause: String, faces: &[FaceId], point| {
                let faces = faces.iter().filter(|face| old.faces.get(**face).is_some()).map(|face| reference(*face));
                EditError { point, ..refusal(Failure::Unresolved(cause), faces, None, 0.0) }
            };
            if let Some(face) = unaccounted(old, new, &named, &successors) {
                return Err(error("an unselected face would move or disappear".into(), &[face], None));
            }
            // Each step of the edit has checked what it changed. In the tests, nothing is taken on trust.
            if cfg!(debug_assertions)
                && let Some(defect) = new.validate().into_iter().find(|defect| !defect.is_inherited)
            {
                return Err(error(
                    format!("in the whole solid, {}", defect.flaw),
                    &defect.faces,
                    defect.point.map(world),
                ));
            }

            if edit.scheme.driven == Driven::Auto && matches!(self.scheme.driven, Driven::Ring(2..)) {
                self.far_faces.extend(far_faces(old, &selected, &driven).into_iter().map(reference));
            }
            let touches = new.touches_since(old).into_iter();
            self.touches
                .extend(touches.filter_map(|it| Some(([it.faces[0], it.faces[1]].map(reference), world(it.point?)))));
        }
        Ok(self)
    }
}

/// A face that is not `named` as selected or driven, and yet has left its surface or is gone without a word.
fn unaccounted(
    old: &Body,
    new: &Body,
    named: &BTreeSet<FaceId>,
    successors: &[(FaceId, Vec<FaceId>)],
) -> Option<FaceId> {
    let is_on = |id: FaceId, surface: &Surface| {
        let Some(face) = new.faces.get(id) else { return false };
        let is_near =
            |point| (surface.distance(point).0 - face.surface.distance(point).0).abs() <= tolerance::SAME_SURFACE;
        let is_same_set = || face.surface.coincides(surface, new.face_bounds(id).center(), tolerance::SAME_SURFACE);
        matches!(surface, Surface::Unknown) || is_same_set() || !face.loops.is_empty() && new.outline(id).all(is_near)
    };
    let reported: BTreeSet<FaceId> = successors.iter().map(|(face, _)| *face).collect();
    let others = old.faces.changed_since(&new.faces).filter(|(id, _)| !named.contains(id) && !reported.contains(id));
    let mut strays = others.filter(|(id, face)| !is_on(*id, &face.surface)).map(|(id, _)| id);
    let has_strayed = |(id, heirs): &&(FaceId, Vec<FaceId>)| {
        !named.contains(id)
            && old.faces.get(*id).is_none_or(|face| !heirs.iter().all(|heir| is_on(*heir, &face.surface)))
    };
    strays.next().or_else(|| successors.iter().find(has_strayed).map(|(id, _)| *id))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Action, Cancel};

    #[test]
    fn a_face_may_move_or_go_only_if_the_report_says_so() {
        let model = Model::read(include_bytes!("../../../examples/parts/plate.step").into()).unwrap();
        let (top, hole) = ([20.0, 20.0, 10.0], [34.0, 20.0, 5.0]);
        for (at, action) in [(top, Action::Offset(1.0)), (hole, Action::Remove)] {
            let face = model.nearest_face(at).unwrap().0.reference();
            let edited = model.apply(&Edit::new(vec![face], action), &Cancel::default()).unwrap().model;
            let (old, new) = (&model.parts[0].body, &edited.parts[0].body);
            assert_eq!(unaccounted(old, new, &BTreeSet::new(), &[]), Some(face.face));
            assert_eq!(unaccounted(old, new, &[face.face].into(), &[]), None);
        }
    }
}
