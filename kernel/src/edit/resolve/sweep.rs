//! Across a critical point, the volume changes by what the moving faces sweep. A valid solid that does not obey that is
//! not the one that the edit leads to.

use super::scene::Scene;
use crate::brep::{Body, Edge, FaceId};
use crate::edit::state::State;
use crate::geometry::{Point, effort, tolerance};

/// A scene's travel goes by the speed with which the edit set out, and a face may have become this much faster.
const FASTER: f64 = 4.0;
/// A face that has swept less than this share of its area times the travel has not moved.
const STILL: f64 = 1e-4;
/// A face that is on average narrower than twice this many millimetres may have been all but used up already.
const NARROW: f64 = 0.01;
/// The volume may change against the faces' motion by this share of their area times the travel, since a face is
/// known to move one way only from some of its points.
const BACKLASH: f64 = 0.05;

/// Whether the solid has gained or lost what the moving faces cannot have swept, or a wide one has gone without
/// sweeping anything.
pub(super) fn has_jumped(scene: &Scene, after: &State) -> bool {
    scene.policy.is_gradual && effort::uncounted(|| is_unswept(scene, after))
}

fn is_unswept(scene: &Scene, after: &State) -> bool {
    let before = scene.stage.state;
    let area = |state: &State, face: FaceId| state.body.face_measures(face).area.abs();
    let moving = |state: &State| state.front.movers.keys().map(|face| area(state, *face)).sum::<f64>();
    let Change { gain, doubt } = Change::between(&before.body, &after.body);
    let is_undone = |&face: &FaceId| {
        let rim = before.body.faces[face].coedges().map(|it| before.body.edges[it.edge].span.length());
        after.body.faces.get(face).is_none()
            && area(before, face) > rim.sum::<f64>() * NARROW
            && gain.abs() < STILL * area(before, face) * scene.travel
    };
    let (area, sure) = (moving(before).max(moving(after)), gain.abs() - doubt);
    tracing::debug!(gain, doubt, area, scene.travel, "swept");
    sure > FASTER * scene.travel * (area + scene.reach().powi(2))
        || before.front.movers.keys().any(is_undone)
        || sure > BACKLASH * scene.travel * area
            && !before.front.movers.keys().any(|face| may_sweep(scene, after, *face, gain.signum()))
}

/// Whether some of a face moves out of the material if `sign` is 1, or into it if that is −1.
fn may_sweep(scene: &Scene, after: &State, id: FaceId, sign: f64) -> bool {
    let (body, face) = (scene.before(), &scene.before().faces[id]);
    let index = scene.stage.state.front.movers[&id];
    let heirs = || after.front.movers.iter().filter(|(_, it)| **it == index).map(|(heir, _)| *heir);
    let goes = |point: Point| {
        let (then, now) = scene.stage.distances(id, point);
        (then - now) * sign * if face.reversed { -1.0 } else { 1.0 } > tolerance::EXACT
    };
    face.loops.is_empty()
        || body.outline(id).chain(heirs().flat_map(|heir| after.body.outline(heir))).any(goes)
        || goes(body.inner_point(id))
}

/// How the volume differs between two bodies that share most of their faces.
struct Change {
    gain: f64,
    /// How far that may be out, from the gaps at the faces that differ.
    doubt: f64,
}

impl Change {
    fn between(before: &Body, after: &Body) -> Self {
        // A face that no edit has touched since the file was read is the same in both.
        let is_untouched = |body: &Body, id: FaceId| body.faces.get(id).is_some_and(|face| !face.edited);
        let differing = |body: &Body, other: &Body| -> Vec<FaceId> {
            let faces = body.faces.changed_since(&other.faces).map(|(id, _)| id);
            faces.filter(|id| !(is_untouched(body, *id) && is_untouched(other, *id))).collect()
        };
        let (old, new) = (differing(before, after), differing(after, before));
        let apex = old.first().map_or(Point::origin(), |id| before.face_measures(*id).centroid);
        let volume = |body: &Body, faces: &[FaceId]| -> f64 {
            faces.iter().map(|id| body.face_measures(*id).volume_from(apex)).sum()
        };
        let doubt = |body: &Body, other: &Body| -> f64 {
            let edges = body.edges.changed_since(&other.edges);
            let edges = edges.filter(|(id, edge)| {
                edge.entity.is_none() || other.edges.get(*id).is_none_or(|it| it.entity.is_none())
            });
            let strip = |(id, edge): (_, &Edge)| {
                let width = edge.faces.map(|face| body.face_measures(face).area.abs().sqrt());
                (body.edge_gap(id) + tolerance::LENGTH) * edge.span.length() * width[0].max(width[1])
            };
            edges.map(strip).sum()
        };
        Self { gain: volume(after, &new) - volume(before, &old), doubt: doubt(before, after) + doubt(after, before) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cancel;
    use crate::edit::ends;
    use crate::edit::regenerate::regenerate;
    use crate::edit::slide::Slide;
    use crate::edit::state::Stage;
    use crate::edit::timeline::Timeline;

    #[test]
    fn a_step_may_take_away_only_what_its_face_has_swept() {
        let block = include_bytes!("../../../../examples/parts/block.step");
        let (push, cancel) = (Slide::new(block, [20.0, 15.0, 20.0], [0.0, 0.0, -1.0]), Cancel::default());
        let timeline = Timeline::new(&push, &cancel);
        let start = ends::start(&push.body, &timeline).unwrap();
        let stage = |t: f64| Stage::new(&start, &timeline, t).unwrap();
        let (step, trial) = (stage(0.1), regenerate(&stage(0.1)));
        let scene = Scene::new(&step, &timeline, &trial, 0.1).unwrap();
        let jumps = [0.1, -0.1, 1.0].map(|t| has_jumped(&scene, &regenerate(&stage(t)).into_state(&start)));
        assert_eq!(jumps, [false, true, true]);
    }
}
