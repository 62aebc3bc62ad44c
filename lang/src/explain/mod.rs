//! Faces, edits and their failures, in the words that a person would use.

mod amount;
mod critical;
mod effects;
mod faces;
mod items;
mod refusal;
mod summary;

pub(crate) use amount::Amount;
pub(crate) use critical::critical_note;
pub(crate) use effects::{passed_over, side_effects, stale_pmi};
pub use faces::{describe_face, describe_scheme};
pub(crate) use faces::{describe_item, direction};
use items::left_items;
pub(crate) use refusal::refusal;
