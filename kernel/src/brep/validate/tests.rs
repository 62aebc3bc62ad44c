//! Each rule, on a valid body with one thing broken.

use std::sync::Arc;

use super::Flaw;
use crate::Model;
use crate::brep::{Body, FaceId, Shell};
use crate::geometry::{Frame, Point, Pose, Surface, Vector};

fn part(name: &str) -> Body {
    let file = std::fs::read(format!("{}/../examples/parts/{name}.step", env!("CARGO_MANIFEST_DIR"))).unwrap();
    Body::clone(&Model::read(file).unwrap().parts[0].body)
}

fn face_at(body: &Body, point: [f64; 3]) -> FaceId {
    let has = |id: &FaceId| {
        body.faces[*id].surface.distance(point.into()).0.abs() < 1e-6
            && body.face_bounds(*id).distance(point.into()) < 1e-6
    };
    body.faces.ids().find(has).unwrap()
}

/// Moves a face with its edges and vertices, and marks them as an edit would. Nothing is trimmed.
fn carry(body: &mut Body, id: FaceId, by: [f64; 3]) {
    let pose = Pose::translation(by[0], by[1], by[2]);
    let face = &mut body.faces[id];
    (face.surface, face.surface_entity) = (face.surface.moved(&pose), None);
    face.touch();
    for coedge in body.faces[id].coedges().collect::<Vec<_>>() {
        let edge = &mut body.edges[coedge.edge];
        edge.reshape(edge.span.moved(&pose));
        edge.faces.into_iter().for_each(|face| body.faces[face].touch());
        let start = body.ends(coedge)[0];
        body.vertices[start].point = body.span(coedge).point(0.0);
    }
}

/// The flaws of a part that has been broken, which must be the same in the changed region as in the whole.
fn flaws(name: &str, break_it: impl Fn(&mut Body)) -> Vec<Flaw> {
    let sound = part(name);
    assert_eq!(sound.validate(), []);
    let mut body = Body { as_read: Some(Arc::new(sound.clone())), ..sound.clone() };
    break_it(&mut body);
    let [whole, region] = [body.validate(), body.validate_since(&sound)].map(|defects| {
        assert!(defects.iter().all(|defect| !defect.is_inherited));
        let mut flaws: Vec<Flaw> = defects.into_iter().map(|defect| defect.flaw).collect();
        flaws.dedup_by_key(|flaw| std::mem::discriminant(flaw));
        flaws
    });
    assert_eq!(whole, region);
    whole
}

const BORE: [f64; 3] = [34.0, 20.0, 5.0];
const TOP: [f64; 3] = [20.0, 20.0, 10.0];

#[test]
fn every_example_part_is_valid() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/parts")).unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
        assert_eq!(part(&name).validate(), [], "{name}");
    }
}

#[test]
fn a_hole_that_is_moved_whole_breaks_no_rule() {
    assert_eq!(flaws("plate", |body| carry(body, face_at(body, BORE), [5.0, 3.0, 0.0])), []);
}

#[test]
fn a_loop_with_an_edge_missing_is_open() {
    let drop_an_edge = |body: &mut Body| _ = Arc::make_mut(&mut body.faces[FaceId(0)].loops)[0].pop();
    assert_eq!(flaws("block", drop_an_edge), [Flaw::OpenLoop]);
}

#[test]
fn a_face_that_forgets_a_hole_leaves_its_rim_unpaired() {
    let forget_the_holes = |body: &mut Body| {
        let top = face_at(body, TOP);
        body.faces[top].loops = body.faces[top].loops.iter().filter(|walk| walk.len() == 4).cloned().collect();
    };
    assert_eq!(flaws("plate", forget_the_holes), [Flaw::UnpairedEdge]);
}

#[test]
fn two_rims_that_share_a_vertex_split_its_fan() {
    let share_a_vertex = |body: &mut Body| {
        let rims: Vec<_> = body.faces[face_at(body, BORE)].coedges().map(|coedge| coedge.edge).collect();
        body.edges[rims[0]].ends = body.edges[rims[1]].ends;
    };
    assert_eq!(flaws("plate", share_a_vertex)[..2], [Flaw::SplitFan, Flaw::EulerCount]);
}

