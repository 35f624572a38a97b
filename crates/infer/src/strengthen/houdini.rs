//! Finds conjectures that are inductive together and that prove some checks.
//!
//! This is Houdini (Flanagan and Leino, 2001), driven by the checks as in Sorcar (Neider and others, 2019). A check is tried
//! with few conjectures assumed. Each counterexample calls for more that rule it out, and each that is called for brings the
//! checks of its own upkeep. If a counterexample fits all that are left, the check cannot be had, and the conjecture whose
//! upkeep it is dies. None that belongs to an inductive set ever does. So the pool can be large while the queries stay small.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use liffig_logic::{Evaluator, State, Term};
use liffig_semantics::{Paths, Translation};
use liffig_syntax::{IndexVec, LabelId, TripleId};
use liffig_verify::{Effort, Prover};

use super::labels::{finished_triples, fixed_labels, included_labels};
use crate::fragment::Fragment;
use crate::invariants::{Pool, Reach};

/// The premise of `label` and `facts` should imply `goal`.
#[derive(Clone)]
pub(super) struct Check {
    pub label: LabelId,
    pub facts: Vec<Term>,
    pub goal: Term,
}

/// A conjecture, by its position in the pool, written at a label.
pub(super) type Addition = (LabelId, usize);

struct Claim {
    check: Check,
    /// The addition whose upkeep it is, and on which triple.
    owner: Option<(Addition, TripleId)>,
    /// What it was proved from, and at what effort.
    support: Option<(Vec<Addition>, Effort)>,
    is_lost: bool,
}

pub(super) struct Houdini<'a, 'p> {
    pub translation: &'a Translation<'a>,
    pub prover: &'a mut Prover<'p>,
    pub paths: Paths<'a>,
    pub pool: Pool<'a>,
    pub includes: IndexVec<LabelId, Vec<LabelId>>,
    conjectured: IndexVec<LabelId, BTreeSet<usize>>,
    dead: BTreeSet<Addition>,
    claims: Vec<Claim>,
    upkeep: BTreeMap<Addition, Vec<usize>>,
    /// The claims that were asked for.
    pub roots: Vec<usize>,
    /// The additions that are needed as they are written, and not just for what they imply.
    pub pinned: Vec<Addition>,
    /// The dearest means that a check gets.
    pub most: Effort,
    /// Some check was neither proved nor refuted.
    pub has_given_up: bool,
    /// Of the conjectures and facts that a check may use.
    pub dearest: Fragment,
    pub queries_left: usize,
}

impl<'a, 'p> Houdini<'a, 'p> {
    pub fn new(translation: &'a Translation<'a>, prover: &'a mut Prover<'p>, inputs: usize) -> Self {
        let (program, paths, fixed) =
            (translation.program, Paths::new(translation), fixed_labels(translation));
        let includes: IndexVec<LabelId, _> =
            program.labels.indices().map(|it| included_labels(translation, it)).collect();
        let mut users = program.per_label(Vec::new());
        for user in program.triples.iter().filter_map(|it| program.target(it)).unique() {
            includes[user].iter().filter(|it| !fixed.contains(it)).for_each(|home| users[*home].push(user));
        }
        Houdini {
            pool: Pool::new(translation, &paths, &users, inputs, prover.cancelled),
            conjectured: program.per_label(BTreeSet::new()),
            dead: BTreeSet::new(),
            claims: Vec::new(),
            upkeep: BTreeMap::new(),
            roots: Vec::new(),
            pinned: Vec::new(),
            most: Effort::Builtin,
            has_given_up: false,
            dearest: Fragment::Arrays,
            queries_left: 0,
            translation,
            prover,
            paths,
            includes,
        }
    }

    pub fn conjecture(&mut self, reach: Reach) {
        for label in self.translation.program.labels.indices().take_while(|_| !(self.prover.cancelled)()) {
            self.conjectured[label].extend(self.pool.at(label, reach));
        }
        self.revive();
    }

    pub fn call_on_the_solver(&mut self) {
        if self.has_given_up {
            self.most = Effort::Brief;
            self.revive();
        }
    }

    /// What could not be had may be now.
    fn revive(&mut self) {
        self.dead.clear();
        self.claims.iter_mut().for_each(|it| it.is_lost = false);
    }

    /// Gives its number among the claims.
    pub fn demand(&mut self, check: Check) -> usize {
        self.claims.push(Claim { check, owner: None, support: None, is_lost: false });
        self.roots.push(self.claims.len() - 1);
        self.claims.len() - 1
    }

    pub fn is_met(&self, claim: usize) -> bool {
        !self.claims[claim].is_lost && self.is_proved(claim)
    }

    pub fn is_alive(&self, addition: Addition) -> bool {
        !self.dead.contains(&addition)
    }

    /// What can be assumed at a label, each as far up its included labels as it may hold, so that it is said once.
    pub fn available(&self, label: LabelId) -> Vec<Addition> {
        let homes = self.includes[label].iter().rev();
        let all = homes.flat_map(|home| self.conjectured[*home].iter().map(|it| (*home, *it)));
        all.filter(|it| self.is_alive(*it)).unique_by(|(_, it)| *it).collect()
    }

