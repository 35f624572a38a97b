//! Reports labels that are used but not declared, with their fixes.

use rustc_hash::FxHashMap;

use super::Scope;
use crate::lexer::end_of_comments;
use crate::lines::{indentation, line_start};
use crate::{Body, Edit, Form, Label, Name, Problem, ProblemKind, Program, Span};

/// Comparisons of names in one program. Looking for near names is quadratic, so it stops here.
const COMPARISON_BUDGET: usize = 50_000;
const LONGEST_COMPARED_NAME: usize = 64;

pub(super) struct Undeclared {
    pub name: Name,
    pub span: Span,
    /// A `goto` leads there, so it is declared as a block.
    pub needs_body: bool,
    pub is_formula: bool,
}

pub(super) fn report(program: &mut Program, scope: &Scope, uses: Vec<Undeclared>) {
    let mut budget = COMPARISON_BUDGET;
    let mut declarations = FxHashMap::default();
    for used in uses.iter().filter(|used| !scope.perhaps_declared.contains(&used.name)) {
        let Undeclared { name, span, .. } = used;
        let owner = program.label_at(span.start);
        // A label's own name in its assertion would be a cycle.
        let own = owner.map(|id| &program.labels[id]).filter(|label| label.assertion.span.contains(*span));
        let others = program
            .labels
            .iter()
            .map(|label| &*label.name)
            .filter(|name| own.is_none_or(|own| *own.name != **name));
        budget = budget.saturating_sub(program.labels.len());
        let near = if budget > 0 { nearest(name, others) } else { None };

        let message = match near {
            Some((near, 0)) => format!(
                "The label `{name}` is not declared. Names are case-sensitive: did you mean `{near}`?"
            ),
            _ if used.is_formula => {
                format!("`{name}` is used as a formula, but no label of that name is declared.")
            }
            _ => format!("The label `{name}` is not declared."),
        };
        let declaration =
            declarations.entry((name, used.needs_body)).or_insert_with(|| declaration(program, used));
        let mut problem = Problem::new(ProblemKind::UndeclaredLabel, *span, message)
            .with_fix(format!("Declare the label `{name}`"), declaration.clone());
        if let Some((near, distance)) = near {
            problem = problem.with_fix(format!("Change to `{near}`"), Edit::replace(*span, near));
            // Any letter is one step from any other, which says little.
            if distance < name.chars().count() {
                problem.fixes.reverse();
                program.misspelt.push((*span, scope.labels[near]));
            }
        }
        program.problems.push(problem);
    }
}

/// The candidate that `name` is most likely a slip for, and the number of edits between them, case aside.
pub(super) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<(&'a str, usize)> {
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    let allowed = length.div_ceil(3);
    let first = |name: &str| name.chars().next().map_or(0, u32::from);
    candidates
        .filter(|candidate| {
            length <= LONGEST_COMPARED_NAME && candidate.chars().count().abs_diff(length) <= allowed
        })
        .map(|candidate| (candidate, strsim::osa_distance(&lower, &candidate.to_lowercase())))
        .filter(|(_, distance)| *distance <= allowed)
        .min_by_key(|(candidate, distance)| (*distance, first(candidate).abs_diff(first(name))))
}

/// Declares the label after the block that uses it, or after the last label when a triple does.
fn declaration(program: &Program, used: &Undeclared) -> Edit {
    let (text, name) = (&*program.text, &used.name);
    let in_triple = program.triple_at(used.span.start).map(|id| &program.triples[id]);
    let in_block = program
        .label_at(used.span.start)
        .filter(|_| in_triple.is_none_or(|it| !matches!(it.form, Form::Triple { .. })));
    let Some(before) = in_block.map(|id| &program.labels[id]).or(program.labels.last()) else {
        let first =
            program.triples.first().map_or(used.span.start, |triple| triple.span.start.min(used.span.start));
        let start = line_start(text, first).max(text.len() - text.trim_start_matches('\u{feff}').len());
        return Edit::insert(start, format!("{}{name}: ...\n", indentation(text, first)));
    };
    let mut lines = format!("\n{}{name}: ...", indentation(text, before.span.start));
    if let (true, Some(body)) = (used.needs_body, body_start(before)) {
        lines += &format!("\n{}...", indentation(text, body));
    }
    Edit::insert(end_of_comments(text, before.span.end), lines)
}

fn body_start(label: &Label) -> Option<usize> {
    match label.body {
        Body::Absent => None,
        Body::Return(span) | Body::Hole(span) | Body::Unguarded(span) | Body::Guarded { span, .. } => {
            Some(span.start)
        }
    }
}
