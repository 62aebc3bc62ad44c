//! The old topology on moved surfaces.

mod edge;
mod fuse;
mod offset;
mod vertex;

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

pub(super) use self::fuse::fuse;
pub(super) use self::offset::split_corners;
use super::state::{Stage, State};
use crate::brep::{Body, EdgeId, FaceId, Star, VertexId};
use crate::geometry::{Point, Pose, Span, tolerance};

/// How far a carried point may drift from its surfaces: so little that no number of steps makes it count.
const DRIFT: f64 = tolerance::LENGTH / 10.0;

/// A body whose faces may cross each other, and whose lost edges and vertices still lie where they were.
#[derive(Clone)]
pub(super) struct Regenerated {
    pub body: Body,
    pub t: f64,
    /// Each edge that changed, with the motion that carried it whole, if one did.
    pub changed: BTreeMap<EdgeId, Option<Pose>>,
    /// Edges that have collapsed, or that lost a vertex, or whose surfaces no longer meet.
    pub lost_edges: BTreeSet<EdgeId>,
    /// Vertices whose surfaces no longer share a point.
    pub lost_vertices: BTreeSet<VertexId>,
    /// For each changed or lost edge that keeps its curve, the motion of that curve.
    pub carriers: BTreeMap<EdgeId, Pose>,
    /// For each changed or lost edge that follows an offset, its new curve over its old parameters.
    pub rails: BTreeMap<EdgeId, Span>,
}

impl Regenerated {
    /// A body in which nothing has changed yet.
    pub fn new(body: Body, t: f64) -> Self {
        let (changed, carriers, rails, lost_edges, lost_vertices) = Default::default();
        Self { body, t, changed, lost_edges, lost_vertices, carriers, rails }
    }

    /// A state as it is, with some edges to be looked at as if they were new.
    pub fn with_changes(state: &State, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        Self { changed: edges.into_iter().map(|edge| (edge, None)).collect(), ..Self::new(state.body.clone(), state.t) }
    }

    /// The state that follows `before`. For a regeneration that has no faults.
    pub fn into_state(self, before: &State) -> State {
        State { body: self.body, t: self.t, front: before.front.clone() }
    }
}

/// Where a vertex went.
#[derive(Clone, Copy)]
struct Placed {
    point: Point,
    carrier: Option<Pose>,
    /// The gap that it may have from its edges and faces.
    gap: f64,
}

pub(super) fn regenerate(stage: &Stage) -> Regenerated {
    rebuild(stage, stage.state.front.stars.iter(), |_| true)
}

/// The same for some edges alone. All others stay where they were, and so may not be asked about.
pub(super) fn regenerate_only(stage: &Stage, edges: impl Iterator<Item = EdgeId>) -> Regenerated {
    let State { body, front, .. } = stage.state;
    let edges: BTreeSet<EdgeId> = edges.collect();
    let ends: BTreeSet<VertexId> = edges.iter().flat_map(|&edge| body.edges[edge].ends).collect();
    rebuild(stage, ends.iter().filter_map(|end| front.stars.get_key_value(end)), |edge| edges.contains(edge))
}

/// Regenerates the `wanted` edges of some stars, which must be those of all their loose ends.
fn rebuild<'a>(
    stage: &Stage,
    stars: impl Iterator<Item = (&'a VertexId, &'a Star)> + Clone,
    wanted: impl Fn(&EdgeId) -> bool,
) -> Regenerated {
    let State { body, front, .. } = stage.state;
    let mut result = Regenerated::new(body.clone(), stage.t);
    let edges: BTreeSet<EdgeId> = stars.clone().flat_map(|(_, star)| star).copied().collect();
    result.carriers = edges.iter().filter_map(|&id| Some((id, edge::carrier(stage, id, DRIFT)?))).collect();

    let mut placed = BTreeMap::new();
    for (&id, star) in stars {
        match vertex::place(stage, id, star, &result.carriers) {
            Some(place) => {
                if place.point != body.vertices[id].point {
                    let vertex = &mut result.body.vertices[id];
                    (vertex.point, vertex.entity) = (place.point, None);
                }
                placed.insert(id, place);
            }
            None => drop(result.lost_vertices.insert(id)),
        }
    }

    for id in edges.into_iter().filter(wanted) {
        let end = |vertex: VertexId| {
            let still = || Placed { point: body.vertices[vertex].point, carrier: Some(Pose::identity()), gap: 0.0 };
            placed.get(&vertex).copied().or_else(|| (!result.lost_vertices.contains(&vertex)).then(still))
        };
        let carrier = result.carriers.get(&id).copied();
        let ends = body.edges[id].ends.map(end);
        let whole = carrier.filter(|_| ends.iter().all(|end| end.is_some_and(|end| end.carrier == carrier)));
        if whole == Some(Pose::identity()) {
            continue;
        }
        let rail = carrier.is_none().then(|| offset::rail(stage, id, ends.map(|end| Some(end?.point)))).flatten();
        let stretch = |(start, end)| edge::stretch(stage, id, carrier, rail.as_ref(), [start, end]);
        match ends[0].zip(ends[1]).and_then(stretch) {
            Some(span) => {
                result.body.edges[id].reshape(span);
                result.changed.insert(id, whole);
            }
            None => drop(result.lost_edges.insert(id)),
        }
        result.rails.extend(rail.map(|rail| (id, rail)));
        body.edges[id].faces.into_iter().for_each(|face| result.body.faces[face].touch());
    }

    for &id in front.movers.keys() {
        let face = &mut result.body.faces[id];
        (face.surface, face.surface_entity) = (stage.surface(id).clone(), None);
        face.touch();
    }
    result
}

/// The rigid motions that might carry what lies on all of these edges' faces: staying put, and each face's own.
fn candidate_poses(stage: &Stage, edges: &[EdgeId]) -> SmallVec<[Pose; 3]> {
    let mut poses = SmallVec::from_slice(&[Pose::identity()]);
    for pose in stage.state.body.faces_of(edges).into_iter().filter_map(|face| stage.pose(face)) {
        if !poses.contains(&pose) {
            poses.push(pose);
        }
    }
    poses
}

/// How much a point's distance from a face's surface, and the normal there, change when `pose` carries it.
fn drift(stage: &Stage, face: FaceId, pose: &Pose, point: Point) -> f64 {
    if stage.pose(face) == Some(*pose) {
        return 0.0;
    }
    let (then, now) =
        (stage.state.body.faces[face].surface.distance(point), stage.surface(face).distance(pose * point));
    // A turn of the normal means a slide across a tangent join, which the distance shows only to second order.
    let slide = (now.1 - pose * then.1).norm() / 10.0;
    let drift = (now.0 - then.0).abs().max(slide);
    if drift.is_nan() { f64::INFINITY } else { drift }
}
