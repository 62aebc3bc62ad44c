//! The report that `--json` prints.

use std::path::PathBuf;

use pushpull_kernel::{Change, EventKind, FaceRef, Model};
use pushpull_lang::{Code, Diagnostic, EditReport, Run, Span, Step, describe_scheme};
use serde_json::{Value, json};

use crate::lines::Lines;
use crate::script;

/// Changes only if a key goes or comes to mean something else.
pub const VERSION: u32 = 1;

pub fn report(run: &Run, text: &str, saved: &[PathBuf]) -> Value {
    let lines = Lines::of(text);
    let printed = run
        .steps
        .iter()
        .filter_map(|step| Some(json!({ "line": lines.line(step.span), "text": step.printed.as_ref()? })));
    // Critical points stand in their edits, with more to them than a note has.
    let diagnostics = run.diagnostics.iter().filter(|diagnostic| diagnostic.code != Code::CriticalPoint);
    json!({
        "version": VERSION,
        "ok": run.is_ok(),
        "model": run.model.as_ref().map(totals),
        "edits": Vec::from_iter(run.steps.iter().filter_map(|step| Some(edit(step.edit.as_ref()?, step, &lines)))),
        "diagnostics": Vec::from_iter(diagnostics.map(|found| diagnostic(found, &lines))),
        "printed": Vec::from_iter(printed),
        "saved": Vec::from_iter(saved.iter().map(|path| path.to_string_lossy())),
    })
}

/// The report of a command that could not begin.
pub fn failure(error: &Diagnostic) -> Value {
    report(&script::failed(error.clone()), "", &[])
}

pub fn totals(model: &Model) -> Value {
    json!({ "solids": model.solid_count(), "faces": model.face_count(), "volume": model.volume(), "area": model.area() })
}

/// The number of a face's entity, as `face id` takes it.
fn id(model: &Model, face: FaceRef) -> Option<u64> {
    model.face(face)?.entities().first().copied()
}

fn edit(report: &EditReport, step: &Step, lines: &Lines) -> Value {
    let (model, outcome) = (&report.before, &report.outcome);
    let ids = |faces: &[FaceRef]| Vec::from_iter(faces.iter().filter_map(|face| id(model, *face)));
    let points = outcome.critical_points.iter().enumerate().map(|(index, point)| {
        let events = point.events.iter().map(|event| {
            let kind = match event.kind {
                EventKind::InteriorTangency => "interior-tangency",
                EventKind::EndIncidence => "end-incidence",
                EventKind::EndTangency => "end-tangency",
                _ => "face-contact",
            };
            let change = if event.change == Change::NewConnection { "new-connection" } else { "lost-connection" };
            json!({ "kind": kind, "change": change, "faces": ids(&event.faces), "point": event.point })
        });
        json!({
            "t": point.t,
            "events": Vec::from_iter(events),
            "at": report.amount_at(point.t),
            "message": report.describe_critical_point(index),
        })
    });
    let resized =
        outcome.resized.iter().map(|(face, from, to)| json!({ "face": id(model, *face), "from": from, "to": to }));
    json!({
        "line": lines.line(step.span),
        "rounds": Vec::from_iter(step.rounds.iter().map(|round| round.number)),
        "summary": report.summary(),
        "scheme": describe_scheme(&outcome.scheme),
        "moved": ids(&report.edit.faces),
        "driven": ids(&outcome.driven),
        "critical_points": Vec::from_iter(points),
        "resized": Vec::from_iter(resized),
        "vanished": ids(&report.vanished()),
        "skipped": Vec::from_iter(outcome.skipped.iter().map(|item| ids(&item.faces))),
        "volume_change": report.volume_change(),
        "probe": report.is_probe,
    })
}

pub fn diagnostic(diagnostic: &Diagnostic, lines: &Lines) -> Value {
    let placed = |span: Span, key: &str, text: &str| {
        let ((line, column), (end_line, end_column)) = (lines.place(span.start), lines.place(span.end));
        json!({ "line": line, "column": column, "end_line": end_line, "end_column": end_column, key: text })
    };
    let start = diagnostic.span.map(|span| lines.place(span.start));
    let mut object = json!({
        "severity": diagnostic.code.severity().to_string(),
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "line": start.map(|(line, _)| line),
        "column": start.map(|(_, column)| column),
        "labels": Vec::from_iter(diagnostic.labels.iter().map(|(span, text)| placed(*span, "message", text))),
        "help": diagnostic.helps,
    });
    if let Some(fix) = &diagnostic.fix {
        object["fix"] = placed(fix.span, "replacement", &fix.replacement);
    }
    if let Some(place) = &diagnostic.place {
        object["file"] = json!({ "path": place.path.to_string_lossy(), "line": place.line });
    }
    if let Some(reach) = diagnostic.reach {
        object["reach"] = reach.into();
    }
    object
}
