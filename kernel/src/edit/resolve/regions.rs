//! The faces of the result, as joined cells, and the old faces that each stands for.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::arrangement::Arrangement;
use super::scene::Scene;
use crate::brep::FaceId;
use crate::geometry::Surface;

/// Chosen cells of one surface group that are joined: a face of the result.
pub(super) struct Region {
    pub group: usize,
    pub sign: i8,
    /// Each loop's segments, with whether the face walks each forward.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// The old faces that it stands for, the one that it owes most first.
    pub parents: Vec<(FaceId, f64)>,
}

impl Region {
    /// The old face whose surface it has.
    pub fn parent(&self) -> FaceId {
        self.parents[0].0
    }
}

/// The regions of all surface groups. Of the pieces of one face, that with most of its edges comes first.
pub(super) fn regions(scene: &Scene, arrangement: &Arrangement, values: &[i8]) -> Vec<Region> {
    let mut all = Vec::new();
    for (index, group) in arrangement.groups.all.iter().enumerate() {
        let bordered = bordered(arrangement, values, index);
        if bordered.is_empty()
            && let Some(&(face, sign)) = group.faces.iter().find(|(face, _)| closes_up(scene, *face))
        {
            all.push(Region { group: index, sign, loops: Vec::new(), parents: vec![(face, 0.0)] });
        }
        all.extend(
            bordered.into_iter().map(|region| Region { parents: parents(scene, arrangement, &region), ..region }),
        );
    }
    all.sort_by(|a, b| b.parents[0].1.total_cmp(&a.parents[0].1));
    all
}

/// The regions of one surface group that have loops, without their parents.
fn bordered(arrangement: &Arrangement, values: &[i8], group: usize) -> Vec<Region> {
    let cells = &arrangement.cells[group];
    let value = |half: usize| values[arrangement.first_cell[group] + cells.cell[half]];
    let bounds = |half: usize| value(half) != 0 && value(half) != value(half ^ 1);
    let mut joined = UnionFind::new(cells.count);
    for half in (0..cells.next.len()).filter(|&half| value(half) == value(half ^ 1)) {
        joined.union(cells.cell[half], cells.cell[half ^ 1]);
    }
    let mut regions: BTreeMap<usize, Region> = BTreeMap::new();
    let mut walked = vec![false; cells.next.len()];
    for start in (0..cells.next.len()).filter(|&half| bounds(half)) {
        let (mut walk, mut half, sign) = (Vec::new(), start, value(start));
        while !std::mem::replace(&mut walked[half], true) {
            walk.push((cells.segments[half / 2], half.is_multiple_of(2) == (sign > 0)));
            half = cells.next[half];
            while !bounds(half) {
                half = cells.next[half ^ 1];
            }
        }
        if sign < 0 {
            walk.reverse();
        }
        if !walk.is_empty() {
            let region = || Region { group, sign, loops: Vec::new(), parents: Vec::new() };
            regions.entry(joined.find(cells.cell[start])).or_insert_with(region).loops.push(walk);
        }
    }
    regions.into_values().collect()
}

/// Whether a face with no edge left is all of its surface: a ball that the one face which cut it has let go.
fn closes_up(scene: &Scene, face: FaceId) -> bool {
    let before = scene.before();
    let neighbours: BTreeSet<FaceId> = before.neighbours(face).collect();
    let passed = |other: &FaceId| scene.sweeps(*other, before.inner_point(face), 0.0);
    matches!(before.faces[face].surface, Surface::Sphere { .. } | Surface::Torus { .. })
        && neighbours.len() <= 1
        && (scene.moves(face) || !neighbours.iter().any(passed))
}

/// The old faces whose edges a region has, with the length of each; failing any, the nearest on its surface group.
fn parents(scene: &Scene, arrangement: &Arrangement, region: &Region) -> Vec<(FaceId, f64)> {
    let faces = &arrangement.groups.all[region.group].faces;
    let mut lengths: BTreeMap<FaceId, f64> = BTreeMap::new();
    let segments =
        || region.loops.iter().flatten().map(|&(segment, forward)| (&arrangement.network.segments[segment], forward));
    for (segment, forward) in segments() {
        for (piece, candidate) in
            segment.pieces.iter().map(|piece| (piece, &arrangement.network.candidates[piece.candidate]))
        {
            let face = candidate.faces[usize::from(arrangement.network.is_forward(*piece) != forward)];
            if candidate.edge.is_some() && faces.iter().any(|(member, _)| *member == face) {
                *lengths.entry(face).or_default() += segment.span.length();
            }
        }
    }
    let mut parents: Vec<(FaceId, f64)> = lengths.into_iter().collect();
    // Where a moved face ends flush with a fixed one, the fixed one lives on, with its surface as the file has it.
    parents.sort_by(|a, b| scene.moves(a.0).cmp(&scene.moves(b.0)).then(b.1.total_cmp(&a.1)));
    if parents.is_empty() {
        let point = segments().next().map_or_else(Default::default, |(segment, _)| segment.span.point(0.5));
        let remoteness =
            |&(face, sign): &(FaceId, i8)| (sign != region.sign, scene.bounds(face).distance(point).to_bits());
        parents.extend(faces.iter().min_by_key(|member| remoteness(member)).map(|(face, _)| (*face, 0.0)));
    }
    parents
}
