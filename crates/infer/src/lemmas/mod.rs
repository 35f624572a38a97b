//! Finds the proofs of the program's lemmas, and further lemmas about its recursive `def`s.

mod closed_forms;
mod conjectures;
mod inductions;
mod missing;
mod small_values;

use liffig_logic::Term;
use liffig_semantics::{Domain, Translation};
use liffig_verify::lemmas::{Evidence, Lemma, Settled, settle};
use liffig_verify::{Duty, Effort, NoSolver, Outcome, Proof, Prover, Ruling, Unit};

use crate::Admitted;
use inductions::inductions;
pub use missing::{Guess, missing_lemmas};
use small_values::counterexample;

/// So many inductions are tried for a conjecture, and for a written lemma by the solver.
const LIKELIEST: usize = 5;

impl Admitted<'_> {
    pub(crate) fn add_lemmas(&mut self, prover: &mut Prover) {
        if !self.translation.recursions().is_empty() && wants_more_facts(&self.translation, prover) {
            (0..self.translation.recursions().len()).for_each(|group| self.study(group, prover));
        }
        for position in 0..self.translation.program.lemmas.len() {
            let lemma = Lemma::written(&self.translation, position);
            let (evidence, effort) =
                self.evidence(&lemma, prover).unwrap_or((Evidence::Direct, Effort::Thorough));
            let settled = self.settle(&lemma, &evidence, prover, effort);
            self.lemmas.push(settled);
        }
    }

    fn settle(&mut self, lemma: &Lemma, evidence: &Evidence, prover: &mut Prover, most: Effort) -> Settled {
        let theory = self.translation.theory().clone();
        let settled = settle(&mut self.translation, lemma, evidence, prover, most);
        self.decided.push((theory, vec![settled.decided().clone()]));
        settled
    }

    /// Every way is tried cheaply before any is tried at length. `None` if all leave the lemma open.
    fn evidence(&self, lemma: &Lemma, prover: &mut Prover) -> Option<(Evidence, Effort)> {
        let inductions = inductions(self, lemma).into_iter().map(Evidence::Induction);
        let mut ways: Vec<Evidence> = std::iter::once(Evidence::Direct).chain(inductions).collect();
        for (effort, tried) in
            [(Effort::Instant, ways.len()), (Effort::Builtin, ways.len()), (Effort::Brief, 1 + LIKELIEST)]
        {
            // What is still open by now more likely takes an induction, and the solver is slow to give up.
            if effort == Effort::Brief && ways.len() > 1 {
                ways.swap(0, 1);
            }
            for way in ways.iter().take(tried) {
                match lemma.decide(&self.translation, way, prover, effort).ruling {
                    Ruling::Open(outcome) if outcome != Outcome::Pending => {}
                    _ => return Some((way.clone(), effort)),
                }
            }
            if effort == Effort::Instant
                && let Some(evidence) =
                    counterexample(self.translation.theory(), lemma.claim()).map(Evidence::Counterexample)
                && matches!(
                    lemma.decide(&self.translation, &evidence, prover, effort).ruling,
                    Ruling::Fails(_)
                )
            {
                return Some((evidence, effort));
            }
        }
        None
    }

    /// A closed form brings all the laws of sums and the like. Failing that, bounds and monotony are tried one by one.
    fn study(&mut self, group: usize, prover: &mut Prover) {
        let recursion = &self.translation.recursions()[group];
        let Domain::Shown(domain) = recursion.domain.clone() else { return };
        let closed_forms = closed_forms::candidates(recursion);
        if closed_forms.iter().any(|it| self.establish(&domain.implies(it), prover, Effort::Builtin)) {
            return;
        }
        for alternatives in conjectures::candidates(&self.translation, group, &domain) {
            alternatives.iter().any(|it| self.establish(it, prover, Effort::Instant));
        }
    }

    fn establish(&mut self, formula: &Term, prover: &mut Prover, most: Effort) -> bool {
        let lemma = Lemma::conjectured(formula);
        if (prover.cancelled)() || counterexample(self.translation.theory(), lemma.claim()).is_some() {
            return false;
        }
        let mut ways = inductions(self, &lemma).into_iter().take(LIKELIEST).map(Evidence::Induction);
        let found =
            ways.find(|way| lemma.decide(&self.translation, way, prover, most).ruling == Ruling::Holds);
        found.map(|way| self.settle(&lemma, &way, prover, most)).is_some()
    }
}

/// Whether the built-in procedure leaves a check about a recursive `def` open. What it proves on the way is kept, so a
/// program that needs nothing more pays next to nothing.
fn wants_more_facts(translation: &Translation, prover: &mut Prover) -> bool {
    let (program, theory) = (translation.program, translation.theory());
    let is_recursive = |terms: &[Term]| {
        let members = translation.recursions().iter().flat_map(|recursion| &recursion.members);
        let names: Vec<_> = members.map(|member| &program.defs[member.def].name).collect();
        theory.used_by(terms).iter().any(|(name, _)| names.contains(name))
    };
    let measures = program.labels.iter().flat_map(|label| &label.decreases).flat_map(|it| &it.measure);
    if !program.lemmas.is_empty()
        || is_recursive(&measures.map(|it| translation.term(it)).collect::<Vec<_>>())
    {
        return true;
    }
    // A keystroke leaves no time to find out, so it goes by what these `def`s have needed before.
    let key = translation.query([]).fingerprint();
    if prover.effort == Effort::Instant {
        return prover.cache.recall(key).is_some();
    }
    let builtin = &mut Prover { solver: &mut NoSolver, effort: Effort::Builtin, ..*prover };
    let mut proof = Proof::new(translation, builtin);
    let mut labels =
        program.labels.iter_enumerated().filter(|(_, it)| !it.is_duplicate && !it.triples.is_empty());
    let is_wanted = labels.any(|(label, _)| {
        proof.check_block(label, Duty::Cover, builtin);
        let mut results = proof.results(Unit::Block(label)).iter();
        results.any(|it| matches!(it.ruling, Ruling::Open(_)) && is_recursive(&it.obligation.denied()))
    });
    if is_wanted && !(prover.cancelled)() {
        prover.cache.remember(key, Outcome::Unknown);
    }
    is_wanted
}
