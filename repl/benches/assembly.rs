//! The speed of the whole process on an assembly of over 100 MB, of which one part is edited.
//!
//! Run it with `cargo bench -p pushpull --bench assembly`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use pushpull_lang::quote;

const RUNS: usize = 9;

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let part = quote(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/parts/triple-clamp.step"));
    let copies = "copy solids by (0, 0, 50) times 35\ncopy solids by (0, 300, 0) times 33";
    run(folder.path(), &format!("load {part}\n{copies}\nsave \"assembly.step\"\n"))?;
    let megabytes = fs::metadata(folder.path().join("assembly.step"))?.len() as f64 / 1e6;

    let mut times = Vec::new();
    for _ in 0..RUNS {
        times.push(run(folder.path(), "load \"assembly.step\"\npull face at (0, 40, 0) by 1mm\nsave \"out.step\"\n")?);
        fs::remove_file(folder.path().join("out.step"))?;
    }
    times.sort_by(f64::total_cmp);
    let [best, median] = [times[0], times[RUNS / 2]].map(|seconds| megabytes / seconds);
    println!(
        "{megabytes:.0} MB go at {median:.0} MB/s in the median of {RUNS} runs, and at {best:.0} MB/s in the best"
    );
    Ok(())
}

/// The seconds that a script takes.
fn run(folder: &Path, script: &str) -> io::Result<f64> {
    let path = folder.join("edit.pp");
    fs::write(&path, script)?;
    let start = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_pushpull")).arg("run").arg(path).output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(start.elapsed().as_secs_f64())
}
