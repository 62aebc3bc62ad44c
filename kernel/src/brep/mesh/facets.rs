//! The triangles of one face, and the place where the face keeps them.

use std::sync::{Arc, Mutex};

use crate::geometry::{Point, Vector};

#[derive(Debug, Default)]
pub(crate) struct Facets {
    pub points: Vec<Point>,
    /// For each point, the unit normal out of the material. A tip has a point for each of its normals.
    pub normals: Vec<Vector>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The points of each coedge, ends included, in the order of [`Face::coedges`].
    pub borders: Vec<Vec<Point>>,
}

/// A face's latest facets. Copies of a face share them, so that a model meshed after an edit still serves the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct FacetCache(pub(super) Arc<Mutex<Option<Keyed>>>);

/// Facets, after a hash of what they were made from.
type Keyed = (u64, Arc<Facets>);

/// What tells points apart exactly.
pub(super) fn bits(point: Point) -> [u64; 3] {
    // Adding zero makes the two zeros one.
    point.coords.data.0[0].map(|x| (x + 0.0).to_bits())
}