#[test]
fn two_shells_under_one_name_fail_the_count() {
    let join_the_shells = |body: &mut Body| {
        body.shells.truncate(1);
        body.faces.ids().collect::<Vec<_>>().into_iter().for_each(|face| body.faces[face].shell = 0);
    };
    assert_eq!(flaws("cavity", join_the_shells)[0], Flaw::EulerCount);
}

#[test]
fn an_edge_off_its_surface_is_a_gap_whatever_its_cache_says() {
    let lift_the_top = |by: f64| {
        move |body: &mut Body| {
            let top = face_at(body, TOP);
            body.faces[top].coedges().for_each(|coedge| _ = body.edge_gap(coedge.edge));
            let face = &mut body.faces[top];
            (face.surface, face.surface_entity, face.edited) =
                (face.surface.moved(&Pose::translation(0.0, 0.0, by)), None, true);
        }
    };
    assert!(matches!(flaws("plate", lift_the_top(6e-4))[..], [Flaw::Gap(width)] if (width - 6e-4).abs() < 1e-9));
    assert_eq!(flaws("plate", lift_the_top(1e-4)), []);
    for (by, height) in [(6e-4, Some(10.0)), (1e-4, None)] {
        let (sound, mut body) = (part("plate"), part("plate"));
        lift_the_top(by)(&mut body);
        assert_eq!(body.gap_since(&sound).map(|point| point.z), height);
    }
}

#[test]
fn a_face_that_looks_into_the_material_is_inside_out() {
    let turn_over = |body: &mut Body| {
        body.faces[FaceId(0)].reversed ^= true;
        body.faces[FaceId(0)].touch();
    };
    assert_eq!(flaws("block", turn_over), [Flaw::InsideOut]);
}

#[test]
fn a_hole_across_the_side_or_beyond_it_has_crossing_loops() {
    let moved = |by: f64| flaws("plate", |body| carry(body, face_at(body, BORE), [by, 0.0, 0.0]));
    assert_eq!(moved(28.0), [Flaw::LoopsCross, Flaw::FacesCross]);
    assert_eq!(moved(50.0), [Flaw::LoopsCross]);
}

#[test]
fn a_rim_that_passes_through_a_wall_shows_crossing_faces() {
    let into_the_next = |body: &mut Body| carry(body, face_at(body, [11.5, 10.0, 5.0]), [34.0, 18.0, 0.0]);
    assert!(flaws("drilled", into_the_next).contains(&Flaw::FacesCross));
}

#[test]
fn a_void_that_pokes_through_the_top_crosses_it_with_no_edge_to_show() {
    let raised = |by: f64| flaws("cavity", |body| carry(body, face_at(body, [25.0, 15.0, 10.0]), [0.0, 0.0, by]));
    assert_eq!(raised(5.01)[0], Flaw::FacesCross);
    assert_eq!(raised(4.99), []);
    assert_eq!(raised(30.0), [Flaw::SolidsOverlap]);
}

#[test]
fn a_solid_inside_another_overlaps_it() {
    let fill_the_void = |body: &mut Body| {
        let ball = face_at(body, [25.0, 15.0, 10.0]);
        body.faces[ball].reversed ^= true;
        body.faces[ball].touch();
        body.shells = vec![Shell { inside: None }; 2];
    };
    assert_eq!(flaws("cavity", fill_the_void), [Flaw::SolidsOverlap]);
}

#[test]
fn a_floor_that_lies_in_the_bottom_coincides_with_it() {
    let sink_the_floor = |body: &mut Body| carry(body, face_at(body, [20.0, 10.0, 5.0]), [0.0, 0.0, -5.0]);
    assert_eq!(flaws("drilled", sink_the_floor), [Flaw::FacesCoincide]);
}

