//! Keeps axioms about other things from hiding a counterexample.
//!
//! A model of quantified axioms can seldom be confirmed. But axioms that share no variable and no uninterpreted function
//! with a check, not even by way of other facts, hold or fail whatever its state is (the cone of influence).

use liffig_logic::builtin::Expect;
use liffig_logic::{Meaning, Name, Term};
use liffig_syntax::Span;

use crate::{Effort, Judge, Outcome, Prover};

impl Judge<'_> {
    /// As [`Judge::ask`], for `facts` that include the background and are expected to be unsat.
    pub(crate) fn refute(
        &self,
        prover: &mut Prover,
        facts: Vec<Term>,
        least: Effort,
        most: Effort,
    ) -> Outcome {
        let bearing: Vec<Term> = self.axioms_bearing_on(&facts).into_iter().map(|(_, axiom)| axiom).collect();
        if bearing.len() == self.translation.program.axioms.len() && !self.doubts_axioms() {
            return self.ask(prover, facts, Expect::Unsat, least, most);
        }
        let effort =
            if bearing.is_empty() || !self.doubts_axioms() { most } else { most.min(Effort::Builtin) };
        let sliced = self.ask(
            prover,
            bearing.into_iter().chain(self.without_axioms(&facts)),
            Expect::Unsat,
            least,
            effort,
        );
        if matches!(sliced, Outcome::Unsat | Outcome::Sat(_) | Outcome::Pending) {
            return sliced;
        }
        Some(self.ask(prover, facts, Expect::ProofOnly, least, most))
            .filter(|it| *it != Outcome::Unknown)
            .unwrap_or(sliced)
    }

    fn initial_assertion(&self) -> Term {
        let translation = self.translation;
        Term::all(translation.program.start.map(|start| translation.initially(translation.assertion(start))))
    }

    pub fn without_axioms(&self, facts: &[Term]) -> Vec<Term> {
        let rest = facts.iter().filter(|fact| *fact != self.translation.background()).cloned();
        std::iter::once(self.initial_assertion()).chain(rest).collect()
    }

    pub fn axioms_bearing_on(&self, facts: &[Term]) -> Vec<(Span, Term)> {
        let translation = self.translation;
        if translation.program.axioms.is_empty() {
            return Vec::new();
        }
        let symbols = |fact: &Term| -> Vec<Name> {
            let functions = translation.theory().used_by([fact]).into_iter();
            let open = functions.filter(|(_, function)| matches!(function.meaning, Meaning::Uninterpreted));
            let variables = Term::free_variables([fact]);
            open.map(|(name, _)| name)
                .chain(variables.iter().filter_map(Term::as_variable))
                .cloned()
                .collect()
        };
        let start = self.initial_assertion();
        let own = facts.iter().filter(|fact| *fact != translation.background()).flat_map(Term::conjuncts);
        let mut cone: Vec<Name> =
            own.filter(|fact| !start.conjuncts().contains(fact)).flat_map(symbols).collect();
        let axioms = translation.program.axioms.iter().zip(translation.axioms());
        let axioms = axioms.map(|(written, axiom)| (Some(written.span), translation.initially(&axiom)));
        let ties = start.conjuncts().iter().map(|conjunct| (None, conjunct.clone())).chain(axioms);
        let mut outside: Vec<_> = ties.map(|(span, fact)| (symbols(&fact), span, fact)).collect();
        let mut bearing = Vec::new();
        while let Some(at) =
            outside.iter().position(|(symbols, ..)| symbols.iter().any(|it| cone.contains(it)))
        {
            let (symbols, span, fact) = outside.remove(at);
            cone.extend(symbols);
            bearing.extend(span.map(|span| (span, fact)));
        }
        bearing
    }
}
