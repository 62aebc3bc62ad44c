//! The script that the page shows, with its run.

use pushpull_lang::Run;

#[derive(Default)]
pub(super) struct Script {
    pub text: String,
    pub run: Run,
    /// The first of its statements to differ from the run before.
    pub changed: Option<usize>,
}