#[test]
fn faces_that_are_back_to_back_at_their_edge_are_a_cusp() {
    let fold_the_wall = |body: &mut Body| {
        let wall = face_at(body, [40.0, 15.0, 10.0]);
        let face = &mut body.faces[wall];
        (face.surface, face.reversed) = (Surface::Plane(Frame::along(Point::new(0.0, 0.0, 20.0), -Vector::z())), false);
        face.surface_entity = None;
        face.touch();
    };
    assert!(flaws("block", fold_the_wall).contains(&Flaw::Cusp));
}

#[test]
fn a_change_that_is_not_marked_for_saving_is_found() {
    let sound = part("plate");
    let mut body = sound.clone();
    let bore = face_at(&body, BORE);
    carry(&mut body, bore, [5.0, 0.0, 0.0]);
    body.faces[bore].edited = false;
    assert_eq!(body.validate_since(&sound)[0].flaw, Flaw::StaleText);
}

#[test]
fn a_defect_that_the_part_had_is_inherited() {
    let mut faulty = part("plate");
    let bore = face_at(&faulty, BORE);
    carry(&mut faulty, bore, [28.0, 0.0, 0.0]);
    let mut body = faulty.clone();
    carry(&mut body, bore, [0.0, 1.0, 0.0]);
    let defects = body.validate_since(&faulty);
    assert!(!defects.is_empty() && defects.iter().all(|defect| defect.is_inherited));
}

#[test]
fn one_loop_round_a_ring_bounds_nothing() {
    let mut body = part("boss");
    let ring = body.faces.ids().find(|id| matches!(body.faces[*id].surface, Surface::Torus { .. })).unwrap();
    assert!(!super::loops::is_unbounded(&body, ring));
    body.faces[ring].loops = body.faces[ring].loops.iter().skip(1).cloned().collect();
    assert_eq!(body.faces[ring].loops.len(), 1);
    assert!(super::loops::is_unbounded(&body, ring));
}

#[test]
fn one_loop_on_a_horn_torus_bounds_nothing_if_it_goes_round_the_tube() {
    let mut body = part("plate");
    let bore = face_at(&body, BORE);
    body.faces[bore].loops = body.faces[bore].loops.iter().skip(1).cloned().collect();
    let rim = body.span(body.faces[bore].loops[0][0]);
    let centre = nalgebra::center(&rim.point(0.0), &rim.point(0.5));
    for (offset, axis, is_unbounded) in
        [(Vector::x() * 4.0, Vector::y(), true), (Vector::z() * 4.0, Vector::z(), false)]
    {
        body.faces[bore].surface =
            Surface::Torus { frame: Frame::along(centre + offset, axis), major: 4.0, minor: 4.0 };
        assert_eq!(super::loops::is_unbounded(&body, bore), is_unbounded);
    }
}

#[test]
fn a_vertex_that_two_fans_share_is_split() {
    let mut body = part("block");
    let vertices: Vec<_> = body.vertices.ids().collect();
    let far = |id| (body.vertices[id].point - body.vertices[vertices[0]].point).norm();
    let opposite = vertices.iter().copied().max_by(|a, b| far(*a).total_cmp(&far(*b))).unwrap();
    for id in body.edges.ids().collect::<Vec<_>>() {
        body.edges[id].ends = body.edges[id].ends.map(|end| if end == opposite { vertices[0] } else { end });
    }
    body.separate_fans();
    let ends: Vec<_> = body.edges.iter().flat_map(|(_, edge)| edge.ends).collect();
    assert!(ends.iter().all(|vertex| ends.iter().filter(|end| *end == vertex).count() == 3));
}

#[test]
fn a_bore_whose_rims_lie_on_each_other_has_no_width() {
    let mut body = part("plate");
    let (top, bore) = (face_at(&body, TOP), face_at(&body, BORE));
    carry(&mut body, top, [0.0, 0.0, 1e-8 - 10.0]);
    assert!(body.defects_of([bore]).iter().any(|defect| defect.flaw == Flaw::NoWidth && defect.faces[..] == [bore]));
}
