//! Chooses the tests of a guard: guesses them from samples, tries to prove them, and learns from each failure.

use std::cmp::Reverse;

use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Op, State, Term};
use liffig_syntax::{Builtin, Comparison, Expr, ExprKind};
use rustc_hash::FxHashSet;

use super::Task;
use super::literals::{LEAST_SIZE, Literal, changes, literals};
use super::safe_to_test;
use super::samples::{Case, Class, Objective, Samples, States};
use crate::phrasing::{conjunction, may_be_unsafe, pairs};
use crate::samples::sample_states;
use liffig_verify::{Effort, Outcome, Prover};

/// For one guard, so that a search that finds none still ends while the user waits.
const MOST_QUERIES: usize = 600;
/// Of the queries that the built-in procedure leaves open at once, so many are pursued, and so many borne.
const MOST_PURSUED: usize = 8;
const MOST_UNDECIDED: usize = 40;
/// The first samples come from short runs. They are few, to leave room for the counterexamples, which tell more.
const STATES_FROM_RUNS: usize = 32;
const STEPS_PER_RUN: usize = 24;
/// In tests, and in cases. The search is exponential in both, and a longer guard is better split into triples.
const LONGEST_CASE: usize = 4;
const MOST_CASES: usize = 3;
/// How often a case that is right, but not all that is wanted, is weighed against a further state.
const MOST_WIDENINGS: usize = 5;

/// The tests of the simplest guard, as cases of which one must hold.
pub(super) fn simplest(task: &Task, prover: &mut Prover) -> Option<Vec<Vec<Expr>>> {
    let literals = literals(task);
    let mut learner = Learner::new(task, &literals, prover);
    let cases = learner.choose()?;
    Some(cases.iter().map(|case| learner.tests(case)).collect())
}

struct Learner<'a, 'p> {
    task: &'a Task<'a>,
    literals: &'a [Literal],
    prover: &'a mut Prover<'p>,
    /// The states from which the triple is true,
    works: Term,
    /// and those of them that the guard should let pass.
    wanted: Term,
    samples: Samples<'a>,
    /// A value for each variable, for states that leave some out.
    defaults: State,
    rejected: FxHashSet<Case>,
    /// Guesses use only the literals that are in sight.
    keeps_in_sight: bool,
    queries: usize,
    undecided: usize,
    pursued: usize,
}

impl<'a, 'p> Learner<'a, 'p> {
    fn new(task: &'a Task<'a>, literals: &'a [Literal], prover: &'a mut Prover<'p>) -> Self {
        let translation = task.translation;
        let works = Term::all(task.goals.iter().cloned()).and(&translation.path(task.triple).enabled());
        let mut defaults = translation.empty_state();
        let terms = literals.iter().flat_map(|literal| [&literal.term, &literal.safe]);
        defaults.fill(translation.theory(), terms.chain([&works]));
        let mut learner = Learner {
            task,
            literals,
            prover,
            works: works.clone(),
            wanted: works.clone(),
            keeps_in_sight: false,
            samples: Samples::new(literals),
            defaults,
            rejected: FxHashSet::default(),
            queries: 0,
            undecided: 0,
            pursued: 0,
        };
        // What other guards take care of need not pass this one too.
        learner.wanted =
            works.and(&!Term::some(task.siblings().map(|other| translation.path(other).enabled())));
        if learner.find_good(Term::bool(true)) != Some(true) {
            learner.wanted = works;
            learner.find_good(Term::bool(true));
        }
        learner
    }

    /// The prover's states are corner cases. Those of real runs show which of several guards is the general one.
    fn observe_runs(&mut self) {
        let (task, theory) = (self.task, self.task.translation.theory());
        let mut states =
            sample_states(task.translation, STEPS_PER_RUN, self.prover.cancelled).swap_remove(task.source);
        states.retain(|state| Evaluator::new(theory, state).truth(&task.old) == Ok(true));
        for state in states.iter().step_by(states.len().div_ceil(STATES_FROM_RUNS).max(1)) {
            self.add(state, None);
        }
    }

