//! Product structure: which solids a file has, what they are called, and where each stands.
//!
//! Representations that are related without a transformation are one *shape*. Shapes are placed in one another by
//! relationships with a transformation, and by mapped items.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use super::shapes::{Child, Holder, Shape, Size, Tree, check, size};
use super::{Budget, Decoder};
use crate::formats::step::entity::Entity;

use crate::formats::step::fault::Parsed;
use crate::formats::step::units::Units;

use crate::geometry::Pose;

/// A solid of the file with all its placements.
#[derive(Clone)]
pub(super) struct Placed<'a> {
    pub solid: Entity<'a>,
    pub units: Units,
    pub placements: Vec<Pose>,
    /// The definition and the name of the nearest product above it that has a name.
    pub product: Option<(u64, String)>,
    /// The names of the assemblies and occurrences above it.
    pub names: BTreeSet<String>,
    /// The definitions of its product and of those assemblies.
    pub owners: BTreeSet<u64>,
}

struct Structure<'a, 'b> {
    budget: &'b Budget,
    /// For each representation, its shape.
    representations: FxHashMap<u64, (usize, Holder)>,
    shapes: Vec<Shape>,
    placed: Vec<Placed<'a>>,
}

/// Places each of `solids`. One that no product uses gets no placement, unless none is used.
pub(super) fn place<'a>(
    outline: &Outline<'a>,
    solids: &[Entity<'a>],
    budget: &Budget,
) -> Parsed<(Vec<Placed<'a>>, Tree)> {
    let units = outline.unit_context.and_then(|context| Units::of(context).ok()).unwrap_or(Units::USUAL);
    let unplaced = |&solid| Placed {
        solid,
        units,
        placements: Vec::new(),
        product: None,
        names: BTreeSet::new(),
        owners: BTreeSet::new(),
    };
    let mut structure = Structure {
        budget,
        representations: representations(outline, units, budget)?,
        shapes: outline.representations.iter().map(|_| Shape::default()).collect(),
        placed: solids.iter().map(unplaced).collect(),
    };
    structure.add_items(outline)?;
    structure.add_products(outline);
    structure.add_transformations(outline)?;
    structure.add_aspects(outline);
    let has_products = structure.shapes.iter().any(|shape| shape.product.is_some());
    let mut shapes = std::mem::take(&mut structure.shapes);
    let mut sizes = vec![None; shapes.len()];
    let (mut total, mut roots) = (0, Vec::new());
    for (index, shape) in shapes.iter().enumerate() {
        let size = size(outline, &shapes, &mut vec![index], &mut sizes)?;
        let leads_to_product = || shape.children.iter().any(|child| shapes[child.shape].product.is_some());
        if !shape.is_child && (shape.product.is_some() || !has_products || leads_to_product()) {
            total += size.placements;
            check(outline.representations[index].0, Size { placements: total, ..size })?;
            structure.expand(&shapes, &mut vec![(index, None)], Pose::identity());
            roots.push(index);
        }
    }
    let mut below = roots.clone();
    while let Some(index) = below.pop() {
        if !std::mem::replace(&mut shapes[index].is_placed, true) {
            below.extend(shapes[index].children.iter().map(|child| child.shape));
        }
    }
    let mut placed = structure.placed;
    if placed.iter().all(|solid| solid.placements.is_empty()) {
        placed.iter_mut().for_each(|solid| solid.placements.push(Pose::identity()));
        roots.clear();
    }
    let solids = solids.iter().map(|solid| solid.id()).collect();
    Ok((placed, Tree { shapes, roots, solids, read_as: Vec::new() }))
}

fn representations(outline: &Outline, usual: Units, budget: &Budget) -> Parsed<FxHashMap<u64, (usize, Holder)>> {
    let indices: FxHashMap<u64, usize> =
        outline.representations.iter().map(|(entity, _)| entity.id()).zip(0..).collect();
    let mut shapes = UnionFind::<usize>::new(indices.len());
    for link in outline.relationships.iter().filter(|link| link.keyword() == b"SHAPE_REPRESENTATION_RELATIONSHIP") {
        if let [first, second] = link.references().filter_map(|id| indices.get(&id)).collect::<Vec<_>>()[..] {
            shapes.union(*first, *second);
        }
    }
    let mut contexts = FxHashMap::default();
    let mut found = FxHashMap::default();
    for (index, (entity, values)) in outline.representations.iter().enumerate() {
        let context = match values.skipping(2).and_then(|mut values| values.optional()) {
            Err(_) if !entity.is(b"ADVANCED_BREP_SHAPE_REPRESENTATION") => None,
            context => context?,
        };
        let units = match context.filter(|context| context.is(b"GLOBAL_UNIT_ASSIGNED_CONTEXT")) {
            Some(context) if contexts.contains_key(&context.id()) => contexts[&context.id()],
            Some(context) => *contexts.entry(context.id()).or_insert(Units::of(context)?),
            None => usual,
        };
        context.map(|context| budget.spend(context)).transpose()?;
        found.insert(
            entity.id(),
            (shapes.find_mut(index), Holder { id: entity.id(), context: context.map(Entity::id), units }),
        );
    }
    Ok(found)
}

