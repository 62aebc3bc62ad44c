//! A parallel view.

use nalgebra::Vector3;

use crate::MeshFace;
use crate::geometry::{Aabb, Frame, Point, Vector};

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
