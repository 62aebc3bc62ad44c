//! Makes a [`Body`] of faces as a file has them: split, seamed, and not always the right way round.

mod image;
mod mend;
mod merge;
mod orient;
mod outward;
mod pieces;
mod recognise;
mod sense;
mod sides;

use super::{Body, Coedge, Loop, Vertex, VertexId};
use crate::geometry::{Point, Span, Surface, Vector};
use sides::Sides;

/// The boundary of one solid. Ids are indices into these lists.
#[derive(Debug, Default)]
pub(crate) struct Patchwork {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<PatchEdge>,
    pub patches: Vec<Patch>,
}

/// An edge, which may be a seam or have no length.
#[derive(Debug)]
pub(crate) struct PatchEdge {
    /// From `ends[0]` to `ends[1]`.
    pub span: Span,
    pub ends: [VertexId; 2],
    pub entity: Option<u64>,
}

/// A face of the file. A patch that disagrees with its neighbours about which side is out is turned round.
#[derive(Debug)]
pub(crate) struct Patch {
    pub surface: Surface,
    pub reversed: bool,
    pub loops: Vec<Loop>,
    pub entity: Option<u64>,
    pub surface_entity: Option<u64>,
}

/// Why patches make no solid.
#[derive(Debug)]
pub(crate) struct Unsound {
    /// Such as "the shell is open".
    pub fault: &'static str,
    /// The patch at fault.
    pub entity: Option<u64>,
    pub near: Point,
}

impl Unsound {
    /// The fault of an edge that has a face on one side only.
    pub const OPEN: &str = "the shell is open";
}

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

    fn edge(&self, coedge: Coedge) -> &PatchEdge {
        &self.edges[usize::from(coedge.edge)]
    }

    /// The vertices at which a coedge starts and ends.
    fn ends(&self, coedge: Coedge) -> [VertexId; 2] {
        let ends = self.edge(coedge).ends;
        if coedge.forward { ends } else { [ends[1], ends[0]] }
    }

    fn unsound(&self, fault: &'static str, patch: usize, coedge: Coedge) -> Unsound {
        Unsound { fault, entity: self.patches[patch].entity, near: self.edge(coedge).span.point(0.5) }
    }
}

impl Patch {
    fn normal(&self, point: Point) -> Vector {
        self.surface.normal(point) * if self.reversed { -1.0 } else { 1.0 }
    }
}

/// Makes a loop run the other way.
fn turn_round(walk: &mut Loop) {
    walk.reverse();
    walk.iter_mut().for_each(|coedge| coedge.forward = !coedge.forward);
}
