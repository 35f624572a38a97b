//! For a loop that no guessed measure ranks: solves for linear and multiphase measures, and reshapes the graph until
//! there are some. A measure or a phase that is found is kept, since it only leaves less to do; a reshaping is undone if it
//! leads nowhere.

use itertools::Itertools;
use liffig_logic::{Number, Sort, Term};
use liffig_semantics::{Translation, phrase};
use liffig_syntax::{Builtin, Expr, ExprKind, LabelId};
use liffig_verify::termination::{Measure, Reduction, Transition};
use liffig_verify::{Effort, Prover};

use super::farkas::Farkas;
use super::{Found, Ranker, candidates, loop_heads, polyhedra};
use crate::fragment::{Fragment, is_tame};
use crate::liveness::deciding;
use crate::phrasing::{Candidate, offset};
use crate::simplified;

/// The linear programs grow with each of these.
const MOST_TRANSITIONS: usize = 48;
const MOST_VARIABLES: usize = 12;
/// Together about a fifth of a second, which a plain check spends before it gives up. A query about products takes
/// ten times as long.
const MOST_QUERIES: usize = 4_000;
const MOST_WORK: usize = 3_000_000;
/// In one linear program, and in all. Each phase is one more integration of a falling number.
const MOST_NESTED: usize = 3;
const MOST_PHASES: usize = 5;
/// Each doubles the length of the transitions, and squares their number.
const MOST_PAIRINGS: usize = 2;

/// What was done on the way to a graph, so that the search ends.
#[derive(Clone, Copy, Default)]
struct History {
    phases: usize,
    pairings: usize,
    has_cases: bool,
    has_rounds: bool,
    has_successions: bool,
}

struct Search<'a, 'p> {
    ranker: Ranker<'a, 'p>,
    /// The numbers on which the guards depend.
    variables: Vec<Term>,
    guesses: Vec<Candidate>,
    /// Larger than the loop's constants, so that a guess that has fallen below its negative is negative enough.
    margin: i64,
    work: usize,
    found: Found,
}

pub fn solve_loop(translation: &Translation, prover: &mut Prover, part: &[&Transition]) -> Option<Found> {
    let part = part.iter().map(|it| with_linear_premise(translation, it)).collect_vec();
    let part = &part.iter().collect_vec();
    let mut variables = deciding(translation, part);
    variables.retain(|it| it.sort().is_number());
    (variables.len() <= MOST_VARIABLES && part.len() <= MOST_TRANSITIONS).then_some(())?;
    let mut guesses = candidates::for_loop(translation, part);
    guesses.extend(candidates::piecewise(translation, &guesses, &variables));
    guesses.retain(|it| {
        Term::free_variables([&it.term]).iter().all(|it| variables.contains(it) || !it.sort().is_number())
    });
    let mut margin = 1;
    for (_, value) in part.iter().flat_map(|it| &it.updates) {
        value.walk(&mut |it| {
            margin = margin.max(it.as_number().and_then(|it| it.abs().ceil().to_i64()).unwrap_or(0))
        });
    }
    let mut ranker = Ranker::new(translation, prover, Effort::Builtin);
    let mut terms = part.iter().flat_map(|it| {
        it.facts.iter().chain(
            variables
                .iter()
                .filter_map(|variable| it.updates.iter().find(|(it, _)| it == variable))
                .map(|(_, it)| it),
        )
    });
    let is_nonlinear = terms.any(|it| it.any(&mut Term::is_nonlinear));
    ranker.queries_left = if is_nonlinear { MOST_QUERIES / 10 } else { MOST_QUERIES };
    let mut search = Search { ranker, variables, guesses, margin, work: MOST_WORK, found: Found::default() };
    search.solve(part, History::default()).map(|()| search.found)
}

/// A measure seldom rests on what else an assertion says, and a query that fails would take long over it.
pub(crate) fn with_linear_premise(translation: &Translation, transition: &Transition) -> Transition {
    let premise = Term::all(translation.premise(transition.from.into()));
    let facts = transition.facts.iter().flat_map(Term::conjuncts);
    let facts = facts.filter(|it| Fragment::of(it) == Fragment::Linear || !premise.conjuncts().contains(it));
    Transition { facts: facts.cloned().collect(), ..transition.clone() }
}

impl Search<'_, '_> {
    fn solve(&mut self, part: &[&Transition], history: History) -> Option<()> {
        (self.ranker.queries_left > 0
            && !self.ranker.is_pending
            && part.len() <= MOST_TRANSITIONS
            && is_tame(part))
        .then_some(())?;
        let is_dead =
            part.iter().map(|it| self.ranker.holds(&it.implies(Term::bool(false)), false)).collect_vec();
        if is_dead.contains(&true) {
            return self.reduce(part, Reduction::Prune(is_dead), history);
        }
        let variables = self.variables.clone();
        let cases = part.iter().map(|it| polyhedra::cases(&mut self.ranker, it, &variables)).collect_vec();
        let farkas = Farkas::new(part, &variables, &cases);
        if let Some(rank) = self.linear(part, &farkas).or_else(|| self.guessed(part)) {
            return self.reduce(part, rank, history);
        }
        let later = History { phases: history.phases + 1, ..history };
        let may_have_phases = history.phases < MOST_PHASES;
        if let Some(phase) = may_have_phases.then(|| self.nested_phase(part, &farkas)).flatten() {
            return self.reduce(part, phase, later);
        }
        if !history.has_cases && cases.iter().any(|own| own.len() > 1) {
            let apart = |own: &Vec<Vec<Term>>| {
                let is_telling = |literal: &&Term| !own.iter().all(|case| case.contains(literal));
                own.iter().map(|case| Term::all(case.iter().filter(is_telling).cloned())).collect()
            };
            let cases = cases.iter().map(apart).collect();
            if self.attempt(part, Reduction::Cases(cases), History { has_cases: true, ..history }) {
                return Some(());
            }
        }
        match may_have_phases.then(|| self.guessed_phase(part)).flatten() {
            Some(phase) => self.reduce(part, phase, later),
            None => self.reshape(part, history).then_some(()),
        }
    }

