//! The language server, over real stdio.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{Message, Notification, Request};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::folder::{Folder, TIMEOUT, endless_edits, has_in_order, part};

struct Editor {
    folder: Folder,
    process: Child,
    messages: Receiver<Value>,
    /// Those that came while another was awaited.
    skipped: Vec<Value>,
    uri: String,
    requests: i32,
    capabilities: Value,
}

fn range([line, start, end]: [u32; 3]) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn at(line: u32, character: u32) -> Value {
    json!({ "position": { "line": line, "character": character } })
}

/// One field of each item.
fn each(items: &Value, pointer: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap().clone()).collect()
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let headers = Vec::from_iter(output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()));
    let length = headers.first()?.strip_prefix("Content-Length: ")?.parse().unwrap();
    serde_json::from_reader(output.take(length)).ok()
}

impl Editor {
    fn open(text: &str, capabilities: Value) -> Self {
        let folder = Folder::new();
        let mut command = folder.command(&["lsp", "--stdio", "--clientProcessId=1"]);
        let command = command.current_dir(std::env::temp_dir()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let (mut process, (sender, messages)) = (command.spawn().unwrap(), channel());
        let mut output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it)));
        let path = folder.path("a.pp").to_string_lossy().replace('\\', "/");
        let uri = format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), NON_ALPHANUMERIC));
        let mut editor = Self { folder, process, messages, skipped: Vec::new(), uri, requests: 0, capabilities };
        editor.capabilities =
            editor.ask("initialize", json!({ "capabilities": editor.capabilities }))["capabilities"].take();
        editor.tell("initialized", json!({}));
        editor.tell("textDocument/didOpen", json!({ "textDocument": { "version": 1, "text": text } }));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.process.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, mut parameters: Value) {
        parameters["textDocument"]["uri"] = json!(self.uri);
        self.send(Notification::new(method.into(), parameters));
    }

    fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.skipped.iter().position(&wanted) {
                return self.skipped.remove(index);
            }
            self.skipped
                .push(self.messages.recv_timeout(TIMEOUT).unwrap_or_else(|_| panic!("only {:?}", self.skipped)));
        }
    }

    fn request(&mut self, method: &str, mut parameters: Value) -> i32 {
        self.requests += 1;
        parameters["textDocument"]["uri"] = json!(self.uri);
        self.send(Request::new(self.requests.into(), method.into(), parameters));
        self.requests
    }

    /// The result, or else the error.
    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        let id = self.request(method, parameters);
        let mut answer = self.wait(|message| message["id"] == id);
        answer.get("error").cloned().unwrap_or_else(|| answer["result"].take())
    }

    fn about(&mut self, what: &str, parameters: Value) -> Value {
        self.ask(&format!("textDocument/{what}"), parameters)
    }

    fn change(&mut self, version: u32, change: Value) {
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": { "version": version }, "contentChanges": [change] }),
        );
    }

    fn diagnostics(&mut self, version: u32) -> Value {
        self.wait(|message| message["params"]["version"] == version)["params"]["diagnostics"].take()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

const SCRIPT: &str = "load \"plate.step\"\r\nlet größe = 28mm\r\nprint \"😀\", größe\r\n\
    translate holes largest by größe along +x\r\nsave \"out.step\"\r\n";

#[test]
fn a_run_gives_critical_points_hovers_and_hints_and_no_file() {
    let mut editor = Editor::open(SCRIPT, json!({}));
    let note = editor.diagnostics(1)[0].take();
    assert_eq!(
        [&note["code"], &note["severity"], &note["range"]],
        [&json!("critical-point"), &json!(3), &range([3, 27, 32])]
    );
    has_in_order(note["message"].as_str().unwrap(), &["at 26 mm"]);

    let mut hover = |line, character| editor.about("hover", at(line, character))["contents"]["value"].to_string();
    has_in_order(&hover(2, 13), &["28 mm"]);
    has_in_order(&hover(3, 18), &["1 hole", "hole ⌀8", "Keeps what has the most area"]);
    let hints =
        editor.about("inlayHint", json!({ "range": { "start": at(3, 0)["position"], "end": at(9, 0)["position"] } }));
    assert_eq!(
        (each(&hints, "/label"), each(&hints, "/position/character")),
        (json!(["1 hole", "using ring 1"]), json!([23, 41]))
    );

    editor.tell("textDocument/didSave", json!({}));
    assert_eq!(editor.ask("no/such", json!({}))["code"], -32601);
    assert_eq!(editor.ask("shutdown", json!({})), Value::Null);
    editor.tell("exit", json!({}));
    assert!(editor.process.wait().unwrap().success() && !editor.folder.path("out.step").exists());
}

#[test]
fn names_are_found_at_the_right_columns_in_either_encoding() {
    let bytes = json!({ "general": { "positionEncodings": ["utf-8", "utf-16"] } });
    for (capabilities, [start, length]) in [(json!({}), [12, 5]), (bytes, [14, 7])] {
        let mut editor = Editor::open(SCRIPT, capabilities);
        let places = [[1, 4], [2, start], [3, 27]].map(|[line, from]| range([line, from, from + length]));
        assert_eq!(editor.about("definition", at(2, start))["range"], places[0]);
        assert_eq!(editor.about("prepareRename", at(2, start + 1)), places[1]);
        let mut question = at(1, 5);
        (question["context"], question["newName"]) = (json!({ "includeDeclaration": false }), json!("size"));
        assert_eq!(each(&editor.about("references", question.clone()), "/range"), json!(places[1..]));
        assert_eq!(each(&editor.about("rename", question.clone())["changes"][&editor.uri], "/range"), json!(places));
        question["newName"] = json!("holes");
        has_in_order(&editor.about("rename", question)["message"].to_string(), &["already means something"]);

        let tokens = editor.about("semanticTokens/full", json!({}))["data"].take();
        let name = &tokens.as_array().unwrap()[9 * 5..][..4];
        assert_eq!(json!(name[..3]), json!([0, start - 6, length]));
        let types = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        assert_eq!(types[name[3].as_u64().unwrap() as usize], "variable");
    }
}

#[test]
fn answers_are_in_the_forms_that_the_editor_takes() {
    let script = "load \"plate.step\"\nlet none = holes facing +z\nremove none\n";
    let rich = json!({ "textDocument": {
        "hover": { "contentFormat": ["markdown", "plaintext"] },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": { "valueSet": [1, 13, 24] } },
        "publishDiagnostics": { "relatedInformation": true },
        "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
        "rename": { "prepareSupport": true },
        "completion": 7,
    } });
    for (capabilities, is_rich) in [(rich, true), (json!({}), false)] {
        let mut editor = Editor::open(script, capabilities);
        let error = editor.diagnostics(1)[0].take();
        let (hover, symbols) =
            (editor.about("hover", at(0, 1))["contents"].take(), editor.about("documentSymbol", json!({})));
        let signs = [
            hover["kind"] == "markdown",
            hover["value"].as_str().unwrap().contains("```"),
            symbols[1]["selectionRange"] == range([1, 4, 8]),
            symbols[1]["location"].is_null(),
            symbols[2]["kind"] == 24,
            error["relatedInformation"][0]["location"]["range"] == range([2, 7, 11]),
            !error["message"].as_str().unwrap().contains("line 3: "),
            editor.capabilities["codeActionProvider"].is_object(),
            editor.capabilities["renameProvider"].is_object(),
        ];
        assert_eq!(signs, [is_rich; 9]);
    }
}

#[test]
fn a_message_that_cannot_be_read_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::open("print 1", json!({}));
    let change = r#"{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "URI", "version": 2},
        "contentChanges": [{"text": "print \"\\ud800 \ud83d\ude00 \ud800\", b"}]}}"#;
    for (body, id, code) in [
        (&b"{\"id\": 7, "[..], Value::Null, -32700),
        (b"\xff", Value::Null, -32700),
        (br#"{"id": "a", "method": "shutdown", "params": "\udc00"}"#, json!("a"), -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"id": "b", "method": "textDocument/hover", "params": {"position": 3}}"#, json!("b"), -32602),
        (change.replace("URI", &editor.uri).as_bytes(), Value::Null, -32700),
    ] {
        let framed = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        editor.process.stdin.as_mut().unwrap().write_all(&framed).unwrap();
        let answer = editor.wait(|message| message.get("error").is_some());
        assert_eq!((answer.get("id"), &answer["error"]["code"]), (Some(&id), &json!(code)));
    }
    // The change was taken all the same, with every character in its column.
    assert_eq!(editor.diagnostics(2)[0]["range"], range([0, 21, 22]));
}

