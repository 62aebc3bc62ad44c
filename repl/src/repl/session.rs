//! The lines that have been entered and not undone, and what they have made.

use std::path::{Path, PathBuf};

use pushpull_lang::editor::{Document, Role, face_table};
use pushpull_lang::{Code, Diagnostic, Evaluator, Options, Run, Span, Step, Value};

use crate::cli::PageArgs;
use crate::interrupt::Interrupt;
use crate::progress;
use crate::render::{self, Renderer, plain, totals};
use crate::save::{Saving, save_outputs};
use crate::script::folder_of;
use crate::view::View;

/// What became of one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Done,
    Failed,
    Quit,
}

/// A longer table would scroll its own heading away.
const MOST_ROWS: usize = 40;

#[derive(Default)]
pub struct Session {
    /// Each ends in a line break.
    entries: Vec<String>,
    undone: Vec<String>,
    evaluator: Evaluator,
    options: Options,
    /// The run of all the entries.
    run: Run,
    /// The scripts that hold nothing but this session's lines, and so may be replaced.
    pub own_scripts: Vec<PathBuf>,
    pub interrupt: Interrupt,
    view: Option<View>,
}

impl Session {
    pub fn script(&self) -> String {
        self.entries.concat()
    }

    /// Where the session's paths start from.
    pub fn folder(&self) -> &Path {
        &self.options.folder
    }

    pub fn defines(&self, name: &str) -> bool {
        self.run.names.iter().any(|defined| defined == name)
    }

    fn evaluate(&mut self, text: &str) -> Run {
        self.view.iter().for_each(View::running);
        let run = progress::evaluate(&mut self.evaluator, text, &self.options, &self.interrupt.arm());
        self.view.iter().for_each(|view| view.show(text, &run));
        run
    }

    /// Starts the browser view, or opens it again.
    pub fn view(&mut self) -> Result<(), String> {
        match &self.view {
            Some(view) => view.announce(&PageArgs::default()),
            None => self.view = Some(View::start("REPL", &PageArgs::default(), None).map_err(|error| error.message)?),
        }
        self.view.iter().for_each(|view| view.show(&self.script(), &self.run));
        Ok(())
    }

    /// Takes a script's statements up to its first error, each as an entry. Its files are not saved.
    pub fn open(&mut self, path: &Path, text: &str) -> Outcome {
        self.options.folder = folder_of(path).to_owned();
        self.options.run_up_to_error = true;
        let run = self.evaluate(text);
        self.options.run_up_to_error = false;
        Renderer::new(path, text).run(&run);
        let mut start = 0;
        let has_failed = |step: &&Step| step.diagnostics.iter().any(Diagnostic::is_error);
        let reached = match run.steps.iter().find(has_failed) {
            Some(failed) => failed.span.start,
            None => run.steps.iter().map(|step| step.span.end).max().unwrap_or(0),
        };
        // A loop is one entry, and is taken only if all of it ran.
        for statement in Document::new(text).statements().take_while(|statement| statement.start < reached) {
            if run.steps.iter().filter(has_failed).any(|failed| statement.contains(failed.span.start)) {
                break;
            }
            let end = text[statement.end..].find('\n').map_or(text.len(), |at| statement.end + at);
            self.entries.push(format!("{}\n", &text[start..end]));
            start = text.len().min(end + 1);
        }
        if run.is_ok() {
            self.entries.extend((!text[start..].trim().is_empty()).then(|| format!("{}\n", text[start..].trim_end())));
            self.own_scripts.push(path.to_owned());
        }
        self.run = self.evaluate(&self.script());
        self.describe_model();
        if run.is_ok() { Outcome::Done } else { Outcome::Failed }
    }

    /// Runs statements and keeps them, or shows the value of an expression. What fails leaves no trace.
    pub fn enter(&mut self, input: &str) -> Outcome {
        let is_question = self.is_expression(input);
        let entry = format!("{}{input}\n", if is_question { "print " } else { "" });
        let Some(run) = self.attempt(&entry) else { return Outcome::Failed };
        if !is_question {
            self.entries.push(entry);
            self.undone.clear();
            self.run = run;
        }
        Outcome::Done
    }

