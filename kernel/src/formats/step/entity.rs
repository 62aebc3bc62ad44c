//! A file's entities, which are decoded only when asked for, and a cursor over their values that allocates nothing.

use std::ops::Range;

use super::fault::{Fault, Parsed, fault};
use super::index::Index;
use super::lexer::{self, digits, skip_blank, skip_keyword, skip_no_name, skip_opaque, skip_string};
use super::records::Record;
use super::role::Role;
use super::strings;
use crate::formats::ReadCause;

/// A view of a file's entities.
#[derive(Clone, Copy)]
pub(super) struct Exchange<'a> {
    pub text: &'a [u8],
    pub index: &'a Index,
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

    /// The entities that are not common geometry or part of a boundary, which are few.
    pub fn structure(self) -> impl Iterator<Item = Entity<'a>> {
        self.entities().filter(|entity| matches!(entity.record.role, Role::Solid | Role::Other))
    }

    /// Brings the entities at some places into the processor's cache, if they fit. Memory is far quicker to read in
    /// order than in the order of the references.
    pub fn prefetch(self, places: Range<usize>) {
        /// The bytes in a line of the cache, and a share of it that leaves room for the work.
        const CACHE: (usize, usize) = (64, 1 << 18);
        let Some(records @ [first, .., last]) = self.index.records.get(places) else { return };
        let text = &self.text[first.start as usize..last.end as usize];
        if text.len() <= CACHE.1 {
            let bytes = text.iter().step_by(CACHE.0).fold(0, |all, byte| all | byte);
            std::hint::black_box((bytes, records.iter().fold(0, |all, record| all | record.end)));
        }
    }

    /// The values of the header's statement with this keyword.
    pub fn header(self, keyword: &[u8]) -> Option<Values<'a>> {
        let statement = self.index.header.iter().find(|range| self.text[range.start..].starts_with(keyword))?;
        Values::open(self, 0, statement.start + keyword.len(), statement.end).ok()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub file: Exchange<'a>,
    pub record: &'a Record,
}

impl<'a> Entity<'a> {
    pub fn id(self) -> u64 {
        self.record.id
    }

    /// Where it comes among the file's entities.
    pub fn place(self) -> usize {
        self.file.index.place(self.id()).expect("the index has every entity")
    }

    /// The entity's type; empty for a complex entity, which has several.
    #[inline]
    pub fn keyword(self) -> &'a [u8] {
        &self.file.text[self.record.body as usize..self.record.keyword_end()]
    }

    /// The text from the keyword to the semicolon.
    pub fn body(self) -> &'a [u8] {
        &self.file.text[self.record.body as usize..self.record.end as usize]
    }

    /// The text that follows the keyword, and the name too if that is empty.
    #[inline]
    pub fn value_text(self) -> &'a [u8] {
        let (text, start) = (&self.file.text[..self.record.end as usize], self.record.keyword_end());
        &text[skip_no_name(text, start).unwrap_or(start)..]
    }

    /// The values of a simple entity.
    #[inline]
    pub fn values(self) -> Parsed<Values<'a>> {
        Values::open(self.file, self.id(), self.record.keyword_end(), self.record.end as usize)
    }

    /// The values of a simple entity that follow its name.
    #[inline(always)]
    pub fn after_name(self) -> Parsed<Values<'a>> {
        let text = &self.file.text[..self.record.end as usize];
        match skip_no_name(text, self.record.keyword_end()) {
            Some(at) => Ok(Values { file: self.file, text, owner: self.id(), at: skip_blank(text, at) }),
            None => self.values()?.skipping(1),
        }
    }

    /// The values after the name, if the entity is of this type.
    #[inline(always)]
    pub fn expect(self, keyword: &str) -> Parsed<Values<'a>> {
        if self.keyword() == keyword.as_bytes() { self.after_name() } else { Err(self.misplaced(keyword)) }
    }

    /// Each type of the entity, with the values that it declares.
    pub fn parts(self) -> impl Iterator<Item = (&'a [u8], Values<'a>)> {
        let text = &self.file.text[..self.record.end as usize];
        let mut at = self.record.body as usize + usize::from(self.keyword().is_empty());
        std::iter::from_fn(move || {
            let start = skip_blank(text, at);
            let end = skip_keyword(text, start);
            let values = Values::open(self.file, self.id(), end, text.len()).ok().filter(|_| end > start)?;
            at = end_of_list(text, values.at);
            Some((&text[start..end], values))
        })
    }

    pub fn part(self, keyword: &[u8]) -> Option<Values<'a>> {
        self.parts().find(|part| part.0 == keyword).map(|part| part.1)
    }

    pub fn is(self, keyword: &[u8]) -> bool {
        self.keyword() == keyword || (self.keyword().is_empty() && self.part(keyword).is_some())
    }

    /// The first value of a simple entity as text, unless it is blank or one of the exporters' words for no name.
    pub fn name(self) -> Option<String> {
        self.values().ok()?.name()
    }

    /// The entity that is value number `index` of a simple entity.
    pub fn nth(self, index: usize) -> Option<Self> {
        self.values().ok()?.skipping(index).ok()?.entity().ok()
    }

    /// The numbers of all the entities that this one names.
    pub fn references(self) -> impl Iterator<Item = u64> {
        lexer::references(self.body()).map(|(id, _)| id)
    }

    /// All the entities that this one names and the file has.
    pub fn children(self) -> impl Iterator<Item = Entity<'a>> {
        self.references().filter_map(move |id| self.file.get(id))
    }

    /// A fault whose message is "#12 (PLANE)" and then `predicate`.
    #[cold]
    pub fn fault(self, cause: ReadCause, predicate: &str) -> Fault {
        let kind = self.parts().map(|part| part.0).max_by_key(|keyword| keyword.len()).unwrap_or_default();
        let kind = String::from_utf8_lossy(&kind[..kind.len().min(80)]);
        let mut fault = fault(cause, self.record.start as usize, format!("#{} ({kind}) {predicate}", self.id()));
        fault.entity = Some(self.id());
        fault
    }

    #[cold]
    pub fn misplaced(self, wanted: &str) -> Fault {
        self.fault(ReadCause::Malformed, &format!("stands where the file needs {wanted}"))
    }
}

