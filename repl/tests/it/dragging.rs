//! What `view --edit` writes, and what it must not. The hand itself is tested in tests/browser.

use serde_json::{Value, json};

use crate::folder::{Folder, has_in_order};
use crate::server::{Server, header};

const LOAD: &str = "load \"plate.step\"";
const PULL: &str = "pull planes facing +z by 2.5mm";

struct Page {
    folder: Folder,
    server: Server,
    /// The id of the run that it last worked on.
    run: Value,
}

impl Page {
    fn open(script: impl AsRef<[u8]>, arguments: &[&str]) -> Self {
        let folder = Folder::new();
        folder.write("a.pp", script);
        let server = Server::new(&folder, &[&["view", "a.pp"], arguments].concat(), "");
        Self { folder, server, run: Value::Null }
    }

    fn post_with(&self, path: &str, headers: &str) -> (u16, Vec<u8>) {
        self.server.ask(&format!("POST {path} HTTP/1.1\r\nHost: {}{headers}", self.server.address))
    }

    fn post(&self, path: &str) -> (u16, Vec<u8>) {
        self.post_with(
            path,
            &format!("\r\nOrigin: http://{}\r\nPushpull-Key: {}", self.server.address, self.server.key),
        )
    }

    /// Waits for a run that is newer than the last.
    fn follow(&mut self) -> Value {
        let state = self.server.until(|state| state["run"]["id"] != self.run);
        self.run = state["run"]["id"].clone();
        state
    }

    /// The grip at a step, on the face with this name, or with none on the step's own line.
    fn grip(&self, step: usize, name: Option<&str>) -> Value {
        let pick = |faces: String| {
            let (_, body) = self.post(&format!("/pick?run={}&step={step}&t=1&at=20,10,10&faces={faces}", self.run));
            serde_json::from_slice::<Value>(&body).unwrap()
        };
        let mut picks = (0..).map(|index: u32| pick(name.map(|_| index.to_string()).unwrap_or_default()));
        picks.find(|pick| pick["card"]["name"] == json!(name)).unwrap()["grip"].take()
    }

    /// The query for a grip's first handle.
    fn hold(&self, step: usize, name: Option<&str>, value: &str) -> String {
        format!("grip={}&handle=0&value={value}", self.grip(step, name)["id"])
    }

    fn pull_the_top(&self, step: usize) -> String {
        format!("/write?{}", self.hold(step, Some("plane z = 10"), "2.5"))
    }

    fn script(&self) -> String {
        self.folder.read("a.pp")
    }
}

#[test]
fn a_line_goes_after_the_chosen_statement_and_before_save() {
    let cases = [
        (format!("{LOAD}|"), 0),
        (format!("{LOAD}  # as it came|\n\n# For the shop.\nsave \"b.step\"\nprint volume()\n"), 2),
        (format!("{LOAD}\nlet all = holes\n    parallel to z # bolts|\nprint all\n"), 1),
        (format!("{LOAD}\nfor hole in holes {{\n    resize hole to diameter 6\n}} # done|\nsave \"b.step\"\n"), 6),
        (format!("{LOAD}|\nremove spheres\n"), 1),
    ];
    for (marked, step) in cases {
        let mut page = Page::open(marked.replace('|', ""), &["--edit"]);
        page.follow();
        assert_eq!(page.post(&page.pull_the_top(step)).0, 200);
        assert_eq!(page.script(), marked.replace('|', &format!("\n{PULL}")));
        assert!(!page.folder.path("b.step").exists());
    }
    let mut page = Page::open(format!("{LOAD}\nfor hole in holes {{\n    remove hole\n}}\n"), &["--edit"]);
    page.follow();
    assert_eq!(page.grip(3, Some("plane z = 10"))["handles"], json!([]));
}

