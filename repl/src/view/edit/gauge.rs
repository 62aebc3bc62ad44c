//! Where a handle stands on the model, and which value goes with each place of it. page/handles.js draws it.

use pushpull_kernel::FaceView;
use serde_json::{Value, json};

use crate::numbers::{Vector, main_axis};

/// Values are millimetres or degrees.
#[derive(Clone, Copy)]
pub struct Gauge {
    /// Where the handle's foot is at the value `zero`, or the pivot of one that turns.
    pub anchor: Vector,
    /// The unit vector along which a greater value moves it, or about which it turns.
    pub direction: Vector,
    /// For a handle that turns, the unit vector from the pivot towards it.
    pub arm: Option<Vector>,
    /// How much the value grows for each millimetre that the foot moves.
    pub gain: f64,
    /// The value at which the edit does nothing, and the one that it has now.
    pub zero: f64,
    pub value: f64,
    /// Whether it is a size, which must stay above nothing.
    pub is_size: bool,
    /// Whether the edit goes from `zero` to the value and no other way, so that its critical points are on the gauge.
    pub is_whole: bool,
}

impl Gauge {
    pub fn along(anchor: Vector, direction: Vector) -> Self {
        Self { anchor, direction, arm: None, gain: 1.0, zero: 0.0, value: 0.0, is_size: false, is_whole: true }
    }

    pub fn about(pivot: Vector, axis: Vector, arm: Vector) -> Self {
        Self { arm: Some(arm), ..Self::along(pivot, axis) }
    }

    /// Out of the material, from the point of a face that is nearest to `near`.
    pub fn out_of(face: &FaceView, near: Vector) -> Self {
        let foot = face.nearest_within(near.into(), f64::INFINITY).unwrap_or_else(|| face.inner_point());
        Self::along(foot.into(), face.normal_at(foot).into())
    }

    /// The same gauge for a size that is `size` now, and grows by `gain` for each millimetre.
    pub fn sized(self, size: f64, gain: f64) -> Self {
        Self { gain, zero: size, value: size, is_size: true, ..self }
    }

    pub fn reversed_if(self, condition: bool) -> Self {
        Self { direction: if condition { -self.direction } else { self.direction }, ..self }
    }

    /// The value at a share `t` of the edit that goes to `value`.
    pub fn at(&self, value: f64, t: f64) -> Option<f64> {
        self.is_whole.then_some(self.zero + t * (value - self.zero))
    }

    pub fn to_json(self) -> Value {
        json!({
            "anchor": <[f64; 3]>::from(self.anchor),
            "direction": <[f64; 3]>::from(self.direction),
            "axis": main_axis(self.direction),
            "arm": self.arm.map(<[f64; 3]>::from),
            "gain": self.gain,
            "zero": self.zero,
            "value": self.value,
            "isSize": self.is_size,
        })
    }
}

/// Two unit vectors that are square to a unit vector and to each other, and as near to the world's axes as they can be.
pub fn across(direction: Vector) -> [Vector; 2] {
    let least = Vector::ith(direction.iamin(), 1.0);
    let first = (least - direction * least.dot(&direction)).normalize();
    let second = direction.cross(&first);
    [first, second * second[second.iamax()].signum()]
}
