//! `run`, `check` and `info`.

use serde_json::{Value, json};

use crate::folder::{Folder, has_in_order};

const TALLER: &str = "load \"plate.step\"\nparam lift = 5mm\npull planes facing +z by lift\nsave \"out/taller.step\"\n";

fn report(folder: &Folder, arguments: &[&str]) -> (i32, Value) {
    let output = folder.command(arguments).arg("--json").output().unwrap();
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

fn files(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn run_saves_beside_the_script_and_check_saves_nothing() {
    let folder = Folder::new();
    folder.write("sub/a.pp", TALLER.replace("plate", "../plate"));
    assert_eq!(folder.run(&["check", "sub/a.pp"], "").0, 0);
    assert!(!folder.path("sub/out").exists());
    let (status, text) = folder.run(&["run", "sub/a.pp", "--set", "lift=1cm"], "");
    assert_eq!(status, 0);
    has_in_order(&text, &["line 3: moved 1 face", "volume +22711.947 mm³", "saved sub/out/taller.step"]);
    let first = folder.read("sub/out/taller.step");
    folder.run(&["run", "sub/a.pp", "--set", "lift=10"], "");
    assert_eq!(folder.read("sub/out/taller.step"), first);
    assert_eq!(report(&folder, &["info", "sub/out/taller.step"]).1["size"], json!([60.0, 40.0, 20.0]));
}

#[test]
fn the_report_has_the_model_the_edits_and_their_critical_points() {
    let folder = Folder::new();
    folder.write("a.pp", "load \"plate.step\"\ntranslate holes largest by 28mm along +x\nprint count(faces)");
    let (status, report) = report(&folder, &["run", "a.pp"]);
    assert_eq!((status, &report["version"], &report["ok"]), (0, &json!(1), &json!(true)));
    assert_eq!((&report["model"]["solids"], &report["model"]["faces"]), (&json!(1), &json!(12)));
    assert_eq!(report["printed"], json!([{ "line": 3, "text": "12" }]));
    let (edit, point) = (&report["edits"][0], &report["edits"][0]["critical_points"][0]);
    assert_eq!((&edit["line"], &edit["scheme"], &edit["driven"]), (&json!(2), &json!("ring 1"), &json!([])));
    assert!((point["t"].as_f64().unwrap() - 26.0 / 28.0).abs() < 1e-9);
    let event = &point["events"][0];
    assert_eq!((&event["kind"], &event["change"]), (&json!("interior-tangency"), &json!("new-connection")));
    assert_eq!(event["faces"][0], edit["moved"][0]);
}

#[test]
fn every_failure_has_a_report_and_an_exit_status() {
    let folder = Folder::new();
    folder.write("a.pp", TALLER);
    folder.write("deep.pp", "load \"plate.step\"\n  push planes facing +z by 20mm\nsave \"b.step\"");
    let cases: [(&[&str], i32, &str); 7] = [
        (&["run", "missing.pp"], 1, "cannot-read"),
        (&["run", "plate.step"], 1, "cannot-read"),
        (&["run", "deep.pp"], 1, "solid-vanishes"),
        (&["info", "a.pp"], 1, "bad-part"),
        (&["run", "a.pp", "--set", "list=1"], 2, "bad-set"),
        (&["run", "a.pp", "--set", "lift"], 2, "usage"),
        (&["run"], 2, "usage"),
    ];
    for (arguments, expected, code) in cases {
        let (status, report) = report(&folder, arguments);
        assert_eq!((status, &report["ok"], &report["diagnostics"][0]["code"]), (expected, &json!(false), &json!(code)));
    }
    let error = &report(&folder, &["run", "deep.pp"]).1["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(28)));
    assert!((error["reach"].as_f64().unwrap() - 0.5).abs() < 1e-6);
    assert_eq!(files(&folder), ["a.pp", "deep.pp", "plate.step"]);
}

#[test]
fn one_file_that_cannot_be_saved_keeps_all_from_being_saved() {
    let folder = Folder::new();
    folder.write("old.step", "old");
    folder.write("a.pp", format!("{TALLER}save \"old.step\"\nsave \"a.pp/b.step\""));
    let (status, text) = folder.run(&["run", "a.pp"], "");
    assert_eq!((status, folder.read("old.step")), (1, "old".into()), "{text}");
    assert_eq!(files(&folder), ["a.pp", "old.step", "plate.step"]);
}

/// A limit on the size of files fails a write half-way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("old.step", "old");
    folder.write("a.pp", "load \"plate.step\"\nsave \"old.step\"");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 4; exec \"$0\" run a.pp", env!("CARGO_BIN_EXE_pushpull")]);
    let output = shell.current_dir(folder.path("")).output().unwrap();
    has_in_order(&String::from_utf8_lossy(&output.stderr), &["cannot-write", "old.step", "no file was changed"]);
    assert_eq!((output.status.code(), folder.read("old.step")), (Some(1), "old".into()));
    assert_eq!(files(&folder), ["a.pp", "old.step", "plate.step"]);
}

#[cfg(unix)]
#[test]
fn a_link_to_the_input_is_the_input_and_stays_a_link() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("plate.step", folder.path("link.step")).unwrap();
    folder.write("a.pp", TALLER.replace("out/taller", "link"));
    let before = folder.read("plate.step");
    assert_eq!((folder.run(&["run", "a.pp"], "").0, folder.read("plate.step") == before), (1, true));
    assert_eq!(
        (folder.run(&["run", "a.pp", "--overwrite-input"], "").0, folder.read("plate.step") == before),
        (0, false)
    );
    assert!(folder.path("link.step").is_symlink());
}

#[test]
fn names_from_files_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.write("odd.step", folder.read("plate.step").replace("'plate'", "'\\X\\1B[31mplate'"));
    folder.write("a.pp", "load \"odd.step\"\nprint \"\u{1b}[2J\"\npull faces of solid \"\u{1b}\" by 1");
    for arguments in [["info", "odd.step"], ["run", "a.pp"]] {
        let text = folder.run(&arguments, "").1;
        assert!(text.contains("[31mplate") && !text.contains('\u{1b}'), "{text}");
    }
}
