//! `fmt`: gives scripts the canonical layout.

use std::fs::File;
use std::path::Path;
use std::process::ExitCode;

use pushpull_kernel::decode_text;
use pushpull_lang::editor::Document;
use pushpull_lang::{Code, Diagnostic, decode_script, io_cause};

use crate::cli::FmtArgs;
use crate::render::{self, Renderer, plain};
use crate::save;
use crate::script::read_bytes;

/// Goes on after a script that fails, so that one run reports them all.
pub fn fmt(arguments: &FmtArgs) -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in &arguments.scripts {
        match format(path, arguments.check) {
            Ok(true) => {}
            Ok(false) => status = ExitCode::FAILURE,
            Err(error) => status = render::fail(&error),
        }
    }
    status
}

/// Says whether the script passed: it parses and, if it is only checked, has the layout already.
fn format(path: &Path, only_check: bool) -> Result<bool, Box<Diagnostic>> {
    let is_stdin = path == Path::new("-");
    let bytes = if is_stdin { read_bytes(path, Ok(std::io::stdin())) } else { read_bytes(path, File::open(path)) }?;
    let text = decode_script(&bytes);
    let document = Document::new(&*text);
    let Some(formatted) = document.formatted() else {
        Renderer::new(path, &text).diagnostics(document.syntax_errors());
        return Ok(false);
    };
    let name = plain(&path.to_string_lossy());
    if only_check {
        let same = text.lines().zip(formatted.lines()).take_while(|(old, new)| old == new).count();
        if formatted != text {
            render::print(&format!("{name}:{}: not formatted\n", same + 1));
        }
        return Ok(formatted == text);
    }
    let with_line_ends =
        if decode_text(&bytes).contains('\r') { formatted.replace('\n', "\r\n") } else { formatted.clone() };
    if is_stdin {
        render::print(&with_line_ends);
    } else if formatted != text {
        let unwritable =
            |cause| Diagnostic::new(Code::CannotWrite, format!("cannot save {name}: {}", io_cause(&cause)));
        save::write_file(path, with_line_ends.as_bytes()).map_err(unwritable)?;
        render::print(&format!("formatted {name}\n"));
    }
    Ok(true)
}
