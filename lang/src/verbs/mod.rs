//! The verbs of edits. Each is declared once: its words, the types of its arguments, its help and its request.
//!
//! The parser, the checker, completion, hovers and hints all read these declarations. To add a verb, declare it and
//! put it in [`VERBS`]; a test then names each editor's grammar that lacks one of its words.

mod adding;
mod arguments;
mod moving;
mod sizing;
mod solids;

use std::fmt;
use std::sync::Arc;

use pushpull_kernel::Action;

use crate::eval::{Request, Scope, Stages};
use crate::explain::Amount;
use crate::{EditReport, Fallible};

pub(crate) static VERBS: [&Verb; 15] = [
    &moving::TRANSLATE,
    &moving::ROTATE,
    &moving::PULL,
    &moving::PUSH,
    &sizing::RESIZE,
    &sizing::REMOVE,
    &moving::DRAFT,
    &moving::REPLACE,
    &adding::FILLET,
    &adding::CHAMFER,
    &adding::DRILL,
    &adding::COPY,
    &solids::MIRROR,
    &solids::SCALE,
    &solids::DETACH,
];

/// The first word of an edit, and all that goes with it.
pub(crate) struct Verb {
    pub word: &'static str,
    /// How a report says that it was done, and that it would be: `moved`, `move`.
    pub did: [&'static str; 2],
    pub kind: Kind,
    pub subject: Subject,
    /// The ways to write it. Of two that start alike, the longer comes first.
    pub forms: &'static [Form],
    pub options: &'static [EditOption],
    /// The usual form, for a hover.
    pub usage: &'static str,
    pub doc: &'static str,
    pub examples: &'static [&'static str],
    /// What other programs call it.
    pub synonyms: &'static [&'static str],
    /// Words that people put after its subject by mistake, each with a hint.
    pub mistakes: &'static [(&'static str, &'static str)],
}

/// What a verb does to the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It moves the selected faces, which are expected to be there afterwards.
    Moves,
    Removes,
    /// It makes new faces, which `let` can name.
    Adds,
    /// It changes whole solids.
    Places,
}

/// What follows the verb directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Faces,
    Edges,
    /// Nothing: the edit is of the face at the point that its `at` clause gives.
    FaceAtPoint,
}

/// One way to write a verb, and how that becomes a request to the kernel.
pub(crate) struct Form {
    pub clauses: &'static [Clause],
    pub run: fn(&mut Scope, &Request) -> Fallible<EditReport>,
}

/// Some words and the value after them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Clause {
    /// One word, or two with a space between them.
    pub words: &'static str,
    pub argument: Argument,
    pub is_optional: bool,
}

/// What the value of a clause must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    Length,
    Angle,
    Number,
    Direction,
    Point,
    /// A triple to move by.
    Shift,
    Faces,
    /// A selection that has an axis, or a direction that a `through` clause places.
    Axis,
    /// A flat face, or a direction that a `through` clause places.
    Plane,
    /// A selection or an equation.
    Target,
}

/// What may follow an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditOption {
    Using,
    KeepingTopology,
    KeepingChamfers,
    SkippingFailures,
}

/// What to ask of the kernel.
#[derive(Clone)]
pub(crate) struct Plan {
    pub action: Action,
    pub amount: Amount,
    /// The action that goes only as far as t, if the edit has stages between its ends.
    pub partial: Option<Stages>,
    /// What a report says after the verb, where the count of the selected items is not enough.
    pub object: Option<String>,
}

const fn clause(words: &'static str, argument: Argument) -> Clause {
    Clause { words, argument, is_optional: false }
}

const fn optional(words: &'static str, argument: Argument) -> Clause {
    Clause { words, argument, is_optional: true }
}

impl Verb {
    pub fn named(word: &str) -> Option<&'static Self> {
        VERBS.into_iter().find(|verb| verb.word == word)
    }

    /// The verb that someone who writes `word` most likely means.
    pub fn meant_by(word: &str) -> Option<&'static Self> {
        VERBS.into_iter().find(|verb| verb.synonyms.contains(&word))
    }

    pub fn clauses(&self) -> impl Iterator<Item = &'static Clause> + use<> {
        self.forms.iter().flat_map(|form| form.clauses)
    }
}

impl Argument {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Length => "a length",
            Self::Angle => "an angle",
            Self::Number => "a number",
            Self::Direction => "a direction",
            Self::Point => "a point",
            Self::Shift => "a vector",
            Self::Faces => "a selection",
            Self::Axis => "a direction or a selection",
            Self::Plane => "a flat face or a direction",
            Self::Target => "a selection or an equation",
        }
    }
}

impl EditOption {
    /// For an edit that moves faces.
    const OF_MOVES: &[Self] = &[Self::Using, Self::KeepingTopology, Self::KeepingChamfers];
    pub const ALL: &[Self] = &[Self::Using, Self::KeepingTopology, Self::KeepingChamfers, Self::SkippingFailures];

    pub fn words(self) -> &'static str {
        match self {
            Self::Using => "using",
            Self::KeepingTopology => "keeping topology",
            Self::KeepingChamfers => "keeping chamfers",
            Self::SkippingFailures => "skipping failures",
        }
    }
}

impl Plan {
    /// An edit that is made in one step.
    fn whole(action: Action) -> Self {
        Self { action, amount: Amount::Share, partial: None, object: None }
    }

    /// An edit that can stop at any value of its amount. `action` gives the request for one.
    pub fn gradual(amount: Amount, action: impl Fn(f64) -> Action + Send + Sync + 'static) -> Self {
        let partial = move |t: f64| action(amount.value_at(t));
        Self { action: partial(1.0), amount, partial: Some(Stages(Arc::new(partial))), object: None }
    }

    pub fn described_as(self, object: String) -> Self {
        Self { object: Some(object), ..self }
    }
}

impl fmt::Debug for Verb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word)
    }
}

impl PartialEq for Verb {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}
