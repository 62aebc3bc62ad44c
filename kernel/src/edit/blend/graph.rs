//! The blend graph: which faces each blend rests on, and which blends go on from it. It is read as it is asked for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use petgraph::unionfind::UnionFind;

use super::profile::Profile;
use crate::brep::{Body, Coedge, EdgeId, FaceId};
use crate::edit::drive::stated_radius;
use crate::geometry::{Point, Surface};

/// Blends whose sizes differ by less than this share are of one size. A fitted surface shows it no better.
const SAME_SIZE: f64 = 2e-2;
/// A patch that fills a corner, or goes on from a blend, is at most this many times as wide as the blend's size.
const WIDEST_PATCH: f64 = 2.5;

/// A fillet or chamfer face that stands in for a stretch of edge.
#[derive(Debug)]
pub(in crate::edit) struct Band {
    /// Its coedges along each of the two faces that it rests on, its *supports*. The others run across it.
    pub sides: [Vec<Coedge>; 2],
    pub profile: Profile,
}

pub(in crate::edit) struct Graph<'a> {
    pub body: &'a Body,
    bands: RefCell<BTreeMap<FaceId, Option<Rc<Band>>>>,
}

impl Band {
    /// The side that an edge is on.
    pub fn side_of(&self, edge: EdgeId) -> Option<usize> {
        self.sides.iter().position(|side| side.iter().any(|coedge| coedge.edge == edge))
    }
}

impl<'a> Graph<'a> {
    pub fn new(body: &'a Body) -> Self {
        Self { body, bands: RefCell::default() }
    }

    /// The face as a blend, if it has the shape of one.
    pub fn band(&self, face: FaceId) -> Option<Rc<Band>> {
        let read = || {
            let fillet = self
                .body
                .blend(face)
                .map(|it| (Profile::Fillet(stated_radius(self.body, face, it.radius).abs()), it.sides));
            let (profile, sides) =
                fillet.or_else(|| self.body.bevel(face).map(|it| (Profile::Chamfer(it.legs), it.sides)))?;
            Some(Rc::new(Band { sides, profile }))
        };
        self.bands.borrow_mut().entry(face).or_insert_with(read).clone()
    }

    /// As [`band`](Self::band), but not for a wall that merely has a blend's shape, such as the end of a slot.
    pub fn blend(&self, face: FaceId) -> Option<Rc<Band>> {
        self.band(face).filter(|band| matches!(band.profile, Profile::Chamfer(_)) || self.body.is_fillet(face))
    }

    pub fn across(&self, face: FaceId, coedge: &Coedge) -> FaceId {
        self.body.edges[coedge.edge].across(face)
    }

    pub fn supports(&self, face: FaceId) -> Vec<FaceId> {
        let band = self.band(face);
        band.iter().flat_map(|band| band.sides.iter().flatten()).map(|coedge| self.across(face, coedge)).collect()
    }

    /// The edges that run across a blend, or all those of any other face, each with the face beyond it.
    pub fn ends(&self, face: FaceId) -> impl Iterator<Item = (EdgeId, FaceId)> {
        let band = self.band(face);
        let ends = self.body.faces[face].coedges();
        let ends = ends.filter(move |coedge| band.as_ref().is_none_or(|band| band.side_of(coedge.edge).is_none()));
        ends.map(move |coedge| (coedge.edge, self.across(face, &coedge)))
    }

    /// Some faces, and those that cannot be without them: the patches at the corners of blends, and the blends whose
    /// own edges run across those that go.
    pub fn with_dependants(&self, faces: &[FaceId]) -> BTreeSet<FaceId> {
        let mut gone: BTreeSet<FaceId> = faces.iter().copied().collect();
        let size = |face: FaceId| match self.body.faces[face].surface {
            Surface::Sphere { radius, .. } => self.body.is_fillet(face).then_some(radius),
            _ => self.band(face).map(|band| band.profile.size()),
        };
        let mut open: Vec<(FaceId, Option<f64>)> = faces.iter().map(|&face| (face, size(face))).collect();
        while let Some((face, size)) = open.pop() {
            let is_bore = || self.body.faces[face].reversed && self.body.goes_round(face);
            if size.is_none() && !is_bore() {
                continue;
            }
            for (edge, other) in self.ends(face) {
                if gone.contains(&other) {
                    continue;
                }
                let follows = match self.blend(other) {
                    Some(band) => band.side_of(edge).is_some_and(|side| {
                        band.sides[side].iter().all(|coedge| gone.contains(&self.across(other, coedge)))
                    }),
                    None => size.is_some_and(|size| self.is_patch(other, edge, size, &gone)),
                };
                if follows {
                    gone.insert(other);
                    open.push((other, self.band(other).map(|band| band.profile.size()).or(size)));
                }
            }
        }
        gone
    }

