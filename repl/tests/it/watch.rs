//! The watcher, against real file events.

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};

use crate::folder::{Folder, TIMEOUT, endless_edits, has_in_order, part};

struct Watcher {
    process: Child,
    lines: Receiver<String>,
}

impl Watcher {
    fn new(folder: &Folder, arguments: &[&str]) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let process = folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self { process, lines }
    }

    /// Everything up to the end of the first report that holds `text`.
    #[track_caller]
    fn until(&self, text: &str) -> String {
        let mut seen = String::new();
        loop {
            let Ok(line) = self.lines.recv_timeout(TIMEOUT) else { panic!("no {text:?} in:\n{seen}") };
            seen += &format!("{line}\n");
            if seen.contains(text) && (line.starts_with("ok in") || line.starts_with("failed in")) {
                return seen;
            }
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn save_by_rename(folder: &Folder, name: &str, content: impl AsRef<[u8]>) {
    folder.write("new.tmp", content);
    std::fs::rename(folder.path("new.tmp"), folder.path(name)).unwrap();
}

fn script(distance: u32) -> String {
    format!(
        "load \"plate.step\"\npull planes facing +z by 1\ntranslate holes largest by {distance} along +x\nsave \"out.step\"\n"
    )
}

#[test]
fn it_survives_every_way_of_saving_and_keeps_the_last_good_output() {
    let folder = Folder::new();
    folder.write("a.pp", script(1));
    let watcher = Watcher::new(&folder, &["watch", "a.pp"]);
    has_in_order(&watcher.until("run 1"), &["saved out.step", "ran every statement"]);

    // The second run is for this change, so the first one's output started none.
    save_by_rename(&folder, "a.pp", script(28));
    let report = watcher.until("run 2");
    has_in_order(&report, &["a.pp changed", "critical-point", "faces 11 → 12", "ran line 3 again"]);
    let good = folder.read("out.step");

    folder.write("a.pp", script(2).replace("by 2", "by"));
    has_in_order(&watcher.until("error[syntax]"), &["the last good output stays"]);
    std::fs::remove_file(folder.path("a.pp")).unwrap();
    watcher.until("cannot read the script");
    assert!(folder.read("out.step") == good);

    folder.write("a.pp", script(3));
    watcher.until("faces 12 → 11");
    assert!(folder.read("out.step") != good);
}

#[test]
fn it_follows_a_part_whose_folder_comes_and_goes() {
    let folder = Folder::new();
    folder.write("a.pp", "load \"in/deep/part.step\"\nprint \"size\", bounds().size");
    let watcher = Watcher::new(&folder, &["watch", "a.pp"]);
    watcher.until("there is no file");
    folder.write("in/deep/part.step", part("block.step"));
    watcher.until("size (40, 30, 20)");
    std::fs::remove_dir_all(folder.path("in")).unwrap();
    watcher.until("there is no file");
    folder.write("in/deep/part.step", part("plate.step"));
    watcher.until("size (60, 40, 10)");
    save_by_rename(&folder, "in/deep/part.step", part("block.step"));
    has_in_order(&watcher.until("size (40, 30, 20)"), &["part.step changed"]);
}

#[test]
fn it_notices_that_a_folder_above_a_part_was_replaced() {
    let folder = Folder::new();
    folder.write("a.pp", "load \"in/rev/deep/part.step\"\nprint \"size\", bounds().size");
    folder.write("in/rev/deep/part.step", part("block.step"));
    folder.write("in/next/deep/part.step", part("plate.step"));
    let watcher = Watcher::new(&folder, &["watch", "a.pp"]);
    watcher.until("size (40, 30, 20)");
    for (from, to) in [("in/rev", "in/old"), ("in/next", "in/rev")] {
        std::fs::rename(folder.path(from), folder.path(to)).unwrap();
    }
    watcher.until("size (60, 40, 10)");
    save_by_rename(&folder, "in/rev/deep/part.step", part("knob.step"));
    watcher.until("size (30, 30, 20)");
}

#[test]
fn saving_over_the_input_does_not_start_another_run() {
    let folder = Folder::new();
    let script = "load \"plate.step\"\nprint \"height\", bounds().size.z\n";
    folder.write("a.pp", format!("{script}pull planes facing +z by 1\nsave \"plate.step\""));
    let watcher = Watcher::new(&folder, &["watch", "a.pp", "--overwrite-input"]);
    watcher.until("height 10 mm");
    save_by_rename(&folder, "a.pp", script);
    has_in_order(&watcher.until("run 2"), &["run 2: a.pp changed", "height 11 mm"]);
}

#[test]
fn a_run_that_is_out_of_date_is_dropped() {
    let folder = Folder::new();
    folder.write("a.pp", "print 1");
    let watcher = Watcher::new(&folder, &["watch", "a.pp"]);
    watcher.until("run 1");
    let slow = format!("load \"plate.step\"\n{}save \"slow.step\"", endless_edits());
    // Until a save lands while the one before it is being run.
    let is_stopped = || watcher.lines.recv_timeout(TIMEOUT / 400).is_ok_and(|line| line.starts_with("stopped after"));
    assert!((0..400).any(|_| {
        save_by_rename(&folder, "a.pp", &slow);
        is_stopped()
    }));
    save_by_rename(&folder, "a.pp", "print 6 * 7");
    has_in_order(&watcher.until("run 2"), &["42"]);
    assert!(!folder.path("slow.step").exists());
}
