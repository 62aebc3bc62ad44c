//! What the server serves: the page's own files, and the run that it shows. No path is ever looked up on disk.

use serde_json::Value;

use super::Board;
use super::http::{Request, Response};
use super::scene::Scene;
use crate::lines::Lines;

macro_rules! files {
    ($($kind:literal: $($name:literal),+;)+) => {
        &[$($((concat!("/", $name), $kind, include_bytes!(concat!("page/", $name)))),+),+]
    };
}

/// Each file's path, type and bytes.
const FILES: &[(&str, &str, &[u8])] = files! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "style.css";
    "image/svg+xml": "icon.svg";
    "text/javascript; charset=utf-8":
        "api.js", "camera.js", "controls.js", "dom.js", "inspector.js", "main.js", "pick.js", "renderer.js",
        "scrubber.js", "shaders.js", "stage.js", "statements.js", "vector.js";
};

pub fn answer(board: &Board, request: &Request) -> Response {
    let json = |value: Value| Response::ok("application/json", value.to_string().into_bytes());
    let path = if request.path == "/" { "/index.html" } else { request.path };
    let answer = match path {
        "/state" => Ok(json(board.news(request.get("seen")))),
        "/scene" => scene(board, request).map(|scene| Response::ok("application/octet-stream", scene.encode())),
        "/face" => scene(board, request).and_then(|scene| {
            request.get("index").and_then(|index| super::face::describe(&scene, index)).map(json).ok_or_else(missing)
        }),
        _ => FILES
            .iter()
            .find(|file| file.0 == path)
            .map(|&(_, kind, bytes)| Response::ok(kind, bytes))
            .ok_or_else(missing),
    };
    answer.unwrap_or_else(|refusal| refusal)
}

fn missing() -> Response {
    Response::refusal("404 Not Found", "there is no such thing here")
}

fn scene(board: &Board, request: &Request) -> Result<Scene, Response> {
    let shown = board.lock().shown.clone();
    if request.get("run") != Some(shown.id) {
        return Err(Response::refusal("410 Gone", "the script has been run again since"));
    }
    let step = request.get("step").and_then(|index: usize| shown.run.steps.get(index)).ok_or_else(missing)?;
    let t = request.get("t").filter(|t| (0.0..=1.0).contains(t)).ok_or_else(missing)?;
    Scene::at(step, Lines::of(&shown.text).line(step.span), t)
        .map_err(|reason| Response::refusal("409 Conflict", reason))
}
