//! Which edits are of whole solids.

use nalgebra::{Unit, UnitQuaternion};

use super::SolidEdit;
use crate::geometry::{Pose, Vector};
use crate::{Action, CopyStep, Edit, Model, SelectedAs};

impl Model {
    /// What an edit does to whole solids; `None` if it is an edit of faces.
    pub(crate) fn solid_edit(&self, edit: &Edit) -> Option<SolidEdit> {
        // All the faces of a part, named as faces, move at every placement as any faces do.
        let are_solids = edit.selected_as == SelectedAs::Solids;
        Some(match edit.action {
            Action::Mirror(plane) => SolidEdit::Mirror { normal: plane.normal.into(), through: plane.point.into() },
            Action::Scale { factor, about } => SolidEdit::Scale { factor, about: about.into() },
            Action::Detach => SolidEdit::Detach,
            Action::Translate(by) if are_solids => SolidEdit::Move(Vector::from(by).into()),
            Action::Rotate { axis, through, angle } if are_solids => SolidEdit::Move(turn(axis, through, angle)),
            Action::Remove if self.are_whole_solids(&edit.faces) => SolidEdit::Remove,
            Action::Copy { step, count } if self.are_whole_solids(&edit.faces) => {
                let steps = (1..=count).map(f64::from);
                match step {
                    CopyStep::Translate(by) => SolidEdit::Copy(steps.map(|n| (Vector::from(by) * n).into()).collect()),
                    CopyStep::Rotate { axis, through, angle } => {
                        SolidEdit::Copy(steps.map(|n| turn(axis, through, angle * n)).collect())
                    }
                    CopyStep::Mirror(plane) => {
                        SolidEdit::CopyAcross { normal: plane.normal.into(), through: plane.point.into() }
                    }
                }
            }
            _ => return None,
        })
    }
}

fn turn(axis: [f64; 3], through: [f64; 3], angle: f64) -> Pose {
    Pose::rotation_wrt_point(UnitQuaternion::from_axis_angle(&Unit::new_normalize(axis.into()), angle), through.into())
}
