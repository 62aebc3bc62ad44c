//! Changes of topology, as the scripts in `tests/edits`, whose values are worked out by hand.
//!
//! `# --- name` starts a script. After an edit, `# critical: 1/2 3/4` lists its critical points, and
//! `# refused: code` the error that it must end in.

use crate::script::{Bench, line_of};

/// How exact a critical point is on exact input.
const EXACT: f64 = 1e-9;

fn fraction(text: &str) -> f64 {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
}

fn check(scripts: &str) {
    let mut bench = Bench::new();
    for script in scripts.split("# --- ").skip(1) {
        let (name, script) = script.split_once('\n').unwrap();
        let run = bench.run(script);
        let error = run.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let refusal = script.split_once("# refused: ").map(|(_, code)| code.trim());
        assert_eq!(error.map(|error| error.code.name()), refusal, "{name}: {error:#?}");
        for step in &run.steps {
            let line = line_of(script, step.span).trim_end();
            let Some((_, expected)) = line.split_once("# critical: ") else { continue };
            let expected: Vec<f64> = expected.split(' ').map(fraction).collect();
            let found: Vec<f64> =
                step.edit.as_ref().unwrap().outcome.critical_points.iter().map(|point| point.t).collect();
            let agree =
                found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= EXACT);
            assert!(agree, "{name}: critical points at {found:?}, not {expected:?}");
        }
    }
}

#[test]
fn lost_connections() {
    check(include_str!("../edits/lost.pp"));
}

#[test]
fn an_edit_changes_what_was_named() {
    check(include_str!("../edits/intent.pp"));
}

#[test]
fn new_connections() {
    check(include_str!("../edits/new.pp"));
}

#[test]
fn shaping() {
    check(include_str!("../edits/shapes.pp"));
}

#[test]
fn blends() {
    check(include_str!("../edits/blends.pp"));
}
