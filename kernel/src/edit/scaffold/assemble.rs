//! From solved chains back to a body's vertices, edges and loops.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::chain::{Chain, Network, Node};
use super::{Scaffold, Unfit};
use crate::brep::{Body, Coedge, Edge, EdgeId, FaceId, Loop, Vertex, VertexId};
use crate::geometry::{Point, Surface, tolerance};

/// For each face that has taken others in, all that it is made of, itself first.
pub(super) type Merged = BTreeMap<FaceId, SmallVec<[FaceId; 2]>>;

impl Scaffold {
    pub(super) fn assemble(&self, network: &Network) -> Result<(Body, Merged), Unfit> {
        let mut body = self.body.clone();
        let mut stale = self.dropped_edges.clone();
        stale.extend(self.links.iter().filter_map(|link| link.edge));
        let made = self.make_edges(&mut body, network)?;
        for &edge in stale.difference(&made) {
            body.edges.remove(edge);
        }
        for &vertex in &self.dropped_vertices {
            body.vertices.remove(vertex);
        }
        for &face in &self.dropped_faces {
            body.faces.remove(face);
        }

        let merged = merge_faces(&mut body, &network.merges, &made);
        let mut arrivals: BTreeMap<FaceId, Vec<Coedge>> = BTreeMap::new();
        let touched = stale.iter().flat_map(|&edge| self.body.edges[edge].faces);
        arrivals.extend(touched.filter(|face| body.faces.get(*face).is_some()).map(|face| (face, Vec::new())));
        for &edge in &made {
            for (face, forward) in body.edges[edge].faces.into_iter().zip([true, false]) {
                arrivals.entry(face).or_default().push(Coedge { edge, forward });
            }
        }
        for (face, coedges) in arrivals {
            self.make_loops(&mut body, face, coedges, &stale)?;
        }
        match merged.keys().find_map(|&face| Some((face, neck(&body, face)?))) {
            Some((face, point)) => Err(Unfit { faces: vec![face], point: Some(point) }),
            None => Ok((body, merged)),
        }
    }

    /// Makes an edge of each chain. One that has collapsed is new, and so only joins two vertices into one.
    fn make_edges(&self, body: &mut Body, network: &Network) -> Result<BTreeSet<EdgeId>, Unfit> {
        let mut same = UnionFind::<usize>::new(network.points.len());
        let mut gaps: BTreeMap<Node, f64> = BTreeMap::new();
        for (chain, ends) in network.chains.iter().filter_map(|chain| Some((chain, chain.ends?))) {
            if let ([Node::New(a), Node::New(b)], true) = (ends, chain.has_collapsed()) {
                same.union(a, b);
            }
            ends.into_iter().for_each(|end| _ = gaps.insert(end, gaps.get(&end).unwrap_or(&0.0).max(chain.gap())));
        }
        let mut vertices: BTreeMap<usize, VertexId> = BTreeMap::new();
        let mut made = BTreeSet::new();
        for chain in network.chains.iter().filter(|chain| !chain.has_collapsed()) {
            let mut vertex = |node: Node| match node {
                Node::Fixed(vertex) => vertex,
                Node::New(index) => *vertices.entry(same.find(index)).or_insert_with(|| {
                    body.vertices.push(Vertex { point: network.points[same.find(index)], entity: None })
                }),
            };
            let ends = match chain.ends {
                Some(ends) => ends.map(&mut vertex),
                None => [body.vertices.push(Vertex { point: chain.first().tips[0].point, entity: None }); 2],
            };
            let gap = chain.ends.into_iter().flatten().map(|end| gaps[&end]).fold(chain.gap(), f64::max);
            made.insert(self.make_edge(body, chain, ends, gap)?);
        }
        Ok(made)
    }

    /// An old edge keeps its number, and its direction.
    fn make_edge(&self, body: &mut Body, chain: &Chain, ends: [VertexId; 2], gap: f64) -> Result<EdgeId, Unfit> {
        let (faces, points) = (chain.first().faces, ends.map(|end| body.vertices[end].point));
        let apart = || {
            tracing::debug!(link = %chain.first().describe(&self.body, 0), ?points, chain.length, "no curve joins the ends");
            Unfit { faces: faces.to_vec(), point: Some(points[0]) }
        };
        let span = chain.span(&self.body, points, gap).ok_or_else(apart)?;
        let Some(old) = chain.links.iter().find_map(|(_, link)| link.coedge(&self.body)) else {
            return Ok(body.edges.push(Edge::new(span, ends, faces)));
        };
        body.edges[old.edge] = match old.forward {
            true => Edge::new(span, ends, faces),
            false => Edge::new(span.reversed(), [ends[1], ends[0]], [faces[1], faces[0]]),
        };
        Ok(old.edge)
    }

