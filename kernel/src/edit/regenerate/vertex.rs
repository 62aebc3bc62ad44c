//! A vertex is where its surfaces meet.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{DRIFT, Placed, candidate_poses, drift, offset};
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::edit::state::Stage;
use crate::geometry::{Curve, Meeting, Point, Pose, Surface, solve};

/// A normal that turns further than this in one step, as a cosine, may have jumped to another branch.
const SAME_BRANCH: f64 = 0.7;
/// Three normals that span less volume than this do not tell one branch from another.
const FLAT_CORNER: f64 = 1e-3;
/// Where to search next from a corner on the wrong branch, in multiples of the way that led to it.
const FARTHER: [f64; 2] = [-3.0, 8.0];

/// An edge that keeps its curve, with the motion of that.
type Rail = (EdgeId, Pose);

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
    let mut rails: SmallVec<[Rail; 4]> = star.iter().filter_map(|edge| Some((*edge, *carriers.get(edge)?))).collect();
    rails
        .sort_by_key(|(edge, _)| body.edges[*edge].faces.iter().filter(|face| stage.state.front.moves(**face)).count());
    let solved = offset::corner(stage, id, star, gap)
        .or_else(|| corner.on_rails(&rails))
        .or_else(|| corner.solve(pose * old, None));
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

    /// The new point on the first rail. Where a free-form face is tangent to another, its normals say only roughly
    /// where the join is, so a point that is on all the rails comes before that.
    fn on_rails(&self, rails: &[Rail]) -> Option<Point> {
        let along = |rail: &Rail| self.solve(rail.1 * self.old, Some(*rail));
        let first = along(rails.first()?);
        if self.faces.iter().all(|face| self.surface_before(*face).frame().is_some()) {
            return first;
        }
        let is_on = |rail: &Rail, point: Point| {
            let (curve, t) = self.track(*rail);
            (curve.at(curve.parameter_near(point, t)) - point).norm() <= self.gap
        };
        let mut all = first.into_iter().chain(rails[1..].iter().filter_map(along));
        all.find(|point| rails.iter().all(|rail| is_on(rail, *point))).or(first)
    }

    /// A rail's curve where it now is, and the parameter that the vertex had on it.
    fn track(&self, (edge, pose): Rail) -> (Curve, f64) {
        let edge = &self.stage.state.body.edges[edge];
        (edge.span.curve.moved(&pose), if edge.ends[0] == self.id { edge.span.start } else { edge.span.end })
    }

    /// The new point, on the curve of the edge `rail` if one is given. That keeps a sloppy file's gaps as they are.
    fn solve(&self, guess: Point, rail: Option<Rail>) -> Option<Point> {
        match self.search(guess, rail)? {
            Ok(point) => Some(point),
            // Where surfaces overlap in a thin lens, its other corner may be the nearer. The right one is in line with
            // it.
            Err(other) => {
                FARTHER.into_iter().find_map(|times| self.search(other + (other - guess) * times, rail)?.ok())
            }
        }
    }

    /// The point that the solver finds from `guess`; an error if it is on another branch.
    fn search(&self, guess: Point, rail: Option<Rail>) -> Option<Result<Point, Point>> {
        let mut track = rail.map(|rail| self.track(rail));
        let rail = rail.map(|(edge, _)| &self.stage.state.body.edges[edge]);
        let on_rail = |face: &FaceId| rail.is_some_and(|edge| edge.faces.contains(face));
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
            let (low, high) = rail.map_or((t, t), |edge| edge.span.range());
            let off = |face: &FaceId| self.stage.surface(*face).distance(point).0.abs() > self.gap;
            let strays = !(low..=high).contains(&t) && self.faces.iter().filter(|face| on_rail(face)).any(off);
            (curve.at(within_domain(&curve, t)) - point).norm() <= self.gap && !strays
        });
        let on_surfaces = surfaces().all(|surface| surface.distance(point).0.abs() <= self.gap);
        let tangent =
            joins.iter().all(|[a, b]| Meeting::crossing(a, b).sine(point) <= 2.0 * Meeting::tangent_limit(a, b));
        let is_same = || apex.is_some() || self.same_branch(point, joins.is_empty());
        (on_track && on_surfaces && tangent).then(|| if is_same() { Ok(point) } else { Err(point) })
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::brep::Body;
    use crate::edit::path::{Moved, Path, Refusal};
    use crate::edit::push_pull;
    use crate::geometry::{Freeform, Spline, Vector};
    use crate::{Cancel, Model};

    const TURN: f64 = 0.02;

    /// The fillet moves along x. The wall goes with it, turns about its axis, and drifts along that.
    struct Rolling<'a>(&'a Body, [FaceId; 2]);

    impl Path for Rolling<'_> {
        fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
            let turn = Pose::rotation_wrt_point(
                nalgebra::UnitQuaternion::new(Vector::y() * TURN * t),
                Point::new(35.0, 0.0, 15.0),
            );
            let poses = [Pose::translation(t, 0.0, 0.0), Pose::translation(t, t / 2.0, 0.0) * turn];
            let moved =
                |(face, pose)| Moved { face, surface: self.0.faces[face].surface.moved(&pose), pose: Some(pose) };
            Ok(self.1.into_iter().zip(poses).map(moved).collect())
        }
    }

    #[test]
    fn a_corner_keeps_to_a_join_whose_free_form_face_is_only_roughly_tangent() {
        let model = Model::read(include_bytes!("../../../../examples/parts/filleted-block.step").into()).unwrap();
        let [fillet, wall] =
            [[38.5, 15.0, 18.5], [40.0, 15.0, 5.0]].map(|at| model.nearest_face(at).unwrap().0.reference().face);
        let mut body = Body::clone(&model.parts[0].body);
        let nodes = [(0.0, 0.0), (14.99, 0.0), (15.0, 0.01), (15.01, 0.0), (16.0, 0.0)];
        let profile =
            Spline::hermite(&nodes.map(|(z, kink)| (z, Point::new(40.0, 0.0, z), Vector::new(kink, 0.0, 1.0))));
        let surface = Freeform::extrusion(Curve::Spline(Arc::new(profile.unwrap())), -Vector::y()).unwrap();
        (body.faces[wall].surface, body.faces[wall].reversed) = (Surface::Freeform(surface), false);

        let edited = push_pull(&body, &Rolling(&body, [fillet, wall]), true, &Cancel::default()).unwrap().body;
        for y in [0.0, 30.0] {
            let corner = Point::new(36.0 + 5.0 * TURN.cos(), y, 15.0 - 5.0 * TURN.sin());
            assert!(edited.vertices.iter().any(|(_, vertex)| (vertex.point - corner).norm() < 1e-9));
        }
    }
}
