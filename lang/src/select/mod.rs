//! Selections: what they hold, and how they are combined, filtered and measured.

mod filter;
mod follow;
mod item;
mod misses;
mod pick;
mod source;

use std::sync::Arc;

use pushpull_kernel::{EdgeRef, FaceRef, Model};
use rustc_hash::FxHashSet;

use crate::explain::describe_item;
use crate::wording::{counted, listed};
use crate::{Code, Diagnostic, Fallible, Span};
pub(crate) use filter::{Test, are_coplanar};
use item::Atom;
pub(crate) use item::{Item, ItemKind, Measured};
pub(crate) use misses::tally;

/// Some faces or edges of a model, as items: a hole is one item, however many faces it has.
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

/// Two selections are equal if they have the same faces and the same edges.
impl PartialEq for Selection {
    fn eq(&self, other: &Self) -> bool {
        self.faces() == other.faces() && self.edges() == other.edges()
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

    /// Every face of every item, once each and in order. For edges, these are the faces beside them.
    pub fn faces(&self) -> Vec<FaceRef> {
        let mut faces: Vec<_> = self.items.iter().flat_map(|item| item.faces.iter().copied()).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }

    /// The items that are edges, in order.
    pub fn edges(&self) -> Vec<EdgeRef> {
        let mut edges: Vec<_> = self.items.iter().filter_map(|item| item.edge).collect();
        edges.sort_unstable();
        edges
    }

    /// How many items there are, and of what: `4 holes`.
    pub fn count(&self) -> String {
        counted(self.len(), self.kind().noun())
    }

    /// The same, but a mixture of features is `5 items`, and not so many faces.
    pub(crate) fn count_items(&self) -> String {
        let is_mixed = self.kind() == ItemKind::Face && self.items.iter().any(|item| item.faces.len() > 1);
        if is_mixed { counted(self.len(), "item") } else { self.count() }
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
            Some(miss) => Err(miss.diagnostic.clone().label(span, "so there is nothing to use here").into()),
            None if self.is_empty() => {
                Err(Diagnostic::new(Code::EmptySelection, "nothing is selected").label(span, "this is empty").into())
            }
            None => Ok(self),
        }
    }

    pub(crate) fn has_miss(&self) -> bool {
        self.miss.is_some()
    }

    pub(crate) fn has_missed_pick(&self) -> bool {
        self.miss.as_ref().is_some_and(|miss| miss.is_pick)
    }

    /// Whether it has all the faces of each solid of which it has any.
    pub(crate) fn is_whole_solids(&self, model: &Model) -> bool {
        if matches!(self.kind(), ItemKind::Solid | ItemKind::Edge) {
            return self.kind() == ItemKind::Solid;
        }
        let (faces, own) = (self.faces(), self.face_set());
        model.touching(&faces).iter().all(|face| own.contains(face))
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
        items.retain(|item| item.atoms().filter(|atom| seen.insert(*atom)).count() > 0);
        items.sort_by_key(|item| item.atoms().next());
        operands.iter().fold(Self::new(items.into_iter().cloned()), Self::after)
    }

    /// The faces that both have. An item stays one if all of its faces do.
    pub(crate) fn intersect(&self, other: &Self, span: Span) -> Self {
        let common = |of: &Self, with: &Self| {
            let theirs = with.atom_set();
            Self::new(of.items.iter().flat_map(|item| {
                if item.atoms().all(|atom| theirs.contains(&atom)) {
                    return vec![item.clone()];
                }
                item.faces.iter().filter(|face| theirs.contains(&Atom::Face(**face))).copied().map(Item::face).collect()
            }))
        };
        Self::union(&[common(self, other), common(other, self)]).after(self).after(other).or_miss(|| {
            let message = format!("the {} and the {} have nothing in common", self.count(), other.count());
            Diagnostic::new(Code::EmptySelection, message)
                .label(span, "this leaves nothing")
                .help("use `|` to select both")
        })
    }

    /// The items that have no face in `other`.
    pub(crate) fn except(&self, other: &Self, span: Span) -> Self {
        let theirs = other.atom_set();
        let kept = self.items.iter().filter(|item| !item.atoms().any(|atom| theirs.contains(&atom)));
        Self::new(kept.cloned()).after(self).after_pick(other).or_miss(|| {
            Diagnostic::new(Code::EmptySelection, format!("`except` takes away all of the {}", self.count()))
                .label(span, "this leaves nothing")
                .help("`print` each side to see what it matches")
        })
    }

    fn face_set(&self) -> FxHashSet<FaceRef> {
        self.items.iter().flat_map(|item| item.faces.iter().copied()).collect()
    }

    fn atom_set(&self) -> FxHashSet<Atom> {
        self.items.iter().flat_map(Item::atoms).collect()
    }
}
