use pushpull_lang::{Code, decode_script, is_incomplete};

use crate::script::{Bench, fails, fixed, passes, place, printed};

#[test]
fn a_line_goes_on_in_brackets_after_an_operator_and_when_indented() {
    let script = "print (1,\n2, # why\n\n3)\nprint 1 +\n2\nprint 4\n  # note\n\t* 2\n  print 5";
    assert_eq!(printed(&passes(script)), ["(1, 2, 3)", "3", "8", "5"]);
    assert!(is_incomplete("print (1,") && is_incomplete("let a = holes | # more") && !is_incomplete("print (1)"));
}

#[test]
fn every_broken_line_is_reported_once() {
    let script = "load \"block.step\"\nlet a = (1, 2\nprint a + b\npull faces 3\nprint (1 +) + (* 2)\nprint 1";
    let run = Bench::new().run(script);
    let found = run.diagnostics.iter().map(|error| (place(script, error.span.unwrap()), error.code));
    let expected = [(2, 9), (3, 11), (4, 12), (5, 11), (5, 16)];
    let codes = [Code::Syntax, Code::UnknownName, Code::Syntax, Code::Syntax, Code::Syntax];
    assert_eq!(Vec::from_iter(found), Vec::from_iter(expected.into_iter().zip(codes)));
    assert!(run.steps.is_empty());
}

#[test]
fn fixes_mend_the_script() {
    let cases = [
        ("prnit 1", "print 1"),
        ("Print 1", "print 1"),
        ("load block.step", "load \"block.step\""),
        ("save out\\a b.3mf", "save \"out\\a b.3mf\""),
        ("print planes facing z and largest", "print planes facing z largest"),
        ("assert true && true", "assert true and true"),
        ("a = 1", "let a = 1"),
        ("let a = 7,5mm", "let a = 7.5mm"),
        ("print (0, 0, 7,5)", "print (0, 0, 7.5)"),
        ("print 5MM", "print 5mm"),
        ("print 5inches", "print 5in"),
        ("print 5\"", "print 5in"),
        ("print “a”", "print \"a\""),
        ("print 'a'", "print \"a\""),
        ("print (1 + 2", "print (1 + 2)"),
        ("assert 1 = 1", "assert 1 == 1"),
        ("print sin(30)", "print sin(30deg)"),
        ("print count(hoels)", "print count(holes)"),
        ("print cuont(holes)", "print count(holes)"),
        ("print holes + planes", "print holes | planes"),
        ("print planes facnig z", "print planes facing z"),
        ("print planes\nfacing z", "print planes\n    facing z"),
        ("print area(holes where diameter == 5.2mm)", "print area(holes where diameter == 5mm)"),
        ("print area(face at (1, 1, 12))", "print area(face at (1, 1, 10))"),
        ("print area(faces of solid \"Plate\")", "print area(faces of solid \"plate\")"),
        ("move holes by 1mm along x", "translate holes by 1mm along x"),
    ];
    for (broken, mended) in cases {
        let whole = |line| format!("load \"plate.step\"\n{line}\n");
        assert_eq!(fixed(&whole(broken)), whole(mended));
        passes(&whole(mended));
    }
    fails("print 7,5mm", Code::DecimalComma, ",");
}

