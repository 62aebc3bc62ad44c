//! Whole faces as a file needs them: every loop closed in its surface's parameters.
//!
//! The standard allows a face to go round its surface with no seam, but readers that work in parameter space must then
//! guess one, and they guess wrong on cones, spheres, tori and closed splines. So such a face is cut open along one
//! line of constant parameter, from the loop or pole at one end to that at the other.

mod cutter;
mod poles;
mod route;
mod seam;
mod unrolled;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::FRAC_PI_2;

use super::{Body, Coedge, FaceId, Loop, Vertex, VertexId};
use crate::geometry::{Curve, Frame, Point, Surface, Vector, tolerance};
use cutter::Cutter;
use unrolled::Unrolled;

/// The bounds of a face in a file.
pub(crate) struct Layout {
    pub loops: Vec<Loop>,
    /// Whether the first loop goes round all the others.
    pub has_outer: bool,
    /// A vertex that bounds the face by itself.
    pub pole: Option<VertexId>,
}

/// Lays out `faces`, and any neighbour of which a seam splits an edge.
///
/// The body gains the seams, its surfaces may be parametrised anew, and it is no longer fit for editing.
pub(crate) fn lay_out(body: &mut Body, faces: BTreeSet<FaceId>) -> BTreeMap<FaceId, Layout> {
    let mut cutter = Cutter::new(body, faces);
    let mut layouts = BTreeMap::new();
    while let Some(id) = cutter.waiting.pop_first() {
        layouts.insert(id, layout(&mut cutter, id));
    }
    for layout in layouts.values_mut() {
        cutter.bring_up_to_date(&mut layout.loops);
    }
    layouts
}

fn layout(cutter: &mut Cutter, id: FaceId) -> Layout {
    let mut loops = cutter.body.faces[id].loops.to_vec();
    cutter.bring_up_to_date(&mut loops);
    let surface = &cutter.body.faces[id].surface;
    if loops.is_empty() && matches!(surface, Surface::Sphere { .. }) {
        let point = surface.eval(0.0, FRAC_PI_2).0;
        return Layout {
            loops,
            has_outer: false,
            pole: Some(cutter.body.vertices.push(Vertex { point, entity: None })),
        };
    }
    if let Some(surface) = refitted(cutter.body, id) {
        set_surface(cutter.body, id, surface);
    }
    // A loop that goes round a torus's tube must be closed before the face's reach round the ring is known.
    let is_torus = cutter.body.faces[id].surface.periods().iter().all(Option::is_some);
    let mut is_open = true;
    for &axis in if is_torus { &[0, 1, 0][..] } else { &[0, 1] } {
        is_open &= open_up(cutter, id, axis, &mut loops);
    }
    let outer = is_open.then(|| outer_loop(cutter.body, id, &loops)).flatten();
    if let Some(outer) = outer {
        loops[..=outer].rotate_right(1);
    }
    Layout { loops, has_outer: outer.is_some(), pole: None }
}

fn set_surface(body: &mut Body, id: FaceId, surface: Surface) {
    (body.faces[id].surface, body.faces[id].surface_entity) = (surface, None);
}

/// The face's surface with its poles out of the way, or extended to hold the face. `None` if it will do as it is.
fn refitted(body: &Body, id: FaceId) -> Option<Surface> {
    let face = &body.faces[id];
    match &face.surface {
        Surface::Sphere { frame, radius } => {
            poles::better_axis(body, face, frame, *radius).map(|frame| Surface::Sphere { frame, radius: *radius })
        }
        // A file's cone may not have a negative radius at its origin.
        Surface::Cone { frame, radius, half_angle } if *radius < 0.0 => Some(Surface::Cone {
            frame: Frame { origin: face.surface.apex()?, ..*frame },
            radius: 0.0,
            half_angle: *half_angle,
        }),
        Surface::Freeform(surface) => {
            let edges = face.coedges().map(|coedge| &body.edges[coedge.edge]);
            let unproven = edges.filter(|edge| edge.entity.is_none() || face.surface_entity.is_none());
            let points = unproven.flat_map(|edge| edge.span.sample_points());
            surface.covering(points).map(Surface::Freeform)
        }
        _ => None,
    }
}

/// Cuts the face open if it goes round `axis`. Says whether it no longer does.
fn open_up(cutter: &mut Cutter, id: FaceId, axis: usize, loops: &mut Vec<Loop>) -> bool {
    let face = &cutter.body.faces[id];
    if face.surface.periods()[axis].is_none() {
        return true;
    }
    let unrolled = Unrolled::new(cutter.body, face, loops, axis);
    if unrolled.touches_pole {
        // A loop through a pole closes along it, where readers add an edge of no length.
        return loops.len() == 1;
    }
    let Some(route) = route::best(&unrolled, cutter, id, loops) else { return !unrolled.goes_round };

    let is_cut = route.seams.is_empty() || cutter.cut(id, axis, &route, loops);
    let face = &cutter.body.faces[id];
    let mut surface = face.surface.clone();
    match &mut surface {
        Surface::Freeform(freeform) => match freeform.rejoined(axis, route.at) {
            Some(rejoined) => *freeform = rejoined,
            None => return is_cut,
        },
        // Readers place each loop in a turn of its own, so the turn must start at the seam if there are holes.
        _ if axis == 1 || (face.surface_entity.is_some() && (loops.len() == 1 || route.seams.is_empty())) => {
            return is_cut;
        }
        Surface::Cylinder { frame, .. }
        | Surface::Cone { frame, .. }
        | Surface::Sphere { frame, .. }
        | Surface::Torus { frame, .. } => {
            if unrolled.shortest(route.at).abs() < tolerance::EXACT {
                return is_cut;
            }
            *frame = Frame::new(frame.origin, frame.z, frame.radial(route.at).0);
        }
        Surface::Plane(_) | Surface::Unknown => return is_cut,
    }
    set_surface(cutter.body, id, surface);
    is_cut
}

