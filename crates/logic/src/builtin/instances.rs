//! Instantiates each `forall` at the terms that the query already speaks of.

use super::Failure;
use super::atoms::{Kind, head_of};
use super::search::{Branch, Progress, Search};
use crate::{Fingerprint, Number, Op, Sort, Term, fingerprint};

/// Instances at atoms of a later generation are not made, which ends matching loops.
const LAST_GENERATION: u32 = 2;
const MOST_INSTANCES_AT_ONCE: usize = 300;

/// The `c` of a term that is `variable + c`.
pub(crate) fn offset_from(term: &Term, variable: &Term) -> Option<Term> {
    match term.parts() {
        _ if term == variable => term.sort().is_number().then(|| Term::number(Number::ZERO, term.sort())),
        (Op::Add, [a, b]) if !b.contains(variable) => Some(offset_from(a, variable)?.plus(b)),
        (Op::Add, [a, b]) if !a.contains(variable) => Some(offset_from(b, variable)?.plus(a)),
        _ => None,
    }
}

/// What `variable` is where `term`, which is `variable + c` or `c - variable`, equals `value`.
fn solve(term: &Term, variable: &Term, value: &Term) -> Option<Term> {
    let is_zero = |term: &Term| term.as_number().is_some_and(Number::is_zero);
    match term.parts() {
        _ if term == variable => Some(value.clone()),
        (Op::ToReal, [inner]) => match value.parts() {
            (Op::ToReal, [integer]) => solve(inner, variable, integer),
            _ => None,
        },
        (Op::Add, [a, b]) => {
            let (with, without) = if a.contains(variable) { (a, b) } else { (b, a) };
            let rest = if is_zero(without) { value.clone() } else { value.minus(without) };
            if without.contains(variable) { None } else { solve(with, variable, &rest) }
        }
        (Op::Mul, [sign, inner]) if sign.as_number() == Some(&(-1).into()) => {
            solve(inner, variable, &value.negative())
        }
        _ => None,
    }
}

/// An argument of an application in a quantifier's body that determines one variable.
struct Trigger<'a> {
    head: Fingerprint,
    position: usize,
    argument: &'a Term,
}

/// Where a variable occurs in a body.
#[derive(Default)]
struct Occurrences<'a> {
    triggers: Vec<Trigger<'a>>,
    /// Values at which it meets a stored index or an end of its range.
    stored: Vec<Term>,
    ends: Vec<Term>,
}

fn occurrences<'a>(variable: &Term, body: &'a Term) -> Occurrences<'a> {
    let mut found = Occurrences::default();
    body.walk(&mut |term| match term.parts() {
        (Op::Select, [array, index]) if index.contains(variable) => {
            let mut arrays = vec![array];
            while let Some(array) = arrays.pop() {
                match array.parts() {
                    (Op::Store, [below, at, _]) => {
                        found.stored.extend(solve(index, variable, at));
                        arrays.push(below);
                    }
                    (Op::Ite, [_, a, b]) => arrays.extend([a, b]),
                    _ => found.triggers.push(Trigger {
                        head: head_of(&array.select(index)),
                        position: 1,
                        argument: index,
                    }),
                }
            }
        }
        (Op::Apply(_) | Op::Div | Op::Mod | Op::Pow, args) => {
            let mentioning =
                args.iter().enumerate().filter(|(_, arg)| !arg.sort().is_array() && arg.contains(variable));
            found.triggers.extend(mentioning.map(|(position, argument)| Trigger {
                head: head_of(term),
                position,
                argument,
            }));
        }
        _ => {}
    });
    for part in body.disjuncts() {
        match (!part).parts() {
            (Op::Le | Op::Eq, [a, b]) if a.sort() == variable.sort() && a.sort().is_number() => {
                found.ends.extend(solve(&a.minus(b), variable, &Term::int(0).cast(a.sort())));
            }
            (Op::Lt, [a, b]) if a.sort() == Sort::Int => {
                found.ends.extend(solve(&a.minus(b), variable, &Term::int(-1)))
            }
            _ => {}
        }
    }
    found
}

