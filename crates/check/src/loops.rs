//! Has each loop shown to end: by its written measure, or by one that `infer` finds.

use crate::Status;
use liffig_infer::{Found, Ranking, Trials, rank_loop, solve_loop};
use liffig_logic::{Term, fingerprint};
use liffig_run::Bindings;
use liffig_semantics::{Informal, Translation, informality};
use liffig_syntax::{LabelId, print};
use liffig_verify::termination::{Argument, Transition, cyclic_parts, jumps, transition};
use liffig_verify::{Decided, Effort, Outcome, Proof, Prover, Purpose, Ruling, Unit};
use petgraph::algo::astar;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Bfs, Walker};
use rustc_hash::FxHashMap;

use crate::report::written_measure;
use crate::witness::Scene;
use crate::{Claim, FindingKind, Findings, MeasureFault};

/// Larger loops are ranked only after the guard questions have been answered.
const MOST_JUMPS_AT_A_KEYSTROKE: usize = 100;
/// In a larger program, even recalling its loops would delay those answers by a fifth.
const MOST_TRIPLES_AT_A_KEYSTROKE: usize = 1_000;

struct Loops<'a, 'p, 'q, 'r> {
    proof: &'a mut Proof<'p>,
    prover: &'a mut Prover<'q>,
    findings: &'a mut Findings<'r>,
    /// How near each label is to the start. The nearest of a loop is taken for its head.
    order: FxHashMap<usize, usize>,
    /// For each written measure: what is the matter, should its loop not be shown to end.
    faults: FxHashMap<usize, MeasureFault>,
}

pub(crate) fn check(proof: &mut Proof, prover: &mut Prover, findings: &mut Findings) {
    let translation = proof.judge.translation;
    if prover.effort == Effort::Instant && translation.program.triples.len() > MOST_TRIPLES_AT_A_KEYSTROKE {
        return findings.pending += 1;
    }
    let cycles = proof.cycles();
    let Some(start) = translation.program.start.filter(|_| !cycles.is_empty()) else { return };
    let graph: DiGraphMap<usize, ()> = jumps(translation).map(|jump| (jump.from, jump.to)).collect();
    let order = Bfs::new(&graph, start.index()).iter(&graph).zip(0..).collect();
    let mut loops = Loops { proof, prover, findings, order, faults: FxHashMap::default() };
    cycles.iter().for_each(|jumps| loops.check(jumps));
}

impl Loops<'_, '_, '_, '_> {
    fn check(&mut self, jumps: &[Transition]) {
        let (translation, key) = (self.proof.judge.translation, self.proof.loop_digest(jumps));
        let labels = || jumps.iter().map(|jump| LabelId::from(jump.from));
        if let Some(measures) = self.prover.cache.recall_memo(key)
            && self.proof.recall_loop(jumps, self.prover)
        {
            return labels()
                .zip(measures.iter())
                .for_each(|(label, measure)| self.findings.measures[label] = measure.clone());
        }
        // What was just edited has no measure in the cache, and looking would only delay the guard questions.
        let is_edited = || jumps.iter().any(|jump| self.proof.status(jump.triples[0]) == Status::Pending);
        if self.prover.effort == Effort::Instant && (jumps.len() > MOST_JUMPS_AT_A_KEYSTROKE || is_edited()) {
            return self.findings.pending += 1;
        }
        let paths = &self.proof.paths;
        let gravest = |jump: &Transition| {
            informality(translation.assertion(jump.from.into()))
                .max(informality(&paths[jump.triples[0]].enabled()))
        };
        let legible = jumps.iter().filter(|jump| gravest(jump) <= Some(Informal::Prose));
        let transitions: Vec<Transition> = legible.map(|jump| transition(translation, paths, jump)).collect();
        let noise = (self.findings.found.len(), self.findings.pending);
        for part in cyclic_parts(transitions.iter().collect()) {
            // Around text that cannot be read a measure is only shown.
            if let Some(argument) = self.argue(&part).filter(|_| part.len() == jumps.len()) {
                self.proof.check_loop(jumps, &argument, self.prover);
                self.count_pending(Unit::Loop(jumps[0].triples[0]));
            }
        }
        if self.proof.holds(Unit::Loop(jumps[0].triples[0]))
            && noise == (self.findings.found.len(), self.findings.pending)
        {
            self.prover
                .cache
                .remember_memo(key, labels().map(|label| self.findings.measures[label].clone()).collect());
        }
    }

    fn count_pending(&mut self, unit: Unit) {
        self.findings.pending +=
            self.proof.results(unit).iter().filter(|it| it.ruling == Ruling::PENDING).count();
    }

    fn argue(&mut self, part: &[&Transition]) -> Option<Argument> {
        let translation = self.proof.judge.translation;
        if let Some(head) = self.check_written(part)? {
            for label in part.iter().map(|it| LabelId::from(it.from)) {
                let shown = if translation.program.labels[label].decreases.is_some() { label } else { head };
                self.findings.measures[label] = written_measure(translation.program, shown);
            }
            return Some(Argument::Written(head));
        }
        let Found { reductions, components } =
            match rank_loop(translation, self.prover, part, &|label| self.order[&label]) {
                Ranking::Found(found) => found,
                Ranking::Pending => return self.postpone(),
                Ranking::Stuck(stubborn) => self.search_further(part, &stubborn)?,
            };
        for (label, measure) in components {
            let (shown, text) = (&mut self.findings.measures[label], print(&measure, translation.program));
            shown.extend((!shown.contains(&text)).then_some(text));
        }
        Some(Argument::Reductions(reductions))
    }

    fn postpone<T>(&mut self) -> Option<T> {
        self.findings.pending += 1;
        None
    }

