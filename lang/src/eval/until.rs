//! `translate … until`: how far to go.

use pushpull_kernel::FaceView;

use super::call::separation;
use super::request::Request;
use super::scope::Scope;
use crate::explain::direction;
use crate::syntax::ast::{Comparison, Expr, ExprKind};
use crate::units::{SAME_DIRECTION, SAME_LENGTH};
use crate::verbs::Plan;
use crate::{Code, Diagnostic, Dimension, EditReport, Fallible, Value, Vector};

/// A search has converged when its next step is shorter than this, in millimetres.
const CONVERGED: f64 = 1e-9;
/// A search on a straight or gently curved function needs a handful of steps.
const MOST_STEPS: usize = 40;
/// A search that has not converged after these is chasing noise in its function, if its steps are below [`NOISE`].
const STRICT_STEPS: usize = 8;
/// Edges that are fitted curves are no more exact than this, and so neither is what is measured from them.
const NOISE: f64 = 1e-6;
/// The first step of a search, as a share of the moving faces' size.
const FIRST_STEP: f64 = 1e-3;

impl Scope<'_> {
    pub fn until(&mut self, request: &Request, along: &Expr, target: &Expr) -> Fallible<EditReport> {
        let along = self.direction(along)?;
        let moving: Vec<FaceView> = request.edit.faces.iter().filter_map(|face| request.model.face(*face)).collect();
        let unreachable = |message: String, help: &str| {
            Diagnostic::new(Code::UnreachableTarget, message).label(target.span, "out of reach").help(help)
        };
        if let ExprKind::Compare(equation) = &target.bare().kind {
            let step = FIRST_STEP * pushpull_kernel::Bounds::of_faces(moving).diagonal();
            return self.solve(request, along, equation, step)?.ok_or_else(|| {
                let message = format!("no distance along {} makes this true", direction(along));
                unreachable(message, "one side must measure something that the edit changes").into()
            });
        }
        let targets = self.faces(target)?;
        let stationary = self.views(&targets, request.model).into_iter();
        let stationary = stationary.filter(|face| request.edit.faces.binary_search(&face.reference()).is_err());
        // The first that lies ahead, or else the nearest behind.
        let order = |shift: &f64| (*shift < -SAME_LENGTH, shift.abs());
        let shifts = stationary.filter_map(|face| contact_shift(&moving, &face, along));
        let Some(shift) = shifts.min_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal))
        else {
            let message = format!("along {}, the faces never meet {}", direction(along), targets.show(request.model));
            return Err(unreachable(
                message,
                "the target must be in the path of the moving faces, and not be one of them",
            )
            .into());
        };
        self.translate(request, along, shift)
    }

    fn translate(&self, request: &Request, along: Vector, shift: f64) -> Fallible<EditReport> {
        let object = format!("{} by {}", request.selected.count(), Dimension::LENGTH.show(shift));
        self.apply(request, Plan::translation(along, shift).described_as(object))
    }

    /// Solves first with the faces moved as they are, which needs no edit, and then corrects for how they are trimmed.
    fn solve(
        &mut self,
        request: &Request,
        along: Vector,
        equation: &Comparison,
        step: f64,
    ) -> Fallible<Option<EditReport>> {
        let sides = [&equation.left, &equation.right];
        let (left, right) = (self.value(sides[0])?, self.value(sides[1])?);
        let dimension = left.dimension().common(right.dimension()).unwrap_or_default();
        let allowed = dimension.tolerance(right.numbers()[0]);
        // A selection means the faces that it has now: a point at which one was picked does not move with it.
        let mut selections = Vec::new();
        for side in sides {
            side.walk(&mut |expr| {
                if let Some(Value::Selection(faces)) = self.recorded(expr) {
                    selections.push((std::ptr::from_ref(expr), faces.clone()));
                }
            });
        }
        let excess = |scope: &mut Scope| Ok(scope.number(sides[0])? - scope.number(sides[1])?);
        let untrimmed = |shift: f64| {
            let mut scope = Scope::new(self.state, self.model);
            scope.fixed = selections.iter().map(|(expr, faces)| (*expr, Value::Selection(faces.clone()))).collect();
            scope.shift = Some((&request.edit.faces, along * shift));
            excess(&mut scope)
        };
        let at_start = left.numbers()[0] - right.numbers()[0];
        let guess = secant((0.0, at_start), step, untrimmed)?.filter(|(_, excess)| excess.abs() <= allowed);

        let mut last = None;
        let edited = |shift: f64| {
            let report = &*last.insert(self.translate(request, along, shift)?);
            let outcome = &report.outcome;
            let mut scope = Scope::new(self.state, Some(&outcome.model));
            let follow = |faces: &crate::Selection| faces.follow(report).remeasured(&outcome.model);
            scope.fixed = selections.iter().map(|(expr, faces)| (*expr, Value::Selection(follow(faces)))).collect();
            excess(&mut scope)
        };
        let found = secant((0.0, at_start), guess.map_or(step, |(shift, _)| shift), edited)?;
        Ok(last.filter(|_| found.is_some_and(|(_, excess)| excess.abs() <= allowed)))
    }
}

