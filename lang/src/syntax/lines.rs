//! Which tokens make one statement.

use std::ops::Range;

use super::ast::Name;
use super::lexer::{Token, TokenKind};
use super::words::{OPERATORS, RESERVED_STATEMENTS, begins_statement, is_reserved};
use crate::verbs::Verb;

/// A line goes on inside brackets, after an operator, or when the next is indented. A loop's braces end a statement.
///
/// A line that begins with a reserved statement's keyword never goes on from another, so one open bracket spoils one
/// statement. A verb that is free as a name begins an indented line's statement only where no name could stand.
pub(super) fn split(text: &str, tokens: &[Token]) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    let (mut depth, mut after_value) = (0, false);
    for (index, token) in tokens.iter().enumerate() {
        let (word, previous) = (token.text(text), index.checked_sub(1).map(|previous| tokens[previous]));
        let before = previous.map_or("", |previous| previous.text(text));
        let goes_on = previous.filter(|_| !matches!(before, "{" | "}") && word != "}").is_some_and(|previous| {
            let Some((_, indent)) = text[previous.span.end..token.span.start].rsplit_once('\n') else { return true };
            let is_verb = || begins_statement(word) || Verb::meant_by(word).is_some();
            let begins = RESERVED_STATEMENTS.contains(&word) && before != "probe" || after_value && is_verb();
            !begins && (depth > 0 || is_operator(text, previous) || !indent.is_empty() || word == "{")
        });
        match lines.last_mut() {
            Some(line) if goes_on => line.end += 1,
            _ => {
                lines.push(index..index + 1);
                depth = 0;
            }
        }
        depth += nesting(text, *token);
        after_value = goes_on && ends_value(token.kind, word, before, after_value);
    }
    lines
}

/// Whether a statement could end with the last of these tokens, or go on only with a keyword or an operator.
pub(crate) fn ends_with_value(text: &str, line: &[Token]) -> bool {
    let step =
        |after_value, pair: &[Token]| ends_value(pair[1].kind, pair[1].text(text), pair[0].text(text), after_value);
    line.windows(2).fold(false, step)
}

/// For a token that is not the first of its statement. `after_value` is the answer for the one before it.
fn ends_value(kind: TokenKind, word: &str, before: &str, after_value: bool) -> bool {
    match (kind, before, word) {
        (TokenKind::Sign, ..) => matches!(word, ")" | "]"),
        (TokenKind::Word, _, "largest" | "smallest" | "resizing") => true,
        (TokenKind::Word, "to", "radius" | "diameter" | "depth" | "width")
        | (TokenKind::Word, "drill", "diameter")
        | (TokenKind::Word, "of", "solid")
        | (TokenKind::Word, "using" | "scheme", "ring")
        | (TokenKind::Word, "probe", _) => false,
        // A word after a value joins it to the next, as `from` does.
        (TokenKind::Word, ..) => !after_value && !is_reserved(word),
        _ => true,
    }
}

pub(super) fn is_open(text: &str, line: &[Token]) -> bool {
    line.iter().map(|token| nesting(text, *token)).sum::<isize>() > 0
        || line.last().is_some_and(|last| is_operator(text, *last))
}

pub(super) fn nesting(text: &str, token: Token) -> isize {
    match token.text(text) {
        "(" | "[" => 1,
        ")" | "]" => -1,
        _ => 0,
    }
}

fn is_operator(text: &str, token: Token) -> bool {
    token.kind == TokenKind::Sign && !matches!(token.text(text), ")" | "]" | "}")
        || OPERATORS.contains(&token.text(text))
}

/// The name that a broken `let`, `param` or `for` was meant to define, so that its uses raise no further errors.
pub(super) fn defined_name(text: &str, line: &[Token]) -> Option<Name> {
    let [keyword, name, rest @ ..] = line else { return None };
    let defines =
        matches!(keyword.text(text), "let" | "param" | "for") || rest.first().is_some_and(|t| t.text(text) == "=");
    let name = if name.text(text) == "=" { keyword } else { defines.then_some(name)? };
    (name.kind == TokenKind::Word && !is_reserved(name.text(text)))
        .then(|| Name { text: name.text(text).to_owned(), span: name.span })
}
