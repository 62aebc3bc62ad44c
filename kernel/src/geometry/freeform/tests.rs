use std::f64::consts::FRAC_1_SQRT_2;

use super::*;
use crate::geometry::Spline;
use crate::geometry::spline::tests::circle;

/// The unit circle swept through a rational profile of (radius, height, weight).
fn revolved(profile: &[(f64, f64, f64)], knots: &[f64]) -> Freeform {
    let circle = circle();
    let ring = |p: Point| profile.iter().map(|&(r, z, _)| Point::new(p.x * r, p.y * r, z)).collect();
    let weights = circle.weights().unwrap().into_iter().map(|w| profile.iter().map(|p| p.2 * w).collect()).collect();
    let points = circle.points().into_iter().map(ring).collect();
    Freeform::spline([2, 2], [circle.knots().to_vec(), knots.to_vec()], points, Some(weights)).unwrap()
}

fn dome() -> Freeform {
    revolved(&[(5.0, 0.0, 1.0), (5.0, 5.0, FRAC_1_SQRT_2), (0.0, 5.0, 1.0)], &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0])
}

fn wave() -> Freeform {
    let row = |i: i32| (0..4).map(|j| Point::new((3 * i).into(), (4 * j).into(), f64::from(i + 2 * j).sin())).collect();
    let knots = [[0, 0, 0, 0, 1, 2, 3, 3, 3, 3].map(f64::from).into(), [0, 0, 0, 0, 1, 1, 1, 1].map(f64::from).into()];
    Freeform::spline([3, 3], knots, (0..6).map(row).collect(), None).unwrap()
}

fn grid([u, v]: [(f64, f64); 2]) -> impl Iterator<Item = (f64, f64)> {
    let at = |(low, high): (f64, f64), i: i32| low + (high - low) * f64::from(i) / 13.0;
    (0..14 * 14).map(move |i| (at(u, i / 14), at(v, i % 14)))
}

fn check_distances(surface: &Freeform, ranges: [(f64, f64); 2]) {
    for (u, v) in grid(ranges) {
        let (point, du, dv) = surface.eval(u, v);
        let normal = du.cross(&dv).normalize();
        for height in [0.0, 0.2, -0.1] {
            let (distance, gradient) = surface.distance(point + normal * height);
            assert!((distance - height).abs() < 1e-10 && (gradient - normal).norm() < 1e-8, "{u} {v} {height}");
        }
    }
}

#[test]
fn distances_hold_on_the_patch_and_beyond() {
    let pose = Pose::new(Vector::new(1.0, 2.0, 3.0), Vector::new(0.3, -0.2, 0.9));
    check_distances(&wave().moved(&pose), [(-1.5, 4.5), (-0.5, 1.5)]);
    check_distances(&dome(), [(-1.0, 4.0), (-3.0, 0.999)]);
}

#[test]
fn a_pole_has_a_normal() {
    for x in [0.0, 1e-7, -1e-4, 0.01] {
        let point = Point::new(x, -x, 6.0);
        let (distance, gradient) = dome().distance(point);
        assert!((distance + 5.0 - point.coords.norm()).abs() < 1e-9);
        assert!((gradient - point.coords.normalize()).norm() < 1e-5);
    }
}

#[test]
fn a_sphere_goes_on_as_a_sphere_at_first() {
    assert!((dome().eval(0.3, -0.2).0.coords.norm() - 5.0).abs() < 1e-12);
}

#[test]
fn swept_distances_hold_beyond_the_profile() {
    let nodes =
        [0.0, 1.0, 2.0].map(|t: f64| (t, Point::new(4.0 + t.sin(), 0.0, 2.0 * t), Vector::new(t.cos(), 0.0, 2.0)));
    let profile = Curve::Spline(Arc::new(Spline::hermite(&nodes).unwrap()));
    check_distances(&Freeform::extrusion(profile.clone(), Vector::new(0.5, 2.0, 0.0)).unwrap(), [(-2.0, 4.0); 2]);
    check_distances(&Freeform::revolution(profile, Point::origin(), Vector::z()).unwrap(), [(-2.0, 4.0); 2]);
}

