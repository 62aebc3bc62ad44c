//! The REPL on a terminal: line editing, history, colours and completion.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use pushpull_lang::editor::{Document, Role};
use pushpull_lang::{Code, Diagnostic, is_incomplete};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, ColorMode, CompletionType, Config, Context, Editor, KeyCode, KeyEvent, Modifiers};

use super::commands::COMMANDS;
use super::respond;
use super::session::{Outcome, Session};
use crate::render;

const PROMPT: &str = "pp> ";
const HISTORY_LINES: usize = 2000;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// A run that goes on this long after Ctrl-C may be ended with the process. An impatient second press must not do that.
const STUCK: Duration = Duration::from_secs(3);

/// From here on Ctrl-C stops a run, not the process.
pub fn greet(session: &Session) {
    let interrupt = session.interrupt.clone();
    let mut asked = Instant::now();
    _ = ctrlc::set_handler(move || match interrupt.fire() {
        true if asked.elapsed() > STUCK => std::process::exit(INTERRUPTED),
        true => {}
        false => asked = Instant::now(),
    });
    render::print(concat!(
        "pushpull ",
        env!("CARGO_PKG_VERSION"),
        ". `:help` explains, Tab completes, Ctrl-D leaves.\n"
    ));
}

pub fn converse(session: Session) -> ExitCode {
    match read_lines(session) {
        Ok(()) | Err(ReadlineError::Eof) => ExitCode::SUCCESS,
        Err(cause) => render::fail(&Diagnostic::new(Code::CannotRead, format!("cannot use the terminal: {cause}"))),
    }
}

fn read_lines(mut session: Session) -> rustyline::Result<()> {
    let colour = if render::has_colour() { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
    let mut editor = Editor::with_config(config.max_history_size(HISTORY_LINES)?.build())?;
    editor.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Insert(1, "\n    ".into()));
    // Without a history file the REPL works all the same, so its failures go unreported.
    let history = history_file();
    history.iter().for_each(|path| _ = editor.load_history(path));
    loop {
        editor.set_helper(Some(Helper { script: session.script(), folder: session.folder().to_owned() }));
        let input = match editor.readline(PROMPT) {
            Err(ReadlineError::Interrupted) => continue,
            input => input?,
        };
        editor.add_history_entry(input.trim_end())?;
        history.iter().for_each(|path| _ = editor.append_history(path));
        if respond(&mut session, &input) == Outcome::Quit {
            return Ok(());
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = variable("XDG_STATE_HOME").or_else(|| variable("LOCALAPPDATA"));
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("pushpull");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Helper {
    /// The lines before the one being typed.
    script: String,
    folder: PathBuf,
}

impl rustyline::Helper for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl Validator for Helper {
    /// An empty line ends a statement that would go on, so that there is a way out of an open bracket.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let input = context.input();
        let goes_on = !input.starts_with(':') && !input.ends_with('\n') && is_incomplete(input);
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |text: String| Pair { display: text.clone(), replacement: text };
        match line[..cursor].strip_prefix(':') {
            Some(typed) if typed.starts_with("write") && typed.contains(' ') => {
                FilenameCompleter::new().complete_path(line, cursor)
            }
            Some(typed) => {
                let names = COMMANDS.iter().map(|command| command.0).filter(|name| name.starts_with(typed));
                Ok((1, names.map(|name| pair(name.into())).collect()))
            }
            None => {
                let (start, texts) = completions(&self.script, &line[..cursor], &self.folder);
                Ok((start, texts.into_iter().map(pair).collect()))
            }
        }
    }
}

/// Where the word that `typed` ends in starts, and what it may become. A line may be a statement or a value.
fn completions(script: &str, typed: &str, folder: &Path) -> (usize, Vec<String>) {
    let indent = typed.len() - typed.trim_start().len();
    let is_statement = typed[indent..].contains([' ', '"']) && Document::new(typed).begins_with_statement();
    let leads: &[&str] = match typed[indent..].contains(|c: char| !c.is_alphanumeric() && c != '_') {
        _ if is_statement => &[""],
        true => &["print "],
        false => &["", "print "],
    };
    let (mut start, mut texts) = (typed.len(), Vec::new());
    for lead in leads {
        let document = Document::new(format!("{script}{lead}{}", &typed[indent..]));
        for found in document.completions(document.text().len(), folder) {
            start = typed.len() - found.span.range().len();
            texts.push(found.text);
        }
    }
    (start, texts)
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if line.starts_with(':') {
            return line.into();
        }
        let (mut painted, mut done) = (String::new(), 0);
        for (span, role) in Document::new(line).roles() {
            let colour = match role {
                Role::Keyword => "35",
                Role::Source | Role::Property => "36",
                Role::Function => "34",
                Role::Number | Role::Unit | Role::Constant => "33",
                Role::Text => "32",
                Role::Comment => "2",
                _ => continue,
            };
            painted += &format!("{}\x1b[{colour}m{}\x1b[0m", &line[done..span.start], &line[span.range()]);
            done = span.end;
        }
        (painted + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
