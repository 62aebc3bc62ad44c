//! What one face measures.

use crate::geometry::{Point, Vector};

/// What one face measures, and what it adds to its solid's measures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    /// Not positive if the loops run the wrong way, unless the surface is closed: then they bound the rest of it.
    pub area: f64,
    /// The signed volume of the cone from the origin to the face. Over a shell these add up to its volume.
    pub volume: f64,
    pub centroid: Point,
    /// The integral of the outward normal. Over a shell these add up to nothing.
    pub normal: Vector,
    /// The integrals of yᵢ nᵢ and yᵢ² nᵢ, with y measured from the centroid.
    fluxes: [Vector; 2],
}

impl Measures {
    pub(super) fn new(area: f64, centroid: Point, normal: Vector, fluxes: [Vector; 2]) -> Self {
        let mut measures = Self { area, volume: 0.0, centroid, normal, fluxes };
        measures.volume = measures.volume_from(Point::origin());
        measures
    }

    /// The signed volume of the cone from `apex` to the face. An apex near the solid loses least to rounding.
    pub fn volume_from(&self, apex: Point) -> f64 {
        (self.fluxes[0].sum() + (self.centroid - apex).dot(&self.normal)) / 3.0
    }

    /// The face's share of the integral over its solid of the position from `origin`.
    pub fn moment_from(&self, origin: Point) -> Vector {
        let arm = self.centroid - origin;
        (self.fluxes[1] + arm.component_mul(&(self.fluxes[0] * 2.0 + arm.component_mul(&self.normal)))) / 2.0
    }
}
