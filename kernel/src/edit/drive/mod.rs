//! Tangent constraints: where the selected and driven faces' surfaces are for each t.

mod course;
mod join;
mod member;
mod motion;
mod planner;
mod rank;
mod rings;
mod rolling;
mod system;
mod track;

pub(super) use course::{Course, Ends};
pub(crate) use motion::{Draft, Goal, Motion, Ride};
pub(super) use planner::{Allowances, Plan, Planner};
pub(super) use rings::{Ranked, Rings, round_fillets};
pub(super) use rolling::stated_radius;
