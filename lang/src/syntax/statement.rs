//! The grammar of statements.

use chumsky::prelude::*;

use super::ast::{Driven, Edit, Expr, Scheme, StatementKind};
use super::expression::{any_word, expression, sign, word};
use super::{Rule, span};
use crate::Span;
use crate::verbs::{Clause, EditOption, Form, Kind, Subject, VERBS, Verb};

fn scheme<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Scheme> {
    let driven = choice((
        word("auto").to(Driven::Auto),
        word("none").to(Driven::None),
        word("ring").ignore_then(expression.clone().labelled("a number of rings")).map(Driven::Ring),
        word("ring").not().ignore_then(expression).map(Driven::Faces),
    ));
    driven
        .labelled("a scheme")
        .then(word("resizing").or_not())
        .map_with(|(driven, resizing), e| Scheme { driven, resizing: resizing.is_some(), span: span(e.span()) })
        .boxed()
}

/// Words with a space between each two.
fn phrase<'a>(words: &'static str) -> impl Rule<'a, ()> {
    words.split(' ').fold(empty().boxed(), |before, next| before.then_ignore(word(next)).boxed())
}

fn form<'a>(form: &Form, expression: impl Rule<'a, Expr>) -> impl Rule<'a, Vec<(Clause, Expr)>> {
    form.clauses.iter().fold(empty().to(Vec::new()).boxed(), |before, &clause| {
        let value = phrase(clause.words).ignore_then(expression.clone().labelled(clause.argument.noun()));
        let value = if clause.is_optional { value.or_not().boxed() } else { value.map(Some).boxed() };
        let append = move |(mut clauses, value): (Vec<_>, Option<Expr>)| {
            clauses.extend(value.map(|value| (clause, value)));
            clauses
        };
        before.then(value).map(append).boxed()
    })
}

/// Any options in any order. The checker says which of them the verb does not take.
fn options<'a>(expression: impl Rule<'a, Expr>) -> impl Rule<'a, Vec<(EditOption, Option<Scheme>, Span)>> {
    let one = |&option: &EditOption| {
        let scheme = match option {
            EditOption::Using => scheme(expression.clone()).map(Some).boxed(),
            _ => empty().to(None).boxed(),
        };
        phrase(option.words()).ignore_then(scheme).map_with(move |scheme, e| (option, scheme, span(e.span()))).boxed()
    };
    choice(Vec::from_iter(EditOption::ALL.iter().map(one))).repeated().collect().boxed()
}

fn edit<'a>(verbs: impl Iterator<Item = &'static Verb>, expression: impl Rule<'a, Expr>) -> impl Rule<'a, Edit> {
    let one = |verb: &'static Verb| {
        let subject = match verb.subject {
            Subject::Faces => expression.clone().labelled("a selection").map(Some).boxed(),
            Subject::Edges => expression.clone().labelled("some edges").map(Some).boxed(),
            Subject::FaceAtPoint => empty().to(None).boxed(),
        };
        let forms = verb.forms.iter().enumerate();
        let forms = forms.map(|(index, it)| form(it, expression.clone()).map(move |clauses| (index, clauses)).boxed());
        word(verb.word).to(verb).then(subject).then(choice(Vec::from_iter(forms))).boxed()
    };
    choice(Vec::from_iter(verbs.map(one))).then(options(expression)).map(|(((verb, subject), (form, clauses)), all)| {
        let options = all.iter().map(|(option, _, span)| (*option, *span)).collect();
        let scheme = all.into_iter().find_map(|(_, scheme, _)| scheme);
        Edit { is_probe: false, name: None, verb, form, subject, clauses, scheme, options }
    })
}

pub(super) fn statement<'a>() -> impl Rule<'a, StatementKind> {
    let expression = expression().boxed();
    let path = expression.clone().labelled("a path in quotes");
    let definition = (word("let").to(false).or(word("param").to(true)))
        .then(any_word())
        .then_ignore(sign("="))
        .then(expression.clone())
        .map(|((is_param, name), value)| StatementKind::Let { name, value, is_param });
    let adding = edit(VERBS.into_iter().filter(|verb| verb.kind == Kind::Adds), expression.clone());
    let named = word("let").ignore_then(any_word()).then_ignore(sign("=")).then(adding.labelled("a value"));
    let named = named.map(|(name, edit)| Edit { name: Some(name), ..edit });
    let plain = word("probe").or_not().then(edit(VERBS.into_iter(), expression.clone()));
    let plain = plain.map(|(probe, edit)| Edit { is_probe: probe.is_some(), ..edit });
    let default_scheme = word("scheme")
        .ignore_then(scheme(expression.clone()))
        .then(phrase(EditOption::KeepingChamfers.words()).or_not())
        .map(|(scheme, keeping)| StatementKind::Scheme { scheme, keep_chamfers: keeping.is_some() });
    let header = word("for")
        .ignore_then(any_word())
        .then_ignore(word("in"))
        .then(expression.clone().labelled("a selection or a list"))
        .then_ignore(sign("{"))
        .map(|(name, over)| StatementKind::For { name, over });
    let values = expression.clone().separated_by(sign(",")).at_least(1).collect();
    choice((
        word("load").ignore_then(path.clone()).map(StatementKind::Load).boxed(),
        word("save").ignore_then(path).map(StatementKind::Save).boxed(),
        // `copy` may be a name, so a line that is a whole definition is one.
        definition.then_ignore(end()).boxed(),
        default_scheme.boxed(),
        word("assert").ignore_then(expression.labelled("a condition")).map(StatementKind::Assert).boxed(),
        word("print").ignore_then(values).map(StatementKind::Print).boxed(),
        named.or(plain).map(Box::new).map(StatementKind::Edit).boxed(),
        header.boxed(),
        sign("}").to(StatementKind::End).boxed(),
    ))
}
