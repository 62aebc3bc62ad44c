//! Reverse inference: from a fault to the events that may have led to it (section 3.1.1).

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::entity::{self, EventEntity, graze, is_rail};
use super::equations::{self, Condition, Conditions, Solution};
use super::event::Event;
use super::fault::{Fault, FaultKind};
use crate::brep::{EdgeId, FaceId, VertexId};
use crate::edit::Change::{self, LostConnection, NewConnection};
use crate::edit::EventKind::{self, EndIncidence, EndTangency, FaceContact, InteriorTangency};
use crate::edit::regenerate::Regenerated;
use crate::edit::state::State;
use crate::edit::timeline::Timeline;
use crate::geometry::{Point, Surface, tolerance};

/// An edge that already runs along a face to within this slope cannot come to do so.
const GRAZING: f64 = 1e-3;
/// A vertex that stays this much farther from a surface than twice its own approach cannot have reached it.
const CLEAR: f64 = 100.0 * tolerance::KNIT;

/// The instant and the point from which an event is sought.
type Guess = (f64, Point);

/// The events that may have caused some faults of `trial`, in ascending order of t.
pub(super) fn candidates(state: &State, timeline: &Timeline, trial: &Regenerated, faults: &[Fault]) -> Vec<Event> {
    let mut inference = Inference { state, timeline, trial, tried: BTreeSet::new(), events: Vec::new() };
    for &Fault { kind, point, .. } in faults {
        match kind {
            FaultKind::Parted(vertex) => inference.parted(vertex, point),
            FaultKind::Collapsed(edge) => inference.collapsed(edge),
            FaultKind::Crossed { face, edges } => inference.crossed(face, edges, point),
            FaultKind::Pierced { edge, face } => inference.pierced(edge, face, point),
            FaultKind::Touched(faces) => inference.contact(NewConnection, faces, EventEntity::face, (trial.t, point)),
        }
    }
    inference.events.sort_by(|a, b| a.t.total_cmp(&b.t));
    inference.events
}

struct Inference<'a> {
    state: &'a State,
    timeline: &'a Timeline<'a>,
    trial: &'a Regenerated,
    /// The systems that have been solved, each with its edges and its guess.
    tried: BTreeSet<(Conditions, SmallVec<[EdgeId; 2]>, [u64; 4])>,
    events: Vec<Event>,
}

