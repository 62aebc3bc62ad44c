//! The vertices, edges and faces that meet in an event, as conditions on its point.

use smallvec::{SmallVec, smallvec};

use super::equations::{Condition, Conditions};
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::edit::state::State;
use crate::geometry::{Curve, tolerance};

/// One side of an event.
#[derive(Clone, Default)]
pub(super) struct EventEntity {
    pub conditions: Conditions,
    /// The faces by which it is named.
    pub faces: SmallVec<[FaceId; 4]>,
    /// An edge that the point must be on, and not only on its curve.
    pub edge: Option<EdgeId>,
    /// A face that the point must be in, and not only on its surface.
    pub within: Option<FaceId>,
}

impl EventEntity {
    pub fn surface(face: FaceId) -> Self {
        Self { conditions: smallvec![Condition::On(face)], faces: smallvec![face], ..Self::default() }
    }

    pub fn face(face: FaceId) -> Self {
        Self { within: Some(face), ..Self::surface(face) }
    }

    pub fn edge(state: &State, id: EdgeId) -> Self {
        let faces = state.body.edges[id].faces;
        let conditions = match is_rail(state, id) {
            true => smallvec![Condition::Along(id)],
            false => on_all(&faces, |_| state.body.is_tangent(id)),
        };
        Self { conditions, faces: SmallVec::from_slice(&faces), edge: Some(id), within: None }
    }

    /// The vertex at one end of `edge`.
    pub fn vertex(state: &State, id: VertexId, edge: EdgeId) -> Self {
        let (body, star) = (&state.body, state.star(id, edge));
        let faces = body.faces_of(&star);
        let conditions = if state.front.is_loose(id) {
            let mut conditions = on_all(&faces, |pair| body.meeting(pair, body.vertices[id].point).tangent);
            conditions.extend(star.into_iter().find(|edge| is_rail(state, *edge)).map(Condition::Along));
            conditions
        } else {
            smallvec![Condition::At(id)]
        };
        Self { conditions, faces: faces.into_iter().collect(), edge: Some(edge), within: None }
    }

    /// If it is a vertex that does not move: that, and the edge that it ends.
    fn pin(&self) -> Option<(VertexId, EdgeId)> {
        let [Condition::At(vertex)] = self.conditions[..] else { return None };
        Some((vertex, self.edge?))
    }
}

/// Whether an edge's own curve is the best account of it: it stays put, and is exact or has nothing more exact.
pub(super) fn is_rail(state: &State, id: EdgeId) -> bool {
    let (body, edge) = (&state.body, &state.body.edges[id]);
    let freeform = edge.faces.iter().any(|face| body.faces[*face].surface.frame().is_none());
    let exact = !matches!(edge.span.curve, Curve::Spline(_));
    edge.faces.iter().all(|face| !state.front.moves(*face))
        && (exact || freeform || body.edge_gap(id) > tolerance::TOUCH)
}

/// The condition that an edge runs along a face, unless it bounds that face.
pub(super) fn graze(state: &State, edge: EdgeId, face: FaceId) -> Option<Condition> {
    let faces = state.body.edges[edge].faces;
    (!faces.contains(&face)).then(|| match is_rail(state, edge) {
        true => Condition::Skims(edge, face),
        false => Condition::Grazes(faces, state.body.is_tangent(edge), face),
    })
}

fn on_all(faces: &[FaceId], tangent: impl Fn([FaceId; 2]) -> bool) -> Conditions {
    let pairs = faces.iter().flat_map(|&a| faces.iter().map(move |&b| [a, b])).filter(|[a, b]| a < b);
    let joins = pairs.filter(|pair| tangent(*pair)).map(Condition::Tangent);
    faces.iter().copied().map(Condition::On).chain(joins).collect()
}

/// The conditions for two entities to meet, and to meet as `manner` says, in order and with none that others imply.
pub(super) fn conditions(state: &State, entities: [&EventEntity; 2], manner: Option<Condition>) -> Conditions {
    let body = &state.body;
    let mut all: Conditions =
        entities.iter().flat_map(|entity| entity.conditions.iter().copied()).chain(manner).collect();
    all.sort_unstable();
    all.dedup();
    // A fixed vertex or curve says all that its surfaces would, and more cheaply.
    let pins = || entities.into_iter().filter_map(EventEntity::pin);
    let rails =
        all.iter().filter_map(|it| if let Condition::Along(edge) = it { Some(body.faces_of(&[*edge])) } else { None });
    let covers: SmallVec<[_; 2]> =
        rails.chain(pins().map(|(vertex, edge)| body.faces_of(&body.star(vertex, edge)))).collect();
    let is_covered = |faces: &[FaceId]| covers.iter().any(|cover| faces.iter().all(|face| cover.contains(face)));
    all.retain(|condition| match *condition {
        // A cone has no normal at its apex, and the apex is on it anyway.
        Condition::On(face) => !is_covered(&[face]) && manner != Some(Condition::Apex(face)),
        Condition::Tangent(pair) => !is_covered(&pair),
        Condition::Along(edge) => pins().all(|(_, ended)| ended != edge),
        _ => true,
    });
    all
}
