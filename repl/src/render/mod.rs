//! Runs and diagnostics, drawn for people.
//!
//! ariadne draws what points into a script. miette draws what has no script line: files, usage, a place in a part.

#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource};
use pushpull_kernel::{Bounds, Model};
use pushpull_lang::editor::face_table;
use pushpull_lang::{Diagnostic, Dimension, FilePlace, Run, Severity, Step, Value};

use crate::lines::Lines;

/// After this many, more errors only push the first off the screen.
const MOST_ERRORS: usize = 20;

/// A selection of more items than this is printed as a table, since a line would leave some out.
const MOST_IN_LINE: usize = 4;

/// Writes to stdout. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) {
    _ = std::io::stdout().write_all(text.as_bytes());
}

/// Writes to stderr.
pub fn complain(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

/// Reports a failure that has no line in a script, and gives the exit status for it.
pub fn fail(error: &Diagnostic) -> ExitCode {
    complain(&without_script(error, has_colour()));
    ExitCode::FAILURE
}

/// Names the files that were saved.
pub fn saved(paths: &[PathBuf]) {
    paths.iter().for_each(|path| print(&format!("saved {}\n", plain(&path.to_string_lossy()))));
}

/// Whether stderr is a terminal that understands escape sequences.
pub fn can_draw() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether stderr takes colour.
pub fn has_colour() -> bool {
    can_draw() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Text from a user's file, with nothing in it that a terminal would obey.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Draws what belongs to one script.
pub struct Renderer<'a> {
    name: String,
    text: &'a str,
    lines: Lines<'a>,
    source: OnceCell<Source>,
    colour: bool,
}

impl<'a> Renderer<'a> {
    pub fn new(path: &Path, text: &'a str) -> Self {
        let name = plain(&path.to_string_lossy());
        Self { name, text, lines: Lines::of(text), source: OnceCell::new(), colour: has_colour() }
    }

    /// Shows a whole run: results on stdout, and diagnostics on stderr.
    pub fn run(&self, run: &Run) {
        let place = |found: &Diagnostic| (found.code, found.span);
        let in_steps: HashSet<_> = run.steps.iter().flat_map(|step| &step.diagnostics).map(place).collect();
        let of_no_step = |found: &&Diagnostic| !in_steps.contains(&place(found));
        // The checker's warnings come before the steps, and errors of saving after them.
        let (late, early): (Vec<_>, Vec<_>) = run
            .diagnostics
            .iter()
            .filter(of_no_step)
            .cloned()
            .partition(|found| found.is_error() || run.steps.is_empty());
        self.diagnostics(&early);
        run.steps.iter().for_each(|step| self.step(step));
        self.diagnostics(&late);
    }

    /// Shows what one statement printed or edited, and its diagnostics.
    fn step(&self, step: &Step) {
        if let Some(line) = &step.printed {
            let table = match (step.values.last(), &step.before) {
                (Some((_, last @ Value::Selection(faces))), Some(model))
                    if faces.len() > MOST_IN_LINE && last.show(Some(model)) == *line =>
                {
                    Some(face_table(model, faces, usize::MAX))
                }
                _ => None,
            };
            print(&format!("{}\n", table.unwrap_or_else(|| plain(line))));
        }
        if let Some(edit) = &step.edit {
            let rounds = String::from_iter(step.rounds.iter().map(|it| format!(", round {} of {}", it.number, it.of)));
            print(&format!("line {}{rounds}: {}\n", self.lines.line(step.span), plain(&edit.summary())));
        }
        self.diagnostics(&step.diagnostics);
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        diagnostics.iter().take(MOST_ERRORS).for_each(|diagnostic| complain(&self.diagnostic(diagnostic)));
        if diagnostics.len() > MOST_ERRORS {
            complain(&format!("and {} more; `--json` lists them all\n", diagnostics.len() - MOST_ERRORS));
        }
    }

    /// One diagnostic as text, ending in a line break.
    fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        match (diagnostic.span, &diagnostic.place) {
            (None, _) => without_script(diagnostic, self.colour),
            (Some(_), None) => self.in_script(diagnostic),
            (Some(_), Some(place)) => self.in_script(diagnostic) + &excerpt(place, self.colour),
        }
    }

    fn in_script(&self, diagnostic: &Diagnostic) -> String {
        let severity = diagnostic.code.severity();
        let colour = match severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Note => Color::Cyan,
        };
        let title = format!("{severity}[{}]", diagnostic.code);
        let at = |span: pushpull_lang::Span| (self.name.as_str(), span.range());
        // Down the page and then from the right, so that no arrow crosses another.
        let mut labels: Vec<_> = diagnostic.labels.iter().collect();
        labels.sort_by_key(|(span, _)| (self.lines.line(*span), std::cmp::Reverse(span.start)));
        let labels = labels.into_iter().zip(0..).map(|((span, text), order)| {
            let colour = if Some(*span) == diagnostic.span { colour } else { Color::Blue };
            Label::new(at(*span)).with_message(plain(text)).with_color(colour).with_order(order)
        });
        let report = Report::build(ReportKind::Custom(&title, colour), at(diagnostic.span.unwrap_or_default()))
            .with_config(Config::default().with_color(self.colour).with_index_type(IndexType::Byte))
            .with_message(plain(&diagnostic.message))
            .with_labels(labels);
        let report = diagnostic.helps.iter().fold(report, |report, help| report.with_help(plain(help)));
        let source = self.source.get_or_init(|| Source::from(harmless(self.text)));
        let mut drawn = Vec::new();
        _ = report.finish().write((self.name.as_str(), source), &mut drawn);
        let drawn = String::from_utf8_lossy(&drawn);
        // ariadne colours a title of our own whatever it is told.
        let body = drawn.lines().skip(usize::from(!self.colour)).map(|line| format!("{}\n", line.trim_end()));
        let head = (!self.colour).then(|| format!("{title}: {}\n", plain(&diagnostic.message)));
        head.into_iter().chain(body).collect()
    }
}

