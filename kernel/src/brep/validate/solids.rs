//! Each solid stands in the open or in a void, and each void lies in the solid that it names.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::FaceId;

pub(super) fn find(&Inspection { body, region, .. }: &Inspection) -> Vec<Defect> {
    // A lone shell that keeps a face as it was, and does not cross itself, still has its material inside.
    if region.is_a_change
        && body.shells.len() == 1
        && region.faces.values().filter(|is_whole| **is_whole).count() < body.faces.len()
    {
        return Vec::new();
    }
    let groups = body.connected_faces();
    if groups.len() != body.shells.len() {
        return Vec::new();
    }
    let index = |group: usize| body.faces[groups[group][0]].shell;
    let volume = |faces: &[FaceId]| {
        let apex = body.face_measures(faces[0]).centroid;
        faces.iter().map(|face| body.face_measures(*face).volume_from(apex)).sum::<f64>()
    };
    let is_in_place = |&(group, around): &(usize, Option<usize>)| {
        let is_solid = |group: &usize| body.shells.get(index(*group)).is_some_and(|shell| shell.inside.is_none());
        let is_changed = groups[group].iter().any(|face| region.faces.contains_key(face));
        body.shells.get(index(group)).is_none_or(|shell| shell.inside == around.filter(is_solid).map(index))
            && (!is_changed || is_solid(&group) == (volume(&groups[group]) > 0.0))
    };
    let misplaced = body.nesting(&groups).into_iter().filter(|entry| !is_in_place(entry));
    misplaced.map(|(group, _)| Flaw::SolidsOverlap.at([groups[group][0]], None)).collect()
}
