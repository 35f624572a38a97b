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
    AmbiguousName,
    Hole,
    Informal,
}

impl ProblemKind {
    pub fn is_error(self) -> bool {
        !self.is_only_a_warning() && !matches!(self, ProblemKind::Hole | ProblemKind::Informal)
    }

    /// The text has a meaning all the same, and can be proved.
    pub fn is_only_a_warning(self) -> bool {
        matches!(self, ProblemKind::EqualsAsAssignment | ProblemKind::AmbiguousName)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// The text already reads as if fixed, so applying this cannot change what is computed.
    pub safe: bool,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, span: Span, message: impl Into<String>) -> Problem {
        Problem { kind, span, message: message.into(), label: None, fixes: Vec::new() }
    }

    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Problem {
        Problem::new(ProblemKind::Syntax, span, message)
    }

    pub(crate) fn prose(span: Span) -> Problem {
        Problem::new(
            ProblemKind::Informal,
            span,
            "This is prose: it is never proved, and never used in a proof.",
        )
    }

    pub(crate) fn miscased(span: Span, written: &str, keyword: &str) -> Problem {
        Problem::syntax(span, format!("Expected `{keyword}`, not `{written}`: keywords are in lower case."))
            .with_safe_fix(format!("Change to `{keyword}`"), Edit::replace(span, keyword))
    }

    pub(crate) fn double_star(span: Span) -> Problem {
        Problem::syntax(span, "Expected `^` for a power, not `**`.")
            .with_fix("Replace with `^`", Edit::replace(span, "^"))
    }

    pub(crate) fn with_fix(mut self, title: impl Into<String>, edit: Edit) -> Problem {
        self.fixes.push(Fix { title: title.into(), edits: vec![edit], safe: false });
        self
    }

    pub(crate) fn with_safe_fix(mut self, title: impl Into<String>, edit: Edit) -> Problem {
        self.fixes.push(Fix { title: title.into(), edits: vec![edit], safe: true });
        self
    }
}
