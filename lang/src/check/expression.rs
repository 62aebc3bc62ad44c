//! The type of an expression.

use super::{Checker, Type};
use crate::syntax::ast::{Expr, ExprKind, Filter, FilterKind, Name, Pick, Unary};
use crate::syntax::comma_for_point;
use crate::syntax::words::{Constant, Function, Member, Property, Source};
use crate::wording::either;
use crate::{Code, Diagnostic, Span, units};

/// How other ways to write a unit begin, each with ours. The first that fits counts.
const SPELLINGS: [(&str, &str); 10] = [
    ("millim", "mm"),
    ("centim", "cm"),
    ("micro", "um"),
    ("met", "m"),
    ("inch", "in"),
    ("mil", "thou"),
    ("deg", "deg"),
    ("rad", "rad"),
    ("mm2", "mm^2"),
    ("mm3", "mm^3"),
];

impl Checker {
    pub(super) fn expression(&mut self, expr: &Expr) -> Type {
        match &expr.kind {
            ExprKind::Number(_, None) => Type::NUMBER,
            ExprKind::Number(_, Some(unit)) => self.unit(unit),
            ExprKind::Text(_) => Type::Text,
            ExprKind::Name(name) => self.name(name, expr.span),
            ExprKind::Brackets(values) => self.brackets(values, expr.span),
            ExprKind::Call(name, arguments) => self.call(name, arguments, expr.span),
            ExprKind::Members(value, members) => {
                let ty = self.expression(value);
                members.iter().fold(ty, |ty, member| self.member(ty, member))
            }
            ExprKind::Unary(Unary::Not, value) => self.giving(value, Type::Bool, Type::Bool),
            ExprKind::Unary(_, value) => match self.expression(value) {
                ty if ty.is_numeric() => ty,
                ty => {
                    self.conform(value, ty, Type::NUMBER);
                    Type::Unknown
                }
            },
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Compare(comparison) => {
                self.comparison(comparison);
                Type::Bool
            }
            ExprKind::List(values) => self.list(values, expr.span),
            ExprKind::At(pick, point) => {
                self.need_model(expr.span);
                self.giving(point, Type::POINT, if *pick == Pick::Edge { Type::Edges } else { Type::Selection })
            }
            ExprKind::FaceId(id) => {
                self.need_model(expr.span);
                self.giving(id, Type::NUMBER, Type::Selection)
            }
            ExprKind::Filtered(base, filters) => {
                let ty = self.items(base);
                filters.iter().for_each(|filter| self.filter(filter, ty));
                ty
            }
            ExprKind::Invalid => Type::Unknown,
        }
    }

    /// Checks an expression that must be faces or edges, and says which.
    pub(super) fn items(&mut self, expr: &Expr) -> Type {
        match self.expression(expr) {
            ty @ (Type::Selection | Type::Edges | Type::Unknown) => ty,
            ty => {
                self.conform(expr, ty, Type::Selection);
                Type::Unknown
            }
        }
    }

    fn giving(&mut self, operand: &Expr, wanted: Type, result: Type) -> Type {
        self.expect(operand, wanted);
        result
    }

    fn unit(&mut self, unit: &Name) -> Type {
        if let Some((_, dimension)) = units::unit(&unit.text) {
            return Type::Number(dimension);
        }
        let error = Diagnostic::new(Code::UnknownUnit, format!("`{}` is not a unit", unit.text));
        let known = units::UNITS.iter().map(|unit| unit.0).filter(|name| name.is_ascii() && *name != "%");
        let lower = unit.text.to_lowercase();
        let error = match SPELLINGS.into_iter().find(|(start, _)| lower.starts_with(start)) {
            Some((_, short)) => error.help(format!("did you mean `{short}`?")).fix(unit.span, short),
            None => error.suggest(unit.span, &unit.text, known.clone()),
        };
        let all = format!("use {}", either(known.map(|name| format!("`{name}`"))));
        self.report(error.label(unit.span, "unknown unit").or_help(all))
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.names.contains_key(name) || Source::named(name).is_some() || Constant::named(name).is_some()
    }

    fn name(&mut self, name: &str, span: Span) -> Type {
        let definition = self.names.get(name).copied();
        if let Some(property) = Property::meant_by(name, definition.is_some()).filter(|_| self.in_condition) {
            if let Some(hidden) = definition {
                let warning = Diagnostic::new(
                    Code::HiddenName,
                    format!("inside `where`, `{name}` means each item's own {name}, not the script's value"),
                );
                let warning = warning.label(span, "this is the item's").label(hidden.span, "this is not used there");
                self.report(warning.help("give the script's value another name"));
            }
            return if property.is_condition() { Type::Bool } else { Type::Number(property.dimension()) };
        }
        match (Constant::named(name), definition) {
            (Some(Constant::True | Constant::False), None) => Type::Bool,
            (Some(_), None) => Type::DIRECTION,
            (Some(_), Some(_)) => Type::Unknown,
            (None, Some(definition)) => {
                self.checked.uses.push((span, definition.span));
                if let Some(load) = self.load.filter(|_| definition.ty.is_of_model())
                    && definition.load.is_some_and(|then| then != load)
                {
                    let error = Diagnostic::new(Code::StaleName, format!("`{name}` holds faces of an earlier part"));
                    let error = error.label(span, "used here").label(load, "this replaced that part");
                    self.report(error.help("select the faces again, or store a measurement of them before the `load`"));
                }
                definition.ty
            }
            (None, None) if Source::named(name).is_some() => {
                self.need_model(span);
                if Source::named(name) == Some(Source::Edges) { Type::Edges } else { Type::Selection }
            }
            (None, None) => self.report(self.unknown_name(name, span)),
        }
    }

