//! An edit of a model: from world coordinates to each body's own, and back.

mod local;
mod place;
mod range;
mod size;

use std::collections::BTreeMap;

use nalgebra::Unit;

use self::place::Place;
use super::blend::{self, Profile};
use super::drive::{Draft, Motion, Ride};
use super::input_faults::blamed_on_input;
use super::path::{Refusal, refusal};
use super::scheme::{Drive, Followers, Made};
use super::shape::{Drill, Pattern};
use crate::brep::{Body, FaceId};
use crate::geometry::effort::Budget;
use crate::geometry::tolerance;
use crate::{
    Action, Cancel, CopyStep, CriticalPoint, Driven, EdgeRef, Edit, EditError, FaceRef, Failure, FeatureKind, Model,
    Outcome, SelectedAs,
};

/// What is set, and to what.
#[derive(Clone, Copy)]
pub(super) enum Size {
    Radius(f64),
    Width(f64),
    Depth(f64),
}

/// Critical points of different solids that are nearer than this in t are one.
const SIMULTANEOUS: f64 = 1e-9;

/// The evaluations of curves and surfaces that the edit of one part may take: a few seconds' worth, and more for a
/// part with many faces.
const EFFORT: i64 = 80_000_000;
const EFFORT_PER_FACE: i64 = 20_000;

/// What an edit made of one part, and the items of the job that it left.
type Done = (Made, Vec<Refusal>);

/// The share of an edit that falls to one part.
struct Job<'a> {
    model: &'a Model,
    edit: &'a Edit,
    body: &'a Body,
    /// The selected faces, in ascending order. They may stand at several of the part's placements.
    faces: &'a [FaceRef],
    /// The same faces in the body, once each and in ascending order.
    selected: Vec<FaceId>,
    /// The first of their placements.
    place: &'a Place,
    cancel: &'a Cancel,
}

impl Model {
    /// Makes an edit, and returns the new model with a report. This model is unchanged.
    pub fn apply(&self, edit: &Edit, cancel: &Cancel) -> Result<Outcome, EditError> {
        self.check_request(edit).map_err(|fault| whole_edit(Failure::BadRequest(fault)))?;
        if let Some(whole) = self.solid_edit(edit) {
            return self.edit_solids(&edit.faces, &whole, cancel);
        }
        let make = || self.edit_locally(edit, cancel).map_or_else(|| self.edit_parts(edit, cancel), Ok);
        let outcome = cancel.interrupting(make).ok_or_else(|| whole_edit(Failure::Cancelled))??;
        if outcome.skipped.is_empty() || edit.skip_failures {
            return Ok(outcome);
        }
        let mut parts = outcome.model.parts.iter().zip(&self.parts);
        let rest_works = parts.any(|(now, then)| now.body.faces.changed_since(&then.body.faces).next().is_some());
        let mut failed = outcome.skipped;
        Err(if failed.len() == 1 && !rest_works { failed.remove(0) } else { failed_items(failed, rest_works) })
    }

    fn edit_parts(&self, edit: &Edit, cancel: &Cancel) -> Result<Outcome, EditError> {
        let mut by_part = BTreeMap::<u32, Vec<FaceRef>>::new();
        for face in &edit.faces {
            by_part.entry(face.part).or_default().push(*face);
        }
        let mut outcome = Outcome::unchanged(self.clone());
        if edit.scheme.driven != Driven::Auto {
            outcome.scheme = edit.scheme.clone();
        }
        for (part, faces) in &mut by_part {
            faces.sort_unstable();
            let (body, place) = (&*self.parts[*part as usize].body, &self.place_of(faces[0]));
            let _budget = Budget::new(EFFORT + EFFORT_PER_FACE * body.faces.len() as i64);
            let mut selected: Vec<_> = faces.iter().map(|face| face.face).collect();
            selected.sort_unstable();
            selected.dedup();
            let job = Job { model: self, edit, body, faces, selected, place, cancel };
            let done = job.run();
            if cancel.is_cancelled() {
                return Err(whole_edit(Failure::Cancelled));
            }
            let error = |refusal| place.error(blamed_on_input(body, refusal));
            let (made, left) = done.map_err(error)?;
            if edit.action != Action::Remove {
                let changed = blend::changed_chamfers(body, &made.edited, &job.selected).into_iter();
                outcome
                    .changed_chamfers
                    .extend(changed.map(|(face, old, new)| (FaceRef { face, ..place.of }, old, new)));
            }
            place.record(made, &mut outcome);
            outcome.skipped.extend(left.into_iter().map(error));
        }
        outcome.critical_points = in_order(outcome.critical_points);
        outcome.audited(self, edit)
    }