    fn choose(&mut self) -> Option<Vec<Case>> {
        let mut whole = self.whole();
        let is_plain = |learner: &Self, case: &Case| !learner.term(case).any(&mut Term::is_nonlinear);
        if self.undecided > 0 || !whole.as_ref().is_some_and(|case| is_plain(self, case)) {
            (self.undecided, self.pursued) = (0, 0);
            self.observe_runs();
            whole = self.whole();
        }
        if let Some(whole) = whole.as_ref().filter(|case| is_plain(self, case)) {
            return Some(vec![whole.clone()]);
        }
        let singles = self.singles();
        let exact = whole.map(|whole| vec![whole]).or_else(|| self.may_have_cases().then(|| self.cases())?);
        if let Some(exact) = exact {
            let size = self.samples.size(&exact.concat());
            let shortcut =
                singles.into_iter().find(|it| self.samples.size(&[*it]) < size && self.is_shortcut(*it));
            return Some(shortcut.map_or(exact, |literal| vec![vec![literal]]));
        }
        let Some(&single) = singles.first() else {
            return Some(vec![self.widest(2).or_else(|| self.widest(3))?]);
        };
        // `n = 2` may be only an instance of `n > 0 & even(n)`.
        let longer = self.is_point(single).then(|| self.widest(2)).flatten();
        let is_better = |case: &Case| {
            let (own, other) = (self.passed(&[single]), self.passed(case));
            other.count_ones() > own.count_ones() && (own & !other == 0 || !self.literals[single].is_in_sight)
        };
        Some(vec![longer.filter(is_better).unwrap_or(vec![single])])
    }

    /// The smallest case that passes all that is wanted.
    fn whole(&mut self) -> Option<Case> {
        let smallest = self.smallest_whole()?;
        // One that is neither the weakest guard nor just what the others leave is right by a coincidence.
        let term = self.term(&smallest);
        let is_accident = smallest.iter().any(|literal| !self.literals[*literal].is_in_sight)
            && [term.and(&!&self.wanted), self.works.and(&!&term)]
                .into_iter()
                .all(|differ| matches!(self.ask(differ, Expect::Sat), Outcome::Sat(_)));
        self.keeps_in_sight = true;
        let natural = is_accident.then(|| self.smallest_whole()).flatten();
        self.keeps_in_sight = false;
        Some(natural.unwrap_or(smallest))
    }

    fn smallest_whole(&mut self) -> Option<Case> {
        loop {
            let good = self.samples.good;
            let case = self.guess(good, good.count_ones(), LONGEST_CASE)?;
            match self.find_good(!self.term(&case)) {
                None if case.iter().all(|literal| self.is_fixed(*literal)) => {
                    self.rejected.insert(case);
                }
                None | Some(false) if self.suffices(&case) => return Some(case),
                _ => {}
            }
        }
    }

    /// Whether it tests a variable of which the target says nothing, and which is there to spare testing the answer.
    fn is_shortcut(&self, literal: usize) -> bool {
        let in_goals = Term::free_variables(&self.task.goals);
        let is_helper = |variable: &Term| {
            let declared =
                variable.as_variable().and_then(|name| self.task.translation.program.variable(name));
            !in_goals.contains(variable) && declared.is_some_and(|it| it.is_assigned)
        };
        !self.is_point(literal) && Term::free_variables([&self.literals[literal].term]).iter().any(is_helper)
    }

    fn passed(&self, case: &[usize]) -> States {
        self.samples.passing(case) & self.samples.good
    }

