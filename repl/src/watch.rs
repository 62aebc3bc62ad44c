//! `watch` and `view`: run a script whenever it, or a file that it loads, changes.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pushpull_kernel::Model;
use pushpull_lang::{Code, Diagnostic, Dimension, Evaluator, Run, Span, load_part, quote, real_path};

use crate::cli::{PageArgs, ScriptArgs, ViewArgs, WatchArgs};
use crate::follow::Follower;
use crate::interrupt::Interrupt;
use crate::lines::Lines;
use crate::progress;
use crate::render::{self, Renderer, plain};
use crate::save::{Saving, save_outputs};
use crate::script::{is_script, read_script, run_file};
use crate::view::View;

/// What is done at each change.
struct Task<'a> {
    script: &'a ScriptArgs,
    /// If the path is a part's, the script that loads it.
    loading: Option<String>,
    saves: bool,
}

pub fn watch(arguments: &WatchArgs) -> ExitCode {
    start(&Task { script: &arguments.script, loading: None, saves: true }, arguments.view.then_some(&arguments.page))
}

pub fn view(arguments: &ViewArgs) -> ExitCode {
    let path = &arguments.script.path;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let loading = (!is_script(path)).then(|| format!("load {}", quote(&name)));
    start(&Task { script: &arguments.script, loading, saves: false }, Some(&arguments.page))
}

fn start(task: &Task, page: Option<&PageArgs>) -> ExitCode {
    let path = &task.script.path;
    let readable = if task.loading.is_some() { load_part(path).map(drop) } else { read_script(path).map(drop) };
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    let failure = match readable.and_then(|()| page.map(|page| View::start(&title, page)).transpose()) {
        Err(error) => *error,
        Ok(view) => {
            let Err(cause) = follow(task, view.as_ref());
            Diagnostic::new(Code::CannotRead, format!("cannot watch the files: {cause}"))
        }
    };
    render::fail(&failure)
}

fn follow(task: &Task, view: Option<&View>) -> notify::Result<Infallible> {
    let (path, options) = (&*task.script.path, task.script.options());
    let (interrupt, (wake, woken)) = (Interrupt::default(), mpsc::sync_channel(1));
    let stop = interrupt.clone();
    let mut follower = Follower::new(move || {
        stop.fire();
        _ = wake.try_send(());
    })?;
    follower.follow(Some(path), &Run::default())?;
    let (mut evaluator, mut report) = (Evaluator::default(), Report::default());
    loop {
        report.changed.extend(follower.changed());
        follower.settle()?;
        let (cancel, started) = (interrupt.arm(), Instant::now());
        view.inspect(|view| view.running());
        let (text, mut run) = match &task.loading {
            Some(text) => (text.clone(), progress::evaluate(&mut evaluator, text, &options, &cancel)),
            None => run_file(path, &mut evaluator, &options, &cancel),
        };
        if cancel.is_cancelled() || !follower.changed().is_empty() {
            render::complain(&format!("stopped after {} ms: a file changed\n", started.elapsed().as_millis()));
            continue;
        }
        report.ran.extend(run.steps.iter().filter(|step| !step.reused).map(|step| step.span));
        // A part that is new to the script was not watched while it was read. Going again costs nothing if it is the
        // same.
        if follower.follow(Some(path), &run)? {
            report.time += started.elapsed();
            continue;
        }
        let saved = if task.saves { save_outputs(&mut run, Saving::Write) } else { Vec::new() };
        view.inspect(|view| view.show(&text, &run));
        follower.accept(|input| saved.iter().any(|output| real_path(input) == real_path(output)));
        report.show(path, &text, &run, &saved, started);
        while follower.changed().is_empty() && woken.recv().is_ok() {}
    }
}

/// What the next report compares with.
#[derive(Default)]
struct Report {
    runs: usize,
    /// The files that have changed since the last report.
    changed: BTreeSet<PathBuf>,
    /// The statements that were run since then, and the time that took.
    ran: BTreeSet<Span>,
    time: Duration,
    /// The model of the last run that succeeded.
    good: Option<Model>,
    has_saved: bool,
}

impl Report {
    fn show(&mut self, path: &Path, text: &str, run: &Run, saved: &[PathBuf], started: Instant) {
        self.runs += 1;
        let changed = std::mem::take(&mut self.changed).into_iter().map(|path| path.to_string_lossy().into_owned());
        let cause = match changed.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => format!("watching {}; Ctrl-C stops", path.display()),
            files => format!("{files} changed"),
        };
        render::print(&format!("{}── run {}: {}\n", if self.runs > 1 { "\n" } else { "" }, self.runs, plain(&cause)));
        Renderer::new(path, text).run(run);
        render::saved(saved);
        self.has_saved |= !saved.is_empty();
        let milliseconds = (std::mem::take(&mut self.time) + started.elapsed()).as_millis();
        let ran = std::mem::take(&mut self.ran);
        if !run.is_ok() {
            let kept = if self.has_saved { "the last good output stays" } else { "nothing was saved" };
            return render::print(&format!("failed in {milliseconds} ms; {kept}\n"));
        }
        if let Some((before, after)) = self.good.as_ref().zip(run.model.as_ref()) {
            render::print(&format!("since the last good run: {}\n", difference(before, after)));
        }
        self.good.clone_from(&run.model);
        render::print(&format!("ok in {milliseconds} ms; {}\n", work(run, text, &ran)));
    }
}

/// Which statements had to be run.
fn work(run: &Run, text: &str, ran: &BTreeSet<Span>) -> String {
    const MOST_LISTED: usize = 8;
    let lines = Lines::of(text);
    let ran: Vec<_> =
        run.steps.iter().filter(|step| ran.contains(&step.span)).map(|it| lines.line(it.span).to_string()).collect();
    match ran.len() {
        0 => "no statement changed".into(),
        all if all == run.steps.len() => "ran every statement".into(),
        1 => format!("ran line {} again", ran[0]),
        2..=MOST_LISTED => format!("ran lines {} again", ran.join(", ")),
        many => format!("ran {many} statements again, from line {}", ran[0]),
    }
}

fn difference(before: &Model, after: &Model) -> String {
    let measures = |model: &Model| {
        [
            ("solids", model.solid_count().to_string()),
            ("faces", model.face_count().to_string()),
            ("size", render::size(model.bounds())),
            ("volume", Dimension::VOLUME.show(model.volume())),
            ("area", Dimension::AREA.show(model.area())),
        ]
    };
    let pairs = measures(before).into_iter().zip(measures(after)).filter(|(old, new)| old != new);
    let changes: Vec<_> = pairs.map(|((name, old), (_, new))| format!("{name} {old} → {new}")).collect();
    if changes.is_empty() { "the same faces, size, volume and area".into() } else { changes.join(", ") }
}
