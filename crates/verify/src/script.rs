//! A program's obligations as one SMT-LIB script.

use liffig_logic::{Solver, SolverError, Term, smt};
use liffig_syntax::{Body, Program};

use crate::{Cache, Claim, Effort, Prover, Semantics, obligations};

/// Stands where no solver is to be had or wanted.
pub struct NoSolver;

impl Solver for NoSolver {
    fn exchange(&mut self, _: &str, _: std::time::Duration) -> Result<String, SolverError> {
        Err(SolverError::Absent("no solver is in use".into()))
    }

    fn reject(&mut self, _: &str) {}
}

/// Each `check-sat` in it answers `unsat` only if its obligation holds.
pub fn smt_script(program: &Program) -> String {
    let mut prover = Prover {
        cache: &Cache::default(),
        solver: &mut NoSolver,
        effort: Effort::Builtin,
        cancelled: &|| false,
    };
    let (semantics, _) = Semantics::checked(program, &mut prover);
    let mut script = String::from("; Each obligation is denied in turn: `unsat` means that it holds.\n");
    let mut add = |title: String, facts: Vec<Term>| {
        let title: String =
            title.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        let query = semantics.query(facts);
        if query.facts.iter().any(|fact| fact.size() > crate::prover::LARGEST_QUERY) {
            script += &format!("\n; {title}: too large to write out\n");
        } else {
            script += &format!("\n; {title}\n(reset)\n{}(check-sat)\n", smt::assertions(&query));
        }
    };
    for (id, label) in program.labels.iter().enumerate() {
        let premise = semantics.premise(id);
        let paths: Vec<_> =
            label.triples.iter().map(|triple| semantics.path(&program.triples[*triple])).collect();
        if !paths.is_empty() && !matches!(label.body, Body::Return(_)) {
            let stuck = paths.iter().flat_map(|path| path.definitions().chain([!path.enabled()]));
            add(format!("{}: some guard holds", label.name), premise.iter().cloned().chain(stuck).collect());
        }
        for (triple, path) in label.triples.iter().map(|triple| &program.triples[*triple]).zip(&paths) {
            let target = program.target(triple).map_or("", |target| &program.labels[target].name);
            for obligation in obligations(&semantics, triple, path) {
                let claim = match obligation.claim(program) {
                    Claim::Establishes(conjunct) | Claim::Note(conjunct) => conjunct.text,
                    Claim::Safe { condition, .. } => condition,
                    _ => String::new(),
                };
                let facts = premise.iter().cloned().chain(obligation.facts).chain([!obligation.goal]);
                add(format!("{} -> {target}: {claim}", label.name), facts.collect());
            }
        }
    }
    script
}
