//! The report that `diff --json` prints.

use std::path::PathBuf;

use pushpull_kernel::{Difference, FaceRef, Model};
use serde_json::{Value, json};

use super::Outcome;
use super::words::{center, noun};
use crate::json::{VERSION, totals};

pub(super) fn report(outcome: &Outcome, saved: &[PathBuf]) -> Value {
    let (old, new, changes) = match outcome {
        Outcome::Added(new) => (None, Some(new), Vec::new()),
        Outcome::Deleted(old) => (Some(old), None, Vec::new()),
        Outcome::Compared(comparison) => {
            let changes = comparison.changes.iter().map(|change| {
                let items = change.differences.iter().map(|difference| item(&comparison.models, difference));
                json!({
                    "kind": format!("{:?}", change.differences[0].kind).to_lowercase(),
                    "description": change.description,
                    "items": Vec::from_iter(items),
                })
            });
            (Some(&comparison.models[0]), Some(&comparison.models[1]), changes.collect())
        }
    };
    json!({
        "version": VERSION,
        "ok": true,
        "same": old.is_some() && new.is_some() && changes.is_empty(),
        "old": old.map(totals),
        "new": new.map(totals),
        "changes": changes,
        "diagnostics": [],
        "saved": Vec::from_iter(saved.iter().map(|path| path.to_string_lossy())),
    })
}

fn item([old, new]: &[Model; 2], difference: &Difference) -> Value {
    let from_to = |[from, to]: [f64; 2]| json!({ "from": from, "to": to });
    json!({
        "subject": noun(&difference.subject),
        "old": side(old, &difference.old),
        "new": side(new, &difference.new),
        "shift": difference.shift,
        "turn": difference.turn.map(|(axis, angle)| json!({ "axis": axis, "degrees": angle.to_degrees() })),
        "radius": difference.radius.map(from_to),
        "depth": difference.depth.map(from_to),
        "scale": difference.scale,
        "offset": difference.offset,
    })
}

fn side(model: &Model, faces: &[FaceRef]) -> Option<Value> {
    let ids = faces.iter().filter_map(|face| model.face(*face)?.entities().first());
    (!faces.is_empty()).then(|| json!({ "faces": Vec::from_iter(ids), "center": center(model, faces) }))
}
