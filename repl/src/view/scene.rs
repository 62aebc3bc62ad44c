//! A model with some of its faces in colour: one instant of a statement, or one side of a comparison.

use std::collections::BTreeMap;

use pushpull_kernel::{Cancel, FaceRef, Model};
use pushpull_lang::{Selection, Span, Step, Value};

use crate::diff::comparison::Comparison;
use crate::picture::{FaceRole, roles, roles_in};

pub struct Scene {
    pub model: Model,
    pub roles: BTreeMap<FaceRef, FaceRole>,
    /// The faces that are gone by the end, in order.
    pub vanished: Vec<FaceRef>,
    /// How far the edit has gone, in its own measure.
    pub amount: Option<String>,
    /// The models in which to look for a face's selector, each with the words for where that holds.
    pub contexts: Vec<(Model, String)>,
}

/// The selections of a statement that are not a part of another.
pub fn selections(step: &Step) -> impl Iterator<Item = &Selection> {
    let all = || {
        step.values.iter().filter_map(|(span, value)| match value {
            Value::Selection(faces) => Some((*span, faces)),
            _ => None,
        })
    };
    let within = |inner: Span, outer: Span| inner != outer && outer.start <= inner.start && inner.end <= outer.end;
    all().filter(move |(span, _)| !all().any(|(outer, _)| within(*span, outer))).map(|(_, faces)| faces)
}

impl Scene {
    /// The error says why there is nothing to show.
    pub fn at(step: &Step, line: usize, t: f64) -> Result<Self, String> {
        let context = |model: &Model, when: &str| (model.clone(), format!("{when} line {line}"));
        let Some(report) = &step.edit else {
            let model = step.after.clone().ok_or("no part is loaded at this line")?;
            let selected = selections(step).flat_map(Selection::faces).map(|face| (face, FaceRole::Selected));
            let errors = || step.diagnostics.iter().filter(|it| it.is_error());
            let at_fault = errors().flat_map(|error| &error.faces).map(|face| (*face, FaceRole::AtFault));
            let contexts = vec![context(&model, if errors().next().is_some() { "before" } else { "after" })];
            let roles = selected.chain(at_fault).collect();
            return Ok(Self { model, roles, vanished: Vec::new(), amount: None, contexts });
        };
        let (model, roles) = if t == 0.0 {
            (report.before.clone(), roles(report, None))
        } else if t == 1.0 {
            (report.outcome.model.clone(), roles(report, Some(&report.outcome)))
        } else {
            let edit = report.partial(t).ok_or("this edit cannot be shown part-way")?;
            let refused = |error| format!("the edit cannot stop at {}: {error}", report.amount_at(t));
            let reached = report.before.apply(&edit, &Cancel::default()).map_err(refused)?;
            (reached.model.clone(), roles(report, Some(&reached)))
        };
        // No statement sees the model in the middle of an edit, so there the selector is for the edit's start.
        let earlier = (t < 1.0 || report.is_probe).then(|| context(&report.before, "before"));
        let contexts = earlier.into_iter().chain([context(&report.outcome.model, "after")]).collect();
        Ok(Self { model, roles, vanished: report.vanished(), amount: Some(report.amount_at(t)), contexts })
    }

    /// The old model or the new, with one change in colour, or with all of them.
    pub fn of_comparison(comparison: &Comparison, change: Option<usize>, is_new: bool) -> Option<Self> {
        let [old, new] = match change {
            Some(index) => roles_in(&comparison.changes.get(index)?.differences),
            None => roles_in(comparison.differences()),
        };
        let vanished =
            old.iter().filter(|(_, role)| !is_new && **role == FaceRole::Removed).map(|(face, _)| *face).collect();
        let (roles, name) = if is_new { (new, "new") } else { (old, "old") };
        let model = comparison.models[usize::from(is_new)].clone();
        let contexts = vec![(model.clone(), format!("in the {name} part"))];
        Some(Self { model, roles, vanished, amount: Some(format!("{name} part")), contexts })
    }
}
