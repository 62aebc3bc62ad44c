//! The graph of an assembly's shapes, and the limits on how far it may expand.

use std::collections::BTreeMap;

use super::outline::Outline;
use crate::formats::step::entity::Entity;
use crate::formats::step::fault::Parsed;
use crate::formats::step::units::Units;
use crate::formats::{ReadCause, limits};
use crate::geometry::Pose;

/// A file's product structure.
#[derive(Default)]
pub(in crate::formats::step) struct Tree {
    pub shapes: Vec<Shape>,
    pub roots: Vec<usize>,
    /// The number of each solid that the file lists, and its index among those that were read.
    pub solids: Vec<u64>,
    pub read_as: Vec<Option<usize>>,
}

#[derive(Default)]
pub(in crate::formats::step) struct Shape {
    /// By index into the list of solids, the representation that has each.
    pub solids: BTreeMap<usize, Holder>,
    pub children: Vec<Child>,
    pub is_child: bool,
    /// Whether it is a root, or below one.
    pub is_placed: bool,
    /// The number of the product definition that it is the shape of, and the product's name.
    pub product: Option<(u64, Option<String>)>,
    pub representations: Vec<u64>,
    /// The representation that its product names, or else its first.
    pub main: Option<Holder>,
}

/// A representation, as the place of some items.
#[derive(Clone, Copy)]
pub(in crate::formats::step) struct Holder {
    pub id: u64,
    pub context: Option<u64>,
    pub units: Units,
}

pub(in crate::formats::step) struct Child {
    pub shape: usize,
    pub pose: Pose,
    pub name: Option<String>,
    /// The mapped item or the relationship that places it, in which representation, and at which of its items.
    pub link: u64,
    pub parent: Holder,
    pub frame: Option<u64>,
    /// Its occurrence among the products, if it has one.
    pub usage: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub placements: usize,
    pub depth: usize,
}

/// How far the last shape on `path` expands, found without expanding it.
pub(super) fn size(
    outline: &Outline,
    shapes: &[Shape],
    path: &mut Vec<usize>,
    known: &mut [Option<Size>],
) -> Parsed<Size> {
    let index = path[path.len() - 1];
    let entity = outline.representations[index].0;
    if let Some(size) = known[index] {
        return Ok(size);
    } else if path[..path.len() - 1].contains(&index) {
        return Err(entity.fault(ReadCause::Malformed, "is in an assembly that contains itself"));
    }
    check(entity, Size { placements: 0, depth: path.len() - 1 })?;
    let mut total = Size { placements: shapes[index].solids.len().max(1), depth: 0 };
    for child in &shapes[index].children {
        path.push(child.shape);
        let Size { placements, depth } = size(outline, shapes, path, known)?;
        path.pop();
        total = check(entity, Size { placements: total.placements + placements, depth: total.depth.max(depth + 1) })?;
    }
    Ok(*known[index].insert(total))
}

pub(super) fn check(shape: Entity, size: Size) -> Parsed<Size> {
    let predicate = match size {
        Size { depth, .. } if depth > limits::NESTING => format!("is over {} assemblies deep", limits::NESTING),
        Size { placements, .. } if placements > limits::PLACEMENTS => {
            format!("takes the assembly beyond the limit of {} placements", limits::PLACEMENTS)
        }
        _ => return Ok(size),
    };
    Err(shape.fault(ReadCause::TooLarge, &predicate))
}
