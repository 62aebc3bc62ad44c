//! One line on what an edit did.

use pushpull_kernel::{Action, FaceRef, SurfaceKind};

use super::{describe_face, describe_scheme};
use crate::wording::{counted, listed};
use crate::{Dimension, EditReport};

impl EditReport {
    /// One line on the edit: what was done, the faces that followed, changed radii, and the change of volume.
    pub fn summary(&self) -> String {
        summary(self)
    }
}

/// `moved 1 face; 4 × fillet R2 followed (ring 1); volume +1200 mm³`.
fn summary(report: &EditReport) -> String {
    let outcome = &report.outcome;
    let is_curved = |face: &FaceRef| report.before.face(*face).is_some_and(|face| face.kind() != SurfaceKind::Plane);
    // A hole that is pushed gets wider and stays where it is, so "moved" would mislead.
    let is_offset = matches!(report.edit.action, Action::Offset(_)) && report.edit.faces.iter().any(is_curved);
    let [did, would] = if is_offset { ["offset"; 2] } else { report.did };
    let object = report.object.clone().unwrap_or_else(|| match super::left_items(report) {
        0 => report.selected.count_items(),
        left => format!("{} of {}", report.selected.len() - left, report.selected.count_items()),
    });
    let mut parts = vec![if report.is_probe { format!("would {would} {object}") } else { format!("{did} {object}") }];
    if !outcome.driven.is_empty() {
        let names = outcome.driven.iter().map(|face| describe_face(&report.before, *face));
        let names = kinds(names, counted(outcome.driven.len(), "face"));
        parts.push(format!("{names} followed ({})", describe_scheme(&outcome.scheme)));
    }
    if !outcome.resized.is_empty() {
        let change = |(_, from, to): &(FaceRef, f64, f64)| {
            format!("{} → {}", Dimension::LENGTH.show(*from), Dimension::LENGTH.show(*to))
        };
        let changes =
            kinds(outcome.resized.iter().map(change), format!("changed on {}", counted(outcome.resized.len(), "face")));
        parts.push(format!("radius {changes}"));
    }
    let mut gone = report.vanished();
    gone.retain(|face| report.edit.faces.binary_search(face).is_err());
    if !gone.is_empty() {
        let names =
            kinds(gone.iter().map(|face| describe_face(&report.before, *face)), counted(gone.len(), "other face"));
        parts.push(format!("{names} {} gone", if gone.len() == 1 { "is" } else { "are" }));
    }
    let change = Dimension::VOLUME.show(report.volume_change());
    parts.push(match change.chars().next() {
        Some('-') => format!("volume {change}"),
        _ if change.starts_with("0 ") => "same volume".into(),
        _ => format!("volume +{change}"),
    });
    parts.join("; ")
}

/// The distinct names, each with its count: `4 × fillet R3 and plane z = 5`. `total` stands for too many to list.
pub(super) fn kinds(names: impl Iterator<Item = String>, total: String) -> String {
    let mut counts = std::collections::BTreeMap::<String, usize>::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    if counts.len() > crate::wording::MOST_LISTED {
        return total;
    }
    listed(counts, |(name, count)| if count == 1 { name } else { format!("{count} × {name}") })
}