/// The only loop that has the face inside it.
fn outer_loop(body: &Body, id: FaceId, loops: &[Loop]) -> Option<usize> {
    let face = &body.faces[id];
    let is_seam = |walk: &Loop| walk.iter().any(|coedge| body.edges[coedge.edge].faces == [id; 2]);
    if let Some(only) = loops.iter().position(|walk| loops.len() == 1 || is_seam(walk)) {
        return Some(only);
    }
    let areas = match &face.surface {
        Surface::Plane(frame) => {
            let normal = if face.reversed { -frame.z } else { frame.z };
            loops.iter().map(|walk| vector_area(body, walk).dot(&normal)).collect()
        }
        _ => Unrolled::new(body, face, loops, 0).areas(),
    };
    let mut outer = (0..loops.len()).filter(|index| areas[*index] > 0.0);
    outer.next().filter(|_| outer.next().is_none())
}

/// Twice the area within a flat loop, along its normal.
fn vector_area(body: &Body, walk: &Loop) -> Vector {
    const CHORDS: u32 = 12;
    let origin = body.vertices[body.ends(walk[0])[0]].point;
    let triangle = |from: Point, to: Point| (from - origin).cross(&(to - origin));
    let sector = |coedge: &Coedge| {
        let (span, [from, to]) = (body.span(*coedge), body.ends(*coedge).map(|end| body.vertices[end].point));
        match &span.curve {
            Curve::Line { .. } => triangle(from, to),
            Curve::Circle { frame, radius } => {
                let angle = span.end - span.start;
                triangle(from, to) + frame.z * (radius * radius * (angle - angle.sin()))
            }
            Curve::Ellipse { .. } | Curve::Spline(_) => {
                let at = |step: u32| span.point(f64::from(step) / f64::from(CHORDS));
                (0..CHORDS).map(|step| triangle(at(step), at(step + 1))).sum()
            }
        }
    };
    walk.iter().map(sector).sum()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::brep::Edge;
    use crate::brep::samples::{arc, face, ring, upright};
    use crate::geometry::Span;

    /// The length of each loop in edges, and the area in parameter space of all of them.
    fn laid_out(surface: &Surface, loops: &[&[Span]]) -> (Vec<usize>, f64) {
        let (mut body, id) = face(surface, loops);
        let layout = lay_out(&mut body, [id].into()).remove(&id).unwrap();
        let unrolled = Unrolled::new(&body, &body.faces[id], &layout.loops, 0);
        assert!(layout.has_outer && !unrolled.goes_round && !unrolled.climbs);
        (layout.loops.iter().map(Loop::len).collect(), unrolled.areas().iter().sum())
    }

    #[test]
    fn a_torus_is_cut_once_for_each_way_that_it_goes_round() {
        let torus = Surface::Torus { frame: upright(0.0), major: 8.0, minor: 3.0 };
        let meridian = |angle: f64| {
            let (out, round) = upright(0.0).radial(angle);
            arc(Frame::new(Point::from(out * 8.0), -round, out), 3.0, TAU)
        };
        let cases: [(&[&[Span]], f64); 3] = [
            (&[], TAU * TAU),
            (&[&[ring(11.0, 0.0)], &[ring(8.0, -3.0).reversed()]], 0.75 * TAU * TAU),
            (&[&[meridian(1.0).reversed()], &[meridian(6.0)]], 5.0 * TAU),
        ];
        for (loops, area) in cases {
            let laid_out = laid_out(&torus, loops);
            assert!(laid_out.0 == [4] && (laid_out.1 - area).abs() < 1e-9, "{laid_out:?}");
        }
    }

    #[test]
    fn a_holed_cylinder_goes_without_a_seam_that_would_rewrite_a_neighbour() {
        let model = crate::Model::read(include_bytes!("../../../../examples/parts/shaft.step").into()).unwrap();
        let wall = model.nearest_face([0.0, 10.0, 5.0]).unwrap().0.reference().face;
        let mut body = Body::clone(&model.parts[0].body);
        // No ruling passes through the vertices of both rims once one of them is a radian farther round.
        let is_lower_rim = |coedge: &Coedge| body.edges[coedge.edge].bounds().max.z < 1.0;
        let rim = body.faces[wall].coedges().find(is_lower_rim).unwrap().edge;
        let Edge { span, ends, .. } = &mut body.edges[rim];
        (span.start, span.end) = (span.start + 1.0, span.end + 1.0);
        body.vertices[ends[0]].point = span.point(0.0);
        let layouts = lay_out(&mut body, [wall].into());
        assert_eq!((layouts.len(), layouts[&wall].loops.len(), layouts[&wall].has_outer), (1, 4, false));
    }
}
