//! Answers queries by ever dearer means, and from the cache where it can.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use liffig_logic::builtin::{self, Expect};
use liffig_logic::smt::{self, Limits};
use liffig_logic::{Answer, Fingerprint, Query, Solver, SolverError, State};
use rustc_hash::FxHashMap;

/// How hard to try. Each level does all that the one before does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For every keystroke: the guard questions, by the built-in procedure on a small budget.
    Instant,
    /// Everything, by the built-in procedure.
    Builtin,
    /// The solver too, briefly, so that one hard check does not hold up the others.
    Brief,
    /// Leaves nothing pending, unless cancelled.
    Thorough,
}

enum Means {
    Builtin(usize),
    Solver(Limits),
}

/// Always climbed in this order, so that an answer does not depend on who asked or when.
const LADDER: [(Effort, Means); 6] = [
    (Effort::Instant, Means::Builtin(30_000)),
    (Effort::Builtin, Means::Builtin(400_000)),
    (
        Effort::Brief,
        Means::Solver(Limits { resources: 400_000, deadline: Duration::from_secs(3), incremental: true }),
    ),
    (Effort::Thorough, Means::Builtin(2_000_000)),
    (
        Effort::Thorough,
        Means::Solver(Limits { resources: 4_000_000, deadline: Duration::from_secs(6), incremental: false }),
    ),
    (
        Effort::Thorough,
        Means::Solver(Limits { resources: 4_000_000, deadline: Duration::from_secs(6), incremental: true }),
    ),
];

/// One rung of the ladder. Its answer to a query does not depend on who asks, or when.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rung(usize);

pub type Attempt = Result<Answer, SolverError>;

impl Rung {
    /// Whether it needs a solver, or takes as long as one.
    pub fn is_dear(self) -> bool {
        LADDER[self.0].0 >= Effort::Brief
    }

    pub fn attempt(self, query: &Query, expect: Expect, solver: &mut dyn Solver) -> Attempt {
        match LADDER[self.0].1 {
            Means::Builtin(steps) => Ok(builtin::decide(query, expect, steps)),
            Means::Solver(limits) => smt::decide(query, expect, solver, limits),
        }
    }
}

/// Makes attempts on a prover's behalf, on other cores and ahead of need.
pub trait Workers: Send + Sync {
    /// That of the first of `rungs`; the others may be wanted next. `None` if the prover is to make it itself, and
    /// [`SolverError::Interrupted`] if it is to go on without, and ask again.
    fn attempt(&self, key: Fingerprint, query: &Query, expect: Expect, rungs: &[Rung]) -> Option<Attempt>;
}

/// Queries past these are refused, since every pass over them takes time and stack in proportion.
pub const LARGEST_QUERY: usize = 200_000;
pub(crate) const DEEPEST_QUERY: usize = 1_900;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Outcome {
    Unsat,
    /// Confirmed by the evaluator.
    Sat(Arc<State>),
    /// Sat by the solver's word alone.
    Unconfirmed,
    /// All means were tried.
    #[default]
    Unknown,
    /// Dearer means remain.
    Pending,
    /// Undecided, and the solver could not be asked.
    NoSolver(SolverError),
    TooLarge,
}

/// Some lines of text for each of some labels.
pub type Memo = Arc<[Vec<String>]>;

#[derive(Clone, Default)]
struct Entry {
    outcome: Outcome,
    /// One bit for each rung of the ladder.
    tried: u8,
    /// Every obligation of the unit with this key holds. Only the ledger sets this.
    holds: bool,
    /// What a caller wants kept about such a unit. No verdict depends on it.
    memo: Option<Memo>,
}

/// Results by the content of the query. Bounded in size, and safe to share between threads.
#[derive(Default)]
pub struct Cache(Mutex<Generations>, Option<Arc<dyn Workers>>);

/// What is not asked for during a whole generation is forgotten.
#[derive(Default)]
struct Generations {
    recent: FxHashMap<Fingerprint, Entry>,
    older: FxHashMap<Fingerprint, Entry>,
    /// The most queries that one verification has asked.
    working_set: usize,
}

impl Cache {
    const SMALLEST_GENERATION: usize = 2_000;

    pub fn filled_by(workers: Arc<dyn Workers>) -> Cache {
        Cache(Mutex::default(), Some(workers))
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, key: Fingerprint) -> Entry {
        let mut generations = self.lock();
        if let Some(entry) = generations.recent.get(&key) {
            return entry.clone();
        }
        let Some(entry) = generations.older.remove(&key) else { return Entry::default() };
        generations.recent.insert(key, entry.clone());
        entry
    }

    fn put(&self, key: Fingerprint, entry: Entry) {
        let mut generations = self.lock();
        let known = generations.recent.entry(key).or_default();
        // Another thread may have got further meanwhile.
        if known.outcome == Outcome::Unknown {
            *known = Entry { tried: known.tried | entry.tried, ..entry };
        }
    }

    /// Keeps the keys of searches and memos apart from those of queries and units, so that they can spoil neither.
    fn apart(key: Fingerprint, kind: u8) -> Fingerprint {
        liffig_logic::fingerprint([key, kind.into()])
    }

