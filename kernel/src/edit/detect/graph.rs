//! A face's connection graph: its edges, and which of them meet.

use petgraph::graphmap::UnGraphMap;

use super::fault::{Fault, FaultKind};
use crate::brep::{Body, EdgeId, FaceId, Loop, VertexId};
use crate::geometry::crossing::Junction;
use crate::geometry::cyclic;

/// A node. Edges that share a vertex may meet again elsewhere, so an edge's ends are told from its inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    End(EdgeId, VertexId),
    Inside(EdgeId),
}

pub(super) struct ConnectionGraph(UnGraphMap<Place, Vec<Junction>>);

impl ConnectionGraph {
    /// The connections that a face's loops make at the vertices that `exists` admits.
    pub fn of_loops<'a>(body: &Body, loops: impl Iterator<Item = &'a Loop>, exists: impl Fn(VertexId) -> bool) -> Self {
        let mut graph = UnGraphMap::new();
        for walk in loops {
            for (before, after) in cyclic::pairs(walk) {
                let vertex = body.ends(*after)[0];
                if exists(vertex) {
                    graph.add_edge(Place::End(before.edge, vertex), Place::End(after.edge, vertex), Vec::new());
                }
            }
        }
        Self(graph)
    }

    pub fn connect(&mut self, edges: [EdgeId; 2], junction: Junction) {
        let [a, b] = edges.map(Place::Inside);
        match self.0.edge_weight_mut(a, b) {
            Some(junctions) => junctions.push(junction),
            None => drop(self.0.add_edge(a, b, vec![junction])),
        }
    }

    /// Eq. 1: the arcs that only one of two graphs has, each as the fault that it stands for.
    pub fn difference(&self, other: &Self, body: &Body, face: FaceId) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (graph, rest) in [(self, other), (other, self)] {
            for (a, b, junctions) in graph.0.all_edges().filter(|(a, b, _)| !rest.0.contains_edge(*a, *b)) {
                match (a, b) {
                    (Place::Inside(a), Place::Inside(b)) => faults.extend(junctions.iter().map(|junction| Fault {
                        kind: FaultKind::Crossed { face, edges: [a, b] },
                        point: junction.point,
                        through: junction.through,
                    })),
                    (Place::End(_, vertex), _) | (_, Place::End(_, vertex)) => {
                        faults.push(Fault {
                            kind: FaultKind::Parted(vertex),
                            point: body.vertices[vertex].point,
                            through: true,
                        });
                    }
                }
            }
        }
        faults
    }
}
