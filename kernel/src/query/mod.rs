//! Questions about a model, asked and answered in world coordinates.

mod bounds;
mod defects;
mod distance;
mod edge;
mod face;
mod relations;
mod solid;

use std::collections::BTreeSet;

pub use bounds::Bounds;
pub use defects::Defect;
pub use edge::{EdgeRef, EdgeView};
pub use face::{Axis, FaceView, SurfaceKind};
pub use solid::Solid;

use crate::{FaceRef, Model};

impl Model {
    /// Every face at every placement, in the order of their references.
    pub fn faces(&self) -> impl Iterator<Item = FaceView<'_>> {
        self.solids().flat_map(|solid| (0..solid.placements()).flat_map(move |placement| solid.faces(placement)))
    }

    /// The face, unless it has vanished.
    pub fn face(&self, reference: FaceRef) -> Option<FaceView<'_>> {
        let part = self.parts.get(reference.part as usize)?;
        part.body.faces.get(reference.face)?;
        Some(FaceView::new(self, reference, *part.placements.get(reference.placement as usize)?))
    }

    /// The solids as the file has them. The pieces into which an edit breaks one stay together.
    pub fn solids(&self) -> impl Iterator<Item = Solid<'_>> {
        (0..self.parts.len()).map(|index| Solid::new(self, index)).filter(|solid| solid.placements() > 0)
    }

    /// The number of separate pieces of material, counting each placement.
    pub fn solid_count(&self) -> usize {
        self.solids().map(|solid| solid.pieces() * solid.placements()).sum()
    }

    /// The number of faces, counting each placement.
    pub fn face_count(&self) -> usize {
        self.solids().map(|solid| solid.face_count() * solid.placements()).sum()
    }

    /// The volume of the material, counting each placement.
    pub fn volume(&self) -> f64 {
        self.solids().map(|solid| solid.volume() * solid.placements() as f64).sum()
    }

    /// The volume of the pieces of material that have any of the faces.
    pub fn volume_of(&self, faces: &[FaceRef]) -> f64 {
        let piece = |face: &FaceView| {
            let (shell, FaceRef { part, placement, .. }) = (face.face().shell, face.reference());
            (part, placement, face.body().shells[shell].inside.unwrap_or(shell))
        };
        let pieces: BTreeSet<_> = faces.iter().filter_map(|face| self.face(*face)).map(|face| piece(&face)).collect();
        let boundary = self.faces().filter(|face| pieces.contains(&piece(face)));
        boundary.map(|face| face.body().face_measures(face.reference().face).volume).sum()
    }

    /// The volume that a closed set of faces bounds, and the centre of that material.
    pub fn enclosed_by(&self, faces: &[FaceRef]) -> Option<(f64, [f64; 3])> {
        let first = self.face(*faces.first()?)?;
        let anchor = first.body().face_measures(first.reference().face).centroid;
        let views = faces.iter().filter_map(|face| self.face(*face));
        let measures = views.map(|face| face.body().face_measures(face.reference().face));
        let volume: f64 = measures.clone().map(|face| face.volume_from(anchor)).sum();
        let moment: crate::geometry::Vector = measures.map(|face| face.moment_from(anchor)).sum();
        Some((volume, (first.pose * (anchor + moment / volume)).into()))
    }

    /// The area of the boundary, counting each placement.
    pub fn area(&self) -> f64 {
        self.solids().map(|solid| solid.area() * solid.placements() as f64).sum()
    }

    /// The centre of the material.
    pub fn centroid(&self) -> [f64; 3] {
        let moments = self.parts.iter().flat_map(|part| {
            let (volume, centroid) = (part.body.volume(), part.body.centroid());
            part.placements.iter().map(move |pose| (pose * centroid).coords * volume)
        });
        (moments.sum::<crate::geometry::Vector>() / self.volume()).into()
    }

    /// How much more volume this model has than one that it was edited from. Only faces that differ are measured.
    pub fn volume_gain(&self, earlier: &Self) -> f64 {
        let gain = |index: usize| {
            let [now, then] =
                [self, earlier].map(|model| (index < model.parts.len()).then(|| Solid::new(model, index)));
            let total = |solid: Option<Solid>| solid.map_or(0.0, |solid| solid.volume() * solid.placements() as f64);
            match now.zip(then).filter(|(now, then)| now.placements() == then.placements()) {
                Some((now, then)) => now.volume_gain(&then) * now.placements() as f64,
                None => total(now) - total(then),
            }
        };
        (0..self.parts.len().max(earlier.parts.len())).map(gain).sum()
    }
}