    /// For an input that never ends, and failing that for a measure that no guess gave. Both searches are too slow for a
    /// keystroke, so it is remembered how they ended.
    fn search_further(&mut self, part: &[&Transition], stubborn: &[Transition]) -> Option<Found> {
        let (translation, cache) = (self.proof.judge.translation, self.prover.cache);
        let jumps: Vec<Transition> = part.iter().copied().cloned().collect();
        let loop_key = self.proof.loop_digest(&jumps);
        let digests = translation.program.labels.indices().map(|label| self.proof.digest(label));
        let input_key = fingerprint(digests.chain([loop_key]));
        let (known, is_hopeless) = (cache.recall(input_key), cache.recall(loop_key).is_some());
        let is_settled = matches!(known, Some(Outcome::Sat(_))) || (known.is_some() && is_hopeless);
        if !is_settled && self.prover.effort < Effort::Builtin {
            return self.postpone();
        }
        let as_run = Translation::for_running(translation.program);
        let mut search = |known| {
            Trials::new(&as_run, &[], self.prover.cancelled)?.endless_input(
                translation,
                part,
                known,
                self.prover,
            )
        };
        let endless = match known {
            None => search(None),
            Some(Outcome::Sat(state)) => search(Some((*state).clone())),
            Some(_) => None,
        };
        let found = (endless.is_none() && !is_hopeless).then(|| solve_loop(translation, self.prover, part));
        if (self.prover.cancelled)() {
            return self.postpone();
        }
        let (state, input) = endless.unzip();
        cache.remember(input_key, state.map_or(Outcome::Unknown, |it| Outcome::Sat(it.into())));
        match found {
            Some(Some(found)) => return Some(found),
            Some(None) => cache.remember(loop_key, Outcome::Unknown),
            None => {}
        }
        self.report_endless(part, stubborn, input);
        None
    }

    /// `None` if a written measure is false. Otherwise the label whose measure ends the loop by itself, if one does.
    ///
    /// Ways that pass through the written measure of an enclosing loop are that measure's business.
    fn check_written(&mut self, part: &[&Transition]) -> Option<Option<LabelId>> {
        let labels = &self.proof.judge.translation.program.labels;
        let mut measured: Vec<usize> =
            part.iter().map(|it| it.from).filter(|it| labels[*it].decreases.is_some()).collect();
        measured.sort_by_key(|label| self.order[label]);
        measured.dedup();
        let Some(&head) = measured.first() else { return Some(None) };
        let inner = cyclic_parts(part.iter().filter(|it| it.from != head).copied().collect());
        measured.retain(|label| !inner.iter().flatten().any(|it| it.from == *label));
        let false_ones = measured.iter().filter(|label| self.is_false(part, LabelId::from(**label))).count()
            + inner.iter().filter(|part| self.check_written(part).is_none()).count();
        // A round that skips the inner loops says nothing of one that takes them.
        (false_ones == 0).then(|| {
            Some(head.into()).filter(|head| inner.is_empty() && self.proof.holds(Unit::Measure(*head)))
        })
    }

    fn is_false(&mut self, part: &[&Transition], label: LabelId) -> bool {
        let (translation, unit) = (self.proof.judge.translation, Unit::Measure(label));
        let is_checked = self.proof.check_measure(part, label, self.prover);
        self.count_pending(unit);
        let mut open = self.proof.results(unit).iter().filter(|it| it.ruling != Ruling::Holds);
        let fault = match open.clone().next() {
            _ if !is_checked => MeasureFault::TooManyPaths,
            None => MeasureFault::InnerLoop,
            Some(_) if open.clone().all(|it| matches!(it.obligation.purpose, Purpose::DecreasesByStep)) => {
                MeasureFault::SmallSteps
            }
            Some(_) => MeasureFault::Undecided,
        };
        self.faults.insert(label.index(), fault);
        let Some(Decided { obligation, ruling: Ruling::Fails(state) }) =
            open.find(|it| matches!(it.ruling, Ruling::Fails(_)))
        else {
            return false;
        };
        let measure = translation.program.labels[label]
            .decreases
            .iter()
            .flat_map(|it| &it.measure)
            .map(|it| translation.term(it));
        let roots: Vec<Term> = measure.clone().chain([obligation.goal.clone()]).collect();
        let scene = Scene { translation, state, roots: &roots, known: &obligation.premise };
        let witness = scene.witness(&obligation.updates, measure.reduce(|a, b| a.plus(&b)).as_ref());
        let claim = Claim::of(obligation, translation.program);
        self.findings.add(FindingKind::False { claim, witness }, obligation.span, Some(label), None);
        true
    }

    fn report_endless(&mut self, part: &[&Transition], stubborn: &[Transition], input: Option<Bindings>) {
        let Some(head) = stubborn.iter().map(|it| it.from).min_by_key(|label| self.order[label]) else {
            return;
        };
        if self.proof.judge.is_in_doubt(&Term::free_variables(stubborn.iter().flat_map(|it| &it.facts))) {
            return;
        }
        let graph: DiGraphMap<usize, ()> = stubborn.iter().map(|it| (it.from, it.to)).collect();
        let shortest = astar(&graph, head, |label| graph.contains_edge(label, head), |_| 1, |_| 0);
        let cycle = shortest.map_or(vec![head], |(_, labels)| labels);
        let mut labels = cycle.iter().copied().chain(part.iter().map(|it| it.from));
        let written = labels.find_map(|label| Some((label.into(), *self.faults.get(&label)?)));
        let kind = FindingKind::MayNotTerminate {
            cycle: cycle.into_iter().map(LabelId::from).collect(),
            written,
            input,
        };
        self.findings.add(
            kind,
            self.proof.judge.translation.program.labels[head].name_span,
            Some(head.into()),
            None,
        );
    }
}
