//! A second opinion from Open CASCADE, through `judge.py`.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use pushpull_kernel::Model;
use tempfile::TempDir;

use crate::trial::{Trial, Verdict};

pub struct Judge {
    process: Child,
    answers: BufReader<ChildStdout>,
    folder: TempDir,
}

impl Judge {
    /// `None` if that Python does not have Open CASCADE.
    pub fn start(python: &Path) -> Option<Self> {
        let mut command = Command::new(python);
        command
            .args(["-c", include_str!("../judge.py")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut process = command.spawn().ok()?;
        let mut judge = Self { answers: BufReader::new(process.stdout.take()?), process, folder: TempDir::new().ok()? };
        (judge.answer().ok()? == "ready").then_some(judge)
    }

    pub fn review(&mut self, part: &Path, trial: &mut Trial) -> io::Result<()> {
        let Some((model, Ok(bytes))) = trial.result.as_ref().map(|model| (model, model.to_step())) else {
            return Ok(());
        };
        let saved = self.folder.path().join("result.step");
        std::fs::write(&saved, bytes)?;
        let questions = self.process.stdin.as_mut().expect("it was piped");
        let first_volume = trial.part.as_ref().map_or(0.0, Model::volume);
        writeln!(questions, "{}\t{}\t{first_volume}\t{}", part.display(), saved.display(), model.volume())?;
        let answer = self.answer()?;
        trial.is_reviewed = answer != "no opinion";
        if trial.is_reviewed && answer != "valid" {
            trial.verdict = Verdict::Invalid(format!("Open CASCADE: {answer}"));
        }
        Ok(())
    }

    fn answer(&mut self) -> io::Result<String> {
        let mut line = String::new();
        match self.answers.read_line(&mut line)? {
            0 => Err(io::Error::other("Open CASCADE has stopped")),
            _ => Ok(line.trim_end().into()),
        }
    }
}

impl Drop for Judge {
    fn drop(&mut self) {
        // It ends when its input does.
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
