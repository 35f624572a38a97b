//! What an editor shows and offers, in byte offsets.

pub mod actions;
mod analysis;
mod colouring;
mod completion;
mod definition;
pub mod diagnostics;
mod enclosing;
#[cfg(test)]
mod fixture;
mod folding;
mod formatting;
mod glossary;
pub mod goal;
mod hints;
mod hover;
mod known;
mod lenses;
mod markup;
mod place;
mod reasons;
mod remaining;
mod rename;
mod signature;
mod symbols;
mod targets;
mod typing;
mod wording;

pub use actions::{Action, ActionKind, checked_actions, plain_actions};
pub use analysis::Analysis;
pub use colouring::{Coloured, Role, colouring};
pub use completion::{Completion, CompletionKind, Completions, completions};
pub use definition::{definition, is_declaration, references};
pub use diagnostics::{Code, Diagnostic, DiagnosticId, Severity, diagnostics};
pub use enclosing::enclosing_spans;
pub use folding::{Fold, folds};
pub use formatting::formatting;
pub use hints::{Hint, hints};
pub use hover::{Hover, hover};
pub use lenses::lenses;
pub use liffig_layout as layout;
pub use markup::Markup;
pub use reasons::{reasons, repeated_failures};
pub use rename::{prepare_rename, rename};
pub use signature::{Signature, signature};
pub use symbols::{Entry, EntryKind, matches_query, outline};
pub use typing::typed_layout;
