//! The grammar of expressions and selections, from the tightest binding to the loosest.

use chumsky::prelude::*;

use super::ast::{Comparison, Expr, ExprKind, Filter, FilterKind, Name, Operator, Pick, Relation, Unary};
use super::lexer::{TokenKind, unquote};
use super::{Lexeme, Rule, span, words};

pub(super) fn word<'a>(text: &'static str) -> impl Rule<'a, ()> {
    just(Lexeme(TokenKind::Word, text)).ignored()
}

pub(super) fn sign<'a>(text: &'static str) -> impl Rule<'a, ()> {
    just(Lexeme(TokenKind::Sign, text)).ignored()
}

fn token<'a>(kind: TokenKind) -> impl Rule<'a, Name> {
    any()
        .filter(move |lexeme: &Lexeme| lexeme.0 == kind)
        .map_with(|lexeme: Lexeme, e| Name { text: lexeme.1.to_owned(), span: span(e.span()) })
}

/// Any word: the checker has more to say about a reserved one than the parser has.
pub(super) fn any_word<'a>() -> impl Rule<'a, Name> {
    token(TokenKind::Word).labelled("a name")
}

fn node<'a>(kind: impl Rule<'a, ExprKind>) -> impl Rule<'a, Expr> {
    kind.map_with(|kind, e| Expr { kind, span: span(e.span()) }).boxed()
}

/// `first`, or the node that `join` makes of it and what follows.
fn followed<'a, T: 'a>(
    first: impl Rule<'a, Expr>,
    rest: impl Rule<'a, Vec<T>>,
    join: fn(Box<Expr>, Vec<T>) -> ExprKind,
) -> impl Rule<'a, Expr> {
    let build = move |(first, rest): (Expr, Vec<T>), whole| {
        if rest.is_empty() { first } else { Expr { kind: join(Box::new(first), rest), span: span(whole) } }
    };
    first.then(rest).map_with(move |parts, e| build(parts, e.span())).boxed()
}

fn chain<'a>(operand: impl Rule<'a, Expr>, operator: impl Rule<'a, Operator>) -> impl Rule<'a, Expr> {
    followed(operand.clone(), operator.then(operand).repeated().collect(), ExprKind::Chain)
}

fn prefixed<'a>(operator: impl Rule<'a, Unary>, operand: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let applied = operator.then(operand.clone()).map(|(operator, value)| ExprKind::Unary(operator, Box::new(value)));
    node(applied).or(operand).labelled("a value").boxed()
}

fn minus<'a>() -> impl Rule<'a, ()> {
    sign("-").or(sign("−"))
}

fn atom<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let list = expression.separated_by(sign(",")).allow_trailing().collect::<Vec<_>>();
    let items = list.clone().delimited_by(sign("["), sign("]")).map(ExprKind::List);
    let brackets = [Lexeme(TokenKind::Sign, "("), Lexeme(TokenKind::Sign, ")")];
    let skipped =
        nested_delimiters(brackets[0], brackets[1], [], |at| vec![Expr { kind: ExprKind::Invalid, span: span(at) }]);
    let list = list.delimited_by(sign("("), sign(")")).recover_with(via_parser(skipped)).boxed();

    let number = token(TokenKind::Number)
        .then(token(TokenKind::Unit).or_not())
        .map(|(digits, unit)| ExprKind::Number(digits.text.parse().unwrap_or(f64::NAN), unit));
    let text = token(TokenKind::Text).map(|text| ExprKind::Text(unquote(&text.text)));
    let name = any()
        .filter(|lexeme: &Lexeme| lexeme.0 == TokenKind::Word && !words::is_reserved(lexeme.1))
        .map_with(|lexeme: Lexeme, e| Name { text: lexeme.1.to_owned(), span: span(e.span()) });
    let name_or_call = name.then(list.clone().or_not()).map(|(name, arguments)| match arguments {
        Some(arguments) => ExprKind::Call(name, arguments),
        None => ExprKind::Name(name.text),
    });
    let plain = node(choice((number, text, name_or_call, list.map(ExprKind::Brackets), items)));
    let members = sign(".").ignore_then(any_word()).repeated().collect();
    let plain = followed(plain, members, ExprKind::Members).labelled("a value").boxed();

    let point = plain.clone().labelled("a point").map(Box::new);
    let at = |noun, pick| word(noun).then(word("at")).ignore_then(point.clone()).map(move |at| ExprKind::At(pick, at));
    let id = word("face").then(word("id")).ignore_then(plain.clone().labelled("a number"));
    let id = id.map(Box::new).map(ExprKind::FaceId);
    node(choice((at("face", Pick::Face), id, at("edge", Pick::Edge), at("feature", Pick::Feature)))).or(plain).boxed()
}

