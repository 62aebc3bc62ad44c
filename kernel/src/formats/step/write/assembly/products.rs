//! The entities of products and occurrences, for each variant of each shape.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::plan::{Occurrence, Plan, Variant, agree};
use crate::formats::WriteError;
use crate::formats::step::entity::Entity;
use crate::formats::step::read::{Budget, Child, Decoder, Holder, Shape};
use crate::formats::step::units::Units;
use crate::formats::step::write::draft::{Id, List, add};
use crate::formats::step::write::geometry::Encoder;
use crate::formats::step::write::occurrence::{self, Node};
use crate::formats::step::write::patch::Patch;
use crate::formats::step::{StepFile, strings};
use crate::geometry::Pose;

/// The entities of one rendition of a solid.
#[derive(Clone, Default)]
pub(super) struct Written {
    /// One for each piece.
    pub solids: Vec<Id>,
    /// Whether the first is the file's own.
    pub is_original: bool,
}

/// Changes to the items of one of the file's representations.
#[derive(Default)]
struct Relisting {
    dropped: BTreeSet<Id>,
    added: Vec<Id>,
}

pub(super) struct Products<'a, 'b> {
    patch: &'a mut Patch<'b>,
    file: &'a StepFile,
    plan: &'a Plan<'a>,
    written: &'a [Vec<Written>],
    /// For each shape, the variant that keeps its entities.
    keepers: &'a [Option<usize>],
    /// By shape and variant, those that have been asked for.
    nodes: FxHashMap<(usize, usize), Node>,
    relistings: BTreeMap<u64, Relisting>,
}

impl<'a, 'b> Products<'a, 'b> {
    pub fn new(
        patch: &'a mut Patch<'b>,
        file: &'a StepFile,
        plan: &'a Plan<'a>,
        written: &'a [Vec<Written>],
        keepers: &'a [Option<usize>],
    ) -> Self {
        Self { patch, file, plan, written, keepers, nodes: FxHashMap::default(), relistings: BTreeMap::new() }
    }

    pub fn write(mut self) -> Result<(), WriteError> {
        let tree = &self.file.tree;
        let alive = || tree.shapes.iter().zip(self.keepers).filter(|it| it.1.is_some()).map(|it| it.0);
        let in_use: BTreeSet<Id> = alive().flat_map(|shape| self.identity(shape)).collect();
        self.patch.pinned.extend(alive().flat_map(|shape| &shape.representations).copied().map(Id));
        for (index, shape) in tree.shapes.iter().enumerate().filter(|(_, shape)| shape.is_placed) {
            match self.keepers[index] {
                Some(keeper) => self.amend(shape, &self.plan.variants[index][keeper])?,
                None => {
                    let own: Vec<Id> = self.identity(shape).filter(|id| !in_use.contains(id)).collect();
                    self.patch.doomed.extend(own.into_iter().chain(shape.representations.iter().copied().map(Id)));
                    self.patch.doomed.extend(shape.solids.values().map(|holder| Id(holder.id)));
                }
            }
        }
        for (id, relisting) in std::mem::take(&mut self.relistings) {
            self.relist(self.entity(id)?, relisting)?;
        }
        Ok(())
    }

