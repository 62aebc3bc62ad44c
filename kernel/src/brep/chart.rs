//! A face's surface, parametrised to suit measuring and meshing.

use std::f64::consts::TAU;

use super::{Body, Face};
use crate::geometry::{Frame, Point, Surface, Vector, cyclic, tolerance};

/// If the surface closes on itself at all, it does so in `u`; and its poles are at the ends of `v`.
pub(super) struct Chart {
    pub surface: Surface,
    /// Whether `u` and `v` have changed places.
    swapped: bool,
    /// 1 if the face is on the left of its loops in the chart, and -1 if on the right.
    pub sense: f64,
    pub periods: [Option<f64>; 2],
    /// The least and the greatest `v`, where the surface shrinks to a point there.
    pub poles: [Option<f64>; 2],
}

impl Chart {
    pub fn new(body: &Body, face: &Face) -> Self {
        let mut surface = face.surface.clone();
        let (mut swapped, mut periods, tips) = (false, surface.periods(), surface.tips());
        match &mut surface {
            Surface::Sphere { frame, .. } => *frame = clear_of_edges(frame, body, face),
            Surface::Freeform(freeform) => {
                let pieces = |axis: usize| match freeform.domain()[axis] {
                    (low, high) if low.is_finite() => freeform.breaks(axis, low, high).len(),
                    _ => 0,
                };
                // Integrals along `v` are the inner ones, so all else being equal it should be the shorter way.
                let rank = |axis: usize| (periods[axis].is_some(), tips[1 - axis] != [None; 2], pieces(axis));
                swapped = rank(1) > rank(0);
            }
            _ => {}
        }
        let poles = tips[usize::from(!swapped)];
        if swapped {
            periods.reverse();
        }
        Self { surface, swapped, sense: if face.reversed == swapped { 1.0 } else { -1.0 }, periods, poles }
    }

    fn ordered<T>(&self, (u, v): (T, T)) -> [T; 2] {
        if self.swapped { [v, u] } else { [u, v] }
    }

    pub fn eval(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        let [u, v] = self.ordered(at.into());
        let (point, du, dv) = self.surface.eval(u, v);
        if self.swapped { (point, dv, du) } else { (point, du, dv) }
    }

    /// The parameters of a point that is on the surface or nearly so.
    pub fn locate(&self, point: Point) -> [f64; 2] {
        self.ordered(self.surface.parameters(point))
    }

    /// As [`locate`](Self::locate), in the turn that is nearest to the parameters of a point close by.
    pub fn follow(&self, point: Point, near: [f64; 2]) -> [f64; 2] {
        let at = match &self.surface {
            Surface::Freeform(surface) => {
                self.ordered(surface.parameters_near(point, self.ordered(near.into()).into()))
            }
            _ => self.locate(point),
        };
        let periods = if self.is_horn() { [Some(TAU); 2] } else { self.periods };
        [0, 1].map(|axis| near[axis] + cyclic::shortest(at[axis] - near[axis], periods[axis]))
    }

    /// Whether both poles are one point, as on a torus that touches its axis. Only the way there tells which is meant.
    pub fn is_horn(&self) -> bool {
        matches!(self.surface, Surface::Torus { major, minor, .. } if major == minor)
    }

    /// A difference of parameters, less any whole turns.
    pub fn shortest(&self, axis: usize, difference: f64) -> f64 {
        cyclic::shortest(difference, self.periods[axis])
    }

    /// The range of `v` of a surface that has no border: from pole to pole, or once round.
    pub fn closed_range(&self) -> Option<(f64, f64)> {
        self.periods[0]?;
        self.periods[1].map(|period| (0.0, period)).or(self.poles[0].zip(self.poles[1]))
    }

    /// Whether the curves along `axis` are circles, with the angle for their parameter.
    pub fn is_round(&self, axis: usize) -> bool {
        match self.surface {
            Surface::Sphere { .. } | Surface::Torus { .. } => true,
            Surface::Cylinder { .. } | Surface::Cone { .. } => axis == 0,
            _ => false,
        }
    }

    /// For a free-form surface, values from `low` to `high` between which it is smooth along `axis` and turns little.
    pub fn breaks(&self, axis: usize, low: f64, high: f64) -> Option<Vec<f64>> {
        let Surface::Freeform(surface) = &self.surface else { return None };
        Some(surface.breaks(self.ordered((0, 1))[axis], low, high))
    }
}

/// A frame for a sphere whose poles are far from the face's edges.
fn clear_of_edges(frame: &Frame, body: &Body, face: &Face) -> Frame {
    /// The cosine of an angle between pole and edge that is wide enough to look no further.
    const CLEAR: f64 = 0.87;
    const TRIES: u32 = 24;
    let outline = face.coedges().flat_map(|coedge| body.edges[coedge.edge].span.sample_points());
    let directions: Vec<_> =
        outline.filter_map(|point| (point - frame.origin).try_normalize(tolerance::EXACT)).collect();
    let mut best = (f64::INFINITY, frame.z);
    for axis in frame.spiral(TRIES) {
        let nearest = directions.iter().map(|direction| direction.dot(&axis).abs()).fold(0.0, f64::max);
        if nearest < best.0 {
            best = (nearest, axis);
        }
        if nearest < CLEAR {
            break;
        }
    }
    Frame::new(frame.origin, best.1, frame.x)
}
