//! An edit of a model: from world coordinates to each body's own, and back.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::Unit;

use super::drive::{Motion, Ride};
use super::path::Refusal;
use super::scheme::{Drive, Followers, Made};
use crate::brep::FaceId;
use crate::geometry::effort::Budget;
use crate::geometry::{Point, Pose, Vector, tolerance};
use crate::{
    Action, Cancel, CriticalEvent, CriticalPoint, Driven, Edit, EditError, FaceRef, Failure, Model, Outcome, Scheme,
};

/// Critical points of different solids that are nearer than this in t are one.
const SIMULTANEOUS: f64 = 1e-9;
/// Beyond a thousand kilometres, rounding error is as large as the kernel's tolerance.
const LONGEST: f64 = 1e9;
/// Each turn may cross the same critical points again, so the number of turns bounds the work.
const MOST_TURNS: f64 = 2.0;

/// The evaluations of curves and surfaces that the edit of one part may take: a few seconds' worth, and more for a
/// part with many faces.
const EFFORT: i64 = 30_000_000;
const EFFORT_PER_FACE: i64 = 20_000;

impl Model {
    /// Makes an edit, and returns the new model with a report. This model is unchanged.
    pub fn apply(&self, edit: &Edit, cancel: &Cancel) -> Result<Outcome, EditError> {
        self.check_request(edit)?;
        let mut by_part = BTreeMap::<u32, Vec<FaceRef>>::new();
        for face in &edit.faces {
            by_part.entry(face.part).or_default().push(*face);
        }
        let scheme = match edit.scheme.driven {
            Driven::Auto => Scheme { driven: Driven::None, resizing: false },
            _ => edit.scheme.clone(),
        };
        let mut outcome = Outcome {
            model: self.clone(),
            scheme,
            driven: Vec::new(),
            resized: Vec::new(),
            critical_points: Vec::new(),
            successors: Vec::new(),
        };
        for faces in by_part.values_mut() {
            faces.sort_unstable();
            let place = Place { of: faces[0], pose: self.pose_of(faces[0]) };
            let made = self.edit_part(edit, faces, cancel).map_err(|refusal| place.error(refusal))?;
            place.record(made, &mut outcome);
        }
        outcome.critical_points = in_order(outcome.critical_points);
        Ok(outcome)
    }

    fn pose_of(&self, face: FaceRef) -> Pose {
        self.parts[face.part as usize].placements[face.placement as usize]
    }

    fn check_request(&self, edit: &Edit) -> Result<(), EditError> {
        let named = if let Driven::Faces(faces) = &edit.scheme.driven { &faces[..] } else { &[] };
        let exists = |face: &FaceRef| {
            self.parts.get(face.part as usize).is_some_and(|part| {
                (face.placement as usize) < part.placements.len() && part.body.faces.get(face.face).is_some()
            })
        };
        let in_range = |lengths: &[f64]| lengths.iter().all(|length| length.abs() <= LONGEST);
        let fault = match edit.action {
            _ if edit.faces.is_empty() => "no face is selected",
            _ if !edit.faces.iter().chain(named).all(exists) => "a face of the edit is not in this model",
            Action::Translate(by) if !in_range(&by) => "the distance is out of range",
            Action::Offset(by) if !in_range(&[by]) => "the distance is out of range",
            Action::Resize(radius) if !(tolerance::LENGTH..=LONGEST).contains(&radius) => {
                "a radius must be positive and finite"
            }
            Action::Rotate { axis, .. } if !Vector::from(axis).norm().is_normal() => "the axis has no direction",
            Action::Rotate { through, .. } if !in_range(&through) => "the axis is out of range",
            Action::Rotate { angle, .. } if !(0.0..=MOST_TURNS * std::f64::consts::TAU).contains(&angle.abs()) => {
                "the angle must be at most two full turns"
            }
            _ => return Ok(()),
        };
        Err(EditError { failure: Failure::BadRequest(fault.into()), faces: Vec::new(), point: None, reach: 0.0 })
    }

