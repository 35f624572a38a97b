//! The obligations of one label: that a triple is enabled there, and that each triple is safe and true.
//!
//! This is Floyd's method. If they hold at every label, then by induction on its length a run from the start fits
//! each assertion as it arrives, and never fails.

use std::sync::Arc;

use liffig_logic::{Sort, Term};
use liffig_semantics::{Informal, Path, Paths, StepKind, Translation};
use liffig_syntax::{Body, CommandKind, End, Form, LabelId, Span, Triple, TripleId};

use rustc_hash::FxHashSet;

use crate::obligation::Facts;
use crate::{Obligation, Purpose};

/// What is asked of a label's guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Duty {
    Cover,
    /// It only names an assertion. That is granted only if no run can get there.
    JustAName,
    /// Its author has not come to the end of it.
    Unfinished,
}

fn unfinished(translation: &Translation) -> Obligation {
    Obligation::new(Purpose::Finished, Vec::new(), translation.mark(Informal::Error, Sort::Bool))
}

/// `None` where a run may halt, or never gets to.
pub(crate) fn coverage(
    translation: &Translation,
    paths: &Paths,
    id: LabelId,
    duty: Duty,
    is_entered: bool,
) -> Option<Obligation> {
    let label = &translation.program.labels[id];
    let own = label.triples.iter().map(|triple| &paths[*triple]);
    let may_halt = match label.body {
        Body::Return(_) => true,
        Body::Absent | Body::Guarded { .. } | Body::Unguarded(_) => label.is_halt && label.triples.is_empty(),
        Body::Hole(_) => false,
    };
    let obligation = if duty == Duty::JustAName && !is_entered && label.triples.is_empty() {
        return None;
    } else if duty == Duty::Unfinished || label.is_broken || matches!(label.body, Body::Hole(_)) {
        unfinished(translation)
    } else if may_halt {
        return None;
    } else {
        Obligation::new(
            Purpose::Covered,
            own.clone().flat_map(Path::definitions).collect(),
            Term::some(own.map(Path::enabled)),
        )
    };
    Some(Obligation {
        premise: translation.premise(id),
        label: Some(id),
        span: label.name_span,
        ..obligation
    })
}

/// Safety conditions and notes in order, then the conjuncts of the target unless a hole comes first.
/// A triple that is only being tried out has no `id`.
pub fn obligations(
    translation: &Translation,
    triple: &Triple,
    id: Option<TripleId>,
    path: &Path,
) -> Vec<Obligation> {
    let program = translation.program;
    let premise = triple.source.map_or_else(Vec::new, |label| translation.premise(label));
    let placed = |obligation, span| Obligation {
        premise: premise.clone(),
        label: triple.source,
        triple: id,
        span,
        ..obligation
    };
    let (facts, mut all, mut known): (Arc<[Term]>, _, _) =
        (path.facts().collect(), Vec::new(), FxHashSet::default());
    let after = |count, purpose, goal| Obligation {
        facts: Facts(facts.clone(), count),
        ..Obligation::new(purpose, Vec::new(), goal)
    };
    let mut count = 0;
    for step in &path.steps {
        let purpose = match &step.kind {
            StepKind::Safe(condition) => Some(Purpose::Safe(condition.clone())),
            StepKind::Note(goal) => Some(Purpose::Note(goal.clone())),
            StepKind::Test
            | StepKind::Print
            | StepKind::Define(_)
            | StepKind::Choose(..)
            | StepKind::Call(_)
            | StepKind::Hole => None,
        };
        if let Some(purpose) = purpose.filter(|_| !known.contains(&step.term)) {
            let obligation = after(count, purpose, step.term.clone());
            all.push(placed(Obligation { updates: step.so_far.clone(), ..obligation }, step.span));
        }
        if let Some(fact) = step.fact() {
            known.insert(fact);
            count += 1;
        }
    }
    let has_end = match triple.end {
        End::Goto(..) | End::Return => true,
        End::Undeclared(_) | End::Hole | End::Missing => false,
    };
    let is_whole = has_end && !triple.has_hole() && !triple.is_broken;
    for goal in
        program.target(triple).filter(|_| is_whole).into_iter().flat_map(|target| translation.goals(target))
    {
        let obligation = after(count, Purpose::Establishes(goal.clone()), path.before(&goal.term));
        all.push(placed(Obligation { updates: path.updates.clone(), ..obligation }, command_span(triple)));
    }
    if !is_whole || path.is_untranslated() {
        all.push(placed(unfinished(translation), triple.span));
    }
    all
}

/// What follows the guard; where nothing but tests is written, all of the triple.
fn command_span(triple: &Triple) -> Span {
    match triple.commands.iter().find(|command| !matches!(command.kind, CommandKind::Test(_))) {
        Some(first) => first.span.cover(triple.end_span),
        None if matches!(triple.form, Form::Triple { .. }) => triple.span,
        None => triple.end_span,
    }
}
