//! An edit against the declaration of its verb.

use super::{Checker, Type};
use crate::syntax::ast::{Driven, Edit, Expr, ExprKind, Relation, Scheme};
use crate::syntax::words::named_scheme;
use crate::verbs::{Argument, Subject, VERBS};
use crate::wording::either;
use crate::{Code, Diagnostic, Span};

impl Checker {
    pub(super) fn edit(&mut self, edit: &Edit, statement: Span) {
        match (&edit.subject, edit.verb.subject) {
            (Some(edges), Subject::Edges) => self.expect(edges, Type::Edges),
            (Some(faces), Subject::Faces) => self.expect(faces, Type::Selection),
            (None, _) | (_, Subject::FaceAtPoint) => self.need_model(statement),
        }
        for (clause, value) in &edit.clauses {
            match clause.argument {
                Argument::Length => self.expect(value, Type::LENGTH),
                Argument::Angle => self.expect(value, Type::ANGLE),
                Argument::Number => self.expect(value, Type::NUMBER),
                Argument::Direction => self.expect(value, Type::DIRECTION),
                Argument::Point => self.expect(value, Type::POINT),
                Argument::Faces => self.expect(value, Type::Selection),
                Argument::Shift => self.shift(value, edit),
                Argument::Axis => self.placed(value, edit, "axis", "select a face that has an axis"),
                Argument::Plane => self.placed(value, edit, "plane", "select a flat face"),
                Argument::Target => self.target(value),
            }
        }
        self.options(edit);
        edit.scheme.iter().for_each(|scheme| self.scheme(scheme));
    }

    fn options(&mut self, edit: &Edit) {
        for &(option, span) in &edit.options {
            let words = option.words();
            if !edit.verb.options.contains(&option) {
                let takers = VERBS.iter().filter(|verb| verb.options.contains(&option));
                let help = format!("it can follow {}", either(takers.map(|verb| format!("`{}`", verb.word))));
                let error = Diagnostic::new(Code::Syntax, format!("`{}` does not take `{words}`", edit.verb.word));
                self.report(error.label(span, "not allowed here").help(help).fix(span, ""));
            } else if edit.option(option) != Some(span) {
                let error = Diagnostic::new(Code::Syntax, format!("the edit has `{words}` twice"));
                self.report(error.label(span, "the second time").help("leave one out").fix(span, ""));
            }
        }
    }

    fn shift(&mut self, by: &Expr, edit: &Edit) {
        let turns = edit.verb.clauses().any(|clause| clause.argument == Argument::Axis);
        let (message, label, help) = match self.expression(by) {
            Type::ANGLE if turns => {
                ("a rotation needs an axis", "about what?", "add `about` and a face that has an axis")
            }
            Type::LENGTH | Type::NUMBER if turns => {
                ("this distance needs a direction", "along what?", "add one, such as `along +x`")
            }
            Type::LENGTH | Type::NUMBER => (
                "this distance needs a direction",
                "along what?",
                "add one, such as `along +z`, or use `pull` to move each face outward",
            ),
            found => return self.conform(by, found, Type::POINT),
        };
        self.report(Diagnostic::new(Code::WrongType, message).label(by.span, label).help(help));
    }

    fn target(&mut self, target: &Expr) {
        let fits = match &target.bare().kind {
            ExprKind::Compare(it) if it.relation == Relation::Equal && it.within.is_none() => {
                matches!(self.comparison(it), Type::Number(_) | Type::Unknown)
            }
            _ => Type::Selection.accepts(self.expression(target)),
        };
        if !fits {
            let error = Diagnostic::new(Code::WrongType, "`until` takes a selection, or an equation of two numbers");
            let help = "for example, `until wall` or `until distance(top, bottom) == 3mm`";
            self.report(error.label(target.span, "this is neither").help(help));
        }
    }

    /// An axis or a plane: a face, or a direction and a point.
    fn placed(&mut self, value: &Expr, edit: &Edit, noun: &str, otherwise: &str) {
        match self.expression(value) {
            Type::Selection => {}
            Type::Edges if noun == "axis" => {}
            Type::Triple(_) if edit.clause("through").is_none() => {
                let error =
                    Diagnostic::new(Code::WrongType, format!("the {noun} needs a point as well as a direction"));
                let error = error.label(value.span, "through which point?");
                let error = error.help(format!("add `through (x, y, z)`, or {otherwise}"));
                self.report(error.fix(value.span.after(), " through (0, 0, 0)"));
            }
            found => self.conform(value, found, Type::DIRECTION),
        }
    }

    pub(super) fn scheme(&mut self, scheme: &Scheme) {
        match &scheme.driven {
            Driven::Ring(rings) => self.expect(rings, Type::NUMBER),
            Driven::Faces(Expr { kind: ExprKind::Name(word), .. })
                if !self.is_known(word) && named_scheme(word).is_some() => {}
            Driven::Faces(Expr { kind: ExprKind::Name(word), span }) if !self.is_known(word) => {
                let error = Diagnostic::new(Code::UnknownName, format!("`{word}` is not a scheme or a defined name"));
                let known = ["auto", "none", "ring 1", "ring 2", "blends", "reseat"]
                    .into_iter()
                    .chain(self.names.keys().map(String::as_str));
                let error = error.label(*span, "not defined").suggest(*span, word, known);
                self.report(error.or_help("a scheme is `auto`, `none`, `ring N`, `blends`, `reseat` or a selection"));
            }
            Driven::Faces(faces) => self.expect(faces, Type::Selection),
            Driven::Auto | Driven::None => {}
        }
    }
}
