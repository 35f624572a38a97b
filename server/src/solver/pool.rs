//! Spreads the hard checks of one file over the cores, each with its own solver.
//!
//! A first pass only posts the attempts that take long, and goes on. The second is the usual one, and takes each attempt
//! from here when it comes to it. So the report is that of one core; an attempt that it never asks for is only time lost.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use liffig_logic::builtin::Expect;
use liffig_logic::{Answer, Fingerprint, Query, SolverError, Term, Theory};
use liffig_verify::{Attempt, Rung, Workers};

use super::Z3;
use crate::threads::{lock, with_big_stack};

/// So many attempts of middling cost are made in place, since a thread and a second pass cost more than most of them.
const MOST_IN_PLACE: usize = 12;

/// Most attempts that succeed do so within this time, so the next one waits as long.
const HEAD_START: Duration = Duration::from_millis(100);

pub struct Pool(Arc<Shared>);

struct Shared {
    setting: Option<String>,
    size: usize,
    board: Mutex<Board>,
    changed: Condvar,
}

#[derive(Default)]
struct Board {
    jobs: Vec<Job>,
    /// The job that the second pass is waiting for.
    awaited: Option<usize>,
    in_place: usize,
    is_second_pass: bool,
    is_closed: bool,
    threads: Option<Vec<JoinHandle<()>>>,
}

struct Job {
    key: Fingerprint,
    question: Arc<(Theory, Vec<Term>, Expect)>,
    steps: Vec<(Rung, Step)>,
}

enum Step {
    Waiting,
    Running(Instant),
    Done(Attempt),
}

impl Job {
    /// How many of its steps may still be wanted: none after one that has settled it.
    fn wanted(&self) -> usize {
        let settles =
            |(_, step): &(Rung, Step)| matches!(step, Step::Done(Ok(Answer::Unsat | Answer::Sat(_))));
        self.steps.iter().position(settles).unwrap_or(self.steps.len())
    }

    /// The first that is waiting, and whether an earlier one that is running may yet make it needless.
    fn next(&self) -> Option<(usize, bool)> {
        let step = self.steps[..self.wanted()].iter().position(|(_, it)| matches!(it, Step::Waiting))?;
        let running = self.steps[..step]
            .iter()
            .filter_map(|(_, it)| if let Step::Running(since) = it { Some(since) } else { None });
        match running.max() {
            Some(since) => (since.elapsed() >= HEAD_START).then_some((step, true)),
            None => Some((step, false)),
        }
    }
}

impl Board {
    /// What is sure to be needed before what may be, and the awaited job before the others.
    fn next(&self) -> Option<(usize, usize)> {
        let open = self.jobs.iter().enumerate().filter_map(|(job, it)| Some((job, it.next()?)));
        let best = open.min_by_key(|(job, (_, is_a_guess))| (*is_a_guess, Some(*job) != self.awaited));
        best.map(|(job, (step, _))| (job, step))
    }
}

impl Pool {
    /// No thread starts until there is work for it.
    pub fn new(like: &Z3, size: usize) -> Pool {
        Pool(Arc::new(Shared {
            setting: like.setting.clone(),
            size,
            board: Mutex::default(),
            changed: Condvar::new(),
        }))
    }

    pub fn workers(&self) -> Arc<dyn Workers> {
        Arc::new(Handle(self.0.clone()))
    }

    /// Says whether the first pass left anything for it.
    pub fn begin_second_pass(&self) -> bool {
        let mut board = lock(&self.0.board);
        board.is_second_pass = true;
        !board.jobs.is_empty()
    }
}

/// Ends the solvers too.
impl Drop for Pool {
    fn drop(&mut self) {
        let mut board = lock(&self.0.board);
        board.is_closed = true;
        let threads = board.threads.take();
        drop(board);
        self.0.changed.notify_all();
        threads.into_iter().flatten().for_each(|thread| drop(thread.join()));
    }
}

struct Handle(Arc<Shared>);

impl Workers for Handle {
    fn attempt(&self, key: Fingerprint, query: &Query, expect: Expect, rungs: &[Rung]) -> Option<Attempt> {
        let (shared, wanted) = (&self.0, *rungs.first()?);
        let mut board = lock(&shared.board);
        if board.is_closed || (!wanted.is_dear() && board.in_place < MOST_IN_PLACE) {
            board.in_place += 1;
            return None;
        }
        let start = |_| {
            let own = shared.clone();
            with_big_stack("prove").spawn(move || own.work()).ok()
        };
        (!board.threads.get_or_insert_with(|| (0..shared.size).filter_map(start).collect()).is_empty())
            .then_some(())?;
        let job = board.jobs.iter().position(|it| it.key == key).unwrap_or_else(|| {
            let question = Arc::new((query.theory.clone(), query.facts.clone(), expect));
            board.jobs.push(Job { key, question, steps: Vec::new() });
            board.jobs.len() - 1
        });
        let steps = &mut board.jobs[job].steps;
        let last = steps.last().map(|(rung, _)| *rung);
        steps.extend(rungs.iter().filter(|it| Some(**it) > last).map(|rung| (*rung, Step::Waiting)));
        let step = steps.iter().position(|(rung, _)| *rung == wanted)?;
        shared.changed.notify_all();
        if !board.is_second_pass {
            return Some(Err(SolverError::Interrupted));
        }
        board.awaited = Some(job);
        loop {
            match &board.jobs[job].steps[step].1 {
                _ if board.is_closed || step > board.jobs[job].wanted() => return None,
                Step::Done(attempt) => return Some(attempt.clone()),
                Step::Waiting | Step::Running(_) => board = shared.wait(board),
            }
        }
    }
}

impl Shared {
    fn wait<'a>(&self, board: MutexGuard<'a, Board>) -> MutexGuard<'a, Board> {
        self.changed.wait_timeout(board, HEAD_START / 2).unwrap_or_else(PoisonError::into_inner).0
    }

    fn work(&self) {
        let (mut z3, mut board) = (Z3::new(self.setting.as_deref()), lock(&self.board));
        while !board.is_closed {
            let Some((job, step)) = board.next() else {
                board = self.wait(board);
                continue;
            };
            let (question, (rung, state)) =
                (board.jobs[job].question.clone(), &mut board.jobs[job].steps[step]);
            let rung = *rung;
            *state = Step::Running(Instant::now());
            drop(board);
            let is_needless = || {
                let board = lock(&self.board);
                board.is_closed || step > board.jobs[job].wanted()
            };
            let (theory, facts, expect) = &*question;
            let query = Query { theory, facts: facts.clone() };
            let attempt =
                catch_unwind(AssertUnwindSafe(|| rung.attempt(&query, *expect, &mut z3.until(&is_needless))));
            board = lock(&self.board);
            match attempt {
                // The prover meets the trouble for itself, and reports it.
                Err(_) | Ok(Err(SolverError::Broken(_) | SolverError::Absent(_))) => board.is_closed = true,
                Ok(attempt) => board.jobs[job].steps[step].1 = Step::Done(attempt),
            }
            self.changed.notify_all();
        }
    }
}
