//! Signs that a valid solid is not the one that was asked for.

use pushpull_kernel::Action;
use pushpull_lang::EditReport;

/// A box round a free-form face is tight only to about this share of its size.
const BOX_SLACK: f64 = 2e-3;
/// Measuring a solid again after an edit changes its volume by up to this share.
const VOLUME_SLACK: f64 = 1e-7;
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// What an edit has done that none of its kind can.
pub fn misdeed(report: &EditReport) -> Option<&'static str> {
    let (before, after) = (&report.before, &report.outcome.model);
    let gain = || after.volume_gain(before) / before.volume().abs();
    let has_outgrown = || {
        let (old, new) = (before.bounds(), after.bounds());
        let size = (0..3).map(|axis| old.max[axis] - old.min[axis]).fold(0.0, f64::hypot);
        (0..3).any(|axis| (old.min[axis] - new.min[axis]).max(new.max[axis] - old.max[axis]) > BOX_SLACK * size)
    };
    // Faces that follow may go the other way. Where a part's faces cross, or lie on each other, its volume says little.
    let (is_plain, is_sound) = (|| report.outcome.driven.is_empty(), || before.defects().is_empty());
    match report.edit.action {
        Action::Fillet { .. } | Action::Chamfer { .. } | Action::Drill { .. } if has_outgrown() => {
            Some("the part has grown out of its box")
        }
        Action::Drill { .. } if gain() > VOLUME_SLACK => Some("drilling has added material"),
        Action::Offset(by) if is_plain() && gain() * by.signum() < -VOLUME_SLACK && is_sound() => {
            Some("the volume has changed the wrong way")
        }
        Action::Offset(_) if is_plain() && gain().abs() < ROUNDING && is_sound() => Some("the volume has not changed"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use pushpull_kernel::Cancel;
    use pushpull_lang::{Evaluator, Options, quote};

    use super::*;

    #[test]
    fn a_pull_is_no_result_for_a_push_or_a_drill() {
        let part = quote(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/parts/block.step"));
        let script = format!("load {part}\npull planes facing +z by 1mm");
        let run = Evaluator::default().run(&script, &Options::default(), &Cancel::default());
        let mut report = EditReport::clone(run.edits().next().unwrap().1);
        assert_eq!(misdeed(&report), None);
        report.edit.action = Action::Offset(-1.0);
        assert_eq!(misdeed(&report), Some("the volume has changed the wrong way"));
        report.edit.action = Action::Drill { diameter: 1.0, at: [0.0; 3], along: [0.0, 0.0, 1.0], depth: None };
        assert_eq!(misdeed(&report), Some("the part has grown out of its box"));
    }
}
