//! The path of an edit under one choice of driven faces.

use std::collections::BTreeMap;

use super::member::Member;
use super::motion::in_normal_form;
use super::rings::Ranked;
use super::rolling::Roller;
use super::track::Track;
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::edit::path::{Moved, Path, Refusal, refusal};
use crate::geometry::{Surface, roots, tolerance};

/// The driven faces that move, with their surfaces at t = 1.
pub(in crate::edit) type Ends = BTreeMap<FaceId, Surface>;

/// Solved systems of constraints.
pub(in crate::edit) struct Course<'a> {
    pub body: &'a Body,
    /// The moving members of each system.
    pub(super) groups: Vec<(Vec<Member>, Track)>,
    pub(super) rollers: Vec<Roller>,
}

impl Course<'_> {
    pub fn moved(&self, t: f64) -> Vec<Moved> {
        let mut moved = Vec::new();
        for (members, track) in &self.groups {
            let unknowns = track.at(t);
            moved.extend(members.iter().map(|member| {
                let own = unknowns.as_ref().map_or(&[][..], |unknowns| member.own(unknowns.as_slice()));
                let placed = member.place(t, own);
                let pose = member.is_rigid(own).then_some(placed.pose);
                Moved { face: member.face, surface: in_normal_form(placed.shape).moved(&placed.pose), pose }
            }));
        }
        for roller in &self.rollers {
            moved.push(roller.at(self.body, &moved, t));
        }
        moved
    }

    /// Leaves out the driven faces that have no need to move, and returns the others with their last surfaces.
    pub fn prune(&mut self, driven: &Ranked) -> Ends {
        let body = self.body;
        let mut ends = BTreeMap::new();
        for moved in [0.382, 1.0].into_iter().flat_map(|t| self.moved(t)) {
            if driven.contains_key(&moved.face) && (ends.contains_key(&moved.face) || leaves(body, &moved)) {
                ends.insert(moved.face, moved.surface);
            }
        }
        for (members, _) in &mut self.groups {
            members.retain(|member| ends.contains_key(&member.face) || !driven.contains_key(&member.face));
        }
        ends
    }
}

/// Whether a face's surface is no longer the one it was.
fn leaves(body: &Body, moved: &Moved) -> bool {
    let face = &body.faces[moved.face];
    let mut points = face.coedges().flat_map(|coedge| [0.0, 0.3, 0.6].map(|share| body.span(coedge).point(share)));
    let gap = tolerance::LENGTH / 100.0;
    match (&face.surface, moved.pose) {
        (Surface::Freeform(_), Some(pose)) => points.any(|point| (pose * point - point).norm() > gap),
        (surface, _) => {
            face.loops.is_empty()
                || points.any(|point| {
                    let (old, new) = (surface.distance(point), moved.surface.distance(point));
                    (old.0 - new.0).abs() > gap || (old.1 - new.1).norm() > gap
                })
        }
    }
}

impl Path for Course<'_> {
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        let moved = self.moved(t);
        let is_spent = |moved: &Moved| moved.surface.radius().is_some_and(|radius| radius <= 0.0);
        let Some(index) = moved.iter().position(is_spent) else { return Ok(moved) };
        let radius = |t: f64| self.moved(t)[index].surface.radius().unwrap_or(0.0);
        let reach = roots::bracketed(radius, (0.0, radius(0.0)), (t, radius(t)));
        let failure = Failure::BadRequest("the face's radius shrinks to zero".into());
        Err(refusal(failure, [moved[index].face], None, reach))
    }
}
