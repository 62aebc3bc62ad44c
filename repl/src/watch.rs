//! `watch` and `view`: run a script whenever it, or a file that it loads, changes.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use pushpull_kernel::Model;
use pushpull_lang::{Code, Diagnostic, Dimension, Evaluator, Options, Run, Span, load_part, quote, real_path};

use crate::cli::{PageArgs, ScriptArgs, ViewArgs, WatchArgs};
use crate::follow::Follower;
use crate::interrupt::Interrupt;
use crate::lines::Lines;
use crate::lock::locked;
use crate::progress;
use crate::render::{self, Renderer, plain};
use crate::run::WRONG_USAGE;
use crate::save::{Saving, save_outputs};
use crate::script::{folder_of, is_script, read_script, run_file, start_script};
use crate::view::{Editor, View};

/// What is done at each change.
struct Task {
    /// The script, or the part that `loading` loads.
    path: PathBuf,
    loading: Option<String>,
    options: Options,
    saves: bool,
    /// The view runs its drafts here too.
    evaluator: Arc<Mutex<Evaluator>>,
}

impl Task {
    fn new(script: &ScriptArgs, saves: bool) -> Self {
        Self { path: script.path.clone(), loading: None, options: script.options(), saves, evaluator: Arc::default() }
    }
}

pub fn watch(arguments: &WatchArgs) -> ExitCode {
    start(&Task::new(&arguments.script, true), arguments.view.then_some(&arguments.page), false)
}

pub fn view(arguments: &ViewArgs) -> ExitCode {
    let (mut task, path) = (Task::new(&arguments.script, false), &arguments.script.path);
    let usage = |message: &str| {
        let help = "write `pushpull view SCRIPT.pp --edit`, or `pushpull view PART --edit NEW.pp` to start a script";
        render::fail(&Diagnostic::new(Code::Usage, message).help(help));
        ExitCode::from(WRONG_USAGE)
    };
    match (is_script(path), &arguments.new_script) {
        (true, None) => {}
        (true, Some(_)) => return usage("a script is edited in place, so `--edit` takes no name"),
        (false, None) if arguments.edit => return usage("edits of a part need a script to go into"),
        (false, None) => {
            task.loading = Some(format!("load {}", quote(&path.file_name().unwrap_or_default().to_string_lossy())))
        }
        (false, Some(new)) if !is_script(new) => return usage("the name of a script must end in .pp"),
        (false, Some(new)) => match start_script(new, path) {
            Ok(()) => (task.path, task.options.folder) = (new.clone(), folder_of(new).to_owned()),
            Err(error) => return render::fail(&error),
        },
    }
    start(&task, Some(&arguments.page), arguments.edit)
}

fn start(task: &Task, page: Option<&PageArgs>, edits: bool) -> ExitCode {
    let path = &task.path;
    let readable = if task.loading.is_some() {
        progress::during("reading", || load_part(path)).map(drop)
    } else {
        read_script(path).map(drop)
    };
    let title = path.file_name().unwrap_or_default().to_string_lossy();
    let editor = edits.then(|| Editor::new(path, task.evaluator.clone(), task.options.clone()));
    let failure = match readable.and_then(|()| page.map(|page| View::start(&title, page, editor)).transpose()) {
        Err(error) => *error,
        Ok(view) => {
            let Err(cause) = follow(task, view.as_ref());
            Diagnostic::new(Code::CannotRead, format!("cannot watch the files: {cause}"))
        }
    };
    render::fail(&failure)
}

fn follow(task: &Task, view: Option<&View>) -> notify::Result<Infallible> {
    let (path, options) = (&*task.path, &task.options);
    let (interrupt, (wake, woken)) = (Interrupt::default(), mpsc::sync_channel(1));
    let stop = interrupt.clone();
    let mut follower = Follower::new(move || {
        stop.fire();
        _ = wake.try_send(());
    })?;
    follower.follow(Some(path), &Run::default())?;
    let mut report = Report::default();
    loop {
        report.changed.extend(follower.changed());
        follower.settle()?;
        let (cancel, started) = (interrupt.arm(), Instant::now());
        view.inspect(|view| view.running());
        let (text, mut run) = match &task.loading {
            Some(text) => (text.clone(), progress::evaluate(&mut locked(&task.evaluator), text, options, &cancel)),
            None => run_file(path, &mut locked(&task.evaluator), options, &cancel),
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
        let saved = if task.saves { save_outputs(&mut run, Saving::Write, &cancel) } else { Vec::new() };
        if cancel.is_cancelled() && saved.is_empty() {
            render::complain(&format!("stopped after {} ms: a file changed\n", started.elapsed().as_millis()));
            continue;
        }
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
    // A statement in a loop is a step in every round.
    let statements: BTreeSet<Span> = run.steps.iter().map(|step| step.span).collect();
    let ran: Vec<_> = statements.intersection(ran).map(|span| lines.line(*span).to_string()).collect();
    match ran.len() {
        0 => "no statement had to be run".into(),
        all if all == statements.len() => "ran every statement".into(),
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
