//! Lines and columns in a script, as messages give them.

use pushpull_lang::Span;

/// Where a text's lines start.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, starts: [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.starts.partition_point(|start| *start <= span.start)
    }

    /// The line and the column, in characters, of a byte. Both count from 1.
    pub fn place(&self, offset: usize) -> (usize, usize) {
        let line = self.line(Span::new(offset, offset));
        (line, self.text.get(self.starts[line - 1]..offset).map_or(0, |before| before.chars().count()) + 1)
    }
}
