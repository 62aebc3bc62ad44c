//! Changes to a file's text, by entity.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use super::draft::{Draft, Id};
use crate::formats::step::entity::Entity;
use crate::formats::step::entity::Exchange;
use crate::formats::step::fault::Parsed;
use crate::formats::step::index::opening;
use crate::formats::step::lexer::{digits, skip_address};

pub(super) struct Patch<'a> {
    pub file: Exchange<'a>,
    pub draft: Draft,
    /// New text, between `=` and `;`, for entities of the file.
    pub rewritten: BTreeMap<Id, Vec<u8>>,
    /// By place in the file.
    pub deleted: Vec<bool>,
    /// What takes the place of a face, an edge or a vertex, for styles and annotations that name it.
    pub successors: BTreeMap<Id, Id>,
    /// Pairs of an entity and a new piece of it, which gets its styles and layers.
    pub heirs: Vec<(Id, Id)>,
    /// Pairs of an entity and a new one that gets its styles and layers, but is no piece of it.
    pub likenesses: Vec<(Id, Id)>,
    /// Solids, products and occurrences that go, with all that only they needed.
    pub doomed: Vec<Id>,
    /// Entities that stay, although all that named them may go.
    pub pinned: Vec<Id>,
    /// Items that go if only a representation's list still names them.
    pub spare: Vec<Id>,
}

impl<'a> Patch<'a> {
    pub fn new(file: Exchange<'a>) -> Self {
        Self {
            file,
            draft: Draft::after(file.index.last_id),
            rewritten: BTreeMap::new(),
            deleted: vec![false; file.index.records.len()],
            successors: BTreeMap::new(),
            heirs: Vec::new(),
            likenesses: Vec::new(),
            doomed: Vec::new(),
            pinned: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// The entity's text between `=` and `;`, as it now stands.
    pub fn text_of(&self, entity: Entity<'a>) -> &[u8] {
        let original = entity.body();
        self.rewritten.get(&Id(entity.id())).map_or(&original[..original.len() - 1], Vec::as_slice)
    }

    /// Replaces some of an entity's values, each given by its index.
    pub fn set_values(&mut self, entity: Entity, changes: &[(usize, &str)]) -> Parsed<()> {
        let text = self.with_values(entity, changes)?;
        self.rewritten.insert(Id(entity.id()), text);
        Ok(())
    }

    /// Adds an entity that is like one of the file's, but for some values.
    pub fn add_copy(&mut self, entity: Entity, changes: &[(usize, &str)]) -> Parsed<Id> {
        let text = self.with_values(entity, changes)?;
        Ok(self.draft.add(crate::decode_text(&text)))
    }

    fn with_values(&self, entity: Entity, changes: &[(usize, &str)]) -> Parsed<Vec<u8>> {
        let (mut values, mut text) = (entity.values()?, Vec::new());
        let (mut index, mut copied) = (0, entity.record.body as usize);
        for (at, value) in changes {
            values = values.skipping(at - index)?;
            let old = values.skip()?;
            text.extend([&self.file.text[copied..old.start], value.as_bytes()].concat());
            (index, copied) = (at + 1, old.end);
        }
        text.extend(&self.file.text[copied..entity.record.end as usize - 1]);
        Ok(text)
    }

    /// The patched file, mostly as pieces of the old. New entities come last, and new text ends its lines as the file
    /// does.
    pub fn apply(self) -> Vec<Cow<'a, [u8]>> {
        let Exchange { text, index } = self.file;
        let crlf = memchr::memchr(b'\n', text).is_some_and(|at| text[..at].ends_with(b"\r"));
        let as_the_file = |new: Vec<u8>| Cow::Owned(if crlf { with_crlf(&new) } else { new });
        let mut pieces = Vec::new();
        // Many readers reject a byte-order mark.
        let mut copied = text[..opening(text)].iter().take_while(|byte| !byte.is_ascii()).count();
        for (mention, heir) in self.lost_anchors() {
            let heir = heir.map_or("$".into(), |heir| heir.to_string());
            pieces.extend([text[copied..mention.start].into(), heir.into_bytes().into()]);
            copied = mention.end;
        }
        let mut changes: Vec<(usize, Option<Vec<u8>>)> =
            self.deleted.iter().enumerate().filter(|(_, deleted)| **deleted).map(|(place, _)| (place, None)).collect();
        let rewritten = self.rewritten.into_iter().filter_map(|(id, new)| Some((index.place(id.0)?, Some(new))));
        changes.extend(rewritten.filter(|(place, _)| !self.deleted[*place]));
        changes.sort_unstable_by_key(|change| change.0);
        for (place, new) in changes {
            let record = index.records[place];
            let end = record.end as usize;
            if let Some(new) = new {
                pieces.extend([text[copied..record.body as usize].into(), as_the_file(new)]);
                copied = end - 1;
            } else {
                pieces.extend(Some(&text[copied..record.start as usize]).filter(|it| !it.is_empty()).map(Cow::from));
                copied = end + text[end..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            }
        }
        pieces.extend([text[copied..index.data_end].into(), as_the_file(self.draft.text.into_bytes())]);
        // A signature vouches for the old text.
        pieces.push(text[index.data_end..index.signed_end.unwrap_or(text.len())].into());
        pieces.extend(index.signed_end.map(|_| as_the_file(b"\n".into())));
        pieces
    }

    /// Where anchors name entities that are gone, and what takes the place of each.
    fn lost_anchors(&self) -> Vec<(Range<usize>, Option<Id>)> {
        let Exchange { text, index } = self.file;
        let first_entity = index.records.first().map_or(0, |record| record.start as usize);
        let is_gone = |id: u64| index.place(id).is_some_and(|place| self.deleted[place]);
        let mut lost = Vec::new();
        for statement in index.anchors.iter().filter(|statement| statement.end <= first_entity) {
            let mut at = statement.start;
            while at < statement.end {
                if let Some((id, end)) = digits(text, at + 1).filter(|(id, _)| text[at] == b'#' && is_gone(*id)) {
                    lost.push((at..end, self.successors.get(&Id(id)).copied().filter(|heir| !is_gone(heir.0))));
                }
                at = skip_address(text, at);
            }
        }
        lost
    }
}

fn with_crlf(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len() + text.len() / 8);
    for line in text.split_inclusive(|byte| *byte == b'\n') {
        match line.strip_suffix(b"\n").filter(|line| !line.ends_with(b"\r")) {
            Some(line) => [line, b"\r\n"].into_iter().for_each(|piece| out.extend_from_slice(piece)),
            None => out.extend_from_slice(line),
        }
    }
    out
}
