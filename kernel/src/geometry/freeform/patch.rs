//! A B-spline surface, and what is worked out for it once.

use std::f64::consts::PI;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::cells::Cells;
use super::net::Net;
use crate::geometry::knots::{between, unweighted, wrapped};
use crate::geometry::spline::{angle, closes};
use crate::geometry::{Aabb, Point, Vector, tolerance};

/// The angle that a control polygon may turn through between breaks.
const BREAK_ANGLE: f64 = PI / 8.0;
/// A share of an end span whose cube is lost in rounding.
const HAIR: f64 = 1e-5;

#[derive(Debug)]
pub(super) struct Patch {
    /// No other patch has the same.
    pub serial: u64,
    pub net: Net,
    pub domain: [(f64, f64); 2],
    pub periods: [Option<f64>; 2],
    /// For each axis, whether the side at its low end and at its high end is a single point.
    pub poles: [[bool; 2]; 2],
    /// The domain, and a hair more, in which the end spans differ from the extension by less than rounding. Edges run
    /// along the domain's sides and stray over them, which should not cost the making of the extension.
    reach: [(f64, f64); 2],
    pub cells: OnceLock<Cells>,
    pub extension: OnceLock<Net>,
    breaks: OnceLock<[Vec<f64>; 2]>,
}

impl Patch {
    pub fn new(net: Net) -> Self {
        let domain = net.domain();
        let size = || Aabb::of(net.rows().flatten().map(unweighted)).diagonal();
        let side = |axis: usize, end: usize| {
            let (net, index) = (&net, end * (net.knots[axis].count() - 1));
            (0..net.knots[1 - axis].count()).map(move |line| unweighted(net.control(axis, index, line)))
        };
        let periods = [0, 1].map(|axis| {
            let gap = side(axis, 0).zip(side(axis, 1)).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
            closes(gap, size).then_some(domain[axis].1 - domain[axis].0)
        });
        let poles = [0, 1].map(|axis| [0, 1].map(|end| closes(Aabb::of(side(axis, end)).diagonal(), size)));
        let reach = [0, 1].map(|axis| {
            let (knots, (low, high)) = (&net.knots[axis], domain[axis]);
            let hair = |end: usize| if periods[axis].is_some() || poles[axis][end] { 0.0 } else { HAIR };
            let inner = [knots.values[knots.degree + 1], knots.values[knots.count() - 1]];
            (low - (inner[0] - low) * hair(0), high + (high - inner[1]) * hair(1))
        });
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: COUNT.fetch_add(1, Ordering::Relaxed),
            net,
            domain,
            periods,
            poles,
            reach,
            cells: OnceLock::new(),
            extension: OnceLock::new(),
            breaks: OnceLock::new(),
        }
    }

    pub fn holds(&self, at: [f64; 2]) -> bool {
        (0..2).all(|axis| self.reach[axis].0 <= at[axis] && at[axis] <= self.reach[axis].1)
    }

    /// The net that gives the surface at some parameters, and the parameters to ask it for.
    #[inline]
    pub fn place(&self, at: [f64; 2]) -> (&Net, [f64; 2]) {
        if self.holds(at) {
            return (&self.net, at);
        }
        let at = [0, 1].map(|axis| self.periods[axis].map_or(at[axis], |_| wrapped(at[axis], self.domain[axis])));
        if self.holds(at) {
            return (&self.net, at);
        }
        let net = self.extension();
        let domain = net.domain();
        (net, [0, 1].map(|axis| at[axis].clamp(domain[axis].0, domain[axis].1)))
    }

    pub fn eval(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        let (net, at) = self.place(at);
        net.eval(at)
    }

    pub fn breaks(&self, axis: usize, low: f64, high: f64) -> Vec<f64> {
        let own = &self.breaks.get_or_init(|| [0, 1].map(|axis| self.divide(axis)))[axis];
        let (start, end) = self.domain[axis];
        let slack = (end - start) * tolerance::PARALLEL;
        if self.periods[axis].is_some() || (start - slack <= low && high <= end + slack) {
            return between(own, self.periods[axis], low, high);
        }
        let mut all = self.extension().knots[axis].breaks();
        all.retain(|knot| !(start..=end).contains(knot));
        all.extend(own);
        all.sort_by(f64::total_cmp);
        between(&all, None, low, high)
    }

    /// The knots along `axis`, with more between those where the surface turns far.
    fn divide(&self, axis: usize) -> Vec<f64> {
        /// How many curves along the axis are looked at, at most.
        const CURVES: usize = 5;
        let (knots, lines) = (&self.net.knots[axis], self.net.knots[1 - axis].count());
        let lines: Vec<_> = self.net.lines(axis).step_by(((lines - 1) / (CURVES - 1)).max(1)).collect();
        let mut breaks = vec![self.domain[axis].0];
        for ends in knots.breaks().windows(2) {
            let at = |i: usize, parts: usize| ends[1] - (ends[1] - ends[0]) * (parts - i) as f64 / parts as f64;
            let steps = 2 * knots.degree;
            let turn = |line: &Vec<_>| {
                let points: Vec<_> = (0..=steps).map(|i| unweighted(&knots.eval::<1>(line, at(i, steps))[0])).collect();
                let long = |p: &&[Point]| (p[1] - p[0]).norm() > tolerance::LENGTH;
                points.windows(3).filter(long).map(|p| angle(&(p[1] - p[0]), &(p[2] - p[1]))).sum::<f64>()
            };
            let turn = lines.iter().map(turn).fold(0.0, f64::max) * steps as f64 / (steps - 1) as f64;
            let parts = ((turn / BREAK_ANGLE).ceil() as usize).max(1);
            breaks.extend((1..=parts).map(|i| at(i, parts)));
        }
        breaks
    }
}
