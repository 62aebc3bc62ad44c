//! Relating an event to t: Eq. 3 with Eq. 4 or 5, solved for the point and the instant together.
//!
//! The driven faces' tangent constraints are part of the system, because the path solves them at every t.

use smallvec::SmallVec;

use crate::brep::{EdgeId, FaceId, VertexId};
use crate::edit::state::{Stage, State};
use crate::edit::timeline::Timeline;
use crate::geometry::solve::{self, Equations};
use crate::geometry::{Meeting, Point, Vector, effort, tolerance};

const MOST_STEPS: usize = 24;
/// The steps that may leave the stretch of t, or bring the equations no nearer, before there is taken to be no root.
const MOST_SETBACKS: usize = 3;
/// The step in t of the difference that gives each equation's rate of change.
const PROBE: f64 = 1e-6;
/// How far beyond the stretch of t that is searched the iteration may stray.
const OVERSHOOT: f64 = 0.01;
/// If all but this share of the equations' change with t can be made up by moving the point, they fix no instant.
const UNDETERMINED: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    On(FaceId),
    Tangent([FaceId; 2]),
    Apex(FaceId),
    /// The point is a vertex that does not move.
    At(VertexId),
    /// The point is on the curve of an edge between fixed faces.
    Along(EdgeId),
    /// That curve runs along a face.
    Skims(EdgeId, FaceId),
    /// The section of two faces, tangent ones if the flag is set, runs along a third.
    Grazes([FaceId; 2], bool, FaceId),
    /// Two tangent joins of the first face, with the second and with the third, run side by side.
    Abreast([FaceId; 3]),
}

pub(super) struct Solution {
    pub t: f64,
    pub point: Point,
    /// How far off `t` may be.
    pub doubt: f64,
}

pub(super) type Conditions = SmallVec<[Condition; 8]>;

fn write(stage: &Stage, conditions: &[Condition], point: Point, feet: &mut [Option<f64>]) -> Equations {
    let mut equations = Equations::default();
    let meeting =
        |faces: [FaceId; 2], tangent: bool| Meeting { surfaces: faces.map(|face| stage.surface(face)), tangent };
    let body = &stage.state.body;
    for (condition, foot) in conditions.iter().zip(feet) {
        match *condition {
            Condition::At(vertex) => equations.at(body.vertices[vertex].point, point),
            Condition::Along(edge) => {
                let span = &body.edges[edge].span;
                equations.along(&span.curve, foot.get_or_insert_with(|| span.nearest(point)), point);
            }
            Condition::Skims(edge, face) => {
                let span = &body.edges[edge].span;
                equations.skims(
                    &span.curve,
                    foot.get_or_insert_with(|| span.nearest(point)),
                    stage.surface(face),
                    point,
                );
            }
            Condition::On(face) => equations.on(stage.surface(face), point),
            Condition::Tangent([a, b]) => equations.tangent(stage.surface(a), stage.surface(b), point),
            Condition::Apex(face) => equations.at(stage.surface(face).apex().unwrap_or(point), point),
            Condition::Grazes(faces, tangent, face) => {
                equations.grazes(meeting(faces, tangent), |at| stage.surface(face).normal(at), point);
            }
            Condition::Abreast([face, a, b]) => {
                let fence = |at| {
                    let along = meeting([face, b], true).direction(at).unwrap_or_default();
                    stage.surface(face).normal(at).cross(&(along * along[along.iamax()].signum()))
                };
                equations.grazes(meeting([face, a], true), fence, point);
            }
        }
    }
    equations
}

/// The instant and point near a guess at which the conditions hold to within `gap`, no later than about `until`.
pub(super) fn solve(
    state: &State,
    timeline: &Timeline,
    conditions: &[Condition],
    (mut t, mut point): (f64, Point),
    until: f64,
    gap: f64,
) -> Option<Solution> {
    let mut feet: SmallVec<[Option<f64>; 8]> = conditions.iter().map(|_| None).collect();
    let mut at =
        |t: f64, point: Point| Some(write(&Stage::new(state, timeline, t).ok()?, conditions, point, &mut feet).rows);
    let rates = |from: &[(f64, Vector)], to: &[(f64, Vector)], time: f64| -> Vec<f64> {
        from.iter().zip(to).map(|(from, to)| (to.0 - from.0) / time).collect()
    };
    let (mut setbacks, mut least) = (0, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        effort::go_on()?;
        let (rows, earlier) = (at(t, point)?, at(t - PROBE, point)?);
        let rough = rates(&earlier, &rows, PROBE);
        let speed = rough.iter().map(|rate| rate * rate).sum::<f64>().sqrt();
        let residual = rows.iter().map(|row| row.0.abs()).fold(0.0, f64::max);
        let step = solve::step(rows.iter().zip(&rough).map(|(row, rate)| (row.0, row.1.push(rate / speed))))?;
        let next = (t + step.w / speed).clamp(state.t - OVERSHOOT, until + OVERSHOOT);
        // The point may be far less sharply defined than the instant, as where two curves are tangent.
        if step.w.abs() <= tolerance::EXACT.max(residual / 100.0) && step.xyz().norm() <= tolerance::TOUCH {
            let rates = rates(&earlier, &at(t + PROBE, point)?, 2.0 * PROBE);
            let follow = solve::step(rows.iter().zip(&rates).map(|(row, rate)| (rate / speed, row.1.push(0.0))))?.xyz();
            let rest = rows
                .iter()
                .zip(&rates)
                .map(|(row, rate)| (rate / speed + row.1.dot(&follow)).abs())
                .fold(0.0, f64::max);
            let doubt = (residual + tolerance::EXACT) / (rest * speed);
            let solution = Solution { t: next, point: point + step.xyz(), doubt };
            return (rest > UNDETERMINED && speed > tolerance::LENGTH && residual <= gap).then_some(solution);
        }
        setbacks += usize::from(next != t + step.w / speed || residual > 0.9 * least);
        if setbacks > MOST_SETBACKS {
            break;
        }
        (t, point, least) = (next, point + step.xyz(), least.min(residual));
    }
    None
}
