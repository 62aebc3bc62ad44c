//! A change of topology that is known beforehand, and the geometry that goes with it.
//!
//! A *scaffold* says which faces meet in which edges, its *links*, and which of those come together at each *corner*.
//! Solving it finds the vertices of each corner and the curves between them. An edge whose ends pass each other is
//! contracted, and its two corners are solved as one.

mod assemble;
mod band;
mod chain;
mod corner;
mod link;
mod vertex;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub(in crate::edit) use self::band::Band;
use self::chain::Network;
pub(in crate::edit) use self::corner::{Corner, Leg};
use self::corner::{MOST_LEGS, Step};
pub(in crate::edit) use self::link::{Link, Tip, crossing};
pub(in crate::edit) use self::vertex::meet;
use crate::brep::{Body, Coedge, EdgeId, Face, FaceId, VertexId};
use crate::edit::regenerate::fuse;
use crate::edit::state::{Front, State};
use crate::geometry::{Aabb, Point, Surface, cyclic, effort};

pub(in crate::edit) struct Scaffold {
    /// The old topology, and any new faces, which have no loops yet.
    pub body: Body,
    pub links: Vec<Link>,
    /// Pairs of faces between which no corner may make a new edge.
    pub kept_apart: Vec<[FaceId; 2]>,
    /// The new faces that are blends. No corner puts a vertex on one beyond its springs.
    pub bands: BTreeMap<FaceId, Band>,
    corners: Vec<(Corner, Option<Vec<Step>>)>,
    /// For each link, whether it has not been contracted.
    live: Vec<bool>,
    link_of: BTreeMap<EdgeId, usize>,
    /// The coedge after each, in the faces that have been asked about.
    successors: rustc_hash::FxHashMap<Coedge, Coedge>,
    dropped_faces: BTreeSet<FaceId>,
    dropped_edges: BTreeSet<EdgeId>,
    dropped_vertices: BTreeSet<VertexId>,
    /// The faces that have lost a whole loop to contractions.
    used_up: BTreeSet<FaceId>,
}

/// Faces that do not close up.
#[derive(Debug)]
pub(in crate::edit) struct Unfit {
    pub faces: Vec<FaceId>,
    pub point: Option<Point>,
}

impl Leg {
    /// The other end of the same link.
    pub fn opposite(self) -> Self {
        Self { end: 1 - self.end, ..self }
    }
}

impl Scaffold {
    pub fn new(body: &Body) -> Self {
        let (links, corners, live, link_of, successors) = Default::default();
        let (dropped_faces, dropped_edges, dropped_vertices, used_up) = Default::default();
        let body = body.clone();
        Self {
            body,
            links,
            kept_apart: Vec::new(),
            bands: BTreeMap::new(),
            corners,
            live,
            link_of,
            successors,
            dropped_faces,
            dropped_edges,
            dropped_vertices,
            used_up,
        }
    }

    /// Takes out a face with its edges and vertices.
    pub fn drop_face(&mut self, face: FaceId) {
        self.dropped_faces.insert(face);
        for coedge in self.body.faces[face].coedges().collect::<Vec<_>>() {
            self.drop_edge(coedge.edge);
        }
    }

    /// Takes out an edge with its vertices. Every other edge at those must become a leg.
    pub fn drop_edge(&mut self, edge: EdgeId) {
        self.dropped_edges.insert(edge);
        self.dropped_vertices.extend(self.body.edges[edge].ends);
    }

    /// Adds a face with no loops yet, in the shell of the face that it is `beside`.
    pub fn add_face(&mut self, surface: Surface, reversed: bool, beside: FaceId) -> FaceId {
        let (entities, surface_entity, cache) = Default::default();
        let (loops, shell) = (Vec::new().into(), self.body.faces[beside].shell);
        self.body.faces.push(Face { surface, reversed, loops, shell, entities, surface_entity, edited: true, cache })
    }

