//! The `pushpull` command.

mod cli;
mod diff;
mod fmt;
mod follow;
mod info;
mod interrupt;
mod json;
mod lines;
mod lock;
mod log;
mod lsp;
mod numbers;
mod picture;
mod progress;
mod render;
mod repl;
mod run;
mod save;
mod script;
mod view;
mod watch;

use std::process::ExitCode;

use cli::Command;
use save::Saving;

fn main() -> ExitCode {
    let cli = cli::parse();
    log::start();
    match cli.command.unwrap_or(Command::Repl { start: cli.start }) {
        Command::Run(arguments) => run::run(&arguments, Saving::Write),
        Command::Check(arguments) => run::run(&arguments, Saving::Rehearse),
        Command::Watch(arguments) => watch::watch(&arguments),
        Command::View(arguments) => watch::view(&arguments),
        Command::Diff(arguments) => diff::diff(&arguments),
        Command::Repl { start } => repl::repl(start.as_deref()),
        Command::Fmt(arguments) => fmt::fmt(&arguments),
        Command::Lsp { .. } => lsp::serve(),
        Command::Completions { shell } => cli::completions(shell),
        Command::Info { part, json } => info::info(&part, json),
    }
}
