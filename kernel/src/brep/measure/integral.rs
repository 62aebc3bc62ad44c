//! Integrals over a face, by Green's theorem in its chart.
//!
//! Each step `du` along the border adds the strip between itself and a base line of constant `v`. The strips of closed
//! loops add up to the face, but for whole caps at the poles and whole copies of a closed surface, which come last.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::gauss::{self, MOST_NODES};
use crate::brep::chart::Chart;
use crate::brep::{Body, Coedge, Face, Loop};
use crate::geometry::{Curve, Point, Span, Surface, Vector, effort, tolerance};

/// Integrals of the position `y` from some origin and of the outward normal `n`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    /// ∫ 1
    pub area: f64,
    /// ∫ y
    pub moment: Vector,
    /// ∫ n
    pub normal: Vector,
    /// ∫ yᵢ nᵢ
    pub flux: Vector,
    /// ∫ yᵢ² nᵢ
    pub second: Vector,
}

impl Sums {
    fn add(&mut self, other: &Self, times: f64) {
        self.area += other.area * times;
        self.moment += other.moment * times;
        self.normal += other.normal * times;
        self.flux += other.flux * times;
        self.second += other.second * times;
    }
}

/// A point of the border.
#[derive(Clone, Copy)]
struct Station {
    point: Point,
    at: [f64; 2],
}

pub(super) struct Integral {
    chart: Chart,
    pub origin: Point,
    base: [f64; 2],
    pub sums: Sums,
    /// ½ ∮ y × dy along the edges themselves: what `sums.normal` would be if they were exactly on the surface.
    pub outline: Vector,
    perimeter: f64,
    /// The sum of all steps `du`.
    turned: f64,
    /// How many more pieces of the present edge may be halved.
    halvings: usize,
}

impl Integral {
    pub fn over(body: &Body, face: &Face) -> Self {
        let chart = Chart::new(body, face);
        let first = face.coedges().next();
        let origin = first.map_or_else(|| chart.eval([0.0; 2]).0, |coedge| body.span(coedge).point(0.0));
        let (mut base, sums, outline) = (chart.locate(origin), Sums::default(), Vector::zeros());
        // Round a fan's pole a sloppy edge has any `u` at all, which does no harm where the strips have no length.
        let fan = chart.poles.into_iter().flatten().next().filter(|_| chart.periods[0].is_none());
        base[1] = fan.unwrap_or(base[1]);
        let mut integral = Self { chart, origin, base, sums, outline, perimeter: 0.0, turned: 0.0, halvings: 0 };
        for walk in face.loops.iter().filter(|walk| !walk.is_empty()) {
            if integral.disc(body, face, walk).is_none() {
                integral.walk(body, walk);
            }
        }
        integral.close(first.is_none());
        integral
    }

    /// Adds a loop that is one circle in a plane, in closed form. A plate may have thousands.
    fn disc(&mut self, body: &Body, face: &Face, walk: &Loop) -> Option<()> {
        let Surface::Plane(plane) = &face.surface else { return None };
        let Curve::Circle { frame, radius } = body.edges[walk[0].edge].span.curve else { return None };
        let sweep = |coedge: &Coedge| {
            let span = &body.edges[coedge.edge].span;
            let Curve::Circle { frame: own, radius: size } = &span.curve else { return None };
            let off =
                (own.origin - frame.origin).norm() + (size - radius).abs() + own.z.cross(&plane.z).norm() * radius;
            let way = if coedge.forward == (own.z.dot(&plane.z) > 0.0) { 1.0 } else { -1.0 };
            (off <= tolerance::EXACT).then_some((span.end - span.start) * way)
        };
        let turn =
            walk.iter().map(sweep).sum::<Option<f64>>().filter(|turn| (turn.abs() - TAU).abs() <= tolerance::EXACT)?;
        let normal = face.normal(frame.origin);
        let area = turn * radius * radius / 2.0 * normal.dot(&plane.z);
        let center = face.surface.project(frame.origin) - self.origin;
        let spread = normal.map(|n| radius * radius / 4.0 * (1.0 - n * n));
        let second = normal.component_mul(&(center.component_mul(&center) + spread));
        self.sums.add(&Sums { area: 1.0, moment: center, normal, flux: normal.component_mul(&center), second }, area);
        self.outline += normal * area;
        Some(())
    }

