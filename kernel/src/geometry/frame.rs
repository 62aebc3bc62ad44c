//! A right-handed coordinate system.

use std::f64::consts::PI;

use nalgebra::UnitQuaternion;

use super::{Point, Pose, Vector, tolerance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: Point,
    pub x: Vector,
    pub y: Vector,
    pub z: Vector,
}

impl Frame {
    /// The frame along `z` whose x axis is as near to `x` as it can be. `z` must not be zero.
    pub fn new(origin: Point, z: Vector, x: Vector) -> Self {
        let z = z.normalize();
        let x = (x - z * x.dot(&z)).try_normalize(tolerance::PARALLEL).unwrap_or_else(|| {
            let least = Vector::ith(z.iamin(), 1.0);
            (least - z * least.dot(&z)).normalize()
        });
        Self { origin, x, y: z.cross(&x), z }
    }

    /// A frame along `z` with any x axis.
    pub fn along(origin: Point, z: Vector) -> Self {
        Self::new(origin, z, Vector::zeros())
    }

    pub fn local(&self, point: Point) -> Vector {
        let d = point - self.origin;
        Vector::new(d.dot(&self.x), d.dot(&self.y), d.dot(&self.z))
    }

    /// The unit vector in the xy plane at `angle` from x, and its derivative.
    pub fn radial(&self, angle: f64) -> (Vector, Vector) {
        let (sin, cos) = angle.sin_cos();
        (self.x * cos + self.y * sin, self.y * cos - self.x * sin)
    }

    /// A point's distance from the z axis, its height along it, and the unit vector from the axis towards it.
    pub fn cylindrical(&self, point: Point) -> (f64, f64, Vector) {
        let d = point - self.origin;
        let height = d.dot(&self.z);
        let out = d - self.z * height;
        let radius = out.norm();
        (radius, height, if radius > tolerance::EXACT { out / radius } else { self.x })
    }

    /// Unit vectors, z first, that spread evenly over the hemisphere round it: a spiral by the golden angle.
    pub fn spiral(&self, count: u32) -> impl Iterator<Item = Vector> {
        (0..count).map(move |i| {
            let (height, angle) = (1.0 - f64::from(i) / f64::from(count), f64::from(i) * PI * (3.0 - 5f64.sqrt()));
            self.z * height + self.radial(angle).0 * (1.0 - height * height).sqrt()
        })
    }

    /// The motion that takes the world's axes to this frame's.
    pub fn pose(&self) -> Pose {
        Pose::from_parts(self.origin.into(), UnitQuaternion::from_basis_unchecked(&[self.x, self.y, self.z]))
    }

    pub fn moved(&self, pose: &Pose) -> Self {
        Self { origin: pose * self.origin, x: pose * self.x, y: pose * self.y, z: pose * self.z }
    }
}
