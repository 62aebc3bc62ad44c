//! The way from one analytic surface to another of its kind.

use nalgebra::Unit;

use super::Taper;
use super::lead::{Lead, Ride, bad_request};
use crate::Failure;
use crate::brep::{Body, FaceId};
use crate::geometry::{Frame, Point, Surface, Vector, tolerance};

/// Planes that meet within this many of the face's sizes from it turn about the line where they do.
const NEAR_HINGE: f64 = 100.0;

/// A surface that faces of its own kind can move to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Plane(Frame),
    /// A cylinder or a cone: its frame, its radius there and its half angle.
    Round(Frame, f64, f64),
    Sphere(Point, f64),
}

impl Goal {
    pub fn of(surface: &Surface) -> Option<Self> {
        match *surface {
            Surface::Plane(frame) => Some(Self::Plane(frame)),
            Surface::Sphere { frame, radius } => Some(Self::Sphere(frame.origin, radius)),
            _ => Taper::profile(surface).map(|(frame, radius, half_angle)| Self::Round(frame, radius, half_angle)),
        }
    }

    /// The way of one face.
    pub(super) fn lead(self, body: &Body, id: FaceId) -> Result<Lead, Failure> {
        let (surface, bounds) = (&body.faces[id].surface, body.face_bounds(id));
        // The turn that takes a direction to the nearer sense of another, and that sense.
        let turn = |from: Vector, to: Vector| {
            let sense = from.dot(&to).signum();
            let axis = from.cross(&to) * sense;
            (axis.try_normalize(0.0).unwrap_or_default() * axis.norm().atan2(from.dot(&to).abs()), sense)
        };
        match (Self::of(surface), self) {
            (Some(Self::Plane(from)), Self::Plane(to)) => {
                if from.z.dot(&to.z).abs() <= tolerance::TANGENT {
                    return Err(bad_request("a face cannot be replaced with a plane perpendicular to it"));
                }
                let (about, (turn, _)) = (surface.project(bounds.center()), turn(from.z, to.z));
                let (gap, across) = (-to.local(about).z, to.z - from.z * from.z.dot(&to.z));
                Ok(Lead::riding(match Unit::try_new_and_get(turn, tolerance::EXACT) {
                    Some((axis, angle)) if gap.abs() <= NEAR_HINGE * bounds.diagonal() * across.norm() => {
                        Ride::Rotation { axis, through: about + across * (gap / across.norm_squared()), angle }
                    }
                    Some(_) => Ride::Carry { turn, about, shift: to.z * gap },
                    None => Ride::Translation(to.z * gap),
                }))
            }
            (Some(Self::Round(from, old_radius, old_angle)), Self::Round(to, radius, half_angle)) => {
                let (height, (turn, sense)) = (from.local(bounds.center()).z, turn(from.z, to.z));
                let about = from.origin + from.z * height;
                let there = to.local(about).z;
                let shift = to.origin + to.z * there - about;
                let ride = match turn.norm() <= tolerance::EXACT {
                    true => Ride::Translation(shift),
                    false => Ride::Carry { turn, about, shift },
                };
                if old_angle == 0.0 && half_angle == 0.0 {
                    return Ok(Lead { growth: radius - old_radius, ..Lead::riding(ride) });
                }
                let taper = Taper { height, radius: radius + half_angle.tan() * there, half_angle: half_angle * sense };
                if taper.radius <= tolerance::LENGTH {
                    return Err(bad_request("the cone ends before it reaches the face"));
                }
                Ok(Lead { taper: Some(taper), ..Lead::riding(ride) })
            }
            (Some(Self::Sphere(from, old)), Self::Sphere(to, new)) => {
                Ok(Lead { growth: new - old, ..Lead::riding(Ride::Translation(to - from)) })
            }
            _ => Err(bad_request("the face is not of the same kind as the surface")),
        }
    }
}
