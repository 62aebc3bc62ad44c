//! File formats: bytes to `brep` and back.

mod error;
mod iges;
mod info;
mod input;
pub(crate) mod limits;
mod mesh;
mod picture;
mod sew;
mod source;
mod step;

use std::borrow::Cow;
use std::sync::Arc;

pub use error::{ReadCause, ReadError, WriteError};
pub use input::decode_text;
pub use picture::Picture;

pub use self::info::FileInfo;
use self::source::File;
pub(crate) use self::source::Source;
use crate::Cancel;
use crate::model::Model;
use iges::IgesFile;
use step::StepFile;

impl Model {
    /// The size of the largest file that [`read`](Self::read) takes.
    pub const MAX_FILE_BYTES: usize = limits::FILE_BYTES;

    /// Reads a STEP or IGES file. The content decides which, and may be gzipped or in UTF-16.
    pub fn read(bytes: Vec<u8>) -> Result<Self, ReadError> {
        Self::read_until(bytes, &Cancel::default())
    }

    /// As [`read`](Self::read), unless it is cancelled first.
    pub fn read_until(bytes: Vec<u8>, cancel: &Cancel) -> Result<Self, ReadError> {
        cancel.interrupting(|| Self::read_any(bytes, cancel)).ok_or_else(ReadError::cancelled)?
    }

    fn read_any(bytes: Vec<u8>, cancel: &Cancel) -> Result<Self, ReadError> {
        let bytes = input::unpack(bytes)?;
        let (text, verbatim) = match input::narrowed(&bytes) {
            Some(text) => (text, Some(bytes)),
            None => (bytes, None),
        };
        let unmarked = text.strip_prefix(input::UTF8_MARK).unwrap_or(&text);
        let (file, parts, info) = if step::is_step(&text) {
            let (file, parts, info) = StepFile::read(text, verbatim, cancel)?;
            (File::Step(file.into()), parts, info)
        } else if iges::is_iges(unmarked) {
            let (file, parts, info) = IgesFile::read(unmarked, cancel)?;
            (File::Iges(file), parts, info)
        } else {
            return Err(input::stranger(&text));
        };
        Ok(Self { parts, source: Arc::new(Source { info, file }) })
    }

    /// The model as a STEP file. If it was read from one, only the entities that edits changed differ.
    pub fn to_step(&self) -> Result<Vec<u8>, WriteError> {
        Ok(self.to_step_pieces()?.concat())
    }

    /// The same file as pieces to be written in turn, which spares a copy of all that has not changed.
    pub fn to_step_pieces(&self) -> Result<Vec<Cow<'_, [u8]>>, WriteError> {
        match &self.source.file {
            File::Step(file) if file.can_patch(&self.parts) => file.patched(&self.parts),
            _ => Ok(vec![step::fresh(&self.parts, &self.source)?.into()]),
        }
    }

    /// A sentence for each dimension, tolerance or drawn annotation that [`to_step`](Self::to_step) leaves out of date.
    pub fn stale_pmi(&self) -> Vec<String> {
        match &self.source.file {
            File::Step(file) => file.stale_pmi(&self.parts),
            _ => Vec::new(),
        }
    }

    /// What the file that the model was read from says about itself.
    pub fn file_info(&self) -> &FileInfo {
        &self.source.info
    }
}
