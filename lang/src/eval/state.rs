//! What the statements so far have left behind, and which of it the next one depends on.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pushpull_kernel::{Cancel, Driven, Model, Scheme};
use rustc_hash::FxHashMap;

use super::cache::{Effect, HeldScheme, Record, Stamp};
use super::files;
use crate::select::ItemKind;
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind};
use crate::syntax::words::Source;
use crate::{Code, Diagnostic, EditReport, Options, Output, Run, Selection, Span, Value};

pub(super) struct State<'a> {
    pub options: &'a Options,
    pub cancel: &'a Cancel,
    pub model: Option<Model>,
    model_stamp: Stamp,
    /// The sources that statements have asked of the current model. Recognition goes over every face.
    sources: RefCell<FxHashMap<Source, Selection>>,
    pub names: BTreeMap<String, Binding>,
    /// The edits that were kept, each with its statement.
    history: Vec<(Span, Arc<EditReport>)>,
    /// The number of loads so far.
    loads: usize,
    last_edit: Option<Arc<EditReport>>,
    scheme: DefaultScheme,
    /// Each with the stamp of its model.
    outputs: Vec<(Output, Stamp)>,
    inputs: Vec<PathBuf>,
}

#[derive(Clone)]
pub(super) struct Binding {
    value: Value,
    stamp: Stamp,
    span: Span,
    /// The length of the history when the value was worked out.
    edits: usize,
    loads: usize,
}

/// What the last `scheme` statement set.
#[derive(Default)]
struct DefaultScheme {
    held: HeldScheme,
    stamp: Stamp,
    /// The length of the history at that statement.
    edits: usize,
}

impl<'a> State<'a> {
    pub fn new(options: &'a Options, cancel: &'a Cancel) -> Self {
        Self {
            options,
            cancel,
            model: None,
            model_stamp: Stamp::default(),
            sources: RefCell::default(),
            names: BTreeMap::new(),
            history: Vec::new(),
            loads: 0,
            last_edit: None,
            scheme: DefaultScheme::default(),
            outputs: Vec::new(),
            inputs: Vec::new(),
        }
    }

    /// A stamp of the statement's text and of all that it reads.
    pub fn key(&mut self, statement: &Statement, text: &str) -> Stamp {
        let mut key = Stamp::default().with(text);
        let mut reads_model = matches!(statement.kind, StatementKind::Edit(_));
        let mut visit = |expr: &Expr| match &expr.kind {
            ExprKind::Name(name) => match self.names.get(name) {
                Some(binding) => {
                    key = key.with(binding.stamp);
                    reads_model |= binding.value.selections().next().is_some();
                }
                None => reads_model |= Source::named(name).is_some(),
            },
            ExprKind::At(..) | ExprKind::FaceId(_) => reads_model = true,
            ExprKind::Call(_, arguments) => reads_model |= arguments.is_empty(),
            _ => {}
        };
        statement.expressions().into_iter().for_each(|expr| expr.walk(&mut visit));
        if reads_model {
            key = key.with(self.model_stamp);
        }
        match &statement.kind {
            StatementKind::Edit(_) => key.with(self.scheme.stamp),
            StatementKind::Let { name, is_param: true, .. } => {
                key.with(self.options.overrides.iter().rfind(|(other, _)| *other == name.text))
            }
            StatementKind::Save(_) => key.with((&self.options.folder, self.model.as_ref().map(Model::stale_pmi))),
            StatementKind::Load(path) => match self.scope().path(path) {
                Ok(path) => self.load_key(path).with(text),
                Err(_) => key,
            },
            _ => key,
        }
    }

    fn load_key(&mut self, path: PathBuf) -> Stamp {
        if let Some((_, stamp)) = self.pending(&path) {
            return stamp.with(path);
        }
        let key = files::stamp(&path);
        if !self.inputs.contains(&path) {
            self.inputs.push(path);
        }
        key
    }

    /// The last save to this path, which is not on the disk yet.
    pub fn pending(&self, path: &std::path::Path) -> Option<&(Output, Stamp)> {
        self.outputs.iter().rfind(|(output, _)| files::is_same_file(&output.path, path))
    }

