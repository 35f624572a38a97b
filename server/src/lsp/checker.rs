//! The two threads that analyse every revision: one answers at once and never waits for the solver, the other
//! proves with growing effort.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError, mpsc};

use liffig_verify::Effort;

use super::publish::{Published, Publisher};
use super::revision::Revision;
use crate::analysis::prove;
use crate::solver::Z3;
use crate::threads::{lock, with_big_stack, work_in_background};

pub struct Checker {
    fresh: mpsc::Sender<Arc<Revision>>,
    /// Locked while a proof runs.
    pub solver: Arc<tokio::sync::Mutex<Z3>>,
}

struct Job {
    revision: Arc<Revision>,
    effort: Effort,
    published: Published,
}

/// The least effort goes first, and among equals the newest, so a hard proof holds up no other document.
#[derive(Default)]
struct Queue {
    jobs: Mutex<Vec<Job>>,
    filled: Condvar,
}

impl Checker {
    /// The threads last as long as the process.
    pub fn start(publisher: &Arc<Publisher>) -> io::Result<Checker> {
        let (fresh, revisions) = mpsc::channel();
        let checker = Checker { fresh, solver: Arc::new(Z3::new(None).into()) };
        let queue = Arc::new(Queue::default());

        let (to_prove, quick_publisher) = (queue.clone(), publisher.clone());
        with_big_stack("quick").spawn(move || {
            for revision in revisions {
                surviving(|| to_prove.add(first_look(revision, &quick_publisher)));
            }
        })?;

        let (solver, publisher) = (checker.solver.clone(), publisher.clone());
        with_big_stack("proofs").spawn(move || {
            work_in_background();
            loop {
                let job = queue.take();
                surviving(|| queue.add(advance(job, &queue, &mut solver.blocking_lock(), &publisher)));
            }
        })?;
        Ok(checker)
    }

    pub fn check(&self, revision: Arc<Revision>) {
        let _ = self.fresh.send(revision);
    }
}

/// The panic has been printed on standard error, and the next revision deserves its turn.
fn surviving(work: impl FnOnce()) {
    let _ = catch_unwind(AssertUnwindSafe(work));
}

fn first_look(revision: Arc<Revision>, publisher: &Publisher) -> Option<Job> {
    if revision.is_superseded() {
        return None;
    }
    let analysis = revision.analysis();
    let is_done = analysis.report.pending == 0;
    let mut published = Published::default();
    publisher.publish(&revision, &analysis, is_done, &mut published);
    (!is_done).then_some(Job { revision, effort: Effort::Builtin, published })
}

/// Makes one pass, and returns what is left to do.
fn advance(mut job: Job, queue: &Queue, z3: &mut Z3, publisher: &Publisher) -> Option<Job> {
    let revision = job.revision.clone();
    if revision.is_superseded() {
        return None;
    }
    let gave_way = std::cell::Cell::new(false);
    let cancelled = || {
        gave_way.set(gave_way.get() || (job.effort >= Effort::Brief && queue.has_less_than(job.effort)));
        gave_way.get() || revision.is_superseded()
    };
    z3.configure(revision.proofs.solver.as_deref());
    let program = revision.analysis().program;
    let analysis = prove(&program, &revision.proofs.cache, z3, job.effort, revision.draft.focus, &cancelled);
    if gave_way.get() {
        return Some(job);
    }
    let next = match job.effort {
        _ if analysis.report.pending == 0 => None,
        Effort::Instant | Effort::Builtin => Some(Effort::Brief),
        Effort::Brief => Some(Effort::Thorough),
        Effort::Thorough => None,
    };
    // Stored first, so that a request prompted by the news finds it.
    revision.improve(analysis.clone());
    publisher.publish(&revision, &analysis, next.is_none(), &mut job.published);
    next.map(|effort| Job { effort, ..job })
}

impl Queue {
    fn add(&self, job: Option<Job>) {
        let mut jobs = lock(&self.jobs);
        jobs.extend(job);
        jobs.retain(|job| !job.revision.is_superseded());
        self.filled.notify_one();
    }

    fn take(&self) -> Job {
        let mut jobs = lock(&self.jobs);
        loop {
            match (0..jobs.len()).rev().min_by_key(|index| jobs[*index].effort) {
                Some(index) => return jobs.remove(index),
                None => jobs = self.filled.wait(jobs).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }

    fn has_less_than(&self, effort: Effort) -> bool {
        lock(&self.jobs).iter().any(|job| job.effort < effort)
    }
}
