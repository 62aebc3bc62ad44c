//! Syntax errors in the author's terms.

use chumsky::error::{Rich, RichPattern};

use super::lexer::{Token, TokenKind, quote};
use super::words::{FILTERS, OPERATORS, is_reserved, statements};
use super::{Lexeme, lines};
use crate::verbs::{EditOption, Verb};
use crate::wording::either;
use crate::{Code, Diagnostic, Span};

/// Far beyond what anyone writes, and well within the stack of any thread.
const MAX_NESTING: isize = 32;
/// The verb of an edit is among this many tokens: `let NAME = VERB` is the longest way to it.
const TOKENS_TO_VERB: usize = 4;

/// A fault that keeps a line from the parser.
pub(super) fn unreadable(text: &str, line: &[Token]) -> Option<Diagnostic> {
    if let Some(error) = unquoted_path(text, line) {
        return Some(error);
    }
    let mut depth = 0;
    line.iter().find_map(|token| {
        depth = (depth + lines::nesting(text, *token)).max(0);
        if depth > MAX_NESTING {
            let error = Diagnostic::new(Code::TooDeep, format!("brackets nest more than {MAX_NESTING} deep"));
            return Some(error.label(token.span, "this is one too many").help("name the inner parts with `let`"));
        }
        (token.kind == TokenKind::Stray).then(|| stray(text, *token, line))
    })
}

/// A dot after `load` or `save`, with no quote or operator beside it, can only be an extension's.
fn unquoted_path(text: &str, line: &[Token]) -> Option<Diagnostic> {
    let [keyword, first, .., last] = line else { return None };
    let span = first.span.to(last.span);
    let path = &text[span.range()];
    let is_bare = path.contains('.') && !path.contains(['"', '\'', '“', '”', '„', '(', '+', '\n']);
    (matches!(keyword.text(text), "load" | "save") && is_bare).then(|| {
        let error =
            Diagnostic::new(Code::Syntax, "a path goes between double quotes").label(span, "the quotes are missing");
        error.help(format!("write `{}`", quote(path))).fix(span, quote(path))
    })
}

fn stray(text: &str, token: Token, line: &[Token]) -> Diagnostic {
    let is_quote = |token: &Token| matches!(token.text(text), "“" | "”" | "„" | "‘" | "’" | "'" | "«" | "»");
    let written = token.text(text);
    let after_number = line.iter().any(|other| other.kind == TokenKind::Number && other.span.end == token.span.start);
    if written.starts_with('"') {
        let error = Diagnostic::new(Code::Syntax, "this string is never closed").label(token.span, "no closing quote");
        return if after_number {
            error.help("inches are written `in`").fix(Span::new(token.span.start, token.span.start + 1), "in")
        } else {
            error.help("close it with `\"` on the same line").fix(token.span.after(), "\"")
        };
    }
    let closing = line.iter().rfind(|other| is_quote(other) && other.span != token.span);
    if let Some(closing) = closing.filter(|_| is_quote(&token)) {
        let (whole, inside) = (token.span.to(closing.span), &text[token.span.end..closing.span.start]);
        let error = Diagnostic::new(Code::Syntax, "a string needs straight double quotes");
        return error.label(whole, "wrong kind of quotes").help("write it between `\"`").fix(whole, quote(inside));
    }
    let error = Diagnostic::new(Code::Syntax, format!("`{}` has no meaning here", written.escape_debug()))
        .label(token.span, "unexpected character");
    let meant = match written {
        "–" | "—" => "-",
        "×" | "·" => "*",
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "!=",
        "!" => "not ",
        ":" => return error.help("the statements of a loop go between `{` and `}`"),
        ";" => return error.help("put each statement on its own line, and commas between the numbers of `(x, y, z)`"),
        _ => return error.help("a path or other text goes between `\"`, and a comment after `#`"),
    };
    error.help(format!("write `{}`", meant.trim())).fix(token.span, meant)
}