    /// Adds a link, and returns its start.
    pub fn add_link(&mut self, link: Link) -> Leg {
        self.links.push(link);
        self.live.push(true);
        Leg { link: self.links.len() - 1, end: 0 }
    }

    pub fn add_corner(&mut self, corner: Corner) {
        self.corners.push((corner, None));
    }

    /// Gives the link that an edge is to have, where the body's own curve for it is out of date.
    pub fn stand_in(&mut self, link: Link) {
        let (edge, index) = (link.edge, self.add_link(link).link);
        self.link_of.extend(edge.map(|edge| (edge, index)));
    }

    /// Loosens the end of an edge from which `leaving` sets out.
    pub fn loosen(&mut self, leaving: Coedge) -> Leg {
        let link = match self.link_of.get(&leaving.edge) {
            Some(link) => *link,
            None => self.add_link(Link::of_edge(&self.body, leaving.edge)).link,
        };
        self.link_of.insert(leaving.edge, link);
        let end = usize::from(!leaving.forward);
        self.dropped_vertices.extend(self.links[link].fixed[end].take());
        Leg { link, end }
    }

    /// The next coedge of the same loop.
    pub fn after(&mut self, coedge: Coedge) -> Coedge {
        if !self.successors.contains_key(&coedge) {
            let face = &self.body.faces[self.body.edges[coedge.edge].faces[usize::from(!coedge.forward)]];
            self.successors.extend(face.loops.iter().flat_map(|walk| cyclic::pairs(walk)).map(|(a, b)| (*a, *b)));
        }
        self.successors[&coedge]
    }

    /// The coedges that leave a vertex, clockwise from `first`.
    pub fn fan(&mut self, first: Coedge) -> Vec<Coedge> {
        let next = |coedge: &Coedge| Some(self.after(coedge.reversed())).filter(|next| *next != first);
        std::iter::successors(Some(first), next).collect()
    }

    /// Finds the geometry, for [`finish`](crate::edit::ends::finish) to check. Edges are contracted where they must be,
    /// as long as `may_go` allows each face that this uses up.
    pub fn solve(mut self, may_go: Option<&dyn Fn(FaceId) -> bool>) -> Result<State, Unfit> {
        let network = loop {
            let (doomed, unfit) = match self.network() {
                Ok(network) => break network,
                Err(fault) => fault,
            };
            let Some(may_go) = may_go.filter(|_| !doomed.is_empty() && effort::check().is_ok()) else {
                return Err(unfit);
            };
            doomed.into_iter().for_each(|link| self.contract(link));
            if !self.used_up.iter().all(|face| may_go(*face)) {
                tracing::debug!(faces = ?self.used_up, "a face that must stay would be used up");
                return Err(unfit);
            }
        };
        let (mut body, origins) = self.assemble(&network)?;
        let ends = self.links.iter().filter_map(|link| body.edges.get(link.edge?)).flat_map(|edge| edge.ends);
        let ends: BTreeSet<VertexId> = ends.filter(|end| body.vertices[*end].entity.is_none()).collect();
        let faces: BTreeSet<FaceId> = self.links.iter().flat_map(|link| link.faces).collect();
        let faces: Vec<FaceId> = faces.into_iter().filter(|face| body.faces.get(*face).is_some()).collect();
        let beside = faces.iter().flat_map(|face| self.body.neighbours(*face));
        let checked: BTreeSet<FaceId> = beside.chain(faces.iter().copied()).collect();
        let is_broken = |face: &FaceId| body.faces.get(*face).is_some() && body.check_links(*face).is_err();
        if let Some(face) = checked.into_iter().find(is_broken) {
            return Err(Unfit { faces: vec![face], point: None });
        }
        body.separate_fans();
        fuse(&mut body, &faces, &ends);
        Ok(State { body, t: 1.0, front: Rc::new(Front { origins, ..Front::default() }) })
    }

