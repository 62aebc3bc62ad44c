//! Schemes and tangent constraints: where the selected and driven faces' surfaces are for each t.

mod course;
mod drafts;
mod join;
mod member;
mod motion;
mod planner;
mod rank;
mod rings;
mod rolling;
mod scheme;
mod system;
mod track;
mod used_up;

pub(crate) use motion::{Motion, Ride};
pub(crate) use scheme::{Drive, Followers, Made};