impl Structure<'_, '_> {
    fn add_child(&mut self, parent: usize, child: Child) {
        self.shapes[child.shape].is_child = true;
        self.shapes[parent].children.push(child);
    }

    fn add_items(&mut self, outline: &Outline) -> Parsed<()> {
        let indices: FxHashMap<u64, usize> = self.placed.iter().map(|placed| placed.solid.id()).zip(0..).collect();
        let mut measured = FxHashSet::default();
        // An occurrence that a mapped item places has that item for its shape.
        let usage = |link: &Entity| {
            let usage = link.nth(0)?.nth(2).filter(|it| it.keyword() == b"NEXT_ASSEMBLY_USAGE_OCCURRENCE")?;
            Some((link.nth(1)?.children().find(|item| item.keyword() == b"MAPPED_ITEM")?.id(), usage.id()))
        };
        let usages: FxHashMap<u64, u64> = outline.definitions.iter().filter_map(usage).collect();
        for (entity, values) in &outline.representations {
            let (shape, holder @ Holder { units, .. }) = self.representations[&entity.id()];
            self.shapes[shape].representations.push(holder.id);
            self.shapes[shape].main.get_or_insert(holder);
            let is_brep = entity.is(b"ADVANCED_BREP_SHAPE_REPRESENTATION");
            // A dangling item could have been a solid only in the representation meant for solids.
            let items =
                if is_brep { values.skipping(1)?.list(|values| values.entity())? } else { entity.children().collect() };
            for item in items {
                if let Some(&index) = indices.get(&item.id()) {
                    if is_brep || !self.shapes[shape].solids.contains_key(&index) {
                        self.shapes[shape].solids.insert(index, holder);
                    }
                    if measured.insert(index) || is_brep {
                        self.placed[index].units = units;
                    }
                } else if item.keyword() == b"MAPPED_ITEM" {
                    self.budget.spend(item)?;
                    let mut values = item.after_name()?;
                    let map = values.entity()?;
                    self.budget.spend(map)?;
                    let mut source = map.values()?;
                    let origin = source.entity()?;
                    let Some(&(child, own)) = self.representations.get(&source.entity()?.id()) else {
                        continue;
                    };
                    let target = values.entity()?;
                    let pose = Decoder::new(units, self.budget).pose(target)?
                        * Decoder::new(own.units, self.budget).pose(origin)?.inverse();
                    let (link, frame, usage) = (item.id(), Some(target.id()), usages.get(&item.id()).copied());
                    self.add_child(
                        shape,
                        Child { shape: child, pose, name: item.name(), link, parent: holder, frame, usage },
                    );
                }
            }
        }
        Ok(())
    }

    fn add_products(&mut self, outline: &Outline) {
        for link in &outline.definitions {
            let product = || {
                let (definition, representation) = (link.nth(0)?, link.nth(1)?);
                let definition = definition.nth(2).filter(|it| it.keyword().starts_with(b"PRODUCT_DEFINITION"))?;
                let product = definition.nth(2).and_then(|formation| formation.nth(2));
                let name = product.and_then(|product| product.after_name().ok()?.name().or_else(|| product.name()));
                Some((*self.representations.get(&representation.id())?, definition.id(), name))
            };
            if let Some(((shape, main), definition, name)) =
                product().filter(|it| self.shapes[it.0.0].product.is_none())
            {
                (self.shapes[shape].product, self.shapes[shape].main) = (Some((definition, name)), Some(main));
            }
        }
    }

    /// Gives a product the solids that only the aspects of its shape have, as some exporters write several bodies.
    fn add_aspects(&mut self, outline: &Outline) {
        let products =
            self.shapes.iter().enumerate().filter_map(|(index, shape)| Some((shape.product.as_ref()?.0, index)));
        let products: FxHashMap<u64, usize> = products.collect();
        let in_use = self.shapes.iter().filter(|shape| shape.product.is_some() || shape.is_child);
        let mut owned: FxHashSet<usize> = in_use.flat_map(|shape| shape.solids.keys().copied()).collect();
        for link in &outline.definitions {
            let shapes = || {
                let mut above = std::iter::successors(link.nth(0), |entity| entity.nth(2)).take(4);
                let product = above.find_map(|entity| products.get(&entity.id()))?;
                Some((*product, self.representations.get(&link.nth(1)?.id())?.0))
            };
            if let Some((product, aspect)) =
                shapes().filter(|(_, aspect)| self.shapes[*aspect].product.is_none() && !self.shapes[*aspect].is_child)
            {
                let solids = std::mem::take(&mut self.shapes[aspect].solids);
                self.shapes[product].solids.extend(solids.into_iter().filter(|(solid, _)| owned.insert(*solid)));
            }
        }
    }

