//! The text of new entities.

use std::fmt::{self, Display, Write};

/// An entity's number, which prints as a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub u64);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// A number as STEP spells it, to 15 digits, so that the noise of rounding stays out of a diff.
#[derive(Clone, Copy)]
pub(super) struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const LARGE: f64 = 1e15;
        if self.0.fract() == 0.0 && self.0.abs() < LARGE {
            return write!(out, "{}.", self.0 as i64);
        }
        let mut buffer = [0u8; 32];
        let mut room = &mut buffer[..];
        std::io::Write::write_fmt(&mut room, format_args!("{:.14e}", self.0.abs())).map_err(|_| fmt::Error)?;
        let unused = room.len();
        let text = std::str::from_utf8(&buffer[..buffer.len() - unused]).map_err(|_| fmt::Error)?;
        // A number that is not finite has no exponent, and the encoder refuses its file.
        let Some((mantissa, exponent)) = text.split_once('e') else { return out.write_str(text) };
        let (first, rest) = (&mantissa[..1], &mantissa[2..]);
        out.write_str(if self.0 < 0.0 { "-" } else { "" })?;
        let pieces = match exponent.parse::<isize>().map_err(|_| fmt::Error)? {
            power @ 0..15 => [first, &rest[..power as usize], ".", rest[power as usize..].trim_end_matches('0'), ""],
            power @ -4..0 => [&"0.000"[..1 + power.unsigned_abs()], first, rest.trim_end_matches('0'), "", ""],
            _ => [first, ".", rest.trim_end_matches('0'), "E", exponent],
        };
        pieces.into_iter().try_for_each(|piece| out.write_str(piece))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Flag(pub bool);

impl Display for Flag {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.0 { ".T." } else { ".F." })
    }
}

/// Values in brackets. A long list takes several lines, since some readers limit a line's length.
pub(super) struct List<I>(pub I);

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const TO_A_LINE: usize = 10;
        out.write_char('(')?;
        for (index, item) in self.0.clone().into_iter().enumerate() {
            match index {
                0 => {}
                _ if index % TO_A_LINE == 0 => out.write_str(",\n")?,
                _ => out.write_char(',')?,
            }
            item.fmt(out)?;
        }
        out.write_char(')')
    }
}

/// New entities, one after another.
pub(super) struct Draft {
    pub text: String,
    next: u64,
}

impl Draft {
    /// Numbers start after `last`.
    pub fn after(last: u64) -> Self {
        Self { text: String::new(), next: last + 1 }
    }

    /// Adds an entity, given its text between `=` and `;`.
    pub fn add(&mut self, body: impl Display) -> Id {
        let id = self.reserve();
        self.define(id, body);
        id
    }

    /// A number for an entity that others must name before its text is known.
    pub fn reserve(&mut self) -> Id {
        self.next += 1;
        Id(self.next - 1)
    }

    pub fn define(&mut self, id: Id, body: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{id}={body};");
    }
}

/// [`Draft::add`] with a format string.
macro_rules! add {
    ($draft:expr, $($format:tt)*) => { $draft.add(format_args!($($format)*)) };
}
pub(super) use add;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_always_has_a_point() {
        let cases = [
            (20.000000000000004, "20."),
            (-0.0, "0."),
            (0.1 + 0.2, "0.3"),
            (-1e-7, "-1.E-7"),
            (2.5e20, "2.5E20"),
            (-0.00012, "-0.00012"),
            (0.000099, "9.9E-5"),
            (1234.5, "1234.5"),
            (0.9999999999999999, "1."),
            (1.0 / 3.0, "0.333333333333333"),
        ];
        for (number, text) in cases {
            assert_eq!(Real(number).to_string(), text);
        }
    }
}
