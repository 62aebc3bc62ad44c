//! Shells are closed and oriented: every loop closes, and every edge is walked once each way, by two different faces.

use std::collections::BTreeMap;

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{Body, EdgeId, FaceId};
use crate::geometry::cyclic;

pub(super) fn find(&Inspection { body, region, .. }: &Inspection) -> Vec<Defect> {
    let broken = |&face: &FaceId| Some(body.check_links(face).err()?.at([face], None));
    let mut found: Vec<Defect> = region.faces.keys().filter_map(broken).collect();
    if !found.is_empty() {
        return found;
    }
    let mut uses: BTreeMap<EdgeId, [u32; 2]> = region.edges.iter().map(|&edge| (edge, [0; 2])).collect();
    let mut faces = body.faces_of(&region.edges.iter().copied().collect::<Vec<_>>());
    faces.retain(|face| body.faces.get(*face).is_some());
    for coedge in faces.iter().flat_map(|face| body.faces[*face].coedges()) {
        uses.entry(coedge.edge).and_modify(|uses| uses[usize::from(!coedge.forward)] += 1);
    }
    for edge in uses.into_iter().filter(|(_, uses)| *uses != [1, 1]).map(|(edge, _)| &body.edges[edge]) {
        let known = edge.faces.into_iter().filter(|face| faces.contains(face));
        found.push(Flaw::UnpairedEdge.at(known, edge.span.point(0.5)));
    }
    found
}

impl Body {
    /// Checks that a face's loops close, and that it and its edges name each other.
    pub fn check_links(&self, id: FaceId) -> Result<(), Flaw> {
        for walk in self.faces[id].loops.iter() {
            for coedge in walk {
                let edge = self.edges.get(coedge.edge).ok_or(Flaw::UnpairedEdge)?;
                let known = edge.faces.iter().all(|face| self.faces.get(*face).is_some());
                if !known || edge.faces[usize::from(!coedge.forward)] != id || edge.faces[0] == edge.faces[1] {
                    return Err(Flaw::UnpairedEdge);
                }
            }
            for (before, after) in cyclic::pairs(walk) {
                let corner = self.ends(*before)[1];
                if corner != self.ends(*after)[0] || self.vertices.get(corner).is_none() {
                    return Err(Flaw::OpenLoop);
                }
            }
        }
        Ok(())
    }
}
