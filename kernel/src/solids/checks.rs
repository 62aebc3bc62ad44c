//! What an edit of whole solids may not ask for, and may not give.

use std::collections::BTreeMap;

use super::{Lot, Named, SolidEdit, refusal};
use crate::formats::limits;
use crate::geometry::{Aabb, Similarity, tolerance};
use crate::{Cancel, EditError, FaceRef, Failure, Model};

fn bad(message: impl Into<String>, faces: impl IntoIterator<Item = FaceRef>) -> EditError {
    refusal(Failure::BadRequest(message.into()), faces)
}

/// Refuses more copies than a file may have.
pub(super) fn request(model: &Model, named: &BTreeMap<u32, Named>, edit: &SolidEdit) -> Result<(), EditError> {
    let copies = match edit {
        SolidEdit::Copy(motions) => motions.len(),
        SolidEdit::CopyAcross { .. } => 1,
        _ => return Ok(()),
    };
    let (mut placements, mut faces) = (0, 0);
    for (index, part) in (0..).zip(&model.parts) {
        let count = part.placements.len() + copies * named.get(&index).map_or(0, Named::len);
        (placements, faces) = (placements + count, faces + count * part.body.faces.len());
    }
    match (placements > limits::PLACEMENTS, faces > limits::PLACED_FACES) {
        (true, _) => Err(bad(format!("the copies would take the model past {} solids", limits::PLACEMENTS), [])),
        (_, true) => Err(bad(format!("the copies would take the model past {} faces", limits::PLACED_FACES), [])),
        _ => Ok(()),
    }
}

/// Refuses to shrink an edge of a useful length to one that a reader would take for none.
pub(super) fn shrinking(part: u32, lot: &Lot, factor: f64) -> Result<(), EditError> {
    /// Shorter edges than this are an exporter's slivers, which are no loss.
    const USEFUL: f64 = 10.0 * tolerance::SAME_SURFACE;
    let lost = USEFUL..tolerance::SAME_SURFACE / factor;
    let Some((_, edge)) =
        lot.body.edges.iter().find(|(_, edge)| !lost.is_empty() && lost.contains(&edge.span.length()))
    else {
        return Ok(());
    };
    let (length, least) = (edge.span.length(), tolerance::SAME_SURFACE);
    let faces = edge.faces.map(|face| FaceRef { part, placement: lot.placements[0].0, face });
    Err(bad(format!("an edge of {length:.4} mm would shrink to less than {least} mm"), faces))
}

/// Refuses a copy that shares material with its original.
pub(super) fn apart(part: u32, original: &Lot, copy: &Lot, cancel: &Cancel) -> Result<(), EditError> {
    let (room, corners) = (original.body.bounds(), copy.body.bounds().corners());
    for (&(placement, here), (_, there)) in original.placements.iter().zip(&copy.placements) {
        let between = here.inv_mul(there);
        if !room.meets(&Aabb::of(corners.map(|corner| between * corner))) {
            continue;
        }
        // A solid that has faces that could not be read has no image, and no inside that can be tested.
        let Ok(image) = copy.body.image(&Similarity::rigid(&between)) else { continue };
        if let Some(point) = original.body.overlap(&image, cancel) {
            let faces = original.some_face(part).map(|face| FaceRef { placement, ..face });
            let message = "the copy would overlap the solid that it is a copy of, and the two cannot be united";
            return Err(EditError { point: Some((here * point).into()), ..bad(message, faces) });
        } else if cancel.is_cancelled() {
            return Err(refusal(Failure::Cancelled, []));
        }
    }
    Ok(())
}

pub(super) fn result(model: &Model, named: &[FaceRef]) -> Result<(), EditError> {
    if model.parts.iter().all(|part| part.placements.is_empty()) {
        return Err(refusal(Failure::SolidVanishes, named.first().copied()));
    }
    let in_range = |coordinate: &f64| coordinate.abs() <= limits::LENGTH;
    let is_near = |part: &crate::model::Part| {
        let mut corners = part.body.vertices.iter().flat_map(|(_, vertex)| vertex.point.iter());
        part.placements.iter().all(|pose| pose.translation.vector.iter().all(in_range)) && corners.all(in_range)
    };
    match model.parts.iter().all(is_near) {
        true => Ok(()),
        false => Err(bad(format!("a solid would reach beyond the limit of {:e} mm", limits::LENGTH), [])),
    }
}
