//! One random script, and what came of it.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use fastrand::Rng;
use pushpull_kernel::{Cancel, Model};
use pushpull_lang::{Evaluator, Options, describe_face, quote};

use crate::{intent, statement};

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Valid,
    /// The part could not be loaded, so there was no script.
    Unread,
    /// The code and the message of the error.
    Refused(&'static str, String),
    Invalid(String),
    Panicked,
}

pub struct Trial {
    pub seed: u64,
    pub lines: Vec<String>,
    pub verdict: Verdict,
    /// The model as it was loaded.
    pub part: Option<Model>,
    /// The model after the last edit that succeeded.
    pub result: Option<Model>,
    /// Whether Open CASCADE has had its say.
    pub is_reviewed: bool,
    /// The time that the edits took.
    pub time: Duration,
}

impl Trial {
    /// Writes and runs the script a line at a time, since each line picks from the faces that the last has left.
    pub fn run(evaluator: &mut Evaluator, part: &Path, seed: u64, verbs: &[String]) -> Self {
        let lines = vec![format!("load {}", quote(&part.to_string_lossy()))];
        let mut trial = Self {
            seed,
            lines,
            verdict: Verdict::Valid,
            part: None,
            result: None,
            is_reviewed: false,
            time: Duration::ZERO,
        };
        let verdict = catch_unwind(AssertUnwindSafe(|| trial.edit(evaluator, verbs)));
        Self { verdict: verdict.unwrap_or(Verdict::Panicked), ..trial }
    }

    fn edit(&mut self, evaluator: &mut Evaluator, verbs: &[String]) -> Verdict {
        let mut run = |lines: &[String]| evaluator.run(&lines.join("\n"), &Options::default(), &Cancel::default());
        let Some(mut model) = run(&self.lines).model else { return Verdict::Unread };
        self.part = Some(model.clone());
        let (rng, mut verdict) = (&mut Rng::with_seed(self.seed), Verdict::Valid);
        for _ in 0..rng.usize(1..=3) {
            self.lines.push(statement::random(rng, &model, verbs));
            tracing::debug!(self.seed, statement = self.lines.last());
            let started = Instant::now();
            let run = run(&self.lines);
            self.time += started.elapsed();
            if let Some(error) = run.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
                verdict = Verdict::Refused(error.code.name(), error.message.clone());
                break;
            }
            if let Some(misdeed) = run.edits().last().and_then(|(_, report)| intent::misdeed(report)) {
                return Verdict::Invalid(misdeed.into());
            }
            model = run.model.expect("an edit leaves a model");
            self.result = Some(model.clone());
        }
        self.result.as_ref().and_then(defect).map_or(verdict, Verdict::Invalid)
    }
}

/// A defect that the edits have made, or a reason why the result cannot be saved.
fn defect(model: &Model) -> Option<String> {
    let made = model.defects().into_iter().find(|defect| !defect.was_read).map(|defect| {
        let faces: Vec<String> = defect.faces.iter().map(|face| describe_face(model, *face)).collect();
        format!("{}: {} at {:?}", defect.message, faces.join(", "), defect.point)
    });
    made.or_else(|| Some(format!("it cannot be saved: {}", model.to_step().err()?)))
}

/// The script, with its verdict in a comment.
impl fmt::Display for Trial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "# {:?} in {} ms", self.verdict, self.time.as_millis())?;
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
