//! Whole solids: those that moved, and those that only one model has.

use std::collections::BTreeMap;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
use petgraph::unionfind::UnionFind;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::kept::{images, match_identical};
use super::matching::{Matching, NEW, OLD, Relation, Tree, Version, tree};
use super::placed::{Placed, Similarity};
use super::{Difference, DifferenceKind, Subject};
use crate::geometry::{Aabb, Frame, Point, Pose, Vector, overlaps, tolerance};

/// A solid is tried against this many of the nearest that have as many faces.
const MOST_RIVALS: usize = 8;
/// Of the faces that a symmetric solid has alike, this many are tried as the image of one.
const MOST_IMAGES: usize = 12;
/// Areas and lengths that differ by less than this share are worth a closer look.
const ALIKE: f64 = 1e-4;
/// Two solids are versions of one if their boxes have this share of their extent in common.
const SHARED_EXTENT: f64 = 0.5;

/// A placed solid that has faces without a match.
struct Candidate {
    solid: usize,
    center: Point,
    area: f64,
    /// The number of its faces that are the same in the other model.
    kept: usize,
}

fn candidates(version: &Version) -> Vec<Candidate> {
    let candidate = |solid: usize| {
        let range = version.solids[solid].faces.clone();
        let (faces, kept) = (&version.faces[range.clone()], version.matched[range].iter().flatten().count());
        let area: f64 = faces.iter().map(|face| face.area).sum();
        let center = faces.iter().map(|face| face.centroid.coords * face.area).sum::<Vector>() / area;
        (kept < faces.len() && center.norm_squared().is_finite()).then(|| Candidate {
            solid,
            center: center.into(),
            area,
            kept,
        })
    };
    (0..version.solids.len()).filter_map(candidate).collect()
}

/// Matches the solids that moved as a whole. One that was edited as well is put in its new place, for the later stages.
pub(super) fn match_moved(matching: &mut Matching) -> Vec<Difference> {
    let [olds, news] = [OLD, NEW].map(|version| candidates(&matching.versions[version]));
    let name = |version: &Version, candidate: &Candidate| {
        let solid = &version.solids[candidate.solid];
        (solid.part.name.clone(), solid.placement)
    };
    let count = |version: &Version, candidate: &Candidate| version.solids[candidate.solid].faces.len();
    let (mut named, mut counted) = (FxHashMap::default(), FxHashMap::<usize, Vec<_>>::default());
    for (index, candidate) in news.iter().enumerate() {
        named.entry(name(&matching.versions[NEW], candidate)).or_insert(index);
        counted.entry(count(&matching.versions[NEW], candidate)).or_default().push((index, candidate.center));
    }
    let mut free: FxHashMap<usize, Tree> = counted.into_iter().map(|(n, all)| (n, tree(all.into_iter()))).collect();
    let (mut taken, mut differences) = (vec![false; news.len()], Vec::new());
    for old in &olds {
        let namesake = named.get(&name(&matching.versions[OLD], old)).copied().filter(|index| !taken[*index]);
        let alike = free.get(&count(&matching.versions[OLD], old));
        let nearest = alike.into_iter().flat_map(|tree| tree.nearest_neighbor_iter(&old.center.into()));
        let mut rivals = namesake.into_iter().chain(nearest.take(MOST_RIVALS).map(|leaf| leaf.data));
        let whole = rivals.find_map(|index| Some((index, congruence(matching, old, &news[index])?)));
        drop(rivals);
        let (index, motion) = if let Some((index, (motion, images))) = whole {
            for pair in matching.versions[OLD].solids[old.solid].faces.clone().zip(images) {
                matching.release(OLD, pair.0);
                matching.release(NEW, pair.1);
                matching.pair(pair.into(), Relation::Same);
            }
            (index, motion)
        } else if let Some((index, pose)) = namesake.and_then(|it| Some((it, new_place(matching, old, &news[it])?))) {
            relocate(matching, [old.solid, news[index].solid], &pose);
            (index, Similarity::rigid(&pose))
        } else {
            continue;
        };
        let new = &news[index];
        taken[index] = true;
        let tree = free.get_mut(&count(&matching.versions[NEW], new));
        tree.and_then(|tree| tree.remove(&GeomWithData::new(new.center.into(), index)));
        differences.extend(described(matching, [old, new], &motion));
    }
    if !differences.is_empty() {
        match_identical(matching);
    }
    differences
}

/// The motion from one solid's placement to the other's, unless they have the same one.
fn change_of_placement(matching: &Matching, old: &Candidate, new: &Candidate) -> Option<Pose> {
    let [from, to] = [(OLD, old), (NEW, new)].map(|(version, it)| matching.versions[version].solids[it.solid].pose());
    let pose = to * from.inverse();
    let shift = (pose * old.center - old.center).norm();
    (pose.rotation.angle() > tolerance::PARALLEL || shift > tolerance::SAME_SURFACE).then_some(pose)
}