pub(super) fn explain(fault: &Rich<Lexeme>, text: &str, line: &[Token]) -> Diagnostic {
    let index = line.partition_point(|token| token.span.start < fault.span().start);
    let found = line.get(index).filter(|_| fault.found().is_some());
    let (mut tokens, mut wanted) = (Vec::new(), Vec::new());
    for pattern in fault.expected() {
        match pattern {
            RichPattern::Token(token) => tokens.push(token.1),
            RichPattern::Label(label) => wanted.push(label.to_string()),
            _ => {}
        }
    }
    // Any expression could go on with an operator or a filter, so to list them says nothing.
    let goes_on = |token: &str| {
        FILTERS.contains(&token) || OPERATORS.contains(&token) || !token.starts_with(|c: char| c.is_alphabetic())
    };
    // Nor does an option that the verb does not take.
    let verb = line.iter().take(TOKENS_TO_VERB).find_map(|token| Verb::named(token.text(text)));
    let starts =
        |options: &[EditOption], token: &str| options.iter().any(|it| it.words().split(' ').next() == Some(token));
    tokens.retain(|token| !starts(EditOption::ALL, token) || verb.is_none_or(|verb| starts(verb.options, token)));
    let telling = tokens.iter().filter(|token| !goes_on(token) || matches!(**token, "=" | ")" | "]" | "{"));
    wanted.extend(telling.map(|token| format!("`{token}`")));
    if fault.expected().any(|pattern| *pattern == RichPattern::EndOfInput) {
        wanted.push("the end of the line".into());
    }
    let expected = if wanted.is_empty() { "something else".into() } else { either(&wanted) };

    let could_close = tokens.contains(&")") || tokens.contains(&"]");
    let Some(found) = found else { return unfinished(text, line, &expected, could_close) };
    let written = found.text(text);
    if index == 0 && tokens.contains(&"load") || index == 1 && written == "=" && !is_reserved(line[0].text(text)) {
        return no_statement(text, line);
    }
    if could_close && text[..found.span.start].ends_with('\n') {
        return unfinished(text, &line[..index], &expected, true);
    }
    if let Some(error) = decimal_comma(text, line, index) {
        return error;
    }
    let error = Diagnostic::new(Code::Syntax, format!("expected {expected}, found `{written}`"));
    let error = error.label(found.span, format!("expected {expected}"));
    let keywords = tokens.iter().copied().filter(|token| token.starts_with(char::is_alphabetic));
    let mistake = verb.and_then(|verb| verb.mistakes.iter().find(|(word, _)| *word == written));
    let error = match written {
        _ if mistake.is_some() => {
            return mistake.iter().fold(error, |error, (_, hint)| error.help(*hint)).help(form(text, line));
        }
        "{" if line[0].text(text) != "for" => error.help("use round brackets for points, vectors and grouping"),
        "=" if tokens.contains(&"==") => error.help("a comparison is written `==`").fix(found.span, "=="),
        _ if FILTERS.contains(&written) && index > 0 && line[index - 1].text(text) == "and" => {
            let and = Span::new(line[index - 1].span.start, found.span.start);
            error.help("one filter follows another with no `and` between them").fix(and, "")
        }
        "&" | "|" if index > 0 && line[index - 1].text(text) == written => {
            let (word, both) = (if written == "&" { "and" } else { "or" }, line[index - 1].span.to(found.span));
            error.help(format!("conditions are joined by `{word}`")).fix(both, word)
        }
        "<" | "<=" | ">" | ">=" | "==" if !tokens.contains(&written) && tokens.contains(&"and") => {
            error.help("a comparison has two sides; join two comparisons with `and`")
        }
        "/" if text[found.span.end..].starts_with('/') || text[..found.span.start].ends_with('/') => {
            error.help("a comment begins with `#`")
        }
        _ if found.kind == TokenKind::Word => error.suggest(found.span, written, keywords),
        _ => error,
    };
    error.or_help(form(text, line))
}