#[test]
fn scripts_read_the_same_however_they_were_saved() {
    let script = "# Größe\nlet größe = 5 mm\nprint größe,\t5°, \"é\"\n";
    let utf16 =
        |mark: &str, order: fn(u16) -> [u8; 2]| format!("{mark}{script}").encode_utf16().flat_map(order).collect();
    let variants: [Vec<u8>; 8] = [
        script.into(),
        format!("\u{feff}{script}").into(),
        script.replace('\n', "\r\n").into(),
        script.replace('\n', "\r").into(),
        script.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    for bytes in variants {
        assert_eq!(decode_script(&bytes), script);
    }
    assert_eq!(decode_script(&["é".as_bytes(), b"\xE9"].concat()), "éé");
    assert_eq!(printed(&passes(script)), ["5 mm 5° é"]);
    assert_eq!(printed(&passes("print\u{a0}−5\u{a0}µm\r\nprint 2mm²")), ["-0.005 mm", "2 mm²"]);
}

#[test]
fn paths_may_have_backslashes_accents_and_capitals() {
    let mut bench = Bench::new();
    let folder = bench.options.folder.join("pièces");
    std::fs::create_dir(&folder).unwrap();
    std::fs::copy(bench.options.folder.join("block.step"), folder.join("new.STP")).unwrap();
    let run = bench.passes("load \"pièces\\new.STP\"\nsave \"pièces\\OUT.STEP\"");
    assert_eq!(run.outputs[0].path, folder.join("OUT.STEP"));
}

#[test]
fn only_brackets_nest_and_they_have_a_limit() {
    let nested = |depth| format!("print {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(printed(&passes(&nested(32))), ["1"]);
    fails(&nested(100_000), Code::TooDeep, "(");
    assert_eq!(printed(&passes(&format!("print 0{}", " + 1".repeat(20_000)))), ["20000"]);
    for piece in ["-", "not ", "face at ", "2^", "faces where ", "faces touching ", "min("] {
        assert!(!Bench::new().run(&format!("print {}1", piece.repeat(5000))).is_ok(), "{piece}");
    }
    let unclosed = format!("print {}", "(1 + min(2, ".repeat(15));
    assert_eq!(Bench::new().run(&unclosed).diagnostics.len(), 1);
}

#[test]
fn no_scrap_of_a_script_makes_the_evaluator_panic() {
    let script = "load \"drilled.step\" param ö = 2.5mm let a = holes where not blind and diameter >= ö within 1% | \
        face at (1, 1, 10) & planes facing -z within 3° except bosses print bounds(a).size.z ^ 2, distance(a, x) \
        probe translate a along +x until center(a).x == 3 using ring 2 resizing keeping topology # end";
    let words: Vec<&str> = script.split_inclusive([' ', '(', ')', '.']).collect();
    let mut bench = Bench::new();
    for (start, skip) in (0..words.len()).flat_map(|start| [(start, 1), (start, 3), (start, 99)]) {
        let scrap = [&words[..start], words.get(start + skip..).unwrap_or_default()].concat().concat();
        let scrap = ["param", "let", "print", "probe"]
            .iter()
            .fold(scrap, |text, word| text.replace(word, &format!("\n{word}")));
        for diagnostic in bench.run(&scrap).diagnostics {
            assert!(diagnostic.labels.iter().all(|(span, _)| scrap.get(span.range()).is_some()), "{scrap}");
        }
    }
}

#[test]
fn later_words_are_free_as_names() {
    let script =
        "param scale = 2\nlet copy = 3\nlet width = 5mm\nlet edges = copy - 1\nprint\n  copy *\n  scale, edges";
    assert_eq!(printed(&passes(script)), ["6 2"]);
    passes("load \"plate.step\"\nlet width = 5mm\nassert count(holes where diameter == width) == 4");
    passes("  load \"block.step\"\n  let from = planes facing -z\n  draft planes facing +x by 1deg from from");
}

#[test]
fn a_natural_slip_gets_its_hint() {
    let cases = [
        ("resize holes by 0.2mm", "`push holes by 0.1mm`"),
        ("hole 5mm at (1, 1, 10)", "`drill`"),
        ("delete holes", "`remove`"),
        ("pattern holes by (5, 0, 0)", "`copy`"),
        ("offset faces by 1mm", "`pull`"),
        ("fillet edges by 1mm", "`to radius`"),
        ("fillet planes to radius 1mm", "`edges of`"),
        ("copy holes by 5mm", "`along +x`"),
        ("mirror holes across x through (0, 0, 0)", "`solids`"),
    ];
    for (line, hint) in cases {
        let run = Bench::new().run(&format!("load \"plate.step\"\n{line}"));
        assert!(run.diagnostics[0].helps[0].contains(hint), "{line}: {:?}", run.diagnostics);
    }
}

#[test]
fn bad_sizes_and_counts_are_refused() {
    let cases = [
        ("fillet edges to radius 0mm", "0mm"),
        ("chamfer edges by -1mm", "-1mm"),
        ("drill diameter 1e12 at (1, 1, 10)", "1e12"),
        ("drill diameter 2mm at (3, 3, 10) to depth 1 / 0", "1 / 0"),
        ("copy holes by (1, 0, 0) times 0.5", "0.5"),
        ("copy holes by (1, 0, 0) times 10001", "10001"),
        ("scale solids by -1", "-1"),
        ("draft planes facing +x by 90deg from planes facing -z", "90deg"),
    ];
    for (line, at) in cases {
        fails(&format!("load \"plate.step\"\n{line}"), Code::BadValue, at);
    }
    fails("load \"plate.step\"\ndrill diameter 2mm at (3, 3, 12)", Code::EmptySelection, "(3, 3, 12)");
}
