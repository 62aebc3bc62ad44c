//! The REPL on input that comes from a pipe or a file: no prompts, and on to the end whatever fails.

use std::io::{BufRead, Read};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use pushpull_lang::editor::Document;
use pushpull_lang::{decode_script, is_incomplete};

use super::respond;
use super::session::{Outcome, Session};

/// An indented line goes on from the one before it. A program that waits for an answer sends none within this time.
const LOOKAHEAD: Duration = Duration::from_millis(50);

/// The status is 1 if anything failed.
pub fn converse(mut session: Session, opened: Outcome) -> ExitCode {
    let (lines, mut failed) = (lines(), opened == Outcome::Failed);
    let mut next = None;
    while let Some(mut input) = next.take().or_else(|| lines.recv().ok()) {
        // Comments and blank lines belong to the statement only if more of it follows.
        let mut between = String::new();
        while !input.trim_start().starts_with(':') {
            let is_open = is_incomplete(&input);
            let Some(line) = (if is_open { lines.recv().ok() } else { lines.recv_timeout(LOOKAHEAD).ok() }) else {
                break;
            };
            let document = Document::new(&*line);
            let goes_on = is_open || line.starts_with([' ', '\t']);
            if goes_on && document.statements().next().is_none() {
                between += &line;
                continue;
            }
            let begins =
                line.trim_start().starts_with(':') || document.begins_with_statement() && input.trim() != "probe";
            if begins || !goes_on {
                next = Some(line);
                break;
            }
            input = input + &std::mem::take(&mut between) + &line;
        }
        match respond(&mut session, &(input + &between)) {
            Outcome::Done => {}
            Outcome::Failed => failed = true,
            Outcome::Quit => break,
        }
    }
    u8::from(failed).into()
}

/// The lines of stdin, each with its end. They are read on a thread so that the wait for one can be cut short.
fn lines() -> Receiver<String> {
    let (sender, lines) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        // In UTF-16 a line does not end at a byte, so such input is read whole.
        let is_wide = input.fill_buf().is_ok_and(|start| matches!(start, [0 | 0xFE | 0xFF, ..] | [_, 0, ..]));
        let mut bytes = Vec::new();
        loop {
            let read = if is_wide { input.read_to_end(&mut bytes) } else { input.read_until(b'\n', &mut bytes) };
            let text = decode_script(&std::mem::take(&mut bytes));
            if !matches!(read, Ok(1..)) || text.lines().any(|line| sender.send(format!("{line}\n")).is_err()) {
                return;
            }
        }
    });
    lines
}
