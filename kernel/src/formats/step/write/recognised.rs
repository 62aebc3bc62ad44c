//! A face that was recognised in a spline or a sweep keeps that form where it can, as any other face keeps its kind.

use rustc_hash::FxHashMap;

use super::draft::Id;
use super::faces::Carrier;
use super::geometry::Encoder;
use crate::brep::{Body, Face};
use crate::formats::step::entity::Exchange;
use crate::formats::step::read::Decoder;
use crate::geometry::{Definition, Point, Pose, Surface, tolerance};

/// The recognised faces that are one entity each, as they were read.
pub(super) struct Recognised<'a>(FxHashMap<&'a [u64], &'a Face>);

impl<'a> Recognised<'a> {
    pub fn among(read: &'a Body) -> Self {
        let faces = read.faces.iter().map(|(_, face)| face);
        let recognised = faces.filter(|face| face.surface_entity.is_none() && face.entities.len() == 1);
        Self(recognised.map(|face| (&face.entities[..], face)).collect())
    }

    /// The file's own surface for a face, in place or moved with it. `None` if the face was not recognised, has changed
    /// its shape, or has outgrown that surface.
    pub fn carrier(
        &self,
        file: Exchange,
        decoder: Decoder,
        encoder: &mut Encoder,
        body: &Body,
        face: &Face,
    ) -> Option<Carrier> {
        let read = self.0.get(&face.entities[..])?;
        let entity = file.get(read.entities[0])?.nth(2)?;
        /// Spread along each edge, so that one that bulges out of the domain is caught.
        const SHARES: [f64; 6] = [0.0, 0.17, 0.33, 0.5, 0.67, 0.83];
        let carried = face.surface.frame()?.pose() * read.surface.frame()?.pose().inverse();
        let spans = face.coedges().map(|coedge| body.span(coedge));
        let rim: Vec<Point> = spans.flat_map(|span| SHARES.map(|share| span.point(share))).collect();
        let before = || rim.iter().map(|point| carried.inverse_transform_point(point)).collect();
        let (Surface::Freeform(given), flipped) = decoder.surface(entity, &before).ok()? else { return None };
        // The seams that are written suit the analytic surface, and a closed spline has one of its own.
        if given.periods() != [None; 2] && matches!(given.definition(), Definition::Spline { .. }) {
            return None;
        }
        let opposite = |pose: &Pose| {
            let given = given.moved(pose);
            let is_on = |point: &Point| given.distance(face.surface.project(*point)).0.abs() <= tolerance::SAME_SURFACE;
            let serves = rim.iter().all(is_on) && given.covering(rim.iter().copied()).is_none();
            // Not the first point: that is a vertex, and may be a pole with no one normal.
            let inner = *rim.get(SHARES.len() / 2)?;
            serves.then(|| given.distance(inner).1.dot(&face.surface.normal(inner)) < 0.0)
        };
        let (id, flipped) = match opposite(&Pose::identity()) {
            Some(opposite) => (Id(entity.id()), flipped != opposite),
            None => {
                let opposite = opposite(&carried)?;
                (encoder.surface(&Surface::Freeform(given.moved(&carried))).ok()?, opposite)
            }
        };
        Some(Carrier { id, flipped, has_same_parameters: false })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::geometry::{Freeform, Surface};
    use crate::{Action, Cancel, Edit, FaceRef, Model};

    /// A block of 40 × 30 × 20 whose faces are splines that reach 5 mm beyond it, or more.
    fn block_of_splines() -> Model {
        let mut model = Model::read(include_bytes!("../../../../../examples/parts/block.step").into()).unwrap();
        let body = Arc::make_mut(&mut model.parts[0].body);
        for id in body.faces.ids().collect::<Vec<_>>() {
            let (center, frame) = (body.face_bounds(id).center(), *body.faces[id].surface.frame().unwrap());
            let net = [-25.0, 25.0].map(|u| [-25.0, 25.0].map(|v| center + frame.x * u + frame.y * v).to_vec());
            let knots = vec![0.0, 0.0, 1.0, 1.0];
            let spline = Freeform::spline([1, 1], [knots.clone(), knots], net.into(), None).unwrap();
            body.faces[id].surface = Surface::Freeform(spline);
        }
        model.source = Arc::default();
        Model::read(model.to_step().unwrap()).unwrap()
    }

    #[test]
    fn a_spline_is_kept_until_its_face_outgrows_it() {
        let model = block_of_splines();
        let body = &model.parts[0].body;
        let face = body.faces.ids().find(|id| body.face_bounds(*id).min.z > 19.0).unwrap();
        for (lift, planes) in [(5.0, 0), (30.0, 4)] {
            let edit = Edit::new(vec![FaceRef { part: 0, placement: 0, face }], Action::Translate([0.0, 0.0, lift]));
            let saved = model.apply(&edit, &Cancel::default()).unwrap().model.to_step().unwrap();
            let count = |keyword: &str| str::from_utf8(&saved).unwrap().matches(keyword).count();
            assert_eq!((count("PLANE("), count("B_SPLINE_SURFACE_WITH_KNOTS(")), (planes, 6 - planes));
            let volume = Model::read(saved).unwrap().parts[0].body.volume();
            assert!((volume - 1200.0 * (20.0 + lift)).abs() < 1e-6);
        }
    }
}
