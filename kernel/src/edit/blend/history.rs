//! Edits that are made one after another, reported as one.

use std::collections::{BTreeMap, BTreeSet};

use crate::brep::{Body, FaceId};
use crate::edit::path::{Edited, Refusal};

/// An edit that has changed nothing yet.
pub(in crate::edit) fn unchanged(body: &Body) -> Edited {
    Edited { body: body.clone(), critical_points: Vec::new(), successors: Vec::new() }
}

/// The faces of `original` that stand for some after an edit. For a new face, that is one beside it.
fn origins(original: &Body, edited: &Edited, faces: &[FaceId]) -> Vec<FaceId> {
    let is_old = |face: &FaceId| original.faces.get(*face).is_some();
    let origin = |face: &FaceId| {
        let parent = || edited.successors.iter().find(|(_, new)| new.contains(face)).map(|(old, _)| *old);
        let beside = || edited.body.faces.get(*face).and_then(|_| edited.body.neighbours(*face).find(is_old));
        Some(*face).filter(is_old).or_else(parent).or_else(beside)
    };
    faces.iter().filter_map(origin).collect()
}

/// The refusal of an edit that came after `edited`, in terms of the original.
pub(in crate::edit) fn traced_back(original: &Body, edited: &Edited, refusal: Refusal) -> Refusal {
    Refusal { faces: origins(original, edited, &refusal.faces), ..refusal }
}

/// Two edits as one. The second was made on the result of the first.
pub(in crate::edit) fn then(original: &Body, first: Edited, mut second: Edited) -> Edited {
    for event in second.critical_points.iter_mut().flat_map(|point| &mut point.events) {
        event.faces = origins(original, &first, &event.faces);
    }
    second.critical_points.extend(first.critical_points);
    second.critical_points.sort_by(|a, b| a.t.total_cmp(&b.t));
    let mut successors: BTreeMap<FaceId, Vec<FaceId>> = second.successors.iter().cloned().collect();
    let later = |face: &FaceId| successors.get(face).cloned().unwrap_or_else(|| vec![*face]);
    let all = |new: &[FaceId]| new.iter().flat_map(later).collect::<BTreeSet<_>>().into_iter().collect();
    let earlier: Vec<(FaceId, Vec<FaceId>)> = first.successors.iter().map(|(old, new)| (*old, all(new))).collect();
    successors.extend(earlier);
    second.successors = successors.into_iter().filter(|(old, _)| original.faces.get(*old).is_some()).collect();
    second
}
