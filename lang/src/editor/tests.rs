use std::path::Path;

use pushpull_kernel::Cancel;

use super::*;
use crate::syntax::words::{Constant, Function, Member, Property, Source};
use crate::{Evaluator, Options, Run};

const PARTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/parts");

/// The document without its `‸`, and the offset of that.
fn at_caret(text: &str) -> (Document, usize) {
    (Document::new(text.replace('‸', "")), text.find('‸').unwrap())
}

fn run(document: &Document) -> Run {
    let options = Options { folder: PARTS.into(), run_up_to_error: true, ..Options::default() };
    Evaluator::default().run(document.text(), &options, &Cancel::default())
}

#[track_caller]
fn formats(text: &str, expected: &str) {
    let formatted = Document::new(text).formatted().unwrap();
    assert_eq!(formatted, expected);
    assert_eq!(Document::new(expected).formatted().unwrap(), expected, "a second pass");
    let shape = |text: &str| {
        let document = Document::new(text);
        let words: Vec<_> = document.script.tokens.iter().map(|token| document.word(*token).to_owned()).collect();
        (words, document.statements().count())
    };
    assert_eq!(shape(text), shape(expected));
}

#[test]
fn spacing_is_canonical() {
    formats("translate  top by 5 mm along + z", "translate top by 5mm along +z\n");
    formats("print count ( a|b )-1 ,- 2 ^ -3, bounds() . max . x", "print count(a | b) - 1, -2^-3, bounds().max.x\n");
    formats("print 2 mm^2, 2mm ^2, 5 .x, not(a)", "print 2mm^2, 2mm ^ 2, 5 .x, not (a)\n");
    formats("\u{feff}\n\n  print 1\r\n\n\n\nprint 2\n\n", "print 1\n\nprint 2\n");
    formats("print 1\r\nprint  2", "print 1\r\nprint 2\r\n");
    formats(" \n", "");
}

#[test]
fn comments_and_line_breaks_stay() {
    formats(
        "  #one\nlet a=holes#two \n\n\t# three\n\t\twhere x>1|\nbosses\nprint max(\n1,# four\n(2+\n3)\n   )\n#five",
        "#one\nlet a = holes  #two\n  # three\n  where x > 1 |\n  bosses\nprint max(\n  1,  # four\n  (2 +\n    3)\n)\n#five\n",
    );
    formats(
        "let größe=1\nlet b   =2\nparam c=3\n\nlet d   =4",
        "let größe = 1\nlet b     = 2\nparam c = 3\n\nlet d = 4\n",
    );
    assert_eq!(Document::new("print (1").formatted(), None);
}

#[test]
fn a_loop_indents_its_statements() {
    formats(
        "for  a in[1,2 ]{\nlet b=a\nlet cc=2\nfor h in holes{print h}\n      copy holes\n by (1,2,3)\n# last\n   }",
        "for a in [1, 2] {\n  let b  = a\n  let cc = 2\n  for h in holes { print h }\n  copy holes\n    by (1, 2, 3)\n  # last\n}\n",
    );
}

#[test]
fn the_examples_of_every_verb_parse_as_that_verb() {
    for (verb, example) in crate::verbs::VERBS.iter().flat_map(|verb| verb.examples.iter().map(move |it| (verb, it))) {
        let document = Document::new(*example);
        let kind = &document.script.statements[0].kind;
        assert!(matches!(kind, StatementKind::Edit(edit) if edit.verb == *verb), "{example}");
    }
}

