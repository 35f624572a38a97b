//! A confirmed state, as it is shown to the user.

use std::collections::{BTreeMap, BTreeSet};

use liffig_logic::{Array, Evaluator, Name, Number, Op, State, Term, Value};

use liffig_run::matrix::{Rectangle, cell_name};
use liffig_run::{Bindings, Shown, joined};
use liffig_semantics::{Translation, Updates, printed_sets};
use liffig_syntax::Expr;
use liffig_verify::lemmas::Lemma;
use liffig_verify::relevant_variables;

/// Of an array longer than this, only the cells that matter are shown.
const LONGEST_SHOWN: i64 = 32;
/// The same for the rows and the columns of a matrix.
const LONGEST_SIDE: i64 = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Witness {
    /// The variables that matter, at the label. An uninterpreted `def` appears as `f(1)`.
    pub before: Bindings,
    /// Those that have changed by the point where the claim fails.
    pub after: Bindings,
    /// An input on which `run` was seen to fail in this way, though perhaps not in this very state.
    /// No stronger assertion can mend it then.
    pub input: Option<Bindings>,
    /// What that run chose, if it had a choice.
    pub choices: Option<liffig_run::Choices>,
    /// What is known has prose, which the state may not fit. Only the failing input shows a fault then.
    pub is_beside_prose: bool,
    /// The `def`s with no body for which the state chooses values.
    pub chosen: Vec<Name>,
    /// The arrays of which the state sets a cell outside the allocated range.
    pub overhanging: Vec<Name>,
}

/// A state in which `known` and `roots` were confirmed. The roots are what the finding is about.
pub(crate) struct Scene<'a> {
    pub translation: &'a Translation<'a>,
    pub state: &'a State,
    pub roots: &'a [Term],
    pub known: &'a [Term],
}

type Range = (Number, Number);

