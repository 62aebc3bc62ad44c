//! Across a critical point, the volume changes by what the moving faces sweep. A valid solid that does not obey that is
//! not the one that the edit leads to.

use super::scene::Scene;
use crate::brep::FaceId;
use crate::edit::state::State;

/// A scene's travel goes by the speed with which the edit set out, and a face may have become this much faster.
const FASTER: f64 = 4.0;
/// A face that has swept less than this share of its area times the travel has not moved.
const STILL: f64 = 1e-4;
/// A face that is on average narrower than twice this many millimetres may have been all but used up already.
const NARROW: f64 = 0.01;

/// Whether the solid has gained or lost more than the moving faces can have swept, or a wide one has gone without
/// sweeping anything.
pub(super) fn has_jumped(scene: &Scene, after: &State) -> bool {
    let before = scene.stage.state;
    let area = |state: &State, face: FaceId| state.body.face_measures(face).area.abs();
    let moving = |state: &State| state.front.movers.keys().map(|face| area(state, *face)).sum::<f64>();
    let change = (after.body.volume() - before.body.volume()).abs();
    let is_undone = |&face: &FaceId| {
        let rim = before.body.faces[face].coedges().map(|it| before.body.edges[it.edge].span.length());
        after.body.faces.get(face).is_none()
            && area(before, face) > rim.sum::<f64>() * NARROW
            && change < STILL * area(before, face) * scene.travel
    };
    change > FASTER * scene.travel * (moving(before).max(moving(after)) + scene.reach().powi(2))
        || before.front.movers.keys().any(is_undone)
}
