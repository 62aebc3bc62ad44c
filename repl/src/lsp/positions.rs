//! Between byte offsets and the protocol's lines and characters.

use gen_lsp_types::{Position, PositionEncodingKind, Range};
use pushpull_lang::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    /// Bytes if the client offers them, and else the protocol's default.
    pub fn chosen_from(offered: &[PositionEncodingKind]) -> Self {
        if offered.contains(&PositionEncodingKind::UTF8) { Self::Utf8 } else { Self::Utf16 }
    }

    pub fn kind(self) -> PositionEncodingKind {
        if self == Self::Utf8 { PositionEncodingKind::UTF8 } else { PositionEncodingKind::UTF16 }
    }

    pub fn width(self, text: &str) -> usize {
        if self == Self::Utf8 { text.len() } else { text.encode_utf16().count() }
    }
}

pub struct Positions<'a> {
    text: &'a str,
    encoding: Encoding,
    /// The offset at which each line starts.
    starts: Vec<usize>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        Self { text, encoding, starts: [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect() }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|start| *start <= offset) - 1;
        Position { line: line as u32, character: self.encoding.width(&self.text[self.starts[line]..offset]) as u32 }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    /// A position beyond the end of its line, or of the text, is at that end.
    pub fn offset(&self, position: Position) -> usize {
        let (line, mut left) = (position.line as usize, position.character as usize);
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let is_reached = |c: char| {
            let after = left.checked_sub(self.encoding.width(c.encode_utf8(&mut [0; 4])));
            left = after.unwrap_or(0);
            after.is_none() || c == '\n' || c == '\r'
        };
        self.text[start..].find(is_reached).map_or(self.text.len(), |at| start + at)
    }

    pub fn span(&self, range: Range) -> Span {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        Span::new(start, end.max(start))
    }
}
