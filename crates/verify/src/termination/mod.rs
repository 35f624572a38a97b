//! Shows that a program ends, given that its assertions hold where they stand.

pub(crate) mod candidates;
mod graph;
mod rank;
mod written;

use liffig_logic::Term;
use liffig_syntax::{CommandKind, End, Expr, ExprKind, LabelId, print};
use rustc_hash::FxHashMap;

use crate::checks::Checker;
use crate::semantics::{Informal, Scope, informality};
use crate::{Effort, FindingKind, StepKind};
use candidates::Measure;
pub(crate) use graph::Edge;
use graph::{breadth_first, cycle_through, cyclic_parts, loop_heads, paths_between};
pub(crate) use rank::Ranker;

impl Checker<'_, '_> {
    /// Whether every cycle that a run can reach has a measure.
    pub(crate) fn check_termination(&mut self) -> bool {
        let Some(start) = self.program.start else { return false };
        let edges = self.edges();
        let reached =
            std::iter::once(start).chain(breadth_first(&edges, start).into_iter().map(|(label, _)| label));
        let mut order: FxHashMap<LabelId, usize> = FxHashMap::default();
        for (position, label) in reached.enumerate() {
            order.entry(label).or_insert(position);
        }
        let parts = cyclic_parts(edges.iter().filter(|edge| order.contains_key(&edge.from)).collect());
        let outcomes: Vec<bool> =
            parts.into_iter().map(|part| self.check_cycles(part, &|label| order[&label])).collect();
        !outcomes.contains(&false)
    }

    fn edges(&self) -> Vec<Edge> {
        let edges =
            self.program.triples.iter().zip(&self.paths).enumerate().filter_map(|(id, (triple, path))| {
                let (Some(from), End::Goto(to, _)) = (triple.source, triple.end) else { return None };
                let mut facts = self.semantics.premise(from);
                let is_unread =
                    informality(&facts[1]).max(informality(&path.enabled())) > Some(Informal::Prose);
                if triple.is_broken || triple.has_hole() || is_unread || self.is_dead[id] {
                    return None;
                }
                facts.extend(
                    path.steps
                        .iter()
                        .filter(|step| !matches!(step.kind, StepKind::Define(_)))
                        .filter_map(|step| step.fact()),
                );
                // A named value means something else on each pass, so nothing is assumed of it.
                let mut updates = path.updates.clone();
                for step in path.steps.iter().rev() {
                    if let StepKind::Define(name) = &step.kind {
                        let unknown = [(name.clone(), self.semantics.unknown(name.sort()))];
                        facts
                            .iter_mut()
                            .chain(updates.iter_mut().map(|(_, value)| value))
                            .for_each(|term| *term = term.substitute(&unknown));
                    }
                }
                Some(Edge { from, to, facts, updates, triples: vec![id] })
            });
        edges.collect()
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
        let ranking = ranker.rank(&edges, &measures).or_else(|stubborn| {
            let rounds = paths_between(&part, &loop_heads(part.clone(), order));
            rounds.and_then(|rounds| ranker.rank(&rounds, &measures).ok()).ok_or(stubborn)
        });
        match ranking {
            Ok(ranking) => {
                for (mut labels, measure) in ranking {
                    let text = print(&measures[measure].expr, self.program);
                    labels.sort_unstable();
                    labels.dedup();
                    for shown in labels.into_iter() {
                        let shown = &mut self.report.labels[shown].measure;
                        shown.extend((!shown.contains(&text)).then(|| text.clone()));
                    }
                }
                return true;
            }
            Err(_) if ranker.is_pending => self.report.pending += 1,
            Err(stubborn) => {
                let Some(head) = stubborn.iter().map(|edge| edge.from).min_by_key(|label| order(*label))
                else {
                    return false;
                };
                let cycle = cycle_through(&stubborn, head).into_iter().map(|edge| edge.from).collect();
                self.find(
                    FindingKind::MayNotTerminate { cycle },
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
        let changing =
            changing.filter(|variable| !crate::is_informal(&self.semantics.term(variable))).collect();
        let written = labels().flat_map(|label| &label.decreases).flat_map(|decreases| &decreases.measure);
        let written = written.map(|expr| Measure { expr: expr.clone(), term: self.semantics.term(expr) });
        let written = written.filter(|measure| measure.term.sort().is_number());
        written.chain(candidates::guess(self.semantics, &Scope::default(), formulas, changing)).collect()
    }
}
