//! The count of verdicts.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use crate::trial::{Trial, Verdict};

#[derive(Default)]
pub struct Tally {
    /// For each way to end, how many scripts ended so with each verb.
    endings: BTreeMap<&'static str, BTreeMap<String, usize>>,
    /// The seed and the fault of each invalid result or panic.
    faults: BTreeMap<u64, String>,
    times: Vec<(Duration, u64)>,
    reviewed: usize,
}

impl Tally {
    pub fn add(&mut self, trial: &Trial) {
        let ending = match &trial.verdict {
            Verdict::Unread => return,
            Verdict::Valid => "valid",
            Verdict::Refused(code, _) => code,
            Verdict::Invalid(_) => "INVALID",
            Verdict::Panicked => "PANICKED",
        };
        if matches!(trial.verdict, Verdict::Invalid(_) | Verdict::Panicked) {
            self.faults.insert(trial.seed, format!("{:?}", trial.verdict));
        }
        let verb = trial.lines.last().and_then(|line| line.split(' ').next()).unwrap_or_default();
        *self.endings.entry(ending).or_default().entry(verb.into()).or_default() += 1;
        self.times.push((trial.time, trial.seed));
        self.reviewed += usize::from(trial.is_reviewed);
    }

    fn percent(&self, ending: &str) -> f64 {
        let count: usize = self.endings.get(ending).into_iter().flat_map(BTreeMap::values).sum();
        100.0 * count as f64 / self.times.len() as f64
    }

    pub fn passes(&self, unresolved_under: f64) -> bool {
        self.faults.is_empty() && self.percent("unresolved") < unresolved_under
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.faults.iter().try_for_each(|(seed, fault)| writeln!(out, "seed {seed}: {fault}"))?;
        for (ending, verbs) in &self.endings {
            let counts: Vec<String> = verbs.iter().map(|(verb, count)| format!("{verb} {count}")).collect();
            let total: usize = verbs.values().sum();
            writeln!(out, "{ending:22}{total:7}{:7.2}%  {}", self.percent(ending), counts.join(", "))?;
        }
        let mut times = self.times.clone();
        times.sort_unstable();
        let Some((longest, seed)) = times.last() else { return writeln!(out, "no part could be read") };
        let median = times[times.len() / 2].0;
        writeln!(
            out,
            "{} scripts, whose edits took {median:.1?} at the median and {longest:.1?} at most (seed {seed})",
            times.len()
        )?;
        writeln!(out, "Open CASCADE judged {} results", self.reviewed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_fails_on_one_invalid_result_or_too_many_unresolved() {
        let tally = |verdicts: &[Verdict]| {
            let mut tally = Tally::default();
            for verdict in verdicts.iter().cloned() {
                tally.add(&Trial {
                    seed: 0,
                    lines: Vec::new(),
                    verdict,
                    part: None,
                    result: None,
                    is_reviewed: false,
                    time: Duration::ZERO,
                });
            }
            tally
        };
        let half = tally(&[Verdict::Valid, Verdict::Unread, Verdict::Refused("unresolved", String::new())]);
        assert!(half.passes(51.0) && !half.passes(50.0));
        assert!(!tally(&[Verdict::Valid, Verdict::Invalid(String::new())]).passes(100.0));
        assert!(!tally(&[Verdict::Unread]).passes(100.0));
    }
}
