//! Where two surfaces meet: exact curves where they exist, fitted ones elsewhere.

use std::f64::consts::TAU;

use super::{Aabb, Curve, Frame, Meeting, Point, Span, Surface, Vector, conics, tolerance, trace};

/// Every branch of the section within a box. Those with no closed form are found only if a seed is near, and followed
/// only while they are `wanted`.
pub(crate) fn branches(
    meeting: Meeting,
    within: Aabb,
    seeds: impl FnOnce() -> Vec<Point>,
    wanted: &dyn Fn(Point) -> bool,
    gap: f64,
) -> Vec<Span> {
    let [a, b] = meeting.surfaces;
    if !meeting.tangent
        && let Some(curves) = conics::crossing(a, b, within, gap / 4.0)
    {
        let apex = a.apex().or(b.apex()).filter(|apex| meeting.gap(*apex) <= tolerance::LENGTH);
        return curves.into_iter().filter_map(|curve| clipped(curve, within, apex)).collect();
    }
    let mut found: Vec<Span> = Vec::new();
    for seed in seeds().into_iter().filter_map(|seed| meeting.settle(seed)) {
        // Near a tangent point, a fit within tolerance of both surfaces can still be some way from their section.
        let reach = gap + tolerance::FIT * 4.0 / meeting.sine(seed).max(tolerance::TANGENT);
        let usable = within.contains(seed) && wanted(seed) && meeting.gap(seed) <= gap;
        if usable && !found.iter().any(|span| span.distance(seed) <= reach) {
            let exact =
                contact_curve(meeting, seed, within, gap).and_then(|curve| match (curve, a.apex().or(b.apex())) {
                    (Curve::Line { origin, .. }, Some(apex)) => {
                        let direction = (origin - apex).try_normalize(tolerance::LENGTH)?;
                        clipped(Curve::Line { origin: apex, direction }, within, Some(apex))
                    }
                    (curve, _) => clipped(curve, within, None),
                });
            found.extend(exact.or_else(|| trace::through(meeting, seed, None, within, wanted, gap)));
        }
    }
    found
}

/// What an edge was like a moment ago, which settles the branch and the way round.
pub(crate) struct Likeness {
    pub middle: Point,
    /// The direction of travel at the start.
    pub heading: Vector,
    /// For surfaces that cross, 1 if the edge runs with the cross product of their normals, and −1 if against it.
    pub sense: f64,
    pub length: f64,
    pub within: Aabb,
}

/// The stretch of the section from one end to the other, which are equal for a closed curve.
/// `None` if no branch passes within `gap` of both, or if the ends have passed each other.
pub(crate) fn between(meeting: Meeting, ends: [Point; 2], like: &Likeness, gap: f64) -> Option<Span> {
    let [a, b] = meeting.surfaces;
    let curves = if let Some(circle) = cross_section(meeting, ends, gap) {
        Some(vec![circle])
    } else if meeting.tangent {
        contact_curve(meeting, meeting.settle(ends[0])?, like.within, gap).map(|curve| vec![curve])
    } else {
        conics::crossing(a, b, like.within, tolerance::LENGTH)
    };
    // The ends are on both surfaces within `gap`, which puts them farther from the section where its angle is shallow.
    let reach = |point: Point| gap / if meeting.tangent { 1.0 } else { meeting.sine(point).max(0.1) };
    let Some(curves) = curves else { return traced(meeting, ends, like, reach(ends[0]).max(reach(ends[1]))) };
    let off = |curve: &Curve, point: Point| (curve.at(curve.parameter(point)) - point).norm();
    let through_ends = curves.iter().filter(|curve| ends.iter().all(|end| off(curve, *end) <= reach(*end)));
    let curve = through_ends.min_by(|x, y| off(x, like.middle).total_cmp(&off(y, like.middle)))?.clone();
    // As two bores come to one size, the loop where they meet becomes half of each of two ellipses.
    let is_nearer =
        |other: &Curve| matches!(other, Curve::Ellipse { .. }) && off(other, like.middle) < off(&curve, like.middle);
    if ends[0] == ends[1] && curves.iter().any(is_nearer) {
        return None;
    }
    let (probe, heading) = if meeting.tangent {
        (ends[0], like.heading)
    } else {
        let candidates = [ends[0], ends[1], curve.at(curve.parameter(like.middle))].into_iter();
        let probe = candidates.max_by(|x, y| meeting.sine(*x).total_cmp(&meeting.sine(*y)))?;
        (probe, meeting.direction(probe)? * like.sense)
    };
    let way = curve.eval(curve.parameter(probe)).1.dot(&heading).signum();
    let [start, end] = ends.map(|point| curve.parameter(point));
    let sweep = match curve.period() {
        Some(period) if ends[0] == ends[1] => period,
        Some(period) => {
            let sweep = ((end - start) * way).rem_euclid(period);
            let length = |sweep: f64| Span::new(curve.clone(), start, start + sweep * way).length();
            // Ends that have passed each other look like an arc that suddenly goes the long way round, or the short.
            let whole = length(period);
            ((length(sweep) - like.length).abs() < whole / 2.0).then_some(sweep)?
        }
        None => (end - start) * way,
    };
    (sweep > 0.0).then(|| Span::new(curve, start, start + sweep * way))
}

