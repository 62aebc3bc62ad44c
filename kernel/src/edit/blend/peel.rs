//! Taking faces off, and closing the gap with the faces round it.
//!
//! A blend stands in for an edge between its supports, so a few *bridges* across it give points of that edge. They cut
//! the gap into corners. The rim of a hole, or of any other face, is one corner.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Graph, groups};
use super::support::{self, Support};
use crate::brep::{Body, Coedge, EdgeId, FaceId, Loop};
use crate::edit::scaffold::{Corner, Leg, Link, Scaffold, Tip, Unfit, crossing};
use crate::edit::state::State;
use crate::geometry::{Meeting, Point, Vector, tolerance};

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
    bridges: rustc_hash::FxHashMap<Coedge, Vec<(f64, Vec<Leg>, Place)>>,
    /// For each edge between two blends, the support that they have used up there.
    supports: BTreeMap<EdgeId, Option<FaceId>>,
    traces: BTreeMap<FaceId, Vec<Trace>>,
}

pub(super) fn peel(graph: &Graph, gone: &BTreeSet<FaceId>) -> Result<Peeled, Unfit> {
    let (bridges, supports, traces) = Default::default();
    let mut peel = Peel { graph, gone, scaffold: Scaffold::new(graph.body), bridges, supports, traces };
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
    if body.faces.get(face).is_none() {
        return true;
    }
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
        let [Some((first, before)), Some((second, after))] = places.map(|place| self.shore(face, place)) else {
            return;
        };
        // Of blends that lie side by side only one has the bridges, so that none cross.
        let is_first = before.iter().chain(&after).all(|(other, _)| face < *other);
        let mut stops = vec![self.landing(first)];
        stops.extend(before.iter().rev().filter_map(|(_, join)| self.support_at(*join)));
        let own = stops.len() - 1;
        stops.extend(after.iter().filter_map(|(_, join)| self.support_at(*join)));
        stops.push(self.landing(second));
        let heading = self.graph.body.span(first.0).heading(first.1);
        let links = stops.windows(2).map(|pair| self.link([pair[0], pair[1]], heading));
        let Some(links) = links.collect::<Option<Vec<Link>>>() else { return };
        self.traces.entry(face).or_default().push(Trace { faces: links[own].faces, point: links[own].middle });
        if is_first {
            self.add_bridge(links, [first, second]);
        }
    }

    /// The place on a face that stays which is straight on from a place on a blend's side. With it come the blends
    /// between, each with the place at which it is entered.
    fn shore(&self, mut face: FaceId, (mut coedge, mut share): Place) -> Option<(Place, Vec<(FaceId, Place)>)> {
        let mut passed: Vec<(FaceId, Place)> = Vec::new();
        loop {
            face = self.graph.across(face, &coedge);
            if !self.gone.contains(&face) {
                return Some(((coedge.reversed(), 1.0 - share), passed));
            }
            let band = self.graph.band(face).filter(|_| passed.iter().all(|(other, _)| *other != face))?;
            let point = self.graph.body.span(coedge).point(share);
            passed.push((face, (coedge, share)));
            (coedge, share) = self.graph.opposite(&band, band.side_of(coedge.edge)?, point)?;
        }
    }

    fn landing(&self, (coedge, share): Place) -> (FaceId, Point) {
        let body = self.graph.body;
        (body.edges[coedge.edge].faces[usize::from(!coedge.forward)], body.span(coedge).point(share))
    }

    /// The support that two blends have used up where they join, if they have.
    fn support_at(&mut self, (join, share): Place) -> Option<(FaceId, Point)> {
        let (graph, scaffold) = (self.graph, &mut self.scaffold);
        let support =
            self.supports.entry(join.edge).or_insert_with(|| match support::used_up(graph, self.gone, join.edge)? {
                Support::Elsewhere(face) => Some(face),
                Support::Lost(surface, reversed) => {
                    Some(scaffold.add_face(surface, reversed, graph.body.edges[join.edge].faces[0]))
                }
            });
        support.map(|face| (face, graph.body.span(join).point(share)))
    }

    /// Ties each loop that lies within a blend, as the rim of a hole may, to the nearer of its supports.
    fn bridge_islands(&mut self, face: FaceId) {
        let (body, Some(band)) = (self.graph.body, self.graph.band(face)) else { return };
        let is_island = |walk: &&Loop| {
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
            let heading = body.span(first.0).heading(first.1);
            if let Some(link) = self.link([first, second].map(|place| self.landing(place)), heading) {
                self.add_bridge(vec![link], [first, second]);
            }
        }
    }

    /// The edge in which two faces meet between a point of each, running more with `heading` than against it.
    fn link(&self, [(left, a), (right, b)]: [(FaceId, Point); 2], heading: Vector) -> Option<Link> {
        let body = &self.scaffold.body;
        let meeting = Meeting::crossing(&body.faces[left].surface, &body.faces[right].surface);
        let point = meeting.settle(nalgebra::center(&a, &b))?;
        let direction = crossing(body, [left, right], point).try_normalize(tolerance::TANGENT)?;
        let convexity = direction.dot(&heading).signum();
        Some(Link::through([left, right], Tip { point, heading: direction * convexity }, convexity))
    }

    /// A bridge of `links` side by side, from left to right.
    fn add_bridge(&mut self, links: Vec<Link>, [first, second]: [Place; 2]) {
        let starts: Vec<Leg> = links.into_iter().map(|link| self.scaffold.add_link(link)).collect();
        let ends = starts.iter().rev().map(|leg| leg.opposite()).collect();
        self.bridges.entry(first.0).or_default().push((first.1, starts, second));
        self.bridges.entry(second.0).or_default().push((second.1, ends, first));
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
                piece = if let Some((_, bridge, (other, _))) = bridges(coedge).get(index) {
                    legs.extend(bridge);
                    let back = bridge[0].opposite();
                    (*other, bridges(*other).iter().take_while(|it| !it.1.contains(&back)).count() + 1)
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
    let course = body.course(walk);
    course.laps == [0, 0] && course.is_anticlockwise == body.faces[body.walker(walk[0])].reversed
}
