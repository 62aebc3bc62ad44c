//! Requests that make no sense, whatever the shape of the part.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::{Vector, tolerance};
use crate::{Action, CopyStep, Driven, EdgeRef, Edit, FaceRef, Model, Plane};

/// Beyond a thousand kilometres, rounding error is as large as the kernel's tolerance.
const LONGEST: f64 = 1e9;
/// Each turn may cross the same critical points again, so the number of turns bounds the work.
const MOST_TURNS: f64 = 2.0;
/// A change of unit needs no more than this factor, either way.
const LARGEST_FACTOR: f64 = 1e4;

/// The fault of a request, in words.
type Checked = Result<(), String>;

fn require(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.into()) }
}

fn lengths(lengths: &[f64], what: &str) -> Checked {
    require(lengths.iter().all(|length| length.abs() <= LONGEST), &format!("{what} is out of range"))
}

fn size(size: f64, what: &str) -> Checked {
    require((tolerance::LENGTH..=LONGEST).contains(&size), &format!("{what} must be positive and finite"))
}

fn line(direction: [f64; 3], point: [f64; 3], what: &str) -> Checked {
    require(Vector::from(direction).norm().is_normal(), &format!("{what} has no direction"))?;
    lengths(&point, what)
}

fn plane(plane: &Plane) -> Checked {
    line(plane.normal, plane.point, "the plane")
}

fn rotation(axis: [f64; 3], through: [f64; 3], angle: f64) -> Checked {
    line(axis, through, "the axis")?;
    require(angle.abs() <= MOST_TURNS * TAU, "the angle must be at most two full turns")
}

fn copies(step: &CopyStep, count: u32) -> Checked {
    let limit = format!("the number of copies must be from 1 to {}", Action::MAX_COPIES);
    require((1..=Action::MAX_COPIES).contains(&count), &limit)?;
    match step {
        CopyStep::Translate(by) => {
            lengths(&by.map(|length| length * f64::from(count)), "the distance")?;
            require(Vector::from(*by).norm() >= tolerance::LENGTH, "the step between copies is zero")
        }
        CopyStep::Rotate { axis, through, angle } => {
            rotation(*axis, *through, *angle)?;
            require(angle.abs() >= tolerance::PARALLEL, "the step between copies is zero")
        }
        CopyStep::Mirror(mirror) => plane(mirror).and(require(count == 1, "there is only one mirror image")),
    }
}

impl Model {
    pub(super) fn check_request(&self, edit: &Edit) -> Checked {
        let faces = |faces: &[FaceRef]| {
            require(faces.iter().all(|face| self.face(*face).is_some()), "a face of the edit is not in this model")
        };
        let edges = |edges: &[EdgeRef]| {
            require(!edges.is_empty(), "no edge is selected")?;
            edges.iter().try_for_each(|edge| {
                let edge = self.edge(*edge).ok_or("an edge of the edit is not in this model")?;
                let part = edge.faces()[0].part;
                require(edit.faces.iter().any(|face| face.part == part), "an edge is on none of the selected solids")
            })
        };
        require(!edit.faces.is_empty(), "no face is selected")?;
        faces(&edit.faces)?;
        if let Driven::Faces(named) = &edit.scheme.driven {
            faces(named)?;
        }
        match &edit.action {
            Action::Translate(by) => lengths(by, "the distance"),
            Action::Offset(by) => lengths(&[*by], "the distance"),
            Action::Rotate { axis, through, angle } => rotation(*axis, *through, *angle),
            Action::Resize(radius) => size(*radius, "a radius"),
            Action::Depth(depth) => size(*depth, "a depth"),
            Action::Width(width) => size(*width, "a width"),
            Action::Fillet { edges: selected, radius } => size(*radius, "a radius").and(edges(selected)),
            Action::Chamfer { edges: selected, leg } => size(*leg, "a chamfer's size").and(edges(selected)),
            Action::Draft { angle, neutral } => {
                require(angle.abs() < FRAC_PI_2, "a draft must be less than a right angle").and(plane(neutral))
            }
            Action::Replace(with) => faces(&[*with]),
            Action::Drill { diameter, at, along, depth } => {
                size(*diameter, "a diameter")?;
                depth.map_or(Ok(()), |depth| size(depth, "a depth"))?;
                line(*along, *at, "the drill")
            }
            Action::Copy { step, count } => copies(step, *count),
            Action::Mirror(mirror) => plane(mirror),
            Action::Scale { factor, about } => {
                let limit = format!("the factor must be from {} to {LARGEST_FACTOR}", LARGEST_FACTOR.recip());
                require((LARGEST_FACTOR.recip()..=LARGEST_FACTOR).contains(factor), &limit)?;
                lengths(about, "the point")
            }
            Action::Remove | Action::Detach => Ok(()),
        }
    }
}
