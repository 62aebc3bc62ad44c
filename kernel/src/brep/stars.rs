//! What meets at a vertex.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Body, Coedge, EdgeId, FaceId, VertexId};
use crate::geometry::{Point, cyclic};

/// The edges at a vertex.
pub(crate) type Star = SmallVec<[EdgeId; 4]>;

/// The faces round a vertex.
pub(crate) struct Fan {
    pub point: Point,
    /// Each face, with the edge that parts it from the next.
    pub blades: SmallVec<[(FaceId, EdgeId); 4]>,
}

impl Body {
    /// The star of one vertex, found by turning round it from one of its edges.
    pub fn star(&self, vertex: VertexId, first: EdgeId) -> Star {
        let mut star = Star::new();
        for leaving in self.turn_round(Coedge { edge: first, forward: self.edges[first].ends[1] != vertex }, None) {
            // A closed edge leaves its vertex twice.
            star.extend(Some(leaving.edge).filter(|edge| !star.contains(edge)));
        }
        star
    }

    /// Gives each fan a vertex of its own. Where a solid touches itself, a file may have one for both sides.
    pub fn separate_fans(&mut self) {
        let slot =
            |coedge: Coedge, is_start: bool| 2 * usize::from(coedge.edge) + usize::from(coedge.forward != is_start);
        let mut fans = UnionFind::<usize>::new(2 * usize::from(self.edges.next_id()));
        for (before, after) in
            self.faces.iter().flat_map(|(_, face)| face.loops.iter()).flat_map(|it| cyclic::pairs(it))
        {
            fans.union(slot(*before, false), slot(*after, true));
        }
        let mut first_fan = vec![usize::MAX; self.vertices.next_id().into()];
        let mut others: BTreeMap<usize, Vec<(EdgeId, usize)>> = BTreeMap::new();
        for (id, edge) in self.edges.iter() {
            for (end, vertex) in edge.ends.into_iter().enumerate() {
                let (fan, first) = (fans.find_mut(2 * usize::from(id) + end), &mut first_fan[usize::from(vertex)]);
                if *first == usize::MAX {
                    *first = fan;
                } else if *first != fan {
                    others.entry(fan).or_default().push((id, end));
                }
            }
        }
        for ends in others.into_values() {
            let twin = self.vertices[self.edges[ends[0].0].ends[ends[0].1]].clone();
            let twin = self.vertices.push(twin);
            ends.into_iter().for_each(|(edge, end)| self.edges[edge].ends[end] = twin);
        }
    }

    /// The fan at each corner of a face, starting with that face. A vertex that only divides an edge is no corner.
    pub fn fans(&self, face: FaceId) -> impl Iterator<Item = Fan> {
        let joints = self.faces[face].loops.iter().flat_map(|walk| cyclic::pairs(walk));
        let corners = joints.filter(move |(a, b)| self.edges[a.edge].across(face) != self.edges[b.edge].across(face));
        corners.map(|(before, after)| {
            let blades = self.turn_round(*after, Some(before.edge)).into_iter().map(|it| (self.walker(it), it.edge));
            Fan { point: self.vertices[self.ends(*after)[0]].point, blades: blades.collect() }
        })
    }

    /// The coedges that leave a vertex, in turn from `first`. Each step searches the loops of a face, and to know the
    /// `last` edge spares that for the first face.
    fn turn_round(&self, first: Coedge, last: Option<EdgeId>) -> SmallVec<[Coedge; 4]> {
        let mut leaving = SmallVec::new();
        let mut next = Some(first);
        while let Some(coedge) = next.filter(|coedge| !leaving.contains(coedge)) {
            leaving.push(coedge);
            next = Some(coedge).filter(|it| Some(it.edge) != last).and_then(|it| self.after(it.reversed()));
        }
        leaving
    }

    /// The face that a coedge bounds.
    pub fn walker(&self, coedge: Coedge) -> FaceId {
        self.edges[coedge.edge].faces[usize::from(!coedge.forward)]
    }

    fn after(&self, coedge: Coedge) -> Option<Coedge> {
        let mut loops = self.faces[self.walker(coedge)].loops.iter();
        loops.find_map(|walk| Some(walk[(walk.iter().position(|other| *other == coedge)? + 1) % walk.len()]))
    }

    /// The sorted star of each vertex of some faces. It walks each face round them once, where turning round a thousand
    /// vertices would search a plate a thousand times.
    pub fn stars(&self, faces: impl Iterator<Item = FaceId>) -> BTreeMap<VertexId, Star> {
        let mut seen: BTreeSet<FaceId> = faces.collect();
        let corners = seen.iter().flat_map(|&face| self.faces[face].coedges()).map(|coedge| self.ends(coedge)[0]);
        let mut stars: FxHashMap<VertexId, Star> = corners.map(|vertex| (vertex, Star::new())).collect();
        let mut queue: Vec<FaceId> = seen.iter().copied().collect();
        while let Some(face) = queue.pop() {
            for coedge in self.faces[face].coedges() {
                let edge = &self.edges[coedge.edge];
                for end in edge.ends {
                    if let Some(star) = stars.get_mut(&end).filter(|star| !star.contains(&coedge.edge)) {
                        star.push(coedge.edge);
                        queue.extend(edge.faces.into_iter().filter(|other| seen.insert(*other)));
                    }
                }
            }
        }
        stars.values_mut().for_each(|star| star.sort_unstable());
        stars.into_iter().collect()
    }
}
