//! What can be said of a text without proving anything.

use crate::{Edit, LabelId, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
    /// The label in whose assertion, block or triple this stands.
    pub label: Option<LabelId>,
    /// The best one first.
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProblemKind {
    Syntax,
    Type,
    DuplicateLabel,
    CyclicAssertion,
    Limit,
    UndeclaredLabel,
    EqualsAsAssignment,
    Hole,
    Informal,
}

impl ProblemKind {
    pub fn is_error(self) -> bool {
        !matches!(self, ProblemKind::EqualsAsAssignment | ProblemKind::Hole | ProblemKind::Informal)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The text already reads as if fixed, so applying this cannot change what is computed.
    pub safe: bool,
}
