//! How far faces and models reach in the world.

use super::FaceView;
use crate::geometry::{Aabb, Point, Vector, effort};
use crate::model::Part;
use crate::{Model, parallel};

/// A box with its sides along the world's axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least x, y and z.
    pub min: [f64; 3],
    /// The greatest x, y and z.
    pub max: [f64; 3],
}

impl Bounds {
    pub(super) fn of(aabb: Aabb) -> Self {
        Self { min: aabb.min.into(), max: aabb.max.into() }
    }

    fn aabb(&self) -> Aabb {
        Aabb { min: self.min.into(), max: self.max.into() }
    }

    /// The least box that holds both.
    pub fn union(self, other: Self) -> Self {
        Self::of(self.aabb().union(other.aabb()))
    }

    /// The lengths of its sides.
    pub fn size(&self) -> [f64; 3] {
        std::array::from_fn(|axis| self.max[axis] - self.min[axis])
    }

    /// Its middle.
    pub fn center(&self) -> [f64; 3] {
        self.aabb().center().into()
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        self.aabb().diagonal()
    }
}

impl FaceView<'_> {
    /// The least and the greatest height of the face along a unit vector.
    pub fn extent(&self, direction: [f64; 3]) -> [f64; 2] {
        let direction = Vector::from(direction);
        let heights = self.extremes(direction).map(|point| point.coords.dot(&direction));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)])
    }

    pub(super) fn extremes(&self, direction: Vector) -> impl Iterator<Item = Point> {
        let pose = self.pose;
        let points = self.body().extremes(self.reference().face, pose.inverse_transform_vector(&direction));
        points.into_iter().map(move |point| pose * point)
    }

    /// The least box that holds the face.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(Aabb::of((0..3).flat_map(|axis| self.extremes(Vector::ith(axis, 1.0)))))
    }

    /// A box that holds the face and costs little.
    pub(super) fn rough_bounds(&self) -> Aabb {
        Aabb::of(self.body().face_bounds(self.reference().face).corners().map(|corner| self.pose * corner))
    }

    /// Whether no part of the face is more than `margin` outside the box.
    pub fn is_inside(&self, bounds: &Bounds, margin: f64) -> bool {
        let room = bounds.aabb().grown(margin);
        self.corner().is_none_or(|corner| room.contains(self.pose * corner))
            && (holds(&room, self.rough_bounds()) || holds(&room, self.bounds().aabb()))
    }
}

fn holds(room: &Aabb, inner: Aabb) -> bool {
    room.contains(inner.min) && room.contains(inner.max)
}

impl Model {
    /// The least box that holds the model.
    pub fn bounds(&self) -> Bounds {
        self.find_boxes();
        Bounds::of_faces(self.faces())
    }

    /// Works out the box of every face, as far as a cancel allows, with a thread to each solid.
    pub(crate) fn find_boxes(&self) {
        /// So many faces' boxes take about as long as measuring one.
        const BOXES_TO_A_FACE: usize = 4;
        let of_part = |part: &Part| part.body.bounds_of(effort::until_cancelled(part.body.faces.ids()));
        parallel::map(&self.parts, self.face_count() / BOXES_TO_A_FACE, of_part);
    }
}

impl Bounds {
    /// The least box that holds the faces.
    pub fn of_faces<'a>(faces: impl IntoIterator<Item = FaceView<'a>>) -> Self {
        Self::of(faces.into_iter().fold(Aabb::EMPTY, |all, face| {
            if holds(&all, face.rough_bounds()) { all } else { all.union(face.bounds().aabb()) }
        }))
    }
}
