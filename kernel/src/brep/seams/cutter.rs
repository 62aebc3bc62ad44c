//! Puts seams into loops, and splits the edges on which they end.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::seam::{Crossing, Route};
use super::unrolled::isoline;
use crate::brep::{Body, Coedge, Edge, EdgeId, FaceId, Loop, Vertex, VertexId};
use crate::geometry::{Point, Span, cyclic};

pub(super) struct Cutter<'a> {
    pub body: &'a mut Body,
    /// Faces that have yet to be laid out.
    pub waiting: BTreeSet<FaceId>,
    rewritten: FxHashSet<FaceId>,
    /// The two halves of each edge that was split. Loops learn of them late, as a plate's face may have thousands.
    halves: FxHashMap<EdgeId, [EdgeId; 2]>,
    /// How many ends of edges each vertex has.
    degrees: Vec<u8>,
}

impl<'a> Cutter<'a> {
    pub fn new(body: &'a mut Body, waiting: BTreeSet<FaceId>) -> Self {
        let mut degrees = vec![0u8; body.vertices.next_id().into()];
        for end in body.edges.iter().flat_map(|(_, edge)| edge.ends).map(usize::from) {
            degrees[end] = degrees[end].saturating_add(1);
        }
        Self { body, rewritten: waiting.iter().copied().collect(), waiting, halves: FxHashMap::default(), degrees }
    }

    pub fn is_rewritten(&self, face: FaceId) -> bool {
        self.rewritten.contains(&face)
    }

    /// Whether the edge is closed and could as well start anywhere else, since no other edge and no file minds.
    pub fn has_free_vertex(&self, id: EdgeId) -> bool {
        let Edge { span, ends, entity, faces, .. } = &self.body.edges[id];
        entity.is_none()
            && ends[0] == ends[1]
            && faces[0] != faces[1]
            && span.curve.period().is_some()
            && self.degrees.get(usize::from(ends[0])) == Some(&2)
    }

    /// Replaces each edge that has been split by its pieces.
    pub fn bring_up_to_date(&self, loops: &mut [Loop]) {
        for walk in loops.iter_mut().filter(|walk| walk.iter().any(|coedge| self.halves.contains_key(&coedge.edge))) {
            let mut ahead: Vec<Coedge> = walk.drain(..).rev().collect();
            while let Some(coedge) = ahead.pop() {
                match self.halves.get(&coedge.edge) {
                    Some(&[a, b]) => {
                        ahead.extend(if coedge.forward { [b, a] } else { [a, b] }.map(|edge| Coedge { edge, ..coedge }))
                    }
                    None => walk.push(coedge),
                }
            }
        }
    }

    /// Cuts the face along the route. Says whether it could.
    pub fn cut(&mut self, face: FaceId, axis: usize, route: &Route, loops: &mut Vec<Loop>) -> bool {
        let surface = &self.body.faces[face].surface;
        let is_ring = surface.periods()[1 - axis].is_some();
        let spans = route.seams.iter().map(|seam| isoline(surface, axis, route.at, seam.range));
        let Some(spans) = spans.collect::<Option<Vec<Span>>>() else { return false };
        // For each end of each seam, its vertex and the coedge that leaves there.
        let mut places: Vec<(Crossing, Coedge)> = Vec::new();
        places
            .extend(route.seams.iter().flat_map(|seam| seam.ends).flatten().map(|it| (it, loops[it.walk][it.coedge])));
        // A vertex that one seam ends at must not be moved to the end of another.
        for (_, coedge) in places.iter().filter(|(crossing, _)| crossing.t.is_none()) {
            self.vertex_at(*coedge, None);
        }
        let points: Vec<_> = places.iter().map(|(crossing, coedge)| self.vertex_at(*coedge, crossing.t)).collect();
        self.bring_up_to_date(loops);
        let mut corners = places
            .iter()
            .zip(points)
            .map(|((_, coedge), vertex)| (vertex, self.leaving(*coedge, vertex)))
            .collect::<Vec<_>>()
            .into_iter();

        let mut order: Vec<Coedge> = loops.iter().flatten().copied().collect();
        let mut before: FxHashMap<Coedge, Coedge> = FxHashMap::default();
        before.extend(loops.iter().flat_map(|walk| cyclic::pairs(walk).map(|(first, second)| (*second, *first))));
        for (seam, span) in route.seams.iter().zip(spans) {
            let [low, high] = seam.ends.map(|end| end.and_then(|_| corners.next()));
            let start = low.map_or_else(|| self.add_vertex(span.point(0.0)), |corner| corner.0);
            let end =
                high.map_or_else(|| if is_ring { start } else { self.add_vertex(span.point(1.0)) }, |corner| corner.0);
            let edge = self.body.edges.push(Edge::new(span, [start, end], [face; 2]));
            let [up, down] = [true, false].map(|forward| Coedge { edge, forward });
            order.extend([up, down]);
            for (corner, away, back) in [(low, up, down), (high, down, up)] {
                let last = corner.and_then(|(_, leaving)| before.insert(leaving, back));
                before.insert(away, last.unwrap_or(if is_ring { away } else { back }));
            }
        }
        loops.clear();
        for first in order {
            let mut walk: Loop = std::iter::successors(before.remove(&first), |it| before.remove(it)).collect();
            walk.reverse();
            loops.extend(Some(walk).filter(|walk| !walk.is_empty()));
        }
        true
    }

