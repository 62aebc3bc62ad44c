//! Points, directions and placements, in millimetres.

use std::cell::Cell;

use crate::Cancel;
use crate::formats::step::entity::{Entity, Values};
use crate::formats::step::fault::Parsed;
use crate::formats::step::units::Units;
use crate::formats::{ReadCause, ReadError, limits};
use crate::geometry::{Frame, Point, Pose, Vector};

/// How many more bytes of entities may be decoded. It stops a small file that names a long entity over and over.
pub(in crate::formats::step) struct Budget {
    left: Cell<usize>,
    cancel: Cancel,
}

impl Budget {
    pub fn new(text: &[u8]) -> Self {
        Self::share(text, 1, &Cancel::default())
    }

    /// One of so many equal shares of the text's budget.
    pub fn share(text: &[u8], shares: usize, cancel: &Cancel) -> Self {
        Self { left: Cell::new(text.len().saturating_mul(limits::REREADING) / shares), cancel: cancel.clone() }
    }

    /// Fails once the reading has been cancelled.
    pub fn go_on(&self) -> Parsed<()> {
        if self.cancel.is_cancelled() { Err(ReadError::cancelled().into()) } else { Ok(()) }
    }

    #[inline]
    pub fn spend(&self, entity: Entity) -> Parsed<()> {
        self.spend_bytes(entity, (entity.record.end - entity.record.start) as usize)
    }

    /// Pays for work on `entity` that takes as long as decoding so many bytes.
    #[inline]
    pub fn spend_bytes(&self, entity: Entity, bytes: usize) -> Parsed<()> {
        let left = self.left.get().checked_sub(bytes);
        left.map(|left| self.left.set(left)).ok_or_else(|| {
            let limit = limits::REREADING;
            entity.fault(ReadCause::TooLarge, &format!("is used so often that the file expands over {limit} times"))
        })
    }
}

/// Decodes the geometry of one representation.
#[derive(Clone, Copy)]
pub(in crate::formats::step) struct Decoder<'a> {
    pub units: Units,
    pub budget: &'a Budget,
    /// How many curves and surfaces wait for the one being decoded.
    depth: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(units: Units, budget: &'a Budget) -> Self {
        Self { units, budget, depth: 0 }
    }

    /// The decoder for the curves and surfaces by which `entity` is defined.
    pub fn within(self, entity: Entity) -> Parsed<Self> {
        if self.depth >= limits::NESTING {
            return Err(entity.fault(ReadCause::Malformed, "is defined by a circle of references"));
        }
        self.budget.spend(entity).map(|()| Self { depth: self.depth + 1, ..self })
    }

    #[inline(always)]
    fn triple(self, entity: Entity, keyword: &str) -> Parsed<Vector> {
        self.budget.spend(entity)?;
        let (mut triple, mut count) = (Vector::zeros(), 0);
        entity.expect(keyword)?.each(|values| {
            *triple.get_mut(count).ok_or_else(|| values.too_many())? = values.real()?;
            count += 1;
            Ok(())
        })?;
        if count == 3 { Ok(triple) } else { Err(entity.fault(ReadCause::Malformed, "needs three coordinates")) }
    }

    pub fn point(self, entity: Entity) -> Parsed<Point> {
        let point = self.triple(entity, "CARTESIAN_POINT")? * self.units.length;
        bounded(entity, point.amax()).map(|_| point.into())
    }

    /// A unit vector.
    pub fn direction(self, entity: Entity) -> Parsed<Vector> {
        let ratios = self.triple(entity, "DIRECTION")?;
        let length = ratios.norm();
        if length.is_normal() { Ok(ratios / length) } else { Err(entity.fault(ReadCause::Malformed, "points nowhere")) }
    }

    /// The next value as a direction, or `default` if it is left out.
    pub fn direction_or(self, values: &mut Values, default: Vector) -> Parsed<Vector> {
        values.optional()?.map_or(Ok(default), |entity| self.direction(entity))
    }

    /// A `VECTOR`'s direction and length.
    pub fn vector(self, entity: Entity) -> Parsed<(Vector, f64)> {
        self.budget.spend(entity)?;
        let mut values = entity.expect("VECTOR")?;
        Ok((self.direction(values.entity()?)?, values.real()? * self.units.length))
    }

    /// The next value of `owner` as a length.
    pub fn length(self, owner: Entity, values: &mut Values) -> Parsed<f64> {
        bounded(owner, values.real()? * self.units.length)
    }

    /// The next value of `owner` as a length that must be above zero.
    pub fn radius(self, owner: Entity, values: &mut Values) -> Parsed<f64> {
        let radius = self.length(owner, values)?;
        if radius > 0.0 { Ok(radius) } else { Err(owner.fault(ReadCause::Unsupported, "has no positive radius")) }
    }

    pub fn frame(self, entity: Entity) -> Parsed<Frame> {
        self.budget.spend(entity)?;
        let mut values = entity.expect("AXIS2_PLACEMENT_3D")?;
        let origin = self.point(values.entity()?)?;
        let z = self.direction_or(&mut values, Vector::z())?;
        Ok(Frame::new(origin, z, self.direction_or(&mut values, Vector::x())?))
    }

    /// The motion that a placement or a transformation operator stands for.
    pub fn pose(self, entity: Entity) -> Parsed<Pose> {
        /// A scale or an axis that is this near to what a rigid motion has was only rounded.
        const RIGID: f64 = 1e-6;
        if entity.keyword() != b"CARTESIAN_TRANSFORMATION_OPERATOR_3D" {
            return self.frame(entity).map(|frame| frame.pose());
        }
        self.budget.spend(entity)?;
        // The operator has two supertypes with names, and exporters write from one to three strings.
        let mut values = entity.values()?;
        let count = std::iter::from_fn(|| values.skip().ok()).count();
        let mut values = entity.values()?.skipping(count.saturating_sub(5))?;
        let x = self.direction_or(&mut values, Vector::x())?;
        let y = self.direction_or(&mut values, Vector::zeros())?;
        let origin = self.point(values.entity()?)?;
        let scale = if values.peek() == b'$' { values.skip().map(|_| 1.0)? } else { values.real()? };
        let frame = Frame::new(origin, self.direction_or(&mut values, Vector::z())?, x);
        if (scale - 1.0).abs() > RIGID || frame.y.dot(&y) < -RIGID {
            return Err(entity.fault(ReadCause::Unsupported, "places a part scaled or mirrored"));
        }
        Ok(frame.pose())
    }
}

fn bounded(owner: Entity, length: f64) -> Parsed<f64> {
    if length.abs() <= limits::LENGTH {
        return Ok(length);
    }
    Err(owner.fault(ReadCause::TooLarge, &format!("holds a length beyond the limit of {:e} mm", limits::LENGTH)))
}
