//! Where each entity of a data section stands.

use std::ops::Range;

use memchr::{memchr_iter, memmem};

use super::fault::{Fault, Parsed, fault};
use super::lexer::{digits, find, skip_blank, skip_keyword, skip_no_name};
use super::role::Role;
use super::short_names::full_name;
use crate::formats::{ReadCause, ReadError};
use crate::{Cancel, parallel};

/// A long section is shared among threads in stretches of about this many bytes.
const STRETCH: usize = 4 << 20;
/// Few files have shorter entities on average, so a list of them seldom has to grow.
const USUAL_LENGTH: usize = 40;

/// Where an entity stands. Offsets fit, because the size of a file is limited.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    pub id: u64,
    /// The `#` of its number.
    pub start: u32,
    /// Its keyword, or the bracket that opens a complex entity.
    pub body: u32,
    /// Just past its `;`.
    pub end: u32,
    keyword_length: u16,
    pub role: Role,
}

impl Record {
    #[inline]
    pub fn keyword_end(&self) -> usize {
        self.body as usize + usize::from(self.keyword_length)
    }
}

/// The entities that have been found, in the file's order.
#[derive(Default)]
pub(super) struct Entities {
    pub records: Vec<Record>,
    pub summary: Summary,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub last_id: u64,
    pub has_short_names: bool,
}

impl Entities {
    /// Adds the entity at `at` and those that follow it, and returns where they end.
    pub fn scan(&mut self, text: &[u8], at: usize, cancel: &Cancel) -> Parsed<usize> {
        // Looking ahead again for each later section would take quadratic time.
        let stretch = if self.records.is_empty() { STRETCH } else { usize::MAX };
        self.scan_in_stretches(text, at, stretch, cancel)
    }

    /// A stretch starts at a line that looks like an entity. That may be within a string, so it counts only if the
    /// stretch before it ends just there.
    fn scan_in_stretches(&mut self, text: &[u8], mut at: usize, length: usize, cancel: &Cancel) -> Parsed<usize> {
        let next = |start: &usize| {
            let from = start.checked_add(length)?;
            let mut lines = memmem::find_iter(text.get(from..)?, b"\n#").map(|found| from + found + 1);
            lines.find(|line| matches!(text[..*line], [.., b';', b'\n'] | [.., b';', b'\r', b'\n']))
        };
        let starts: Vec<usize> = std::iter::successors(Some(at), next).chain([text.len()]).collect();
        if starts.len() > 2 {
            at = self.scan_side_by_side(text, &starts, cancel);
        } else {
            self.records.reserve((text.len() - at) / USUAL_LENGTH);
        }
        self.summary.scan(text, at..text.len(), cancel, |record| self.records.push(record))
    }

    /// Finds the first entities, each stretch on a thread, and returns how far that has got.
    fn scan_side_by_side(&mut self, text: &[u8], starts: &[usize], cancel: &Cancel) -> usize {
        /// `#1=();`
        const SHORTEST: usize = 6;
        let stretches: Vec<Range<usize>> = starts.array_windows().map(|&[start, end]| start..end).collect();
        // Every entity has a semicolon, and few others stand in a file, so each stretch can write in its own place.
        let most = |it: &Range<usize>| memchr_iter(b';', &text[it.clone()]).count().min(it.len() / SHORTEST);
        let sizes = parallel::map(&stretches, usize::MAX, most);
        self.records = parallel::filled(Record::default(), sizes.iter().sum());
        let mut rest = &mut self.records[..];
        let rooms = sizes.iter().filter_map(|size| rest.split_off_mut(..*size));
        let found = parallel::map_owned(stretches.into_iter().zip(rooms).collect(), usize::MAX, |(stretch, room)| {
            let (mut summary, mut count) = (Summary::default(), 0);
            let end = summary.scan(text, stretch, cancel, |record| {
                room.get_mut(count).into_iter().for_each(|place| *place = record);
                count += 1;
            });
            Some((end.ok()?, count, summary)).filter(|_| count <= room.len())
        });
        let (mut at, mut kept, mut room) = (starts[0], 0, 0);
        for ((start, size), found) in starts.iter().zip(sizes).zip(found) {
            let Some((end, count, own)) = found.filter(|_| *start == at) else { break };
            if kept < room {
                self.records.copy_within(room..room + count, kept);
            }
            self.summary.has_short_names |= own.has_short_names;
            self.summary.last_id = self.summary.last_id.max(own.last_id);
            (at, kept, room) = (end, kept + count, room + size);
        }
        self.records.truncate(kept);
        at
    }
}