    /// A line that is neither is taken for a statement unless it begins like a value, to get the more useful error.
    fn is_expression(&self, input: &str) -> bool {
        let document = Document::new(input);
        if document.begins_with_statement() || document.statements().next().is_none() {
            return false;
        }
        let is_unknown_word = document.roles().first().is_some_and(|(span, role)| {
            *role == Role::Variable && span.start == 0 && !self.defines(&input[span.range()])
        });
        let is_assignment = document.roles().get(1).is_some_and(|(span, _)| &input[span.range()] == "=");
        !(is_unknown_word || is_assignment) || Document::new(format!("print {input}")).syntax_errors().is_empty()
    }

    /// Runs the script with one more entry, shows what that did, and saves what it asks for.
    fn attempt(&mut self, entry: &str) -> Option<Run> {
        let mut text = self.script();
        let start = text.len();
        text += entry;
        let mut run = self.evaluate(&text);
        let is_new = |span: Span| span.start >= start;
        run.outputs.retain(|output| is_new(output.span));
        let saved = save_outputs(&mut run, Saving::Write, &self.interrupt.arm());
        for error in run.diagnostics.iter_mut().filter(|it| it.code == Code::OverwritesInput) {
            error.helps = vec!["save under another name; the REPL never overwrites a file that it has loaded".into()];
        }
        let (old, new) = run.steps.split_at(run.steps.partition_point(|step| !is_new(step.span)));
        if old.iter().any(|step| !step.reused && is_load(&text, step)) {
            render::complain("note: a loaded file has changed, so the session was run again from there\n");
        }
        let renderer = Renderer::new(Path::new("repl"), &text);
        if run.is_ok() {
            new.iter().for_each(|step| show(&text, step));
        }
        run.diagnostics.retain(|it| it.is_error() || it.span.is_none_or(is_new));
        renderer.diagnostics(&run.diagnostics);
        render::saved(&saved);
        run.is_ok().then_some(run)
    }

    /// Takes back the last entry.
    pub fn undo(&mut self) -> Result<(), String> {
        let entry = self.entries.pop().ok_or("there is nothing to undo")?;
        render::print(&format!("undid {}\n", headline(&entry)));
        self.undone.push(entry);
        self.run = self.evaluate(&self.script());
        self.describe_model();
        Ok(())
    }

    pub fn redo(&mut self) -> Result<(), String> {
        let entry = self.undone.last().ok_or("there is nothing to redo")?.clone();
        render::print(&format!("redoing {}\n", headline(&entry)));
        self.run = self.attempt(&entry).ok_or("nothing was redone")?;
        self.entries.extend(self.undone.pop());
        Ok(())
    }

    fn describe_model(&self) {
        self.run.model.iter().for_each(|model| render::print(&format!("{}\n", totals(model))));
    }
}

fn is_load(text: &str, step: &Step) -> bool {
    text[step.span.range()].starts_with("load")
}

/// The first line of an entry that is not a comment.
fn headline(entry: &str) -> String {
    let start = Document::new(entry).statements().next().map_or(0, |statement| statement.start);
    format!("`{}`", plain(entry[start..].trim().lines().next().unwrap_or_default()))
}

/// What a statement did. A value that it printed alone, or defined, is shown in full.
fn show(text: &str, step: &Step) {
    let statement = &text[step.span.range()];
    let last = step.values.last().filter(|(span, _)| span.end == step.span.end);
    let is_alone = |span: Span| text[step.span.start..span.start].trim_end() == "print";
    let defines = statement.starts_with("let") || statement.starts_with("param");
    let lines = match (last, &step.after) {
        (Some((span, Value::Selection(faces))), Some(model)) if defines || is_alone(*span) => {
            Some(face_table(model, faces, MOST_ROWS))
        }
        (Some((_, value)), _) if defines => Some(format!("= {}", value.show(None))),
        (_, Some(model)) if is_load(text, step) => Some(totals(model)),
        _ => step.printed.clone().or_else(|| {
            let round = step.describe_rounds().map(|round| round + ": ").unwrap_or_default();
            Some(round + &step.edit.as_ref()?.summary())
        }),
    };
    lines.iter().flat_map(|lines| lines.split('\n')).for_each(|line| render::print(&format!("{}\n", plain(line))));
}
