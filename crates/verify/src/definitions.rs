//! Admits a recursive `def` to proofs only once it is shown to terminate; `f(x) = f(x) + 1` would prove anything.

use liffig_logic::builtin::Expect;
use liffig_logic::{Function, Meaning, Name, Number, Op, Query, Sort, Term};
use liffig_syntax::{Def, Program};

use crate::semantics::Recursion;
use crate::termination::{Edge, Ranker, candidates};
use crate::{Effort, Outcome, Prover, Semantics, is_informal};

pub struct Unfounded<'p> {
    pub def: &'p Def,
    pub outcome: Outcome,
}

impl<'p> Semantics<'p> {
    /// The semantics for proofs, and the `def`s that are withheld from them.
    pub fn checked(program: &'p Program, prover: &mut Prover) -> (Semantics<'p>, Vec<Unfounded<'p>>) {
        let mut semantics = Semantics::new(program);
        let recursions = std::mem::take(&mut semantics.recursions);
        for member in recursions.iter().flat_map(|recursion| &recursion.members) {
            semantics.theory.define(
                member.def.name.clone(),
                Function { head: member.head.clone(), meaning: Meaning::Withheld },
            );
        }
        let mut unfounded = Vec::new();
        for recursion in recursions
            .iter()
            .filter(|recursion| recursion.members.iter().all(|member| !is_informal(&member.body)))
        {
            if let Err(outcome) = semantics.rank(recursion, prover) {
                unfounded.extend(
                    recursion
                        .members
                        .iter()
                        .map(|member| Unfounded { def: member.def, outcome: outcome.clone() }),
                );
                continue;
            }
            let at_least = [1, 0]
                .into_iter()
                .map(Number::from)
                .find(|bound| semantics.keeps_above(recursion, bound, prover));
            for member in &recursion.members {
                let meaning = Meaning::Defined { body: member.body.clone(), at_least: at_least.clone() };
                semantics
                    .theory
                    .define(member.def.name.clone(), Function { head: member.head.clone(), meaning });
            }
        }
        (semantics, unfounded)
    }

    /// A `def` that these facts use, and that proofs may not.
    pub(crate) fn withheld_in(&self, facts: &[Term]) -> Option<Name> {
        let used = self.theory.used_by(facts);
        used.into_iter()
            .find(|(_, function)| matches!(function.meaning, Meaning::Withheld))
            .map(|(name, _)| name.clone())
    }

    fn rank(&self, recursion: &Recursion, prover: &mut Prover) -> Result<(), Outcome> {
        let (mut edges, mut measures) = (Vec::new(), Vec::new());
        for (from, member) in recursion.members.iter().enumerate() {
            for (call, to, facts) in calls(&member.body, recursion) {
                let updates = recursion.members[to]
                    .head
                    .args()
                    .iter()
                    .cloned()
                    .zip(call.args().iter().cloned())
                    .collect();
                edges.push(Edge { from, to, facts, updates, triples: Vec::new() });
            }
            measures.extend(candidates::for_def(self, member));
        }
        // A measure must not speak of a parameter that only some of the group have: calls leave that open.
        measures.retain(|measure| {
            let variables = Term::free_variables([&measure.term]);
            recursion
                .members
                .iter()
                .all(|member| variables.iter().all(|variable| member.head.args().contains(variable)))
        });
        let mut ranker = Ranker::new(self, prover, Effort::Instant);
        ranker
            .rank(&edges, &measures)
            .map(drop)
            .map_err(|_| if ranker.is_pending { Outcome::Pending } else { Outcome::Undecided })
    }

    /// By induction over the recursion: if every call's value is at least `bound`, so is the body's.
    fn keeps_above(&self, recursion: &Recursion, bound: &Number, prover: &mut Prover) -> bool {
        recursion.members.iter().all(|member| {
            let bound = Term::number(bound.clone(), Sort::Int);
            if !recursion.members.iter().all(|member| member.head.sort().is_number()) {
                return false;
            }
            let assumed = calls(&member.body, recursion)
                .into_iter()
                .map(|(call, _, facts)| Term::all(facts).implies(&bound.le(&call)));
            let query =
                Query { theory: &self.theory, facts: assumed.chain([member.body.lt(&bound)]).collect() };
            prover.ask(&query, Expect::ProofOnly, Effort::Instant) == Outcome::Impossible
        })
    }
}

/// Each call of a member of `recursion` in `body`: the call, the member, and what is known where it is made.
fn calls(body: &Term, recursion: &Recursion) -> Vec<(Term, usize, Vec<Term>)> {
    fn collect(
        term: &Term,
        recursion: &Recursion,
        known: &mut Vec<Term>,
        found: &mut Vec<(Term, usize, Vec<Term>)>,
    ) {
        let outer = known.len();
        match term.parts() {
            (Op::Ite, [condition, a, b]) => {
                collect(condition, recursion, known, found);
                for (branch, fact) in [(a, condition.clone()), (b, !condition)] {
                    known.push(fact);
                    collect(branch, recursion, known, found);
                    known.pop();
                }
            }
            (op, args) => {
                for arg in args {
                    collect(arg, recursion, known, found);
                    match op {
                        Op::And => known.push(arg.clone()),
                        Op::Or => known.push(!arg),
                        _ => {}
                    }
                }
            }
        }
        known.truncate(outer);
        if let Some(member) = recursion.members.iter().position(|member| member.head.op() == term.op()) {
            found.push((term.clone(), member, known.clone()));
        }
    }
    let mut found = Vec::new();
    collect(body, recursion, &mut Vec::new(), &mut found);
    found
}
