//! A run as the page lists it. page/api.js has the types.

use std::collections::HashSet;
use std::sync::Arc;

use pushpull_lang::editor::Document;
use pushpull_lang::{Code, Diagnostic, EditReport, Run, Step};
use serde_json::{Value, json};

use super::Shown;
use super::scene::selections;
use crate::lines::Lines;

fn has_faces(step: &Step) -> bool {
    step.edit.is_some() || selections(step).next().is_some()
}

pub fn run(Shown { id, text, run, changed }: &Shown) -> Value {
    let lines = Lines::of(text);
    let last = |wanted: fn(&Step) -> bool| run.steps.iter().rposition(wanted);
    json!({
        "id": id,
        "steps": run.steps.iter().map(|it| step(it, lines.line(it.span), text)).collect::<Vec<_>>(),
        "changed": last(|step| step.diagnostics.iter().any(Diagnostic::is_error)).or(*changed),
        "usual": last(|step| step.edit.is_some()).or(last(has_faces)).or(last(|step| step.after.is_some())),
    })
}

/// The first statement with faces to show that is not as it was: the one that the user is working on.
pub fn first_change(earlier: &Shown, text: &str, run: &Run) -> Option<usize> {
    fn identity<'a>(step: &Step, text: &'a str) -> (&'a str, Option<*const EditReport>) {
        (&text[step.span.range()], step.edit.as_ref().map(Arc::as_ptr))
    }
    let known: HashSet<_> = earlier.run.steps.iter().map(|step| identity(step, &earlier.text)).collect();
    let is_new = |step: &Step| has_faces(step) && !known.contains(&identity(step, text));
    run.steps.iter().position(is_new).filter(|_| !known.is_empty())
}

fn step(step: &Step, line: usize, text: &str) -> Value {
    let matched = || selections(step).next().map(|faces| faces.count());
    let remarks = step.diagnostics.iter().filter(|it| it.code != Code::CriticalPoint);
    let remarks = remarks.map(|it| json!({ "severity": it.code.severity().to_string(), "message": it.message }));
    json!({
        "line": line,
        "tokens": tokens(&text[step.span.range()]),
        "result": step.printed.clone().or_else(|| Some(step.edit.as_ref()?.summary())).or_else(matched),
        "remarks": remarks.collect::<Vec<_>>(),
        "edit": step.edit.as_deref().map(edit),
    })
}

/// The whole of a statement's text in pieces, each with the name of its role.
fn tokens(statement: &str) -> Vec<(&str, String)> {
    let (mut tokens, mut done) = (Vec::new(), 0);
    for (span, role) in Document::new(statement).roles() {
        tokens.push((&statement[done..span.start], String::new()));
        tokens.push((&statement[span.range()], format!("{role:?}").to_lowercase()));
        done = span.end;
    }
    tokens.push((&statement[done..], String::new()));
    tokens
}

fn edit(report: &EditReport) -> Value {
    let points = report.outcome.critical_points.iter().enumerate().map(|(index, point)| {
        let places: Vec<_> = point.events.iter().map(|event| event.point).collect();
        json!({ "t": point.t, "amount": report.amount_at(point.t), "text": report.describe_critical_point(index), "places": places })
    });
    json!({ "gradual": report.partial(0.5).is_some(), "critical": points.collect::<Vec<_>>() })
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
