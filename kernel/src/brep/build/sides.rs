//! The two sides of every edge.

use std::f64::consts::TAU;

use super::patchwork::{PatchEdge, Patchwork, Unsound};
use crate::brep::{Coedge, EdgeId};

/// One use of an edge by a loop. `next` and `twin` are indices into [`Sides`].
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub coedge: Coedge,
    pub patch: u32,
    /// The loop's number, counting through all patches.
    pub walk: u32,
    pub next: u32,
    pub twin: u32,
}

/// In the order of the patches and their loops.
pub(super) struct Sides(pub Vec<Side>);

/// The most faces that may share an edge where a solid touches itself.
const MOST_AT_AN_EDGE: usize = 16;

impl Sides {
    /// Pairs the uses of each edge. An edge along which the solid touches itself becomes one edge for each pair.
    pub fn pair(work: &mut Patchwork) -> Result<Self, Unsound> {
        let mut sides = Vec::with_capacity(2 * work.edges.len());
        let loops = (0..).zip(&work.patches).flat_map(|(index, patch)| patch.loops.iter().map(move |it| (index, it)));
        for (walk, (patch, coedges)) in (0..).zip(loops) {
            let (first, count) = (sides.len() as u32, coedges.len() as u32);
            let side = |(i, &coedge)| Side { coedge, patch, walk, next: first + (i + 1u32) % count, twin: 0 };
            sides.extend((0..).zip(coedges).map(side));
        }
        let mut order: Vec<(EdgeId, u32)> = sides.iter().map(|side| side.coedge.edge).zip(0..).collect();
        order.sort_unstable();
        let mut sides = Self(sides);
        let mut has_copies = false;
        for uses in order.chunk_by(|a, b| a.0 == b.0) {
            match uses {
                [(_, a), (_, b)] => sides.join(*a, *b),
                _ => {
                    sides.pair_many(work, uses.iter().map(|it| it.1).collect())?;
                    has_copies = true;
                }
            }
        }
        if has_copies {
            let coedges = work.patches.iter_mut().flat_map(|patch| patch.loops.iter_mut().flatten());
            coedges.zip(&sides.0).for_each(|(coedge, side)| *coedge = side.coedge);
        }
        Ok(sides)
    }

    pub fn at(&self, index: u32) -> Side {
        self.0[index as usize]
    }

    /// The two sides of each edge, once.
    pub fn pairs(&self) -> impl Iterator<Item = [Side; 2]> {
        (0..).zip(&self.0).filter(|(index, side)| *index < side.twin).map(|(_, side)| [*side, self.at(side.twin)])
    }

    fn join(&mut self, a: u32, b: u32) {
        (self.0[a as usize].twin, self.0[b as usize].twin) = (b, a);
    }

    /// Pairs each face with the next one round the edge through the material.
    fn pair_many(&mut self, work: &mut Patchwork, uses: Vec<u32>) -> Result<(), Unsound> {
        let first = self.at(uses[0]);
        let (forward, mut backward): (Vec<u32>, Vec<u32>) = uses.iter().partition(|it| self.at(**it).coedge.forward);
        if forward.len() != backward.len() || uses.len() > MOST_AT_AN_EDGE {
            let fault = if uses.len() == 1 { Unsound::OPEN } else { "the faces at an edge do not pair up" };
            return Err(work.unsound(fault, first.patch as usize, first.coedge));
        }
        let PatchEdge { span, ends, entity } = work.edge(first.coedge);
        let (span, ends, entity) = (span.clone(), *ends, *entity);
        let (middle, tangent) = (span.point(0.5), span.heading(0.5));
        for (count, a) in forward.into_iter().enumerate() {
            let normal = |side: u32| work.patches[self.at(side).patch as usize].normal(middle);
            let turn = |b: u32| {
                let (from, to) = (normal(a).cross(&tangent), tangent.cross(&normal(b)));
                let is_seam = self.at(a).patch == self.at(b).patch;
                if is_seam { -1.0 } else { to.cross(&from).dot(&tangent).atan2(to.dot(&from)).rem_euclid(TAU) }
            };
            let nearest = (0..backward.len()).min_by(|i, j| turn(backward[*i]).total_cmp(&turn(backward[*j])));
            let b = backward.swap_remove(nearest.unwrap_or(0));
            self.join(a, b);
            if count > 0 {
                let copy = EdgeId::from(work.edges.len());
                work.edges.push(PatchEdge { span: span.clone(), ends, entity });
                [a, b].into_iter().for_each(|side| self.0[side as usize].coedge.edge = copy);
            }
        }
        Ok(())
    }
}
