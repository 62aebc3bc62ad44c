//! A run or a comparison as the page lists it. page/api.js has the types.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use pushpull_lang::editor::Document;
use pushpull_lang::{Code, Diagnostic, EditReport, Run, Step};
use serde_json::{Value, json};

use super::scene::selections;
use super::shown_script::Script;
use crate::diff::comparison::Comparison;
use crate::lines::Lines;

fn has_faces(step: &Step) -> bool {
    step.edit.is_some() || selections(step).next().is_some()
}

pub fn run(Script { text, run, changed }: &Script) -> Value {
    let lines = Lines::of(text);
    // A statement in a loop is a step in every round.
    let mut coloured = BTreeMap::new();
    let steps = Vec::from_iter(run.steps.iter().map(|it| {
        step(it, lines.line(it.span), coloured.entry(it.span).or_insert_with(|| tokens(&text[it.span.range()])))
    }));
    let last = |wanted: fn(&Step) -> bool| run.steps.iter().rposition(wanted);
    json!({
        "steps": steps,
        "changed": last(|step| step.diagnostics.iter().any(Diagnostic::is_error)).or(*changed),
        "usual": last(|step| step.edit.is_some()).or(last(has_faces)).or(last(|step| step.after.is_some())),
    })
}

/// Each change is listed as if it were an edit with no stages, after an entry for them all.
pub fn comparison(comparison: &Comparison) -> Value {
    let entry = |text: &str| {
        let edit = json!({ "gradual": false, "critical": [] });
        json!({ "line": null, "tokens": [[text, "prose"]], "remarks": [], "edit": edit })
    };
    let all = if comparison.changes.is_empty() { "No change of shape" } else { "All changes" };
    let entries = [all].into_iter().chain(comparison.changes.iter().map(|change| &*change.description)).map(entry);
    json!({ "steps": Vec::from_iter(entries), "changed": null, "usual": 0, "compares": true })
}

/// The first statement with faces to show that is not as it was: the one that the user is working on.
pub fn first_change(earlier: &Script, text: &str, run: &Run) -> Option<usize> {
    fn identity<'a>(step: &Step, text: &'a str) -> (&'a str, Option<*const EditReport>) {
        (&text[step.span.range()], step.edit.as_ref().map(Arc::as_ptr))
    }
    let known: HashSet<_> = earlier.run.steps.iter().map(|step| identity(step, &earlier.text)).collect();
    let is_new = |step: &Step| has_faces(step) && !known.contains(&identity(step, text));
    run.steps.iter().position(is_new).filter(|_| !known.is_empty())
}

fn step(step: &Step, line: usize, tokens: &[(&str, String)]) -> Value {
    let matched = || selections(step).next().map(|faces| faces.count());
    json!({
        "line": line,
        "tokens": tokens,
        "round": step.describe_rounds(),
        "result": step.printed.clone().or_else(|| Some(step.edit.as_ref()?.summary())).or_else(matched),
        "remarks": remarks(step),
        "edit": step.edit.as_deref().map(|it| json!({ "gradual": it.partial(0.5).is_some(), "critical": critical_points(it) })),
        "fault": step.diagnostics.iter().filter(|it| it.is_error()).find_map(|error| error.point),
    })
}

pub fn remarks(step: &Step) -> Vec<Value> {
    let remarks = step.diagnostics.iter().filter(|it| it.code != Code::CriticalPoint);
    remarks.map(|it| json!({ "severity": it.code.severity().to_string(), "message": it.message })).collect()
}

/// The whole of a statement's text in pieces, each with the name of its role.
pub fn tokens(statement: &str) -> Vec<(&str, String)> {
    let (mut tokens, mut done) = (Vec::new(), 0);
    for (span, role) in Document::new(statement).roles() {
        tokens.push((&statement[done..span.start], String::new()));
        tokens.push((&statement[span.range()], format!("{role:?}").to_lowercase()));
        done = span.end;
    }
    tokens.push((&statement[done..], String::new()));
    tokens
}

pub fn critical_points(report: &EditReport) -> Vec<Value> {
    let points = report.outcome.critical_points.iter().enumerate().map(|(index, point)| {
        let places: Vec<_> = point.events.iter().map(|event| event.point).collect();
        json!({ "t": point.t, "amount": report.amount_at(point.t), "text": report.describe_critical_point(index), "places": places })
    });
    points.collect()
}

pub fn errors(run: &Run, text: &str) -> Vec<Value> {
    let lines = Lines::of(text);
    run.diagnostics.iter().filter(|it| it.is_error()).map(|it| error(it, text, &lines)).collect()
}

fn error(error: &Diagnostic, text: &str, lines: &Lines) -> Value {
    let labels = error.labels.iter().map(|(span, label)| match text.get(span.range()) {
        Some(source) if !source.trim().is_empty() => format!("`{source}`: {label}"),
        _ => label.clone(),
    });
    json!({
        "line": error.span.map(|span| lines.line(span)),
        "message": error.message,
        "details": labels.chain(error.helps.iter().cloned()).collect::<Vec<_>>(),
    })
}