/// A motion that makes one solid into the other, and the image of each face.
fn congruence(matching: &Matching, from: &Candidate, to: &Candidate) -> Option<(Similarity, Vec<usize>)> {
    let [old, new] = &matching.versions;
    let (faces, range) = (&old.faces[old.solids[from.solid].faces.clone()], new.solids[to.solid].faces.clone());
    if faces.len() != range.len() {
        return None;
    }
    let mut motions = Vec::from_iter(change_of_placement(matching, from, to).map(|pose| Similarity::rigid(&pose)));
    // A plate whose hole went to the other side is the same plate turned round, but nobody would say so.
    if from.kept == 0 {
        let ratio = (to.area / from.area).sqrt();
        let scale = if (ratio - 1.0).abs() * from.area.sqrt() <= tolerance::SAME_SURFACE { 1.0 } else { ratio };
        let turns = turns([faces, &new.faces[range.clone()]], [from.center, to.center], scale);
        motions.extend(turns.into_iter().map(|turn| Similarity::between(from.center, to.center, turn, scale)));
    }
    let tree = new.centroids(range);
    motions.into_iter().find_map(|motion| {
        let found = faces.iter().map(|face| images(face, &motion, new, &tree).min()).collect::<Option<_>>()?;
        Some((motion, found))
    })
}

/// The rotations and reflections about their centres that may take one set of faces to the other, the least first.
///
/// Two faces that are far from the centre and from each other fix a frame, and so does each pair that is like them.
fn turns([old, new]: [&[Placed]; 2], [from, to]: [Point; 2], scale: f64) -> Vec<Matrix3<f64>> {
    let mut turns = vec![Matrix3::identity()];
    let best = |score: &dyn Fn(Vector) -> f64| {
        let scored = old.iter().map(|face| (score(face.centroid - from) * face.area.sqrt(), face));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, face)| (face.area, face.centroid - from))
    };
    let Some((first_area, first)) = best(&|arm| arm.norm()) else { return turns };
    let Some((second_area, second)) = best(&|arm| arm.cross(&first).norm()) else { return turns };
    let size = first.norm().max(second.norm()) * scale;
    let like = |area: f64, arm: Vector| {
        let is_like = move |face: &&Placed| {
            (face.area / (area * scale * scale) - 1.0).abs() <= ALIKE
                && ((face.centroid - to).norm() - arm.norm() * scale).abs() <= ALIKE * size
        };
        new.iter().filter(is_like).map(move |face| face.centroid - to)
    };
    if first.norm() <= tolerance::SAME_SURFACE {
        return turns;
    }
    let axes = |z: Vector, x: Vector, hand: f64| {
        let frame = Frame::new(Point::origin(), z, x);
        Matrix3::from_columns(&[frame.x, frame.y * hand, frame.z])
    };
    let is_on_one_line = second.cross(&first.normalize()).norm() <= tolerance::SAME_SURFACE;
    for image in like(first_area, first).take(MOST_IMAGES) {
        if is_on_one_line {
            let half_turn = || axes(image, Vector::x(), 1.0) * axes(first, Vector::x(), 1.0).transpose();
            turns.push(Rotation3::rotation_between(&first, &image).map_or_else(half_turn, Rotation3::into_inner));
            continue;
        }
        let spread = first.dot(&second) * scale * scale;
        let others =
            like(second_area, second).filter(|other| (other.dot(&image) - spread).abs() <= ALIKE * size * size);
        for other in others.take(MOST_IMAGES) {
            turns.extend([1.0, -1.0].map(|hand| axes(image, other, hand) * axes(first, second, 1.0).transpose()));
        }
    }
    let rank = |turn: &Matrix3<f64>| (turn.determinant() < 0.0, -turn.trace());
    turns.sort_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
    turns
}

/// The change of a solid's placement, if more of its faces are the same after it than before.
fn new_place(matching: &Matching, from: &Candidate, to: &Candidate) -> Option<Pose> {
    let (pose, [old, new]) = (change_of_placement(matching, from, to)?, &matching.versions);
    let (motion, tree) = (Similarity::rigid(&pose), new.centroids(new.solids[to.solid].faces.clone()));
    let faces = &old.faces[old.solids[from.solid].faces.clone()];
    (faces.iter().filter(|face| images(face, &motion, new, &tree).next().is_some()).count() > from.kept).then_some(pose)
}

fn relocate(matching: &mut Matching, solids: [usize; 2], pose: &Pose) {
    for version in [OLD, NEW] {
        let faces = matching.versions[version].solids[solids[version]].faces.clone();
        faces.for_each(|face| matching.release(version, face));
    }
    let old = &mut matching.versions[OLD];
    for face in &mut old.faces[old.solids[solids[OLD]].faces.clone()] {
        *face = Placed::new(face.reference, face.body, pose * face.pose, face.solid);
    }
}

