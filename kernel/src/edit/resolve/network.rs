//! Candidate curves cut into segments at their nodes, and merged where they run together.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::candidate_curve::CandidateCurve;
use super::groups::SurfaceGroups;
use super::nodes::{self, Node};
use super::scene::Scene;
use crate::geometry::effort::Spent;
use crate::geometry::{Span, tolerance};

/// The part of a candidate curve that a segment lies on, in the segment's direction.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub candidate: usize,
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
    /// The surface groups that it lies on, in ascending order.
    pub groups: SmallVec<[usize; 3]>,
    pub gap: f64,
}

impl Segment {
    /// Those of a network's candidate curves that it lies on.
    pub fn candidates<'a>(&self, all: &'a [CandidateCurve]) -> impl Iterator<Item = &'a CandidateCurve> {
        self.pieces.iter().map(|piece| &all[piece.candidate])
    }

    /// Whether a span between the same nodes is this segment again. Two curves that share their ends and bulge apart
    /// bound a sliver, however thin, unless they are sloppy or are on the same two surface `groups`.
    fn runs_with(&self, span: &Span, gap: f64, groups: [Option<usize>; 2]) -> bool {
        let apart = |at: f64| self.span.distance(span.point(at));
        let is_same_section = groups.iter().all(|group| group.is_some_and(|it| self.groups.contains(&it)));
        let sloppiness =
            if is_same_section { nodes::LENIENCE * (self.gap + gap) } else { self.gap + gap - 2.0 * tolerance::TOUCH };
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

    fn take_in(&mut self, piece: Piece, gap: f64, groups: [Option<usize>; 2]) {
        self.pieces.push(piece);
        self.gap = self.gap.max(gap);
        self.groups.extend(groups.into_iter().flatten());
        self.groups.sort_unstable();
        self.groups.dedup();
    }
}

pub(super) struct Network {
    pub candidates: Vec<CandidateCurve>,
    pub nodes: Vec<Node>,
    pub segments: Vec<Segment>,
}

impl Network {
    pub fn new(scene: &Scene, groups: &SurfaceGroups, candidates: Vec<CandidateCurve>) -> Result<Self, Spent> {
        let (nodes, stops) = nodes::find(scene, groups, &candidates)?;
        // Edges first, so that a segment that several candidate curves share has an edge's curve.
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.sort_by_key(|&i| candidates[i].edge.is_none());
        let mut network = Self { candidates, nodes, segments: Vec::new() };
        let mut between = BTreeMap::new();
        for candidate in order {
            for pair in stops[candidate].windows(2) {
                let ((from, start), (to, end)) = (pair[0], pair[1]);
                let parallel = between.entry([start.min(end), start.max(end)]).or_default();
                network.add(Piece { candidate, from, to }, [start, end], groups, parallel);
            }
        }
        Ok(network)
    }

    /// Makes a piece a part of one of the `parallel` segments, which have the same nodes, or else a new one of them.
    fn add(&mut self, piece: Piece, nodes: [usize; 2], groups: &SurfaceGroups, parallel: &mut SmallVec<[usize; 2]>) {
        let (candidate, start) = (&self.candidates[piece.candidate], &self.nodes[nodes[0]]);
        let span = Span::new(candidate.span.curve.clone(), piece.from, piece.to);
        if nodes[0] == nodes[1] && (span.point(0.5) - start.point).norm() <= 2.0 * (candidate.gap + start.gap) {
            return;
        }
        let on = groups.beside(candidate.faces);
        let twin = parallel.iter().find(|twin| self.segments[**twin].runs_with(&span, candidate.gap, on));
        let (index, piece) = match twin {
            Some(&twin) => (twin, if self.segments[twin].goes_as(&span, nodes) { piece } else { piece.reversed() }),
            None => {
                parallel.push(self.segments.len());
                self.segments.push(Segment { nodes, span, pieces: SmallVec::new(), groups: SmallVec::new(), gap: 0.0 });
                (self.segments.len() - 1, piece)
            }
        };
        self.segments[index].take_in(piece, candidate.gap, on);
    }

    /// Whether a piece goes the way that its candidate curve does.
    pub fn is_forward(&self, piece: Piece) -> bool {
        let span = &self.candidates[piece.candidate].span;
        (piece.to - piece.from) * (span.end - span.start) > 0.0
    }

    /// Drops the segments that cannot bound anything, for want of a way on at one end. Those that are `required` stay,
    /// and the result says which they are.
    pub fn prune(&mut self, required: impl Fn(&Segment, &[CandidateCurve]) -> bool) -> Vec<bool> {
        let required: Vec<bool> = self.segments.iter().map(|segment| required(segment, &self.candidates)).collect();
        let mut ending: FxHashMap<(usize, usize), SmallVec<[usize; 4]>> = FxHashMap::default();
        for (index, segment) in self.segments.iter().enumerate() {
            for key in segment.groups.iter().flat_map(|&group| segment.nodes.map(|node| (group, node))) {
                ending.entry(key).or_default().push(index);
            }
        }
        let mut suspects: Vec<usize> = (0..self.segments.len()).collect();
        while let Some(index) = suspects.pop() {
            if required[index] {
                continue;
            }
            let Segment { nodes, groups, .. } = &mut self.segments[index];
            let goes_on = |group: &usize| nodes.iter().all(|&node| ending[&(*group, node)].len() > 1);
            let kept: SmallVec<[usize; 3]> = groups.iter().copied().filter(goes_on).collect();
            // An edge has a face on each side, so a segment on one surface group alone is of no use.
            let kept = if kept.len() > 1 { kept } else { SmallVec::new() };
            for group in groups.iter().filter(|group| !kept.contains(group)) {
                for node in *nodes {
                    let others = ending.entry((*group, node)).or_default();
                    others.retain(|other| *other != index);
                    suspects.extend(others.iter());
                }
            }
            *groups = kept;
        }
        let all = std::mem::take(&mut self.segments).into_iter().zip(required);
        let kept;
        (self.segments, kept) = all.filter(|(segment, required)| *required || !segment.groups.is_empty()).unzip();
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Curve, Frame, Point, Vector};

    #[test]
    fn a_sloppy_edge_is_the_section_of_its_own_surfaces_and_of_no_others() {
        // The arc bulges 5e-4 mm from its chord, which is a little more than the edge's gap.
        let (radius, angle) = (1000.0, 1e-3f64);
        let frame = Frame::new(Point::new(-radius * angle.cos(), 0.0, 0.0), Vector::z(), Vector::x());
        let arc = Span::new(Curve::Circle { frame, radius }, -angle, angle);
        let span = Span::new(Curve::Line { origin: Point::origin(), direction: Vector::y() }, -1.0, 1.0);
        let edge = Segment { nodes: [0, 1], span, pieces: SmallVec::new(), groups: [0, 1][..].into(), gap: 3e-4 };
        assert!(edge.runs_with(&arc, tolerance::TOUCH, [Some(1), Some(0)]));
        assert!(!edge.runs_with(&arc, tolerance::TOUCH, [Some(1), Some(2)]));
    }
}
