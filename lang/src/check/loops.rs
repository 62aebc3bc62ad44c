//! Lists, and the names inside a loop.
//!
//! A name that is first defined in a loop ends with its round. A name from before the loop can be given a new value,
//! of the type that it has, so that every round sees the types that the first one does.

use std::collections::BTreeMap;

use super::{Checker, Definition, Element, Type};
use crate::syntax::ast::{Expr, Name};
use crate::{Code, Diagnostic, Span};

pub(super) struct Loop {
    variable: String,
    /// The names as they were before it.
    outer: BTreeMap<String, Definition>,
}

impl Checker {
    pub(super) fn list(&mut self, values: &[Expr], span: Span) -> Type {
        let types: Vec<Type> = values.iter().map(|value| self.expression(value)).collect();
        let Some(&first) = types.first() else {
            let error = Diagnostic::new(Code::WrongType, "a list needs at least one value");
            return self.report(error.label(span, "this is empty").help("for example, `[6mm, 8mm]`"));
        };
        let mut common = first;
        for (value, ty) in values.iter().zip(types) {
            let error = match common.common(ty) {
                Some(Type::List(_)) => Diagnostic::new(Code::WrongType, "a list cannot hold lists"),
                None => Diagnostic::new(Code::WrongType, "the values in a list must all be of the same type")
                    .label(values[0].span, format!("this is {}", first.noun())),
                Some(both) => {
                    common = both;
                    continue;
                }
            };
            return self.report(error.label(value.span, format!("this is {}", ty.noun())));
        }
        Element::of(common).map_or(Type::Unknown, Type::List)
    }

    pub(super) fn open_loop(&mut self, name: &Name, over: &Expr) {
        let ty = match self.expression(over) {
            Type::List(element) => element.ty(),
            ty @ (Type::Selection | Type::Edges | Type::Unknown) => ty,
            ty => {
                let error = Diagnostic::new(Code::WrongType, format!("a loop cannot run over {}", ty.noun()));
                let help = "it runs over a selection, a list such as `[6mm, 8mm]`, or `range(n)`";
                self.report(error.label(over.span, format!("this is {}", ty.noun())).help(help))
            }
        };
        self.loops.push(Loop { variable: name.text.clone(), outer: self.names.clone() });
        self.define(name, ty);
    }

    pub(super) fn close_loop(&mut self) {
        let Some(Loop { variable, mut outer }) = self.loops.pop() else { return };
        for (name, definition) in outer.iter_mut().filter(|(name, _)| **name != variable) {
            definition.load = self.names.get(name).map_or(definition.load, |inner| inner.load);
        }
        self.names = outer;
    }

    /// A `let`: a new name, or inside a loop a new value for one from before it.
    pub(super) fn assign(&mut self, name: &Name, ty: Type) {
        let innermost = self.loops.last().filter(|it| it.variable != name.text);
        let Some(outer) = innermost.and_then(|it| it.outer.get(&name.text)).copied() else {
            return self.define(name, ty);
        };
        self.checked.uses.push((name.span, outer.span));
        self.names.insert(name.text.clone(), Definition { load: self.load, ..outer });
        if ty != outer.ty && ![ty, outer.ty].contains(&Type::Unknown) {
            let error =
                Diagnostic::new(Code::WrongType, format!("`{}` cannot change its type inside a loop", name.text));
            let error = error.label(name.span, format!("now {}", ty.noun()));
            let help = "give the first value the same unit, as in `0mm`, or use another name in the loop";
            self.report(error.label(outer.span, format!("at first {}", outer.ty.noun())).help(help));
        }
    }
}
