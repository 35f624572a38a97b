//! Case analysis led by a candidate model: only a clause that the candidate violates is ever split.
//!
//! This is DPLL(T) with lemmas on demand (de Moura and Rueß, 2002) and conflict-directed backjumping, but no learning.
//! Congruence is by Ackermann's lemma, for the applications whose arguments the candidate makes equal, as in model-based
//! theory combination (de Moura and Bjørner, 2007).
//!
//! A branch holds only the query, valid lemmas and its own decisions, and each formula carries the decisions that it
//! rests on. A split covers a whole clause. So a branch is unsat if every case is, or if one is for reasons that leave
//! its decision out. The search for a model may assume more, and its unsat is never reported.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Kind;
use super::constraint::{Constraint, Model, Reasons, Relation, Row};
use super::formula::{Encoder, Formula};
use super::omega::Omega;
use super::{Budget, Stop};
use crate::{Answer, AtomId, Fingerprint, Linear, Number, Sort, State, Term, Theory};

/// Deeper decisions share the last bit of [`Reasons`]; past this the stack is in danger.
const DEEPEST: u32 = 400;

/// Of one branch.
pub(super) enum Ending {
    Unsat(Reasons),
    Sat(State),
    Unknown,
}

/// A disjunction, and why it holds.
#[derive(Clone)]
pub(super) struct Clause {
    pub disjuncts: Rc<[Formula]>,
    pub reasons: Reasons,
}

/// All that is assumed in one case.
#[derive(Clone, Default)]
pub(super) struct Branch {
    pub literals: Vec<(Rc<Constraint>, Reasons)>,
    pub clauses: Vec<Clause>,
    pub universals: Vec<(Term, Reasons)>,
    /// The atoms whose lemmas are assumed.
    pub active: Vec<AtomId>,
    is_active: Vec<bool>,
    /// The instances and splits that were made already.
    pub made: FxHashSet<Fingerprint>,
    /// Satisfies the first `solved` literals.
    pub model: Model,
    solved: usize,
    pub value_splits: u32,
    pub depth: u32,
}

/// What a stage of the search did about the candidate.
pub(super) enum Progress {
    Nothing,
    Assumed,
    Split(Clause),
}

pub(super) struct Search<'a> {
    pub theory: &'a Theory,
    /// Only what follows from the query is assumed, so unsat is a proof.
    pub refuting: bool,
    pub budget: Budget,
    pub encoder: Encoder,
    confirm: &'a dyn Fn(State) -> Answer,
    lemmas: FxHashMap<AtomId, Formula>,
    /// By the fingerprints of the quantifier and its values.
    pub instances: FxHashMap<Fingerprint, Formula>,
}

enum Truth {
    True,
    False,
    /// It depends on this constraint, whose atoms are not all active.
    Needs(Rc<Constraint>),
}

impl Branch {
    pub fn is_active(&self, atom: AtomId) -> bool {
        self.is_active.get(atom).is_some_and(|active| *active)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.literals.iter().map(|(constraint, reasons)| (**constraint).clone().because(*reasons))
    }

    fn truth(&self, formula: &Formula) -> Truth {
        match formula {
            Formula::Literal(constraint) if !constraint.form.atoms().all(|atom| self.is_active(atom)) => {
                Truth::Needs(constraint.clone())
            }
            Formula::Literal(constraint) if constraint.holds(&self.model) => Truth::True,
            Formula::Literal(_) | Formula::Forall(_) => Truth::False,
            Formula::Or(disjuncts) => self.truth_of_any(disjuncts),
            Formula::And(parts) => {
                parts.iter().fold(Truth::True, |so_far, part| match (so_far, self.truth(part)) {
                    (Truth::False, _) | (_, Truth::False) => Truth::False,
                    (Truth::True, other) | (other, _) => other,
                })
            }
        }
    }

    fn truth_of_any(&self, disjuncts: &[Formula]) -> Truth {
        let mut so_far = Truth::False;
        for disjunct in disjuncts {
            match (self.truth(disjunct), &so_far) {
                (Truth::True, _) => return Truth::True,
                (needs, Truth::False) => so_far = needs,
                _ => {}
            }
        }
        so_far
    }

