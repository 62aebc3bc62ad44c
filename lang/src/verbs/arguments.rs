//! The values of the clauses that several verbs share.

use pushpull_kernel::{Axis, Plane};

use crate::eval::{Request, Scope, bad_value};
use crate::explain::describe_item;
use crate::select::are_coplanar;
use crate::syntax::ast::Expr;
use crate::{Code, Diagnostic, Dimension, Fallible, Value};

impl Scope<'_> {
    /// A length above zero. `word` says what it is the size of.
    pub(super) fn size(&mut self, size: &Expr, word: &str) -> Fallible<f64> {
        let length = self.amount(size)?;
        if length <= 0.0 {
            let label = format!("this is {}", Dimension::LENGTH.show(length));
            return Err(bad_value(size.span, format!("a {word} must be greater than zero"), label));
        }
        Ok(length)
    }

    fn through(&mut self, request: &Request) -> Fallible<Option<[f64; 3]>> {
        request.given("through").map(|point| Ok(self.point(point)?.into())).transpose()
    }

    /// The line that an `about` clause and a `through` clause give.
    pub(super) fn axis(&mut self, request: &Request) -> Fallible<Axis> {
        let about = request.needed("about")?;
        let own = match self.value(about)? {
            Value::Selection(faces) => {
                self.axis_of(&faces.needed(about.span)?, about.span, request.given("through").is_none())?
            }
            value => Axis { point: [0.0; 3], direction: Self::as_direction(value, about)?.into() },
        };
        Ok(Axis { point: self.through(request)?.unwrap_or(own.point), ..own })
    }

    /// The plane that the clause `words` and a `through` clause give.
    pub(super) fn plane(&mut self, request: &Request, words: &str) -> Fallible<Plane> {
        let written = request.needed(words)?;
        let (point, normal) = match self.value(written)? {
            Value::Selection(faces) => {
                let faces = faces.needed(written.span)?;
                let views = self.views(&faces, request.model);
                let plane = views[0].plane().filter(|_| views.iter().all(|face| are_coplanar(face, &views[0])));
                plane.ok_or_else(|| {
                    let label = match faces.measured(request.model).next().filter(|_| faces.len() == 1) {
                        Some(item) => format!("this is {}", describe_item(item)),
                        None => format!("these {} are not in one plane", faces.count()),
                    };
                    let error = Diagnostic::new(Code::NoSuchMeasure, format!("`{words}` needs a plane"));
                    let help = format!("select one flat face, or write `{words} +z through (0, 0, 0)`");
                    error.label(written.span, label).help(help)
                })?
            }
            value => ([0.0; 3], Self::as_direction(value, written)?.into()),
        };
        Ok(Plane { point: self.through(request)?.unwrap_or(point), normal })
    }
}