impl Search<'_> {
    pub(super) fn instantiate(&mut self, branch: &mut Branch) -> Result<Progress, Failure> {
        for generation in 0..=LAST_GENERATION {
            let mut progress = Progress::Nothing;
            for (formula, reasons) in branch.universals.clone() {
                for values in self.combinations(branch, &formula, generation)? {
                    let key = fingerprint(std::iter::once(&formula).chain(&values).map(Term::fingerprint));
                    if !branch.made.insert(key) {
                        continue;
                    }
                    let instance = match self.instances.get(&key) {
                        Some(known) => known.clone(),
                        None => {
                            self.budget.spend(formula.size())?;
                            let instance = self.lower(&formula.instantiate(values), generation + 1);
                            self.instances.entry(key).or_insert(instance).clone()
                        }
                    };
                    self.assume(branch, &instance, reasons)?;
                    progress = Progress::Assumed;
                }
            }
            if matches!(progress, Progress::Assumed) {
                return Ok(progress);
            }
        }
        Ok(Progress::Nothing)
    }

    fn combinations(
        &mut self,
        branch: &Branch,
        formula: &Term,
        generation: u32,
    ) -> Result<Vec<Vec<Term>>, Failure> {
        let Some((variables, body)) = formula.as_quantified() else { return Ok(Vec::new()) };
        self.budget.spend(variables.len() * (body.size() + branch.active.len()) / 2)?;
        let mut bound = Vec::new();
        formula.walk(&mut |part| {
            bound.extend(part.as_quantified().into_iter().flat_map(|(variables, _)| variables))
        });
        let mut combinations = vec![Vec::new()];
        for variable in variables {
            let mut candidates = self.candidates(branch, variable, body, generation);
            candidates.retain(|value| {
                value.sort() == variable.sort() && !value.any(&mut |part| bound.contains(&part))
            });
            let mut seen = rustc_hash::FxHashSet::default();
            candidates.retain(|value| seen.insert(value.fingerprint()));
            let extended = combinations.iter().flat_map(|known: &Vec<Term>| {
                candidates.iter().map(move |value| known.iter().chain([value]).cloned().collect())
            });
            combinations = extended.take(MOST_INSTANCES_AT_ONCE).collect();
        }
        Ok(combinations)
    }

    fn candidates(&self, branch: &Branch, variable: &Term, body: &Term, generation: u32) -> Vec<Term> {
        if variable.sort() == Sort::Bool {
            return vec![Term::bool(false), Term::bool(true)];
        }
        let Occurrences { triggers, stored: mut candidates, ends } = occurrences(variable, body);
        let atoms = branch.active.iter().map(|atom| &self.lowering.atoms.all[*atom]);
        for atom in atoms.clone().filter(|atom| atom.generation <= generation) {
            if let Kind::Application { head, .. } = atom.kind {
                let matching = triggers.iter().filter(|trigger| trigger.head == head);
                candidates.extend(matching.filter_map(|trigger| {
                    solve(trigger.argument, variable, &atom.term.args()[trigger.position])
                }));
            }
        }
        // With nothing to match, the query's own variables and the ends of the range are the best guesses.
        if generation == LAST_GENERATION {
            if triggers.is_empty() || candidates.is_empty() {
                let guesses = atoms.filter(|atom| {
                    atom.generation == 0 && matches!(atom.kind, Kind::Variable | Kind::Quotient)
                });
                candidates.extend(
                    guesses.map(|atom| atom.term.clone()).filter(|_| triggers.is_empty() || ends.is_empty()),
                );
                candidates.extend(ends.is_empty().then(|| Term::int(0).cast(variable.sort())));
            }
            candidates.extend(ends);
        }
        candidates
    }
}
