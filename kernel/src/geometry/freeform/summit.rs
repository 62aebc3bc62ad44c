//! Where a free-form surface reaches farthest in some direction.

use nalgebra::{Matrix2, Vector2};

use super::Freeform;
use crate::geometry::{Point, Vector, effort, tolerance};

impl Freeform {
    /// The surface's peaks along and against each of `directions`, on the part of it that a face with this `border` may
    /// cover. Peaks that are no farther out than the border itself may be left out.
    pub fn summits(&self, border: &[Point], directions: &[Vector]) -> Vec<Point> {
        let tube = self.rolled().filter(|_| self.pose.is_none() && !self.is_offset() && !border.is_empty());
        if let Some(summits) = tube.and_then(|tube| tube.summits(border, directions)) {
            return summits;
        }
        let lines = self.lines_within(border);
        let width = lines[1].len();
        let rows = effort::until_cancelled(&lines[0]);
        let grid: Vec<_> = rows.flat_map(|&u| lines[1].iter().map(move |&v| self.eval(u, v))).collect();
        let mut found = Vec::new();
        for up in directions.iter().flat_map(|direction| [*direction, -direction]) {
            let rim = border.iter().map(|point| point.coords.dot(&up)).fold(f64::NEG_INFINITY, f64::max);
            let heights: Vec<_> = grid.iter().map(|node| node.0.coords.dot(&up)).collect();
            for (index, (_, du, dv)) in effort::until_cancelled(&grid).enumerate() {
                let place = [index / width, index % width];
                let [rows, columns] =
                    [0, 1].map(|a| (place[a].saturating_sub(1), (place[a] + 1).min(lines[a].len() - 1)));
                let mut around = (rows.0..=rows.1).flat_map(|i| (columns.0..=columns.1).map(move |j| i * width + j));
                // Of the nodes on a level ridge, only the first counts.
                let margin = |other: usize| if other < index { -tolerance::EXACT } else { tolerance::EXACT };
                if around.any(|other| heights[other] > heights[index] + margin(other)) {
                    continue;
                }
                let cell = [(lines[0][rows.0], lines[0][rows.1]), (lines[1][columns.0], lines[1][columns.1])];
                let rise = du.dot(&up).abs() * (cell[0].1 - cell[0].0) + dv.dot(&up).abs() * (cell[1].1 - cell[1].0);
                if heights[index] + rise > rim + tolerance::EXACT {
                    let peak = self.climb([lines[0][place[0]], lines[1][place[1]]], cell, up);
                    found.extend((peak.coords.dot(&up) > rim + tolerance::EXACT).then_some(peak));
                }
            }
        }
        found
    }

    /// Values of `u` and `v` that grid the box round `border`, taken all the way round and up to the poles.
    pub(super) fn lines_within(&self, border: &[Point]) -> [Vec<f64>; 2] {
        /// The most intervals along an axis before they are halved.
        const MOST: usize = 64;
        let mut last = None;
        let border = border.iter().take(1).chain(effort::until_cancelled(border.iter().skip(1)));
        let places = border.map(|&point| {
            *last.insert(last.map_or_else(|| self.parameters(point), |near| self.parameters_near(point, near)))
        });
        let places: Vec<[f64; 2]> = places.map(Into::into).collect();
        let (periods, poles) = (self.periods(), self.poles());
        [0, 1].map(|axis| {
            let capped = poles[axis].into_iter().flatten().filter(|_| periods[1 - axis].is_some());
            let values = places.iter().map(|place| place[axis]).chain(capped);
            let range = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            let (low, high) = range.filter(|_| periods[axis].is_none()).unwrap_or(self.domain()[axis]);
            let breaks = self.breaks(axis, low, high);
            let mut kept: Vec<_> =
                breaks[..breaks.len() - 1].iter().copied().step_by(breaks.len().div_ceil(MOST)).collect();
            kept.push(high);
            kept.windows(2).flat_map(|ends| [ends[0], ends[0].midpoint(ends[1])]).chain([high]).collect()
        })
    }

    /// The highest point within `cell`, by Newton's method where the surface curves down and uphill where it does not.
    fn climb(&self, start: [f64; 2], cell: [(f64, f64); 2], up: Vector) -> Point {
        const MOST_STEPS: usize = 24;
        /// The share of the cell over which slopes are differenced, and below which a step is not worth taking.
        const SMALL: f64 = 1e-6;
        let size = Vector2::from(cell.map(|(low, high)| high - low));
        let probe = |at: Vector2<f64>| {
            let (point, du, dv) = self.eval(at.x, at.y);
            (point, Vector2::new(du.dot(&up), dv.dot(&up)).component_mul(&size))
        };
        let (mut at, mut reach) = (Vector2::from(start), 0.5);
        let (mut point, mut slope) = probe(at);
        for _ in 0..MOST_STEPS {
            let bend = |axis: usize| (slope - probe(at + Vector2::ith(axis, size[axis] * SMALL)).1) / SMALL;
            let hessian = Matrix2::from_columns(&[bend(0), bend(1)]);
            let damped = hessian + Matrix2::identity() * (hessian.norm() * SMALL);
            let newton = damped.try_inverse().map(|inverse| inverse * slope).filter(|step| step.dot(&slope) > 0.0);
            let Some(step) = newton.or(slope.try_normalize(0.0)) else { break };
            let next = at + step.cap_magnitude(reach).component_mul(&size);
            let next = Vector2::from([0, 1].map(|axis| next[axis].max(cell[axis].0).min(cell[axis].1)));
            if (0..2).all(|axis| (next[axis] - at[axis]).abs() <= SMALL * size[axis]) {
                break;
            }
            match probe(next) {
                there if (there.0 - point).dot(&up) > 0.0 => (at, (point, slope)) = (next, there),
                _ => reach = reach.min(step.norm()) / 4.0,
            }
        }
        point
    }
}