    fn is_proved(&self, claim: usize) -> bool {
        self.claims[claim]
            .support
            .as_ref()
            .is_some_and(|(support, _)| support.iter().all(|it| self.is_alive(*it)))
    }

    fn upkeep_of(&mut self, addition: Addition) -> Vec<usize> {
        if !self.upkeep.contains_key(&addition) {
            let first = self.claims.len();
            for (triple, label, target) in finished_triples(self.translation.program) {
                if self.includes[target].contains(&addition.0) {
                    let path = &self.paths[triple];
                    let check = Check {
                        label,
                        facts: path.facts().collect(),
                        goal: path.before(&self.pool.all[addition.1].term),
                    };
                    self.claims.push(Claim {
                        check,
                        owner: Some((addition, triple)),
                        support: None,
                        is_lost: false,
                    });
                }
            }
            self.upkeep.insert(addition, (first..self.claims.len()).collect());
        }
        self.upkeep[&addition].clone()
    }

    /// The claims on which the roots and `wanted` rest, depth first, and the additions among their supports.
    fn reached(&mut self, wanted: &[Addition]) -> (Vec<usize>, BTreeSet<Addition>) {
        let mut used: BTreeSet<Addition> =
            wanted.iter().chain(&self.pinned).copied().filter(|it| self.is_alive(*it)).collect();
        let mut open = used.clone().into_iter().rev().flat_map(|it| self.upkeep_of(it)).collect_vec();
        open.extend(self.roots.iter().rev().filter(|it| !self.claims[**it].is_lost));
        let mut claims = Vec::new();
        while let Some(claim) = open.pop() {
            claims.push(claim);
            let support = self.claims[claim].support.clone().filter(|_| self.is_proved(claim));
            for addition in support.into_iter().flat_map(|(it, _)| it).filter(|it| used.insert(*it)) {
                open.extend(self.upkeep_of(addition).into_iter().rev());
            }
        }
        (claims, used)
    }

    /// Afterwards each root that is met and each of `wanted` that is alive is proved from an inductive set, which is given.
    pub fn settle(&mut self, wanted: &[Addition]) -> BTreeSet<Addition> {
        loop {
            let (claims, used) = self.reached(wanted);
            // An addition's own upkeep comes before that of its supports, since it may die and leave them needless.
            let open = claims.iter().filter(|it| !self.is_proved(**it));
            let Some(&claim) =
                open.min_by_key(|it| self.claims[**it].owner.map(|(owner, _)| self.upkeep[&owner][0]))
            else {
                return used;
            };
            let Claim { check, owner, .. } = &self.claims[claim];
            let (check, owner) = (check.clone(), *owner);
            match (self.solve(&check, owner.map(|((_, it), _)| it), &used), owner) {
                (Ok(support), _) => self.claims[claim].support = Some(support),
                (Err(_), None) => self.claims[claim].is_lost = true,
                (Err(state), Some((addition, triple))) => {
                    self.dead.insert(addition);
                    state.into_iter().for_each(|state| self.bury(&state, triple));
                }
            }
        }
    }

    /// Drops all that a triple does not establish from a state which fits every living conjecture.
    fn bury(&mut self, state: &State, triple: TripleId) {
        let program = self.translation.program;
        let mut after = state.clone();
        for (variable, value) in &self.paths[triple].updates {
            let value = Evaluator::new(self.translation.theory(), state).value(value);
            let Some((name, value)) = variable.as_variable().zip(value.ok()) else { return };
            after.values.insert(name.clone(), value);
        }
        for home in program.target(&program.triples[triple]).iter().flat_map(|it| &self.includes[*it]) {
            let living =
                self.conjectured[*home].iter().map(|it| (*home, *it)).filter(|it| self.is_alive(*it));
            let broken = living
                .filter(|(_, it)| self.truth(&after, &self.pool.all[*it].term) == Ok(false))
                .collect_vec();
            self.dead.extend(broken);
        }
    }

    /// The additions that the roots need, after each that the others can stand in for is dropped.
    pub fn needed(&mut self) -> BTreeSet<Addition> {
        let costliest = self.settle(&[]).into_iter().filter(|it| !self.pinned.contains(it));
        let costliest = costliest.sorted_by_key(|it| (self.pool.all[it.1].cost, it.1)).rev();
        for spare in costliest {
            let (claims, mut others) = self.reached(&[]);
            others.remove(&spare);
            let mut changes = Vec::new();
            let is_spare = claims.into_iter().all(|number| {
                let Claim { check, owner, support: Some((support, effort)), .. } = &self.claims[number]
                else {
                    return false;
                };
                if !support.contains(&spare) || owner.is_some_and(|(it, _)| it == spare) {
                    return true;
                }
                let (check, effort, known) = (check.clone(), *effort, self.known(check));
                let assumed = others
                    .iter()
                    .copied()
                    .filter(|it| self.includes[check.label].contains(&it.0))
                    .collect_vec();
                let follows = self.follows(&check, &assumed, effort);
                changes.extend(follows.then_some((number, known, assumed, check.goal, effort)));
                follows
            });
            for (number, known, assumed, goal, effort) in changes.into_iter().filter(|_| is_spare) {
                self.claims[number].support =
                    Some((self.fewest(&known, assumed, &goal, &others, effort), effort));
            }
        }
        self.reached(&[]).1
    }
}
