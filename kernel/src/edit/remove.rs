//! Deleting faces, and healing the gap with their neighbours.
//!
//! Faces are peeled where the topology that closes the gap can be told beforehand, as it can for blends and holes. For
//! the rest it is searched for among the cells of the neighbours' surfaces.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::blend::{self, Graph, Job, Partly};
use super::path::{Edited, Refusal, Still, refusal};
use super::regenerate::Regenerated;
use super::resolve::{Policy, Scene, TRAVELS_IN_REACH, resolve};
use super::state::{Front, Stage, State};
use super::timeline::Timeline;
use super::{Failure, ends};
use crate::Cancel;
use crate::brep::{Body, FaceId, Flaw};
use crate::geometry::effort::{Budget, Spent};

/// The evaluations that the search may take for one set of blends, and for any other faces.
const BLEND_EFFORT: i64 = 1_000_000;
const SEARCH_EFFORT: i64 = 10_000_000;

/// Removes all of the faces, or none.
pub(super) fn remove(body: &Body, faces: &[FaceId], cancel: &Cancel) -> Result<Edited, Refusal> {
    let (edited, left) = remove_each(body, faces, cancel)?;
    left.into_iter().next().map_or(Ok(edited), Err)
}

/// Removes as many of the faces as it can. Each refusal names a chain of blends, or other faces that touch.
pub(super) fn remove_each(body: &Body, faces: &[FaceId], cancel: &Cancel) -> Result<Partly, Refusal> {
    let job = Job { keep_topology: false, cancel };
    let graph = Graph::new(body);
    let mut items = blend::touching(body, &graph.with_dependants(faces).into_iter().collect::<Vec<_>>());
    let named: BTreeSet<FaceId> = faces.iter().copied().collect();
    items.iter_mut().for_each(|item| item.retain(|face| named.contains(face)));
    let mut done = blend::unchanged(body);
    // Faces that touch go together. Those that cannot may go chain by chain, each making way for the next.
    loop {
        let current = items.iter().map(|item| vec![done.heirs(item.iter().copied())]).collect();
        let (edited, left) = blend::each(&done.body, current, job, &|so_far, faces, is_one| {
            remove_together(&so_far.body, &so_far.heirs(faces.iter().copied()), is_one, job)
        })?;
        let has_progressed = left.len() < items.len();
        done = blend::then(body, done, edited);
        let stays = |face: &FaceId| done.body.faces.get(*face).is_some() && body.faces.get(*face).is_some();
        let left = left.into_iter().map(|(item, why)| (item.into_iter().filter(stays).collect::<Vec<_>>(), why));
        let left: Vec<(Vec<FaceId>, Refusal)> = left.filter(|(item, _)| !item.is_empty()).collect();
        items = left.iter().flat_map(|(item, _)| graph.chains(item)).collect();
        if items.is_empty() || items.len() == left.len() && !has_progressed {
            return Ok((done, left.into_iter().map(|(faces, why)| Refusal { faces, ..why }).collect()));
        }
    }
}

