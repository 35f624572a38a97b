//! Strengthens assertions until failing checks hold.
//!
//! This is Houdini (Flanagan and Leino, 2001). Every candidate is assumed at every label, and one that some triple does not
//! establish from the others is dropped, until none is. What is left is the greatest inductive subset, whatever the order,
//! since dropping a candidate never helps another. Sample runs drop most of them beforehand, and afterwards only those that
//! the failing checks need are kept. The result is a proposal: it counts once the edited program verifies.

use std::collections::BTreeSet;

use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Term};
use liffig_syntax::{Body, End, Expr, ExprKind, IndexVec, LabelId, Program, TripleId};

use crate::phrasing::{Candidate, drop_spare};
use crate::samples::sample_states;
use crate::{candidate_invariants, simple_conjuncts, with_bounds_merged};
use liffig_semantics::{Path, Paths, Translation};
use liffig_verify::{Effort, Outcome, Prover, obligations};

/// In steps: a few rounds of each loop, which refute most false candidates.
const SHORT_RUN: usize = 40;

/// Where a check fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    Triple(TripleId),
    Gap(LabelId),
}

#[derive(Clone, Debug)]
pub struct Strengthening {
    /// The conjuncts to add, by label.
    pub additions: Vec<(LabelId, Vec<Expr>)>,
    /// Every check of these then holds.
    pub mends: Vec<Defect>,
}

/// The premise of `label` and `facts` should imply `goal`.
#[derive(Clone)]
struct Check {
    label: LabelId,
    facts: Vec<Term>,
    goal: Term,
}

/// A candidate, by its index, written at a label.
type Addition = (LabelId, usize);

struct Houdini<'a, 'p> {
    translation: &'a Translation<'a>,
    prover: &'a mut Prover<'p>,
    candidates: Vec<Candidate>,
    paths: Paths<'a>,
    /// For each label: itself and the labels whose assertions are conjuncts of its own.
    includes: IndexVec<LabelId, Vec<LabelId>>,
    /// For each label: the candidates not yet shown to fail there.
    alive: IndexVec<LabelId, BTreeSet<usize>>,
}

/// Mends as many of `defects` as stronger assertions can. The start assertion is left alone.
pub fn strengthen(
    translation: &Translation,
    defects: &[Defect],
    prover: &mut Prover,
) -> Option<Strengthening> {
    let mut houdini = Houdini::new(translation, prover);
    let failing: Vec<(Defect, Vec<Check>)> =
        defects.iter().map(|defect| (*defect, houdini.failing_checks(*defect))).collect();
    houdini.find_invariants(failing.iter().flat_map(|(_, checks)| checks));

    let (mut mends, mut checks) = (Vec::new(), Vec::new());
    for (defect, own) in failing {
        if !own.is_empty()
            && own.iter().all(|check| houdini.holds(check, &houdini.alive[check.label].clone()))
        {
            mends.push(defect);
            checks.extend(own);
        }
    }
    let chosen =
        houdini.needed(&checks).filter(|chosen| !chosen.is_empty() && !(houdini.prover.cancelled)())?;
    let labels: BTreeSet<LabelId> = chosen.iter().map(|(label, _)| *label).collect();
    let at = |label| {
        chosen
            .iter()
            .filter(move |(other, _)| *other == label)
            .map(|(_, index)| houdini.candidates[*index].expr.clone())
    };
    let worded = |label| {
        let written = simple_conjuncts(translation, &Expr::new(ExprKind::Label(label)));
        (label, with_bounds_merged(translation, at(label).collect(), &written))
    };
    Some(Strengthening { additions: labels.into_iter().map(worded).collect(), mends })
}

/// All that a strengthening could add to the assertion from which `triple` starts.
pub(crate) fn invariants_at(translation: &Translation, triple: TripleId, prover: &mut Prover) -> Vec<Term> {
    let (source, fixed) = (translation.program.triples[triple].source, fixed_labels(translation));
    let Some(source) = source.filter(|source| !fixed.contains(source)) else { return Vec::new() };
    let mut houdini = Houdini::new(translation, prover);
    let checks = houdini.failing_checks(Defect::Triple(triple));
    houdini.find_invariants(checks.iter());
    let placed =
        houdini.alive[source].iter().filter(|index| houdini.place(source, **index, &fixed).is_some());
    placed.map(|index| houdini.candidates[*index].term.clone()).collect()
}

/// Those with no hole and no error, each with its source and its target.
pub(crate) fn finished_triples(program: &Program) -> impl Iterator<Item = (TripleId, LabelId, LabelId)> {
    let finished =
        program.triples.iter_enumerated().filter(|(_, triple)| !triple.has_hole() && !triple.is_broken);
    finished.filter_map(|(id, triple)| Some((id, triple.source?, program.target(triple)?)))
}

