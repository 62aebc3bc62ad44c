//! A STEP file's text with an index of its entities, which are decoded only when asked for.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::entity::{Entity, Values};
use super::fault::{Fault, Parsed, fault};
use super::lexer::{digits, find, skip_address, skip_blank, skip_keyword};
use super::spelling::full_name;
use crate::Cancel;
use crate::formats::input::UTF8_MARK;
use crate::formats::{ReadCause, ReadError};

const MAGIC: &[u8] = b"ISO-10303-21";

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

/// From an entity's number to its place in the file's order.
#[derive(Debug)]
enum Lookup {
    /// Exporters number entities with few gaps. A gap holds `u32::MAX`.
    Dense(Vec<u32>),
    Sparse(FxHashMap<u64, u32>),
}

#[derive(Debug)]
pub(super) struct Index {
    pub records: Vec<Record>,
    lookup: Lookup,
    header: Vec<Range<usize>>,
    /// The `ENDSEC` of the last data section.
    pub data_end: usize,
    /// The highest number in use, by an entity or by a reference to another file.
    pub last_id: u64,
    /// The statements of the ANCHOR section, which give entities names that other files can use.
    pub anchors: Vec<Range<usize>>,
    /// The end of `END-ISO-10303-21;`, if signatures follow it.
    pub signed_end: Option<usize>,
    pub has_short_names: bool,
}

/// A view of a file's entities.
#[derive(Clone, Copy)]
pub(super) struct Exchange<'a> {
    pub text: &'a [u8],
    pub index: &'a Index,
}

/// Where the first statement starts.
pub(super) fn opening(text: &[u8]) -> usize {
    let mut at = 0;
    while text[at..].starts_with(UTF8_MARK) {
        at += UTF8_MARK.len();
    }
    skip_blank(text, at)
}

pub(in crate::formats) fn is_step(text: &[u8]) -> bool {
    text[opening(text)..].get(..MAGIC.len()).is_some_and(|start| start.eq_ignore_ascii_case(MAGIC))
}

impl Index {
    pub fn new(text: &[u8], cancel: &Cancel) -> Parsed<Self> {
        /// Few files have shorter entities on average, so the list seldom has to grow.
        const USUAL_LENGTH: usize = 40;
        let (mut records, mut header) = (Vec::with_capacity(text.len() / USUAL_LENGTH), Vec::new());
        let (mut in_data, mut data_end) = (false, None);
        let (mut anchors, mut last_id, mut has_short_names) = (Vec::new(), 0, false);
        let mut at = opening(text);
        while !text[at..].starts_with(b"END-ISO-10303-21") {
            if cancel.is_cancelled() {
                return Err(ReadError::cancelled().into());
            }
            let end = if in_data { find(text, at, b';') } else { end_outside_data(text, at) };
            let end = end.ok_or_else(|| truncated(text, at))? + 1;
            if text[at] == b'#' && in_data {
                let record = record(text, at, end)?;
                has_short_names |= full_name(&text[record.body as usize..record.keyword_end as usize]).is_some();
                last_id = last_id.max(record.id);
                records.push(record);
            } else if text[at] == b'#' {
                last_id = last_id.max(digits(text, at + 1).map_or(0, |(id, _)| id));
            } else if text[at] == b'<' && !in_data {
                anchors.push(at..end);
            } else {
                match &text[at..skip_keyword(text, at)] {
                    b"DATA" => in_data = true,
                    b"ENDSEC" if in_data => (in_data, data_end) = (false, Some(at)),
                    _ if in_data => return Err(malformed(at, "expected an entity, such as `#12=PLANE(…);`")),
                    _ if data_end.is_none() => header.push(at..end),
                    _ => {}
                }
            }
            at = skip_blank(text, end);
        }
        let data_end =
            data_end.filter(|_| !in_data).ok_or_else(|| malformed(at, "the file has no whole DATA section"))?;
        let end = find(text, at, b';').map(|end| end + 1);
        let signed_end = end.filter(|end| text[skip_blank(text, *end)..].starts_with(b"SIGNATURE"));
        let lookup = Lookup::new(&records, last_id)?;
        Ok(Self { lookup, records, header, data_end, last_id, anchors, signed_end, has_short_names })
    }

    /// The place of entity `id` among [`records`](Self::records).
    #[inline]
    pub fn place(&self, id: u64) -> Option<usize> {
        let place = match &self.lookup {
            Lookup::Dense(places) => places.get(usize::try_from(id).ok()?).filter(|place| **place != u32::MAX),
            Lookup::Sparse(places) => places.get(&id),
        };
        place.map(|place| *place as usize)
    }
}

impl Lookup {
    fn new(records: &[Record], last_id: u64) -> Parsed<Self> {
        /// Some exporters count in tens.
        const MOST_GAP: u64 = 12;
        let mut lookup = if last_id <= MOST_GAP * records.len() as u64 {
            Self::Dense(vec![u32::MAX; last_id as usize + 1])
        } else {
            Self::Sparse(FxHashMap::default())
        };
        for (place, record) in (0..).zip(records) {
            let is_new = match &mut lookup {
                Self::Dense(places) => std::mem::replace(&mut places[record.id as usize], place) == u32::MAX,
                Self::Sparse(places) => places.insert(record.id, place).is_none(),
            };
            if !is_new {
                let mut fault = malformed(record.start as usize, &format!("#{} is defined twice", record.id));
                fault.entity = Some(record.id);
                return Err(fault);
            }
        }
        Ok(lookup)
    }
}

/// The semicolon that ends a statement in which addresses may stand.
fn end_outside_data(text: &[u8], mut at: usize) -> Option<usize> {
    while *text.get(at)? != b';' {
        at = skip_address(text, at);
    }
    Some(at)
}

fn record(text: &[u8], start: usize, end: usize) -> Parsed<Record> {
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
    Ok(Record { id, start: start as u32, body: body as u32, keyword_end: keyword_end as u32, end: end as u32 })
}

fn malformed(at: usize, message: &str) -> Fault {
    fault(ReadCause::Malformed, at, message.into())
}

fn truncated(text: &[u8], at: usize) -> Fault {
    let entity = digits(text, at + 1).filter(|_| text[at] == b'#').map(|(id, _)| id);
    let place = entity.map_or("before `END-ISO-10303-21;`".into(), |id| format!("in the middle of #{id}"));
    let error = ReadError::new(ReadCause::Truncated, format!("the file is truncated: it ends {place}"));
    let offset = Some(at.min(text.trim_ascii_end().len()));
    Box::new(ReadError { offset, entity, ..error.hint("copy, download or export the file again") })
}

impl<'a> Exchange<'a> {
    #[inline]
    pub fn get(self, id: u64) -> Option<Entity<'a>> {
        Some(self.at(self.index.place(id)?))
    }

    #[inline]
    pub fn at(self, place: usize) -> Entity<'a> {
        Entity { file: self, record: &self.index.records[place] }
    }

    /// Every entity, in the file's order.
    pub fn entities(self) -> impl Iterator<Item = Entity<'a>> {
        self.index.records.iter().map(move |record| Entity { file: self, record })
    }

    /// The values of the header's statement with this keyword.
    pub fn header(self, keyword: &[u8]) -> Option<Values<'a>> {
        let statement = self.index.header.iter().find(|range| self.text[range.start..].starts_with(keyword))?;
        Values::open(self, 0, statement.start + keyword.len(), statement.end).ok()
    }
}
