//! The number in a script that says how far an edit goes.

use crate::editor::Document;
use crate::syntax::ast::{Expr, ExprKind, StatementKind, Unary};
use crate::units::{decimal, unit};
use crate::{Span, syntax};

/// A written number is good to this, in millimetres or radians: well within what the kernel takes for touching.
const PRECISION: f64 = 1e-6;
/// A name that leads through more names than this is left to its author.
const MOST_NAMES: usize = 8;

/// A written number that sets the amount of an edit, in the edit's own line or in a `param` or `let` that it uses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dial {
    /// The number, with its sign and its unit.
    pub span: Span,
    /// The amount that it gives the edit, in millimetres or radians.
    pub value: f64,
    /// If the amount is a triple, which of the three this is.
    pub component: Option<usize>,
    /// The names that lead from the edit to the number.
    pub names: Vec<String>,
    /// The amount for a written 1.
    scale: f64,
    /// What follows the digits.
    suffix: String,
}

impl Dial {
    /// Those of the edit at `statement`. An amount that is computed has none.
    pub fn of(document: &Document, statement: Span) -> Vec<Self> {
        let start =
            Self { span: statement, value: 0.0, component: None, names: Vec::new(), scale: 1.0, suffix: "".into() };
        let script = syntax::parse(&document.text()[statement.range()]);
        let Some(parsed) = script.statements.first() else { return Vec::new() };
        let StatementKind::Edit(edit) = &parsed.kind else { return Vec::new() };
        let amount = parsed.expressions().into_iter().find(|expr| expr.span == edit.amount_span());
        amount.map_or_else(Vec::new, |amount| start.follow(document, amount, statement.start))
    }

    /// The text for `span` that gives the edit this amount, in the unit that the author chose.
    pub fn text(&self, value: f64) -> String {
        let places = (self.scale.abs() / PRECISION).log10().ceil().max(0.0) as usize;
        decimal(value / self.scale, places) + &self.suffix
    }

    /// `origin` is the place in the document from which the spans of `expr` count.
    fn follow(mut self, document: &Document, expr: &Expr, origin: usize) -> Vec<Self> {
        let place = |span: Span| Span::new(origin + span.start, origin + span.end);
        let expr = expr.bare();
        let (sign, unsigned) = match &expr.kind {
            ExprKind::Unary(Unary::Minus, inner) => (-1.0, inner.bare()),
            ExprKind::Unary(Unary::Plus, inner) => (1.0, inner.bare()),
            _ => (1.0, expr),
        };
        match &unsigned.kind {
            ExprKind::Number(number, written) => {
                if let Some(written) = written {
                    let digits = document.text()[..place(written.span).start].trim_end().len();
                    self.suffix = document.text()[digits..place(written.span).end].to_owned();
                    self.scale *= unit(&written.text).map_or(1.0, |(size, _)| size);
                }
                vec![Self { span: place(expr.span), value: sign * number * self.scale, ..self }]
            }
            ExprKind::Brackets(parts) if self.component.is_none() => {
                let part = |index| Self { component: Some(index), scale: sign * self.scale, ..self.clone() };
                parts.iter().enumerate().flat_map(|(index, expr)| part(index).follow(document, expr, origin)).collect()
            }
            ExprKind::Name(name) if self.names.len() < MOST_NAMES => {
                let defined = document.definition(place(unsigned.span).start);
                let statement = defined.and_then(|name| document.statements().find(|it| it.contains(name.start)));
                let Some(statement) = statement else { return Vec::new() };
                let script = syntax::parse(&document.text()[statement.range()]);
                let Some(StatementKind::Let { value, .. }) = script.statements.first().map(|it| &it.kind) else {
                    return Vec::new();
                };
                self.names.push(name.clone());
                Self { scale: sign * self.scale, ..self }.follow(document, value, statement.start)
            }
            _ => Vec::new(),
        }
    }
}
