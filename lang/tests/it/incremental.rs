use std::sync::Arc;

use pushpull_kernel::Cancel;
use pushpull_lang::{Code, Run};

use crate::script::{Bench, printed};

const SCRIPT: &str = "\
load \"block.step\"
param late = 1mm
let top = planes facing +z
pull top by 2mm
pull planes facing +x by late
print volume()
";

/// The statements, counted from 1, that had to be run.
fn rerun(run: &Run) -> Vec<usize> {
    (1..).zip(&run.steps).filter(|(_, step)| !step.reused).map(|(number, _)| number).collect()
}

#[test]
fn only_what_depends_on_a_change_runs_again() {
    let mut bench = Bench::new();
    assert_eq!(rerun(&bench.passes(SCRIPT)), [1, 2, 3, 4, 5, 6]);
    assert!(rerun(&bench.passes(&format!("# moved down\n\n{SCRIPT}"))).is_empty());
    assert_eq!(rerun(&bench.passes(&SCRIPT.replace("1mm", "0.1cm"))), [2]);
    let run = bench.passes(&SCRIPT.replace("1mm", "10mm"));
    assert_eq!((rerun(&run), printed(&run)), (vec![2, 5, 6], vec!["33000 mm³"]));
    bench.passes(SCRIPT);
    assert_eq!(rerun(&bench.passes(&SCRIPT.replace("+z", "-z"))), [3, 4, 5, 6]);
    assert_eq!(
        rerun(&bench.passes(&SCRIPT.replace("+z", "-z").replace("pull planes", "scheme none\npull planes"))),
        [5, 6, 7]
    );
    bench.options.overrides = vec![("late".into(), "10".into())];
    assert_eq!(printed(&bench.passes(SCRIPT)), ["33000 mm³"]);
}

#[test]
fn a_part_is_read_again_when_its_file_changes() {
    let mut bench = Bench::new();
    bench.passes(SCRIPT);
    std::fs::copy(bench.options.folder.join("pocket.step"), bench.options.folder.join("block.step")).unwrap();
    assert_eq!(rerun(&bench.passes(SCRIPT)), [1, 3, 4, 5, 6]);
}

#[test]
fn a_broken_script_forgets_nothing() {
    let mut bench = Bench::new();
    bench.passes(SCRIPT);
    for broken in ["pull top by", "pull top by 2deg", "push top by 99mm", "pull spheres by 1mm"] {
        assert!(!bench.run(&SCRIPT.replace("pull top by 2mm", broken)).is_ok());
    }
    assert!(rerun(&bench.passes(SCRIPT)).is_empty());
}

#[test]
fn places_move_with_their_statements() {
    let mut bench = Bench::new();
    let script =
        "load \"block.step\"\nlet none_such = planes where area < 1\npull planes facing +z by 0mm\npull none_such by 1";
    for script in [script.to_owned(), script.replace('\n', "\n# a comment\n"), script.to_owned()] {
        let run = bench.run(&script);
        let labels = run.diagnostics[0].labels.iter().map(|(span, _)| &script[span.range()]);
        assert_eq!(Vec::from_iter(labels), ["where area < 1", "none_such"]);
        assert!(run.steps[2].values.iter().any(|(span, _)| &script[span.range()] == "planes facing +z"));
    }
}

#[test]
fn old_results_are_dropped() {
    let mut bench = Bench::new();
    let first = Arc::downgrade(bench.passes(SCRIPT).steps[4].edit.as_ref().unwrap());
    assert!(first.upgrade().is_some());
    (2..5).for_each(|late| _ = bench.passes(&SCRIPT.replace("1mm", &format!("{late}mm"))));
    assert!(first.upgrade().is_none());
}

#[test]
fn a_cancelled_run_stops_and_leaves_no_trace() {
    let (mut bench, cancel) = (Bench::new(), Cancel::default());
    let script = format!("{SCRIPT}save \"out.step\"");
    let mut at_the_first_edit = |span: pushpull_lang::Span| {
        if script[span.range()].starts_with("pull") {
            cancel.cancel();
        }
    };
    let run = bench.evaluator.run_observed(&script, &bench.options, &cancel, &mut at_the_first_edit);
    assert_eq!((run.steps.len(), run.diagnostics[0].code, run.outputs.len()), (4, Code::Cancelled, 0));
    assert_eq!(printed(&bench.passes(&script)), ["27060 mm³"]);
}

#[test]
fn a_cancelled_run_stops_within_a_condition() {
    let (mut bench, cancel) = (Bench::new(), Cancel::default());
    // Each level asks the next of all six faces.
    let level = "count((faces | face at (x, y, z)) where ";
    let script = format!("load \"block.step\"\nprint faces where {}true{}", level.repeat(20), ") > 0".repeat(20));
    let mut after_the_load = |span: pushpull_lang::Span| {
        if span.start > 0 {
            cancel.cancel();
        }
    };
    let run = bench.evaluator.run_observed(&script, &bench.options, &cancel, &mut after_the_load);
    assert_eq!(Vec::from_iter(run.diagnostics.iter().map(|error| error.code)), [Code::Cancelled]);
}

#[test]
fn loading_what_the_script_saves_depends_on_which_file_it_is() {
    let mut bench = Bench::new();
    let script = "param file = \"a.step\"\nload \"block.step\"\nsave \"a.step\"\nsave \"a.stl\"\nload file";
    bench.passes(script);
    bench.options.overrides = vec![("file".into(), "a.stl".into())];
    assert_eq!(Vec::from_iter(bench.run(script).diagnostics.iter().map(|error| error.code)), [Code::BadPart]);
}
