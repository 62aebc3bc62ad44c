//! Makes a [`Body`] of faces as a file has them: split, seamed, and not always the right way round.

mod image;
mod mend;
mod merge;
mod orient;
mod outward;
mod patchwork;
mod pieces;
mod plan;
mod recognise;
mod sense;
mod sides;

pub(crate) use self::patchwork::{Patch, PatchEdge, Patchwork, Unsound};
use super::{Body, Loop};
use crate::geometry::Point;
use sides::Sides;

impl Patchwork {
    /// Orients the patches, merges them into whole faces, and sorts the shells into solids and voids.
    pub fn build(self) -> Result<Body, Unsound> {
        self.build_noting(&mut Vec::new())
    }

    /// As [`build`](Self::build), and adds to `doubts` the faults that neither stop it nor can be mended.
    pub fn build_noting(mut self, doubts: &mut Vec<Unsound>) -> Result<Body, Unsound> {
        if self.patches.is_empty() {
            return Err(Unsound { fault: "the shell has no faces", entity: None, near: Point::origin() });
        }
        self.recognise();
        self.mend_loops()?;
        let mut sides = Sides::pair(&mut self)?;
        if self.orient(&sides)? {
            sides = Sides::pair(&mut self)?;
        }
        self.mend_senses(&sides, doubts);
        let mut body = self.merge(&sides);
        body.separate_fans();
        outward::orient_shells(&mut body);
        Ok(body)
    }
}

/// Makes a loop run the other way.
fn turn_round(walk: &mut Loop) {
    walk.reverse();
    walk.iter_mut().for_each(|coedge| coedge.forward = !coedge.forward);
}
