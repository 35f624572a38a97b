//! The Liffig grammar for [tree-sitter](https://tree-sitter.github.io/).

#[rustfmt::skip]
pub mod words;

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_liffig() -> *const ();
}

// SAFETY: the function is the one that tree-sitter generated in src/parser.c.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_liffig) };