    /// Whether a face that is no blend only finishes one of some `size`, which it meets at `edge`.
    fn is_patch(&self, face: FaceId, edge: EdgeId, size: f64, gone: &BTreeSet<FaceId>) -> bool {
        let body = self.body;
        let is_narrow = || {
            let perimeter: f64 = body.faces[face].coedges().map(|it| body.edges[it.edge].span.length()).sum();
            2.0 * body.face_measures(face).area <= WIDEST_PATCH * size * perimeter
        };
        let among_chamfers = || {
            let is_chamfer =
                |other: FaceId| self.band(other).is_some_and(|it| matches!(it.profile, Profile::Chamfer(_)));
            body.neighbours(face)
                .all(|other| gone.contains(&other) && is_chamfer(other) && !self.supports(other).contains(&face))
        };
        let is_support = || body.neighbours(face).any(|it| gone.contains(&it) && self.supports(it).contains(&face));
        match body.faces[face].surface {
            Surface::Unknown => false,
            Surface::Plane(_) => among_chamfers(),
            Surface::Cylinder { radius, .. } if (radius - size).abs() > SAME_SIZE * size => false,
            _ => body.is_tangent(edge) && !is_support() && !body.is_round_end(face) && is_narrow(),
        }
    }

    /// The other blends that rest on the sides of some, or that those rest on with their own sides.
    pub fn alongside(&self, blends: &BTreeSet<FaceId>) -> Vec<FaceId> {
        let sides = |face: FaceId| {
            let coedges = self.band(face).map_or(Vec::new(), |band| band.sides.concat());
            coedges.into_iter().map(move |coedge| (coedge.edge, self.across(face, &coedge)))
        };
        let is_alongside = |&(edge, other): &(EdgeId, FaceId)| {
            !blends.contains(&other) && self.blend(other).is_some_and(|band| band.side_of(edge).is_some())
        };
        blends.iter().flat_map(|&face| sides(face)).filter(is_alongside).map(|(_, other)| other).collect()
    }

    /// All that must be peeled for some blends to be laid again: their chains, what rests on those, and the chains that
    /// share their corner patches or their mitres.
    pub fn with_all_that_follow(&self, blends: &BTreeSet<FaceId>) -> BTreeSet<FaceId> {
        let mut faces: Vec<FaceId> = blends.iter().copied().collect();
        loop {
            let gone = self.with_dependants(&self.whole_chains(&faces).into_iter().collect::<Vec<_>>());
            let patches = gone.iter().filter(|face| self.band(**face).is_none());
            let ends_there =
                |&(edge, other): &(EdgeId, FaceId)| self.blend(other).is_some_and(|it| it.side_of(edge).is_none());
            let others = patches.flat_map(|&face| self.ends(face)).filter(ends_there).map(|(_, other)| other);
            let mitred = gone.iter().flat_map(|&face| self.mitred_with(face));
            let all: BTreeSet<FaceId> = others.chain(mitred).chain(gone.iter().copied()).collect();
            if all.len() == faces.len() {
                return all;
            }
            faces = all.into_iter().collect();
        }
    }

    /// The fillets that a blend meets end to end at a crease. Without it, its edge would go on smoothly round them.
    fn mitred_with(&self, face: FaceId) -> impl Iterator<Item = FaceId> {
        let supports = self.supports(face);
        let is_mitre = move |&(edge, other): &(EdgeId, FaceId)| {
            let ends_there =
                |band: Rc<Band>| matches!(band.profile, Profile::Fillet(_)) && band.side_of(edge).is_none();
            !self.body.is_tangent(edge)
                && self.blend(other).is_some_and(ends_there)
                && self.supports(other).iter().any(|support| supports.contains(support))
        };
        self.ends(face).filter(is_mitre).map(|(_, other)| other)
    }

