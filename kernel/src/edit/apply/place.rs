//! Between the world's coordinates and a body's own.

use std::sync::Arc;

use crate::brep::FaceId;
use crate::edit::path::Refusal;
use crate::edit::scheme::Made;
use crate::geometry::{Point, Pose, Vector};
use crate::{CriticalEvent, CriticalPoint, Driven, EditError, FaceRef, Outcome, Scheme};

/// The placement at which a part's edit is asked for and reported.
pub(super) struct Place {
    pub of: FaceRef,
    pub pose: Pose,
}

impl Place {
    /// A point of the world in the body's coordinates.
    pub fn local_point(&self, point: [f64; 3]) -> Point {
        self.pose.inverse_transform_point(&point.into())
    }

    /// A vector of the world in the body's coordinates.
    pub fn local_vector(&self, vector: [f64; 3]) -> Vector {
        self.pose.inverse_transform_vector(&vector.into())
    }

    fn face(&self, face: FaceId) -> FaceRef {
        FaceRef { face, ..self.of }
    }

    fn faces(&self, faces: Vec<FaceId>) -> Vec<FaceRef> {
        faces.into_iter().map(|face| self.face(face)).collect()
    }

    fn point(&self, point: [f64; 3]) -> [f64; 3] {
        (self.pose * Point::from(point)).into()
    }

    pub fn error(&self, Refusal { failure, faces, point, reach, would_move }: Refusal) -> EditError {
        let (faces, would_move) = (self.faces(faces), self.faces(would_move.into()).into());
        EditError { failure, faces, point: point.map(|point| self.point(point)), reach, would_move }
    }

    pub fn record(&self, Made { edited, chosen, driven, resized }: Made, outcome: &mut Outcome) {
        let part = &mut outcome.model.parts[self.of.part as usize];
        part.body = Arc::new(edited.body);
        // A face vanishes at every placement of its part.
        for placement in 0..part.placements.len() as u32 {
            let at = |face: FaceId| FaceRef { face, placement, ..self.of };
            let successors = edited.successors.iter();
            outcome.successors.extend(successors.map(|(old, new)| (at(*old), new.iter().copied().map(at).collect())));
        }
        let breadth = |scheme: &Scheme| match scheme.driven {
            Driven::Ring(last) => (last, false, scheme.resizing),
            Driven::None | Driven::Auto => (0, false, scheme.resizing),
            _ => (1, true, scheme.resizing),
        };
        if let Some(chosen) = chosen.filter(|chosen| breadth(chosen) > breadth(&outcome.scheme)) {
            outcome.scheme = chosen;
        }
        outcome.driven.extend(self.faces(driven));
        outcome.resized.extend(resized.into_iter().map(|(face, old, new)| (self.face(face), old, new)));
        let event = |CriticalEvent { kind, change, faces, point }| CriticalEvent {
            kind,
            change,
            faces: self.faces(faces),
            point: self.point(point),
        };
        let point = |CriticalPoint { t, events }| CriticalPoint { t, events: events.into_iter().map(event).collect() };
        outcome.critical_points.extend(edited.critical_points.into_iter().map(point));
    }
}
