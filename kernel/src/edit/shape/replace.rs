//! Replace: faces take the surface of another.
//!
//! A face of the same kind moves there, as in any other edit. No path leads from one kind of surface to another, so a
//! face of another kind first takes the new shape where it stands, and then moves.

use super::jump::Jump;
use crate::Failure;
use crate::brep::{Body, FaceId, Side};
use crate::edit::drive::{Goal, Motion, Ride};
use crate::edit::ends;
use crate::edit::path::{Moved, Refusal, refusal};
use crate::edit::scheme::{Drive, Followers, Made};
use crate::geometry::{Pose, Surface, Vector, tolerance};

/// Gives the selected faces of a `drive` the surface `target`. Its own motion does not count.
pub(crate) fn replace(drive: Drive, target: &Surface, followers: &Followers, resizing: bool) -> Result<Made, Refusal> {
    let Drive { body, selected, .. } = drive;
    if matches!(target, Surface::Unknown) {
        let failure = Failure::Unsupported("the surface to be taken could not be read".into());
        return Err(refusal(failure, selected.iter().copied(), None, 0.0));
    }
    let kind = |surface: &Surface| Goal::of(surface).map(|goal| std::mem::discriminant(&goal));
    let is_alike = |face: &FaceId| kind(&body.faces[*face].surface) == kind(target);
    if let Some(goal) = Goal::of(target).filter(|_| selected.iter().all(is_alike)) {
        return Drive { motion: Motion::Replace(goal), ..drive }.run(followers, resizing);
    }
    let has_target =
        |face: &FaceId| body.faces[*face].surface.coincides(target, body.face_bounds(*face).center(), tolerance::KNIT);
    if selected
        .iter()
        .flat_map(|face| body.neighbours(*face))
        .any(|face| !selected.contains(&face) && has_target(&face))
    {
        return taken_over(&drive, target);
    }
    let way = |face: &FaceId| target.project(body.inner_point(*face)) - body.inner_point(*face);
    let way = selected.iter().map(way).sum::<Vector>() / selected.len() as f64;
    let reshaped = reshaped(&drive, &target.moved(&Pose::from(-way)), *followers != Followers::None)?;
    Drive { body: &reshaped, motion: Motion::Rigid(Ride::Translation(way)), ..drive }.run(followers, resizing)
}

/// The edit where a neighbour has the surface already, as the shaft beside a flat does. It grows into the faces' place.
fn taken_over(&Drive { body, selected, keep_topology, cancel, .. }: &Drive, target: &Surface) -> Result<Made, Refusal> {
    if keep_topology {
        return Err(refusal(Failure::TopologyChanges, selected.iter().copied(), None, 0.0));
    }
    let edited = crate::edit::remove(body, selected, cancel)?;
    let is_covered = |face: &FaceId| {
        let (point, after) = (target.project(body.inner_point(*face)), &edited.body);
        let mut heirs = after.faces.iter().filter(|(_, face)| face.surface.coincides(target, point, tolerance::KNIT));
        heirs.any(|(id, _)| after.locate(id, point, tolerance::KNIT) != Side::Outside)
    };
    match selected.iter().find(|face| !is_covered(face)) {
        Some(face) => Err(refusal(only_if("its neighbours reach that surface"), [*face], None, 0.0)),
        None => Ok(Made::of(edited)),
    }
}

fn only_if(condition: &str) -> Failure {
    Failure::Unsupported(format!("a face can take another kind of surface only if {condition}"))
}

/// The body with the selected faces on `surface`, which must be near enough for the topology to stay.
fn reshaped(&Drive { body, selected, cancel, .. }: &Drive, surface: &Surface, smooth: bool) -> Result<Body, Refusal> {
    let (mut before, mut moved) = (body.clone(), Vec::new());
    for &id in selected {
        let joins = body.faces[id].coedges().filter(|coedge| smooth && body.is_tangent(coedge.edge));
        if let Some(other) = joins.map(|coedge| body.edges[coedge.edge].across(id)).next() {
            return Err(refusal(only_if("no face is tangent to it: remove its fillets first"), [id, other], None, 0.0));
        }
        // A surface's own normal keeps its side of the material, so one of the two may have to be turned over.
        let (face, point, mut surface) = (&mut before.faces[id], body.inner_point(id), surface.clone());
        if face.surface.normal(point).dot(&surface.normal(point)) < 0.0 {
            face.reversed ^= !matches!(surface, Surface::Plane(_));
            let ((Surface::Plane(frame), _) | (_, Surface::Plane(frame))) = (&mut surface, &mut face.surface) else {
                return Err(refusal(only_if("one of the two is flat, or both bend the same way"), [id], None, 0.0));
            };
            (frame.y, frame.z) = (-frame.y, -frame.z);
        }
        moved.push(Moved { face: id, surface, pose: None });
    }
    let landed = Jump::new(&before, moved).land(&before, cancel).map_err(|refusal| match refusal.failure {
        Failure::TopologyChanges => Refusal { failure: only_if("it then meets the same neighbours"), ..refusal },
        _ => refusal,
    })?;
    Ok(ends::finish(body, landed, Vec::new())?.body)
}
