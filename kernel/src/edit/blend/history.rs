//! Edits that are made one after another, reported as one.

use std::collections::{BTreeMap, BTreeSet};

use crate::brep::{Body, FaceId};
use crate::edit::path::{Edited, Refusal};
use crate::edit::scheme::Made;

/// An edit that has changed nothing yet.
pub(in crate::edit) fn unchanged(body: &Body) -> Edited {
    Edited { body: body.clone(), critical_points: Vec::new(), successors: Vec::new() }
}

/// The report of an edit in which the blends that were peeled and laid again count as having followed the `named`
/// faces.
pub(in crate::edit) fn with_relaid(edited: Edited, named: &[FaceId]) -> Made {
    let is_relaid = |(old, new): &&(FaceId, Vec<FaceId>)| {
        !named.contains(old)
            && !new.is_empty()
            && new.iter().all(|heir| heir > old && edited.body.faces[*heir].surface_entity.is_none())
    };
    let driven = edited.successors.iter().filter(is_relaid).map(|(old, _)| *old).collect();
    Made { driven, ..Made::of(edited) }
}

/// The face of `original` that one is, or succeeds. A blend that was laid for the first time has none.
fn parent(original: &Body, edited: &Edited, face: FaceId) -> Option<FaceId> {
    let succeeded = || edited.successors.iter().find(|(_, new)| new.contains(&face)).map(|(old, _)| *old);
    original.faces.get(face).map(|_| face).or_else(succeeded)
}

/// The faces of `original` that stand for some after an edit. For a new face, that is one beside it.
fn origins(original: &Body, edited: &Edited, faces: &[FaceId]) -> Vec<FaceId> {
    let is_old = |face: &FaceId| original.faces.get(*face).is_some();
    let origin = |face: &FaceId| {
        let beside = || edited.body.faces.get(*face).and_then(|_| edited.body.neighbours(*face).find(is_old));
        parent(original, edited, *face).or_else(beside)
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
        event.faces.iter_mut().for_each(|face| *face = parent(original, &first, *face).unwrap_or(*face));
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
