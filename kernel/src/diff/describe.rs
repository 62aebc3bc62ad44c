//! From matched faces to differences, with whole features in place of their faces.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::matching::{Match, Matching, NEW, OLD, Relation};
use super::placed::{Placed, Similarity};
use super::surfaces::compare;
use super::{Difference, DifferenceKind, Subject};
use crate::geometry::{Surface, Vector, tolerance};
use crate::{Feature, FeatureKind};

/// Of two features that share faces, the earlier kind is named.
const WHOLE_FEATURES: [FeatureKind; 8] = {
    use FeatureKind::{Boss, Counterbore, Countersink, Hole, Pad, Pocket, Slot, Teardrop};
    [Hole, Boss, Teardrop, Slot, Counterbore, Countersink, Pocket, Pad]
};
const BLENDS: [FeatureKind; 2] = [FeatureKind::Fillet, FeatureKind::Chamfer];

/// A solid counts as offset if this share of its faces was. The others are told of one by one.
const OFFSET_SHARE: f64 = 0.8;

pub(super) fn differences(matching: &Matching) -> Vec<Difference> {
    let told = [OLD, NEW].map(|version| vec![false; matching.versions[version].faces.len()]);
    let mut describer = Describer { matching, told, differences: Vec::new() };
    let differs = |version: usize| (0..describer.told[version].len()).any(|face| matching.has_changed(version, face));
    if differs(OLD) || differs(NEW) {
        matching.versions[OLD].solids.iter().for_each(|solid| describer.offset(solid.faces.clone()));
        WHOLE_FEATURES.into_iter().for_each(|kind| describer.features(kind));
    }
    let explained = explained(matching);
    for (found, is_explained) in matching.matches.iter().zip(explained) {
        match found.relation {
            Relation::Changed if !describer.told[OLD][found.faces[OLD][0]] => describer.changed(found),
            Relation::Trimmed if !is_explained => {
                let difference = Difference::new(DifferenceKind::Trimmed, Subject::Face, Default::default());
                describer.tell(difference, [&found.faces[OLD], &found.faces[NEW]]);
            }
            _ => {}
        }
    }
    [OLD, NEW].into_iter().for_each(|version| describer.unmatched(version));
    describer.differences
}

/// For each match, whether a run of trimmed faces leads to it from a face that changed. A pocket that is pushed through
/// loses its floor, which lengthens its walls, which open the far side.
fn explained(matching: &Matching) -> Vec<bool> {
    let mut reached = vec![false; matching.matches.len()];
    let faces = |version: usize| (0..matching.versions[version].faces.len()).map(move |face| (version, face));
    let mut front: Vec<_> =
        faces(OLD).chain(faces(NEW)).filter(|(version, face)| matching.has_changed(*version, *face)).collect();
    while let Some((version, face)) = front.pop() {
        let own = &matching.versions[version];
        for index in own.neighbours(face).filter_map(|other| own.matched[other]) {
            let found = &matching.matches[index];
            if found.relation == Relation::Trimmed && !std::mem::replace(&mut reached[index], true) {
                front.extend(
                    [OLD, NEW].into_iter().flat_map(|side| found.faces[side].iter().map(move |it| (side, *it))),
                );
            }
        }
    }
    reached
}

struct Describer<'a> {
    matching: &'a Matching<'a>,
    /// For each face, whether a difference has it.
    told: [Vec<bool>; 2],
    differences: Vec<Difference>,
}

/// A feature, with its faces as indices.
type Indexed = (Feature, Vec<usize>);

impl<'a> Describer<'a> {
    fn placed(&self, version: usize, face: usize) -> &'a Placed<'a> {
        &self.matching.versions[version].faces[face]
    }

    fn ends(&self, found: &Match) -> [&'a Placed<'a>; 2] {
        [OLD, NEW].map(|version| self.placed(version, found.faces[version][0]))
    }

    fn tell(&mut self, difference: Difference, faces: [&[usize]; 2]) {
        let [old, new] = [OLD, NEW].map(|version| {
            faces[version].iter().for_each(|face| self.told[version][*face] = true);
            self.matching.versions[version].references(faces[version].iter().copied())
        });
        self.differences.push(Difference { old, new, ..difference });
    }

    /// Tells of faces that only one model has.
    fn tell_alone(&mut self, version: usize, subject: Subject, faces: &[usize]) {
        let (kind, faces) = match version {
            OLD => (DifferenceKind::Removed, [faces, &[]]),
            _ => (DifferenceKind::Added, [&[], faces]),
        };
        self.tell(Difference::new(kind, subject, Default::default()), faces);
    }

