//! What an editor or a REPL asks about a script: colours, names, completions, hovers, hints and layout.
//!
//! Offsets are bytes of the text, and lie on the boundaries of characters.

mod complete;
mod format;
mod glossary;
mod highlight;
mod hover;
mod names;
mod table;
#[cfg(test)]
mod tests;

use crate::check::{self, Checked};
use crate::syntax::ast::{ExprKind, Statement, StatementKind};
use crate::syntax::lexer::{self, Token, TokenKind};
use crate::syntax::{self, Script, words};
use crate::{Diagnostic, Span};
pub use complete::Completion;
pub use glossary::{glossary, statement_forms};
pub use highlight::Role;
pub use hover::{Hint, Hover};
pub use names::Symbol;
pub use table::face_table;

/// A script that has been parsed and checked, but not run. It may have errors.
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    script: Script,
    checked: Checked,
}

impl Document {
    /// Parses and checks the text. No file is read.
    pub fn new(text: impl Into<String>) -> Self {
        let text = text.into();
        let script = syntax::parse(&text);
        Self { checked: check::check(&script), script, text }
    }

    /// The script's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The errors of syntax.
    pub fn syntax_errors(&self) -> &[Diagnostic] {
        &self.script.errors
    }

    /// The errors of syntax, names and types: all that is known without a part.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        [&self.script.errors[..], &self.checked.diagnostics].concat()
    }

    /// Whether the text begins with the keyword of a statement.
    pub fn begins_with_statement(&self) -> bool {
        let word = self.code().next().map_or("", |token| self.word(token));
        // A word that is free as a name may just as well begin a value.
        let is_value = || syntax::parse_value(&self.text, Span::default()).is_ok();
        words::begins_statement(word) && (words::is_reserved(word) || !is_value())
    }

    /// Where each statement is. A loop is one, from `for` to `}`.
    pub fn statements(&self) -> impl Iterator<Item = Span> {
        let goes_on = |_: &Statement, next: &Statement| next.depth > 0 || next.kind == StatementKind::End;
        self.script.statements.chunk_by(goes_on).map(|run| run[0].span.to(run[run.len() - 1].span))
    }

    /// The nodes of the syntax tree that hold the character at `offset`, from the statement inward.
    pub fn nodes_at(&self, offset: usize) -> Vec<Span> {
        let Some(statement) = self.statement_at(offset) else { return Vec::new() };
        let mut nodes = vec![statement.span];
        nodes.extend(statement.defined_name().map(|name| name.span));
        nodes.extend(match &statement.kind {
            StatementKind::Edit(edit) => edit.scheme.as_ref().map(|scheme| scheme.span),
            StatementKind::Scheme { scheme, .. } => Some(scheme.span),
            _ => None,
        });
        for expr in statement.expressions() {
            expr.walk(&mut |expr| {
                nodes.push(expr.span);
                if let ExprKind::Filtered(_, filters) = &expr.kind {
                    nodes.extend(filters.iter().map(|filter| filter.span));
                }
            });
        }
        nodes.retain(|span| span.range().contains(&offset));
        nodes.sort_by_key(|span| std::cmp::Reverse(span.end - span.start));
        nodes.dedup();
        nodes
    }

    /// The text with `change` made to the path of each `load` and `save`, also where a name holds it.
    /// `None` if a path is not written out as a string.
    pub fn with_paths(&self, change: impl Fn(&str) -> String) -> Option<String> {
        let mut paths = std::collections::BTreeMap::new();
        for statement in &self.script.statements {
            let (StatementKind::Load(path) | StatementKind::Save(path)) = &statement.kind else { continue };
            let mut path = path.bare();
            while let ExprKind::Name(_) = path.kind {
                let defined = self.statement_at(self.definition(path.span.start)?.start)?;
                path = defined.expressions().first()?.bare();
            }
            let ExprKind::Text(written) = &path.kind else { return None };
            paths.insert(path.span, lexer::quote(&change(written)));
        }
        let mut text = self.text.clone();
        paths.iter().rev().for_each(|(span, path)| text.replace_range(span.range(), path));
        Some(text)
    }

    fn word(&self, token: Token) -> &str {
        token.text(&self.text)
    }

    fn code(&self) -> impl DoubleEndedIterator<Item = Token> {
        self.script.tokens.iter().copied().filter(|token| token.kind != TokenKind::Comment)
    }

    fn statement_at(&self, offset: usize) -> Option<&Statement> {
        let statements = &self.script.statements;
        statements.get(statements.partition_point(|it| it.span.end < offset)).filter(|it| it.span.contains(offset))
    }
}
