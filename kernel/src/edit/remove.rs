//! Deleting faces, and healing the hole with their neighbours.

use std::rc::Rc;

use super::path::{Edited, Refusal, Still, refusal};
use super::regenerate::Regenerated;
use super::resolve::{Policy, Scene, TRAVELS_IN_REACH, resolve};
use super::state::{Front, Stage, State};
use super::timeline::Timeline;
use super::{Failure, ends};
use crate::Cancel;
use crate::brep::{Body, FaceId};

pub(super) fn remove(body: &Body, faces: &[FaceId], cancel: &Cancel) -> Result<Edited, Refusal> {
    let neighbours: Vec<FaceId> =
        faces.iter().flat_map(|&face| body.neighbours(face)).filter(|face| !faces.contains(face)).collect();
    ends::refuse_unknown(body, neighbours.iter())?;
    let front = Front { stars: body.stars(faces.iter().copied()), ..Front::default() };
    let state = State { body: body.clone(), t: 0.0, front: Rc::new(front) };
    let mut trial = Regenerated::new(body.clone(), 1.0);
    trial.lost_edges = faces.iter().flat_map(|&face| body.faces[face].coedges()).map(|coedge| coedge.edge).collect();

    let bounds = body.bounds_of(faces.iter().copied());
    let size = bounds.diagonal();
    let policy = Policy { discarded: faces, open_space: bounds.grown(4.0 * size), extension: 1.0, is_gradual: false };
    let timeline = Timeline::new(&Still, cancel);
    let stage = Stage::new(&state, &timeline, 1.0)?;
    let scene = Scene { policy, ..Scene::new(&stage, &timeline, &trial, size / TRAVELS_IN_REACH)? };
    let unhealed = |point| refusal(Failure::FacesSeparate, faces.iter().copied(), point, 0.0);
    let healed = resolve(&scene, &[]);
    timeline.may_go_on(&state)?;
    let healed = healed.map_err(|stuck| unhealed(stuck.point))?;
    if healed.body.faces.len() == 0 && !neighbours.is_empty() {
        return Err(unhealed(None));
    }
    ends::finish(body, healed, Vec::new())
}
