//! Asks an SMT solver. Its "unsat" is believed; its states only point the built-in search the way.

mod laws;
mod plain;
mod print;
mod reply;

use std::time::Duration;

use crate::builtin::{self, Atoms, Expect};
use crate::prepare::{Aim, Informed, prepare, skolemised};
use crate::{Answer, Evaluator, Meaning, Number, Op, Query, Solver, SolverError, Sort, State, Stuck, Term};
pub use plain::Plain;
pub(crate) use print::term_text;
pub use reply::{Reply, read_reply, read_values};

/// Steps of the built-in search to fill in a model that the solver has sketched. Only the arrays are left to find.
const COMPLETION_STEPS: usize = 300_000;
/// Witnesses are first sought with all numbers this near zero, which a reader can check in the head.
const SMALL: i64 = 6;
/// Z3 counts few of the steps that it spends on products, so with more it would run until the deadline.
const MOST_PRODUCTS: usize = 1_000;

/// How long to let the solver work on one question.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Z3's `rlimit`: a count of its steps, so that answers repeat on a slow machine.
    pub resources: u64,
    /// Only a backstop, for the parts of Z3 that do not count their steps.
    pub deadline: Duration,
    /// Z3 has two quite different engines; this picks the one that it uses between `push` and `pop`.
    pub incremental: bool,
}

fn encode(query: &Query) -> Vec<Term> {
    let mut facts = prepare(query, Aim::Refute).facts;
    if facts.iter().any(|fact| fact.any(&mut Term::is_fold)) {
        facts = facts.iter().map(skolemised).collect();
    }
    if facts.iter().any(|fact| fact.any(&mut |term| term.is_nonlinear())) {
        let mut atoms = Atoms::default();
        facts = facts.iter().map(|fact| atoms.normalise(fact)).collect();
        facts.extend(atoms.lemmas_of_powers(query.theory));
    }
    facts
}

pub fn decide(
    query: &Query,
    expect: Expect,
    solver: &mut dyn Solver,
    limits: Limits,
) -> Result<Answer, SolverError> {
    if is_hopeless(query) {
        return Ok(Answer::Unknown);
    }
    if expect != Expect::Sat
        && let Some(informed) = Informed::new(query)
    {
        let informed = &informed.query();
        match (Session { query: informed, solver, limits }).check(&encode(informed)) {
            Ok(Reply::Unsat) => return Ok(Answer::Unsat),
            // Lemmas keep the solver from finding models, so one of its engines also tries without.
            Ok(_) | Err(SolverError::TimedOut) if limits.incremental => {}
            reply => return reply.map(|_| Answer::Unknown),
        }
    }
    let facts = encode(query);
    let mut session = Session { query, solver, limits };
    let reply = session.check(&facts)?;
    if reply == Reply::Unsat {
        return Ok(Answer::Unsat);
    }
    // Where it has no model of its own to shrink, one engine is enough to look for a small one.
    if expect == Expect::ProofOnly
        || (reply != Reply::Sat && !limits.incremental && !facts.iter().all(Term::is_ground))
    {
        return Ok(Answer::Unknown);
    }
    let scalars: Vec<Term> =
        Term::free_variables(&facts).into_iter().filter(|variable| !variable.sort().is_array()).collect();
    let large = if reply == Reply::Sat { Some(session.values(&scalars)?) } else { None };
    let numbers = scalars.iter().filter(|variable| variable.sort().is_number());
    let bounds = numbers.map(|variable| variable.within(&Term::int(-SMALL), &Term::int(SMALL)));
    // A small state is found soon or not at all.
    session.limits.resources /= 4;
    session.limits.deadline /= 2;
    let small = match session.check(&facts.iter().cloned().chain(bounds).collect::<Vec<_>>()) {
        Ok(Reply::Sat) => Some(session.values(&scalars)?),
        Ok(_) | Err(SolverError::TimedOut) => None,
        Err(error) => return Err(error),
    };
    let is_satisfiable = small.is_some() || large.is_some();
    for hints in [small, large].into_iter().flatten() {
        if let confirmed @ Answer::Sat(_) = builtin::complete(query, hints, COMPLETION_STEPS) {
            return Ok(confirmed);
        }
    }
    Ok(if is_satisfiable && is_exact(query) { Answer::Unconfirmed } else { Answer::Unknown })
}