    /// Threads a face's `new` coedges together with what is left of the loops that had `stale` edges.
    fn make_loops(&self, body: &mut Body, id: FaceId, new: Vec<Coedge>, stale: &BTreeSet<EdgeId>) -> Result<(), Unfit> {
        let is_stale = |coedge: &Coedge| stale.contains(&coedge.edge);
        let (broken, mut loops): (Vec<Loop>, Vec<Loop>) =
            body.faces[id].loops.iter().cloned().partition(|walk| walk.iter().any(is_stale));
        let mut pieces: Vec<Loop> = new.into_iter().map(|coedge| Loop::from_slice(&[coedge])).collect();
        for mut walk in broken {
            let first = walk.iter().position(is_stale).unwrap_or(0);
            walk.rotate_left(first);
            pieces.extend(walk.split(is_stale).filter(|piece| !piece.is_empty()).map(Loop::from_slice));
        }
        let mut from: BTreeMap<VertexId, Vec<Loop>> = BTreeMap::new();
        pieces.into_iter().for_each(|piece| from.entry(body.ends(piece[0])[0]).or_default().push(piece));
        while let Some(&start) = from.keys().next() {
            let (mut walk, mut at) = (Loop::new(), start);
            while walk.is_empty() || at != start {
                let open = || Unfit { faces: vec![id], point: body.vertices.get(at).map(|vertex| vertex.point) };
                let mut leaving = from.remove(&at).ok_or_else(open)?;
                walk.extend(leaving.pop().ok_or_else(open)?);
                from.extend(Some((at, leaving)).filter(|(_, rest)| !rest.is_empty()));
                at = body.ends(walk[walk.len() - 1])[1];
            }
            loops.push(walk);
        }
        let face = &mut body.faces[id];
        if loops.is_empty() && self.used_up.contains(&id) {
            body.faces.remove(id);
        } else if loops.is_empty() && !matches!(face.surface, Surface::Sphere { .. } | Surface::Torus { .. }) {
            return Err(Unfit { faces: vec![id], point: None });
        } else {
            face.loops = loops.into();
            face.touch();
        }
        Ok(())
    }
}

/// Gives the first of each set of merged faces the loops and the edges of the others, which go.
fn merge_faces(body: &mut Body, pairs: &[[FaceId; 2]], made: &BTreeSet<EdgeId>) -> Merged {
    let mut heirs: BTreeMap<FaceId, FaceId> = BTreeMap::new();
    let heir = |heirs: &BTreeMap<FaceId, FaceId>, face: FaceId| {
        std::iter::successors(Some(face), |face| heirs.get(face).copied()).last().unwrap_or(face)
    };
    for pair in pairs {
        let [a, b] = pair.map(|face| heir(&heirs, face));
        heirs.extend((a != b).then_some((a.max(b), a.min(b))));
    }
    let mut merged = Merged::new();
    let mut edges = made.clone();
    for &id in heirs.keys() {
        let (kept, Some(gone)) = (heir(&heirs, id), body.faces.remove(id)) else { continue };
        edges.extend(gone.coedges().map(|coedge| coedge.edge));
        let face = &mut body.faces[kept];
        face.loops = face.loops.iter().chain(gone.loops.iter()).cloned().collect();
        face.entities.extend(gone.entities.into_iter().filter(|it| !face.entities.contains(it)).collect::<Vec<_>>());
        merged.entry(kept).or_insert_with(|| SmallVec::from_slice(&[kept])).push(id);
    }
    for id in edges {
        if let Some(edge) = body.edges.get(id).filter(|edge| edge.faces.iter().any(|face| heirs.contains_key(face))) {
            let faces = edge.faces.map(|face| heir(&heirs, face));
            (body.edges[id].faces, body.edges[id].cache) = (faces, Default::default());
        }
    }
    merged
}

/// A point that one loop of a merged face passes twice. The faces that it is made of only touch there.
fn neck(body: &Body, face: FaceId) -> Option<Point> {
    body.faces.get(face)?.loops.iter().find_map(|walk| {
        let corners: Vec<&Vertex> = walk.iter().map(|coedge| &body.vertices[body.ends(*coedge)[0]]).collect();
        let mut new = corners.iter().enumerate().filter(|(_, corner)| corner.entity.is_none());
        let is_met_again = |(index, corner): &(usize, &&Vertex)| {
            let is_there = |other: usize| (corners[other].point - corner.point).norm() <= tolerance::LENGTH;
            (0..corners.len()).any(|other| other != *index && is_there(other))
        };
        new.find(is_met_again).map(|(_, corner)| corner.point)
    })
}
