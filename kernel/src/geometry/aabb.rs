//! Axis-aligned boxes.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::{Point, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub min: Point,
    pub max: Point,
}

impl Aabb {
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub fn with(self, point: Point) -> Self {
        Self { min: self.min.inf(&point), max: self.max.sup(&point) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - Vector::repeat(margin), max: self.max + Vector::repeat(margin) }
    }

    pub fn is_empty(&self) -> bool {
        (0..3).any(|i| self.min[i] > self.max[i])
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }

    pub fn contains(&self, point: Point) -> bool {
        (0..3).all(|i| self.min[i] <= point[i] && point[i] <= self.max[i])
    }

    pub fn distance(&self, point: Point) -> f64 {
        (self.min - point).sup(&(point - self.max)).sup(&Vector::zeros()).norm()
    }

    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    pub fn diagonal(&self) -> f64 {
        if self.is_empty() { 0.0 } else { (self.max - self.min).norm() }
    }

    pub fn corners(&self) -> [Point; 8] {
        std::array::from_fn(|i| {
            let pick = |axis: usize| if i >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] };
            Point::new(pick(0), pick(1), pick(2))
        })
    }
}

/// Up to this many boxes on either side, trying every pair is quicker than building a tree.
const FEW: usize = 400;

/// The pairs of an index into `a` and an index into `b` whose boxes meet, in ascending order.
pub(crate) fn overlaps(a: &[Aabb], b: &[Aabb]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    if a.len().min(b.len()) <= FEW {
        for (i, first) in a.iter().enumerate() {
            pairs.extend((0..b.len()).filter(|&j| first.meets(&b[j])).map(|j| (i, j)));
        }
        return pairs;
    }
    let usable = |(_, bounds): &(usize, &Aabb)| !bounds.is_empty() && bounds.diagonal().is_finite();
    let envelope = |bounds: &Aabb| AABB::<[f64; 3]>::from_corners(bounds.min.into(), bounds.max.into());
    let leaves = b
        .iter()
        .enumerate()
        .filter(usable)
        .map(|(j, bounds)| GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), j));
    let tree = RTree::bulk_load(leaves.collect());
    for (i, bounds) in a.iter().enumerate().filter(usable) {
        pairs.extend(tree.locate_in_envelope_intersecting(&envelope(bounds)).map(|leaf| (i, leaf.data)));
    }
    pairs.sort_unstable();
    pairs
}