    fn place_of(&self, face: FaceRef) -> Place {
        Place { of: face, pose: self.parts[face.part as usize].placements[face.placement as usize] }
    }
}

impl Job<'_> {
    fn run(&self) -> Result<Done, Refusal> {
        match &self.edit.action {
            Action::Translate(by) => self.drive(|place| Motion::Rigid(Ride::Translation(place.local_vector(*by)))),
            Action::Rotate { axis, through, angle } => self.drive(|place| {
                let (axis, through) = (Unit::new_normalize(place.local_vector(*axis)), place.local_point(*through));
                Motion::Rigid(Ride::Rotation { axis, through, angle: *angle })
            }),
            Action::Offset(by) => self.drive(|_| Motion::Offset(*by)),
            Action::Resize(radius) => self.resize(Size::Radius(*radius)),

            Action::Remove => {
                let (edited, left) = super::remove::remove_each(self.body, &self.selected, self.cancel)?;
                Ok((blend::with_relaid(edited, &self.selected), left))
            }
            Action::Fillet { edges, radius } => self.blend(edges, Profile::Fillet(*radius)),
            Action::Chamfer { edges, leg } => self.blend(edges, Profile::Chamfer([*leg; 2])),

            Action::Depth(depth) if self.selects_chamfers() => {
                blend::resize_each(self.body, &self.selected, self.edit.skip_failures, self.terms(), &|body, faces| {
                    blend::resize_chamfers(body, faces, *depth, self.terms())
                })
            }
            Action::Depth(depth) => self.resize(Size::Depth(*depth)),
            Action::Width(width) => self.resize(Size::Width(*width)),

            Action::Draft { angle, neutral } => self.drive(|place| {
                let (through, normal) = (place.local_point(neutral.point), place.local_vector(neutral.normal));
                Motion::Draft(Draft { through, normal: normal.normalize(), angle: *angle })
            }),
            Action::Replace(with) => self.replace(*with),
            Action::Drill { diameter, at, along, depth } => {
                self.need_one_placement()?;
                let (at, along) = (self.place.local_point(*at), self.place.local_vector(*along));
                let drill = Drill { at, along, radius: diameter / 2.0, depth: *depth };
                Ok((Made::of(drill.run(self.body, self.cancel)?), Vec::new()))
            }
            Action::Copy { step, count } => self.copy(step, *count),

            Action::Mirror(_) | Action::Scale { .. } | Action::Detach => {
                unreachable!("these are edits of whole solids")
            }
        }
    }

    /// Moves the selected faces, with those that are tangent to them. `motion` gives their way at each placement.
    fn drive(&self, motion: impl Fn(&Place) -> Motion) -> Result<Done, Refusal> {
        let first = motion(self.place);
        if !self.faces.iter().all(|face| agree(motion(&self.model.place_of(*face)), first)) {
            return Err(self.placements_differ());
        }
        self.drive_faces(self.body, &self.selected, first)
    }

    fn drive_faces(&self, body: &Body, selected: &[FaceId], motion: Motion) -> Result<Done, Refusal> {
        let Self { edit, cancel, .. } = *self;
        let drive = |body: &Body, selected: &[FaceId]| {
            let drive = Drive { body, selected, motion, keep_topology: edit.keep_topology, cancel };
            drive.run(&self.followers(), edit.scheme.resizing)
        };
        let keeping = |body: &Body, selected: &[FaceId]| match edit.keep_chamfers {
            true => blend::keeping_chamfers(body, selected, self.terms(), drive),
            false => drive(body, selected),
        };
        match edit.action {
            Action::Resize(_) | Action::Depth(_) | Action::Width(_) => {
                blend::resize_each(body, selected, edit.skip_failures, self.terms(), &keeping)
            }
            _ => Ok((keeping(body, selected)?, Vec::new())),
        }
    }

    fn blend(&self, edges: &[EdgeRef], profile: Profile) -> Result<Done, Refusal> {
        let own = edges.iter().filter(|edge| edge.part == self.place.of.part);
        let pieces: Vec<_> = own.flat_map(|edge| self.body.whole_edge(edge.edge)).collect();
        blend::add(self.body, &pieces, profile, self.terms()).map(partly)
    }

    /// Whether the selected faces are to be taken as chamfers, and not as the countersinks that some of them are.
    fn selects_chamfers(&self) -> bool {
        matches!(self.edit.selected_as, SelectedAs::Faces | SelectedAs::Features(FeatureKind::Chamfer))
            && self.selected.iter().all(|&face| self.body.bevel(face).is_some())
    }

    fn terms(&self) -> blend::Job<'_> {
        blend::Job { keep_topology: self.edit.keep_topology, cancel: self.cancel }
    }

    fn replace(&self, with: FaceRef) -> Result<Done, Refusal> {
        let Self { model, edit, body, cancel, .. } = *self;
        self.need_one_placement()?;
        let surface = &model.parts[with.part as usize].body.faces[with.face].surface;
        let target = surface.moved(&self.place.pose.inv_mul(&model.place_of(with).pose));
        let motion = Motion::Rigid(Ride::STILL);
        let drive = Drive { body, selected: &self.selected, motion, keep_topology: edit.keep_topology, cancel };
        Ok((super::shape::replace(drive, &target, &self.followers(), edit.scheme.resizing)?, Vec::new()))
    }

    fn copy(&self, step: &CopyStep, count: u32) -> Result<Done, Refusal> {
        self.need_one_placement()?;
        let (point, vector) = (|at| self.place.local_point(at), |way| self.place.local_vector(way));
        let pattern = match *step {
            CopyStep::Translate(by) => Pattern::Repeat { step: Ride::Translation(vector(by)), count },
            CopyStep::Rotate { axis, through, angle } => {
                let step = Ride::Rotation { axis: Unit::new_normalize(vector(axis)), through: point(through), angle };
                Pattern::Repeat { step, count }
            }
            CopyStep::Mirror(plane) => Pattern::Mirror { through: point(plane.point), normal: vector(plane.normal) },
        };
        Ok((Made::of(super::shape::copy(self.body, &self.selected, pattern, self.cancel)?), Vec::new()))
    }

    fn followers(&self) -> Followers {
        let is_own = |face: &&FaceRef| face.part == self.place.of.part;
        match &self.edit.scheme.driven {
            Driven::Auto => Followers::Auto,
            Driven::None => Followers::None,
            Driven::Blends => Followers::Blends,
            Driven::Reseat => Followers::Reseat,
            Driven::Ring(last) => Followers::Ring(*last),
            Driven::Faces(named) => Followers::Faces(named.iter().filter(is_own).map(|face| face.face).collect()),
        }
    }

    /// For an edit that is given by a place in the world, which is another in the body for each placement.
    fn need_one_placement(&self) -> Result<(), Refusal> {
        if self.faces.iter().all(|face| face.placement == self.place.of.placement) {
            return Ok(());
        }
        Err(self.placements_differ())
    }

    fn placements_differ(&self) -> Refusal {
        let message = "the part is placed more than once, and the edit would change its copies in different ways";
        refusal(Failure::BadRequest(message.into()), self.selected.iter().copied(), None, 0.0)
    }
}

