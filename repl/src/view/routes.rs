//! What the server serves: the page's own files, and the model that it shows. No path is ever looked up on disk.

use std::sync::Arc;

use serde_json::{Value, json};

use super::edit::{Editor, Hold, Way};
use super::http::{Request, Response};
use super::picks::Picks;
use super::scene::Scene;
use super::{Board, Content, wire};
use crate::lines::Lines;

macro_rules! files {
    ($($kind:literal: $($name:literal),+;)+) => {
        &[$($((concat!("/", $name), $kind, include_bytes!(concat!("page/", $name)))),+),+]
    };
}

/// Each file's path, type and bytes.
const FILES: &[(&str, &str, &[u8])] = files! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "style.css", "tools.css";
    "image/svg+xml": "icon.svg";
    "text/javascript; charset=utf-8":
        "api.js", "camera.js", "controls.js", "dom.js", "drag.js", "editor.js", "handles.js", "inspector.js", "main.js",
        "pick.js", "renderer.js", "ruler.js", "scene.js", "scrubber.js", "section.js", "shaders.js", "solids.js",
        "stage.js", "statements.js", "vector.js";
};

type Answer = Result<Response, Response>;

pub fn answer(board: &Board, request: &Request) -> Response {
    let answer = match board.editor.as_ref().filter(|_| request.is_post) {
        Some(editor) => edit(board, editor, request),
        None => look(board, request),
    };
    answer.unwrap_or_else(|refusal| refusal)
}

fn look(board: &Board, request: &Request) -> Answer {
    match if request.path == "/" { "/index.html" } else { request.path } {
        "/state" => Ok(as_json(&board.news(request.get("seen")))),
        "/scene" => Ok(as_bytes(board.sent.encode(&scene(board, request)?.0, request.get("base"), json!({})))),
        "/pick" => pick(board, request, None),
        path => {
            FILES.iter().find(|it| it.0 == path).map(|&(_, kind, bytes)| Response::ok(kind, bytes)).ok_or_else(missing)
        }
    }
}

/// Only a request with the secret gets here.
fn edit(board: &Board, editor: &Editor, request: &Request) -> Answer {
    let done = |result: Result<(), String>| result.map(|()| as_json(&Value::Null)).map_err(conflict);
    match request.path {
        "/pick" => pick(board, request, Some(editor)),
        "/drag" => {
            let preview = editor.preview(&hold(board, editor, request)?, request.get("fault") == Some(1));
            Ok(as_bytes(match preview.ok_or_else(out_of_date)? {
                (news, Some(scene)) if request.get("ahead") != Some(1) => {
                    board.sent.encode(&scene, request.get("base"), news)
                }
                (news, _) => wire::packet(&news, &[]),
            }))
        }
        "/write" => done(editor.write(&hold(board, editor, request)?)),
        "/undo" => done(editor.go(Way::Undo)),
        "/redo" => done(editor.go(Way::Redo)),
        _ => Err(missing()),
    }
}

fn as_json(value: &Value) -> Response {
    Response::ok("application/json", value.to_string().into_bytes())
}

fn as_bytes(bytes: Vec<u8>) -> Response {
    Response::ok("application/octet-stream", bytes)
}

fn missing() -> Response {
    Response::refusal("404 Not Found", "not found")
}

fn conflict(reason: String) -> Response {
    Response::refusal("409 Conflict", reason)
}

fn out_of_date() -> Response {
    Response::refusal("410 Gone", "the script has changed")
}

/// The scene at the moment that a request names, what it is a scene of, and the index of its step.
fn scene(board: &Board, request: &Request) -> Result<(Scene, Content, usize), Response> {
    let shown = board.lock().shown.clone();
    if request.get("run") != Some(shown.id) {
        return Err(out_of_date());
    }
    let index: usize = request.get("step").ok_or_else(missing)?;
    let t = request.get("t").filter(|t| (0.0..=1.0).contains(t)).ok_or_else(missing)?;
    let scene = match &shown.content {
        Content::Script(script) => {
            let step = script.run.steps.get(index).ok_or_else(missing)?;
            Scene::at(step, Lines::of(&script.text).line(step.span), t).map_err(conflict)?
        }
        Content::Comparison(both) => Scene::of_comparison(both, index.checked_sub(1), t > 0.0).ok_or_else(missing)?,
    };
    Ok((scene, shown.content, index))
}

fn pick(board: &Board, request: &Request, editor: Option<&Editor>) -> Answer {
    let (scene, content, step) = scene(board, request)?;
    let picks = Picks::read(&scene.model, request).ok_or_else(missing)?;
    let (card, selector) = picks.describe(&scene);
    let grip = match (editor, content) {
        (Some(editor), Content::Script(script)) if request.get("t") == Some(1.0) => {
            editor.offer(script, step, &picks, selector.as_deref())
        }
        _ => Value::Null,
    };
    Ok(as_json(&json!({ "card": card, "grip": grip })))
}

fn hold(board: &Board, editor: &Editor, request: &Request) -> Result<Hold, Response> {
    let grip = editor.grip(request.get("grip").ok_or_else(missing)?).ok_or_else(out_of_date)?;
    if !matches!(&board.lock().shown.content, Content::Script(script) if Arc::ptr_eq(script, &grip.script)) {
        return Err(out_of_date());
    }
    let value = request.get("value").filter(|value: &f64| value.is_finite()).ok_or_else(missing)?;
    Ok(Hold { grip, handle: request.get("handle").ok_or_else(missing)?, value })
}
