use pushpull_kernel::Action;
use pushpull_lang::{Code, Run, describe_scheme};

use crate::script::{Bench, fails, passes};

fn codes(run: &Run) -> Vec<Code> {
    run.diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn each_verb_makes_its_edit() {
    passes(
        r#"load "block.step"
        let top = planes facing +z
        translate top by (5, 0, 1)
        translate top by 0.2cm along (0, 0, 7)
        pull top by 3
        push top by 1mm
        assert volume() == 40mm * 30mm * 25mm
        rotate top by 10deg about x through (0, 0, 25)
        assert volume() == 40mm * 30mm * (25mm + 15mm * tan(10deg))
        load "drilled.step"
        let bolt = holes nearest (40, 28, 10)
        resize bolt to diameter 7mm
        assert diameter(bolt) == 7mm and count(cylinders where diameter == 10mm) == 1
        remove bolt
        assert count(holes) == 4 and count(bolt) == 0
        load "plate.step"
        let corner = holes nearest (52, 32, 5)
        rotate corner by -10deg about holes largest
        assert center(corner) == (30 + 22 * cos(10deg) + 12 * sin(10deg), 20 + 12 * cos(10deg) - 22 * sin(10deg), 5)"#,
    );
}

#[test]
fn until_finds_the_distance_exactly() {
    let cases = [
        ("pocket", "face at (30, 20, 4) along +z until face at (5, 5, 10)", 6.0),
        ("pocket", "face at (30, 20, 4) along (0, 3, 4) until planes facing +z", 7.5),
        ("pocket", "face at (30, 20, 4) along -z until distance(face at (30, 20, 4), planes facing -z) == 3mm", 1.0),
        ("block", "planes facing +z along +z until distance(planes facing +z, planes facing -z) == 15mm", 5.0),
        ("block", "planes facing +z along +z until volume() == 30cm^3", 5.0),
        ("plate", "holes largest along +x until distance(holes largest, planes facing +x) == 3mm", 23.0),
        ("plate", "holes largest along +y until center(holes largest).y == 1in", 5.4),
        // The centres end 4 + 2.5 + 8.5 = 15 apart, of which 12 are along y and so 9 along x.
        ("plate", "holes largest along +x until distance(holes largest, holes nearest (52, 32, 5)) == 8.5mm", 13.0),
        ("plate", "holes largest along +x until planes facing +x", 26.0),
    ];
    for (part, edit, expected) in cases {
        let run = passes(&format!("load \"{part}.step\"\ntranslate {edit}"));
        let Action::Translate(by) = run.edits().next().unwrap().1.edit.action else { panic!("{edit}") };
        let length = by.into_iter().fold(0.0, f64::hypot);
        assert!((length - expected).abs() < 1e-8, "{edit}: {length}");
    }
}

#[test]
fn until_refuses_a_target_that_the_edit_cannot_reach() {
    let script = |target| format!("load \"block.step\"\ntranslate planes facing +z along +z until {target}");
    for target in ["planes facing +x", "planes facing +z", "distance(planes facing +x, planes facing -x) == 3mm"] {
        fails(&script(target), Code::UnreachableTarget, target);
    }
}

#[test]
fn names_follow_faces_that_split_and_report_those_that_vanish() {
    let start = "load \"plate.step\"\nlet side = planes facing +x\ntranslate holes largest by 29mm along +x\n";
    passes(&format!("{start}assert count(side) == 2\npush side by 1mm\nassert bounds().max.x == 59mm"));

    let edit = "push planes facing +z by 7mm";
    let script = format!("load \"chamfered-block.step\"\nlet bevel = chamfers\n{edit}\npull bevel by 1mm");
    let error = fails(&script, Code::EmptySelection, "bevel");
    assert!(error.labels.iter().any(|(span, _)| &script[span.range()] == edit));
}

#[test]
fn a_scheme_holds_for_later_edits_and_a_probe_changes_nothing() {
    let run = passes(
        r#"load "filleted-block.step"
        let top = planes facing +z
        probe pull top by 1mm
        scheme none
        probe push top by 1mm
        probe pull top by 1mm using ring 2
        scheme fillets
        assert bounds().max.z == 20mm
        pull top by 1mm
        assert bounds().max.z == 21mm and radius(fillets) == 5mm"#,
    );
    let used = run.edits().map(|(_, edit)| (describe_scheme(&edit.outcome.scheme), edit.outcome.driven.len()));
    let expected = [("ring 1", 1), ("none", 0), ("ring 2", 1), ("1 named face", 1)];
    assert_eq!(Vec::from_iter(used), expected.map(|(scheme, driven)| (scheme.to_owned(), driven)));
}

#[test]
fn a_critical_point_is_told_in_the_edits_own_measure() {
    let note = |edit: &str| {
        let run = passes(&format!("load \"plate.step\"\n{edit}"));
        let note = run.diagnostics.iter().find(|note| note.code == Code::CriticalPoint).unwrap();
        format!("{}: {}", note.labels[0].1, note.message)
    };
    let moved = note("translate holes largest by 29mm along +x");
    assert!(
        moved.starts_with("this happens at 26 mm: hole ⌀8 breaks out through plane x = 60 at (60, 20, "),
        "{moved}"
    );
    let grown = note("resize holes largest to diameter 42mm");
    assert!(grown.starts_with("at diameter 40 mm: hole ⌀8 breaks out through plane y = "), "{grown}");
    let stopped = note("translate holes largest by 26mm along +x");
    assert!(stopped.contains("at 26 mm: hole ⌀8 touches plane x = 60"), "{stopped}");
}

#[test]
fn a_face_separates_from_what_it_met_on_the_way() {
    let run = passes(
        "load \"plate.step\"\nlet it = face at (10.5, 8, 5)\ntranslate it by (0, 6, 0)\ntranslate it by (30, 0, 0)",
    );
    let told = run.edits().nth(1).unwrap().1.describe_critical_point(1);
    assert!(told.starts_with("hole ⌀5 separates from hole ⌀8 at (31.5385, 16.3077, "), "{told}");
}

#[test]
fn an_edit_of_a_shared_part_says_so() {
    let run =
        passes("load \"pair.step\"\npull face at (120, 15, 20) by 1mm\nassert volume() == 2 * 40mm * 30mm * 21mm");
    assert_eq!(codes(&run), [Code::SharedPart]);
    assert!((run.edits().next().unwrap().1.volume_change() - 2400.0).abs() < 1e-6);
}

#[test]
fn saves_wait_for_the_whole_script_and_spare_its_inputs() {
    let mut bench = Bench::new();
    let run = bench
        .passes("load \"block.step\"\npull faces by 1\nsave \"a.step\"\nload \"a.step\"\nassert bounds().size.x == 42");
    assert_eq!((run.outputs.len(), run.inputs.len()), (1, 1));
    assert!(!run.outputs[0].path.exists());
    fails("load \"block.step\"\nsave \"a.step\"\nassert false", Code::AssertionFailed, "false");

    let over = "load \"block.step\"\nsave \"new/../block.step\"";
    assert_eq!(codes(&bench.run(over)), [Code::OverwritesInput]);
    bench.options.overwrite_input = true;
    assert_eq!(bench.passes(over).outputs.len(), 1);
}

#[test]
fn an_edit_that_ends_on_a_touch_says_so() {
    let ball = |by: f64| codes(&passes(&format!("load \"cavity.step\"\ntranslate spheres by (0, 0, {by})")));
    let hole = |by: f64| codes(&passes(&format!("load \"plate.step\"\ntranslate holes largest by ({by}, 0, 0)")));
    assert!(ball(5.0).contains(&Code::TouchesItself) && hole(26.0).contains(&Code::TouchesItself));
    for codes in [ball(4.99), ball(5.01), hole(25.99), hole(26.01)] {
        assert!(!codes.contains(&Code::TouchesItself));
    }
}

#[test]
fn a_scheme_s_word_stays_free_as_a_name() {
    let scheme = |script: &str| describe_scheme(&passes(script).edits().last().unwrap().1.outcome.scheme);
    let (load, pull) = ("load \"filleted-block.step\"\n", "pull planes facing +z by 1mm using blends");
    assert_eq!(scheme(&format!("{load}{pull}")), "blends");
    assert_eq!(scheme(&format!("{load}let blends = fillets\n{pull}")), "1 named face");
    assert_eq!(scheme(&format!("{load}resize fillets to radius 9mm")), "reseat");
}

#[test]
fn auto_warns_when_it_has_to_move_a_far_face() {
    let tilt = "load \"full-round.step\"\nrotate planes facing +z by 3deg about x through (0, 0, 10)";
    let run = passes(tilt);
    assert_eq!(codes(&run), [Code::FarFacesMoved]);
    assert!(run.diagnostics[0].message.ends_with("plane z = 0"));
    assert_eq!(codes(&passes(&format!("{tilt} using ring 2"))), []);
    let refusal = Bench::new().run(&format!("{tilt} using ring 1")).diagnostics.remove(0);
    assert!(format!("{refusal:?}").contains("`using ring 2`, but that also moves plane z = 0"));
}
