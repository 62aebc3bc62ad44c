//! A tree of nearly flat pieces of a B-spline surface.

use crate::geometry::{Aabb, Point, Vector};

/// A piece of the surface, taken as a parallelogram.
#[derive(Debug)]
pub(super) struct Cell {
    pub at: [f64; 2],
    pub half: [f64; 2],
    pub center: Point,
    /// From the centre to the middle of a side, along each axis.
    pub arms: [Vector; 2],
    /// How far the surface is from the parallelogram's plane.
    pub sag: f64,
}

/// Cells under a binary tree of boxes.
#[derive(Debug)]
pub(super) struct Cells {
    pub cells: Vec<Cell>,
    pub nodes: Vec<(Aabb, Node)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Leaf(usize),
    Fork([usize; 2]),
}

impl Cell {
    /// About the parameters of the cell's point nearest to `point`, and about the distance.
    pub fn guess(&self, point: Point) -> ([f64; 2], f64) {
        /// Keeps seeds off the poles.
        const WITHIN: f64 = 0.98;
        let ([a, b], gap) = (&self.arms, point - self.center);
        let (aa, ab, bb, ga, gb) = (a.dot(a), a.dot(b), b.dot(b), gap.dot(a), gap.dot(b));
        let limited = |share: f64| if share.is_nan() { 0.0 } else { share.clamp(-1.0, 1.0) };
        let s = limited((ga * bb - gb * ab) / (aa * bb - ab * ab));
        let t = limited((gb - s * ab) / bb);
        let s = limited((ga - t * ab) / aa);
        ([self.at[0] + s * WITHIN * self.half[0], self.at[1] + t * WITHIN * self.half[1]], (gap - a * s - b * t).norm())
    }
}

impl Cells {
    /// Visits the cells whose boxes are within `reach` of `point`, the nearer branch first. A visit may lower `reach`.
    pub fn visit(&self, node: usize, point: Point, reach: &mut f64, visitor: &mut impl FnMut(&Cell, &mut f64)) {
        match self.nodes[node].1 {
            Node::Leaf(cell) => visitor(&self.cells[cell], reach),
            Node::Fork(children) => {
                let away = |child: usize| (self.nodes[child].0.distance(point), child);
                let (a, b) = (away(children[0]), away(children[1]));
                for (distance, child) in if b.0 < a.0 { [b, a] } else { [a, b] } {
                    if distance <= *reach {
                        self.visit(child, point, reach, visitor);
                    }
                }
            }
        }
    }
}
