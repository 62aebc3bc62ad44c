//! Taking faces off, and closing the gap with the faces round it.
//!
//! A blend stands in for an edge between its supports, so a few *bridges* across it give points of that edge. They cut
//! the gap into corners. The rim of a hole, or of any other face, is one corner.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, groups};
use super::scaffold::{Corner, Leg, Link, Scaffold, Tip, Unfit, crossing};
use crate::brep::{Body, Coedge, FaceId};
use crate::edit::state::State;
use crate::geometry::{Meeting, Point, cyclic, tolerance};

/// Where along each side of a blend it is bridged. They are uneven, so that two bridges are never in one place.
const STATIONS: [f64; 3] = [0.11, 0.48, 0.87];
/// How far from the faces that go the new vertices may be, in multiples of their size.
const REACH: f64 = 4.0;

/// A point on a coedge of a face that stays, as a share of the way along it.
type Place = (Coedge, f64);

/// A point of the edge that a blend stood in for.
#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// The face that the blend's first side leads to, then that of its second.
    pub faces: [FaceId; 2],
    pub point: Point,
}

pub(super) struct Peeled {
    pub state: State,
    pub traces: BTreeMap<FaceId, Vec<Trace>>,
}

struct Peel<'a> {
    graph: &'a Graph<'a>,
    gone: &'a BTreeSet<FaceId>,
    scaffold: Scaffold,
    /// For each coedge round the gap, the bridges that leave it, in order, each with where it lands.
    bridges: rustc_hash::FxHashMap<Coedge, Vec<(f64, Leg, Place)>>,
    traces: BTreeMap<FaceId, Vec<Trace>>,
}

pub(super) fn peel(graph: &Graph, gone: &BTreeSet<FaceId>) -> Result<Peeled, Unfit> {
    let (bridges, traces) = Default::default();
    let mut peel = Peel { graph, gone, scaffold: Scaffold::new(graph.body), bridges, traces };
    for &face in gone {
        peel.scaffold.drop_face(face);
        peel.bridge_blend(face);
        peel.bridge_islands(face);
    }
    peel.bridges.values_mut().for_each(|bridges| bridges.sort_by(|a, b| a.0.total_cmp(&b.0)));
    for faces in touching(graph.body, &gone.iter().copied().collect::<Vec<_>>()) {
        peel.add_corners(&faces)?;
    }
    let state = peel.scaffold.solve(Some(&|face| may_go(graph, gone, face)))?;
    Ok(Peeled { state, traces: peel.traces })
}

/// Some faces, sorted into the sets that share vertices.
pub(in crate::edit) fn touching(body: &Body, faces: &[FaceId]) -> Vec<Vec<FaceId>> {
    let mut first_at = BTreeMap::new();
    let corners = faces.iter().flat_map(|&face| body.faces[face].coedges().map(move |it| (face, body.ends(it)[0])));
    groups(faces, corners.map(|(face, vertex)| [face, *first_at.entry(vertex).or_insert(face)]))
}

/// Whether a face may vanish along with those that are `gone`: one that only capped them, and that none rested on.
pub(in crate::edit) fn may_go(graph: &Graph, gone: &BTreeSet<FaceId>, face: FaceId) -> bool {
    let body = graph.body;
    let beside: BTreeSet<FaceId> = body.neighbours(face).filter(|other| gone.contains(other)).collect();
    let area = |face: FaceId| body.face_measures(face).area;
    beside.iter().all(|&other| !graph.supports(other).contains(&face))
        && area(face) <= beside.iter().map(|&other| area(other)).sum()
}

