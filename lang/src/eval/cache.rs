//! What statements gave in recent runs.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use pushpull_kernel::{Model, Scheme};

use crate::{Code, Diagnostic, EditReport, Format, Selection, Span, Value};

/// A digest of all that something was made from. Things with equal stamps are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Stamp(pub u64);

impl Stamp {
    pub fn with(self, more: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (self, more).hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// The result of one statement.
#[derive(Debug)]
pub(super) struct Record {
    /// Where the statement began when the spans in here were made.
    pub origin: usize,
    pub effect: Effect,
    pub values: Vec<(Span, Value)>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(super) enum Effect {
    Nothing,
    Load(Model),
    Save(std::path::PathBuf, Format),
    Define(Value),
    /// The value for each round of a loop.
    Loop(Arc<[Value]>),
    /// With the new faces, if the statement names them.
    Edit(Arc<EditReport>, Option<Selection>),
    Scheme(HeldScheme),
    Print(String),
}

/// A scheme whose faces, if it names any, can follow edits.
#[derive(Clone, Debug, Default)]
pub(super) struct HeldScheme {
    pub scheme: Scheme,
    pub faces: Option<Selection>,
    pub keep_chamfers: bool,
}

impl Record {
    /// Not if it depends on more than its key covers: on a cancel, on the file system, or on where other statements are.
    pub fn is_reusable(&self, statement: Span) -> bool {
        let is_sound = |diagnostic: &Diagnostic| {
            !matches!(diagnostic.code, Code::Cancelled | Code::CannotRead)
                && diagnostic.labels.iter().all(|(span, _)| statement.contains(span.start))
        };
        // A miss carries the place of its cause, which would not move with the statement.
        let values = match &self.effect {
            Effect::Define(value) => std::slice::from_ref(value),
            Effect::Loop(values) => values,
            _ => &[],
        };
        let has_place = values.iter().flat_map(Value::selections).any(Selection::has_miss);
        !has_place && self.diagnostics.iter().all(is_sound)
    }

    pub fn edit(&self) -> Option<Arc<EditReport>> {
        if let Effect::Edit(report, _) = &self.effect { Some(report.clone()) } else { None }
    }

    pub fn printed(&self) -> Option<String> {
        if let Effect::Print(text) = &self.effect { Some(text.clone()) } else { None }
    }
}

/// Holds the records of the last run, and of the last two that succeeded.
#[derive(Debug, Default)]
pub(super) struct Cache {
    entries: HashMap<Stamp, Entry>,
    /// The number of runs that have succeeded.
    successes: u64,
}

#[derive(Debug)]
struct Entry {
    record: Arc<Record>,
    in_this_run: bool,
    last_success: Option<u64>,
}

impl Cache {
    pub fn get(&mut self, key: Stamp) -> Option<Arc<Record>> {
        let entry = self.entries.get_mut(&key)?;
        entry.in_this_run = true;
        Some(entry.record.clone())
    }

    pub fn insert(&mut self, key: Stamp, record: Arc<Record>) {
        self.entries.insert(key, Entry { record, in_this_run: true, last_success: None });
    }

    /// Ends a run. One that reached no statement, as with a half-typed line, forgets nothing.
    pub fn sweep(&mut self, succeeded: bool) {
        if !self.entries.values().any(|entry| entry.in_this_run) {
            return;
        }
        self.successes += u64::from(succeeded);
        self.entries.retain(|_, entry| {
            let used = std::mem::take(&mut entry.in_this_run);
            if used && succeeded {
                entry.last_success = Some(self.successes);
            }
            used || entry.last_success.is_some_and(|run| run + 1 >= self.successes)
        });
    }
}
