//! Case analysis led by a candidate state: only what the candidate violates is ever split.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Kind;
use super::formula::{Formula, Lowering};
use super::linear::{AtomId, Constraint, Linear, Model, Reasons, Relation, Row};
use super::omega::Omega;
use super::{Budget, Failure};
use crate::{Answer, Fingerprint, Number, Sort, State, Term, Theory};

/// Deeper decisions share the last bit of [`Reasons`]; past this the stack is in danger.
const DEEPEST: u32 = 400;

pub(super) enum Outcome {
    Closed(Reasons),
    Found(State),
    Open,
}

/// A disjunction, and why it holds.
#[derive(Clone)]
pub(super) struct Choice {
    pub options: Rc<[Formula]>,
    pub reasons: Reasons,
}

/// All that is assumed in one case.
#[derive(Clone, Default)]
pub(super) struct Branch {
    pub literals: Vec<(Rc<Constraint>, Reasons)>,
    pub choices: Vec<Choice>,
    pub universals: Vec<(Term, Reasons)>,
    /// The atoms whose lemmas are assumed.
    pub active: Vec<AtomId>,
    is_active: Vec<bool>,
    /// Instances and splits that were made already.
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
    Split(Choice),
}

pub(super) struct Search<'a> {
    pub theory: &'a Theory,
    /// Only what follows from the query is assumed, so a closed search is a proof.
    pub refuting: bool,
    pub budget: Budget,
    pub lowering: Lowering,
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
            Formula::Literal(_) | Formula::Every(_) => Truth::False,
            Formula::Any(options) => self.truth_of_any(options),
            Formula::All(parts) => {
                parts.iter().fold(Truth::True, |so_far, part| match (so_far, self.truth(part)) {
                    (Truth::False, _) | (_, Truth::False) => Truth::False,
                    (Truth::True, other) | (other, _) => other,
                })
            }
        }
    }

    fn truth_of_any(&self, options: &[Formula]) -> Truth {
        let mut so_far = Truth::False;
        for option in options {
            match (self.truth(option), &so_far) {
                (Truth::True, _) => return Truth::True,
                (needs, Truth::False) => so_far = needs,
                _ => {}
            }
        }
        so_far
    }

    /// The choice among the options that no single literal rules out.
    fn narrowed(&self, options: &[Formula], mut reasons: Reasons) -> Choice {
        let open =
            options.iter().filter(|option| self.rules_out(option).map(|more| reasons |= more).is_none());
        Choice { options: open.cloned().collect(), reasons }
    }

    fn rules_out(&self, formula: &Formula) -> Option<Reasons> {
        match formula {
            Formula::Literal(constraint) => self
                .literals
                .iter()
                .find(|(known, _)| known.excludes(constraint))
                .map(|(_, reasons)| *reasons),
            Formula::All(parts) => parts.iter().find_map(|part| self.rules_out(part)),
            Formula::Any(_) | Formula::Every(_) => None,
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
        let (lowering, lemmas, instances) = Default::default();
        Search { theory, refuting, budget, lowering, confirm, lemmas, instances }
    }

    pub fn run(mut self, facts: &[Term]) -> Outcome {
        // Spares the lowering when a fact is denied outright, as when a conjunct is carried over unchanged.
        if facts.iter().any(|fact| fact.as_bool() == Some(false)) {
            return Outcome::Closed(0);
        }
        // The last fact is the denied goal. Splitting it first keeps the search near the point.
        let mut formulas: Vec<Formula> = facts.iter().map(|fact| self.lowering.formula(fact)).collect();
        formulas.reverse();
        self.explore(Branch::default(), &[(Formula::all(formulas), 0)])
    }

    /// Lowers a lemma or an instance whose new atoms are of this generation.
    pub fn lower(&mut self, term: &Term, generation: u32) -> Formula {
        self.lowering.atoms.generation = generation;
        self.lowering.formula(term)
    }

    pub fn solve(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<Model, Failure> {
        Omega { is_integer: &self.lowering.atoms.is_integer, budget: &mut self.budget }.solve(rows)
    }

    pub fn assume(
        &mut self,
        branch: &mut Branch,
        formula: &Formula,
        reasons: Reasons,
    ) -> Result<(), Failure> {
        self.budget.spend(1 + 20 * std::mem::take(&mut self.lowering.work))?;
        match formula {
            Formula::Literal(constraint) => {
                branch.literals.push((constraint.clone(), reasons));
                return self.activate(branch, &constraint.form);
            }
            Formula::All(parts) => {
                return parts.iter().try_for_each(|part| self.assume(branch, part, reasons));
            }
            Formula::Any(options) => {
                self.budget.spend(options.len() * branch.literals.len() / 32)?;
                let choice = branch.narrowed(options, reasons);
                match &choice.options[..] {
                    [] => return Err(Failure::Conflict(choice.reasons)),
                    [only] => return self.assume(branch, only, choice.reasons),
                    _ => branch.choices.push(choice),
                }
            }
            Formula::Every(term) => branch.universals.push((term.clone(), reasons)),
        }
        Ok(())
    }

    fn activate(&mut self, branch: &mut Branch, form: &Linear) -> Result<(), Failure> {
        for atom in form.atoms() {
            if branch.is_active(atom) {
                continue;
            }
            branch.is_active.resize(self.lowering.atoms.all.len(), false);
            branch.is_active[atom] = true;
            branch.active.push(atom);
            match self.lowering.atoms.all[atom].kind.clone() {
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
        let atoms = &mut self.lowering.atoms;
        let (term, generation) = (atoms.all[atom].term.clone(), atoms.all[atom].generation);
        // Naming the cases of a conditional makes nothing new.
        let generation = generation + u32::from(matches!(atoms.all[atom].kind, Kind::Application { .. }));
        atoms.generation = generation;
        let terms =
            if self.refuting { atoms.lemmas(atom, self.theory) } else { self.lemmas_for_models(atom) };
        let mut formulas: Vec<Formula> = terms.iter().map(|lemma| self.lower(lemma, generation)).collect();
        if term.sort() == Sort::Bool {
            let bounds = [Linear::atom(atom).negated(), Linear::atom(atom).shifted(&-&Number::ONE)];
            formulas.extend(bounds.map(|bound| Formula::literal(bound, Relation::Le)));
        }
        self.lemmas.entry(atom).or_insert(Formula::all(formulas)).clone()
    }

    fn explore(&mut self, mut branch: Branch, assumptions: &[(Formula, Reasons)]) -> Outcome {
        let assumed =
            assumptions.iter().try_for_each(|(formula, reasons)| self.assume(&mut branch, formula, *reasons));
        match assumed.and_then(|()| self.saturate(&mut branch)) {
            Ok(Some(choice)) => self.split(branch, &choice),
            Ok(None) => match (self.confirm)(self.state(&branch)) {
                Answer::Sat(state) => Outcome::Found(state),
                _ => {
                    // Confirming is dear, and a search for a state goes on after it fails.
                    self.budget.0 = self.budget.0.saturating_sub(5_000 + self.budget.0 / 8);
                    Outcome::Open
                }
            },
            Err(Failure::Conflict(reasons)) => Outcome::Closed(reasons),
            Err(Failure::OutOfBudget) => Outcome::Open,
        }
    }

    /// Assumes what is called for until a case split is due, or nothing is left to object to.
    fn saturate(&mut self, branch: &mut Branch) -> Result<Option<Choice>, Failure> {
        type Stage<'s> = fn(&mut Search<'s>, &mut Branch) -> Result<Progress, Failure>;
        let stages: &[Stage] = if self.refuting {
            &[
                Self::choices,
                Self::algebra,
                Self::congruence,
                Self::first_instances,
                Self::later_instances,
                Self::reveal_equation,
                Self::growth,
                Self::fix_a_factor,
            ]
        } else {
            &[Self::choices, Self::congruence, Self::fix_a_factor, Self::refine]
        };
        'candidates: loop {
            self.budget.spend(1 + branch.choices.len() / 2 + branch.active.len() / 4)?;
            if !branch.literals[branch.solved..].iter().all(|(literal, _)| literal.holds(&branch.model)) {
                branch.model = self.solve(branch.rows())?;
            }
            branch.solved = branch.literals.len();
            for stage in stages {
                match stage(self, branch)? {
                    Progress::Nothing => {}
                    Progress::Assumed => continue 'candidates,
                    Progress::Split(choice) => return Ok(Some(choice)),
                }
            }
            return Ok(None);
        }
    }

    fn choices(&mut self, branch: &mut Branch) -> Result<Progress, Failure> {
        let (mut violated, mut needed): (Option<usize>, _) = (None, Vec::new());
        for (position, choice) in branch.choices.iter().enumerate() {
            match branch.truth_of_any(&choice.options) {
                Truth::True => {}
                Truth::Needs(constraint) => needed.push(constraint),
                Truth::False
                    if violated
                        .is_some_and(|best| branch.choices[best].options.len() <= choice.options.len()) => {}
                Truth::False => violated = Some(position),
            }
        }
        if let Some(position) = violated {
            return Ok(Progress::Split(branch.choices.remove(position)));
        }
        needed.iter().try_for_each(|constraint| self.activate(branch, &constraint.form))?;
        Ok(if needed.is_empty() { Progress::Nothing } else { Progress::Assumed })
    }

    fn congruence(&mut self, branch: &mut Branch) -> Result<Progress, Failure> {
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
            let Kind::Application { head, args } = &self.lowering.atoms.all[atom].kind else { return None };
            let values = args.iter().map(|arg| arg.value(&branch.model)).collect();
            let earlier = *first.entry((*head, values)).or_insert(atom);
            (earlier != atom).then_some((earlier, atom))
        });
        pairs.collect()
    }

    /// f(x) = f(y) or x != y
    pub fn congruence_of(&self, a: AtomId, b: AtomId) -> Choice {
        let args = |atom: AtomId| match &self.lowering.atoms.all[atom].kind {
            Kind::Application { args, .. } => &args[..],
            _ => &[],
        };
        let differences = args(a).iter().zip(args(b)).map(|(x, y)| Formula::nonzero(x.minus(y)));
        let same = Formula::literal(Linear::atom(a).minus(&Linear::atom(b)), Relation::Eq);
        Choice::of(Formula::any(std::iter::once(same).chain(differences)))
    }

    fn split(&mut self, mut branch: Branch, choice: &Choice) -> Outcome {
        let shares_its_bit = branch.depth >= Reasons::BITS - 1;
        let decision: Reasons = 1 << branch.depth.min(Reasons::BITS - 1);
        branch.depth += 1;
        let mut closed = (branch.depth < DEEPEST).then_some(choice.reasons);
        let mut assumptions = Vec::new();
        for option in choice.options.iter() {
            if branch.depth >= DEEPEST || self.budget.spend(4 + branch.literals.len() / 4).is_err() {
                return Outcome::Open;
            }
            assumptions.push((option.clone(), decision));
            let outcome = self.explore(branch.clone(), &assumptions);
            assumptions.pop();
            match outcome {
                // The conflict does not involve this decision, so the other options would meet it too.
                Outcome::Closed(reasons) if reasons & decision == 0 => return outcome,
                Outcome::Closed(reasons) => {
                    let reasons = if shares_its_bit { reasons } else { reasons & !decision };
                    closed = closed.map(|all| all | reasons);
                    if let Formula::Literal(constraint) = option
                        && let Some(opposite) = constraint.opposite()
                    {
                        assumptions.push((Formula::Literal(Rc::new(opposite)), reasons));
                    }
                }
                Outcome::Open if !self.refuting => closed = None,
                Outcome::Open | Outcome::Found(_) => return outcome,
            }
        }
        closed.map_or(Outcome::Open, Outcome::Closed)
    }
}

impl Choice {
    /// A split on a formula that is true whatever is assumed.
    pub fn of(formula: Formula) -> Choice {
        match formula {
            Formula::Any(options) => Choice { options, reasons: 0 },
            only => Choice { options: Rc::new([only]), reasons: 0 },
        }
    }
}
