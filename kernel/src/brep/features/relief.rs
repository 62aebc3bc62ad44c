//! Pockets and pads: what is sunk into a part or stands out of it, and is none of the rounder features.
//!
//! Most begin at an inner loop of a face. Cutting the boundary at every such loop leaves patches, of which the largest
//! is the body of the part, and each other lies below or above the face that it starts from. The rest span several
//! faces, as a rib in a corner does. They are found by their edges: a pocket's faces meet each other at inside corners
//! and the part at outside ones, and a pad's the other way round.

use rustc_hash::{FxHashMap, FxHashSet};

use super::surround::Region;
use super::{ALIGNED, FeatureKind, Item};
use crate::brep::{Body, Edge, EdgeId, FaceId};
use crate::geometry::{Point, Surface, Vector};

/// Faces whose normals have a dot product beyond this face the same way, or with the other sign each other.
const SAME_WAY: f64 = 0.9;
/// A wall leans no more than this out of its feature's direction, as a sine.
const UPRIGHT: f64 = 0.3;
/// A notch that faces fewer ways than this is open at both ends: a groove, or the inside of a channel.
const POCKET_SIDES: usize = 4;

/// The gap in a notch's walls is at most this share of their area. Three sides of a square leave a third.
const MOST_OPEN: f64 = 0.36;

/// The boundary without the rounder features, cut at its inner loops.
struct Patches<'a> {
    body: &'a Body,
    /// Each edge of an inner loop, and the face that has the loop.
    hosts: FxHashMap<EdgeId, FaceId>,
    patches: Vec<Region>,
    /// For each patch that is a pocket or a pad, which, and the faces that it starts from.
    kinds: Vec<Option<(FeatureKind, Vec<FaceId>)>>,
}

impl Body {
    /// The pockets or pads that have a face among `seeds`. It costs as much as the whole body has edges.
    pub(super) fn reliefs(&self, seeds: FxHashSet<FaceId>, kind: FeatureKind) -> Vec<Item> {
        let all = Patches::of(self);
        let patches = all.patches.iter().zip(&all.kinds);
        let others = patches.filter_map(|(patch, own)| Some((patch, own.as_ref().filter(|(own, _)| *own != kind)?)));
        let islands: Region = others.flat_map(|(patch, (own, hosts))| all.with_islands(patch, *own, hosts)).collect();
        let mut found = Vec::new();
        for (patch, own) in all.patches.iter().zip(&all.kinds) {
            match own {
                Some((own, _)) if *own == kind && patch.is_subset(&islands) => {}
                Some((own, hosts)) if *own == kind => {
                    found.push(self.relief(all.with_islands(patch, kind, hosts), kind, hosts))
                }
                _ => {
                    let items = all.spanning(patch, kind).into_iter().map(|region| self.relief(region, kind, &[]));
                    found.extend(items.filter(|item| kind == FeatureKind::Pad || self.is_enclosed(item)));
                }
            }
        }
        found.retain(|item| item.faces.iter().any(|face| seeds.contains(face)));
        found.sort_by_key(|item| item.faces[0]);
        found
    }

    /// Whether a notch has walls most of the way round. The inside corner of a bracket with gussets has not.
    fn is_enclosed(&self, notch: &Item) -> bool {
        let Some((_, up)) = notch.axis else { return false };
        let walls = notch.walls.iter().map(|face| self.face_measures(*face));
        let (area, normal): (f64, Vector) = (walls.clone().map(|it| it.area).sum(), walls.map(|it| it.normal).sum());
        let region = notch.faces.iter().copied().collect();
        let has_floor = !notch.ends.is_empty() && notch.ends.iter().all(|face| self.is_walled_in(*face, &region));
        normal.cross(&up).norm() <= MOST_OPEN * area && (notch.through || has_floor)
    }

