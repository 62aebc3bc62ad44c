//! Which statements are inside which loops.

use super::ast::{Statement, StatementKind};
use crate::{Code, Diagnostic, Span};

/// Far beyond what anyone writes. The checker keeps a copy of the names for each.
const MAX_DEPTH: usize = 32;

/// Gives each statement its depth. A brace that has no partner is an error.
pub(super) fn nest(statements: &mut [Statement]) -> Vec<Diagnostic> {
    let (mut open, mut errors): (Vec<Span>, Vec<Diagnostic>) = Default::default();
    let is_sound = !statements.iter().any(|statement| matches!(statement.kind, StatementKind::Invalid(_)));
    for statement in statements {
        if statement.kind == StatementKind::End && open.pop().is_none() {
            // A broken line may have been meant to open the loop.
            errors.extend(is_sound.then(|| {
                let error =
                    Diagnostic::new(Code::Syntax, "there is no loop to close").label(statement.span, "unexpected `}`");
                error.help("a loop begins with `for NAME in … {`").fix(statement.span, "")
            }));
            statement.kind = StatementKind::Invalid(None);
        }
        statement.depth = open.len().min(MAX_DEPTH);
        if let StatementKind::For { name, .. } = &statement.kind {
            if open.len() >= MAX_DEPTH {
                let error = Diagnostic::new(Code::TooDeep, format!("loops nest more than {MAX_DEPTH} deep"));
                errors.push(error.label(statement.span, "this is one too many"));
                statement.kind = StatementKind::Invalid(Some(name.clone()));
            } else {
                open.push(statement.span);
            }
        }
    }
    errors.extend(open.into_iter().map(|header| {
        let error = Diagnostic::new(Code::Syntax, "this loop is never closed").label(header, "opened here");
        error.help("put `}` on a line of its own after the loop's last statement")
    }));
    errors
}
