use pushpull_kernel::{FaceRef, FeatureKind};
use pushpull_lang::{Value, feature_groups, selector_for, selector_for_edges, selector_for_faces, whole_feature};

use crate::script::Bench;

fn picked(bench: &mut Bench, part: &str, selector: &str) -> Vec<FaceRef> {
    let run = bench.passes(&format!("load \"{part}.step\"\nlet it = {selector}"));
    let Some((_, Value::Selection(faces))) = run.steps[1].values.last() else { panic!("{selector}") };
    faces.faces()
}

#[test]
fn every_face_has_a_selector_that_picks_it_alone() {
    let mut bench = Bench::new();
    for part in ["drilled", "soap", "bracket", "shaft", "pair", "strange"] {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        for face in model.faces().map(|face| face.reference()) {
            let selector = selector_for(&model, face).unwrap();
            assert_eq!(picked(&mut bench, part, &selector), [face], "{part}: {selector}");
        }
    }
}

#[test]
fn a_selector_says_what_a_face_is_rather_than_where() {
    let mut bench = Bench::new();
    let cases = [
        ("block", [20.0, 15.0, 20.0], "planes facing +z"),
        ("pocket", [30.0, 20.0, 4.0], "planes facing +z smallest"),
        ("plate", [34.0, 20.0, 5.0], "holes largest"),
        ("plate", [54.5, 32.0, 5.0], "holes farthest +x farthest +y"),
        ("chamfered-block", [37.5, 15.0, 17.5], "chamfers"),
    ];
    for (part, point, expected) in cases {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        assert_eq!(selector_for(&model, model.nearest_face(point).unwrap().0.reference()).unwrap(), expected);
    }
}

#[test]
fn a_selector_that_nobody_could_check_gives_way_to_a_point() {
    let mut bench = Bench::new();
    for part in ["soap", "rounded-block", "drilled", "triple-clamp"] {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        for selector in model.faces().map(|face| selector_for(&model, face.reference()).unwrap()) {
            let has = |words: &[&str]| selector.split(' ').any(|word| words.contains(&word));
            let (by_size, by_place) = (has(&["largest", "smallest"]), has(&["farthest"]));
            let is_bare_shape = has(&["cylinders", "cones", "spheres", "tori"]);
            assert!([by_size, by_place, is_bare_shape].into_iter().filter(|it| *it).count() <= 1, "{selector}");
        }
    }
}

#[test]
fn several_faces_share_a_selector_where_they_can() {
    let mut bench = Bench::new();
    let cases: [(&str, &[[f64; 3]], bool, &str); 5] = [
        ("plate", &[[54.5, 8.0, 5.0], [54.5, 32.0, 5.0]], false, "holes farthest +x"),
        ("plate", &[[34.0, 20.0, 5.0], [60.0, 20.0, 5.0]], false, "planes facing +x | holes largest"),
        ("pocket", &[[30.0, 20.0, 4.0]], true, "pockets"),
        ("drilled", &[[44.0, 28.0, 6.0]], true, "holes largest"),
        ("soap", &[[20.0, 0.88, 19.12]], true, "fillets smallest"),
    ];
    for (part, points, is_whole, expected) in cases {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        let faces = points.iter().map(|point| model.nearest_face(*point).unwrap().0.reference());
        let faces =
            Vec::from_iter(faces.flat_map(|face| if is_whole { whole_feature(&model, face) } else { vec![face] }));
        assert_eq!(selector_for_faces(&model, &faces).unwrap(), expected);
    }
}

#[test]
fn every_edge_has_a_selector_that_picks_it_alone() {
    let mut bench = Bench::new();
    for part in ["pocket", "drilled", "shaft"] {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        for edge in model.faces().flat_map(|face| face.sharp_edges()).map(|edge| edge.reference()) {
            let selector = selector_for_edges(&model, &[edge]).unwrap();
            let run = bench.passes(&format!("load \"{part}.step\"\nlet it = {selector}"));
            let Some((_, Value::Selection(found))) = run.steps[1].values.last() else { panic!("{selector}") };
            assert_eq!(found.edges(), [edge], "{part}: {selector}");
        }
    }
}

#[test]
fn groups_share_out_the_features_and_their_selectors_pick_them() {
    let mut bench = Bench::new();
    for part in ["drilled", "soap", "bracket", "shaft", "boss", "triple-clamp"] {
        let model = bench.passes(&format!("load \"{part}.step\"")).model.unwrap();
        for kind in [FeatureKind::Hole, FeatureKind::Boss, FeatureKind::Fillet, FeatureKind::Chamfer] {
            let groups = feature_groups(&model, kind);
            assert_eq!(groups.iter().map(|group| group.items.len()).sum::<usize>(), model.features(kind).len());
            for group in groups {
                assert_eq!(
                    picked(&mut bench, part, &group.selector),
                    group.items.faces(),
                    "{part}: {}",
                    group.selector
                );
            }
        }
    }
}

#[test]
fn a_size_that_equals_two_groups_is_in_one() {
    let mut bench = Bench::new();
    let sizes = [("(8, 8, 5)", "5.00006"), ("(8, 32, 5)", "5.00013"), ("(52, 32, 5)", "5.00021")];
    let edits = sizes.map(|(place, size)| format!("resize holes nearest {place} to diameter {size}\n"));
    let script = format!("load \"plate.step\"\nresize holes where diameter == 5mm to diameter 5.5\n{}", edits.concat());
    let script = format!("{script}resize holes nearest (52, 8, 5) to diameter 5\n");
    let groups = feature_groups(&bench.passes(&script).model.unwrap(), FeatureKind::Hole);
    assert_eq!(groups.iter().map(|group| group.items.len()).sum::<usize>(), 5);
    assert!(groups.iter().any(|group| group.selector.contains("except")), "{groups:#?}");
    for group in groups {
        bench.passes(&format!("{script}assert count({}) == {}", group.selector, group.items.len()));
    }
}
