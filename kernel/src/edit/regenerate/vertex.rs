//! A vertex is where its surfaces meet.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{DRIFT, Placed, candidate_poses, drift};
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::edit::state::Stage;
use crate::geometry::{Curve, Meeting, Point, Pose, Surface, solve};

/// A normal that turns further than this in one step, as a cosine, may have jumped to another branch.
const SAME_BRANCH: f64 = 0.7;
/// Three normals that span less volume than this do not tell one branch from another.
const FLAT_CORNER: f64 = 1e-3;

pub(super) fn place(stage: &Stage, id: VertexId, star: &[EdgeId], carriers: &BTreeMap<EdgeId, Pose>) -> Option<Placed> {
    let body = &stage.state.body;
    let (old, faces) = (body.vertices[id].point, body.faces_of(star));
    let gap = stage.state.front.gaps[&id];
    let drifts = candidate_poses(stage, star)
        .into_iter()
        .map(|pose| (pose, faces.iter().map(|&face| drift(stage, face, &pose, old)).fold(0.0, f64::max)));
    let (pose, least) = drifts.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let carried = Placed { point: pose * old, carrier: Some(pose), gap };
    let keeps_curves = star.iter().all(|edge| {
        let on_two_faces = faces.len() == 2;
        carriers.get(edge).is_none_or(|carrier| *carrier == pose || !on_two_faces)
    });
    // A corner can be far along a tube from where it belongs, and still be on it.
    let rolls = faces.iter().any(|&face| stage.pose(face).is_none() && stage.surface(face).is_tube());
    if least <= DRIFT && !rolls && keeps_curves {
        return Some(carried);
    }

    let corner = Corner { stage, id, old, faces: &faces, gap };
    let rails = star.iter().filter_map(|edge| Some((*edge, *carriers.get(edge)?)));
    let rail = rails
        .min_by_key(|(edge, _)| body.edges[*edge].faces.iter().filter(|face| stage.state.front.moves(**face)).count());
    let solved =
        rail.and_then(|rail| corner.solve(rail.1 * old, Some(rail))).or_else(|| corner.solve(pose * old, None));
    solved.map(|point| Placed { point, carrier: None, gap }).or((least <= gap / 2.0).then_some(carried))
}

struct Corner<'a> {
    stage: &'a Stage<'a>,
    id: VertexId,
    old: Point,
    faces: &'a [FaceId],
    gap: f64,
}

impl Corner<'_> {
    fn surface_before(&self, face: FaceId) -> &Surface {
        &self.stage.state.body.faces[face].surface
    }

    /// The new point, on the curve of the edge `rail` if one is given. That keeps a sloppy file's gaps as they are.
    fn solve(&self, guess: Point, rail: Option<(EdgeId, Pose)>) -> Option<Point> {
        let rail = rail.map(|(edge, pose)| (&self.stage.state.body.edges[edge], pose));
        let on_rail = |face: &FaceId| rail.is_some_and(|(edge, _)| edge.faces.contains(face));
        let mut track = rail.map(|(edge, pose)| {
            (edge.span.curve.moved(&pose), if edge.ends[0] == self.id { edge.span.start } else { edge.span.end })
        });
        let is_apex =
            |face: &FaceId| self.surface_before(*face).apex().is_some_and(|apex| (apex - self.old).norm() <= self.gap);
        let apex = self.faces.iter().find(|face| is_apex(face)).and_then(|&face| self.stage.surface(face).apex());
        let mut joins: SmallVec<[[&Surface; 2]; 4]> = SmallVec::new();
        for (i, a) in self.faces.iter().enumerate() {
            let tangent =
                |b: &&FaceId| Meeting::at(self.surface_before(*a), self.surface_before(**b), self.old).tangent;
            let others =
                self.faces[..i].iter().filter(|b| !(on_rail(a) && on_rail(b)) && apex.is_none()).filter(tangent);
            joins.extend(others.map(|b| [self.stage.surface(*a), self.stage.surface(*b)]));
        }
        let surfaces = || self.faces.iter().filter(|face| !on_rail(face)).map(|&face| self.stage.surface(face));

        let point = apex.or_else(|| {
            solve::point(guess, |equations, point| {
                if let Some((curve, t)) = &mut track {
                    equations.along(curve, t, point);
                }
                surfaces().for_each(|surface| equations.on(surface, point));
                joins.iter().for_each(|[a, b]| equations.tangent(a, b, point));
            })
        })?;

        let on_track = track.is_none_or(|(curve, t)| {
            let t = curve.parameter_near(point, t);
            // Beyond the edge's old ends, nothing vouches for its curve.
            let (low, high) = rail.map_or((t, t), |(edge, _)| edge.span.range());
            let off = |face: &FaceId| self.stage.surface(*face).distance(point).0.abs() > self.gap;
            let strays = !(low..=high).contains(&t) && self.faces.iter().filter(|face| on_rail(face)).any(off);
            (curve.at(within_domain(&curve, t)) - point).norm() <= self.gap && !strays
        });
        let on_surfaces = surfaces().all(|surface| surface.distance(point).0.abs() <= self.gap);
        let tangent =
            joins.iter().all(|[a, b]| Meeting::crossing(a, b).sine(point) <= 2.0 * Meeting::tangent_limit(a, b));
        (on_track && on_surfaces && tangent && (apex.is_some() || self.same_branch(point, joins.is_empty())))
            .then_some(point)
    }

    fn same_branch(&self, point: Point, sharp: bool) -> bool {
        let normals = self
            .faces
            .iter()
            .map(|&face| (self.surface_before(face).normal(self.old), self.stage.surface(face).normal(point)));
        let normals: SmallVec<[_; 4]> = normals.collect();
        let same_hand = match normals[..] {
            [a, b, c] if sharp => {
                let (then, now) = (a.0.cross(&b.0).dot(&c.0), a.1.cross(&b.1).dot(&c.1));
                then.abs() < FLAT_CORNER || then * now > 0.0
            }
            _ => true,
        };
        same_hand && normals.iter().all(|(then, now)| then.dot(now) >= SAME_BRANCH)
    }
}

/// The parameter nearest to `t` at which a curve is defined.
pub(super) fn within_domain(curve: &Curve, t: f64) -> f64 {
    match curve {
        Curve::Spline(spline) if spline.period().is_none() => t.clamp(spline.domain().0, spline.domain().1),
        _ => t,
    }
}
