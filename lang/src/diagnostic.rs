//! Errors, warnings and notes, as data.

use std::fmt;
use std::path::PathBuf;

use pushpull_kernel::FaceRef;

use crate::Span;

/// Something to tell the script's author. Messages are in lower case, without a full stop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind of thing happened; it also fixes the severity.
    pub code: Code,
    /// The cause, in one line.
    pub message: String,
    /// The place in the script, if there is one.
    pub span: Option<Span>,
    /// Remarks on places in the script.
    pub labels: Vec<(Span, String)>,
    /// What the author might do.
    pub helps: Vec<String>,
    /// A change to the script that an editor can apply.
    pub fix: Option<Fix>,
    /// The place in another file that is at fault.
    pub place: Option<Box<FilePlace>>,
    /// For a refused edit, the share of it that can be made, from 0 to 1.
    pub reach: Option<f64>,
    /// The faces at fault, in the model before the edit.
    pub faces: Vec<FaceRef>,
    /// Where in the model it goes wrong, if that is one place.
    pub point: Option<[f64; 3]>,
}

/// A replacement of some of a script's text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// The text that goes.
    pub span: Span,
    /// The text that comes.
    pub replacement: String,
}

/// A place in a part's file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FilePlace {
    /// The file.
    pub path: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// The text around the place.
    pub excerpt: String,
    /// The byte of `excerpt` that is at fault.
    pub offset: usize,
}

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something that happened as it should.
    Note,
    /// Something that may not be what the author meant.
    Warning,
    /// The script failed.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $doc:literal,)*) => {
        /// The stable name of a kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $doc] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code as reports write it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The severity of every diagnostic that has this code.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error "The text is not a statement.",
    DecimalComma "decimal-comma" Error "A number has a comma for its decimal point.",
    TooDeep "too-deep" Error "Brackets nest beyond the limit.",
    UnknownUnit "unknown-unit" Error "A number is followed by something that is not a unit.",
    UnknownName "unknown-name" Error "A name or function is not defined.",
    ReservedName "reserved-name" Error "A name belongs to the language.",
    HiddenName "hidden-name" Warning "In a condition, a measure hides a name of the script.",
    WrongType "wrong-type" Error "A value is of the wrong kind or dimension.",
    MissingUnit "missing-unit" Error "A bare number stands where an angle is wanted.",
    WrongArguments "wrong-arguments" Error "A function has too many or too few arguments.",
    BadValue "bad-value" Error "A value is out of range, or not finite.",
    Usage "usage" Error "The command line is wrong.",
    BadSet "bad-set" Error "An override names no parameter, or does not fit it.",
    NoModel "no-model" Error "Nothing has been loaded yet.",
    CannotRead "cannot-read" Error "A file cannot be opened.",
    BadPart "bad-part" Error "A file holds no part that can be understood.",
    UnknownFormat "unknown-format" Error "A path's extension names no format that can be saved.",
    OverwritesInput "overwrites-input" Error "A save would replace a file that the script loads.",
    CannotWrite "cannot-write" Error "A file cannot be saved.",
    EmptySelection "empty-selection" Error "A selection matches nothing.",
    StaleName "stale-name" Error "A name holds faces of a part that another `load` has replaced.",
    NoSuchMeasure "no-such-measure" Error "A selection has no single such measure.",
    AssertionFailed "assertion-failed" Error "An assertion is false.",
    UnreachableTarget "unreachable-target" Error "No distance along the direction meets the target.",
    CannotStayTangent "cannot-stay-tangent" Error "The scheme cannot keep every tangent join.",
    FacesSeparate "faces-separate" Error "Faces that must meet no longer do.",
    SolidVanishes "solid-vanishes" Error "No material is left.",
    TopologyChanges "topology-changes" Error "An edit that must keep the topology meets a critical point.",
    UnsupportedGeometry "unsupported-geometry" Error "The edit touches geometry that cannot be edited.",
    FaultyInput "faulty-input" Error "The part was already faulty where the edit touches it.",
    BadEdit "bad-edit" Error "The edit makes no sense for these faces.",
    Unresolved "unresolved" Error "No valid solid was found past a critical point.",
    Cancelled "cancelled" Error "The run was stopped.",
    PartFault "part-fault" Warning "A loaded file has a fault that did not stop the reading.",
    FaceVanished "face-vanished" Warning "A face that an edit moved has vanished.",
    NoEffect "no-effect" Warning "An edit leaves the part as it was, or a script is empty.",
    FarFacesMoved "far-faces-moved" Warning "To keep the joins, `auto` moved faces that are neither blends nor in ring 1.",
    TouchesItself "touches-itself" Warning "The result has no thickness somewhere.",
    ChamferChanged "chamfer-changed" Warning "An edit changed the size of a chamfer beside a face that it moved.",
    PmiStale "pmi-stale" Warning "A saved file has dimensions or tolerances that no longer fit the part.",
    ItemSkipped "item-skipped" Warning "An edit that may skip failures left an item as it was.",
    CriticalPoint "critical-point" Note "The topology changes on the way.",
    PassedOver "passed-over" Note "An edit of all the holes leaves out bores that are not round.",
    SharedPart "shared-part" Note "An edit changes a solid that is placed more than once.",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Diagnostic {
    /// A diagnostic with no place in the script.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let (message, (labels, helps, faces)) = (message.into(), Default::default());
        Self { code, message, span: None, labels, helps, fix: None, place: None, reach: None, faces, point: None }
    }

    /// Adds a remark on a place. The first one gives the diagnostic its place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.span.get_or_insert(span);
        self.labels.push((span, text.into()));
        self
    }

    /// Adds a hint.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// Whether the script failed by this.
    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub(crate) fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }

    /// Offers the candidate that `word` is most likely a typo for, if there is one.
    pub(crate) fn suggest<'a>(self, span: Span, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")).fix(span, meant),
            None => self,
        }
    }

    /// Adds a hint unless there is one.
    pub(crate) fn or_help(self, text: impl Into<String>) -> Self {
        if self.helps.is_empty() { self.help(text) } else { self }
    }

    pub(crate) fn moved(mut self, from: usize, to: usize) -> Self {
        let labels = self.labels.iter_mut().map(|(span, _)| span);
        for span in labels.chain(&mut self.span).chain(self.fix.as_mut().map(|fix| &mut fix.span)) {
            *span = span.moved(from, to);
        }
        self
    }
}

/// A word may have one typo for this many letters. With more, unrelated short words would match.
const LETTERS_PER_TYPO: usize = 3;
/// However long a word is, more typos than this make it another word.
const MOST_TYPOS: usize = 3;

/// The nearest candidate by edit distance, if it is near enough for `word` to be a misspelling of it.
pub(crate) fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let allowed =
        word.chars().count().div_ceil(LETTERS_PER_TYPO).min(word.chars().count().saturating_sub(1)).min(MOST_TYPOS);
    let near = candidates.into_iter().filter(|other| *other != word && other.len().abs_diff(word.len()) <= 2 * allowed);
    let first_letter_differs = |other: &str| other.to_lowercase().chars().next() != lower.chars().next();
    let scored =
        near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), first_letter_differs(other), other));
    scored
        .filter(|(typos, ..)| *typos <= allowed)
        .min_by_key(|(typos, late, _)| (*typos, *late))
        .map(|(.., other)| other)
}