    /// The literals that suffice alone and are no special case of another, the best first.
    fn singles(&mut self) -> Vec<usize> {
        let literals = self.literals;
        let mut order: Vec<usize> = (0..literals.len()).collect();
        order.sort_by_key(|literal| literals[*literal].size);
        let mut found: Vec<usize> = Vec::new();
        for literal in order {
            let is_seen_to_hold = self.samples.passing(&[literal]) != 0;
            let is_likely =
                is_seen_to_hold || literals[literal].is_in_sight || literals[literal].size == LEAST_SIZE;
            if !is_likely || self.samples.refutes(literal) || self.rejected.contains(&vec![literal]) {
                continue;
            }
            let passed = self.passed(&[literal]);
            let is_new = passed != 0 && found.iter().all(|other| passed & !self.passed(&[*other]) != 0) || {
                let others = Term::some(found.iter().map(|other| literals[*other].term.clone()));
                self.find_good(literals[literal].term.and(&!others))
                    .unwrap_or(passed != 0 && !self.is_fixed(literal))
            };
            if is_new && self.suffices(&[literal]) {
                found.push(literal);
            }
        }
        let passed = |literal: usize| self.passed(&[literal]);
        let is_special = |literal: usize| {
            found.iter().any(|&other| {
                passed(literal) != passed(other)
                    && (self.is_fixed(literal) || !self.is_fixed(other))
                    && passed(literal) & !passed(other) == 0
                    && (self.is_point(literal) || literals[other].size <= literals[literal].size)
            })
        };
        let mut best: Vec<usize> = found.iter().copied().filter(|literal| !is_special(*literal)).collect();
        best.sort_by_key(|&it| {
            (
                self.is_fixed(it),
                !literals[it].is_in_sight,
                literals[it].size,
                self.is_point(it),
                Reverse(passed(it).count_ones()),
            )
        });
        best
    }

    /// Whether an `or` would be a real choice. With products, the further cases are only that a factor is 0 or 1.
    fn may_have_cases(&self) -> bool {
        let is_choice = |kind: &ExprKind| matches!(kind, ExprKind::Or(_));
        let is_plain =
            |term: &Term| !term.any(&mut |part| part.is_nonlinear() || matches!(part.op(), Op::Apply(_)));
        self.task.target_conjuncts().iter().any(|conjunct| conjunct.contains(is_choice))
            || self.task.goals.iter().chain([self.task.translation.assertion(self.task.source)]).all(is_plain)
    }

    /// A few cases that together are shown to pass all that is wanted.
    fn cases(&mut self) -> Option<Vec<Case>> {
        for _ in 0..2 * MOST_WIDENINGS {
            let (mut cases, mut left) = (Vec::new(), self.samples.good);
            while left != 0 {
                let case = (cases.len() < MOST_CASES).then(|| self.sufficient(left, 1, 3))??;
                left &= !self.samples.passing(&case);
                cases.push(case);
            }
            // An early case was chosen to be wide, and may be simpler now that the others are known.
            for position in 0..cases.len() {
                let others = cases.iter().enumerate().filter(|(other, _)| *other != position);
                let own = others.fold(self.samples.good, |states, (_, case)| states & !self.passed(case));
                if let Some(simpler) = self.sufficient(own, own.count_ones(), 3) {
                    cases[position] = simpler;
                }
            }
            let missed = self.wanted.and(&!Term::some(cases.iter().map(|case| self.term(case))));
            match self.ask(missed, Expect::Unsat) {
                Outcome::Sat(state) => self.add(&state, Some(Class::Good)),
                Outcome::Unsat if !cases.is_empty() => {
                    cases.sort_by_key(|case| (self.tests(case).iter().any(may_be_unsafe), case.clone()));
                    return Some(cases);
                }
                _ => break,
            }
        }
        None
    }

    /// The case that passes most of what is wanted, as far as samples tell.
    fn widest(&mut self, most_literals: usize) -> Option<Case> {
        let mut widest = self.sufficient(self.samples.good, 1, most_literals)?;
        for _ in 0..MOST_WIDENINGS {
            let is_narrow = self.find_good(!self.term(&widest)) == Some(true);
            match is_narrow.then(|| self.sufficient(self.samples.good, 1, most_literals)).flatten() {
                Some(wider) if wider != widest => widest = wider,
                _ => break,
            }
        }
        // Several tests that the triple has no word of only describe some state in which it happens to be true.
        widest.iter().any(|literal| self.literals[*literal].is_in_sight).then_some(widest)
    }

    fn sufficient(&mut self, states: States, at_least: u32, most_literals: usize) -> Option<Case> {
        loop {
            let case = self.guess(states, at_least, most_literals)?;
            if self.suffices(&case) {
                return Some(case);
            }
        }
    }

