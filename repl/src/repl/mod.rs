//! The REPL. A session is a script that grows by a line at a time, and each line runs it again from the cache.

mod commands;
mod piped;
mod session;
mod terminal;

use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;

use pushpull_lang::quote;

use self::session::Outcome;
use crate::render;
use crate::script::{is_script, read_script};
use session::Session;

/// `start` is a part to load, or a script to go on from.
pub fn repl(start: Option<&Path>) -> ExitCode {
    let mut session = Session::default();
    let is_terminal = std::io::stdin().is_terminal();
    if is_terminal {
        terminal::greet(&session);
    }
    let opened = match start {
        None => Outcome::Done,
        Some(path) if is_script(path) => match read_script(path) {
            Ok(text) => session.open(path, &text),
            Err(error) => return render::fail(&error),
        },
        Some(path) => match session.enter(&format!("load {}", quote(&path.to_string_lossy()))) {
            Outcome::Done => Outcome::Done,
            _ => return ExitCode::FAILURE,
        },
    };
    if is_terminal { terminal::converse(session) } else { piped::converse(session, opened) }
}

/// Does what a line, or a few that belong together, ask for.
fn respond(session: &mut Session, input: &str) -> Outcome {
    match input.trim() {
        "" => Outcome::Done,
        word @ ("help" | "quit" | "exit") if !session.defines(word) => commands::run(session, word),
        input => match input.strip_prefix(':') {
            Some(command) => commands::run(session, command),
            None => session.enter(input),
        },
    }
}
