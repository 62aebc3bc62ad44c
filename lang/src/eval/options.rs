//! What the caller decides about a run.

use std::path::PathBuf;

/// What a run depends on besides its script.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The folder that the script's paths are relative to.
    pub folder: PathBuf,
    /// For each `param` to override, its name and the text of its value.
    pub overrides: Vec<(String, String)>,
    /// Whether `save` may replace a file that the script loads.
    pub overwrite_input: bool,
    /// Whether to run the statements before the first syntax or type error, as an editor wants. Otherwise none runs.
    pub run_up_to_error: bool,
}