fn hull(ranges: impl IntoIterator<Item = Range>) -> Option<Range> {
    ranges.into_iter().filter(|(low, high)| low <= high).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Scene<'_> {
    /// `after` shows those variables of `written` that `updates` change.
    pub fn witness(&self, updates: &Updates, written: Option<&Term>) -> Witness {
        let translation = self.translation;
        let shown_after = written.map(|term| Term::free_variables([term]));
        let changed: Vec<&(Term, Term)> = updates
            .iter()
            .filter(|(variable, _)| shown_after.as_ref().is_none_or(|shown| shown.contains(variable)))
            .collect();
        let mut relevant = relevant_variables(self.roots, self.known);
        let allocations =
            relevant.iter().filter_map(|variable| translation.allocation(variable.as_variable()?));
        let mut ends: Vec<Term> = allocations.flat_map(|(low, high)| [low, high]).collect();
        relevant.extend(Term::free_variables(&ends));
        ends.retain(|end| end.as_pair().is_none());

        let mut state = self.state.clone();
        let is_determined =
            |value: &Term| Term::free_variables([value]).iter().all(|variable| relevant.contains(variable));
        state.fill(translation.theory(), relevant.iter());
        let mut witness = Witness::default();
        for variable in
            translation.program.variables.iter().filter_map(|declared| translation.variable(&declared.name))
        {
            if relevant.contains(variable) {
                self.show(&mut witness.before, &state, variable, variable, &ends);
                witness.overhanging.extend(self.overhanging(variable, &state));
            }
            if let Some((_, value)) =
                changed.iter().find(|(other, value)| other == variable && is_determined(value))
            {
                self.show(&mut witness.after, &state, variable, value, &ends);
            }
        }
        for (variable, initial) in translation.initial_values() {
            if translation.program.recalls_start() && self.roots.iter().any(|root| root.contains(initial)) {
                let mut shown = Bindings::default();
                let recalled = |name: String| match name.starts_with('(') {
                    true => format!("old{name}"),
                    false => format!("old({name})"),
                };
                match printed_sets().contains(variable) {
                    true => shown.0.extend(printed_numbers(initial, &state)),
                    false => self.show(&mut shown, &state, variable, initial, &ends),
                }
                witness.before.0.extend(shown.0.into_iter().map(|(name, value)| (recalled(name), value)));
            }
        }
        for (name, table) in &self.tables(&state) {
            witness.chosen.push(name.clone());
            let entry = |(arguments, value): (&Vec<Value>, &Value)| {
                (format!("{name}({})", joined(arguments)), Shown::Scalar(value.clone()))
            };
            witness.before.0.extend(table.iter().map(entry));
        }
        let [printed, _] = printed_sets();
        if relevant.contains(&printed) {
            witness.before.0.extend(printed_numbers(&printed, &state));
        }
        witness
    }

    /// The values of a lemma's names, bound or free, and then all else that the state chooses.
    pub fn against_lemma(&self, written: &Expr) -> Witness {
        let translation = self.translation;
        let free = translation.program.variables.iter().zip(translation.variables());
        let free = free.map(|(declared, term)| (declared.name.clone(), translation.initially(term)));
        let mut own = Bindings::default();
        for (name, variable) in translation.leading_binders(written).into_iter().chain(free) {
            let variable = Lemma::variable(&variable);
            let mut shown = Bindings::default();
            self.show(&mut shown, self.state, &variable, &variable, &[]);
            let hidden = variable.as_variable().map_or("", |it| it);
            own.0.extend(shown.0.into_iter().map(|(text, value)| (text.replacen(hidden, &name, 1), value)));
        }
        let mut witness = self.witness(&Vec::new(), None);
        witness.before.0.splice(0..0, own.0);
        witness
    }

    /// The values of the `def`s with no body that the roots speak of, also where the state leaves them at zero.
    fn tables(&self, state: &State) -> BTreeMap<Name, BTreeMap<Vec<Value>, Value>> {
        let theory = self.translation.theory();
        let mut evaluator = Evaluator::new(theory, state);
        let used = theory.used_by(self.roots);
        let mut tables = state.tables.clone();
        tables.retain(|name, table| !table.is_empty() || used.iter().any(|(other, _)| *other == name));
        for root in self.roots {
            root.walk(&mut |part| {
                if let Op::Apply(name) = part.op()
                    && let Some(table) = tables.get_mut(name)
                    && let Ok(arguments) = part.args().iter().map(|arg| evaluator.value(arg)).collect()
                    && let Ok(value) = evaluator.value(part)
                {
                    table.insert(arguments, value);
                }
            });
        }
        tables
    }

    fn overhanging(&self, variable: &Term, state: &State) -> Option<Name> {
        let name = variable.as_variable()?;
        let ((low, high), array) = (self.translation.allocation(name)?, state.values.get(name)?.as_array()?);
        let mut evaluator = Evaluator::new(self.translation.theory(), state);
        let is_outside = |index: &Number| {
            evaluator
                .truth(&Term::number(index.clone(), liffig_logic::Sort::Int).between_corners(&low, &high))
                == Ok(false)
        };
        array.cells().map(|(index, _)| index).any(is_outside).then(|| name.clone())
    }

    fn show(&self, bindings: &mut Bindings, state: &State, variable: &Term, term: &Term, ends: &[Term]) {
        let mut evaluator = Evaluator::new(self.translation.theory(), state);
        let (Some(name), Ok(value)) = (variable.as_variable(), evaluator.value(term)) else { return };
        let Value::Array(array) = &value else {
            return bindings.0.push((name.to_string(), Shown::Scalar(value)));
        };

        if self.translation.program.variable(name).is_some_and(|it| it.ty.is_matrix()) {
            let read = self.read_parts(variable, &mut evaluator).0;
            return self.show_matrix(bindings, name, array, read, &mut evaluator);
        }
        let mut range_of =
            |low: &Term, high: &Term| evaluator.number(low).ok().zip(evaluator.number(high).ok());
        let own = self.translation.allocation(name).and_then(|(low, high)| range_of(&low, &high));
        let others: Vec<Range> = ends.chunks(2).filter_map(|pair| range_of(&pair[0], &pair[1])).collect();
        let (cells, spans) = self.read_parts(variable, &mut evaluator);
        let point = |index: &Number| (index.clone(), index.clone());
        let unusual = || array.cells().map(|(index, _)| point(index));
        let whole = match &own {
            Some(own) => hull(unusual().chain([own.clone()])),
            None => hull(unusual().chain(cells.iter().map(point)).chain(spans))
                .filter(|_| others.is_empty())
                .or_else(|| hull(unusual().chain(others))),
        };
        let from = own.map_or(Number::ZERO, |(low, _)| low);
        let nothing = (from.clone(), &from - &Number::ONE);
        // Listing a range is no longer than naming its cells one by one, where most of them are unusual.
        let longest = Number::from(LONGEST_SHOWN.max(2 * array.cells().len() as i64));
        let is_short = |range: &Option<Range>| range.as_ref().is_none_or(|(low, high)| high - low < longest);
        if is_short(&whole) {
            return bindings.0.push((name.to_string(), listed(array, whole.unwrap_or(nothing), true)));
        }
        let mut needed = hull(unusual().chain(cells.iter().map(point)));
        if !is_short(&needed) {
            let indexes: BTreeSet<Number> = unusual().map(|(index, _)| index).chain(cells).collect();
            let cell = |index| (format!("{name}[{index}]"), Shown::Scalar(array.get(index).clone()));
            bindings.0.extend(indexes.iter().map(cell));
            needed = None;
        }
        bindings.0.push((name.to_string(), listed(array, needed.unwrap_or(nothing), false)));
    }

    /// The allocated rectangle, and all the cells that are unusual. With no such rectangle, also those that are `read`.
    fn show_matrix(
        &self,
        bindings: &mut Bindings,
        name: &str,
        matrix: &Array,
        read: Vec<Number>,
        evaluator: &mut Evaluator,
    ) {
        let allocation = self.translation.allocation(name);
        let unusual = || matrix.cells().map(|(index, _)| index);
        let needed: BTreeSet<&Number> = unusual().chain(&read).collect();
        let mut corner = |corner: &Term| evaluator.number(corner).ok().map(|it| it.coordinates());
        let whole = match &allocation {
            Some((low, high)) => corner(low).zip(corner(high)).and_then(|(low, high)| {
                Rectangle::between(low, &high, LONGEST_SIDE)?.including(unusual(), LONGEST_SIDE)
            }),
            None => Rectangle::EMPTY.including(needed.iter().copied(), LONGEST_SIDE),
        };
        if whole.is_none() {
            bindings.0.extend(
                needed
                    .iter()
                    .map(|index| (cell_name(name, true, index), Shown::Scalar(matrix.get(index).clone()))),
            );
        }
        let elsewhere = (!is_plain(matrix) || whole.is_none()).then(|| matrix.elsewhere().clone());
        bindings.0.push((name.to_string(), whole.unwrap_or(Rectangle::EMPTY).shown(matrix, elsewhere)));
    }

    /// The indexes at which `array` is read, and the ranges of the quantifiers that speak of it.
    fn read_parts(&self, array: &Term, evaluator: &mut Evaluator) -> (Vec<Number>, Vec<Range>) {
        let (mut cells, mut spans) = (Vec::new(), Vec::new());
        for term in self.roots.iter().chain(self.known) {
            term.walk(&mut |part| match part.parts() {
                (Op::Select | Op::Store, [base, index, ..]) if base.contains(array) => {
                    cells.extend(evaluator.number(index))
                }
                (Op::Fold(..), [low, high, ..]) if part.contains(array) => {
                    spans.extend(evaluator.number(low).ok().zip(evaluator.number(high).ok()))
                }
                (Op::Forall | Op::Exists, _) if part.contains(array) => {
                    spans.extend(evaluator.range_of(part))
                }
                _ => {}
            });
        }
        (cells, spans)
    }
}

