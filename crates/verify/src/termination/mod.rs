//! Shows that a program ends, given that its assertions hold where they stand.

pub(crate) mod candidates;
mod graph;
mod rank;
mod written;

use liffig_logic::Term;
use liffig_syntax::{CommandKind, End, Expr, ExprKind, LabelId, TripleId, print};
use rustc_hash::FxHashMap;

use crate::checks::Checker;
use crate::semantics::{Informal, Scope, informality};
use crate::{Effort, FindingKind, Status, StepKind, is_informal};
use candidates::Measure;
pub(crate) use graph::Edge;
use graph::{breadth_first, cycle_through, cyclic_parts, loop_heads, paths_between};
pub(crate) use rank::Ranker;

/// Larger loops are ranked only after the guard questions have been answered.
const MOST_EDGES_AT_A_KEYSTROKE: usize = 100;

impl Checker<'_, '_> {
    /// Whether every cycle that a run can reach has a measure.
    pub(crate) fn check_termination(&mut self) -> bool {
        let Some(start) = self.program.start else { return false };
        let edges = self.bare_edges();
        let reached =
            std::iter::once(start).chain(breadth_first(&edges, start).into_iter().map(|(label, _)| label));
        let mut order: FxHashMap<LabelId, usize> = FxHashMap::default();
        for (position, label) in reached.enumerate() {
            order.entry(label).or_insert(position);
        }
        let parts = cyclic_parts(edges.iter().filter(|edge| order.contains_key(&edge.from)).collect());
        let outcomes: Vec<bool> =
            parts.iter().map(|part| self.check_part(part, &|label| order[&label])).collect();
        !outcomes.contains(&false)
    }

    /// The graph alone: no facts and no updates yet.
    fn bare_edges(&self) -> Vec<Edge> {
        let edges = self.program.triples.iter().enumerate().filter_map(|(id, triple)| {
            let (Some(from), End::Goto(to, _)) = (triple.source, triple.end) else { return None };
            let is_live = !triple.is_broken && !triple.has_hole() && !self.is_dead[id];
            is_live.then(|| Edge { from, to, facts: Vec::new(), updates: Vec::new(), triples: vec![id] })
        });
        edges.collect()
    }

    fn check_part(&mut self, part: &[&Edge], order: &impl Fn(LabelId) -> usize) -> bool {
        let triples: Vec<TripleId> = part.iter().map(|edge| edge.triples[0]).collect();
        let mut labels: Vec<LabelId> = part.iter().map(|edge| edge.from).collect();
        labels.sort_by_key(|label| order(*label));
        labels.dedup();
        self.remembering_measures(&labels, &triples, |checker| {
            // What was just edited has no measure in the cache, and looking would only delay the guard questions.
            let is_edited = triples.iter().any(|triple| checker.report.triples[*triple] == Status::Pending);
            if checker.prover.effort == Effort::Instant
                && (is_edited || part.len() > MOST_EDGES_AT_A_KEYSTROKE)
            {
                checker.report.pending += 1;
                return false;
            }
            let edges: Vec<Edge> = part.iter().filter_map(|edge| checker.with_meaning(edge)).collect();
            let parts = cyclic_parts(edges.iter().collect());
            let outcomes: Vec<bool> =
                parts.into_iter().map(|part| checker.check_cycles(part, order)).collect();
            !outcomes.contains(&false)
        })
    }

    /// `None` if the triple or its assertion could not be read.
    fn with_meaning(&self, bare: &Edge) -> Option<Edge> {
        let path = &self.paths[bare.triples[0]];
        let gravest = informality(self.semantics.assertion(bare.from)).max(informality(&path.enabled()));
        // Only what keeps the verdict from `proved` may be left out.
        if gravest > Some(Informal::Prose)
            && self.program.problems.iter().any(|it| !it.kind.is_only_a_warning())
        {
            return None;
        }
        // A named value means something else on each pass, so nothing is assumed of it.
        let (mut facts, mut unknown) = (self.semantics.premise(bare.from), Vec::new());
        for step in &path.steps {
            match &step.kind {
                StepKind::Define(name) => unknown.push((name.clone(), self.semantics.unknown(name.sort()))),
                _ => facts.extend(step.fact().map(|fact| fact.substitute(&unknown))),
            }
        }
        let updates =
            path.updates.iter().map(|(variable, value)| (variable.clone(), value.substitute(&unknown)));
        Some(Edge { facts, updates: updates.collect(), ..bare.clone() })
    }

