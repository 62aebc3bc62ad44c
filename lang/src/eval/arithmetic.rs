//! Operators on plain values.

use super::scope::bad_value;
use crate::syntax::ast::{Operator, Relation};
use crate::syntax::words::Member;
use crate::{Dimension, Fallible, Span, Value, Vector};

/// Longer than any path or message, and short enough that joining strings cannot fill the memory.
const LONGEST_TEXT: usize = 1 << 16;

pub(super) fn triple(parts: [Value; 3]) -> Value {
    let dimension = parts.iter().map(Value::dimension).find(|dimension| *dimension != Dimension::NONE);
    Value::Triple(parts.map(|part| part.numbers().first().copied().unwrap_or(f64::NAN)), dimension.unwrap_or_default())
}

pub(super) fn member(value: Value, member: Member) -> Value {
    match (value, member) {
        (Value::Triple([x, _, _], dimension), Member::X) => Value::Number(x, dimension),
        (Value::Triple([_, y, _], dimension), Member::Y) => Value::Number(y, dimension),
        (Value::Triple([_, _, z], dimension), Member::Z) => Value::Number(z, dimension),
        (Value::Box(bounds), Member::Min) => Value::Triple(bounds.min, Dimension::LENGTH),
        (Value::Box(bounds), Member::Max) => Value::Triple(bounds.max, Dimension::LENGTH),
        (Value::Box(bounds), Member::Size) => Value::Triple(bounds.size(), Dimension::LENGTH),
        (Value::Box(bounds), Member::Center) => Value::Triple(bounds.center(), Dimension::LENGTH),
        (value, _) => value,
    }
}

pub(super) fn apply(operator: Operator, left: &Value, right: &Value) -> Value {
    if let Value::Text(text) = left {
        let tail = match right {
            Value::Number(number, dimension) => dimension.literal(*number),
            other => other.show(None),
        };
        return Value::Text(format!("{text}{tail}"));
    }
    // A scalar is broadcast to all three components.
    let part =
        |value: &Value, index: usize| value.numbers().get(index).or(value.numbers().first()).map_or(f64::NAN, |n| *n);
    let (a, b) = (left.dimension(), right.dimension());
    let (combine, dimension): (fn(f64, f64) -> f64, _) = match operator {
        Operator::Add => (|a, b| a + b, a.common(b)),
        Operator::Subtract => (|a, b| a - b, a.common(b)),
        Operator::Multiply => (|a, b| a * b, a.times(b)),
        Operator::Divide => (|a, b| a / b, a.over(b)),
        _ => (f64::powf, a.power(part(right, 0))),
    };
    let result = |index| combine(part(left, index), part(right, index));
    match (left, right) {
        (Value::Number(..), Value::Number(..)) => Value::Number(result(0), dimension.unwrap_or_default()),
        _ => Value::Triple(std::array::from_fn(result), dimension.unwrap_or_default()),
    }
}

pub(super) fn bounded(value: Value, span: Span) -> Fallible<Value> {
    match &value {
        Value::Text(text) if text.len() > LONGEST_TEXT => {
            Err(bad_value(span, "this string is too long", format!("the limit is {LONGEST_TEXT} bytes")))
        }
        _ => Ok(value),
    }
}

/// `within` is a margin, and whether that is a share of the right side.
pub(super) fn compare(left: &Value, relation: Relation, right: &Value, within: Option<(f64, bool)>) -> bool {
    let margin = |dimension: Dimension, size: f64| {
        let widening = within.map_or(0.0, |(margin, is_share)| if is_share { margin * size } else { margin });
        dimension.tolerance(size) + widening.abs()
    };
    let dimension = left.dimension().common(right.dimension()).unwrap_or_default();
    let apart = |a: [f64; 3], b: [f64; 3], dimension: Dimension| {
        let (a, b) = (Vector::from(a), Vector::from(b));
        // Directions are printed to six places, and must equal what was printed.
        let floor = if dimension == Dimension::NONE { crate::units::SAME_LENGTH } else { 0.0 };
        ((a - b).amax(), margin(dimension, b.norm()).max(floor))
    };
    let (excess, allowed) = match (left, right) {
        (Value::Number(a, _), Value::Number(b, _)) => (a - b, margin(dimension, *b)),
        (Value::Triple(a, _), Value::Triple(b, _)) => apart(*a, *b, dimension),
        (Value::Box(a), Value::Box(b)) => {
            let (low, high) = (apart(a.min, b.min, Dimension::LENGTH), apart(a.max, b.max, Dimension::LENGTH));
            (low.0.max(high.0), low.1.max(high.1))
        }
        _ => (f64::from(left != right), 0.0),
    };
    match relation {
        Relation::Equal => excess.abs() <= allowed,
        Relation::Unequal => excess.abs() > allowed,
        Relation::AtMost => excess <= allowed,
        Relation::AtLeast => excess >= -allowed,
        Relation::Less => excess < -allowed,
        Relation::Greater => excess > allowed,
    }
}