    fn add_transformations(&mut self, outline: &Outline) -> Parsed<()> {
        let usage = |link: &Entity<'_>| {
            let usage = link.nth(1)?.nth(2)?;
            Some((link.nth(0)?.id(), (usage.id(), usage.nth(3)?.id(), usage.after_name().ok()?.name())))
        };
        let mut usages: FxHashMap<u64, (u64, u64, Option<String>)> =
            outline.occurrences.iter().filter_map(usage).collect();
        for link in &outline.relationships {
            let Some(own) = link.part(b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") else { continue };
            let mut values = link.part(b"REPRESENTATION_RELATIONSHIP").unwrap_or(own).skipping(2)?;
            let related = [values.entity()?, values.entity()?];
            let [Some(first), Some(second)] = related.map(|it| self.representations.get(&it.id()).copied()) else {
                continue;
            };
            let transformation = if link.keyword().is_empty() { own } else { values }.entity()?;
            self.budget.spend(transformation)?;
            let [from, to] = [first, second].map(|(_, holder)| Decoder::new(holder.units, self.budget));
            let mut frames = [None; 2];
            let pose = if transformation.keyword() == b"ITEM_DEFINED_TRANSFORMATION" {
                let [origin, target] = transformed_items(transformation, related)?;
                frames = [origin, target].map(|item| item.map(Entity::id));
                let pose =
                    |decoder: Decoder, item: Option<Entity>| item.map_or(Ok(Pose::identity()), |it| decoder.pose(it));
                pose(to, target)? * pose(from, origin)?.inverse()
            } else {
                to.pose(transformation)?
            };
            // The component should come first, but some exporters put the assembly there.
            let (usage, assembly, name) =
                usages.remove(&link.id()).map_or((None, None, None), |it| (Some(it.0), Some(it.1), it.2));
            let is_swapped = assembly.is_some() && self.shapes[first.0].product.as_ref().map(|it| it.0) == assembly;
            let (parent, child, pose) =
                if is_swapped { (first, second, pose.inverse()) } else { (second, first, pose) };
            let (link, frame) = (link.id(), frames[usize::from(!is_swapped)]);
            self.add_child(parent.0, Child { shape: child.0, pose, name, link, parent: parent.1, frame, usage });
        }
        Ok(())
    }

    /// Places the solids of the last shape on `path`, and of all below it. Each step has its occurrence's name.
    fn expand<'s>(&mut self, shapes: &'s [Shape], path: &mut Vec<(usize, Option<&'s String>)>, pose: Pose) {
        let shape = &shapes[path[path.len() - 1].0];
        let product = |index: usize| shapes[index].product.as_ref().and_then(|product| product.1.as_ref());
        for &solid in shape.solids.keys() {
            let placed = &mut self.placed[solid];
            placed.placements.push(pose);
            if placed.product.is_none() {
                let named = |index: usize| Some((shapes[index].product.as_ref()?.0, product(index)?.clone()));
                placed.product = path.iter().rev().find_map(|step| named(step.0));
            }
            placed.owners.extend(path.iter().filter_map(|step| Some(shapes[step.0].product.as_ref()?.0)));
            for name in path.iter().flat_map(|&(shape, occurrence)| [product(shape), occurrence]).flatten() {
                if !placed.names.contains(name) {
                    placed.names.insert(name.clone());
                }
            }
        }
        for child in &shape.children {
            path.push((child.shape, child.name.as_ref()));
            self.expand(shapes, path, pose * child.pose);
            path.pop();
        }
    }
}

/// The placement in each of two related representations. Some exporters give them the other way round.
fn transformed_items<'a>(transformation: Entity<'a>, related: [Entity; 2]) -> Parsed<[Option<Entity<'a>>; 2]> {
    let mut values = transformation.values()?.skipping(2)?;
    let mut items = [values.optional()?, values.optional()?];
    let lists =
        |side: usize, item: usize| items[item].is_some_and(|item| related[side].references().any(|id| id == item.id()));
    // An assembly's list may be long, so the shorter one is asked first.
    let short = usize::from(related[1].body().len() < related[0].body().len());
    if !lists(short, short) && lists(short, 1 - short) && lists(1 - short, short) {
        items.reverse();
    }
    Ok(items)
}
