//! All filters except `where`, which needs the evaluator.

use pushpull_kernel::{Axis, Bounds, FaceRef, FaceView, Model, SurfaceKind};

use super::{ItemKind, Measured, Selection};
use crate::units::{SAME_DIRECTION, SAME_LENGTH};
use crate::{Dimension, Vector};

/// A filter with its argument evaluated. Directions are unit vectors, each with the angle by which it may be missed.
#[derive(Clone, Debug)]
pub(crate) enum Test {
    Facing(Vector, f64),
    Parallel(Vector, f64),
    Farthest(Vector),
    Nearest(Vector),
    Largest,
    Smallest,
    Inside(Bounds),
    Touching(Selection),
    Tangent(Selection),
    Coaxial(Selection),
    Coplanar(Selection),
    /// Edges that bound these faces, or items that are among them.
    Of(Selection),
    Named(String),
    OfSolid(String),
    /// The solid with this number, counted from 1.
    OfSolidNumber(u64),
}

impl Test {
    /// For the filters on directions, the angle by which an item misses.
    pub fn angle(&self, item: Measured) -> Option<f64> {
        let between = |a: Vector, b: &Vector| a.cross(b).norm().atan2(a.dot(b));
        match self {
            Self::Facing(direction, _) => Some(between(item.normal()?, direction)),
            // A circle has an axis, but does not run along it.
            Self::Parallel(..) if item.edge().is_some_and(|edge| edge.radius().is_some()) => None,
            Self::Parallel(direction, _) => Some(match item.axis() {
                Some(axis) => Vector::from(axis.direction).cross(direction).norm().min(1.0).asin(),
                None => item.normal()?.dot(direction).abs().min(1.0).asin(),
            }),
            _ => None,
        }
    }
}

fn distance_from_axis(axis: &Axis, point: Vector) -> f64 {
    (point - Vector::from(axis.point)).cross(&Vector::from(axis.direction)).norm()
}

impl Measured<'_> {
    pub fn is_on_axis(self, axis: &Axis) -> bool {
        let own = self.edge().map_or_else(|| self.lead()?.axis(), |edge| edge.axis());
        match (own, self.lead().and_then(|face| face.sphere_center())) {
            (Some(own), _) => {
                let parallel =
                    Vector::from(own.direction).cross(&Vector::from(axis.direction)).norm() <= SAME_DIRECTION;
                parallel && distance_from_axis(axis, own.point.into()) <= tolerance_between(axis.point, own.point)
            }
            (None, center) => center.is_some_and(|center| distance_from_axis(axis, center.into()) <= SAME_LENGTH),
        }
    }
}

/// How far a point may be from a line or plane that is defined at another: the error of a direction grows with distance.
fn tolerance_between(from: [f64; 3], to: [f64; 3]) -> f64 {
    Dimension::LENGTH.tolerance((Vector::from(from) - Vector::from(to)).norm())
}

pub(crate) fn are_coplanar(a: &FaceView, b: &FaceView) -> bool {
    let (Some((p, m)), Some((q, n))) = (a.plane(), b.plane()) else { return false };
    let (m, n) = (Vector::from(m), Vector::from(n));
    m.cross(&n).norm() <= SAME_DIRECTION && (Vector::from(p) - Vector::from(q)).dot(&n).abs() <= tolerance_between(p, q)
}

impl Selection {
    pub(crate) fn filter(&self, model: &Model, test: &Test) -> Self {
        let keep = |wanted: &dyn Fn(Measured) -> bool| {
            Self::new(self.measured(model).filter(|item| wanted(*item)).map(|item| item.item.clone()))
        };
        let next_to = |others: &Self, found: Vec<FaceRef>| {
            let own = others.face_set();
            let any = |item: Measured, test: &dyn Fn(&FaceRef) -> bool| item.item.faces.iter().any(test);
            keep(&|item| any(item, &|face| found.binary_search(face).is_ok()) && any(item, &|face| !own.contains(face)))
                .after(others)
        };
        let found = match test {
            Test::Facing(_, most) | Test::Parallel(_, most) => {
                keep(&|item| test.angle(item).is_some_and(|a| a <= *most))
            }
            Test::Farthest(direction) => self.best(model, Dimension::LENGTH, |item| item.center().dot(direction)),
            Test::Nearest(point) => self.nearest(model, *point),
            Test::Largest => self.by_size(model, 1.0),
            Test::Smallest => self.by_size(model, -1.0),
            Test::Inside(bounds) => keep(&|item| match item.edge().map(|edge| edge.bounds()) {
                Some(own) => (0..3)
                    .all(|i| bounds.min[i] - SAME_LENGTH <= own.min[i] && own.max[i] <= bounds.max[i] + SAME_LENGTH),
                None => item.faces().all(|face| face.is_inside(bounds, SAME_LENGTH)),
            }),
            Test::Of(others) => {
                let own = others.face_set();
                keep(&|Measured { item, .. }| match item.kind {
                    ItemKind::Edge | ItemKind::Solid => item.faces.iter().any(|face| own.contains(face)),
                    _ => item.faces.iter().all(|face| own.contains(face)),
                })
                .after(others)
            }
            Test::Touching(others) => next_to(others, model.touching(&others.faces())),
            Test::Tangent(others) => next_to(others, model.tangent_to(&others.faces())),
            Test::Coaxial(others) => {
                let axes: Vec<Axis> = others.measured(model).filter_map(Measured::axis).collect();
                keep(&|item| axes.iter().any(|axis| item.is_on_axis(axis))).after(others)
            }
            Test::Coplanar(others) => {
                let faces = others.measured(model).flat_map(Measured::faces);
                let planes: Vec<FaceView> = faces.filter(|face| face.kind() == SurfaceKind::Plane).collect();
                keep(&|item| item.faces().all(|face| planes.iter().any(|plane| are_coplanar(&face, plane))))
                    .after(others)
            }
            Test::Named(name) => keep(&|item| item.faces().any(|face| face.names().contains(name))),
            Test::OfSolidNumber(number) => {
                let solid = model.solids().nth(*number as usize - 1);
                keep(&|item| solid.is_some_and(|solid| solid.has(item.item.faces[0])))
            }
            Test::OfSolid(name) => {
                let solids: Vec<_> = model.solids().filter(|solid| solid.names().contains(name)).collect();
                keep(&|item| solids.iter().any(|solid| solid.has(item.item.faces[0])))
            }
        };
        // What went wrong before the filter is the cause to report, ahead of what its argument lacks.
        Self { miss: None, ..found.clone() }.after(self).after(&found)
    }

    /// The items with the highest score, and those that tie with them.
    fn best(&self, model: &Model, dimension: Dimension, score: impl Fn(Measured) -> f64) -> Self {
        let scores: Vec<f64> = self.measured(model).map(score).collect();
        let best = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let ties = self.items.iter().zip(scores).filter(|(_, score)| score.is_finite() && dimension.same(*score, best));
        Self::new(ties.map(|(item, _)| item.clone()))
    }

    fn by_size(&self, model: &Model, sign: f64) -> Self {
        let kind = self.kind();
        self.best(model, kind.size_dimension(), |item| sign * item.size(kind))
    }

    fn nearest(&self, model: &Model, point: Vector) -> Self {
        let least = std::cell::Cell::new(f64::INFINITY);
        self.best(model, Dimension::LENGTH, |item| {
            let gap = item.distance_within(point, least.get() + Dimension::LENGTH.tolerance(least.get()));
            least.set(least.get().min(gap));
            -gap
        })
    }
}
