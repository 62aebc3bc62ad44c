//! Dimensions, units, and when two measured values are equal.

use std::f64::consts::PI;
use std::fmt;

/// Powers of length and of angle. Values are held in millimetres and radians.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dimension {
    length: i8,
    angle: i8,
}

/// The decimals of a printed length or angle. The last is that of [`SAME_LENGTH`], so a value equals what is printed.
pub(crate) const PLACES: usize = 4;
/// Lengths nearer than this are equal. Exporters round to about six digits, and values are printed to this place.
pub(crate) const SAME_LENGTH: f64 = 1e-4;
/// Directions nearer than this are one: a direction typed to four decimals is within it.
pub(crate) const SAME_DIRECTION: f64 = 2e-4;
/// Large measures that differ by less than this share are equal.
const SAME_SHARE: f64 = 1e-6;
/// Angles nearer than this are equal: a unit in the last place printed, in degrees.
const SAME_ANGLE: f64 = 1e-4 * PI / 180.0;
/// Plain numbers are counts and ratios, which only rounding blurs.
const SAME_NUMBER: f64 = 1e-9;

pub(crate) const UNITS: &[(&str, f64, Dimension)] = &[
    ("mm", 1.0, Dimension::LENGTH),
    ("cm", 10.0, Dimension::LENGTH),
    ("m", 1000.0, Dimension::LENGTH),
    ("um", 0.001, Dimension::LENGTH),
    ("µm", 0.001, Dimension::LENGTH),
    ("μm", 0.001, Dimension::LENGTH),
    ("in", 25.4, Dimension::LENGTH),
    ("thou", 0.0254, Dimension::LENGTH),
    ("deg", PI / 180.0, Dimension::ANGLE),
    ("°", PI / 180.0, Dimension::ANGLE),
    ("º", PI / 180.0, Dimension::ANGLE),
    ("rad", 1.0, Dimension::ANGLE),
    ("%", 0.01, Dimension::NONE),
];

/// The size and dimension of a unit such as `in` or `mm^2`.
pub(crate) fn unit(text: &str) -> Option<(f64, Dimension)> {
    let powers = [("^2", 2), ("²", 2), ("^3", 3), ("³", 3), ("^4", 4), ("", 1)];
    let (name, power) = powers.into_iter().find_map(|(mark, power)| Some((text.strip_suffix(mark)?, power)))?;
    let (_, size, dimension) = UNITS.iter().find(|unit| unit.0 == name)?;
    Some((size.powi(power), dimension.power(power.into())?))
}

impl Dimension {
    /// A plain number.
    pub const NONE: Self = Self { length: 0, angle: 0 };
    /// Millimetres.
    pub const LENGTH: Self = Self { length: 1, angle: 0 };
    /// Square millimetres.
    pub const AREA: Self = Self { length: 2, angle: 0 };
    /// Cubic millimetres.
    pub const VOLUME: Self = Self { length: 3, angle: 0 };
    /// Radians.
    pub(crate) const ANGLE: Self = Self { length: 0, angle: 1 };

    pub(crate) fn times(self, other: Self) -> Option<Self> {
        Some(Self { length: self.length.checked_add(other.length)?, angle: self.angle.checked_add(other.angle)? })
    }

    pub(crate) fn over(self, other: Self) -> Option<Self> {
        self.times(other.power(-1.0)?)
    }

    /// None unless the powers stay whole.
    pub(crate) fn power(self, exponent: f64) -> Option<Self> {
        let raise = |power: i8| {
            let raised = f64::from(power) * exponent;
            (power == 0 || raised.fract() == 0.0 && raised.abs() <= f64::from(i8::MAX)).then_some(raised as i8)
        };
        Some(Self { length: raise(self.length)?, angle: raise(self.angle)? })
    }

    /// Whether a value of dimension `other` may stand for this one: a bare number means millimetres.
    pub(crate) fn accepts(self, other: Self) -> bool {
        self == other || other == Self::NONE && self.angle == 0 && self.length > 0
    }

    /// The dimension in which two values are added or compared.
    pub(crate) fn common(self, other: Self) -> Option<Self> {
        [(self, other), (other, self)].into_iter().find(|(a, b)| a.accepts(*b)).map(|(a, _)| a)
    }

    /// How far apart two values of about `size` may be and still be equal.
    pub(crate) fn tolerance(self, size: f64) -> f64 {
        match self {
            Self::NONE => SAME_NUMBER * size.abs().max(1.0),
            Self::ANGLE => SAME_ANGLE,
            _ => SAME_LENGTH.max(SAME_SHARE * size.abs()),
        }
    }

    pub(crate) fn same(self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.tolerance(a.abs().max(b.abs()))
    }

    /// A value with its unit, such as `7.5 mm` or `30°`.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::NONE => decimal(value, 9),
            Self::ANGLE => format!("{}°", decimal(value.to_degrees(), PLACES)),
            _ => format!("{} {self}", decimal(value, PLACES)),
        }
    }

    /// A value as a script would write it, such as `7.5mm` or `30deg`.
    pub(crate) fn literal(self, value: f64) -> String {
        self.show(value).replace(' ', "").replace('°', "deg").replace('²', "^2").replace('³', "^3")
    }

    pub(crate) fn noun(self) -> String {
        match self {
            Self::NONE => "a number".into(),
            Self::LENGTH => "a length".into(),
            Self::AREA => "an area".into(),
            Self::VOLUME => "a volume".into(),
            Self::ANGLE => "an angle".into(),
            _ => format!("a quantity in {self}"),
        }
    }
}

/// The unit in which values of the dimension are held.
impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let factors = [("mm", self.length), ("rad", self.angle)].into_iter().filter_map(|(name, power)| match power {
            0 => None,
            1 => Some(name.to_owned()),
            2 => Some(format!("{name}²")),
            3 => Some(format!("{name}³")),
            _ => Some(format!("{name}^{power}")),
        });
        f.write_str(&factors.collect::<Vec<_>>().join(" "))
    }
}

/// A number to at most `places` decimals, with no trailing zeros and no negative zero.
pub(crate) fn decimal(value: f64, places: usize) -> String {
    /// Beyond this, digits before the point are noise.
    const HUGE: f64 = 1e15;
    if value.abs() >= HUGE {
        return format!("{value:e}");
    }
    let text = format!("{value:.places$}");
    let text = if places > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

pub(crate) fn triple(values: [f64; 3], places: usize) -> String {
    format!("({})", values.map(|value| decimal(value, places)).join(", "))
}
