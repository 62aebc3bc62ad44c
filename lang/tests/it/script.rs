//! Running a script in a folder of parts.

use pushpull_kernel::Cancel;
use pushpull_lang::{Code, Diagnostic, Evaluator, Options, Run, Span};

pub struct Bench {
    pub options: Options,
    pub evaluator: Evaluator,
    _folder: tempfile::TempDir,
}

impl Bench {
    pub fn new() -> Self {
        let (folder, mut options) = (tempfile::tempdir().unwrap(), Options::default());
        crate::odd_parts::write_into(folder.path());
        options.folder = folder.path().to_owned();
        Self { options, evaluator: Evaluator::default(), _folder: folder }
    }

    pub fn run(&mut self, script: &str) -> Run {
        self.evaluator.run(script, &self.options, &Cancel::default())
    }

    /// Runs a script that must succeed. Its own assertions are the test.
    #[track_caller]
    pub fn passes(&mut self, script: &str) -> Run {
        let run = self.run(script);
        let error = run.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let line = error.and_then(|error| Some(line_of(script, error.span?)));
        assert!(error.is_none(), "{line:?}: {error:#?}");
        run
    }
}

#[track_caller]
pub fn passes(script: &str) -> Run {
    Bench::new().passes(script)
}

/// The line and the column at which a span starts, counted from 1.
pub fn place(script: &str, span: Span) -> (usize, usize) {
    let before: Vec<&str> = script[..span.start].split('\n').collect();
    (before.len(), before[before.len() - 1].chars().count() + 1)
}

/// The whole line on which a span starts.
pub fn line_of(script: &str, span: Span) -> &str {
    script.split('\n').nth(place(script, span).0 - 1).unwrap()
}

/// The lines that a run printed.
pub fn printed(run: &Run) -> Vec<&str> {
    run.steps.iter().filter_map(|step| step.printed.as_deref()).collect()
}

/// The one error of a script, which must have this code and point at this text.
#[track_caller]
pub fn fails(script: &str, code: Code, at: &str) -> Diagnostic {
    let run = Bench::new().run(script);
    assert!(run.outputs.is_empty());
    let errors: Vec<_> = run.diagnostics.into_iter().filter(Diagnostic::is_error).collect();
    let found: Vec<_> = errors.iter().map(|error| (error.code, &script[error.span.unwrap().range()])).collect();
    assert_eq!(found, [(code, at)], "{script}\n{errors:#?}");
    errors[0].clone()
}

/// The script with its first error's fix applied.
#[track_caller]
pub fn fixed(script: &str) -> String {
    let error = Bench::new().run(script).diagnostics.into_iter().find(Diagnostic::is_error).unwrap();
    let fix = error.fix.clone().unwrap_or_else(|| panic!("no fix for {script}: {error:#?}"));
    let mut script = script.to_owned();
    script.replace_range(fix.span.range(), &fix.replacement);
    script
}
