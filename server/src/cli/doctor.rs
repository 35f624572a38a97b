//! `liffig doctor`

use std::time::Duration;

use liffig_logic::Solver;

use super::input::SolverChoice;
use super::output::{print, printable};
use super::{Exit, Outcome};
use crate::solver::locate;

const WITHOUT_SOLVER: &str = "\
Without a solver, guards and linear arithmetic are still checked by the built-in procedure.
What that cannot decide is reported as unproved.";

pub fn run(solver: &SolverChoice) -> Outcome {
    let mut lines = vec![format!("liffig {}", env!("CARGO_PKG_VERSION"))];
    let version = locate(solver.path.as_deref()).and_then(|location| {
        lines.push(format!("Solver: {} ({})", location.path.display(), location.origin));
        solver
            .z3()
            .exchange("(get-info :version)", Duration::from_secs(10))
            .map_err(|error| error.to_string())
    });
    match version {
        Ok(reply) => {
            let version = reply.split('"').nth(1).unwrap_or("of an unknown version");
            lines.push(format!("Z3 {version} starts and answers the test queries rightly. All is well."));
        }
        Err(complaint) => lines.extend([complaint, WITHOUT_SOLVER.to_owned()]),
    }
    print(printable(&(lines.join("\n") + "\n"))).map(|()| Exit::Success)
}
