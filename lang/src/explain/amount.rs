//! An edit's own measure.

use crate::Dimension;
use crate::units::decimal;

/// What an edit changes as t goes from 0 to 1, in the terms in which the script asked for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Amount {
    /// A distance or an angle.
    By(f64, Dimension),
    /// A radius, a depth or the like, with the word for it.
    Size { word: &'static str, from: f64, to: f64 },
    /// What lengths are multiplied by.
    Factor(f64),
    /// An edit with no measure of its own.
    Share,
}

impl Amount {
    /// The measure at `t`, which at 1 is exactly what was asked for.
    pub fn value_at(self, t: f64) -> f64 {
        match self {
            Self::By(whole, _) => whole * t,
            Self::Size { from, to, .. } => to - (to - from) * (1.0 - t),
            Self::Factor(to) => to - (to - 1.0) * (1.0 - t),
            Self::Share => t,
        }
    }

    pub fn at(self, t: f64) -> String {
        let value = self.value_at(t);
        match self {
            Self::By(_, dimension) => dimension.show(value),
            Self::Size { word, .. } => format!("{word} {}", Dimension::LENGTH.show(value)),
            Self::Factor(_) => format!("× {}", decimal(value, 6)),
            Self::Share => format!("{}%", decimal(100.0 * value, 1)),
        }
    }
}
