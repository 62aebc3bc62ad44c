//! The items at fault in a job of many: each once, with its place and a selector to paste.

use pushpull_kernel::{EditError, FaceRef, Failure, Model};
use rustc_hash::FxHashSet;

use super::{Amount, describe_item};
use crate::select::{Item, ItemKind, Measured};
use crate::units::{PLACES, triple};
use crate::{EditReport, Selection, Vector};

/// A reach within this margin of t = 0 or t = 1 counts as the start or the end of the edit.
pub(super) const END_MARGIN: f64 = 1e-4;

/// The selected items that a failure is about, or else its faces.
pub(super) fn culprits(error: &EditError, selected: &Selection, model: &Model) -> Vec<Item> {
    let blamed: FxHashSet<FaceRef> = error.faces.iter().copied().collect();
    let items = selected.measured(model);
    let found: Vec<Item> = if selected.kind() == ItemKind::Edge {
        let between = items.filter(|edge| edge.item.faces.iter().all(|face| blamed.contains(face)));
        // Two faces may meet in several edges.
        let gap = |edge: &Measured, point: [f64; 3]| edge.distance_within(Vector::from(point), f64::INFINITY);
        match error.point.filter(|_| blamed.len() == 2) {
            Some(point) => Vec::from_iter(between.min_by(|a, b| gap(a, point).total_cmp(&gap(b, point)))),
            None => between.collect(),
        }
    } else {
        items.filter(|item| item.item.faces.iter().any(|face| blamed.contains(face))).collect()
    }
    .into_iter()
    .map(|item| item.item.clone())
    .collect();
    if found.is_empty() { distinct(&error.faces) } else { found }
}

/// Each face once, in the order in which they come.
pub(super) fn distinct(faces: &[FaceRef]) -> Vec<Item> {
    let mut seen = FxHashSet::default();
    faces.iter().filter(|face| seen.insert(**face)).map(|face| Item::face(*face)).collect()
}

/// The number of selected items that an edit skipped.
pub(super) fn left_items(report: &EditReport) -> usize {
    let culprits = report.outcome.skipped.iter().flat_map(|error| culprits(error, &report.selected, &report.before));
    Selection::union(&[Selection::new(culprits)]).len().min(report.selected.len())
}

/// A selector that points at the item.
pub(super) fn pointer(item: Measured) -> String {
    if let Some(edge) = item.edge() {
        return format!("edge at {}", triple(edge.inner_point(), PLACES));
    }
    let point = triple(item.lead().map_or([0.0; 3], |face| face.inner_point()), PLACES);
    match item.item.kind.source().filter(|_| item.item.faces.len() > 1) {
        Some(source) => format!("({} nearest {point})", source.word()),
        None => format!("face at {point}"),
    }
}

/// What an item is, where it is, and how to select it.
pub(super) fn located(item: Measured) -> String {
    format!("{} is `{}`", describe_item(item), pointer(item))
}

/// One failure of a job: what failed and why, and a selector of that.
pub(super) fn failure(error: &EditError, selected: &Selection, model: &Model, amount: Amount) -> (String, String) {
    let items = culprits(error, selected, model);
    let items = Vec::from_iter(items.iter().map(|item| Measured { model, item }));
    let name = match &items[..] {
        [] => "one item".into(),
        [item] => describe_item(*item),
        [first, ..] => format!(
            "a group of {}, starting with {}",
            Selection::new(items.iter().map(|it| it.item.clone())).count_items(),
            describe_item(*first)
        ),
    };
    let cause = match &error.failure {
        Failure::FacesSeparate if amount == Amount::Share => "its neighbours cannot close the gap".into(),
        failure => failure.to_string(),
    };
    let fits = (END_MARGIN..1.0 - END_MARGIN).contains(&error.reach) && amount != Amount::Share;
    let limit = if fits { format!("; it can go as far as {}", amount.at(error.reach)) } else { String::new() };
    (format!("{name}: {cause}{limit}"), Vec::from_iter(items.into_iter().map(pointer)).join(" | "))
}
