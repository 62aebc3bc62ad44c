//! The syntax tree. Runs of operators and of filters are flat lists, so only brackets make it deep.

use crate::Span;
use crate::verbs::{Clause, EditOption, Form, Verb};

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
    /// The number of loops round it.
    pub depth: usize,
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
    Scheme {
        scheme: Scheme,
        keep_chamfers: bool,
    },
    /// The line that opens a loop. Its body is the statements up to the matching `End`.
    For {
        name: Name,
        over: Expr,
    },
    End,
    Assert(Expr),
    Print(Vec<Expr>),
    /// A line with a syntax error, and the name that it was meant to define.
    Invalid(Option<Name>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edit {
    pub is_probe: bool,
    /// What `let` calls the new faces.
    pub name: Option<Name>,
    pub verb: &'static Verb,
    /// The index of its form among the verb's.
    pub form: usize,
    pub subject: Option<Expr>,
    /// The clauses that are written, in order.
    pub clauses: Vec<(Clause, Expr)>,
    pub scheme: Option<Scheme>,
    /// The options that are written, each with all of its words.
    pub options: Vec<(EditOption, Span)>,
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
    List(Vec<Expr>),
    /// `face at`, `edge at` or `feature at` a point.
    At(Pick, Box<Expr>),
    FaceId(Box<Expr>),
    Filtered(Box<Expr>, Vec<Filter>),
    /// Brackets with a syntax error inside.
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pick {
    Face,
    Edge,
    Feature,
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
    Of,
}

impl Statement {
    /// The outermost expressions, in the order of the text.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Load(value)
            | StatementKind::Save(value)
            | StatementKind::Assert(value)
            | StatementKind::For { over: value, .. }
            | StatementKind::Let { value, .. } => vec![value],
            StatementKind::Print(values) => values.iter().collect(),
            StatementKind::Scheme { scheme, .. } => scheme.argument().into_iter().collect(),
            StatementKind::Edit(edit) => {
                edit.arguments().chain(edit.scheme.iter().filter_map(Scheme::argument)).collect()
            }
            StatementKind::End | StatementKind::Invalid(_) => Vec::new(),
        }
    }

    /// The name that it gives a value.
    pub fn defined_name(&self) -> Option<&Name> {
        match &self.kind {
            StatementKind::Let { name, .. } | StatementKind::For { name, .. } => Some(name),
            StatementKind::Edit(edit) => edit.name.as_ref(),
            StatementKind::Invalid(name) => name.as_ref(),
            _ => None,
        }
    }
}

impl Edit {
    pub fn form(&self) -> &'static Form {
        &self.verb.forms[self.form]
    }

    /// The subject, and the value of each clause.
    pub fn arguments(&self) -> impl Iterator<Item = &Expr> {
        self.subject.iter().chain(self.clauses.iter().map(|(_, value)| value))
    }

    /// The value of the clause with these words.
    pub fn clause(&self, words: &str) -> Option<&Expr> {
        self.clauses.iter().find(|(clause, _)| clause.words == words).map(|(_, value)| value)
    }

    /// Where an option is written.
    pub fn option(&self, option: EditOption) -> Option<Span> {
        self.options.iter().find(|(other, _)| *other == option).map(|(_, span)| *span)
    }

    /// What says which faces are edited.
    pub fn subject_span(&self) -> Span {
        self.subject.as_ref().or_else(|| self.clause("at")).map_or_else(Span::default, |subject| subject.span)
    }

    /// What says how far the edit goes. For one with no clause, that is its subject.
    pub fn amount_span(&self) -> Span {
        let amount = self.clause("until").or(self.clauses.first().map(|(_, value)| value));
        amount.map_or_else(|| self.subject_span(), |amount| amount.span)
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
            ExprKind::Brackets(values) | ExprKind::List(values) | ExprKind::Call(_, values) => values.iter().collect(),
            ExprKind::Members(value, _)
            | ExprKind::Unary(_, value)
            | ExprKind::At(_, value)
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
