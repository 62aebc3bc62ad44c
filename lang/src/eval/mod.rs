//! The one evaluator that the command, the REPL, the watcher and the language server share.

mod arithmetic;
mod cache;
mod call;
mod condition;
mod edit;
mod expression;
mod files;
mod loops;
mod options;
mod partial;
mod request;
mod run;
mod scope;
mod state;
mod statement;
mod until;

use std::sync::Arc;

use pushpull_kernel::{Cancel, Model};

pub use self::options::Options;
use crate::syntax::ast::{Statement, StatementKind};
use crate::{Diagnostic, Selection, Span, Value, check, syntax};
use cache::{Cache, Effect, Record, Stamp};
pub use files::{file_stamp, io_cause, load_part, real_path};
use loops::Loops;
pub(crate) use partial::Stages;
pub(crate) use request::Request;
pub use run::{EditReport, Output, Round, Run, Step};
pub(crate) use scope::{Scope, bad_value};
use state::State;

/// Runs scripts, and remembers what each statement gave.
///
/// A statement whose text and inputs are as in a recent run is not run again, and a part is not read again unless its
/// file has changed. Only recent runs are remembered, so memory stays flat.
#[derive(Debug, Default)]
pub struct Evaluator {
    cache: Cache,
}

impl Evaluator {
    /// Runs a script up to its first error. Nothing is written: [`Run::outputs`] lists what is to be saved.
    pub fn run(&mut self, text: &str, options: &Options, cancel: &Cancel) -> Run {
        self.run_observed(text, options, cancel, &mut |_| {})
    }

    /// Like [`run`](Self::run), and tells `starting` of each statement that has to be run, before it is.
    pub fn run_observed(
        &mut self,
        text: &str,
        options: &Options,
        cancel: &Cancel,
        starting: &mut dyn FnMut(Span),
    ) -> Run {
        let mut script = syntax::parse(text);
        let mut diagnostics = std::mem::take(&mut script.errors);
        diagnostics.extend(check::apply_overrides(&mut script, &options.overrides));
        diagnostics.extend(check::check(&script).diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let valid_until = first_error
            .map_or(usize::MAX, |error| error.span.filter(|_| options.run_up_to_error).map_or(0, |span| span.start));

        let mut run = Run { diagnostics, ..Run::default() };
        let mut state = State::new(options, cancel);
        let (statements, mut loops, mut next) = (&script.statements, Loops::default(), 0);
        while let Some(statement) = statements.get(next).filter(|statement| statement.span.end < valid_until) {
            if statement.kind == StatementKind::End {
                next = loops.next_round(&mut state, next);
                continue;
            }
            let (mut step, key, record) = self.step(&mut state, statement, text, starting);
            let labels = Vec::from_iter(loops.labels().filter(|_| !step.diagnostics.is_empty()));
            step.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.labels.extend(labels.iter().cloned()));
            step.rounds = loops.rounds();
            match &record.effect {
                Effect::Loop(values) => match loops.begin(&mut state, statements, next, (values, key)) {
                    Ok(first) => next = first,
                    Err(error) => step.diagnostics.push(*error),
                },
                _ => next += 1,
            }
            run.diagnostics.extend(step.diagnostics.iter().cloned());
            let failed = step.diagnostics.iter().any(Diagnostic::is_error);
            run.steps.push(step);
            if failed {
                break;
            }
        }
        state.finish(&mut run);
        self.cache.sweep(run.is_ok());
        run
    }

    fn step(
        &mut self,
        state: &mut State,
        statement: &Statement,
        text: &str,
        starting: &mut dyn FnMut(Span),
    ) -> (Step, Stamp, Arc<Record>) {
        let (span, before) = (statement.span, state.model.clone());
        let key = state.key(statement, &text[span.range()]);
        let known = self.cache.get(key);
        let reused = known.is_some();
        let record = known.unwrap_or_else(|| {
            starting(span);
            let record = Arc::new(state.execute(statement));
            if record.is_reusable(span) {
                self.cache.insert(key, record.clone());
            }
            record
        });
        let moved = |diagnostic: &Diagnostic| diagnostic.clone().moved(record.origin, span.start);
        let mut diagnostics: Vec<Diagnostic> = record.diagnostics.iter().map(moved).collect();
        if state.cancel.is_cancelled() && !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.push(scope::cancelled(span, "after this"));
        }
        state.commit(statement, key, &record);
        let values = record.values.iter().map(|(at, value)| (at.moved(record.origin, span.start), value.clone()));
        let (edit, printed) = (record.edit(), record.printed());
        let (after, values, rounds) = (state.model.clone(), values.collect(), Vec::new());
        (Step { span, before, after, edit, printed, values, diagnostics, reused, rounds }, key, record)
    }
}

/// What a selector that we wrote matches. With `given`, the text is filters to apply to that.
pub(crate) fn select(model: &Model, given: Option<&Selection>, text: &str) -> Selection {
    let text = if given.is_some() { format!("given {text}") } else { text.to_owned() };
    let Ok(expr) = syntax::parse_value(&text, Span::default()) else { return Selection::default() };
    let (options, cancel) = (Options::default(), Cancel::default());
    let state = State::new(&options, &cancel);
    let mut scope = Scope::new(&state, Some(model));
    if let (Some(given), Some(base)) = (given, expr.children().first()) {
        scope.fixed.insert(*base, Value::Selection(given.clone()));
    }
    scope.selection(&expr).unwrap_or_default()
}
