//! `fmt`: gives scripts the canonical layout.

use std::io::Read;
use std::path::Path;
use std::process::ExitCode;

use pushpull_lang::editor::Document;
use pushpull_lang::{Code, Diagnostic, decode_script, io_cause};

use crate::cli::FmtArgs;
use crate::render::{self, Renderer, plain};
use crate::save;
use crate::script::read_script;

/// Goes on after a script that fails, so that one run reports them all.
pub fn fmt(arguments: &FmtArgs) -> ExitCode {
    let failures = arguments.scripts.iter().filter(|path| match format(path, arguments.check) {
        Ok(passed) => !passed,
        Err(error) => render::fail(&error) != ExitCode::SUCCESS,
    });
    u8::from(failures.count() > 0).into()
}

fn format(path: &Path, only_check: bool) -> Result<bool, Box<Diagnostic>> {
    let is_stdin = path == Path::new("-");
    let (text, bytes) = if is_stdin {
        let mut bytes = Vec::new();
        let unreadable = |cause| Diagnostic::new(Code::CannotRead, format!("cannot read stdin: {}", io_cause(&cause)));
        std::io::stdin().read_to_end(&mut bytes).map_err(unreadable)?;
        (decode_script(&bytes), bytes)
    } else {
        (read_script(path)?, std::fs::read(path).unwrap_or_default())
    };
    let document = Document::new(&*text);
    let Some(formatted) = document.formatted() else {
        Renderer::new(path, &text).diagnostics(document.syntax_errors());
        return Ok(false);
    };
    let name = plain(&path.to_string_lossy());
    if only_check {
        let same = text.lines().zip(formatted.lines()).take_while(|(old, new)| old == new).count();
        if formatted != text {
            render::print(&format!("{name}:{}: not in the canonical layout\n", same + 1));
        }
        return Ok(formatted == text);
    }
    let with_line_ends = if bytes.contains(&b'\r') { formatted.replace('\n', "\r\n") } else { formatted.clone() };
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