    fn check_cycles(&mut self, part: Vec<&Edge>, order: &impl Fn(LabelId) -> usize) -> bool {
        let Some(unsettled) = self.check_written(part, order) else { return false };
        let outcomes: Vec<bool> = unsettled.into_iter().map(|part| self.infer(part, order)).collect();
        !outcomes.contains(&false)
    }

    fn infer(&mut self, part: Vec<&Edge>, order: &impl Fn(LabelId) -> usize) -> bool {
        let measures = self.measures(&part);
        let edges: Vec<Edge> = part.iter().copied().cloned().collect();
        let mut ranker = Ranker::new(self.semantics, self.prover, Effort::Builtin);
        // A measure may rise on one triple and fall further on the next; whole rounds show the net change.
        let mut attempt = |is_hasty: bool| {
            ranker.is_hasty = is_hasty;
            ranker.rank(&edges, &measures).or_else(|stubborn| {
                let rounds = paths_between(&part, &loop_heads(part.clone(), order));
                rounds.and_then(|rounds| ranker.rank(&rounds, &measures).ok()).ok_or(stubborn)
            })
        };
        let ranking = attempt(true).or_else(|_| attempt(false));
        match ranking {
            Ok(ranking) => {
                for (mut labels, measure) in ranking {
                    let text = print(&measures[measure].expr, self.program);
                    labels.sort_unstable();
                    labels.dedup();
                    for shown in labels {
                        let shown = &mut self.report.labels[shown].measure;
                        shown.extend((!shown.contains(&text)).then(|| text.clone()));
                    }
                }
                return true;
            }
            Err(_) if ranker.is_pending => self.report.pending += 1,
            Err(stubborn)
                if self.is_clouded(&Term::free_variables(stubborn.iter().flat_map(|it| &it.facts))) => {}
            Err(stubborn) => {
                let Some(head) = stubborn.iter().map(|edge| edge.from).min_by_key(|label| order(*label))
                else {
                    return false;
                };
                let cycle: Vec<LabelId> =
                    cycle_through(&stubborn, head).into_iter().map(|edge| edge.from).collect();
                let mut labels = cycle.iter().copied().chain(part.iter().map(|edge| edge.from));
                let written = labels.find_map(|label| Some((label, *self.measure_faults.get(&label)?)));
                self.find(
                    FindingKind::MayNotTerminate { cycle, written },
                    self.program.labels[head].name_span,
                    Some(head),
                    None,
                );
            }
        }
        false
    }

    /// The written measures first, then guesses from the guards, then from the assertions.
    fn measures(&self, part: &[&Edge]) -> Vec<Measure> {
        let program = self.program;
        let labels = || part.iter().map(|edge| &program.labels[edge.from]);
        let commands =
            part.iter().flat_map(|edge| &edge.triples).flat_map(|triple| &program.triples[*triple].commands);
        let tests =
            commands.filter_map(
                |command| if let CommandKind::Test(test) = &command.kind { Some(test) } else { None },
            );
        let start = program.start.map(|start| &program.labels[start].assertion);
        let formulas = tests.chain(labels().map(|label| &label.assertion)).chain(start).collect();
        let changing =
            Term::free_variables(part.iter().flat_map(|edge| &edge.updates).map(|(variable, _)| variable));
        let changing = changing
            .iter()
            .filter_map(|variable| Some(Expr::new(ExprKind::Variable(variable.as_variable()?.clone()))));
        let changing = changing.filter(|variable| !is_informal(&self.semantics.term(variable))).collect();
        let written = labels().flat_map(|label| &label.decreases).flat_map(|decreases| &decreases.measure);
        let written = written.map(|expr| Measure { expr: expr.clone(), term: self.semantics.term(expr) });
        let written =
            written.filter(|measure| measure.term.sort().is_number() && !is_informal(&measure.term));
        written.chain(candidates::guess(self.semantics, &Scope::default(), formulas, changing)).collect()
    }
}
