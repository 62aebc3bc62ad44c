//! A valid body part of the way through an edit, and its surfaces at another instant.

use std::collections::BTreeMap;
use std::rc::Rc;

use smallvec::SmallVec;

use super::Failure;
use super::path::{Moved, Refusal, refusal};
use super::timeline::Timeline;
use crate::brep::{Body, EdgeId, FaceId, Star, VertexId};
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Point, Pose, Surface, tolerance};

#[derive(Clone)]
pub(super) struct State {
    pub body: Body,
    pub t: f64,
    pub front: Rc<Front>,
}

impl State {
    /// The evaluations to allow for the free-form faces that move, at `each` for a face, since those cost far more.
    pub fn freeform_effort(&self, each: i64) -> i64 {
        /// More faces than this earn no more, so that a hopeless edit still ends within a minute.
        const MOST_FACES: usize = 20;
        let is_freeform = |face: &&FaceId| matches!(self.body.faces[**face].surface, Surface::Freeform(_));
        each * self.front.movers.keys().filter(is_freeform).take(MOST_FACES).count() as i64
    }

    /// The edges at a vertex, of which `edge` is one.
    pub fn star(&self, vertex: VertexId, edge: EdgeId) -> Star {
        self.front.stars.get(&vertex).cloned().unwrap_or_else(|| self.body.star(vertex, edge))
    }

    /// A refusal here, which names all the moving faces.
    pub fn refusal(&self, failure: Failure) -> Refusal {
        refusal(failure, self.front.movers.keys().map(|face| self.front.origin(*face)), None, self.t)
    }

    /// An error if the edit was cancelled, or its budget is spent.
    pub fn may_go_on(&self, timeline: &Timeline) -> Result<(), Refusal> {
        if timeline.is_cancelled() {
            return Err(self.refusal(Failure::Cancelled));
        }
        effort::check().map_err(|spent| self.out_of_work(spent))
    }

    pub fn out_of_work(&self, _: Spent) -> Refusal {
        self.refusal(Failure::Unresolved(Spent::REASON.into()))
    }
}

/// What moves. It holds until the topology changes.
#[derive(Clone, Default)]
pub(super) struct Front {
    /// Each face whose surface moves, with its place in the path's list.
    pub movers: BTreeMap<FaceId, usize>,
    /// Each vertex of such a face, with the edges that end there.
    pub stars: BTreeMap<VertexId, Star>,
    /// The gap that each of those vertices may have. It holds as long as the vertex has the same edges, so it cannot
    /// creep.
    pub gaps: BTreeMap<VertexId, f64>,
    /// For each face that split off or took others in, the faces that it descends from.
    pub origins: BTreeMap<FaceId, SmallVec<[FaceId; 2]>>,
}

impl Front {
    /// Takes note of the movers' vertices, given their `stars`.
    pub fn set_stars(&mut self, body: &Body, stars: BTreeMap<VertexId, Star>) {
        let gap = |(&id, star): (&VertexId, &Star)| {
            let known = self.gaps.get(&id).copied().filter(|_| self.stars.get(&id) == Some(star));
            // A sloppy corner may stay as sloppy as it is, give or take the change of its angles.
            (id, known.unwrap_or_else(|| tolerance::KNIT.max(2.0 * body.widest_gap(star.iter().copied()))))
        };
        self.gaps = stars.iter().map(gap).collect();
        self.stars = stars;
    }

    /// Whether a vertex is free to go elsewhere.
    pub fn is_loose(&self, vertex: VertexId) -> bool {
        self.stars.contains_key(&vertex)
    }

    pub fn origins(&self, face: FaceId) -> SmallVec<[FaceId; 2]> {
        self.origins.get(&face).cloned().unwrap_or_else(|| SmallVec::from_slice(&[face]))
    }

    /// The face as it was before the edit.
    pub fn origin(&self, face: FaceId) -> FaceId {
        self.origins.get(&face).map_or(face, |origins| origins[0])
    }

    /// Drops what is known of a face that is gone.
    pub fn forget(&mut self, face: FaceId) {
        self.movers.remove(&face);
        self.origins.remove(&face);
    }

    pub fn moves(&self, face: FaceId) -> bool {
        self.movers.contains_key(&face)
    }
}

/// A state's faces with the surfaces that they have at the instant `t`.
pub(super) struct Stage<'a> {
    pub state: &'a State,
    pub t: f64,
    then: Rc<[Moved]>,
    now: Rc<[Moved]>,
}

impl<'a> Stage<'a> {
    pub fn new(state: &'a State, timeline: &Timeline, t: f64) -> Result<Self, Refusal> {
        state.may_go_on(timeline)?;
        Ok(Self { state, t, then: timeline.at(state.t)?, now: timeline.at(t)? })
    }

    pub fn surface(&self, face: FaceId) -> &Surface {
        match self.state.front.movers.get(&face) {
            Some(&index) => &self.now[index].surface,
            None => &self.state.body.faces[face].surface,
        }
    }

    /// The rigid motion that takes the state's surface here, if there is one.
    pub fn pose(&self, face: FaceId) -> Option<Pose> {
        match self.state.front.movers.get(&face) {
            Some(&index) => Some(self.now[index].pose? * self.then[index].pose?.inverse()),
            None => Some(Pose::identity()),
        }
    }

    /// The signed distance from a face's surface in the state, and here.
    pub fn distances(&self, face: FaceId, point: Point) -> (f64, f64) {
        (self.state.body.faces[face].surface.distance(point).0, self.surface(face).distance(point).0)
    }
}