/// An edit in which no face followed another.
fn partly((edited, left): blend::Partly) -> Done {
    (Made::of(edited), left)
}

/// A refusal that blames no face.
fn whole_edit(failure: Failure) -> EditError {
    refusal(failure, [], None, 0.0)
}

/// The refusal of a job because of some of its items. It can go as far as all of them can.
fn failed_items(failed: Vec<EditError>, rest_works: bool) -> EditError {
    let faces = failed.iter().flat_map(|item| item.faces.iter().copied()).collect::<Vec<_>>();
    let reach = failed.iter().map(|item| item.reach).fold(1.0, f64::min);
    refusal(Failure::Items { failed, rest_works }, faces, None, reach)
}

/// Whether the motions at two placements of a body are the same one.
fn agree(a: Motion, b: Motion) -> bool {
    match (a, b) {
        (Motion::Rigid(a), Motion::Rigid(b)) => {
            let difference = a.at(0.382).inv_mul(&b.at(0.382));
            difference.translation.vector.norm() <= tolerance::LENGTH
                && difference.rotation.angle() <= tolerance::PARALLEL
        }
        (Motion::Draft(a), Motion::Draft(b)) => {
            a.normal.cross(&b.normal).norm() <= tolerance::PARALLEL
                && (a.through - b.through).dot(&a.normal).abs() <= tolerance::LENGTH
        }
        _ => a == b,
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
