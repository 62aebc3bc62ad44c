//! Turns round the faces and loops that disagree with their neighbours.

use petgraph::unionfind::UnionFind;

use super::patchwork::{Patchwork, Unsound};
use super::sides::{Side, Sides};
use super::turn_round;
use crate::geometry::Surface;

impl Patchwork {
    /// Makes the two sides of every edge run opposite ways. Says whether anything had to change.
    pub(super) fn orient(&mut self, sides: &Sides) -> Result<bool, Unsound> {
        let Some([clash, _]) = sides.pairs().find(|[a, b]| a.coedge.forward == b.coedge.forward) else {
            return Ok(false);
        };
        let turned = (self.minority(sides, |side| side.patch).or_else(|| self.minority(sides, |side| side.walk)))
            .ok_or_else(|| {
                self.unsound("the faces disagree about which side is out", clash.patch as usize, clash.coedge)
            })?;
        let mut turned = turned.into_iter();
        for index in 0..self.patches.len() {
            let loops = self.patches[index].loops.iter_mut().zip(&mut turned);
            let count = loops.filter(|(_, turned)| *turned).map(|(walk, _)| turn_round(walk)).count();
            if count > 0
                && let Some(plan) = self.plan(&self.patches[index])
            {
                self.patches[index].reversed = plan.area < 0.0;
            }
        }
        Ok(true)
    }

    /// For each loop, whether to turn it, such that the fewest turn. Loops of one `group` turn together.
    fn minority(&self, sides: &Sides, group: impl Fn(&Side) -> u32) -> Option<Vec<bool>> {
        // Node 2g is group g as it stands, and node 2g + 1 the group turned round.
        let nodes = 2 * (group(sides.0.last()?) as usize + 1);
        let mut together = UnionFind::<u32>::new(nodes);
        for [a, b] in sides.pairs() {
            let clash = u32::from(a.coedge.forward == b.coedge.forward);
            together.union(2 * group(&a), 2 * group(&b) + clash);
            together.union(2 * group(&a) + 1, 2 * group(&b) + 1 - clash);
        }
        let loops = || sides.0.chunk_by(|a, b| a.walk == b.walk).map(|walk| &walk[0]);
        let mut trust = vec![0u64; nodes];
        for side in loops() {
            // Exporters get planes right, and tori wrong most often.
            trust[together.find(2 * group(side)) as usize] += match self.patches[side.patch as usize].surface {
                Surface::Plane(_) => 4,
                Surface::Torus { .. } => 2,
                _ => 3,
            };
        }
        let decide = |side: &Side| {
            let [kept, turned] = [0, 1].map(|state| together.find(2 * group(side) + state) as usize);
            (kept != turned).then(|| (trust[kept], kept) < (trust[turned], turned))
        };
        loops().map(decide).collect()
    }
}
