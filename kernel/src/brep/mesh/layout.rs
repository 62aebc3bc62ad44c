//! A face's border laid out flat: in a window of its chart, scaled so that a unit is about one step of the mesh.
//!
//! Where the surface closes, the window is one turn wide and the border is cut where it leaves. A cut adds no point to
//! the mesh, which the face across would lack: on both sides of the window it stands for an end of the cut segment.

use super::fineness::Fineness;
use crate::brep::FaceId;
use crate::brep::chart::Chart;
use crate::geometry::{Point, Surface, Vector};

/// Places are whole multiples of this, so that adding a turn is exact and rounding does not part equal ones.
const GRAIN: f64 = 1.0 / (1u64 << 32) as f64;

/// A corner of triangles.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub place: [f64; 2],
    pub point: Point,
}

/// A straight piece of the border, with the face on its left.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub ends: [Node; 2],
    pub across: FaceId,
}

/// A point of the border and its parameters, of which `u` means nothing at a pole.
#[derive(Clone, Copy)]
struct Located {
    point: Point,
    at: [f64; 2],
    at_pole: bool,
}

pub(super) struct Layout {
    pub chart: Chart,
    borders: Vec<Vec<Located>>,
    window: [(f64, f64); 2],
    /// The window's extent in places, which start from zero.
    pub size: [f64; 2],
    /// The places of the grid's lines, the window's sides included. None for a plane.
    pub lines: [Vec<f64>; 2],
    /// The points that the window's bottom and top shrink to, if they do.
    pub poles: [Option<Point>; 2],
}

impl Layout {
    pub fn new(chart: Chart, borders: &[Vec<Point>], fineness: Fineness) -> Self {
        let (borders, mut poles) = locate(&chart, borders, fineness);
        let mut window = [0, 1].map(|axis| {
            let values = borders.iter().flatten().filter(|p| axis == 1 || !p.at_pole).map(|p| p.at[axis]);
            match chart.periods[axis] {
                Some(period) => widest_gap(values, period),
                None => values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x))),
            }
        });
        let steps = borders.iter().flat_map(|border| border.windows(2)).filter(|s| !s[0].at_pole && !s[1].at_pole);
        let turned: f64 = steps.map(|s| chart.shortest(0, s[1].at[0] - s[0].at[0])).sum();
        let encircles = chart.periods[0].is_some_and(|period| turned.abs() > period / 2.0);
        for (pole, v) in poles.iter_mut().zip(chart.poles) {
            if let Some(v) = v.filter(|_| encircles || chart.closed_range().is_some()) {
                window[1] = (window[1].0.min(v), window[1].1.max(v));
                pole.get_or_insert_with(|| chart.eval([window[0].0, v]).0);
            }
        }
        let mut layout = Self { chart, borders, window, size: [1.0; 2], lines: Default::default(), poles };
        layout.scale(fineness);
        layout
    }

    fn scale(&mut self, fineness: Fineness) {
        /// The size of a straight way across the window, if it is the longer way. Being less than one step, it has the
        /// triangles run along a cylinder rather than round it.
        const STRAIGHT: f64 = 0.25;
        let widths = self.window.map(|(low, high)| high - low);
        if self.is_flat() || !widths.iter().all(|width| width.is_finite() && *width > 0.0) {
            self.size = widths.map(|width| width / widths[0].max(widths[1]));
            return;
        }
        let grids = [0, 1].map(|axis| fineness.lines(&self.chart, self.window, axis));
        let longest = grids[0].2.max(grids[1].2);
        for (axis, (lines, steps, length)) in grids.into_iter().enumerate() {
            self.size[axis] = snapped(steps.max(STRAIGHT * length / longest).max(GRAIN.sqrt()));
            self.lines[axis] = lines.into_iter().map(|value| self.place(axis, value)).collect();
        }
    }

    pub fn is_flat(&self) -> bool {
        matches!(self.chart.surface, Surface::Plane(_))
    }

    pub fn wraps(&self, axis: usize) -> bool {
        self.chart.periods[axis].is_some()
    }

    fn place(&self, axis: usize, value: f64) -> f64 {
        let (low, high) = self.window[axis];
        snapped((value - low) / (high - low) * self.size[axis])
    }

    /// The surface at a place. Both sides of a closed window give the same numbers.
    fn eval(&self, place: [f64; 2]) -> (Point, Vector, Vector) {
        self.chart.eval([0, 1].map(|axis| {
            let ((low, high), share) = (self.window[axis], place[axis] / self.size[axis]);
            if self.wraps(axis) && share == 1.0 { low } else { low + (high - low) * share }
        }))
    }

    pub fn pole_at(&self, place: [f64; 2]) -> Option<Point> {
        self.poles[0].filter(|_| place[1] == 0.0).or(self.poles[1].filter(|_| place[1] == self.size[1]))
    }

    pub fn node(&self, place: [f64; 2]) -> Node {
        let place = place.map(snapped);
        Node { place, point: self.pole_at(place).unwrap_or_else(|| self.eval(place).0) }
    }

    /// The unit normal out of the material; where there is none, as at a tip, that of a place a little farther in.
    pub fn normal(&self, place: [f64; 2]) -> Vector {
        let inward = |share: f64| {
            let (_, du, dv) = self.eval([0, 1].map(|axis| place[axis] + (self.size[axis] / 2.0 - place[axis]) * share));
            du.cross(&dv).try_normalize((du.norm_squared() + dv.norm_squared()) * GRAIN)
        };
        let shares = [0.0, 1e-3, 1.0].into_iter().skip(usize::from(self.pole_at(place).is_some()));
        shares.filter_map(inward).next().unwrap_or(Vector::z()) * self.chart.sense
    }

    /// The border within the window. `across` has the face on the other side of each coedge.
    pub fn segments(&self, across: &[FaceId]) -> Vec<Segment> {
        let mut segments = Vec::new();
        for (border, &across) in self.borders.iter().zip(across) {
            for pair in border.windows(2).filter(|pair| !pair[0].at_pole || !pair[1].at_pole) {
                let mut ends = [0, 1].map(|i| {
                    let u = if pair[i].at_pole { pair[1 - i].at[0] } else { pair[i].at[0] };
                    Node { place: [self.place(0, u), self.place(1, pair[i].at[1])], point: pair[i].point }
                });
                if self.chart.sense < 0.0 {
                    ends.reverse();
                }
                self.clip(Segment { ends, across }, 0, &mut segments);
            }
        }
        segments
    }

    /// Brings a segment into the window along `axis` and those after it, in two pieces if it crosses a side.
    fn clip(&self, mut segment: Segment, axis: usize, segments: &mut Vec<Segment>) {
        if axis == 2 {
            return segments.push(segment);
        }
        if !self.wraps(axis) {
            return self.clip(segment, axis + 1, segments);
        }
        let size = self.size[axis];
        segment.ends.iter_mut().for_each(|end| end.place[axis] = end.place[axis].rem_euclid(size));
        let [from, to] = segment.ends;
        if (to.place[axis] - from.place[axis]).abs() <= size / 2.0 {
            return self.clip(segment, axis + 1, segments);
        }
        let rising = to.place[axis] < from.place[axis];
        let (before, after) = if rising { (from, to) } else { (to, from) };
        let share = (size - before.place[axis]) / (after.place[axis] + size - before.place[axis]);
        let mut rise = after.place[1 - axis] - before.place[1 - axis];
        if self.wraps(1 - axis) {
            rise -= self.size[1 - axis] * (rise / self.size[1 - axis]).round();
        }
        let cut = |side: f64| {
            let mut place = [snapped(before.place[1 - axis] + rise * share); 2];
            place[axis] = side;
            Node { place, point: before.point }
        };
        let (leaves, enters) = if rising { (size, 0.0) } else { (0.0, size) };
        for ends in [[from, cut(leaves)], [cut(enters), to]] {
            self.clip(Segment { ends, ..segment }, axis + 1, segments);
        }
    }
}

