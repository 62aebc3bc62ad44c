//! The holes of a flat face that nothing comes near. They are set aside while it is cut, since a plate may have
//! thousands, and afterwards given to the piece that they are in.

use std::collections::BTreeSet;

use super::candidate_curve::CandidateCurve;
use super::groups::SurfaceGroups;
use super::scene::{Scene, Scope};
use crate::brep::{Body, EdgeId, FaceId, Loop, Side};
use crate::geometry::{Aabb, Surface, overlaps, tolerance};

#[derive(Default)]
pub(super) struct UntouchedLoops {
    /// Each loop, with the face that had it.
    loops: Vec<(FaceId, Loop)>,
    /// Their edges, in ascending order.
    edges: Vec<EdgeId>,
}

impl UntouchedLoops {
    /// `active` are the candidate curves between faces that take part.
    pub fn new(scene: &Scene, scope: &Scope, groups: &SurfaceGroups, active: &[CandidateCurve]) -> Self {
        let body = &scene.trial.body;
        let busy: Vec<Aabb> = active.iter().map(|candidate| candidate.bounds).collect();
        let mut found = Self::default();
        let lone =
            groups.all.iter().filter(|group| matches!(group.surface, Surface::Plane(_)) && group.faces.len() == 1);
        for id in lone.map(|group| group.faces[0].0) {
            let loops = &body.faces[id].loops;
            let bounds: Vec<Aabb> = loops.iter().map(|walk| body.loop_bounds(walk).grown(tolerance::KNIT)).collect();
            let outer = body.outer_loop(id);
            let mut idle: Vec<bool> = (0..loops.len()).map(|index| Some(index) != outer).collect();
            overlaps(&bounds, &busy).into_iter().for_each(|(index, _)| idle[index] = false);
            let apart = |walk: &&Loop| {
                walk.iter().all(|coedge| {
                    !scope.faces.contains(&body.edges[coedge.edge].across(id))
                        && !scene.trial.lost_edges.contains(&coedge.edge)
                })
            };
            let idle = loops.iter().zip(idle).filter_map(|(walk, idle)| idle.then_some(walk));
            found.loops.extend(idle.filter(apart).map(|walk| (id, walk.clone())));
        }
        found.edges = found.loops.iter().flat_map(|(_, walk)| walk).map(|coedge| coedge.edge).collect();
        found.edges.sort_unstable();
        found
    }

    /// The faces that have any.
    pub fn faces(&self) -> BTreeSet<FaceId> {
        self.loops.iter().map(|(face, _)| *face).collect()
    }

    pub fn has(&self, edge: EdgeId) -> bool {
        self.edges.binary_search(&edge).is_ok()
    }

    /// Gives the loops of the face `old` to its `pieces`, each with the loops that it has so far.
    /// `None` if one is in no piece, which only the faces round that loop could mend.
    pub fn hand_out(&self, body: &mut Body, old: FaceId, pieces: &mut [(FaceId, &mut Vec<Loop>)]) -> Option<()> {
        let borders: Vec<_> = pieces.iter().map(|(_, loops)| body.border(loops.iter().flatten().copied())).collect();
        for (_, walk) in self.loops.iter().filter(|(face, _)| *face == old) {
            let point = body.vertices[body.ends(walk[0])[0]].point;
            let holds = |index: &usize| {
                borders[*index].side(point, 0.0, |at| body.faces[pieces[*index].0].normal(at)) == Side::Inside
            };
            let (id, loops) = &mut pieces[(0..borders.len()).find(holds)?];
            for coedge in walk.iter().filter(|_| *id != old) {
                body.edges[coedge.edge].faces[usize::from(!coedge.forward)] = *id;
            }
            loops.push(walk.clone());
        }
        Some(())
    }
}
