//! Selections through edits.

use std::cell::LazyCell;
use std::sync::Arc;

use pushpull_kernel::{FaceRef, Feature, FeatureKind, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, ItemKind, Selection};
use crate::EditReport;
use crate::syntax::words::Source;

impl Selection {
    /// The same items after an edit. The pieces of a plain face or of an edge are items of their own.
    pub(crate) fn follow(&self, report: &EditReport) -> Self {
        let successors = &report.outcome.successors;
        let are_whole = |item: &Item| matches!(item.kind, ItemKind::Edge | ItemKind::Solid);
        if successors.is_empty() && !self.items.iter().any(are_whole) {
            return self.clone();
        }
        let by_face: FxHashMap<_, _> = successors.iter().map(|(face, now)| (*face, &now[..])).collect();
        let now = |face: &FaceRef| by_face.get(face).map_or_else(|| vec![*face], |now| now.to_vec());
        let solids = LazyCell::new(|| Source::Solids.items(&report.outcome.model));
        let items = self.items.iter().flat_map(|item| {
            let faces = item.faces.iter().flat_map(now);
            match item.kind {
                ItemKind::Face => faces.map(Item::face).collect(),
                ItemKind::Edge => edge_successors(item, [&item.faces[0], &item.faces[1]].map(now), report),
                // A solid also has the faces that the edit gave it.
                ItemKind::Solid => {
                    let faces: FxHashSet<FaceRef> = faces.collect();
                    solids
                        .items
                        .iter()
                        .filter(|solid| solid.faces.iter().any(|it| faces.contains(it)))
                        .cloned()
                        .collect()
                }
                kind => Vec::from_iter(Item::new(kind, faces)),
            }
        });
        Self::union(&[Self::new(items)]).after(self)
    }

    /// The faces that an edit made. Those that are a whole feature or solid are one item.
    pub(crate) fn created_by(report: &EditReport) -> Self {
        let faces = Self::new(report.created().into_iter().map(Item::face));
        let own = faces.face_set();
        let source = report.selected.kind().source().filter(|source| *source != Source::Edges).unwrap_or(Source::Holes);
        let whole = source.items(&report.outcome.model);
        let whole = whole.items.iter().filter(|item| item.faces.iter().all(|face| own.contains(face)));
        Self::union(&[Self::new(whole.cloned()), faces])
    }

    /// The same items, with the measures that they have in `model`.
    pub(crate) fn remeasured(&self, model: &Model) -> Self {
        // Pockets and pads are found by a search of the whole part, which is made once.
        let pockets_and_pads =
            [FeatureKind::Pocket, FeatureKind::Pad].map(|kind| LazyCell::new(move || model.features(kind)));
        let refresh = |item: &Item| {
            let among = |all: &[Feature]| {
                let shared =
                    |feature: &&Feature| feature.faces.iter().filter(|it| item.faces.binary_search(it).is_ok()).count();
                all.iter().filter(|feature| 2 * shared(feature) > feature.faces.len()).max_by_key(shared).cloned()
            };
            let feature = match item.kind.feature() {
                Some(FeatureKind::Pocket) => among(&pockets_and_pads[0]),
                Some(FeatureKind::Pad) => among(&pockets_and_pads[1]),
                kind => kind.and_then(|kind| model.feature_among(kind, &item.faces)),
            };
            Item { feature: feature.map(Arc::new), ..item.clone() }
        };
        Self::new(self.items.iter().map(refresh)).after(self)
    }
}

/// The edges that stand for one after an edit: itself, or else the new ones between the successors of its two faces.
fn edge_successors(edge: &Item, [left, right]: [Vec<FaceRef>; 2], report: &EditReport) -> Vec<Item> {
    let model = &report.outcome.model;
    if let Some(same) = edge.edge.and_then(|edge| model.edge(edge)).filter(|now| now.faces()[..] == edge.faces[..]) {
        return vec![Item::edge(&same)];
    }
    let all = left.iter().filter_map(|face| model.face(*face)).flat_map(|face| face.sharp_edges());
    let between = all.filter(|edge| edge.faces().iter().any(|face| right.contains(face) && !left.contains(face)));
    // Two faces may meet in several edges, of which the others are still the edges that they were.
    let is_other = |now: &pushpull_kernel::EdgeView| {
        Some(now.reference()) != edge.edge && report.before.edge(now.reference()).is_some()
    };
    between.filter(|now| !is_other(now)).map(|edge| Item::edge(&edge)).collect()
}
