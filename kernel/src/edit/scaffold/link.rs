//! An edge whose ends have yet to be found.

use crate::brep::{Body, Coedge, EdgeId, FaceId, VertexId};
use crate::geometry::{Aabb, Curve, Meeting, Point, Span, Vector, cyclic, section, tolerance};

/// Where along an old edge it is asked which way its faces cross. No simple fraction, to miss points of symmetry.
const STATION: f64 = 0.47;
/// Surfaces that cross at less than this sine give no direction to their section.
pub(super) const GRAZING: f64 = 4.0 * tolerance::TANGENT;

/// A stretch of the curve between two faces. Solving the scaffold lengthens or shortens it at its loose ends.
#[derive(Clone, Debug)]
pub(in crate::edit) struct Link {
    /// The face on the left, then the one on the right.
    pub faces: [FaceId; 2],
    /// Where the stretch starts and ends.
    pub tips: [Tip; 2],
    pub middle: Point,
    pub length: f64,
    /// 1 if the edge is convex, −1 if it is concave, and 0 if its faces are tangent.
    pub convexity: f64,
    /// Its curve, if that is known. A tangent link has one.
    pub curve: Option<Curve>,
    /// How far it may be from its faces and its vertices.
    pub gap: f64,
    /// The body's edge that it stands for, and the vertex at each end that is not loose.
    pub edge: Option<EdgeId>,
    pub fixed: [Option<VertexId>; 2],
}

/// A point of a link, with the direction of travel there. That is zero where the faces give none.
#[derive(Clone, Copy, Debug)]
pub(in crate::edit) struct Tip {
    pub point: Point,
    pub heading: Vector,
}

/// How a link gets from its tip to a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    /// Negative if the point is behind the tip.
    pub travel: f64,
    /// About half-way.
    pub middle: Point,
    pub heading: Vector,
}

impl Link {
    /// An edge of the body, with neither end loose.
    pub fn of_edge(body: &Body, id: EdgeId) -> Self {
        let edge = &body.edges[id];
        let link = Self::along(body, edge.faces, &edge.span, body.is_tangent(id));
        let gap = tolerance::KNIT.max(2.0 * body.edge_gap(id));
        Self { gap, edge: Some(id), fixed: edge.ends.map(Some), ..link }
    }

    /// A new edge that follows a span.
    pub fn along(body: &Body, faces: [FaceId; 2], span: &Span, is_tangent: bool) -> Self {
        let tips = [0.0, 1.0].map(|at| Tip { point: span.point(at), heading: span.heading(at) });
        let convexity = crossing(body, faces, span.point(STATION)).dot(&span.heading(STATION)).signum();
        Self {
            tips,
            middle: span.point(0.5),
            length: span.length(),
            curve: Some(span.curve.clone()),
            ..Self::through(faces, tips[0], if is_tangent { 0.0 } else { convexity })
        }
    }

    /// A new edge of which one point is known.
    pub fn through(faces: [FaceId; 2], tip: Tip, convexity: f64) -> Self {
        let (curve, edge, fixed) = Default::default();
        let gap = tolerance::KNIT;
        Self { faces, tips: [tip; 2], middle: tip.point, length: 0.0, convexity, curve, gap, edge, fixed }
    }

    pub(super) fn reversed(&self) -> Self {
        let turned = |tip: Tip| Tip { heading: -tip.heading, ..tip };
        Self {
            faces: [self.faces[1], self.faces[0]],
            tips: [turned(self.tips[1]), turned(self.tips[0])],
            fixed: [self.fixed[1], self.fixed[0]],
            ..self.clone()
        }
    }

    /// The link as a coedge of its left face, in the direction that its edge has in `body`.
    pub(super) fn coedge(&self, body: &Body) -> Option<Coedge> {
        self.edge.map(|edge| Coedge { edge, forward: body.edges[edge].faces[0] == self.faces[0] })
    }

    /// One end of it, for the log.
    pub(super) fn describe(&self, body: &Body, end: usize) -> String {
        let ([first, second], at) = ([end, 1 - end].map(|side| body.label(self.faces[side])), self.tips[end].point);
        format!(
            "{first} | {second}, convexity {}, {:.4} long, at {:.4?}",
            self.convexity,
            self.length,
            at.coords.as_slice()
        )
    }