    fn entity(&self, id: u64) -> Result<Entity<'b>, WriteError> {
        self.patch.file.get(id).ok_or_else(|| WriteError::new(format!("#{id} is not in the file")))
    }

    /// A shape's product definition, its formation and its product.
    fn identity(&self, shape: &Shape) -> impl Iterator<Item = Id> + use<'b> {
        let definition = shape.product.as_ref().and_then(|product| self.patch.file.get(product.0));
        std::iter::successors(definition, |entity| entity.nth(2)).take(3).map(|entity| Id(entity.id()))
    }

    /// Makes the file's own entities of a shape hold this variant.
    fn amend(&mut self, shape: &Shape, variant: &Variant) -> Result<(), WriteError> {
        for (&listed, holder) in &shape.solids {
            let Some(solid) = self.file.tree.read_as[listed] else { continue };
            let own = variant.solids.iter().filter(|it| it.0 == solid).map(|it| &self.written[solid][it.1]);
            let (original, others): (Vec<_>, Vec<_>) = own.partition(|written| written.is_original);
            if original.is_empty() || !others.is_empty() {
                let relisting = self.relistings.entry(holder.id).or_default();
                relisting.dropped.extend(original.is_empty().then_some(Id(self.file.solids[solid].entity)));
                relisting.added.extend(others.into_iter().flat_map(|written| &written.solids));
            }
        }
        let mut rest = &variant.occurrences[..];
        for (number, child) in shape.children.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|occurrence| occurrence.child <= number));
            let is_as_read = |it: &Occurrence| it.pose.is_none() && self.keepers[child.shape] == Some(it.variant);
            let kept = own.iter().position(is_as_read);
            if kept.is_none() {
                self.patch.spare.extend(child.frame.map(Id));
            }
            if own.is_empty() {
                self.patch.doomed.extend([child.link].into_iter().chain(child.usage).map(Id));
            }
            for (rank, occurrence) in own.iter().enumerate().filter(|(rank, _)| Some(*rank) != kept) {
                let placed = self.node(child.shape, occurrence.variant)?;
                let frame = self.frame(&child.parent, &occurrence.pose.unwrap_or(child.pose))?;
                let items = if kept.is_none() && rank == 0 {
                    self.relink(child, &placed, frame)?
                } else {
                    let definition = shape.product.as_ref().map(|product| Id(product.0));
                    self.link((definition, Id(child.parent.id)), child, &placed, frame)
                };
                self.relistings.entry(child.parent.id).or_default().added.extend(items);
            }
        }
        Ok(())
    }

    fn frame(&mut self, within: &Holder, pose: &Pose) -> Result<Id, WriteError> {
        let mut encoder = Encoder::new(&mut self.patch.draft, within.units);
        let frame = encoder.pose(pose);
        encoder.finish().map(|()| frame)
    }

    /// Makes an occurrence of the file place something else, or somewhere else. Returns what its parent must list.
    fn relink(&mut self, child: &Child, placed: &Node, frame: Id) -> Result<Option<Id>, WriteError> {
        if let Some((usage, definition)) = child.usage.zip(placed.definition) {
            let usage = self.entity(usage)?;
            if usage.nth(4).is_some_and(|old| old.id() != definition.0) {
                self.patch.set_values(usage, &[(4, &definition.to_string())])?;
            }
        }
        let link = self.entity(child.link)?;
        if link.keyword() == b"MAPPED_ITEM" {
            let map = occurrence::map(&mut self.patch.draft, placed);
            self.patch.set_values(link, &[(1, &map.to_string()), (2, &frame.to_string())])?;
            return Ok(None);
        }
        let text = occurrence::relationship(&mut self.patch.draft, Id(child.parent.id), placed, frame);
        self.patch.rewritten.insert(Id(child.link), text.into_bytes());
        Ok(Some(frame))
    }

    /// A new occurrence, in a definition and a representation. Returns what that representation must list.
    fn link(&mut self, parent: (Option<Id>, Id), like: &Child, placed: &Node, frame: Id) -> Option<Id> {
        let name = strings::quote(like.name.as_deref().unwrap_or_default());
        Some(occurrence::add(&mut self.patch.draft, parent, &name, placed, frame))
    }

    /// The entities by which a variant is placed. One that is not its shape's keeper is written when first asked for.
    fn node(&mut self, index: usize, variant: usize) -> Result<Node, WriteError> {
        if let Some(known) = self.nodes.get(&(index, variant)) {
            return Ok(*known);
        }
        let shape = &self.file.tree.shapes[index];
        let main = shape.main.ok_or_else(|| WriteError::new("a part of the assembly has no representation"))?;
        let node = if self.keepers[index] == Some(variant) {
            let definition = shape.product.as_ref().map(|product| Id(product.0));
            Node { definition, representation: Id(main.id), origin: self.origin(&main)? }
        } else {
            self.new_variant(shape, &main, &self.plan.variants[index][variant])?
        };
        self.nodes.insert((index, variant), node);
        Ok(node)
    }

    /// An item of the representation that stands for its own axes.
    fn origin(&mut self, main: &Holder) -> Result<Id, WriteError> {
        let budget = Budget::new(self.patch.file.text);
        let decoder = Decoder::new(main.units, &budget);
        let is_origin = |item: &Entity| {
            item.keyword() == b"AXIS2_PLACEMENT_3D" && decoder.pose(*item).is_ok_and(|it| agree(&it, &Pose::identity()))
        };
        if let Some(listed) = self.entity(main.id)?.children().find(is_origin) {
            return Ok(Id(listed.id()));
        }
        let origin = self.frame(main, &Pose::identity())?;
        self.relistings.entry(main.id).or_default().added.push(origin);
        Ok(origin)
    }

    /// A new product like the shape's. Its main representation has the occurrences, and others have the solids.
    fn new_variant(&mut self, shape: &Shape, main: &Holder, variant: &Variant) -> Result<Node, WriteError> {
        let origin = self.frame(main, &Pose::identity())?;
        let representation = self.patch.draft.reserve();
        let definition = self.new_product(shape, representation)?;
        let mut items = vec![origin];
        for occurrence in &variant.occurrences {
            let child = &shape.children[occurrence.child];
            let placed = self.node(child.shape, occurrence.variant)?;
            let frame = self.frame(main, &occurrence.pose.unwrap_or(child.pose))?;
            items.extend(self.link((definition, representation), child, &placed, frame));
        }
        let mut solids = BTreeMap::<Option<u64>, Vec<Id>>::new();
        for (&listed, holder) in &shape.solids {
            let own = solids.entry(holder.context).or_default();
            match self.file.tree.read_as[listed] {
                None => own.push(Id(self.file.tree.solids[listed])),
                Some(solid) => {
                    let renditions = variant.solids.iter().filter(|it| it.0 == solid);
                    own.extend(renditions.flat_map(|it| &self.written[solid][it.1].solids));
                }
            }
        }
        // A parent and its child may not share a context.
        let context = self.copy_of(main.context)?;
        for (old, solids) in solids.into_iter().filter(|(_, solids)| !solids.is_empty()) {
            let own = if old == main.context { context } else { self.copy_of(old)? };
            let draft = &mut self.patch.draft;
            let holder = add!(draft, "ADVANCED_BREP_SHAPE_REPRESENTATION('',{},{own})", List(&solids));
            add!(draft, "SHAPE_REPRESENTATION_RELATIONSHIP('','',{representation},{holder})");
        }
        let name = strings::quote(shape.product.as_ref().and_then(|it| it.1.as_deref()).unwrap_or_default());
        self.patch
            .draft
            .define(representation, format_args!("SHAPE_REPRESENTATION({name},{},{context})", List(&items)));
        Ok(Node { definition, representation, origin })
    }

    fn copy_of(&mut self, context: Option<u64>) -> Result<Id, WriteError> {
        match context {
            Some(id) => Ok(self.patch.add_copy(self.entity(id)?, &[])?),
            None => Ok(self.patch.draft.add("GEOMETRIC_REPRESENTATION_CONTEXT('','3D',3)")),
        }
    }

    /// Copies a shape's product under a new identifier, and returns the copy's definition.
    fn new_product(&mut self, shape: &Shape, representation: Id) -> Result<Option<Id>, WriteError> {
        let [definition, formation, product] = self.identity(shape).collect::<Vec<_>>()[..] else { return Ok(None) };
        let identifier = self.entity(product.0)?.values()?.string()?;
        let identifier = strings::quote(&format!("{identifier}-{}", representation.0));
        let mut copy = self.patch.add_copy(self.entity(product.0)?, &[(0, &identifier)])?;
        self.patch.heirs.push((product, copy));
        for old in [formation, definition] {
            copy = self.patch.add_copy(self.entity(old.0)?, &[(2, &copy.to_string())])?;
            self.patch.heirs.push((old, copy));
        }
        occurrence::give_shape(&mut self.patch.draft, copy, representation);
        Ok(Some(copy))
    }

    fn relist(&mut self, holder: Entity, Relisting { dropped, added }: Relisting) -> Result<(), WriteError> {
        let mut values = holder.part(b"REPRESENTATION").map_or_else(|| holder.values(), Ok)?.skipping(1)?;
        let extent = { values }.skip()?;
        let kept: Vec<Entity> =
            values.list(|it| it.entity())?.into_iter().filter(|item| !dropped.contains(&Id(item.id()))).collect();
        let items: Vec<Id> = kept.iter().map(|item| Id(item.id())).chain(added.iter().copied()).collect();
        let is_shape = |item: &Entity| item.keyword() != b"AXIS2_PLACEMENT_3D";
        let solids = self.written.iter().flatten().flat_map(|written| &written.solids);
        let is_emptied =
            !kept.iter().any(is_shape) && !dropped.is_empty() && !solids.into_iter().any(|it| added.contains(it));
        let is_main = self.file.tree.shapes.iter().filter(|_| is_emptied).any(|shape| {
            let mut own = shape.main.iter().chain(shape.children.iter().map(|child| &child.parent));
            own.any(|it| it.id == holder.id())
        });
        if is_emptied && !is_main {
            self.patch.doomed.push(Id(holder.id()));
            return Ok(());
        }
        // A representation for solids must have some, and any must have an item.
        let (text, record) = (self.patch.file.text, holder.record);
        let is_renamed = is_emptied && !holder.keyword().is_empty();
        let keyword = if is_renamed { b"SHAPE_REPRESENTATION" } else { holder.keyword() };
        let items = if items.is_empty() {
            vec![Encoder::new(&mut self.patch.draft, Units::USUAL).pose(&Pose::identity())]
        } else {
            items
        };
        let (head, tail) = (&text[record.keyword_end()..extent.start], &text[extent.end..record.end as usize - 1]);
        self.patch
            .rewritten
            .insert(Id(holder.id()), [keyword, head, List(&items).to_string().as_bytes(), tail].concat());
        Ok(())
    }
}
