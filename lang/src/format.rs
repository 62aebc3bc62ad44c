//! The formats that `save` knows.

use std::path::Path;

use crate::wording::either;
use crate::{Code, Diagnostic, Fallible, Span};

/// What a model can be saved as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.step` or `.stp`.
    Step,
    /// `.stl`.
    Stl,
    /// `.3mf`.
    ThreeMf,
    /// `.glb`.
    Glb,
    /// `.png`.
    Png,
}

const EXTENSIONS: [(&str, Format); 6] = [
    ("step", Format::Step),
    ("stp", Format::Step),
    ("stl", Format::Stl),
    ("3mf", Format::ThreeMf),
    ("glb", Format::Glb),
    ("png", Format::Png),
];

impl Format {
    pub(crate) fn of(path: &str, span: Span) -> Fallible<Self> {
        let extension = Path::new(path).extension().and_then(|text| text.to_str()).unwrap_or_default();
        if let Some((_, format)) = EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)) {
            return Ok(*format);
        }
        let message = match extension {
            "" => "the file name needs an extension".into(),
            _ => format!("cannot save as `.{extension}`"),
        };
        let known = either(EXTENSIONS.map(|(known, _)| format!("`.{known}`")));
        let error = Diagnostic::new(Code::UnknownFormat, message).label(span, "unknown format");
        Err(error.help(format!("end the path in {known}")).into())
    }
}
