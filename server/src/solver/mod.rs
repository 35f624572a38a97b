//! The one owner of a Z3 process: starts it on first need, and again after it has failed.

mod health;
mod lifeline;
mod locate;
mod pool;
mod session;

use std::time::Duration;

use liffig_logic::{Solver, SolverError};

use health::Health;
pub use locate::{HOW_TO_GET, Location, Origin, locate};
pub use pool::Pool;
use session::{Failure, Session};

/// Dropping it ends the process.
pub struct Z3 {
    setting: Option<String>,
    session: Option<Session>,
    health: Health,
}

impl Z3 {
    /// `setting` is the value of `--solver` or of the editor's setting. Nothing is looked up or started yet.
    pub fn new(setting: Option<&str>) -> Z3 {
        Z3 { setting: setting.map(str::to_owned), session: None, health: Health::default() }
    }

    /// Starts afresh if the setting has changed.
    pub fn configure(&mut self, setting: Option<&str>) {
        if self.setting.as_deref() != setting {
            *self = Z3::new(setting);
        }
    }

    /// This solver, with a running query interrupted as soon as `cancelled` turns true.
    pub fn until<'a>(&'a mut self, cancelled: &'a dyn Fn() -> bool) -> impl Solver + 'a {
        // A death while idle is no fault of the next query.
        self.session.take_if(|session| session.has_ended());
        Interruptible { z3: self, cancelled }
    }

    /// It has failed so often, or so plainly, that it will not be started again for a while.
    pub fn is_given_up(&self) -> bool {
        self.health.refusal().is_some()
    }

    /// Ends the process. The next query starts another.
    pub fn stop(&mut self) {
        self.session = None;
    }

    fn ask(&mut self, commands: &str, deadline: Duration, cancelled: &dyn Fn() -> bool) -> Reply {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.start(cancelled)?,
        };
        match session.exchange(commands, deadline, cancelled) {
            Ok(reply) => {
                self.session = Some(session);
                Ok(reply)
            }
            Err(Failure::Interrupted) => Err(SolverError::Interrupted),
            Err(Failure::TimedOut) => {
                drop(session);
                // A hard query, or a solver that hangs on everything past the handshake? A second easy one tells.
                let mut successor = self.start(cancelled)?;
                successor.test(cancelled).map_err(|failure| self.condemn(successor.name(), failure))?;
                self.session = Some(successor);
                Err(SolverError::TimedOut)
            }
            Err(Failure::Misbehaved(how)) => {
                let complaint = complaint(session.name(), &how);
                self.health.failed(&complaint);
                Err(SolverError::Broken(complaint))
            }
        }
    }

    fn start(&mut self, cancelled: &dyn Fn() -> bool) -> Result<Session, SolverError> {
        if let Some(complaint) = self.health.refusal() {
            return Err(SolverError::Broken(complaint.to_owned()));
        }
        let path = locate(self.setting.as_deref()).map_err(SolverError::Absent)?.path;
        Session::start(&path, cancelled).map_err(|failure| self.condemn(&path.to_string_lossy(), failure))
    }

    /// A solver that fails an easy test gets no second try.
    fn condemn(&mut self, solver: &str, failure: Failure) -> SolverError {
        let how = match failure {
            Failure::Interrupted => return SolverError::Interrupted,
            Failure::TimedOut => "does not answer".to_owned(),
            Failure::Misbehaved(how) => how,
        };
        let complaint = complaint(solver, &how);
        self.health.give_up(&complaint);
        SolverError::Broken(complaint)
    }
}

type Reply = Result<String, SolverError>;

fn complaint(solver: &str, how: &str) -> String {
    format!("The solver `{solver}` {how}. {HOW_TO_GET}")
}

impl Solver for Z3 {
    fn exchange(&mut self, commands: &str, deadline: Duration) -> Reply {
        self.ask(commands, deadline, &|| false)
    }

    fn reject(&mut self, reason: &str) {
        if let Some(session) = self.session.take() {
            let how = format!("gave a reply that makes no sense ({})", session::excerpt(reason));
            self.health.failed(&complaint(session.name(), &how));
        }
    }
}

struct Interruptible<'a> {
    z3: &'a mut Z3,
    cancelled: &'a dyn Fn() -> bool,
}

impl Solver for Interruptible<'_> {
    fn exchange(&mut self, commands: &str, deadline: Duration) -> Reply {
        self.z3.ask(commands, deadline, self.cancelled)
    }

    fn reject(&mut self, reason: &str) {
        self.z3.reject(reason);
    }
}
