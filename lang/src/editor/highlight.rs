//! What each token is.

use rustc_hash::FxHashMap;

use super::Document;
use crate::Span;
use crate::syntax::ast::StatementKind;
use crate::syntax::lexer::TokenKind;
use crate::syntax::words::{self, Constant, Function, Property, Source};

/// The part that a piece of text plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A word of a statement or a filter.
    Keyword,
    /// Where a selection starts: `holes`.
    Source,
    /// A function.
    Function,
    /// A name that `let` defines, or that nothing does.
    Variable,
    /// A name that `param` defines.
    Parameter,
    /// A measure in a `where`, or a member after a dot.
    Property,
    /// `x`, `y`, `z`, `true` or `false`.
    Constant,
    /// The digits of a number.
    Number,
    /// The unit after a number.
    Unit,
    /// A string.
    Text,
    /// A comment.
    Comment,
    /// A sign that stands for an operation.
    Operator,
    /// The path of a file or a folder.
    Path,
}

impl Document {
    /// The role of each token that has one, in order. None goes over the end of a line.
    pub fn roles(&self) -> Vec<(Span, Role)> {
        let defined = self.checked.definitions.iter().map(|(name, _)| (*name, *name));
        let names: FxHashMap<Span, Span> = defined.chain(self.checked.uses.iter().copied()).collect();
        let tokens = &self.script.tokens;
        let text = |index: usize| tokens.get(index).map_or("", |token| self.word(*token));
        let role = |index: usize| {
            Some(match (tokens[index].kind, names.get(&tokens[index].span)) {
                (TokenKind::Word, Some(definition)) => self.role_of_name(*definition),
                (TokenKind::Word, None) => role_of_word(text(index.wrapping_sub(1)), text(index), text(index + 1)),
                (TokenKind::Number, _) => Role::Number,
                (TokenKind::Unit, _) => Role::Unit,
                (TokenKind::Comment, _) => Role::Comment,
                (TokenKind::Text | TokenKind::Stray, _) if text(index).starts_with('"') => Role::Text,
                (TokenKind::Sign, _) if !["(", ")", "[", "]", "{", "}", ",", "."].contains(&text(index)) => {
                    Role::Operator
                }
                _ => return None,
            })
        };
        (0..tokens.len()).filter_map(|index| Some((tokens[index].span, role(index)?))).collect()
    }

    pub(super) fn role_of_name(&self, definition: Span) -> Role {
        match self.statement_at(definition.start).map(|statement| &statement.kind) {
            Some(StatementKind::Let { is_param: true, .. }) => Role::Parameter,
            _ => Role::Variable,
        }
    }
}

/// For a word that the script does not define.
pub(super) fn role_of_word(before: &str, word: &str, after: &str) -> Role {
    match word {
        _ if before == "." => Role::Property,
        "radius" | "diameter" | "depth" | "width" if matches!(before, "to" | "drill") => Role::Keyword,
        "chamfers" if before == "keeping" => Role::Keyword,
        _ if after == "(" && Function::named(word).is_some() => Role::Function,
        _ if Source::named(word).is_some() => Role::Source,
        _ if Constant::named(word).is_some() => Role::Constant,
        _ if Property::named(word).is_some() => Role::Property,
        _ if words::keywords().any(|keyword| keyword == word) => Role::Keyword,
        _ => Role::Variable,
    }
}
