//! Each shell is one connected surface, and obeys the Euler–Poincaré formula: V − E + 2F − L = 2 − 2g.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{Body, FaceId};

pub(super) fn find(&Inspection { body, region, .. }: &Inspection) -> Vec<Defect> {
    if !region.is_rewired {
        return Vec::new();
    }
    let groups = body.connected_faces();
    let mut is_taken = vec![false; body.shells.len()];
    let mut is_a_shell = |faces: &[FaceId]| {
        let shell = body.faces[faces[0]].shell;
        is_taken.get_mut(shell).is_some_and(|is_taken| !std::mem::replace(is_taken, true))
            && faces.iter().all(|face| body.faces[*face].shell == shell)
            && has_a_genus(body, faces)
    };
    let mut found: Vec<Defect> =
        groups.iter().filter(|faces| !is_a_shell(faces)).map(|faces| Flaw::EulerCount.at([faces[0]], None)).collect();
    if found.is_empty() && is_taken.contains(&false) && !groups.is_empty() {
        found.push(Flaw::EulerCount.at([], None));
    }
    found
}

fn has_a_genus(body: &Body, faces: &[FaceId]) -> bool {
    let faces = || faces.iter().map(|face| &body.faces[*face]);
    let mut corners: Vec<_> = faces().flat_map(|face| face.coedges()).map(|coedge| body.ends(coedge)[0]).collect();
    let edges = corners.len() / 2;
    corners.sort_unstable();
    corners.dedup();
    let loops: usize = faces().map(|face| face.loops.len()).sum();
    let characteristic = (corners.len() + 2 * faces().count()) as i64 - (edges + loops) as i64;
    // A face that covers a whole torus has a handle of its own, which the counts do not show.
    let handles = faces().filter(|face| face.surface.periods().iter().all(Option::is_some)).count() as i64;
    characteristic % 2 == 0 && characteristic <= 2 + 2 * handles
}
