//! The REPL on piped input.

use crate::folder::{Folder, has_in_order};

#[test]
fn piped_input_shows_notes_and_goes_on_after_an_error() {
    let input = "holes where diameter == 8mm\ntranslat holes by (1, 0, 0)\nlet a = (1 +\n\n2)\n\
        translate holes largest\n  # far\n  by 28mm along +x\nprint (\nprint \"a is\", a";
    let (status, output) = Folder::new().run(&["plate.step"], input);
    let table = ["1 hole\n", "area", "hole ⌀8      251.33  (30, 20, 5)  along +z"];
    has_in_order(&output, &["1 solid, 11 faces, 60 × 40 × 10 mm", table[0], table[1], table[2], "`translate`", "= 3"]);
    has_in_order(&output, &["moved 1 hole", "note[critical-point]", "at 26 mm", "error[syntax]", "a is 3\n"]);
    assert!(status == 1 && !output.contains('\x1b') && !output.contains("pp>"));
}

#[test]
fn a_failed_line_changes_nothing() {
    let input = "let a = 1\nlet a = count(holes) / 0\npush planes facing +z by 1m\nsave \"plate.step\"\na\n:history";
    let (_, output) = Folder::new().run(&["plate.step"], input);
    has_in_order(&output, &["bad-value", "error[", "overwrites-input", "\n1\n"]);
    assert!(output.ends_with("  1  load \"plate.step\"\n  2  let a = 1\n"), "{output}");
}

#[test]
fn the_written_script_replays_to_the_same_bytes_from_any_folder() {
    let folder = Folder::new();
    let input = "pull planes facing +z by 1\npull planes facing +x by 2\npull planes facing +y by 3\n:undo\n:undo\n:redo\n\
        holes\nsave \"out.step\"\n:write edits\n:write deep/er/edits.pp\nbounds().size";
    let (status, output) = folder.run(&["repl", "plate.step"], input);
    assert!(status == 0 && output.ends_with("(62, 40, 11) mm\n"), "{output}");
    let script = "load \"plate.step\"\npull planes facing +z by 1\npull planes facing +x by 2\nsave \"out.step\"\n";
    assert_eq!(folder.read("edits.pp"), script);
    let saved = folder.read("out.step");
    for script in ["edits.pp", "deep/er/edits.pp"] {
        std::fs::remove_file(folder.path("out.step")).unwrap();
        assert_eq!(folder.run(&["run", script], "").0, 0);
        assert!(folder.read("out.step") == saved);
    }
}

#[test]
fn write_replaces_only_what_it_is_told_to() {
    let folder = Folder::new();
    folder.write("old.pp", "# mine\n");
    let (_, output) = folder.run(&[], "print 1\n:write old.pp\n:write plate.step\n:redo\n:nope");
    has_in_order(&output, &["old.pp exists", "ends in `.pp`", "nothing to redo", "no command `:nope`"]);
    assert_eq!(folder.read("old.pp"), "# mine\n");
    folder.run(&[], "print 1\n:write! old.pp");
    assert_eq!(folder.read("old.pp"), "print 1\n");
}

#[test]
fn a_session_goes_on_from_a_script_without_saving_it() {
    let folder = Folder::new();
    let script = "# head\nload \"../plate.step\"  # why\n\nlet top = planes\n  facing +z\nsave \"out.step\"\n";
    folder.write("sub/a.pp", script);
    assert_eq!(folder.run(&["sub/a.pp"], ":undo\npull top by 1\n:write").0, 0);
    assert_eq!(folder.read("sub/a.pp"), script.replace("save \"out.step\"", "pull top by 1"));
    assert!(!folder.path("sub/out.step").exists());

    folder.write("b.pp", "let a = 2\nassert a == 3\nprint a\n");
    has_in_order(&folder.run(&["b.pp"], "a * 21\n:write b.pp").1, &["assertion-failed", "42", "b.pp exists"]);
}

#[test]
fn piped_input_may_be_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}let ä = 5°\r\nä * 2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [&wide[..], b"let \xE4 = 5\xB0\n\xE4 * 2"] {
        assert_eq!(Folder::new().run(&[], input), (0, "= 5°\n10°\n".into()));
    }
}
