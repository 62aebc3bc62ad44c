//! How the surface of a new blend is made, at any share of its size.

use super::profile::Profile;
use super::track::{Route, Track};
use crate::brep::{Face, FaceId};
use crate::geometry::{Frame, Point, Surface, solve, tolerance};

/// How to make a new face's surface at any share of its full size.
#[derive(Clone, Debug)]
pub(super) enum Recipe {
    Band {
        supports: [FaceId; 2],
        profile: Profile,
        route: Route,
    },
    /// The radius is negative if the ball is outside the material.
    Ball {
        supports: [FaceId; 3],
        radius: f64,
        vertex: Point,
    },
    /// The plane that cuts off `vertex` at one share.
    Triangle {
        frame: Frame,
        share: f64,
        vertex: Point,
    },
}

impl Recipe {
    /// The surface, and whether the face looks against it.
    pub fn surface<'a>(&self, face: &dyn Fn(FaceId) -> &'a Face, share: f64) -> Option<(Surface, bool)> {
        match self {
            Self::Band { supports, profile, route } => {
                Track::new(supports.map(face), profile.scaled(share), route)?.surface()
            }
            Self::Ball { supports, radius, vertex } => {
                let (supports, radius) = (supports.map(face), radius * share);
                let miss = |face: &Face, centre: Point| {
                    let (distance, normal) = face.surface.distance(centre);
                    (distance + if face.reversed { -radius } else { radius }, normal)
                };
                let centre = solve::point(*vertex, |equations, centre| {
                    equations.rows.extend(supports.map(|face| miss(face, centre)));
                });
                let centre =
                    centre.filter(|centre| supports.iter().all(|it| miss(it, *centre).0.abs() <= tolerance::FIT))?;
                // The poles and the seam are kept clear of the patch.
                let across = Frame::along(centre, vertex - centre).x;
                let frame = Frame::new(centre, across, centre - vertex);
                Some((Surface::Sphere { frame, radius: radius.abs() }, radius < 0.0))
            }
            Self::Triangle { frame, share: known, vertex } => Some((
                Surface::Plane(Frame { origin: vertex + (frame.origin - vertex) * (share / known), ..*frame }),
                false,
            )),
        }
    }

    /// The faces that it rests on, and a point near it.
    pub fn place(&self) -> (&[FaceId], Point) {
        match self {
            Self::Band { supports, route, .. } => (supports, route.guide[route.guide.len() / 2]),
            Self::Ball { supports, vertex, .. } => (supports, *vertex),
            Self::Triangle { vertex, .. } => (&[], *vertex),
        }
    }
}
