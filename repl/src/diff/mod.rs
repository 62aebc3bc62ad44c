//! `diff`: what changed between two parts, or between the results of two scripts.

pub mod comparison;
mod report;
mod words;

use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;

use pushpull_kernel::{Cancel, Model};
use pushpull_lang::{Code, Diagnostic, Evaluator, Options, io_cause, load_part};

use crate::cli::DiffArgs;
use crate::lines::Lines;
use crate::render::{self, plain};
use crate::script::{folder_of, is_script, run_file};
use crate::view::View;
use crate::{json, picture, progress, save};
use comparison::Comparison;

/// The exit statuses of diff(1).
const SAME: u8 = 0;
const DIFFERENT: u8 = 1;
const TROUBLE: u8 = 2;

/// What git gives in place of a file that one side lacks, on every system.
const NO_FILE: &str = "/dev/null";

/// The two files to compare.
struct Files<'a> {
    paths: [&'a Path; 2],
    /// When git runs us as its external diff, the names that the files have in the repository.
    tracked: Option<[&'a Path; 2]>,
}

/// What two files came to.
enum Outcome {
    Compared(Box<Comparison>),
    Added(Model),
    Deleted(Model),
}

pub fn diff(arguments: &DiffArgs) -> ExitCode {
    let files = match Vec::from_iter(arguments.files.iter().map(Path::new))[..] {
        [old, new] => Files { paths: [old, new], tracked: None },
        // Git gives the path, then a file, a hash and a mode for each side, and two more arguments for a rename.
        [path, old, _, _, new, _, _] => Files { paths: [old, new], tracked: Some([path, path]) },
        [path, old, _, _, new, _, _, renamed, _] => Files { paths: [old, new], tracked: Some([path, renamed]) },
        [path] if std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some() => {
            render::print(&format!("{}: has a merge conflict\n", name(path)));
            return SAME.into();
        }
        _ => {
            let error = Diagnostic::new(Code::Usage, "`diff` compares two files, the old one and the new");
            return trouble(&error.help("write `pushpull diff OLD NEW`"), arguments.json);
        }
    };
    let Some([old, new]) = files.tracked else {
        return show(&files, arguments).unwrap_or_else(|error| trouble(&error, arguments.json));
    };
    if !arguments.json {
        let renamed = if old == new { String::new() } else { format!(" → {}", name(new)) };
        render::print(&format!("{}{renamed}:\n", name(old)));
    }
    // Git gives up on all the files that follow if the status is not 0, and pages only stdout.
    match show(&files, arguments) {
        Ok(_) => {}
        Err(error) if arguments.json => render::print(&format!("{}\n", json::failure(&error))),
        Err(error) => render::print(&format!("  cannot compare: {}\n", plain(&error.message))),
    }
    SAME.into()
}

fn name(path: &Path) -> String {
    plain(&path.to_string_lossy())
}

fn trouble(error: &Diagnostic, as_json: bool) -> ExitCode {
    if as_json {
        render::print(&format!("{}\n", json::failure(error)));
    } else {
        render::fail(error);
    }
    TROUBLE.into()
}

fn show(files: &Files, arguments: &DiffArgs) -> Result<ExitCode, Box<Diagnostic>> {
    let outcome = match [read(files, 0)?, read(files, 1)?] {
        [Some(old), Some(new)] => {
            let differences = progress::during("comparing", || old.diff(&new));
            let models = [old, new];
            Outcome::Compared(Comparison { changes: words::changes(&models, differences), models }.into())
        }
        [None, Some(new)] => Outcome::Added(new),
        [Some(old), None] => Outcome::Deleted(old),
        [None, None] => return Err(Diagnostic::new(Code::CannotRead, "there is no file on either side").into()),
    };
    let mut saved = Vec::new();
    if let (Some(path), Outcome::Compared(comparison)) = (&arguments.picture, &outcome) {
        progress::during("drawing", || save_picture(comparison, path))?;
        saved.push(path.clone());
    }
    if arguments.json {
        render::print(&format!("{}\n", report::report(&outcome, &saved)));
    } else {
        let indent = if files.tracked.is_some() { "  " } else { "" };
        words::lines(&outcome).iter().for_each(|line| render::print(&format!("{indent}{}\n", plain(line))));
        render::saved(&saved);
    }
    let Outcome::Compared(comparison) = outcome else { return Ok(DIFFERENT.into()) };
    let status = if comparison.changes.is_empty() { SAME } else { DIFFERENT };
    if arguments.view {
        let names = files.tracked.unwrap_or(files.paths).map(|path| path.file_name().unwrap_or_default().display());
        let view = View::start(&format!("{} → {}", names[0], names[1]), &arguments.page, None)?;
        view.compare(*comparison);
        wait();
    }
    Ok(status.into())
}

/// Ctrl-C would stop `git difftool` too, so at a terminal there is a gentler way on to the next file.
fn wait() {
    if std::io::stdin().is_terminal() {
        render::complain("press Enter to close the view\n");
        _ = std::io::stdin().read_line(&mut String::new());
    } else {
        loop {
            std::thread::park();
        }
    }
}

/// The model of the old side (0) or the new (1), unless that side has no file.
fn read(files: &Files, side: usize) -> Result<Option<Model>, Box<Diagnostic>> {
    let path = files.paths[side];
    if path == Path::new(NO_FILE) {
        return Ok(None);
    }
    // Git's copy of a script is in a temporary folder, and the parts that it loads are not.
    let own = files.tracked.map_or(path, |tracked| tracked[side]);
    let model =
        if is_script(own) { result_of(path, folder_of(own)) } else { progress::during("reading", || load_part(path)) };
    model.map(Some).map_err(|mut error| {
        if files.tracked.is_some() {
            error.message =
                error.message.replace(&*path.to_string_lossy(), ["the old version", "the new version"][side]);
        }
        error
    })
}

fn result_of(script: &Path, folder: &Path) -> Result<Model, Box<Diagnostic>> {
    let mut options = Options::default();
    // Nothing is saved, so no input is in danger.
    (options.folder, options.overwrite_input) = (folder.to_owned(), true);
    let (text, run) = run_file(script, &mut Evaluator::default(), &options, &Cancel::default());
    if let Some(error) = run.diagnostics.iter().find(|it| it.is_error()) {
        let place = error.span.map(|span| format!("{}, line {}: ", script.display(), Lines::of(&text).line(span)));
        let mut failure = Diagnostic::new(error.code, place.unwrap_or_default() + &error.message);
        failure.helps.clone_from(&error.helps);
        return Err(failure.into());
    }
    run.model.ok_or_else(|| Diagnostic::new(Code::NoModel, format!("{} loads no part", script.display())).into())
}

fn save_picture(comparison: &Comparison, path: &Path) -> Result<(), Box<Diagnostic>> {
    let failure =
        |cause: String| Diagnostic::new(Code::CannotWrite, format!("cannot save {}: {cause}", path.display()));
    let bytes = picture::comparison_png(comparison).map_err(|error| failure(error.message))?;
    save::write_file(path, &bytes).map_err(|error| failure(io_cause(&error)).into())
}