/// The root of `f` that the secant method finds from `start` and `next`, and `f` there. That is `f`'s last call.
fn secant(
    mut start: (f64, f64),
    mut next: f64,
    mut f: impl FnMut(f64) -> Fallible<f64>,
) -> Fallible<Option<(f64, f64)>> {
    /// A step that long comes of dividing by rounding noise.
    const FARTHEST: f64 = 1e6;
    for steps in 0..MOST_STEPS {
        let value = f(next)?;
        let step = value * (next - start.0) / (start.1 - value);
        if value == 0.0 || step.abs() <= if steps < STRICT_STEPS { CONVERGED } else { NOISE } || next == start.0 {
            return Ok(Some((next, value)));
        }
        if !step.is_finite() || step.abs() > FARTHEST {
            break;
        }
        (start, next) = ((next, value), next + step);
    }
    Ok(None)
}

/// The shift along `along` at which the moving faces come flush with `target`, or else first touch it.
///
/// A plane counts as unbounded, so that a face can rise to the level of one that lies beside it.
fn contact_shift(moving: &[FaceView], target: &FaceView, along: Vector) -> Option<f64> {
    if let Some((point, normal)) = target.plane() {
        let (point, normal) = (Vector::from(point), Vector::from(normal));
        let flush = moving.iter().filter_map(|face| {
            let (own, parallel) = face.plane().map(|(own, other)| (own, normal.cross(&Vector::from(other)).norm()))?;
            (parallel <= SAME_DIRECTION).then(|| (point - Vector::from(own)).dot(&normal))
        });
        let gap = flush.min_by(|a, b| a.abs().total_cmp(&b.abs())).or_else(|| clearance(moving, point, normal))?;
        return shift_to_close(gap, along, normal);
    }
    if let [face] = moving
        && let Some((point, normal)) = face.plane()
    {
        return shift_to_close(-clearance(&[*target], point.into(), normal.into())?, along, normal.into());
    }
    // Faces cannot meet sooner than their distance allows, and the secant of a convex function never overshoots.
    let gap = |shift: f64| {
        let moved: Vec<FaceView> = moving.iter().map(|face| face.translated((along * shift).into())).collect();
        Ok(separation(&moved, &[*target]))
    };
    let first = gap(0.0).ok()?;
    let (shift, remaining) = secant((0.0, first), first / 2.0, gap).ok()??;
    (remaining <= SAME_LENGTH).then_some(shift)
}

/// How far faces must move along `normal` to touch the plane through `point`, unless they cross it.
fn clearance(faces: &[FaceView], point: Vector, normal: Vector) -> Option<f64> {
    let [low, high] =
        faces.iter().map(|face| face.extent(normal.into())).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
    let level = point.dot(&normal);
    (level >= high - SAME_LENGTH).then_some(level - high).or((level <= low + SAME_LENGTH).then_some(level - low))
}

/// The shift along `along` that closes a `gap` measured along `normal`.
fn shift_to_close(gap: f64, along: Vector, normal: Vector) -> Option<f64> {
    let rate = along.dot(&normal);
    (rate.abs() > SAME_DIRECTION).then(|| gap / rate)
}
