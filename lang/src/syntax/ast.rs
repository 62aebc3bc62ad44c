//! The syntax tree. Runs of operators and of filters are flat lists, so only brackets make it deep.

use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    /// From its first token to its last.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum StatementKind {
    Load(Expr),
    Save(Expr),
    Let {
        name: Name,
        value: Expr,
        is_param: bool,
    },
    Edit(Box<Edit>),
    Scheme(Scheme),
    Assert(Expr),
    Print(Vec<Expr>),
    /// A line with a syntax error, and the name that it was meant to define.
    Invalid(Option<Name>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edit {
    pub is_probe: bool,
    pub faces: Expr,
    pub verb: Verb,
    pub scheme: Option<Scheme>,
    /// The words `keeping topology`.
    pub keep_topology: Option<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verb {
    Translate {
        by: Expr,
        along: Option<Expr>,
    },
    /// The target is a selection or an equation.
    TranslateUntil {
        along: Expr,
        target: Expr,
    },
    Rotate {
        by: Expr,
        about: Expr,
        through: Option<Expr>,
    },
    Pull(Expr),
    Push(Expr),
    Resize {
        to: Expr,
        is_diameter: bool,
    },
    Remove,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scheme {
    pub driven: Driven,
    pub resizing: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Driven {
    Auto,
    None,
    Ring(Expr),
    Faces(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExprKind {
    Number(f64, Option<Name>),
    Text(String),
    /// A name of the script, a source, a constant or a property.
    Name(String),
    /// Brackets round one value, or round the three of a triple.
    Brackets(Vec<Expr>),
    Call(Name, Vec<Expr>),
    Members(Box<Expr>, Vec<Name>),
    Unary(Unary, Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Compare(Box<Comparison>),
    FaceAt(Box<Expr>),
    FaceId(Box<Expr>),
    Filtered(Box<Expr>, Vec<Filter>),
    /// Brackets with a syntax error inside.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Or,
    And,
    Union,
    Except,
    Intersect,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
    pub within: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Filter {
    pub kind: FilterKind,
    /// Missing only for `largest` and `smallest`.
    pub argument: Option<Expr>,
    /// The angle after `facing` or `parallel to`.
    pub within: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FilterKind {
    Facing,
    Parallel,
    Farthest,
    Nearest,
    Largest,
    Smallest,
    Inside,
    Where,
    Touching,
    Tangent,
    Coaxial,
    Coplanar,
    Named,
    OfSolid,
}

impl Statement {
    /// The outermost expressions, in the order of the text.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Load(value)
            | StatementKind::Save(value)
            | StatementKind::Assert(value)
            | StatementKind::Let { value, .. } => vec![value],
            StatementKind::Print(values) => values.iter().collect(),
            StatementKind::Scheme(scheme) => scheme.argument().into_iter().collect(),
            StatementKind::Edit(edit) => {
                let scheme = edit.scheme.as_ref().and_then(Scheme::argument);
                [&edit.faces].into_iter().chain(edit.verb.arguments()).chain(scheme).collect()
            }
            StatementKind::Invalid(_) => Vec::new(),
        }
    }
}

impl Edit {
    /// What says how far the edit goes. For `remove`, that is its faces.
    pub fn amount_span(&self) -> Span {
        match &self.verb {
            Verb::TranslateUntil { target, .. } => target.span,
            verb => verb.arguments().first().map_or(self.faces.span, |amount| amount.span),
        }
    }
}

impl Verb {
    pub fn arguments(&self) -> Vec<&Expr> {
        match self {
            Self::Translate { by, along } => [by].into_iter().chain(along).collect(),
            Self::TranslateUntil { along, target } => vec![along, target],
            Self::Rotate { by, about, through } => [by, about].into_iter().chain(through).collect(),
            Self::Pull(amount) | Self::Push(amount) | Self::Resize { to: amount, .. } => vec![amount],
            Self::Remove => Vec::new(),
        }
    }
}

impl Scheme {
    fn argument(&self) -> Option<&Expr> {
        match &self.driven {
            Driven::Ring(argument) | Driven::Faces(argument) => Some(argument),
            Driven::Auto | Driven::None => None,
        }
    }
}

impl Expr {
    /// The expressions directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(..) | ExprKind::Text(_) | ExprKind::Name(_) | ExprKind::Invalid => Vec::new(),
            ExprKind::Brackets(values) | ExprKind::Call(_, values) => values.iter().collect(),
            ExprKind::Members(value, _)
            | ExprKind::Unary(_, value)
            | ExprKind::FaceAt(value)
            | ExprKind::FaceId(value) => vec![value],
            ExprKind::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).collect(),
            ExprKind::Compare(it) => [&it.left, &it.right].into_iter().chain(&it.within).collect(),
            ExprKind::Filtered(base, filters) => {
                let arguments = filters.iter().flat_map(|filter| filter.argument.iter().chain(&filter.within));
                [&**base].into_iter().chain(arguments).collect()
            }
        }
    }

    /// Visits this expression and then all those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// The expression without the brackets round it.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            ExprKind::Brackets(values) if values.len() == 1 => values[0].bare(),
            _ => self,
        }
    }

    /// The value of a number with no unit, signed or not.
    pub fn literal(&self) -> Option<f64> {
        match &self.bare().kind {
            ExprKind::Number(value, None) => Some(*value),
            ExprKind::Unary(Unary::Plus, value) => value.literal(),
            ExprKind::Unary(Unary::Minus, value) => value.literal().map(|value| -value),
            _ => None,
        }
    }

    /// Whether this is a number written with `%`.
    pub fn is_percentage(&self) -> bool {
        matches!(&self.bare().kind, ExprKind::Number(_, Some(unit)) if unit.text == "%")
    }
}
