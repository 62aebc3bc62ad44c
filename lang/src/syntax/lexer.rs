//! From text to tokens. Every character but white space is in exactly one.

use crate::{Span, units};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// A keyword or a name.
    Word,
    /// Digits, without sign or unit.
    Number,
    /// What follows a number directly, or a known unit after spaces; with its power.
    Unit,
    /// A string with its quotes.
    Text,
    /// An operator, a bracket or a comma.
    Sign,
    /// From `#` to the end of the line.
    Comment,
    /// A character with no meaning, or a string with no end.
    Stray,
}

impl Token {
    pub fn text(self, script: &str) -> &str {
        &script[self.span.range()]
    }
}

const SIGNS: &[&str] = &[
    "==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "−", "*", "/", "^", "|", "&", "(", ")", "[", "]", "{", "}", ",",
    ".",
];

pub(crate) fn lex(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    loop {
        let gap = &text[at..at + prefix(&text[at..], is_blank)];
        at += gap.len();
        let rest = &text[at..];
        let Some(first) = rest.chars().next() else { return tokens };
        let after_number = tokens.last().is_some_and(|last| last.kind == TokenKind::Number) && !gap.contains('\n');
        let unit = after_number.then(|| unit(rest, gap.is_empty())).flatten();
        let (kind, length) = unit.map_or_else(|| token(rest, first), |length| (TokenKind::Unit, length));
        tokens.push(Token { kind, span: Span::new(at, at + length) });
        at += length;
    }
}

/// Byte-order marks and zero-width spaces come along when text is pasted, and old editors end a file with Ctrl-Z.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Combining accents count, so that a name means the same whichever way its accents are encoded.
fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

fn prefix(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn token(rest: &str, first: char) -> (TokenKind, usize) {
    let line = || &rest[..prefix(rest, |c| c != '\n' && c != '\r')];
    if first == '#' {
        (TokenKind::Comment, line().trim_end().len())
    } else if first == '"' {
        string(rest).map_or_else(|| (TokenKind::Stray, line().trim_end().len()), |length| (TokenKind::Text, length))
    } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
        (TokenKind::Number, number(rest))
    } else if first.is_alphabetic() || first == '_' {
        (TokenKind::Word, prefix(rest, is_in_word))
    } else {
        let sign = SIGNS.iter().find(|sign| rest.starts_with(**sign));
        sign.map_or((TokenKind::Stray, first.len_utf8()), |sign| (TokenKind::Sign, sign.len()))
    }
}

/// A backslash is an ordinary character, as in a Windows path; a quote is written twice.
fn string(rest: &str) -> Option<usize> {
    let mut at = 0;
    while rest[at..].starts_with('"') {
        at += 1 + prefix(&rest[at + 1..], |c| !matches!(c, '"' | '\n' | '\r'));
        if !rest[at..].starts_with('"') {
            return None;
        }
        at += 1;
    }
    Some(at)
}

fn number(rest: &str) -> usize {
    let digits = |from: usize| from + prefix(&rest[from..], |c| c.is_ascii_digit());
    let whole = digits(0);
    let end = if rest[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    let exponent = rest[end..].strip_prefix(['e', 'E']).map(|tail| end + 1 + usize::from(tail.starts_with(['+', '-'])));
    exponent.filter(|from| digits(*from) > *from).map_or(end, digits)
}

fn unit(rest: &str, glued: bool) -> Option<usize> {
    let name = ["°", "%"].into_iter().find(|sign| rest.starts_with(sign)).map(str::len);
    let name = name.or_else(|| rest.starts_with(char::is_alphabetic).then(|| prefix(rest, is_in_word)))?;
    let power = rest[name..].strip_prefix('^').map_or(0, |tail| prefix(tail, |c| c.is_ascii_digit()));
    (glued || units::unit(&rest[..name]).is_some()).then_some(if power > 0 { name + 1 + power } else { name })
}

/// What a string token says.
pub(crate) fn unquote(token: &str) -> String {
    token[1..token.len() - 1].replace("\"\"", "\"")
}

/// The string that says `text`, as a script would write it.
pub fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
