//! The REPL and the progress line, through a pseudo-terminal.

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::folder::{Folder, TIMEOUT, endless_edits};

/// The line editor switches on bracketed paste once it has the terminal.
const READY: &str = "\x1b[?2004h";

struct Terminal(PtySession);

impl Terminal {
    fn new(command: Command) -> Self {
        Self(spawn_command(command, Some(TIMEOUT.as_millis() as u64)).unwrap())
    }

    /// What comes before `text`, which is ASCII.
    #[track_caller]
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types at the next prompt, and waits for the answer.
    #[track_caller]
    fn enter(&mut self, keys: &str, answer: &str) -> String {
        self.sees(READY);
        self.press(keys);
        self.sees(answer)
    }

    fn leave(mut self) {
        self.sees(READY);
        self.press("\x04");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn lines_are_completed_coloured_continued_and_remembered() {
    let folder = Folder::new();
    let mut terminal = Terminal::new(folder.command(&[]));
    assert!(terminal.enter("loa\t \"pl\t\"\r", "11 faces").contains("\x1b[35mload\x1b[0m"));
    terminal.enter("let bolts = holes wh\t diam\t == 5mm\r", "4 holes");
    terminal.enter("count(bol\t) * (\r100 +\r11)\r", "444\r\n");
    terminal.enter("pull planes facing +z\x1b\rby 2\r", "moved 1 face");
    terminal.enter(":un\t\r", "undid `pull planes facing +z`");
    terminal.enter("print 1234\x03", "\n");
    terminal.enter(":help farthest\r", "SEL farthest DIR");
    terminal.enter("6 * 7\r", "42\r\n");
    terminal.leave();

    let mut command = folder.command(&[]);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::new(command);
    let shown = terminal.enter("\x1b[A\r", "42\r\n") + &terminal.enter("print nothing\r", "not defined");
    assert!(!shown.contains("\x1b[3"), "{shown:?}");
    terminal.leave();
}

#[test]
fn a_slow_run_shows_progress_and_ctrl_c_stops_it() {
    let folder = Folder::new();
    let mut terminal = Terminal::new(folder.command(&["plate.step"]));
    terminal.sees(READY);
    // Pasted, the statements are one input.
    terminal.press(&format!("\x1b[200~{}\x1b[201~\r", endless_edits()));
    terminal.sees(" s  pull planes by 0.0001mm");
    terminal.press("\x03");
    terminal.sees("error[cancelled]");
    terminal.enter("bounds().size\r", "(60, 40, 10) mm");
    terminal.leave();
}

#[test]
fn lines_that_are_typed_ahead_are_all_run() {
    let folder = Folder::new();
    let mut terminal = Terminal::new(folder.command(&["plate.step"]));
    terminal.enter("pull planes facing +z by 1\rpull planes facing +x by 2\rbounds().size\r", "(62, 40, 11) mm");
    terminal.leave();
}
