//! `for`: the rounds of a loop, and which statement runs next.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::cache::Stamp;
use super::scope::{Scope, bad_value, unchecked};
use super::state::{Binding, State};
use crate::syntax::ast::{Expr, Name, Statement};
use crate::{Code, Diagnostic, Fallible, Round, Selection, Span, Value};

/// The most rounds that all the loops of a script may have together. A run keeps what each round gave.
pub(super) const MOST_ROUNDS: usize = 10_000;

/// The loops that are running, the innermost last.
#[derive(Default)]
pub(super) struct Loops<'a> {
    open: Vec<Loop<'a>>,
    /// The rounds of every loop that has begun.
    total_rounds: usize,
}

struct Loop<'a> {
    name: &'a Name,
    /// The index of the first statement of its body.
    body: usize,
    /// The variable's value in each round that is yet to come, and that value in words.
    ahead: std::vec::IntoIter<(Binding, String)>,
    round: Round,
    /// The names from before the loop, which outlive a round.
    outer: BTreeSet<String>,
    /// What the variable's name meant before the loop.
    hidden: Option<Binding>,
}

impl Scope<'_> {
    /// The value for each round of a loop over `over`.
    pub(super) fn loop_values(&mut self, over: &Expr) -> Fallible<Arc<[Value]>> {
        match self.value(over)? {
            Value::List(values) => Ok(values),
            Value::Selection(all) => {
                match all.clone().needed(over.span) {
                    Err(miss) if all.has_missed_pick() => return Err(miss),
                    Err(miss) => {
                        let warning =
                            Diagnostic::new(Code::NoEffect, format!("the loop does nothing: {}", miss.message));
                        let warning = Diagnostic { helps: miss.helps, ..warning };
                        self.diagnostics.push(warning.label(over.span, "this is empty"));
                    }
                    Ok(_) => {}
                }
                Ok(all.items().iter().map(|item| Value::Selection(Selection::new([item.clone()]))).collect())
            }
            _ => Err(unchecked(over)),
        }
    }
}

impl<'a> Loops<'a> {
    /// Begins the loop that the statement `header` opens, and gives the index of the statement to run next.
    pub fn begin(
        &mut self,
        state: &mut State,
        statements: &'a [Statement],
        header: usize,
        (values, key): (&[Value], Stamp),
    ) -> Fallible<usize> {
        let first = &statements[header];
        let end = (header + 1..statements.len()).find(|index| statements[*index].depth <= first.depth);
        let end = end.unwrap_or(statements.len() - 1);
        self.total_rounds += values.len();
        if self.total_rounds > MOST_ROUNDS {
            let message = format!("a script's loops are limited to {MOST_ROUNDS} rounds in total");
            let error = bad_value(first.span, message, format!("this loop brings the total to {}", self.total_rounds));
            return Err(error.help("`copy … times` and an edit of a whole selection need no loop").into());
        }
        let Some(name) = first.defined_name().filter(|_| !values.is_empty()) else { return Ok(end + 1) };
        let one = |(index, value): (usize, &Value)| {
            (state.binding(value.clone(), key.with(index), name.span), value.show(state.model.as_ref()))
        };
        let ahead = Vec::from_iter(values.iter().enumerate().map(one)).into_iter();
        let span = first.span.to(statements[end].span);
        let round = Round { number: 0, of: values.len(), name: name.text.as_str().into(), value: "".into(), span };
        let (outer, hidden) = (state.names.keys().cloned().collect(), state.names.get(&name.text).cloned());
        self.open.push(Loop { name, body: header + 1, ahead, round, outer, hidden });
        Ok(self.next_round(state, end))
    }

    /// Ends a round at the statement `end`, and gives the index of the statement to run next.
    pub fn next_round(&mut self, state: &mut State, end: usize) -> usize {
        let Some(innermost) = self.open.last_mut() else { return end + 1 };
        let (name, next) = (innermost.name.text.clone(), innermost.ahead.next());
        state.names.retain(|other, _| *other != name && innermost.outer.contains(other));
        let Some((binding, words)) = next else {
            state.names.extend(self.open.pop().and_then(|ended| Some((name, ended.hidden?))));
            return end + 1;
        };
        state.names.insert(name, binding);
        (innermost.round.number, innermost.round.value) = (innermost.round.number + 1, words.into());
        innermost.body
    }

    pub fn rounds(&self) -> Vec<Round> {
        self.open.iter().map(|it| it.round.clone()).collect()
    }

    /// For each loop, the place of its variable and what to say there of the round.
    pub fn labels(&self) -> impl Iterator<Item = (Span, String)> {
        let label = |round: &Round| format!("in round {} of {}, this is {}", round.number, round.of, round.value);
        self.open.iter().map(move |it| (it.name.span, label(&it.round)))
    }
}
