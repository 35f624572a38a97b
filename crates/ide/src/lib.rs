//! What an editor shows and offers, in byte offsets.

pub mod actions;
mod analysis;
mod definition;
pub mod diagnostics;
pub mod layout;

pub use actions::{Action, ActionKind, checked_actions, plain_actions};
pub use analysis::Analysis;
pub use definition::label_definition;
pub use diagnostics::{Code, Diagnostic, DiagnosticId, Severity, diagnostics};
