//! The language server. This thread only answers; each open script is evaluated on a thread of its own.
//!
//! It runs scripts as `check` does, and never saves their files.

mod answers;
mod client;
mod parameters;
mod positions;
mod script;
mod transport;

use std::collections::HashMap;
use std::io;
use std::process::ExitCode;
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender, select};
use gen_lsp_types::{
    InitializeResult, LspNotificationMethod as Note, LspRequestMethod as Method, PublishDiagnosticsParams, ServerInfo,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use self::answers::Refusal;
use self::client::Client;
use self::parameters::Parameters;
use self::script::{Event, Script};
use self::transport::send;
use crate::render;

pub fn serve() -> ExitCode {
    match converse(&transport::incoming()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(cause) => {
            render::complain(&format!("error: {}\n", render::plain(&cause.to_string())));
            ExitCode::FAILURE
        }
    }
}

/// Says whether the client shut the server down before it left.
fn converse(messages: &Receiver<io::Result<Message>>) -> io::Result<bool> {
    let Some(client) = greet(messages)? else { return Ok(false) };
    let (events, news) = crossbeam_channel::unbounded();
    let mut server = Server { client, events, scripts: HashMap::new(), is_shut_down: false };
    loop {
        let deadline = server.scripts.values().filter_map(|script| script.deadline).min();
        select! {
            recv(messages) -> message => match message.ok().transpose()? {
                Some(Message::Request(request)) => server.request(request),
                Some(Message::Notification(note)) if !is_exit(&note) => server.notification(&note),
                Some(Message::Response(_)) => {}
                _ => return Ok(server.is_shut_down),
            },
            recv(news) -> event => event.into_iter().for_each(|event| server.event(event)),
            recv(deadline.map_or_else(crossbeam_channel::never, crossbeam_channel::at)) -> _ => server.publish_overdue(),
        }
    }
}

/// Waits for `initialize` and answers it, unless the client leaves first.
fn greet(messages: &Receiver<io::Result<Message>>) -> io::Result<Option<Client>> {
    for message in messages {
        match message? {
            Message::Request(request) if Method::from(&*request.method) == Method::Initialize => {
                let client = Client::new(&request.params["capabilities"]);
                let about = ServerInfo::new("pushpull".into(), Some(env!("CARGO_PKG_VERSION").into()));
                reply(request.id, Ok(json!(InitializeResult::new(client.offer(), Some(about)))));
                return Ok(Some(client));
            }
            Message::Request(it) => {
                reply(it.id, Err((ErrorCode::ServerNotInitialized, "`initialize` comes first".into())))
            }
            Message::Notification(note) if is_exit(&note) => break,
            _ => {}
        }
    }
    Ok(None)
}

fn is_exit(note: &Notification) -> bool {
    Note::from(&*note.method) == Note::Exit
}

fn reply(id: RequestId, answer: Result<Value, Refusal>) {
    send(match answer {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    });
}

struct Server {
    client: Client,
    events: Sender<(String, Event)>,
    /// The open scripts, by their URIs.
    scripts: HashMap<String, Script>,
    is_shut_down: bool,
}

impl Server {
    fn request(&mut self, request: Request) {
        let answer = match Option::<Parameters>::deserialize(&request.params).map(Option::unwrap_or_default) {
            _ if self.is_shut_down => Err((ErrorCode::InvalidRequest, "the server has been shut down".into())),
            _ if Method::from(&*request.method) == Method::Shutdown => {
                self.is_shut_down = true;
                self.scripts.keys().cloned().collect::<Vec<_>>().iter().for_each(|uri| self.close(uri));
                Ok(Value::Null)
            }
            Ok(parameters) => match self.scripts.get_mut(&parameters.text_document.uri) {
                Some(script) if script.is_worth_waiting_for(&request.method) => return script.waiting.push(request),
                script => answers::answer(&self.client, &request.method, &parameters, script.map(|script| &*script)),
            },
            Err(cause) => Err((ErrorCode::InvalidParams, cause.to_string())),
        };
        reply(request.id, answer);
    }

    fn notification(&mut self, note: &Notification) {
        let Ok(Parameters { text_document: document, content_changes, .. }) = Parameters::deserialize(&note.params)
        else {
            return;
        };
        let uri = &*document.uri;
        match Note::from(&*note.method) {
            Note::TextDocumentDidOpen => {
                self.close(uri);
                let mut script = Script::open(uri, self.client.encoding, self.events.clone());
                script.change(document.version, document.text, Vec::new());
                self.scripts.insert(uri.to_owned(), script);
            }
            Note::TextDocumentDidChange => {
                self.give_up(uri, ErrorCode::ContentModified, |_| true);
                if let Some(script) = self.scripts.get_mut(uri) {
                    script.change(document.version, None, content_changes);
                }
            }
            Note::TextDocumentDidClose => {
                self.close(uri);
                send_diagnostics(&PublishDiagnosticsParams::new(uri.into(), None, Vec::new()));
            }
            Note::CancelRequest => {
                for uri in self.scripts.keys().cloned().collect::<Vec<_>>() {
                    self.give_up(&uri, ErrorCode::RequestCanceled, |request| json!(request.id) == note.params["id"]);
                }
            }
            _ => {}
        }
    }

    fn close(&mut self, uri: &str) {
        self.give_up(uri, ErrorCode::ContentModified, |_| true);
        self.scripts.remove(uri);
    }

    /// Refuses some of the requests that wait for a script's run.
    fn give_up(&mut self, uri: &str, code: ErrorCode, which: impl Fn(&Request) -> bool) {
        let Some(script) = self.scripts.get_mut(uri) else { return };
        for request in script.waiting.extract_if(.., |request| which(request)) {
            reply(request.id, Err((code, "the request is out of date".into())));
        }
    }

    fn event(&mut self, (uri, event): (String, Event)) {
        let Some(script) = self.scripts.get_mut(&uri) else { return };
        let had_asked =
            script.waiting.iter().any(|request| Method::from(&*request.method) == Method::TextDocumentInlayHint);
        if script.take(event) {
            self.publish(&uri);
            if self.client.refreshes_hints && !had_asked {
                send(Request::new(
                    script::next_number().to_string().into(),
                    Method::WorkspaceInlayHintRefresh.into(),
                    (),
                ));
            }
        }
    }

    /// For a run that is slow, shows what is known without it.
    fn publish_overdue(&mut self) {
        let now = Instant::now();
        let late =
            |(uri, script): (&String, &mut Script)| script.deadline.take_if(|at| *at <= now).map(|_| uri.clone());
        self.scripts.iter_mut().filter_map(late).collect::<Vec<_>>().iter().for_each(|uri| self.publish(uri));
    }

    /// Sends a script's diagnostics, and takes up the requests that have waited.
    fn publish(&mut self, uri: &str) {
        let Some(script) = self.scripts.get_mut(uri) else { return };
        if script.run.is_some() || script.document.diagnostics().iter().any(|found| found.is_error()) {
            send_diagnostics(&PublishDiagnosticsParams::new(
                uri.into(),
                script.version,
                answers::diagnostics(&self.client, script),
            ));
        }
        std::mem::take(&mut script.waiting).into_iter().for_each(|request| self.request(request));
    }
}

fn send_diagnostics(diagnostics: &PublishDiagnosticsParams) {
    send(Notification::new(Note::TextDocumentPublishDiagnostics.into(), diagnostics));
}
