//! A model's holes, bosses, fillets and chamfers, in world coordinates.

use crate::brep::FeatureItem;
use crate::{FaceRef, FeatureKind, Model};

/// A hole, boss, fillet or chamfer at one placement of its solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// What it is.
    pub kind: FeatureKind,
    /// Its faces, in ascending order. A fillet or chamfer has one, which may also belong to a hole or boss.
    pub faces: Vec<FaceRef>,
    /// The radius of a hole's narrowest bore, of a boss, or of a fillet's ball.
    pub radius: Option<f64>,
    /// The length of a hole without its drill point, the height of a boss, or the longer leg of a chamfer.
    pub depth: Option<f64>,
    /// A point of its axis and the axis's unit direction. For a hole or boss, the point is half-way along it.
    pub axis: Option<([f64; 3], [f64; 3])>,
    /// Whether it is a hole that is open at both ends.
    pub through: bool,
}

impl Model {
    /// Recognises the features of one kind.
    pub fn features(&self, kind: FeatureKind) -> Vec<Feature> {
        let mut features = Vec::new();
        for (part, solid) in (0..).zip(&self.parts) {
            let items = solid.body.features(kind, solid.body.faces.ids());
            for placement in 0..solid.placements.len() as u32 {
                features.extend(items.iter().map(|item| self.placed(kind, item, part, placement)));
            }
        }
        features
    }

    /// The feature that some faces of one placement make, if they make just one. It costs no more than they do.
    pub fn feature_among(&self, kind: FeatureKind, faces: &[FaceRef]) -> Option<Feature> {
        let FaceRef { part, placement, .. } = self.face(*faces.first()?)?.reference();
        let seeds = faces.iter().filter(|face| face.part == part && self.face(**face).is_some());
        match &self.parts[part as usize].body.features(kind, seeds.map(|face| face.face))[..] {
            [item] => Some(self.placed(kind, item, part, placement)),
            _ => None,
        }
    }

    /// The innermost hole or boss that has the face.
    pub fn feature_with(&self, face: FaceRef) -> Option<Feature> {
        let all = [FeatureKind::Hole, FeatureKind::Boss].into_iter().flat_map(|kind| self.features(kind));
        all.filter(|feature| feature.faces.contains(&face)).min_by_key(|feature| feature.faces.len())
    }

    fn placed(&self, kind: FeatureKind, item: &FeatureItem, part: u32, placement: u32) -> Feature {
        let pose = self.parts[part as usize].placements[placement as usize];
        Feature {
            kind,
            faces: item.faces.iter().map(|&face| FaceRef { part, placement, face }).collect(),
            radius: item.radius,
            depth: item.depth,
            axis: item.axis.map(|(point, direction)| ((pose * point).into(), (pose * direction).into())),
            through: item.through,
        }
    }
}
