//! Selectors that the language writes for its user. Each is tried by the evaluator before it is offered.

mod dial;
mod edges;
mod face;
mod groups;
mod search;

pub use dial::Dial;
pub use edges::selector_for_edges;
pub use face::{selector_for, selector_for_faces, whole_feature};
pub use groups::{Group, feature_groups, solid_selectors};

use pushpull_kernel::Model;

use crate::Selection;
use crate::eval::select;
use crate::syntax::lexer::quote;
use crate::syntax::words::Source;

/// A selector, and what it matches.
#[derive(Clone, Debug)]
struct Candidate {
    text: String,
    matches: Selection,
}

impl Candidate {
    fn of(model: &Model, source: Source) -> Self {
        Self { text: source.word().to_owned(), matches: source.items(model) }
    }

    /// This selector with one more filter.
    fn then(&self, model: &Model, filter: &str) -> Self {
        Self { text: format!("{} {filter}", self.text), matches: select(model, Some(&self.matches), filter) }
    }
}

/// A name as a string of the language, unless it is one that nobody could type.
fn quotable(name: &str) -> Option<String> {
    (!name.trim().is_empty() && !name.contains(char::is_control)).then(|| quote(name))
}