fn remove_together(body: &Body, faces: &[FaceId], may_search: bool, job: Job) -> Result<Edited, Refusal> {
    let graph = Graph::new(body);
    if faces.is_empty() {
        return Ok(blend::unchanged(body));
    }
    let unpeeled = match blend::take_off(&graph, faces, job) {
        Err(refusal) if may_search && refusal.failure != Failure::Cancelled => refusal,
        peeled => return peeled,
    };
    tracing::debug!(faces = ?faces.iter().map(|face| body.label(*face)).collect::<Vec<_>>(), ?unpeeled, "peeling fails");
    let unpeeled = unclosed(unpeeled, faces);
    let is_blend = |face: &FaceId| body.is_blend(*face);
    if !faces.iter().any(is_blend) || faces.iter().any(|&face| !is_blend(&face) && body.goes_round(face)) {
        let _budget = Budget::new(SEARCH_EFFORT);
        // A search that is cut short says less than the peeling did.
        let is_cut_short = |refusal: &Refusal| refusal.failure == Failure::Unresolved(Spent::REASON.into());
        return match search(body, faces, job.cancel) {
            Ok(edited) if loses_a_flank(body, faces, &edited) => Err(unpeeled),
            Err(refusal) if is_cut_short(&refusal) => Err(unpeeled),
            searched => searched.map_err(|refusal| unclosed(refusal, faces)),
        };
    }
    let _budget = Budget::new(BLEND_EFFORT);
    let gone: BTreeSet<FaceId> = graph.with_dependants(faces);
    // The search is free to close the gap over whatever the blends enclose, which is no way to restore their edges.
    let spares_the_rest = |edited: &Edited| {
        let mut vanished = edited.successors.iter().filter(|(face, new)| new.is_empty() && !gone.contains(face));
        vanished.all(|(face, _)| blend::may_go(&graph, &gone, *face))
    };
    match search(body, &gone.iter().copied().collect::<Vec<_>>(), job.cancel) {
        Ok(edited) if spares_the_rest(&edited) => Ok(edited),
        Err(refusal) if refusal.failure == Failure::Cancelled => Err(refusal),
        _ => Err(unpeeled),
    }
}

/// Neighbours that run through other faces when they are extended cannot close the gap that some `faces` leave.
fn unclosed(refusal: Refusal, faces: &[FaceId]) -> Refusal {
    let crossings = [Flaw::LoopsCross, Flaw::FacesCross, Flaw::Cusp];
    match crossings.iter().any(|flaw| refusal.failure == flaw.into()) {
        true => Refusal { failure: Failure::FacesSeparate, faces: faces.to_vec(), ..refusal },
        false => refusal,
    }
}

/// Whether a larger face that ran on into the removed ones has gone with them, as a lever's arm would with its end.
fn loses_a_flank(body: &Body, faces: &[FaceId], edited: &Edited) -> bool {
    let area = |face: FaceId| body.face_measures(face).area;
    let removed: f64 = faces.iter().map(|face| area(*face)).sum();
    let ends = faces.iter().filter(|face| !body.goes_round(**face));
    let flanks: BTreeSet<FaceId> = ends.flat_map(|face| body.tangent_faces(*face)).collect();
    let mut vanished = edited.successors.iter().filter(|(face, new)| new.is_empty() && flanks.contains(face));
    vanished.any(|(face, _)| !body.is_blend(*face) && area(*face) > removed)
}

fn search(body: &Body, faces: &[FaceId], cancel: &Cancel) -> Result<Edited, Refusal> {
    let neighbours: Vec<FaceId> =
        faces.iter().flat_map(|&face| body.neighbours(face)).filter(|face| !faces.contains(face)).collect();
    ends::refuse_unknown(body, neighbours.iter())?;
    let front = Front { stars: body.stars(faces.iter().copied()), ..Front::default() };
    let state = State { body: body.clone(), t: 0.0, front: Rc::new(front) };
    let mut trial = Regenerated::new(body.clone(), 1.0);
    trial.lost_edges = faces.iter().flat_map(|&face| body.faces[face].coedges()).map(|coedge| coedge.edge).collect();

    let bounds = body.bounds_of(faces.iter().copied());
    let size = bounds.diagonal();
    let policy = Policy {
        discarded: faces,
        open_space: bounds.grown(4.0 * size),
        extension: 1.0,
        is_gradual: false,
        ..Policy::MOTION
    };
    let timeline = Timeline::new(&Still, cancel);
    let stage = Stage::new(&state, &timeline, 1.0)?;
    let scene = Scene { policy, ..Scene::new(&stage, &timeline, &trial, size / TRAVELS_IN_REACH)? };
    let unhealed = |point| refusal(Failure::FacesSeparate, faces.iter().copied(), point, 0.0);
    let healed = resolve(&scene, &[]);
    state.may_go_on(&timeline)?;
    let healed = healed.map_err(|stuck| unhealed(stuck.point))?;
    if healed.body.faces.len() == 0 && !neighbours.is_empty() {
        return Err(unhealed(None));
    }
    ends::finish(body, healed, Vec::new())
}
