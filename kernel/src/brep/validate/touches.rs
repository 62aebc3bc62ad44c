//! Places where faces that are not neighbours touch. The solid is valid, but has no thickness or no clearance there.

use super::inspection::Inspection;
use super::{Defect, Flaw};
use crate::brep::{EdgeId, FaceId, Side};
use crate::geometry::poles::poles;
use crate::geometry::{Point, effort, tolerance};

pub(super) fn find(inspection: &Inspection) -> Vec<Defect> {
    let (body, nearby) = (inspection.body, inspection.nearby());
    let back_to_back = |[a, b]: [FaceId; 2], point: Point| {
        (body.faces[a].normal(point) + body.faces[b].normal(point)).norm() <= 10.0 * tolerance::TANGENT
    };
    let mut found: Vec<Defect> = Vec::new();
    let mut note = |mut faces: [FaceId; 2], point: Point| {
        faces.sort_unstable();
        if !found.iter().any(|known| known.faces[..] == faces) {
            found.push(Flaw::Touch.at(faces, point));
        }
    };
    // Most pairs are an edge and the face at its end.
    let is_apart = |(id, face): &&(EdgeId, FaceId)| {
        !body.edges[*id].faces.iter().all(|own| inspection.are_neighbours([*own, *face]))
    };
    for &(id, face) in effort::until_cancelled(&nearby.edges).filter(is_apart) {
        let (edge, gap) = (&body.edges[id], inspection.gap(id));
        for hit in inspection.hits(&edge.span, face, gap).into_iter().filter(|hit| !hit.through) {
            let point = edge.span.curve.at(hit.t);
            let side = inspection.locate(face, point, gap);
            let facing = edge.faces.into_iter().find(|own| back_to_back([*own, face], point));
            match (side, facing.filter(|own| !inspection.are_neighbours([*own, face]))) {
                (Side::Inside | Side::On, Some(own)) => note([own, face], point),
                (Side::Inside, None) => note([edge.faces[0], face], point),
                _ => {}
            }
        }
    }
    for &(pair, within) in effort::until_cancelled(&nearby.faces) {
        let [a, b] = pair.map(|face| &body.faces[face].surface);
        let is_on_both = |point: &Point| {
            [a, b].iter().all(|surface| surface.distance(*point).0.abs() <= tolerance::KNIT)
                && pair.iter().all(|face| inspection.locate(*face, *point, tolerance::KNIT) == Side::Inside)
        };
        if let Some(point) = poles(a, b, within).into_iter().chain(poles(b, a, within)).find(is_on_both) {
            note(pair, point);
        }
    }
    found
}
