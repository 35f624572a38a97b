//! Instantiates each `forall` at the terms that the query already speaks of.
//!
//! This is matching on triggers (Detlefs, Nelson and Saxe's Simplify, 2005), but modulo arithmetic: `a[k+1]` matches
//! `a[i]` at `k = i-1`. With the ends of the range and the stored indexes, those are the index set of Bradley, Manna and
//! Sipma (2006). Any instance follows from its `forall`, so the choice bears only on what is proved, not on whether it is
//! true. A value must have the variable's sort, and mention nothing that the formula binds.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::Stop;
use super::atoms::{Kind, head_of};
use super::constraint::Reasons;
use super::search::{Branch, Progress, Search};
use super::triggers::{Occurrences, Segment, aligning, match_call, occurrences, patterns, solve};
use crate::{Op, Sort, Term, fingerprint};

/// Instances at atoms of a later generation are not made, which ends matching loops. Two reach from a cell through a
/// permutation to what is known of its image.
const LAST_GENERATION: u32 = 2;
/// Of one formula: all pairs of some seventeen indexes. More would use up the budget before any is looked at.
const MOST_INSTANCES_AT_ONCE: usize = 300;

impl Search<'_> {
    pub(super) fn first_instances(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.instantiate(branch, 0..=0)
    }

    pub(super) fn later_instances(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.instantiate(branch, 1..=LAST_GENERATION)
    }

    /// Instantiates a `forall` at the Skolem constants of a denied one of the same shape. If their arguments are equal,
    /// the two bodies then contradict each other, or hold a smaller such pair.
    pub(super) fn mirrored_instances(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let mut progress = Progress::Nothing;
        for position in 0..branch.universals.len() {
            let (formula, reasons) = branch.universals[position].clone();
            let (Some(shape), Some((variables, _))) = (self.encoder.shape(&formula), formula.as_quantified())
            else {
                continue;
            };
            self.budget.spend(self.encoder.skolems.len())?;
            for (denial, skolems) in self.encoder.skolems.clone() {
                let fits = skolems.iter().map(Term::sort).eq(variables.iter().map(Term::sort));
                if !fits || self.encoder.shape(&denial) != Some(shape) {
                    continue;
                }
                let active = branch.active.iter().map(|atom| &self.encoder.atoms.all[*atom]);
                // The formulas get smaller, so there is no loop for a later generation to end.
                if let Some(generation) =
                    active.filter(|atom| skolems.contains(&atom.term)).map(|atom| atom.generation).max()
                    && self.assume_instance(branch, (&formula, reasons), skolems, generation.max(1))?
                {
                    progress = Progress::Assumed;
                }
            }
        }
        Ok(progress)
    }

    /// False if the branch has it already.
    fn assume_instance(
        &mut self,
        branch: &mut Branch,
        (formula, reasons): (&Term, Reasons),
        values: Vec<Term>,
        generation: u32,
    ) -> Result<bool, Stop> {
        let key = fingerprint(std::iter::once(formula).chain(&values).map(Term::fingerprint));
        if !branch.made.insert(key) {
            return Ok(false);
        }
        let instance = match self.instances.get(&key) {
            Some(known) => known.clone(),
            None => {
                self.budget.spend(formula.size())?;
                let instance = self.encode(&formula.instantiate(values), generation);
                self.instances.entry(key).or_insert(instance).clone()
            }
        };
        self.assume(branch, &instance, reasons).map(|()| true)
    }

    /// Makes the new instances of the first of these generations that has any.
    fn instantiate(
        &mut self,
        branch: &mut Branch,
        generations: RangeInclusive<u32>,
    ) -> Result<Progress, Stop> {
        for generation in generations {
            let mut progress = Progress::Nothing;
            for (formula, reasons) in branch.universals.clone() {
                for values in self.combinations(branch, &formula, generation)? {
                    if self.assume_instance(branch, (&formula, reasons), values, generation + 1)? {
                        progress = Progress::Assumed;
                    }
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
    ) -> Result<Vec<Vec<Term>>, Stop> {
        let Some((variables, body)) = formula.as_quantified() else { return Ok(Vec::new()) };
        self.budget.spend(variables.len() * (body.size() + branch.active.len()) / 2)?;
        let mut bound = Vec::new();
        formula.walk(&mut |part| {
            bound.extend(part.as_quantified().into_iter().flat_map(|(variables, _)| variables))
        });
        let is_usable = |value: &Term| !value.any(&mut |part| bound.contains(&part));
        let patterns = patterns(variables, body);
        if !patterns.is_empty() {
            let mut matches = self.matches(branch, variables, &patterns, generation);
            matches.retain(|values| values.iter().all(is_usable));
            return Ok(matches);
        }
        let each = variables.iter().map(|variable| {
            let candidates = self.candidates(branch, variable, body, generation).into_iter();
            candidates
                .filter(|value| value.sort() == variable.sort() && is_usable(value))
                .unique()
                .collect_vec()
        });
        Ok(each.multi_cartesian_product().take(MOST_INSTANCES_AT_ONCE).collect())
    }

    fn matches(
        &self,
        branch: &Branch,
        variables: &[Term],
        patterns: &[&Term],
        generation: u32,
    ) -> Vec<Vec<Term>> {
        let atoms = branch.active.iter().map(|atom| &self.encoder.atoms.all[*atom]);
        let mut matches = Vec::new();
        for pattern in patterns {
            let own = head_of(pattern);
            let calls = atoms.clone().filter(|atom| {
                atom.generation <= generation
                    && matches!(atom.kind, Kind::Application { head, .. } if head == own)
            });
            matches.extend(calls.filter_map(|call| match_call(pattern, variables, &call.term)));
        }
        matches.truncate(MOST_INSTANCES_AT_ONCE);
        matches
    }

    fn candidates(&self, branch: &Branch, variable: &Term, body: &Term, generation: u32) -> Vec<Term> {
        if variable.sort() == Sort::Bool {
            return vec![Term::bool(false), Term::bool(true)];
        }
        let Occurrences { mut triggers, stored: mut candidates, ends } = occurrences(variable, body);
        triggers.retain(|trigger| solve(trigger.argument, variable, trigger.argument).is_some());
        let atoms = branch.active.iter().map(|atom| &self.encoder.atoms.all[*atom]);
        for atom in atoms.clone().filter(|atom| atom.generation <= generation) {
            if let Kind::Application { head, .. } = atom.kind {
                let matching = triggers.iter().filter(|trigger| trigger.head == head);
                candidates.extend(matching.filter_map(|trigger| {
                    solve(trigger.argument, variable, &atom.term.args()[trigger.position])
                }));
                // A power that is multiplied or divided by its base is the one beside it, though no term says so.
                if let (Op::Pow, [_, exponent]) = atom.term.parts()
                    && atom.generation == 0
                {
                    let own = triggers.iter().filter(|trigger| trigger.head == head && trigger.position == 1);
                    let beside = own.cartesian_product([-1, 1]);
                    candidates.extend(
                        beside.filter_map(|(it, by)| solve(it.argument, variable, &exponent.offset(by))),
                    );
                }
            }
        }
        // A denied `there exists` about segments. Its instances need instances in turn, so they are made early.
        let denies_segments =
            triggers.is_empty() && body.disjuncts().iter().any(|part| *part.op() == Op::Exists);
        if denies_segments {
            let known: Vec<Segment> =
                branch.universals.iter().filter_map(|(known, _)| Segment::of(known)).collect();
            candidates.extend(aligning(variable, body, &known));
        }
        if generation < LAST_GENERATION && !(denies_segments && candidates.is_empty()) {
            return candidates;
        }
        // With nothing to match, the query's own variables and the ends of the range are the best guesses.
        if triggers.is_empty() || (candidates.is_empty() && ends.is_empty()) {
            let own = atoms
                .filter(|atom| atom.generation == 0 && matches!(atom.kind, Kind::Variable | Kind::Quotient));
            candidates.extend(own.map(|atom| atom.term.clone()));
            candidates.extend(ends.is_empty().then(|| Term::int(0).cast(variable.sort())));
        }
        candidates.extend(ends);
        candidates
    }
}
