//! How assertions include one another, and which of them may be added to.

use std::collections::BTreeSet;

use liffig_semantics::Translation;
use liffig_syntax::{Expr, ExprKind, LabelId, Program, TripleId};

/// Those with no hole and no error, each with its source and its target.
pub(crate) fn finished_triples(program: &Program) -> impl Iterator<Item = (TripleId, LabelId, LabelId)> {
    let finished =
        program.triples.iter_enumerated().filter(|(_, triple)| !triple.has_hole() && !triple.is_broken);
    finished.filter_map(|(id, triple)| Some((id, triple.source?, program.target(triple)?)))
}

/// Itself, and the labels whose assertions are conjuncts of its own, the outermost last.
pub(super) fn included_labels(translation: &Translation, label: LabelId) -> Vec<LabelId> {
    let mut included = vec![label];
    let mut next = 0;
    while let Some(&label) = included.get(next) {
        for conjunct in translation.program.labels[label].assertion.conjuncts() {
            if let ExprKind::Label(other) = conjunct.kind
                && !included.contains(&other)
            {
                included.push(other);
            }
        }
        next += 1;
    }
    included
}

/// The labels that cannot be added to without changing the start or the goal, or something other than an assertion's conjunct.
pub(super) fn fixed_labels(translation: &Translation) -> BTreeSet<LabelId> {
    let program = translation.program;
    let mut named: Vec<LabelId> = program.start.into_iter().collect();
    let mut note = |formula: &Expr| {
        formula.walk(&mut |part| {
            named.extend(if let ExprKind::Label(label) = part.kind { Some(label) } else { None })
        });
    };
    let conjuncts = program.labels.iter().flat_map(|label| label.assertion.conjuncts());
    conjuncts.filter(|conjunct| !matches!(conjunct.kind, ExprKind::Label(_))).for_each(&mut note);
    program
        .defs
        .iter()
        .flat_map(|def| &def.body)
        .chain(program.axioms.iter().map(|axiom| &axiom.formula))
        .for_each(&mut note);
    program.for_each_command_expr(&mut note);
    named.into_iter().flat_map(|label| included_labels(translation, label)).chain(program.halt).collect()
}
