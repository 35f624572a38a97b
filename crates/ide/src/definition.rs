//! From any use of a label to its declaration.

use liffig_syntax::{Program, Span, Symbol, occurrences};

/// The name in the declaration of the label that is named at `offset`.
pub fn label_definition(program: &Program, offset: usize) -> Option<Span> {
    occurrences(program).into_iter().find_map(|occurrence| match occurrence.symbol {
        Symbol::Label(label) if occurrence.span.touches(offset) => Some(program.labels[label].name_span),
        _ => None,
    })
}
