//! The steps from a hole that need no proof: a first triple for a body, and an end to an open assertion.
//!
//! ```text
//! A: 0 <= i & ...      A: 0 <= i
//!   ...                  if true -> ...
//!                        fi
//! ```

use liffig_syntax::{Body, CommandKind, Edit, Expr, ExprKind, Label, ProblemKind, Program, Span, Triple};

use super::{Action, ActionKind, Selection};
use crate::DiagnosticId;
use crate::layout::{NewTriple, add_triple, body_span, delete, whole_lines};

pub fn actions(program: &Program, selection: &Selection) -> Vec<Action> {
    let mut actions = Vec::new();
    for &id in &selection.labels {
        let label = &program.labels[id];
        match label.body {
            Body::Hole(hole) if label.is_halt => {
                let edits = vec![Edit::replace(hole, "return")];
                actions.push(for_hole(program, hole, "Halt here: `return`".to_owned(), edits).preferred());
            }
            Body::Hole(hole) if let Some(edits) = add_triple(program, id, &NewTriple::default()) => {
                let title = format!("Add a triple from `{}`", label.name);
                actions.push(for_hole(program, hole, title, edits).preferred().with_cursor_in_hole());
            }
            _ => {}
        }
        actions.extend(without_measure(program, label));
        let triples = label.triples.iter().map(|triple| &program.triples[*triple]);
        actions.extend(triples.flat_map(|triple| closed_notes(program, triple)));
        for hole in conjunct_holes(&label.assertion) {
            let title = match label.assertion.kind {
                ExprKind::Hole => format!("Assert nothing at `{0}`: `{0}: true`", label.name),
                _ => format!("Assert no more at `{}`: remove the hole", label.name),
            };
            actions.push(for_hole(
                program,
                hole,
                title,
                vec![without_conjunct(program, &label.assertion, hole)],
            ));
        }
    }
    actions
}

/// As a fix of the hole within `span`, if one is reported there.
pub(super) fn for_hole(program: &Program, span: Span, title: String, edits: Vec<Edit>) -> Action {
    let mut holes = program.problems.iter().filter(|problem| problem.kind == ProblemKind::Hole);
    let fixes = holes.find(|problem| span.contains(problem.span)).map(DiagnosticId::of_problem);
    Action { fixes, ..Action::new(ActionKind::QuickFix, title, edits) }
}

/// Deletes a line `decreases ...`, which stands between the assertion and the body.
fn without_measure(program: &Program, label: &Label) -> Option<Action> {
    let between =
        Span::new(label.assertion.span.end, body_span(label).map_or(label.span.end, |body| body.start));
    let hole =
        program.problems.iter().find(|it| it.kind == ProblemKind::Hole && between.contains(it.span))?;
    let line = whole_lines(&program.text, hole.span);
    (between.contains(line) && program.source(line).trim_start().starts_with("decreases")).then(|| {
        for_hole(program, line, "Leave the measure to be found".to_owned(), vec![delete(&program.text, line)])
    })
}

fn closed_notes(program: &Program, triple: &Triple) -> Vec<Action> {
    let notes = triple.commands.iter().filter_map(|command| match &command.kind {
        CommandKind::Note(note) => Some(note),
        _ => None,
    });
    let holes = notes.flat_map(|note| conjunct_holes(note).into_iter().map(move |hole| (note, hole)));
    let closed = |(note, hole)| {
        for_hole(
            program,
            hole,
            "Say no more in this note".to_owned(),
            vec![without_conjunct(program, note, hole)],
        )
    };
    holes.map(closed).collect()
}

/// The conjuncts that are, or have in them, a hole.
pub(super) fn conjunct_holes(formula: &Expr) -> Vec<Span> {
    let holes = formula.conjuncts().into_iter().filter(|conjunct| conjunct.kind == ExprKind::Hole);
    holes.map(|hole| hole.span).collect()
}

/// Takes the `&` with it. Where a comment stands in between, or nothing would be left, writes `true`.
fn without_conjunct(program: &Program, formula: &Expr, conjunct: Span) -> Edit {
    let mut spans = Vec::new();
    formula.walk(&mut |part| match &part.kind {
        ExprKind::And(parts) if parts.iter().any(|it| it.span == conjunct) => {
            spans = parts.iter().map(|it| it.span).collect();
        }
        _ => {}
    });
    let is_plain = |between: Span| !program.source(between).contains('/');
    let with_joint = spans.windows(2).find_map(|pair| match (pair[0], pair[1]) {
        (first, second) if !is_plain(Span::new(first.end, second.start)) => None,
        (first, second) if second == conjunct => Some(Span::new(first.end, second.end)),
        (first, second) if first == conjunct => Some(Span::new(first.start, second.start)),
        _ => None,
    });
    with_joint.map_or(Edit::replace(conjunct, "true"), |span| Edit::replace(span, ""))
}
