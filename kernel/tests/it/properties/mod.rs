//! What holds for every edit, tried on seeded random parts. `PUSHPULL_SEEDS=0..5000` tries more, or just one.

mod part;
mod trial;
mod undoing;
mod verbs;

use std::panic::catch_unwind;

use fastrand::Rng;
use nalgebra::Vector3;
use pushpull_kernel::{FaceRef, Model, Outcome};

use part::{Pose, between, direction, lift};
use trial::{Move, Trial};

/// Tries a property on each seed, and names all that fail. It returns whether the trial put it to the test.
fn for_each_seed(property: fn(Trial) -> bool) {
    let seeds = std::env::var("PUSHPULL_SEEDS").unwrap_or("0..60".into());
    let (from, to) = seeds.split_once("..").unwrap();
    let seeds = from.parse().unwrap()..to.parse().unwrap();
    let results: Vec<_> = seeds.map(|seed| (seed, catch_unwind(|| property(Trial::new(seed))).ok())).collect();
    let failed: Vec<u64> = results.iter().filter(|(_, result)| result.is_none()).map(|(seed, _)| *seed).collect();
    assert!(failed.is_empty(), "fails for the seeds {failed:?}");
    let tested = results.iter().filter(|(_, result)| *result == Some(true)).count();
    assert!(tested >= results.len() / 8, "only {tested} of {} trials tested anything", results.len());
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

/// For each face, its kind and how many others it touches.
fn topology(model: &Model) -> Vec<impl Ord + std::fmt::Debug + use<>> {
    let mut faces: Vec<_> =
        model.faces().map(|face| (face.kind(), model.touching(&[face.reference()]).len())).collect();
    faces.sort();
    faces
}

#[track_caller]
fn assert_same_solid(a: &Model, b: &Model) {
    assert_near(a.volume(), b.volume(), 1e-7);
    assert_near(a.area(), b.area(), 1e-7);
    assert_eq!(topology(a), topology(b));
}

fn times(outcome: &Outcome) -> Vec<f64> {
    outcome.critical_points.iter().map(|point| point.t).collect()
}

/// The faces that stand for `faces` after an edit; `None` if one was used up.
fn followed(outcome: &Outcome, faces: &[FaceRef]) -> Option<Vec<FaceRef>> {
    let heirs = |face: &FaceRef| match outcome.successors.iter().find(|(old, _)| old == face) {
        Some((_, new)) => (!new.is_empty()).then(|| new.clone()),
        None => Some(vec![*face]),
    };
    Some(faces.iter().map(heirs).collect::<Option<Vec<_>>>()?.concat())
}

#[test]
fn generated_parts_have_their_volume() {
    for_each_seed(|trial| {
        assert_near(trial.start().0.volume(), trial.part.volume(), 1e-10);
        true
    });
}

/// Reading builds the topology afresh, and refuses a shell that is open or faces the wrong way.
#[test]
fn every_result_is_valid() {
    for_each_seed(|trial| {
        let model = trial.made(1.0).model;
        assert_same_solid(&Model::read(model.to_step().unwrap()).unwrap(), &model);
        assert!(model.faces().all(|face| face.area() > 0.0));
        true
    });
}

#[test]
fn two_half_moves_equal_one_whole() {
    for_each_seed(|trial| {
        let half = trial.made(0.5);
        let Some(faces) = followed(&half, &trial.start().1) else { return false };
        assert_same_solid(&trial.apply(&half.model, &faces, 0.5).unwrap().model, &trial.made(1.0).model);
        true
    });
}

#[test]
fn a_move_with_no_critical_point_undoes_exactly() {
    for_each_seed(|trial| {
        let ((model, faces), there) = (trial.start(), trial.made(1.0));
        if !there.critical_points.is_empty() {
            return false;
        }
        let back = trial.apply(&there.model, &faces, -1.0).unwrap();
        assert!(back.critical_points.is_empty());
        for face in model.faces() {
            assert_near(back.model.face(face.reference()).unwrap().area(), face.area(), 1e-9);
        }
        assert_near(back.model.volume(), model.volume(), 1e-11);
        true
    });
}

#[test]
fn volume_is_continuous_across_each_critical_point() {
    const STEP: f64 = 1e-4;
    /// No point of a face goes further than this in a whole move.
    const LONGEST_WAY: f64 = 40.0;
    for_each_seed(|trial| {
        let times = times(&trial.made(1.0));
        let (model, faces) = trial.start();
        let moved: f64 = faces.iter().map(|face| model.face(*face).unwrap().area()).sum();
        for t in &times {
            let jump = trial.made(t + STEP).model.volume() - trial.made(t - STEP).model.volume();
            assert!(jump.abs() <= 2.0 * STEP * LONGEST_WAY * 2.0 * moved, "a jump of {jump} at {t}");
        }
        !times.is_empty()
    });
}

#[test]
fn the_order_of_faces_changes_nothing() {
    for_each_seed(|trial| {
        let reversed = Trial { picks: trial.picks.iter().rev().copied().collect(), ..trial.clone() };
        assert!(trial.made(1.0).model.to_step().unwrap() == reversed.made(1.0).model.to_step().unwrap());
        trial.picks.len() > 1
    });
}

#[test]
fn a_rigid_change_of_pose_changes_nothing() {
    for_each_seed(|trial| {
        let rng = &mut Rng::with_seed(!trial.seed);
        let mut vector = |size: f64| Vector3::from_fn(|_, _| between(rng, -size, size));
        let posed = Trial { pose: Pose::new(vector(500.0), vector(2.0)), ..trial.clone() };
        let (plain, posed) = (trial.made(1.0), posed.made(1.0));
        assert_same_solid(&posed.model, &plain.model);
        assert_eq!(times(&posed).len(), times(&plain).len());
        assert!(times(&posed).iter().zip(times(&plain)).all(|(a, b)| (a - b).abs() <= 1e-9));
        true
    });
}

#[test]
fn detection_agrees_with_dense_sampling() {
    const SAMPLES: u32 = 24;
    for_each_seed(|trial| {
        let times = times(&trial.made(1.0));
        let sample = |i: u32| f64::from(i) / f64::from(SAMPLES);
        let mut before = topology(&trial.start().0);
        for i in 1..=SAMPLES {
            let after = topology(&trial.made(sample(i)).model);
            let reported = times.iter().filter(|&&t| sample(i - 1) < t && t <= sample(i)).count();
            assert!(reported > 0 || after == before, "an unreported change just before {}", sample(i));
            // Two changes may undo each other, but the first of all leaves a trace.
            let is_first = reported == 1 && times[0] > sample(i - 1);
            assert!(!is_first || after != before, "nothing changes at {}", times[0]);
            before = after;
        }
        !times.is_empty()
    });
}

/// A through hole that heads for a wall first touches it where elementary geometry says.
#[test]
fn a_critical_point_is_exact() {
    for_each_seed(|mut trial| {
        trial.part.pins.truncate(1);
        trial.part.pins[0].end = 0.0;
        let (pin, wall) = (trial.part.pins[0], trial.part.walls[0]);
        let by = trial.part.wall_middle(0) - pin.centre;
        trial.picks = vec![lift(pin.centre + direction(1.0) * pin.radius, 1.0)];
        trial.motion = Move::Translate(by.push(0.0));
        let expected = (wall.distance - pin.radius - wall.normal.dot(&pin.centre.coords)) / wall.normal.dot(&by);
        assert!((times(&trial.made(1.0))[0] - expected).abs() <= 1e-9);
        true
    });
}

/// In this trial a fillet slows down sharply, so that the line through earlier solutions predicts it badly.
#[test]
fn a_fillet_is_followed_as_its_speed_changes() {
    let trial = Trial::new(346);
    let (model, faces) = trial.start();
    assert_same_solid(&trial.apply(&trial.made(1.0).model, &faces, -1.0).unwrap().model, &model);
}
