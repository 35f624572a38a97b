//! Picks from `runtime.c` the helpers that a file uses: an unused one would be a warning.

use std::collections::BTreeSet;

use super::code::identifiers;

/// Each helper's name and text.
pub(super) fn helpers() -> impl Iterator<Item = (&'static str, &'static str)> {
    let parts = include_str!("runtime.c").split("//: ").skip(1);
    parts.filter_map(|part| part.split_once('\n')).map(|(name, text)| (name.trim(), text.trim()))
}

/// The helpers that `code` names, and those that they use in turn.
pub(super) fn needed_by(code: &str) -> Vec<&'static str> {
    let mut named: BTreeSet<&str> = identifiers(code).collect();
    let mut needed = Vec::new();
    for (name, text) in helpers().collect::<Vec<_>>().into_iter().rev() {
        if named.contains(name) {
            named.extend(identifiers(text));
            needed.push(text);
        }
    }
    needed.reverse();
    needed
}
