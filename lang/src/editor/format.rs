//! The canonical layout. Only white space changes, and lines break where the author broke them.

use rustc_hash::FxHashSet;

use super::Document;
use crate::syntax::ast::{ExprKind, Statement, StatementKind, Unary};
use crate::syntax::lexer::{Token, TokenKind};

const INDENT: &str = "  ";

#[derive(Default)]
struct Line {
    code: String,
    comment: String,
    /// For a line that begins a definition, its keyword and where in `code` its `=` is.
    definition: Option<(bool, usize)>,
}

impl Document {
    /// The script in the canonical layout; `None` if it has a syntax error. Lines end as its first does.
    pub fn formatted(&self) -> Option<String> {
        if !self.script.errors.is_empty() {
            return None;
        }
        let mut lines = self.lines();
        align(&mut lines);
        let end =
            if self.text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r')) { "\r\n" } else { "\n" };
        let show = |Line { code, comment, .. }: &Line| {
            let gap = if code.trim().is_empty() || comment.is_empty() { "" } else { "  " };
            format!("{code}{gap}{comment}{end}")
        };
        Some(lines.iter().map(show).collect())
    }

    fn lines(&self) -> Vec<Line> {
        let prefixes = self.prefixes();
        let (mut lines, mut depth, mut previous): (Vec<Line>, usize, Option<Token>) = (Vec::new(), 0, None);
        for &token in &self.script.tokens {
            let (word, statement) = (self.word(token), self.statement_of(token));
            let breaks = previous.map_or(1, |last| self.text[last.span.end..token.span.start].matches('\n').count());
            let closes = matches!(word, ")" | "]");
            depth = depth.saturating_sub(usize::from(closes));
            let goes_on = statement.is_some_and(|it| it.span.start < token.span.start);
            if breaks > 1 && !goes_on {
                lines.push(Line::default());
            }
            if breaks > 0 {
                let level = if closes || word == "{" { depth } else { depth.max(usize::from(goes_on)) };
                lines.push(Line { code: INDENT.repeat(self.enclosing_loops(token) + level), ..Line::default() });
            }
            let last = lines.len() - 1;
            let line = &mut lines[last];
            if token.kind == TokenKind::Comment {
                line.comment = word.to_owned();
            } else {
                if previous
                    .is_some_and(|it| breaks == 0 && !prefixes.contains(&it.span.start) && self.stand_apart(it, token))
                {
                    line.code.push(' ');
                }
                if let Some(statement) = statement.filter(|_| word == "=") {
                    let is_param = matches!(statement.kind, StatementKind::Let { is_param: true, .. });
                    let begins_line = matches!(line.code.split_whitespace().next(), Some("let" | "param"));
                    line.definition = begins_line.then_some((is_param, line.code.len()));
                }
                line.code.push_str(word);
            }
            depth += usize::from(matches!(word, "(" | "["));
            previous = Some(token);
        }
        lines
    }

    /// The statement that a token is part of, or for a comment the one that it is inside or just after.
    fn statement_of(&self, token: Token) -> Option<&Statement> {
        self.statement_at(token.span.start + usize::from(token.kind != TokenKind::Comment))
    }

    /// The number of loops that a token is inside.
    fn enclosing_loops(&self, token: Token) -> usize {
        let statements = &self.script.statements;
        let next = statements.get(statements.partition_point(|it| it.span.end <= token.span.start));
        next.map_or(0, |next| next.depth + usize::from(next.kind == StatementKind::End && next.span != token.span))
    }

    /// Where the signs of numbers and the names of functions start.
    fn prefixes(&self) -> FxHashSet<usize> {
        let mut starts = FxHashSet::default();
        for expr in self.script.statements.iter().flat_map(|statement| statement.expressions()) {
            expr.walk(&mut |expr| {
                let is_prefix =
                    matches!(expr.kind, ExprKind::Unary(Unary::Plus | Unary::Minus, _) | ExprKind::Call(..));
                starts.extend(is_prefix.then_some(expr.span.start));
            });
        }
        starts
    }

    fn stand_apart(&self, first: Token, second: Token) -> bool {
        match (self.word(first), self.word(second)) {
            // Joined, these would be read as one number or one unit.
            (_, ".") => first.kind == TokenKind::Number,
            (_, "^") => first.kind == TokenKind::Unit,
            ("^", _) => {
                let tokens = &self.script.tokens;
                tokens[tokens.partition_point(|it| it.span < first.span).saturating_sub(1)].kind == TokenKind::Unit
            }
            ("(" | "[" | ".", _) | (_, ")" | "]" | ",") => false,
            _ => second.kind != TokenKind::Unit,
        }
    }
}

/// Lines up the `=` of neighbouring definitions with the same keyword.
fn align(lines: &mut [Line]) {
    let keyword = |line: &Line| line.definition.map(|(is_param, _)| is_param);
    let width = |line: &Line| line.definition.map_or(0, |(_, at)| line.code[..at].chars().count());
    for run in lines.chunk_by_mut(|a, b| keyword(a) == keyword(b)) {
        let widest = run.iter().map(width).max().unwrap_or(0);
        for line in run {
            if let Some((_, at)) = line.definition {
                line.code.insert_str(at, &" ".repeat(widest - width(line)));
            }
        }
    }
}