/// Whether it has numbers too long to write out, too many products, or a call at constants that is too long
/// to compute. The solver would spend all its time on any of these.
fn is_hopeless(query: &Query) -> bool {
    let state = State::default();
    let (mut evaluator, mut bits, mut products) = (Evaluator::new(query.theory, &state), 0, 0);
    let mut is_too_much = |term: &Term| {
        bits += term.as_number().map(Number::bits).filter(|bits| *bits > 64).unwrap_or(0);
        products += usize::from(term.is_nonlinear());
        bits > 2 * Number::MOST_BITS
            || products > MOST_PRODUCTS
            || (term.is_constant_call() && evaluator.value(term) == Err(Stuck::TooLong))
    };
    query.facts.iter().any(|fact| fact.any(&mut is_too_much))
}

/// Whether the solver is told all there is to know of the query's operations.
fn is_exact(query: &Query) -> bool {
    let is_known = |term: &Term| {
        !term.any(&mut |part| {
            part.is_permutation()
                || part.is_fold()
                || part.as_pair().is_some()
                || (*part.op() == Op::Pow && print::written_out(part).is_none())
        })
    };
    let functions_are_known =
        query.theory.used_by(&query.facts).iter().all(|(_, function)| match &function.meaning {
            Meaning::Uninterpreted => true,
            Meaning::Withheld => false,
            Meaning::Defined { body, .. } => is_known(body),
        });
    functions_are_known && query.facts.iter().all(is_known)
}

struct Session<'a> {
    query: &'a Query<'a>,
    solver: &'a mut dyn Solver,
    limits: Limits,
}

impl Session<'_> {
    fn check(&mut self, facts: &[Term]) -> Result<Reply, SolverError> {
        self.check_script(&print::script(self.query.theory, facts))
    }

    /// Starts from `reset`, so that no answer depends on the questions before it.
    fn check_script(&mut self, script: &str) -> Result<Reply, SolverError> {
        let Limits { resources, deadline, incremental } = self.limits;
        let push = if incremental { "(push)\n" } else { "" };
        let commands = format!(
            "(reset)\n{push}{script}(set-option :rlimit {resources})\n(check-sat)\n(set-option :rlimit 0)\n"
        );
        let text = self.solver.exchange(&commands, deadline)?;
        read_reply(&text).ok_or_else(|| self.nonsense(&text))
    }

    /// An equation for each variable that has a rational or boolean value in the solver's model.
    fn values(&mut self, variables: &[Term]) -> Result<Vec<Term>, SolverError> {
        if variables.is_empty() {
            return Ok(Vec::new());
        }
        let names: Vec<String> = variables.iter().map(term_text).collect();
        let text =
            self.solver.exchange(&format!("(get-value ({}))\n", names.join(" ")), self.limits.deadline)?;
        let values = read_values(&text)
            .filter(|values| values.len() == variables.len())
            .ok_or_else(|| self.nonsense(&text))?;
        let equations = variables.iter().zip(values).filter_map(|(variable, value)| {
            let value = value.filter(|value| match value.as_number() {
                Some(number) => {
                    variable.sort() == Sort::Real || (variable.sort() == Sort::Int && number.is_integer())
                }
                None => variable.sort() == Sort::Bool,
            })?;
            Some(variable.equals(&Term::constant(&value, variable.sort())?))
        });
        Ok(equations.collect())
    }

    fn nonsense(&mut self, text: &str) -> SolverError {
        let excerpt: String = text.trim().chars().take(120).collect();
        let reason = format!("the solver gave a reply that makes no sense: {excerpt:?}");
        self.solver.reject(&reason);
        SolverError::Broken(reason)
    }
}
