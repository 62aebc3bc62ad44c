//! Surfaces, curves and their sections. Knows nothing of faces.

mod aabb;
mod conics;
pub(crate) mod crossing;
mod curvature;
mod curve;
pub(crate) mod cyclic;
pub(crate) mod effort;
mod frame;
mod freeform;
mod hull;
mod knots;
mod meeting;
mod nearest;
pub(crate) mod poles;
pub(crate) mod recognise;
pub(crate) mod relax;
pub(crate) mod roots;
pub(crate) mod section;
mod similarity;
pub(crate) mod solve;
mod spline;
mod surface;
pub(crate) mod tolerance;
mod trace;

pub(crate) use aabb::{Aabb, overlaps};
pub(crate) use curve::{Curve, Span};
pub(crate) use frame::Frame;
pub(crate) use freeform::{Ball, Definition, Freeform, Misfit, Seat};
pub(crate) use hull::Hull;
pub(crate) use meeting::Meeting;
pub(crate) use similarity::Similarity;
pub(crate) use spline::Spline;
pub(crate) use surface::Surface;

pub(crate) type Point = nalgebra::Point3<f64>;
pub(crate) type Vector = nalgebra::Vector3<f64>;
/// A rigid motion.
pub(crate) type Pose = nalgebra::Isometry3<f64>;
