//! What a run found, shown at its place in the script.

use super::glossary::entry;
use super::{Document, Role, face_table};
use crate::explain::describe_scheme;
use crate::syntax::ast::{Driven, Expr, ExprKind, Scheme, StatementKind};
use crate::verbs::EditOption;
use crate::{Run, Span, Step, Value};

/// More faces than this would not fit in an editor's pop-up.
const MOST_ROWS: usize = 12;

/// What there is to say about a place in a script.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hover {
    /// The text that it is about.
    pub span: Span,
    /// Its value, the faces that it matches or what its edit did, to be shown in a fixed font.
    pub value: Option<String>,
    /// The form and the meaning of a word of the language.
    pub doc: Option<(&'static str, &'static str)>,
}

/// A remark to show within a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hint {
    /// Where it goes.
    pub offset: usize,
    /// How many items a selection matches, a computed value, or the scheme that `auto` chose.
    pub text: String,
}

impl Document {
    /// What the token at `offset` means. `run` is a run of this very text, if one has ended.
    pub fn hover(&self, offset: usize, run: Option<&Run>) -> Option<Hover> {
        let (token, role) = self.roles().into_iter().rfind(|(span, _)| span.contains(offset))?;
        let word = &self.text[token.range()];
        let statement = self.statement_at(token.start).filter(|_| role != Role::Comment)?;
        let steps = Vec::from_iter(run.iter().flat_map(|run| &run.steps).filter(|step| step.span == statement.span));
        let subject = match &statement.kind {
            StatementKind::Let { name, value, .. } | StatementKind::For { name, over: value } if name.span == token => {
                value.span
            }
            _ => token,
        };
        let value_in = |step: &Step| {
            let round = step.values.iter().filter(|(span, _)| span.start <= subject.start && subject.end <= span.end);
            let (span, value) = round.min_by_key(|(span, _)| span.end - span.start)?;
            // The faces that an edit names are those of its result.
            let model = if statement.defined_name().is_some_and(|name| name.span == *span) {
                &step.after
            } else {
                &step.before
            };
            let shown = match (value, model) {
                (Value::Selection(faces), Some(model)) if steps.len() == 1 => face_table(model, faces, MOST_ROWS),
                (_, model) => value.show(model.as_ref()),
            };
            Some((if subject == token { *span } else { token }, shown))
        };
        let found = by_round(&steps, |step| value_in(step).or_else(|| Some((token, step.edit.as_ref()?.summary()))));
        let kind = || Some((token, format!("{word}: {}", self.type_of(self.definition(token.start)?)?)));
        let (span, value) = found.or_else(kind).unzip();
        let doc = entry(word, role);
        (value.is_some() || doc.is_some()).then(|| Hover { span: span.unwrap_or(token), value, doc })
    }

    /// The hints for a run of this very text, in order.
    pub fn hints(&self, run: &Run) -> Vec<Hint> {
        let (mut hints, mut is_auto_by_default) = (Vec::new(), true);
        let is_auto = |scheme: &Scheme| scheme.driven == Driven::Auto;
        let mut seen = rustc_hash::FxHashSet::default();
        for step in run.steps.iter().filter(|step| seen.insert(step.span)) {
            let (Some(statement), known) = (self.statement_at(step.span.end), hints.len()) else { continue };
            match &statement.kind {
                StatementKind::Let { value, .. } | StatementKind::For { over: value, .. } => {
                    hints.extend(hint(step, value))
                }
                StatementKind::Print(_) => {
                    hints.extend(
                        step.printed.as_ref().map(|text| Hint { offset: step.span.end, text: format!("= {text}") }),
                    );
                }
                StatementKind::Scheme { scheme, .. } => is_auto_by_default = is_auto(scheme),
                StatementKind::Edit(edit) => {
                    hints.extend(edit.subject.as_ref().and_then(|subject| hint(step, subject)));
                    let report =
                        step.edit.as_ref().filter(|_| edit.scheme.as_ref().map_or(is_auto_by_default, is_auto));
                    let report = report.filter(|_| edit.verb.options.contains(&EditOption::Using));
                    hints.extend(report.map(|report| {
                        let (offset, lead) =
                            edit.scheme.as_ref().map_or((step.span.end, "using"), |it| (it.span.end, "="));
                        Hint { offset, text: format!("{lead} {}", describe_scheme(&report.outcome.scheme)) }
                    }));
                }
                _ => {}
            }
            if let Some(round) = step.rounds.last() {
                hints[known..].iter_mut().for_each(|hint| hint.text += &format!(" in round {}", round.number));
            }
        }
        hints
    }
}

/// What `say` makes of a statement's steps: inside a loop, a line for each of the first rounds.
fn by_round(steps: &[&Step], say: impl Fn(&Step) -> Option<(Span, String)>) -> Option<(Span, String)> {
    let (span, first) = say(steps.first()?)?;
    if steps[0].rounds.is_empty() {
        return Some((span, first));
    }
    let line = |step: &&Step| {
        let numbers = Vec::from_iter(step.rounds.iter().map(|round| round.number.to_string()));
        Some(format!("round {}: {}", numbers.join("."), say(step)?.1))
    };
    let more = steps.len().checked_sub(MOST_ROWS).filter(|more| *more > 0).map(|more| format!("and {more} more"));
    Some((span, Vec::from_iter(steps.iter().take(MOST_ROWS).filter_map(line).chain(more)).join("\n")))
}

/// The size of a selection, or a value that is not plain to see.
fn hint(step: &Step, expr: &Expr) -> Option<Hint> {
    let mut is_computed = false;
    expr.walk(&mut |part| {
        is_computed |= matches!(part.kind, ExprKind::Chain(..) | ExprKind::Call(..) | ExprKind::Members(..))
    });
    let text = match &step.values.iter().rfind(|(span, _)| *span == expr.span)?.1 {
        Value::Selection(faces) => faces.count(),
        value => is_computed.then(|| format!("= {}", value.show(None)))?,
    };
    Some(Hint { offset: expr.span.end, text })
}
