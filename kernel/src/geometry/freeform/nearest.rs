//! The point of a B-spline surface that is nearest to another: a tree of flat cells gives seeds for Newton's method.

use std::cell::RefCell;

use nalgebra::{Matrix2, Matrix3, Matrix3x2, Vector2};

use super::cells::{Cell, Cells, Node};
use super::foot::Foot;
use super::net::Jet;
use super::patch::Patch;
use crate::geometry::{Aabb, Point, Vector, tolerance};

const MOST_STEPS: usize = 48;
/// On the extension, a search ends unless it comes nearer by this share in each so many steps.
const LEAST_GAIN: f64 = 1e-3;
const STEPS_TO_GAIN: usize = 6;
/// After a step this small, as a share of the domain, Newton's method is as near as rounding allows.
const SETTLED: f64 = 1e-7;
/// The most seeds that one search tries.
const MOST_SEEDS: usize = 6;
/// The most cells along an axis.
const MOST_CELLS: usize = 256;

impl Cell {
    fn new(patch: &Patch, ranges: [[f64; 2]; 2]) -> (Self, Aabb) {
        let (at, half) = (ranges.map(|[low, high]| low.midpoint(high)), ranges.map(|[low, high]| (high - low) / 2.0));
        let (center, du, dv) = patch.net.eval(at);
        let corners = [0, 1, 2, 3].map(|i| patch.net.eval([ranges[0][i / 2], ranges[1][i % 2]]).0);
        let normal = du.cross(&dv).try_normalize(0.0).unwrap_or_default();
        let sag = corners.iter().map(|corner| (corner - center).dot(&normal).abs()).fold(0.0, f64::max);
        let arms = [du * half[0], dv * half[1]];
        let sides = arms.into_iter().flat_map(|arm| [center + arm, center - arm]);
        (Self { at, half, center, arms, sag }, Aabb::of(corners.into_iter().chain(sides)).grown(sag))
    }
}

impl Cells {
    fn new(patch: &Patch) -> Self {
        let grid = [0, 1].map(|axis| {
            let (low, high) = patch.domain[axis];
            let breaks = patch.breaks(axis, low, high);
            let mut lines: Vec<_> = breaks.iter().copied().step_by(breaks.len().div_ceil(MOST_CELLS)).collect();
            lines.push(high);
            lines.dedup();
            // A patch with straight sides may still twist.
            if lines.len() == 2 { vec![low, low.midpoint(high), high] } else { lines }
        });
        let mut cells = Self { cells: Vec::new(), nodes: Vec::new() };
        cells.grow(patch, [&grid[0], &grid[1]]);
        cells
    }

