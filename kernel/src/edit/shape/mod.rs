//! Edits that give faces new shapes, or add faces: offsets of free-form faces, replace, drill and copy.

mod copy;
mod drill;
mod feature;
mod graft;
mod jump;
pub(super) mod offset;
mod replace;
mod stamp;
mod tool;

pub(super) use self::copy::{Pattern, copy};
pub(super) use self::drill::Drill;
pub(super) use self::replace::replace;
