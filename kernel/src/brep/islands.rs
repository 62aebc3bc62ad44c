//! The features of a perforated plate, indexed so that an edit of one need not visit the others.
//!
//! A *host* is a flat face with very many loops. An *island* is a set of faces, such as a hole or a stud, that meets the
//! rest of the body only in inner loops of hosts. Without any of its islands, a body is still a closed one.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Weak};

use petgraph::unionfind::UnionFind;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use smallvec::SmallVec;

use super::{Body, Face, FaceId};
use crate::geometry::{Aabb, Surface};

/// With fewer loops than this, visiting them all costs less than leaving some out.
const MANY_LOOPS: usize = 256;
/// The index is dropped once edits have been near one island in so many.
const STALE_AT_ONE_IN: usize = 8;

/// Some faces, and the loops of hosts that bound them.
#[derive(Debug, Default)]
struct Patch {
    faces: SmallVec<[FaceId; 2]>,
    loops: SmallVec<[(FaceId, usize); 2]>,
}

#[derive(Debug)]
struct Index {
    /// The hosts, and all else that is in no island.
    mainland: Patch,
    islands: Vec<Patch>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Islands {
    body: Weak<Body>,
    index: Arc<Index>,
    /// The islands that may have left their boxes since the index was made.
    edited: Arc<BTreeSet<usize>>,
}

/// A body without its far islands. Its faces, edges and vertices have the ids that they have in the whole.
pub(crate) struct Excerpt {
    pub body: Arc<Body>,
    islands: Islands,
    /// For each host, where the loops that it has here are among all of its loops.
    places: BTreeMap<FaceId, Vec<usize>>,
}

impl Islands {
    /// `None` if the body has too few to matter.
    pub fn of(body: &Arc<Body>) -> Option<Self> {
        Self::on_hosts_with(MANY_LOOPS, body)
    }

    /// The same, where a host has at least so many `loops`.
    pub fn on_hosts_with(loops: usize, body: &Arc<Body>) -> Option<Self> {
        let is_host = |face: &Face| face.loops.len() >= loops && matches!(face.surface, Surface::Plane(_));
        let hosts: Vec<FaceId> = body.faces.iter().filter(|(_, face)| is_host(face)).map(|(id, _)| id).collect();
        if hosts.is_empty() || body.shells.len() > 1 {
            return None;
        }
        let (mainland, islands) = patches(body, &hosts);
        let boxed = |(index, island): (usize, &Patch)| {
            let bounds = body.bounds_of(island.faces.iter().copied());
            let is_usable = !bounds.is_empty() && bounds.diagonal().is_finite();
            is_usable.then(|| GeomWithData::new(Rectangle::from_aabb(envelope(bounds)), index))
        };
        let boxes = RTree::bulk_load(islands.iter().enumerate().map(boxed).collect::<Option<_>>()?);
        let index = Arc::new(Index { mainland, islands, boxes });
        Some(Self { body: Arc::downgrade(body), index, edited: Arc::default() })
    }

    /// Whether these are the islands of this very body.
    pub fn are_of(&self, body: &Arc<Body>) -> bool {
        std::ptr::eq(self.body.as_ptr(), Arc::as_ptr(body))
    }

    /// Their body, with none of the islands that are clear of `zone`.
    pub fn excerpt(&self, whole: &Arc<Body>, zone: Aabb) -> Excerpt {
        let Index { mainland, islands, boxes } = &*self.index;
        let near = boxes.locate_in_envelope_intersecting(&envelope(zone)).map(|leaf| leaf.data);
        let mut kept = BTreeSet::clone(&self.edited);
        kept.extend(near);
        let patches = || kept.iter().map(|index| &islands[*index]).chain([mainland]);
        let mut places: BTreeMap<FaceId, Vec<usize>> = BTreeMap::new();
        patches()
            .flat_map(|patch| &patch.loops)
            .for_each(|(host, place)| places.entry(*host).or_default().push(*place));
        places.values_mut().for_each(|places| places.sort_unstable());

        let as_read = Some(whole.as_read.clone().unwrap_or_else(|| whole.clone()));
        let (faces, edges, vertices) = (whole.faces.emptied(), whole.edges.emptied(), whole.vertices.emptied());
        let mut body = Body { faces, edges, vertices, shells: whole.shells.clone(), as_read };
        for &id in patches().flat_map(|patch| &patch.faces) {
            let mut face = whole.faces[id].clone();
            if let Some(places) = places.get(&id) {
                face.loops = places.iter().map(|place| face.loops[*place].clone()).collect();
                face.cache = Default::default();
            }
            for coedge in face.coedges().filter(|coedge| coedge.forward) {
                let edge = &whole.edges[coedge.edge];
                edge.ends.into_iter().for_each(|end| body.vertices.put(end, whole.vertices[end].clone()));
                body.edges.put(coedge.edge, edge.clone());
            }
            body.faces.put(id, face);
        }
        Excerpt { body: Arc::new(body), islands: Self { edited: Arc::new(kept), ..self.clone() }, places }
    }
}

impl Excerpt {
    pub fn is_host(&self, face: FaceId) -> bool {
        self.places.contains_key(&face)
    }

