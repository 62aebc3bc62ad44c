//! Writing a run's files: all of them or none, and never half of one.

use std::borrow::Cow;
use std::io::{self, IoSlice, Write};
use std::path::{Path, PathBuf};

use pushpull_kernel::{Cancel, Model};
use pushpull_lang::{Code, Diagnostic, Format, Output, Run, io_cause};
use tempfile::TempPath;

use crate::{picture, progress};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saving {
    Write,
    /// Make the files' bytes, to find what would fail, and drop them.
    Rehearse,
}

/// Returns the paths that were written. A failure becomes one of the run's.
pub fn save_outputs(run: &mut Run, saving: Saving, cancel: &Cancel) -> Vec<PathBuf> {
    let saved = progress::during("saving", || match saving {
        Saving::Write => write_all(&run.outputs, cancel),
        Saving::Rehearse => rehearse(&run.outputs, cancel).map(|()| Vec::new()),
    });
    saved.map_err(|error| run.diagnostics.push(*error)).unwrap_or_default()
}

/// The bytes of an output's file, in pieces.
fn encode<'a>(output: &'a Output, cancel: &Cancel) -> Result<Vec<Cow<'a, [u8]>>, Box<Diagnostic>> {
    let stopped =
        || Box::new(Diagnostic::new(Code::Cancelled, "the run was stopped").label(output.span, "while saving this"));
    let mesh = |model: &Model| model.mesh_until(None, cancel).ok_or_else(stopped);
    let whole = |bytes: Vec<u8>| vec![bytes.into()];
    let bytes = match output.format {
        Format::Step => output.model.to_step_pieces(),
        Format::Stl => mesh(&output.model)?.to_stl().map(whole),
        Format::ThreeMf => mesh(&output.model)?.to_3mf().map(whole),
        Format::Glb => mesh(&output.model)?.to_glb().map(whole),
        Format::Png => {
            let before = output.last_edit.as_ref().map(|report| mesh(&report.before)).transpose()?;
            picture::png(output, &mesh(&output.model)?, before.as_ref()).map(whole)
        }
        _ => return Err(failure(output, "this format cannot be written")),
    };
    if cancel.is_cancelled() { Err(stopped()) } else { bytes.map_err(|error| failure(output, &error.message)) }
}

fn failure(output: &Output, cause: &str) -> Box<Diagnostic> {
    let error = Diagnostic::new(Code::CannotWrite, format!("cannot save {}: {cause}", output.path.display()));
    error.label(output.span, "in this statement").into()
}

/// The outputs that no later one replaces.
fn surviving(outputs: &[Output]) -> impl Iterator<Item = &Output> {
    let is_last = |index: usize| !outputs[index + 1..].iter().any(|later| later.path == outputs[index].path);
    outputs.iter().enumerate().filter(move |(index, _)| is_last(*index)).map(|(_, output)| output)
}

/// Finds what would keep the outputs from being saved, short of writing them.
fn rehearse(outputs: &[Output], cancel: &Cancel) -> Result<(), Box<Diagnostic>> {
    surviving(outputs).try_for_each(|output| {
        destination(&output.path).map_err(|error| failure(output, &io_cause(&error)))?;
        encode(output, cancel).map(drop)
    })
}

/// Writes every file beside its place, and only then renames each. Returns their paths.
fn write_all(outputs: &[Output], cancel: &Cancel) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let mut folders = NewFolders::default();
    let mut staged = Vec::new();
    for output in surviving(outputs) {
        let untouched = |error: Box<Diagnostic>| Box::new(error.help("no file was changed"));
        let bytes = encode(output, cancel).map_err(untouched)?;
        let file = stage(&output.path, &bytes, &mut folders);
        staged.push((output, file.map_err(|error| untouched(failure(output, &io_cause(&error))))?));
    }
    let rename = |(output, (file, place)): (&Output, (TempPath, PathBuf))| {
        file.persist(place).map(|()| output.path.clone()).map_err(|error| failure(output, &io_cause(&error.error)))
    };
    let saved = staged.into_iter().map(rename).collect::<Result<_, _>>()?;
    folders.0.clear();
    Ok(saved)
}