/// Past the bracket that closes the list in which `at` lies.
fn end_of_list(text: &[u8], mut at: usize) -> usize {
    let mut depth = 1usize;
    while depth > 0 && at < text.len() {
        match text[at] {
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        at = skip_opaque(text, at);
    }
    at
}

/// A cursor over a bracketed list of values. It rests on the start of a value, or on the closing bracket.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    file: Exchange<'a>,
    /// The file's text as far as the end of the statement.
    text: &'a [u8],
    owner: u64,
    at: usize,
}

impl<'a> Values<'a> {
    #[inline]
    pub fn open(file: Exchange<'a>, owner: u64, at: usize, end: usize) -> Parsed<Self> {
        let text = &file.text[..end];
        let mut values = Self { file, text, owner, at: skip_blank(text, at) };
        values.enter()?;
        Ok(values)
    }

    #[inline]
    pub fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(b';')
    }

    #[inline]
    fn enter(&mut self) -> Parsed<()> {
        if self.peek() != b'(' {
            return Err(self.expected("a list"));
        }
        self.at = skip_blank(self.text, self.at + 1);
        Ok(())
    }

    /// Moves on from a value that ends at `end`.
    #[inline(always)]
    fn advance(&mut self, end: usize) -> Parsed<()> {
        self.at = skip_blank(self.text, end);
        match self.peek() {
            b',' => self.at = skip_blank(self.text, self.at + 1),
            b')' => {}
            _ => return Err(self.expected("`,` or `)`")),
        }
        Ok(())
    }

    /// Passes over a value, and returns its extent in the file.
    #[inline]
    pub fn skip(&mut self) -> Parsed<Range<usize>> {
        let (text, start) = (self.text, self.at);
        let end = match self.peek() {
            b'\'' => skip_string(text, start),
            b'*' if text.get(start + 1) == Some(&b',') => start + 1,
            b')' | b';' => return Err(self.expected("more values")),
            _ => {
                let stop = |byte: &u8| matches!(byte, b',' | b'(' | b')' | b'/' | 0..=b' ');
                let word_end = start + text[start..].iter().take_while(|byte| !stop(byte)).count();
                let next = skip_blank(text, word_end);
                if text.get(next) == Some(&b'(') { end_of_list(text, next + 1) } else { word_end }
            }
        };
        self.advance(end)?;
        Ok(start..end)
    }

    #[inline]
    pub fn skipping(mut self, count: usize) -> Parsed<Self> {
        for _ in 0..count {
            self.skip()?;
        }
        Ok(self)
    }

    /// The entity that the next value names.
    #[inline(always)]
    pub fn entity(&mut self) -> Parsed<Entity<'a>> {
        let number = digits(self.text, self.at + 1).filter(|_| self.peek() == b'#');
        let (id, end) = number.ok_or_else(|| self.expected("a reference such as #12"))?;
        let missing = || self.fault(&format!("refers to #{id}, which is not in the file"));
        let entity = self.file.get(id).ok_or_else(missing)?;
        self.advance(end)?;
        Ok(entity)
    }

    /// As [`entity`](Self::entity), where the value may be left out.
    pub fn optional(&mut self) -> Parsed<Option<Entity<'a>>> {
        if matches!(self.peek(), b'$' | b'*') { self.skip().map(|_| None) } else { self.entity().map(Some) }
    }

    /// A finite number, bare or with its type, as in `LENGTH_MEASURE(25.4)`.
    #[inline(always)]
    pub fn real(&mut self) -> Parsed<f64> {
        // Most of a file's directions lie along an axis.
        if let Some(&[digit @ b'0'..=b'9', b'.', b',' | b')']) = self.text.get(self.at..self.at + 3) {
            return self.advance(self.at + 2).map(|()| f64::from(digit - b'0'));
        }
        self.any_real()
    }

    fn any_real(&mut self) -> Parsed<f64> {
        match fast_float2::parse_partial::<f64, _>(&self.text[self.at..]) {
            Ok((number, length)) if number.is_finite() => self.advance(self.at + length).map(|()| number),
            Ok(_) => Err(self.fault("holds a number that is infinite or not a number")),
            Err(_) => self.typed_real(),
        }
    }

    fn typed_real(&mut self) -> Parsed<f64> {
        let mut inner = Self { at: skip_blank(self.text, skip_keyword(self.text, self.at)), ..*self };
        if inner.at == self.at || inner.enter().is_err() || inner.peek().is_ascii_uppercase() {
            return Err(self.expected("a number"));
        }
        let number = inner.real()?;
        self.skip().map(|_| number)
    }

    pub fn count(&mut self) -> Parsed<usize> {
        let start = self.at + usize::from(self.peek() == b'+');
        let (number, end) = digits(self.text, start).ok_or_else(|| self.expected("a whole number"))?;
        self.advance(end).map(|()| usize::try_from(number).unwrap_or(usize::MAX))
    }

    /// The next value as it is written, such as `.MILLI.`.
    #[inline]
    pub fn word(&mut self) -> Parsed<&'a [u8]> {
        Ok(&self.text[self.skip()?])
    }

    #[inline]
    pub fn flag(&mut self) -> Parsed<bool> {
        if let Some([b'.', value @ (b'T' | b'F'), b'.', b',' | b')']) = self.text.get(self.at..self.at + 4) {
            return self.advance(self.at + 3).map(|()| *value == b'T');
        }
        let start = *self;
        match self.word()? {
            b".T." | b".TRUE." => Ok(true),
            b".F." | b".FALSE." => Ok(false),
            _ => Err(start.expected("`.T.` or `.F.`")),
        }
    }

    /// The next value as text; empty if it is no string.
    pub fn string(&mut self) -> Parsed<String> {
        Ok(match self.word()? {
            [b'\'', inner @ .., b'\''] => strings::decode(inner),
            _ => String::new(),
        })
    }

    /// The next value as text, unless it is blank or one of the exporters' words for no name.
    pub fn name(&mut self) -> Option<String> {
        let name = self.string().ok()?.trim().to_owned();
        (!matches!(&*name, "" | "NONE" | "None" | "UNKNOWN")).then_some(name)
    }

    /// Calls `item` for each value of the next list. It must take exactly one value each time.
    #[inline]
    pub fn each(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.enter()?;
        while self.peek() != b')' {
            item(self)?;
        }
        self.advance(self.at + 1)
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        self.each(|values| item(values).map(|value| items.push(value)))?;
        Ok(items)
    }

    /// Checks that there are no more values, as there would be if numbers had decimal commas.
    pub fn finish(&self) -> Parsed<()> {
        if self.peek() == b')' { Ok(()) } else { Err(self.too_many()) }
    }

    #[cold]
    pub fn too_many(&self) -> Fault {
        let mut fault = self.fault("has too many values");
        fault.hint = Some("if numbers were written with a decimal comma, export again with a decimal point".into());
        fault
    }

    #[cold]
    fn expected(&self, wanted: &str) -> Fault {
        self.fault(&format!("is malformed: expected {wanted}"))
    }

    #[cold]
    fn fault(&self, predicate: &str) -> Fault {
        let mut fault = fault(ReadCause::Malformed, self.at, format!("#{} {predicate}", self.owner));
        fault.entity = Some(self.owner);
        fault
    }
}
