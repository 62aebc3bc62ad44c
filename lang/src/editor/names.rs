//! Where names are defined and used, and the outline of a script.

use super::{Document, Role};
use crate::Span;
use crate::syntax::ast::{Statement, StatementKind};
use crate::syntax::lexer::{self, TokenKind};
use crate::syntax::words::{self, Constant};

/// An entry in the outline of a script: a name, a file or an edit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Symbol {
    /// The name, or the statement's first line.
    pub name: String,
    /// The type of a name.
    pub detail: String,
    /// A variable or a parameter, a path for a file, or a keyword for an edit.
    pub role: Role,
    /// The statement.
    pub span: Span,
    /// The part of it to put the cursor on.
    pub focus: Span,
}

impl Document {
    /// The name in the `let` or `param` that the name at `offset` refers to.
    pub fn definition(&self, offset: usize) -> Option<Span> {
        let defined = self.checked.definitions.iter().map(|(name, _)| (*name, *name));
        defined.chain(self.checked.uses.iter().copied()).find(|(at, _)| at.contains(offset)).map(|(_, name)| name)
    }

    /// The definition of the name at `offset`, and then each use of it.
    pub fn references(&self, offset: usize) -> Vec<Span> {
        let Some(definition) = self.definition(offset) else { return Vec::new() };
        let uses = self.checked.uses.iter().filter(|(_, name)| *name == definition).map(|(at, _)| *at);
        let mut all: Vec<_> = [definition].into_iter().chain(uses).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The places to write `new` in, to rename the name at `offset`; or why that would change the script's meaning.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Span>, String> {
        let places = self.references(offset);
        if places.is_empty() {
            return Err("only a name from `let`, `param` or `for` can be renamed".into());
        }
        if !matches!(lexer::lex(new)[..], [token] if token.kind == TokenKind::Word && token.text(new) == new) {
            return Err(format!("`{new}` is not a name: a name is a letter, then letters, digits or `_`"));
        }
        if words::is_reserved(new) || Constant::named(new).is_some() {
            return Err(format!("`{new}` is a keyword"));
        }
        let mut text = self.text.clone();
        places.iter().rev().for_each(|place| text.replace_range(place.range(), new));
        if Self::new(text).bindings() != self.bindings() {
            return Err(format!("`{new}` already means something where this name is in use"));
        }
        Ok(places)
    }

    /// Which token refers to which, by their numbers.
    fn bindings(&self) -> Vec<[usize; 2]> {
        let number = |span: Span| self.script.tokens.partition_point(|token| token.span.start < span.start);
        self.checked.uses.iter().map(|(at, name)| [*at, *name].map(number)).collect()
    }

    /// The names, files and edits of the script, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let symbol = |statement: &Statement| {
            let span = statement.span;
            let line = self.text[span.range()].lines().next().unwrap_or_default().trim_end();
            let (role, focus) = match &statement.kind {
                StatementKind::Let { name, .. } | StatementKind::Invalid(Some(name)) => {
                    (self.role_of_name(name.span), name.span)
                }
                StatementKind::For { name, .. } if !name.text.is_empty() => (Role::Variable, name.span),
                StatementKind::Load(_) | StatementKind::Save(_) => {
                    (Role::Path, Span::new(span.start, span.start + line.len()))
                }
                StatementKind::Edit(_) => (Role::Keyword, Span::new(span.start, span.start + line.len())),
                _ => return None,
            };
            let detail = self.type_of(focus).unwrap_or_default();
            Some(Symbol { name: self.text[focus.range()].to_owned(), detail, role, span, focus })
        };
        self.script.statements.iter().filter_map(symbol).collect()
    }

    /// What a defined name holds: `a length`.
    pub(super) fn type_of(&self, definition: Span) -> Option<String> {
        let definitions = &self.checked.definitions;
        Some(definitions[definitions.binary_search_by_key(&definition, |(name, _)| *name).ok()?].1.noun())
    }
}
