//! What an edit prescribes for a face, before any constraint is solved.

mod draft;
mod goal;
mod lead;
mod taper;

pub(crate) use self::draft::Draft;
pub(crate) use self::goal::Goal;
pub(super) use self::lead::Lead;
pub(crate) use self::lead::Ride;
use self::lead::bad_request;
pub(super) use self::taper::{Taper, in_normal_form};
use super::rolling::stated_radius;
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::geometry::{Surface, tolerance};

/// What happens to the selected faces, in their body's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Motion {
    Rigid(Ride),
    /// Out of the material.
    Offset(f64),
    /// To this radius.
    Resize(f64),
    Draft(Draft),
    /// On to another surface of their own kind.
    Replace(Goal),
}

impl Motion {
    /// The way of a selected face.
    pub(super) fn lead(self, body: &Body, id: FaceId) -> Result<Lead, Failure> {
        let face = &body.faces[id];
        let no_radius = || bad_request("the face has no radius");
        let growth = match (self, &face.surface) {
            (_, Surface::Unknown) => return Err(Failure::Unsupported("the face's surface is not understood".into())),
            (Self::Rigid(ride), _) => return Ok(Lead::riding(ride)),
            (Self::Offset(by), Surface::Plane(frame)) => {
                return Ok(Lead::riding(Ride::Translation(face.normal(frame.origin) * by)));
            }
            (Self::Draft(draft), _) => return draft.lead(body, id),
            (Self::Replace(goal), _) => return goal.lead(body, id),
            (Self::Offset(by), _) if face.reversed => -by,
            (Self::Offset(by), _) => by,
            (Self::Resize(to), Surface::Cone { half_angle, .. }) => {
                (to - body.bore_radius(id).ok_or_else(no_radius)?) * half_angle.cos()
            }
            (Self::Resize(to), Surface::Freeform(_)) => {
                to - stated_radius(body, id, body.blend(id).ok_or_else(no_radius)?.radius).abs()
            }
            (Self::Resize(to), surface) => to - surface.radius().ok_or_else(no_radius)?,
        };
        if matches!(self, Self::Offset(_)) && face.surface.offset(growth).is_none() {
            return Err(bad_request("the face's radius shrinks to zero"));
        }
        Ok(Lead { growth, ..Lead::FIXED })
    }

    /// The same motion as a translation, if it offsets planes that all face one way: then there is something to ride
    /// with.
    pub(crate) fn simplified(self, body: &Body, selected: &[FaceId]) -> Self {
        let Self::Offset(by) = self else { return self };
        let normal = |id: &FaceId| match &body.faces[*id].surface {
            Surface::Plane(frame) => Some(body.faces[*id].normal(frame.origin)),
            _ => None,
        };
        let shared = selected.first().and_then(normal).filter(|first| {
            selected.iter().all(|id| normal(id).is_some_and(|other| (other - first).norm() <= tolerance::PARALLEL))
        });
        shared.map_or(self, |normal| Self::Rigid(Ride::Translation(normal * by)))
    }

    /// What driven faces do with the freedom that their constraints leave them.
    pub(super) fn ride(self) -> Ride {
        match self {
            Self::Rigid(ride) => ride,
            Self::Offset(_) | Self::Resize(_) | Self::Draft(_) | Self::Replace(_) => Ride::STILL,
        }
    }
}