    /// The groups of `faces` that edges which pass a test hold together, in the order of their least faces.
    fn connected(&self, mut faces: Region, joins: impl Fn(EdgeId) -> bool) -> Vec<Region> {
        let mut groups = Vec::new();
        while let Some(first) = faces.pop_first() {
            let (mut group, mut open) = (Region::from([first]), vec![first]);
            while let Some(face) = open.pop() {
                for coedge in self.faces[face].coedges() {
                    let other = self.edges[coedge.edge].across(face);
                    if faces.contains(&other) && joins(coedge.edge) {
                        faces.remove(&other);
                        group.insert(other);
                        open.push(other);
                    }
                }
            }
            groups.push(group);
        }
        groups
    }

    /// The edges between a region and the rest, each with its face in the region.
    fn boundary(&self, region: &Region) -> Vec<(EdgeId, FaceId)> {
        let edges = region.iter().flat_map(|&face| self.faces[face].coedges().map(move |it| (it.edge, face)));
        edges.filter(|(edge, face)| !region.contains(&self.edges[*edge].across(*face))).collect()
    }

    /// Whether the part's surface turns outward at an edge, or just beside it if it is smooth there.
    fn turns_outward(&self, id: EdgeId) -> Option<bool> {
        if !self.is_tangent(id) {
            return Some(self.turn(id) > 0.0);
        }
        match self.edges[id].faces.map(|face| self.bulges(face)) {
            [Some(a), Some(b)] => (a == b).then_some(a),
            [a, b] => a.or(b),
        }
    }

    /// The normal of a face on average.
    fn mean_normal(&self, face: FaceId) -> Option<Vector> {
        self.flat_normal(face).or_else(|| {
            let measures = self.face_measures(face);
            measures.normal.try_normalize(ALIGNED * measures.area.abs())
        })
    }

    /// A region with its measures.
    fn relief(&self, region: Region, kind: FeatureKind, hosts: &[FaceId]) -> Item {
        let faces = Vec::from_iter(region);
        let item = Item { faces: faces.clone(), ..Item::of(faces[0]) };
        let Some(up) = self.outward(&faces, kind, hosts) else { return item };
        let [low, high] = self.heights(&faces, up);
        let end = if kind == FeatureKind::Pocket { low } else { high };
        let is_end = |face: &FaceId| {
            self.flat_normal(*face).is_some_and(|normal| (normal - up).norm() <= ALIGNED)
                && (self.heights(&[*face], up)[0] - end).abs() <= ALIGNED
        };
        let ends = Vec::from_iter(faces.iter().copied().filter(is_end));
        let is_wall = |face: &FaceId| self.mean_normal(*face).is_none_or(|normal| normal.dot(&up).abs() <= UPRIGHT);
        let walls = Vec::from_iter(faces.iter().copied().filter(is_wall));
        let extent = |direction: Vector| self.heights(&walls, direction);
        let across =
            walls.iter().filter_map(|face| self.flat_normal(*face)?.cross(&up).cross(&up).try_normalize(ALIGNED));
        let narrowest =
            across.map(|way| (way, extent(way))).min_by(|(_, a), (_, b)| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        let sides = narrowest.map(|(way, width)| [(way, width), (way.cross(&up), extent(way.cross(&up)))]);
        let centre = sides.map_or_else(
            || self.bounds_of(faces.iter().copied()).center(),
            |sides| Point::from(sides.iter().map(|(way, [a, b])| way * f64::midpoint(*a, *b)).sum::<Vector>()),
        );
        let size = |index: usize| sides.map(|sides| sides[index].1[1] - sides[index].1[0]);
        let has_floor = faces.iter().any(|face| self.mean_normal(*face).is_some_and(|it| it.dot(&up) > SAME_WAY));
        Item {
            depth: Some(high - low).filter(|_| !ends.is_empty() || !walls.is_empty()),
            axis: Some((centre + up * (f64::midpoint(low, high) - centre.coords.dot(&up)), up)),
            through: kind == FeatureKind::Pocket && !has_floor && !walls.is_empty(),
            width: size(0),
            length: size(1),
            walls,
            ends,
            ..item
        }
    }

    /// The direction out of a pocket or up a pad: that of the face it starts from, or else of its floor or top.
    fn outward(&self, faces: &[FaceId], kind: FeatureKind, hosts: &[FaceId]) -> Option<Vector> {
        let flats = || faces.iter().filter_map(|face| Some((self.flat_normal(*face)?, self.face_measures(*face).area)));
        let total: Vector = faces.iter().map(|face| self.face_measures(*face).normal).sum();
        let area: f64 = faces.iter().map(|face| self.face_measures(*face).area).sum();
        let opening = total.try_normalize(ALIGNED * area);
        let host = hosts.first().and_then(|host| self.flat_normal(*host)).filter(|_| hosts.len() == 1);
        let floor = || {
            let facing = flats().filter(|(normal, _)| opening.is_some_and(|it| normal.dot(&it) > SAME_WAY));
            facing.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(normal, _)| normal)
        };
        // The walls of a window all run along it.
        let along_walls = || {
            let first = flats().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
            let along = flats().map(|(normal, _)| first.cross(&normal)).max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
            along.try_normalize(UPRIGHT).filter(|_| hosts.len() != 1)
        };
        // One that comes out at a slant has walls of unequal size, of which the longest is still not a floor.
        let is_wall = |face: &FaceId, up: &Vector| self.mean_normal(*face).is_none_or(|it| it.dot(up).abs() <= UPRIGHT);
        let window =
            || along_walls().filter(|up| kind == FeatureKind::Pocket && faces.iter().all(|it| is_wall(it, up)));
        let any_host = || hosts.iter().find_map(|host| self.flat_normal(*host));
        match hosts.len() {
            0 | 1 => host.or_else(window).or_else(floor).or_else(along_walls).or(opening),
            _ => any_host().or_else(along_walls).or(opening),
        }
    }
}

