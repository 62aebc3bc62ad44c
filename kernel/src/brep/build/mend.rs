//! Makes every loop a closed walk.

use petgraph::unionfind::UnionFind;

use super::{Patchwork, Unsound};
use crate::brep::{Coedge, Loop, VertexId};
use crate::geometry::{Point, cyclic, tolerance};

/// The widest gap in a loop that is taken for two copies of one vertex.
const WELD: f64 = 1e-2;

/// Putting a loop in order takes quadratic time, and only short ones come out of order.
const LONGEST_SHUFFLED: usize = 2000;

impl Patchwork {
    /// Drops edges of no length that stand for a pole, puts shuffled loops in order, and welds doubled vertices.
    pub(super) fn mend_loops(&mut self) -> Result<(), Unsound> {
        let mut uses = vec![0u8; self.edges.len()];
        for coedge in self.patches.iter().flat_map(|patch| patch.loops.iter().flatten()) {
            let count = &mut uses[usize::from(coedge.edge)];
            *count = count.saturating_add(1);
        }
        let mut welds = Vec::new();
        for index in 0..self.patches.len() {
            let mut loops = std::mem::take(&mut self.patches[index].loops);
            for walk in &mut loops {
                walk.retain(|coedge| uses[usize::from(coedge.edge)] > 1 || !self.is_pole(*coedge));
                if self.gaps(walk).any(|(_, ends)| self.distance(ends) > WELD) {
                    self.put_in_order(walk);
                }
                for (coedge, ends) in self.gaps(walk) {
                    if self.distance(ends) > WELD {
                        return Err(self.unsound("a face's loop does not close", index, coedge));
                    }
                    welds.push(ends);
                }
            }
            loops.retain(|walk| !walk.is_empty());
            self.patches[index].loops = loops;
        }
        if !welds.is_empty() {
            let mut same = UnionFind::new(self.vertices.len());
            for [a, b] in welds {
                same.union(a.0, b.0);
            }
            self.edges.iter_mut().for_each(|edge| edge.ends = edge.ends.map(|end| VertexId(same.find_mut(end.0))));
        }
        Ok(())
    }

    fn point(&self, vertex: VertexId) -> Point {
        self.vertices[usize::from(vertex)].point
    }

    fn distance(&self, [a, b]: [VertexId; 2]) -> f64 {
        (self.point(a) - self.point(b)).norm()
    }

    fn is_pole(&self, coedge: Coedge) -> bool {
        self.edge(coedge).span.length() < tolerance::SAME_SURFACE
    }

    /// Each coedge whose end is not the start of the next, with those two vertices.
    fn gaps(&self, walk: &Loop) -> impl Iterator<Item = (Coedge, [VertexId; 2])> {
        let joints = cyclic::pairs(walk);
        joints.map(|(a, b)| (*a, [self.ends(*a)[1], self.ends(*b)[0]])).filter(|(_, ends)| ends[0] != ends[1])
    }

    fn put_in_order(&self, walk: &mut Loop) {
        for done in 1..walk.len().min(LONGEST_SHUFFLED) {
            let end = self.ends(walk[done - 1])[1];
            let gap = |index: &usize| self.distance([end, self.ends(walk[*index])[0]]);
            let next = (done..walk.len().min(LONGEST_SHUFFLED)).min_by(|a, b| gap(a).total_cmp(&gap(b)));
            walk.swap(done, next.unwrap_or(done));
        }
    }
}
