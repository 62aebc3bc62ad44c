//! Selections: what they hold, and how they are combined, filtered and measured.

mod filter;
mod item;
mod misses;
mod source;

use std::sync::Arc;

use pushpull_kernel::{FaceRef, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explain::describe_item;
use crate::wording::{counted, listed};
use crate::{Code, Diagnostic, Fallible, Span};
pub(crate) use filter::Test;
pub(crate) use item::{Item, ItemKind, Measured};
pub(crate) use misses::tally;

/// Some faces of a model, as items: a hole is one item, however many faces it has.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    items: Arc<[Item]>,
    miss: Option<Arc<Miss>>,
}

/// Why a selection is empty, or lacks a face that the author pointed at. It is an error only where faces are needed.
#[derive(Clone, Debug)]
struct Miss {
    diagnostic: Diagnostic,
    /// A pick stands for one face, so to go on without it would make another edit than the one meant.
    is_pick: bool,
}

/// Two selections are equal if they have the same faces.
impl PartialEq for Selection {
    fn eq(&self, other: &Self) -> bool {
        self.faces() == other.faces()
    }
}

impl Selection {
    /// The number of items.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether nothing is selected.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Every face of every item, once each and in order.
    pub fn faces(&self) -> Vec<FaceRef> {
        let mut faces: Vec<_> = self.items.iter().flat_map(|item| item.faces.iter().copied()).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// How many items there are, and of what: `4 holes`.
    pub fn count(&self) -> String {
        counted(self.len(), self.kind().noun())
    }

    pub(crate) fn new(items: impl IntoIterator<Item = Item>) -> Self {
        Self { items: items.into_iter().collect(), miss: None }
    }

    pub(crate) fn items(&self) -> &[Item] {
        &self.items
    }

    /// The kind of all the items, or the plain one if they differ.
    pub(crate) fn kind(&self) -> ItemKind {
        let first = self.items.first().map(|item| item.kind);
        first.filter(|kind| self.items.iter().all(|item| item.kind == *kind)).unwrap_or(ItemKind::Face)
    }

    pub(crate) fn measured<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = Measured<'a>> + Clone {
        self.items.iter().map(move |item| Measured { model, item })
    }

    pub(crate) fn show(&self, model: &Model) -> String {
        match &self.items[..] {
            [] => "nothing".into(),
            [item] => describe_item(Measured { model, item }),
            _ => format!("{}: {}", self.count(), listed(self.measured(model), describe_item)),
        }
    }

    /// This selection, unless it is empty or one of its picks missed.
    pub(crate) fn needed(self, span: Span) -> Fallible<Self> {
        match &self.miss {
            Some(miss) if miss.diagnostic.span.is_some_and(|at| span.contains(at.start)) => {
                Err(miss.diagnostic.clone().into())
            }
            Some(miss) => Err(miss.diagnostic.clone().label(span, "and faces are needed here").into()),
            None if self.is_empty() => {
                Err(Diagnostic::new(Code::EmptySelection, "nothing is selected").label(span, "this is empty").into())
            }
            None => Ok(self),
        }
    }

    pub(crate) fn has_miss(&self) -> bool {
        self.miss.is_some()
    }

    /// Records why the selection is empty, if it is and no cause is known.
    pub(crate) fn or_miss(mut self, cause: impl FnOnce() -> Diagnostic) -> Self {
        if self.is_empty() && self.miss.is_none() {
            self.miss = Some(Arc::new(Miss { diagnostic: cause(), is_pick: false }));
        }
        self
    }

    /// Takes over an operand's miss: a pick's always, and any other if this selection is empty too.
    pub(crate) fn after(mut self, operand: &Self) -> Self {
        if self.miss.is_none() {
            self.miss = operand.miss.clone().filter(|miss| miss.is_pick || self.is_empty());
        }
        self
    }

    /// Takes over an operand's miss only if it is a pick's.
    fn after_pick(mut self, operand: &Self) -> Self {
        self.miss = self.miss.or_else(|| operand.miss.clone().filter(|miss| miss.is_pick));
        self
    }

    /// The items of all, in order. An item whose faces are all in a feature is part of that.
    pub(crate) fn union(operands: &[Self]) -> Self {
        let mut items: Vec<&Item> = operands.iter().flat_map(|operand| operand.items.iter()).collect();
        items.sort_by_key(|item| (std::cmp::Reverse(item.faces.len()), item.kind == ItemKind::Face));
        let mut seen = FxHashSet::default();
        items.retain(|item| item.faces.iter().filter(|face| seen.insert(**face)).count() > 0);
        items.sort_by_key(|item| item.faces[0]);
        operands.iter().fold(Self::new(items.into_iter().cloned()), Self::after)
    }

    /// The faces that both have. An item stays one if all of its faces do.
    pub(crate) fn intersect(&self, other: &Self, span: Span) -> Self {
        let common = |of: &Self, with: &Self| {
            let theirs = with.face_set();
            Self::new(of.items.iter().flat_map(|item| {
                let kept: Vec<_> = item.faces.iter().filter(|face| theirs.contains(face)).copied().collect();
                if kept.len() == item.faces.len() {
                    vec![item.clone()]
                } else {
                    kept.into_iter().map(Item::face).collect()
                }
            }))
        };
        Self::union(&[common(self, other), common(other, self)]).after(self).after(other).or_miss(|| {
            let message = format!("the {} and the {} have no face in common", self.count(), other.count());
            Diagnostic::new(Code::EmptySelection, message).label(span, "this leaves nothing").help("`|` takes both")
        })
    }

    /// The items that have no face in `other`.
    pub(crate) fn except(&self, other: &Self, span: Span) -> Self {
        let theirs = other.face_set();
        let kept = self.items.iter().filter(|item| !item.faces.iter().any(|face| theirs.contains(face)));
        Self::new(kept.cloned()).after(self).after_pick(other).or_miss(|| {
            Diagnostic::new(Code::EmptySelection, format!("`except` takes away all of the {}", self.count()))
                .label(span, "this leaves nothing")
                .help("`print` each side to see what it matches")
        })
    }

    fn face_set(&self) -> FxHashSet<FaceRef> {
        self.items.iter().flat_map(|item| item.faces.iter().copied()).collect()
    }

    /// The same items after an edit. The pieces of a plain face are items of their own.
    pub(crate) fn follow(&self, successors: &[(FaceRef, Vec<FaceRef>)]) -> Self {
        if successors.is_empty() {
            return self.clone();
        }
        let heirs: FxHashMap<_, _> = successors.iter().map(|(face, heirs)| (*face, &heirs[..])).collect();
        let items = self.items.iter().flat_map(|item| {
            let now = item.faces.iter().flat_map(|face| heirs.get(face).copied().unwrap_or(std::slice::from_ref(face)));
            match item.kind {
                ItemKind::Face => now.copied().map(Item::face).collect(),
                kind => Vec::from_iter(Item::new(kind, now.copied())),
            }
        });
        Self::union(&[Self::new(items)]).after(self)
    }

    /// The same items, with the measures that they have in `model`.
    pub(crate) fn remeasured(&self, model: &Model) -> Self {
        let refresh = |item: &Item| {
            let feature = item.kind.feature().and_then(|kind| model.feature_among(kind, &item.faces));
            Item { feature: feature.map(Arc::new), ..item.clone() }
        };
        Self::new(self.items.iter().map(refresh)).after(self)
    }
}
