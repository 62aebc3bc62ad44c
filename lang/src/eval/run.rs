//! What a run gives.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pushpull_kernel::{Edit, FaceRef, Model, Outcome};

use super::Stages;
use crate::explain::Amount;
use crate::{Diagnostic, Format, Selection, Span, Value};

/// The result of running a script.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// One for each statement that was reached, and inside a loop for each round. Only the last can have failed.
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

/// A file that a script asks for. Whoever ran the script writes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// Where it goes. Of two outputs with one path, the later counts.
    pub path: PathBuf,
    /// What the path's extension asks for.
    pub format: Format,
    /// The model at the `save`.
    pub model: Model,
    /// The edit that made that model, if any did.
    pub last_edit: Option<Arc<EditReport>>,
    /// The `save` statement.
    pub span: Span,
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
    /// Which round it is of each loop that it is in, from the outermost inward.
    pub rounds: Vec<Round>,
}

impl Step {
    /// Its rounds in words, if it is in a loop: `round 2 of 3, size = 8 mm`.
    pub fn describe_rounds(&self) -> Option<String> {
        (!self.rounds.is_empty()).then(|| Vec::from_iter(self.rounds.iter().map(Round::to_string)).join("; "))
    }
}

/// One pass through a loop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Round {
    /// Counted from 1.
    pub number: usize,
    /// How many the loop has.
    pub of: usize,
    /// The loop's variable.
    pub name: Arc<str>,
    /// The variable's value in words, as it was when the loop began.
    pub value: Arc<str>,
    /// The whole loop, from `for` to `}`.
    pub span: Span,
}

impl std::fmt::Display for Round {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "round {} of {}, {} = {}", self.number, self.of, self.name, self.value)
    }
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
    /// How a report says that it was done, and that it would be.
    pub(crate) did: [&'static str; 2],
    pub(crate) stages: Option<Stages>,
    /// What a report says after the verb, if that is not the count of the selected items.
    pub(crate) object: Option<String>,
    /// Each critical point in words.
    pub(crate) descriptions: OnceLock<Vec<String>>,
}

impl EditReport {
    /// How far the edit has gone at `t`, in its own measure: `16 mm`, `2.5°`, `diameter 6 mm`.
    pub fn amount_at(&self, t: f64) -> String {
        self.amount.at(t)
    }

    /// The edit that goes only as far as `t`, under the scheme that the whole one used.
    ///
    /// `None` if it has no one measure to cut short, as with a removal, a copy, or the resizing of items that differ.
    pub fn partial(&self, t: f64) -> Option<Edit> {
        let mut edit = self.edit.clone();
        edit.action = self.stages.as_ref()?.0(t);
        (edit.scheme, edit.keep_topology) = (self.outcome.scheme.clone(), false);
        Some(edit)
    }

    /// The faces of which the edit left nothing, in order.
    pub fn vanished(&self) -> Vec<FaceRef> {
        let gone = self.outcome.successors.iter().filter(|(_, successors)| successors.is_empty());
        let mut faces: Vec<FaceRef> = gone.map(|(face, _)| *face).collect();
        faces.sort_unstable();
        faces
    }

    /// The volume that the edit adds; negative if it takes some away.
    pub fn volume_change(&self) -> f64 {
        self.outcome.model.volume_gain(&self.before)
    }

    /// The faces of the result that stand for no earlier face, in order.
    pub fn created(&self) -> Vec<FaceRef> {
        let mut successors =
            Vec::from_iter(self.outcome.successors.iter().flat_map(|(_, successors)| successors.iter().copied()));
        successors.sort_unstable();
        let faces = self.outcome.model.faces().map(|face| face.reference());
        faces.filter(|face| self.before.face(*face).is_none() && successors.binary_search(face).is_err()).collect()
    }
}
