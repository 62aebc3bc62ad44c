//! The links that solved corners have joined into whole edges, and the curves of those.

use std::collections::BTreeMap;

use super::corner::{Corner, Leg, Source, Step};
use super::link::{GRAZING, Link, crossing, distance};
use crate::brep::{Body, FaceId, VertexId};
use crate::geometry::section::{self, Likeness};
use crate::geometry::{Aabb, Curve, Meeting, Point, Span, Vector, relax, tolerance};

/// Where along an edge a known curve is checked against the faces, since it may have been taken past its old ends.
const STATIONS: [f64; 7] = [0.0, 0.04, 0.27, 0.5, 0.73, 0.96, 1.0];

/// Where a chain ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Node {
    Fixed(VertexId),
    /// An index into [`Network::points`].
    New(usize),
}

#[derive(Clone, Copy)]
enum Stop {
    /// With the direction in which the link arrives.
    At(Node, Vector),
    Join(Leg),
}

/// Links on one curve, in order and turned to run one way.
pub(super) struct Chain {
    /// Each with its index in the scaffold, where it has one.
    pub links: Vec<(Option<usize>, Link)>,
    /// `None` if it closes on itself with no vertex.
    pub ends: Option<[Node; 2]>,
    heading: Vector,
    /// Negative if its ends have passed each other.
    pub length: f64,
}

/// All the edges that a scaffold comes to.
#[derive(Default)]
pub(super) struct Network {
    pub points: Vec<Point>,
    pub chains: Vec<Chain>,
    pub merges: Vec<[FaceId; 2]>,
}

impl Network {
    /// Threads the `live` links through the solved corners.
    pub fn new<'a>(links: &[Link], live: &[bool], corners: impl Iterator<Item = (&'a Corner, &'a [Step])>) -> Self {
        let mut network = Self::default();
        let mut all: Vec<Link> = links.to_vec();
        let mut stops: BTreeMap<Leg, (Stop, f64)> = BTreeMap::new();
        for (corner, steps) in corners {
            let mut legs: BTreeMap<Source, Leg> = (0..).map(Source::Leg).zip(corner.legs.iter().copied()).collect();
            for step in steps {
                match step {
                    Step::Vertex { point, arriving, leaving } => {
                        let node = Node::New(network.points.len());
                        network.points.push(*point);
                        stops.extend(
                            arriving.iter().map(|(it, by)| (legs[it], (Stop::At(node, by.heading), by.travel))),
                        );
                        if let Some((source, ray)) = leaving {
                            let start = Stop::At(node, -ray.link.tips[0].heading);
                            stops.insert(Leg { link: all.len(), end: 0 }, (start, 0.0));
                            legs.insert(*source, Leg { link: all.len(), end: 1 });
                            all.push(ray.link.clone());
                        }
                    }
                    Step::Join([a, b], gap) => {
                        stops.extend([(a, b), (b, a)].map(|(a, b)| (legs[a], (Stop::Join(legs[b]), gap / 2.0))));
                    }
                    Step::Merge(faces) => network.merges.push(*faces),
                }
            }
        }
        let stop = |leg: Leg| {
            let link = &all[leg.link];
            let heading = link.tips[leg.end].heading * if leg.end == 1 { 1.0 } else { -1.0 };
            link.fixed[leg.end].map_or_else(|| stops[&leg], |vertex| (Stop::At(Node::Fixed(vertex), heading), 0.0))
        };
        let mut seen: Vec<bool> = (0..all.len()).map(|link| live.get(link) == Some(&false)).collect();
        for link in 0..all.len() {
            if seen[link] {
                continue;
            }
            let mut first = Leg { link, end: 0 };
            while let (Stop::Join(before), _) = stop(first) {
                first = before.opposite();
                if first.link == link {
                    break;
                }
            }
            let mut chain = Chain { links: Vec::new(), ends: None, heading: Vector::zeros(), length: 0.0 };
            let mut entry = first;
            while !std::mem::replace(&mut seen[entry.link], true) {
                let (link, (exit, travel)) = (&all[entry.link], stop(entry.opposite()));
                chain.length += stop(entry).1 + link.length + travel;
                let index = (entry.link < links.len()).then_some(entry.link);
                chain.links.push((index, if entry.end == 0 { link.clone() } else { link.reversed() }));
                match (exit, stop(first).0) {
                    (Stop::Join(next), _) => entry = next,
                    (Stop::At(end, _), Stop::At(start, arrival)) => {
                        (chain.ends, chain.heading) = (Some([start, end]), -arrival);
                    }
                    (Stop::At(..), Stop::Join(_)) => unreachable!("a chain that has one end has two"),
                }
            }
            network.chains.push(chain);
        }
        network
    }
}