    /// The result of a search that is no single query.
    pub fn recall(&self, key: Fingerprint) -> Option<Outcome> {
        Some(self.get(Self::apart(key, 0))).filter(|entry| entry.tried != 0).map(|entry| entry.outcome)
    }

    pub fn remember(&self, key: Fingerprint, outcome: Outcome) {
        self.put(Self::apart(key, 0), Entry { outcome, tried: u8::MAX, ..Entry::default() });
    }

    pub fn recall_memo(&self, key: Fingerprint) -> Option<Memo> {
        self.get(Self::apart(key, 1)).memo
    }

    pub fn remember_memo(&self, key: Fingerprint, memo: Memo) {
        self.put(Self::apart(key, 1), Entry { memo: Some(memo), ..Entry::default() });
    }

    /// Keeps only the answers to queries and what is proved. A search that met a pending query may have ended otherwise.
    pub fn forget_searches(&self) {
        let Generations { recent, older, .. } = &mut *self.lock();
        [recent, older]
            .into_iter()
            .for_each(|all| all.retain(|_, it| it.tried != u8::MAX && it.memo.is_none()));
    }

    pub(crate) fn recall_holds(&self, key: Fingerprint) -> bool {
        self.get(key).holds
    }

    pub(crate) fn remember_holds(&self, key: Fingerprint) {
        self.put(key, Entry { holds: true, ..Entry::default() });
    }

    /// Called between verifications, so that one never forgets its own results.
    pub fn age(&self, asked: usize) {
        let mut generations = self.lock();
        generations.working_set = generations.working_set.max(asked);
        if generations.recent.len() > Self::SMALLEST_GENERATION + 2 * generations.working_set {
            generations.older = std::mem::take(&mut generations.recent);
        }
    }
}

pub struct Prover<'a> {
    pub cache: &'a Cache,
    /// Not touched below [`Effort::Brief`].
    pub solver: &'a mut dyn Solver,
    pub effort: Effort,
    /// Polled between queries; once true, what is left stays pending.
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Prover<'_> {
    /// The same prover, with no more than this effort.
    pub fn at_most(&mut self, effort: Effort) -> Prover<'_> {
        Prover { effort: self.effort.min(effort), solver: self.solver, ..*self }
    }

    /// Tries the means up to `most`, as far as the prover's own effort allows.
    pub fn ask(&mut self, query: &Query, expect: Expect, most: Effort) -> Outcome {
        self.ask_from(query, expect, Effort::Instant, most)
    }

    /// Below the effort `least`, only the cache is consulted.
    pub fn ask_from(&mut self, query: &Query, expect: Expect, least: Effort, most: Effort) -> Outcome {
        if query.facts.iter().any(|fact| fact.as_bool() == Some(false)) {
            return Outcome::Unsat;
        }
        if query.facts.iter().any(|fact| fact.size() > LARGEST_QUERY || fact.depth() > DEEPEST_QUERY) {
            return Outcome::TooLarge;
        }
        let key = query.fingerprint() ^ expect as Fingerprint;
        let mut entry = self.cache.get(key);
        let mut trouble = None;
        for (rung, (effort, means)) in LADDER.iter().enumerate().filter(|(_, (effort, _))| *effort <= most) {
            if entry.outcome != Outcome::Unknown {
                break;
            }
            if entry.tried & (1 << rung) != 0 {
                continue;
            }
            if self.effort < least.max(*effort) || (self.cancelled)() {
                return Outcome::Pending;
            }
            if matches!(means, Means::Solver(_)) && trouble.is_some() {
                continue;
            }
            let left = || {
                (rung..LADDER.len())
                    .filter(|it| LADDER[*it].0 <= most.min(self.effort))
                    .map(Rung)
                    .collect::<Vec<_>>()
            };
            let workers = self.cache.1.as_ref().filter(|_| rung > 0);
            let answer = workers.and_then(|it| it.attempt(key, query, expect, &left()));
            let answer = answer.unwrap_or_else(|| Rung(rung).attempt(query, expect, self.solver));
            entry.outcome = match answer {
                Ok(Answer::Unsat) => Outcome::Unsat,
                Ok(Answer::Sat(state)) => Outcome::Sat(Arc::new(state)),
                Ok(Answer::Unconfirmed) if *effort == Effort::Thorough || expect == Expect::Sat => {
                    Outcome::Unconfirmed
                }
                Ok(Answer::Unconfirmed | Answer::Unknown) | Err(SolverError::TimedOut) => Outcome::Unknown,
                Err(SolverError::Interrupted) => return Outcome::Pending,
                Err(error) => {
                    trouble = Some(error);
                    continue;
                }
            };
            entry.tried |= 1 << rung;
            self.cache.put(key, entry.clone());
        }
        match (entry.outcome, trouble) {
            (Outcome::Unknown, Some(error)) => Outcome::NoSolver(error),
            (outcome, _) => outcome,
        }
    }
}

/// Stands where no solver is to be had or wanted.
pub struct NoSolver;

impl Solver for NoSolver {
    fn exchange(&mut self, _: &str, _: Duration) -> Result<String, SolverError> {
        Err(SolverError::Absent("no solver is in use".into()))
    }

    fn reject(&mut self, _: &str) {}
}