    /// Of all that must be peeled together, those that were made last: no other rests on their chains.
    pub fn newest(&self, blends: BTreeSet<FaceId>) -> BTreeSet<FaceId> {
        let rested_on = blends.iter().flat_map(|&face| self.supports(face)).filter(|it| blends.contains(it));
        let older = self.whole_chains(&rested_on.collect::<Vec<_>>());
        let newest = blends.difference(&older).copied().filter(|face| self.band(*face).is_some());
        Some(self.with_all_that_follow(&newest.collect())).filter(|newest| !newest.is_empty()).unwrap_or(blends)
    }

    /// The blend that goes on from another along one line of edges, across `edge`.
    pub fn continues(&self, face: FaceId, edge: EdgeId) -> Option<FaceId> {
        let other = self.body.edges[edge].across(face);
        let [a, b] = [self.band(face)?, self.band(other)?];
        let (size, other_size) = (a.profile.size(), b.profile.size());
        let alike = std::mem::discriminant(&a.profile) == std::mem::discriminant(&b.profile)
            && (size - other_size).abs() <= SAME_SIZE * size;
        (alike && a.side_of(edge).or(b.side_of(edge)).is_none() && self.body.is_tangent(edge)).then_some(other)
    }

    /// Some blends, with the rest of their chains.
    pub fn whole_chains(&self, faces: &[FaceId]) -> BTreeSet<FaceId> {
        let (mut found, mut open) = (faces.iter().copied().collect::<BTreeSet<_>>(), faces.to_vec());
        while let Some(face) = open.pop() {
            let next = self.ends(face).filter_map(|(edge, _)| self.continues(face, edge));
            open.extend(next.filter(|other| found.insert(*other)));
        }
        found
    }

    /// Some faces, sorted into chains. One that is not a blend stays with all that it touches, as a bore with its rims.
    pub fn chains(&self, faces: &[FaceId]) -> Vec<Vec<FaceId>> {
        let is_plain = |face: FaceId| self.band(face).is_none() && !self.body.is_fillet(face);
        let linked = |face: FaceId| {
            let ends = self.ends(face);
            ends.filter(move |&(edge, _)| is_plain(face) || self.continues(face, edge).is_some())
        };
        groups(faces, faces.iter().flat_map(|&face| linked(face).map(move |(_, other)| [face, other])))
    }

    /// The point of a blend's other side that is straight across from a point of one side, with its coedge and the
    /// share of the way along that. `None` if the other side ends short of there.
    pub fn opposite(&self, band: &Band, side: usize, point: Point) -> Option<(Coedge, f64)> {
        let foot = |coedge: &Coedge| {
            let span = self.body.span(*coedge);
            let t = span.nearest(point);
            (*coedge, (t - span.start) / (span.end - span.start), (span.curve.at(t) - point).norm())
        };
        let (coedge, share, _) = band.sides[1 - side].iter().map(foot).min_by(|a, b| a.2.total_cmp(&b.2))?;
        (share > 0.0 && share < 1.0).then_some((coedge, share))
    }
}

/// Some faces in ascending order, sorted into the sets that `pairs` of them connect. Other pairs are passed over.
pub(in crate::edit) fn groups<T: Copy + Ord>(items: &[T], pairs: impl Iterator<Item = [T; 2]>) -> Vec<Vec<T>> {
    let index: BTreeMap<T, usize> = items.iter().copied().zip(0..).collect();
    let mut sets = UnionFind::new(items.len());
    for (a, b) in pairs.filter_map(|[a, b]| index.get(&a).zip(index.get(&b))) {
        sets.union(*a, *b);
    }
    let mut groups: BTreeMap<usize, Vec<T>> = BTreeMap::new();
    for (&item, &at) in &index {
        groups.entry(sets.find_mut(at)).or_default().push(item);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable();
    groups
}
