//! Tests of the `pushpull` binary, as a user runs it.

mod command;
mod diff;
mod dragging;
mod examples;
mod fmt;
mod folder;
mod lsp;
mod manual;
mod meshes;
#[path = "../../../lang/tests/it/odd_parts.rs"]
mod odd_parts;
mod repl;
mod server;
mod snapshots;
#[cfg(unix)]
mod terminal;
mod view;
mod watch;
