//! How long work goes on after it is cancelled.

use std::fmt;
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use pushpull_kernel::{Cancel, Model};
use pushpull_lang::{Evaluator, Options};

use crate::trial::Trial;

/// Work that takes less than this is over before a cancel could matter.
const WORTHWHILE: Duration = Duration::from_millis(20);
/// The shares of its time after which each piece of work is cancelled.
const SHARES: [f64; 3] = [0.1, 0.37, 0.71];

/// Each wait, with what was cancelled.
#[derive(Default)]
pub struct Waits {
    reading: Vec<(Duration, String)>,
    editing: Vec<(Duration, String)>,
    meshing: Vec<(Duration, String)>,
}

impl Waits {
    /// Cancels the reading and the meshing of a part.
    pub fn of_part(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap_or_default();
        let name = format!("{:?}", path.file_name().unwrap_or_default());
        let read = || Model::read(bytes.clone()).ok();
        let reading = waits(&name, || bytes.clone(), |bytes, cancel| Model::read_until(std::mem::take(bytes), cancel));
        let meshing = waits(&name, read, |model, cancel| model.as_ref().map(|it| it.mesh_until(None, cancel)));
        Self { reading, meshing, ..Self::default() }
    }

    /// Cancels the edits of a script.
    pub fn of_script(trial: &Trial) -> Self {
        let loaded = || {
            let mut evaluator = Evaluator::default();
            evaluator.run(&trial.lines[0], &Options::default(), &Cancel::default());
            evaluator
        };
        let edit = |it: &mut Evaluator, cancel: &Cancel| it.run(&trial.lines.join("\n"), &Options::default(), cancel);
        let editing = (trial.time >= WORTHWHILE).then(|| waits(&format!("seed {}", trial.seed), loaded, edit));
        Self { editing: editing.unwrap_or_default(), ..Self::default() }
    }

    pub fn append(&mut self, mut other: Self) {
        self.reading.append(&mut other.reading);
        self.editing.append(&mut other.editing);
        self.meshing.append(&mut other.meshing);
    }
}

/// Does some `work` in full, and then cancels it at each of the [`SHARES`]. Each time it gets a fresh input.
fn waits<I, R>(name: &str, input: impl Fn() -> I, work: impl Fn(&mut I, &Cancel) -> R) -> Vec<(Duration, String)> {
    let (mut first, started) = (input(), Instant::now());
    let _whole = work(&mut first, &Cancel::default());
    let time = started.elapsed();
    let wait = |share: &f64| {
        let (mut input, cancel, (done, waiting)) = (input(), &Cancel::default(), mpsc::channel::<()>());
        thread::scope(|scope| {
            let canceller = scope.spawn(move || {
                _ = waiting.recv_timeout(time.mul_f64(*share));
                let now = Instant::now();
                cancel.cancel();
                now
            });
            let (_rest, ended) = (work(&mut input, cancel), Instant::now());
            drop(done);
            Some((ended.checked_duration_since(canceller.join().ok()?)?, name.to_owned()))
        })
    };
    SHARES.iter().filter(|_| time >= WORTHWHILE).filter_map(wait).collect()
}

impl fmt::Display for Waits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (work, waits) in [("reading", &self.reading), ("editing", &self.editing), ("meshing", &self.meshing)] {
            let mut waits = waits.clone();
            waits.sort_unstable();
            let Some((longest, name)) = waits.last() else { continue };
            let (count, median, most) = (waits.len(), waits[waits.len() / 2].0, waits[waits.len() * 99 / 100].0);
            write!(out, "{count} cancels of {work} took {median:.1?} at the median, {most:.1?} in 99 of 100, ")?;
            writeln!(out, "and {longest:.1?} at most ({name})")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_work_is_cancelled_at_each_share() {
        let is_first = std::cell::Cell::new(true);
        let work = |_: &mut (), cancel: &Cancel| {
            thread::sleep(if is_first.get() { WORTHWHILE } else { Duration::ZERO });
            while !is_first.get() && !cancel.is_cancelled() {}
            is_first.set(false);
        };
        assert_eq!(waits("work", || (), work).len(), SHARES.len());
    }
}
