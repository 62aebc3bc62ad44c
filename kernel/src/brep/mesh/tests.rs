use std::collections::HashSet;
use std::f64::consts::{PI, TAU};

use super::*;
use crate::brep::samples::{arc, face, line, quarter, ring, upright};
use crate::geometry::{Curve, Freeform, Span};

const TOLERANCE: f64 = 0.01;

/// The triangles are near the surface, face outward, have its area, and share each side once, but for the border.
#[track_caller]
fn check(surface: &Surface, loops: &[&[Span]]) {
    let (body, id) = face(surface, loops);
    let facets = body.facets(id, TOLERANCE).unwrap();
    let (mut sides, mut area) = (HashSet::new(), 0.0);
    for triangle in &facets.triangles {
        let [a, b, c] = triangle.map(|index| facets.points[index as usize]);
        let (distance, normal) = surface.distance(a + (b - a) / 3.0 + (c - a) / 3.0);
        assert!(distance.abs() <= TOLERANCE, "{distance} off at {a}");
        area += (b - a).cross(&(c - a)).dot(&normal) / 2.0;
        assert!([[a, b], [b, c], [c, a]].into_iter().all(|side| sides.insert(side.map(bits))), "a side is used twice");
    }
    sides.extend(facets.borders.iter().flat_map(|border| border.windows(2)).map(|s| [bits(s[1]), bits(s[0])]));
    assert!(sides.iter().all(|&[a, b]| sides.contains(&[b, a])), "the mesh is open");
    assert!((area / body.area() - 1.0).abs() < 0.01, "{area} is not {}", body.area());
}

#[test]
fn planes_and_cylinders() {
    check(&Surface::Plane(upright(0.0)), &[&[ring(3.0, 0.0)], &[ring(1.0, 0.0).reversed()]]);
    let frame = Frame::new(Point::new(0.0, 0.0, 50.0), Vector::new(-1.0, 0.0, 1.0), Vector::x());
    let top = Span::new(Curve::Ellipse { frame, major: 8f64.sqrt(), minor: 2.0 }, 1.0, 1.0 - TAU);
    check(&Surface::Cylinder { frame: upright(0.0), radius: 2.0 }, &[&[ring(2.0, 0.0)], &[top]]);
}

#[test]
fn a_hole_that_touches_the_rim() {
    for angle in [0.0, 0.05, 1.0] {
        let frame = Frame::along(Point::from(upright(0.0).radial(angle).0), -Vector::z());
        check(&Surface::Plane(upright(0.0)), &[&[ring(3.0, 0.0)], &[arc(frame, 2.0, TAU)]]);
    }
}

#[test]
fn tips_and_poles() {
    let cone = Surface::Cone { frame: upright(4.0), radius: 3.0, half_angle: 0.75f64.atan() };
    check(&cone, &[&[ring(3.0, 4.0).reversed()]]);
    for angle in [1.0, PI, 6.2] {
        let rim = Span { start: angle, end: 0.0, ..ring(3.0, 4.0) };
        check(&cone, &[&[line(Point::origin(), rim.point(0.0)), rim.clone(), line(rim.point(1.0), Point::origin())]]);
    }
    let sphere = Surface::Sphere { frame: upright(0.0), radius: 5.0 };
    check(&sphere, &[]);
    check(&sphere, &[&[ring(3.0, 4.0)]]);
    check(&sphere, &[&[ring(3.0, 4.0).reversed()]]);
    check(&Surface::Torus { frame: upright(0.0), major: 1.0, minor: 2.0 }, &[&[ring(3.0, 0.0)]]);
    let dome = Freeform::revolution(Curve::Spline(quarter(5.0).into()), Point::origin(), Vector::z()).unwrap();
    check(&Surface::Freeform(dome), &[&[ring(5.0, 0.0)]]);
}

#[test]
fn tori() {
    let torus = Surface::Torus { frame: upright(0.0), major: 5.0, minor: 1.0 };
    check(&torus, &[]);
    check(&torus, &[&[ring(6.0, 0.0)], &[ring(5.0, 1.0).reversed()]]);
    check(&torus, &[&[ring(6.0, 0.0).reversed()], &[ring(5.0, 1.0)]]);
    let section = |out: Vector| arc(Frame::new(Point::from(out * 5.0), out.cross(&Vector::z()), out), 1.0, TAU);
    check(&torus, &[&[section(Vector::x()).reversed()], &[section(Vector::y())]]);
    check(&torus, &[&[section(Vector::x())], &[section(Vector::y()).reversed()]]);
}

#[test]
fn a_face_is_meshed_again_only_once_it_is_touched() {
    let (body, id) = face(&Surface::Plane(upright(0.0)), &[&[ring(3.0, 0.0)]]);
    let mut copy = body.clone();
    copy.faces[id].shell = 1;
    assert!(Arc::ptr_eq(&body.facets(id, TOLERANCE).unwrap(), &copy.facets(id, TOLERANCE).unwrap()));
    copy.faces[id].touch();
    assert!(!Arc::ptr_eq(&body.facets(id, TOLERANCE).unwrap(), &copy.facets(id, TOLERANCE).unwrap()));
}

#[test]
fn what_a_cancel_cuts_short_is_not_kept() {
    let (body, id) = face(&Surface::Sphere { frame: upright(0.0), radius: 3.0 }, &[&[ring(3.0, 0.0)]]);
    let (fresh, _) = face(&body.faces[id].surface, &[&[ring(3.0, 0.0)]]);
    let cancel = crate::Cancel::default();
    cancel.cancel();
    let (facets, area) = effort::until(&cancel, || (body.facets(id, TOLERANCE), body.face_measures(id).area));
    assert!(facets.is_none() && area != fresh.area());
    assert_eq!(body.area(), fresh.area());
    assert_eq!(body.facets(id, TOLERANCE).unwrap().triangles, fresh.facets(id, TOLERANCE).unwrap().triangles);
}
