//! The handles that one pick offers, and the change to the script that each value of one stands for.
//!
//! The page names a handle and a number. Every character that is written comes from here.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use pushpull_kernel::FaceRef;
use pushpull_lang::editor::Document;
use pushpull_lang::{Diagnostic, Dial, Span, Step};
use serde_json::{Value, json};

use super::gauge::Gauge;
use super::verbs::Verb;
use super::{dials, verbs};
use crate::lines::Lines;
use crate::view::picks::Picks;
use crate::view::shown_script::Script;

pub struct Grip {
    pub script: Arc<Script>,
    handles: Vec<Handle>,
    /// The faces that the latest refusal blamed.
    pub at_fault: Mutex<Vec<FaceRef>>,
}

struct Handle {
    tool: String,
    gauge: Option<Gauge>,
    /// The index of the step that it changes or adds.
    step: usize,
    effect: Effect,
}

enum Effect {
    /// A new line, after the one that ends at `place`.
    Insert { verb: Verb, selector: String, faces: Vec<FaceRef>, place: usize },
    /// Another number for the edit that is part of the outermost statement `within`.
    Adjust { dial: Dial, within: Span },
}

/// A change to the script that has not been written.
pub struct Draft<'a> {
    pub range: Range<usize>,
    pub replacement: String,
    /// The changed script, up to the end of the edit.
    pub head: String,
    /// The index of the edit among the steps of `head`.
    pub step: usize,
    /// The faces that a new line must select.
    pub faces: &'a [FaceRef],
    pub gauge: Option<Gauge>,
}

impl Grip {
    /// For picks on the model as the step at `index` leaves it. With no picks, it has the handles of that step.
    pub fn new(
        script: Arc<Script>,
        index: usize,
        picks: &Picks,
        selector: Option<&str>,
        overrides: &[(String, String)],
    ) -> Self {
        let (document, steps) = (Document::new(&*script.text), &script.run.steps);
        let (step, mut handles) = (&steps[index], Vec::new());
        let outermost =
            |step: &Step| document.statements().find(|it| it.contains(step.span.start)).unwrap_or(step.span);
        let mut faces = picks.references();
        faces.sort_unstable();
        if picks.edges.is_empty() && step.edit.as_ref().is_some_and(|it| faces.is_empty() || it.edit.faces == faces) {
            for (dial, gauge) in dials::of_step(&document, step, overrides) {
                let own = || format!("line {}", Lines::of(&script.text).line(step.span));
                let tool = dial.names.last().filter(|_| dial.component.is_none()).cloned().unwrap_or_else(own);
                let effect = Effect::Adjust { dial, within: outermost(step) };
                handles.push(Handle { tool, gauge: Some(gauge), step: index, effect });
            }
        }
        let is_probe = step.edit.as_ref().is_some_and(|report| report.is_probe);
        if let Some((selector, last)) =
            selector.zip(last_before_new_line(&script, index, &outermost)).filter(|_| !is_probe)
        {
            let end = outermost(&steps[last]).end;
            let place = script.text[end..].find('\n').map_or(script.text.len(), |at| end + at);
            for (verb, gauge) in verbs::suited(picks) {
                let effect = Effect::Insert { verb, selector: selector.to_owned(), faces: faces.clone(), place };
                handles.push(Handle { tool: verb.tool().into(), gauge, step: last + 1, effect });
            }
        }
        Self { script, handles, at_fault: Mutex::default() }
    }

    pub fn to_json(&self) -> Value {
        let handle = |it: &Handle| {
            let is_new = matches!(it.effect, Effect::Insert { .. });
            json!({ "tool": it.tool, "gauge": it.gauge.map(Gauge::to_json), "step": it.step, "isNew": is_new })
        };
        self.handles.iter().map(handle).collect()
    }

    pub fn draft(&self, handle: usize, value: f64) -> Option<Draft<'_>> {
        let (Handle { gauge, step, effect, .. }, text) = (self.handles.get(handle)?, &self.script.text);
        let (range, replacement, end, faces) = match effect {
            Effect::Insert { verb, selector, faces, place } => {
                (*place..*place, format!("\n{}", verb.statement(selector, value)), *place, &faces[..])
            }
            Effect::Adjust { dial, within } => {
                let value = if gauge.is_some_and(|it| it.arm.is_some()) { value.to_radians() } else { value };
                (dial.span.range(), dial.text(value), within.end, &[][..])
            }
        };
        let head = [&text[..range.start], &replacement, &text[range.end..end]].concat();
        Some(Draft { range, replacement, head, step: *step, faces, gauge: *gauge })
    }
}

impl Draft<'_> {
    /// The number and the text of the line that changes.
    pub fn line(&self) -> (usize, &str) {
        let end = self.range.start + self.replacement.len();
        let start = self.head[..end].rfind('\n').map_or(0, |at| at + 1);
        (Lines::of(&self.head).line(Span::new(start, start)), self.head[start..].lines().next().unwrap_or_default())
    }
}

/// The step after which a new line goes, to edit the model that the step at `chosen` shows.
///
/// That is the chosen step, unless it failed or the model has been saved by then: an edit after `save` would be lost.
/// There is none in the middle of a loop, whose model no line outside it sees.
fn last_before_new_line(script: &Script, chosen: usize, outermost: &impl Fn(&Step) -> Span) -> Option<usize> {
    let steps = &script.run.steps;
    let is = |step: &Step, word: &str| script.text[step.span.range()].starts_with(word);
    let made =
        steps[..=chosen].iter().rposition(|it| it.edit.as_ref().is_some_and(|it| !it.is_probe) || is(it, "load"))?;
    let has_failed = |step: &Step| step.diagnostics.iter().any(Diagnostic::is_error);
    let stop = (made..=chosen).find(|index| is(&steps[*index], "save") || has_failed(&steps[*index]));
    let last = stop.map_or(Some(chosen), |stop| stop.checked_sub(1).filter(|_| stop > made))?;
    steps.get(last + 1).is_none_or(|next| outermost(next) != outermost(&steps[last])).then_some(last)
}
