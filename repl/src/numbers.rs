//! Numbers, points and directions, as people and scripts write them.

pub type Vector = nalgebra::Vector3<f64>;

pub const AXES: [&str; 3] = ["x", "y", "z"];
/// A unit vector that is this near to an axis is written as that axis: a micrometre in 100 mm.
const ON_AXIS: f64 = 1e-5;

/// At most `places` decimals, with no trailing zeros and no negative zero.
pub fn decimal(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    let text = if places > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// `(30, 20, 5)`.
pub fn triple(values: impl Into<[f64; 3]>, places: usize) -> String {
    format!("({})", values.into().map(|value| decimal(value, places)).join(", "))
}

/// The index of the axis along which a vector lies.
pub fn main_axis(vector: Vector) -> Option<usize> {
    let index = vector.iamax();
    (vector.cross(&Vector::ith(index, 1.0)).norm() <= ON_AXIS * vector.norm()).then_some(index)
}

/// `+x`, `-z`, or a unit vector with `places` decimals.
pub fn direction(vector: Vector, places: usize) -> String {
    match main_axis(vector) {
        Some(index) => format!("{}{}", if vector[index] > 0.0 { '+' } else { '-' }, AXES[index]),
        None => triple(vector.normalize(), places),
    }
}
