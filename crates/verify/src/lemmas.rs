//! Proves lemmas, directly or by well-founded induction, and only then lets other proofs use them.
//!
//! A measure is a list of integers. One state lies below another if some component is smaller, the earlier ones are equal,
//! and the other's is not negative there. No chain descends for ever. So if a claim holds in each state in which it
//! holds of some states below, it holds in all. That is one obligation, whose base case is where nothing lies below.

use std::sync::Arc;

use liffig_logic::builtin::Expect;
use liffig_logic::{Answer, Op, Sort, State, Term};
use liffig_semantics::{Informal, Translation, informality, is_informal};
use liffig_syntax::Span;

use crate::start::in_sight;
use crate::{Decided, Effort, Judge, Obligation, Outcome, Prover, Purpose, Ruling};

/// That `claim` holds for all values of `variables`, given the axioms.
#[derive(Clone, Debug)]
pub struct Lemma {
    variables: Vec<Term>,
    claim: Term,
    axioms: Vec<Term>,
    /// Its place among the program's lemmas, unless the tool has found it.
    written: Option<(usize, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Induction {
    /// Terms about the lemma's variables, the most significant first.
    pub measure: Vec<Term>,
    /// Each gives a value to every variable. Where it mentions [`Lemma::any`], it stands for all values of that.
    pub hypotheses: Vec<Vec<Term>>,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    Direct,
    Induction(Induction),
    Counterexample(State),
}

/// How a lemma has ended. Only [`settle`] makes one.
#[derive(Clone, Debug)]
pub struct Settled {
    pub(crate) position: Option<usize>,
    pub(crate) decided: Decided,
}

impl Settled {
    pub fn decided(&self) -> &Decided {
        &self.decided
    }
}

impl Lemma {
    /// One of the program's.
    pub fn written(translation: &Translation, position: usize) -> Lemma {
        let formula = &translation.program.lemmas[position].formula;
        Lemma {
            written: Some((position, formula.span)),
            ..Lemma::with_axioms(translation, &translation.formula(formula))
        }
    }

    /// About all values of the free variables, but for the constants that an axiom speaks of.
    pub fn with_axioms(translation: &Translation, formula: &Term) -> Lemma {
        let axioms: Vec<Term> = translation.axioms().iter().map(|it| translation.initially(it)).collect();
        let (formula, ranges) =
            (translation.initially(formula), translation.initially(&translation.ranges()));
        // A variable of a machine type has only the values of that.
        let own = ranges
            .conjuncts()
            .iter()
            .filter(|it| Term::free_variables([*it]).iter().all(|name| formula.contains(name)));
        let general = Lemma::new(&formula, &Term::all(own.cloned()), &Term::free_variables(&axioms));
        let bearing = Judge::unexamined(translation).axioms_bearing_on(std::slice::from_ref(&general.claim));
        Lemma { axioms: bearing.into_iter().map(|(_, axiom)| axiom).collect(), ..general }
    }

    /// About all values of the free variables.
    pub fn conjectured(formula: &Term) -> Lemma {
        Lemma::new(formula, &Term::bool(true), &[])
    }

    fn new(formula: &Term, given: &Term, fixed: &[Term]) -> Lemma {
        let (bound, body) = match formula.as_quantified() {
            Some(parts) if *formula.op() == Op::Forall => parts,
            Some(_) | None => (&[][..], formula),
        };
        let body = &given.implies(body);
        let mut general = Term::free_variables([body]);
        general.retain(|variable| bound.contains(variable) || !fixed.contains(variable));
        let renaming: Vec<(Term, Term)> =
            general.iter().map(|it| (it.clone(), Lemma::variable(it))).collect();
        let claim = body.substitute(&renaming);
        Lemma {
            variables: renaming.into_iter().map(|(_, new)| new).collect(),
            claim,
            axioms: Vec::new(),
            written: None,
        }
    }

    /// What a variable of the formula is called in the claim.
    pub fn variable(original: &Term) -> Term {
        suffixed(original, "#lemma")
    }

    /// The name under which one of the lemma's variables is quantified.
    pub fn any(variable: &Term) -> Term {
        suffixed(variable, "#any")
    }

    pub fn variables(&self) -> &[Term] {
        &self.variables
    }

    pub fn claim(&self) -> &Term {
        &self.claim
    }

    /// `formula` with `values` for the variables.
    fn at(&self, values: &[Term], formula: &Term) -> Term {
        formula.substitute(&self.variables.iter().cloned().zip(values.iter().cloned()).collect::<Vec<_>>())
    }

    fn generic(&self) -> Vec<Term> {
        self.variables.iter().map(Lemma::any).collect()
    }

    /// `None` if the induction does not fit the lemma.
    fn hypotheses(&self, Induction { measure, hypotheses }: &Induction) -> Option<Vec<Term>> {
        let (generic, constants) = (self.generic(), Term::free_variables([&self.claim]));
        let is_about = |terms: &[Term], more: &[Term]| {
            !terms.iter().any(is_informal)
                && Term::free_variables(terms).iter().all(|it| constants.contains(it) || more.contains(it))
        };
        (is_about(measure, &[]) && measure.iter().all(|it| it.sort() == Sort::Int)).then_some(())?;
        let hypothesis = |values: &Vec<Term>| {
            let sorts = |terms: &[Term]| terms.iter().map(Term::sort).collect::<Vec<_>>();
            (sorts(values) == sorts(&self.variables) && is_about(values, &generic)).then_some(())?;
            let is_below = measure.iter().rev().fold(Term::bool(false), |later, own| {
                let other = self.at(values, own);
                Term::int(0).le(own).and(&other.lt(own)).or(&other.equals(own).and(&later))
            });
            Some(Term::forall(generic.clone(), &is_below.implies(&self.at(values, &self.claim))))
        };
        hypotheses.iter().map(hypothesis).collect()
    }

    fn obligation(&self, purpose: Purpose, hypotheses: Vec<Term>) -> Obligation {
        Obligation {
            premise: self.axioms.clone(),
            span: self.written.map_or(Span::default(), |(_, span)| span),
            ..Obligation::new(purpose, hypotheses, self.claim.clone())
        }
    }

    /// What the evidence shows, at an effort up to `most`. Nothing comes to rest on this.
    pub fn decide(
        &self,
        translation: &Translation,
        evidence: &Evidence,
        prover: &mut Prover,
        most: Effort,
    ) -> Decided {
        let (obligation, expect) = match evidence {
            Evidence::Induction(induction) if let Some(hypotheses) = self.hypotheses(induction) => {
                (self.obligation(Purpose::InductionStep, hypotheses), Expect::ProofOnly)
            }
            Evidence::Direct | Evidence::Counterexample(_) | Evidence::Induction(_) => {
                (self.obligation(Purpose::Lemma, Vec::new()), Expect::Unsat)
            }
        };
        let ruling = match informality(&self.claim) {
            Some(Informal::Prose) => Ruling::Prose,
            Some(Informal::Hole | Informal::Error) => Ruling::Unfinished,
            None => {
                let query = translation.query(obligation.denied());
                let outcome = if let Evidence::Counterexample(state) = evidence
                    && let Answer::Sat(state) = query.confirm(state.clone())
                {
                    Outcome::Sat(Arc::new(state))
                } else {
                    prover.ask(&query, expect, most)
                };
                self.rule(translation, &obligation, outcome, prover, most)
            }
        };
        Decided { obligation, ruling }
    }

    fn rule(
        &self,
        translation: &Translation,
        obligation: &Obligation,
        outcome: Outcome,
        prover: &mut Prover,
        most: Effort,
    ) -> Ruling {
        match outcome {
            Outcome::Unsat if self.axioms.is_empty() => Ruling::Holds,
            // Axioms may contradict one another only at the terms that the lemma brings up.
            Outcome::Unsat => {
                let axioms = translation.query([self.axioms.clone(), in_sight(&self.claim)].concat());
                match prover.ask(&axioms, Expect::ProofOnly, most.min(Effort::Brief)) {
                    Outcome::Unsat => Ruling::Vacuous,
                    Outcome::Pending => Ruling::PENDING,
                    Outcome::Sat(_)
                    | Outcome::Unconfirmed
                    | Outcome::Unknown
                    | Outcome::NoSolver(_)
                    | Outcome::TooLarge => Ruling::Holds,
                }
            }
            Outcome::Sat(state) if self.axioms.iter().any(is_informal) => Ruling::FailsFormally(state),
            Outcome::Sat(state) if obligation.is_refutable() => Ruling::Fails(state),
            Outcome::Sat(_) => Ruling::Open(Outcome::Unknown),
            Outcome::Unconfirmed
            | Outcome::Unknown
            | Outcome::Pending
            | Outcome::NoSolver(_)
            | Outcome::TooLarge => Ruling::Open(outcome),
        }
    }
}

fn suffixed(variable: &Term, suffix: &str) -> Term {
    Term::variable(format!("{}{suffix}", variable.as_variable().map_or("", |name| name)), variable.sort())
}

/// Decides the lemma, and if it holds lets every later query of `translation` use it.
pub fn settle(
    translation: &mut Translation,
    lemma: &Lemma,
    evidence: &Evidence,
    prover: &mut Prover,
    most: Effort,
) -> Settled {
    let decided = lemma.decide(translation, evidence, prover, most);
    if decided.ruling == Ruling::Holds {
        let generic = lemma.generic();
        translation.admit_lemma(Term::forall(generic.clone(), &lemma.at(&generic, &lemma.claim)));
    }
    Settled { position: lemma.written.map(|(position, _)| position), decided }
}
