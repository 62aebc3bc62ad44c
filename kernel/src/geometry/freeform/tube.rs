//! The surface that a ball leaves as it rolls between two others.
//!
//! The ball's centre runs along the spine, where the offsets of the two supports meet. The distance to the tube is
//! worked out from the supports themselves, so it is exact and costs nothing to set up. A B-spline is fitted only
//! when parameters are asked for.

use std::sync::{Arc, OnceLock};

use nalgebra::Matrix3;

use super::{Freeform, Shape, Source};
use crate::geometry::{Curve, Frame, Point, Surface, Vector, tolerance};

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
    heading: Vector,
    curvature: Vector,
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
        [0, 1].map(|i| {
            let (distance, normal) = self.supports[i].distance(centre);
            (distance - self.offsets[i], normal)
        })
    }

    /// The point of the spine that is nearest to `point`, by Newton's method from `centre`.
    pub(super) fn beside(&self, point: Point, mut centre: Point) -> Option<Vertebra> {
        /// Beyond the spine's centre of curvature, Newton's method would make for the farthest point.
        const LEAST_RATE: f64 = 0.05;
        /// One step turns the spine by at most about this angle.
        const LONGEST_TURN: f64 = 0.7;
        for _ in 0..MOST_STEPS {
            let [(a, na), (b, nb)] = self.gaps(centre);
            let heading = na.cross(&nb).try_normalize(LEAST_SINE)?;
            let inverse = Matrix3::from_rows(&[na.transpose(), nb.transpose(), heading.transpose()]).try_inverse()?;
            // Both offsets stay constant along the spine, which fixes its curvature.
            let bends = [0, 1].map(|i| -heading.dot(&(self.supports[i].bending(centre) * heading)));
            let curvature = inverse * Vector::new(bends[0], bends[1], 0.0);
            let rate = (1.0 - (point - centre).dot(&curvature)).max(LEAST_RATE);
            let longest = LONGEST_TURN / curvature.norm();
            let along = ((point - centre).dot(&heading) / rate).max(-longest).min(longest);
            let step = inverse * Vector::new(-a, -b, along);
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
    fn beside(&self, point: Point) -> Option<Vertebra> {
        self.ball.beside(point, self.seed(point))
    }

    /// The nearest point of the polygon through the seeds.
    fn seed(&self, point: Point) -> Point {
        let feet = self.seeds.windows(2).map(|ends| {
            let chord = ends[1] - ends[0];
            let share = (point - ends[0]).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
            ends[0] + chord * share.clamp(0.0, 1.0)
        });
        let seed = feet.min_by(|a, b| (a - point).norm_squared().total_cmp(&(b - point).norm_squared()));
        seed.unwrap_or(self.seeds[0])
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

impl Freeform {
    /// What a ball leaves as it rolls past `seeds`, of which there is at least one. Its normal points away from the
    /// ball's centre if `outward`.
    pub fn tube(ball: Ball, outward: bool, seeds: Vec<Point>) -> Self {
        let tube = Tube { ball, sense: if outward { 1.0 } else { -1.0 }, seeds, fitted: OnceLock::new() };
        Self { source: Arc::new(Source::Rolled(Box::new(tube))), pose: None, offset: 0.0 }
    }

    pub fn is_tube(&self) -> bool {
        self.rolled().is_some()
    }

    /// Whether this is a tube between two analytic surfaces, of which `support` is one.
    pub fn rests_on_analytic(&self, support: &Surface, near: Point) -> bool {
        self.rolled().filter(|_| self.pose.is_none()).is_some_and(|Tube { ball, .. }| {
            ball.supports.iter().all(|own| own.frame().is_some())
                && ball
                    .supports
                    .iter()
                    .any(|own| own.frame() == support.frame() && own.coincides(support, near, tolerance::EXACT))
        })
    }

    /// For a tube, the circle along which its ball touches it at `point`.
    pub fn cross_section(&self, point: Point) -> Option<Curve> {
        let (tube, point) = (self.rolled()?, self.local(point));
        let Vertebra { centre, heading, .. } = tube.beside(point)?;
        let frame = Frame::new(centre, heading, point - centre).moved(&self.pose.unwrap_or_default());
        Some(Curve::Circle { frame, radius: tube.ball.radius() })
    }

    /// For a tube, the ball that touches it at `point`, and its radius.
    pub fn ball_at(&self, point: Point) -> Option<(Seat, f64)> {
        let (tube, pose) = (self.rolled()?, self.pose.unwrap_or_default());
        let Seat { centre, arms } = tube.ball.seat(tube.beside(self.local(point))?.centre)?;
        Some((Seat { centre: pose * centre, arms: arms.map(|arm| pose * arm) }, tube.ball.radius()))
    }

    /// For a tube, the derivative of its normal.
    pub(super) fn tube_bending(&self, point: Point) -> Option<Matrix3<f64>> {
        let (tube, point) = (self.rolled()?, self.local(point));
        let Vertebra { centre, heading, curvature } = tube.beside(point)?;
        let arm = point - centre;
        let (across, inward) = (heading.cross(&arm).try_normalize(tolerance::EXACT)?, curvature.dot(&arm));
        let bend = |along: Vector, curvature: f64| {
            let along = self.pose.map_or(along, |pose| pose * along);
            along * along.transpose() * (curvature * tube.sense / arm.norm())
        };
        Some(bend(across, 1.0) + bend(heading, -inward / (1.0 - inward).max(tolerance::PARALLEL)))
    }
}
