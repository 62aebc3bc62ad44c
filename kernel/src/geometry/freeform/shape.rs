//! A surface that has parameters: a B-spline, or a swept curve.

use super::patch::Patch;
use super::swept::Swept;
use crate::geometry::{Point, Vector};

#[derive(Debug)]
pub(super) enum Shape {
    Patch(Patch),
    Swept(Swept),
}

impl Shape {
    pub fn eval(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        match self {
            Self::Patch(patch) => patch.eval(at),
            Self::Swept(swept) => swept.eval(at),
        }
    }
}
