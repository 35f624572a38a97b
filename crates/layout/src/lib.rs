//! Edits that add and remove triples and labels in the file's own form, indentation and line ends.

mod add;
mod lines;
mod remove;
mod replace;
mod style;

pub use add::{NewTriple, add_triple, declare_label, declare_label_with, fresh_label_name};
pub use lines::{delete, difference, indentation, insert_below, shared_length, whole_lines};
pub use remove::{remove_blocks, remove_labels, remove_triples};
pub use replace::{replace_triple, set_guard};
pub use style::{body_indentation, body_span, is_in_triple_form, uses_triple_form};
