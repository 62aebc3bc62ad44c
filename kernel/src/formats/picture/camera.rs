//! A parallel view, and the choice of one.

use nalgebra::Vector3;

use super::raster::Raster;
use crate::MeshFace;
use crate::geometry::{Aabb, Frame, Point, Vector};

/// The usual view's bearing from the x axis, and its height above the horizon, in degrees. Being off the diagonal, it
/// does not hide a box's far edges behind its near ones.
const VIEW: (f64, f64) = (-55.0, 29.0);
/// The share of the picture's width or height that the model fills.
const FILL: f64 = 0.84;

pub(super) struct Camera {
    /// x to the right, y up and z towards the viewer, from the point at the middle of the picture.
    pub frame: Frame,
    /// Pixels to the millimetre.
    pub scale: f64,
    pub size: [usize; 2],
}

impl Camera {
    /// The view along `-toward` in which `points` fill the picture.
    pub fn fitted(toward: Vector, points: &[Point], size: [usize; 2]) -> Self {
        let mut frame = Frame::new(Point::origin(), toward, Vector::z().cross(&toward));
        let bounds = Aabb::of(points.iter().map(|&point| frame.local(point).into()));
        let (middle, extent) = (bounds.center(), bounds.max - bounds.min);
        frame.origin += frame.x * middle.x + frame.y * middle.y + frame.z * middle.z;
        Self { frame, scale: FILL * (size[0] as f64 / extent.x).min(size[1] as f64 / extent.y), size }
    }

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

    /// The column, the row from the top, and the nearness to the viewer, all in pixels.
    pub fn project(&self, point: [f64; 3]) -> Vector3<f32> {
        let local = self.frame.local(point.into()) * self.scale;
        Vector::new(self.size[0] as f64 / 2.0 + local.x, self.size[1] as f64 / 2.0 - local.y, local.z).cast()
    }

    /// The inverse of [`project`](Self::project).
    pub fn unproject(&self, [column, row, nearness]: [f64; 3]) -> Point {
        let Frame { origin, x, y, z } = self.frame;
        origin
            + (x * (column - self.size[0] as f64 / 2.0) + y * (self.size[1] as f64 / 2.0 - row) + z * nearness)
                / self.scale
    }

    /// The lines along which a face turns away from the viewer.
    pub fn contours(&self, face: &MeshFace) -> impl Iterator<Item = [[f64; 3]; 2]> {
        face.triangles.iter().filter_map(|triangle| {
            let corners = triangle.map(|index| {
                let facing = Vector3::from(face.normals[index as usize]).cast::<f64>().dot(&self.frame.z);
                (Point::from(face.points[index as usize]), facing)
            });
            let sides = (0..3).map(|i| (corners[i], corners[(i + 1) % 3])).filter(|(a, b)| (a.1 < 0.0) != (b.1 < 0.0));
            let mut crossings = sides.map(|(a, b)| a.0.lerp(&b.0, a.1 / (a.1 - b.1)).into());
            Some([crossings.next()?, crossings.next()?])
        })
    }
}
