//! The sections of an IGES file, and the directory of its entities.

use std::cell::Cell;
use std::ops::Range;

use super::value::{EntityId, Value, split};
use crate::Cancel;
use crate::formats::{ReadCause, ReadError, limits};

/// A record ends in its section's letter and a sequence number of seven columns.
const TAIL: usize = 8;
const RECORD: usize = 80;
const FIELD: usize = 8;

/// Entities are decoded at every use, so a file of a few lines could ask for any amount of work. It may have this many
/// bytes' worth, and [`limits::REREADING`] times its size.
const WORK_ALLOWANCE: usize = 64 << 20;
/// What decoding an entity costs beside its text, in bytes' worth of work.
const WORK_PER_ENTITY: usize = 64;

pub(super) struct File<'a> {
    pub text: &'a [u8],
    /// The parameters of the Global section, at the numbers that the standard gives them.
    pub global: Vec<Value>,
    /// The end of a parameter, and the end of an entity's parameters.
    delimiters: [u8; 2],
    directory: Vec<Range<usize>>,
    parameters: Vec<Range<usize>>,
    work_left: Cell<usize>,
    cancel: &'a Cancel,
}

/// An entity's two directory records.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub id: EntityId,
    pub kind: i64,
    pub form: i64,
    pub matrix: i64,
    pub colour: i64,
    pub hidden: bool,
    /// Whether it exists only as a part of another entity.
    pub dependent: bool,
    /// Whether it is part of the shape, and not annotation or construction.
    pub geometry: bool,
    records: [i64; 2],
}

/// Whether the text begins with a record of an IGES file.
pub(crate) fn is_iges(text: &[u8]) -> bool {
    records(&text[..text.len().min(16 * RECORD)]).next().is_some_and(|record| {
        let (data, tail) = text[record.clone()].split_at(record.len().saturating_sub(TAIL));
        let numbered = tail.len() == TAIL && tail[1..].trim_ascii().iter().all(u8::is_ascii_digit);
        data.len() >= RECORD - TAIL && numbered && b"SGCB".contains(&tail[0])
    })
}

/// The records without their line ends. Some files have none, and are cut every 80 bytes.
fn records(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let has_lines = memchr::memchr2(b'\n', b'\r', &text[..text.len().min(2 * RECORD)]).is_some();
    let mut start = 0;
    let lines = std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = if has_lines { memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()) } else { RECORD };
        let record = start..start + rest[..length.min(rest.len())].trim_ascii_end().len();
        start += length + usize::from(has_lines);
        Some(record)
    });
    lines.filter(|record| !record.is_empty())
}

impl<'a> File<'a> {
    pub fn parse(text: &'a [u8], cancel: &'a Cancel) -> Result<Self, ReadError> {
        let truncated = || {
            let error = ReadError::new(ReadCause::Truncated, "the file stops before its Terminate section");
            error.hint("copy or export the file again").at(text, text.len())
        };
        let (mut global, mut directory, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        let (mut records, mut global_start) = (records(text), 0);
        loop {
            let record = records.next().ok_or_else(truncated)?;
            // Counted from the right, since a name in UTF-8 is longer in bytes than in columns.
            let data = record.start..record.end.saturating_sub(TAIL);
            match if record.len() >= RECORD { text[data.end] } else { 0 } {
                b'S' => global_start = record.end + 1,
                b'G' => global.extend_from_slice(&text[data]),
                b'D' => directory.push(data),
                b'P' => parameters.push(data.start..data.end - FIELD),
                b'T' => break,
                b'B' | b'C' if record.start == 0 => {
                    let error = ReadError::new(ReadCause::Unsupported, "this is IGES in its binary or compressed form");
                    return Err(error.hint("export the part as plain ASCII IGES, or as STEP"));
                }
                _ if records.next().is_none() => return Err(truncated()),
                _ => {
                    let message = "this line is no IGES record of 80 columns";
                    return Err(ReadError::new(ReadCause::Malformed, message).at(text, record.start));
                }
            }
        }
        let malformed = |what: &str, offset| ReadError::new(ReadCause::Malformed, what).at(text, offset);
        if let Some(last) = directory.last().filter(|_| directory.len() % 2 == 1) {
            return Err(malformed("a line of the Directory Entry section is missing", last.start));
        }
        let (delimiters, global) = read_global(&global)
            .map_err(|fault| malformed(&format!("the Global section has {fault}"), global_start))?;
        let work_left = Cell::new(WORK_ALLOWANCE + limits::REREADING.saturating_mul(text.len()));
        Ok(Self { text, global, delimiters, directory, parameters, work_left, cancel })
    }

    pub fn entries(&self) -> impl Iterator<Item = Result<Entry, ReadError>> {
        (1..self.directory.len()).step_by(2).map(|number| self.entry(EntityId(number as u32)))
    }

    /// The entity that `number` points to, if there is one.
    pub fn id(&self, number: i64) -> Option<EntityId> {
        (number % 2 == 1 && number < self.directory.len() as i64).then_some(EntityId(number as u32))
    }

    /// One of the eighteen fields of a directory entry, counted from 0 without the sequence numbers.
    pub fn field(&self, id: EntityId, index: usize) -> &'a [u8] {
        let start = self.directory[id.0 as usize - 1 + index / 9].start + index % 9 * FIELD;
        &self.text[start..start + FIELD]
    }

