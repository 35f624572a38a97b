//! The one list of diagnostic codes.

use liffig_check::{Claim, FindingKind, Safety};
use liffig_syntax::ProblemKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code {
            $($variant,)+
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)+
                }
            }

            /// Only a false `decreases` differs from the usual severity of its code.
            pub fn severity(self) -> Severity {
                match self {
                    $(Code::$variant => Severity::$severity,)+
                }
            }

            /// Markdown: a summary, the reasons, then a program that has this diagnostic and one that has none.
            pub fn explanation(self) -> &'static str {
                match self {
                    $(Code::$variant => include_str!(concat!("explanations/", $name, ".md")),)+
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    Type "type" Error,
    DuplicateLabel "duplicate-label" Error,
    CyclicAssertion "cyclic-assertion" Error,
    Limit "limit" Error,
    UndeclaredLabel "undeclared-label" Error,
    UncoveredGuard "uncovered-guard" Warning,
    UnreachableGuard "unreachable-guard" Warning,
    UnreachableLabel "unreachable-label" Warning,
    ContradictoryAssertion "contradictory-assertion" Warning,
    EqualsAsAssignment "equals-as-assignment" Warning,
    AmbiguousName "ambiguous-name" Warning,
    FalseTriple "false-triple" Error,
    FalseLemma "false-lemma" Error,
    IndexOutOfRange "index-out-of-range" Error,
    DivisionByZero "division-by-zero" Error,
    NegativeExponent "negative-exponent" Error,
    Overflow "overflow" Error,
    Disputed "disputed" Error,
    EmptyRange "empty-range" Error,
    Unproved "unproved" Warning,
    MayNotTerminate "may-not-terminate" Information,
    Hole "hole" Information,
    Informal "informal" Information,
}

impl Code {
    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// One sentence.
    pub fn summary(self) -> &'static str {
        self.explanation().lines().next().unwrap_or_default()
    }

    /// Editors show the text as unused.
    pub fn is_faded(self) -> bool {
        matches!(self, Code::UnreachableGuard | Code::UnreachableLabel)
    }

    pub(super) fn of_problem(kind: ProblemKind) -> Code {
        match kind {
            ProblemKind::Syntax => Code::Syntax,
            ProblemKind::Type => Code::Type,
            ProblemKind::DuplicateLabel => Code::DuplicateLabel,
            ProblemKind::CyclicAssertion => Code::CyclicAssertion,
            ProblemKind::Limit => Code::Limit,
            ProblemKind::UndeclaredLabel => Code::UndeclaredLabel,
            ProblemKind::EqualsAsAssignment => Code::EqualsAsAssignment,
            ProblemKind::AmbiguousName => Code::AmbiguousName,
            ProblemKind::Hole => Code::Hole,
            ProblemKind::Informal => Code::Informal,
        }
    }

    pub(super) fn of_finding(kind: &FindingKind) -> Code {
        match kind {
            FindingKind::Gap(_) => Code::UncoveredGuard,
            FindingKind::UnreachableGuard => Code::UnreachableGuard,
            FindingKind::UnreachableLabel => Code::UnreachableLabel,
            FindingKind::Contradiction(_) => Code::ContradictoryAssertion,
            FindingKind::False { claim, .. } => match claim {
                Claim::Establishes(_) | Claim::Note(_) | Claim::Safe { kind: Safety::Start(_), .. } => {
                    Code::FalseTriple
                }
                Claim::Safe { kind: Safety::Index | Safety::Range(_), .. } => Code::IndexOutOfRange,
                Claim::Safe { kind: Safety::Choice, .. } => Code::EmptyRange,
                Claim::Safe { kind: Safety::Divisor, .. } => Code::DivisionByZero,
                Claim::Safe { kind: Safety::Exponent, .. } => Code::NegativeExponent,
                Claim::Safe { kind: Safety::Overflow(_), .. } => Code::Overflow,
                Claim::Safe { kind: Safety::Extreme, .. } => Code::EmptyRange,
                Claim::Lemma(_) => Code::FalseLemma,
                Claim::Covered => Code::UncoveredGuard,
                Claim::Satisfiable => Code::ContradictoryAssertion,
                Claim::Decreases(_) | Claim::WellFounded(_) | Claim::Safe { kind: Safety::Ends(_), .. } => {
                    Code::MayNotTerminate
                }
            },
            FindingKind::Unproved { .. } | FindingKind::NoSolver { .. } | FindingKind::Unaudited(_) => {
                Code::Unproved
            }
            FindingKind::MayNotTerminate { .. } | FindingKind::EndlessCalls(_) => Code::MayNotTerminate,
            FindingKind::Disputed(_) => Code::Disputed,
            FindingKind::Limit(_) => Code::Limit,
        }
    }
}
