//! Messages on stdin and stdout. One that cannot be read is answered with an error, and the next is read as usual.

use std::io::{self, BufRead, Read, Write};

use crossbeam_channel::Receiver;
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// No header of the protocol comes near this length.
const LONGEST_HEADER: u64 = 8 << 10;

/// The client's messages, up to the end of its output or the first error in their framing.
pub fn incoming() -> Receiver<io::Result<Message>> {
    let (sender, messages) = crossbeam_channel::bounded(0);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        let bodies = std::iter::from_fn(|| read_body(&mut input).transpose());
        bodies.filter_map(|body| body.map(|body| parse(&body)).transpose()).try_for_each(|it| sender.send(it).ok())
    });
    messages
}

/// A client that has gone is noticed when reading from it.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        match String::from_utf8_lossy(&line).split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => length = value.trim().parse().ok(),
            None if line.trim_ascii().is_empty() => break,
            _ => {}
        }
    }
    let length = length.ok_or_else(|| io::Error::other("a message from the editor has no Content-Length"))?;
    let mut body = Vec::new();
    Ok((input.take(length).read_to_end(&mut body)? as u64 == length).then_some(body))
}

fn parse(body: &[u8]) -> Option<Message> {
    match serde_json::from_slice::<Value>(body) {
        Ok(value) => {
            let id = value["id"].clone();
            serde_json::from_value(value)
                .map_err(|_| refuse(&id, ErrorCode::InvalidRequest, "this is not a request"))
                .ok()
        }
        Err(cause) => {
            let mended = serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))).ok();
            let id = if let Some(Message::Request(request)) = &mended { json!(request.id) } else { Value::Null };
            refuse(&id, ErrorCode::ParseError, &format!("the message is not valid JSON: {cause}"));
            // The editor treats a change as applied whatever we answer, and counts its later positions from there.
            mended.filter(|message| matches!(message, Message::Notification(_)))
        }
    }
}

/// The id may be null, which a `Message` cannot hold.
fn refuse(id: &Value, code: ErrorCode, message: &str) {
    let id = if id.is_number() || id.is_string() { id } else { &Value::Null };
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } }).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}

/// JSON with U+FFFD, which is as wide in UTF-16, for each escape of half a surrogate pair that lacks its other half.
fn without_lone_surrogates(mut text: &str) -> String {
    const ESCAPE: usize = r"\uD83D".len();
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + ESCAPE)?.strip_prefix(r"\u")?, 16).ok();
    let mut mended = String::new();
    while let Some(at) = text.find('\\') {
        let (length, replacement) = match (unit(text, at), unit(text, at + ESCAPE)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE, None),
            (Some(0xD800..=0xDFFF), _) => (ESCAPE, Some("\u{FFFD}")),
            _ => (if text[at..].starts_with(r"\\") { 2 } else { 1 }, None),
        };
        mended.extend([&text[..at], replacement.unwrap_or(&text[at..at + length])]);
        text = &text[at + length..];
    }
    mended + text
}