impl Inference<'_> {
    /// A vertex's surfaces cease to share a point, one of its edges collapses, or one turns tangent to the face that
    /// ends it.
    fn parted(&mut self, vertex: VertexId, point: Point) {
        let (state, guess) = (self.state, (self.state.t, point));
        let star = &state.front.stars[&vertex];
        let corner = EventEntity::vertex(state, vertex, star[0]);
        self.attempt(EndIncidence, LostConnection, [&corner, &EventEntity::default()], None, guess);
        for &id in star {
            self.collapsed(id);
            let edge = &state.body.edges[id];
            let end = EventEntity { faces: SmallVec::from_slice(&edge.faces), ..corner.clone() };
            let heading = edge.span.tangent(edge.span.nearest(point));
            let is_steep = |face: &FaceId| heading.dot(&state.body.faces[*face].surface.normal(point)).abs() > GRAZING;
            for face in corner.faces.iter().copied().filter(|face| !edge.faces.contains(face)).filter(is_steep) {
                // Edges that have only just met are nearer to that tangency than to the one at which they part.
                for guess in [guess, (self.trial.t, point)] {
                    self.attempt(
                        EndTangency,
                        LostConnection,
                        [&end, &EventEntity::surface(face)],
                        graze(state, id, face),
                        guess,
                    );
                }
            }
        }
    }

    /// An edge's ends run together, or its two surfaces come apart.
    fn collapsed(&mut self, id: EdgeId) {
        let (state, edge) = (self.state, &self.state.body.edges[id]);
        let guess = (state.t, edge.span.point(0.5));
        if edge.ends[0] != edge.ends[1] {
            let mut ends = edge.ends.map(|end| EventEntity::vertex(state, end, id));
            // Of the two ends' faces, those that the edge kept apart are the ones that meet.
            ends.iter_mut().for_each(|end| end.faces.retain(|face| !edge.faces.contains(face)));
            self.attempt(EndIncidence, LostConnection, ends.each_ref(), None, guess);
        }
        if !state.body.is_tangent(id) {
            self.contact(
                LostConnection,
                edge.faces,
                |face| EventEntity { edge: Some(id), ..EventEntity::surface(face) },
                guess,
            );
        }
    }

    /// Two edges of a face turn tangent, or the end of one reaches the other.
    fn crossed(&mut self, face: FaceId, edges: [EdgeId; 2], point: Point) {
        let (state, body) = (self.state, &self.state.body);
        let [a, b] = edges.map(|edge| EventEntity::edge(state, edge));
        let [g, h] = edges.map(|edge| body.edges[edge].across(face));
        // The surface beyond a tangent join does not mark that join, so the join has to be the one that grazes.
        let tangency = match edges.map(|edge| body.is_tangent(edge)) {
            _ if g == h => Some(Condition::Tangent([face, g])),
            [true, true] => Some(Condition::Abreast([face, g, h])),
            [false, is_join] if is_join || is_rail(state, edges[1]) => graze(state, edges[1], g),
            _ => graze(state, edges[0], h),
        };
        for guess in [(self.trial.t, point), (state.t, body.edges[edges[0]].span.point(0.5))] {
            self.attempt(InteriorTangency, NewConnection, [&a, &b], tangency, guess);
        }
        self.ends_reach(edges[0], &b);
        self.ends_reach(edges[1], &a);
    }

    /// An edge comes to graze a face, one of its ends reaches the face, or it comes in over the face's border.
    fn pierced(&mut self, id: EdgeId, face: FaceId, point: Point) {
        let (state, guess) = (self.state, (self.trial.t, point));
        let (edge, target) = (EventEntity::edge(state, id), EventEntity::face(face));
        self.attempt(InteriorTangency, NewConnection, [&edge, &target], graze(state, id, face), guess);
        self.ends_reach(id, &target);
        let border: Vec<_> = state.body.faces[face].coedges().collect();
        if let Some((nearest, ..)) = self.trial.body.border(border.iter().copied()).nearest(point) {
            self.attempt(
                EndIncidence,
                NewConnection,
                [&edge, &EventEntity::edge(state, border[nearest].edge)],
                None,
                guess,
            );
        }
    }

    /// Two surfaces touch: at the apex of a cone, or where they are tangent.
    fn contact(&mut self, change: Change, faces: [FaceId; 2], entity: impl Fn(FaceId) -> EventEntity, guess: Guess) {
        let (body, entities) = (&self.state.body, faces.map(entity));
        let apexes = faces.into_iter().filter(|face| body.faces[*face].surface.apex().is_some()).map(Condition::Apex);
        let curved = faces.iter().any(|face| !matches!(body.faces[*face].surface, Surface::Plane(_)));
        for manner in apexes.chain(curved.then_some(Condition::Tangent(faces))) {
            self.attempt(FaceContact, change, entities.each_ref(), Some(manner), guess);
        }
    }

    /// Eq. 5: an end of an edge reaches another edge, or a face.
    fn ends_reach(&mut self, edge: EdgeId, target: &EventEntity) {
        let (state, trial) = (self.state, self.trial);
        for end in state.body.edges[edge].ends {
            let may_reach = |&face: &FaceId| {
                let [then, now] = [&state.body, &trial.body]
                    .map(|body| body.faces[face].surface.distance(body.vertices[end].point).0);
                then * now <= 0.0 || then.abs().min(now.abs()) <= 2.0 * (then - now).abs() + CLEAR
            };
            if !trial.lost_vertices.contains(&end) && !target.faces.iter().all(may_reach) {
                continue;
            }
            let corner = EventEntity::vertex(state, end, edge);
            if corner.faces.len() > 2 && target.faces.iter().any(|face| !corner.faces.contains(face)) {
                let guess = (state.t, state.body.vertices[end].point);
                self.attempt(EndIncidence, NewConnection, [&corner, target], None, guess);
            }
        }
    }

    /// Records the event in which two entities meet in some manner, if its equations have a root near the guess.
    fn attempt(
        &mut self,
        kind: EventKind,
        change: Change,
        entities: [&EventEntity; 2],
        manner: Option<Condition>,
        guess: Guess,
    ) {
        let state = self.state;
        let conditions = entity::conditions(state, entities, manner);
        let edges: SmallVec<[EdgeId; 2]> = entities.iter().filter_map(|entity| entity.edge).collect();
        let moves =
            |it: &Condition| matches!(it, Condition::On(face) | Condition::Apex(face) if state.front.moves(*face));
        let place = guess.1.coords.push(guess.0).map(f64::to_bits).into();
        if !conditions.iter().any(moves) || !self.tried.insert((conditions.clone(), edges.clone(), place)) {
            return;
        }
        let gap = tolerance::KNIT + 4.0 * state.body.widest_gap(edges.iter().copied());
        let solution = equations::solve(state, self.timeline, &conditions, guess, self.trial.t, gap);
        self.events.extend(solution.map(|Solution { t, point, doubt }| Event {
            t,
            doubt,
            point,
            kind,
            change,
            entities: entities.map(|entity| entity.faces.clone()),
            edges,
            within: entities.iter().filter_map(|entity| entity.within).collect(),
            gap,
        }));
    }
}
