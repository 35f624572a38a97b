//! Why a program cannot be run, transcribed or drawn.

use liffig_syntax::{LabelId, Program, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub message: String,
    pub span: Option<Span>,
}

impl Refusal {
    pub fn at(span: Span, message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), span: Some(span) }
    }

    pub fn of_program(message: impl Into<String>) -> Refusal {
        Refusal { message: message.into(), span: None }
    }
}

/// The start label of a program that is free of syntax, type and label errors.
pub fn executable(program: &Program) -> Result<LabelId, Refusal> {
    let errors = || program.problems_of_file().filter(|problem| problem.kind.is_error());
    if let Some(first) = errors().min_by_key(|problem| problem.span) {
        let others = match errors().count() - 1 {
            0 => String::new(),
            more => format!(" (and {more} more; `liffig check` shows them all)"),
        };
        return Err(Refusal::at(first.span, format!("the program has an error: {}{others}", first.message)));
    }
    program
        .start
        .ok_or_else(|| Refusal::of_program("the program has no labels, so there is nowhere to start"))
}