    /// Tells of a solid whose faces were offset by one distance, if they were.
    fn offset(&mut self, faces: Range<usize>) {
        let (matching, least) = (self.matching, OFFSET_SHARE * faces.len() as f64);
        let changed = faces.filter_map(|face| matching.match_of(OLD, face).filter(|it| it.faces[OLD][0] == face));
        let changed: Vec<_> = changed.filter(|found| found.relation == Relation::Changed).collect();
        if (changed.len() as f64) < least {
            return;
        }
        let ends = changed.into_iter().map(|found| (found, self.ends(found)));
        let mut offsets: Vec<_> =
            ends.filter_map(|(found, [a, b])| Some((a.offset_to(b)?, a.tolerance(), found))).collect();
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(median, ..)) = offsets.get(offsets.len() / 2) else { return };
        offsets.retain(|(offset, tolerance, _)| (offset - median).abs() <= *tolerance && offset.abs() > *tolerance);
        if offsets.len() as f64 >= least {
            let [old, new] =
                [OLD, NEW].map(|side| Vec::from_iter(offsets.iter().flat_map(|it| it.2.faces[side].clone())));
            let difference = Difference::new(DifferenceKind::Offset, Subject::Solid, Default::default());
            self.tell(Difference { offset: Some(median), ..difference }, [&old, &new]);
        }
    }

    /// The features of one kind that were removed, added, moved or made deeper.
    fn features(&mut self, kind: FeatureKind) {
        let matching = self.matching;
        let [olds, news] = [OLD, NEW].map(|index| -> Vec<Indexed> {
            let version = &matching.versions[index];
            let indexed = version.model.features(kind).into_iter().map(|feature| {
                let faces = Vec::from_iter(feature.faces.iter().filter_map(|face| version.index_of(*face)));
                (feature, faces)
            });
            let is_news = |faces: &[usize]| faces.iter().any(|face| matching.has_changed(index, *face));
            indexed.filter(|(_, faces)| is_news(faces) && !faces.iter().any(|face| self.told[index][*face])).collect()
        });
        let owners: FxHashMap<usize, &Indexed> =
            news.iter().flat_map(|indexed| indexed.1.iter().map(move |face| (*face, indexed))).collect();
        for old in &olds {
            let found = old.1.iter().map(|face| matching.match_of(OLD, *face)).collect::<Option<Vec<_>>>();
            let Some(found) = found.filter(|_| !old.1.iter().any(|face| self.told[OLD][*face])) else { continue };
            let faces: Vec<usize> = found.iter().flat_map(|found| found.faces[NEW].iter().copied()).collect();
            let new = owners.get(&faces[0]).filter(|new| new.1.len() == faces.len());
            if let Some(difference) = self.feature_change(&old.0, new.map(|new| &new.0), &found) {
                self.tell(difference, [&old.1, &faces]);
            }
        }
        for (version, features) in [(OLD, &olds), (NEW, &news)] {
            for (feature, faces) in features {
                let is_alone = |face: &usize| matching.match_of(version, *face).is_none() && !self.told[version][*face];
                if faces.iter().all(is_alone) {
                    self.tell_alone(version, Subject::Feature(feature.clone().into()), faces);
                }
            }
        }
    }

    /// What became of a whole feature, if one motion or one change of depth accounts for all of its faces.
    fn feature_change(&self, old: &Feature, new: Option<&Feature>, found: &[&Match]) -> Option<Difference> {
        let pairs: Vec<_> = found.iter().map(|found| self.ends(found)).collect();
        let changed = || found.iter().zip(&pairs).filter(|(it, _)| it.relation == Relation::Changed).map(|it| it.1);
        let whole = |kind| Difference::new(kind, Subject::Feature(old.clone().into()), Default::default());
        let is_rigid = |shift: &Vector| pairs.iter().all(|[a, b]| a.becomes(b, &Similarity::translation(*shift)));
        // A hole that is moved across a curved face, or out through a side, is trimmed differently there.
        let is_sideways = |shift: &Vector| {
            old.radius
                .and(old.axis)
                .is_some_and(|(_, axis)| shift.dot(&Vector::from(axis)).abs() <= tolerance::SAME_SURFACE)
                && pairs.iter().all(|[a, b]| a.lies_on(b, &Similarity::translation(*shift)))
        };
        let least_shifts = || changed().filter_map(|[a, b]| compare(a, b).shift).map(Vector::from);
        let rigid = changed().next().and_then(|[a, b]| a.shift_to(b)).filter(is_rigid);
        if let Some(shift) = rigid.or_else(|| least_shifts().find(is_sideways)) {
            return Some(Difference { shift: Some(shift.into()), ..whole(DifferenceKind::Moved) });
        }
        let depth = [old.depth?, new?.depth?];
        // The mouth stayed where it was if the floor moved by just as much as the depth changed.
        let is_floor_move = |shift: Vector| {
            (shift.norm() - (depth[NEW] - depth[OLD]).abs()).abs() <= tolerance::SAME_SURFACE
                && old.axis.is_none_or(|(_, axis)| shift.cross(&Vector::from(axis)).norm() <= tolerance::SAME_SURFACE)
                && pairs.iter().all(|[a, b]| a.shares_surface(b) || a.lies_on(b, &Similarity::translation(shift)))
        };
        is_floor_move(least_shifts().next()?)
            .then(|| Difference { depth: Some(depth), ..whole(DifferenceKind::Resized) })
    }

    fn blend(&self, version: usize, face: usize) -> Option<Feature> {
        let (model, face) = (self.matching.versions[version].model, self.placed(version, face).reference);
        BLENDS.into_iter().find_map(|kind| model.feature_among(kind, &[face]))
    }

    fn has_changed_neighbour(&self, found: &Match) -> bool {
        let neighbours = |version: usize| {
            found.faces[version].iter().flat_map(move |face| self.matching.versions[version].neighbours(*face))
        };
        [OLD, NEW].into_iter().any(|version| neighbours(version).any(|face| self.matching.has_changed(version, face)))
    }

    fn changed(&mut self, found: &Match) {
        let [old, new] = self.ends(found);
        let mut difference = compare(old, new);
        let blends = [OLD, NEW].map(|version| self.blend(version, found.faces[version][0]));
        if let [Some(a), Some(b)] = &blends
            && a.kind == b.kind
        {
            let differ = |a: Option<f64>, b: Option<f64>| {
                a.zip(b).filter(|(a, b)| (a - b).abs() > old.tolerance()).map(<[f64; 2]>::from)
            };
            let (radius, depth) = (differ(a.radius, b.radius), differ(a.depth, b.depth));
            // A blend's surface has to move for its size to change, so that is no news.
            if radius.or(depth).is_some() {
                difference =
                    Difference { kind: DifferenceKind::Resized, radius, depth, shift: None, turn: None, ..difference };
            } else if self.has_changed_neighbour(found) {
                difference.kind = DifferenceKind::Followed;
            }
        } else if blends[OLD].is_some() && difference.kind == DifferenceKind::Moved && self.has_changed_neighbour(found)
        {
            // A fillet that has run off one of its faces is no longer known for one.
            difference.kind = DifferenceKind::Followed;
        } else if let Some(shift) = old.shift_to(new).filter(|shift| self.moves_with_neighbour(found, *shift)) {
            (difference.kind, difference.shift) = (DifferenceKind::Moved, Some(shift.into()));
        } else if old.shares_surface(new) {
            // Its neighbours have carried it clear of where it was.
            difference.kind = DifferenceKind::Followed;
        }
        self.tell(difference, [&found.faces[OLD], &found.faces[NEW]]);
    }

    /// A face alone shows only how its surface moved. That it slid within its surface too shows in its neighbours.
    fn moves_with_neighbour(&self, found: &Match, shift: Vector) -> bool {
        self.matching.versions[OLD].neighbours(found.faces[OLD][0]).any(|face| {
            let ends = self.matching.match_of(OLD, face).map(|found| self.ends(found));
            ends.is_some_and(|[a, b]| a.becomes(b, &Similarity::translation(shift))) && self.blend(OLD, face).is_none()
        })
    }

    /// Tells of the faces that have no match and are in no feature, a connected region at a time.
    fn unmatched(&mut self, version: usize) {
        let own = &self.matching.versions[version];
        for start in own.unmatched() {
            if std::mem::replace(&mut self.told[version][start], true) {
                continue;
            }
            let (mut region, mut done) = (vec![start], 0);
            while let Some(&face) = region.get(done) {
                let next = own.neighbours(face).filter(|other| own.matched[*other].is_none());
                region.extend(next.filter(|other| !std::mem::replace(&mut self.told[version][*other], true)));
                done += 1;
            }
            // A sliver that is narrower than the tolerance comes and goes from one exporter to the next.
            let is_sliver = |face: &Placed| face.area <= face.outline_tolerance() * face.perimeter();
            region.retain(|face| !is_sliver(&own.faces[*face]));
            region.sort_unstable();
            if region.len() == 1 || region.iter().all(|face| self.blend(version, *face).is_some()) {
                region.chunks(1).for_each(|face| self.tell_alone(version, Subject::Face, face));
            } else if !self.levelled_step(version, &region) {
                self.tell_alone(version, Subject::Region, &region);
            }
        }
    }

    /// Two old planes that are gone may be a step, whose tread was moved flush with the face above or below it.
    fn levelled_step(&mut self, version: usize, region: &[usize]) -> bool {
        let (OLD, &[first, second]) = (version, region) else { return false };
        let is_plane = |placed: &Placed| matches!(placed.face().surface, Surface::Plane(_));
        let levelled = |(tread, riser): (usize, usize)| {
            let old = self.placed(OLD, tread);
            let beyond = self.matching.versions[OLD].neighbours(riser).filter_map(|it| self.matching.match_of(OLD, it));
            beyond.map(|found| found.faces[NEW][0]).find_map(|face| {
                let (new, point) = (self.placed(NEW, face), old.inner_probes()[0].0);
                let difference = compare(old, new);
                let shift =
                    Vector::from(difference.shift.filter(|_| is_plane(old) && old.normal.dot(&new.normal) > 0.0)?);
                new.encloses(point + shift).then_some((shift.norm(), difference, [tread, riser, face]))
            })
        };
        let shorter =
            [(first, second), (second, first)].into_iter().filter_map(levelled).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, difference, [tread, riser, face])) = shorter else { return false };
        self.tell(difference, [&[tread], &[face]]);
        self.tell_alone(OLD, Subject::Face, &[riser]);
        true
    }
}
