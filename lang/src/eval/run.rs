//! What a run gives.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pushpull_kernel::{Action, Edit, FaceRef, Model, Outcome};

use crate::explain::{self, Amount, describe_face, describe_scheme};
use crate::wording::{counted, listed};
use crate::{Diagnostic, Dimension, Output, Selection, Span, Value};

/// The result of running a script.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// One for each statement that was reached. Only the last can have failed.
    pub steps: Vec<Step>,
    /// Those of parsing and checking, then those of every step.
    pub diagnostics: Vec<Diagnostic>,
    /// The model after the last statement that succeeded.
    pub model: Option<Model>,
    /// The files to save. There are none unless the whole script succeeded.
    pub outputs: Vec<Output>,
    /// The files that the script loaded, or tried to.
    pub inputs: Vec<PathBuf>,
    /// The names that have a value at the end, in alphabetical order.
    pub names: Vec<String>,
}

impl Run {
    /// Whether there was no error.
    pub fn is_ok(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The edits and probes that were made, each with its statement.
    pub fn edits(&self) -> impl Iterator<Item = (Span, &EditReport)> {
        self.steps.iter().filter_map(|step| Some((step.span, &**step.edit.as_ref()?)))
    }
}

/// What one statement did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The statement.
    pub span: Span,
    /// The model that it started from, to which its selections refer.
    pub before: Option<Model>,
    /// The model that it left.
    pub after: Option<Model>,
    /// The edit that it made or probed.
    pub edit: Option<Arc<EditReport>>,
    /// The line that it prints.
    pub printed: Option<String>,
    /// The value of each expression in it, inner ones first. A selection also has one up to the end of each filter.
    pub values: Vec<(Span, Value)>,
    /// Its errors, warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the result is that of an earlier run.
    pub reused: bool,
}

/// An edit that succeeded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EditReport {
    /// The model that was edited.
    pub before: Model,
    /// What the kernel was asked. An `until` has become a translation.
    pub edit: Edit,
    /// What it answered.
    pub outcome: Outcome,
    /// Whether the result was only reported, and not kept.
    pub is_probe: bool,
    pub(crate) selected: Selection,
    pub(crate) amount: Amount,
    /// Whether the script left the distance to be found.
    pub(crate) is_until: bool,
    /// Each critical point in words.
    pub(crate) told: OnceLock<Vec<String>>,
}

impl EditReport {
    /// How far the edit has gone at `t`, in its own measure: `16 mm`, `2.5°`, `diameter 6 mm`.
    pub fn amount_at(&self, t: f64) -> String {
        self.amount.at(t)
    }

    /// What happens at the outcome's critical point with this index, in words.
    pub fn describe_critical_point(&self, index: usize) -> String {
        self.told.get_or_init(|| explain::describe_points(self)).get(index).cloned().unwrap_or_default()
    }

    /// The faces of which the edit left nothing, in order.
    pub fn vanished(&self) -> Vec<FaceRef> {
        let gone = self.outcome.successors.iter().filter(|(_, heirs)| heirs.is_empty());
        let mut faces: Vec<FaceRef> = gone.map(|(face, _)| *face).collect();
        faces.sort_unstable();
        faces
    }

    /// The volume that the edit adds; negative if it takes some away.
    pub fn volume_change(&self) -> f64 {
        self.outcome.model.volume_gain(&self.before)
    }

    /// One line on the edit: its scheme, the faces moved and driven, changed radii, and the change of volume.
    pub fn summary(&self) -> String {
        let (outcome, name) = (&self.outcome, |face: FaceRef| describe_face(&self.before, face));
        let faces = counted(self.edit.faces.len(), "face");
        let done = match self.edit.action {
            Action::Remove => format!("{faces} removed"),
            // Of a hole's faces, only the bore takes the new size.
            Action::Resize(_) => format!("{} resized", self.selected.count()),
            _ => format!("{faces} moved"),
        };
        let distance = if self.is_until { format!(" by {}", self.amount.at(1.0)) } else { String::new() };
        let driven = match &outcome.driven[..] {
            [] => "none driven".into(),
            driven => format!("{} driven ({})", driven.len(), kinds(driven.iter().map(|face| name(*face)))),
        };
        let mut parts = vec![done + &distance, driven];
        if !outcome.resized.is_empty() {
            let change = |(_, from, to): &(FaceRef, f64, f64)| {
                format!("{} → {}", Dimension::LENGTH.show(*from), Dimension::LENGTH.show(*to))
            };
            parts.push(format!("radius {}", kinds(outcome.resized.iter().map(change))));
        }
        let change = Dimension::VOLUME.show(self.volume_change());
        parts.push(format!("volume {}{change}", if change.starts_with('-') { "" } else { "+" }));
        format!(
            "{}{}: {}",
            if self.is_probe { "probe, " } else { "" },
            describe_scheme(&outcome.scheme),
            parts.join(", ")
        )
    }
}

/// The distinct names, each with its count: `4 × fillet R3 and plane z = 5`.
fn kinds(names: impl Iterator<Item = String>) -> String {
    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    listed(counts, |(name, count)| if count == 1 { name } else { format!("{count} × {name}") })
}
