//! The view's server, over a real socket. The page itself is tested in tests/browser.

use std::io::Write;

use serde_json::Value;

use crate::folder::{Folder, has_in_order};
use crate::server::{Server, header};

const SCRIPT: &str = "load \"plate.step\"\npull planes facing +z by 4mm\nsave \"out.step\"\n";

#[test]
fn view_scrubs_and_saves_nothing_while_watch_saves() {
    let folder = Folder::new();
    folder.write("a.pp", SCRIPT);
    for (arguments, saves) in [(&["view", "a.pp"][..], false), (&["watch", "a.pp", "--view"], true)] {
        let server = Server::new(&folder, arguments, "");
        has_in_order(&server.totals(&server.finished(3), 1, 0.25), &["60 × 40 × 11 mm"]);
        assert_eq!(folder.path("out.step").exists(), saves);
    }
}

#[test]
fn the_repl_keeps_its_view_up_to_date() {
    let folder = Folder::new();
    let mut server = Server::new(&folder, &["plate.step"], ":view\n:history\n");
    let lines = "pull planes facing +z by 4mm\n:history\n";
    server.process.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    has_in_order(&server.totals(&server.finished(2), 1, 1.0), &["60 × 40 × 14 mm"]);
}

#[test]
fn only_the_page_and_the_model_are_served_and_only_to_the_page() {
    let folder = Folder::new();
    let server = Server::new(&folder, &["view", "plate.step"], "");
    assert!(server.address.starts_with("127.0.0.1:"));
    let run = server.finished(1)["run"]["id"].clone();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/view/page")).unwrap().flatten() {
        assert_eq!(server.get(&format!("/{}", file.file_name().display())), (200, std::fs::read(file.path()).unwrap()));
    }
    let beyond = [format!("/scene?run={run}&step=1&t=1"), format!("/scene?run={run}&step=0&t=NaN")];
    for path in ["/plate.step", "/../plate.step", &beyond[0], &beyond[1]] {
        assert_eq!(server.get(path).0, 404, "{path}");
    }
    for (request, status) in [
        ("GET / HTTP/1.1\r\nHost: localhost:9", 200),
        ("GET / HTTP/1.1\r\nHost: other.example", 403),
        ("GET /state HTTP/1.1\r\nHost: localhost.other.example", 403),
        ("GET /state HTTP/1.1", 403),
        ("GET /state HTTP/1.1\r\nHost: localhost\r\nSec-Fetch-Site: cross-site", 403),
        ("POST /state HTTP/1.1\r\nHost: localhost", 501),
        ("nonsense", 400),
    ] {
        assert_eq!(server.ask(request).0, status, "{request}");
    }
}

#[test]
fn a_missing_file_or_a_busy_port_is_an_error() {
    let folder = Folder::new();
    let (status, output) = folder.run(&["view", "plat.step"], "");
    assert_eq!(status, 1);
    has_in_order(&output, &["there is no file", "plate.step"]);
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let (status, output) = folder.run(&["view", "plate.step", "--port", &port], "");
    assert_eq!(status, 1);
    has_in_order(&output, &["cannot serve on port", &port]);
}

#[test]
fn a_scene_leaves_out_the_faces_that_the_page_has() {
    let folder = Folder::new();
    folder.write("a.pp", "load \"plate.step\"\ntranslate holes largest by 4mm along +x\n");
    let server = Server::new(&folder, &["view", "a.pp"], "");
    let run = &server.finished(2)["run"]["id"];
    let scene = |query: String| header(&server.get(&format!("/scene?run={run}&step=1&{query}")).1)["scene"].take();
    let sent = |scene: &Value| scene["faces"].as_array().unwrap().iter().filter(|face| face.get(3).is_some()).count();
    let first = scene("t=0.5".into());
    // The hole, and the top and the bottom that it runs through.
    assert_eq!(
        [sent(&first), sent(&scene(format!("t=1&base={}", first["id"]))), sent(&scene("t=1&base=7".into()))],
        [11, 3, 11]
    );
}
