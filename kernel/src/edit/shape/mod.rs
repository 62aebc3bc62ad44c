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
use super::Failure;
use super::path::{Refusal, refusal};
use crate::brep::FaceId;
use crate::geometry::Point;

fn bad_request(message: impl Into<String>, faces: impl IntoIterator<Item = FaceId>, point: Option<Point>) -> Refusal {
    refusal(Failure::BadRequest(message.into()), faces, point, 0.0)
}