fn arithmetic<'a>(atom: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let unary = sign("+").to(Unary::Plus).or(minus().to(Unary::Minus));
    let exponent = sign("^").to(Operator::Power).then(prefixed(unary.clone(), atom.clone()));
    let power = followed(atom, exponent.repeated().at_most(1).collect(), ExprKind::Chain);
    let product = chain(prefixed(unary, power), sign("*").to(Operator::Multiply).or(sign("/").to(Operator::Divide)));
    chain(product, sign("+").to(Operator::Add).or(minus().to(Operator::Subtract)))
}

/// Comparisons of `operand`, joined by `not`, `and` and `or`.
fn logic<'a>(operand: impl Rule<'a, Expr>, sum: impl Rule<'a, Expr>) -> impl Rule<'a, Expr> {
    let relation = choice((
        sign("==").to(Relation::Equal),
        sign("!=").to(Relation::Unequal),
        sign("<=").to(Relation::AtMost),
        sign(">=").to(Relation::AtLeast),
        sign("<").to(Relation::Less),
        sign(">").to(Relation::Greater),
    ));
    let tail = relation.then(operand.clone()).then(word("within").ignore_then(sum).or_not());
    let comparison = operand.then(tail.or_not()).map_with(|(left, tail), e| match tail {
        Some(((relation, right), within)) => {
            let kind = ExprKind::Compare(Box::new(Comparison { left, relation, right, within }));
            Expr { kind, span: span(e.span()) }
        }
        None => left,
    });
    let negation = prefixed(word("not").to(Unary::Not), comparison.boxed());
    chain(chain(negation, word("and").to(Operator::And)), word("or").to(Operator::Or))
}

/// A filter's argument holds no filter or set operator outside brackets, so the next filter applies to the whole.
fn filter<'a>(sum: impl Rule<'a, Expr>) -> impl Rule<'a, Filter> {
    let two = |first, second| word(first).then_ignore(word(second));
    let argument = |what: &'static str| sum.clone().labelled(what).map(Some);
    let angular = word("facing").to(FilterKind::Facing).or(two("parallel", "to").to(FilterKind::Parallel));
    let angular = angular.then(argument("a direction")).then(word("within").ignore_then(sum.clone()).or_not());
    let relative = choice((
        word("touching").to(FilterKind::Touching),
        two("tangent", "to").to(FilterKind::Tangent),
        two("coaxial", "with").to(FilterKind::Coaxial),
        two("coplanar", "with").to(FilterKind::Coplanar),
    ));
    let by_name = word("named").to(FilterKind::Named).or(two("of", "solid").to(FilterKind::OfSolid));
    let condition = logic(sum.clone(), sum.clone()).labelled("a condition").map(Some);
    let plain = choice((
        word("farthest").to(FilterKind::Farthest).then(argument("a direction")).boxed(),
        word("nearest").to(FilterKind::Nearest).then(argument("a point")).boxed(),
        word("largest").to((FilterKind::Largest, None)).boxed(),
        word("smallest").to((FilterKind::Smallest, None)).boxed(),
        word("inside").to(FilterKind::Inside).then(argument("a box")).boxed(),
        word("where").to(FilterKind::Where).then(condition).boxed(),
        relative.then(argument("a selection")).boxed(),
        by_name.then(argument("a string")).boxed(),
        word("of").then(word("solid").not()).to(FilterKind::Of).then(argument("a selection")).boxed(),
    ));
    angular
        .or(plain.map(|filter| (filter, None)))
        .map_with(|((kind, argument), within), e| Filter { kind, argument, within, span: span(e.span()) })
        .boxed()
}

pub(super) fn expression<'a>() -> impl Rule<'a, Expr> {
    recursive(|expression| {
        let sum = arithmetic(atom(expression));
        let filtered = followed(sum.clone(), filter(sum.clone()).repeated().collect(), ExprKind::Filtered);
        let common = chain(filtered, sign("&").to(Operator::Intersect));
        let set = chain(common, sign("|").to(Operator::Union).or(word("except").to(Operator::Except)));
        logic(set, sum)
    })
}
