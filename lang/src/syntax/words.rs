//! The words of the language.

/// Each begins a statement.
pub(crate) const STATEMENTS: &[&str] = &[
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

/// Each begins a filter.
pub(crate) const FILTERS: &[&str] = &[
    "facing", "parallel", "farthest", "nearest", "largest", "smallest", "inside", "where", "touching", "tangent",
    "coaxial", "coplanar", "named", "of",
];

/// Each joins two operands, or stands before one.
pub(crate) const OPERATORS: &[&str] = &["and", "or", "not", "except", "within"];

/// Each joins the parts of a statement.
pub(crate) const CLAUSES: &[&str] =
    &["by", "along", "until", "about", "through", "to", "with", "at", "using", "keeping", "resizing"];

/// Keywords only after another one, and free as names elsewhere.
pub(crate) const CONTEXTUAL: &[&str] = &["face", "id", "solid", "topology", "ring", "none", "auto"];

/// Whether a word can never be a name.
pub(crate) fn is_reserved(word: &str) -> bool {
    [STATEMENTS, FILTERS, OPERATORS, CLAUSES].iter().any(|words| words.contains(&word))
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
    }
    /// A measure of the item that a `where` looks at. There it hides every other meaning of its word.
    Property { Radius "radius", Diameter "diameter", Area "area", Depth "depth", Blind "blind", X "x", Y "y", Z "z" }
    /// A name that always has its value.
    Constant { X "x", Y "y", Z "z", True "true", False "false" }
    /// Functions have a name space of their own.
    Function {
        Count "count", Volume "volume", Area "area", Radius "radius", Diameter "diameter", Depth "depth",
        Center "center", Normal "normal", Axis "axis", Distance "distance", Bounds "bounds", Box "box",
        Min "min", Max "max", Abs "abs", Sqrt "sqrt", Sin "sin", Cos "cos", Tan "tan",
    }
    /// What may follow a dot.
    Member { X "x", Y "y", Z "z", Min "min", Max "max", Size "size", Center "center" }
}
