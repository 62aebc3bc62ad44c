//! How time and memory grow with the number of faces, and time with the number of critical points.
//!
//! `cargo bench -p pushpull-kernel --bench growth`. Each plate is loaded by a process of its own, so that its peak
//! memory is its own. Memory is reported on Linux only.

mod support;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use pushpull_kernel::{Action, Cancel, Edit, Model};
use support::{PITCH, RADIUS, THICKNESS, edit, plate};

const HOLES: [usize; 3] = [400, 4_000, 40_000];
const RUNS: usize = 15;
const CHILD: &str = "--measure";

fn main() -> std::io::Result<()> {
    if let [_, flag, path] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == CHILD
    {
        return measure(Path::new(path));
    }
    plates()?;
    critical_points();
    Ok(())
}

/// The sizes take turns, so that a slow spell of the machine does not fall on one of them alone.
fn plates() -> std::io::Result<()> {
    let path = |holes: usize| Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("plate-{holes}.step"));
    for holes in HOLES {
        std::fs::write(path(holes), plate(holes, |_| 0.0))?;
    }
    let mut least = HOLES.map(|_| [f64::NAN; 6]);
    for _ in 0..RUNS {
        for (holes, least) in HOLES.into_iter().zip(&mut least) {
            let output = Command::new(std::env::current_exe()?).arg(CHILD).arg(path(holes)).output()?;
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            for (least, figure) in least.iter_mut().zip(String::from_utf8_lossy(&output.stdout).split_whitespace()) {
                *least = least.min(figure.parse().map_err(std::io::Error::other)?);
            }
        }
    }
    println!(
        "| Holes | File MB | Read ms | Pick ms | First edit ms | Next edit ms | Save ms | All ms | Growth | Peak MB | Allowed MB |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut smaller = None;
    for (holes, [stages @ .., peak]) in HOLES.into_iter().zip(least) {
        let (megabytes, all) = (std::fs::metadata(path(holes))?.len() as f64 / 1e6, stages.iter().sum::<f64>());
        let growth = smaller.replace(all).map(|smaller| format!("{:.1}", all / smaller)).unwrap_or_default();
        let (stages, allowed) = (stages.map(|time| format!("{time:.2}")).join(" | "), 5.0 * megabytes + 30.0);
        println!("| {holes} | {megabytes:.1} | {stages} | {all:.1} | {growth} | {peak:.0} | {allowed:.0} |");
    }
    Ok(())
}

fn critical_points() {
    const TRIALS: [(usize, usize); 3] = [(72, 10), (100, 10), (100, 100)];
    let mut least = [f64::NAN; 3];
    for _ in 0..RUNS {
        for ((holes, count), least) in TRIALS.into_iter().zip(&mut least) {
            *least = least.min(swallow(holes, count));
        }
    }
    println!("\n| Blind holes | Faces | Critical points | Edit ms |\n|--:|--:|--:|--:|");
    for ((holes, count), time) in TRIALS.into_iter().zip(least) {
        println!("| {holes} | {} | {count} | {time:.1} |", 6 + 2 * holes);
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64() * 1e3)
}

/// Loads a plate, moves one hole and then another, saves, and prints the figures.
fn measure(path: &Path) -> std::io::Result<()> {
    let (model, read) = timed(|| Model::read(std::fs::read(path)?).map_err(std::io::Error::other));
    let nudge = |model: &Model, column: f64| {
        let wall = [PITCH * (column + 0.5) - RADIUS, PITCH / 2.0, THICKNESS / 2.0];
        let (face, pick) = timed(|| model.nearest_face(wall).expect("the plate has faces").0.reference());
        let edit = Edit::new(vec![face], Action::Translate([1.0, 0.0, 0.0]));
        let (outcome, time) = timed(|| model.apply(&edit, &Cancel::default()).expect("the edit can be made"));
        (outcome.model, pick, time)
    };
    let (model, pick, first) = nudge(&model?, 0.0);
    let (model, _, next) = nudge(&model, 1.0);
    let (saved, save) = timed(|| model.to_step());
    saved.map_err(std::io::Error::other)?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    println!("{read} {pick} {first} {next} {save} {}", peak.unwrap_or(f64::NAN) * 1024.0 / 1e6);
    Ok(())
}

/// The time to push a plate's top down past the floors of `count` of its blind holes, no two of the same depth.
fn swallow(holes: usize, count: usize) -> f64 {
    let text = plate(holes, |hole| THICKNESS * if hole < count { 0.5 + 0.4 * hole as f64 / count as f64 } else { 0.1 });
    let model = Model::read(text.into_bytes()).expect("the plate is sound");
    let down = Action::Translate([0.0, 0.0, -0.6 * THICKNESS]);
    let (outcome, time) = timed(|| edit(&model, [1.0, 1.0, THICKNESS], down));
    assert_eq!(outcome.critical_points.len(), count);
    time
}
