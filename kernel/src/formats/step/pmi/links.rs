//! Which faces, edges and vertices each piece of PMI is attached to.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::formats::step::entity::Entity;
use crate::formats::step::entity::Exchange;

/// A file's PMI. An *aspect* is the standard's name for a part of a shape that something can be said about.
#[derive(Default)]
pub(super) struct Links<'a> {
    pub dimensions: Vec<Entity<'a>>,
    /// Geometric tolerances and datum features.
    pub others: Vec<Entity<'a>>,
    /// For a dimension, the representation that has its values.
    pub values: FxHashMap<u64, Entity<'a>>,
    /// For each drawn annotation, the aspects, dimensions and tolerances that it shows.
    pub drawn: BTreeMap<u64, Vec<Entity<'a>>>,
    /// For an aspect, the items of the solid that it names, and the aspects that it is made of or derived from.
    items: FxHashMap<u64, Vec<u64>>,
    parts: FxHashMap<u64, Vec<u64>>,
}

impl<'a> Links<'a> {
    pub fn of(file: Exchange<'a>) -> Self {
        let mut links = Self::default();
        for entity in file.structure() {
            links.add(entity);
        }
        links
    }

    fn add(&mut self, entity: Entity<'a>) -> Option<()> {
        match entity.keyword() {
            b"GEOMETRIC_ITEM_SPECIFIC_USAGE" | b"ITEM_IDENTIFIED_REPRESENTATION_USAGE" => {
                self.items.entry(entity.nth(2)?.id()).or_default().extend(entity.references().skip(2));
            }
            b"SHAPE_ASPECT_RELATIONSHIP"
            | b"SHAPE_ASPECT_DERIVING_RELATIONSHIP"
            | b"FEATURE_COMPONENT_RELATIONSHIP" => {
                self.parts.entry(entity.nth(2)?.id()).or_default().push(entity.nth(3)?.id());
            }
            b"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION" => _ = self.values.insert(entity.nth(0)?.id(), entity.nth(1)?),
            b"DRAUGHTING_MODEL_ITEM_ASSOCIATION" | b"DRAUGHTING_MODEL_ITEM_ASSOCIATION_WITH_PLACEHOLDER" => {
                self.drawn.entry(entity.nth(4)?.id()).or_default().push(entity.nth(2)?);
            }
            b"ANNOTATION_PLANE" => {
                let elements = entity.values().ok()?.skipping(3).ok()?.list(|values| values.entity()).ok()?;
                elements.into_iter().for_each(|element| _ = self.drawn.entry(element.id()).or_default());
            }
            _ if size(entity).or_else(|| location(entity).map(|it| it[0])).is_some() => self.dimensions.push(entity),
            _ if toleranced(entity).is_some() || entity.is(b"DATUM_FEATURE") => self.others.push(entity),
            _ => {}
        }
        None
    }

    /// The items of the solid that an aspect, a dimension or a tolerance is attached to.
    pub fn items(&self, subject: Entity) -> BTreeSet<u64> {
        let subject = toleranced(subject).unwrap_or(subject);
        let ends = location(subject).map_or(vec![size(subject).unwrap_or(subject)], Vec::from);
        let mut pending: Vec<u64> = ends.into_iter().map(Entity::id).collect();
        let (mut seen, mut items) = (BTreeSet::new(), BTreeSet::new());
        while let Some(aspect) = pending.pop() {
            if seen.insert(aspect) {
                items.extend(self.items.get(&aspect).into_iter().flatten());
                pending.extend(self.parts.get(&aspect).into_iter().flatten());
            }
        }
        items
    }
}

/// The aspect whose size a dimension gives.
pub(super) fn size(dimension: Entity) -> Option<Entity> {
    match dimension.keyword() {
        b"DIMENSIONAL_SIZE" | b"DIMENSIONAL_SIZE_WITH_PATH" | b"ANGULAR_SIZE" => dimension.nth(0),
        b"DIMENSIONAL_SIZE_WITH_DATUM_FEATURE" => Some(dimension),
        b"" => dimension.part(b"DIMENSIONAL_SIZE")?.entity().ok(),
        _ => None,
    }
}

/// The two aspects between which a dimension gives a distance or an angle.
pub(super) fn location(dimension: Entity) -> Option<[Entity; 2]> {
    let is_location = matches!(
        dimension.keyword(),
        b"DIMENSIONAL_LOCATION"
            | b"DIRECTED_DIMENSIONAL_LOCATION"
            | b"DIMENSIONAL_LOCATION_WITH_PATH"
            | b"ANGULAR_LOCATION"
    );
    is_location.then(|| Some([dimension.nth(2)?, dimension.nth(3)?]))?
}

/// The aspect or the dimension that a geometric tolerance applies to.
pub(super) fn toleranced(tolerance: Entity) -> Option<Entity> {
    let values = match tolerance.keyword() {
        b"" => tolerance.part(b"GEOMETRIC_TOLERANCE"),
        keyword => keyword.ends_with(b"_TOLERANCE").then(|| tolerance.values().ok())?,
    };
    values?.skipping(3).ok()?.entity().ok()
}
