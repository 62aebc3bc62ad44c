//! From chosen cells back to faces, edges and vertices.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use smallvec::SmallVec;

use super::arrangement::Arrangement;
use super::chains::{Chain, chains};
use super::regions::{Region, regions};
use super::scene::Scene;
use crate::brep::{Body, Coedge, Edge, EdgeId, FaceId, Loop, Vertex, VertexId};
use crate::edit::state::{Front, State};
use crate::geometry::tolerance;

/// The new state, whose front has yet to get its stars, and its edges that differ from those before the regeneration.
pub(super) fn assemble(scene: &Scene, arrangement: &Arrangement, values: &[i8]) -> Option<(State, BTreeSet<EdgeId>)> {
    let regions = regions(scene, arrangement, values);
    let mut assembly = Assembly {
        scene,
        arrangement,
        body: scene.trial.body.clone(),
        front: Front::clone(&scene.stage.state.front),
        changed: scene.trial.changed.keys().copied().collect(),
    };
    let ids = assembly.name_faces(&regions);
    let coedges = assembly.replace_edges(&regions, &ids)?;
    let loops = |region: &Region| region.loops.iter().map(|segments| walk(segments, &coedges)).collect();
    let mut loops: Vec<Vec<Loop>> = regions.iter().map(loops).collect::<Option<_>>()?;
    for face in arrangement.untouched.faces() {
        let all = regions.iter().zip(&ids).zip(&mut loops);
        let pieces = all.filter(|((region, _), _)| region.parent() == face).map(|((_, id), loops)| (*id, loops));
        arrangement.untouched.hand_out(&mut assembly.body, face, &mut pieces.collect::<Vec<_>>())?;
    }
    for ((region, id), loops) in regions.iter().zip(ids).zip(loops) {
        assembly.rebuild(id, region, loops);
    }
    let Assembly { body, front, changed, .. } = assembly;
    Some((State { body, t: scene.trial.t, front: Rc::new(front) }, changed))
}

struct Assembly<'a> {
    scene: &'a Scene<'a>,
    arrangement: &'a Arrangement,
    body: Body,
    front: Front,
    changed: BTreeSet<EdgeId>,
}

