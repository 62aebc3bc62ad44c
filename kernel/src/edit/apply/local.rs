//! A small move on a plate of very many features, made on the part of the plate that is near it.

use crate::brep::{Body, FaceId, Islands};
use crate::geometry::{Aabb, Point, tolerance};
use crate::{Action, Cancel, Driven, Edit, Model, Outcome};

/// What the edit changes must end within this many travels of the selected faces. Corners may outrun their faces.
const ENDS_WITHIN: f64 = 1.5;
/// Islands are kept within this many, which leaves room for whatever bulges on the way.
const KEPT_WITHIN: f64 = 3.0;

impl Model {
    /// The outcome of an edit that keeps the topology and stays clear of the islands left out. `None` for any other.
    pub(super) fn edit_locally(&self, edit: &Edit, cancel: &Cancel) -> Option<Outcome> {
        let index = edit.faces.first()?.part;
        if edit.faces.iter().any(|face| face.part != index) || matches!(edit.scheme.driven, Driven::Faces(_)) {
            return None;
        }
        let part = &self.parts[index as usize];
        let selected = || edit.faces.iter().map(|face| face.face);
        let travel = self.travel(edit)? + tolerance::SAME_SURFACE;
        let known = part.islands.clone().filter(|islands| islands.are_of(&part.body));
        let islands = known.or_else(|| Islands::of(&part.body))?;
        let bounds = part.body.bounds_of(selected());
        let excerpt = islands.excerpt(&part.body, bounds.grown(KEPT_WITHIN * travel));
        if selected().any(|face| excerpt.is_host(face) || excerpt.body.faces.get(face).is_none()) {
            return None;
        }

        let mut near = self.clone();
        near.parts[index as usize].body = excerpt.body.clone();
        let strict = Edit { keep_topology: true, skip_failures: false, ..edit.clone() };
        let mut outcome = near.edit_parts(&strict, cancel).ok()?;
        let edited = &mut outcome.model.parts[index as usize];
        let moved: Vec<FaceId> = selected().chain(outcome.driven.iter().map(|face| face.face)).collect();
        let (reach, allowed) = (extent(&excerpt.body, &edited.body, &moved), bounds.grown(ENDS_WITHIN * travel));
        let is_plain =
            outcome.skipped.is_empty() && outcome.successors.is_empty() && outcome.critical_points.is_empty();
        if !is_plain || moved.iter().any(|face| excerpt.is_host(*face)) || allowed.union(reach) != allowed {
            return None;
        }
        (edited.body, edited.islands) = excerpt.put_back(&part.body, &edited.body)?;
        Some(outcome)
    }

    /// The farthest that a selected face's surface moves, for the edits that say so beforehand.
    fn travel(&self, edit: &Edit) -> Option<f64> {
        let faces =
            edit.faces.iter().map(|face| (&self.parts[face.part as usize].body, face.face, self.place_of(*face)));
        let travels = faces.map(|(body, face, place)| match edit.action {
            Action::Translate(by) => Some(place.local_vector(by).norm()),
            Action::Offset(by) => Some(by.abs()),
            Action::Resize(radius) => Some((radius - body.faces[face].surface.radius()?).abs()),
            Action::Rotate { through, angle, .. } => {
                let arm = |corner: Point| (corner - place.local_point(through)).norm();
                Some(body.face_bounds(face).corners().into_iter().map(arm).fold(0.0, f64::max) * angle.abs())
            }
            _ => None,
        });
        travels.reduce(|a, b| Some(a?.max(b?)))?
    }
}

/// A box round the `moved` faces and every edge that has changed, before and after.
fn extent(before: &Body, after: &Body, moved: &[FaceId]) -> Aabb {
    let one_way = |[body, other]: [&Body; 2]| {
        let edges = body.edges.changed_since(&other.edges);
        let changed = edges.filter(|(id, edge)| other.edges.get(*id).is_none_or(|it| it.bounds() != edge.bounds()));
        let faces = body.bounds_of(moved.iter().copied().filter(|face| body.faces.get(*face).is_some()));
        changed.fold(faces, |all, (_, edge)| all.union(edge.bounds()))
    };
    one_way([before, after]).union(one_way([after, before]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::CopyStep;

    /// The example plate, with 25 more holes of radius 0.5 along y = 5, the first at x = 5 and the others 2 apart.
    fn perforated() -> Model {
        let plate = Model::read(include_bytes!("../../../../examples/parts/plate.step").into()).unwrap();
        let made =
            |model: &Model, at, action| model.apply(&at_face(model, at, action), &Cancel::default()).unwrap().model;
        let at = [5.0, 5.0, 10.0];
        let drilled = made(&plate, at, Action::Drill { diameter: 1.0, at, along: [0.0, 0.0, -1.0], depth: None });
        let row =
            made(&drilled, [5.5, 5.0, 5.0], Action::Copy { step: CopyStep::Translate([2.0, 0.0, 0.0]), count: 24 });
        let mut model = Model::read(row.to_step().unwrap()).unwrap();
        model.parts[0].islands = Islands::on_hosts_with(20, &model.parts[0].body);
        model
    }

    fn at_face(model: &Model, at: [f64; 3], action: Action) -> Edit {
        Edit::new(vec![model.nearest_face(at).unwrap().0.reference()], action)
    }

    #[test]
    fn edits_near_one_hole_save_the_same_bytes_as_on_the_whole_plate() {
        let (mut local, cancel) = (perforated(), Cancel::default());
        let (mut whole, volume) = (local.clone(), local.volume());
        for (at, action) in
            [([9.5, 5.0, 5.0], Action::Translate([0.0, -0.3, 0.0])), ([21.5, 5.0, 5.0], Action::Resize(0.7))]
        {
            let edit = at_face(&whole, at, action);
            local = local.edit_locally(&edit, &cancel).unwrap().model;
            whole = whole.edit_parts(&edit, &cancel).unwrap().model;
            assert!(local.to_step().unwrap() == whole.to_step().unwrap() && local.defects().is_empty());
        }
        assert!((volume - local.volume() - std::f64::consts::PI * (0.49 - 0.25) * 10.0).abs() < 1e-9);
    }

    #[test]
    fn an_edit_that_meets_another_hole_or_moves_them_all_is_not_local() {
        let model = perforated();
        let into_the_next = ([9.5, 5.0, 5.0], Action::Translate([1.5, 0.0, 0.0]));
        for (at, action) in [into_the_next, ([20.0, 30.0, 10.0], Action::Offset(0.1))] {
            let edit = at_face(&model, at, action);
            assert!(model.edit_locally(&edit, &Cancel::default()).is_none());
            assert!(model.apply(&edit, &Cancel::default()).unwrap().model.defects().is_empty());
        }
    }
}
