//! From an edit statement to the kernel and back.

use pushpull_kernel::{Action, Edit, Model};

use super::scope::{Scope, bad_value};
use crate::explain::{self, Amount};
use crate::select::{Measured, tally};
use crate::syntax::ast::{self, Expr, Verb};
use crate::{Dimension, EditReport, Fallible, Selection, Span, Value};

/// All of an edit but how far it goes.
pub(super) struct Request<'a> {
    pub model: &'a Model,
    pub selected: &'a Selection,
    pub edit: Edit,
    pub written: &'a ast::Edit,
    pub statement: Span,
}

impl Scope<'_> {
    pub fn edit(&mut self, written: &ast::Edit, statement: Span) -> Fallible<EditReport> {
        let (model, faces) = (self.model(statement)?, self.faces(&written.faces)?);
        let mut edit = Edit::new(faces.faces(), Action::Remove);
        edit.keep_topology = written.keep_topology.is_some();
        edit.scheme = match &written.scheme {
            Some(scheme) => self.scheme(scheme)?.scheme,
            None => self.state.default_scheme(),
        };
        let request = Request { model, selected: &faces, edit, written, statement };
        let report = self.carry_out(&request)?;
        self.diagnostics.extend(explain::critical_note(&report, written.amount_span()));
        self.diagnostics.extend(explain::side_effects(&report, written));
        Ok(report)
    }

    fn carry_out(&mut self, request: &Request) -> Fallible<EditReport> {
        let length = |length| Amount::By(length, Dimension::LENGTH);
        let (action, amount) = match &request.written.verb {
            Verb::TranslateUntil { along, target } => return self.until(request, along, target),
            Verb::Translate { by, along: None } => {
                let by = self.point(by)?;
                (Action::Translate(by.into()), length(by.norm()))
            }
            Verb::Translate { by, along: Some(along) } => {
                let by = self.amount(by)?;
                (Action::Translate((self.direction(along)? * by).into()), length(by))
            }
            Verb::Rotate { by, about, through } => self.rotation(by, about, through.as_ref())?,
            Verb::Pull(by) => self.amount(by).map(|by| (Action::Offset(by), length(by)))?,
            Verb::Push(by) => self.amount(by).map(|by| (Action::Offset(-by), length(by)))?,
            Verb::Resize { to, is_diameter } => self.resizing(request.selected, to, *is_diameter)?,
            Verb::Remove => (Action::Remove, Amount::Share),
        };
        self.apply(request, action, amount)
    }

    pub fn apply(&self, request: &Request, action: Action, amount: Amount) -> Fallible<EditReport> {
        let Request { model, written, statement, .. } = *request;
        let mut edit = request.edit.clone();
        edit.action = action;
        let refused = |error| explain::refusal(&error, model, amount, written, statement);
        let outcome = model.apply(&edit, self.state.cancel).map_err(refused)?;
        let is_until = matches!(written.verb, Verb::TranslateUntil { .. });
        Ok(EditReport {
            before: model.clone(),
            selected: request.selected.clone(),
            edit,
            outcome,
            is_probe: written.is_probe,
            amount,
            is_until,
            told: Default::default(),
        })
    }

    fn rotation(&mut self, by: &Expr, about: &Expr, through: Option<&Expr>) -> Fallible<(Action, Amount)> {
        let angle = self.amount(by)?;
        let (axis, own_point) = match self.value(about)? {
            Value::Selection(faces) => {
                let axis = self.axis_of(&faces.needed(about.span)?, about.span, through.is_none())?;
                (axis.direction, axis.point)
            }
            _ => (self.direction(about)?.into(), [0.0; 3]),
        };
        let through = through.map(|point| self.point(point)).transpose()?.map_or(own_point, Into::into);
        Ok((Action::Rotate { axis, through, angle }, Amount::By(angle, Dimension::ANGLE)))
    }

    fn resizing(&mut self, faces: &Selection, size: &Expr, is_diameter: bool) -> Fallible<(Action, Amount)> {
        let (word, radii) = if is_diameter { ("diameter", 2.0) } else { ("radius", 1.0) };
        let to = self.amount(size)?;
        if to <= 0.0 {
            let error = bad_value(
                size.span,
                format!("a {word} must be above zero"),
                format!("this is {}", Dimension::LENGTH.show(to)),
            );
            return Err(error.help("`remove` takes a hole or a fillet away").into());
        }
        let amount =
            match tally(faces.measured(self.model(size.span)?).filter_map(Measured::radius), Dimension::LENGTH)[..] {
                [(from, _)] => Amount::Size { word, from: from * radii, to },
                _ => Amount::Share,
            };
        Ok((Action::Resize(to / radii), amount))
    }
}