    /// Edits one part, whose selected `faces` may stand at several of its placements.
    fn edit_part(&self, edit: &Edit, faces: &[FaceRef], cancel: &Cancel) -> Result<Made, Refusal> {
        let part = faces[0].part;
        let body = &*self.parts[part as usize].body;
        let _budget = Budget::new(EFFORT + EFFORT_PER_FACE * body.faces.len() as i64);
        let mut selected: Vec<_> = faces.iter().map(|face| face.face).collect();
        selected.sort_unstable();
        selected.dedup();
        let Some(motion) = motion(&edit.action, &self.pose_of(faces[0])) else {
            let edited = super::remove(body, &selected, cancel)?;
            return Ok(Made { edited, chosen: None, driven: Vec::new(), resized: Vec::new() });
        };
        if !faces.iter().all(|face| self::motion(&edit.action, &self.pose_of(*face)).is_some_and(|m| agree(m, motion)))
        {
            let message = "the part is placed more than once, and the edit would change its copies in different ways";
            return Err(Refusal {
                failure: Failure::BadRequest(message.into()),
                faces: selected,
                point: None,
                reach: 0.0,
            });
        }
        if let Motion::Resize(_) = motion {
            selected = body.sized_faces(&selected);
        }
        let followers = match &edit.scheme.driven {
            Driven::Auto => Followers::Auto,
            Driven::None => Followers::None,
            Driven::Ring(last) => Followers::Ring(*last),
            Driven::Faces(named) => Followers::Faces(named.iter().filter(|f| f.part == part).map(|f| f.face).collect()),
        };
        Drive { body, selected: &selected, motion, keep_topology: edit.keep_topology, cancel }
            .run(&followers, edit.scheme.resizing)
    }
}

/// An action in the coordinates of a body that stands at `pose`; `None` if it is no motion.
fn motion(action: &Action, pose: &Pose) -> Option<Motion> {
    let local = |vector: [f64; 3]| pose.inverse_transform_vector(&vector.into());
    Some(match *action {
        Action::Translate(by) => Motion::Rigid(Ride::Translation(local(by))),
        Action::Rotate { axis, through, angle } => Motion::Rigid(Ride::Rotation {
            axis: Unit::new_normalize(local(axis)),
            through: pose.inverse_transform_point(&through.into()),
            angle,
        }),
        Action::Offset(by) => Motion::Offset(by),
        Action::Resize(radius) => Motion::Resize(radius),
        Action::Remove => return None,
    })
}

fn agree(a: Motion, b: Motion) -> bool {
    let (Motion::Rigid(a), Motion::Rigid(b)) = (a, b) else { return true };
    let difference = a.at(0.382).inv_mul(&b.at(0.382));
    difference.translation.vector.norm() <= tolerance::LENGTH && difference.rotation.angle() <= tolerance::PARALLEL
}

/// The placement at which a part's edit is reported.
struct Place {
    of: FaceRef,
    pose: Pose,
}

impl Place {
    fn face(&self, face: FaceId) -> FaceRef {
        FaceRef { face, ..self.of }
    }

    fn faces(&self, faces: Vec<FaceId>) -> Vec<FaceRef> {
        faces.into_iter().map(|face| self.face(face)).collect()
    }

    fn point(&self, point: [f64; 3]) -> [f64; 3] {
        (self.pose * Point::from(point)).into()
    }

    fn error(&self, Refusal { failure, faces, point, reach }: Refusal) -> EditError {
        EditError { failure, faces: self.faces(faces), point: point.map(|point| self.point(point)), reach }
    }

    fn record(&self, Made { edited, chosen, driven, resized }: Made, outcome: &mut Outcome) {
        let part = &mut outcome.model.parts[self.of.part as usize];
        part.body = Arc::new(edited.body);
        // A face vanishes at every placement of its part.
        for placement in 0..part.placements.len() as u32 {
            let at = |face: FaceId| FaceRef { face, placement, ..self.of };
            let successors = edited.successors.iter();
            outcome.successors.extend(successors.map(|(old, new)| (at(*old), new.iter().copied().map(at).collect())));
        }
        let breadth =
            |scheme: &Scheme| (if let Driven::Ring(last) = scheme.driven { last } else { 0 }, scheme.resizing);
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

fn in_order(mut points: Vec<CriticalPoint>) -> Vec<CriticalPoint> {
    points.sort_by(|a, b| a.t.total_cmp(&b.t));
    points.dedup_by(|later, earlier| {
        let same = later.t - earlier.t <= SIMULTANEOUS;
        if same {
            earlier.events.append(&mut later.events);
        }
        same
    });
    points
}
