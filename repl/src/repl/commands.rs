//! The commands that begin with a colon.

use std::path::{Path, PathBuf};

use pushpull_lang::editor::{Document, glossary, statement_forms};
use pushpull_lang::{io_cause, real_path};

use super::session::{Outcome, Session};
use crate::render::{self, plain};
use crate::save;
use crate::script::{folder_of, is_script, relative_path};

/// Each command's name, its argument, and what it does.
pub const COMMANDS: &[(&str, &str, &str)] = &[
    ("undo", "", "undo the last statement"),
    ("redo", "", "redo the statement that was last undone"),
    ("history", "", "list the statements so far"),
    ("write", "FILE.pp", "save them as a script; `:write!` overwrites an existing file"),
    ("view", "", "show the model in the browser, and keep it up to date"),
    ("help", "[WORD]", "show this, or explain a keyword"),
    ("quit", "", "leave, as Ctrl-D does"),
];

pub fn run(session: &mut Session, command: &str) -> Outcome {
    let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
    let done = match (name, argument.trim().trim_matches('"')) {
        ("quit" | "q" | "exit", "") => return Outcome::Quit,
        ("undo" | "u", "") => session.undo(),
        ("redo", "") => session.redo(),
        ("view", "") => session.view(),
        ("history", "") => history(session),
        ("write" | "w", path) => write(session, path, false),
        ("write!" | "w!", path) => write(session, path, true),
        ("help" | "h" | "?", word) => help(word),
        _ if COMMANDS.iter().any(|known| known.0 == name) => Err(format!("`:{name}` takes no argument")),
        _ => Err(format!("there is no command `:{name}`; `:help` lists them")),
    };
    let Err(cause) = done else { return Outcome::Done };
    render::complain(&format!("error: {}\n", plain(&cause)));
    Outcome::Failed
}

fn history(session: &Session) -> Result<(), String> {
    let script = session.script();
    if script.is_empty() {
        render::print("no lines yet\n");
    }
    script
        .lines()
        .zip(1..)
        .for_each(|(line, number)| render::print(&format!("{number:3}  {}\n", plain(&line.replace('\t', " ")))));
    Ok(())
}

fn help(word: &str) -> Result<(), String> {
    if !word.is_empty() {
        let entries = glossary(word);
        entries.iter().for_each(|(form, doc)| render::print(&format!("{form}\n    {doc}\n")));
        return if entries.is_empty() { Err(format!("`{word}` is not a keyword")) } else { Ok(()) };
    }
    render::print("Enter a value to see it, such as `holes` or `planes facing +z`, or a statement:\n\n");
    statement_forms().for_each(|form| render::print(&format!("  {form}\n")));
    render::print("\n");
    for (name, argument, what) in COMMANDS {
        render::print(&format!("  {:16}{what}\n", format!(":{name} {argument}")));
    }
    render::print("\nTab completes. A statement continues inside brackets, after an operator, or after Alt-Enter.\n");
    Ok(())
}

fn write(session: &mut Session, name: &str, replace: bool) -> Result<(), String> {
    let mut path = match (name, session.own_scripts.last()) {
        ("", None) => return Err("name the script: `:write edits.pp`".into()),
        ("", Some(last)) => last.clone(),
        _ => session.folder().join(name.replace('\\', "/")),
    };
    match path.extension() {
        None => _ = path.set_extension("pp"),
        Some(_) if is_script(&path) => {}
        Some(_) => return Err(format!("a script's name ends in `.pp`; to save the model, enter `save \"{name}\"`")),
    }
    if !replace && path.exists() && !session.own_scripts.iter().any(|own| real_path(own) == real_path(&path)) {
        return Err(format!("{} exists; `:write! {name}` replaces it", path.display()));
    }
    let script = rebased(session.script(), session.folder(), folder_of(&path))?;
    let unwritable = |cause| format!("cannot save {}: {}", path.display(), io_cause(&cause));
    save::write_file(&path, script.as_bytes()).map_err(unwritable)?;
    render::print(&format!("wrote {}\n", plain(&path.to_string_lossy())));
    session.own_scripts.push(path);
    Ok(())
}

/// A script's paths start from its own folder, so in another folder they must be written differently.
fn rebased(script: String, from: &Path, to: &Path) -> Result<String, String> {
    let [from, to] = [from, to].map(|folder| real_path(&Path::new(".").join(folder)));
    if from == to {
        return Ok(script);
    }
    let rebase = |written: &str| {
        let path = PathBuf::from(written.replace('\\', "/"));
        if path.is_absolute() {
            return written.to_owned();
        }
        relative_path(&from.join(path), &to)
    };
    let unmovable = || "a path is computed, so the script must be written in the session's own folder".into();
    Document::new(script).with_paths(rebase).ok_or_else(unmovable)
}
