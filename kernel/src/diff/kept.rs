//! Faces that have the same surface in both models.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::matching::{Matching, NEW, OLD, Relation, Tree, Version};
use super::placed::{Placed, Similarity};
use crate::geometry::{Vector, overlaps};

/// Two free-form faces may touch at a point or two, but not at this many unless they share some area.
const SHARED_PROBES: usize = 3;

/// The new faces in `tree` that `motion` makes of an old face.
pub(super) fn images<'s>(
    face: &'s Placed<'s>,
    motion: &'s Similarity,
    new: &'s Version<'s>,
    tree: &'s Tree,
) -> impl Iterator<Item = usize> {
    let near = tree.locate_within_distance(motion.apply(face.centroid).into(), face.tolerance().powi(2));
    near.map(|leaf| leaf.data).filter(move |other| face.becomes(&new.faces[*other], motion))
}

/// Matches the faces that have not changed at all, which in most comparisons is nearly every one.
pub(super) fn match_identical(matching: &mut Matching) {
    let tree = matching.versions[NEW].centroids(matching.versions[NEW].unmatched());
    let still = Similarity::translation(Vector::zeros());
    for face in matching.versions[OLD].unmatched() {
        let [old, new] = &matching.versions;
        let twin = images(&old.faces[face], &still, new, &tree).filter(|other| new.matched[*other].is_none()).min();
        if let Some(twin) = twin {
            matching.pair([face, twin], Relation::Same);
        }
    }
}

/// Matches faces that share some of their area. One face may stand for several.
pub(super) fn match_overlapping(matching: &mut Matching) {
    let [old, new] = &matching.versions;
    let left = [old.unmatched(), new.unmatched()];
    let bounds =
        |version: &Version, faces: &[usize]| Vec::from_iter(faces.iter().map(|it| version.faces[*it].bounds()));
    // The new faces are numbered on from the old ones.
    let (mut sets, first_new) = (UnionFind::new(left[OLD].len() + left[NEW].len()), left[OLD].len());
    for (i, j) in overlaps(&bounds(old, &left[OLD]), &bounds(new, &left[NEW])) {
        if !sets.equiv(i, first_new + j) && overlap(&old.faces[left[OLD][i]], &new.faces[left[NEW][j]]) {
            sets.union(i, first_new + j);
        }
    }
    let mut groups = BTreeMap::<usize, [SmallVec<[usize; 2]>; 2]>::new();
    let numbered = [OLD, NEW].into_iter().flat_map(|version| left[version].iter().map(move |face| (version, *face)));
    for (number, (version, face)) in numbered.enumerate() {
        groups.entry(sets.find_mut(number)).or_default()[version].push(face);
    }
    for faces in groups.into_values().filter(|faces| faces.iter().all(|faces| !faces.is_empty())) {
        let relation = if cover_the_same(matching, &faces) { Relation::Same } else { Relation::Trimmed };
        matching.record(faces, relation);
    }
}

fn overlap(a: &Placed, b: &Placed) -> bool {
    let shares = |enough: usize| a.probes_inside(b, enough) == enough || b.probes_inside(a, enough) == enough;
    if a.is_analytic() && b.is_analytic() { a.shares_surface(b) && shares(1) } else { shares(SHARED_PROBES) }
}

/// Whether both sets have the same area and centroid, as far as their edges can tell.
fn cover_the_same(matching: &Matching, faces: &[SmallVec<[usize; 2]>; 2]) -> bool {
    let origin = matching.versions[OLD].faces[faces[OLD][0]].centroid;
    let (mut area, mut moment, mut doubt, mut size) = (0.0, Vector::zeros(), 0.0, 0.0);
    for (version, sign) in [(OLD, -1.0), (NEW, 1.0)] {
        for face in faces[version].iter().map(|face| &matching.versions[version].faces[*face]) {
            area += sign * face.area;
            moment += (face.centroid - origin) * sign * face.area;
            doubt += face.outline_tolerance() * face.perimeter();
            size = f64::max(size, face.size() + (face.centroid - origin).norm());
        }
    }
    area.abs() <= doubt && moment.norm() <= doubt * size
}
