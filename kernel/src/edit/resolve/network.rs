//! Strands cut into segments at their nodes, and merged where they run together.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::nodes::{self, Node};
use super::scene::Scene;
use super::sheets::Sheets;
use super::strands::Strand;
use crate::geometry::{Span, tolerance};

/// The part of a strand that a segment lies on, in the segment's direction.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub strand: usize,
    pub from: f64,
    pub to: f64,
}

impl Piece {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

pub(super) struct Segment {
    pub nodes: [usize; 2],
    pub span: Span,
    pub pieces: SmallVec<[Piece; 2]>,
    /// The sheets that it lies on, in ascending order.
    pub sheets: SmallVec<[usize; 3]>,
    pub gap: f64,
}

impl Segment {
    /// Those of a network's strands that it lies on.
    pub fn strands<'a>(&self, all: &'a [Strand]) -> impl Iterator<Item = &'a Strand> {
        self.pieces.iter().map(|piece| &all[piece.strand])
    }

    /// Whether a span between the same nodes is this segment again. Two curves that share their ends and bulge apart
    /// bound a sliver, however thin, unless they are sloppy.
    fn runs_with(&self, span: &Span, gap: f64) -> bool {
        let apart = |at: f64| self.span.distance(span.point(at));
        let sloppiness = self.gap + gap - 2.0 * tolerance::TOUCH;
        let slack = 2.0 * (apart(0.0).max(apart(1.0)) + tolerance::FIT) + sloppiness;
        apart(0.3) <= slack && apart(0.7) <= slack
    }

    /// Whether a span that runs with this segment, from one of `nodes` to the other, goes the same way.
    fn goes_as(&self, span: &Span, nodes: [usize; 2]) -> bool {
        if nodes[0] != nodes[1] {
            return self.nodes == nodes;
        }
        self.span.tangent(self.span.nearest(span.point(0.5))).dot(&span.heading(0.5)) > 0.0
    }

    fn take_in(&mut self, piece: Piece, gap: f64, sheets: [Option<usize>; 2]) {
        self.pieces.push(piece);
        self.gap = self.gap.max(gap);
        self.sheets.extend(sheets.into_iter().flatten());
        self.sheets.sort_unstable();
        self.sheets.dedup();
    }
}

pub(super) struct Network {
    pub strands: Vec<Strand>,
    pub nodes: Vec<Node>,
    pub segments: Vec<Segment>,
}

impl Network {
    pub fn new(scene: &Scene, sheets: &Sheets, strands: Vec<Strand>) -> Self {
        let (nodes, stops) = nodes::find(scene, sheets, &strands);
        // Edges first, so that a segment that several strands share has an edge's curve.
        let mut order: Vec<usize> = (0..strands.len()).collect();
        order.sort_by_key(|&i| strands[i].edge.is_none());
        let mut network = Self { strands, nodes, segments: Vec::new() };
        let mut between = BTreeMap::new();
        for strand in order {
            for pair in stops[strand].windows(2) {
                let ((from, start), (to, end)) = (pair[0], pair[1]);
                let parallel = between.entry([start.min(end), start.max(end)]).or_default();
                network.add(Piece { strand, from, to }, [start, end], sheets, parallel);
            }
        }
        network
    }

    /// Makes a piece a part of one of the `parallel` segments, which have the same nodes, or else a new one of them.
    fn add(&mut self, piece: Piece, nodes: [usize; 2], sheets: &Sheets, parallel: &mut SmallVec<[usize; 2]>) {
        let (strand, start) = (&self.strands[piece.strand], &self.nodes[nodes[0]]);
        let span = Span::new(strand.span.curve.clone(), piece.from, piece.to);
        if nodes[0] == nodes[1] && (span.point(0.5) - start.point).norm() <= 2.0 * (strand.gap + start.gap) {
            return;
        }
        let (index, piece) = match parallel.iter().find(|twin| self.segments[**twin].runs_with(&span, strand.gap)) {
            Some(&twin) => (twin, if self.segments[twin].goes_as(&span, nodes) { piece } else { piece.reversed() }),
            None => {
                parallel.push(self.segments.len());
                self.segments.push(Segment { nodes, span, pieces: SmallVec::new(), sheets: SmallVec::new(), gap: 0.0 });
                (self.segments.len() - 1, piece)
            }
        };
        self.segments[index].take_in(piece, strand.gap, sheets.beside(strand.faces));
    }

    /// Whether a piece goes the way that its strand does.
    pub fn is_forward(&self, piece: Piece) -> bool {
        let span = &self.strands[piece.strand].span;
        (piece.to - piece.from) * (span.end - span.start) > 0.0
    }

    /// Drops the segments that cannot bound anything, for want of a way on at one end. Those that are `required` stay,
    /// and the result says which they are.
    pub fn prune(&mut self, required: impl Fn(&Segment, &[Strand]) -> bool) -> Vec<bool> {
        let required: Vec<bool> = self.segments.iter().map(|segment| required(segment, &self.strands)).collect();
        let mut ending: FxHashMap<(usize, usize), SmallVec<[usize; 4]>> = FxHashMap::default();
        for (index, segment) in self.segments.iter().enumerate() {
            for key in segment.sheets.iter().flat_map(|&sheet| segment.nodes.map(|node| (sheet, node))) {
                ending.entry(key).or_default().push(index);
            }
        }
        let mut suspects: Vec<usize> = (0..self.segments.len()).collect();
        while let Some(index) = suspects.pop() {
            if required[index] {
                continue;
            }
            let Segment { nodes, sheets, .. } = &mut self.segments[index];
            let goes_on = |sheet: &usize| nodes.iter().all(|&node| ending[&(*sheet, node)].len() > 1);
            let kept: SmallVec<[usize; 3]> = sheets.iter().copied().filter(goes_on).collect();
            // An edge has a face on each side, so a segment on one sheet alone is of no use.
            let kept = if kept.len() > 1 { kept } else { SmallVec::new() };
            for sheet in sheets.iter().filter(|sheet| !kept.contains(sheet)) {
                for node in *nodes {
                    let others = ending.entry((*sheet, node)).or_default();
                    others.retain(|other| *other != index);
                    suspects.extend(others.iter());
                }
            }
            *sheets = kept;
        }
        let all = std::mem::take(&mut self.segments).into_iter().zip(required);
        let kept;
        (self.segments, kept) = all.filter(|(segment, required)| *required || !segment.sheets.is_empty()).unzip();
        kept
    }
}
