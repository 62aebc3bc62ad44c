//! Seeded random scripts on a folder of parts. `docs/benchmarks.md` tells how to use it.

mod cancels;
mod intent;
mod occt;
mod statement;
mod tally;
mod trial;

use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io, thread};

use clap::Parser;
use pushpull_lang::Evaluator;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use self::cancels::Waits;
use self::tally::Tally;
use self::trial::{Trial, Verdict};

/// A script that takes longer than this is kept for a look, even if it succeeds.
const SLOW: Duration = Duration::from_secs(2);

/// Runs random scripts of one to three edits, and checks each solid that results.
///
/// Exits with 1 if a result is invalid, if an edit panics, or if too many are unresolved.
#[derive(Parser)]
struct Arguments {
    /// Folders of STEP and IGES files, or single files.
    #[arg(required = true)]
    parts: Vec<PathBuf>,
    /// The seeds, one to a script. A seed picks its part too.
    #[arg(long, default_value = "0..1000", value_parser = seeds)]
    seeds: Range<u64>,
    /// Use only these verbs.
    #[arg(long, value_delimiter = ',', value_parser = statement::VERBS)]
    verbs: Vec<String>,
    /// Leave here each script that is refused, invalid or slow.
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Have Open CASCADE judge the results of this many seeds too, if it is installed.
    #[arg(long, default_value_t = 200, value_name = "COUNT")]
    occt: u64,
    /// A Python that has the package OCP.
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// The share of scripts that may end in `unresolved`.
    #[arg(long, default_value_t = 100.0, value_name = "PERCENT")]
    unresolved_under: f64,
    /// Also cancel each long read, edit and meshing, and say how long they went on.
    #[arg(long)]
    cancels: bool,
    /// How many threads to use.
    #[arg(long, default_value_t = thread::available_parallelism().map_or(1, usize::from))]
    jobs: usize,
}

fn seeds(text: &str) -> Result<Range<u64>, String> {
    let range = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.filter(|range: &Range<u64>| !range.is_empty()).ok_or("write the seeds as 0..1000".into())
}

fn main() -> ExitCode {
    if let Some(targets) = std::env::var("PUSHPULL_LOG").ok().and_then(|text| text.parse::<Targets>().ok()) {
        let lines = tracing_subscriber::fmt::layer().without_time().with_writer(io::stderr);
        tracing_subscriber::registry().with(lines).with(targets).init();
    }
    match stress(&Arguments::parse()) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn stress(arguments: &Arguments) -> io::Result<bool> {
    let parts = parts(&arguments.parts)?;
    arguments.keep.iter().try_for_each(fs::create_dir_all)?;
    let (queue, tally) = (Mutex::new(parts.iter().enumerate()), Mutex::new(Tally::default()));
    let waits = Mutex::new(Waits::default());
    let cancel = |work: &dyn Fn() -> Waits| {
        let new = arguments.cancels.then(work).unwrap_or_default();
        waits.lock().expect("no thread panics with it").append(new);
    };
    // A thread takes all the seeds of one part, so that each part is read once.
    let work = || -> io::Result<()> {
        let mut judge = (arguments.occt > 0).then(|| occt::Judge::start(&arguments.python)).flatten();
        let take = || queue.lock().expect("no thread panics with it").next();
        while let Some((index, part)) = take() {
            let mut evaluator = Evaluator::default();
            cancel(&|| Waits::of_part(part));
            for seed in arguments.seeds.clone().filter(|seed| *seed as usize % parts.len() == index) {
                let mut trial = Trial::run(&mut evaluator, part, seed, &arguments.verbs);
                if let Some(judge) = judge.as_mut().filter(|_| seed - arguments.seeds.start < arguments.occt) {
                    judge.review(part, &mut trial)?;
                }
                if let Some(folder) =
                    arguments.keep.as_ref().filter(|_| trial.verdict != Verdict::Valid || trial.time > SLOW)
                {
                    fs::write(folder.join(format!("{seed}.pp")), trial.to_string())?;
                }
                cancel(&|| Waits::of_script(&trial));
                tally.lock().expect("no thread panics with it").add(&trial);
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..arguments.jobs.max(1)).map(|_| scope.spawn(work)).collect();
        threads.into_iter().try_for_each(|thread| thread.join().expect("a trial catches its panics"))
    })?;
    let tally = tally.into_inner().expect("no thread panics with it");
    print!("{tally}{}", waits.into_inner().expect("no thread panics with it"));
    Ok(tally.passes(arguments.unresolved_under))
}

/// The files of parts, in the order of their paths.
fn parts(places: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for place in places {
        let place = place.canonicalize().map_err(|error| io::Error::other(format!("{place:?}: {error}")))?;
        match fs::read_dir(&place) {
            Ok(entries) => files.extend(entries.filter_map(|entry| Some(entry.ok()?.path()))),
            Err(_) => files.push(place),
        }
    }
    let is_a_part = |file: &PathBuf| {
        file.extension()
            .is_some_and(|it| ["step", "stp", "iges", "igs"].iter().any(|known| it.eq_ignore_ascii_case(known)))
    };
    files.retain(is_a_part);
    files.sort();
    if files.is_empty() { Err(io::Error::other("there is no STEP or IGES file there")) } else { Ok(files) }
}
