//! The features of `printed-mount.step`, whose sizes are in `examples/generator/simple.py`.

use pushpull_lang::Code;

use crate::script::{fails, passes};

fn on_mount(lines: &str) -> String {
    format!("load \"printed-mount.step\"\nlet before = volume()\nlet pi = 3.14159265359\n{lines}")
}

#[test]
fn each_kind_has_its_items_and_sizes() {
    passes(&on_mount(
        "assert count(counterbores) == 2 and diameter(counterbores) == 6mm and depth(counterbores) == 3mm
        assert diameter(countersinks) == 8mm and depth(countersinks) == 2mm
        assert count(teardrops) == 2 and diameter(teardrops smallest) == 4mm and center(teardrops largest) == (60, 37, 18)
        assert width(slots) == 4.4mm and length(slots) == 16.4mm and center(slots) == (26, 8, 4)
        assert count(slots where blind) == 0 and count(pockets where blind) == 2
        let trap = pockets where depth == 2.5mm
        assert width(trap) == 5.5mm and count(faces of trap) == 7 and trap == feature at (72, 22, 2.5)
        assert count(faces of (pockets where width == 10mm and length == 12mm)) == 10
        assert count(pads) == 2 and depth(pads where width == 4mm) == 1mm
        assert count(faces of feature at (39, 32, 10)) == 3
        assert feature at (8, 10.5, 5) == holes nearest (8, 8, 0)",
    ));
    passes("load \"boss.step\"\nassert count(pads) + count(pockets) + count(slots) + count(counterbores) == 0");
    passes("load \"bracket.step\"\nassert count(pads) + count(pockets) + count(teardrops) == 0");
    fails(&on_mount("remove feature at (40, 0, 4)"), Code::EmptySelection, "feature at (40, 0, 4)");
}

#[test]
fn each_size_can_be_set() {
    let cases = [
        ("counterbores to diameter 8mm", "2 * pi * (16 - 9) * 3"),
        ("counterbores to depth 4mm", "2 * pi * (9 - 1.7^2)"),
        ("countersinks to diameter 10mm", "pi * (3 * (25 + 10 + 4) / 3 - 2 * (16 + 8 + 4) / 3 - 4)"),
        ("countersinks to depth 3mm", "pi * (3 * (25 + 10 + 4) / 3 - 2 * (16 + 8 + 4) / 3 - 4)"),
        ("teardrops to diameter 7mm", "6 * (0.75 * pi + 1) * (2 * 3.5^2 - 4 - 9)"),
        ("slots to width 6mm", "8 * (12 * 1.6 + pi * (9 - 2.2^2))"),
        ("pockets where width == 5.5mm to width 6mm", "2.5 * sqrt(3) / 2 * (36 - 5.5^2)"),
        ("pockets to depth 3mm", "2 * (120 - 24) + 0.5 * (sqrt(3) / 2 * 5.5^2 - pi * 1.7^2)"),
        ("pads where width == 4mm to depth 3mm", "-80"),
    ];
    for (edit, loss) in cases {
        passes(&on_mount(&format!("resize {edit}\nassert before - volume() == {loss}")));
    }
    passes(
        r#"load "drilled.step"
        let before = volume()
        resize holes where blind to depth 7mm
        assert depth(holes where blind) == 7mm and before - volume() == 3.14159265359 * (2 * 2^2 + 2.5^2)"#,
    );
}

#[test]
fn a_size_that_a_feature_lacks_is_refused() {
    for (subject, size) in
        [("slots", "depth"), ("pockets largest", "width"), ("planes largest", "depth"), ("holes", "width")]
    {
        fails(&on_mount(&format!("resize {subject} to {size} 3mm")), Code::BadEdit, subject);
    }
}

#[test]
fn a_miss_names_the_source_that_has_the_size() {
    let error = fails(&on_mount("remove holes where diameter == 6mm"), Code::EmptySelection, "where diameter == 6mm");
    assert!(error.helps[0].ends_with("`teardrops`") && error.helps[1].ends_with("`counterbores`"), "{error:?}");
    let error = fails("load \"slot.step\"\nremove holes", Code::EmptySelection, "holes");
    assert_eq!(error.helps[0], "`slots` matches 1");
}

#[test]
fn edges_are_measured_and_follow_edits() {
    passes(
        r#"load "plate.step"
        let front = edge at (30, 0, 10)
        let rim = edges of (holes largest) farthest +z
        assert count(edges) == 22 and count(edges where concave) == 0 and center(rim) == (30, 20, 10)
        pull planes facing +x by 5mm
        resize holes largest to diameter 10mm
        assert length(front) == 65mm and diameter(rim) == 10mm and bounds(rim).size == (10, 10, 0)
        assert length(rim) == 31.41593mm
        load "pocket.step"
        assert count(edges where concave) == 8"#,
    );
    fails("load \"plate.step\"\nprint length(edge at (0, 0, 0))", Code::EmptySelection, "edge at (0, 0, 0)");
    fails("load \"plate.step\"\npull edges by 1mm", Code::WrongType, "edges");
    fails("load \"plate.step\"\nprint holes | edges", Code::WrongType, "edges");
}

#[test]
fn each_placement_is_a_solid() {
    passes(
        "load \"pair.step\"\nassert count(solids where volume == 24cm^3) == 2\nassert center(solids farthest +x) == (120, 15, 10)",
    );
}