    pub fn commit(&mut self, statement: &Statement, key: Stamp, record: &Record) {
        let (span, edits) = (statement.span, self.history.len());
        match (&record.effect, &statement.kind) {
            (Effect::Load(model), _) => {
                self.set_model(model, key, None);
                self.loads += 1;
                if self.scheme.held.faces.is_some() {
                    let keep_chamfers = self.keeps_chamfers();
                    let (held, stamp) =
                        (HeldScheme { keep_chamfers, ..HeldScheme::default() }, Stamp::default().with(keep_chamfers));
                    self.scheme = DefaultScheme { held, stamp, edits };
                }
            }
            (Effect::Save(path, format), _) => {
                let (path, format, last_edit) = (path.clone(), *format, self.last_edit.clone());
                let output = self.model.clone().map(|model| Output { path, format, model, last_edit, span });
                self.outputs.extend(output.map(|output| (output, self.model_stamp)));
            }
            (Effect::Define(value), StatementKind::Let { name, .. }) => {
                self.names.insert(name.text.clone(), self.binding(value.clone(), key, name.span));
            }
            (Effect::Edit(report, created), _) if !report.is_probe => {
                self.set_model(&report.outcome.model, key, Some(report.clone()));
                self.history.push((span, report.clone()));
                if let Some((name, created)) = statement.defined_name().zip(created.clone()) {
                    self.names.insert(name.text.clone(), self.binding(Value::Selection(created), key, name.span));
                }
            }
            (Effect::Scheme(held), _) => self.scheme = DefaultScheme { held: held.clone(), stamp: key, edits },
            _ => {}
        }
    }

    /// What a name at `span` holds, if it is given `value` now. `key` stands for all that the value was made from.
    pub fn binding(&self, value: Value, key: Stamp, span: Span) -> Binding {
        // A plain value is stamped by what it is, so that another way to write it changes nothing after it.
        let stamp = match value.selections().next() {
            Some(_) => key.with(value.selections().any(Selection::has_miss).then_some(span)),
            None => Stamp::default().with(format!("{value:?}")),
        };
        Binding { value, stamp, span, edits: self.history.len(), loads: self.loads }
    }

    fn set_model(&mut self, model: &Model, stamp: Stamp, last_edit: Option<Arc<EditReport>>) {
        (self.model, self.model_stamp, self.last_edit) = (Some(model.clone()), stamp, last_edit);
        self.sources.get_mut().clear();
    }

    /// The items of a source in `model`, which is nearly always the current one.
    pub fn source(&self, model: &Model, source: Source) -> Selection {
        if !self.model.as_ref().is_some_and(|current| std::ptr::eq(current, model)) {
            return source.items(model);
        }
        self.sources.borrow_mut().entry(source).or_insert_with(|| source.items(model)).clone()
    }

    /// The value of a name as it is now. `used` is where the script asks for it.
    pub fn lookup(&self, name: &str, used: Span) -> Option<Value> {
        let binding = self.names.get(name).filter(|binding| self.is_current(binding))?;
        let now = |value: &Value| {
            let Value::Selection(faces) = value else { return value.clone() };
            Value::Selection(self.follow(faces, binding.edits, |edit| {
                let noun = if faces.kind() == ItemKind::Edge { "edges" } else { "faces" };
                Diagnostic::new(Code::EmptySelection, format!("the {noun} of `{name}` are gone"))
                    .label(used, "this is empty now")
                    .label(binding.span, format!("{} at first", faces.count()))
                    .label(edit, "the last of them vanished in this edit")
                    .help(format!("use a smaller amount in that edit, or select the {noun} that took their place"))
            }))
        };
        Some(match &binding.value {
            Value::List(values) => Value::List(values.iter().map(now).collect()),
            value => now(value),
        })
    }

    fn is_current(&self, binding: &Binding) -> bool {
        binding.loads == self.loads || binding.value.selections().next().is_none()
    }

    fn follow(&self, faces: &Selection, since: usize, gone: impl Fn(Span) -> Diagnostic) -> Selection {
        let edits = &self.history[since..];
        let followed =
            edits.iter().fold(faces.clone(), |faces, (span, report)| faces.follow(report).or_miss(|| gone(*span)));
        match &self.model {
            Some(model) if !edits.is_empty() => followed.remeasured(model),
            _ => followed,
        }
    }

    /// The scheme of an edit that names none.
    pub fn default_scheme(&self) -> Scheme {
        let held = &self.scheme.held;
        let Some(faces) = &held.faces else { return held.scheme.clone() };
        let edits = self.history[self.scheme.edits..].iter();
        let faces = edits.fold(faces.clone(), |faces, (_, report)| faces.follow(report));
        Scheme { driven: Driven::Faces(faces.faces()), resizing: held.scheme.resizing }
    }

    /// Whether the last `scheme` statement has `keeping chamfers`.
    pub fn keeps_chamfers(&self) -> bool {
        self.scheme.held.keep_chamfers
    }

    pub fn finish(self, run: &mut Run) {
        run.names = self.names.iter().filter(|(_, it)| self.is_current(it)).map(|(name, _)| name.clone()).collect();
        let outputs: Vec<Output> = self.outputs.into_iter().map(|(output, _)| output).collect();
        if !self.options.overwrite_input {
            run.diagnostics.extend(outputs.iter().filter_map(|output| files::overwriting(output, &self.inputs)));
        }
        if run.is_ok() {
            run.outputs = outputs;
        }
        (run.model, run.inputs) = (self.model, self.inputs);
    }
}