#[test]
fn typing_is_completed_fixed_and_formatted() {
    let mut editor = Editor::open("load \"\"\nprint \"é😀\",  count(hoels)\n", json!({}));
    assert_eq!(each(&editor.about("completion", at(0, 6)), "/label"), json!(["plate.step"]));
    editor.change(2, json!({ "range": range([0, 6, 6]), "text": "plate.step" }));
    let error = editor.diagnostics(2)[0].take();
    assert_eq!([&error["code"], &error["range"]], [&json!("unknown-name"), &range([1, 20, 25])]);
    let fixes = editor.about("codeAction", json!({ "range": error["range"], "context": { "diagnostics": [error] } }));
    let fix = &fixes[0]["edit"]["changes"][&editor.uri][0];
    editor.change(3, json!({ "range": fix["range"], "text": fix["newText"] }));
    assert_eq!(editor.diagnostics(3), json!([]));
    let edits = editor.about("formatting", json!({}));
    assert_eq!(
        (&edits[0]["range"]["start"], &edits[0]["newText"]),
        (&at(1, 0)["position"], &json!("print \"é😀\", count(holes)\n"))
    );
}

#[test]
fn a_changed_part_brings_new_diagnostics() {
    let mut editor = Editor::open("load \"plate.step\"\nassert count(holes) == 5", json!({}));
    assert_eq!(editor.diagnostics(1), json!([]));
    editor.folder.write("plate.step", part("block.step"));
    editor.wait(|message| message["params"]["diagnostics"][0]["code"] == "assertion-failed");
}

#[test]
fn it_answers_while_a_slow_script_runs_and_drops_that_run() {
    let mut editor = Editor::open(&format!("load \"plate.step\"\nlet a = 1mm\n{}", endless_edits()), json!({}));
    let hints = editor.request("textDocument/inlayHint", json!({ "range": range([1, 0, 20]) }));
    has_in_order(&editor.about("hover", at(1, 4))["contents"]["value"].to_string(), &["a: a length"]);
    assert_eq!(each(&editor.about("completion", at(0, 2)), "/label"), json!(["load"]));
    editor.change(2, json!({ "text": "print b" }));
    assert_eq!(editor.wait(|message| message["id"] == hints)["error"]["code"], -32801);
    assert_eq!(each(&editor.diagnostics(2), "/code"), json!(["unknown-name"]));
    assert!(editor.skipped.iter().all(|message| message["params"]["version"] != 1));
}
