//! An entity's parameters, by the numbers that the standard gives them.

use std::fmt;

use nalgebra::{Affine3, Matrix4};

use super::file::{Entry, File};
use super::kind;
use super::value::{EntityId, Value};
use crate::formats::limits::NESTING;
use crate::formats::{ReadCause, ReadError};
use crate::geometry::{Point, Vector, tolerance};

pub(super) struct Entity<'a> {
    pub file: &'a File<'a>,
    pub entry: Entry,
    /// The entity's type, then its parameters from 1.
    pub values: Vec<Value>,
}

impl<'a> File<'a> {
    pub fn entity(&'a self, id: EntityId) -> Result<Entity<'a>, ReadError> {
        let entry = self.entry(id)?;
        Ok(Entity { file: self, values: self.parameters(id, &entry)?, entry })
    }
}

impl<'a> Entity<'a> {
    /// An error that reads "entity D7 (type 126) `what`".
    pub fn error(&self, cause: ReadCause, what: impl fmt::Display) -> ReadError {
        let Entry { id, kind, .. } = self.entry;
        self.file.error(id, cause, format!("entity {id} (type {kind}) {what}"))
    }

    pub fn malformed(&self, what: impl fmt::Display) -> ReadError {
        self.error(ReadCause::Malformed, what)
    }

    pub fn unsupported(&self, what: impl fmt::Display) -> ReadError {
        self.error(ReadCause::Unsupported, what).hint("export the part as STEP, or as IGES with B-spline geometry")
    }

    /// Refuses to go deeper than [`NESTING`], which also ends any circle of references.
    pub fn check_depth(&self, depth: usize) -> Result<(), ReadError> {
        if depth < NESTING {
            return Ok(());
        }
        Err(self.malformed(format_args!("is part of a circle of references, or nested more than {NESTING} deep")))
    }

    /// A parameter that is left out is 0.
    pub fn real(&self, index: usize) -> Result<f64, ReadError> {
        match self.values.get(index) {
            Some(Value::Text(_)) => Err(self.malformed(format_args!("has text for its parameter {index}"))),
            Some(Value::Number(value)) => Ok(*value),
            Some(Value::Default) | None => Ok(0.0),
        }
    }

    pub fn reals(&self, first: usize, count: usize) -> Result<Vec<f64>, ReadError> {
        if first.saturating_add(count) > self.values.len() {
            return Err(self.malformed("has fewer parameters than its counts call for"));
        }
        (first..first + count).map(|index| self.real(index)).collect()
    }

    pub fn flag(&self, index: usize) -> Result<bool, ReadError> {
        Ok(self.real(index)? != 0.0)
    }

    /// A number of things that are listed among the parameters, and so cannot outnumber them.
    pub fn count(&self, index: usize) -> Result<usize, ReadError> {
        match self.real(index)? {
            count if count >= 0.0 && count.fract() == 0.0 && count < self.values.len() as f64 => Ok(count as usize),
            count => Err(self.malformed(format_args!("has {count} for a count, and too few parameters for it"))),
        }
    }

    pub fn vector(&self, first: usize) -> Result<Vector, ReadError> {
        Ok(Vector::new(self.real(first)?, self.real(first + 1)?, self.real(first + 2)?))
    }

    pub fn point(&self, first: usize) -> Result<Point, ReadError> {
        self.vector(first).map(Point::from)
    }

    pub fn points(&self, first: usize, count: usize) -> Result<Vec<Point>, ReadError> {
        Ok(self.reals(first, count.saturating_mul(3))?.chunks(3).map(Point::from_slice).collect())
    }

    pub fn text(&self, index: usize) -> Option<&str> {
        match self.values.get(index)? {
            Value::Text(text) if !text.is_empty() => Some(text),
            _ => None,
        }
    }

    fn resolve(&self, number: f64) -> Result<EntityId, ReadError> {
        let id = self.file.id(number as i64);
        id.ok_or_else(|| self.malformed(format_args!("refers to D{number}, which is not in the file")))
    }

    pub fn pointer(&self, index: usize) -> Result<EntityId, ReadError> {
        self.resolve(self.real(index)?)
    }

    pub fn child(&self, index: usize) -> Result<Entity<'a>, ReadError> {
        self.file.entity(self.pointer(index)?)
    }

    pub fn optional_child(&self, index: usize) -> Result<Option<Entity<'a>>, ReadError> {
        self.flag(index)?.then(|| self.child(index)).transpose()
    }

    pub fn child_of_type(&self, index: usize, kind: i64) -> Result<Entity<'a>, ReadError> {
        self.child(index)?.of_type(kind)
    }

    pub fn of_type(self, kind: i64) -> Result<Self, ReadError> {
        if self.entry.kind == kind {
            Ok(self)
        } else {
            Err(self.malformed(format_args!("stands for one of type {kind}")))
        }
    }

    /// From the entity's definition space to where `parent` leads.
    pub fn placed(&self, parent: &Transform) -> Result<Transform, ReadError> {
        if self.entry.matrix == 0 {
            return Ok(*parent);
        }
        let matrix = self.file.entity(self.resolve(self.entry.matrix as f64)?)?;
        Ok(Transform(parent.0 * matrix.into_transform(0)?.0))
    }

    /// A transformation matrix (124), followed by those that it names in turn.
    pub fn into_transform(self, depth: usize) -> Result<Transform, ReadError> {
        let entity = self.of_type(kind::MATRIX)?;
        entity.check_depth(depth)?;
        let rows = entity.reals(1, 12)?.into_iter().chain([0.0, 0.0, 0.0, 1.0]);
        let own = Transform(Affine3::from_matrix_unchecked(Matrix4::from_row_iterator(rows)));
        if !own.is_similarity() {
            return Err(entity.malformed("stretches or shears, which a transformation matrix may not"));
        }
        if entity.entry.matrix == 0 {
            return Ok(own);
        }
        let next = entity.file.entity(entity.resolve(entity.entry.matrix as f64)?)?;
        Ok(Transform(next.into_transform(depth + 1)?.0 * own.0))
    }
}

/// A rigid motion with a change of scale, and perhaps a mirroring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Transform(pub Affine3<f64>);

impl Transform {
    /// Scales each axis, then shifts.
    pub fn new(scale: Vector, shift: Vector) -> Self {
        Self(Affine3::from_matrix_unchecked(Matrix4::new_nonuniform_scaling(&scale).append_translation(&shift)))
    }

    pub fn scaling(scale: f64) -> Self {
        Self::new(Vector::repeat(scale), Vector::zeros())
    }

    pub fn linear(&self) -> nalgebra::Matrix3<f64> {
        self.0.matrix().fixed_view::<3, 3>(0, 0).into()
    }

    /// A scale within rounding of 1 is 1, so that a turned circle keeps its radius.
    pub fn scale(&self) -> f64 {
        let scale = self.linear().norm() / 3_f64.sqrt();
        if (scale - 1.0).abs() < tolerance::PARALLEL { 1.0 } else { scale }
    }

    pub fn mirrors(&self) -> bool {
        self.linear().determinant() < 0.0
    }

    fn is_similarity(&self) -> bool {
        /// Exporters round a matrix to as few as five digits.
        const ROUNDING: f64 = 1e-4;
        let unit = self.linear() / self.scale();
        (unit.tr_mul(&unit) - nalgebra::Matrix3::identity()).norm() <= ROUNDING
    }
}
