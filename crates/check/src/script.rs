//! A program's obligations as one SMT-LIB script.

use liffig_infer::Admitted;
use liffig_logic::{Query, smt};
use liffig_syntax::Program;
use liffig_verify::{Cache, Decided, Effort, LARGEST_QUERY, NoSolver, Proof, Prover, Purpose};

use crate::Claim;

/// Z3's count of steps for each obligation, and milliseconds for the parts of Z3 that do not count them.
const LIMITS: &str = "(set-option :rlimit 4000000)\n(set-option :timeout 10000)\n";

/// Each `check-sat` in it answers `unsat` only if its obligation holds.
pub fn smt_script(program: &Program) -> String {
    let mut prover = Prover {
        cache: &Cache::default(),
        solver: &mut NoSolver,
        effort: Effort::Builtin,
        cancelled: &|| false,
    };
    let admitted = Admitted::new(program, &mut prover);
    let mut proof = Proof::new(&admitted.translation, &mut prover);
    proof.uses_memory = false;
    crate::complete(&admitted, &mut proof, &mut prover, None);
    let of_defs = admitted.decided.iter().flat_map(|(theory, all)| all.iter().map(move |it| (theory, it)));
    let all = of_defs.chain(proof.all_results().map(|it| (admitted.translation.theory(), it)));
    let mut script = String::from("; Each obligation is denied in turn: `unsat` means that it holds.\n");
    for (theory, Decided { obligation, .. }) in
        all.filter(|(_, it)| !matches!(it.obligation.purpose, Purpose::Finished))
    {
        let claim = match Claim::of(obligation, program) {
            Claim::Establishes(conjunct) | Claim::Note(conjunct) => conjunct.text,
            Claim::Safe { condition, .. } => condition,
            _ => format!("{:?}", obligation.purpose),
        };
        let label = obligation.label.map_or("", |label| &program.labels[label].name);
        let title = format!("{label}: {claim}").replace(char::is_control, " ");
        let query = Query { theory, ..admitted.translation.query(obligation.denied()) };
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
