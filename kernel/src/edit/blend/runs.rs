//! The edges that are to be blended, sorted into runs that one face each can replace.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::groups;
use super::profile::Profile;
use super::track::Route;
use crate::brep::{Body, Coedge, EdgeId, FaceId};
use crate::edit::scaffold::crossing;
use crate::geometry::{Meeting, Point};

/// The fewest and the most pieces in which each edge guides its blend.
const GUIDE_PIECES: (usize, usize) = (4, 48);

/// Each edge, with its blend. A chamfer's first leg is on the edge's first face.
pub(super) type Orders = BTreeMap<EdgeId, Profile>;

/// Edges that follow each other smoothly between the same two faces.
pub(super) struct Run {
    pub coedges: Vec<Coedge>,
    /// The face on the left, then the one on the right.
    pub faces: [FaceId; 2],
    pub profile: Profile,
    pub route: Route,
}

fn sides(body: &Body, coedge: Coedge) -> [FaceId; 2] {
    let [a, b] = body.edges[coedge.edge].faces;
    if coedge.forward { [a, b] } else { [b, a] }
}

/// 1 for a convex edge, and −1 for a concave one.
pub(super) fn convexity(body: &Body, edge: EdgeId) -> f64 {
    let edge = &body.edges[edge];
    crossing(body, edge.faces, edge.span.point(0.5)).dot(&edge.span.heading(0.5)).signum()
}

/// The sharp edge that goes on smoothly from the end of a coedge, with faces that go on smoothly from its faces.
pub(super) fn onward(body: &Body, coedge: Coedge) -> Option<Coedge> {
    let vertex = body.ends(coedge)[1];
    let (point, heading, faces) = (body.vertices[vertex].point, body.span(coedge).heading(1.0), sides(body, coedge));
    let star = body.star(vertex, coedge.edge).into_iter();
    let mut leaving = star.flat_map(|edge| [true, false].map(|forward| Coedge { edge, forward }));
    leaving.find(|&next| {
        let others = sides(body, next);
        let limit = Meeting::tangent_limit(&body.faces[faces[0]].surface, &body.faces[faces[1]].surface);
        body.ends(next)[0] == vertex
            && body.span(next).heading(0.0).dot(&heading) > 0.5
            && crossing(body, faces, point).norm() > limit
            && (0..2).all(|side| faces[side] == others[side] || body.tangent_at([faces[side], others[side]], point))
    })
}

/// Adds the edges that go on smoothly from those ordered.
pub(super) fn propagate(body: &Body, orders: &mut Orders) {
    let mut open: Vec<Coedge> =
        orders.keys().flat_map(|&edge| [true, false].map(|forward| Coedge { edge, forward })).collect();
    while let Some(coedge) = open.pop() {
        if let Some(next) = onward(body, coedge).filter(|next| !orders.contains_key(&next.edge)) {
            orders.insert(next.edge, orders[&coedge.edge].turned_if(next.forward != coedge.forward));
            open.push(next);
        }
    }
}

/// Some edges, sorted into the sets that go on smoothly from each other, directly or through others.
pub(super) fn chains(body: &Body, edges: &[EdgeId]) -> Vec<Vec<EdgeId>> {
    let mut all: Orders = edges.iter().map(|&edge| (edge, Profile::Fillet(0.0))).collect();
    propagate(body, &mut all);
    let all: Vec<EdgeId> = all.into_keys().collect();
    let coedges = all.iter().flat_map(|&edge| [true, false].map(|forward| Coedge { edge, forward }));
    groups(&all, coedges.filter_map(|coedge| Some([coedge.edge, onward(body, coedge)?.edge])))
}

pub(super) fn runs(body: &Body, orders: &Orders) -> Vec<Run> {
    let next = |coedge: Coedge| {
        onward(body, coedge).filter(|next| {
            sides(body, *next) == sides(body, coedge) && body.star(body.ends(*next)[0], next.edge).len() <= 2
        })
    };
    let mut taken = BTreeSet::new();
    let mut runs = Vec::new();
    for (&edge, &profile) in orders {
        if !taken.insert(edge) {
            continue;
        }
        let mut coedges = vec![Coedge { edge, forward: false }];
        for _ in 0..2 {
            while let Some(more) = next(coedges[coedges.len() - 1]).filter(|more| taken.insert(more.edge)) {
                coedges.push(more);
            }
            if !coedges.contains(&Coedge { edge, forward: true }) {
                coedges = coedges.iter().rev().map(|coedge| coedge.reversed()).collect();
            }
        }
        let is_closed = next(coedges[coedges.len() - 1]) == Some(coedges[0]);
        let route = Route { convexity: convexity(body, edge), guide: guide(body, &coedges), is_closed };
        runs.push(Run { coedges, faces: body.edges[edge].faces, profile, route });
    }
    runs
}

fn guide(body: &Body, coedges: &[Coedge]) -> Vec<Point> {
    let mut points = vec![body.span(coedges[0]).point(0.0)];
    for span in coedges.iter().map(|coedge| body.span(*coedge)) {
        let count = (span.samples().len() - 1).clamp(GUIDE_PIECES.0, GUIDE_PIECES.1);
        points.extend((1..=count).map(|step| span.point(step as f64 / count as f64)));
    }
    points
}

/// The chains of some edges, sorted into the sets that share vertices.
pub(super) fn touching_chains(body: &Body, edges: &[EdgeId]) -> Vec<Vec<Vec<EdgeId>>> {
    let chains = chains(body, edges);
    let mut first_at = BTreeMap::new();
    let ends =
        chains.iter().enumerate().flat_map(|(i, chain)| chain.iter().map(move |edge| (i, body.edges[*edge].ends)));
    let pairs = ends.flat_map(|(i, ends)| ends.map(|end| [i, *first_at.entry(end).or_insert(i)]));
    let sets = groups(&(0..chains.len()).collect::<Vec<_>>(), pairs);
    sets.into_iter().map(|set| set.into_iter().map(|i| chains[i].clone()).collect()).collect()
}
