//! Pairs old and new faces whose surfaces differ.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::kept::images;
use super::matching::{Matching, NEW, OLD, Relation, Version};
use super::placed::{Placed, Similarity};
use super::solids::Families;
use crate::geometry::{Surface, Vector};

/// A face is tried against this many of the nearest, and against the faces round any neighbour that has no more.
const MOST_RIVALS: usize = 16;
/// Each round has more neighbours to go by. What is left after this many counts as removed and added.
const MOST_ROUNDS: usize = 8;
/// Mean normals that differ by more than this belong to different faces. For planes it is 50°.
const MOST_TILT: f64 = 0.85;
/// The same where no neighbour is matched: 15°.
const MOST_TILT_UNAIDED: f64 = 0.26;

pub(super) fn match_changed(matching: &mut Matching, families: &Families) {
    match_patterns(matching, families);
    let mut needs_neighbours = true;
    for _ in 0..MOST_ROUNDS {
        let found = match_likeliest(matching, families, needs_neighbours);
        if !found && !needs_neighbours {
            break;
        }
        needs_neighbours = found;
    }
    [OLD, NEW].into_iter().for_each(|version| match_pieces(matching, version));
}

/// Matches like faces that all moved by one vector. Pairing each with the nearest would get a row of holes wrong, once
/// it has moved by over half its pitch.
fn match_patterns(matching: &mut Matching, families: &Families) {
    /// Like faces agree in this many steps of a unit. The few that rounding parts are left to the later rounds.
    const STEPS: f64 = 997.0;
    let mut patterns = BTreeMap::<_, [Vec<usize>; 2]>::new();
    for (index, version) in matching.versions.iter().enumerate() {
        for face in version.unmatched() {
            let Placed { area, normal, solid, .. } = version.faces[face];
            let shape = [area.ln(), normal.x, normal.y, normal.z].map(|it| (it * STEPS).round() as i64);
            patterns.entry((families[index][solid], shape)).or_default()[index].push(face);
        }
    }
    for [olds, news] in patterns.into_values().filter(|[olds, news]| olds.len() == news.len()) {
        let [old, new] = &matching.versions;
        let sum =
            |version: &Version, all: &[usize]| all.iter().map(|it| version.faces[*it].centroid.coords).sum::<Vector>();
        let motion = Similarity::translation((sum(new, &news) - sum(old, &olds)) / olds.len() as f64);
        let tree = new.centroids(news);
        let pairs = olds.iter().map(|face| Some([*face, images(&old.faces[*face], &motion, new, &tree).min()?]));
        for pair in pairs.collect::<Option<Vec<_>>>().unwrap_or_default() {
            if matching.versions[NEW].matched[pair[NEW]].is_none() {
                matching.pair(pair, Relation::Changed);
            }
        }
    }
}

