use pushpull_lang::Code;

use crate::script::{fails, passes, printed};

#[test]
fn sources_count_whole_faces_and_whole_features() {
    passes(
        r#"load "rounded-block.step"
        assert count(faces) == 26 and count(planes) == 6 and count(cylinders) == 12 and count(spheres) == 8
        assert count(fillets) == 20 and count(tori | cones | freeform | holes) == 0
        load "soap.step"
        assert count(tori) == 4 and count(fillets where radius == 3mm) == 8
        load "drilled.step"
        assert count(holes) == 5 and count(faces & holes) == 5 and count(cones) == 2
        assert count(faces except holes) == 6
        load "boss.step"
        assert count(bosses) == 1 and diameter(bosses) == 12mm
        load "chamfered-block.step"
        assert count(chamfers) == 1 and normal(chamfers) == (0.707107, 0, 0.707107)"#,
    );
}

#[test]
fn a_pick_reaches_a_thousandth_of_the_diagonal() {
    // The block's diagonal is 53.85 mm.
    passes(
        r#"load "block.step"
        assert face at (20, 15, 20.05) == planes facing +z and count(face at (20, 15, 20.06)) == 0
        assert face at (20, 15, 19.95) == face id 171
        assert count(face at (41, 15, 20)) == 0
        load "plate.step"
        assert count(face at (30, 20, 10)) == 0 and diameter(face at (34, 20, 5)) == 8mm"#,
    );
}

#[test]
fn filters_keep_what_they_say() {
    passes(
        r#"load "pocket.step"
        let floor = face at (30, 20, 4)
        let top = face at (5, 5, 10)
        assert planes facing +z == floor | top and planes facing +z farthest -z == floor
        assert planes facing (0, 0.1, 1) within 6deg == floor | top and count(planes facing (0, 0.1, 1)) == 0
        assert count(planes parallel to z) == 8
        assert faces nearest (30, 20, 5) == floor and planes facing +z smallest == floor
        assert faces largest == planes facing -z and count(faces smallest) == 2
        assert count(faces inside box((45, 30, 10), (15, 10, 4))) == 5
        assert faces inside box((15, 10, 4), (45, 30, 9.99)) == floor
        assert count(faces touching floor) == 4 and count(faces tangent to floor) == 0
        assert (faces where z == 4mm) == floor
        assert count(faces where area > 500mm^2 and not (z == 0 or z == 10)) == 3
        load "link.step"
        assert count(faces coaxial with face at (-12, 0, 4)) == 2
        assert count(faces tangent to face at (-12, 0, 4)) == 2
        load "rounded-block.step"
        assert count(faces tangent to face at (20, 15, 20)) == 8 and count(faces touching face at (20, 15, 20)) == 8
        assert count(spheres coaxial with (cylinders nearest (0, 0, 10))) == 2
        load "drilled.step"
        assert holes parallel to z == holes and count(holes parallel to x) == 0
        assert diameter(holes largest) == 6mm and diameter(holes smallest) == 3mm
        assert count(holes where count(face at (x, y, 5) facing +z) == 1) == 1
        assert count(holes where blind) == 2 and diameter(holes where depth == 6mm) == 5mm
        assert (holes where diameter == diameter(holes nearest (10, 10, 10))) == holes farthest -x
        assert count(faces where radius != 1.5mm) == 5"#,
    );
}

#[test]
fn assemblies_are_selected_in_world_coordinates() {
    passes(
        r#"load "pair.step"
        assert count(faces of solid "block") == 12 and faces of solid 1 == faces and count(faces of solid 2) == 0
        assert volume() == 48000mm^3 and volume(face at (120, 15, 20)) == 24000mm^3
        assert center(face at (120, 15, 20)) == (120, 15, 20) and center() == (70, 15, 10)
        assert count(faces coplanar with face at (20, 15, 20)) == 2 and count(face id 171) == 2
        assert bounds() == box((0, 0, 0), (140, 30, 20))
        load "named.step"
        assert faces named "the ""lid""" == planes facing +z"#,
    );
}

#[test]
fn measures_are_exact() {
    let run = passes(
        r#"load "drilled.step"
        let sunk = holes nearest (15, 28, 10)
        print center(sunk), axis(sunk), depth(sunk), radius(sunk), bounds(sunk)
        load "plate.step"
        let bore = holes largest
        print area(bore), distance(bore, planes facing +x), distance(bore, holes smallest), distance(bore, (30, 20, 13))
        print distance(planes facing +z, planes facing -z), distance(bore, planes facing +z)
        load "cavity.step"
        print distance(spheres, planes), distance(spheres, (0, 15, 10)), volume(spheres)
        load "shaft.step"
        print center(cylinders where radius == 10mm)"#,
    );
    let expected = [
        "(15, 28, 5) mm (0, 0, 1) 10 mm 2.25 mm box((10.75, 23.75, 0), (19.25, 32.25, 10))",
        // 80π; 60 − 34; √(22² + 12²) − 4 − 2.5; √(4² + 3²).
        "251.3274 mm² 26 mm 18.5599 mm 5 mm",
        "10 mm 0 mm",
        "5 mm 15 mm 23476.4012 mm³",
        "(0, 0, 15) mm",
    ];
    assert_eq!(printed(&run), expected);
}

#[test]
fn an_empty_selection_points_at_the_clause_that_emptied_it() {
    let fails = |lines: &str, at| fails(&format!("load \"plate.step\"\n{lines}"), Code::EmptySelection, at).message;
    let message = fails("pull holes where diameter == 5.2mm parallel to z by 1", "where diameter == 5.2mm");
    assert_eq!(message, "no hole has a diameter of 5.2 mm; there are 4 of 5 mm");
    fails("pull holes where diameter == 5mm and x > 55 by 1", "x > 55");
    fails("let a = holes parallel to x\nlet b = a largest\npull b by 1", "parallel to x");
    fails("pull bosses largest by 1", "bosses");
    fails("pull planes touching spheres by 1", "spheres");
    fails("pull holes & planes by 1", "planes");
    fails("pull holes except cylinders by 1", "cylinders");
}

#[test]
fn a_pick_that_misses_spoils_the_whole_selection() {
    for selection in
        ["holes | face at (9, 9, 99)", "planes except face at (9, 9, 99)", "(holes | face at (9, 9, 99)) largest"]
    {
        fails(&format!("load \"plate.step\"\npull {selection} by 1"), Code::EmptySelection, "face at (9, 9, 99)");
    }
    passes("load \"plate.step\"\npull (holes | bosses) except spheres by 0.1");
}