impl Summary {
    /// Takes in the entities that start within a stretch, and returns where they end.
    fn scan(
        &mut self,
        text: &[u8],
        within: Range<usize>,
        cancel: &Cancel,
        mut add: impl FnMut(Record),
    ) -> Parsed<usize> {
        let mut at = within.start;
        while at < within.end && text[at] == b'#' && !cancel.is_cancelled() {
            let record = record(text, at)?;
            let keyword = || &text[record.body as usize..record.keyword_end()];
            self.has_short_names |= record.role == Role::Other && full_name(keyword()).is_some();
            self.last_id = self.last_id.max(record.id);
            add(record);
            at = skip_blank(text, record.end as usize);
        }
        Ok(at)
    }
}

#[inline(always)]
fn record(text: &[u8], start: usize) -> Parsed<Record> {
    let head = head(text, start);
    let values = head.as_ref().map_or(start, |head| head.keyword_end());
    let end = find(text, skip_no_name(text, values).unwrap_or(values), b';').ok_or_else(|| truncated(text, start))?;
    head.map(|head| Record { end: end as u32 + 1, ..head })
}

/// The record of an entity, but for its end.
#[inline(always)]
fn head(text: &[u8], start: usize) -> Parsed<Record> {
    let (id, after) =
        digits(text, start + 1).ok_or_else(|| malformed(start, "expected an entity's number after `#`"))?;
    let equals = skip_blank(text, after);
    if text.get(equals) != Some(&b'=') {
        return Err(malformed(equals, &format!("expected `=` after #{id}")));
    }
    let body = skip_blank(text, equals + 1);
    let keyword_end = skip_keyword(text, body);
    let (Ok(keyword_length), Some(b'(')) = (u16::try_from(keyword_end - body), text.get(skip_blank(text, keyword_end)))
    else {
        return Err(malformed(keyword_end, &format!("expected a type and `(` after `#{id}=`")));
    };
    let role = Role::of(&text[body..keyword_end]);
    Ok(Record { id, start: start as u32, body: body as u32, end: 0, keyword_length, role })
}

pub(super) fn malformed(at: usize, message: &str) -> Fault {
    fault(ReadCause::Malformed, at, message.into())
}

pub(super) fn truncated(text: &[u8], at: usize) -> Fault {
    let entity = digits(text, at + 1).filter(|_| text.get(at) == Some(&b'#')).map(|(id, _)| id);
    let place = entity.map_or("before `END-ISO-10303-21;`".into(), |id| format!("in the middle of #{id}"));
    let error = ReadError::new(ReadCause::Truncated, format!("the file is truncated: it ends {place}"));
    let offset = Some(at.min(text.trim_ascii_end().len()));
    Box::new(ReadError { offset, entity, ..error.hint("copy, download or export the file again") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_of_any_length_find_the_same_entities() {
        let text =
            b"#1=A('',#2);\n#2=B('two;\n#9=C(); lines',1);\n#3=A(#1,\n#2);\n/*\n#8=C();*/ #4=D();\n#5=D();\nENDSEC;";
        for length in 1..text.len() {
            let mut entities = Entities::default();
            let end = entities.scan_in_stretches(text, 0, length, &Cancel::default()).unwrap();
            assert!(entities.records.iter().map(|record| record.id).eq(1..=5), "{length}");
            assert_eq!((&text[end..], entities.summary.last_id), (&b"ENDSEC;"[..], 5));
        }
    }
}