fn included_labels(translation: &Translation, label: LabelId) -> Vec<LabelId> {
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

/// The labels that cannot be added to without changing the start, or something other than an assertion's conjunct.
fn fixed_labels(translation: &Translation) -> BTreeSet<LabelId> {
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
    named.into_iter().flat_map(|label| included_labels(translation, label)).collect()
}

impl<'a, 'p> Houdini<'a, 'p> {
    fn new(translation: &'a Translation<'a>, prover: &'a mut Prover<'p>) -> Self {
        let includes =
            translation.program.labels.indices().map(|label| included_labels(translation, label)).collect();
        Houdini {
            translation,
            prover,
            candidates: Vec::new(),
            paths: Paths::new(translation),
            includes,
            alive: IndexVec::new(),
        }
    }

    fn find_invariants<'c>(&mut self, failing: impl Iterator<Item = &'c Check>) {
        let nearby = failing.flat_map(|check| check.facts.iter().chain([&check.goal]));
        self.candidates = candidate_invariants(self.translation, &Term::free_variables(nearby));
        self.keep_observed();
        self.keep_inductive();
    }

    fn failing_checks(&mut self, defect: Defect) -> Vec<Check> {
        let program = self.translation.program;
        let mut checks: Vec<Check> = match defect {
            Defect::Gap(label) => {
                let paths = || program.labels[label].triples.iter().map(|triple| &self.paths[*triple]);
                vec![Check {
                    label,
                    facts: paths().flat_map(Path::definitions).collect(),
                    goal: Term::some(paths().map(Path::enabled)),
                }]
            }
            Defect::Triple(id) => {
                let triple = &program.triples[id];
                let all = obligations(self.translation, triple, Some(id), &self.paths[id]).into_iter();
                all.filter_map(|it| Some(Check { label: triple.source?, facts: it.facts, goal: it.goal }))
                    .collect()
            }
        };
        checks.retain(|check| {
            !liffig_semantics::is_informal(&check.goal) && !self.holds(check, &BTreeSet::new())
        });
        checks
    }

    fn outcome(&mut self, check: &Check, assumed: &BTreeSet<usize>) -> Outcome {
        let assumed = assumed.iter().map(|index| self.candidates[*index].term.clone());
        let facts: Vec<Term> = self
            .translation
            .premise(check.label)
            .into_iter()
            .chain(check.facts.iter().cloned())
            .chain(assumed)
            .collect();
        let conjuncts = || facts.iter().flat_map(Term::conjuncts).cloned();
        if conjuncts().any(|fact| fact == check.goal) {
            return Outcome::Unsat;
        }
        // Most checks are about bounds, and are settled far sooner without the quantifiers.
        let simple = self.translation.query(conjuncts().filter(Term::is_ground).chain([!&check.goal]));
        match self.prover.ask(&simple, Expect::ProofOnly, Effort::Instant) {
            Outcome::Unsat => Outcome::Unsat,
            _ => self.prover.ask(
                &self.translation.query(conjuncts().chain([!&check.goal])),
                Expect::Unsat,
                Effort::Builtin,
            ),
        }
    }

    fn holds(&mut self, check: &Check, assumed: &BTreeSet<usize>) -> bool {
        self.outcome(check, assumed) == Outcome::Unsat
    }

    /// The finished triples that must establish whatever is written at `label`.
    fn triples_into(&self, label: LabelId) -> Vec<(TripleId, LabelId)> {
        let arriving = finished_triples(self.translation.program)
            .filter(|(_, _, target)| self.includes[*target].contains(&label));
        arriving.map(|(id, source, _)| (id, source)).collect()
    }

    fn arrival(&self, (triple, label): (TripleId, LabelId), index: usize) -> Check {
        let path = &self.paths[triple];
        Check { label, facts: path.facts().collect(), goal: path.before(&self.candidates[index].term) }
    }

    /// Running the program on a few inputs rules out most candidates for next to nothing.
    fn keep_observed(&mut self) {
        let (translation, program) = (self.translation, self.translation.program);
        // Long runs are dear, and only spare proofs: they are for those who can afford the solver too.
        let most_steps = if self.prover.effort >= Effort::Brief { usize::MAX } else { SHORT_RUN };
        let samples = sample_states(translation, most_steps, self.prover.cancelled);
        let mut is_target = program.per_label(false);
        for triple in &program.triples {
            if let End::Goto(target, _) = triple.end {
                self.includes[target].iter().for_each(|label| is_target[*label] = true);
            }
        }
        self.alive = program.per_label(BTreeSet::new());
        for (label, states) in samples.iter_enumerated() {
            let mut alive: Vec<usize> = (0..self.candidates.len()).collect();
            if !is_target[label] || program.start == Some(label) || (self.prover.cancelled)() {
                continue;
            }
            for state in states {
                let mut evaluator = Evaluator::new(translation.theory(), state);
                alive.retain(|index| evaluator.truth(&self.candidates[*index].term) != Ok(false));
            }
            let has_no_triples =
                program.labels[label].triples.is_empty() && program.labels[label].body != Body::Absent;
            if !has_no_triples || self.includes[label].len() > 1 {
                self.alive[label] = alive.into_iter().collect();
            }
        }
    }

    fn keep_inductive(&mut self) {
        let program = self.translation.program;
        let mut is_stable = false;
        while !is_stable && !(self.prover.cancelled)() {
            is_stable = true;
            for (id, source, target) in finished_triples(program) {
                for index in self.alive[target].clone() {
                    if !self.alive[target].contains(&index) {
                        continue;
                    }
                    let outcome =
                        self.outcome(&self.arrival((id, source), index), &self.alive[source].clone());
                    if outcome == Outcome::Unsat {
                        continue;
                    }
                    is_stable = false;
                    self.alive[target].remove(&index);
                    if let Outcome::Sat(state) = outcome {
                        let mut evaluator = Evaluator::new(self.translation.theory(), &state);
                        let (path, candidates) = (&self.paths[id], &self.candidates);
                        self.alive[target].retain(|other| {
                            evaluator.truth(&path.before(&candidates[*other].term)) != Ok(false)
                        });
                    }
                }
            }
        }
    }

    /// The candidates that `chosen` makes part of the assertion of `label`.
    fn in_force(&self, chosen: &[Addition], label: LabelId) -> BTreeSet<usize> {
        chosen.iter().filter(|(at, _)| self.includes[label].contains(at)).map(|(_, index)| *index).collect()
    }

    fn upkeep(&self, (label, index): Addition) -> Vec<Check> {
        self.triples_into(label).into_iter().map(|triple| self.arrival(triple, index)).collect()
    }

    /// Where to write a candidate that `label` needs: as far up its included labels as it holds, so it is said once.
    fn place(&self, label: LabelId, index: usize, fixed: &BTreeSet<LabelId>) -> Option<LabelId> {
        let program = self.translation.program;
        let holds_on_arrival = |(triple, _): &(TripleId, LabelId)| {
            program
                .target(&program.triples[*triple])
                .is_some_and(|target| self.alive[target].contains(&index))
        };
        let mut homes = self.includes[label].iter().rev().copied().filter(|home| !fixed.contains(home));
        homes.find(|home| self.triples_into(*home).iter().all(holds_on_arrival))
    }

    /// Works back from the checks, adding only what each one lacks, then drops what has become needless.
    fn needed(&mut self, checks: &[Check]) -> Option<Vec<Addition>> {
        let fixed = fixed_labels(self.translation);
        let mut chosen: Vec<Addition> = Vec::new();
        let mut owed: Vec<Check> = checks.iter().rev().cloned().collect();
        while let Some(check) = owed.pop() {
            let given = self.in_force(&chosen, check.label);
            let mut pool: Vec<usize> = self.alive[check.label].difference(&given).copied().collect();
            pool.retain(|index| self.place(check.label, *index, &fixed).is_some());
            // What is in use elsewhere already is likely to be the loop's own invariant.
            // Failing that, the goal itself says no more than it must.
            pool.sort_by_key(|index| {
                (chosen.iter().all(|(_, other)| other != index), self.candidates[*index].term != check.goal)
            });
            for index in self.fewest(&check, given, &pool)? {
                let addition = (self.place(check.label, index, &fixed)?, index);
                chosen.push(addition);
                owed.extend(self.upkeep(addition));
            }
        }
        drop_spare(&mut chosen, |_, others| {
            let upkeep: Vec<Check> = others.iter().flat_map(|addition| self.upkeep(*addition)).collect();
            checks.iter().chain(&upkeep).all(|check| self.holds(check, &self.in_force(others, check.label)))
        });
        chosen.sort_unstable();
        Some(chosen)
    }

    /// Members of `pool`, as early in it as can be, that with `given` make the check hold and none of which is spare.
    fn fewest(&mut self, check: &Check, mut given: BTreeSet<usize>, pool: &[usize]) -> Option<Vec<usize>> {
        let (mut taken, mut end) = (Vec::new(), pool.len());
        while !self.holds(check, &given) {
            let mut suffices =
                |count: usize| self.holds(check, &given.iter().chain(&pool[..count]).copied().collect());
            let counts: Vec<usize> = (1..=end).collect();
            end = counts.partition_point(|count| !suffices(*count));
            let last = *pool.get(end).filter(|_| end < counts.len())?;
            given.insert(last);
            taken.push(last);
        }
        Some(taken)
    }
}
