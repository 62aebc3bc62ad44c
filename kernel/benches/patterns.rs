//! How the time to copy a hole grows with the number of copies.
//!
//! `cargo bench -p pushpull-kernel --bench patterns` fails if 1,000 copies cost more than 12 times 100.

mod support;

use std::time::Instant;

use pushpull_kernel::{Action, CopyStep, Model};
use support::{PITCH, RADIUS, THICKNESS, edit, plate};

const COUNTS: [u32; 2] = [100, 1_000];
const MOST_GROWTH: f64 = 12.0;
const RUNS: usize = 25;

fn main() {
    let square = Model::read(plate(1, |_| 0.0).into_bytes()).expect("the plate is sound");
    let longer = Action::Offset(PITCH * f64::from(COUNTS[1]));
    let strip = edit(&square, [PITCH, PITCH / 2.0, THICKNESS / 2.0], longer).model;
    let wall = [PITCH / 2.0 - RADIUS, PITCH / 2.0, THICKNESS / 2.0];

    // The counts take turns, so that a slow spell of the machine does not fall on one of them alone.
    let mut least = [f64::NAN; 2];
    for _ in 0..RUNS {
        for (count, least) in COUNTS.into_iter().zip(&mut least) {
            let start = Instant::now();
            let outcome = edit(&strip, wall, Action::Copy { step: CopyStep::Translate([PITCH, 0.0, 0.0]), count });
            *least = least.min(start.elapsed().as_secs_f64() * 1e3);
            assert_eq!(outcome.model.faces().count(), 7 + count as usize);
        }
    }
    let growth = least[1] / least[0];
    println!("| Copies | Edit ms |\n|--:|--:|");
    COUNTS.into_iter().zip(least).for_each(|(count, time)| println!("| {count} | {time:.2} |"));
    println!("\nGrowth: {growth:.1}");
    assert!(growth <= MOST_GROWTH, "ten times the copies may cost at most {MOST_GROWTH} times as much");
}
