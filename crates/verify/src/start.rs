//! Makes sure that proofs do not rest on a contradiction, from which everything would follow.

use liffig_logic::builtin::Expect;
use liffig_logic::{Op, Term};

use crate::{Effort, Judge, Obligation, Outcome, Prover, Ruling};

/// Whether any state fits the start assertion and the axioms.
#[derive(Clone, Debug, PartialEq)]
pub enum Consistency {
    Shown,
    /// One fits the start assertion, and no contradiction with the axioms was found.
    AxiomsInDoubt,
    Contradiction(Contradiction),
    Open(Outcome),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contradiction {
    Assertion,
    /// The axioms, alone or with the start assertion.
    Axioms,
}

impl Judge<'_> {
    pub(crate) fn examine_start(&self, prover: &mut Prover) -> Consistency {
        let translation = self.translation;
        let start = Term::all(translation.program.start.map(|start| translation.assertion(start).clone()));
        let is_sat = |outcome: &Outcome| matches!(outcome, Outcome::Sat(_) | Outcome::Unconfirmed);
        let alone =
            self.ask(prover, [start, translation.ranges()], Expect::Sat, Effort::Instant, Effort::Thorough);
        if alone == Outcome::Unsat {
            return Consistency::Contradiction(Contradiction::Assertion);
        }
        let with_axioms = match translation.program.axioms[..] {
            [] => alone.clone(),
            // Quantified axioms seldom have a model that can be found, so only a brief look is taken.
            _ => self.ask(
                prover,
                [translation.background().clone(), translation.initially(&translation.ranges())],
                Expect::Sat,
                Effort::Instant,
                Effort::Brief,
            ),
        };
        match with_axioms {
            Outcome::Sat(_) | Outcome::Unconfirmed => Consistency::Shown,
            Outcome::Unsat => Consistency::Contradiction(Contradiction::Axioms),
            _ if !is_sat(&alone) => Consistency::Open(alone),
            Outcome::Unknown => Consistency::AxiomsInDoubt,
            Outcome::Pending | Outcome::NoSolver(_) | Outcome::TooLarge => Consistency::Open(with_axioms),
        }
    }

    /// No model of the axioms is known.
    pub(crate) fn doubts_axioms(&self) -> bool {
        self.consistency != Consistency::Shown && !self.translation.program.axioms.is_empty()
    }

    /// For an obligation whose denial is unsat. Axioms may contradict one another only at the terms that a proof brings
    /// up. So its premise is examined with the terms of its goal in sight, by the solver if the proof took that.
    pub(crate) fn unless_vacuous(&self, prover: &mut Prover, obligation: &Obligation) -> Ruling {
        if !self.doubts_axioms() {
            return Ruling::Holds;
        }
        let mut refute =
            |facts: Vec<Term>, most| self.ask(prover, facts, Expect::ProofOnly, Effort::Builtin, most);
        let most = if refute(obligation.denied(), Effort::Builtin) == Outcome::Unsat {
            Effort::Builtin
        } else {
            Effort::Brief
        };
        let with_axioms = refute([obligation.known(), in_sight(&obligation.goal)].concat(), most);
        // A premise that is unsat by itself is the program's matter, and is reported as that.
        let without = (with_axioms == Outcome::Unsat)
            .then(|| refute(self.without_axioms(&obligation.known()), Effort::Brief));
        match without {
            _ if with_axioms == Outcome::Pending => Ruling::PENDING,
            None | Some(Outcome::Unsat) => Ruling::Holds,
            Some(Outcome::Pending) => Ruling::PENDING,
            Some(_) => Ruling::Vacuous,
        }
    }
}

/// Equations that mention each call in `goal`, and say nothing of it.
pub(crate) fn in_sight(goal: &Term) -> Vec<Term> {
    let free = Term::free_variables([goal]);
    let mut equations = Vec::new();
    goal.walk(&mut |part| {
        if matches!(part.op(), Op::Apply(_))
            && Term::free_variables([part]).iter().all(|it| free.contains(it))
        {
            equations.push(part.equals(&Term::variable(format!("#seen{}", equations.len()), part.sort())));
        }
    });
    equations
}