impl Assembly<'_> {
    /// The faces that took part or are to go.
    fn old_faces(&self) -> Vec<FaceId> {
        self.arrangement.groups.faces().chain(self.scene.policy.discarded.iter().copied()).collect()
    }

    /// The face of each region: its parent, or a copy if that is taken. Old faces that get no region are removed.
    fn name_faces(&mut self, regions: &[Region]) -> Vec<FaceId> {
        let old_front = &self.scene.stage.state.front;
        let mut ids = Vec::new();
        for region in regions {
            let parent = region.parent();
            let id = if ids.contains(&parent) { self.body.faces.push(self.body.faces[parent].clone()) } else { parent };
            self.front.movers.extend(old_front.movers.get(&parent).map(|&index| (id, index)));
            if id != parent || region.parents.len() > 1 {
                let mut origins: SmallVec<[FaceId; 2]> = SmallVec::new();
                for origin in region.parents.iter().flat_map(|(face, _)| old_front.origins(*face)) {
                    origins.extend(Some(origin).filter(|origin| !origins.contains(origin)));
                }
                self.front.origins.insert(id, origins);
            }
            ids.push(id);
        }
        for face in self.old_faces().into_iter().filter(|face| !ids.contains(face)) {
            self.body.faces.remove(face);
            self.front.forget(face);
        }
        ids
    }

    /// Makes the edges round the regions, and removes the old ones that are not among them. Returns the coedge that
    /// runs with each segment.
    fn replace_edges(&mut self, regions: &[Region], ids: &[FaceId]) -> Option<BTreeMap<usize, Coedge>> {
        let (old, arrangement) = (&self.scene.trial.body, self.arrangement);
        let mut users: Vec<[Option<FaceId>; 2]> = vec![[None; 2]; arrangement.network.segments.len()];
        for (region, id) in regions.iter().zip(ids) {
            for &(segment, forward) in region.loops.iter().flatten() {
                users[segment][usize::from(!forward)] = Some(*id);
            }
        }
        let edges = self.old_faces().into_iter().flat_map(|face| old.faces[face].coedges()).map(|coedge| coedge.edge);
        let mut stale: BTreeSet<EdgeId> = edges.filter(|edge| !arrangement.untouched.has(*edge)).collect();
        let old_vertices: BTreeSet<VertexId> = stale.iter().flat_map(|&edge| old.edges[edge].ends).collect();

        let mut vertices: BTreeMap<usize, VertexId> = BTreeMap::new();
        let mut coedges = BTreeMap::new();
        for chain in chains(arrangement, &users) {
            let ends = chain.nodes.map(|node| *vertices.entry(node).or_insert_with(|| self.vertex(node)));
            let edge = self.edge(&chain, ends)?;
            if !stale.remove(&edge) {
                self.changed.insert(edge);
            }
            coedges.extend(chain.segments.iter().map(|&(segment, forward)| (segment, Coedge { edge, forward })));
        }
        for edge in stale {
            self.body.edges.remove(edge);
            self.changed.remove(&edge);
        }
        for &vertex in old_vertices.difference(&vertices.into_values().collect()) {
            self.body.vertices.remove(vertex);
        }
        Some(coedges)
    }

    fn vertex(&mut self, node: usize) -> VertexId {
        let node = &self.arrangement.network.nodes[node];
        node.vertex.unwrap_or_else(|| self.body.vertices.push(Vertex { point: node.point, entity: None }))
    }

    /// The edge for a chain: the old one if the chain is all of it, or else a new one.
    fn edge(&mut self, chain: &Chain, ends: [VertexId; 2]) -> Option<EdgeId> {
        let candidate = &self.arrangement.network.candidates[chain.candidate];
        let missing = chain.span.end - chain.span.start - (candidate.span.end - candidate.span.start);
        let is_whole = |edge: &EdgeId| {
            missing.abs() <= tolerance::EXACT
                && !self.scene.trial.lost_edges.contains(edge)
                && self.body.edges[*edge].ends == ends
        };
        let Some(id) = candidate.edge.filter(is_whole) else {
            // A face that takes no part cannot have its edge changed.
            let faces = [chain.faces[0]?, chain.faces[1]?];
            return Some(self.body.edges.push(Edge::new(chain.span.clone(), ends, faces)));
        };
        let faces = [0, 1].map(|side| chain.faces[side].unwrap_or(candidate.faces[side]));
        if self.body.edges[id].faces != faces {
            self.body.edges[id].faces = faces;
        }
        Some(id)
    }

    /// Gives a region's face its loops, unless it is as it was.
    fn rebuild(&mut self, id: FaceId, region: &Region, loops: Vec<Loop>) {
        let old = &self.scene.trial.body;
        let is_turned = !self.arrangement.groups.all[region.group].faces.contains(&(region.parent(), region.sign));
        let contents = |loops: &[Loop]| {
            let coedges = loops.iter().flatten().map(|coedge| (coedge.edge, coedge.forward));
            (loops.len(), coedges.collect::<BTreeSet<_>>())
        };
        if !is_turned && contents(&loops) == contents(&old.faces[region.parent()].loops) {
            return;
        }
        let face = &mut self.body.faces[id];
        face.reversed ^= is_turned;
        face.loops = loops.into();
        for entity in region.parents.iter().flat_map(|(parent, _)| &old.faces[*parent].entities) {
            if !face.entities.contains(entity) {
                face.entities.push(*entity);
            }
        }
        face.touch();
    }
}

/// A loop of segments as one of edges, each of which may stand for several segments.
fn walk(segments: &[(usize, bool)], coedges: &BTreeMap<usize, Coedge>) -> Option<Loop> {
    let coedge =
        |(segment, forward): &(usize, bool)| coedges.get(segment).map(|it| if *forward { *it } else { it.reversed() });
    let mut walk: Loop = segments.iter().map(coedge).collect::<Option<_>>()?;
    walk.dedup();
    if walk.len() > 1 && walk.first() == walk.last() {
        walk.pop();
    }
    Some(walk)
}