fn traced(meeting: Meeting, ends: [Point; 2], like: &Likeness, gap: f64) -> Option<Span> {
    if meeting.tangent {
        return trace::between(meeting, ends, like.heading, like.within, gap);
    }
    let regular = |point: Point| meeting.sine(point) > 10.0 * tolerance::TANGENT;
    let heading = |point: Point| Some(meeting.direction(point)? * like.sense);
    if regular(ends[0]) {
        trace::between(meeting, ends, heading(ends[0])?, like.within, gap)
    } else if regular(ends[1]) {
        trace::between(meeting, [ends[1], ends[0]], -heading(ends[1])?, like.within, gap).map(|span| span.reversed())
    } else {
        let with = like.sense > 0.0;
        let ends = if with { ends } else { [ends[1], ends[0]] };
        let span = trace::through(meeting, meeting.settle(like.middle)?, Some(ends), like.within, &|_| true, gap)?;
        Some(if with { span } else { span.reversed() })
    }
}

/// The circle through both ends along which a tube or torus runs into the next fillet.
fn cross_section(meeting: Meeting, ends: [Point; 2], gap: f64) -> Option<Curve> {
    if !meeting.tangent || (ends[1] - ends[0]).norm() <= 2.0 * gap {
        return None;
    }
    let balls = meeting.surfaces.iter().filter_map(|surface| surface.ball_at(ends[0]));
    balls
        .map(|(seat, radius)| Curve::Circle {
            frame: Frame::new(seat.centre, seat.heading(), ends[0] - seat.centre),
            radius,
        })
        .find(|circle| (circle.at(circle.parameter(ends[1])) - ends[1]).norm() <= gap)
}

/// The stretch within a box of the line or circle along which two surfaces touch, if one goes through `point`.
pub(crate) fn contact(surfaces: [&Surface; 2], point: Point, within: Aabb, gap: f64) -> Option<Span> {
    let meeting = Some(Meeting::at(surfaces[0], surfaces[1], point)).filter(|meeting| meeting.tangent)?;
    let point = meeting.settle(point).filter(|point| meeting.gap(*point) <= gap)?;
    clipped(contact_curve(meeting, point, within, gap)?, within, None)
}

/// The line or circle through `point` along which two surfaces are tangent, if there is one.
fn contact_curve(meeting: Meeting, point: Point, within: Aabb, gap: f64) -> Option<Curve> {
    let direction = meeting.direction(point).filter(|_| meeting.tangent)?;
    let allowed = (2.0 * meeting.gap(point) + tolerance::FIT).max(gap);
    // A tube that has only begun to bend is still near its support's circle, but no longer tangent along it.
    let has_tube = meeting.surfaces.iter().any(|surface| surface.is_tube());
    let hosts = meeting.surfaces.iter().filter(|surface| surface.is_tube() == has_tube);
    hosts.flat_map(|surface| surface.curvature_lines(point)).find(|curve| {
        let t = curve.parameter(point);
        let (stride, aligned) =
            (if curve.period().is_some() { TAU / 16.0 } else { within.diagonal() / 8.0 }, curve.eval(t).1);
        // A line of a cone ends at its apex, so one side of `point` is enough.
        let holds = |side: f64| (1..=2).all(|i| meeting.gap(curve.at(t + side * stride * f64::from(i))) <= allowed);
        aligned.normalize().cross(&direction).norm() <= 10.0 * tolerance::TANGENT && (holds(1.0) || holds(-1.0))
    })
}

