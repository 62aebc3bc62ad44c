//! The part that each face plays in an edit, and the picture of one.

use std::collections::BTreeMap;

use pushpull_kernel::{FaceRef, Outcome, Picture, WriteError};
use pushpull_lang::{EditReport, Output};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Selected,
    Driven,
    Vanished,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Selected, Self::Driven, Self::Vanished];

    pub fn name(self) -> &'static str {
        match self {
            Self::Selected => "selected",
            Self::Driven => "driven",
            Self::Vanished => "vanished",
        }
    }

    /// In sRGB. They differ in lightness as well as hue, for eyes that confuse some hues.
    pub fn colour(self) -> [f32; 3] {
        match self {
            Self::Selected => [1.0, 0.62, 0.16],
            Self::Driven => [0.2, 0.62, 0.98],
            Self::Vanished => [0.66, 0.3, 0.82],
        }
    }
}

/// The roles of faces once an edit has got as far as `reached`, or before it starts.
pub fn roles(report: &EditReport, reached: Option<&Outcome>) -> BTreeMap<FaceRef, Role> {
    let driven = report.outcome.driven.iter().map(|&face| (face, Role::Driven));
    let selected = report.edit.faces.iter().map(|&face| (face, Role::Selected));
    let gone = report.vanished().into_iter().map(|face| (face, Role::Vanished));
    let mut roles: BTreeMap<_, _> = gone.chain(driven).chain(selected).collect();
    let successors = reached.iter().flat_map(|outcome| &outcome.successors);
    let heirs = successors.filter_map(|(old, heirs)| Some((heirs, *roles.get(old)?)));
    let heirs: Vec<_> = heirs.flat_map(|(heirs, role)| heirs.iter().map(move |&heir| (heir, role))).collect();
    for (heir, role) in heirs {
        roles.entry(heir).and_modify(|own| *own = role.min(*own)).or_insert(role);
    }
    roles
}

/// The saved model, with its last edit's faces in colour, the old shape in dashes, and its critical points.
pub fn png(output: &Output) -> Result<Vec<u8>, WriteError> {
    let mesh = output.model.mesh(None);
    let Some(report) = &output.last_edit else { return Picture::new(&mesh).to_png() };
    let before = report.before.mesh(None);
    let mut picture = Picture::new(&mesh);
    picture.highlights =
        roles(report, Some(&report.outcome)).into_iter().map(|(face, role)| (face, role.colour())).collect();
    picture.ghost = Some(&before);
    picture.marks =
        report.outcome.critical_points.iter().flat_map(|point| &point.events).map(|event| event.point).collect();
    picture.to_png()
}