impl Chain {
    pub fn first(&self) -> &Link {
        &self.links[0].1
    }

    pub fn gap(&self) -> f64 {
        self.links.iter().map(|(_, link)| link.gap).fold(0.0, f64::max)
    }

    /// Whether it is too short to be an edge, or its ends have passed each other. One that was as short before is not.
    pub fn has_collapsed(&self) -> bool {
        let was = self.links.iter().filter(|(_, link)| link.edge.is_some()).map(|(_, link)| link.length / 2.0);
        self.length <= was.fold(self.gap(), f64::min)
    }

    /// The curve from one end to the other, within `gap` of them: one that a link has, or else the section of the
    /// faces.
    pub fn span(&self, body: &Body, ends: [Point; 2], gap: f64) -> Option<Span> {
        let first = self.first();
        let heading = if self.ends.is_some() { self.heading } else { first.tips[0].heading };
        let meeting = first.meeting(body);
        let known = self.links.iter().filter_map(|(_, link)| self.along(link, ends, gap));
        let mut known = known.filter(|span| STATIONS.iter().all(|&at| meeting.gap(span.point(at)) <= gap));
        known.next().or_else(|| {
            let points = self.links.iter().flat_map(|(_, link)| [link.tips[0].point, link.middle, link.tips[1].point]);
            let bounds = Aabb::of(points.chain(ends));
            let inner = self.links.iter().filter(|(index, _)| index.is_some()).map(|(_, link)| link.middle);
            let inner: Vec<Point> = inner.collect();
            let like = Likeness {
                middle: inner.get(inner.len() / 2).copied().unwrap_or(nalgebra::center(&ends[0], &ends[1])),
                heading,
                sense: first.convexity * self.sense(body),
                length: self.length,
                within: bounds.grown(bounds.diagonal().max(self.length)),
            };
            section::between(meeting, ends, &like, gap).or_else(|| self.eased(body, ends, gap))
        })
    }

    /// An old edge's curve, or else the chord, eased on to faces whose section is too faint to trace.
    fn eased(&self, body: &Body, ends: [Point; 2], gap: f64) -> Option<Span> {
        let old = self.links.iter().find_map(|(_, link)| link.coedge(body)).map(|coedge| body.span(coedge));
        let (first, meeting) = (self.first(), self.first().meeting(body));
        let span = relax::between(meeting, ends, old.as_ref(), gap)?;
        let limit = Meeting::tangent_limit(meeting.surfaces[0], meeting.surfaces[1]).max(GRAZING);
        let is_alike = |at: f64| {
            let turn = crossing(body, first.faces, span.point(at)).dot(&span.heading(at));
            turn.abs() <= limit || turn * first.convexity > 0.0
        };
        [0.27, 0.5, 0.73].into_iter().all(is_alike).then_some(span)
    }

    /// −1 if just one of the faces looks against its surface's own normal.
    fn sense(&self, body: &Body) -> f64 {
        let [a, b] = self.first().faces.map(|face| body.faces[face].reversed);
        if a == b { 1.0 } else { -1.0 }
    }

    /// The stretch of a link's own curve between the ends.
    fn along(&self, link: &Link, ends: [Point; 2], gap: f64) -> Option<Span> {
        let curve = link.curve.as_ref().filter(|curve| ends.iter().all(|end| distance(curve, *end) <= gap))?;
        let tip = link.tips[0];
        let way = curve.eval(curve.parameter(tip.point)).1.dot(&tip.heading).signum();
        let parameter = |point: Point| match (curve, curve.parameter(point)) {
            (Curve::Spline(_), t) if (curve.at(t) - point).norm() > gap / 2.0 => curve.parameter_near(point, t),
            (_, t) => t,
        };
        let [start, end] = ends.map(parameter);
        let sweep = match curve.period() {
            Some(period) if (ends[0] - ends[1]).norm() <= tolerance::EXACT => period,
            Some(period) => ((end - start) * way).rem_euclid(period),
            None => (end - start) * way,
        };
        (sweep > 0.0).then(|| Span::new(curve.clone(), start, start + sweep * way))
    }
}