    /// The `whole` body with the changes that led from this excerpt to `edited`, and its islands unless they are stale.
    /// `None` if a face or a host's loop has come or gone.
    pub fn put_back(self, whole: &Body, edited: &Body) -> Option<(Arc<Body>, Option<Islands>)> {
        let keeps_its_loops = |(host, places): (&FaceId, &Vec<usize>)| edited.faces[*host].loops.len() == places.len();
        if !edited.faces.ids().eq(self.body.faces.ids()) || !self.places.iter().all(keeps_its_loops) {
            return None;
        }
        let mut body = Body { as_read: self.body.as_read.clone(), ..whole.clone() };
        body.faces.take_changes(&self.body.faces, &edited.faces);
        body.edges.take_changes(&self.body.edges, &edited.edges);
        body.vertices.take_changes(&self.body.vertices, &edited.vertices);
        for (&host, places) in &self.places {
            let (mut loops, new) = (whole.faces[host].loops.clone(), &edited.faces[host].loops);
            if self.body.faces[host].loops != *new {
                let loops = Arc::make_mut(&mut loops);
                places.iter().zip(new.iter()).for_each(|(place, walk)| loops[*place] = walk.clone());
            }
            let face = &mut body.faces[host];
            (face.loops, face.cache) = (loops, Default::default());
            // The outer loop alone gives a flat face its box.
            _ = face.cache.bounds.set(edited.face_bounds(host));
        }
        let body = Arc::new(body);
        let is_fresh = self.islands.edited.len() * STALE_AT_ONE_IN <= self.islands.index.islands.len();
        let islands = is_fresh.then(|| Islands { body: Arc::downgrade(&body), ..self.islands });
        Some((body, islands))
    }
}

/// The mainland and the islands. The `hosts` are in ascending order.
fn patches(body: &Body, hosts: &[FaceId]) -> (Patch, Vec<Patch>) {
    let mut joined = UnionFind::<u32>::new(body.faces.next_id().into());
    for (_, edge) in body.edges.iter().filter(|(_, it)| it.faces.iter().all(|face| hosts.binary_search(face).is_err()))
    {
        joined.union(edge.faces[0].0, edge.faces[1].0);
    }
    let mut shores = Vec::new();
    for &host in hosts {
        joined.union(hosts[0].0, host.0);
        let outer = body.outer_loop(host);
        for (place, walk) in body.faces[host].loops.iter().enumerate() {
            let beyond = || walk.iter().map(|coedge| body.edges[coedge.edge].across(host));
            let shore = beyond().next().filter(|_| outer != Some(place)).unwrap_or(host);
            beyond().for_each(|face| _ = joined.union(shore.0, face.0));
            shores.push((shore, (host, place)));
        }
    }
    let leaders = joined.into_labeling();
    let mut patches: Vec<Patch> = leaders.iter().map(|_| Patch::default()).collect();
    let patch = |face: FaceId| leaders[usize::from(face)] as usize;
    body.faces.ids().for_each(|face| patches[patch(face)].faces.push(face));
    shores.into_iter().for_each(|(shore, walk)| patches[patch(shore)].loops.push(walk));
    let mainland = std::mem::take(&mut patches[patch(hosts[0])]);
    patches.retain(|patch| !patch.faces.is_empty());
    (mainland, patches)
}

fn envelope(bounds: Aabb) -> AABB<[f64; 3]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}
