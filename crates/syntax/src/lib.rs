//! From Liffig text to a [`Program`]. Knows nothing of proofs, files or the protocol.
//!
//! `cut` splits the text where a label, triple or declaration starts. `read` parses each piece by itself, so that a
//! broken one cannot touch the others and an unchanged one need not be read again. `link` joins the pieces and
//! settles names and types.

mod convert;
mod cut;
mod expr;
mod foreign;
mod format;
mod lexer;
pub mod limits;
pub mod lines;
mod link;
mod matrix;
mod numeral;
mod occurrences;
mod outline;
mod parser;
mod precondition;
mod print;
mod problem;
mod procedure;
mod program;
mod read;
mod span;
mod substitute;
mod tokens;
mod width;

pub use convert::{Layout, convert};
pub use cut::opens_item;
pub use expr::*;
pub use format::{columns, format};
pub use index_vec::IndexVec;
pub use lexer::{Kind as LexemeKind, Lexeme, Lexer, is_valid_name};
pub use occurrences::{Occurrence, Symbol, occurrences};
pub use parser::{Parser, parse};
pub use precondition::{Precondition, precondition};
pub use print::print;
pub use problem::*;
pub use procedure::*;
pub use program::*;
pub use span::*;
pub use tokens::{Phrase, Token, TokenKind, tokens};
pub use width::{Width, type_name};
