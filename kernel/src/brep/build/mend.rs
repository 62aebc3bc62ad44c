//! Makes every loop a closed walk.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::patchwork::{PatchEdge, Patchwork, Unsound};
use crate::brep::{Coedge, EdgeId, Loop, VertexId};
use crate::geometry::{Point, cyclic, tolerance};

/// The widest gap in a loop that is taken for two copies of one vertex.
const WELD: f64 = 1e-2;

/// Putting a loop in order takes quadratic time, and only short ones come out of order.
const LONGEST_SHUFFLED: usize = 2000;

impl Patchwork {
    /// Drops edges of no length that stand for a pole, puts shuffled loops in order, turns edges that run backwards,
    /// and welds doubled vertices.
    pub(super) fn mend_loops(&mut self) -> Result<(), Unsound> {
        let mut uses = vec![0u8; self.edges.len()];
        for coedge in self.patches.iter().flat_map(|patch| patch.loops.iter().flatten()) {
            let count = &mut uses[usize::from(coedge.edge)];
            *count = count.saturating_add(1);
        }
        let (mut welds, mut broken) = (Vec::new(), Vec::new());
        for index in 0..self.patches.len() {
            let mut loops = std::mem::take(&mut self.patches[index].loops);
            for walk in &mut loops {
                walk.retain(|coedge| uses[usize::from(coedge.edge)] > 1 || !self.is_pole(*coedge));
            }
            loops.retain(|walk| !walk.is_empty());
            for (number, walk) in loops.iter_mut().enumerate() {
                if !self.closes(walk) {
                    let mut ordered = walk.clone();
                    self.put_in_order(&mut ordered);
                    if !self.closes(&ordered) {
                        broken.push((index, number));
                        continue;
                    }
                    *walk = ordered;
                }
                welds.extend(self.gaps(walk).map(|(_, ends)| ends));
            }
            self.patches[index].loops = loops;
        }
        self.turn_backward_edges(&mut broken)?;
        for (index, number) in broken {
            welds.extend(self.gaps(&self.patches[index].loops[number]).map(|(_, ends)| ends));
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

    /// Closes the `broken` loops, each a patch's index and its own, by turning as few of their edges as will do.
    fn turn_backward_edges(&mut self, broken: &mut [(usize, usize)]) -> Result<(), Unsound> {
        // In a loop of two edges either could be the backward one, so the longer loops are heard first.
        broken.sort_by_key(|&(index, number)| self.patches[index].loops[number].len() <= 2);
        let mut turns = BTreeMap::<EdgeId, Vec<usize>>::new();
        for &(index, number) in &*broken {
            let walk = &self.patches[index].loops[number];
            let fresh_turns = |mended: &Loop| {
                mended.iter().zip(walk).filter(|(new, old)| new != old && !turns.contains_key(&new.edge)).count()
            };
            let options = [walk[0], walk[0].reversed()].map(|first| self.followed_from(first, walk));
            let Some(mended) = options.into_iter().filter(|mended| self.closes(mended)).min_by_key(fresh_turns) else {
                let widest = self.gaps(walk).max_by(|a, b| self.distance(a.1).total_cmp(&self.distance(b.1)));
                return Err(self.unsound("a face's loop does not close", index, widest.map_or(walk[0], |gap| gap.0)));
            };
            for (new, _) in mended.iter().zip(walk).filter(|(new, old)| new != old) {
                turns.entry(new.edge).or_default().push(index);
            }
            self.patches[index].loops[number] = mended;
        }

        // If both its faces have an edge backwards, the fault is the edge's own. On a closed curve, swapped vertices
        // stand for the rest of the curve, and the faces tell whether that was meant.
        turns.retain(|_, patches| patches.len() > 1);
        let contradicted =
            |work: &Self| turns.values().flatten().filter(|it| work.is_contradicted(&work.patches[**it])).count();
        let take_other_arcs = |work: &mut Self| {
            for edge in turns.keys() {
                let PatchEdge { span, entity, .. } = &mut work.edges[usize::from(*edge)];
                span.end -= span.curve.period().unwrap_or(0.0).copysign(span.end - span.start);
                *entity = None;
            }
        };
        let before = contradicted(self);
        take_other_arcs(self);
        if contradicted(self) > before {
            take_other_arcs(self);
        }
        Ok(())
    }

    /// The loop with each edge turned to start nearer to where the one before it ends.
    fn followed_from(&self, first: Coedge, walk: &Loop) -> Loop {
        let mut mended = Loop::from_slice(&[first]);
        for &coedge in &walk[1..] {
            let end = self.ends(mended[mended.len() - 1])[1];
            let [ahead, back] = self.ends(coedge).map(|vertex| self.distance([end, vertex]));
            mended.push(if back < ahead { coedge.reversed() } else { coedge });
        }
        mended
    }

    fn closes(&self, walk: &Loop) -> bool {
        self.gaps(walk).all(|(_, ends)| self.distance(ends) <= WELD)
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
