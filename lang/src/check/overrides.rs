//! Values for parameters that come from outside the script.

use super::{Checker, Type};
use crate::diagnostic::closest;
use crate::syntax::ast::{Expr, ExprKind, Name, Operator, StatementKind};
use crate::syntax::{Script, parse_value};
use crate::wording::either;
use crate::{Code, Diagnostic, Dimension, Fallible};

/// Puts each override in the place of its parameter's default. Of two for one name, the later counts.
pub(crate) fn apply_overrides(script: &mut Script, overrides: &[(String, String)]) -> Vec<Diagnostic> {
    if overrides.is_empty() {
        return Vec::new();
    }
    let (mut checker, mut errors, mut params) = (Checker::default(), Vec::new(), Vec::new());
    for statement in &mut script.statements {
        match &mut statement.kind {
            StatementKind::Let { name, value, is_param: true } => {
                params.push(name.text.clone());
                if let Some((_, text)) = overrides.iter().rfind(|(key, _)| *key == name.text) {
                    match checker.replacement(name, value, text) {
                        Ok(replacement) => *value = replacement,
                        Err(error) => errors.push(*error),
                    }
                }
            }
            StatementKind::Invalid(Some(name)) => params.push(name.text.clone()),
            _ => {}
        }
        checker.statement(statement);
    }
    let unknown = overrides.iter().filter(|(key, _)| !params.contains(key)).map(|(key, _)| {
        let help = match closest(key, params.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if checker.names.contains_key(key) => format!("define `{key}` with `param` in place of `let`"),
            None if params.is_empty() => format!("define one: `param {key} = …`"),
            None => format!("set {}", either(params.iter().map(|name| format!("`{name}`")))),
        };
        Diagnostic::new(Code::BadSet, format!("the script has no parameter `{key}`")).help(help)
    });
    errors.extend(unknown);
    errors
}

impl Checker {
    fn replacement(&mut self, name: &Name, default: &Expr, text: &str) -> Fallible<Expr> {
        let span = default.span;
        let refuse = |cause: Diagnostic| {
            let message = format!("cannot set `{}` to `{text}`: {}", name.text, cause.message);
            Diagnostic { helps: cause.helps, ..Diagnostic::new(Code::BadSet, message) }
                .label(span, "this is its default")
        };
        let wanted = self.expression(default);
        // A shell takes the quotes away, so a string needs none.
        if wanted == Type::Text && !text.starts_with('"') {
            return Ok(Expr { kind: ExprKind::Text(text.to_owned()), span });
        }
        let value = parse_value(text, span).map_err(|cause| refuse(*cause))?;
        self.checked.diagnostics.clear();
        let found = self.expression(&value);
        // A default that is a bare number may well mean millimetres.
        if wanted.common(found).is_none() {
            self.conform(&value, found, wanted);
        }
        if let Some(cause) = self.checked.diagnostics.drain(..).find(Diagnostic::is_error) {
            return Err(refuse(cause).into());
        }
        Ok(match (wanted, found) {
            (Type::Number(unit), Type::NUMBER) | (Type::Triple(unit), Type::DIRECTION) if unit != Dimension::NONE => {
                let one = Expr { kind: ExprKind::Number(1.0, Some(Name { text: unit.to_string(), span })), span };
                Expr { kind: ExprKind::Chain(Box::new(value), vec![(Operator::Multiply, one)]), span }
            }
            _ => value,
        })
    }
}