    fn grow(&mut self, patch: &Patch, grid: [&[f64]; 2]) -> usize {
        let node = if let [&[u0, u1], &[v0, v1]] = grid {
            let (cell, bounds) = Cell::new(patch, [[u0, u1], [v0, v1]]);
            self.cells.push(cell);
            (bounds, Node::Leaf(self.cells.len() - 1))
        } else {
            let axis = usize::from(grid[1].len() > grid[0].len());
            let (middle, mut halves) = (grid[axis].len() / 2, [grid; 2]);
            (halves[0][axis], halves[1][axis]) = (&grid[axis][..=middle], &grid[axis][middle..]);
            let children = halves.map(|half| self.grow(patch, half));
            (self.nodes[children[0]].0.union(self.nodes[children[1]].0), Node::Fork(children))
        };
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

/// Solvers ask for the distance, the normal and the bending at one point in turn, on a few surfaces at a time.
const RECENT: usize = 8;

/// A patch's serial number, a point, and its foot there.
type Answer = (u64, Point, Foot);

thread_local! {
    /// The last few feet that were found, and the place for the next.
    static FEET: RefCell<([Option<Answer>; RECENT], usize)> = const { RefCell::new(([None; RECENT], 0)) };
}

impl Patch {
    pub fn foot(&self, point: Point) -> Foot {
        let is_asked = |answer: &&Answer| answer.0 == self.serial && answer.1 == point;
        FEET.with_borrow(|(feet, _)| feet.iter().flatten().find(is_asked).map(|answer| answer.2)).unwrap_or_else(|| {
            let foot = self.search(point);
            FEET.with_borrow_mut(|(feet, next)| {
                (feet[*next], *next) = (Some((self.serial, point, foot)), (*next + 1) % RECENT);
            });
            foot
        })
    }

    /// The derivative of the normal at the foot of a point, as the point moves. `None` at a pole or a crease.
    pub fn bending(&self, point: Point) -> Option<Matrix3<f64>> {
        /// Derivatives at a smaller sine than this do not span the surface.
        const SKEWED: f64 = 1e-4;
        let Foot { at, point: foot, normal } = self.foot(point);
        let (net, at) = self.place(at);
        let (jet, height) = (net.jet(at), (point - foot).dot(&normal));
        let tangents = Matrix3x2::from_columns(&[jet.du, jet.dv]);
        let first = tangents.transpose() * tangents;
        let [uu, uv, vv] = [jet.duu, jet.duv, jet.dvv].map(|second| second.dot(&normal));
        let second = Matrix2::new(uu, uv, uv, vv);
        let widths = self.domain.map(|(low, high)| high - low);
        let size = first.m11 * widths[0].powi(2) + first.m22 * widths[1].powi(2);
        let is_regular = first.determinant().sqrt() * widths[0] * widths[1] > SKEWED * size;
        if !is_regular || (point - foot).norm() - height.abs() > tolerance::LENGTH {
            return None;
        }
        let inner = first.try_inverse()? * second * (first - second * height).try_inverse()?;
        Some(-(tangents * inner * tangents.transpose()))
    }

    fn search(&self, point: Point) -> Foot {
        let cells = self.cells.get_or_init(|| Cells::new(self));
        let root = cells.nodes.len() - 1;
        let mut seed = cells.cells[0].at;
        cells.visit(root, point, &mut { f64::INFINITY }, &mut |cell, reach| {
            let (at, distance) = cell.guess(point);
            if distance < *reach {
                (seed, *reach) = (at, distance);
            }
        });
        let mut best = self.descend(point, seed);
        // The extension may pass near the patch itself, which then comes first.
        let rank =
            |foot: &Foot| (foot.point - point).norm() + if self.holds(foot.at) { 0.0 } else { tolerance::LENGTH };
        if rank(&best) < tolerance::LENGTH {
            return best;
        }
        // Another sheet of the surface may be nearer than the one that the seed was on.
        let mut seeds = 1;
        cells.visit(root, point, &mut rank(&best), &mut |cell, reach| {
            let near = |at: [f64; 2]| (0..2).all(|axis| (at[axis] - cell.at[axis]).abs() <= 2.0 * cell.half[axis]);
            if seeds == MOST_SEEDS || near(best.at) {
                return;
            }
            let (at, distance) = cell.guess(point);
            if at != seed && distance - cell.sag < *reach {
                seeds += 1;
                let other = self.descend(point, at);
                if rank(&other) < *reach - tolerance::EXACT {
                    (best, *reach) = (other, rank(&other));
                }
            }
        });
        best
    }

    pub fn foot_near(&self, point: Point, near: [f64; 2]) -> Foot {
        let foot = self.descend(point, near);
        let gap = |foot: &Foot| (foot.point - point).norm();
        // The extension may pass near the patch, above all round a pole, so a foot well out on it needs a second look.
        let strays = (0..2).any(|axis| {
            let (low, high) = self.domain[axis];
            (foot.at[axis] - foot.at[axis].clamp(low, high)).abs() > (high - low) * tolerance::TANGENT
        });
        if gap(&foot) <= tolerance::SAME_SURFACE && !strays {
            return foot;
        }
        let other = self.foot(point);
        let lead = if strays && self.holds(other.at) { -tolerance::SAME_SURFACE } else { tolerance::LENGTH };
        if gap(&other) < gap(&foot) - lead { other } else { foot }
    }

    /// Newton's method from `seed`, halving each step that leads away.
    fn descend(&self, point: Point, seed: [f64; 2]) -> Foot {
        let widths = self.domain.map(|(low, high)| high - low);
        let probe = |at: [f64; 2]| {
            let (net, at) = self.place(at);
            let jet = net.jet(at);
            let distance = (jet.point - point).norm();
            (at, jet, distance)
        };
        let (mut at, mut jet, mut distance) = probe(seed);
        let mut step = self.step(point, at, &jet);
        let mut earlier = f64::INFINITY;
        for count in 0..MOST_STEPS {
            // Where there is no one nearest point, as round a pole, the search wanders and gains nothing.
            if count % STEPS_TO_GAIN == STEPS_TO_GAIN - 1 {
                let least_gain = if self.holds(at) { tolerance::EXACT } else { distance * LEAST_GAIN };
                if std::mem::replace(&mut earlier, distance) - distance < least_gain {
                    break;
                }
            }
            let length = (jet.du * step.x + jet.dv * step.y).norm();
            if (0..2).all(|axis| step[axis].abs() <= SETTLED * widths[axis]) && length <= tolerance::LENGTH {
                at = self.place([at[0] + step.x, at[1] + step.y]).1;
                jet.point += jet.du * step.x + jet.dv * step.y;
                jet.du += jet.duu * step.x + jet.duv * step.y;
                jet.dv += jet.duv * step.x + jet.dvv * step.y;
                break;
            }
            let next = probe([at[0] + step.x, at[1] + step.y]);
            if next.0 == at || length <= tolerance::EXACT * tolerance::TANGENT {
                break;
            } else if next.2 <= distance + tolerance::EXACT {
                (at, jet, distance) = next;
                step = self.step(point, at, &jet);
            } else {
                step /= 2.0;
            }
        }
        Foot { at, point: jet.point, normal: self.normal(at, jet.du, jet.dv) }
    }

    fn step(&self, point: Point, at: [f64; 2], jet: &Jet) -> Vector2<f64> {
        /// Below this share of the flat surface's, the Hessian's determinant is not to be trusted.
        const FIRM: f64 = 1e-2;
        /// A step covers at most this share of the way to a pole, from which there would be no way back.
        const TOWARDS_POLE: f64 = 0.99;
        let gap = point - jet.point;
        let pull = Vector2::new(gap.dot(&jet.du), gap.dot(&jet.dv));
        let symmetric = |uu: f64, uv: f64, vv: f64| Matrix2::new(uu, uv, uv, vv);
        let flat = symmetric(jet.du.dot(&jet.du), jet.du.dot(&jet.dv), jet.dv.dot(&jet.dv));
        let full = flat - symmetric(gap.dot(&jet.duu), gap.dot(&jet.duv), gap.dot(&jet.dvv));
        let hessian = if full.m11 > 0.0 && full.determinant() > FIRM * flat.determinant() { full } else { flat };
        let alone = |axis: usize| if hessian[(axis, axis)] > 0.0 { pull[axis] / hessian[(axis, axis)] } else { 0.0 };
        let mut step = match hessian.try_inverse() {
            Some(inverse) if hessian.determinant() > f64::EPSILON * hessian.m11 * hessian.m22 => inverse * pull,
            _ => Vector2::new(alone(0), alone(1)) / 2.0,
        };
        for axis in 0..2 {
            let (low, high) = self.domain[axis];
            let room = |end: usize, edge: f64| match self.periods[axis] {
                Some(period) => period / 4.0,
                None if self.poles[axis][end] => (edge - at[axis]).abs() * TOWARDS_POLE,
                // Near a pole `u` hardly moves the point, and must not wander off along the extension.
                None if [jet.du, jet.dv][axis].norm() * (high - low) <= tolerance::SAME_SURFACE => {
                    ((edge - at[axis]) * [-1.0, 1.0][end]).max(0.0)
                }
                None => (high - low) + (at[axis] - at[axis].clamp(low, high)).abs() * 4.0,
            };
            let limited = step[axis].max(-room(0, low)).min(room(1, high));
            if limited != step[axis] {
                (step[axis], step[1 - axis]) = (limited, alone(1 - axis));
            }
        }
        step
    }

    /// Where the derivatives are parallel or vanish, the normal is that of a point a little farther in.
    pub fn normal(&self, at: [f64; 2], du: Vector, dv: Vector) -> Vector {
        let widths = self.domain.map(|(low, high)| high - low);
        let sound = |du: Vector, dv: Vector| {
            let (du, dv) = (du * widths[0], dv * widths[1]);
            du.cross(&dv).try_normalize((du.norm_squared() + dv.norm_squared()) * SETTLED * tolerance::TANGENT)
        };
        let inward = |share: f64| {
            let middle = |axis: usize| self.domain[axis].0.midpoint(self.domain[axis].1);
            let (_, du, dv) = self.eval([0, 1].map(|axis| at[axis] + (middle(axis) - at[axis]) * share));
            sound(du, dv)
        };
        sound(du, dv).or_else(|| [1e-6, 1e-4, 1e-2, 1.0].into_iter().find_map(inward)).unwrap_or(Vector::z())
    }
}
