//! STEP (ISO 10303-21). The file's text is kept, so that saving can patch it.

mod colours;
mod entity;
mod fault;
mod index;
mod lexer;
mod pmi;
mod read;
mod records;
mod role;
mod short_names;
mod solid_source;
mod spelling;
mod strings;
mod units;
mod write;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use entity::Exchange;
use index::Index;
pub(super) use index::is_step;
use read::{Contents, Tree};
pub(super) use write::fresh;

use self::solid_source::SolidSource;
use super::info::{FileInfo, typical_face};
use super::{ReadCause, ReadError};
use crate::Cancel;
use crate::brep::Face;
use crate::model::Part;

/// A STEP file that a model was read from.
pub(super) struct StepFile {
    text: Vec<u8>,
    /// The file's bytes, if they had to be decoded or tidied to give `text`.
    verbatim: Option<Vec<u8>>,
    index: Index,
    /// One for each of the model's parts.
    solids: Vec<SolidSource>,
    /// Whether some solid was sewn from surface models. Such a file cannot be patched, and is written anew.
    is_sewn: bool,
    tree: Tree,
    has_pmi: bool,
    colours: OnceLock<FxHashMap<u64, [f32; 3]>>,
}

/// A text that has been read.
struct Read {
    index: Index,
    contents: Contents,
    /// What was indexed in its place, if it has unusual spellings.
    respelt: Option<Vec<u8>>,
}

impl Read {
    fn of(text: &[u8], cancel: &Cancel) -> Result<Self, ReadError> {
        let index = |text: &[u8]| Index::new(text, cancel).map_err(|fault| fault::located(*fault, text));
        let contents = |text: &[u8], index: &Index| {
            read::contents(Exchange { text, index }, cancel).map_err(|fault| fault::located(*fault, text))
        };
        let given = index(text)?;
        let full = given.has_short_names.then(|| spelling::with_full_names(text));
        let (text, known) = match &full {
            Some(full) => (&full[..], index(full)?),
            None => (text, given),
        };
        match contents(text, &known) {
            Ok(contents) => Ok(Self { index: known, contents, respelt: full }),
            Err(fault) if fault.cause == ReadCause::Malformed => {
                let simple = spelling::with_simple_topology(Exchange { text, index: &known });
                let index = (simple != text).then(|| index(&simple)).ok_or(fault)??;
                Ok(Self { contents: contents(&simple, &index)?, index, respelt: Some(simple) })
            }
            Err(fault) => Err(fault),
        }
    }
}

impl std::fmt::Debug for StepFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "StepFile({} entities)", self.index.records.len())
    }
}

impl StepFile {
    /// `verbatim` is what `text` was decoded from, if that differs.
    pub fn read(
        text: Vec<u8>,
        verbatim: Option<Vec<u8>>,
        cancel: &Cancel,
    ) -> Result<(Self, Vec<Part>, FileInfo), ReadError> {
        let (Read { index, contents, respelt }, text, verbatim) = match Read::of(&text, cancel) {
            Ok(read) => (read, text, verbatim),
            Err(fault) => {
                let could_be_layout = matches!(fault.cause, ReadCause::Malformed | ReadCause::Truncated);
                let tidy = could_be_layout.then(|| lexer::tidied(&text)).filter(|tidy| *tidy != text);
                let retried = tidy.and_then(|tidy| Some((Read::of(&tidy, cancel).ok()?, tidy)));
                let (read, tidy) = retried.ok_or(if cancel.is_cancelled() { ReadError::cancelled() } else { fault })?;
                (read, tidy, verbatim.or(Some(text)))
            }
        };
        let (text, verbatim) = match respelt {
            Some(respelt) => (respelt, verbatim.or(Some(text))),
            None => (text, verbatim),
        };
        let Contents { parts, solids, info, is_sewn, tree, has_pmi } = contents;
        Ok((Self { text, verbatim, index, solids, is_sewn, tree, has_pmi, colours: OnceLock::new() }, parts, info))
    }

    fn exchange(&self) -> Exchange<'_> {
        Exchange { text: &self.text, index: &self.index }
    }

    pub fn face_names(&self, face: &Face) -> Vec<String> {
        face.entities.iter().filter_map(|id| self.exchange().get(*id)?.name()).collect()
    }

    pub fn part_names(&self, part: usize) -> Vec<String> {
        self.solids.get(part).map(|solid| solid.names.clone()).unwrap_or_default()
    }

    fn colours(&self) -> &FxHashMap<u64, [f32; 3]> {
        self.colours.get_or_init(|| colours::colours(self.exchange()))
    }

    pub fn colour(&self, part: usize, face: &Face) -> Option<[f32; 3]> {
        let typical = face.entities.is_empty().then(|| self.typical_face(part)).flatten();
        let mut entities = face.entities.iter().chain(&typical).chain([&self.solids.get(part)?.entity]);
        entities.find_map(|id| self.colours().get(id)).copied()
    }

    /// The face whose colour a new face of the part takes. `None` if most of its faces have no colour of their own.
    fn typical_face(&self, part: usize) -> Option<u64> {
        let solid = self.solids.get(part)?;
        *solid.typical.get_or_init(|| typical_face(&solid.body, self.colours()))
    }

    pub fn time_stamp(&self) -> Option<String> {
        self.exchange().header(b"FILE_NAME")?.skipping(1).ok()?.name()
    }
}
