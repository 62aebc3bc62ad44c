//! A script that is open in the editor, and the thread that runs it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use gen_lsp_types::{LspRequestMethod as Method, TextDocumentContentChangeEvent as Change};
use lsp_server::Request;
use pushpull_kernel::Cancel;
use pushpull_lang::editor::Document;
use pushpull_lang::{Code, Diagnostic, Evaluator, Options, Run};

use super::positions::{Encoding, Positions};
use crate::follow::Follower;
use crate::interrupt::Interrupt;

/// How long a hover or a syntax error waits for the run, before it goes out without.
const WAIT_FOR_RUN: Duration = Duration::from_millis(300);

/// That of a main thread, so that what `run` can do, the server can.
const STACK_BYTES: usize = 8 << 20;

pub enum Event {
    /// The run with this number has ended.
    Ran(u64, Box<Run>),
    PartChanged,
}

struct Job {
    number: u64,
    document: Arc<Document>,
    cancel: Cancel,
}

pub struct Script {
    pub uri: String,
    pub version: Option<i32>,
    pub folder: PathBuf,
    pub document: Arc<Document>,
    pub encoding: Encoding,
    /// The run of `document`, once it has ended.
    pub run: Option<Run>,
    /// Until when hovers wait for the run.
    pub deadline: Option<Instant>,
    pub waiting: Vec<Request>,
    /// The number of the run that is wanted.
    number: u64,
    interrupt: Interrupt,
    jobs: Sender<Job>,
}

/// No two runs have the same number, even of a script that was closed and opened again.
pub fn next_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Script {
    pub fn open(uri: &str, encoding: Encoding, events: Sender<(String, Event)>) -> Self {
        let (jobs, queue) = crossbeam_channel::unbounded();
        let (folder, mut options, name) = (folder_of(uri), Options::default(), uri.to_owned());
        (options.folder, options.run_up_to_error) = (folder.clone(), true);
        let tell = move |event| _ = events.send((name.clone(), event));
        // Without the thread there is no run, and all that needs none still works.
        _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&queue, &options, tell));
        Self {
            uri: uri.to_owned(),
            version: None,
            folder,
            document: Document::new("").into(),
            encoding,
            run: None,
            deadline: None,
            waiting: Vec::new(),
            number: 0,
            interrupt: Interrupt::default(),
            jobs,
        }
    }

    pub fn positions(&self) -> Positions<'_> {
        Positions::new(self.document.text(), self.encoding)
    }

    /// Starts from the text `opened`, if there is one, and else from the last.
    pub fn change(&mut self, version: Option<i32>, opened: Option<String>, changes: Vec<Change>) {
        let mut text = opened.unwrap_or_else(|| self.document.text().to_owned());
        for change in changes {
            match change {
                Change::TextDocumentContentChangePartial(part) => {
                    text.replace_range(Positions::new(&text, self.encoding).span(part.range).range(), &part.text);
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => text = whole.text,
            }
        }
        (self.version, self.document) = (version, Document::new(text).into());
        self.restart();
    }

    fn restart(&mut self) {
        self.interrupt.fire();
        (self.number, self.run, self.deadline) = (next_number(), None, Some(Instant::now() + WAIT_FOR_RUN));
        _ = self.jobs.send(Job { number: self.number, document: self.document.clone(), cancel: self.interrupt.arm() });
    }

    /// Says whether the event brought the run that is wanted.
    pub fn take(&mut self, event: Event) -> bool {
        match event {
            Event::Ran(number, run) if number == self.number => (self.run, self.deadline) = (Some(*run), None),
            Event::Ran(..) => return false,
            Event::PartChanged => self.restart(),
        }
        self.run.is_some()
    }

    /// Hints need the run, and nobody waits for them. Someone does wait for a hover or a fix.
    pub fn is_worth_waiting_for(&self, method: &str) -> bool {
        match method.into() {
            Method::TextDocumentInlayHint => self.run.is_none(),
            Method::TextDocumentHover | Method::TextDocumentCodeAction => self.run.is_none() && self.deadline.is_some(),
            _ => false,
        }
    }
}

impl Drop for Script {
    fn drop(&mut self) {
        self.interrupt.fire();
    }
}

/// Runs the latest of the jobs that have come, until the script is closed.
fn work(queue: &Receiver<Job>, options: &Options, tell: impl Fn(Event) + Clone + Send + 'static) {
    let mut evaluator = Evaluator::default();
    let on_change = tell.clone();
    // Where files cannot be watched, a changed part is still noticed at the next keystroke.
    let mut follower = Follower::new(move || on_change(Event::PartChanged)).ok();
    while let Ok(mut job) = queue.recv() {
        if let Some(follower) = follower.as_mut().filter(|follower| !follower.changed().is_empty()) {
            _ = follower.settle();
        }
        job = queue.try_iter().last().unwrap_or(job);
        let mut evaluate = || {
            let attempt = catch_unwind(AssertUnwindSafe(|| evaluator.run(job.document.text(), options, &job.cancel)));
            attempt.unwrap_or_else(|_| {
                evaluator = Evaluator::default();
                crate::script::failed(Diagnostic::new(
                    Code::Unresolved,
                    "internal error: this is a bug in pushpull, not in the script",
                ))
            })
        };
        let mut run = evaluate();
        // A part that is new to the script was not watched while it was read.
        if follower.as_mut().is_some_and(|follower| follower.follow(None, &run).unwrap_or(false)) {
            run = evaluate();
        }
        tell(Event::Ran(job.number, run.into()));
    }
}

/// The folder of a `file:` URI. Any other script's paths start from where the server runs.
fn folder_of(uri: &str) -> PathBuf {
    let Some(encoded) = uri.strip_prefix("file:") else { return PathBuf::new() };
    let path = percent_encoding::percent_decode_str(encoded).decode_utf8_lossy();
    let path =
        path.strip_prefix("//localhost").or(path.strip_prefix("//").filter(|it| it.starts_with('/'))).unwrap_or(&path);
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    PathBuf::from(&path[usize::from(has_drive)..]).parent().map(Into::into).unwrap_or_default()
}
