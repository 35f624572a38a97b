//! The ledger: the obligations of a program, unit by unit, with how each ended.
//!
//! A unit that was proved before is skipped while its text, and that of all it depends on, is the same. Only "all of it
//! holds" is remembered. That needs no spans, and whatever has a finding is worked out again.

use std::sync::Arc;

use liffig_logic::{Fingerprint, State, fingerprint};
use liffig_semantics::{Domain, Paths, Translation};
use liffig_syntax::{IndexVec, LabelId, TripleId};
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Bfs, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lemmas::Settled;
use crate::termination::{self, Argument, Transition, cyclic_parts};
use crate::{Consistency, Duty, Effort, Judge, Obligation, Prover, Ruling, block, digest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Unit {
    /// A label's coverage and its triples.
    Block(LabelId),
    /// That a triple is never taken.
    Dead(TripleId),
    /// A written `decreases`. It need not be proved, but must not be false.
    Measure(LabelId),
    /// The strongly connected triples of which this is the first.
    Loop(TripleId),
    /// One of the program's lemmas, by its place among them.
    Lemma(usize),
}

#[derive(Clone, Debug)]
pub struct Decided {
    pub obligation: Obligation,
    pub ruling: Ruling,
}

pub struct Proof<'a> {
    pub judge: Judge<'a>,
    pub paths: Paths<'a>,
    /// A unit that is remembered to hold has an empty list.
    pub(crate) ledger: FxHashMap<Unit, Vec<Decided>>,
    /// The triples of each loop in the ledger.
    pub(crate) loops: FxHashMap<TripleId, Vec<(usize, TripleId, usize)>>,
    digests: IndexVec<LabelId, Fingerprint>,
    is_entered: IndexVec<LabelId, bool>,
    /// Off when every obligation is wanted for its own sake.
    pub uses_memory: bool,
    /// Triples that are known to be false. Their obligations get only the short searches.
    pub doomed: FxHashSet<TripleId>,
}

