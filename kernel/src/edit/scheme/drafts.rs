//! Bringing drafted holes and bosses to size.
//!
//! A cone's size is its radius at its narrow end. Unless the face there is square to the axis, that end moves along
//! the axis as the cone grows, so the growth that gives a size is found by trial.

use std::collections::BTreeMap;

use super::{Drive, Followers, Made};
use crate::Failure;
use crate::brep::FaceId;
use crate::edit::drive::{Allowances, Motion};
use crate::edit::path::{Edited, Refusal, refusal};
use crate::geometry::tolerance;

/// The size is nearly linear in the growth, so the secant method needs three or four.
const MOST_TRIALS: usize = 10;

impl Drive<'_> {
    /// Makes the edit under a scheme.
    pub fn run(&self, followers: &Followers, resizing: bool) -> Result<Made, Refusal> {
        let mut allowances = Allowances::new();
        // For each cone, its allowance and its excess in the trial before.
        let mut earlier: BTreeMap<FaceId, (f64, f64)> = BTreeMap::new();
        for _ in 0..MOST_TRIALS {
            let made = self.run_with(followers, resizing, &allowances)?;
            let excesses: Vec<_> = self.selected.iter().filter_map(|&face| self.excess(&made.edited, face)).collect();
            if excesses.is_empty() {
                return Ok(made);
            }
            for (face, excess) in excesses {
                let allowance = allowances.entry(face).or_default();
                let secant =
                    earlier.insert(face, (*allowance, excess)).map(|old| (excess - old.1) / (*allowance - old.0));
                *allowance -= excess / secant.filter(|slope| slope.is_normal() && *slope > 0.0).unwrap_or(1.0);
            }
        }
        let failure = Failure::Unsupported("the drafted face cannot reach that size at its narrow end".into());
        Err(refusal(failure, earlier.into_keys(), None, 0.0))
    }

    /// How much larger a resized cone has come out than was asked, if it has missed.
    fn excess(&self, edited: &Edited, face: FaceId) -> Option<(FaceId, f64)> {
        let (Motion::Resize(radius), Some(_)) = (self.motion, self.body.faces[face].surface.apex()) else {
            return None;
        };
        let pieces = edited.successors.iter().find(|(old, _)| *old == face).map_or(vec![face], |(_, new)| new.clone());
        let excess = pieces.into_iter().filter_map(|piece| edited.body.bore_radius(piece)).reduce(f64::min)? - radius;
        (excess.abs() > tolerance::LENGTH / 10.0).then_some((face, excess))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::geometry::{Curve, Frame, Point, Span, Surface, Vector};
    use crate::{Action, Cancel, Edit, FeatureKind, Model};

    const DRAFT: f64 = 0.08;

    /// The plate, with its middle hole widening upwards from a radius of 4.
    fn drafted_plate() -> Model {
        let mut model = Model::read(include_bytes!("../../../../examples/parts/plate.step").into()).unwrap();
        let id = model.nearest_face([34.0, 20.0, 5.0]).unwrap().0.reference().face;
        let body = Arc::make_mut(&mut model.parts[0].body);
        let frame = Frame::along(Point::new(30.0, 20.0, 0.0), Vector::z());
        body.faces[id].surface = Surface::Cone { frame, radius: 4.0, half_angle: DRAFT };
        for coedge in body.faces[id].coedges().collect::<Vec<_>>() {
            let edge = &mut body.edges[coedge.edge];
            let Span { curve: Curve::Circle { frame, .. }, start, end } = edge.span else { unreachable!() };
            edge.reshape(Span::new(Curve::Circle { frame, radius: 4.0 + frame.origin.z * DRAFT.tan() }, start, end));
            body.vertices[edge.ends[0]].point = edge.span.point(0.0);
            edge.faces.into_iter().for_each(|face| body.faces[face].touch());
        }
        model
    }

    fn edited(model: &Model, at: [f64; 3], action: Action) -> Model {
        let face = model.nearest_face(at).unwrap().0.reference();
        model.apply(&Edit::new(vec![face], action), &Cancel::default()).unwrap().model
    }

    #[test]
    fn a_drafted_hole_that_ends_on_a_slope_gets_the_size_that_was_asked() {
        let tilt = Action::Rotate { axis: [1.0, 0.0, 0.0], through: [30.0, 20.0, 0.0], angle: 0.3 };
        let sloped = edited(&drafted_plate(), [20.0, 20.0, 0.0], tilt);
        let resized = edited(&sloped, [34.4, 20.0, 5.0], Action::Resize(6.0));
        let radii = resized.features(FeatureKind::Hole).into_iter().filter_map(|hole| hole.radius);
        assert!((radii.fold(0.0, f64::max) - 6.0).abs() < 1e-7);
    }
}
