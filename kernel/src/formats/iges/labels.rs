//! What a file says beside its geometry: units, names and colours.

use super::entity::Entity;
use super::file::File;
use super::kind;
use super::value::{EntityId, Value};
use crate::formats::{ReadCause, ReadError};

/// The Global section's flag, the names that it may use instead, our name, and the size in millimetres.
const UNITS: [(f64, &[&str], &str, f64); 10] = [
    (1.0, &["IN", "INCH"], "inch", 25.4),
    (2.0, &["MM"], "mm", 1.0),
    (4.0, &["FT"], "foot", 304.8),
    (5.0, &["MI"], "mile", 1_609_344.0),
    (6.0, &["M"], "m", 1e3),
    (7.0, &["KM"], "km", 1e6),
    (8.0, &["MIL"], "thou", 0.0254),
    (9.0, &["UM"], "um", 1e-3),
    (10.0, &["CM"], "cm", 10.0),
    (11.0, &["UIN"], "microinch", 2.54e-5),
];

// Places in the Global section.
const PRODUCT: usize = 3;
const SYSTEM: usize = 5;
const MODEL_SCALE: usize = 13;
const UNIT_FLAG: usize = 14;
const UNIT_NAME: usize = 15;
const DATE: usize = 18;
const RESOLUTION: usize = 19;

/// What the reader uses of the Global section.
pub(super) struct Global {
    pub system: String,
    pub product: Option<String>,
    pub unit_name: &'static str,
    /// Millimetres of the real part for each unit of the file's coordinates.
    pub unit: f64,
    /// The gap, in millimetres, below which the exporter takes two points for one.
    pub resolution: f64,
    /// When the file was written, as ISO 8601 spells it.
    pub time_stamp: Option<String>,
}

impl Global {
    pub fn of(file: &File) -> Result<Self, ReadError> {
        let number = |index: usize| match file.global.get(index) {
            Some(Value::Number(value)) if *value > 0.0 => Some(*value),
            _ => None,
        };
        let text = |index: usize| match file.global.get(index) {
            Some(Value::Text(text)) if !text.is_empty() && &**text != "unknown" => Some(text.to_string()),
            _ => None,
        };
        let name = text(UNIT_NAME).unwrap_or_default().to_ascii_uppercase();
        let flag = number(UNIT_FLAG).or(name.is_empty().then_some(1.0));
        let by_flag = UNITS.iter().find(|unit| Some(unit.0) == flag);
        let Some(&(_, _, unit_name, size)) = by_flag.or_else(|| UNITS.iter().find(|unit| unit.1.contains(&&*name)))
        else {
            let error = ReadError::new(ReadCause::Unsupported, format!("the file's unit, {name:?}, is not known"));
            return Err(error.hint("export the part in millimetres or inches"));
        };
        let unit = size / number(MODEL_SCALE).unwrap_or(1.0);
        let resolution = number(RESOLUTION).unwrap_or(0.0) * unit;
        let (system, time_stamp) = (text(SYSTEM).unwrap_or_default(), text(DATE).and_then(|date| iso_date(&date)));
        Ok(Self { system, product: text(PRODUCT), unit_name, unit, resolution, time_stamp })
    }
}

/// From `YYYYMMDD.HHNNSS`, or `YYMMDD.HHNNSS`, which the standard puts in the twentieth century.
fn iso_date(date: &str) -> Option<String> {
    let (day, time) = date.split_once('.')?;
    let day = if day.len() == 6 { format!("19{day}") } else { day.into() };
    let is_sound = (day.len(), time.len()) == (8, 6) && day.bytes().chain(time.bytes()).all(|it| it.is_ascii_digit());
    is_sound
        .then(|| format!("{}-{}-{}T{}:{}:{}", &day[..4], &day[4..6], &day[6..], &time[..2], &time[2..4], &time[4..]))
}

/// A subfigure's own name, a name property (406, form 15), or else the label in the directory.
pub(super) fn name(entity: &Entity) -> Option<String> {
    /// Exporters label faces with these, whatever they are.
    const NO_NAMES: [&str; 4] = ["TrimSrf", "Shell", "MSBO", "FACE"];
    let own = (entity.entry.kind == kind::SUBFIGURE).then(|| entity.text(2)).flatten().map(str::to_owned);
    own.or_else(|| property(entity)).or_else(|| {
        let label = String::from_utf8_lossy(entity.file.field(entity.entry.id, 16).trim_ascii());
        (!label.is_empty() && label != "0" && !NO_NAMES.contains(&&*label)).then(|| label.into_owned())
    })
}

/// An entity's own parameters are followed by a list of associations and a list of properties.
fn property(entity: &Entity) -> Option<String> {
    /// The form of a property that is a name.
    const NAME: i64 = 15;
    let count = |index: usize| entity.count(index).ok();
    let associations = match entity.entry.kind {
        kind::BOUNDED_SURFACE => 4 + count(3)?,
        kind::TRIMMED_SURFACE => 5 + count(3)?,
        kind::SOLID_ASSEMBLY => 2 + 2 * count(1)?,
        kind::SOLID => 4 + 2 * count(3)?,
        kind::ASSOCIATION => 2 + count(1)?,
        kind::SUBFIGURE_INSTANCE => 6,
        kind::SOLID_INSTANCE => 2,
        kind::FACE => 4 + count(2)?,
        _ => return None,
    };
    let properties = associations + 1 + count(associations)?;
    let listed = (1..=count(properties)?).filter_map(|index| entity.child(properties + index).ok());
    listed
        .filter(|it| (it.entry.kind, it.entry.form) == (kind::PROPERTY, NAME))
        .find_map(|it| it.text(2).map(str::to_owned))
}

/// One of the eight numbered colours, or a colour definition (314), which is in per cent.
pub(super) fn colour(file: &File, id: EntityId) -> Option<[f32; 3]> {
    /// Black, red, green, blue, yellow, magenta, cyan and white, with red as the lowest bit.
    const NUMBERED: [u8; 8] = [0, 1, 2, 4, 3, 5, 6, 7];
    match file.entry(id).ok()?.colour {
        number @ 1..=8 => Some([0, 1, 2].map(|channel| f32::from(NUMBERED[number as usize - 1] >> channel & 1))),
        pointer => {
            let definition = file.entity(file.id(-pointer)?).ok()?.of_type(kind::COLOUR).ok()?;
            Some(<[f64; 3]>::from(definition.vector(1).ok()?).map(|share| (share / 100.0).clamp(0.0, 1.0) as f32))
        }
    }
}
