//! The values in an entity's parameter list.

use std::borrow::Cow;
use std::fmt;

/// No length, weight or count of a part is larger, and the cube of this is still far from overflow.
const LARGEST: f64 = 1e30;

/// The sequence number of an entity's first directory record. It is checked to be in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EntityId(pub u32);

impl fmt::Display for EntityId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "D{}", self.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Default,
    Number(f64),
    Text(Box<str>),
}

/// Splits free-format text into values. The error completes "the entity has …".
pub(super) fn split(mut text: &[u8], [comma, end]: [u8; 2]) -> Result<Vec<Value>, String> {
    const UNENDED: &str = "parameters with no end";
    let mut values = Vec::new();
    loop {
        text = text.trim_ascii_start();
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_string = digits > 0 && text.get(digits) == Some(&b'H');
        let skip = if is_string {
            let length = number(&text[..digits]).ok_or(UNENDED)? as usize;
            (digits + 1).saturating_add(length)
        } else {
            0
        };
        // A string in UTF-8 may give its length in characters, so it too runs on to the next delimiter.
        let stop = skip + text.get(skip..).and_then(|rest| memchr::memchr2(comma, end, rest)).ok_or(UNENDED)?;
        values.push(match text[..stop].trim_ascii_end() {
            _ if is_string => Value::Text(decoded(&text[digits + 1..stop]).trim().into()),
            [] => Value::Default,
            token => Value::Number(number(token).ok_or_else(|| {
                let shown: String = String::from_utf8_lossy(token).chars().take(24).collect();
                format!("{shown:?} where a finite number belongs")
            })?),
        });
        if text[stop] == end {
            return Ok(values);
        }
        text = &text[stop + 1..];
    }
}

/// The standard allows only ASCII. Exporters write UTF-8 or their Windows code page.
fn decoded(raw: &[u8]) -> Cow<'_, str> {
    str::from_utf8(raw).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(raw).0, Cow::from)
}

/// Exponents may be marked `D`, as in Fortran.
pub(super) fn number(token: &[u8]) -> Option<f64> {
    let token = str::from_utf8(token).ok()?;
    let value: f64 = token.parse().or_else(|_| token.replace(['D', 'd'], "E").replace(' ', "").parse()).ok()?;
    (value.abs() <= LARGEST).then_some(value)
}
