//! The end of an edit that offsets free-form faces: each exact offset becomes a surface that a file can hold.

use crate::Failure;
use crate::brep::{Body, FaceId, Side};
use crate::edit::drive::Motion;
use crate::edit::path::{Edited, Refusal, refusal};
use crate::geometry::{Freeform, Misfit, Point, Surface, effort, tolerance};

/// Fits a surface to each face that the edit of `original` has left on an exact offset.
pub(in crate::edit) fn fitted(original: &Body, mut edited: Edited) -> Result<Edited, Refusal> {
    let offsets = edited.body.faces.changed_since(&original.faces).filter_map(|(id, face)| match &face.surface {
        Surface::Freeform(surface) if surface.is_offset() => Some((id, surface.clone())),
        _ => None,
    });
    for (id, exact) in offsets.collect::<Vec<_>>() {
        let fit = over_face(&edited.body, id, &exact, Freeform::fitted)
            .map_err(|misfit| refused(edited.origin(id), misfit))?;
        let body = &mut edited.body;
        body.faces[id].surface = Surface::Freeform(fit);
        body.faces[id].touch();
        for coedge in body.faces[id].coedges().collect::<Vec<_>>() {
            body.edges[coedge.edge].cache = Default::default();
        }
    }
    Ok(edited)
}

/// An offset that fails where a free-form face folds fails for that reason.
pub(in crate::edit) fn with_cause(body: &Body, selected: &[FaceId], motion: Motion, refusal: Refusal) -> Refusal {
    let Motion::Offset(by) = motion else { return refusal };
    let mut faces = selected.iter().filter(|_| refusal.failure != Failure::Cancelled);
    faces.find_map(|&face| fold(body, face, by)).unwrap_or(refusal)
}

/// The refusal for a free-form face whose offset, out of the material `by` this much, would fold.
fn fold(body: &Body, id: FaceId, by: f64) -> Option<Refusal> {
    let face = &body.faces[id];
    let Surface::Freeform(surface) = &face.surface else { return None };
    let offset = surface.offset(if face.reversed { -by } else { by })?;
    over_face(body, id, &offset, Freeform::fold).map(|misfit| refused(id, misfit))
}

/// Asks a question of an offset, given a face's outline and the test of what lies over the face.
fn over_face<T>(
    body: &Body,
    id: FaceId,
    offset: &Freeform,
    ask: impl Fn(&Freeform, &[Point], &dyn Fn(Point) -> bool) -> T,
) -> T {
    let (face, outline) = (&body.faces[id], body.outline(id).collect::<Vec<_>>());
    let border = body.border(face.coedges());
    let side = |point: Point| border.side(face.surface.project(point), tolerance::SAME_SURFACE, |at| face.normal(at));
    ask(offset, &outline, &|point| !effort::is_cancelled() && side(point) != Side::Outside)
}

fn refused(face: FaceId, misfit: Misfit) -> Refusal {
    let (message, point, reach) = match misfit {
        Misfit::Fold { point, share } => ("the offset folds where the face bends too tightly", point, share),
        Misfit::Crease { point } => ("the offset would tear at a crease or a tip of the face", point, 0.0),
    };
    refusal(Failure::Unsupported(message.into()), [face], Some(point), reach)
}
