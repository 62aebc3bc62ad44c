//! From an edit statement to the kernel and back.

use pushpull_kernel::{Action, Edit, SelectedAs};

use super::request::Request;
use super::scope::Scope;
use crate::explain;
use crate::select::ItemKind;
use crate::syntax::ast;
use crate::verbs::{EditOption, Plan};
use crate::{EditReport, Fallible, Selection, Span};

impl Scope<'_> {
    pub(super) fn edit(&mut self, written: &ast::Edit, statement: Span) -> Fallible<EditReport> {
        let (model, selected) = (self.model(statement)?, &self.subject(written, statement)?);
        let has = |option| written.option(option).is_some();
        let takes = |option| written.verb.options.contains(&option);
        let mut edit = Edit::new(selected.faces(), Action::Remove);
        edit.selected_as = match selected.kind() {
            ItemKind::Solid => SelectedAs::Solids,
            kind => kind.feature().map_or(SelectedAs::Faces, SelectedAs::Features),
        };
        edit.keep_topology = has(EditOption::KeepingTopology);
        edit.keep_chamfers =
            has(EditOption::KeepingChamfers) || takes(EditOption::KeepingChamfers) && self.state.keeps_chamfers();
        edit.skip_failures = has(EditOption::SkippingFailures);
        match &written.scheme {
            Some(scheme) => edit.scheme = self.scheme(scheme)?.scheme,
            None if takes(EditOption::Using) => edit.scheme = self.state.default_scheme(),
            None => {}
        }
        let report = (written.form().run)(self, &Request { model, selected, edit, written, statement })?;
        self.diagnostics.extend(explain::critical_note(&report, written.amount_span()));
        self.diagnostics.extend(explain::side_effects(&report, written, statement));
        self.diagnostics.extend(explain::passed_over(&report, written, |source| self.state.source(model, source)));
        Ok(report)
    }

    fn subject(&mut self, written: &ast::Edit, statement: Span) -> Fallible<Selection> {
        match (&written.subject, written.clause("at")) {
            (Some(subject), _) => self.faces(subject),
            (None, Some(at)) => {
                let (model, point) = (self.model(at.span)?, self.point(at)?);
                let face = Selection::face_at(model, point, at.span, at.span).needed(at.span);
                let radius = written.clause("diameter").map(|size| self.amount(size)).transpose()?.unwrap_or(0.0) / 2.0;
                face.or_else(|miss| Selection::face_around(model, point, radius).ok_or(miss))
            }
            (None, None) => Selection::default().needed(statement),
        }
    }

    pub fn apply(&self, request: &Request, plan: Plan) -> Fallible<EditReport> {
        let Plan { action, amount, partial, object } = plan;
        let mut edit = request.edit.clone();
        edit.action = action;
        let outcome = request.model.apply(&edit, self.state.cancel);
        Ok(EditReport {
            outcome: outcome.map_err(|error| explain::refusal(&error, request, amount))?,
            before: request.model.clone(),
            selected: request.selected.clone(),
            edit,
            is_probe: request.written.is_probe,
            did: request.written.verb.did,
            amount,
            stages: partial,
            object,
            descriptions: Default::default(),
        })
    }
}
