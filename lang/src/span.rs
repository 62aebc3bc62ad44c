//! Places in a script.

use std::ops::Range;

/// A range of bytes in a script's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The empty span just after this one.
    pub(crate) fn after(self) -> Self {
        Self::new(self.end, self.end)
    }

    /// The span as an index into the text.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Whether a cursor at `offset` touches the span; one just after its last byte does.
    pub fn contains(self, offset: usize) -> bool {
        (self.start..=self.end).contains(&offset)
    }

    /// The same place in a statement that began at `from` and now begins at `to`.
    pub(crate) fn moved(self, from: usize, to: usize) -> Self {
        Self::new(self.start + to - from, self.end + to - from)
    }
}