/// As much of a curve as may be in the box. A cone's rulings, which have their origin at its `apex`, start there.
pub(crate) fn clipped(curve: Curve, within: Aabb, apex: Option<Point>) -> Option<Span> {
    let (start, end) = match &curve {
        Curve::Line { origin, direction } => {
            let from = if apex.is_some() { 0.0 } else { f64::NEG_INFINITY };
            (0..3).fold((from, f64::INFINITY), |(start, end), i| {
                let [a, b] = [within.min[i], within.max[i]].map(|side| (side - origin[i]) / direction[i]);
                (start.max(a.min(b)), end.min(a.max(b)))
            })
        }
        Curve::Circle { .. } | Curve::Ellipse { .. } => (0.0, TAU),
        Curve::Spline(spline) => spline.domain(),
    };
    Some(Span::new(curve, start, end)).filter(|span| start < end && span.bounds().meets(&within))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_4, PI};

    use super::*;
    use crate::geometry::Frame;

    fn along(origin: [f64; 3], z: [f64; 3]) -> Frame {
        Frame::along(origin.into(), z.into())
    }

    fn cylinder(origin: [f64; 3], axis: [f64; 3], radius: f64) -> Surface {
        Surface::Cylinder { frame: along(origin, axis), radius }
    }

    fn cone() -> Surface {
        Surface::Cone { frame: along([0.0; 3], [0.0, 0.0, 1.0]), radius: 0.0, half_angle: FRAC_PI_4 }
    }

    fn torus(major: f64, minor: f64) -> Surface {
        Surface::Torus { frame: along([0.0; 3], [0.0, 0.0, 1.0]), major, minor }
    }

    /// The branches, each of which must keep to both surfaces.
    fn section(a: &Surface, b: &Surface, seed: [f64; 3], tangent: bool) -> Vec<Span> {
        let meeting = Meeting { surfaces: [a, b], tangent };
        let within = Aabb::of([Point::origin()]).grown(30.0);
        let spans = branches(meeting, within, || vec![seed.into()], &|_| true, tolerance::KNIT);
        for span in &spans {
            let worst = (0..=997).map(|i| meeting.gap(span.point(f64::from(i) / 997.0))).fold(0.0, f64::max);
            assert!(worst <= tolerance::FIT, "{worst:e} off on {span:?}");
        }
        spans
    }

    fn cut(origin: [f64; 3], normal: [f64; 3], surface: &Surface) -> Vec<Span> {
        section(&Surface::Plane(along(origin, normal)), surface, origin, false)
    }

    #[test]
    fn a_plane_cuts_a_cylinder_in_lines_a_circle_or_an_ellipse() {
        let rod = cylinder([0.0; 3], [0.0, 0.0, 1.0], 5.0);
        let lines = cut([3.0, 0.0, 0.0], [1.0, 0.0, 0.0], &rod);
        assert_eq!(lines.iter().map(|line| line.point(0.5).y.abs().round()).collect::<Vec<_>>(), [4.0, 4.0]);
        assert!(
            matches!(cut([0.0; 3], [0.0, 0.0, 1.0], &rod)[0].curve, Curve::Circle { radius, .. } if (radius - 5.0).abs() < 1e-12)
        );
        let slant = cut([0.0; 3], [1.0, 0.0, 1.0], &rod);
        assert!(matches!(slant[0].curve, Curve::Ellipse { major, .. } if (major - 50f64.sqrt()).abs() < 1e-12));
        assert!(cut([5.0, 0.0, 0.0], [1.0, 0.0, 0.0], &rod).is_empty(), "touching is not crossing");
    }

    #[test]
    fn a_plane_cuts_one_nappe_of_a_cone_in_every_conic() {
        assert!(matches!(cut([0.0, 0.0, 4.0], [0.3, 0.0, 1.0], &cone())[0].curve, Curve::Ellipse { .. }));
        assert!(cut([0.0, 0.0, -4.0], [0.3, 0.0, 1.0], &cone()).is_empty());
        assert_eq!(cut([0.0; 3], [1.0, 0.0, 0.0], &cone()).len(), 2);
        for (normal, vertex) in [([1.0, 0.0, 0.0], [3.0, 0.0, 3.0]), ([1.0, 0.0, 1.0], [1.5, 0.0, 1.5])] {
            let arcs = cut([3.0, 0.0, 0.0], normal, &cone());
            assert!((arcs[0].point(0.5) - Point::from(vertex)).norm() < 1e-9);
        }
    }

    #[test]
    fn equal_cylinders_meet_in_two_ellipses_and_unequal_ones_in_a_fitted_loop() {
        let rod = cylinder([0.0; 3], [0.0, 0.0, 1.0], 5.0);
        let mitre = section(&rod, &cylinder([0.0; 3], [1.0, 0.0, 0.0], 5.0), [0.0; 3], false);
        assert_eq!(mitre.iter().filter(|span| matches!(span.curve, Curve::Ellipse { .. })).count(), 2);
        let saddle = section(&rod, &cylinder([0.0, 1.0, 0.0], [1.0, 0.0, 0.0], 3.0), [5.0, 1.0, 3.0], false);
        assert!(saddle[0].curve.period().is_some());
    }

    #[test]
    fn a_spindle_torus_is_cut_on_the_side_that_it_has() {
        for (major, radius) in [(2.0, 6.0), (-2.0, 2.0)] {
            let rings = cut([0.0, 0.0, 3.0], [0.0, 0.0, 1.0], &torus(major, 5.0));
            assert_eq!(rings.len(), 1);
            assert!((rings[0].length() - 2.0 * PI * radius).abs() < 1e-9);
        }
    }

    #[test]
    fn a_torus_and_the_cylinder_that_goes_on_from_it_touch_in_an_exact_circle() {
        let join =
            section(&torus(10.0, 2.0), &cylinder([10.0, 0.0, 0.0], [0.0, 1.0, 0.0], 2.0), [12.0, 0.1, 0.0], true);
        assert!(matches!(join[0].curve, Curve::Circle { radius, .. } if radius == 2.0));
    }
}