fn described(matching: &Matching, solids: [&Candidate; 2], motion: &Similarity) -> Option<Difference> {
    let faces = [OLD, NEW].map(|index| {
        let version = &matching.versions[index];
        version.references(version.solids[solids[index].solid].faces.clone())
    });
    let (shift, size) = (motion.apply(solids[OLD].center) - solids[OLD].center, solids[OLD].area.sqrt());
    let is_mirrored = motion.turn.determinant() < 0.0;
    let turn = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(motion.turn)).axis_angle();
    let turn = turn.filter(|(_, angle)| !is_mirrored && angle * size > tolerance::SAME_SURFACE);
    let scale = Some(motion.scale).filter(|scale| *scale != 1.0);
    let shift = (shift.norm() > tolerance::SAME_SURFACE).then(|| shift.into());
    let kind = match () {
        () if is_mirrored => DifferenceKind::Mirrored,
        () if scale.is_some() => DifferenceKind::Resized,
        () if shift.is_some() || turn.is_some() => DifferenceKind::Moved,
        () => return None,
    };
    let turn = turn.map(|(axis, angle)| (axis.into_inner().into(), angle));
    Some(Difference { shift, turn, scale, ..Difference::new(kind, Subject::Solid, faces) })
}

/// For each solid of each model, a number that it shares with the other versions of itself. A solid that an edit broke
/// in two has two new versions.
pub(super) type Families = [Vec<usize>; 2];

/// Solids are related if they have matched faces, or else if they stand in much the same place.
pub(super) fn families(matching: &Matching) -> Families {
    let [old, new] = &matching.versions;
    let first_new = old.solids.len();
    let mut sets = UnionFind::new(first_new + new.solids.len());
    let mut is_related = vec![false; first_new + new.solids.len()];
    for found in &matching.matches {
        let olds = found.faces[OLD].iter().map(|face| old.faces[*face].solid);
        let solids: Vec<usize> =
            olds.chain(found.faces[NEW].iter().map(|it| first_new + new.faces[*it].solid)).collect();
        for solid in &solids {
            sets.union(solids[0], *solid);
            is_related[*solid] = true;
        }
    }
    let strangers = |version: &Version, first: usize| -> (Vec<usize>, Vec<Aabb>) {
        let solids = (first..).zip(&version.solids).filter(|(number, _)| !is_related[*number]);
        let bounds = |faces: &[Placed]| faces.iter().fold(Aabb::EMPTY, |all, face| all.union(face.bounds()));
        solids.map(|(number, solid)| (number, bounds(&version.faces[solid.faces.clone()]))).unzip()
    };
    let ((olds, old_bounds), (news, new_bounds)) = (strangers(old, 0), strangers(new, first_new));
    let shared = |a: Aabb, b: Aabb| a.intersection(b).diagonal() / a.union(b).diagonal();
    let pairs = overlaps(&old_bounds, &new_bounds).into_iter();
    let mut pairs: Vec<_> = pairs.map(|(i, j)| (shared(old_bounds[i], new_bounds[j]), [olds[i], news[j]])).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, pair) in pairs.into_iter().take_while(|(share, _)| *share >= SHARED_EXTENT) {
        if pair.iter().all(|solid| !is_related[*solid]) {
            sets.union(pair[OLD], pair[NEW]);
            pair.iter().for_each(|solid| is_related[*solid] = true);
        }
    }
    let mut labels = sets.into_labeling();
    let news = labels.split_off(first_new);
    [labels, news]
}

/// The solids that were removed or added. Their faces need no more matching.
pub(super) fn take_unrelated(matching: &mut Matching, families: &Families) -> Vec<Difference> {
    let mut members = BTreeMap::<usize, [Vec<usize>; 2]>::new();
    for version in [OLD, NEW] {
        for (solid, family) in families[version].iter().enumerate() {
            members.entry(*family).or_default()[version].push(solid);
        }
    }
    let mut differences = Vec::new();
    for (version, kind) in [(OLD, DifferenceKind::Removed), (NEW, DifferenceKind::Added)] {
        for solid in members.values().filter(|it| it[1 - version].is_empty()).flat_map(|it| &it[version]) {
            let range = matching.versions[version].solids[*solid].faces.clone();
            let (mut faces, mut references): ([_; 2], [Vec<_>; 2]) = Default::default();
            (faces[version], references[version]) =
                (range.clone().collect(), matching.versions[version].references(range));
            matching.record(faces, Relation::Same);
            differences.push(Difference::new(kind, Subject::Solid, references));
        }
    }
    differences
}
