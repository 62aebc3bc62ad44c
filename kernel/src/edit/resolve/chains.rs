//! Joining chosen segments into edges, wherever they were cut only by candidate curves that were not chosen.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::arrangement::Arrangement;
use super::network::{Network, Piece};
use crate::brep::FaceId;
use crate::geometry::Span;

/// Segments in a row on one candidate curve, between the same two faces, in the candidate curve's direction.
pub(super) struct Chain {
    /// Each segment, and whether it runs with the chain.
    pub segments: Vec<(usize, bool)>,
    pub candidate: usize,
    pub span: Span,
    pub nodes: [usize; 2],
    /// The face that walks it forward and the one that walks it back; `None` for one that takes no part.
    pub faces: [Option<FaceId>; 2],
}

/// `users` has the faces that walk each segment forward and backward.
pub(super) fn chains(arrangement: &Arrangement, users: &[[Option<FaceId>; 2]]) -> Vec<Chain> {
    let network = &arrangement.network;
    let used = || (0..users.len()).filter(|&segment| users[segment] != [None; 2]);
    let mut leaving: BTreeMap<usize, SmallVec<[(usize, bool); 3]>> = BTreeMap::new();
    for segment in used() {
        let [start, end] = network.segments[segment].nodes;
        leaving.entry(start).or_default().push((segment, true));
        leaving.entry(end).or_default().push((segment, false));
    }
    let faces = |(segment, forward): (usize, bool)| [0, 1].map(|side| users[segment][side ^ usize::from(!forward)]);
    let candidates = |segment: usize| network.segments[segment].pieces.iter().map(|piece| piece.candidate);
    let edge_of = |segment: usize| candidates(segment).find(|&candidate| network.candidates[candidate].edge.is_some());
    // The segment that goes on from this one, unless the node between them has to stay.
    let onward = |(segment, forward): (usize, bool)| {
        let node = network.segments[segment].nodes[usize::from(forward)];
        let &[a, b] = &leaving[&node][..] else { return None };
        let next = if a == (segment, !forward) { b } else { a };
        let old_vertex =
            network.nodes[node].vertex.is_some() && edge_of(segment).is_some() && edge_of(next.0).is_some();
        (faces(next) == faces((segment, forward)) && !old_vertex).then_some(next)
    };

    let mut taken = vec![false; users.len()];
    let mut chains = Vec::new();
    for first in used() {
        if taken[first] {
            continue;
        }
        let mut back = (first, false);
        while let Some(next) = onward(back).filter(|next| next.0 != first && !taken[next.0]) {
            back = next;
        }
        let mut next = Some((back.0, !back.1));
        while let Some(start) = next.filter(|start| !taken[start.0]) {
            let (mut segments, mut shared): (_, Vec<usize>) = (Vec::new(), candidates(start.0).collect());
            while let Some(step) =
                next.filter(|step| !taken[step.0] && candidates(step.0).any(|candidate| shared.contains(&candidate)))
            {
                shared.retain(|candidate| candidates(step.0).any(|other| other == *candidate));
                taken[step.0] = true;
                segments.push(step);
                next = onward(step);
            }
            chains.push(along_best_candidate(arrangement, segments, &shared, users));
        }
    }
    chains
}

fn along_best_candidate(
    arrangement: &Arrangement,
    mut segments: Vec<(usize, bool)>,
    shared: &[usize],
    users: &[[Option<FaceId>; 2]],
) -> Chain {
    let network = &arrangement.network;
    let groups: Vec<_> =
        users[segments[0].0].iter().map(|user| user.and_then(|face| arrangement.groups.of(face))).collect();
    let merit = |candidate: &usize| {
        let candidate = &network.candidates[*candidate];
        let matching = candidate.faces.iter().filter(|face| groups.contains(&arrangement.groups.of(**face))).count();
        (std::cmp::Reverse(matching), candidate.edge.is_none())
    };
    let candidate = shared.iter().copied().min_by_key(merit).unwrap_or_default();
    if !network.is_forward(piece(network, segments[0], candidate)) {
        segments.reverse();
        segments.iter_mut().for_each(|step| step.1 = !step.1);
    }
    let from = piece(network, segments[0], candidate).from;
    let sweep: f64 =
        segments.iter().map(|&step| piece(network, step, candidate)).map(|piece| piece.to - piece.from).sum();
    let (head, tail) = (segments[0], segments[segments.len() - 1]);
    Chain {
        candidate,
        span: Span::new(network.candidates[candidate].span.curve.clone(), from, from + sweep),
        nodes: [
            network.segments[head.0].nodes[usize::from(!head.1)],
            network.segments[tail.0].nodes[usize::from(tail.1)],
        ],
        faces: [0, 1].map(|side| users[head.0][side ^ usize::from(!head.1)]),
        segments,
    }
}

/// The part of a candidate curve under a segment, in the direction in which the segment is walked.
fn piece(network: &Network, (segment, forward): (usize, bool), candidate: usize) -> Piece {
    let pieces = &network.segments[segment].pieces;
    let piece = pieces.iter().copied().find(|piece| piece.candidate == candidate).unwrap_or(pieces[0]);
    if forward { piece } else { piece.reversed() }
}
