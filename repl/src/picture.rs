//! The part that each face plays in an edit or a comparison, and the picture of either.

use std::collections::{BTreeMap, BTreeSet};

use pushpull_kernel::{Action, Difference, DifferenceKind, FaceRef, Mesh, Outcome, Picture, WriteError};
use pushpull_lang::{EditReport, Output};

use crate::diff::comparison::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaceRole {
    Selected,
    Driven,
    Vanished,
    AtFault,
    Changed,
    Followed,
    Removed,
    Added,
}

impl FaceRole {
    pub fn name(self) -> &'static str {
        match self {
            Self::Selected => "selected",
            Self::Driven => "followed",
            Self::Vanished => "vanished",
            Self::AtFault => "at fault",
            Self::Changed => "changed",
            Self::Followed => "followed",
            Self::Removed => "removed",
            Self::Added => "added",
        }
    }

    /// In sRGB. They differ in lightness as well as hue, for eyes that confuse some hues.
    pub fn colour(self) -> [f32; 3] {
        match self {
            Self::Selected | Self::Changed => [1.0, 0.62, 0.16],
            Self::Driven | Self::Followed => [0.2, 0.62, 0.98],
            Self::Vanished => [0.66, 0.3, 0.82],
            Self::AtFault | Self::Removed => [0.88, 0.2, 0.2],
            Self::Added => [0.45, 0.82, 0.3],
        }
    }
}

/// The roles of faces once an edit has got as far as `reached`, or before it starts.
pub fn roles(report: &EditReport, reached: Option<&Outcome>) -> BTreeMap<FaceRef, FaceRole> {
    let driven = report.outcome.driven.iter().map(|&face| (face, FaceRole::Driven));
    // Such an edit is about the faces that it makes, and not about those that it makes them on.
    let makes_faces = matches!(
        report.edit.action,
        Action::Fillet { .. } | Action::Chamfer { .. } | Action::Drill { .. } | Action::Copy { .. }
    );
    let selected = report.edit.faces.iter().filter(|_| !makes_faces).map(|&face| (face, FaceRole::Selected));
    let gone = report.vanished().into_iter().map(|face| (face, FaceRole::Vanished));
    let mut roles: BTreeMap<_, _> = gone.chain(driven).chain(selected).collect();
    let successors = reached.iter().flat_map(|outcome| &outcome.successors);
    let inherited = successors.filter_map(|(old, new)| Some((new, *roles.get(old)?)));
    let inherited: Vec<_> = inherited.flat_map(|(new, role)| new.iter().map(move |&face| (face, role))).collect();
    if let Some(outcome) = reached.filter(|_| makes_faces) {
        let known: BTreeSet<_> = outcome.successors.iter().flat_map(|(_, new)| new).collect();
        let faces = outcome.model.faces().map(|face| face.reference());
        let new = faces.filter(|face| report.before.face(*face).is_none() && !known.contains(face));
        roles.extend(new.map(|face| (face, FaceRole::Selected)));
    }
    for (face, role) in inherited {
        roles.entry(face).and_modify(|own| *own = role.min(*own)).or_insert(role);
    }
    roles
}

/// The saved model's `mesh`, with its last edit's faces in colour, the shape `before` that in dashes, and its critical points.
pub fn png(output: &Output, mesh: &Mesh, before: Option<&Mesh>) -> Result<Vec<u8>, WriteError> {
    let mut picture = Picture::new(mesh);
    let Some(report) = &output.last_edit else { return picture.to_png() };
    picture.highlights =
        roles(report, Some(&report.outcome)).into_iter().map(|(face, role)| (face, role.colour())).collect();
    picture.ghost = before;
    picture.marks =
        report.outcome.critical_points.iter().flat_map(|point| &point.events).map(|event| event.point).collect();
    picture.to_png()
}

/// The roles of the old model's faces, and of the new one's.
pub fn roles_in<'a>(differences: impl IntoIterator<Item = &'a Difference>) -> [BTreeMap<FaceRef, FaceRole>; 2] {
    let mut roles = [BTreeMap::new(), BTreeMap::new()];
    for difference in differences {
        let role = match difference.kind {
            DifferenceKind::Added => FaceRole::Added,
            DifferenceKind::Removed => FaceRole::Removed,
            DifferenceKind::Followed => FaceRole::Followed,
            _ => FaceRole::Changed,
        };
        for (roles, faces) in roles.iter_mut().zip([&difference.old, &difference.new]) {
            roles.extend(faces.iter().map(|face| (*face, role)));
        }
    }
    roles
}

/// The old model beside the new, with the faces that differ in colour.
pub fn comparison_png(comparison: &Comparison) -> Result<Vec<u8>, WriteError> {
    /// Of each half.
    const SIZE: [u32; 2] = [1000, 900];
    let (meshes, roles) =
        (comparison.models.each_ref().map(|model| model.mesh(None)), roles_in(comparison.differences()));
    let [old, new] = [0, 1].map(|side| {
        let mut picture = Picture::new(&meshes[side]);
        picture.size = SIZE;
        picture.highlights = roles[side].iter().map(|(face, role)| (*face, role.colour())).collect();
        picture
    });
    old.to_png_beside(&new)
}
