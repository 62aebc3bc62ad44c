//! The browser view: a page on loopback that shows the latest run or a comparison, and may edit the script.

mod edit;
mod http;
mod measure;
mod picks;
mod routes;
mod scene;
mod shown_script;
mod summary;
mod wire;

use std::io::IsTerminal;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pushpull_lang::{Code, Diagnostic, Run, io_cause};
use serde_json::{Value, json};

pub use self::edit::Editor;
use self::shown_script::Script;
use crate::cli::PageArgs;
use crate::diff::comparison::Comparison;
use crate::lock::locked;
use crate::render;

/// A running server. It lasts as long as the process.
pub struct View {
    board: Arc<Board>,
    address: String,
}

/// What the page is to show, and the means to wait for it to change.
struct Board {
    state: Mutex<State>,
    changed: Condvar,
    sent: wire::Sent,
    /// Without one, the server writes nothing.
    editor: Option<Editor>,
}

#[derive(Default)]
struct State {
    /// Counts every change.
    revision: u64,
    title: String,
    is_running: bool,
    errors: Vec<Value>,
    /// The latest run that has a model, or else the latest.
    shown: Shown,
    /// Whether a later run than that failed before it had a model.
    is_stale: bool,
}

#[derive(Clone)]
struct Shown {
    /// The revision that brought it.
    id: u64,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Script(Arc<Script>),
    Comparison(Arc<Comparison>),
}

impl Default for Shown {
    fn default() -> Self {
        Self { id: 0, content: Content::Script(Arc::default()) }
    }
}

impl View {
    /// Starts serving, says where, and opens the page if a person is at the terminal.
    pub fn start(title: &str, arguments: &PageArgs, editor: Option<Editor>) -> Result<Self, Box<Diagnostic>> {
        let port = arguments.port.unwrap_or(0);
        let bound =
            TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| Ok((listener.local_addr()?, listener)));
        let (address, listener) = bound.map_err(|cause| {
            let error =
                Diagnostic::new(Code::CannotWrite, format!("cannot serve on port {port}: {}", io_cause(&cause)));
            error.help("leave out `--port` to take any free one")
        })?;
        let secret = editor.as_ref().map(|_| new_secret()).transpose()?;
        // A browser sends a fragment to no server, ours or another.
        let fragment = secret.as_ref().map(|secret| format!("#key={secret}")).unwrap_or_default();
        let board = Board { state: Mutex::default(), changed: Condvar::new(), sent: wire::Sent::default(), editor };
        let view = Self { board: board.into(), address: format!("http://{address}/{fragment}") };
        view.board.update(|state| (state.title, state.is_running) = (title.to_owned(), true));
        let board = view.board.clone();
        std::thread::spawn(move || http::serve(&listener, secret, move |request| routes::answer(&board, request)));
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
        self.board.editor.iter().for_each(Editor::stop);
        self.board.update(|state| state.is_running = true);
    }

    pub fn show(&self, text: &str, run: &Run) {
        self.board.update(|state| {
            state.is_running = false;
            state.errors = summary::errors(run, text);
            let Content::Script(earlier) = &state.shown.content else { return };
            state.is_stale = !run.is_ok() && run.model.is_none() && earlier.run.model.is_some();
            if !state.is_stale {
                let changed = summary::first_change(earlier, text, run);
                let script = Script { text: text.to_owned(), run: run.clone(), changed };
                state.shown = Shown { id: state.revision, content: Content::Script(script.into()) };
            }
        });
    }

    pub fn compare(&self, comparison: Comparison) {
        self.board.update(|state| {
            state.is_running = false;
            state.shown = Shown { id: state.revision, content: Content::Comparison(comparison.into()) };
        });
    }
}

fn new_secret() -> Result<String, Box<Diagnostic>> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|cause| {
        Diagnostic::new(Code::CannotRead, format!("cannot get random numbers from the system: {cause}"))
    })?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

impl Board {
    fn lock(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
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
        const LONG_POLL: Duration = Duration::from_secs(20);
        let waited = self.changed.wait_timeout_while(self.lock(), LONG_POLL, |state| Some(state.revision) == seen);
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
        match &shown.content {
            Content::Script(script) => {
                news["run"] = summary::run(script);
                news["history"] = json!(self.editor.as_ref().map(|editor| editor.history(&script.text)));
            }
            Content::Comparison(comparison) => news["run"] = summary::comparison(comparison),
        }
        news["run"]["id"] = shown.id.into();
        news
    }
}
