//! `diff`, by itself and under real git.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::folder::{Folder, has_in_order, part};

/// Saves what some lines make of a part.
fn make(folder: &Folder, name: &str, from: &str, lines: &str) {
    folder.write("make.pp", format!("load \"{from}\"\n{lines}\nsave \"{name}\"\n"));
    assert_eq!(folder.run(&["run", "make.pp"], "").0, 0, "{lines}");
}

#[test]
fn changes_are_said_in_an_engineers_words() {
    let folder = Folder::new();
    crate::odd_parts::write_into(&folder.path(""));
    for (old, lines, expected) in [
        (
            "plate",
            "resize holes farthest +x to diameter 6.2\npull planes facing +z by 2",
            &["2 holes ⌀5 → ⌀6.2", "plane z = 10 moved +2 mm"][..],
        ),
        ("plate", "translate holes largest by 28 along +x", &["hole ⌀8 moved 28 mm along +x, from (30, 20, 5)"]),
        ("boss", "translate bosses by (15, 4, 0)", &["boss ⌀12 moved by (15, 4, 0) mm, from (20, 20, 17.5)"]),
        (
            "rounded-block",
            "push planes facing +z by 6",
            &["plane z = 20 moved -6 mm", "4 ball corners R4 and 4 fillets R4 followed"],
        ),
        ("block", "rotate planes facing +x by -5deg about y through (40, 0, 0)", &["plane x = 40 tilted -5° about y"]),
        (
            "drilled",
            "remove holes where blind",
            &["hole ⌀4 removed, at (20, 10, 7.5)", "hole ⌀5 removed, at (30, 10, 6.25)"],
        ),
    ] {
        let old = format!("{old}.step");
        make(&folder, "new.step", &old, lines);
        let (status, output) = folder.run(&["diff", &old, "new.step"], "");
        let (mut said, mut expected) = (Vec::from_iter(output.lines()), expected.to_vec());
        assert!(said.pop().unwrap().starts_with("volume "), "{output}");
        [&mut said, &mut expected].into_iter().for_each(|lines| lines.sort_unstable());
        assert_eq!((status, said), (1, expected));
    }
}

#[test]
fn an_assembly_names_the_solid_and_tells_a_move_from_an_edit() {
    let folder = Folder::new();
    crate::odd_parts::write_into(&folder.path(""));
    has_in_order(&folder.run(&["diff", "block.step", "pair.step"], "").1, &["solid \"block\" added\n"]);
    folder.write("far.step", folder.read("pair.step").replace("(100.,0.,0.)", "(100.,70.,0.)"));
    let moved = "solid \"block\" moved 70 mm along +y\n";
    assert_eq!(folder.run(&["diff", "pair.step", "far.step"], ""), (1, format!("{moved}volume stays 48000 mm³\n")));
    make(&folder, "both.step", "far.step", "pull face at (20, 15, 20) by 1");
    let output = folder.run(&["diff", "pair.step", "both.step"], "").1;
    has_in_order(&output, &[moved, "2 planes z = 20 moved +1 mm\nvolume 48000 → 50400 mm³ (+2400 mm³)"]);
}

#[test]
fn the_status_is_that_of_diff_and_the_report_has_the_numbers() {
    let folder = Folder::new();
    folder.write("block.igs", include_bytes!("../block.igs"));
    make(&folder, "block.step", "block.igs", "");
    let (status, output) = folder.run(&["diff", "block.igs", "block.step"], "");
    assert!(status == 0 && output.starts_with("no change of shape"), "{output}");

    folder.write("a.pp", "load \"plate.step\"\nsave \"a.step\"\n");
    folder.write("b.pp", "load \"plate.step\"\nresize holes largest to radius 6\nsave \"b.step\"\n");
    let (status, output) = folder.run(&["diff", "a.pp", "b.pp", "--json", "--picture", "both.png"], "");
    let report: Value = serde_json::from_str(&output).unwrap();
    let change = &report["changes"][0];
    assert_eq!((status, &report["same"], &change["kind"]), (1, &json!(false), &json!("resized")));
    assert_eq!(change["items"][0]["radius"], json!({ "from": 4.0, "to": 6.0 }));
    assert!(!folder.path("a.step").exists() && !folder.path("b.step").exists());

    let file = std::io::Cursor::new(std::fs::read(folder.path("both.png")).unwrap());
    let mut picture = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; picture.output_buffer_size().unwrap()];
    let width = picture.next_frame(&mut pixels).unwrap().width as usize;
    let orange = pixels.chunks(3).enumerate().filter(|(_, rgb)| rgb[0] > rgb[2].saturating_add(80));
    let (left, right): (Vec<_>, Vec<_>) = orange.partition(|(index, _)| index % width < width / 2);
    assert!(left.len() > 500 && right.len() > left.len());

    folder.write("bad.pp", "load \"plate.step\"\nremove spheres\n");
    for (arguments, message) in [
        (&["plate.step", "none.step"][..], "there is no file none.step"),
        (&["a.pp", "bad.pp"], "bad.pp, line 2: the part has no spheres"),
        (&["plate.step"], "compares two files"),
        (&["a.pp", "b.pp", "--picture", "plate.step"], "must end in .png"),
    ] {
        let (status, output) = folder.run(&[&["diff"], arguments].concat(), "");
        assert!(status == 2 && output.contains(message), "{output}");
    }
}

/// Runs a line of shell with our binary on the path, and returns what it prints.
#[cfg(unix)]
fn shell(folder: &Folder, line: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_pushpull")).parent().unwrap();
    let mut command = Command::new("sh");
    command.args(["-ec", line]).current_dir(folder.path("")).env_clear();
    command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    let output = command.env("GIT_CONFIG_NOSYSTEM", "1").env("HOME", folder.path("")).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn git_describes_its_parts_with_the_set_up_in_the_manual() {
    let folder = Folder::new();
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/diff.md")).unwrap();
    let blocks = Vec::from_iter(manual.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()));
    for name in ["-broken.step", "gone.step", "old name.step"] {
        folder.write(name, part(if name == "old name.step" { "bracket.step" } else { "block.step" }));
    }
    shell(
        &folder,
        &format!("git init -q\n{}git add .\ngit -c user.name=t -c user.email=t@t commit -qm parts", blocks[0]),
    );

    make(&folder, "new.step", "plate.step", "resize holes farthest +x to diameter 6");
    make(&folder, "new name.step", "old name.step", "resize holes where diameter == 5mm to diameter 5.5");
    folder.write("-broken.step", "not a part");
    folder.write("added.igs", include_bytes!("../block.igs"));
    shell(&folder, "mv new.step plate.step; rm gone.step 'old name.step' make.pp; git add -A");
    let output = shell(&folder, "git diff --cached");
    has_in_order(
        &output,
        &[
            "-broken.step:\n  cannot compare: the new version",
            "added.igs:\n  added: 1 solid, 6 faces",
            "gone.step:\n  deleted: 1 solid, 6 faces",
            "old name.step → new name.step:\n  4 holes ⌀5 → ⌀5.5\n",
            "plate.step:\n  2 holes ⌀5 → ⌀6\n",
        ],
    );

    let tool = blocks[1].lines().next().unwrap().replace(" --view", "");
    let output = shell(&folder, &format!("{tool}\ngit difftool -y --tool pushpull --cached -- gone.step plate.step"));
    has_in_order(&output, &["deleted: 1 solid", "2 holes ⌀5 → ⌀6\n"]);
}
