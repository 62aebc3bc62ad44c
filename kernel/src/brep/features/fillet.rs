//! Fillets: faces that a ball leaves as it rolls between two others, or rests among three.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::Item;
use crate::brep::{Body, Coedge, FaceId};
use crate::geometry::{Point, Surface, Vector, effort, tolerance};

/// An edge runs along a fillet, and not across it, if it leans less than this out of the ball's way.
const LENGTHWISE: f64 = 0.1;
/// Exporters fit a free-form fillet to its true radius to about this share of it.
const STEADY: f64 = 2e-2;
/// A face that turns further than the first of these is the round end of a lever, a lug or a slot: its flanks would
/// meet far outside the part. With a hole or a boss on its axis, the second is enough.
const ROUND_END: f64 = PI * 150.0 / 180.0;
const EYE: f64 = PI * 135.0 / 180.0;
/// An eye and its hole share an axis to within this share of its radius.
const CONCENTRIC: f64 = 1e-2;

/// A face that a ball of one radius leaves between two others.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    /// The tangent edges along each side.
    pub sides: [Vec<Coedge>; 2],
    /// Positive if the ball is in the material, so that the face is convex.
    pub radius: f64,
}

impl Body {
    pub fn is_fillet(&self, face: FaceId) -> bool {
        self.fillet(face).is_some()
    }

    pub(super) fn fillet(&self, id: FaceId) -> Option<Item> {
        let surface = &self.faces[id].surface;
        let radius = match surface {
            Surface::Sphere { radius, .. } => self.is_corner(id, *radius).then_some(*radius)?,
            _ => self.blend(id).filter(|blend| self.rounds_an_edge(id, blend))?.radius.abs(),
        };
        let axis = surface.frame().filter(|_| !matches!(surface, Surface::Sphere { .. }));
        Some(Item { radius: Some(radius), axis: axis.map(|frame| (frame.origin, frame.z)), ..Item::of(id) })
    }

    /// Whether a sphere is where fillets of its own radius meet.
    fn is_corner(&self, id: FaceId, radius: f64) -> bool {
        let joins = self.faces[id].coedges().filter(|coedge| self.is_tangent(coedge.edge));
        let mut fillets = joins.filter_map(|coedge| self.blend(self.edges[coedge.edge].across(id)));
        fillets.any(|blend| (blend.radius.abs() - radius).abs() <= radius * STEADY)
    }

    /// Whether there would be an edge without the blend. The end of a slot has none, and nor has a wall between
    /// fillets.
    fn rounds_an_edge(&self, id: FaceId, blend: &Blend) -> bool {
        let face = &self.faces[id];
        let tighter = blend.sides.each_ref().map(|side| {
            let edge = &self.edges[side[0].edge];
            let support = &self.faces[edge.across(id)];
            let point = edge.span.point(0.5);
            let across = face.inward(&edge.span, 0.5);
            let bends_across = way(&support.surface, point).is_some_and(|way| way.dot(&across).abs() < LENGTHWISE);
            let tighter = support.surface.radius().is_some_and(|radius| radius < blend.radius.abs() * (1.0 - STEADY));
            (bends_across && tighter).then_some(support.reversed == (blend.radius < 0.0))
        });
        !tighter.contains(&Some(true)) && tighter.contains(&None) && !self.ends_a_lever(id, blend)
    }

    /// Whether a face has the shape of a fillet, but turns too far to be one.
    pub fn is_round_end(&self, id: FaceId) -> bool {
        self.blend(id).is_some_and(|blend| self.ends_a_lever(id, &blend))
    }

    fn ends_a_lever(&self, id: FaceId, blend: &Blend) -> bool {
        let opening = self.opening(id, blend);
        let is_a_pin = matches!(self.faces[id].surface, Surface::Cylinder { .. }) && self.goes_round(id);
        is_a_pin || opening > ROUND_END + tolerance::TANGENT || opening > EYE && self.is_an_eye(id)
    }

    /// Whether a convex cylinder has a hole or a boss on its axis, in a face within two steps of it.
    fn is_an_eye(&self, id: FaceId) -> bool {
        let (Surface::Cylinder { frame, radius }, false) = (&self.faces[id].surface, self.faces[id].reversed) else {
            return false;
        };
        let is_coaxial = |other: FaceId| match &self.faces[other].surface {
            Surface::Cylinder { frame: axis, .. } | Surface::Cone { frame: axis, .. } => {
                axis.z.cross(&frame.z).norm() <= tolerance::TANGENT
                    && axis.cylindrical(frame.origin).0 <= radius * CONCENTRIC
                    && self.goes_round(other)
            }
            _ => false,
        };
        let near = self.neighbours(id).flat_map(|next| self.neighbours(next).chain([next]));
        let near: BTreeSet<FaceId> = near.collect();
        near.into_iter().flat_map(|face| self.neighbours(face)).any(is_coaxial)
    }

