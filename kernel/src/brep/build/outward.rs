//! Points every normal of a new body out of the material.

use super::turn_round;
use crate::brep::{Body, FaceId, Shell};
use crate::geometry::{Curve, Surface, Vector, cyclic, tolerance};

/// Gives a body its shells. One that lies wholly within the material of another is a void, whichever way the file has
/// it.
pub(super) fn orient_shells(body: &mut Body) {
    let groups = body.connected_faces();
    let mut shells = vec![Shell { inside: None }; groups.len()];
    for (index, around) in body.nesting(&groups) {
        shells[index].inside = around.filter(|outer| {
            shells[*outer].inside.is_none() && body.lies_wholly_within(&groups[index], &groups[*outer])
        });
    }
    for (faces, shell) in groups.iter().zip(&shells) {
        if faces_outward(body, faces, groups.len() == 1) == Some(shell.inside.is_some()) {
            turn_inside_out(body, faces);
        }
    }
    body.set_shells(groups.iter().map(Vec::as_slice).zip(shells));
}

impl Body {
    /// Turns a lone shell round if it is inside out. Building trusts a file about that, as measuring takes time.
    pub fn turn_outward(&mut self) {
        if self.shells.len() == 1 && self.volume() < 0.0 {
            let faces: Vec<_> = self.faces.ids().collect();
            turn_inside_out(self, &faces);
        }
    }
}

/// Whether a shell's normals point away from what it encloses; `None` if a surface is unknown.
///
/// A shell that `is_alone` nearly always does, so a rough volume that agrees saves measuring it.
fn faces_outward(body: &Body, faces: &[FaceId], is_alone: bool) -> Option<bool> {
    if faces.iter().any(|id| matches!(body.faces[*id].surface, Surface::Unknown)) {
        return None;
    }
    if is_alone && rough_volume(body, faces) > tolerance::EXACT {
        return Some(true);
    }
    let apex = body.face_measures(faces[0]).centroid;
    Some(faces.iter().map(|id| body.face_measures(*id).volume_from(apex)).sum::<f64>() >= 0.0)
}

/// Six times the volume of the polyhedron in which each face is a fan from the middle of its border.
fn rough_volume(body: &Body, faces: &[FaceId]) -> f64 {
    let origin = body.vertices.iter().next().map(|(_, vertex)| vertex.point).unwrap_or_default();
    let mut corners = Vec::new();
    let mut volume = 0.0;
    for &id in faces {
        let (mut sum, mut count, mut area) = (Vector::zeros(), 0.0, Vector::zeros());
        for walk in body.faces[id].loops.iter() {
            corners.clear();
            for coedge in walk {
                let span = &body.edges[coedge.edge].span;
                corners.push(body.vertices[body.ends(*coedge)[0]].point - origin);
                if !matches!(span.curve, Curve::Line { .. }) {
                    let thirds = if coedge.forward { [1.0, 2.0] } else { [2.0, 1.0] };
                    corners.extend(thirds.map(|third| span.point(third / 3.0) - origin));
                }
            }
            for (a, b) in cyclic::pairs(&corners) {
                (sum, count, area) = (sum + a, count + 1.0, area + a.cross(b));
            }
        }
        volume += area.dot(&sum) / f64::max(count, 1.0);
    }
    volume
}

fn turn_inside_out(body: &mut Body, faces: &[FaceId]) {
    for &id in faces {
        let face = &mut body.faces[id];
        let mut loops = face.loops.to_vec();
        loops.iter_mut().for_each(turn_round);
        for coedge in loops.iter().flatten().filter(|coedge| coedge.forward) {
            body.edges[coedge.edge].faces.reverse();
        }
        (face.loops, face.reversed, face.cache) = (loops.into(), !face.reversed, Default::default());
    }
}
