use pushpull_lang::editor::Document;
use pushpull_lang::{Code, is_incomplete};

use crate::script::{Bench, fails, passes, printed};

#[test]
fn a_loop_runs_over_a_list_or_a_range() {
    let script =
        "for a in [1mm, 2] {\n  for i in range(2) { print a * i }\n}\nfor i in range(0) {\n print i\n}\nprint 9";
    assert_eq!(printed(&passes(script)), ["0 mm", "1 mm", "0 mm", "2 mm", "9"]);
    assert!(is_incomplete("for a in holes {\n print a") && !is_incomplete("for a in holes {\n print a\n}"));
}

#[test]
fn the_items_are_fixed_at_the_start_and_follow_edits() {
    passes(
        r#"load "plate.step"
        for bolt in holes where diameter == 5mm {
            pull planes facing +z by 1mm
            resize bolt to diameter depth(bolt) / 2
        }
        assert diameter(holes smallest) == 5.5mm and count(holes where diameter == 7mm) == 1"#,
    );
}

#[test]
fn names_end_with_their_round_unless_they_are_older() {
    let script =
        "let sum = 0\nlet i = 7\nfor i in range(4) {\n let twice = 2 * i\n let sum = sum + twice\n}\nprint sum, i";
    assert_eq!(printed(&passes(script)), ["12 7"]);
    fails("for i in range(2) {\n let a = i\n}\nprint a", Code::UnknownName, "a");
    fails("let a = 1\nfor i in range(2) {\n let a = 2mm\n}", Code::WrongType, "a");
    let stale = "load \"plate.step\"\nlet a = holes\nfor i in range(2) {\n print a\n load \"block.step\"\n}";
    fails(stale, Code::StaleName, "a");
}

#[test]
fn an_error_and_a_hover_say_which_round_they_mean() {
    let script = "load \"plate.step\"\nfor size in [6mm, -1mm] {\n resize holes largest to diameter size\n}";
    let error = fails(script, Code::BadValue, "size");
    assert_eq!(error.labels[1].1, "in round 2 of 2, this is -1 mm");
    let run = Bench::new().run(script);
    assert_eq!(run.steps[2].describe_rounds().unwrap(), "round 1 of 2, size = 6 mm");
    let hover = Document::new(script).hover(script.rfind("size").unwrap(), Some(&run)).unwrap();
    assert_eq!(hover.value.unwrap(), "round 1: 6 mm\nround 2: -1 mm");
}

#[test]
fn bad_loops_and_lists_are_refused() {
    fails("for a in 3 {\n}", Code::WrongType, "3");
    fails("for a in [1] {\n print a", Code::Syntax, "for a in [1] {");
    fails("print 1\n}", Code::Syntax, "}");
    fails("print []", Code::WrongType, "[]");
    fails("print [1mm, 2deg]", Code::WrongType, "1mm");
    fails("print [[1]]", Code::WrongType, "[1]");
    fails("print range(2.5)", Code::BadValue, "2.5");
    fails("print range(1e9)", Code::BadValue, "1e9");
    fails("for a in range(9000) {\n for b in range(2000) {\n }\n}", Code::BadValue, "for b in range(2000) {");
    fails("for a in [1] {\n param b = 1\n}", Code::Syntax, "b");
}

#[test]
fn only_a_new_round_is_run_again() {
    let script = |sizes| format!("for size in [{sizes}] {{\n load \"plate.step\"\n resize holes to diameter size\n}}");
    let mut bench = Bench::new();
    bench.passes(&script("3, 4"));
    let run = bench.passes(&script("3, 4, 6"));
    let edits = run.steps.iter().filter(|step| step.edit.is_some());
    assert_eq!(Vec::from_iter(edits.map(|step| step.reused)), [true, true, false]);
}

#[test]
fn angles_come_from_ratios_and_numbers_are_rounded() {
    passes(
        "assert asin(0.5) == 30deg and acos(-1) == 180deg and atan2(1mm, -1mm) == 135deg
        assert round(2.5) == 3 and round(1in) == 25mm and round(2.37mm, 0.25mm) == 2.25mm and round(1rad) == 57deg
        assert count([1, 2, 3]) == 3",
    );
    fails("print asin(2)", Code::BadValue, "2");
    fails("print round(1, 0)", Code::BadValue, "round(1, 0)");
}