    /// The angle through which a blend turns from one side to the other.
    fn opening(&self, id: FaceId, blend: &Blend) -> f64 {
        let face = &self.faces[id];
        let span = self.span(blend.sides[0][0]);
        let (point, along) = (span.point(0.5), span.heading(0.5));
        let normal = face.normal(point);
        let far = self.span(blend.sides[1][0]);
        let far_point = match &face.surface {
            Surface::Torus { .. } => {
                face.surface.eval(face.surface.parameters(point).0, face.surface.parameters(far.point(0.5)).1).0
            }
            _ => far.curve.at(far.nearest(point - normal * blend.radius)),
        };
        let far_normal = face.normal(far_point);
        let inward = normal.cross(&along) * blend.radius.signum();
        far_normal.dot(&inward).atan2(far_normal.dot(&normal)).rem_euclid(2.0 * PI)
    }

    /// The face as the track of a ball, if it is tangent to other faces along both sides of one.
    pub fn blend(&self, id: FaceId) -> Option<Blend> {
        effort::go_on()?;
        let face = &self.faces[id];
        let radius = match face.surface {
            Surface::Cylinder { radius, .. } | Surface::Torus { minor: radius, .. } => radius,
            Surface::Freeform(_) => return self.freeform_blend(id),
            _ => return None,
        };
        let mut sides = [Vec::new(), Vec::new()];
        for coedge in face.coedges() {
            let span = self.span(coedge);
            let way = way(&face.surface, span.point(0.5))?;
            let along = span.heading(0.5);
            if along.cross(&way).norm() <= LENGTHWISE && self.is_tangent(coedge.edge) {
                sides[usize::from(along.dot(&way) < 0.0)].push(coedge);
            }
        }
        let radius = if face.reversed { -radius } else { radius };
        sides.iter().all(|side| !side.is_empty()).then_some(Blend { sides, radius })
    }

    /// Looks for two tangent edges such that one ball fits between their faces all along them.
    fn freeform_blend(&self, id: FaceId) -> Option<Blend> {
        /// A face with more tangent edges than this is a styled surface.
        const MOST_JOINS: usize = 8;
        let joins: Vec<_> = self.faces[id].coedges().filter(|coedge| self.is_tangent(coedge.edge)).collect();
        let support = |coedge: &Coedge| self.edges[coedge.edge].across(id);
        let pairs = joins.iter().enumerate().flat_map(|(i, a)| joins[i + 1..].iter().map(move |b| (a, b)));
        let pairs = pairs.filter(|(a, b)| joins.len() <= MOST_JOINS && support(a) != support(b));
        let blends = pairs.filter_map(|(a, b)| {
            let radius = self.ball_between(id, *a, *b)?;
            let side =
                |first: &Coedge| joins.iter().filter(|other| support(other) == support(first)).copied().collect();
            Some(Blend { sides: [side(a), side(b)], radius })
        });
        // The ball also fits where the fillet runs into the next, but stands still there. On a corner patch it always
        // does.
        let mut standing = None;
        for blend in blends {
            if blend.sides.iter().all(|side| self.rolls_along(id, side[0], blend.radius)) {
                return Some(blend);
            }
            standing = standing.or(Some(blend));
        }
        standing
    }

    /// Whether a ball that keeps to a face moves on as it follows one of its edges.
    fn rolls_along(&self, id: FaceId, coedge: Coedge, radius: f64) -> bool {
        let span = self.span(coedge);
        let [from, to] = [0.2, 0.8].map(|at| span.point(at));
        let [start, end] = [from, to].map(|point| point - self.faces[id].normal(point) * radius);
        (end - start).norm() > LENGTHWISE * (to - from).norm()
    }

    /// The one signed radius of the balls that touch a face at an edge, touch the face across `far`, and fit the face.
    fn ball_between(&self, id: FaceId, near: Coedge, far: Coedge) -> Option<f64> {
        let face = &self.faces[id];
        let [first, second] = [near, far].map(|coedge| &self.faces[self.edges[coedge.edge].across(id)]);
        let (near, far) = (self.span(near), self.span(far));
        let ball = |fraction: f64| {
            let point = first.surface.project(near.point(fraction));
            let normal = first.normal(point);
            let mut touch = far.curve.at(far.nearest(point));
            let mut radius = 0.0;
            for _ in 0..8 {
                let far_normal = second.normal(touch);
                radius = (touch - point).dot(&far_normal) / (1.0 - normal.dot(&far_normal));
                touch = second.surface.project(Some(point - normal * radius).filter(|_| radius.is_finite())?);
            }
            let centre = point - normal * radius;
            let crest = centre + (normal + second.normal(touch)).try_normalize(tolerance::TANGENT)? * radius;
            let slack = radius.abs() * STEADY;
            let fits =
                face.surface.distance(crest).0.abs() <= slack / 4.0 && face.surface.distance(touch).0.abs() <= slack;
            fits.then_some(radius)
        };
        let radius = ball(0.5)?;
        let agrees = |fraction| ball(fraction).is_some_and(|other| (other - radius).abs() <= radius.abs() * STEADY);
        [0.2, 0.8].into_iter().all(agrees).then_some(radius)
    }
}

/// The direction in which the ball of a cylinder or torus rolls, beside `point`.
fn way(surface: &Surface, point: Point) -> Option<Vector> {
    match surface {
        Surface::Cylinder { frame, .. } => Some(frame.z),
        Surface::Torus { frame, .. } => Some(frame.z.cross(&frame.cylindrical(point).2)),
        _ => None,
    }
}
