//! What the solver is told of calls and folds. It does no induction itself, and takes a fold for any function.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::{Fold, Op, Term, Theory};

/// Laws bring in folds, which have laws in turn. Past these the script would only slow the solver.
const ROUNDS: usize = 4;
const MOST_RELATED: usize = 10;
const MOST_FOLDS: usize = 150;

/// Each follows from the theory alone.
pub(super) fn laws(theory: &Theory, facts: &[Term]) -> Vec<Term> {
    let mut laws =
        Laws { theory, free: Term::free_variables(facts), seen: FxHashSet::default(), folds: Vec::new() };
    let mut all = laws.closure(facts);
    let related = laws.between_folds();
    all.extend(laws.closure(&related));
    [all, related].concat()
}

struct Laws<'a> {
    theory: &'a Theory,
    free: Vec<Term>,
    seen: FxHashSet<Term>,
    /// Those that no quantifier bears on.
    folds: Vec<Term>,
}

impl Laws<'_> {
    fn closure(&mut self, formulas: &[Term]) -> Vec<Term> {
        let mut all = self.of_parts(formulas, true);
        let mut read = 0;
        for _ in 1..ROUNDS {
            let more = self.of_parts(&all[read..], false);
            read = all.len();
            all.extend(more);
        }
        all
    }

    /// A call's laws may bring in calls without end, so after the first round only folds are read.
    fn of_parts(&mut self, formulas: &[Term], reads_calls: bool) -> Vec<Term> {
        let mut parts = Vec::new();
        formulas.iter().for_each(|formula| applications(formula, &mut parts));
        parts.retain(|part| (reads_calls || part.is_fold()) && self.seen.insert(part.clone()));
        parts.iter().flat_map(|part| self.of(part)).collect()
    }

    /// Those of a term within a quantifier are quantified too.
    fn of(&mut self, term: &Term) -> Vec<Term> {
        let open = Term::free_variables([term]).into_iter().filter(|variable| !self.free.contains(variable));
        let renamed =
            |(at, old): (usize, Term)| (old.clone(), Term::variable(format!("#open{at}"), old.sort()));
        let renaming: Vec<(Term, Term)> = open.enumerate().map(renamed).collect();
        let term = term.substitute(&renaming);
        let laws = match (term.op(), term.as_fold()) {
            (Op::Apply(name), _) if renaming.is_empty() || self.theory.has_closed_form(name) => {
                self.theory.function(name).map_or_else(Vec::new, |function| function.laws(&term))
            }
            (_, Some(fold)) if self.seen.len() <= MOST_FOLDS => {
                self.folds.extend(renaming.is_empty().then(|| term.clone()));
                let last = (!renaming.is_empty() && self.folds.len() < MOST_RELATED && fold.high.size() <= 5)
                    .then(|| fold.split(fold.high));
                fold.laws().into_iter().chain(fold.by_prefixes()).chain(last).collect()
            }
            _ => Vec::new(),
        };
        let variables: Vec<Term> = renaming.into_iter().map(|(_, new)| new).collect();
        laws.iter().map(|law| Term::forall(variables.clone(), law)).collect()
    }

    fn between_folds(&self) -> Vec<Term> {
        let folds = self.folds.iter().filter_map(Term::as_fold).filter(|fold| fold.combiner.unit().is_some());
        let folds: Vec<Fold> = folds.take(MOST_RELATED).collect();
        let mut laws = Vec::new();
        for fold in &folds {
            let alike = folds.iter().filter(|other| other.term.op() == fold.term.op());
            let cuts = alike.flat_map(|other| [other.low.clone(), other.high.offset(1)]);
            let cuts = cuts.chain([fold.high.clone(), fold.low.offset(1)]).unique();
            laws.extend(cuts.filter(|cut| *cut != fold.high.offset(1)).map(|cut| fold.split(&cut)));
            laws.extend(fold.signs().into_iter().chain(fold.of_terms()));
            let others = folds.iter().filter(|other| other.over(fold.low, fold.high) != *fold.term);
            laws.extend(others.filter_map(|other| fold.compared_with(other)));
        }
        laws
    }
}

/// The calls and folds, but not those within the body of a fold.
fn applications(term: &Term, found: &mut Vec<Term>) {
    found.extend(matches!(term.op(), Op::Apply(_) | Op::Fold(..)).then(|| term.clone()));
    term.args().iter().for_each(|arg| applications(arg, found));
}
