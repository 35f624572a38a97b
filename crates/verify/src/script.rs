//! A program's obligations as one SMT-LIB script.

use std::time::Duration;

use liffig_logic::{Solver, SolverError, Term, smt};
use liffig_syntax::{Body, LabelId, Program};

use crate::prover::LARGEST_QUERY;
use crate::{Cache, Claim, Effort, Prover, Semantics, obligations};

/// Stands where no solver is to be had or wanted.
pub struct NoSolver;

impl Solver for NoSolver {
    fn exchange(&mut self, _: &str, _: Duration) -> Result<String, SolverError> {
        Err(SolverError::Absent("no solver is in use".into()))
    }

    fn reject(&mut self, _: &str) {}
}

/// Z3's count of steps for each obligation, and milliseconds for the parts of Z3 that do not count them.
const LIMITS: &str = "(set-option :rlimit 4000000)\n(set-option :timeout 10000)\n";

/// Each `check-sat` in it answers `unsat` only if its obligation holds.
pub fn smt_script(program: &Program) -> String {
    let (cache, effort) = (&Cache::default(), Effort::Builtin);
    let mut prover = Prover { cache, solver: &mut NoSolver, effort, cancelled: &|| false };
    let (semantics, _) = Semantics::checked(program, &mut prover);
    let mut script = String::from("; Each obligation is denied in turn: `unsat` means that it holds.\n");
    for (title, facts) in (0..program.labels.len()).flat_map(|label| denials(&semantics, label)) {
        let title = title.replace(char::is_control, " ");
        let query = semantics.query(facts);
        script += &if query.facts.iter().any(|fact| fact.size() > LARGEST_QUERY) {
            format!("\n; {title}: too large to write out\n")
        } else {
            format!(
                "\n; {title}\n(reset)\n{}{LIMITS}(check-sat)\n(set-option :rlimit 0)\n",
                smt::assertions(&query)
            )
        };
    }
    script
}

/// For each obligation at a label: its title, and the facts that deny it.
fn denials(semantics: &Semantics, id: LabelId) -> Vec<(String, Vec<Term>)> {
    let (program, premise) = (semantics.program, semantics.premise(id));
    let label = &program.labels[id];
    let triples = label.triples.iter().map(|triple| &program.triples[*triple]);
    let paths: Vec<_> = triples.clone().map(|triple| semantics.path(triple)).collect();
    let mut all = Vec::new();
    if !paths.is_empty() && !matches!(label.body, Body::Return(_)) {
        let stuck = paths.iter().flat_map(|path| path.definitions().chain([!path.enabled()]));
        all.push((
            format!("{}: some guard holds", label.name),
            premise.iter().cloned().chain(stuck).collect(),
        ));
    }
    for (triple, path) in triples.zip(&paths) {
        let target = program.target(triple).map_or("", |target| &program.labels[target].name);
        for obligation in obligations(semantics, triple, path) {
            let claim = match obligation.claim(program) {
                Claim::Establishes(conjunct) | Claim::Note(conjunct) => conjunct.text,
                Claim::Safe { condition, .. } => condition,
                _ => String::new(),
            };
            let facts = premise.iter().cloned().chain(obligation.facts).chain([!obligation.goal]);
            all.push((format!("{} -> {target}: {claim}", label.name), facts.collect()));
        }
    }
    all
}
