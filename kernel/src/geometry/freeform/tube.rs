//! The surface that a ball leaves as it rolls between two others.
//!
//! The ball's centre runs along the spine, where the offsets of the two supports meet. The distance to the tube is
//! worked out from the supports themselves, so it is exact and costs nothing to set up. A B-spline is fitted only
//! when parameters are asked for.

use std::sync::OnceLock;

use nalgebra::Unit;

use super::shape::Shape;
use crate::geometry::{Point, Surface, Vector, roots, tolerance};

const MOST_STEPS: usize = 20;
/// Supports whose normals are nearer than this to parallel do not hold the ball on a line.
const LEAST_SINE: f64 = 1e-4;
/// After a Newton step this short, the error is rounding error.
const SETTLED: f64 = tolerance::LENGTH / 10.0;

/// A ball between two surfaces.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub supports: [Surface; 2],
    /// The signed distance of the centre from each support. Both have the size of the radius.
    pub offsets: [f64; 2],
}

#[derive(Debug)]
pub(super) struct Tube {
    pub ball: Ball,
    /// 1 if the surface's own normal points away from the spine, otherwise -1.
    pub sense: f64,
    /// Points near the stretch of the spine that is in use, in order. Never empty.
    pub seeds: Vec<Point>,
    pub fitted: OnceLock<Shape>,
}

/// The ball at one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seat {
    pub centre: Point,
    /// Unit vectors from the centre to where the ball touches each support.
    pub arms: [Vector; 2],
}

/// A point of the spine.
pub(super) struct Vertebra {
    pub centre: Point,
    pub heading: Vector,
    pub curvature: Vector,
}

impl Seat {
    /// The unit direction of the spine.
    pub fn heading(&self) -> Vector {
        self.arms[0].cross(&self.arms[1]).normalize()
    }
}

impl Ball {
    pub fn radius(&self) -> f64 {
        self.offsets[0].abs()
    }

    /// The ball that touches both supports, with its centre near `centre`.
    pub fn seat(&self, mut centre: Point) -> Option<Seat> {
        let mut last = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let [(a, na), (b, nb)] = self.gaps(centre);
            let (cosine, determinant) = (na.dot(&nb), na.cross(&nb).norm_squared());
            if determinant < LEAST_SINE * LEAST_SINE {
                return None;
            }
            if last <= SETTLED {
                return Some(Seat { centre, arms: [-na * self.offsets[0].signum(), -nb * self.offsets[1].signum()] });
            }
            let step = (na * (a - cosine * b) + nb * (b - cosine * a)) / determinant;
            (centre, last) = (centre - step, step.norm());
        }
        None
    }

    fn gaps(&self, centre: Point) -> [(f64, Vector); 2] {
        let ((a, na), (b, nb)) = (self.supports[0].distance(centre), self.supports[1].distance(centre));
        [(a - self.offsets[0], na), (b - self.offsets[1], nb)]
    }

    /// The point of the spine that is nearest to `point`, by Newton's method from `centre`.
    pub(super) fn beside(&self, point: Point, mut centre: Point) -> Option<Vertebra> {
        /// Beyond the spine's centre of curvature, Newton's method would make for the farthest point.
        const LEAST_RATE: f64 = 0.05;
        /// One step turns the spine by at most about this angle.
        const LONGEST_TURN: f64 = 0.7;
        for _ in 0..MOST_STEPS {
            let [(a, na), (b, nb)] = self.gaps(centre);
            let (heading, sine) = Unit::try_new_and_get(na.cross(&nb), LEAST_SINE)?;
            let heading = heading.into_inner();
            // The ways across the spine that lead away from one support and not from the other.
            let (from_a, from_b) = (nb.cross(&heading) / sine, heading.cross(&na) / sine);
            // Both offsets stay constant along the spine, which fixes its curvature.
            let [first, second] = &self.supports;
            let curvature = -(from_a * first.curvature_along(centre, na, heading)
                + from_b * second.curvature_along(centre, nb, heading));
            let rate = (1.0 - (point - centre).dot(&curvature)).max(LEAST_RATE);
            let longest = LONGEST_TURN / curvature.norm();
            let along = ((point - centre).dot(&heading) / rate).max(-longest).min(longest);
            let step = heading * along - from_a * a - from_b * b;
            centre += step + curvature * (along * along / 2.0);
            if step.norm() <= SETTLED {
                return Some(Vertebra { centre, heading: (heading + curvature * along).normalize(), curvature });
            }
        }
        None
    }
}

impl Tube {
    /// The nearest point of the spine, unless the supports fail to hold the ball near `point`.
    pub fn beside(&self, point: Point) -> Option<Vertebra> {
        self.ball.beside(point, self.seed(point))
    }

    /// The points at which the tube is level across each of `directions`, on the stretch that a `border` runs along.
    /// `None` if the supports fail to hold the ball there.
    pub fn summits(&self, border: &[Point], directions: &[Vector]) -> Option<Vec<Point>> {
        /// A height is right to the square of the error in its place.
        const PRECISION: f64 = 1e-6;
        let spine: Vec<Vertebra> = border.iter().map(|point| self.beside(*point)).collect::<Option<_>>()?;
        let mut found = Vec::new();
        for (up, [from, to]) in directions.iter().flat_map(|up| spine.array_windows().map(move |pair| (up, pair))) {
            let (before, after) = (from.heading.dot(up), to.heading.dot(up));
            if (before < 0.0) != (after < 0.0) && (before - after).abs() > tolerance::EXACT {
                let at = |share: f64| self.beside(from.centre + (to.centre - from.centre) * share);
                let slope = |share: f64| at(share).map_or(0.0, |it| it.heading.dot(up));
                let centre = at(roots::within(slope, (0.0, before), (1.0, after), PRECISION))?.centre;
                found.extend([1.0, -1.0].map(|side| centre + up * (side * self.ball.radius())));
            }
        }
        Some(found)
    }

    /// The nearest point of the polygon through the seeds.
    fn seed(&self, point: Point) -> Point {
        let mut nearest = (f64::INFINITY, self.seeds[0]);
        for [from, to] in self.seeds.array_windows() {
            let chord = to - from;
            let share = (point - from).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
            let foot = from + chord * share.clamp(0.0, 1.0);
            let away = (foot - point).norm_squared();
            if away < nearest.0 {
                nearest = (away, foot);
            }
        }
        nearest.1
    }

    pub fn distance(&self, point: Point) -> Option<(f64, Vector)> {
        /// This many radii from the spine nothing touches the tube, and a rough distance will do.
        const FAR: f64 = 3.0;
        let seed = self.seed(point);
        let arm = match self.ball.beside(point, seed) {
            Some(Vertebra { centre, heading, .. }) => point - centre - heading * (point - centre).dot(&heading),
            None => Some(point - seed).filter(|arm| arm.norm() > FAR * self.ball.radius())?,
        };
        let direction = arm.try_normalize(tolerance::EXACT)?;
        Some(((arm.norm() - self.ball.radius()) * self.sense, direction * self.sense))
    }
}
