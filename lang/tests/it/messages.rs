use crate::script::{fixed, passes};

#[test]
fn what_happens_in_two_places_is_said_once() {
    let run = passes("load \"triple-clamp.step\"\ntranslate planes facing +y farthest +y by 41mm along -y");
    let report = run.edits().next().unwrap().1;
    let expected = [
        (1, "plane y = 110 touches hole ⌀6 at (-32, 101, 0) and (32, 101, 0) and breaks into it"),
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
