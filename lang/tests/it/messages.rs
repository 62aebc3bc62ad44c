use pushpull_lang::Code;

use crate::script::{fixed, passes};

#[test]
fn what_happens_in_two_places_is_said_once() {
    let run = passes("load \"triple-clamp.step\"\ntranslate planes facing +y farthest +y by 41mm along -y");
    let report = run.edits().next().unwrap().1;
    let expected = [
        (1, "plane y = 110 breaks into hole ⌀6 at (-32, 101, 0) and (32, 101, 0)"),
        (5, "plane y = 110 comes flush with plane y = 70 at (-36, 70, 0) and (18, 70, 0)"),
    ];
    for (index, text) in expected {
        assert_eq!(report.describe_critical_point(index), text);
    }
}

#[test]
fn leaving_out_keeping_topology_takes_nothing_else() {
    let edit = "load \"plate.step\"\ntranslate holes largest by (29, 0, 0)";
    for (options, left) in [
        (" keeping topology", ""),
        ("keeping topology", ""),
        ("\u{a0}keeping topology", "\u{a0}"),
        (" using none keeping topology", " using none"),
    ] {
        assert_eq!(fixed(&format!("{edit}{options}")), format!("{edit}{left}"));
    }
}

#[test]
fn a_changed_chamfer_is_a_warning_whose_fix_keeps_it() {
    let mut script = String::from("load \"shaft.step\"\npull planes facing +z farthest +z by 2mm");
    let warning = passes(&script).diagnostics.remove(0);
    assert_eq!((warning.code, warning.labels[0].1.as_str()), (Code::ChamferChanged, "chamfer C1 becomes C3"));
    script += &warning.fix.unwrap().replacement;
    assert!(passes(&format!("{script}\nassert depth(chamfers) == 1mm")).diagnostics.is_empty());
    let by_default =
        "scheme auto keeping chamfers\nload \"shaft.step\"\npull planes facing +z farthest +z by 2mm using none";
    passes(&format!("{by_default}\nassert depth(chamfers) == 1mm"));
}

#[test]
fn an_edit_can_stop_part_of_the_way() {
    let cases = [
        ("fillet edge at (40, 15, 20) to radius 6mm", "radius 3 mm", 30.0 * 9.0 * (1.0 - std::f64::consts::FRAC_PI_4)),
        ("chamfer edge at (40, 15, 20) by 4mm", "depth 2 mm", 30.0 * 2.0),
        ("draft planes facing +x by 20deg from (planes facing -z)", "10°", 30.0 * 200.0 * 10f64.to_radians().tan()),
    ];
    for (edit, half, loss) in cases {
        let run = passes(&format!("load \"block.step\"\nprobe {edit}"));
        let report = run.edits().next().unwrap().1;
        let reached = report.before.apply(&report.partial(0.5).unwrap(), &Default::default()).unwrap();
        assert_eq!(report.amount_at(0.5), half);
        assert!((24000.0 - reached.model.volume() - loss).abs() < 1e-6, "{edit}");
    }
}

#[test]
fn a_floor_that_rises_to_the_top_comes_flush_with_it() {
    let run = passes("load \"pocket.step\"\npull face at (30, 20, 4) by 8mm");
    let told = run.edits().next().unwrap().1.describe_critical_point(0);
    assert!(told.starts_with("plane z = 4 comes flush with plane z = 10"), "{told}");
}