impl Peel<'_> {
    fn bridge_blend(&mut self, face: FaceId) {
        let Some(band) = self.graph.band(face) else { return };
        let mut found = false;
        // A short side may face a gap in the long one, or none of its stations.
        for side in [0, 1] {
            let mut places: Vec<[Place; 2]> = Vec::new();
            for (&coedge, share) in band.sides[side].iter().flat_map(|coedge| STATIONS.map(|share| (coedge, share))) {
                let point = self.graph.body.span(coedge).point(share);
                places.extend(self.graph.opposite(&band, side, point).map(|other| [(coedge, share), other]));
            }
            for mut pair in places {
                pair.rotate_left(side);
                found = true;
                self.bridge_across(face, pair);
            }
            if found {
                return;
            }
        }
        if let Some((&first, &second)) = band.sides[0].first().zip(band.sides[1].first()) {
            self.bridge_across(face, [(first, 0.5), (second, 0.5)]);
        }
    }

    /// Bridges a blend between a place on each of its sides, and any other blends that lie alongside it there.
    fn bridge_across(&mut self, face: FaceId, places: [Place; 2]) {
        let [Some((first, a)), Some((second, b))] = places.map(|place| self.shore(face, place)) else { return };
        // Of blends that lie side by side only one has the bridges, so that none cross.
        let is_first = a.iter().chain(&b).all(|other| face < *other);
        let Some(link) = self.link([first, second]) else { return };
        self.traces.entry(face).or_default().push(Trace { faces: link.faces, point: link.middle });
        if is_first {
            self.add_bridge(link, [first, second]);
        }
    }

    /// The place on a face that stays which is straight on from a place on a blend's side, and the blends between.
    fn shore(&self, mut face: FaceId, (mut coedge, mut share): Place) -> Option<(Place, Vec<FaceId>)> {
        let mut passed = Vec::new();
        loop {
            face = self.graph.across(face, &coedge);
            if !self.gone.contains(&face) {
                return Some(((coedge.reversed(), 1.0 - share), passed));
            }
            let band = self.graph.band(face).filter(|_| !passed.contains(&face))?;
            let point = self.graph.body.span(coedge).point(share);
            (coedge, share) = self.graph.opposite(&band, band.side_of(coedge.edge)?, point)?;
            passed.push(face);
        }
    }

    /// Ties each loop that lies within a blend, as the rim of a hole may, to the nearer of its supports.
    fn bridge_islands(&mut self, face: FaceId) {
        let (body, Some(band)) = (self.graph.body, self.graph.band(face)) else { return };
        let is_island = |walk: &&crate::brep::Loop| {
            walk.iter().all(|it| band.side_of(it.edge).is_none() && !self.gone.contains(&self.graph.across(face, it)))
        };
        for walk in body.faces[face].loops.iter().filter(is_island).collect::<Vec<_>>() {
            let places = walk.iter().flat_map(|&coedge| (1..8).map(move |step| (coedge, f64::from(step) / 8.0)));
            let feet = places.flat_map(|(coedge, share)| {
                let point = body.span(coedge).point(share);
                band.sides.iter().flatten().map(move |&side| {
                    let span = body.span(side);
                    let t = span.nearest(point);
                    let along = (t - span.start) / (span.end - span.start);
                    ((span.curve.at(t) - point).norm(), [(side, along), (coedge, share)])
                })
            });
            let Some((_, nearest)) = feet.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let [Some((first, _)), Some((second, _))] = nearest.map(|place| self.shore(face, place)) else { continue };
            if let Some(link) = self.link([first, second]) {
                self.add_bridge(link, [first, second]);
            }
        }
    }

    /// The edge in which the faces of two places meet between them, running as the first does.
    fn link(&self, places: [Place; 2]) -> Option<Link> {
        let body = self.graph.body;
        let faces = places.map(|(coedge, _)| body.edges[coedge.edge].faces[usize::from(!coedge.forward)]);
        let [a, b] = places.map(|(coedge, share)| body.span(coedge).point(share));
        let meeting = Meeting::crossing(&body.faces[faces[0]].surface, &body.faces[faces[1]].surface);
        let point = meeting.settle(nalgebra::center(&a, &b))?;
        let direction = crossing(body, faces, point).try_normalize(tolerance::TANGENT)?;
        let convexity = direction.dot(&body.span(places[0].0).heading(places[0].1)).signum();
        Some(Link::through(faces, Tip { point, heading: direction * convexity }, convexity))
    }

    fn add_bridge(&mut self, link: Link, [first, second]: [Place; 2]) {
        let start = self.scaffold.add_link(link);
        self.bridges.entry(first.0).or_default().push((first.1, start, second));
        self.bridges.entry(second.0).or_default().push((second.1, start.opposite(), first));
    }

    /// Walks round the gap that some faces leave, crossing each bridge, and makes a corner of each circuit.
    fn add_corners(&mut self, faces: &[FaceId]) -> Result<(), Unfit> {
        let body = self.graph.body;
        let bounds = body.bounds_of(faces.iter().copied());
        let within = bounds.grown(REACH * bounds.diagonal());
        let is_rim = |coedge: &Coedge| body.edges[coedge.edge].faces.iter().any(|face| self.gone.contains(face));
        let coedges = faces.iter().flat_map(|&face| body.faces[face].coedges().map(move |it| (face, it)));
        let rim = coedges.filter(|(face, it)| !self.gone.contains(&self.graph.across(*face, it)));
        let bridges = |coedge: Coedge| self.bridges.get(&coedge).map_or(&[][..], Vec::as_slice);
        // A piece is the stretch of a coedge before the bridge at an index, or after the last.
        let pieces =
            rim.flat_map(|(_, it)| (0..=bridges(it.reversed()).len()).map(move |index| (it.reversed(), index)));
        let mut seen = rustc_hash::FxHashSet::default();
        for mut piece in pieces {
            let (mut legs, mut walk) = (Vec::new(), Vec::new());
            while seen.insert(piece) {
                let (coedge, index) = piece;
                walk.push(coedge);
                piece = if let Some(&(_, leg, (other, _))) = bridges(coedge).get(index) {
                    legs.push(leg);
                    (other, bridges(other).iter().take_while(|bridge| bridge.1 != leg.opposite()).count() + 1)
                } else {
                    let mut next = self.scaffold.after(coedge);
                    while !is_rim(&next) {
                        legs.push(self.scaffold.loosen(next));
                        next = self.scaffold.after(next.reversed());
                    }
                    (next, 0)
                };
            }
            if !legs.is_empty() {
                self.scaffold.add_corner(Corner { legs, within, pinned: None });
            } else if let Some(&coedge) = walk.first().filter(|_| !is_a_hole(body, &walk)) {
                let edge = &body.edges[coedge.edge];
                return Err(Unfit { faces: edge.faces.to_vec(), point: Some(edge.span.point(0.5)) });
            }
        }
        Ok(())
    }
}

/// Whether a loop goes round a hole in its face, which the face can then simply grow over.
fn is_a_hole(body: &Body, walk: &[Coedge]) -> bool {
    /// Enough points of each edge to follow the loop's parameters without a jump.
    const STEPS: u32 = 12;
    let face = &body.faces[body.edges[walk[0].edge].faces[usize::from(!walk[0].forward)]];
    let spans = walk.iter().map(|coedge| body.span(*coedge));
    let points = spans.flat_map(|span| (0..STEPS).map(move |step| span.point(f64::from(step) / f64::from(STEPS))));
    let places: Vec<(f64, f64)> = points.map(|point| face.surface.parameters(point)).collect();
    let periods = face.surface.periods();
    let (mut at, mut area) = ([0.0; 2], 0.0);
    for (from, to) in cyclic::pairs(&places) {
        let step = [cyclic::shortest(to.0 - from.0, periods[0]), cyclic::shortest(to.1 - from.1, periods[1])];
        area += at[0] * step[1] - at[1] * step[0];
        at = [at[0] + step[0], at[1] + step[1]];
    }
    let winds = (0..2).any(|axis| periods[axis].is_some_and(|period| at[axis].abs() > period / 2.0));
    !winds && (area < 0.0) != face.reversed
}
