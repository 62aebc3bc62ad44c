//! The corners at a vertex form one fan: turning round it, edge by edge, passes them all.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{Coedge, FaceId, VertexId};
use crate::geometry::cyclic;

struct Corner {
    face: FaceId,
    arrives: Coedge,
    leaves: Coedge,
}

pub(super) fn find(&Inspection { body, region, .. }: &Inspection) -> Vec<Defect> {
    if !region.is_rewired {
        return Vec::new();
    }
    let ends = region.edges.iter().flat_map(|edge| body.edges[*edge].ends);
    let mut corners: BTreeMap<VertexId, SmallVec<[Corner; 4]>> = ends.map(|end| (end, SmallVec::new())).collect();
    for &face in region.faces.keys() {
        for (&arrives, &leaves) in body.faces[face].loops.iter().flat_map(|walk| cyclic::pairs(walk)) {
            corners.entry(body.ends(leaves)[0]).and_modify(|all| all.push(Corner { face, arrives, leaves }));
        }
    }
    let split = corners.into_iter().filter(|(_, corners)| closes_early(corners));
    split.map(|(vertex, all)| Flaw::SplitFan.at(all.iter().map(|it| it.face), body.vertices[vertex].point)).collect()
}

/// Whether some of the corners, but not all, close a fan. Those of faces outside the region may be missing.
fn closes_early(corners: &[Corner]) -> bool {
    let next = |index: &usize| corners.iter().position(|it| it.arrives == corners[*index].leaves.reversed());
    (0..corners.len())
        .any(|first| std::iter::successors(next(&first), next).take(corners.len() - 1).any(|index| index == first))
}
