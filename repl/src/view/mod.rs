//! The browser view: a page on loopback that shows the latest run.

mod face;
mod http;
mod routes;
mod scene;
mod summary;

use std::io::IsTerminal;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pushpull_lang::{Code, Diagnostic, Run, io_cause};
use serde_json::{Value, json};

use crate::cli::PageArgs;
use crate::render;

/// A running server. It lasts as long as the process.
pub struct View {
    board: Arc<Board>,
    address: String,
}

/// What the page is to show, and the means to wait for it to change.
#[derive(Default)]
struct Board {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// Counts every change.
    revision: u64,
    title: String,
    is_running: bool,
    errors: Vec<Value>,
    /// The latest run that has a model, or else the latest.
    shown: Arc<Shown>,
    /// Whether a later run than that failed before it had a model.
    is_stale: bool,
}

#[derive(Default)]
struct Shown {
    /// The revision that brought it.
    id: u64,
    text: String,
    run: Run,
    /// The first of its statements to differ from the run before.
    changed: Option<usize>,
}

impl View {
    /// Starts serving, says where, and opens the page if a person is at the terminal.
    pub fn start(title: &str, arguments: &PageArgs) -> Result<Self, Box<Diagnostic>> {
        let port = arguments.port.unwrap_or(0);
        let bound =
            TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| Ok((listener.local_addr()?, listener)));
        let (address, listener) = bound.map_err(|cause| {
            let error =
                Diagnostic::new(Code::CannotWrite, format!("cannot serve on port {port}: {}", io_cause(&cause)));
            error.help("leave out `--port` to take any free one")
        })?;
        let view = Self { board: Arc::default(), address: format!("http://{address}/") };
        view.board.update(|state| (state.title, state.is_running) = (title.to_owned(), true));
        let board = view.board.clone();
        std::thread::spawn(move || http::serve(&listener, move |request| routes::answer(&board, request)));
        view.announce(arguments);
        Ok(view)
    }

    pub fn announce(&self, arguments: &PageArgs) {
        render::print(&format!("viewing at {}\n", self.address));
        if !arguments.no_open && std::io::stdout().is_terminal() {
            // With no browser to open, the address above is all that the user needs.
            _ = open::that_detached(&self.address);
        }
    }

    /// Marks what the page shows as out of date.
    pub fn running(&self) {
        self.board.update(|state| state.is_running = true);
    }

    pub fn show(&self, text: &str, run: &Run) {
        self.board.update(|state| {
            state.is_running = false;
            state.errors = summary::errors(run, text);
            state.is_stale = !run.is_ok() && run.model.is_none() && state.shown.run.model.is_some();
            if !state.is_stale {
                let changed = summary::first_change(&state.shown, text, run);
                state.shown = Arc::new(Shown { id: state.revision, text: text.to_owned(), run: run.clone(), changed });
            }
        });
    }
}

impl Board {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.lock();
        state.revision += 1;
        change(&mut state);
        self.changed.notify_all();
    }

    /// The state, once it is no longer at the revision `seen` or a while has passed.
    fn news(&self, seen: Option<u64>) -> Value {
        /// Well within the time after which a browser gives up on a request.
        const PATIENCE: Duration = Duration::from_secs(20);
        let waited = self.changed.wait_timeout_while(self.lock(), PATIENCE, |state| Some(state.revision) == seen);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let mut news = json!({
            "revision": state.revision,
            "title": state.title,
            "running": state.is_running,
            "stale": state.is_stale,
            "errors": state.errors,
        });
        let shown = state.shown.clone();
        drop(state);
        news["run"] = summary::run(&shown);
        news
    }
}