#[track_caller]
fn offers(text: &str, expected: &str) {
    let (document, offset) = at_caret(text);
    let found = document.completions(offset, Path::new(PARTS).parent().unwrap());
    assert_eq!(found.iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn completion_follows_the_grammar() {
    offers("print 1\npr‸", "probe print");
    offers("probe re‸", "resize remove replace");
    offers("let hob = 1\nprint ho‸\nlet hot = 2", "hob holes");
    offers("let hob = ho‸", "holes");
    offers("translate holes a‸", "along and");
    offers("translate holes\n  w‸", "where within");
    offers("translate holes along +x a‸", "and");
    offers("print holes where di‸", "diameter distance");
    offers("resize holes to ‸", "radius diameter depth width");
    offers("print holes tangent ‸", "to");
    offers("pull holes by 1 using ri‸", "ring");
    offers("pull holes by 1m‸", "mm m");
    offers("print bounds().s‸", "size");
    offers("copy holes by (1, 0, 0) ti‸", "times");
    offers("drill ‸", "diameter");
    offers("remove fillets sk‸", "skipping");
    offers("for a in holes {\n  print a\n  fi‸", "fillet");
    offers("let p‸", "");
    offers("# lo‸", "");
    offers("load \"part‸", "parts/");
    offers("load \"parts\\plate.s‸\"", "plate.step");
}

#[test]
fn a_name_is_followed_to_the_definition_in_force() {
    let (document, offset) = at_caret("let a = 1\nlet a = a + 1\nprint ‸a, a");
    assert_eq!(document.definition(offset), Some(Span::new(14, 15)));
    assert_eq!(Vec::from_iter(document.references(offset).iter().map(|span| span.start)), [14, 30, 33]);
    assert_eq!(document.references(4).len(), 2);
}

#[test]
fn a_rename_that_changes_the_meaning_is_refused() {
    let (document, offset) = at_caret("load \"a.step\"\nlet b = 1\nlet ‸a = 2\nprint b, holes where x == a");
    assert_eq!(document.rename(offset, "größe").unwrap().len(), 2);
    for taken in ["b", "holes", "radius", "by", "x", "1a", "a b", ""] {
        assert!(document.rename(offset, taken).is_err(), "{taken}");
    }
}

#[test]
fn roles_depend_on_the_place() {
    let document = Document::new("param holes = 1\nresize bosses where radius > holes to radius radius(cones)");
    let roles = document.roles().into_iter().map(|(_, role)| format!("{role:?}")).collect::<Vec<_>>().join(" ");
    let second = "Keyword Source Keyword Property Operator Parameter Keyword Keyword Function Source";
    assert_eq!(roles, format!("Keyword Parameter Operator Number {second}"));
}

#[test]
fn hovers_and_hints_show_what_the_run_found() {
    let text = "load \"plate.step\"\nlet gap = 1in / 2\nlet top = planes facing +z\npull top by gap";
    let document = Document::new(text);
    let run = run(&document);
    let hover = |word: &str| document.hover(text.rfind(word).unwrap(), Some(&run)).unwrap();
    assert_eq!(hover("gap").value.unwrap(), "12.7 mm");
    assert!(hover("planes").value.unwrap().starts_with("6 faces\n"));
    assert!(hover("facing").value.unwrap().ends_with("facing +z"));
    assert_eq!(hover("facing").doc.unwrap().0, "SEL facing DIR");
    assert!(hover("pull").value.unwrap().starts_with("moved 1 face;"));
    assert_eq!(document.hover(text.len(), None).unwrap().value.unwrap(), "gap: a length");
    let hints = document.hints(&run).into_iter().map(|hint| hint.text).collect::<Vec<_>>();
    assert_eq!(hints, ["= 12.7 mm", "1 face", "1 face", "using ring 1"]);
}

#[test]
fn paths_are_changed_where_they_are_written() {
    let document = Document::new("param out = \"b.step\"\nload \"a.step\"\nprint \"c\"\nsave out\nsave (out)");
    let moved = document.with_paths(|path| format!("../{path}")).unwrap();
    assert_eq!(moved, "param out = \"../b.step\"\nload \"../a.step\"\nprint \"c\"\nsave out\nsave (out)");
}

#[test]
fn every_word_is_in_the_glossary_and_in_the_editors_grammars() {
    let grammars = [
        include_str!("../../../grammar/tree-sitter/queries/highlights.scm"),
        include_str!("../../../grammar/vscode/syntaxes/pushpull.tmLanguage.json"),
        include_str!("../../../grammar/pushpull.ebnf"),
    ];
    let keywords = Vec::from_iter(words::keywords());
    let groups = [
        (&keywords[..], Role::Keyword, &grammars[..]),
        (Source::WORDS, Role::Source, &grammars[..2]),
        (Constant::WORDS, Role::Constant, &grammars[..2]),
        (Function::WORDS, Role::Function, &grammars[1..2]),
        (Property::WORDS, Role::Property, &[]),
        (Member::WORDS, Role::Property, &[]),
    ];
    for (words, role, grammars) in groups {
        for word in words {
            assert!(glossary::entry(word, role).is_some(), "{word}");
            let has_word = |grammar: &&str| grammar.split(|c: char| !c.is_alphanumeric()).any(|it| it == *word);
            assert!(grammars.iter().all(has_word), "{word}");
        }
    }
}

#[test]
fn no_query_panics_on_a_half_typed_script() {
    let text = "load \"plate.step\" # é\nparam größe = (1, 2,\n 3).x\nrotate face at (0, 0, 0) | holes by 5° about z using ring 1\nfor a in [1, 2] {\n  let b = copy holes across x\n}";
    for end in (0..=text.len()).filter(|end| text.is_char_boundary(*end)) {
        let document = Document::new(&text[..end]);
        let again = document.formatted().map(|text| (Document::new(&*text).formatted(), text));
        assert!(again.is_none_or(|(second, first)| second == Some(first)));
        assert!(document.symbols().iter().all(|it| it.span.contains(it.focus.start) && it.span.contains(it.focus.end)));
        assert!(document.completions(end, Path::new(PARTS)).iter().all(|it| it.span.end == end));
        assert!(document.hover(end, Some(&run(&document))).is_none_or(|it| it.span.contains(end)));
    }
}
