//! What one statement is evaluated in, and its values as the types that the checker has vouched for.

use pushpull_kernel::{Bounds, FaceRef, Model};
use rustc_hash::FxHashMap;

use super::state::State;
use crate::select::Item;
use crate::syntax::ast::Expr;
use crate::{Code, Diagnostic, Fallible, Selection, Span, Value, Vector};

/// The evaluation of one statement.
pub(crate) struct Scope<'a> {
    pub(super) state: &'a State<'a>,
    pub model: Option<&'a Model>,
    pub values: Vec<(Span, Value)>,
    pub diagnostics: Vec<Diagnostic>,
    /// Inside a `where`, the item that it looks at.
    pub item: Option<Item>,
    /// Values that stand in for their expressions: those that are the same for every item, or fixed before an edit.
    pub fixed: FxHashMap<*const Expr, Value>,
    /// While an `until` is solved, the faces that move and how far they have gone.
    pub shift: Option<(&'a [FaceRef], Vector)>,
}

pub(crate) fn bad_value(span: Span, message: impl Into<String>, label: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::new(Code::BadValue, message).label(span, label).into()
}

pub(super) fn cancelled(span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::Cancelled, "the run was stopped").label(span, label)
}

impl<'a> Scope<'a> {
    pub(super) fn new(state: &'a State, model: Option<&'a Model>) -> Self {
        let (values, diagnostics) = (Vec::new(), Vec::new());
        Self { state, model, values, diagnostics, item: None, fixed: FxHashMap::default(), shift: None }
    }

    pub fn model(&self, span: Span) -> Fallible<&'a Model> {
        self.model.ok_or_else(|| Diagnostic::new(Code::NoModel, "no part is loaded yet").label(span, "here").into())
    }

    /// The value that the expression had when it was last worked out.
    pub fn recorded(&self, expr: &Expr) -> Option<&Value> {
        self.values.iter().rfind(|(span, _)| *span == expr.span).map(|(_, value)| value)
    }
}

/// For a value of a type that the checker rules out.
pub(super) fn unchecked(expr: &Expr) -> Box<Diagnostic> {
    Diagnostic::new(Code::WrongType, "this value is of the wrong kind").label(expr.span, "here").into()
}

/// Values of a known type. The `as_` forms are for one that is at hand: to work it out again would double the work at
/// each level of nesting.
impl Scope<'_> {
    /// No part is a thousand kilometres across, and the squares of such lengths lose every digit that matters.
    const LARGEST: f64 = 1e9;

    pub fn number(&mut self, expr: &Expr) -> Fallible<f64> {
        if let Value::Number(number, _) = self.value(expr)? { Ok(number) } else { Err(unchecked(expr)) }
    }

    /// A length or an angle that goes to the kernel.
    pub fn amount(&mut self, expr: &Expr) -> Fallible<f64> {
        let number = self.number(expr)?;
        Self::in_range(number, expr).map(|()| number)
    }

    fn in_range(size: f64, expr: &Expr) -> Fallible<()> {
        if size.is_nan() {
            return Err(bad_value(expr.span, "one of the items does not have this measurement", "here"));
        }
        if size.abs() > Self::LARGEST {
            return Err(bad_value(expr.span, "this is too large", format!("the limit is {:e}", Self::LARGEST)));
        }
        Ok(())
    }

    pub fn whole(&mut self, expr: &Expr, what: &str) -> Fallible<u64> {
        Self::as_whole(self.value(expr)?, expr, what)
    }

    pub fn as_whole(value: Value, expr: &Expr, what: &str) -> Fallible<u64> {
        match value {
            Value::Number(number, _) if number >= 1.0 && number.fract() == 0.0 => Ok(number as u64),
            Value::Number(number, _) => Err(bad_value(
                expr.span,
                format!("{what} must be a whole number, 1 or more"),
                format!("this is {number}"),
            )),
            _ => Err(unchecked(expr)),
        }
    }

    pub fn point(&mut self, expr: &Expr) -> Fallible<Vector> {
        Self::as_point(self.value(expr)?, expr)
    }

    pub fn as_point(value: Value, expr: &Expr) -> Fallible<Vector> {
        let Value::Triple(values, _) = value else { return Err(unchecked(expr)) };
        Self::in_range(Vector::from(values).norm(), expr).map(|()| values.into())
    }

    pub fn direction(&mut self, expr: &Expr) -> Fallible<Vector> {
        Self::as_direction(self.value(expr)?, expr)
    }

    pub fn as_direction(value: Value, expr: &Expr) -> Fallible<Vector> {
        let zero = || bad_value(expr.span, "a direction cannot be zero", "this is (0, 0, 0)");
        Self::as_point(value, expr)?.try_normalize(0.0).ok_or_else(zero)
    }

    pub fn text(&mut self, expr: &Expr) -> Fallible<String> {
        if let Value::Text(text) = self.value(expr)? { Ok(text) } else { Err(unchecked(expr)) }
    }

    pub fn truth(&mut self, expr: &Expr) -> Fallible<bool> {
        if let Value::Bool(truth) = self.value(expr)? { Ok(truth) } else { Err(unchecked(expr)) }
    }

    pub fn bounds(&mut self, expr: &Expr) -> Fallible<Bounds> {
        if let Value::Box(bounds) = self.value(expr)? { Ok(bounds) } else { Err(unchecked(expr)) }
    }

    pub fn selection(&mut self, expr: &Expr) -> Fallible<Selection> {
        if let Value::Selection(faces) = self.value(expr)? { Ok(faces) } else { Err(unchecked(expr)) }
    }

    /// A selection that must not be empty.
    pub fn faces(&mut self, expr: &Expr) -> Fallible<Selection> {
        self.selection(expr)?.needed(expr.span)
    }
}
