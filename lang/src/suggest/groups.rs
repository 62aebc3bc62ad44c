//! A part's solids and features in groups, each with its selector.

use std::collections::BTreeSet;

use pushpull_kernel::{Axis, FaceRef, FeatureKind, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Candidate, quotable};
use crate::explain::direction;
use crate::select::{Item, ItemKind, Measured};
use crate::syntax::words::Property;
use crate::units::{PLACES, decimal};
use crate::{Dimension, Selection, Span};

/// Like holes that run in more directions than this are one pattern, and stay one group.
const MOST_DIRECTIONS: usize = 6;

/// Features of one kind and size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// What they have in common, in words: `⌀5, 8 deep, along z`.
    pub description: String,
    /// A selector that picks just these.
    pub selector: String,
    /// The features.
    pub items: Selection,
    /// The centre of each.
    pub centers: Vec<[f64; 3]>,
    /// Their radius, if they are round.
    pub radius: Option<f64>,
    /// Their width and their length, if they are slots, pockets or pads.
    pub sides: Option<[f64; 2]>,
    /// How deep they are if they do not go through, how high they stand, or the longer leg of chamfers.
    pub depth: Option<f64>,
    /// For holes, teardrops, slots and pockets, whether they are open at both ends.
    pub through: Option<bool>,
    /// For round features, the direction of their axes if they have one in common.
    pub axis: Option<[f64; 3]>,
}

/// For each solid, a selector of all its faces: by a name that no other solid has, or else by its number.
pub fn solid_selectors(model: &Model) -> Vec<String> {
    let names: Vec<Vec<String>> = model.solids().map(|solid| solid.names()).collect();
    let mut owners = FxHashMap::<&str, FxHashSet<usize>>::default();
    for (index, name) in names.iter().enumerate().flat_map(|(index, own)| own.iter().map(move |name| (index, name))) {
        owners.entry(name).or_default().insert(index);
    }
    let selector = |(index, own): (usize, &Vec<String>)| {
        let name = own.iter().filter(|name| owners[name.as_str()].len() == 1).find_map(|name| quotable(name));
        format!("faces of solid {}", name.unwrap_or_else(|| (index + 1).to_string()))
    };
    names.iter().enumerate().map(selector).collect()
}

/// The model's features of one kind in groups, from the smallest up.
pub fn feature_groups(model: &Model, kind: FeatureKind) -> Vec<Group> {
    let Some(source) = ItemKind::of(kind).source() else { return Vec::new() };
    let all = Candidate::of(model, source);
    let mut groups = Vec::new();
    for (sample, alike) in classes(model, &all, |item| filters(&conditions(item), None)) {
        let parallel = |item: Measured| filters(&[], item.axis().map(along).as_deref());
        let by_direction =
            if sample.item.kind.is_sized_by_diameter() { classes(model, &alike, parallel) } else { Vec::new() };
        if (1..=MOST_DIRECTIONS).contains(&by_direction.len()) {
            groups.extend(
                by_direction.into_iter().map(|(first, candidate)| group(&all, sample, candidate.matches, first.axis())),
            );
        } else {
            groups.push(group(&all, sample, alike.matches.clone(), None));
        }
    }
    let mut groups = disjoint(model, groups);
    let order = |group: &Group| {
        (
            group.radius.or(group.sides.map(|it| it[0])).or(group.depth).unwrap_or_default(),
            group.depth.unwrap_or_default(),
        )
    };
    groups.sort_by(|a, b| order(a).0.total_cmp(&order(b).0).then(order(a).1.total_cmp(&order(b).1)));
    groups
}

/// Equality is tolerant, so a size between those of two groups may equal both. It stays with the first.
fn disjoint(model: &Model, groups: Vec<Group>) -> Vec<Group> {
    let (mut owners, mut done) = (FxHashMap::<Vec<FaceRef>, usize>::default(), Vec::<Group>::new());
    for mut group in groups {
        let owner = |item: &Item| *owners.entry(item.faces.to_vec()).or_insert(done.len());
        let rivals: BTreeSet<usize> = group.items.items().iter().map(owner).collect();
        for rival in rivals.into_iter().filter_map(|index| done.get(index)) {
            group.selector = format!("{} except ({})", group.selector, rival.selector);
            group.items = group.items.except(&rival.items, Span::default());
        }
        group.centers = group.items.measured(model).map(|item| item.center().into()).collect();
        done.extend((!group.items.is_empty()).then_some(group));
    }
    done
}

