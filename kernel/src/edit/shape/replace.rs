//! Replace: faces take the surface of another.
//!
//! A face of the same kind moves there, as in any other edit. No path leads from one kind of surface to another, so a
//! face of another kind first takes the new shape where it stands, and then moves.

use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::edit::drive::{Goal, Motion, Ride};
use crate::edit::path::{Moved, Path, Refusal, refusal};
use crate::edit::scheme::{Drive, Followers, Made};
use crate::edit::timeline::Timeline;
use crate::edit::{detect, ends};
use crate::geometry::{Pose, Surface, Vector};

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
    let way = |face: &FaceId| target.project(body.inner_point(*face)) - body.inner_point(*face);
    let way = selected.iter().map(way).sum::<Vector>() / selected.len() as f64;
    let reshaped = reshaped(&drive, &target.moved(&Pose::from(-way)), *followers != Followers::None)?;
    Drive { body: &reshaped, motion: Motion::Rigid(Ride::Translation(way)), ..drive }.run(followers, resizing)
}

/// Surfaces that are where they are for every t.
pub(super) struct Standing(pub Vec<Moved>);

impl Path for Standing {
    fn at(&self, _: f64) -> Result<Vec<Moved>, Refusal> {
        Ok(self.0.clone())
    }
}

/// The body with the selected faces on `surface`, which must be near enough for the topology to stay.
fn reshaped(&Drive { body, selected, cancel, .. }: &Drive, surface: &Surface, smooth: bool) -> Result<Body, Refusal> {
    let unsupported = |message: &str, faces: Vec<FaceId>, point| {
        refusal(
            Failure::Unsupported(format!("a face can take another kind of surface only if {message}")),
            faces,
            point,
            0.0,
        )
    };
    let mut turned = body.clone();
    for &id in selected {
        let joins = body.faces[id].coedges().filter(|coedge| smooth && body.is_tangent(coedge.edge));
        if let Some(other) = joins.map(|coedge| body.edges[coedge.edge].across(id)).next() {
            return Err(unsupported("no face is tangent to it: remove the fillets first", vec![id, other], None));
        }
        let point = body.inner_point(id);
        turned.faces[id].reversed = body.faces[id].normal(point).dot(&surface.normal(point)) < 0.0;
    }
    let path = Standing(selected.iter().map(|&face| Moved { face, surface: surface.clone(), pose: None }).collect());
    let timeline = Timeline::new(&path, cancel);
    // The engine compares each surface's own normal before and after, so those must agree.
    for &id in selected.iter().filter(|id| turned.faces[**id].reversed != body.faces[**id].reversed).collect::<Vec<_>>()
    {
        let Surface::Plane(frame) = &mut turned.faces[id].surface else {
            return Err(unsupported("it is flat, or bends the same way", vec![id], None));
        };
        (frame.y, frame.z) = (-frame.y, -frame.z);
    }
    let start = ends::start(&turned, &timeline)?;
    let trial = detect::examine(&start, &timeline, 1.0)?;
    if let Some(fault) = trial.faults.first() {
        return Err(unsupported("it then meets the same neighbours", fault.faces(&start).to_vec(), Some(fault.point)));
    }
    Ok(ends::finish(body, trial.regenerated.into_state(&start), Vec::new())?.body)
}