    fn add_vertex(&mut self, point: Point) -> VertexId {
        self.body.vertices.push(Vertex { point, entity: None })
    }

    /// The edges into which `edge` has been split so far, or else the edge itself.
    fn pieces(&self, edge: EdgeId) -> Loop {
        let mut pieces = [Loop::from_slice(&[Coedge { edge, forward: true }])];
        self.bring_up_to_date(&mut pieces);
        let [pieces] = pieces;
        pieces
    }

    /// The piece of `coedge` that starts at `vertex`.
    fn leaving(&self, coedge: Coedge, vertex: VertexId) -> Coedge {
        let mut pieces = self.pieces(coedge.edge).into_iter().map(|piece| Coedge { edge: piece.edge, ..coedge });
        pieces.find(|piece| self.body.ends(*piece)[0] == vertex).unwrap_or(coedge)
    }

    /// A vertex at `t` on the coedge, or else the one at its start. It can no longer move.
    fn vertex_at(&mut self, coedge: Coedge, t: Option<f64>) -> VertexId {
        let vertex = match t {
            None => self.body.ends(coedge)[0],
            Some(t) if self.has_free_vertex(coedge.edge) => {
                let Edge { span, ends: [vertex, _], .. } = &mut self.body.edges[coedge.edge];
                (span.start, span.end) = (t, t + span.end - span.start);
                self.body.vertices[*vertex] = Vertex { point: span.curve.at(t), entity: None };
                *vertex
            }
            Some(t) => self.split(coedge.edge, t),
        };
        if let Some(degree) = self.degrees.get_mut(usize::from(vertex)) {
            *degree = u8::MAX;
        }
        vertex
    }

    fn split(&mut self, whole: EdgeId, t: f64) -> VertexId {
        /// A share of an edge within which both sides of an earlier seam are split at one point.
        const SAME: f64 = 1e-9;
        let span = &self.body.edges[whole].span;
        let period = span.curve.period();
        // The edge may have been made to start elsewhere since `t` was found.
        let (low, high) = span.range();
        let t = period.map_or(t, |period| low + (t - low).rem_euclid(period));
        let holds =
            |piece: &EdgeId| self.body.edges[*piece].span.range().1 >= t && self.body.edges[*piece].span.range().0 <= t;
        let id = self.pieces(whole).into_iter().map(|piece| piece.edge).find(holds).unwrap_or(whole);
        let Edge { span, ends, faces, .. } = self.body.edges[id].clone();
        if let Some(end) = [span.start, span.end].iter().position(|end| (end - t).abs() <= SAME * (high - low)) {
            return ends[end];
        }
        let middle = self.add_vertex(span.curve.at(t));
        let halves = [(span.start, t, [ends[0], middle]), (t, span.end, [middle, ends[1]])]
            .map(|(from, to, ends)| Edge::new(Span::new(span.curve.clone(), from, to), ends, faces));
        self.halves.insert(id, halves.map(|half| self.body.edges.push(half)));
        self.waiting.extend(faces.into_iter().filter(|face| self.rewritten.insert(*face)));
        middle
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::super::seam::Seam;
    use super::*;
    use crate::brep::samples::{arc, face, ring, upright};
    use crate::geometry::{Frame, Surface, Vector};

    #[test]
    fn a_seam_through_a_hole_ends_on_both_sides_of_it() {
        let sphere = Surface::Sphere { frame: upright(0.0), radius: 5.0 };
        let hole = [arc(Frame::new(Point::new(4.8, 0.0, 0.0), -Vector::x(), Vector::z()), 1.4, TAU)];
        let (mut body, id) = face(&sphere, &[&[ring(4.0, -3.0)], &[ring(4.0, 3.0).reversed()], &hole]);
        let mut loops = body.faces[id].loops.to_vec();
        // With another face across it, the hole's edge may start anywhere.
        body.edges[loops[2][0].edge].faces[1] = body.faces.push(body.faces[id].clone());
        let seam = |ends: [(usize, Option<f64>); 2], heights: [f64; 2]| Seam {
            ends: ends.map(|(walk, t)| Some(Crossing { walk, coedge: 0, t, along: 0.0, opens: false })),
            range: heights.map(|z| (z / 5.0).asin()),
        };
        let seams = vec![seam([(0, None), (2, Some(PI))], [-3.0, -1.4]), seam([(2, None), (1, None)], [1.4, 3.0])];
        assert!(Cutter::new(&mut body, [id].into()).cut(id, 0, &Route { at: 0.0, seams, cost: 0.0 }, &mut loops));
        assert_eq!(loops.iter().map(Loop::len).collect::<Vec<_>>(), [8]);
        for &coedge in &loops[0] {
            assert!((body.span(coedge).point(0.0) - body.vertices[body.ends(coedge)[0]].point).norm() < 1e-9);
        }
    }
}