/// The script with every byte in its place, and nothing that a terminal would obey or ariadne take for a line's end.
fn harmless(text: &str) -> String {
    let replace = |c: char| match c {
        '\n' | '\t' => c,
        '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_ascii_control() => ' ',
        _ if c.is_control() => '¿',
        _ => c,
    };
    text.chars().map(replace).collect()
}

fn draw(report: &miette::Report, colour: bool) -> String {
    let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let mut drawn = String::new();
    _ = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).render_report(&mut drawn, report.as_ref());
    drawn.lines().filter(|line| !line.trim().is_empty()).map(|line| format!("{}\n", line.trim_end())).collect()
}

/// A diagnostic that has no line in a script.
pub fn without_script(diagnostic: &Diagnostic, colour: bool) -> String {
    let mut report = MietteDiagnostic::new(plain(&diagnostic.message));
    report.code = Some(format!("{}[{}]", diagnostic.code.severity(), diagnostic.code));
    report.severity = (!diagnostic.is_error()).then_some(miette::Severity::Warning);
    report.help = (!diagnostic.helps.is_empty()).then(|| plain(&diagnostic.helps.join("; ")));
    match &diagnostic.place {
        Some(place) => draw(&in_file(report, place), colour),
        None => draw(&report.into(), colour),
    }
}

fn excerpt(place: &FilePlace, colour: bool) -> String {
    draw(&in_file(MietteDiagnostic::new("the error is here in the part's file"), place), colour)
}

fn in_file(report: MietteDiagnostic, place: &FilePlace) -> miette::Report {
    let length = place.excerpt[place.offset..].chars().next().map_or(0, char::len_utf8);
    let report = report.with_label(LabeledSpan::new(Some("here".into()), place.offset, length));
    let name = plain(&place.path.to_string_lossy());
    miette::Report::new(report).with_source_code(NamedSource::new(name, Excerpt(place.clone())))
}

/// A piece of one line of a file, which knows its line's number.
struct Excerpt(FilePlace);

impl miette::SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &miette::SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
        let read = self.0.excerpt.read_span(span, before, after)?;
        let line = self.0.line.saturating_sub(1);
        Ok(Box::new(miette::MietteSpanContents::new(read.data(), *read.span(), line, read.column(), read.line_count())))
    }
}

/// One line on a model.
pub fn totals(model: &Model) -> String {
    let (solids, volume) = (model.solid_count(), Dimension::VOLUME.show(model.volume()));
    let plural = if solids == 1 { "" } else { "s" };
    format!("{solids} solid{plural}, {} faces, {}, {volume}", model.face_count(), size(model.bounds()))
}

/// `60 × 40 × 10 mm`.
pub fn size(bounds: Bounds) -> String {
    bounds.size().map(|side| Dimension::LENGTH.show(side)).join(" × ").replacen(" mm", "", 2)
}