    fn reshape(&mut self, part: &[&Transition], history: History) -> bool {
        if !history.has_successions
            && let Some(excluded) = self.ranker.impossible_successions(part)
            && self.attempt(
                part,
                Reduction::Successions { excluded },
                History { has_successions: true, ..history },
            )
        {
            return true;
        }
        let heads = loop_heads(part.to_vec(), &|node| node);
        if !history.has_rounds && part.iter().any(|it| !heads.contains(&it.from)) {
            return self.attempt(part, Reduction::Rounds(heads), History { has_rounds: true, ..history });
        }
        let paired =
            History { pairings: history.pairings + 1, has_cases: true, has_successions: true, ..history };
        history.pairings < MOST_PAIRINGS && self.attempt(part, Reduction::Pairs, paired)
    }

    fn reduce(&mut self, part: &[&Transition], reduction: Reduction, history: History) -> Option<()> {
        let graphs = reduction.remainders(part)?;
        let shown = part.iter().filter_map(|it| self.shown(&reduction, it)).collect_vec();
        self.found.components.extend(shown);
        self.found.reductions.push(reduction);
        graphs.iter().try_for_each(|graph| self.solve(&graph.iter().collect_vec(), history))
    }

    /// As [`Search::reduce`], but a failure leaves no trace.
    fn attempt(&mut self, part: &[&Transition], reduction: Reduction, history: History) -> bool {
        let lengths = (self.found.reductions.len(), self.found.components.len());
        let succeeds = self.reduce(part, reduction, history).is_some();
        if !succeeds {
            self.found.reductions.truncate(lengths.0);
            self.found.components.truncate(lengths.1);
        }
        succeeds
    }

    /// A phase is shown as the component that would do its work in a `decreases`.
    fn shown(&self, reduction: &Reduction, transition: &Transition) -> Option<(LabelId, Expr)> {
        let worded = |measure: &Measure| {
            let guessed =
                |term: &Term| self.guesses.iter().find(|it| it.term == *term).map(|it| it.expr.clone());
            let term = measure.at(transition.from);
            guessed(term).or_else(|| match term.args() {
                [guess, margin]
                    if let Some(guess) = guessed(guess)
                        && *term == term.args()[0].plus(margin) =>
                {
                    Some(Expr::binary(guess, liffig_syntax::BinaryOp::Add, phrase(margin, &|_| None)?))
                }
                _ => phrase(term, &|_| None),
            })
        };
        let expr = match reduction {
            Reduction::Rank(rank) => worded(&rank.measure)?,
            Reduction::Phase { measure, .. } => {
                let above = simplified(self.ranker.translation, &offset(&worded(measure)?, 1));
                Expr::new(ExprKind::Builtin(Builtin::Max, vec![Expr::integer(0), above]))
            }
            _ => return None,
        };
        Some((self.ranker.label_of(transition)?, expr))
    }

    fn helpful(&mut self, part: &[&Transition], measure: Measure) -> Option<Reduction> {
        let rank = self.ranker.try_measure(part, measure, false)?;
        rank.remainders(part).is_some().then_some(Reduction::Rank(rank))
    }

    fn linear(&mut self, part: &[&Transition], farkas: &Farkas) -> Option<Reduction> {
        targets(part).find_map(|target| {
            let measure = farkas.measure(1, target, &mut self.work)?;
            self.helpful(part, measure)
        })
    }

    fn guessed(&mut self, part: &[&Transition]) -> Option<Reduction> {
        let terms = self.guesses.iter().map(|it| it.term.clone()).filter(|it| !is_linear(it)).collect_vec();
        terms.into_iter().find_map(|term| self.helpful(part, term.into()))
    }

    /// `None` unless it tells the next phase something new.
    fn phase(&mut self, part: &[&Transition], measure: Measure) -> Option<Reduction> {
        let falls = self.ranker.falls(part, &measure, false)?;
        let is_past =
            |it: &&Transition| self.ranker.holds(&it.implies(measure.at(it.from).lt(&Term::int(0))), false);
        (!part.iter().all(is_past)).then_some(Reduction::Phase { measure, falls })
    }

    fn nested_phase(&mut self, part: &[&Transition], farkas: &Farkas) -> Option<Reduction> {
        let two = targets(part).map(|target| (2, target));
        two.chain((3..=MOST_NESTED).map(|phases| (phases, None))).find_map(|(phases, target)| {
            let measure = farkas.measure(phases, target, &mut self.work)?;
            self.phase(part, measure)
        })
    }

    fn guessed_phase(&mut self, part: &[&Transition]) -> Option<Reduction> {
        let margin = Term::number(Number::from(self.margin), Sort::Int);
        let terms = self.guesses.iter().map(|it| it.term.plus(&margin)).collect_vec();
        terms.into_iter().find_map(|term| self.phase(part, term.into()))
    }
}

/// All transitions at once, and then each by itself.
fn targets(part: &[&Transition]) -> impl Iterator<Item = Option<usize>> + use<> {
    std::iter::once(None).chain((0..if part.len() > 1 { part.len() } else { 0 }).map(Some))
}

fn is_linear(term: &Term) -> bool {
    use liffig_logic::Op::{Add, Mul, Number, ToReal, Variable};
    !term.any(&mut |part| {
        part.is_nonlinear() || !matches!(part.op(), Add | Mul | Number(_) | ToReal | Variable(_))
    })
}
