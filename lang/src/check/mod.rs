//! Names, types and dimensions, checked before any geometry is touched.

mod call;
mod edit;
mod expression;
mod loops;
mod operators;
mod overrides;
mod types;

use std::collections::BTreeMap;

use crate::syntax::Script;
use crate::syntax::ast::{Expr, ExprKind, Name, Statement, StatementKind};
use crate::syntax::words::{self, Constant};
use crate::{Code, Diagnostic, Format, Span};
pub(crate) use overrides::apply_overrides;
pub(crate) use types::{Element, Type};

/// A text with more errors than this is not a script, and each one costs a search for what was meant.
const MOST_ERRORS: usize = 200;

/// What the checker found out about a script.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    /// Each use of a name of the script, with the name in its `let` or `param`.
    pub uses: Vec<(Span, Span)>,
    /// The name in each `let` and `param`, with its type.
    pub definitions: Vec<(Span, Type)>,
}

#[derive(Clone, Copy)]
struct Definition {
    ty: Type,
    span: Span,
    /// The `load` that was in force.
    load: Option<Span>,
}

#[derive(Default)]
struct Checker {
    names: BTreeMap<String, Definition>,
    /// The loops that are open, the innermost last.
    loops: Vec<loops::Loop>,
    load: Option<Span>,
    /// A broken line may have been the `load`, and its absence is worth saying only once.
    excuse_no_model: bool,
    in_condition: bool,
    errors: usize,
    checked: Checked,
}

pub(crate) fn check(script: &Script) -> Checked {
    let mut checker = Checker::default();
    for statement in &script.statements {
        if checker.errors >= MOST_ERRORS {
            break;
        }
        checker.statement(statement);
    }
    checker.checked
}

impl Checker {
    fn report(&mut self, diagnostic: Diagnostic) -> Type {
        self.errors += usize::from(diagnostic.is_error());
        self.checked.diagnostics.push(diagnostic);
        Type::Unknown
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Load(path) => {
                self.expect(path, Type::Text);
                self.load = Some(statement.span);
            }
            StatementKind::Save(path) => {
                self.expect(path, Type::Text);
                self.need_model(statement.span);
                if let ExprKind::Text(text) = &path.kind
                    && let Err(error) = Format::of(text, path.span)
                {
                    self.report(*error);
                }
            }
            StatementKind::Let { name, value, is_param } => {
                let ty = self.expression(value);
                if *is_param && !self.loops.is_empty() {
                    let error = Diagnostic::new(Code::Syntax, "a parameter cannot be defined inside a loop");
                    self.report(error.label(name.span, "defined here").help("move this line above the loop"));
                }
                self.assign(name, ty);
            }
            StatementKind::Edit(edit) => {
                self.edit(edit, statement.span);
                edit.name.iter().for_each(|name| self.assign(name, Type::Selection));
            }
            StatementKind::Scheme { scheme, .. } => self.scheme(scheme),
            StatementKind::For { name, over } => self.open_loop(name, over),
            StatementKind::End => self.close_loop(),
            StatementKind::Assert(condition) => self.expect(condition, Type::Bool),
            StatementKind::Print(values) => {
                values.iter().for_each(|value| _ = self.expression(value));
                self.checked.diagnostics.extend(expression::decimal_comma(values));
            }
            StatementKind::Invalid(Some(name)) => self.define(name, Type::Unknown),
            StatementKind::Invalid(None) => self.excuse_no_model = true,
        }
    }

    fn define(&mut self, name: &Name, ty: Type) {
        let text = name.text.as_str();
        if words::is_reserved(text) || Constant::named(text).is_some() {
            let error = Diagnostic::new(Code::ReservedName, format!("`{text}` is a keyword"));
            self.report(
                error.label(name.span, "cannot be a name").help(format!("choose another name, such as `my_{text}`")),
            );
        }
        self.checked.definitions.push((name.span, ty));
        self.names.insert(name.text.clone(), Definition { ty, span: name.span, load: self.load });
    }

    fn need_model(&mut self, span: Span) {
        if self.load.is_none() && !std::mem::replace(&mut self.excuse_no_model, true) {
            let error = Diagnostic::new(Code::NoModel, "no part is loaded yet").label(span, "this needs a part");
            self.report(error.help("begin with `load \"part.step\"`"));
        }
    }

    fn expect(&mut self, expr: &Expr, wanted: Type) {
        let found = self.expression(expr);
        self.conform(expr, found, wanted);
    }

    fn conform(&mut self, expr: &Expr, found: Type, wanted: Type) {
        if wanted.accepts(found) {
            return;
        }
        if (wanted, found) == (Type::ANGLE, Type::NUMBER) {
            self.report(missing_degrees(expr));
            return;
        }
        let noun = if wanted == Type::DIRECTION { "a direction".into() } else { wanted.noun() };
        let error = Diagnostic::new(Code::WrongType, format!("expected {noun}, found {}", found.noun()));
        if (wanted, found) == (Type::Edges, Type::Selection) {
            self.report(edges_of(error, expr));
            return;
        }
        let help = match wanted {
            Type::Edges => "edges are selected by `edges`, `edges of` some faces or `edge at (x, y, z)`",
            Type::Selection if found == Type::Edges => "only `fillet` and `chamfer` take edges; select the faces",
            Type::Triple(_) if matches!(found, Type::List(_)) => "a point or vector takes round brackets: `(x, y, z)`",
            Type::DIRECTION if self.in_condition => {
                "inside `where`, `x`, `y` and `z` are coordinates; write a vector, such as `(0, 0, 1)`"
            }
            Type::DIRECTION => "write a direction as `+x`, `-z` or `(1, 1, 0)`",
            Type::Triple(_) if found == Type::Selection => "`center(…)` gives the centre of a selection",
            Type::Triple(_) => "write a point or vector as `(x, y, z)`",
            Type::Selection => "select faces with, for example, `planes`, `holes` or `face at (x, y, z)`",
            Type::Bool if found == Type::Selection => "to ask whether it matches anything, write `count(…) > 0`",
            Type::Bool => "a condition compares two values, as in `count(holes) == 4`",
            Type::Text => "a string goes between double quotes",
            Type::Box => "a box is written `box((0, 0, 0), (10, 10, 10))`, or `bounds(…)`",
            Type::ANGLE => "angles are in `deg` or `rad`",
            Type::LENGTH => "lengths are in `mm`, `cm`, `m`, `um`, `in` or `thou`",
            _ => "a plain number has no unit",
        };
        self.report(error.label(expr.span, format!("this is {}", found.noun())).help(help));
    }
}

fn missing_degrees(expr: &Expr) -> Diagnostic {
    let error = Diagnostic::new(Code::MissingUnit, "an angle needs a unit").label(expr.span, "degrees or radians?");
    match expr.literal().filter(|_| expr.bare() == expr) {
        Some(value) => error.help(format!("for degrees, write `{value}deg`")).fix(expr.span.after(), "deg"),
        None => error.help("give the number a unit, `deg` or `rad`, or multiply it by `1deg`"),
    }
}

fn edges_of(error: Diagnostic, faces: &Expr) -> Diagnostic {
    let error = error.label(faces.span, "these are faces");
    match faces.kind {
        ExprKind::Filtered(..) | ExprKind::Chain(..) => error.help("for their edges, put them inside `edges of (…)`"),
        _ => {
            let start = Span::new(faces.span.start, faces.span.start);
            error.help("for their edges, write `edges of` before them").fix(start, "edges of ")
        }
    }
}
