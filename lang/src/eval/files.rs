//! The files that a script loads and saves.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use pushpull_kernel::{Cancel, Model, ReadCause, ReadError};

use super::cache::Stamp;
use crate::diagnostic::closest;
use crate::syntax::lexer::quote;
use crate::{Code, Diagnostic, Fallible, FilePlace, Output, Span};

/// From this many bytes, a second thread shortens the reading of a file.
const LONG_FILE: u64 = 8 << 20;

/// A backslash separates folders on every system, so that a script from Windows runs anywhere.
pub(super) fn resolve(folder: &Path, written: &str) -> PathBuf {
    folder.join(written.replace('\\', "/"))
}

/// Changes whenever the file does.
pub(super) fn stamp(path: &Path) -> Stamp {
    let Ok(file) = std::fs::metadata(path) else { return Stamp::default().with(path) };
    let stamp = Stamp::default().with((path, file.len(), file.modified().ok()));
    #[cfg(unix)]
    let stamp = {
        use std::os::unix::fs::MetadataExt;
        stamp.with((file.ino(), file.ctime(), file.ctime_nsec()))
    };
    stamp
}

/// A number that changes whenever the evaluator would take the file to have changed.
pub fn file_stamp(path: &Path) -> u64 {
    stamp(path).0
}

/// Where a path leads once links are followed and its missing folders are made.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = absolute.ancestors().find_map(|it| Some((it.canonicalize().ok()?, absolute.strip_prefix(it).ok()?)));
    let (real, missing) = existing.unwrap_or((PathBuf::new(), &absolute));
    missing.components().fold(real, |mut so_far, component| {
        match component {
            Component::ParentDir => _ = so_far.pop(),
            _ => so_far.push(component),
        }
        so_far.canonicalize().unwrap_or(so_far)
    })
}

pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || real_path(a) == real_path(b)
}

pub(super) fn overwriting(output: &Output, inputs: &[PathBuf]) -> Option<Diagnostic> {
    let input = inputs.iter().find(|input| is_same_file(input, &output.path))?;
    let error = Diagnostic::new(
        Code::OverwritesInput,
        format!("the script would overwrite its own input, {}", input.display()),
    );
    let help = "save under another name, or run with `--overwrite-input`; each run then edits the last one's result";
    Some(error.label(output.span, "this would replace it").help(help))
}

/// Reads a part. `span` is the place in the script that names it, if there is a script.
pub(crate) fn read_part(path: &Path, span: Option<Span>, cancel: &Cancel) -> Fallible<Model> {
    let place = |error: Diagnostic, text: &str| span.into_iter().fold(error, |error, span| error.label(span, text));
    let bytes = read_file(path).map_err(|cause| place(unreadable(path, &cause, span), "cannot be read"))?;
    Model::read_until(bytes, cancel).map_err(|cause| match (&cause.cause, span) {
        (ReadCause::Cancelled, Some(span)) => super::scope::cancelled(span, "while reading this").into(),
        _ => place(bad_part(path, cause), "in this file").into(),
    })
}

/// Only a regular file is sure to end, and only one within the kernel's limit is worth the memory.
fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    match std::fs::metadata(path)? {
        file if file.is_dir() => Err(std::io::Error::other("it is a folder")),
        file if !file.is_file() => Err(std::io::Error::other("it is not a regular file")),
        file if file.len() > Model::MAX_FILE_BYTES as u64 => {
            Err(std::io::Error::other(format!("it is larger than the limit of {} MiB", Model::MAX_FILE_BYTES >> 20)))
        }
        file if file.len() >= LONG_FILE => read_in_halves(path, file.len() / 2),
        _ => std::fs::read(path),
    }
}

/// Reads the first two stretches of so many bytes side by side, and then whatever is left.
fn read_in_halves(path: &Path, half: u64) -> std::io::Result<Vec<u8>> {
    let [mut early, mut late] = [File::open(path)?, File::open(path)?];
    late.seek(SeekFrom::Start(half))?;
    // One byte more than the halves leaves room for an odd one, without moving them.
    let mut bytes = vec![0; 2 * half as usize + 1];
    bytes.pop();
    let (first, second) = bytes.split_at_mut(half as usize);
    let is_whole = std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, || early.read_exact(first).is_ok());
        late.read_exact(second).is_ok() && helper.is_ok_and(|helper| helper.join().unwrap_or(false))
    });
    if is_whole { late.read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) }
}

fn unreadable(path: &Path, cause: &std::io::Error, span: Option<Span>) -> Diagnostic {
    if cause.kind() != ErrorKind::NotFound {
        return Diagnostic::new(Code::CannotRead, format!("cannot read {}: {}", path.display(), io_cause(cause)));
    }
    let error = Diagnostic::new(Code::CannotRead, format!("there is no file {}", path.display()));
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let names: BTreeSet<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    match closest(&wanted, names.iter().map(String::as_str)) {
        Some(meant) => error.help(format!("did you mean {}?", quote(meant))),
        None if span.is_some() => error.help("a path is relative to the script's folder"),
        None => error,
    }
}

/// The system's reason, in lower case and without its number.
pub fn io_cause(error: &std::io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

pub(super) fn bad_part(path: &Path, cause: ReadError) -> Diagnostic {
    let line = cause.line.map(|line| format!(", line {line}")).unwrap_or_default();
    let mut error = Diagnostic::new(Code::BadPart, format!("{}{line}: {cause}", path.display()));
    error.helps.extend(cause.hint);
    error.place = cause.line.zip(cause.excerpt).map(|(line, excerpt)| {
        Box::new(FilePlace { path: path.to_owned(), line, offset: excerpt.1, excerpt: excerpt.0 })
    });
    error
}

/// Reads a part as `load` does, for a caller that has no script.
pub fn load_part(path: &Path) -> Result<Model, Box<Diagnostic>> {
    read_part(path, None, &Cancel::default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_whole_whatever_length_was_expected() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, b"seventeen letters").unwrap();
        for half in [1, 8, 9, 40] {
            assert_eq!(read_in_halves(file.path(), half).unwrap(), b"seventeen letters");
        }
    }
}
