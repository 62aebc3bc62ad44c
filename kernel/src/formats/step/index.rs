//! An index of a STEP file's sections and entities.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::fault::Parsed;
use super::lexer::{digits, find, skip_address, skip_blank, skip_keyword};
use super::records::{Entities, Record, malformed, truncated};
use crate::Cancel;
use crate::formats::ReadError;
use crate::formats::input::UTF8_MARK;

const MAGIC: &[u8] = b"ISO-10303-21";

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
    pub header: Vec<Range<usize>>,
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
        let (mut entities, mut header) = (Entities::default(), Vec::new());
        let (mut in_data, mut data_end) = (false, None);
        let (mut anchors, mut last_id) = (Vec::new(), 0);
        let mut at = opening(text);
        while !text[at..].starts_with(b"END-ISO-10303-21") {
            if cancel.is_cancelled() {
                return Err(ReadError::cancelled().into());
            }
            if in_data && text.get(at) == Some(&b'#') {
                at = entities.scan(text, at, cancel)?;
                continue;
            }
            let end = if in_data { find(text, at, b';') } else { end_outside_data(text, at) };
            let end = end.ok_or_else(|| truncated(text, at))? + 1;
            if text[at] == b'#' {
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
        let Entities { records, summary } = entities;
        let (has_short_names, last_id) = (summary.has_short_names, last_id.max(summary.last_id));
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
