//! `run` and `check`.

use std::process::ExitCode;

use pushpull_kernel::Cancel;
use pushpull_lang::{Code, Diagnostic, Evaluator};

use crate::cli::RunArgs;
use crate::json;
use crate::render::{self, Renderer};
use crate::save::{Saving, save_outputs};
use crate::script::run_file;

pub const WRONG_USAGE: u8 = 2;

pub fn run(arguments: &RunArgs, saving: Saving) -> ExitCode {
    let path = &arguments.script.path;
    let (text, mut run) = run_file(path, &mut Evaluator::default(), &arguments.script.options(), &Cancel::default());
    if run.steps.is_empty() && run.is_ok() {
        run.diagnostics
            .push(Diagnostic::new(Code::NoEffect, format!("the script {} has no statements", path.display())));
    }
    let saved = save_outputs(&mut run, saving, &Cancel::default());
    if arguments.json {
        render::print(&format!("{}\n", json::report(&run, &text, &saved)));
    } else {
        Renderer::new(path, &text).run(&run);
        render::saved(&saved);
    }
    let status = exit_status(&run.diagnostics);
    // The process is about to end, and taking a large model apart would only keep the user waiting.
    std::mem::forget(run);
    status
}

/// An override is part of the command line, so a bad one is wrong usage.
fn exit_status(diagnostics: &[Diagnostic]) -> ExitCode {
    let status = |diagnostic: &Diagnostic| {
        if diagnostic.code == Code::BadSet { WRONG_USAGE } else { u8::from(diagnostic.is_error()) }
    };
    diagnostics.iter().map(status).max().unwrap_or(0).into()
}