    fn walk(&mut self, body: &Body, walk: &Loop) {
        /// Enough to close in on a few kinks or poles, and a bound on the work for an edge that is off its surface.
        const HALVINGS: usize = 48;
        /// A share of an edge that takes it well away from a pole at which it starts.
        const CLEAR_OF_POLE: f64 = 0.05;
        let point = body.span(walk[0]).point(0.0);
        let mut first = Station { point, at: self.base };
        if self.chart.is_horn() {
            first.at = self.chart.follow(point, self.chart.locate(body.span(walk[0]).point(CLEAR_OF_POLE)));
        } else if point != self.origin || self.chart.poles != [None; 2] {
            let at = self.chart.locate(point);
            first.at = [0, 1].map(|axis| self.base[axis] + self.chart.shortest(axis, at[axis] - self.base[axis]));
        }
        let mut last = first;
        for &coedge in effort::until_cancelled(walk) {
            let span = body.span(coedge);
            let (start, vertices) = (span.point(0.0), body.ends(coedge).map(|id| body.vertices[id].point));
            last = self.bridge(last, start);
            self.halvings = HALVINGS;
            let (pieces, count) = self.pieces(&span);
            for range in effort::until_cancelled(pieces.windows(2)) {
                last = self.piece(&span.curve, (range[0], range[1]), count, last);
            }
            // Both faces of an edge close its gaps through the same vertices, so their outlines cancel exactly.
            for (from, to) in [(vertices[0], start), (last.point, vertices[1])] {
                self.outline += (from - self.origin).cross(&(to - from)) / 2.0;
            }
        }
        last = self.bridge(last, first.point);
        // A loop that goes round in `v` ends a whole turn from its start, and owes the sector up to there.
        if self.chart.periods[1].is_some_and(|period| (last.at[1] - first.at[1]).abs() > period / 2.0) {
            let sector = self.rectangle((self.base[0], last.at[0]), (first.at[1], last.at[1]));
            self.sums.add(&sector, 1.0);
        }
    }

    /// Parameters that cut a span into pieces, in the order of the walk, and how many nodes each piece needs.
    fn pieces(&self, span: &Span) -> (SmallVec<[f64; 4]>, usize) {
        /// A spline with more pieces than this is a close fit, and each piece is nearly straight.
        const MANY: usize = 16;
        let freeform = matches!(self.chart.surface, Surface::Freeform(_));
        match &span.curve {
            Curve::Line { .. } => ([span.start, span.end][..].into(), if freeform { 4 } else { 2 }),
            Curve::Circle { .. } | Curve::Ellipse { .. } => {
                let (pieces, count) = gauss::for_angle(span.end - span.start);
                let ends = gauss::split(pieces, span.start, span.end).map(|piece| piece.1);
                ([span.start].into_iter().chain(ends).collect(), count.max(2))
            }
            Curve::Spline(spline) => {
                let (low, high) = span.range();
                let mut cuts = spline.breaks(low, high);
                let mut count = if cuts.len() > MANY { 3 } else { 4 }.max(spline.degree());
                if freeform && cuts.len() > MANY {
                    (cuts, count) = (spline.samples(low, high), 4);
                } else if cuts.len() <= MANY && spline.is_rational() {
                    count = count.max(8);
                } else if cuts.len() <= MANY / 4 {
                    count += 2;
                }
                if span.end < span.start {
                    cuts.reverse();
                }
                (cuts.into(), count.min(MOST_NODES))
            }
        }
    }

    /// Adds the strips of one piece of an edge, and returns its end.
    fn piece(&mut self, curve: &Curve, (from, to): (f64, f64), count: usize, start: Station) -> Station {
        /// The share of a piece's length by which its steps may miss its end, on analytic and on free-form surfaces.
        const MISS: (f64, f64) = (1e-9, 1e-6);
        /// An end at which `u` moves a point this much less than elsewhere on the piece is at a pole.
        const AT_POLE: f64 = 1e-3;
        let mut steps = SmallVec::<[([f64; 2], f64, f64); MOST_NODES]>::new();
        let (mut at, mut outline, mut length, mut speed, mut stray) = (start.at, Vector::zeros(), 0.0, 0f64, 0f64);
        for (t, weight) in gauss::nodes(count, from, to) {
            let (point, derivative) = curve.eval(t);
            let step = derivative * weight;
            at = self.chart.follow(point, at);
            let (on, du, dv) = self.chart.eval(at);
            let across = dv.cross(&du.cross(&dv));
            let change = step.dot(&across) / du.dot(&across);
            steps.push((at, if change.is_finite() { change } else { 0.0 }, weight / (to - from)));
            outline += (point - self.origin).cross(&step) / 2.0;
            length += step.norm();
            (speed, stray) = (speed.max(du.norm_squared()), stray.max((on - point).norm_squared()));
        }
        let point = curve.at(to);
        let end = Station { point, at: self.chart.follow(point, at) };
        let stepped: f64 = steps.iter().map(|step| step.1).sum();
        let mut missed = self.chart.shortest(0, end.at[0] - start.at[0] - stepped);
        let breaks = |axis: usize| {
            let (a, b) = (start.at[axis], end.at[axis]);
            self.chart.breaks(axis, a.min(b), a.max(b)).map(|breaks| breaks.len() - 2)
        };
        let moves = stepped.abs().max(steps[0].1.abs()) * speed.sqrt() > length * MISS.0;
        let (crossed, share) = breaks(0).zip(breaks(1)).map_or((0, MISS.0), |(u, v)| (u.max(v / 2), MISS.1));
        let allowed = length * share + 2.0 * stray.sqrt() + tolerance::EXACT;
        let at_pole = |end: &Station| self.chart.eval(end.at).1.norm() < AT_POLE * speed.sqrt();
        let misses = missed.abs() * speed.sqrt() > allowed;
        let pole = if misses { [start, end].into_iter().find(at_pole) } else { None };
        if self.halvings > 0 && ((misses && pole.is_none()) || (moves && crossed > count / 2)) {
            self.halvings -= 1;
            let middle = self.piece(curve, (from, from.midpoint(to)), count, start);
            return self.piece(curve, (from.midpoint(to), to), count, middle);
        }
        if let Some(pole) = pole {
            let u = if pole.at == start.at { start.at[0] } else { end.at[0] - missed };
            self.band(u, missed, pole.at[1]);
            missed = 0.0;
        }
        for (at, change, share) in steps {
            let change = change + missed * share;
            self.turned += change;
            if change.abs() * speed.sqrt() > length * share * MISS.0 * tolerance::TANGENT {
                let strip = self.strip(at[0], (self.base[1], at[1]));
                self.sums.add(&strip, -change);
            }
        }
        self.outline += outline;
        self.perimeter += length;
        end
    }

