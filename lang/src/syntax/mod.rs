//! From text to a tree. There is always a tree, with errors beside it.

pub(crate) mod ast;
mod errors;
mod expression;
pub(crate) mod lexer;
mod lines;
mod loops;
mod statement;
pub(crate) mod words;

use chumsky::input::MappedInput;
use chumsky::prelude::*;

use crate::{Diagnostic, Fallible, Span};
use ast::{Expr, ExprKind, Name, Statement, StatementKind};
pub(crate) use errors::comma_for_point;
use lexer::{Token, TokenKind};
pub(crate) use lines::ends_with_value;

/// A parsed script.
#[derive(Clone, Debug)]
pub(crate) struct Script {
    /// One for each logical line, also for those that make no sense.
    pub statements: Vec<Statement>,
    /// Everything but white space, comments too.
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
}

/// A token as the parser sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Lexeme<'a>(TokenKind, &'a str);

type Tokens<'a> = MappedInput<'a, Lexeme<'a>, SimpleSpan, &'a [(Lexeme<'a>, SimpleSpan)]>;
type Extra<'a> = extra::Err<Rich<'a, Lexeme<'a>>>;

/// Short for the bounds that every rule of the grammar has.
trait Rule<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}
impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Rule<'a, T> for P {}

fn span(span: SimpleSpan) -> Span {
    Span::new(span.start, span.end)
}

fn lexemes<'a>(text: &'a str, tokens: &[Token], place: impl Fn(Span) -> Span) -> Vec<(Lexeme<'a>, SimpleSpan)> {
    tokens.iter().map(|token| (Lexeme(token.kind, token.text(text)), place(token.span).range().into())).collect()
}

pub(crate) fn parse(text: &str) -> Script {
    let tokens = lexer::lex(text);
    let code: Vec<Token> = tokens.iter().filter(|token| token.kind != TokenKind::Comment).copied().collect();
    let lexemes = lexemes(text, &code, |span| span);
    let parser = statement::statement();
    let mut errors = Vec::new();
    let mut parse_line = |range: std::ops::Range<usize>| {
        let line = &code[range.clone()];
        let span = line[0].span.to(line[line.len() - 1].span);
        let (kind, faults) = match errors::unreadable(text, line) {
            Some(fault) => (None, vec![fault]),
            None => {
                let input = lexemes[range].split_token_span(span.after().range().into());
                let (kind, faults) = parser.parse(input).into_output_errors();
                (kind, faults.iter().map(|fault| errors::explain(fault, text, line)).collect())
            }
        };
        errors.extend(faults);
        Statement { kind: kind.unwrap_or_else(|| broken(text, line)), span, depth: 0 }
    };
    let mut statements: Vec<_> = lines::split(text, &code).into_iter().map(&mut parse_line).collect();
    errors.extend(loops::nest(&mut statements));
    errors.dedup_by_key(|error| error.span);
    Script { statements, tokens, errors }
}

/// What is kept of a line with a syntax error, so that it causes no further ones: its name, and the loop that it opens.
fn broken(text: &str, line: &[Token]) -> StatementKind {
    let name = lines::defined_name(text, line);
    match line {
        [first, .., last] if last.text(text) == "{" && (first.text(text) == "for" || name.is_none()) => {
            let name = name.unwrap_or(Name { text: String::new(), span: last.span });
            StatementKind::For { name, over: Expr { kind: ExprKind::Invalid, span: last.span } }
        }
        _ => StatementKind::Invalid(name),
    }
}

/// Parses a value that comes from outside the script. All of its parts get the span `place`.
pub(crate) fn parse_value(text: &str, place: Span) -> Fallible<Expr> {
    let tokens = lexer::lex(text);
    if let Some(fault) = errors::unreadable(text, &tokens) {
        return Err(fault.into());
    }
    let (true_places, one_place) = (lexemes(text, &tokens, |span| span), lexemes(text, &tokens, |_| place));
    let parser = expression::expression();
    let explain = |faults: Vec<_>| Box::new(errors::explain(&faults[0], text, &tokens));
    parser.parse(true_places.split_token_span((text.len()..text.len()).into())).into_result().map_err(explain)?;
    parser.parse(one_place.split_token_span(place.range().into())).into_result().map_err(explain)
}

/// Whether the text stops inside brackets, inside a loop or after an operator, so that another line must follow.
pub fn is_incomplete(text: &str) -> bool {
    let code: Vec<Token> = lexer::lex(text).into_iter().filter(|token| token.kind != TokenKind::Comment).collect();
    let count = |brace: &str| code.iter().filter(|token| token.text(text) == brace).count();
    count("{") > count("}") || lines::split(text, &code).pop().is_some_and(|last| lines::is_open(text, &code[last]))
}