/// One round, which takes the likeliest pairs first. Says whether it found any.
fn match_likeliest(matching: &mut Matching, families: &Families, needs_neighbours: bool) -> bool {
    let [old, new] = &matching.versions;
    let around = |version: &Version, face: usize| -> BTreeSet<usize> {
        version.neighbours(face).filter_map(|other| version.matched[other]).collect()
    };
    let news: FxHashMap<usize, _> = new.unmatched().into_iter().map(|face| (face, around(new, face))).collect();
    let mut beside = FxHashMap::<usize, Vec<usize>>::default();
    for (face, matches) in &news {
        matches.iter().for_each(|index| beside.entry(*index).or_default().push(*face));
    }
    beside.retain(|_, faces| faces.len() <= MOST_RIVALS);
    let tree = new.centroids(new.unmatched());
    let mut pairs = Vec::new();
    for face in old.unmatched() {
        let (a, own) = (&old.faces[face], around(old, face));
        let nearest = tree.nearest_neighbor_iter(&a.centroid.into()).take(MOST_RIVALS).map(|leaf| leaf.data);
        let adjacent = own.iter().filter_map(|index| beside.get(index)).flatten().copied();
        for other in nearest.chain(adjacent).collect::<BTreeSet<_>>() {
            let (b, theirs) = (&new.faces[other], &news[&other]);
            let neighbours = Neighbours { counts: [own.len(), theirs.len()], shared: own.intersection(theirs).count() };
            if families[OLD][a.solid] == families[NEW][b.solid] && (neighbours.shared > 0 || !needs_neighbours) {
                pairs.extend(cost(a, b, &neighbours).map(|cost| (cost, [face, other])));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, pair) in &pairs {
        if [OLD, NEW].into_iter().all(|version| matching.versions[version].matched[pair[version]].is_none()) {
            matching.pair(*pair, Relation::Changed);
        }
    }
    !pairs.is_empty()
}

/// The matched neighbours of two faces: how many each has, and how many of them both have.
struct Neighbours {
    counts: [usize; 2],
    shared: usize,
}

/// How unlikely it is that one face became the other, or `None` if it cannot have.
fn cost(a: &Placed, b: &Placed, &Neighbours { counts, shared }: &Neighbours) -> Option<f64> {
    let (tilt, gap, size) = ((a.normal - b.normal).norm(), (a.centroid - b.centroid).norm(), a.size().max(b.size()));
    let (fewest, most) = (counts[OLD].min(counts[NEW]), counts[OLD].max(counts[NEW]));
    let is_resized = a.radius().zip(b.radius()).is_some_and(|(r, s)| (r - s).abs() > a.tolerance());
    let goes_round =
        |it: &Placed| matches!(it.face().surface, Surface::Cylinder { .. }) && it.body.goes_round(it.reference.face);
    let is_possible = match () {
        () if shared == 0 => a.is_like(b) && tilt <= MOST_TILT_UNAIDED && gap <= size,
        () if tilt > MOST_TILT || 2 * shared < fewest => false,
        // A wall that was given draft, or a fillet that became a chamfer, stays between the same faces.
        () if !a.is_like(b) => {
            let is_turned_inside_out = a.radius().and(b.radius()).is_some() && a.face().reversed != b.face().reversed;
            shared == most && shared > 1 && gap <= size / 2.0 && !is_turned_inside_out
        }
        // A hole of another size in another place is another hole, though it runs between the same two faces.
        () if is_resized && goes_round(a) && goes_round(b) => {
            a.face().surface.distance(a.pose.inverse_transform_point(&b.centroid)).0 <= b.radius()?
        }
        // Faces that hang on one large face alone could be anywhere on it, so far apart they need one radius.
        () => shared > 1 || gap <= size || a.radius().is_some() && !is_resized,
    };
    let terms = [
        1.0 - shared as f64 / most.max(1) as f64,
        tilt,
        gap / (gap + size),
        (a.area - b.area).abs() / (a.area + b.area),
        if is_resized { 0.25 } else { 0.0 },
        if a.is_like(b) { 0.0 } else { 1.0 },
    ];
    is_possible.then(|| terms.iter().sum())
}

/// Adds the other pieces of faces that split or merged as they moved: they are on the same surface as a matched piece,
/// and beside a face that the whole was beside.
fn match_pieces(matching: &mut Matching, index: usize) {
    let (version, other) = (&matching.versions[index], &matching.versions[1 - index]);
    let mut beside = FxHashMap::<usize, BTreeSet<usize>>::default();
    for (number, found) in matching.matches.iter().enumerate().filter(|(_, it)| it.relation == Relation::Changed) {
        for neighbour in other.neighbours(found.faces[1 - index][0]).filter_map(|face| other.matched[face]) {
            beside.entry(neighbour).or_default().insert(number);
        }
    }
    beside.retain(|_, matches| matches.len() <= MOST_RIVALS);
    let whole = |face: usize| {
        let piece = &version.faces[face];
        let mut near = version.neighbours(face).filter_map(|it| beside.get(&version.matched[it]?)).flatten();
        near.find(|number| {
            let faces = &matching.matches[**number].faces;
            let (known, whole) = (&version.faces[faces[index][0]], &other.faces[faces[1 - index][0]]);
            let reach = whole.bounds().grown(whole.distance(known.inner_probes()[0].0).0.abs());
            reach.meets(&piece.bounds()) && piece.shares_surface(known)
        })
    };
    let found: Vec<_> = version.unmatched().into_iter().filter_map(|face| Some((*whole(face)?, face))).collect();
    found.into_iter().for_each(|(number, face)| matching.extend(number, index, face));
}