    /// The edges that the corners come to, or else the links whose contraction may mend what is wrong.
    fn network(&mut self) -> Result<Network, (Vec<usize>, Unfit)> {
        for (corner, steps) in self.corners.iter_mut().filter(|(_, steps)| steps.is_none()) {
            *steps = corner.solve(&self.body, &self.links, &self.kept_apart, &self.bands);
            if steps.is_none() {
                tracing::debug!(legs = %corner.describe(&self.body, &self.links), "a corner has no solution");
                let links = || corner.legs.iter().map(|leg| (leg, &self.links[leg.link]));
                let bounds = Aabb::of(links().map(|(leg, link)| link.tips[leg.end].point));
                // An edge no longer than the corner is wide may have been all but hidden in it.
                let short = links().filter(|(_, link)| link.edge.is_some() && link.length <= bounds.diagonal());
                let shortest = short.min_by(|a, b| a.1.length.total_cmp(&b.1.length)).map(|(leg, _)| leg.link);
                let faces = links().map(|(leg, link)| link.faces[leg.end]).collect();
                let doomed = shortest.filter(|_| corner.legs.len() < MOST_LEGS).into_iter().collect();
                return Err((doomed, Unfit { faces, point: Some(bounds.center()) }));
            }
        }
        let solved = self.corners.iter().filter_map(|(corner, steps)| Some((corner, steps.as_deref()?)));
        let network = Network::new(&self.links, &self.live, solved);
        let shortest = |chain: &'_ chain::Chain| {
            let links = chain.links.iter().filter_map(|(index, _)| *index);
            links.min_by(|a, b| self.links[*a].length.total_cmp(&self.links[*b].length))
        };
        let doomed: Vec<usize> = network.chains.iter().filter(|it| it.has_collapsed()).filter_map(shortest).collect();
        match doomed.first().map(|&link| &self.links[link]) {
            Some(link) => Err((doomed.clone(), Unfit { faces: link.faces.to_vec(), point: Some(link.middle) })),
            None => Ok(network),
        }
    }

    /// Shrinks a link to a point. That joins its two corners, or splits the one that has both its ends.
    pub fn contract(&mut self, link: usize) {
        tracing::debug!(link = %self.links[link].describe(&self.body, 0), "contracting");
        let ends = [0, 1].map(|end| Leg { link, end });
        let corners = || ends.iter().filter_map(|leg| self.corner_of(*leg)).map(|index| &self.corners[index].0);
        let within = corners().map(|corner| corner.within).fold(Aabb::EMPTY, Aabb::union);
        let pinned = corners().find_map(|corner| corner.pinned);
        for end in 0..2 {
            if let (Some(edge), Some(_)) = (self.links[link].edge, self.links[link].fixed[end]) {
                let legs = self.fan(Coedge { edge, forward: end == 0 }).into_iter().map(|it| self.loosen(it)).collect();
                self.add_corner(Corner { legs, within, pinned: None });
            }
        }
        self.live[link] = false;
        let mut legs_after = |leg: Leg| {
            let (Corner { mut legs, .. }, _) = self.corners.swap_remove(self.corner_of(leg)?);
            let at = legs.iter().position(|other| *other == leg)?;
            legs.rotate_left(at);
            Some(legs.split_off(1))
        };
        let first = legs_after(ends[0]).unwrap_or_default();
        let groups = match legs_after(ends[1]) {
            Some(second) => vec![[first, second].concat()],
            None => first.split(|leg| *leg == ends[1]).map(<[Leg]>::to_vec).collect(),
        };
        // Between the start of the link and its end, clockwise, is the face on its right.
        for (legs, side) in groups.into_iter().zip([1, 0]) {
            if legs.is_empty() {
                self.used_up.insert(self.links[link].faces[side]);
            } else {
                self.add_corner(Corner { legs, within, pinned });
            }
        }
    }

    fn corner_of(&self, leg: Leg) -> Option<usize> {
        self.corners.iter().position(|(corner, _)| corner.legs.contains(&leg))
    }
}
