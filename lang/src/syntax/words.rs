//! The words of the language.

use crate::verbs::{EditOption, VERBS};

/// Each begins a statement wherever it begins a line. The words of later statements are free as names, so that no
/// script changes its meaning when the language grows.
pub(crate) const RESERVED_STATEMENTS: &[&str] = &[
    "load",
    "save",
    "let",
    "param",
    "translate",
    "rotate",
    "pull",
    "push",
    "resize",
    "remove",
    "scheme",
    "probe",
    "assert",
    "print",
];

/// The words that begin statements.
pub(crate) fn statements() -> impl Iterator<Item = &'static str> + Clone {
    let verbs = VERBS.into_iter().map(|verb| verb.word);
    ["load", "save", "let", "param"].into_iter().chain(verbs).chain(["scheme", "probe", "for", "assert", "print"])
}

pub(crate) fn begins_statement(word: &str) -> bool {
    statements().any(|other| other == word)
}

/// Every word that is a keyword somewhere. Some come more than once.
pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    let clauses = VERBS.into_iter().flat_map(|verb| verb.clauses()).map(|clause| clause.words);
    let phrases = clauses.chain(EditOption::ALL.iter().map(|option| option.words()));
    let lists = [FILTERS, OPERATORS, CLAUSES, CONTEXTUAL].into_iter().flatten().copied();
    statements().chain(lists).chain(phrases.flat_map(|words| words.split(' ')))
}

/// Each begins a filter.
pub(crate) const FILTERS: &[&str] = &[
    "facing", "parallel", "farthest", "nearest", "largest", "smallest", "inside", "where", "touching", "tangent",
    "coaxial", "coplanar", "named", "of",
];

/// Each joins two operands, or stands before one.
pub(crate) const OPERATORS: &[&str] = &["and", "or", "not", "except", "within"];

/// Each joins the parts of a statement, and is reserved.
pub(crate) const CLAUSES: &[&str] =
    &["by", "along", "until", "about", "through", "to", "with", "at", "using", "keeping", "resizing"];

/// Keywords only after another one, and free as names elsewhere.
pub(crate) const CONTEXTUAL: &[&str] =
    &["face", "edge", "feature", "in", "id", "solid", "topology", "ring", "none", "auto"];

/// Whether a word can never be a name.
pub(crate) fn is_reserved(word: &str) -> bool {
    [RESERVED_STATEMENTS, FILTERS, OPERATORS, CLAUSES].iter().any(|words| words.contains(&word))
}

macro_rules! vocabulary {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident $word:literal),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            pub const WORDS: &[&str] = &[$($word),*];

            pub fn named(word: &str) -> Option<Self> {
                match word {
                    $($word => Some(Self::$variant),)*
                    _ => None,
                }
            }

            #[allow(dead_code, reason = "messages name the words of only some vocabularies")]
            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }
    )*};
}

vocabulary! {
    /// Where a selection starts. A name of the script may hide one.
    Source {
        Faces "faces", Planes "planes", Cylinders "cylinders", Cones "cones", Spheres "spheres", Tori "tori",
        Freeform "freeform", Holes "holes", Bosses "bosses", Fillets "fillets", Chamfers "chamfers",
        Counterbores "counterbores", Countersinks "countersinks", Teardrops "teardrops", Slots "slots",
        Pockets "pockets", Pads "pads", Edges "edges", Solids "solids",
    }
    /// A measure of the item that a `where` looks at.
    Property {
        Radius "radius", Diameter "diameter", Area "area", Depth "depth", Blind "blind", X "x", Y "y", Z "z",
        Width "width", Length "length", Volume "volume", Convex "convex", Concave "concave",
    }
    /// A name that always has its value.
    Constant { X "x", Y "y", Z "z", True "true", False "false" }
    /// Functions have a name space of their own.
    Function {
        Count "count", Volume "volume", Area "area", Radius "radius", Diameter "diameter", Depth "depth",
        Center "center", Normal "normal", Axis "axis", Distance "distance", Bounds "bounds", Box "box",
        Min "min", Max "max", Abs "abs", Sqrt "sqrt", Sin "sin", Cos "cos", Tan "tan",
        Width "width", Length "length", Asin "asin", Acos "acos", Atan2 "atan2", Round "round", Range "range",
    }
    /// What may follow a dot.
    Member { X "x", Y "y", Z "z", Min "min", Max "max", Size "size", Center "center" }
}

impl Property {
    /// The measure that `word` means inside `where`. `is_defined` says whether the script has a name like it.
    pub fn meant_by(word: &str, is_defined: bool) -> Option<Self> {
        use Property::{Area, Blind, Depth, Diameter, Radius, X, Y, Z};
        // These hide a name of the script. A name hides any other, since the script may be older than the measure.
        Self::named(word).filter(|it| !is_defined || matches!(it, Radius | Diameter | Area | Depth | Blind | X | Y | Z))
    }

    /// Whether it is true or false, and not a number.
    pub fn is_condition(self) -> bool {
        matches!(self, Self::Blind | Self::Convex | Self::Concave)
    }
}

/// The schemes whose words are not reserved: they mean a scheme only where the script has no such name.
pub(crate) fn named_scheme(word: &str) -> Option<pushpull_kernel::Driven> {
    match word {
        "blends" => Some(pushpull_kernel::Driven::Blends),
        "reseat" => Some(pushpull_kernel::Driven::Reseat),
        _ => None,
    }
}
