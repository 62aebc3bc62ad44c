//! What becomes of the blends beside faces that move.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::Graph;
use super::history;
use super::job::Job;
use super::profile::Profile;
use super::relay::Stripped;
use crate::Failure;
use crate::brep::{Body, Face, FaceId};
use crate::edit::path::{Edited, Refusal, refusal};
use crate::edit::scheme::Made;
use crate::geometry::tolerance;

/// Makes an `edit` of the `selected` faces, with the chamfers beside them taken off for it and then laid again.
pub(in crate::edit) fn keeping_chamfers(
    body: &Body,
    selected: &[FaceId],
    job: Job,
    edit: impl FnOnce(&Body, &[FaceId]) -> Result<Made, Refusal>,
) -> Result<Made, Refusal> {
    let graph = Graph::new(body);
    let chamfers = resting_on(&graph, selected, |profile| matches!(profile, Profile::Chamfer(_)));
    let gone = graph.with_all_that_follow(&chamfers);
    if let Some(&face) = selected.iter().find(|face| gone.contains(face)) {
        let failure = Failure::BadRequest("a selected face is part of a chamfer that is to be kept".into());
        return Err(refusal(failure, [face], None, 0.0));
    }
    if gone.is_empty() { edit(body, selected) } else { without(&graph, &gone, selected, job, edit) }
}

/// Makes an `edit` of the `selected` faces with the newest of the fillets round them taken off, and lays those again.
/// The older ones are left to the edit. `None` if there are none, or if they cannot be peeled without the selected faces.
pub(in crate::edit) fn under_fillets(
    body: &Body,
    selected: &[FaceId],
    job: Job,
    edit: impl FnOnce(&Body, &[FaceId]) -> Result<Made, Refusal>,
) -> Option<Result<Made, Refusal>> {
    let graph = Graph::new(body);
    let fillets = resting_on(&graph, selected, |profile| matches!(profile, Profile::Fillet(_)));
    let gone = graph.newest(graph.with_all_that_follow(&fillets));
    let is_apart = !gone.is_empty() && !selected.iter().any(|face| gone.contains(face));
    is_apart.then(|| without(&graph, &gone, selected, job, edit))
}

/// The blends of some kind that rest on the selected faces, and are not among them.
fn resting_on(graph: &Graph, selected: &[FaceId], wanted: impl Fn(Profile) -> bool) -> BTreeSet<FaceId> {
    let selected: BTreeSet<FaceId> = selected.iter().copied().collect();
    let around: BTreeSet<FaceId> = selected.iter().flat_map(|&face| graph.body.neighbours(face)).collect();
    let rests = |face: &FaceId| {
        graph.blend(*face).is_some_and(|band| wanted(band.profile))
            && graph.supports(*face).iter().any(|support| selected.contains(support))
    };
    around.difference(&selected).copied().filter(rests).collect()
}

/// Peels the faces that are to be `gone`, makes an edit, and lays them again.
fn without(
    graph: &Graph,
    gone: &BTreeSet<FaceId>,
    selected: &[FaceId],
    job: Job,
    edit: impl FnOnce(&Body, &[FaceId]) -> Result<Made, Refusal>,
) -> Result<Made, Refusal> {
    let body = graph.body;
    let profiles: BTreeMap<_, _> = gone.iter().filter_map(|&face| Some((face, graph.band(face)?.profile))).collect();
    let mut stripped = Stripped::new(graph, gone, &profiles)?;
    let moved = stripped.edited.heirs(selected.iter().copied());
    let is_merged =
        |(old, new): &&(FaceId, Vec<FaceId>)| !selected.contains(old) && new.iter().any(|it| moved.contains(it));
    // A face that takes in a selected one is not among the successors.
    let has_taken_in = moved.iter().find(|face| !selected.contains(face) && body.faces.get(**face).is_some());
    if let Some(face) = stripped.edited.successors.iter().find(is_merged).map(|(face, _)| face).or(has_taken_in) {
        let failure = Failure::Unsupported("without its blends, a selected face is one with another face".into());
        return Err(refusal(failure, [*face], None, 0.0));
    }
    let made = edit(&stripped.edited.body, &moved);
    let mut made = made.map_err(|refusal| history::traced_back(body, &stripped.edited, refusal))?;
    stripped.follow(made.edited);
    made.edited = stripped.relay(job).map_err(|refusal| Refusal { reach: 0.0, ..refusal })?;
    made.driven.extend(gone);
    made.driven.sort_unstable();
    Ok(made)
}

/// Each chamfer that stayed behind as the faces beside it moved, with its depth before and, if it still is one, after.
pub(in crate::edit) fn changed_chamfers(
    before: &Body,
    after: &Edited,
    selected: &[FaceId],
) -> Vec<(FaceId, f64, Option<f64>)> {
    let graph = Graph::new(before);
    let has_moved = |(id, old): &(FaceId, &Face)| {
        let near = before.face_bounds(*id).center();
        let new = after.body.faces.get(*id).filter(|new| new.edited);
        new.is_some_and(|new| !new.surface.coincides(&old.surface, near, tolerance::LENGTH))
    };
    let moved = before.faces.changed_since(&after.body.faces).filter(has_moved).map(|(id, _)| id);
    let moved: Vec<FaceId> =
        moved.chain(selected.iter().copied().filter(|face| after.body.faces.get(*face).is_none())).collect();
    let changed = |face: FaceId| {
        let old = before.bevel(face)?.legs;
        let heirs = after.heirs([face]);
        let new = heirs.iter().find_map(|&heir| after.body.strip(heir, false)).map(|bevel| bevel.legs);
        let [was, is] = [Some(old), new].map(|legs| legs.map(|[a, b]| [a.max(b), a.min(b)]));
        let same = was.zip(is).is_some_and(|(a, b)| (0..2).all(|i| (a[i] - b[i]).abs() <= tolerance::SAME_SURFACE));
        (!same).then(|| (face, old[0].max(old[1]), is.map(|legs| legs[0])))
    };
    resting_on(&graph, &moved, |profile| matches!(profile, Profile::Chamfer(_)))
        .into_iter()
        .filter_map(changed)
        .collect()
}
