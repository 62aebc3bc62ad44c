//! The units in which a representation's numbers are written.

use super::entity::{Entity, Values};
use super::fault::Parsed;
use crate::formats::{ReadCause, limits};
use crate::geometry::tolerance;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    /// Millimetres in one length unit.
    pub length: f64,
    /// Radians in one angle unit.
    pub angle: f64,
    /// The gap, in millimetres, below which the file takes two points for one.
    pub accuracy: f64,
}

impl Units {
    /// What a file that names no units means.
    pub const USUAL: Self = Self { length: 1.0, angle: 1.0, accuracy: tolerance::LENGTH };

    pub fn of(context: Entity) -> Parsed<Self> {
        let mut units = Self::USUAL;
        let Some(values) = context.part(b"GLOBAL_UNIT_ASSIGNED_CONTEXT") else { return Ok(units) };
        let inherited = if context.keyword().is_empty() { 0 } else { 2 };
        for unit in values.skipping(inherited)?.list(|values| values.entity())? {
            if unit.is(b"LENGTH_UNIT")
                || (unit.is(b"SI_UNIT") && memchr::memmem::find(unit.body(), b".METRE.").is_some())
            {
                units.length = size(unit, 0)?;
            } else if unit.is(b"PLANE_ANGLE_UNIT") {
                units.angle = exact_degree(size(unit, 0)?);
            }
        }
        let stated = context.children().filter(|it| it.is(b"UNCERTAINTY_MEASURE_WITH_UNIT")).find_map(length);
        Ok(Self { accuracy: stated.filter(|gap| *gap > 0.0).unwrap_or(units.accuracy), ..units })
    }

    pub fn length_name(self) -> String {
        const NAMES: [(f64, &str); 9] = [
            (1.0, "mm"),
            (10.0, "cm"),
            (100.0, "dm"),
            (1e3, "m"),
            (1e-3, "µm"),
            (25.4, "inch"),
            (304.8, "foot"),
            (914.4, "yard"),
            (0.0254, "mil"),
        ];
        let known = NAMES.iter().find(|(size, _)| (size / self.length - 1.0).abs() < ROUNDED);
        known.map_or_else(|| format!("{} mm", self.length), |(_, name)| (*name).into())
    }
}

/// A measure with a unit of length, in millimetres.
pub(super) fn length(measure: Entity) -> Option<f64> {
    let (mut values, unit) = length_values(measure)?;
    Some(values.real().ok()? * unit)
}

/// The values of a measure from its number on, and its unit in millimetres, if that is one of length.
pub(super) fn length_values(measure: Entity) -> Option<(Values, f64)> {
    let named = usize::from(measure.keyword() == b"MEASURE_REPRESENTATION_ITEM");
    let values = measure.part(b"MEASURE_WITH_UNIT").or_else(|| measure.values().ok()?.skipping(named).ok())?;
    let unit = values.skipping(1).ok()?.entity().ok().filter(|unit| unit.is(b"LENGTH_UNIT"))?;
    Some((values, size(unit, 0).ok()?))
}

/// Exporters write conversion factors with as few as six digits.
const ROUNDED: f64 = 1e-5;

fn exact_degree(radians: f64) -> f64 {
    let degree = 1f64.to_radians();
    if (radians / degree - 1.0).abs() < ROUNDED { degree } else { radians }
}

/// A unit in millimetres or radians.
fn size(unit: Entity, depth: usize) -> Parsed<f64> {
    if depth > limits::NESTING {
        return Err(unit.fault(ReadCause::Malformed, "is defined by a circle of references"));
    }
    let inherited = usize::from(!unit.keyword().is_empty());
    let size = if let Some(values) = unit.part(b"SI_UNIT") {
        let mut values = values.skipping(inherited)?;
        let power = prefix(values.word()?).ok_or_else(|| unit.fault(ReadCause::Malformed, "has an unknown prefix"))?;
        10f64.powi(if values.word()? == b".METRE." { power + 3 } else { power })
    } else if let Some(values) = unit.part(b"CONVERSION_BASED_UNIT") {
        let factor = values.skipping(inherited + 1)?.entity()?;
        let mut values = factor.part(b"MEASURE_WITH_UNIT").map_or_else(|| factor.values(), Ok)?;
        values.real()? * size(values.entity()?, depth + 1)?
    } else {
        return Err(unit.fault(ReadCause::Unsupported, "is a unit whose size the file does not give"));
    };
    let usable = (limits::LENGTH.recip()..=limits::LENGTH).contains(&size);
    usable.then_some(size).ok_or_else(|| unit.fault(ReadCause::Malformed, "is a unit of no usable size"))
}

/// The power of ten that an SI prefix stands for.
fn prefix(word: &[u8]) -> Option<i32> {
    Some(match word {
        b".MEGA." => 6,
        b".KILO." => 3,
        b".HECTO." => 2,
        b".DECA." => 1,
        b"$" | b"*" => 0,
        b".DECI." => -1,
        b".CENTI." => -2,
        b".MILLI." => -3,
        b".MICRO." => -6,
        b".NANO." => -9,
        b".PICO." => -12,
        _ => return None,
    })
}
