//! A face in a system of tangent constraints, and the unknowns that say where it is.
//!
//! The unknowns measure how far the face strays from its lead, so all of them are zero while it rides along. Each is
//! a length, the way that the face's points go, so that they can be compared.

use nalgebra::{Translation3, UnitQuaternion};
use smallvec::SmallVec;

use super::motion::Lead;
use crate::brep::{Body, FaceId};
use crate::geometry::{Point, Pose, Surface, Vector, tolerance};

/// One way in which a surface can change. Ways in which it would only slide in itself are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Freedom {
    Shift(Vector),
    Turn(Vector),
    /// A torus's major radius, which is no radius in the sense of a scheme.
    Major,
    /// An offset of a cone, which is the same cone further along its axis.
    Widen,
    Radius,
    HalfAngle,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub face: FaceId,
    pub surface: Surface,
    /// 1 if the surface's own normal points out of the material, otherwise -1.
    pub sense: f64,
    pub lead: Lead,
    /// How many tangent joins it is from a selected face.
    pub ring: u32,
    pub freedoms: SmallVec<[Freedom; 7]>,
    /// Where its unknowns start among those of its system.
    pub first: usize,
    pivot: Point,
    size: f64,
}

/// A member at some t: its shape where it stood at first, and the motion from there.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub shape: Surface,
    /// How far the shape has been offset along its own normal.
    pub growth: f64,
    pub pose: Pose,
    pub sense: f64,
}

impl Member {
    /// A face that only does what its lead says.
    pub fn led(body: &Body, id: FaceId, lead: Lead) -> Self {
        let face = &body.faces[id];
        Self {
            face: id,
            surface: face.surface.clone(),
            sense: if face.reversed { -1.0 } else { 1.0 },
            lead,
            ring: 0,
            freedoms: SmallVec::new(),
            first: 0,
            pivot: Point::origin(),
            size: 1.0,
        }
    }

    /// A face that may stray from its lead.
    pub fn free(body: &Body, id: FaceId, lead: Lead, ring: u32, resizing: bool) -> Self {
        use Freedom::{HalfAngle, Major, Radius, Shift, Turn, Widen};
        let face = &body.faces[id];
        let points: Vec<_> = face
            .coedges()
            .flat_map(|coedge| [0.0, 0.5].map(|fraction| body.span(coedge).point(fraction).coords))
            .collect();
        let middle = Point::from(points.iter().sum::<Vector>() / points.len().max(1) as f64);
        let size = points.iter().map(|point| (point - middle.coords).norm()).fold(tolerance::SAME_SURFACE, f64::max);

        let [x, y, z] = face.surface.frame().map_or([Vector::x(), Vector::y(), Vector::z()], |f| [f.x, f.y, f.z]);
        let (pivot, rigid, sizes): (_, &[_], &[_]) = match &face.surface {
            Surface::Plane(_) => (face.surface.project(middle), &[Shift(z), Turn(x), Turn(y)], &[]),
            Surface::Cylinder { frame, .. } => {
                (frame.origin + z * frame.local(middle).z, &[Shift(x), Shift(y), Turn(x), Turn(y)], &[Radius])
            }
            Surface::Cone { frame, .. } => {
                (frame.origin + z * frame.local(middle).z, &[Shift(x), Shift(y), Widen, Turn(x), Turn(y)], &[HalfAngle])
            }
            Surface::Sphere { frame, .. } => (frame.origin, &[Shift(x), Shift(y), Shift(z)], &[Radius]),
            Surface::Torus { frame, .. } => {
                (frame.origin, &[Shift(x), Shift(y), Shift(z), Major, Turn(x), Turn(y)], &[Radius])
            }
            Surface::Freeform(_) | Surface::Unknown => {
                (middle, &[Shift(x), Shift(y), Shift(z), Turn(x), Turn(y), Turn(z)], &[])
            }
        };
        let freedoms = rigid.iter().chain(sizes.iter().filter(|_| resizing)).copied().collect();
        Self { ring, freedoms, pivot, size: size.max((middle - pivot).norm()), ..Self::led(body, id, lead) }
    }

    /// This member's share of its system's unknowns.
    pub fn own<'a>(&self, unknowns: &'a [f64]) -> &'a [f64] {
        &unknowns[self.first..self.first + self.freedoms.len()]
    }

    /// The member at `t`, given its [`own`](Self::own) unknowns. With none, it follows its lead.
    pub fn place(&self, t: f64, own: &[f64]) -> Placed {
        let (mut shift, mut turn, mut growth) = (Vector::zeros(), Vector::zeros(), self.lead.growth * t);
        let mut shape = self.lead.taper.map_or_else(|| self.surface.clone(), |taper| taper.at(&self.surface, t));
        for (freedom, &value) in self.freedoms.iter().zip(own) {
            match (freedom, &mut shape) {
                (Freedom::Shift(direction), _) => shift += direction * value,
                (Freedom::Turn(axis), _) => turn += axis * (value / self.size),
                (Freedom::Radius | Freedom::Widen, _) => growth += value,
                (Freedom::Major, Surface::Torus { major, .. }) => *major += value,
                (Freedom::HalfAngle, Surface::Cone { frame, radius, half_angle }) if value != 0.0 => {
                    let widened = *half_angle + value / self.size;
                    *radius += frame.local(self.pivot).z * (half_angle.tan() - widened.tan());
                    *half_angle = widened;
                }
                _ => {}
            }
        }
        if growth != 0.0 {
            shape = shape.offset(growth).unwrap_or(shape);
        }
        let mut pose = self.lead.ride.at(t);
        if shift != Vector::zeros() {
            pose *= Translation3::from(shift);
        }
        if turn != Vector::zeros() {
            pose *= Pose::rotation_wrt_point(UnitQuaternion::from_scaled_axis(turn), self.pivot);
        }
        Placed { shape, growth, pose, sense: self.sense }
    }

    /// Whether the member keeps its shape.
    pub fn is_rigid(&self, own: &[f64]) -> bool {
        let reshapes = |(freedom, value): (&Freedom, &f64)| {
            *value != 0.0 && !matches!(freedom, Freedom::Shift(_) | Freedom::Turn(_))
        };
        self.lead.growth == 0.0 && self.lead.taper.is_none() && !self.freedoms.iter().zip(own).any(reshapes)
    }

    /// Lexicographic priority in the null space, lowest first: keep the radii, then keep each ring riding along, from
    /// the inside out. Within a ring, a face shifts before it turns.
    pub fn precedence(&self, freedom: Freedom) -> (u32, bool) {
        match freedom {
            Freedom::Radius | Freedom::HalfAngle => (0, false),
            Freedom::Turn(_) => (self.ring + 1, false),
            _ => (self.ring + 1, true),
        }
    }
}
