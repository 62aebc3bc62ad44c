//! Where each entity of a data section stands.

use memchr::memmem;

use super::fault::{Fault, Parsed, fault};
use super::lexer::{digits, find, skip_blank, skip_keyword, skip_no_name};
use super::short_names::full_name;
use crate::formats::{ReadCause, ReadError};
use crate::{Cancel, parallel};

/// A long section is shared among threads in stretches of about this many bytes.
const STRETCH: usize = 4 << 20;
/// Few files have shorter entities on average, so a list of them seldom has to grow.
const USUAL_LENGTH: usize = 40;

/// Where an entity stands. Offsets fit, because the size of a file is limited.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub id: u64,
    /// The `#` of its number.
    pub start: u32,
    /// Its keyword, or the bracket that opens a complex entity.
    pub body: u32,
    /// The end of its keyword.
    pub keyword_end: u32,
    /// Just past its `;`.
    pub end: u32,
}

/// The entities that have been found, in the file's order.
#[derive(Default)]
pub(super) struct Entities {
    pub records: Vec<Record>,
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
        self.records.reserve((text.len() - at) / USUAL_LENGTH);
        let next = |start: &usize| {
            let from = start.checked_add(length)?;
            Some(from + memmem::find(text.get(from..)?, b"\n#")? + 1)
        };
        let starts: Vec<usize> = std::iter::successors(Some(at), next).chain([text.len()]).collect();
        let stretches: Vec<[usize; 2]> = starts.array_windows().copied().filter(|_| starts.len() > 2).collect();
        let found = parallel::map(&stretches, usize::MAX, |&[start, end]| {
            let mut own = Self { records: Vec::with_capacity((end - start) / USUAL_LENGTH), ..Self::default() };
            Some((own.scan_until(text, start, end, cancel).ok()?, own))
        });
        for ([start, _], found) in stretches.into_iter().zip(found) {
            let Some((end, own)) = found.filter(|_| start == at) else { break };
            self.records.extend(own.records);
            self.has_short_names |= own.has_short_names;
            (at, self.last_id) = (end, self.last_id.max(own.last_id));
        }
        self.scan_until(text, at, text.len(), cancel)
    }

    fn scan_until(&mut self, text: &[u8], mut at: usize, end: usize, cancel: &Cancel) -> Parsed<usize> {
        while at < end && text[at] == b'#' && !cancel.is_cancelled() {
            let record = record(text, at)?;
            self.has_short_names |= full_name(&text[record.body as usize..record.keyword_end as usize]).is_some();
            self.last_id = self.last_id.max(record.id);
            self.records.push(record);
            at = skip_blank(text, record.end as usize);
        }
        Ok(at)
    }
}

#[inline]
fn record(text: &[u8], start: usize) -> Parsed<Record> {
    let head = head(text, start);
    let values = head.as_ref().map_or(start, |head| head.keyword_end as usize);
    let end = find(text, skip_no_name(text, values).unwrap_or(values), b';').ok_or_else(|| truncated(text, start))?;
    head.map(|head| Record { end: end as u32 + 1, ..head })
}

/// The record of an entity, but for its end.
#[inline]
fn head(text: &[u8], start: usize) -> Parsed<Record> {
    let (id, after) =
        digits(text, start + 1).ok_or_else(|| malformed(start, "expected an entity's number after `#`"))?;
    let equals = skip_blank(text, after);
    if text.get(equals) != Some(&b'=') {
        return Err(malformed(equals, &format!("expected `=` after #{id}")));
    }
    let body = skip_blank(text, equals + 1);
    let keyword_end = skip_keyword(text, body);
    if text.get(skip_blank(text, keyword_end)) != Some(&b'(') {
        return Err(malformed(keyword_end, &format!("expected a type and `(` after `#{id}=`")));
    }
    Ok(Record { id, start: start as u32, body: body as u32, keyword_end: keyword_end as u32, end: 0 })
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
            b"#1=A('',#2);\n#2=B('two\n#9=C(); lines',1);\n#3=A(#1,\n#2);\n/*\n#8=C();*/ #4=D();\n#5=D();\nENDSEC;";
        for length in 1..text.len() {
            let mut entities = Entities::default();
            let end = entities.scan_in_stretches(text, 0, length, &Cancel::default()).unwrap();
            assert!(entities.records.iter().map(|record| record.id).eq(1..=5), "{length}");
            assert_eq!((&text[end..], entities.last_id), (&b"ENDSEC;"[..], 5));
        }
    }
}
