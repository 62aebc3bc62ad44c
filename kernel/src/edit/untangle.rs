//! Faces that were put in place at once, and cross their neighbours there.
//!
//! A blend of any size runs over a hole that touches its edge, so it cannot be laid small and grow into the hole. The
//! faces at fault are cut into cells as at a critical point, and the closed choice that keeps most of their edges wins.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::detect;
use super::path::Still;
use super::regenerate::Regenerated;
use super::resolve::{Freedom, Policy, Scene, TRAVELS_IN_REACH, resolve_with};
use super::state::{Stage, State};
use super::timeline::Timeline;
use crate::Cancel;
use crate::brep::{Body, EdgeId};
use crate::geometry::Aabb;

/// A state whose faces no longer cross. `tangled` was made from `original`, and only within `zone` may it change.
pub(super) fn untangle(original: &Body, tangled: &State, zone: Aabb, size: f64, cancel: &Cancel) -> Option<State> {
    let edges = tangled.body.edges.changed_since(&original.edges);
    let changed: BTreeSet<EdgeId> = edges.filter(|(_, edge)| edge.entity.is_none()).map(|(id, _)| id).collect();
    let before = State { body: original.clone(), t: 0.0, front: Rc::default() };
    let faults = detect::inspect(&before, &Regenerated::with_changes(&before, []), tangled, &changed).ok()?;
    let trial = Regenerated::with_changes(tangled, changed);
    let timeline = Timeline::new(&Still, cancel);
    let stage = Stage::new(tangled, &timeline, 1.0).ok()?;
    let policy = Policy { open_space: zone.grown(size), is_gradual: false, doubts_edges: true, ..Policy::MOTION };
    // What touches the blend's edge is a whole width of the blend away from the faults on its far side.
    let travel = 2.0 * size / TRAVELS_IN_REACH;
    let scene = Scene { policy, ..Scene::new(&stage, &timeline, &trial, travel).ok()? };
    (!faults.is_empty()).then(|| resolve_with(&scene, &faults, &[Freedom::Extend]).ok())?
}