fn unfinished(text: &str, line: &[Token], expected: &str, could_close: bool) -> Diagnostic {
    let Some(last) = line.last() else { return Diagnostic::new(Code::Syntax, "the value is missing") };
    let mut depth = 0;
    let open = line.iter().rev().find(|token| {
        depth += lines::nesting(text, **token);
        depth > 0
    });
    match open.filter(|_| could_close) {
        Some(open) => {
            let close = if open.text(text) == "[" { "]" } else { ")" };
            let error = Diagnostic::new(Code::Syntax, "this bracket is never closed").label(open.span, "opened here");
            error.help(format!("close it with `{close}`")).fix(last.span.after(), close)
        }
        None => Diagnostic::new(Code::Syntax, format!("expected {expected}, found the end of the line"))
            .label(last.span, format!("{expected} must follow this"))
            .help(form(text, line)),
    }
}

fn no_statement(text: &str, line: &[Token]) -> Diagnostic {
    let (first, written) = (line[0], line[0].text(text));
    let error = Diagnostic::new(Code::Syntax, format!("a statement cannot begin with `{written}`"));
    let error = error.label(first.span, "expected a statement");
    let start = Span::new(first.span.start, first.span.start);
    let meant = match written {
        "/" | "-" | "*" => return error.help("a comment begins with `#`"),
        _ if line.get(1).is_some_and(|next| next.text(text) == "=") => {
            return error.help("a definition begins with `let`").fix(start, "let ");
        }
        "open" | "import" => "load",
        "export" | "write" => "save",
        "while" | "foreach" | "loop" => "for",
        _ if is_reserved(written) || matches!(written, "|" | "&" | "skipping" | "times" | "from" | "across") => {
            return error.help("indent this line to continue the previous one").fix(start, "    ");
        }
        _ => match Verb::meant_by(written) {
            Some(verb) => verb.word,
            None => return error.suggest(first.span, written, statements()).or_help(example(written)),
        },
    };
    // The first sentence says what the verb does.
    let doc = Verb::named(meant).and_then(|verb| verb.doc.split('.').next());
    let doc = doc.map(|doc| format!(" It {}", doc.to_lowercase())).unwrap_or_default();
    error.help(format!("did you mean `{meant}`?{doc}")).help(example(meant)).fix(first.span, meant)
}

fn decimal_comma(text: &str, line: &[Token], index: usize) -> Option<Diagnostic> {
    let [whole, comma, fraction] = line.get(index.checked_sub(1)?..index + 2)? else { return None };
    let numbers = whole.kind == TokenKind::Number && fraction.kind == TokenKind::Number;
    (numbers && &text[whole.span.end..fraction.span.start] == ",").then(|| comma_for_point(comma.span))
}

pub(crate) fn comma_for_point(comma: Span) -> Diagnostic {
    Diagnostic::new(Code::DecimalComma, "this looks like a decimal comma")
        .label(comma, "a comma separates two values")
        .help("write decimals with a point, as in `7.5mm`, and no thousands separator")
        .fix(comma, ".")
}

/// How the statement on a line is written.
fn form(text: &str, line: &[Token]) -> String {
    let words = Vec::from_iter(line.iter().take(TOKENS_TO_VERB + 1).map(|token| token.text(text)));
    match words[..] {
        ["probe", verb, ..] | ["let", _, "=", verb, _] if Verb::named(verb).is_some() => example(verb),
        _ => example(words.first().unwrap_or(&"")),
    }
}

fn example(keyword: &str) -> String {
    let example = match (keyword, Verb::named(keyword)) {
        (_, Some(verb)) => verb.examples.join("` or `"),
        ("load" | "save", _) => format!("{keyword} \"part.step\""),
        ("let" | "param", _) => format!("{keyword} lift = 5mm"),
        ("scheme", _) => "scheme ring 2 resizing` or `scheme auto keeping chamfers".into(),
        ("probe", _) => "probe pull top by 2mm".into(),
        ("for", _) => "for bolt in holes {` or `for size in [6mm, 8mm] {".into(),
        ("assert", _) => "assert count(holes) == 4".into(),
        ("print", _) => "print volume()".into(),
        _ => return format!("a statement begins with {}", either(statements().map(|word| format!("`{word}`")))),
    };
    format!("for example, `{example}`")
}
