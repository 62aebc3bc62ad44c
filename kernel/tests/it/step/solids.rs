//! Edits of whole solids, and the assemblies that they save as.

use pushpull_kernel::{Cancel, CopyStep, Edit, EditError, FaceRef, Failure, Outcome, Plane, SelectedAs};

use super::assemblies::{FRAMES, occurrence, product};
use super::saving::{count, painted};
use super::*;

const MIDDLE: [f64; 3] = [5.0, 5.0, 5.0];
const ACROSS_X: Plane = Plane { point: [-1.0, 0.0, 0.0], normal: [2.0, 0.0, 0.0] };

fn try_on(model: &Model, faces: Vec<FaceRef>, action: Action) -> Result<Outcome, EditError> {
    let mut edit = Edit::new(faces, action);
    edit.selected_as = SelectedAs::Solids;
    model.apply(&edit, &Cancel::default())
}

/// The faces of the solids that are nearest to the points.
fn solids_at(model: &Model, points: &[[f64; 3]]) -> Vec<FaceRef> {
    let picked: Vec<_> = points.iter().map(|point| model.nearest_face(*point).unwrap().0.reference()).collect();
    let solids = model.mesh(None).solids.into_iter().map(|solid| Vec::from_iter(solid.faces.iter().map(|it| it.face)));
    solids.filter(|faces| picked.iter().any(|face| faces.contains(face))).flatten().collect()
}

fn on(model: &Model, points: &[[f64; 3]], action: Action) -> Model {
    try_on(model, solids_at(model, points), action).unwrap().model
}

fn on_all(model: &Model, action: Action) -> Model {
    try_on(model, model.faces().map(|face| face.reference()).collect(), action).unwrap().model
}

type Colours = Vec<Option<[f32; 3]>>;

/// The middle of each placed solid's box and the colours of its faces, in the order of x, y and z.
fn layout(model: &Model) -> Vec<([i64; 3], Colours)> {
    let describe = |solid: &pushpull_kernel::MeshSolid| {
        let faces = solid.faces.iter().map(|face| model.face(face.face).unwrap());
        let mut colours: Vec<_> = solid.faces.iter().map(|face| face.colour).collect();
        colours.sort_by(|a, b| a.partial_cmp(b).unwrap());
        (pushpull_kernel::Bounds::of_faces(faces).center().map(|x| x.round() as i64), colours)
    };
    let mut all: Vec<_> = model.mesh(None).solids.iter().map(describe).collect();
    all.sort_by_key(|solid| solid.0);
    all
}

