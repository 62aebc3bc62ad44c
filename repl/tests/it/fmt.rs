use crate::folder::{Folder, has_in_order};

#[test]
fn fmt_changes_only_scripts_that_parse() {
    let folder = Folder::new();
    folder.write("broken.pp", "print  (1");
    folder.write("loose.pp", "print 1\r\nlet a=5 mm#why\r\n");
    assert_eq!(folder.run(&["fmt", "--check", "loose.pp"], ""), (1, "loose.pp:2: not formatted\n".into()));
    let (status, output) = folder.run(&["fmt", "broken.pp", "missing.pp", "plate.step", "loose.pp"], "");
    has_in_order(&output, &["error[syntax]", "missing.pp", "it is a part", "formatted loose.pp"]);
    assert_eq!((status, &*folder.read("broken.pp")), (1, "print  (1"));
    assert_eq!(folder.read("loose.pp"), "print 1\r\nlet a = 5mm  #why\r\n");
    assert_eq!(folder.run(&["fmt", "--check", "loose.pp"], ""), (0, String::new()));
    assert_eq!(folder.run(&["fmt", "-"], "print  1"), (0, "print 1\n".into()));
}

#[test]
fn line_ends_are_told_from_the_text_and_not_from_its_bytes() {
    // In UTF-16, one byte of this letter is a carriage return's.
    let wide: Vec<u8> = "\u{feff}print  \"č\"\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Folder::new().run(&["fmt", "-"], wide), (0, "print \"č\"\n".into()));
}

#[test]
fn stdin_has_the_limit_of_any_script() {
    let (status, output) = Folder::new().run(&["fmt", "-"], " ".repeat((16 << 20) + 1));
    assert!(status == 1 && output.contains("larger than the limit of 16 MiB"), "{output}");
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_read_once() {
    let folder = Folder::new();
    let pipe = folder.path("pipe.pp");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::spawn(move || std::fs::write(pipe, "print 1\n"));
    assert_eq!(folder.run(&["fmt", "--check", "pipe.pp"], ""), (0, String::new()));
}

#[test]
fn completions_know_the_commands_and_a_slip_is_wrong_usage() {
    let folder = Folder::new();
    let (status, script) = folder.run(&["completions", "bash"], "");
    assert!(status == 0 && script.contains("watch") && script.contains("--overwrite-input"));
    assert_eq!(folder.run(&["wacth"], "").0, 2);
}