    /// The clause of the disjuncts that no single literal rules out.
    fn narrowed(&self, disjuncts: &[Formula], mut reasons: Reasons) -> Clause {
        let open = disjuncts
            .iter()
            .filter(|disjunct| self.rules_out(disjunct).map(|more| reasons |= more).is_none());
        Clause { disjuncts: open.cloned().collect(), reasons }
    }

    fn rules_out(&self, formula: &Formula) -> Option<Reasons> {
        match formula {
            Formula::Literal(constraint) => self
                .literals
                .iter()
                .find(|(known, _)| known.excludes(constraint))
                .map(|(_, reasons)| *reasons),
            Formula::And(parts) => parts.iter().find_map(|part| self.rules_out(part)),
            Formula::Or(_) | Formula::Forall(_) => None,
        }
    }

    pub fn holds(&self, formula: &Formula) -> bool {
        matches!(self.truth(formula), Truth::True)
    }
}

impl<'a> Search<'a> {
    pub fn new(
        theory: &'a Theory,
        refuting: bool,
        budget: Budget,
        confirm: &'a dyn Fn(State) -> Answer,
    ) -> Search<'a> {
        let (encoder, lemmas, instances) = Default::default();
        Search { theory, refuting, budget, encoder, confirm, lemmas, instances }
    }

    pub fn run(mut self, facts: &[Term]) -> Ending {
        // Spares the encoding when a fact is denied outright, as when a conjunct is carried over unchanged.
        if facts.iter().any(|fact| fact.as_bool() == Some(false)) {
            return Ending::Unsat(0);
        }
        // The last fact is the denied goal. Splitting it first keeps the search near the point.
        let mut formulas: Vec<Formula> = facts.iter().map(|fact| self.encoder.formula(fact)).collect();
        formulas.reverse();
        self.explore(Branch::default(), &[(Formula::all(formulas), 0)])
    }

    /// Encodes a lemma or an instance whose new atoms are of this generation.
    pub fn encode(&mut self, term: &Term, generation: u32) -> Formula {
        self.encoder.atoms.generation = generation;
        self.encoder.formula(term)
    }

    pub fn solve(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<Model, Stop> {
        Omega { is_integer: &self.encoder.atoms.is_integer, budget: &mut self.budget }.solve(rows)
    }

    pub fn assume(&mut self, branch: &mut Branch, formula: &Formula, reasons: Reasons) -> Result<(), Stop> {
        self.budget.spend(1 + 20 * std::mem::take(&mut self.encoder.work))?;
        match formula {
            Formula::Literal(constraint) => {
                branch.literals.push((constraint.clone(), reasons));
                return self.activate(branch, &constraint.form);
            }
            Formula::And(parts) => {
                return parts.iter().try_for_each(|part| self.assume(branch, part, reasons));
            }
            Formula::Or(disjuncts) => {
                self.budget.spend(disjuncts.len() * branch.literals.len() / 32)?;
                let clause = branch.narrowed(disjuncts, reasons);
                match &clause.disjuncts[..] {
                    [] => return Err(Stop::Conflict(clause.reasons)),
                    [only] => return self.assume(branch, only, clause.reasons),
                    _ => branch.clauses.push(clause),
                }
            }
            Formula::Forall(term) => branch.universals.push((term.clone(), reasons)),
        }
        Ok(())
    }

    fn activate(&mut self, branch: &mut Branch, form: &Linear) -> Result<(), Stop> {
        for atom in form.atoms() {
            if branch.is_active(atom) {
                continue;
            }
            branch.is_active.resize(self.encoder.atoms.all.len(), false);
            branch.is_active[atom] = true;
            branch.active.push(atom);
            match self.encoder.atoms.all[atom].kind.clone() {
                Kind::Product(factors) => {
                    factors.into_iter().try_for_each(|factor| self.activate(branch, &Linear::atom(factor)))?
                }
                Kind::Application { args, .. } => {
                    args.iter().try_for_each(|arg| self.activate(branch, arg))?
                }
                _ => {}
            }
            let lemma = self.lemma(atom);
            self.assume(branch, &lemma, 0)?;
        }
        Ok(())
    }

    fn lemma(&mut self, atom: AtomId) -> Formula {
        if let Some(known) = self.lemmas.get(&atom) {
            return known.clone();
        }
        let atoms = &mut self.encoder.atoms;
        let (term, generation) = (atoms.all[atom].term.clone(), atoms.all[atom].generation);
        // Naming the cases of a conditional makes nothing new, and the laws of a fold end by themselves.
        let generation = generation
            + u32::from(matches!(atoms.all[atom].kind, Kind::Application { .. }) && !term.is_fold());
        atoms.generation = generation;
        let terms =
            if self.refuting { atoms.lemmas(atom, self.theory) } else { self.lemmas_for_models(atom) };
        let mut formulas: Vec<Formula> = terms.iter().map(|lemma| self.encode(lemma, generation)).collect();
        if term.sort() == Sort::Bool {
            let bounds = [Linear::atom(atom).negated(), Linear::atom(atom).shifted(&-&Number::ONE)];
            formulas.extend(bounds.map(|bound| Formula::literal(bound, Relation::Le)));
        }
        self.lemmas.entry(atom).or_insert(Formula::all(formulas)).clone()
    }

    fn explore(&mut self, mut branch: Branch, assumptions: &[(Formula, Reasons)]) -> Ending {
        let assumed =
            assumptions.iter().try_for_each(|(formula, reasons)| self.assume(&mut branch, formula, *reasons));
        match assumed.and_then(|()| self.saturate(&mut branch)) {
            Ok(Some(clause)) => self.split(branch, &clause),
            Ok(None) => match (self.confirm)(self.state(&branch)) {
                Answer::Sat(state) => Ending::Sat(state),
                _ => {
                    // Confirming is dear, and a search for a model goes on after it fails.
                    self.budget.0 = self.budget.0.saturating_sub(5_000 + self.budget.0 / 8);
                    Ending::Unknown
                }
            },
            Err(Stop::Conflict(reasons)) => Ending::Unsat(reasons),
            Err(Stop::OutOfBudget) => Ending::Unknown,
        }
    }

    /// Assumes what is called for until a case split is due, or nothing is left to object to.
    fn saturate(&mut self, branch: &mut Branch) -> Result<Option<Clause>, Stop> {
        type Stage<'s> = fn(&mut Search<'s>, &mut Branch) -> Result<Progress, Stop>;
        let stages: &[Stage] = if self.refuting {
            &[
                Self::possible_remainders,
                Self::clauses,
                Self::mirrored_instances,
                Self::algebra,
                Self::congruence,
                Self::split_like_folds,
                Self::first_instances,
                Self::later_instances,
                Self::multiples,
                Self::reveal_equation,
                Self::signs_of_folds,
                Self::compare_aligned_folds,
                Self::split_unlike_folds,
                Self::compare_shifted_folds,
                Self::terms_of_folds,
                Self::peel_folds,
                Self::means_of_folds,
                Self::growth,
                Self::try_each_residue,
                Self::fix_a_factor,
            ]
        } else {
            &[Self::clauses, Self::congruence, Self::fix_a_factor, Self::refine]
        };
        'candidates: loop {
            self.budget.spend(1 + branch.clauses.len() / 2 + branch.active.len() / 4)?;
            if !branch.literals[branch.solved..].iter().all(|(literal, _)| literal.holds(&branch.model)) {
                branch.model = self.solve(branch.rows())?;
            }
            branch.solved = branch.literals.len();
            for stage in stages {
                match stage(self, branch)? {
                    Progress::Nothing => {}
                    Progress::Assumed => continue 'candidates,
                    Progress::Split(clause) => return Ok(Some(clause)),
                }
            }
            return Ok(None);
        }
    }

    fn clauses(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let (mut violated, mut needed): (Option<usize>, _) = (None, Vec::new());
        for (position, clause) in branch.clauses.iter().enumerate() {
            match branch.truth_of_any(&clause.disjuncts) {
                Truth::True => {}
                Truth::Needs(constraint) => needed.push(constraint),
                Truth::False
                    if violated.is_some_and(|best| {
                        branch.clauses[best].disjuncts.len() <= clause.disjuncts.len()
                    }) => {}
                Truth::False => violated = Some(position),
            }
        }
        if let Some(position) = violated {
            return Ok(Progress::Split(branch.clauses.remove(position)));
        }
        needed.iter().try_for_each(|constraint| self.activate(branch, &constraint.form))?;
        Ok(if needed.is_empty() { Progress::Nothing } else { Progress::Assumed })
    }

    fn congruence(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let clash = self
            .congruent_pairs(branch)
            .into_iter()
            .find(|(a, b)| branch.model.get(*a) != branch.model.get(*b));
        Ok(clash.map_or(Progress::Nothing, |(a, b)| Progress::Split(self.congruence_of(a, b))))
    }

    /// Applications whose arguments have the same values in the candidate.
    pub fn congruent_pairs(&self, branch: &Branch) -> Vec<(AtomId, AtomId)> {
        let mut first: FxHashMap<(Fingerprint, Vec<Number>), AtomId> = FxHashMap::default();
        let pairs = branch.active.iter().filter_map(|&atom| {
            let Kind::Application { head, args } = &self.encoder.atoms.all[atom].kind else { return None };
            let values = args.iter().map(|arg| arg.value(&branch.model)).collect();
            let earlier = *first.entry((*head, values)).or_insert(atom);
            (earlier != atom).then_some((earlier, atom))
        });
        pairs.collect()
    }

    /// f(x) = f(y) or x != y
    pub fn congruence_of(&self, a: AtomId, b: AtomId) -> Clause {
        let args = |atom: AtomId| match &self.encoder.atoms.all[atom].kind {
            Kind::Application { args, .. } => &args[..],
            _ => &[],
        };
        let differences = args(a).iter().zip(args(b)).map(|(x, y)| Formula::nonzero(x.minus(y)));
        let same = Formula::literal(Linear::atom(a).minus(&Linear::atom(b)), Relation::Eq);
        Clause::of(Formula::any(std::iter::once(same).chain(differences)))
    }

    fn split(&mut self, mut branch: Branch, clause: &Clause) -> Ending {
        let shares_its_bit = branch.depth >= Reasons::BITS - 1;
        let decision: Reasons = 1 << branch.depth.min(Reasons::BITS - 1);
        branch.depth += 1;
        let mut closed = (branch.depth < DEEPEST).then_some(clause.reasons);
        let mut assumptions = Vec::new();
        for disjunct in clause.disjuncts.iter() {
            if branch.depth >= DEEPEST || self.budget.spend(4 + branch.literals.len() / 4).is_err() {
                return Ending::Unknown;
            }
            assumptions.push((disjunct.clone(), decision));
            let ending = self.explore(branch.clone(), &assumptions);
            assumptions.pop();
            match ending {
                // The conflict does not involve this decision, so the other disjuncts would meet it too.
                Ending::Unsat(reasons) if reasons & decision == 0 => return ending,
                Ending::Unsat(reasons) => {
                    let reasons = if shares_its_bit { reasons } else { reasons & !decision };
                    closed = closed.map(|all| all | reasons);
                    if let Formula::Literal(constraint) = disjunct
                        && let Some(opposite) = constraint.opposite()
                    {
                        assumptions.push((Formula::Literal(Rc::new(opposite)), reasons));
                    }
                }
                Ending::Unknown if !self.refuting => closed = None,
                Ending::Unknown | Ending::Sat(_) => return ending,
            }
        }
        closed.map_or(Ending::Unknown, Ending::Unsat)
    }
}

impl Clause {
    /// A split on a formula that is true whatever is assumed.
    pub fn of(formula: Formula) -> Clause {
        match formula {
            Formula::Or(disjuncts) => Clause { disjuncts, reasons: 0 },
            only => Clause { disjuncts: Rc::new([only]), reasons: 0 },
        }
    }
}
