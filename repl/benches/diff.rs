//! How the time of `Model::diff` grows with the faces. Run it with `cargo bench -p pushpull --bench diff`.

#[path = "../../kernel/benches/support/plate.rs"]
mod plate;

use std::process::ExitCode;
use std::time::Instant;

use pushpull_kernel::Model;

const HOLES: [usize; 2] = [2_500, 22_500];
/// The time for each face may grow by this factor from the smaller plate to the larger. Quadratic growth would be 9.
const MOST_GROWTH: f64 = 2.5;
const REPEATS: usize = 3;

/// The height of each hole's floor in the new plate. In the old one it is 4.
type Floors = fn(usize) -> f64;

/// Each with the number of differences for every hundred holes.
const CHANGES: [(&str, Floors, usize); 3] = [
    ("the same", |_| 4.0, 0),
    ("one hole in a hundred deeper", |hole| if hole % 100 == 0 { 2.0 } else { 4.0 }, 1),
    ("every hole deeper, by its own amount", |hole| 1.0 + (hole % 97) as f64 / 50.0, 100),
];

fn main() -> ExitCode {
    println!("{:40}µs a face with {HOLES:?} holes", "change");
    let mut passed = true;
    for (name, floors, per_hundred) in CHANGES {
        let [small, large] = HOLES.map(|holes| {
            let texts = [plate::plate(holes, |_| 4.0), plate::plate(holes, floors)];
            let time = |_| {
                // A model keeps its measures, so each repeat reads afresh.
                let [old, new] = texts.clone().map(|text| Model::read(text.into_bytes()).expect("the plate is sound"));
                let start = Instant::now();
                assert_eq!(old.diff(&new).len(), holes / 100 * per_hundred);
                start.elapsed().as_secs_f64() * 1e6 / old.face_count() as f64
            };
            (0..REPEATS).map(time).fold(f64::INFINITY, f64::min)
        });
        println!("{name:40}{small:8.1}{large:8.1}");
        passed &= large <= small * MOST_GROWTH;
    }
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