fn is_plain(array: &Array) -> bool {
    matches!(array.elsewhere(), Value::Bool(false)) || *array.elsewhere() == 0.into()
}

/// Zeros elsewhere go without saying only if the range `is_whole`.
fn listed(array: &Array, (from, to): Range, is_whole: bool) -> Shown {
    let indexes = std::iter::successors(Some(from.clone()), |index| Some(index + &Number::ONE));
    let values = indexes.take_while(|index| *index <= to).map(|index| array.get(&index).clone()).collect();

    Shown::Array {
        from,
        values,
        elsewhere: (!is_plain(array) || !is_whole).then(|| array.elsewhere().clone()),
    }
}

/// What the state takes to have been printed before.
fn printed_numbers(set: &Term, state: &State) -> Vec<(String, Shown)> {
    let Some(set) = set.as_variable().and_then(|name| state.values.get(name)?.as_array()) else {
        return Vec::new();
    };
    let cells = set.cells().map(|(number, truth)| (number.to_string(), truth));
    let rest = (*set.elsewhere() == Value::Bool(true)).then(|| ("any other number".into(), set.elsewhere()));
    let entry = |(what, truth): (String, &Value)| {
        (format!("({what} has been printed)"), Shown::Scalar(truth.clone()))
    };
    cells.chain(rest).map(entry).collect()
}
