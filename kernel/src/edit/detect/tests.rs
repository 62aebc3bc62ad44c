use super::*;
use crate::Cancel;
use crate::edit::slide::Slide;
use crate::edit::{Change, EventKind, ends};
use crate::geometry::Point;

const PLATE: &[u8] = include_bytes!("../../../../examples/parts/plate.step");
const POCKET: &[u8] = include_bytes!("../../../../examples/parts/pocket.step");
/// The wall of the ⌀8 hole in the middle of the plate, which is 60 × 40 × 10.
const HOLE: [f64; 3] = [34.0, 20.0, 5.0];

/// The first critical point of a slide with its events, and how far the state has come.
fn first(slide: &Slide) -> (Option<(f64, Vec<Event>)>, f64) {
    let cancel = Cancel::default();
    let timeline = Timeline::new(slide, &cancel);
    let mut state = ends::start(&slide.body, &timeline).unwrap();
    let control = StepControl::new(&state, &timeline).unwrap();
    let crossing = next_critical_point(&mut state, &timeline, &control, control.stride).unwrap();
    let found = crossing.map(|it| (it.t, events(&state, &timeline, &it.trial, &control, false).unwrap()));
    (found, state.t)
}

fn faults_at_the_end(slide: &Slide) -> Vec<Fault> {
    let cancel = Cancel::default();
    let timeline = Timeline::new(slide, &cancel);
    examine(&ends::start(&slide.body, &timeline).unwrap(), &timeline, 1.0).unwrap().faults
}

#[test]
fn a_hole_that_stays_clear_of_the_walls_meets_nothing() {
    let slide = Slide::new(PLATE, HOLE, [0.0, 15.9, 0.0]);
    assert!(faults_at_the_end(&slide).is_empty());
    assert!(matches!(first(&slide), (None, 1.0)));
}

#[test]
fn a_hole_that_breaks_out_is_first_tangent_to_the_edges_of_the_wall() {
    let (Some((t, events)), reached) = first(&Slide::new(PLATE, HOLE, [0.0, 20.0, 0.0])) else { panic!("none") };
    assert!((t - 0.8).abs() < 1e-9 && (0.79..t).contains(&reached), "{t}, {reached}");
    for z in [0.0, 10.0] {
        let is_here = |event: &&Event| (event.point - Point::new(30.0, 40.0, z)).norm() < 1e-5;
        let event = events.iter().find(is_here).unwrap();
        assert_eq!((event.kind, event.change), (EventKind::InteriorTangency, Change::NewConnection));
    }
}

#[test]
fn a_rim_that_has_crossed_an_edge_is_a_fault_at_both_crossings() {
    let faults = faults_at_the_end(&Slide::new(PLATE, HOLE, [0.0, 17.6, 0.0]));
    for x in [26.8, 33.2] {
        let is_here = |fault: &&Fault| (fault.point - Point::new(x, 40.0, 10.0)).norm() < 1e-6;
        assert!(faults.iter().filter(is_here).any(|it| it.through && matches!(it.kind, FaultKind::Crossed { .. })));
    }
}

#[test]
fn a_hole_that_has_left_the_plate_in_one_step_is_still_a_fault() {
    let slide = Slide::new(PLATE, HOLE, [0.0, 100.0, 0.0]);
    assert!(faults_at_the_end(&slide).iter().any(|fault| matches!(fault.kind, FaultKind::Crossed { .. })));
    assert!((first(&slide).0.unwrap().0 - 0.16).abs() < 1e-9);
}

#[test]
fn a_floor_that_rises_out_of_its_pocket_loses_its_walls_at_the_rim() {
    let (t, events) = first(&Slide::new(POCKET, [30.0, 20.0, 4.0], [0.0, 0.0, 8.0])).0.unwrap();
    assert!((t - 0.75).abs() < 1e-9, "{t}");
    assert!(events.len() >= 4 && events.iter().all(|event| (event.point.z - 10.0).abs() < 1e-6));
}

#[test]
fn a_floor_that_sinks_meets_the_face_below_though_no_edges_cross() {
    let slide = Slide::new(POCKET, [30.0, 20.0, 4.0], [0.0, 0.0, -5.0]);
    assert!(faults_at_the_end(&slide).iter().all(|fault| !matches!(fault.kind, FaultKind::Crossed { .. })));
    assert!((first(&slide).0.unwrap().0 - 0.8).abs() < 1e-9);
}
