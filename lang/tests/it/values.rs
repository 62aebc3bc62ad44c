use pushpull_lang::Code;

use crate::script::{Bench, fails, passes, printed};

#[test]
fn values_print_in_millimetres_and_degrees() {
    let cases = [
        ("1in + 1cm + 100um + 10thou", "35.754 mm"),
        ("0.001m + 2", "3 mm"),
        ("2in^2", "1290.32 mm²"),
        ("2mm * 3mm * 4mm", "24 mm³"),
        ("(2mm)^2 / 4mm", "1 mm"),
        ("-2^2 + 2 * 3 - 8 / 4 / 2", "1"),
        ("sqrt(16mm^2)", "4 mm"),
        ("1rad", "57.2958°"),
        ("sin(30deg) + cos(60°) + tan(45 deg)", "2"),
        ("max(1mm, 2, 0.5mm) + min(3, 4) + abs(-1mm)", "6 mm"),
        ("abs((3mm, 4, 0))", "5 mm"),
        ("2mm * -z + (1, 0, 0)", "(1, 0, -2) mm"),
        ("box((4, 0, 0), (0, 2, 6)).size.z", "6 mm"),
        ("distance((0, 0, 0), (3, 4, 0))", "5 mm"),
        (r#""plate-" + 2.5mm + ".step""#, "plate-2.5mm.step"),
        (r#""say ""a\b""", 1e3, .5"#, r#"say "a\b" 1000 0.5"#),
    ];
    for (expression, expected) in cases {
        assert_eq!(printed(&passes(&format!("print {expression}"))), [expected], "{expression}");
    }
}

#[test]
fn comparisons_are_tolerant() {
    passes(
        "assert 4.9999999mm == 5mm and 5.0000001mm <= 5mm and 4.9999999mm >= 5mm
        assert not 4.9999999mm < 5mm and not 5.0000001mm > 5mm and not 4.9999999mm != 5mm
        assert 4.999mm != 5mm and 4.999mm < 5mm
        assert 5.09mm == 5mm within 0.1mm and not 5.11mm == 5mm within 0.1mm
        assert 101mm == 100mm within 1% and not 101.1mm == 100mm within 1%
        assert 5.05mm <= 5mm within 0.1mm
        assert (1, 2, 3.05) == (1, 2, 3) within 0.1 and (1, 2, 3.05) != (1, 2, 3)
        assert false or 90deg == 1.5707963rad",
    );
}

#[test]
fn dimensions_are_checked_before_anything_runs() {
    let script = "load \"missing.step\"\nprint 5mm + 3deg";
    assert_eq!(fails(script, Code::WrongType, "5mm").message, "cannot add a length and an angle");
    fails("print sin(30)", Code::MissingUnit, "30");
    fails("print sqrt(2mm)", Code::WrongType, "2mm");
    fails("print (1mm, 2deg, 3mm)", Code::WrongType, "2deg");
    fails("load \"block.step\"\nassert count(faces) == 6mm", Code::WrongType, "6mm");
    fails("load \"block.step\"\npull faces by 2mm^2", Code::WrongType, "2mm^2");
}

#[test]
fn values_that_are_not_finite_stop_where_they_arise() {
    fails("print 1 + 1 / 0", Code::BadValue, "1 / 0");
    fails("print 1e999", Code::BadValue, "1e999");
    fails("print sqrt(-1)", Code::BadValue, "sqrt(-1)");
    fails("load \"block.step\"\npull faces by 1e300", Code::BadValue, "1e300");
    fails("load \"block.step\"\nprint faces facing (0, 0, 0)", Code::BadValue, "(0, 0, 0)");
    fails(&format!("let a = \"ab\"\n{}", "let a = a + a\n".repeat(99)), Code::BadValue, "a");
}

#[test]
fn overrides_take_the_type_of_their_default() {
    let script = "load \"plate.step\"
        param lift = 1mm
        param name = \"a\"
        param which = holes
        let twice = 2 * lift
        print twice, name, count(which)";
    let run = |overrides: &[(&str, &str)]| {
        let mut bench = Bench::new();
        bench.options.overrides = overrides.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        bench.run(script)
    };
    assert_eq!(printed(&run(&[])), ["2 mm a 5"]);
    assert_eq!(printed(&run(&[("lift", "1in"), ("name", "b c.step")])), ["50.8 mm b c.step 5"]);
    assert_eq!(printed(&run(&[("lift", "9"), ("lift", "3"), ("which", "holes where diameter == 5mm")])), ["6 mm a 4"]);
    for bad in [("lift", "3deg"), ("lift", "7,5"), ("lift", ""), ("lift", "abc"), ("twice", "1"), ("lfit", "1")] {
        let run = run(&[bad]);
        assert_eq!(Vec::from_iter(run.diagnostics.iter().map(|error| error.code)), [Code::BadSet], "{bad:?}");
        assert!(run.steps.is_empty());
    }
}

#[test]
fn a_nested_argument_is_worked_out_once() {
    let nested = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let solids = nested("count(planes facing +z of solid ", ")", 30);
    let distances = nested("distance((", ", 0, 0), (0, 0, 0))", 15);
    let run = passes(&format!("load \"block.step\"\nprint {solids}, {distances}"));
    assert_eq!(printed(&run), ["1 1 mm"]);
    let values = &run.steps[1].values;
    assert_eq!(values.iter().filter(|(span, _)| span.end - span.start == 1).count(), 30 + 15 * 5 + 2);
}