#[test]
fn the_handle_of_a_line_changes_just_its_number() {
    for (lines, value, old, new) in [
        ("push planes facing +z  by 0.1 in # thin", "5.08", "0.1 in", "0.2 in"),
        ("param cut = -2\nlet depth = cut\npull planes facing +z by -depth", "3", "= -2", "= -3"),
        ("translate holes largest by (1, -2mm, 0)", "-4.5", "(1,", "(-4.5,"),
        ("rotate planes facing +x by 2deg about y through (60, 0, 0)", "7", "2deg", "7deg"),
        ("resize holes largest to diameter 9mm", "7", "9mm", "7mm"),
    ] {
        let script = format!("{LOAD}\n{lines}\nparam later = 1\n");
        let mut page = Page::open(&script, &["--edit", "--set", "later=2"]);
        page.follow();
        assert_eq!(page.post(&format!("/write?{}", page.hold(lines.lines().count(), None, value))).0, 200, "{lines}");
        assert_eq!(page.script(), script.replace(old, new));
    }
    let script = format!("{LOAD}\nparam lift = 2\npull planes facing +z by lift\npull planes facing +z by 2 * 1mm\n");
    let mut page = Page::open(script, &["--edit", "--set", "lift=3"]);
    page.follow();
    assert_eq!([2, 3].map(|step| page.grip(step, None)["handles"].take()), [json!([]), json!([])]);
}

#[test]
fn a_draft_says_how_far_it_can_go_and_only_what_works_is_written() {
    let mut page = Page::open(LOAD, &["--edit"]);
    page.follow();
    let hold = |value| page.hold(0, Some("plane z = 10"), value);
    let refusal = header(&page.post(&format!("/drag?{}", hold("-12"))).1)["refusal"].take();
    assert!((refusal["reach"].as_f64().unwrap() + 10.0).abs() < 1e-3, "{refusal}");
    for (value, status) in [("-12", 409), ("1e300", 409), ("NaN", 404), ("2mm%0Asave%20%22b.step%22", 404)] {
        assert_eq!(page.post(&format!("/write?{}", hold(value))).0, status, "{value}");
    }
    assert_eq!(page.post("/write?grip=0&handle=99&value=1").0, 409);
    assert_eq!(page.script(), LOAD);
}

#[test]
fn only_the_page_with_the_secret_may_write() {
    let mut page = Page::open(LOAD, &["--edit"]);
    let state = page.follow();
    let (write, Server { address, key, .. }) = (page.pull_the_top(0), &page.server);
    assert!(key.len() == 32 && !state.to_string().contains(key) && *key != Page::open(LOAD, &["--edit"]).server.key);
    let (origin, secret) = (format!("\r\nOrigin: http://{address}"), format!("\r\nPushpull-Key: {key}"));
    for headers in [
        origin.clone(),
        secret.clone(),
        format!("{origin}\r\nPushpull-Key: {}", &key[1..]),
        format!("{origin}\r\nPushpull-Key: {}", "0".repeat(32)),
        format!("\r\nOrigin: http://localhost:1{secret}"),
        format!("\r\nOrigin: null{secret}"),
        format!("{origin}{secret}\r\nSec-Fetch-Site: cross-site"),
    ] {
        assert_eq!(page.post_with(&write, &headers).0, 403, "{headers}");
    }
    assert_eq!(page.server.ask(&format!("GET {write} HTTP/1.1\r\nHost: {address}{origin}{secret}")).0, 404);
    assert_eq!(page.script(), LOAD);
    assert_eq!(page.post(&write).0, 200);

    let mut page = Page::open(LOAD, &[]);
    assert_eq!((page.follow()["history"].take(), &*page.server.key), (Value::Null, ""));
    assert_eq!([&*write, "/undo"].map(|path| page.post(path).0), [501, 501]);
    assert_eq!(page.script(), LOAD);
}

