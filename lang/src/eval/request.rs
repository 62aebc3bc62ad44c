//! What a verb is given to make its edit from.

use pushpull_kernel::{Edit, Model};

use crate::syntax::ast::{self, Expr};
use crate::{Code, Diagnostic, Fallible, Selection, Span};

/// All of an edit but what its verb asks for.
pub(crate) struct Request<'a> {
    pub model: &'a Model,
    pub selected: &'a Selection,
    pub edit: Edit,
    pub written: &'a ast::Edit,
    pub statement: Span,
}

impl<'a> Request<'a> {
    /// The value of a clause that may be left out.
    pub fn given(&self, words: &str) -> Option<&'a Expr> {
        self.written.clause(words)
    }

    /// The value of a clause that the form of the verb has.
    pub fn needed(&self, words: &str) -> Fallible<&'a Expr> {
        let missing =
            || Diagnostic::new(Code::Syntax, format!("the edit needs `{words}`")).label(self.statement, "here");
        self.given(words).ok_or_else(|| missing().into())
    }
}
