//! The types that operators take and give.

use super::{Checker, Type, missing_degrees};
use crate::syntax::ast::{Comparison, Expr, ExprKind, Operator, Relation};
use crate::{Code, Diagnostic, Dimension, Span};

impl Checker {
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Type {
        let uniform = match rest[0].0 {
            Operator::And | Operator::Or => {
                self.expect(first, Type::Bool);
                Some(Type::Bool)
            }
            Operator::Union | Operator::Except | Operator::Intersect => Some(self.items(first)),
            _ => None,
        };
        if let Some(wanted) = uniform {
            rest.iter().for_each(|(_, operand)| self.expect(operand, wanted));
            return wanted;
        }
        let (mut ty, mut span) = (self.expression(first), first.span);
        for (operator, operand) in rest {
            let right = self.expression(operand);
            let so_far = Expr { kind: ExprKind::Invalid, span };
            let left = if span == first.span { first } else { &so_far };
            ty = arithmetic(*operator, ty, right, operand)
                .unwrap_or_else(|| self.report(mismatch(Attempt::Apply(*operator), (left, ty), (operand, right))));
            span = span.to(operand.span);
        }
        ty
    }

    /// Checks a comparison, and gives the type in which it is made.
    pub(super) fn comparison(&mut self, comparison: &Comparison) -> Type {
        let Comparison { left, relation, right, within } = comparison;
        let (a, b) = (self.expression(left), self.expression(right));
        let ordered = !matches!(relation, Relation::Equal | Relation::Unequal);
        let common = a.common(b).filter(|ty| !ordered || matches!(ty, Type::Number(_) | Type::Unknown));
        let common = common.unwrap_or_else(|| self.report(mismatch(Attempt::Compare, (left, a), (right, b))));
        for (count, other, ty) in [(left, right, b), (right, left, a)] {
            if common != Type::Unknown && is_count(count) && !Type::NUMBER.accepts(ty) {
                let error = Diagnostic::new(Code::WrongType, format!("cannot compare a count and {}", ty.noun()));
                self.report(error.label(other.span, format!("this is {}", ty.noun())).help("a count has no unit"));
            }
        }
        if let Some(margin) = within {
            match common {
                _ if margin.is_percentage() && common.is_numeric() => {}
                Type::Number(dimension) | Type::Triple(dimension) => self.expect(margin, Type::Number(dimension)),
                Type::Box => self.expect(margin, Type::LENGTH),
                Type::Unknown => {}
                _ => {
                    let error =
                        Diagnostic::new(Code::WrongType, format!("`within` cannot be used with {}", common.noun()));
                    self.report(
                        error.label(margin.span, "only measurements take a tolerance").help("leave out `within`"),
                    );
                }
            }
        }
        common
    }
}

fn is_count(expr: &Expr) -> bool {
    matches!(&expr.bare().kind, ExprKind::Call(name, _) if name.text == "count")
}

fn arithmetic(operator: Operator, left: Type, right: Type, operand: &Expr) -> Option<Type> {
    use Type::{Number, Triple, Unknown};
    match (operator, left, right) {
        (_, Unknown, _) | (_, _, Unknown) => Some(Unknown),
        (Operator::Add, Type::Text, Type::Text | Number(_)) => Some(Type::Text),
        (Operator::Add | Operator::Subtract, ..) => left.common(right).filter(|ty| ty.is_numeric()),
        (Operator::Multiply, Number(a), Number(b)) => a.times(b).map(Number),
        (Operator::Multiply, Number(a), Triple(b)) | (Operator::Multiply, Triple(a), Number(b)) => {
            a.times(b).map(Triple)
        }
        (Operator::Divide, Number(a), Number(b)) => a.over(b).map(Number),
        (Operator::Divide, Triple(a), Number(b)) => a.over(b).map(Triple),
        (Operator::Power, Type::NUMBER, Type::NUMBER) => Some(Type::NUMBER),
        (Operator::Power, Number(a), Type::NUMBER) => a.power(operand.literal()?).map(Number),
        _ => None,
    }
}

/// What the script tries to do with two values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Attempt {
    Apply(Operator),
    Compare,
}

impl Attempt {
    fn verb(self) -> &'static str {
        match self {
            Self::Compare => "compare",
            Self::Apply(Operator::Add) => "add",
            Self::Apply(Operator::Subtract) => "subtract",
            Self::Apply(Operator::Multiply) => "multiply",
            Self::Apply(Operator::Divide) => "divide",
            Self::Apply(_) => "take the power of",
        }
    }
}

pub(super) fn mismatch(attempt: Attempt, (left, a): (&Expr, Type), (right, b): (&Expr, Type)) -> Diagnostic {
    use Attempt::{Apply, Compare};
    match (a, b) {
        _ if attempt == Apply(Operator::Power) => {}
        (Type::ANGLE, Type::NUMBER) => return missing_degrees(right),
        (Type::NUMBER, Type::ANGLE) => return missing_degrees(left),
        _ => {}
    }
    let error = Diagnostic::new(Code::WrongType, format!("cannot {} {} and {}", attempt.verb(), a.noun(), b.noun()));
    let error = error.label(left.span, a.noun()).label(right.span, b.noun());
    let sign = Span::new(left.span.end, right.span.start);
    match (attempt, a, b) {
        (Apply(Operator::Add), Type::Selection | Type::Edges, Type::Selection | Type::Edges) => {
            error.help("use `|` to combine two selections").fix(sign, " | ")
        }
        (Apply(Operator::Subtract), Type::Selection | Type::Edges, Type::Selection | Type::Edges) => {
            error.help("use `except` to subtract one selection from another").fix(sign, " except ")
        }
        (_, Type::Selection, Type::Triple(_)) => error.help("a sum after `face at` goes in brackets"),
        (_, Type::Selection, _) | (_, _, Type::Selection) => {
            error.help("measure the selection first, for example with `count`, `area` or `diameter`")
        }
        (Apply(Operator::Multiply | Operator::Divide), ..) if [a, b].iter().any(|ty| matches!(ty, Type::Triple(_))) => {
            error.help("a vector can only be multiplied or divided by a number")
        }
        (Apply(Operator::Power), ..) => {
            error.help("the exponent must be a plain number that gives a whole power of the unit, as in `(2mm)^3`")
        }
        (Compare, Type::Triple(_), Type::Triple(_)) => error.help("compare one coordinate, such as `.z`"),
        (_, Type::Number(Dimension::AREA), Type::LENGTH) => error.help("an area is written `mm^2`"),
        (_, Type::Number(Dimension::VOLUME), Type::LENGTH) => error.help("a volume is written `mm^3`"),
        _ => error.help("both sides must measure the same kind of thing"),
    }
}