#[test]
fn undo_and_redo_give_back_the_very_bytes() {
    let bytes = |text: String| {
        Vec::from_iter(format!("\u{feff}# Größe\r\n{text}\r\n").encode_utf16().flat_map(u16::to_le_bytes))
    };
    let (before, after) = (bytes(LOAD.into()), bytes(format!("{LOAD}\r\n{PULL}")));
    let mut page = Page::open(&before, &["--edit"]);
    page.follow();
    for (path, expected, history) in [
        (&*page.pull_the_top(0), &after, json!({ "undo": PULL, "redo": null })),
        ("/undo", &before, json!({ "undo": null, "redo": PULL })),
        ("/redo", &after, json!({ "undo": PULL, "redo": null })),
    ] {
        assert_eq!(page.post(path).0, 200);
        assert_eq!(
            (&std::fs::read(page.folder.path("a.pp")).unwrap(), &page.follow()["history"]),
            (expected, &history)
        );
    }
    assert_eq!(page.post("/redo").0, 409);
}

#[test]
fn a_script_that_changed_meanwhile_is_left_alone() {
    let mut page = Page::open(LOAD, &["--edit"]);
    page.follow();
    let write = page.pull_the_top(0);
    // Half-typed text does not run, so the page still shows the run that the grip is for.
    page.folder.write("a.pp", format!("{LOAD}\npull ("));
    page.server.until(|state| state["stale"] == true);
    let (status, reason) = page.post(&write);
    assert_eq!((status, page.script()), (409, format!("{LOAD}\npull (")));
    has_in_order(str::from_utf8(&reason).unwrap(), &["a.pp has changed on disk"]);

    page.folder.write("a.pp", format!("{LOAD}\n"));
    page.follow();
    assert_eq!(page.post(&write).0, 410);
    assert_eq!(page.post(&page.pull_the_top(0)).0, 200);
    let mine = page.script() + "# mine\n";
    page.folder.write("a.pp", &mine);
    assert_eq!((page.post("/undo").0, page.script()), (409, mine));
    assert_eq!(std::fs::read_dir(page.folder.path("")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn the_write_is_by_rename_and_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("real.pp", LOAD);
    symlink("real.pp", folder.path("a.pp")).unwrap();
    let real = folder.path("real.pp");
    let server = Server::new(&folder, &["view", "a.pp", "--edit"], "");
    let mut page = Page { folder, server, run: Value::Null };
    page.follow();
    for (mode, status) in [(0o440, 409), (0o640, 200)] {
        std::fs::set_permissions(&real, PermissionsExt::from_mode(mode)).unwrap();
        page.follow();
        let before = real.metadata().unwrap();
        assert_eq!(page.post(&page.pull_the_top(0)).0, status);
        assert_eq!(
            (real.metadata().unwrap().mode(), real.metadata().unwrap().ino() != before.ino()),
            (before.mode(), status == 200)
        );
    }
    assert!(page.folder.path("a.pp").is_symlink() && page.folder.read("real.pp").ends_with(PULL));
}

#[test]
fn a_part_starts_a_new_script_and_replaces_none() {
    let folder = Folder::new();
    folder.write("jobs/plate.step", "another part");
    Server::new(&folder, &["view", "plate.step", "--edit", "jobs/plate.pp"], "").finished(2);
    assert_eq!(folder.read("jobs/plate.pp"), "load \"../plate.step\"\n\nsave \"plate-2.step\"\n");
    for (arguments, status, message) in [
        (&["plate.step", "--edit", "jobs/plate.pp"][..], 1, "the file already exists"),
        (&["plate.step", "--edit", "jobs/plate.step"], 2, "must end in .pp"),
        (&["plate.step", "--edit"], 2, "need a script"),
        (&["none.step", "--edit", "new.pp"], 1, "there is no file"),
    ] {
        let (found, output) = folder.run(&[&["view"], arguments].concat(), "");
        assert!(found == status && output.contains(message), "{output}");
    }
    assert!(!folder.path("new.pp").exists() && folder.read("jobs/plate.step") == "another part");
}
