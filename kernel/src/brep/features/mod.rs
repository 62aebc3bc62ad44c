//! Features as engineers name them, recognised from the faces alone.

mod chamfer;
mod fillet;
mod lettering;
mod profile;
mod relief;
mod round;
mod steps;
mod surround;

use super::{Body, EdgeId, FaceId};
use crate::geometry::{Point, Surface, Vector};

/// Faces of one feature share a direction and an axis as well as a sloppy file allows, in angle and in length.
const ALIGNED: f64 = 1e-3;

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
    /// A wider step at the mouth of a hole: its wall and its floor.
    Counterbore,
    /// A cone that widens a hole towards its mouth.
    Countersink,
    /// A bore with a pointed or flat roof, as made for printing, with its floor and blends.
    Teardrop,
    /// Two round ends and two flats, with their floor and blends.
    Slot,
    /// Any other depression or window, with its floor and blends.
    Pocket,
    /// Any protrusion that is not a boss, with its top and blends.
    Pad,
}

impl FeatureKind {
    /// The kinds that are things of their own, and not part of another. The rounder come first.
    pub(crate) const WHOLE: [Self; 6] = [Self::Hole, Self::Boss, Self::Teardrop, Self::Slot, Self::Pocket, Self::Pad];
}

/// A feature in its body's coordinates. [`Feature`](crate::Feature) describes the fields.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub faces: Vec<FaceId>,
    pub radius: Option<f64>,
    pub depth: Option<f64>,
    pub axis: Option<(Point, Vector)>,
    pub through: bool,
    pub width: Option<f64>,
    pub length: Option<f64>,
    /// The faces that set its diameter or its width, unless it is a hole or a boss.
    pub walls: Vec<FaceId>,
    /// The faces that set its depth: a floor, a drill point, a countersink's cone, or the top of what stands out.
    pub ends: Vec<FaceId>,
}

impl Item {
    fn of(face: FaceId) -> Self {
        let (faces, walls, ends) = (vec![face], Vec::new(), Vec::new());
        Self { faces, radius: None, depth: None, axis: None, through: false, width: None, length: None, walls, ends }
    }
}

impl Body {
    /// The features of one kind that have their bore, their round wall, or else any face among `seeds`.
    pub fn features(&self, kind: FeatureKind, seeds: impl Iterator<Item = FaceId>) -> Vec<Item> {
        match kind {
            FeatureKind::Hole | FeatureKind::Boss => self.round_features(seeds, kind),
            FeatureKind::Fillet => seeds.filter_map(|face| self.fillet(face)).collect(),
            FeatureKind::Chamfer => seeds.filter_map(|face| self.chamfer(face)).collect(),
            FeatureKind::Counterbore | FeatureKind::Countersink => self.steps(seeds.collect(), kind),
            FeatureKind::Teardrop | FeatureKind::Slot => self.profiles(seeds, kind),
            FeatureKind::Pocket | FeatureKind::Pad => self.reliefs(seeds.collect(), kind),
        }
    }

    /// The least and the greatest height of some faces' edges along a unit vector.
    fn heights(&self, faces: &[FaceId], up: Vector) -> [f64; 2] {
        let spans = faces.iter().flat_map(|&face| self.faces[face].coedges()).map(|it| &self.edges[it.edge].span);
        let heights = spans.flat_map(|span| span.extremes(up).into_iter().map(|t| span.curve.at(t).coords.dot(&up)));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)])
    }

    /// For a flat face, its normal out of the material.
    fn flat_normal(&self, id: FaceId) -> Option<Vector> {
        let Surface::Plane(frame) = &self.faces[id].surface else { return None };
        Some(self.faces[id].normal(frame.origin))
    }

    /// Whether an edge is a sharp outside corner.
    fn is_convex(&self, edge: EdgeId) -> bool {
        self.turn(edge) > 0.0 && !self.is_tangent(edge)
    }

    /// Whether a curved face is on an outside corner. For a free-form face, that is known only if it is a fillet.
    pub fn bulges(&self, id: FaceId) -> Option<bool> {
        match self.faces[id].surface {
            Surface::Plane(_) | Surface::Unknown => None,
            Surface::Freeform(_) => self.fillet(id).and_then(|_| self.blend(id)).map(|blend| blend.radius > 0.0),
            _ => Some(!self.faces[id].reversed),
        }
    }

    /// The angle by which the boundary turns across the middle of an edge: positive if it is convex.
    pub fn turn(&self, edge: EdgeId) -> f64 {
        let edge = &self.edges[edge];
        let [a, b] = edge.faces.map(|face| self.faces[face].normal(edge.span.point(0.5)));
        a.cross(&b).dot(&edge.span.heading(0.5)).atan2(a.dot(&b))
    }
}
