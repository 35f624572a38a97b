//! Keeps axioms about other things from hiding a counterexample.
//!
//! A state for quantified axioms can seldom be confirmed. But axioms that share no variable and no open function with
//! a check, not even by way of other facts, hold or fail whatever its state is (the cone of influence).

use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Meaning, Name, Term};
use liffig_syntax::Span;

use super::Checker;
use crate::{Effort, Outcome};

impl Checker<'_, '_> {
    /// As [`Checker::ask`], for `facts` that start with the background and are expected not to hold together.
    pub(crate) fn refute(&mut self, facts: Vec<Term>, least: Effort, most: Effort) -> Outcome {
        let bearing: Vec<Term> = self.axioms_bearing_on(&facts).into_iter().map(|(_, axiom)| axiom).collect();
        if bearing.len() == self.program.axioms.len() && !self.axioms_in_doubt {
            return self.ask(facts, Expect::Impossible, least, most);
        }
        let effort =
            if bearing.is_empty() || !self.axioms_in_doubt { most } else { most.min(Effort::Builtin) };
        match self.ask(
            bearing.into_iter().chain(self.without_axioms(&facts)),
            Expect::Impossible,
            least,
            effort,
        ) {
            settled @ (Outcome::Impossible | Outcome::Possible(_) | Outcome::Pending) => settled,
            open => match self.ask(facts, Expect::ProofOnly, least, most) {
                Outcome::Undecided => open,
                outcome => outcome,
            },
        }
    }

    /// An axiom that is all that keeps a state from being a counterexample.
    pub(super) fn axiom_in_the_way(&mut self, facts: &[Term]) -> Option<Span> {
        let bearing = Some(self.axioms_bearing_on(facts)).filter(|axioms| !axioms.is_empty())?;
        let rest = self.without_axioms(facts);
        let Outcome::Possible(state) = self.ask(rest, Expect::StateOnly, Effort::Instant, Effort::Builtin)
        else {
            return None;
        };
        let mut evaluator = Evaluator::new(&self.semantics.theory, &state);
        bearing.into_iter().find(|(_, axiom)| evaluator.truth(axiom) != Ok(true)).map(|(span, _)| span)
    }

    fn initial_assertion(&self) -> Term {
        Term::all(self.program.start.map(|start| self.semantics.initially(self.semantics.assertion(start))))
    }

    fn without_axioms(&self, facts: &[Term]) -> Vec<Term> {
        let rest = facts.iter().filter(|fact| *fact != self.semantics.background()).cloned();
        std::iter::once(self.initial_assertion()).chain(rest).collect()
    }

    fn axioms_bearing_on(&self, facts: &[Term]) -> Vec<(Span, Term)> {
        let semantics = self.semantics;
        if self.program.axioms.is_empty() {
            return Vec::new();
        }
        let symbols = |fact: &Term| -> Vec<Name> {
            let functions = semantics.theory.used_by([fact]).into_iter();
            let open = functions.filter(|(_, function)| matches!(function.meaning, Meaning::Uninterpreted));
            let variables = Term::free_variables([fact]);
            open.map(|(name, _)| name)
                .chain(variables.iter().filter_map(Term::as_variable))
                .cloned()
                .collect()
        };
        let start = self.initial_assertion();
        let own = facts.iter().filter(|fact| *fact != semantics.background()).flat_map(Term::conjuncts);
        let mut cone: Vec<Name> =
            own.filter(|fact| !start.conjuncts().contains(fact)).flat_map(symbols).collect();
        let axioms = self.program.axioms.iter().zip(semantics.axioms());
        let axioms = axioms.map(|(written, axiom)| (Some(written.span), semantics.initially(&axiom)));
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
