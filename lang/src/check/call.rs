//! The signatures of the functions.

use super::operators::{Attempt, mismatch};
use super::{Checker, Element, Type};
use crate::syntax::ast::{Expr, Name};
use crate::syntax::words::Function;
use crate::wording::{counted, either};
use crate::{Code, Diagnostic, Dimension, Span};

impl Checker {
    pub(super) fn call(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Type {
        let types: Vec<Type> = arguments.iter().map(|argument| self.expression(argument)).collect();
        let Some(function) = Function::named(&name.text) else {
            let error = Diagnostic::new(Code::UnknownName, format!("there is no function `{}`", name.text));
            let known = Function::WORDS.iter().copied();
            let error = error.label(name.span, "unknown function").suggest(name.span, &name.text, known.clone());
            return self.report(error.or_help(format!("use one of {}", either(known.map(|f| format!("`{f}`"))))));
        };
        let (least, most, usage) = arity(function);
        if !(least..=most).contains(&arguments.len()) {
            let wanted = match most {
                _ if least == most => counted(least, "argument"),
                usize::MAX => format!("at least {}", counted(least, "argument")),
                _ => format!("at most {}", counted(most, "argument")),
            };
            let message = format!("`{}` takes {wanted}, not {}", name.text, arguments.len());
            let error = Diagnostic::new(Code::WrongArguments, message).label(span, "in this call");
            return self.report(error.help(format!("write `{}({usage})`", name.text)));
        }
        if arguments.is_empty() {
            self.need_model(span);
        }
        let (wanted, result) = match function {
            Function::Count => (Type::Selection, Type::NUMBER),
            Function::Volume => (Type::Selection, Type::Number(Dimension::VOLUME)),
            Function::Area => (Type::Selection, Type::Number(Dimension::AREA)),
            Function::Radius | Function::Diameter | Function::Depth | Function::Width | Function::Length => {
                (Type::Selection, Type::LENGTH)
            }
            Function::Center => (Type::Selection, Type::POINT),
            Function::Normal | Function::Axis => (Type::Selection, Type::DIRECTION),
            Function::Bounds => (Type::Selection, Type::Box),
            Function::Distance => (Type::POINT, Type::LENGTH),
            Function::Box => (Type::POINT, Type::Box),
            Function::Sin | Function::Cos | Function::Tan => (Type::ANGLE, Type::NUMBER),
            Function::Asin | Function::Acos => (Type::NUMBER, Type::ANGLE),
            Function::Range => (Type::NUMBER, Type::List(Element::Number(Dimension::NONE))),
            Function::Atan2 => {
                self.numeric(function, arguments, &types);
                return Type::ANGLE;
            }
            Function::Min | Function::Max | Function::Abs | Function::Sqrt | Function::Round => {
                return self.numeric(function, arguments, &types);
            }
        };
        for (argument, found) in arguments.iter().zip(types) {
            if !also_takes(function, found) {
                self.conform(argument, found, wanted);
            }
        }
        result
    }

    /// The functions whose dimension follows their arguments'.
    fn numeric(&mut self, function: Function, arguments: &[Expr], types: &[Type]) -> Type {
        let mut ty = types[0];
        for (argument, found) in arguments.iter().zip(types) {
            let Some(common) = ty.common(*found) else {
                return self.report(mismatch(Attempt::Compare, (&arguments[0], ty), (argument, *found)));
            };
            ty = common;
        }
        let result = match (function, ty) {
            (_, Type::Unknown) => Some(ty),
            (Function::Sqrt, Type::Number(dimension)) => dimension.power(0.5).map(Type::Number),
            (_, Type::Number(_)) => Some(ty),
            (Function::Abs, Type::Triple(dimension)) => Some(Type::Number(dimension)),
            _ => None,
        };
        result.unwrap_or_else(|| {
            let error =
                Diagnostic::new(Code::WrongType, format!("cannot take the `{}` of {}", function.word(), ty.noun()));
            let help = format!("write `{}({})`", function.word(), arity(function).2);
            self.report(error.label(arguments[0].span, format!("this is {}", ty.noun())).help(help))
        })
    }
}

/// Whether a function takes a type besides its usual one.
fn also_takes(function: Function, ty: Type) -> bool {
    use Function::{Axis, Bounds, Center, Count, Diameter, Distance, Length, Radius};
    matches!(
        (function, ty),
        (Distance, Type::Selection)
            | (Count, Type::List(_))
            | (Count | Radius | Diameter | Length | Center | Axis | Bounds, Type::Edges)
    )
}

/// The least and the most arguments, and what they are.
fn arity(function: Function) -> (usize, usize, &'static str) {
    match function {
        Function::Volume | Function::Area | Function::Bounds | Function::Center => (0, 1, "selection"),
        Function::Distance => (2, 2, "selection or point, selection or point"),
        Function::Box => (2, 2, "corner, opposite corner"),
        Function::Min | Function::Max => (2, usize::MAX, "number, number, …"),
        Function::Abs => (1, 1, "number or vector"),
        Function::Sqrt => (1, 1, "number or area"),
        Function::Sin | Function::Cos | Function::Tan => (1, 1, "angle"),
        Function::Asin | Function::Acos => (1, 1, "number"),
        Function::Atan2 => (2, 2, "y, x"),
        Function::Round => (1, 2, "number, step"),
        Function::Range => (1, 1, "count"),
        Function::Count
        | Function::Radius
        | Function::Diameter
        | Function::Depth
        | Function::Width
        | Function::Length
        | Function::Normal
        | Function::Axis => (1, 1, "selection"),
    }
}