    fn unknown_name(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::new(Code::UnknownName, format!("`{name}` is not defined")).label(span, "unknown name");
        if Function::named(name).is_some() {
            return error.help(format!("`{name}` is a function: write `{name}(…)`"));
        }
        if name == "face" {
            return error.help("pick a face with `face at (x, y, z)` or `face id 123`; `faces` is all of them");
        }
        if matches!(name, "edge" | "feature") {
            return error.help(format!("pick one with `{name} at (x, y, z)`"));
        }
        let properties = if self.in_condition { Property::WORDS } else { &[] };
        let built_in = [Source::WORDS, Constant::WORDS, properties].concat();
        let known = self.names.keys().map(String::as_str).chain(built_in);
        error.suggest(span, name, known).or_help(format!("define it on an earlier line: `let {name} = …`"))
    }

    fn brackets(&mut self, values: &[Expr], span: Span) -> Type {
        let types: Vec<Type> = values.iter().map(|value| self.expression(value)).collect();
        match types[..] {
            [ty] => ty,
            [_, _, _] => {
                let bare = types.iter().all(|ty| *ty == Type::NUMBER);
                values.iter().zip(&types).for_each(|(value, ty)| self.conform(value, *ty, Type::LENGTH));
                if bare { Type::DIRECTION } else { Type::POINT }
            }
            _ => {
                if let Some(error) = decimal_comma(values).filter(|_| values.len() > 3) {
                    return self.report(error);
                }
                let error = Diagnostic::new(
                    Code::WrongType,
                    format!("a point or vector needs 3 numbers, not {}", values.len()),
                );
                self.report(error.label(span, "in these brackets").help("write `(x, y, z)`"))
            }
        }
    }

    fn member(&mut self, ty: Type, member: &Name) -> Type {
        let known = match (ty, Member::named(&member.text)) {
            (Type::Unknown, _) => return ty,
            (Type::Triple(dimension), Some(Member::X | Member::Y | Member::Z)) => return Type::Number(dimension),
            (Type::Box, Some(Member::Min | Member::Max | Member::Size | Member::Center)) => return Type::POINT,
            (Type::Selection, _) if Function::named(&member.text).is_some() => format!("write `{}(…)`", member.text),
            _ => "a vector has `.x`, `.y` and `.z`; a box has `.min`, `.max`, `.size` and `.center`".into(),
        };
        let error = Diagnostic::new(Code::WrongType, format!("{} has no `.{}`", ty.noun(), member.text));
        self.report(error.label(member.span, "no such member").help(known))
    }

    fn filter(&mut self, filter: &Filter, of: Type) {
        use FilterKind::{Coplanar, Facing, Named, Tangent, Touching};
        if of == Type::Edges && matches!(filter.kind, Facing | Touching | Tangent | Coplanar | Named) {
            let error = Diagnostic::new(Code::WrongType, "this filter works on faces, not edges");
            let help = "to filter the faces, put them in brackets: `edges of (planes facing +z)`";
            self.report(error.label(filter.span, "this applies to the edges").help(help));
        }
        let wanted = match filter.kind {
            FilterKind::Facing | FilterKind::Parallel | FilterKind::Farthest => Type::DIRECTION,
            FilterKind::Nearest => Type::POINT,
            FilterKind::Inside => Type::Box,
            FilterKind::Where => Type::Bool,
            FilterKind::Touching
            | FilterKind::Tangent
            | FilterKind::Coaxial
            | FilterKind::Coplanar
            | FilterKind::Of => Type::Selection,
            FilterKind::Named | FilterKind::OfSolid => Type::Text,
            FilterKind::Largest | FilterKind::Smallest => Type::Unknown,
        };
        let outer = std::mem::replace(&mut self.in_condition, filter.kind == FilterKind::Where);
        if let Some(argument) = &filter.argument {
            let found = self.expression(argument);
            if (filter.kind, found) != (FilterKind::OfSolid, Type::NUMBER) {
                self.conform(argument, found, wanted);
            }
        }
        filter.within.iter().for_each(|angle| self.expect(angle, Type::ANGLE));
        self.in_condition = outer;
    }
}

/// The error for a comma with a whole number just before it and a number just after, if the list has one.
pub(super) fn decimal_comma(values: &[Expr]) -> Option<Diagnostic> {
    let is_suspect = |pair: &&[Expr]| {
        let is_whole = pair[0].literal().is_some_and(|number| number.fract() == 0.0);
        is_whole && matches!(pair[1].kind, ExprKind::Number(..)) && pair[0].span.end + 1 == pair[1].span.start
    };
    let pair = values.windows(2).find(is_suspect)?;
    Some(comma_for_point(Span::new(pair[0].span.end, pair[1].span.start)))
}
