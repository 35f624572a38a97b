//! Finds the guard under which a false triple is true.

use liffig_logic::Term;
use liffig_syntax::{CommandKind, Expr, ExprKind, TripleId, print};

use super::vocabulary::Vocabulary;
use crate::phrasing::{cell, conjunction, offset, replaced};
use crate::{Effort, Prover, Semantics, StepKind, obligations};

impl Semantics<'_> {
    /// What the triple's leading tests should be: as weak as can be found, and able to hold.
    pub fn find_guard(&self, id: TripleId, prover: &mut Prover) -> Option<Expr> {
        let triple = &self.program.triples[id];
        let (premise, path) = (self.premise(triple.source?), self.path(triple));
        let mut failing = obligations(self, triple, &path);
        failing.retain(|obligation| {
            !self.implies(premise.iter().chain(&obligation.facts).cloned(), &obligation.goal, prover)
        });
        let old = conjunction(triple.leading_tests().cloned().collect());
        let later_tests = path
            .steps
            .iter()
            .filter(|step| matches!(step.kind, StepKind::Test))
            .skip(triple.leading_tests().count());
        let passes = Term::all(later_tests.map(|step| step.term.clone()));
        let goals = failing.iter().map(|obligation| {
            if obligation.is_final() { passes.implies(&obligation.goal) } else { obligation.goal.clone() }
        });
        let wanted = self.formula(&old).and(&Term::all(goals));
        let known: Vec<Term> = premise.into_iter().chain(path.definitions()).collect();

        // What makes the guard itself safe must be read before it.
        let mut vocabulary = Vocabulary::new(self);
        let mut has_learnt_guard = false;
        for (position, command) in triple.commands.iter().enumerate() {
            if !has_learnt_guard && !matches!(command.kind, CommandKind::Test(_)) {
                vocabulary.learn(&old);
                has_learnt_guard = true;
            }
            for step in self.path_of(std::slice::from_ref(command)).steps {
                if let StepKind::Safe(condition) = step.kind {
                    self.precondition(&triple.commands[..position], &condition.formula)
                        .iter()
                        .for_each(|before| vocabulary.learn(before));
                }
            }
        }
        vocabulary.learn(&old);
        let target = self.program.target(triple).map(|target| Expr::new(ExprKind::Label(target)));
        let mut needed = Vec::new();
        for conjunct in target.iter().flat_map(|target| self.simple_conjuncts(target)) {
            if !self.establishes(triple.source?, &triple.commands, &self.formula(&conjunct), prover) {
                for edge in self.edge_cases(&conjunct) {
                    self.precondition(&triple.commands, &edge)
                        .iter()
                        .for_each(|before| vocabulary.learn(before));
                }
                needed.push(self.precondition(&triple.commands, &conjunct));
            }
        }
        needed
            .iter()
            .flatten()
            .filter(|formula| is_computable(formula))
            .for_each(|formula| vocabulary.learn(formula));
        for sibling in &self.program.labels[triple.source?].triples {
            self.program.triples[*sibling].leading_tests().for_each(|test| vocabulary.learn(test));
        }
        vocabulary.learn(&self.program.labels[triple.source?].assertion);

        let exact = vocabulary.express(prover, &known, &wanted, Effort::Builtin);
        let mut is_good = |guard: &Expr| {
            let facts = || known.iter().cloned().chain([self.formula(guard)]);
            is_computable(guard)
                && wanted.conjuncts().iter().all(|goal| self.implies(facts(), goal, prover))
                && self.can_hold(facts(), prover)
        };
        let literal = needed
            .into_iter()
            .collect::<Option<Vec<Expr>>>()
            .map(|needed| conjunction([vec![old.clone()], needed].concat()));
        let weakest = exact
            .into_iter()
            .chain(literal)
            .filter(&mut is_good)
            .min_by_key(|guard| print(guard, self.program).len());
        weakest.or_else(|| {
            vocabulary
                .literals()
                .map(|(extra, _)| conjunction(vec![old.clone(), extra.clone()]))
                .find(is_good)
        })
    }

    /// What a claim about a whole range says of the range's last and first element.
    pub(super) fn edge_cases(&self, formula: &Expr) -> Vec<Expr> {
        let at_end = |is_high: bool| {
            replaced(&self.unfolded_once(formula), &mut |part| match &part.kind {
                ExprKind::Segment(segment) if is_high => {
                    Some(cell(&segment.array, &offset(&segment.high, -i64::from(segment.high_open))))
                }
                ExprKind::Segment(segment) => {
                    Some(cell(&segment.array, &offset(&segment.low, segment.low_open.into())))
                }
                ExprKind::Quantified(quantified) => {
                    let ((low, high), [binder]) = (quantified.range.as_ref()?, &quantified.binders[..])
                    else {
                        return None;
                    };
                    let end = if is_high { high } else { low };
                    Some(replaced(&quantified.body, &mut |inner| {
                        (inner.kind == ExprKind::Bound(binder.name.clone())).then(|| end.clone())
                    }))
                }
                _ => None,
            })
        };
        [true, false]
            .map(at_end)
            .iter()
            .filter(|edge| is_computable(edge))
            .map(|edge| self.simplified(edge))
            .collect()
    }

    /// The body of a call, with the arguments put in. Only a guess: names may be captured.
    fn unfolded_once(&self, formula: &Expr) -> Expr {
        let ExprKind::Call(name, args) = &formula.kind else { return formula.clone() };
        let Some((def, body)) = self.program.def(name).and_then(|def| Some((def, def.body.as_ref()?))) else {
            return formula.clone();
        };
        replaced(body, &mut |part| {
            let position = def
                .parameters
                .iter()
                .position(|parameter| part.kind == ExprKind::Bound(parameter.name.clone()))?;
            args.get(position).cloned()
        })
    }
}

/// Whether it is the kind of formula that a program would test.
fn is_computable(formula: &Expr) -> bool {
    use ExprKind::*;
    !formula.contains(|kind| {
        matches!(
            kind,
            Segment(_)
                | Quantified(_)
                | Permutation(..)
                | OnlyElements(..)
                | Printed(_)
                | Label(_)
                | Prose(_)
                | Hole
                | Error
        )
    })
}