    pub fn is_tangent(&self) -> bool {
        self.convexity == 0.0
    }

    pub(super) fn meeting<'a>(&self, body: &'a Body) -> Meeting<'a> {
        Meeting { surfaces: self.faces.map(|face| &body.faces[face].surface), tangent: self.is_tangent() }
    }

    /// The curves on which the link may go on from its last tip: its own if it is tangent, or else the lines and conics
    /// in which its faces cross. There are two where the tip is a point at which they branch.
    pub(super) fn branches(&self, body: &Body, within: Aabb) -> Vec<Curve> {
        if self.is_tangent() {
            return self.curve.iter().cloned().collect();
        }
        let spans = section::branches(self.meeting(body), within, Vec::new, &|_| true, self.gap);
        let curves = spans.into_iter().map(|span| span.curve).filter(|curve| !matches!(curve, Curve::Spline(_)));
        let mut curves: Vec<_> = curves.map(|curve| (distance(&curve, self.tips[1].point), curve)).collect();
        let least = curves.iter().map(|(off, _)| *off).fold(f64::INFINITY, f64::min);
        curves.retain(|(off, _)| *off <= least + self.gap && *off <= self.gap / GRAZING);
        curves.into_iter().map(|(_, curve)| curve).collect()
    }

    /// The way from the last tip to a point of both faces, along one of the link's `branches` if it has any. A link
    /// that has only just set out goes `forward` round a closed curve, and any other the shorter way.
    pub(super) fn approach(&self, body: &Body, branches: &[Curve], point: Point, forward: bool) -> Option<Approach> {
        let tip = self.tips[1];
        let chord = point - tip.point;
        let crossing = crossing(body, self.faces, point) * self.convexity;
        let direction = crossing.try_normalize(GRAZING);
        let nearest = branches.iter().min_by(|a, b| distance(a, point).total_cmp(&distance(b, point)));
        // A spline says nothing of where its edge would go beyond its ends.
        let Some(curve) = nearest.filter(|it| !matches!(it, Curve::Spline(_)) || distance(it, point) <= self.gap)
        else {
            let straight = chord.try_normalize(self.gap).map(|chord| chord * chord.dot(&tip.heading).signum());
            let heading = direction.or(straight).unwrap_or(tip.heading);
            let travel = chord.norm().copysign(chord.dot(&(heading + tip.heading)));
            return Some(Approach { travel, middle: tip.point + chord / 2.0, heading });
        };
        let start = curve.parameter(tip.point);
        let end = curve.parameter_near(point, curve.parameter(point));
        let (foot, derivative) = curve.eval(end);
        if (foot - point).norm() > self.gap / if self.is_tangent() { 0.5 } else { crossing.norm().max(GRAZING) } {
            return None;
        }
        let by_tip = (tip.heading != Vector::zeros()).then(|| curve.eval(start).1.dot(&tip.heading));
        let way = by_tip.or(direction.map(|it| it.dot(&derivative))).unwrap_or(derivative.dot(&chord)).signum();
        let mut sweep = cyclic::shortest((end - start) * way, curve.period());
        if let Some(period) = curve.period().filter(|_| forward && sweep < 0.0 && chord.norm() > self.gap) {
            sweep += period;
        }
        let stretch = Span::new(curve.clone(), start, start + sweep * way);
        let (travel, middle) = (stretch.length().copysign(sweep), stretch.point(0.5));
        let heading = derivative.try_normalize(tolerance::EXACT)? * way;
        // Past a point where the faces are tangent, a convex edge goes on as a concave one.
        direction.is_none_or(|direction| direction.dot(&heading) > 0.0).then_some(Approach { travel, middle, heading })
    }
}

/// The cross product of two faces' normals, which a convex edge with the first on its left runs along.
pub(in crate::edit) fn crossing(body: &Body, [left, right]: [FaceId; 2], point: Point) -> Vector {
    body.faces[left].normal(point).cross(&body.faces[right].normal(point))
}

/// How far a point is from a curve, or from the straight line on which a spline goes on.
pub(super) fn distance(curve: &Curve, point: Point) -> f64 {
    (curve.at(curve.parameter_near(point, curve.parameter(point))) - point).norm()
}
