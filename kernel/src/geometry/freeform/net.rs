//! The knots and control points of a B-spline surface.

use crate::geometry::knots::{Knots, Weighted, combine, rate, unweighted};
use crate::geometry::{Point, Vector};

/// Always clamped. An axis is 0 for `u` and 1 for `v`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Net {
    pub knots: [Knots; 2],
    /// In rows along `v`.
    controls: Vec<Weighted>,
}

/// A point of a surface with its derivatives.
pub(super) struct Jet {
    pub point: Point,
    pub du: Vector,
    pub dv: Vector,
    pub duu: Vector,
    pub duv: Vector,
    pub dvv: Vector,
}

impl Net {
    pub fn new(
        degrees: [usize; 2],
        [u, v]: [Vec<f64>; 2],
        counts: [usize; 2],
        controls: Vec<Weighted>,
    ) -> Option<Self> {
        let knots = [Knots::new(degrees[0], u, counts[0])?, Knots::new(degrees[1], v, counts[1])?];
        let net = Self { knots, controls };
        Some(if net.knots.iter().all(Knots::is_clamped) { net } else { net.trimmed(net.domain()) })
    }

    pub fn domain(&self) -> [(f64, f64); 2] {
        self.knots.each_ref().map(Knots::domain)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Weighted]> {
        self.controls.chunks(self.knots[1].count())
    }

    /// The control `index` places along `axis`, on the `line`th control polygon that runs that way.
    pub fn control(&self, axis: usize, index: usize, line: usize) -> &Weighted {
        let (i, j) = if axis == 0 { (index, line) } else { (line, index) };
        &self.controls[i * self.knots[1].count() + j]
    }

    /// The control polygons that run along `axis`.
    pub fn lines(&self, axis: usize) -> impl Iterator<Item = Vec<Weighted>> {
        let line = move |line| (0..self.knots[axis].count()).map(|index| *self.control(axis, index, line)).collect();
        (0..self.knots[1 - axis].count()).map(line)
    }

    /// Applies one change of knots to each control polygon along `axis`.
    pub fn mapped(&self, axis: usize, change: impl Fn(&Knots, &[Weighted]) -> (Knots, Vec<Weighted>)) -> Self {
        let mut knots = self.knots.clone();
        let mut lines = Vec::new();
        for line in self.lines(axis) {
            let (changed, line) = change(&self.knots[axis], &line);
            knots[axis] = changed;
            lines.push(line);
        }
        let controls = match axis {
            0 => (0..knots[0].count()).flat_map(|i| lines.iter().map(move |line| line[i])).collect(),
            _ => lines.concat(),
        };
        Self { knots, controls }
    }

    /// The part within `ranges`, which must overlap the domain.
    pub fn trimmed(&self, ranges: [(f64, f64); 2]) -> Self {
        let trim = |net: &Self, axis: usize| {
            let (low, high) = net.knots[axis].domain();
            net.mapped(axis, |knots, line| knots.trimmed(line, ranges[axis].0.max(low), ranges[axis].1.min(high)))
        };
        trim(&trim(self, 0), 1)
    }

    /// The derivatives `[order in u][order in v]` of the weighted point, up to a total order of `N - 1`.
    #[inline]
    fn derivatives<const N: usize>(&self, [u, v]: [f64; 2]) -> [[Weighted; N]; N] {
        let width = self.knots[1].count();
        self.knots[0].basis::<N, _>(u, |row, across| {
            self.knots[1].basis::<N, _>(v, |column, along| {
                let mut sums = [[Weighted::zeros(); N]; N];
                for (i, function) in across.iter().enumerate() {
                    let line = combine(along, &self.controls[(row + i) * width + column..]);
                    for (order, sums) in sums.iter_mut().enumerate() {
                        for (sum, part) in sums[..N - order].iter_mut().zip(&line) {
                            *sum += part * function[order];
                        }
                    }
                }
                sums
            })
        })
    }

    pub fn eval(&self, at: [f64; 2]) -> (Point, Vector, Vector) {
        let [[value, dv], [du, _]] = self.derivatives(at);
        (unweighted(&value), rate(&value, &du), rate(&value, &dv))
    }

    /// The denominator of a rational surface.
    pub fn weight(&self, at: [f64; 2]) -> f64 {
        self.derivatives::<1>(at)[0][0].w
    }

    pub fn is_rational(&self) -> bool {
        self.controls.iter().any(|control| control.w != 1.0)
    }

    /// The same control points, each with a weight of exactly 1.
    pub fn without_weights(mut self) -> Self {
        self.controls.iter_mut().for_each(|control| *control = unweighted(control).coords.push(1.0));
        self
    }

    pub fn jet(&self, at: [f64; 2]) -> Jet {
        /// A jet costs about this many evaluations of an analytic surface.
        const EFFORT: i64 = 24;
        crate::geometry::effort::spend(EFFORT);
        let [[h, hv, hvv], [hu, huv, _], [huu, _, _]] = self.derivatives(at);
        let (point, scale) = (unweighted(&h), 1.0 / h.w);
        let reduced = |derivative: Weighted| (derivative.xyz() - point.coords * derivative.w) * scale;
        let (du, dv, wu, wv) = (reduced(hu), reduced(hv), hu.w * scale, hv.w * scale);
        Jet {
            point,
            du,
            dv,
            duu: reduced(huu) - du * (2.0 * wu),
            duv: reduced(huv) - du * wv - dv * wu,
            dvv: reduced(hvv) - dv * (2.0 * wv),
        }
    }
}
