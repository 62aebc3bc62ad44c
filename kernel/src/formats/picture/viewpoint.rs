//! The choice of a view that shows what matters.

use super::camera::Camera;
use super::raster::Raster;
use crate::MeshFace;
use crate::geometry::{Point, Vector};

/// The usual view's bearing from the x axis, and its height above the horizon, in degrees. Being off the diagonal, it
/// does not hide a box's far edges behind its near ones.
const VIEW: (f64, f64) = (-55.0, 29.0);

impl Camera {
    /// The corner view that shows most of the faces that are lit, or of all if none is. Each scene has its faces, and
    /// what lights each. The usual view gives way only to one far better.
    pub fn best<T>(scenes: &[(Vec<&MeshFace>, Vec<Option<T>>)], points: &[Point], size: [usize; 2]) -> Self {
        const THUMBNAIL: [usize; 2] = [240, 240];
        /// For a turn about z in degrees, how much its view counts; and how much one from below does.
        const TURNS: [(f64, f64); 4] = [(0.0, 1.0), (-70.0, 0.8), (110.0, 0.78), (180.0, 0.76)];
        const BELOW: f64 = 0.7;
        let toward = |turn: f64, side: f64| {
            let (bearing, height) = ((VIEW.0 + turn).to_radians(), (VIEW.1 * side).to_radians());
            Vector::new(bearing.cos() * height.cos(), bearing.sin() * height.cos(), height.sin())
        };
        let any_lit = scenes.iter().flat_map(|(_, lit)| lit).any(Option::is_some);
        let mut best = (0.0, toward(0.0, 1.0));
        for (side, weight) in [(1.0, 1.0), (-1.0, BELOW)] {
            for (turn, share) in TURNS {
                let camera = Self::fitted(toward(turn, side), points, THUMBNAIL);
                let shown = |(faces, lit): &(Vec<&MeshFace>, Vec<Option<T>>)| {
                    let mut pixels = vec![0.0; faces.len()];
                    Raster::of(&camera, faces).faces().for_each(|face| pixels[face] += 1.0);
                    // By the root of its area, each face that shows counts for something, however small it is.
                    let counted = pixels.iter().zip(lit).filter(|(_, lit)| lit.is_some() == any_lit);
                    counted.map(|(pixels, _)| f64::sqrt(*pixels)).sum::<f64>()
                };
                let score = scenes.iter().map(shown).sum::<f64>() / camera.scale * weight * share;
                if score > best.0 {
                    best = (score, camera.frame.z);
                }
            }
        }
        Self::fitted(best.1, points, size)
    }
}
