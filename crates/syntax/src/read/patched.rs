//! A text with its mistakes patched over, and the way back to the places in the original.

use std::ops::Range;

use crate::{Edit, Span};

pub(super) struct Patched<'a> {
    pub original: &'a str,
    pub text: String,
    /// Where each patch is in `text`, and what it replaced.
    patches: Vec<(Span, Span)>,
}

impl<'a> Patched<'a> {
    pub fn new(original: &'a str, edits: &[Edit]) -> Patched<'a> {
        let mut ordered: Vec<&Edit> = edits.iter().collect();
        ordered.sort_by_key(|edit| edit.span);
        let mut patched = Patched { original, text: String::new(), patches: Vec::new() };
        let mut copied = 0;
        for edit in ordered {
            let replaced = Span::new(edit.span.start.max(copied), edit.span.end.max(copied));
            patched.text.push_str(&original[copied..replaced.start]);
            patched
                .patches
                .push((Span::new(patched.text.len(), patched.text.len() + edit.text.len()), replaced));
            patched.text.push_str(&edit.text);
            copied = replaced.end;
        }
        patched.text.push_str(&original[copied..]);
        patched
    }

    /// What starts or ends in a patch takes in all that the patch replaced.
    pub fn original_span(&self, range: Range<usize>) -> Span {
        let start = match self.last_patch(|patch| patch.start <= range.start) {
            Some((patch, replaced)) if range.start < patch.end => replaced.start,
            Some((patch, replaced)) => replaced.end + (range.start - patch.end),
            None => range.start,
        };
        let end = match self.last_patch(|patch| patch.start < range.end) {
            Some((patch, replaced)) => replaced.end + range.end.saturating_sub(patch.end),
            None => range.end,
        };
        Span::new(start, end.max(start))
    }

    pub fn is_patch(&self, offset: usize) -> bool {
        self.last_patch(|patch| patch.start <= offset).is_some_and(|(patch, _)| offset < patch.end)
    }

    fn last_patch(&self, is_before: impl Fn(Span) -> bool) -> Option<(Span, Span)> {
        self.patches[..self.patches.partition_point(|(patch, _)| is_before(*patch))].last().copied()
    }
}
