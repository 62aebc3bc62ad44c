//! Holes, bosses, fillets and chamfers, recognised from the faces alone.

mod chamfer;
mod fillet;
mod round;

use super::{Body, EdgeId, FaceId};
use crate::geometry::{Point, Vector};

/// What a [`Feature`](crate::Feature) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FeatureKind {
    /// A round bore, with its counterbores, countersinks, rounded rims and floor.
    Hole,
    /// A round pin that stands on another face, with its chamfers, fillets and top.
    Boss,
    /// One face that rounds off an edge or a corner.
    Fillet,
    /// One flat or conical face that bevels an edge.
    Chamfer,
}

/// A feature in its body's coordinates. [`Feature`](crate::Feature) describes the fields.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub faces: Vec<FaceId>,
    pub radius: Option<f64>,
    pub depth: Option<f64>,
    pub axis: Option<(Point, Vector)>,
    pub through: bool,
}

impl Item {
    fn of(face: FaceId) -> Self {
        Self { faces: vec![face], radius: None, depth: None, axis: None, through: false }
    }
}

impl Body {
    /// The features of one kind that have their bore, or their one face, among `seeds`.
    pub fn features(&self, kind: FeatureKind, seeds: impl Iterator<Item = FaceId>) -> Vec<Item> {
        match kind {
            FeatureKind::Hole | FeatureKind::Boss => self.round_features(seeds, kind),
            FeatureKind::Fillet => seeds.filter_map(|face| self.fillet(face)).collect(),
            FeatureKind::Chamfer => seeds.filter_map(|face| self.chamfer(face)).collect(),
        }
    }

    /// Whether a free-form fillet is on an outside corner: from one edge to another, its normals spread.
    pub fn bulges(&self, id: FaceId) -> Option<bool> {
        self.fillet(id)?;
        let face = &self.faces[id];
        let mut sides = face.coedges().filter(|coedge| self.is_tangent(coedge.edge)).map(|coedge| self.span(coedge));
        let start = sides.next()?.point(0.5);
        let across = sides.map(|span| span.curve.at(span.nearest(start)));
        let spreads = across.map(|point| (face.normal(point) - face.normal(start), point - start));
        let (turn, chord) = spreads.max_by(|a, b| (a.0.norm() / a.1.norm()).total_cmp(&(b.0.norm() / b.1.norm())))?;
        Some(turn.dot(&chord) > 0.0)
    }

    /// The angle by which the boundary turns across the middle of an edge: positive if it is convex.
    pub fn turn(&self, edge: EdgeId) -> f64 {
        let edge = &self.edges[edge];
        let [a, b] = edge.faces.map(|face| self.faces[face].normal(edge.span.point(0.5)));
        a.cross(&b).dot(&edge.span.heading(0.5)).atan2(a.dot(&b))
    }
}