    fn guess(&self, states: States, at_least: u32, most_literals: usize) -> Option<Case> {
        (states != 0 && !self.is_spent() && !self.samples.is_full()).then_some(())?;
        let only_in_sight = self.keeps_in_sight;
        self.samples.best_case(&Objective {
            states,
            at_least,
            most_literals,
            only_in_sight,
            rejected: &self.rejected,
        })
    }

    /// Whether the case is proved safe to test, and to make the triple true. If not, it is not guessed again.
    fn suffices(&mut self, case: &[usize]) -> bool {
        let (task, term) = (self.task, self.term(case));
        let failures = task.goals.iter().map(|goal| (term.and(&!goal), Some(Class::Bad)));
        let unsafety = !safe_to_test(task.translation, &conjunction(self.tests(case)));
        for (failure, class) in failures.chain([(unsafety, None)]) {
            match self.ask(failure, Expect::Unsat) {
                Outcome::Unsat => continue,
                Outcome::Sat(state) => self.add(&state, class),
                _ => {}
            }
            self.rejected.insert(case.to_vec());
            return false;
        }
        true
    }

    /// Whether there is a wanted state in which `fact` holds; `None` if that stays open.
    fn find_good(&mut self, fact: Term) -> Option<bool> {
        match self.ask(self.wanted.and(&fact), Expect::Sat) {
            Outcome::Sat(state) => {
                self.add(&state, Some(Class::Good));
                Some(true)
            }
            Outcome::Unsat => Some(false),
            _ => None,
        }
    }

    fn ask(&mut self, fact: Term, expect: Expect) -> Outcome {
        if self.is_spent() {
            return Outcome::Unknown;
        }
        self.queries += 1;
        let query = self.task.translation.query(self.task.known.iter().cloned().chain([fact]));
        let outcome = self.prover.ask(&query, expect, Effort::Instant);
        if matches!(outcome, Outcome::Sat(_) | Outcome::Unsat) {
            return outcome;
        }
        self.undecided += 1;
        let is_pursued = expect == Expect::Unsat && self.pursued < MOST_PURSUED;
        self.pursued += usize::from(is_pursued);
        if is_pursued { self.prover.ask(&query, expect, Effort::Brief) } else { outcome }
    }

    fn is_spent(&self) -> bool {
        self.queries >= MOST_QUERIES || self.undecided >= MOST_UNDECIDED || (self.prover.cancelled)()
    }

    fn add(&mut self, state: &State, class: Option<Class>) {
        let theory = self.task.translation.theory();
        let mut whole = self.defaults.clone();
        whole.values.extend(state.values.clone());
        whole.tables.extend(state.tables.clone());
        let class = class.unwrap_or_else(|| {
            let mut evaluator = Evaluator::new(theory, &whole);
            if self.task.goals.iter().any(|goal| evaluator.truth(goal) == Ok(false)) {
                Class::Bad
            } else if evaluator.truth(&self.wanted) == Ok(true) {
                Class::Good
            } else {
                Class::Indifferent
            }
        });
        self.samples.add(theory, &whole, class);
    }

    fn term(&self, case: &[usize]) -> Term {
        Term::all(case.iter().map(|literal| self.literals[*literal].term.clone()))
    }

    /// Bounds first, and last what they make safe.
    fn tests(&self, case: &[usize]) -> Vec<Expr> {
        let mut tests: Vec<Expr> = case.iter().map(|literal| self.literals[*literal].expr.clone()).collect();
        tests.sort_by_key(|test| {
            (may_be_unsafe(test), matches!(test.kind, ExprKind::Builtin(Builtin::Even | Builtin::Odd, _)))
        });
        tests
    }

    /// Whether it tests only constants, and so picks out inputs rather than a stage of the work.
    fn is_fixed(&self, literal: usize) -> bool {
        !changes(self.task.translation, &self.literals[literal].expr)
    }

    /// Whether it passes just one value of a variable, as `n = 1` does.
    fn is_point(&self, literal: usize) -> bool {
        pairs(&self.literals[literal].expr).any(|(a, comparison, b)| {
            matches!(
                (&a.kind, comparison, &b.kind),
                (ExprKind::Variable(_), Comparison::Eq, ExprKind::Number(_))
            )
        })
    }
}
