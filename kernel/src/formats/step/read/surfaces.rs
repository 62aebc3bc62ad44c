//! Surfaces, brought into the kernel's normal forms.

use std::f64::consts::FRAC_PI_2;

use super::Decoder;
use super::splines::SplineEntity;
use crate::formats::ReadCause;
use crate::formats::step::entity::Entity;
use crate::formats::step::fault::Parsed;
use crate::geometry::{Frame, Freeform, Point, Surface, Vector, tolerance};

/// A surface, and whether its normal is opposite to that of the entity it was read from.
pub(in crate::formats::step) type Sided = (Surface, bool);

impl Decoder<'_> {
    /// `near` gives points of the face, which tell on which sheet of a cone or a self-crossing torus it lies.
    pub fn surface(self, entity: Entity, near: &dyn Fn() -> Vec<Point>) -> Parsed<Sided> {
        let inner = self.within(entity)?;
        let unusable = || entity.fault(ReadCause::Unsupported, "is a surface that is not understood");
        let placed = || -> Parsed<_> {
            let mut values = entity.after_name()?;
            Ok((self.frame(values.entity()?)?, values))
        };
        match entity.keyword() {
            b"PLANE" => Ok((Surface::Plane(placed()?.0), false)),
            b"CYLINDRICAL_SURFACE" => {
                let (frame, mut values) = placed()?;
                let radius = self.radius(entity, &mut values)?;
                values.finish().map(|()| (Surface::Cylinder { frame, radius }, false))
            }
            b"SPHERICAL_SURFACE" => {
                let (frame, mut values) = placed()?;
                Ok((Surface::Sphere { frame, radius: self.radius(entity, &mut values)? }, false))
            }
            b"CONICAL_SURFACE" => {
                let (frame, mut values) = placed()?;
                let (radius, angle) = (self.length(entity, &mut values)?, values.real()? * self.units.angle);
                // Some files write degrees and declare radians, or nothing.
                let angle = if angle.abs() > FRAC_PI_2 && self.units.angle == 1.0 { angle.to_radians() } else { angle };
                cone(frame, radius, angle, &near()).map(|cone| (cone, false)).ok_or_else(unusable)
            }
            b"TOROIDAL_SURFACE" | b"DEGENERATE_TOROIDAL_SURFACE" => {
                let (frame, mut values) = placed()?;
                let (major, minor) = (self.length(entity, &mut values)?, self.radius(entity, &mut values)?);
                let declared_outer = values.flag().unwrap_or(major >= 0.0);
                let (torus, flipped) = torus(frame, major, minor, declared_outer, near);
                // ISO 10303-42 turns the normal of a degenerate torus's inner part, so that it too points out.
                let is_inner = matches!(torus, Surface::Torus { major, .. } if major < 0.0);
                Ok((torus, flipped && !(is_inner && entity.keyword() == b"DEGENERATE_TOROIDAL_SURFACE")))
            }
            b"SURFACE_OF_LINEAR_EXTRUSION" => {
                let mut values = entity.after_name()?;
                let (profile, along) = inner.curve(values.entity()?, &near())?;
                let (direction, _) = self.vector(values.entity()?)?;
                Ok((Surface::Freeform(Freeform::extrusion(profile, direction).ok_or_else(unusable)?), !along))
            }
            b"SURFACE_OF_REVOLUTION" => {
                let mut values = entity.after_name()?;
                let (profile, placement) = (values.entity()?, values.entity()?);
                self.budget.spend(placement)?;
                let mut values = placement.expect("AXIS1_PLACEMENT")?;
                let (origin, axis) = (self.point(values.entity()?)?, self.direction_or(&mut values, Vector::z())?);
                let (profile, along) = inner.curve(profile, &[])?;
                Ok((Surface::Freeform(Freeform::revolution(profile, origin, axis).ok_or_else(unusable)?), !along))
            }
            b"RECTANGULAR_TRIMMED_SURFACE" => {
                let mut values = entity.after_name()?;
                let (surface, flipped) = inner.surface(values.entity()?, near)?;
                let mut senses = values.skipping(4)?;
                Ok((surface, flipped ^ (senses.flag()? != senses.flag()?)))
            }
            b"CURVE_BOUNDED_SURFACE" => inner.surface(entity.after_name()?.entity()?, near),
            b"OFFSET_SURFACE" => {
                let mut values = entity.after_name()?;
                let (surface, flipped) = inner.surface(values.entity()?, near)?;
                let distance = self.length(entity, &mut values)?;
                let offset = match surface.offset(if flipped { -distance } else { distance }) {
                    Some(Surface::Freeform(exact)) => exact.fitted(&[], &|_| true).ok().map(Surface::Freeform),
                    analytic => analytic,
                };
                Ok((offset.filter(|it| it.radius().is_none_or(|radius| radius > 0.0)).ok_or_else(unusable)?, flipped))
            }
            _ => Ok((Surface::Freeform(SplineEntity::of(entity).ok_or_else(unusable)?.surface(self)?), false)),
        }
    }
}

/// The nappe on which the points lie. Both nappes' normals point away from the axis.
fn cone(frame: Frame, radius: f64, angle: f64, near: &[Point]) -> Option<Surface> {
    if !(tolerance::EXACT..FRAC_PI_2).contains(&angle.abs()) {
        return (angle.abs() < FRAC_PI_2 && radius > 0.0).then_some(Surface::Cylinder { frame, radius });
    }
    let slope = angle.tan();
    let beyond_apex = near.iter().map(|point| radius + slope * frame.local(*point).z).sum::<f64>() < 0.0;
    let origin = if beyond_apex { frame.origin - frame.z * (radius / slope) } else { frame.origin };
    let z = if beyond_apex == (angle < 0.0) { frame.z } else { -frame.z };
    let frame = Frame { origin, z, y: z.cross(&frame.x), ..frame };
    Some(Surface::Cone { frame, radius: if beyond_apex { 0.0 } else { radius }, half_angle: angle.abs() })
}

/// The apple or the lemon of a self-crossing torus, whichever the points lie on.
///
/// A torus's `du × dv` points into its lemon, and the kernel's out of it.
fn torus(frame: Frame, major: f64, minor: f64, declared_outer: bool, near: &dyn Fn() -> Vec<Point>) -> Sided {
    let [apple, lemon] = [major.abs(), -major.abs()].map(|major| Surface::Torus { frame, major, minor });
    if major.abs() >= minor {
        return (apple, major < 0.0);
    }
    let points = near();
    let miss = |surface: &Surface| points.iter().map(|point| surface.distance(*point).0.abs()).sum::<f64>();
    let lead = miss(&lemon) - miss(&apple);
    let outer = if lead.abs() > tolerance::SAME_SURFACE { lead > 0.0 } else { declared_outer };
    (if outer { apple } else { lemon }, outer == (major < 0.0))
}