    /// Crosses the gap from the end of one edge to the start of the next.
    fn bridge(&mut self, from: Station, point: Point) -> Station {
        if (point - from.point).norm() <= tolerance::EXACT && self.chart.poles == [None; 2] {
            return from;
        }
        let at = self.chart.follow(point, from.at);
        self.band(from.at[0], at[0] - from.at[0], from.at[1].midpoint(at[1]));
        Station { point, at }
    }

    /// Adds the strips of a move by `change` from `u`, at constant `v`.
    fn band(&mut self, u: f64, change: f64, v: f64) {
        self.turned += change;
        let band = self.rectangle((u, u + change), (self.base[1], v));
        self.sums.add(&band, -1.0);
    }

    /// Adds the caps and the copies of the whole surface that the loops leave unsaid.
    fn close(&mut self, whole: bool) {
        let Some(period) = self.chart.periods[0] else { return };
        let turns = (self.turned / period).round();
        if turns != 0.0 && self.chart.periods[1].is_none() {
            // The face is above a loop that turns forward, so such a loop has the upper pole inside it.
            let [low, high] = self.chart.poles;
            match if turns * self.chart.sense > 0.0 { high.or(low) } else { low.or(high) } {
                Some(pole) if turns.abs() < 2.0 => self.band(self.base[0], -turns * period, pole),
                _ => self.sums = Sums::default(),
            }
        }
        let Some(range) = self.chart.closed_range() else { return };
        // A sliver that rounding has turned inside out is not the rest of the surface.
        let sliver = if whole { -1.0 } else { self.perimeter * tolerance::SAME_SURFACE };
        if self.sums.area < -sliver || self.chart.periods[1].is_some() && self.may_exceed_surface() {
            let all = self.rectangle((0.0, period), range);
            let copies = if whole { 1.0 } else { -((self.sums.area + sliver) / all.area.abs()).floor() };
            self.sums.add(&all, copies * self.chart.sense);
        }
    }

    fn may_exceed_surface(&self) -> bool {
        match self.chart.surface {
            Surface::Torus { major, minor, .. } => self.sums.area > TAU.powi(2) * major * minor,
            _ => true,
        }
    }

    fn rectangle(&self, u: (f64, f64), v: (f64, f64)) -> Sums {
        let mut sums = Sums::default();
        self.along(0, u, |u, weight| sums.add(&self.strip(u, v), weight));
        sums
    }

    fn strip(&self, u: f64, range: (f64, f64)) -> Sums {
        let mut sums = Sums::default();
        self.along(1, range, |v, weight| {
            let (point, du, dv) = self.chart.eval([u, v]);
            let (y, normal) = (point - self.origin, du.cross(&dv));
            let (area, normal) = (normal.norm() * weight * self.chart.sense, normal * weight);
            let flux = y.component_mul(&normal);
            sums.add(&Sums { area, moment: y * area, normal, flux, second: y.component_mul(&flux) }, 1.0);
        });
        sums
    }

    /// Visits the nodes and weights of an integral along one axis of the chart.
    fn along(&self, axis: usize, (from, to): (f64, f64), mut visit: impl FnMut(f64, f64)) {
        if (to - from).abs() <= (from.abs() + to.abs()) * 4.0 * f64::EPSILON || effort::is_cancelled() {
            return;
        }
        let mut piece = |count, from, to| gauss::nodes(count, from, to).for_each(|(x, weight)| visit(x, weight));
        if let Some(breaks) = self.chart.breaks(axis, from.min(to), from.max(to)) {
            let count = if breaks.len() > 8 { 3 } else { 4 };
            let (a, b) = if from < to { (0, 1) } else { (1, 0) };
            breaks.windows(2).for_each(|ends| piece(count, ends[a], ends[b]));
        } else {
            let (pieces, count) = if self.chart.is_round(axis) { gauss::for_angle(to - from) } else { (1, 2) };
            gauss::split(pieces, from, to).for_each(|(from, to)| piece(count, from, to));
        }
    }
}