#[test]
fn a_covering_is_the_extension_as_a_plain_spline() {
    for (surface, ranges) in [(wave(), [(-2.0, 3.5), (0.0, 4.0)]), (dome(), [(0.0, 4.0), (-2.0, 1.0)])] {
        let points = |ranges| grid(ranges).map(|(u, v)| surface.eval(u, v).0);
        assert!(surface.covering(points(surface.domain())).is_none());
        let Definition::Spline { degrees, knots, points, weights } =
            surface.covering(points(ranges)).unwrap().definition()
        else {
            panic!("a spline stays one")
        };
        let covering = Freeform::spline(degrees, knots, points, weights).unwrap();
        assert!(covering.domain().iter().zip(ranges).all(|(own, needed)| own.0 <= needed.0 && needed.1 <= own.1));
        assert!(grid(ranges).all(|(u, v)| (covering.eval(u, v).0 - surface.eval(u, v).0).norm() < 1e-9));
    }
}

#[test]
fn a_surface_is_itself_only_in_the_same_place() {
    let (surface, pose) = (wave(), Pose::translation(0.0, 1.0, 0.0));
    assert!(surface.is(&surface.moved(&pose).moved(&pose.inverse())));
    assert!(!surface.is(&surface.moved(&pose)) && !surface.is(&dome()));
}

#[test]
fn a_dome_peaks_where_it_faces_the_direction() {
    let rim: Vec<_> = (0..16).map(|i| dome().eval(f64::from(i) / 4.0, 0.0).0).collect();
    for up in [Vector::z(), Vector::new(0.36, 0.48, 0.8)] {
        assert!(dome().summits(&rim, &[up]).iter().any(|peak| (peak.coords - up * 5.0).norm() < 1e-5));
    }
}

/// The widest gap between a fitted offset and the points at `distance` from its source.
fn offset_error(source: &Freeform, distance: f64, ranges: [(f64, f64); 2]) -> f64 {
    let border: Vec<_> = grid(ranges).map(|(u, v)| source.eval(u, v).0).collect();
    let fitted = source.offset(distance).unwrap().fitted(&border, &|_| true).unwrap();
    assert!(!fitted.is_offset() && fitted.is_swept() == source.is_swept());
    let gap = |(u, v)| {
        let (point, du, dv) = source.eval(u, v);
        (fitted.distance(point + du.cross(&dv).normalize() * distance).0.abs())
            .max((fitted.distance(point).0 + distance).abs())
    };
    grid(ranges).map(gap).fold(0.0, f64::max)
}

#[test]
fn the_offset_of_a_rational_sphere_is_a_sphere() {
    let fitted = dome().offset(0.3).unwrap().fitted(&[], &|_| true).unwrap();
    assert!(grid(fitted.domain()).all(|(u, v)| (fitted.eval(u, v).0.coords.norm() - 5.3).abs() < 1e-5));
    assert!(fitted.periods()[0].is_some());
}

#[test]
fn a_fitted_offset_keeps_its_distance_on_the_patch_and_beyond() {
    let pose = Pose::new(Vector::new(1.0, 2.0, 3.0), Vector::new(0.3, -0.2, 0.9));
    assert!(offset_error(&wave().moved(&pose), -0.25, [(0.1, 3.2), (0.05, 0.9)]) < 1e-5);
}

#[test]
fn the_offset_of_a_swept_surface_is_swept() {
    let frame = Frame::new(Point::new(9.0, 0.0, 0.0), Vector::y(), Vector::x());
    let profile = Curve::Ellipse { frame, major: 4.0, minor: 2.0 };
    let extrusion = Freeform::extrusion(profile.clone(), Vector::new(0.5, 2.0, 0.0)).unwrap();
    let revolution = Freeform::revolution(profile, Point::origin(), Vector::z()).unwrap();
    assert!([extrusion, revolution].iter().all(|swept| offset_error(swept, 0.4, [(-3.0, 3.0); 2]) < 1e-6));
}

#[test]
fn an_offset_past_the_centre_of_curvature_folds() {
    let rim: Vec<_> = (0..16).map(|i| dome().eval(f64::from(i) / 4.0, 0.0).0).collect();
    let misfit = dome().offset(-8.0).unwrap().fitted(&rim, &|_| true).unwrap_err();
    assert!(matches!(misfit, Misfit::Fold { share, .. } if (share - 5.0 / 8.0).abs() < 1e-2), "{misfit:?}");
}

#[test]
fn the_normal_turns_as_the_bending_says() {
    const STEP: f64 = 1e-5;
    let surface = wave();
    let normal = |point: Point| surface.distance(point).1;
    let (u, v) = (0.37, 0.21);
    let on = surface.eval(u, v).0;
    let point = on + normal(on) * 0.05;
    let bending = surface.bending(point).unwrap();
    for way in [Vector::x(), Vector::y(), Vector::z()] {
        let change = (normal(point + way * STEP) - normal(point - way * STEP)) / (2.0 * STEP);
        assert!((bending * way - change).norm() < 1e-4, "{change} along {way}");
    }
}
