//! Rewrites the whole file in the other form.
//!
//! ```text
//! S: x > 0                  S: x > 0
//!   if even(x) -> goto H    H: true
//!   fi                      {S} even(x) {H}
//! H: true
//! ```

use liffig_syntax::{Layout, Program, convert};

use super::{Action, ActionKind};
use crate::layout::{difference, is_in_triple_form};

/// A file that mixes the forms can go to either.
pub fn actions(program: &Program) -> Vec<Action> {
    let offer = |layout, title: &str, from_triple_form: bool| {
        if program.has_errors()
            || !program.triples.iter().any(|triple| is_in_triple_form(triple) == from_triple_form)
        {
            return None;
        }
        let converted = convert(&program.text, layout).ok()?;
        Some(Action::new(ActionKind::Rewrite, title, vec![difference(&program.text, &converted)]))
    };
    let to_liffig = offer(Layout::Liffig, "Convert to Liffig form", true);
    to_liffig.into_iter().chain(offer(Layout::Triples, "Convert to triple form", false)).collect()
}