/// Replaces one file by rename.
pub fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut folders = NewFolders::default();
    let (file, place) = stage(path, &[bytes.into()], &mut folders)?;
    file.persist(place)?;
    folders.0.clear();
    Ok(())
}

/// Makes a file by rename, unless there is one of that name.
pub fn create_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut folders = NewFolders::default();
    let (file, place) = stage(path, &[bytes.into()], &mut folders)?;
    file.persist_noclobber(place)?;
    folders.0.clear();
    Ok(())
}

/// Replaces a file by rename if it still holds `expected`, and says whether it did.
///
/// The new bytes are on the disk before the old ones are looked at, which leaves another writer the least time to come
/// between, and a power cut no way to lose both.
pub fn replace_file(path: &Path, expected: &[u8], bytes: &[u8]) -> io::Result<bool> {
    let mut folders = NewFolders::default();
    let (file, place) = stage(path, &[bytes.into()], &mut folders)?;
    std::fs::File::options().write(true).open(&file)?.sync_all()?;
    let is_unchanged = std::fs::read(&place)? == expected;
    if is_unchanged {
        file.persist(place)?;
    }
    Ok(is_unchanged)
}

/// Folders that were made for files, outermost first. They go again unless the files arrive.
#[derive(Default)]
struct NewFolders(Vec<PathBuf>);

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().rev().for_each(|folder| _ = std::fs::remove_dir(folder));
    }
}

/// The file that a path leads to, so that a link stays a link, and its permissions if it exists.
fn destination(path: &Path) -> io::Result<(PathBuf, Option<std::fs::Permissions>)> {
    match std::fs::metadata(path) {
        Ok(old) if old.is_dir() => Err(io::Error::other("a folder has that name")),
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("the file is read-only")),
        Ok(old) => Ok((path.canonicalize()?, Some(old.permissions()))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok((std::path::absolute(path)?, None)),
        Err(error) => Err(error),
    }
}

fn stage(path: &Path, pieces: &[Cow<[u8]>], folders: &mut NewFolders) -> io::Result<(TempPath, PathBuf)> {
    let (place, permissions) = destination(path)?;
    let folder = place.parent().unwrap_or(Path::new("."));
    let missing: Vec<&Path> = folder.ancestors().take_while(|folder| !folder.exists()).collect();
    folders.0.extend(missing.into_iter().rev().map(Path::to_owned));
    std::fs::create_dir_all(folder)?;
    let create = |path: &Path| std::fs::File::create_new(path);
    let (mut file, path) = tempfile::Builder::new().prefix(".pushpull-").make_in(folder, create)?.into_parts();
    write_pieces(&mut file, pieces)?;
    permissions.into_iter().try_for_each(|permissions| file.set_permissions(permissions))?;
    Ok((path, place))
}

fn write_pieces(file: &mut impl Write, pieces: &[Cow<[u8]>]) -> io::Result<()> {
    let mut slices: Vec<IoSlice> = pieces.iter().filter(|it| !it.is_empty()).map(|it| IoSlice::new(it)).collect();
    let mut rest = &mut slices[..];
    while !rest.is_empty() {
        match file.write_vectored(rest) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut rest, written),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use pushpull_lang::{Evaluator, Options, quote};

    use super::*;

    #[test]
    fn a_cancel_while_saving_leaves_no_file() {
        let (folder, cancel) = (tempfile::tempdir().unwrap(), Cancel::default());
        let part = quote(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/parts/block.step"));
        let script = format!("load {part}\nsave {}", quote(&folder.path().join("block.stl").to_string_lossy()));
        let mut run = Evaluator::default().run(&script, &Options::default(), &cancel);
        assert!(run.is_ok());
        cancel.cancel();
        assert!(save_outputs(&mut run, Saving::Write, &cancel).is_empty());
        assert_eq!(run.diagnostics.last().map(|error| error.code), Some(Code::Cancelled));
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