/// Splits a selection by the filter that each item gives. Each class comes with the item that gave it.
///
/// Two features may share a face, so an item is known by all of its faces.
fn classes<'a>(
    model: &'a Model,
    all: &'a Candidate,
    filter: impl Fn(Measured) -> String,
) -> Vec<(Measured<'a>, Candidate)> {
    let mut taken = FxHashSet::<Vec<FaceRef>>::default();
    let class = |item: Measured<'a>| {
        let candidate = (!taken.contains(&item.item.faces[..])).then(|| narrowed(model, all, &filter(item)))?;
        taken.extend(candidate.matches.items().iter().map(|item| item.faces.to_vec()));
        Some((item, candidate))
    };
    all.matches.measured(model).filter_map(class).collect()
}

fn narrowed(model: &Model, all: &Candidate, filters: &str) -> Candidate {
    if filters.is_empty() { all.clone() } else { all.then(model, filters) }
}

fn along(axis: Axis) -> String {
    direction(axis.direction.into()).replace('+', "")
}

fn depth(item: Measured) -> Option<f64> {
    let kind = item.item.kind;
    (item.is_blind() || !kind.can_be_blind() && kind != ItemKind::Fillet).then(|| item.depth())?
}

fn sides(item: Measured) -> Option<[f64; 2]> {
    Some([item.property(Property::Width)?, item.length()?])
}

/// What an item has in common with its group, the most telling first.
fn conditions(item: Measured) -> Vec<String> {
    let equal = |word: &str, value: f64| format!("{word} == {}", Dimension::LENGTH.literal(value));
    let size = item
        .radius()
        .map(|r| if item.item.kind.is_sized_by_diameter() { equal("diameter", 2.0 * r) } else { equal("radius", r) });
    let [size, length] = match sides(item) {
        Some([width, length]) => [Some(equal("width", width)), Some(equal("length", length))],
        // Without a flat wall, only its area tells one from another.
        None if item.item.kind.is_oblong() => [Some(format!("area == {}", Dimension::AREA.literal(item.area()))), None],
        None => [size, None],
    };
    let end = item.item.kind.can_be_blind().then(|| if item.is_blind() { "blind" } else { "not blind" }.into());
    [size, length, depth(item).map(|depth| equal("depth", depth)), end].into_iter().flatten().collect()
}

fn filters(conditions: &[String], along: Option<&str>) -> String {
    let condition = (!conditions.is_empty()).then(|| format!("where {}", conditions.join(" and ")));
    Vec::from_iter(along.map(|along| format!("parallel to {along}")).into_iter().chain(condition)).join(" ")
}

/// The group, with every clause left out of its selector that it can do without, but for its size.
fn group(all: &Candidate, sample: Measured, items: Selection, axis: Option<Axis>) -> Group {
    let along = axis.map(along);
    let candidate =
        |conditions: &[String], along: Option<&str>| narrowed(sample.model, all, &filters(conditions, along));
    let mut conditions = conditions(sample);
    let needs_axis = along.as_deref().filter(|_| candidate(&conditions, None).matches != items);
    for index in (1..conditions.len()).rev() {
        let fewer = [&conditions[..index], &conditions[index + 1..]].concat();
        if candidate(&fewer, needs_axis).matches == items {
            conditions = fewer;
        }
    }
    let selector = if items == all.matches { all.text.clone() } else { candidate(&conditions, needs_axis).text };

    let (kind, radius, depth) = (sample.item.kind, sample.radius(), depth(sample));
    let through = kind.can_be_blind().then(|| !sample.is_blind());
    let size = radius.map(|r| {
        if kind.is_sized_by_diameter() {
            format!("⌀{}", decimal(2.0 * r, PLACES))
        } else {
            format!("R{}", decimal(r, PLACES))
        }
    });
    let extent = match kind {
        ItemKind::Boss | ItemKind::Pad => "high",
        ItemKind::Chamfer => "wide",
        _ => "deep",
    };
    let sides = sides(sample);
    let outline = sides.map(|sides| sides.map(|side| decimal(side, PLACES)).join(" × "));
    let size = outline.or(size).or_else(|| Some(Dimension::AREA.show(sample.area())).filter(|_| kind.is_oblong()));
    let extent = depth
        .map(|depth| format!("{} {extent}", decimal(depth, PLACES)))
        .or(through.filter(|it| *it).map(|_| "through".into()));
    let axis = axis.map(|axis| axis.direction);
    let description =
        Vec::from_iter([size, extent, along.map(|along| format!("along {along}"))].into_iter().flatten()).join(", ");
    Group { description, selector, items, centers: Vec::new(), radius, sides, depth, through, axis }
}