    pub fn entry(&self, id: EntityId) -> Result<Entry, ReadError> {
        let number = |index: usize| match self.field(id, index).trim_ascii() {
            [] => Ok(0),
            digits => str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).ok_or_else(|| {
                let message = format!("the directory entry of entity {id} has a field that is not a number");
                self.error(id, ReadCause::Malformed, message)
            }),
        };
        let status = |pair: usize| self.field(id, 8)[2 * pair + 1].saturating_sub(b'0');
        Ok(Entry {
            id,
            kind: number(0)?,
            form: number(13)?,
            matrix: number(6)?,
            colour: number(11)?,
            hidden: status(0) == 1,
            dependent: status(1) % 2 == 1,
            geometry: matches!(status(2), 0 | 2 | 3),
            records: [number(1)?, number(12)?],
        })
    }

    /// An entity's type, then its parameters.
    pub fn parameters(&self, id: EntityId, entry: &Entry) -> Result<Vec<Value>, ReadError> {
        let fault = |what: &str| self.error(id, ReadCause::Malformed, format!("entity {id} has {what}"));
        let records = self.records_of(entry).ok_or_else(|| fault("parameters that lie outside the file"))?;
        self.spend(id, records.len() * RECORD + WORK_PER_ENTITY)?;
        let mut text = Vec::with_capacity(records.len() * RECORD);
        records.iter().for_each(|record| text.extend_from_slice(&self.text[record.clone()]));
        let values = split(&text, self.delimiters).map_err(|what| fault(&what))?;
        if values.first() != Some(&Value::Number(entry.kind as f64)) {
            return Err(fault("parameters of another type than its directory entry"));
        }
        Ok(values)
    }

    fn records_of(&self, entry: &Entry) -> Option<&[Range<usize>]> {
        let [first, count] = entry.records.map(|number| usize::try_from(number).ok());
        self.parameters.get(first?.checked_sub(1)?..)?.get(..count?.max(1))
    }

    /// Counts `work` against the file's allowance.
    pub fn spend(&self, id: EntityId, work: usize) -> Result<(), ReadError> {
        if self.cancel.is_cancelled() {
            return Err(ReadError::cancelled());
        }
        let left = self.work_left.get().checked_sub(work).ok_or_else(|| {
            self.error(id, ReadCause::TooLarge, "the file's entities expand to far more than its size")
        })?;
        self.work_left.set(left);
        Ok(())
    }

    /// An error placed at an entity's parameters, or else at its directory entry.
    pub fn error(&self, id: EntityId, cause: ReadCause, message: impl Into<String>) -> ReadError {
        let first = str::from_utf8(self.field(id, 1).trim_ascii()).ok().and_then(|digits| digits.parse::<usize>().ok());
        let record = first.and_then(|first| self.parameters.get(first.checked_sub(1)?));
        let offset = record.unwrap_or(&self.directory[id.0 as usize - 1]).start;
        ReadError { entity: Some(id.0.into()), ..ReadError::new(cause, message).at(self.text, offset) }
    }
}

/// The Global section opens by choosing the two delimiters in which it is itself written.
fn read_global(text: &[u8]) -> Result<([u8; 2], Vec<Value>), String> {
    fn choice(text: &[u8], default: u8) -> (u8, &[u8]) {
        match text.trim_ascii_start() {
            [b'1', b'H', chosen, rest @ ..] => (*chosen, rest.trim_ascii_start()),
            rest => (default, rest),
        }
    }
    let (comma, rest) = choice(text, b',');
    let (end, _) = choice(rest.get(1..).ok_or("no parameters")?, b';');
    let mut values = split(text, [comma, end])?;
    values.insert(0, Value::Default);
    Ok(([comma, end], values))
}
