//! Turns a candidate into a state, and adds what the evaluator finds wrong with that state.
//!
//! This is model-based quantifier instantiation (Ge and de Moura, 2009), for calls and powers too. It serves only the
//! search for a model, which the evaluator confirms in the end, so nothing here bears on soundness.

use std::sync::Arc;

use super::Stop;
use super::atoms::Kind;
use super::search::{Branch, Clause, Progress, Search};
use crate::prepare::permutation::{COUNT, count_cells};
use crate::{Array, AtomId, Evaluator, Function, Meaning, Number, Op, Sort, State, Term, Value, fingerprint};

/// The cell whose value an array takes wherever the candidate says nothing. No program is likely to name it.
const FAR: i64 = 1_000_000_007;
/// A count is written out over at most so many cells, as each is a case split.
const LONGEST_COUNTED: i64 = 32;
/// For one candidate. There are many, and one that is dear to evaluate makes a poor witness.
const EVALUATION_STEPS: u64 = 20_000;

fn value_of(number: &Number, sort: Sort) -> Value {
    if sort == Sort::Bool { Value::Bool(!number.is_zero()) } else { Value::Number(number.clone()) }
}

impl Search<'_> {
    /// Keeps clear of the values that the evaluator cannot know. The rest is left to [`Search::refine`].
    pub(super) fn lemmas_for_models(&mut self, atom: AtomId) -> Vec<Term> {
        let term = self.encoder.atoms.all[atom].term.clone();
        let mut lemmas = match term.parts() {
            (Op::Pow, [_, exponent]) => return vec![Term::int(0).le(exponent)],
            _ if let Some(fold) = term.as_fold() => {
                return vec![match fold.combiner.unit() {
                    Some(unit) => fold.low.le(fold.high).or(&term.equals(&Term::int(unit))),
                    None => fold.low.le(fold.high),
                }];
            }
            (Op::Div | Op::Mod, [_, divisor]) => vec![!divisor.equals(&Term::int(0))],
            _ => Vec::new(),
        };
        lemmas.extend(self.encoder.atoms.lemmas(atom, self.theory));
        lemmas
    }

    /// The candidate's values for an application's scalar arguments.
    fn arguments(&self, branch: &Branch, atom: AtomId) -> Vec<(Term, Value)> {
        let atom = &self.encoder.atoms.all[atom];
        let Kind::Application { args, .. } = &atom.kind else { return Vec::new() };
        let scalars = atom.term.operands().filter(|arg| !arg.sort().is_array());
        scalars
            .zip(args)
            .map(|(arg, form)| (arg.clone(), value_of(&form.value(&branch.model), arg.sort())))
            .collect()
    }

    /// Where the candidate has an array read.
    fn index(&self, branch: &Branch, read: AtomId) -> Option<Number> {
        match &self.arguments(branch, read)[..] {
            [(_, row), (_, column)] => Some(Number::pair(row.as_number()?, column.as_number()?)),
            other => other.last()?.1.as_number().cloned(),
        }
    }

    pub(super) fn state(&self, branch: &Branch) -> State {
        let mut state = State::default();
        let (mut cells, mut calls) = (Vec::new(), Vec::new());
        for &atom in &branch.active {
            let term = &self.encoder.atoms.all[atom].term;
            let value = value_of(branch.model.get(atom), term.sort());
            match term.parts() {
                (Op::Variable(name), _) => drop(state.values.insert(name.clone(), value)),
                (Op::Select, [array, _])
                    if let (Some(name), Some(index)) = (array.as_variable(), self.index(branch, atom)) =>
                {
                    cells.push((name, array.sort(), index, value));
                }
                (Op::Apply(name), _)
                    if let Some(Function { meaning: Meaning::Uninterpreted, .. }) =
                        self.theory.function(name) =>
                {
                    calls.push((name, atom, value));
                }
                _ => {}
            }
        }
        cells.sort_by_key(|(_, _, index, _)| *index != FAR.into());
        for (name, sort, index, value) in cells {
            if index == FAR.into() {
                state.values.insert(name.clone(), Array::filled(value).into());
            } else if let Value::Array(array) =
                state.values.entry(name.clone()).or_insert_with(|| sort.default_value())
            {
                Arc::make_mut(array).set(index, value);
            }
        }
        for (name, atom, value) in calls {
            if let Some(arguments) = self.all_arguments(branch, atom, &mut state) {
                state.tables.entry(name.clone()).or_default().insert(arguments, value);
            }
        }
        state
    }

    /// The candidate's values for an application's scalar arguments, and those of its arrays in `state`.
    fn all_arguments(&self, branch: &Branch, atom: AtomId, state: &mut State) -> Option<Vec<Value>> {
        let mut scalars = self.arguments(branch, atom).into_iter();
        let values = self.encoder.atoms.all[atom].term.args().iter().map(|arg| {
            if !arg.sort().is_array() {
                return Some(scalars.next()?.1);
            }
            state.fill(self.theory, std::iter::once(arg));
            Evaluator::new(self.theory, state).value(arg).ok()
        });
        values.collect()
    }

    pub(super) fn refine(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let applications =
            branch.active.iter().map(|atom| (*atom, self.encoder.atoms.all[*atom].term.clone()));
        let applications: Vec<_> = applications
            .filter(|(_, term)| matches!(term.op(), Op::Pow | Op::Apply(_) | Op::Fold(..)))
            .collect();
        if applications.is_empty() && branch.universals.is_empty() {
            return Ok(Progress::Nothing);
        }
        let mut state = self.state(branch);
        let terms = || {
            branch
                .universals
                .iter()
                .map(|(formula, _)| formula)
                .chain(applications.iter().map(|(_, term)| term))
        };
        state.fill(self.theory, terms());
        self.budget.spend(terms().map(Term::size).sum())?;

        let mut evaluator = Evaluator::new(self.theory, &state);
        evaluator.steps = EVALUATION_STEPS;
        let lemma =
            applications.iter().find_map(|(atom, term)| self.correction(branch, *atom, term, &mut evaluator));
        let mut instances = Vec::new();
        for (formula, reasons) in branch.universals.iter().filter(|_| lemma.is_none()) {
            let variables = formula.as_quantified().map_or(&[][..], |(variables, _)| variables);
            let values = match evaluator.deciding_instance(formula) {
                Ok(None) => continue,
                Ok(Some(values)) => values,
                // It may be stuck on a zero divisor that an instance would rule out.
                Err(_) => variables.iter().map(|variable| variable.sort().default_value()).collect(),
            };
            let terms = values
                .iter()
                .zip(variables)
                .filter_map(|(value, variable)| Term::constant(value, variable.sort()));
            instances.push((formula.instantiate(terms), *reasons));
            if let [index] = variables
                && index.sort() == Sort::Int
                && evaluator.range_of(formula).is_none()
                && !formula.any(&mut |part| matches!(part.op(), Op::Apply(_) | Op::Pow | Op::Fold(..)))
            {
                instances.push((formula.instantiate([Term::int(FAR)]), *reasons));
            }
        }
        self.budget.spend((EVALUATION_STEPS - evaluator.steps) as usize)?;

        if let Some(lemma) = lemma {
            branch.made.insert(lemma.fingerprint());
            // Of so late a generation that its new atoms unfold only through further corrections.
            return Ok(Progress::Split(Clause::of(self.encode(&lemma, u32::MAX / 2))));
        }
        let mut progress = Progress::Nothing;
        for (instance, reasons) in instances {
            if branch.made.insert(fingerprint([instance.fingerprint()])) {
                // The claim before the range: moving the range away would only bring the next cell into it.
                let formula = self.encode(&Term::some(instance.disjuncts().iter().rev().cloned()), 0);
                self.assume(branch, &formula, reasons)?;
                progress = Progress::Assumed;
            }
        }
        Ok(progress)
    }

    /// Where the candidate has an application's value wrong: what that value is at these arguments.
    fn correction(
        &self,
        branch: &Branch,
        atom: AtomId,
        term: &Term,
        evaluator: &mut Evaluator,
    ) -> Option<Term> {
        let arguments = self.arguments(branch, atom);
        let fixed = |position: usize| Term::constant(&arguments[position].1, arguments[position].0.sort());
        let (pinned, exact) = match term.parts() {
            (Op::Apply(name), [array, e, _, _]) if &**name == COUNT => {
                let (low, high) =
                    (arguments[1].1.as_number()?.to_i64()?, arguments[2].1.as_number()?.to_i64()?);
                let cells = (high.checked_sub(low)? < LONGEST_COUNTED).then_some(low..=high)?;
                (1..3, count_cells(array, e, cells))
            }
            _ if let Some(fold) = term.as_fold() => {
                let length =
                    (arguments[1].1.as_number()? - arguments[0].1.as_number()?).to_i64()?.saturating_add(1);
                let terms = (length <= LONGEST_COUNTED).then(|| fold.by_terms(length)).flatten()?;
                // Only the length is fixed, so that the range may move without a new case.
                let (span, own) = (fold.high.minus(fold.low), Term::int(length - 1));
                let lemma = Term::some([span.equals(&own).and(&terms), span.lt(&own), own.lt(&span)]);
                let is_right = evaluator.value(term) == Ok(value_of(branch.model.get(atom), term.sort()));
                return (!is_right && !branch.made.contains(&lemma.fingerprint())).then_some(lemma);
            }
            (Op::Apply(name), args) if args.len() > arguments.len() => {
                (0..0, self.theory.function(name)?.unfold(args)?)
            }
            (Op::Pow, [base, _]) if arguments[1].1.as_number()? <= &8.into() => (1..2, base.pow(&fixed(1)?)),
            _ => (0..arguments.len(), Term::constant(&evaluator.value(term).ok()?, term.sort())?),
        };
        let lemma_holds_already = |evaluator: &mut Evaluator| {
            evaluator.value(&exact).is_ok_and(|value| value == value_of(branch.model.get(atom), term.sort()))
        };
        let conditions: Option<Vec<Term>> =
            pinned.map(|at| Some(arguments[at].0.equals(&fixed(at)?))).collect();
        let condition = Term::all(conditions?);
        let lemma = condition.and(&term.equals(&exact)).or(&!condition);
        (!branch.made.contains(&lemma.fingerprint()) && !lemma_holds_already(evaluator)).then_some(lemma)
    }
}
