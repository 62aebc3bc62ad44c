//! The `.pp` language: syntax, checking and evaluation. It prints nothing and writes no file.
//!
//! ```
//! use pushpull_kernel::Cancel;
//! use pushpull_lang::{Evaluator, Options};
//!
//! let run = Evaluator::default().run("print 1in + 2mm", &Options::default(), &Cancel::default());
//! assert_eq!(run.steps[0].printed.as_deref(), Some("27.4 mm"));
//! ```

mod check;
mod diagnostic;
pub mod editor;
mod eval;
mod explain;
mod format;
mod select;
mod span;
mod suggest;
mod syntax;
mod text;
mod units;
mod value;
mod verbs;
mod wording;

pub use diagnostic::{Code, Diagnostic, FilePlace, Fix, Severity};

pub use eval::{EditReport, Evaluator, Options, Output, Round, Run, Step, file_stamp, io_cause, load_part, real_path};

pub use explain::{describe_face, describe_scheme};

pub use format::Format;

pub use select::Selection;

pub use span::Span;

pub use suggest::{
    Dial, Group, feature_groups, selector_for, selector_for_edges, selector_for_faces, solid_selectors, whole_feature,
};

pub use syntax::is_incomplete;
pub use syntax::lexer::quote;

pub use text::decode_script;

pub use units::Dimension;

pub use value::Value;

type Vector = nalgebra::Vector3<f64>;

/// Diagnostics are large and rare, so they travel boxed.
type Fallible<T> = Result<T, Box<Diagnostic>>;