fn snapped(place: f64) -> f64 {
    (place / GRAIN).round() * GRAIN + 0.0
}

/// The parameters of the borders' points, and those of the points that are at the lower and the upper pole.
fn locate(chart: &Chart, borders: &[Vec<Point>], fineness: Fineness) -> (Vec<Vec<Located>>, [Option<Point>; 2]) {
    /// A point within this share of the tolerance of a pole is at the pole.
    const NEAR: f64 = 1.0 / 16.0;
    let (mut poles, mut last) = ([None; 2], None::<Located>);
    let mut locate = |&point: &Point| {
        if let Some(last) = last.filter(|last| last.point == point) {
            return last;
        }
        let near = last.filter(|last| !last.at_pole);
        let mut at = near.map_or_else(|| chart.locate(point), |last| chart.follow(point, last.at));
        let mut at_pole = false;
        for (end, v) in chart.poles.into_iter().enumerate().filter_map(|(end, v)| Some((end, v?))) {
            let beyond = !chart.is_horn() && if end == 0 { at[1] <= v } else { at[1] >= v };
            if beyond || (chart.eval([at[0], v]).0 - point).norm() <= fineness.tolerance * NEAR {
                (at[1], at_pole) = (v, true);
                poles[end].get_or_insert(point);
            }
        }
        *last.insert(Located { point, at, at_pole })
    };
    let mut located: Vec<Vec<_>> = borders.iter().map(|border| border.iter().map(&mut locate).collect()).collect();
    if chart.is_horn() {
        poles = [None; 2];
        for border in &mut located {
            let clear: Vec<_> = border.iter().enumerate().filter(|it| !it.1.at_pole).map(|(i, it)| (i, *it)).collect();
            for (index, located) in border.iter_mut().enumerate() {
                located.at[1] = chart.locate(located.point)[1];
                if let Some((_, beside)) =
                    clear.iter().filter(|_| located.at_pole).min_by_key(|it| it.0.abs_diff(index))
                {
                    let end = usize::from(chart.locate(beside.point)[1] > 0.0);
                    located.at[1] = chart.poles[end].unwrap_or_default();
                    poles[end].get_or_insert(located.point);
                }
            }
        }
    }
    // A loop must end at the very place where it starts, whatever the rounding on the way round.
    let mut first = rustc_hash::FxHashMap::default();
    for border in &mut located {
        for end in [0, border.len() - 1] {
            if !(chart.is_horn() && border[end].at_pole) {
                border[end] = *first.entry(super::bits(border[end].point)).or_insert(border[end]);
            }
        }
    }
    (located, poles)
}

/// A range of one period that starts as far as it can from any of the values.
fn widest_gap(values: impl Iterator<Item = f64>, period: f64) -> (f64, f64) {
    let mut values: Vec<_> = values.map(|value| value.rem_euclid(period)).collect();
    values.sort_by(f64::total_cmp);
    values.extend(values.first().map(|first| first + period));
    let widest = values.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    let start = widest.map_or(0.0, |gap| gap[0].midpoint(gap[1]));
    (start, start + period)
}
