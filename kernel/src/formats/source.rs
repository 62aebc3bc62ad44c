//! The file that a model was read from, whatever its format.

use super::iges::IgesFile;
use super::info::FileInfo;
use super::step::StepFile;
use crate::brep::Face;

/// What a model was read from, kept so that saving can patch it.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub info: FileInfo,
    pub(super) file: File,
}

#[derive(Debug, Default)]
pub(super) enum File {
    /// The model was built in memory.
    #[default]
    None,
    Step(Box<StepFile>),
    Iges(IgesFile),
}

impl Source {
    /// When the file says that it was written.
    pub(super) fn time_stamp(&self) -> Option<String> {
        match &self.file {
            File::None => None,
            File::Step(file) => file.time_stamp(),
            File::Iges(file) => file.time_stamp.clone(),
        }
    }

    /// The names that the file gives a face.
    pub fn face_names(&self, face: &Face) -> Vec<String> {
        match &self.file {
            File::None => Vec::new(),
            File::Step(file) => file.face_names(face),
            File::Iges(file) => file.face_names(face),
        }
    }

    /// Every name of the part that was read at this index: its solid's, its product's, and those of the assemblies
    /// above it.
    pub fn part_names(&self, part: usize) -> Vec<String> {
        match &self.file {
            File::None => Vec::new(),
            File::Step(file) => file.part_names(part),
            File::Iges(file) => file.part_names(part),
        }
    }

    /// The colour of a face of the part that was read at this index, or else the part's, as sRGB from 0 to 1.
    pub fn colour(&self, part: usize, face: &Face) -> Option<[f32; 3]> {
        match &self.file {
            File::None => None,
            File::Step(file) => file.colour(part, face),
            File::Iges(file) => file.colour(part, face),
        }
    }
}
