//! Removing triples and labels. Comments outside them stay.

use std::collections::BTreeSet;

use liffig_syntax::{Body, Edit, Form, LabelId, Program, Span, Triple, TripleId};

use super::lines::{delete, is_blank, next_line, starts_line};
use super::style::is_in_triple_form;

/// A body that loses all its guarded commands loses its `if` and `fi` too.
pub fn remove_triples(program: &Program, removed: &[TripleId]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut bodies = BTreeSet::new();
    for triple in removed.iter().map(|id| &program.triples[*id]) {
        match triple.form {
            Form::Guarded { .. } => bodies.extend(triple.source),
            _ => edits.push(delete(&program.text, with_semicolon(program, triple.span))),
        }
    }
    for label in bodies {
        edits.extend(remove_guarded(program, label, removed));
    }
    merged(edits)
}

/// Removes each label with all triples from it and to it.
pub fn remove_labels(program: &Program, removed: &[LabelId]) -> Vec<Edit> {
    remove_blocks_and(program, removed, |triple| {
        program.target(triple).is_some_and(|target| removed.contains(&target))
    })
}

/// Removes each label with all triples from it.
pub fn remove_blocks(program: &Program, removed: &[LabelId]) -> Vec<Edit> {
    remove_blocks_and(program, removed, |_| false)
}

fn remove_blocks_and(program: &Program, removed: &[LabelId], also: impl Fn(&Triple) -> bool) -> Vec<Edit> {
    let is_outside_and_goes =
        |triple: &Triple| match triple.source.is_some_and(|source| removed.contains(&source)) {
            true => is_in_triple_form(triple),
            false => also(triple),
        };
    let triples: Vec<TripleId> =
        program.triples.indices().filter(|id| is_outside_and_goes(&program.triples[*id])).collect();
    let blocks = removed.iter().map(|label| delete_block(program, program.labels[*label].span));
    merged(blocks.chain(remove_triples(program, &triples)).collect())
}

/// Of the empty lines on both sides of the block, one goes with it.
fn delete_block(program: &Program, block: Span) -> Edit {
    let text = &*program.text;
    let mut edit = delete(text, with_semicolon(program, block));
    let above = text[..edit.span.start].strip_suffix(program.line_ending());
    if above.is_some_and(|above| starts_line(text, above.len()))
        && let Some(next) = next_line(text, edit.span.end)
        && is_blank(&text[edit.span.end..next])
    {
        edit.span.end = next;
    }
    edit
}

fn remove_guarded(program: &Program, label: LabelId, removed: &[TripleId]) -> Vec<Edit> {
    let (text, label) = (&*program.text, &program.labels[label]);
    let Body::Guarded { span: body, .. } = label.body else { return vec![] };
    let commands: Vec<(Span, Span, bool)> = (label.triples.iter())
        .filter_map(|id| match program.triples[*id] {
            Triple { form: Form::Guarded { lead, .. }, span, .. } => {
                Some((lead, with_semicolon(program, span), removed.contains(id)))
            }
            _ => None,
        })
        .collect();
    let Some(first_kept) = commands.iter().position(|(_, _, goes)| !goes) else {
        return vec![delete(text, body)];
    };
    let later = commands[first_kept..].iter().filter(|(_, _, goes)| *goes);
    let mut edits: Vec<Edit> = later.map(|(lead, span, _)| delete(text, lead.cover(*span))).collect();
    if first_kept > 0 {
        // The first that stays moves up to the `if`, unless that would swallow a comment.
        let (gone, (lead, kept, _)) = (commands[0].1.cover(commands[first_kept - 1].1), commands[first_kept]);
        if program.comments.iter().any(|comment| Span::new(gone.end, kept.start).contains(*comment)) {
            let blanks = " ".repeat(program.source(lead).chars().count());
            edits.extend([delete(text, gone), Edit::replace(lead, blanks)]);
        } else {
            edits.push(Edit::replace(Span::new(gone.start, kept.start), ""));
        }
    }
    edits
}

fn with_semicolon(program: &Program, span: Span) -> Span {
    let rest = program.text[span.end..].trim_start_matches([' ', '\t']);

    if rest.starts_with(';') { Span::new(span.start, program.text.len() - rest.len() + 1) } else { span }
}

/// Deletions on one line can claim the same white space.
fn merged(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|next, previous| {
        let overlaps = next.span.start < previous.span.end;
        if overlaps {
            previous.span = previous.span.cover(next.span);
        }
        overlaps
    });
    edits
}
