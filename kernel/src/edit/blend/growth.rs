//! New blends as a path on which they grow to their full size.

use std::collections::BTreeMap;

use super::layout::Laid;
use super::recipe::Recipe;
use super::track::{Track, ruled};
use crate::Failure;
use crate::brep::{Body, Face, FaceId};
use crate::edit::path::{Moved, Path, Refusal, refusal};
use crate::geometry::{Point, Spline, Surface};

pub(super) struct Growth<'a> {
    /// Before the blends were laid, when each support was still a face of its own.
    pub original: &'a Body,
    /// With the blends at their first size.
    pub body: &'a Body,
    pub laid: &'a [Laid],
    /// The shares of the full size at t = 0 and t = 1.
    pub shares: [f64; 2],
    /// The sides of each fitted chamfer at the [`INSTANTS`], if they have been worked out.
    pub fitted: BTreeMap<FaceId, Vec<[Spline; 2]>>,
}

/// The values of t between which a fitted chamfer is interpolated: Chebyshev's points.
const INSTANTS: [f64; 6] = [0.0, 0.095, 0.345, 0.655, 0.905, 1.0];

impl Growth<'_> {
    /// Fits each chamfer that has no exact surface at a few sizes. A fit at every t would be slow, and not smooth in t.
    pub fn fit_chamfers(&mut self) {
        let shares = INSTANTS.map(|t| self.share(t) / self.shares[1]);
        let sides = |laid: &Laid| {
            let Recipe::Band { supports, profile, route } = &laid.recipe else { return None };
            let [left, right] = supports.map(|face| self.original.faces.get(face));
            let track = Track::new([left?, right?], profile.scaled(self.shares[1]), route);
            Some((laid.face, track?.sides_at(&shares)?))
        };
        self.fitted = self.laid.iter().filter_map(sides).collect();
    }

    pub fn share(&self, t: f64) -> f64 {
        self.shares[0] + (self.shares[1] - self.shares[0]) * t
    }
}

impl Path for Growth<'_> {
    fn sizes_blends(&self) -> bool {
        true
    }

    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        let mut grown: BTreeMap<FaceId, Face> = BTreeMap::new();
        for Laid { face, recipe, .. } in self.laid {
            let support = |face: FaceId| grown.get(&face).unwrap_or_else(|| &self.original.faces[face]);
            let is_known = |face: &FaceId| grown.contains_key(face) || self.original.faces.get(*face).is_some();
            let made = match self.fitted.get(face) {
                Some(sides) => interpolated(sides, t),
                None if !recipe.place().0.iter().all(is_known) => None,
                None => recipe.surface(&support, self.share(t)).map(|(surface, _)| surface),
            };
            let surface = made.ok_or_else(|| refusal(Failure::FacesSeparate, [*face], Some(recipe.place().1), t))?;
            grown.insert(*face, Face { surface, ..self.body.faces[*face].clone() });
        }
        Ok(grown.into_iter().map(|(face, grown)| Moved { face, surface: grown.surface, pose: None }).collect())
    }
}

/// A chamfer's surface at `t`, by Lagrange's polynomial through its `sides` at the [`INSTANTS`].
fn interpolated(sides: &[[Spline; 2]], t: f64) -> Option<Surface> {
    let weight = |own: f64| INSTANTS.iter().filter(|it| **it != own).map(|it| (t - it) / (own - it)).product::<f64>();
    let points = |side: usize| {
        let mut sums = vec![Point::origin(); sides[0][side].points().len()];
        for (pair, weight) in sides.iter().zip(INSTANTS.map(weight)) {
            sums.iter_mut().zip(pair[side].points()).for_each(|(sum, point)| *sum += point.coords * weight);
        }
        sums
    };
    ruled(sides[0][0].knots(), [0, 1].map(points))
}
