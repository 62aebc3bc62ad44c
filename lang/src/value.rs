//! What an expression evaluates to.

use pushpull_kernel::{Bounds, Model};

use crate::units::{Dimension, PLACES, triple};
use crate::{Selection, Vector};

/// A value of the language.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number, in millimetres and radians.
    Number(f64, Dimension),
    /// A point, a direction or a displacement.
    Triple([f64; 3], Dimension),
    /// A string.
    Text(String),
    /// The truth of a condition.
    Bool(bool),
    /// A box with its sides along the axes.
    Box(Bounds),
    /// Faces or edges of the model.
    Selection(Selection),
    /// Values of one kind, in order.
    List(std::sync::Arc<[Value]>),
}

impl Value {
    /// The value for a person to read. A selection describes its faces as they are in `model`.
    pub fn show(&self, model: Option<&Model>) -> String {
        match self {
            Self::Number(value, dimension) => dimension.show(*value),
            Self::Triple(values, Dimension::NONE) => triple(*values, 6),
            Self::Triple(values, dimension) => format!("{} {dimension}", triple(*values, PLACES)),
            Self::Text(text) => text.clone(),
            Self::Bool(truth) => truth.to_string(),
            Self::Box(bounds) => format!("box({}, {})", triple(bounds.min, PLACES), triple(bounds.max, PLACES)),
            Self::Selection(selection) => model.map_or_else(|| selection.count(), |model| selection.show(model)),
            Self::List(values) => format!("[{}]", Vec::from_iter(values.iter().map(|it| it.show(model))).join(", ")),
        }
    }

    /// The selections that it is or holds.
    pub(crate) fn selections(&self) -> impl Iterator<Item = &Selection> {
        let values = if let Self::List(values) = self { values } else { std::slice::from_ref(self) };
        values.iter().filter_map(|value| if let Self::Selection(selection) = value { Some(selection) } else { None })
    }

    /// A list. A bare number among lengths is a length.
    pub(crate) fn list(mut values: Vec<Self>) -> Self {
        let common = values.iter().map(Self::dimension).find(|dimension| *dimension != Dimension::NONE);
        for value in &mut values {
            if let Self::Number(_, dimension) | Self::Triple(_, dimension) = value {
                *dimension = common.unwrap_or_default();
            }
        }
        Self::List(values.into())
    }

    pub(crate) fn vector(vector: Vector, dimension: Dimension) -> Self {
        Self::Triple(vector.into(), dimension)
    }

    pub(crate) fn length(value: f64) -> Self {
        Self::Number(value, Dimension::LENGTH)
    }

    pub(crate) fn numbers(&self) -> &[f64] {
        match self {
            Self::Number(value, _) => std::slice::from_ref(value),
            Self::Triple(values, _) => values,
            _ => &[],
        }
    }

    pub(crate) fn dimension(&self) -> Dimension {
        match self {
            Self::Number(_, dimension) | Self::Triple(_, dimension) => *dimension,
            _ => Dimension::NONE,
        }
    }
}