impl<'a> Patches<'a> {
    fn of(body: &'a Body) -> Self {
        let rounder =
            FeatureKind::WHOLE.into_iter().filter(|kind| !matches!(kind, FeatureKind::Pocket | FeatureKind::Pad));
        let rounder = rounder.flat_map(|kind| body.features(kind, body.faces.ids()));
        let claimed: Region = rounder.flat_map(|item| body.with_blends(&item.faces)).collect();
        let free: Region = body.faces.ids().filter(|face| !claimed.contains(face)).collect();
        let mut hosts = FxHashMap::default();
        for (id, face) in body.faces.iter() {
            let inner = face.loops.iter().filter(|walk| body.is_inner_loop(id, walk));
            hosts.extend(inner.flatten().map(|coedge| (coedge.edge, id)));
        }
        let patches = body.connected(free, |edge| !hosts.contains_key(&edge));
        let mut all = Self { body, hosts, patches, kinds: Vec::new() };
        // A file's solid may be in several pieces, each with a body of its own.
        let size = |patch: &Region| body.bounds_of(patch.iter().copied()).diagonal();
        let shell = |patch: &Region| patch.first().map_or(0, |face| body.faces[*face].shell);
        let mut largest = vec![0.0; body.shells.len()];
        all.patches.iter().for_each(|patch| largest[shell(patch)] = size(patch).max(largest[shell(patch)]));
        let kind = |patch: &Region| (size(patch) < largest[shell(patch)]).then(|| all.kind_of(patch))?;
        all.kinds = all.patches.iter().map(kind).collect();
        all
    }

