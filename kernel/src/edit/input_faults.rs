//! Telling a search that failed on a sound part from one that failed where the file itself is faulty.

use super::Failure;
use super::path::Refusal;
use crate::brep::{Body, Defect, FaceId, Flaw};
use crate::geometry::Point;

/// An edge that is this many millimetres off its faces is as uncertain as a critical point's window is wide.
const SLOPPY: f64 = 0.01;
/// A fault is at the place of a failure if it is within the smallest face there, or within this share of the solid.
const NEAR: f64 = 0.02;

/// The refusal of an edit of `body`, with the fault that its file has at that place for the cause, if it has one.
pub(super) fn blamed_on_input(body: &Body, refusal: Refusal) -> Refusal {
    let file = body.as_read.as_deref().unwrap_or(body);
    let faces: Vec<FaceId> = refusal.faces.iter().copied().filter(|face| file.faces.get(*face).is_some()).collect();
    let (Failure::Unresolved(_), Some(point)) = (&refusal.failure, refusal.point.map(Point::from)) else {
        return refusal;
    };
    let sizes = faces.iter().map(|face| file.face_bounds(*face).diagonal());
    let reach = sizes.fold(NEAR * file.bounds().diagonal(), f64::min);
    let is_near = |face: &FaceId| file.face_bounds(*face).distance(point) <= reach;
    let around = || faces.iter().copied().chain(file.faces.ids().filter(is_near));

    let is_here = |defect: &Defect| match defect.flaw {
        // These run on along the faces, and their point is only one of many.
        Flaw::FacesCoincide | Flaw::Cusp | Flaw::Touch if defect.faces.iter().all(is_near) => true,
        _ => {
            defect.point.is_some_and(|at| (at - point).norm() <= reach)
                || defect.faces.len() > 1 && defect.faces.iter().all(|face| faces.contains(face))
        }
    };
    let sloppy = || {
        let edges = around().flat_map(|face| file.faces[face].coedges()).map(|coedge| coedge.edge);
        let edges = edges.filter(|edge| file.edges[*edge].span.distance(point) <= reach);
        let widest = edges.max_by(|a, b| file.edge_gap(*a).total_cmp(&file.edge_gap(*b)))?;
        let gap = file.edge_gap(widest);
        (gap >= SLOPPY).then(|| (Flaw::Gap(gap), file.edges[widest].faces.to_vec()))
    };
    let broken = file.defects_of(around()).into_iter().find(is_here).map(|it| (it.flaw, it.faces.to_vec()));
    match broken.or_else(sloppy) {
        Some((flaw, mut at_fault)) => {
            at_fault.retain(|face| body.faces.get(*face).is_some());
            Refusal { failure: Failure::FaultyInput(flaw.to_string()), faces: at_fault, ..refusal }
        }
        None => refusal,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;
    use crate::edit::path::refusal;
    use crate::geometry::Pose;

    #[test]
    fn only_a_fault_at_the_place_of_a_failure_is_blamed() {
        let model = Model::read(include_bytes!("../../../examples/parts/plate.step").into()).unwrap();
        let [top, hole] =
            [[20.0, 20.0, 10.0], [34.0, 20.0, 5.0]].map(|at| model.nearest_face(at).unwrap().0.reference().face);
        let sound = Body::clone(&model.parts[0].body);
        let mut sloppy = sound.clone();
        let rim = sound.faces[hole].coedges().find(|it| sound.edges[it.edge].across(hole) == top).unwrap().edge;
        sloppy.edges[rim].reshape(sound.edges[rim].span.moved(&Pose::translation(0.0, 0.0, 0.02)));

        let stuck = Failure::Unresolved("stuck".into());
        let cause =
            |body: &Body, at: [f64; 3]| blamed_on_input(body, refusal(stuck.clone(), [top], Some(at.into()), 0.0));
        let blamed = cause(&sloppy, [34.0, 20.0, 10.0]);
        assert_eq!(blamed.failure, Failure::FaultyInput("an edge is 2.00e-2 mm off its faces".into()));
        assert!(blamed.faces.contains(&hole));
        assert_eq!(cause(&sloppy, [0.0, 0.0, 10.0]).failure, stuck);
        assert_eq!(cause(&sound, [34.0, 20.0, 10.0]).failure, stuck);
    }
}