impl<'a> Proof<'a> {
    pub fn new(translation: &'a Translation<'a>, prover: &mut Prover) -> Proof<'a> {
        let program = translation.program;
        let mut is_entered: IndexVec<LabelId, bool> = program.labels.iter().map(|_| false).collect();
        program
            .triples
            .iter()
            .filter_map(|it| program.target(it))
            .chain(program.start)
            .for_each(|it| is_entered[it] = true);
        let judge = Judge::new(translation, prover);
        let is_founded = translation.recursions().iter().all(|it| matches!(it.domain, Domain::Shown(_)));
        Proof {
            uses_memory: is_founded && judge.consistency == Consistency::Shown,
            judge,
            paths: Paths::new(translation),
            ledger: FxHashMap::default(),
            loops: FxHashMap::default(),
            digests: digest::block_digests(program, translation.theory().lemmas()),
            is_entered,
            doomed: FxHashSet::default(),
        }
    }

    /// Of all the text on which the checks of a label's block depend.
    pub fn digest(&self, label: LabelId) -> Fingerprint {
        self.digests[label]
    }

    /// Whether it is the start, or the target of a triple.
    pub fn is_entered(&self, label: LabelId) -> bool {
        self.is_entered[label]
    }

    pub fn results(&self, unit: Unit) -> &[Decided] {
        self.ledger.get(&unit).map_or(&[], Vec::as_slice)
    }

    /// Everything in the ledger, in a fixed order, but for the lemmas: each was decided in a theory that lacked it.
    pub fn all_results(&self) -> impl Iterator<Item = &Decided> {
        let mut units: Vec<Unit> =
            self.ledger.keys().copied().filter(|it| !matches!(it, Unit::Lemma(_))).collect();
        units.sort_unstable();
        units.into_iter().flat_map(|unit| self.results(unit))
    }

    pub fn holds(&self, unit: Unit) -> bool {
        self.ledger.get(&unit).is_some_and(|all| all.iter().all(|it| it.ruling == Ruling::Holds))
    }

    fn recall(&mut self, unit: Unit, key: Fingerprint, prover: &Prover) -> bool {
        // One for the unit, and one for the caller's memo of it.
        self.judge.asked.set(self.judge.asked.get() + 2);
        let is_known = self.uses_memory && prover.cache.recall_holds(key);
        self.ledger.extend(is_known.then_some((unit, Vec::new())));
        is_known
    }

    fn record(&mut self, unit: Unit, decided: Vec<Decided>, key: Option<Fingerprint>, prover: &Prover) {
        self.ledger.insert(unit, decided);
        if let Some(key) = key
            .filter(|_| self.uses_memory && self.holds(unit) && self.judge.translation.oversized().is_empty())
        {
            prover.cache.remember_holds(key);
        }
    }

    /// In order. Once the triple cannot be proved, only a counterexample is still worth a short search.
    fn decide_all(
        &self,
        obligations: impl IntoIterator<Item = Obligation>,
        prover: &mut Prover,
    ) -> Vec<Decided> {
        let (mut most, mut is_over) = (Effort::Thorough, false);
        let decide = |obligation: Obligation| {
            if obligation.triple.is_some_and(|it| self.doomed.contains(&it)) {
                most = Effort::Brief;
            }
            let ruling = if is_over { Ruling::Skipped } else { self.judge.decide(prover, &obligation, most) };
            is_over |= obligation.is_final() && matches!(ruling, Ruling::Fails(_));
            if matches!(ruling, Ruling::Fails(_) | Ruling::Open(_))
                && (ruling != Ruling::PENDING || prover.effort == Effort::Thorough)
            {
                most = Effort::Brief;
            }
            Decided { obligation, ruling }
        };
        obligations.into_iter().map(decide).collect()
    }

    pub fn check_block(&mut self, label: LabelId, duty: Duty, prover: &mut Prover) {
        let translation = self.judge.translation;
        let triples = &translation.program.labels[label].triples;
        // Whether a label with no triples needs any depends on other blocks.
        let key = (duty == Duty::Cover && !triples.is_empty()).then(|| self.digests[label]);
        if key.is_some_and(|key| self.recall(Unit::Block(label), key, prover)) {
            return;
        }
        let mut decided = self.decide_all(
            block::coverage(translation, &self.paths, label, duty, self.is_entered[label]),
            prover,
        );
        for &triple in triples {
            decided.extend(self.decide_all(
                block::obligations(
                    translation,
                    &translation.program.triples[triple],
                    Some(triple),
                    &self.paths[triple],
                ),
                prover,
            ));
        }
        self.record(Unit::Block(label), decided, key, prover);
    }

    pub fn enter_lemma(&mut self, Settled { position, decided }: &Settled) {
        self.ledger.extend(position.map(|position| (Unit::Lemma(position), vec![decided.clone()])));
    }

    pub fn check_dead(&mut self, triple: TripleId, prover: &mut Prover) {
        let decided =
            self.decide_all([termination::dead(self.judge.translation, &self.paths, triple)], prover);
        self.record(Unit::Dead(triple), decided, None, prover);
    }

    /// False if there are too many ways round to check.
    pub fn check_measure(&mut self, part: &[&Transition], label: LabelId, prover: &mut Prover) -> bool {
        let Some(obligations) = termination::written(self.judge.translation, part, label) else {
            return false;
        };
        let decided = self.decide_all(obligations, prover);
        self.record(Unit::Measure(label), decided, None, prover);
        true
    }

    /// The strongly connected sets of triples that a run may reach, as bare jumps. Each must be shown to end.
    pub fn cycles(&self) -> Vec<Vec<Transition>> {
        let translation = self.judge.translation;
        let live: Vec<Transition> =
            termination::jumps(translation).filter(|it| !self.holds(Unit::Dead(it.triples[0]))).collect();
        let graph: DiGraphMap<usize, ()> = live.iter().map(|it| (it.from, it.to)).collect();
        let start = translation.program.start.map(LabelId::index).filter(|start| graph.contains_node(*start));
        let reached: FxHashSet<usize> =
            start.into_iter().flat_map(|start| Bfs::new(&graph, start).iter(&graph)).collect();
        let parts = cyclic_parts(live.iter().filter(|it| reached.contains(&it.from)).collect());
        parts.into_iter().map(|part| part.into_iter().cloned().collect()).collect()
    }

    /// Of the text of a loop's blocks, and of which of their triples lead where.
    pub fn loop_digest(&self, jumps: &[Transition]) -> Fingerprint {
        let labels = &self.judge.translation.program.labels;
        let positions: FxHashMap<usize, usize> = jumps.iter().map(|it| it.from).zip(0..).collect();
        fingerprint(jumps.iter().flat_map(|jump| {
            let label = LabelId::from(jump.from);
            let nth = labels[label].triples.iter().position(|it| *it == jump.triples[0]);
            let shape = [positions.get(&jump.from).copied(), nth, positions.get(&jump.to).copied()];
            shape
                .map(|number| number.unwrap_or(usize::MAX) as Fingerprint)
                .into_iter()
                .chain([self.digests[label]])
        }))
    }

    /// Whether one of the [`Proof::cycles`] is remembered to end.
    pub fn recall_loop(&mut self, jumps: &[Transition], prover: &Prover) -> bool {
        self.loops.insert(jumps[0].triples[0], jumps.iter().map(Transition::shape).collect());
        self.ledger.remove(&Unit::Loop(jumps[0].triples[0]));
        self.recall(Unit::Loop(jumps[0].triples[0]), self.loop_digest(jumps), prover)
    }

    pub fn check_loop(&mut self, jumps: &[Transition], argument: &Argument, prover: &mut Prover) {
        if self.recall_loop(jumps, prover) {
            return;
        }
        let translation = self.judge.translation;
        let part: Vec<Transition> =
            jumps.iter().map(|jump| termination::transition(translation, &self.paths, jump)).collect();
        if let Some(obligations) =
            termination::obligations(translation, &part.iter().collect::<Vec<_>>(), argument)
        {
            let decided = self.decide_all(obligations, prover);
            self.record(Unit::Loop(jumps[0].triples[0]), decided, Some(self.loop_digest(jumps)), prover);
        }
    }

    /// Records that a run has shown an open obligation to fail in this state. It can only worsen the verdict.
    pub fn refute(&mut self, unit: Unit, position: usize, state: Arc<State>) {
        let decided = self.ledger.get_mut(&unit).and_then(|all| all.get_mut(position));
        decided
            .into_iter()
            .filter(|it| matches!(it.ruling, Ruling::Open(_) | Ruling::FailsFormally(_)))
            .for_each(|it| it.ruling = Ruling::Fails(state.clone()));
    }

    /// How many answers it has needed of the cache.
    pub fn asked(&self) -> usize {
        self.judge.asked.get()
    }
}
