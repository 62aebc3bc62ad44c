//! The engine's log, for those who work on it. `docs/contributing.md` tells how to switch it on.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, fmt};

/// The target of the events that hold a failing step.
const DUMPS: &str = "pushpull::dump";

pub fn start() {
    let targets = std::env::var("PUSHPULL_LOG").ok().and_then(|text| {
        text.parse::<Targets>().inspect_err(|error| eprintln!("warning: PUSHPULL_LOG is ignored: {error}")).ok()
    });
    let folder = std::env::var_os("PUSHPULL_DUMP").map(PathBuf::from);
    if targets.is_none() && folder.is_none() {
        return;
    }
    let lines = |targets: Targets| {
        fmt::layer()
            .without_time()
            .with_writer(std::io::stderr)
            .with_filter(targets.with_target(DUMPS, LevelFilter::OFF))
    };
    let dumps = |folder| {
        Dumps { folder, count: AtomicUsize::new(0) }.with_filter(Targets::new().with_target(DUMPS, Level::DEBUG))
    };
    tracing_subscriber::registry().with(targets.map(lines)).with(folder.map(dumps)).init();
}

/// Writes each failing step to a numbered file.
struct Dumps {
    folder: PathBuf,
    count: AtomicUsize,
}

impl<S: Subscriber> Layer<S> for Dumps {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut &*self);
    }
}

impl Visit for &Dumps {
    fn record_str(&mut self, _: &Field, text: &str) {
        let path = self.folder.join(format!("step-{}.obj", self.count.fetch_add(1, Ordering::Relaxed) + 1));
        match std::fs::create_dir_all(&self.folder).and_then(|()| std::fs::write(&path, text)) {
            Ok(()) => eprintln!("dumped a failing step to {path:?}"),
            Err(error) => eprintln!("warning: cannot write {path:?}: {error}"),
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn std::fmt::Debug) {}
}
