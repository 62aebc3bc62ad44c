//! Running one statement.

use pushpull_kernel::{Driven, Model, Scheme};

use super::cache::{Effect, HeldScheme, Record};
use super::files;
use super::scope::{Scope, cancelled};
use super::state::State;
use crate::syntax::ast::{self, Expr, ExprKind, Statement, StatementKind};
use crate::syntax::words::named_scheme;
use crate::{Code, Diagnostic, Dimension, Fallible, Format, Selection, Value, explain};

impl State<'_> {
    pub fn scope(&self) -> Scope<'_> {
        Scope::new(self, self.model.as_ref())
    }

    pub fn execute(&self, statement: &Statement) -> Record {
        let mut scope = self.scope();
        let mut result = None;
        if self.cancel.interrupting(|| result = Some(scope.statement(statement))).is_none() {
            // Whatever it found after the cancel is not to be trusted.
            (scope.values, scope.diagnostics) = Default::default();
            result = result.filter(|result| result.as_ref().is_err_and(|error| error.code == Code::Cancelled));
        }
        let result = result.unwrap_or_else(|| Err(cancelled(statement.span, "in this statement").into()));
        let effect = result.unwrap_or_else(|error| {
            scope.diagnostics.push(*error);
            Effect::Nothing
        });
        Record { origin: statement.span.start, effect, values: scope.values, diagnostics: scope.diagnostics }
    }
}

impl Scope<'_> {
    fn statement(&mut self, statement: &Statement) -> Fallible<Effect> {
        Ok(match &statement.kind {
            StatementKind::Load(path) => Effect::Load(self.load(path)?),
            StatementKind::Save(path) => {
                let written = self.text(path)?;
                let format = Format::of(&written, path.span)?;
                if format == Format::Step {
                    self.diagnostics.extend(explain::stale_pmi(self.model(path.span)?, path.span));
                }
                Effect::Save(files::resolve(&self.state.options.folder, &written), format)
            }
            StatementKind::Let { value, .. } => Effect::Define(self.value(value)?),
            StatementKind::For { over, .. } => Effect::Loop(self.loop_values(over)?),
            StatementKind::Edit(edit) => {
                let report = self.edit(edit, statement.span)?;
                let named = edit.name.as_ref().map(|_| Selection::created_by(&report));
                self.values
                    .extend(edit.name.iter().zip(&named).map(|(name, it)| (name.span, Value::Selection(it.clone()))));
                Effect::Edit(report.into(), named)
            }
            StatementKind::Scheme { scheme, keep_chamfers } => {
                Effect::Scheme(HeldScheme { keep_chamfers: *keep_chamfers, ..self.scheme(scheme)? })
            }
            StatementKind::Assert(condition) if !self.truth(condition)? => return Err(self.failed(condition).into()),
            StatementKind::Print(values) => {
                let shown = values.iter().map(|value| Ok(self.value(value)?.show(self.model)));
                Effect::Print(shown.collect::<Fallible<Vec<_>>>()?.join(" "))
            }
            StatementKind::Assert(_) | StatementKind::End | StatementKind::Invalid(_) => Effect::Nothing,
        })
    }

    pub fn path(&mut self, path: &Expr) -> Fallible<std::path::PathBuf> {
        Ok(files::resolve(&self.state.options.folder, &self.text(path)?))
    }

    fn load(&mut self, written: &Expr) -> Fallible<Model> {
        let path = self.path(written)?;
        let model = match self.state.pending(&path) {
            None => files::read_part(&path, Some(written.span), self.state.cancel)?,
            Some((output, _)) => {
                let refuse = |error: Diagnostic| error.label(written.span, "the script saves this file earlier");
                if output.format != Format::Step {
                    return Err(
                        refuse(Diagnostic::new(Code::BadPart, "a mesh or a picture has no faces to edit")).into()
                    );
                }
                let bytes = output
                    .model
                    .to_step()
                    .map_err(|cause| refuse(Diagnostic::new(Code::CannotWrite, cause.message)))?;
                Model::read(bytes).map_err(|cause| refuse(files::bad_part(&path, cause)))?
            }
        };
        if let [first, more @ ..] = &model.file_info().warnings[..] {
            let warning = Diagnostic::new(Code::PartFault, first).label(written.span, "in this file");
            let others = (!more.is_empty()).then(|| format!("`pushpull info` lists {} more", more.len()));
            self.diagnostics.push(others.into_iter().fold(warning, Diagnostic::help));
        }
        Ok(model)
    }

    pub(super) fn scheme(&mut self, scheme: &ast::Scheme) -> Fallible<HeldScheme> {
        let (driven, faces) = match &scheme.driven {
            ast::Driven::Auto => (Driven::Auto, None),
            ast::Driven::None => (Driven::None, None),
            ast::Driven::Ring(rings) => {
                (Driven::Ring(self.whole(rings, "a number of rings")?.try_into().unwrap_or(u32::MAX)), None)
            }
            ast::Driven::Faces(ast::Expr { kind: ast::ExprKind::Name(word), span })
                if let Some(driven) = named_scheme(word).filter(|_| self.state.lookup(word, *span).is_none()) =>
            {
                (driven, None)
            }
            ast::Driven::Faces(faces) => self.faces(faces).map(|faces| (Driven::Faces(faces.faces()), Some(faces)))?,
        };
        Ok(HeldScheme { scheme: Scheme { driven, resizing: scheme.resizing }, faces, keep_chamfers: false })
    }

    /// A failed assertion, with the value of each thing that it compared.
    fn failed(&self, condition: &Expr) -> Diagnostic {
        let mut error = Diagnostic::new(Code::AssertionFailed, "the assertion is false");
        let mut causes = Vec::new();
        condition.walk(&mut |expr| {
            if let (ExprKind::Compare(comparison), Some(Value::Bool(false))) = (&expr.kind, self.recorded(expr)) {
                causes.push([&comparison.left, &comparison.right]);
            }
        });
        for sides in causes {
            for side in sides {
                let is_literal = matches!(side.kind, ExprKind::Number(..) | ExprKind::Text(_));
                if !is_literal && let Some(value) = self.recorded(side) {
                    error = error.label(side.span, format!("this is {}", value.show(self.model)));
                }
            }
            if let [Some(Value::Number(a, dimension)), Some(Value::Number(b, _))] = sides.map(|it| self.recorded(it))
                && *dimension != Dimension::NONE
            {
                error = error.help(format!("the two differ by {}", dimension.show((a - b).abs())));
            }
        }
        let miss = self.values.iter().find_map(|(_, value)| match value {
            Value::Selection(faces) => faces.clone().needed(condition.span).err(),
            _ => None,
        });
        error.helps.extend(miss.map(|miss| miss.message));
        if error.labels.is_empty() { error.label(condition.span, "this is false") } else { error }
    }
}
