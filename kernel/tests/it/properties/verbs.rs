//! Offsets, resizes and removals, on exact parts and sloppy ones. Each must give the part with the new dimensions.

use fastrand::Rng;
use nalgebra::Point2;
use pushpull_kernel::{Action, Cancel, Driven, Edit, FaceRef, Model, Outcome};

use super::part::{Part, Pose, between, direction, lift};
use super::trial::{Move, Trial};
use super::{assert_near, assert_same_solid, for_each_seed};

/// How far the vertices and edges of a sloppy part are from its surfaces, at most.
const SLOP: f64 = 3e-4;

pub fn faces_at(model: &Model, points: impl IntoIterator<Item = nalgebra::Point3<f64>>) -> Vec<FaceRef> {
    points.into_iter().map(|point| model.nearest_face(point.into()).unwrap().0.reference()).collect()
}

pub fn made(model: &Model, faces: Vec<FaceRef>, action: Action) -> Outcome {
    model.apply(&Edit::new(faces, action), &Cancel::default()).unwrap()
}

pub fn pin_faces(part: &Part, model: &Model) -> Vec<FaceRef> {
    let pin = part.pins[0];
    let wall = lift(pin.centre + direction(1.0) * pin.radius, pin.end.midpoint(part.height));
    faces_at(model, [wall].into_iter().chain((pin.end > 0.0).then(|| lift(pin.centre, pin.end))))
}

fn fillet_face(part: &Part, model: &Model) -> Option<(usize, Vec<FaceRef>)> {
    let index = part.walls.iter().position(|wall| wall.fillet > 0.0)?;
    let [centre, from, to] = part.corner(index);
    let crest: Point2<f64> = centre + ((from - centre) + (to - centre)).normalize() * part.walls[index].fillet;
    Some((index, faces_at(model, [lift(crest, part.height / 2.0)])))
}

/// Makes an edit of the exact part and of a sloppy one. The edit also changes `Part` to what it should give.
fn check(trial: &Trial, edit: impl Fn(&mut Part, &Model, &mut Rng) -> Option<Outcome>) -> bool {
    [0.0, SLOP].into_iter().all(|slop| {
        let mut part = Part { slop, ..trial.part.clone() };
        let model = part.model(&Pose::identity());
        let Some(Outcome { model, .. }) = edit(&mut part, &model, &mut Rng::with_seed(!trial.seed)) else {
            return false;
        };
        let expected = Part { slop: 0.0, ..part };
        assert_near(model.volume(), expected.volume(), 1e-9 + slop);
        assert_eq!(model.face_count(), expected.model(&Pose::identity()).face_count());
        assert_eq!(Model::read(model.to_step().unwrap()).unwrap().defects(), []);
        true
    })
}

#[test]
fn an_offset_of_every_face_changes_every_dimension() {
    for_each_seed(|trial| {
        check(&trial, |part, model, rng| {
            let by = between(rng, -0.45, 0.45);
            for wall in &mut part.walls {
                (wall.distance, wall.fillet) =
                    (wall.distance + by, if wall.fillet > 0.0 { wall.fillet + by } else { 0.0 });
            }
            for pin in &mut part.pins {
                pin.radius += if pin.end > part.height { by } else { -by };
                pin.end += if pin.end > 0.0 { 2.0 * by } else { 0.0 };
            }
            part.height += 2.0 * by;
            Some(made(model, model.faces().map(|face| face.reference()).collect(), Action::Offset(by)))
        })
    });
}

#[test]
fn an_offset_wall_takes_its_fillets_along() {
    for_each_seed(|trial| {
        check(&trial, |part, model, rng| {
            let (wall, by) = (faces_at(model, [lift(part.wall_middle(0), part.height / 2.0)]), between(rng, -2.0, 4.0));
            part.walls[0].distance += by;
            Some(made(model, wall, Action::Offset(by)))
        })
    });
}

#[test]
fn a_resized_hole_or_boss_has_its_new_radius() {
    for_each_seed(|trial| {
        check(&trial, |part, model, rng| {
            let faces = pin_faces(part, model);
            part.pins[0].radius += between(rng, -1.0, 0.9);
            Some(made(model, faces, Action::Resize(part.pins[0].radius)))
        })
    });
}

#[test]
fn a_resized_fillet_leaves_its_walls_alone() {
    for_each_seed(|trial| {
        check(&trial, |part, model, rng| {
            let (index, faces) = fillet_face(part, model)?;
            part.walls[index].fillet = between(rng, 0.5, 8.0);
            Some(made(model, faces, Action::Resize(part.walls[index].fillet)))
        })
    });
}

#[test]
fn a_removed_feature_leaves_no_trace() {
    for_each_seed(|trial| {
        check(&trial, |part, model, _| {
            let faces = pin_faces(part, model);
            part.pins.remove(0);
            Some(made(model, faces, Action::Remove))
        }) && check(&trial, |part, model, _| {
            let (index, faces) = fillet_face(part, model)?;
            part.walls[index].fillet = 0.0;
            Some(made(model, faces, Action::Remove))
        })
    });
}

#[test]
fn a_sloppy_part_moves_as_an_exact_one_does() {
    for_each_seed(|trial| {
        let sloppy = Trial { part: Part { slop: SLOP, ..trial.part.clone() }, ..trial.clone() };
        let (exact, sloppy) = (trial.made(1.0).model, sloppy.made(1.0).model);
        assert_near(sloppy.volume(), exact.volume(), SLOP);
        assert_eq!(sloppy.defects(), []);
        true
    });
}

#[test]
fn the_scheme_that_is_reported_gives_the_same_bytes() {
    for_each_seed(|trial| {
        let (model, faces) = trial.start();
        let moved = match trial.motion {
            Move::Translate(by) => Action::Translate(by.into()),
            Move::Rotate { axis, through, angle } => {
                Action::Rotate { axis: axis.into(), through: through.into(), angle }
            }
        };
        let resized = fillet_face(&trial.part, &model).map(|(_, fillet)| Edit::new(fillet, Action::Resize(7.0)));
        for mut edit in resized.into_iter().chain([Edit::new(faces, moved)]) {
            let chosen = model.apply(&edit, &Cancel::default()).unwrap();
            assert_ne!(chosen.scheme.driven, Driven::Auto);
            edit.scheme = chosen.scheme;
            let named = model.apply(&edit, &Cancel::default()).unwrap().model;
            assert_same_solid(&named, &chosen.model);
            assert!(named.to_step().unwrap() == chosen.model.to_step().unwrap());
        }
        true
    });
}
