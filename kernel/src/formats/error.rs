//! Why a file could not be read or written.

/// A file that could not be read. The fault is the file's, never an edit's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ReadError {
    /// The kind of fault.
    pub cause: ReadCause,
    /// What is wrong, in lower case with no full stop. It names the entity, but not the line.
    pub message: String,
    /// What the user can do about it.
    pub hint: Option<String>,
    /// The byte offset of the fault in the file's text, after any unpacking and decoding from UTF-16.
    pub offset: Option<usize>,
    /// The line of the fault, counted from 1.
    pub line: Option<usize>,
    /// The text round the fault, and the byte offset of the fault within it.
    pub excerpt: Option<Box<(String, usize)>>,
    /// The number of the entity at fault.
    pub entity: Option<u64>,
}

/// The kinds of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadCause {
    /// The file is empty, or neither STEP nor IGES.
    UnknownFormat,
    /// The file stops before its end.
    Truncated,
    /// The text breaks the format's rules: bad syntax, a number out of range, a dangling or circular reference.
    Malformed,
    /// The file holds no exact solid: only meshes, surfaces or curves.
    NoSolid,
    /// A solid is not sound: its shell is open, say.
    FaultyPart,
    /// The file uses something that the format allows and the reader does not.
    Unsupported,
    /// The file is beyond a limit of size, nesting or assembly expansion.
    TooLarge,
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called. The file may be sound.
    Cancelled,
}

impl ReadError {
    pub(crate) fn new(cause: ReadCause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), hint: None, offset: None, line: None, excerpt: None, entity: None }
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ReadCause::Cancelled, "the reading was cancelled")
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Places the fault at `offset` of `text`.
    pub(crate) fn at(self, text: &[u8], offset: usize) -> Self {
        /// How much of a long line is shown on either side of the fault.
        const REACH: usize = 80;
        let offset = offset.min(text.len());
        let (before, after) = text.split_at(offset);
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        let in_line = |byte: &&u8| !matches!(byte, b'\n' | b'\r');
        let shown = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace(char::is_control, " ");
        let left = shown(&before[offset - before.iter().rev().take(REACH).take_while(in_line).count()..]);
        let right = shown(&after[..after.iter().take(REACH).take_while(in_line).count()]);
        let excerpt = Some(Box::new((format!("{left}{right}"), left.len())));
        Self { offset: Some(offset), line: Some(line), excerpt, ..self }
    }
}

/// A model that could not be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct WriteError {
    /// What is wrong, in lower case with no full stop.
    pub message: String,
}

impl WriteError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }
}

/// Saving reads parts of the source file that loading had no need of.
impl From<Box<ReadError>> for WriteError {
    fn from(error: Box<ReadError>) -> Self {
        Self::new(format!("the loaded file is damaged: {error}"))
    }
}
