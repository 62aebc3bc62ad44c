//! A model's features, in world coordinates.

use crate::brep::FeatureItem;
use crate::{FaceRef, FeatureKind, Model};

/// From a floor or a top, over a fillet and a chamfer, to a round wall.
const STEPS_TO_A_WALL: usize = 3;

/// A hole, a pocket, a fillet or the like, at one placement of its solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// What it is.
    pub kind: FeatureKind,
    /// Its faces, in ascending order. A fillet or chamfer has one, which may also belong to a hole or boss.
    pub faces: Vec<FaceRef>,
    /// The radius of a hole's narrowest bore, of a boss, of a fillet's ball or of a teardrop's arc; the widest of a
    /// counterbore or a countersink; half the width of a slot.
    pub radius: Option<f64>,
    /// The length of a hole without its drill point, the height of a boss or pad, the longer leg of a chamfer, or how
    /// far anything else goes below its mouth.
    pub depth: Option<f64>,
    /// A point of its axis and the axis's unit direction. But for a fillet or chamfer, the point is half-way along it.
    pub axis: Option<([f64; 3], [f64; 3])>,
    /// Whether it is a hole, teardrop, slot or pocket that is open at both ends.
    pub through: bool,
    /// For a slot, or a pocket or pad that has a flat wall, the least distance across it.
    pub width: Option<f64>,
    /// For those, the overall distance the other way.
    pub length: Option<f64>,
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

    /// The feature that some faces of one placement make, if they make just one. It costs no more than they do,
    /// unless it is a pocket or a pad.
    pub fn feature_among(&self, kind: FeatureKind, faces: &[FaceRef]) -> Option<Feature> {
        let FaceRef { part, placement, .. } = self.face(*faces.first()?)?.reference();
        let seeds = faces.iter().filter(|face| face.part == part && self.face(**face).is_some());
        match &self.parts[part as usize].body.features(kind, seeds.map(|face| face.face))[..] {
            [item] => Some(self.placed(kind, item, part, placement)),
            _ => None,
        }
    }

    /// The innermost hole, boss, teardrop, slot, pocket or pad that has the face. Its faces include all its blends.
    pub fn feature_with(&self, face: FaceRef) -> Option<Feature> {
        let FaceRef { part, placement, face } = self.face(face)?.reference();
        let body = &self.parts[part as usize].body;
        // The face is at most a few steps from the wall by which its feature is found.
        let mut near = std::collections::BTreeSet::from([face]);
        for _ in 0..STEPS_TO_A_WALL {
            near.extend(Vec::from_iter(near.iter().flat_map(|face| body.neighbours(*face))));
        }
        FeatureKind::WHOLE.into_iter().find_map(|kind| {
            let is_round = matches!(kind, FeatureKind::Hole | FeatureKind::Boss);
            let items = body.features(kind, near.iter().copied()).into_iter();
            let items =
                items.map(|it| if is_round { FeatureItem { faces: body.with_blends(&it.faces), ..it } } else { it });
            let item = items.filter(|item| item.faces.contains(&face)).min_by_key(|item| item.faces.len())?;
            // A rib is further in than the pocket that it stands in.
            let pads = (kind == FeatureKind::Pocket).then(|| body.features(FeatureKind::Pad, [face].into_iter()));
            Some(match pads.into_iter().flatten().find(|pad| pad.faces.len() < item.faces.len()) {
                Some(pad) => self.placed(FeatureKind::Pad, &pad, part, placement),
                None => self.placed(kind, &item, part, placement),
            })
        })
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
            width: item.width,
            length: item.length,
        }
    }
}
