//! The types of values.

use crate::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Number(Dimension),
    Triple(Dimension),
    Text,
    Bool,
    Box,
    /// Faces, features or solids.
    Selection,
    Edges,
    List(Element),
    /// Of an expression that has an error already. It fits everywhere, so that one mistake makes one diagnostic.
    Unknown,
}

/// The type of a list's values: any but a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Number(Dimension),
    Triple(Dimension),
    Text,
    Bool,
    Box,
    Selection,
    Edges,
}

impl Element {
    pub fn of(ty: Type) -> Option<Self> {
        Some(match ty {
            Type::Number(dimension) => Self::Number(dimension),
            Type::Triple(dimension) => Self::Triple(dimension),
            Type::Text => Self::Text,
            Type::Bool => Self::Bool,
            Type::Box => Self::Box,
            Type::Selection => Self::Selection,
            Type::Edges => Self::Edges,
            Type::List(_) | Type::Unknown => return None,
        })
    }

    pub fn ty(self) -> Type {
        match self {
            Self::Number(dimension) => Type::Number(dimension),
            Self::Triple(dimension) => Type::Triple(dimension),
            Self::Text => Type::Text,
            Self::Bool => Type::Bool,
            Self::Box => Type::Box,
            Self::Selection => Type::Selection,
            Self::Edges => Type::Edges,
        }
    }
}

impl Type {
    pub const NUMBER: Self = Self::Number(Dimension::NONE);
    pub const LENGTH: Self = Self::Number(Dimension::LENGTH);
    pub const ANGLE: Self = Self::Number(Dimension::ANGLE);
    pub const POINT: Self = Self::Triple(Dimension::LENGTH);
    pub const DIRECTION: Self = Self::Triple(Dimension::NONE);

    /// Whether a value of type `other` may stand where this one is wanted.
    pub fn accepts(self, other: Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) | (Self::DIRECTION, Self::POINT) => true,
            (Self::Number(a), Self::Number(b)) | (Self::Triple(a), Self::Triple(b)) => a.accepts(b),
            _ => self == other,
        }
    }

    /// The type in which two values are added or compared.
    pub fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Some(Self::Unknown),
            (Self::Number(a), Self::Number(b)) => a.common(b).map(Self::Number),
            (Self::Triple(a), Self::Triple(b)) => a.common(b).map(Self::Triple),
            _ => (self == other).then_some(self),
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number(_) | Self::Triple(_) | Self::Unknown)
    }

    /// Whether it holds faces or edges of a model.
    pub fn is_of_model(self) -> bool {
        matches!(self, Self::Selection | Self::Edges | Self::List(Element::Selection | Element::Edges))
    }

    pub fn noun(self) -> String {
        match self {
            Self::Number(dimension) => dimension.noun(),
            Self::DIRECTION | Self::POINT => "a vector".into(),
            Self::Triple(dimension) => format!("a vector in {dimension}"),
            Self::Text => "a string".into(),
            Self::Bool => "a condition".into(),
            Self::Box => "a box".into(),
            Self::Selection => "a selection".into(),
            Self::Edges => "a set of edges".into(),
            Self::List(_) => "a list".into(),
            Self::Unknown => "a value".into(),
        }
    }
}
