//! Formatting as small edits, so that cursors and marks stay where they are.

use liffig_syntax::{Edit, Span, format};

use crate::layout::{difference, shared_length};

/// One edit for each stretch of white space that changes.
pub fn formatting(text: &str) -> Vec<Edit> {
    let formatted = format(text);
    respacing(text, &formatted).unwrap_or_else(|| vec![difference(text, &formatted)])
}

/// `None` if the two differ in more than white space.
pub(crate) fn respacing(text: &str, formatted: &str) -> Option<Vec<Edit>> {
    let (mut old, mut new) = (text, formatted);
    let mut edits = Vec::new();
    loop {
        let (old_space, new_space) = (leading_space(old), leading_space(new));
        if old_space != new_space {
            let kept = shared_length(old_space.split_inclusive('\n'), new_space.split_inclusive('\n'));
            let start = text.len() - old.len();
            edits.push(Edit::replace(Span::new(start + kept, start + old_space.len()), &new_space[kept..]));
        }
        (old, new) = (&old[old_space.len()..], &new[new_space.len()..]);
        let Some(next) = old.chars().next() else { return new.is_empty().then_some(edits) };
        (old, new) = (&old[next.len_utf8()..], new.strip_prefix(next)?);
    }
}

fn leading_space(text: &str) -> &str {
    &text[..text.len() - text.trim_start().len()]
}

#[cfg(test)]
mod tests {
    use liffig_syntax::apply_edits;

    use super::*;
    use crate::fixture::COUNTING;

    #[test]
    fn only_the_space_that_changes_is_edited() {
        let tidy = format(COUNTING).replace('\n', "\r\n");
        let untidy = tidy.replace("   | i", "| i").replace("S: ", "S:    ");
        let edits = formatting(&untidy);
        assert_eq!(apply_edits(&untidy, &edits), tidy);
        let changes: Vec<_> = edits.iter().map(|edit| (&untidy[edit.span.range()], &*edit.text)).collect();
        assert_eq!(changes, [("    ", " "), ("", "   ")]);
        assert_eq!(formatting(&tidy), []);
    }

    #[test]
    fn other_changes_are_not_taken_for_space() {
        assert_eq!(respacing("a ; b", "a b"), None);
        assert_eq!(respacing("a", "a b"), None);
    }
}