    /// Whether a patch lies below the faces that it starts from, or above them, and which faces those are.
    fn kind_of(&self, patch: &Region) -> Option<(FeatureKind, Vec<FaceId>)> {
        let body = self.body;
        let (mut hosts, mut rise) = (Region::new(), 0.0);
        for (edge, face) in body.boundary(patch) {
            let Some(&host) = self.hosts.get(&edge).filter(|host| **host != face) else { continue };
            let falls = match body.is_tangent(edge) {
                true => body.bulges(face).unwrap_or_else(|| self.lies_below(face, host)),
                false => body.turn(edge) > 0.0,
            };
            rise += body.edges[edge].span.length() * if falls { -1.0 } else { 1.0 };
            hosts.insert(host);
        }
        // One flat face is the side of something else, and blends alone are the rim of something else.
        let is_flat = patch.len() == 1 && patch.iter().all(|face| body.flat_normal(*face).is_some());
        if hosts.is_empty() || is_flat || patch.iter().all(|face| body.is_fillet(*face)) {
            return None;
        }
        Some((if rise < 0.0 { FeatureKind::Pocket } else { FeatureKind::Pad }, hosts.into_iter().collect()))
    }

    fn lies_below(&self, face: FaceId, host: FaceId) -> bool {
        let (host, point) = (&self.body.faces[host], self.body.inner_point(face));
        (point - host.surface.project(point)).dot(&host.normal(point)) < 0.0
    }

    /// A patch, and what is left standing in it at the level of its host, as inside a letter O.
    fn with_islands(&self, patch: &Region, kind: FeatureKind, hosts: &[FaceId]) -> Region {
        let body = self.body;
        let is_level = |face: &FaceId| {
            let (host, face) = (&body.faces[hosts[0]], &body.faces[*face]);
            let on_host = |point: Point| host.surface.distance(point).0.abs() <= ALIGNED;
            let corners = || face.coedges().map(|coedge| body.edges[coedge.edge].span.point(0.5));
            !matches!(host.surface, Surface::Unknown) && corners().all(on_host)
        };
        let islands = self.patches.iter().zip(&self.kinds).filter(|(island, own)| {
            own.as_ref().is_some_and(|(own, on)| *own != kind && on.iter().all(|face| patch.contains(face)))
                && island.iter().any(is_level)
        });
        islands.flat_map(|(island, _)| island).chain(patch).copied().collect()
    }

    /// The pockets or pads within a patch that start from no one face.
    fn spanning(&self, patch: &Region, kind: FeatureKind) -> Vec<Region> {
        let (body, outward) = (self.body, kind == FeatureKind::Pad);
        let joins = |edge: EdgeId| {
            let Edge { faces, .. } = body.edges[edge];
            let against = body.is_tangent(edge) && faces.iter().any(|face| body.bulges(*face) == Some(!outward));
            !self.hosts.contains_key(&edge) && !against && body.turns_outward(edge) != Some(!outward)
        };
        let mut groups = body.connected(patch.clone(), joins);
        if outward {
            // The outside of the patch itself is held together by outside corners too.
            let size = |group: &Region| body.bounds_of(group.iter().copied()).diagonal();
            let whole = groups.iter().map(size).fold(0.0, f64::max);
            groups.retain(|group| size(group) < whole);
        }
        groups.retain(|group| group.len() < patch.len() && self.has_opposite_sides(group, outward));
        groups.iter_mut().for_each(|group| body.add_blends(group));
        groups
    }

    /// Whether two faces of a group are back to back for a pad, or face to face for a pocket that is walled in.
    fn has_opposite_sides(&self, group: &Region, outward: bool) -> bool {
        let body = self.body;
        if group.len() < 3 {
            return false;
        }
        let sides = group.iter().filter(|face| !body.is_fillet(**face));
        let mut ways: Vec<(Vector, Point)> = Vec::new();
        for (normal, face) in sides.filter_map(|face| Some((body.mean_normal(*face)?, *face))) {
            if ways.iter().all(|(other, _)| other.dot(&normal) < SAME_WAY) {
                ways.push((normal, body.face_measures(face).centroid));
            }
        }
        let opposes = |(a, p): &(Vector, Point), (b, q): &(Vector, Point)| {
            a.dot(b) < -SAME_WAY && ((q - p).dot(a) < 0.0) == outward
        };
        (outward || ways.len() >= POCKET_SIDES) && ways.iter().any(|a| ways.iter().any(|b| opposes(a, b)))
    }
}
