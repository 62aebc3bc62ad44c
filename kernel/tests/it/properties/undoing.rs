//! An edit that adds something, and then its opposite, give the first solid back.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use nalgebra::{Point2, Vector3};
use pushpull_kernel::{Action, CopyStep, FaceRef, Model, Plane};

use super::part::{Pose, between, direction, lift};
use super::verbs::{faces_at, made, pin_faces};
use super::{assert_near, assert_same_solid, for_each_seed};

fn all_faces(model: &Model) -> Vec<FaceRef> {
    model.faces().map(|face| face.reference()).collect()
}

/// Removes the faces that `edited` has gained.
fn without_new_faces(edited: &Model, first: &Model) -> Model {
    let mut new = all_faces(edited);
    new.retain(|face| first.face(*face).is_none());
    made(edited, new, Action::Remove).model
}

#[test]
fn a_copy_that_is_removed_leaves_no_trace() {
    for_each_seed(|trial| {
        let (part, rng) = (&trial.part, &mut Rng::with_seed(!trial.seed));
        let (model, pin) = (part.model(&Pose::identity()), part.pins[0]);
        let is_clear =
            |at: &Point2<f64>| part.pins.iter().all(|it| (it.centre - at).norm() > it.radius + pin.radius + 0.5);
        let mut places = (0..20).map(|_| Point2::from(direction(between(rng, 0.0, TAU)) * between(rng, 0.0, 20.0)));
        let Some(place) = places.find(is_clear) else { return false };
        let step = CopyStep::Translate((place - pin.centre).push(0.0).into());
        let copied = made(&model, pin_faces(part, &model), Action::Copy { step, count: 1 }).model;
        assert_near(copied.volume(), part.volume() + PI * pin.radius.powi(2) * (pin.end - part.height), 1e-9);
        assert_same_solid(&without_new_faces(&copied, &model), &model);
        true
    });
}

#[test]
fn a_fillet_that_is_removed_leaves_no_trace() {
    for_each_seed(|trial| {
        let (part, rng) = (&trial.part, &mut Rng::with_seed(!trial.seed));
        let model = part.model(&Pose::identity());
        let wall = faces_at(&model, [lift(part.wall_middle(0), part.height / 2.0)]);
        let edges = model.face(wall[0]).unwrap().sharp_edges();
        let edge = &edges[rng.usize(..edges.len())];
        let action = Action::Fillet { edges: vec![edge.reference()], radius: between(rng, 0.3, 1.5) };
        let rounded = made(&model, edge.faces().into(), action).model;
        assert!(rounded.volume() < model.volume());
        assert_same_solid(&without_new_faces(&rounded, &model), &model);
        true
    });
}

#[test]
fn a_double_mirror_changes_nothing() {
    for_each_seed(|trial| {
        let rng = &mut Rng::with_seed(!trial.seed);
        let mut vector = |size: f64| Vector3::from_fn(|_, _| between(rng, -size, size));
        let (point, normal) = (vector(50.0), vector(1.0).normalize());
        let mirrored = |model: &Model| {
            made(model, all_faces(model), Action::Mirror(Plane { point: point.into(), normal: normal.into() })).model
        };
        let model = trial.start().0;
        let (once, centre) = (mirrored(&model), Vector3::from(model.centroid()));
        let image = centre - normal * (2.0 * (centre - point).dot(&normal));
        assert!((Vector3::from(once.centroid()) - image).norm() < 1e-7);
        let twice = mirrored(&once);
        assert!((Vector3::from(twice.centroid()) - centre).norm() < 1e-7);
        assert_same_solid(&twice, &model);
        true
    });
}
