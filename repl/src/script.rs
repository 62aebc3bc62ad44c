//! A script's file, as every command reads it.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use pushpull_kernel::{Cancel, decode_text};
use pushpull_lang::{Code, Diagnostic, Evaluator, Options, Run, decode_script, io_cause, load_part, quote, real_path};

use crate::{progress, save};

/// Far beyond any script, even one that a program wrote.
const MAX_SCRIPT_BYTES: u64 = 16 << 20;

/// Whether a path that may name a script or a part names a script.
pub fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pp"))
}

/// Where the paths in a script start from.
pub fn folder_of(script: &Path) -> &Path {
    script.parent().unwrap_or(Path::new(""))
}

/// A path as a script in `folder` would write it. Both are absolute.
pub fn relative_path(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect::<PathBuf>().to_string_lossy().replace('\\', "/")
}

/// Writes a new script that loads a part, and saves it under a name that no file has.
pub fn start_script(script: &Path, part: &Path) -> Result<(), Box<Diagnostic>> {
    progress::during("reading", || load_part(part))?;
    let real_folder = |path: &Path| real_path(&Path::new(".").join(folder_of(path)));
    let loaded = relative_path(&real_folder(part).join(part.file_name().unwrap_or_default()), &real_folder(script));
    let stem = script.file_stem().unwrap_or_default().display();
    let mut names = [format!("{stem}.step")].into_iter().chain((2..).map(|number| format!("{stem}-{number}.step")));
    let saved = names.find(|name| !folder_of(script).join(name).exists()).unwrap_or_default();
    let text = format!("load {}\n\nsave {}\n", quote(&loaded), quote(&saved));
    save::create_file(script, text.as_bytes()).map_err(|cause| {
        let error =
            |cause: &str| Diagnostic::new(Code::CannotWrite, format!("cannot start {}: {cause}", script.display()));
        Box::new(match script.symlink_metadata() {
            Ok(_) => error("the file already exists")
                .help(format!("to continue editing it, run `pushpull view {} --edit`", script.display())),
            Err(_) => error(&io_cause(&cause)),
        })
    })
}

/// Reads a script and runs it. Returns its text too, which is empty if it cannot be read.
pub fn run_file(path: &Path, evaluator: &mut Evaluator, options: &Options, cancel: &Cancel) -> (String, Run) {
    match read_script(path) {
        Ok(text) => {
            let run = progress::evaluate(evaluator, &text, options, cancel);
            (text, run)
        }
        Err(error) => (String::new(), failed(*error)),
    }
}

/// A run that came to nothing but this error.
pub fn failed(error: Diagnostic) -> Run {
    let mut run = Run::default();
    run.diagnostics.push(error);
    run
}

/// A script's text, whatever its encoding and its line ends.
pub fn read_script(path: &Path) -> Result<String, Box<Diagnostic>> {
    Ok(decode_script(&read_bytes(path, std::fs::File::open(path))?))
}

/// The bytes of the script that `path` names, if they can be a script's. They are read once, since it may be a pipe.
pub fn read_bytes(path: &Path, source: std::io::Result<impl Read>) -> Result<Vec<u8>, Box<Diagnostic>> {
    let refuse =
        |cause: &str| Diagnostic::new(Code::CannotRead, format!("cannot read the script {}: {cause}", path.display()));
    let mut bytes = Vec::new();
    let read = source.and_then(|source| source.take(MAX_SCRIPT_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| refuse(&io_cause(&error)))?;
    let text = decode_text(&bytes);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_part = ["step", "stp", "stpz", "igs", "iges"].iter().any(|known| extension == *known);
    if is_part || text.trim_start().starts_with("ISO-10303-21") {
        let help = "`pushpull info` describes a part; to edit it, write a script that begins with `load`";
        Err(refuse("it is a part, not a script").help(help).into())
    } else if bytes.len() as u64 > MAX_SCRIPT_BYTES {
        Err(refuse(&format!("it is larger than the limit of {} MiB", MAX_SCRIPT_BYTES >> 20)).into())
    } else if text.contains('\0') {
        Err(refuse("it is not text").into())
    } else {
        Ok(bytes)
    }
}