/// Saves a model whose solids are at `centers`. Checks that it reads back so, and has so many products and occurrences.
#[track_caller]
fn check(model: &Model, centers: &[[i64; 3]], products: usize, occurrences: usize) -> String {
    let text = saved(model);
    assert_eq!(layout(model).into_iter().map(|solid| solid.0).collect::<Vec<_>>(), centers);
    let back = load(&*text);
    assert_eq!(layout(&back), layout(model));
    assert!(back.file_info().warnings.is_empty() && back.solids().all(|solid| solid.names().contains(&"plate".into())));
    let counts = ["PRODUCT", "PRODUCT_DEFINITION", "NEXT_ASSEMBLY_USAGE_OCCURRENCE"].map(|it| count(&text, it));
    assert_eq!(counts, [products, products, occurrences]);
    assert_eq!(count(&text, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"), occurrences);
    text
}

fn coloured() -> String {
    painted(&cube(), &[face_id(&cube(), TOP), 20])
}

/// Two of a pair of cubes. The cubes' middles are at [`FOUR`].
fn two_pairs() -> Model {
    let mut entities = format!("{FRAMES}#45=CARTESIAN_POINT('',(0.,0.,50.));#46=AXIS2_PLACEMENT_3D('',#45,$,$);");
    entities += &(product(1000, "pair", "#41,#44") + &product(2000, "top", "#41,#44,#46"));
    let (cube, pair, top) = ((6, 9), (1002, 1005), (2002, 2005));
    entities +=
        &(occurrence(1010, pair, cube, false) + &occurrence(1020, pair, cube, false).replace("#41,#44", "#41,#41"));
    entities +=
        &(occurrence(2010, top, pair, true) + &occurrence(2020, top, pair, false).replace("#41,#44", "#41,#46"));
    load(with(&coloured(), &entities))
}

const FOUR: [[i64; 3]; 4] = [[5, 5, 55], [95, 5, 5], [95, 5, 55], [95, 95, 5]];

fn at(index: usize) -> [f64; 3] {
    FOUR[index].map(|x| x as f64)
}

#[test]
fn a_lone_part_moves_mirrors_and_scales_in_its_own_product() {
    let model = load(coloured());
    check(&on_all(&model, Action::Translate([10.0, 0.0, 0.0])), &[[15, 5, 5]], 1, 0);
    check(&on_all(&model, Action::Mirror(ACROSS_X)), &[[-7, 5, 5]], 1, 0);
    let larger = on_all(&model, Action::Scale { factor: 2.0, about: [0.0, 0.0, 10.0] });
    assert_near(larger.volume(), 8.0 * CUBE_VOLUME);
    check(&larger, &[[10, 10, 0]], 1, 0);
}

#[test]
fn a_double_mirror_gives_the_first_solid_back() {
    let mirror = Action::Mirror(Plane { point: [3.0, -4.0, 5.0], normal: [1.0, 2.0, 2.0] });
    for name in ["drilled", "cavity", "knob", "soap", "hook", "shaft"] {
        let model = load(example(name));
        let once = load(on_all(&model, mirror.clone()).to_step().unwrap());
        let [x, y, z] = model.centroid();
        let height = ((x - 3.0) + 2.0 * (y + 4.0) + 2.0 * (z - 5.0)) / 9.0;
        let image = [x - 2.0 * height, y - 4.0 * height, z - 4.0 * height];
        let twice = on_all(&once, mirror.clone());
        for (got, wanted) in [once.centroid(), twice.centroid()].concat().into_iter().zip([image, [x, y, z]].concat()) {
            assert!((got - wanted).abs() < 1e-5, "{name}: {got} is not {wanted}");
        }
        assert!(
            (twice.volume() / model.volume() - 1.0).abs() < 1e-6 && twice.face_count() == model.face_count(),
            "{name}"
        );
    }
}

#[test]
fn copies_of_a_lone_part_are_more_solids_of_it_and_are_edited_apart() {
    let row = on_all(&load(coloured()), Action::Copy { step: CopyStep::Translate([20.0, 0.0, 0.0]), count: 2 });
    check(&row, &[[5, 5, 5], [25, 5, 5], [45, 5, 5]], 1, 0);
    let taller = edit(&row, [21.0, 1.0, 10.0], Action::Offset(10.0)).model;
    check(&taller, &[[5, 5, 5], [25, 5, 10], [45, 5, 5]], 1, 0);
    check(&on(&taller, &[MIDDLE, [45.0, 5.0, 5.0]], Action::Remove), &[[25, 5, 10]], 1, 0);
    let first_again = on(&row, &[[25.0, 5.0, 5.0], [45.0, 5.0, 5.0]], Action::Remove);
    assert!(first_again.to_step().unwrap() == coloured().as_bytes());
}

#[test]
fn a_copy_may_not_overlap_its_original_and_the_last_solid_may_not_go() {
    let model = load(cube());
    let failure = |action| try_on(&model, solids_at(&model, &[MIDDLE]), action).unwrap_err().failure;
    for by in [0.0, 9.5] {
        let copy = Action::Copy { step: CopyStep::Translate([by, 0.0, 0.0]), count: 1 };
        assert!(matches!(failure(copy), Failure::BadRequest(_)));
    }
    assert_eq!(failure(Action::Remove), Failure::SolidVanishes);
}

#[test]
fn a_removed_placement_leaves_the_others_and_no_empty_product() {
    let model = two_pairs();
    check(&model, &FOUR, 3, 4);
    // One pair loses a cube, and so is a product of its own.
    let outcome = try_on(&model, solids_at(&model, &[at(1)]), Action::Remove).unwrap();
    check(&outcome.model, &[FOUR[0], FOUR[2], FOUR[3]], 4, 5);
    for (old, new) in &outcome.successors {
        let centre = |model: &Model, face: FaceRef| model.face(face).unwrap().bounds().center();
        assert!(new.iter().all(|new| centre(&model, *old) == centre(&outcome.model, *new)));
    }
    assert_eq!(outcome.successors.iter().filter(|(_, new)| new.is_empty()).count(), 7);
    assert_near(outcome.model.volume_gain(&model), -CUBE_VOLUME);
    check(&on(&model, &[at(1), at(3)], Action::Remove), &[FOUR[0], FOUR[2]], 3, 3);
}

#[test]
fn a_removed_part_takes_its_product_and_its_colours_along() {
    let mirrored = on(&two_pairs(), &[at(0)], Action::Mirror(ACROSS_X));
    let model = load(check(&mirrored, &[[-7, 5, 55], FOUR[1], FOUR[2], FOUR[3]], 5, 6));
    let text = check(&on(&model, &[at(1), at(2), at(3)], Action::Remove), &[[-7, 5, 55]], 3, 2);
    assert_eq!(["MANIFOLD_SOLID_BREP", "ADVANCED_FACE", "STYLED_ITEM"].map(|it| count(&text, it)), [1, 7, 2]);
}

#[test]
fn a_move_goes_to_the_highest_occurrence_that_can_make_it() {
    let (model, up) = (two_pairs(), Action::Translate([0.0, 0.0, 20.0]));
    let text = check(&on(&model, &[at(0), at(2)], up.clone()), &[[5, 5, 75], FOUR[1], [95, 5, 75], FOUR[3]], 3, 4);
    assert_eq!(count(&text, "MANIFOLD_SOLID_BREP"), 1);
    let turn = Action::Rotate { axis: [0.0, 0.0, 1.0], through: [0.0; 3], angle: PI };
    let text = check(&on(&model, &[at(3)], turn), &[[-95, -95, 5], FOUR[0], FOUR[1], FOUR[2]], 4, 6);
    assert_eq!(count(&text, "MANIFOLD_SOLID_BREP"), 1);
    let copy = Action::Copy { step: CopyStep::Translate([0.0, 0.0, 20.0]), count: 1 };
    let text = check(&on(&model, &[at(0)], copy), &[FOUR[0], [5, 5, 75], FOUR[1], FOUR[2], FOUR[3]], 4, 7);
    assert_eq!(count(&text, "MANIFOLD_SOLID_BREP"), 1);
}

#[test]
fn a_whole_assembly_mirrors_and_scales_with_its_parts_still_shared() {
    let text = check(
        &on_all(&two_pairs(), Action::Mirror(ACROSS_X)),
        &[[-97, 5, 5], [-97, 5, 55], [-97, 95, 5], [-7, 5, 55]],
        3,
        4,
    );
    assert_eq!(count(&text, "MANIFOLD_SOLID_BREP"), 1);
    let doubled = on_all(&two_pairs(), Action::Scale { factor: 2.0, about: [0.0; 3] });
    check(&doubled, &FOUR.map(|center| center.map(|x| 2 * x)), 3, 4);
}

#[test]
fn a_detached_placement_is_edited_alone() {
    let detached = on(&two_pairs(), &[at(2)], Action::Detach);
    let model = load(check(&detached, &FOUR, 5, 6));
    for model in [&detached, &model] {
        let taller = edit(model, [91.0, 1.0, 60.0], Action::Offset(10.0)).model;
        check(&taller, &[FOUR[0], FOUR[1], [95, 5, 60], FOUR[3]], 5, 6);
    }
}

#[test]
fn a_mapped_part_moves_and_is_copied() {
    let mapped = "#50=REPRESENTATION_MAP(#41,#9);#51=MAPPED_ITEM('',#50,#44);";
    let model = load(with(&coloured(), &format!("{FRAMES}{mapped}{}", product(60, "top", "#51"))));
    check(&on_all(&model, Action::Translate([0.0, 0.0, 20.0])), &[[95, 5, 25]], 2, 0);
    check(
        &on_all(&model, Action::Copy { step: CopyStep::Mirror(ACROSS_X), count: 1 }),
        &[[-97, 5, 5], [95, 5, 5]],
        3,
        1,
    );
}

#[test]
fn one_piece_of_a_broken_solid_is_a_solid() {
    let narrow = edit(&load(coloured()), [0.0, 5.0, 5.0], Action::Offset(-4.0)).model;
    let broken = edit(&narrow, [10.0, 5.0, 5.0], Action::Offset(-4.0)).model;
    check(&on(&broken, &[[5.0, 0.0, 5.0]], Action::Remove), &[[5, 8, 5]], 1, 0);
    check(&on(&broken, &[[5.0, 0.0, 5.0]], Action::Translate([0.0, 0.0, 20.0])), &[[5, 2, 25], [5, 8, 5]], 1, 0);
}

#[test]
fn a_half_and_its_mirror_image_make_one_solid() {
    let half = edit(&load(coloured()), [10.0, 5.0, 5.0], Action::Offset(-5.0)).model;
    let across = |x: f64| Action::Copy {
        step: CopyStep::Mirror(Plane { point: [x, 0.0, 0.0], normal: [1.0, 0.0, 0.0] }),
        count: 1,
    };
    let whole = on_all(&half, across(5.0));
    assert_near(whole.volume(), CUBE_VOLUME);
    check(&whole, &[[5, 5, 5]], 1, 0);
    assert_eq!(layout(&whole), layout(&load(coloured())));
    let twice = on_all(&whole, across(0.0));
    assert_eq!((twice.solid_count(), twice.face_count()), (1, 8));
    assert_near(load(saved(&edit(&twice, TOP, Action::Offset(10.0)).model)).volume(), 4.0 * CUBE_VOLUME);
}

#[test]
fn a_large_file_of_many_solids_reads_whole_unless_it_is_cancelled() {
    let row = Action::Copy { step: CopyStep::Translate([200.0, 0.0, 0.0]), count: 11 };
    let text = on_all(&load(support::plate(100, |_| 0.0)), row).to_step().unwrap();
    assert!(text.len() > 1 << 20);
    let (model, cancel) = (load(&*text), Cancel::default());
    assert_near(model.volume(), 1200.0 * CUBE_VOLUME);
    cancel.cancel();
    assert_eq!(Model::read_until(text, &cancel).unwrap_err().cause, pushpull_kernel::ReadCause::Cancelled);
    assert!(model.mesh_until(None, &cancel).is_none());
}
