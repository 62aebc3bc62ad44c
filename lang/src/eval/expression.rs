//! The value of an expression. The checker has passed it, so its types fit.

use super::arithmetic;
use super::scope::{Scope, bad_value, unchecked};
use crate::select::{Measured, Test};
use crate::syntax::ast::{Expr, ExprKind, Filter, FilterKind, Operator, Pick, Unary};
use crate::syntax::words::{Constant, Member, Property, Source};
use crate::units::SAME_DIRECTION;
use crate::{Code, Diagnostic, Dimension, Fallible, Selection, Span, Value, Vector, units};

impl Scope<'_> {
    pub fn value(&mut self, expr: &Expr) -> Fallible<Value> {
        if let Some(value) = self.fixed.get(&std::ptr::from_ref(expr)) {
            return Ok(value.clone());
        }
        let value = self.compute(expr)?;
        // In a condition, a measure that the item lacks is NaN, and makes every comparison false.
        if self.item.is_none() {
            if value.numbers().iter().any(|number| !number.is_finite()) {
                let error =
                    bad_value(expr.span, "this value is not a finite number", format!("it is {}", value.show(None)));
                return Err(error.help("look for a division by zero, or the square root of a negative number").into());
            }
            self.values.push((expr.span, value.clone()));
        }
        Ok(value)
    }

    fn compute(&mut self, expr: &Expr) -> Fallible<Value> {
        Ok(match &expr.kind {
            ExprKind::Number(number, unit) => {
                let (size, dimension) =
                    unit.as_ref().and_then(|unit| units::unit(&unit.text)).unwrap_or((1.0, Dimension::NONE));
                Value::Number(number * size, dimension)
            }
            ExprKind::Text(text) => Value::Text(text.clone()),
            ExprKind::Name(name) => self.name(name, expr.span)?,
            ExprKind::Brackets(values) => match &values[..] {
                [x, y, z] => arithmetic::triple([self.value(x)?, self.value(y)?, self.value(z)?]),
                _ => self.value(&values[0])?,
            },
            ExprKind::Call(name, arguments) => self.call(name, arguments, expr.span)?,
            ExprKind::Members(value, members) => members
                .iter()
                .filter_map(|member| Member::named(&member.text))
                .fold(self.value(value)?, arithmetic::member),
            ExprKind::Unary(Unary::Not, value) => Value::Bool(!self.truth(value)?),
            ExprKind::Unary(Unary::Plus, value) => self.value(value)?,
            ExprKind::Unary(Unary::Minus, value) => {
                arithmetic::apply(Operator::Multiply, &Value::Number(-1.0, Dimension::NONE), &self.value(value)?)
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest)?,
            ExprKind::Compare(comparison) => {
                let (left, right) = (self.value(&comparison.left)?, self.value(&comparison.right)?);
                let margin =
                    comparison.within.as_ref().map(|margin| Ok((self.number(margin)?, margin.is_percentage())));
                let margin: Fallible<_> = margin.transpose();
                Value::Bool(arithmetic::compare(&left, comparison.relation, &right, margin?))
            }
            ExprKind::List(values) => {
                Value::list(values.iter().map(|value| self.value(value)).collect::<Fallible<_>>()?)
            }
            ExprKind::At(pick, point) => {
                let pick = match pick {
                    Pick::Face => Selection::face_at,
                    Pick::Edge => Selection::edge_at,
                    Pick::Feature => Selection::feature_at,
                };
                Value::Selection(pick(self.model(expr.span)?, self.point(point)?, expr.span, point.span))
            }
            ExprKind::FaceId(id) => {
                Value::Selection(Selection::face_id(self.model(expr.span)?, self.whole(id, "an id")?, expr.span))
            }
            ExprKind::Filtered(base, filters) => Value::Selection(self.filtered(base, filters)?),
            ExprKind::Invalid => return Err(unchecked(expr)),
        })
    }

    /// The measure that a word means inside `where`.
    pub fn property(&self, word: &str) -> Option<Property> {
        Property::meant_by(word, self.state.names.contains_key(word))
    }

    fn name(&mut self, name: &str, span: Span) -> Fallible<Value> {
        if let (Some(item), Some(property)) = (&self.item, self.property(name)) {
            let item = Measured { model: self.model(span)?, item };
            return Ok(match property {
                Property::Blind => Value::Bool(item.is_blind()),
                Property::Convex => Value::Bool(item.is_convex() == Some(true)),
                Property::Concave => Value::Bool(item.is_convex() == Some(false)),
                _ => Value::Number(item.property(property).unwrap_or(f64::NAN), property.dimension()),
            });
        }
        let unit = |axis| Value::vector(Vector::ith(axis, 1.0), Dimension::NONE);
        Ok(match (Constant::named(name), self.state.lookup(name, span), Source::named(name)) {
            (Some(Constant::X), ..) => unit(0),
            (Some(Constant::Y), ..) => unit(1),
            (Some(Constant::Z), ..) => unit(2),
            (Some(truth), ..) => Value::Bool(truth == Constant::True),
            (None, Some(value), _) => value,
            // Only a later round of a loop gets here: the checker sees to the first.
            (None, None, _) if self.state.names.contains_key(name) => {
                let error = Diagnostic::new(Code::StaleName, format!("`{name}` holds faces of an earlier part"));
                let help = "select the faces again, or store a measurement of them before the `load`";
                return Err(error.label(span, "used here").help(help).into());
            }
            (None, None, Some(source)) => {
                let model = self.model(span)?;
                Value::Selection(self.state.source(model, source).or_miss(|| source.explain_absence(model, span)))
            }
            _ => {
                return Err(Diagnostic::new(Code::UnknownName, format!("`{name}` has no value"))
                    .label(span, "here")
                    .into());
            }
        })
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Fallible<Value> {
        if matches!(rest[0].0, Operator::Union | Operator::Except | Operator::Intersect) {
            return self.sets(first, rest).map(Value::Selection);
        }
        rest.iter().try_fold(self.value(first)?, |left, (operator, right)| match (operator, &left) {
            (Operator::And, Value::Bool(false)) | (Operator::Or, Value::Bool(true)) => Ok(left),
            (Operator::And | Operator::Or, _) => self.value(right),
            _ => arithmetic::bounded(arithmetic::apply(*operator, &left, &self.value(right)?), right.span),
        })
    }

    /// A run of unions is made at once, so that a thousand picks cost no more than a thousand times one.
    fn sets(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Fallible<Selection> {
        let mut united = vec![self.selection(first)?];
        for (operator, operand) in rest {
            let right = self.selection(operand)?;
            match operator {
                Operator::Except => united = vec![Selection::union(&united).except(&right, operand.span)],
                Operator::Intersect => united = vec![Selection::union(&united).intersect(&right, operand.span)],
                _ => united.push(right),
            }
        }
        Ok(Selection::union(&united))
    }

    fn filtered(&mut self, base: &Expr, filters: &[Filter]) -> Fallible<Selection> {
        let (model, all) = (self.model(base.span)?, self.selection(base)?);
        let outer = self.item.take();
        let result = filters.iter().try_fold(all, |given, filter| {
            let kept = match (filter.kind, &filter.argument) {
                (FilterKind::Where, Some(condition)) => self.keep_where(&given, filter, condition)?,
                _ => {
                    let test = self.test(filter)?;
                    given.filter(model, &test).or_miss(|| given.explain_miss(model, &test, filter))
                }
            };
            self.values.push((base.span.to(filter.span), Value::Selection(kept.clone())));
            Ok(kept)
        });
        self.item = outer;
        result
    }

    fn test(&mut self, filter: &Filter) -> Fallible<Test> {
        let Some(argument) = &filter.argument else {
            return Ok(if filter.kind == FilterKind::Largest { Test::Largest } else { Test::Smallest });
        };
        let within = filter.within.as_ref().map(|angle| self.number(angle)).transpose()?;
        let within = within.unwrap_or_default().abs() + SAME_DIRECTION;
        Ok(match filter.kind {
            FilterKind::Facing => Test::Facing(self.direction(argument)?, within),
            FilterKind::Parallel => Test::Parallel(self.direction(argument)?, within),
            FilterKind::Farthest => Test::Farthest(self.direction(argument)?),
            FilterKind::Nearest => Test::Nearest(self.point(argument)?),
            FilterKind::Inside => Test::Inside(self.bounds(argument)?),
            FilterKind::Touching => Test::Touching(self.selection(argument)?),
            FilterKind::Tangent => Test::Tangent(self.selection(argument)?),
            FilterKind::Coaxial => Test::Coaxial(self.selection(argument)?),
            FilterKind::Coplanar => Test::Coplanar(self.selection(argument)?),
            FilterKind::Of => Test::Of(self.selection(argument)?),
            FilterKind::Named => Test::Named(self.text(argument)?),
            FilterKind::OfSolid => match self.value(argument)? {
                Value::Text(name) => Test::OfSolid(name),
                number => Test::OfSolidNumber(Self::as_whole(number, argument, "a solid's number")?),
            },
            FilterKind::Where | FilterKind::Largest | FilterKind::Smallest => return Err(unchecked(argument)),
        })
    }
}
