//! Edits that give faces new shapes, or add faces: offsets of free-form faces, replace, drill and copy.

pub(super) mod offset;
mod replace;

pub(crate) use self::replace::replace;
