//! From a state to the arguments that `run` takes.

use liffig_logic::{Axis, Evaluator, Number, State, Term, Value};
use liffig_syntax::{Expr, LabelId, Variable};

use super::Trials;
use liffig_run::matrix::Rectangle;
use liffig_run::start::{Start, first_index, last_index};
use liffig_run::{Bindings, Shown, uses};

/// An input with a longer array is of no use to a reader.
const LONGEST_ARRAY: i64 = 128;
/// The same for the rows and the columns of a matrix.
const LONGEST_SIDE: i64 = 12;
/// The cells that are listed of an array with no range, when the state fills all of it.
const FILLED_CELLS: i64 = 8;

impl<'a> Trials<'a> {
    /// The variables that `run` asks for, and those whose initial values an assertion may read.
    pub(super) fn input_variables(&self, start: LabelId) -> Vec<&'a Variable> {
        let program = self.translation.program;
        let mut names = uses::variables(program, &program.labels[start].assertion);
        names.extend(program.axioms.iter().flat_map(|axiom| uses::variables(program, &axiom.formula)));
        names.extend(self.flow.required.iter().cloned());
        names.extend(self.read_before_set(start).iter().filter_map(Term::as_variable).cloned());
        program.variables.iter().filter(|variable| names.contains(&variable.name)).collect()
    }

    fn read_before_set(&self, start: LabelId) -> Vec<Term> {
        let program = self.translation.program;
        let mut unset = program.per_label(Vec::<Term>::new());
        unset[start] =
            program.variables.iter().filter_map(|it| self.translation.variable(&it.name)).cloned().collect();
        let (mut open, mut read) = (vec![start], Vec::new());
        while let Some(label) = open.pop() {
            let here = unset[label].clone();
            for &triple in &program.labels[label].triples {
                let (path, target) = (&self.paths[triple], program.target(&program.triples[triple]));
                let goal = target.map(|target| path.before(self.translation.assertion(target)));
                let values = path.updates.iter().map(|(_, value)| value);
                let terms = path.steps.iter().map(|step| &step.term).chain(values).chain(&goal);
                read.extend(
                    Term::free_variables(terms).into_iter().filter(|variable| here.contains(variable)),
                );
                let Some(target) = target else { continue };
                let stay =
                    here.iter().filter(|variable| path.updates.iter().all(|(set, _)| set != *variable));
                let new: Vec<Term> =
                    stay.filter(|variable| !unset[target].contains(variable)).cloned().collect();
                open.extend((!new.is_empty()).then_some(target));
                unset[target].extend(new);
            }
        }
        read
    }

    /// The ends of the range that `run` fills, if the array or its twin has one.
    fn filled_range(&self, start: &Start<'a>, array: &'a Variable) -> Option<(Term, Term)> {
        let end = |end: Expr| {
            end.coordinates()
                .into_iter()
                .map(|it| self.translation.term(it))
                .reduce(|row, column| Term::pair(&row, &column))
        };
        start.range(array).and_then(|range| end(first_index(range)).zip(end(last_index(range))))
    }

    /// That each array is short, and zero wherever `run` gives no way to fill it.
    pub(super) fn givable(&self) -> Vec<Term> {
        let limits = self.variables.iter().filter(|it| it.ty.is_array()).filter_map(|array| {
            let is_matrix = array.ty.is_matrix();
            let longest = if is_matrix { LONGEST_SIDE } else { LONGEST_ARRAY };
            let (variables, index) = Term::any_index("#cell", is_matrix);
            let corner =
                |at: i64| if is_matrix { Term::pair(&Term::int(at), &Term::int(at)) } else { Term::int(at) };
            let (low, high) =
                self.filled_range(&self.start, array).unwrap_or((corner(0), corner(longest - 1)));
            let cell = self.translation.variable(&array.name)?.select(&index);
            let is_zero = cell.equals(&Term::constant(&cell.sort().default_value(), cell.sort())?);
            let is_clear = Term::forall(variables, &index.between_corners(&low, &high).or(&is_zero));
            let is_short = |low: &Term, high: &Term| high.lt(&low.offset(longest));
            Some(is_clear.and(&match is_matrix {
                true => {
                    Term::all(Axis::BOTH.map(|axis| is_short(&low.coordinate(axis), &high.coordinate(axis))))
                }
                false => is_short(&low, &high),
            }))
        });
        limits.collect()
    }

    pub(super) fn as_input(&self, state: &State) -> Option<Bindings> {
        let mut evaluator = Evaluator::new(self.translation.theory(), state);
        let bindings = self.variables.iter().map(|variable| {
            let shown = match state.values.get(&variable.name)? {
                Value::Array(matrix) if variable.ty.is_matrix() => {
                    let rectangle = match self.filled_range(&self.start, variable) {
                        Some((low, high)) => {
                            let [low, high] = [low, high]
                                .map(|corner| evaluator.number(&corner).ok().map(|it| it.coordinates()));
                            Rectangle::between(low?, &high?, LONGEST_SIDE)?
                        }
                        None => {
                            let is_clear = matches!(matrix.elsewhere(), Value::Bool(false))
                                || *matrix.elsewhere() == 0.into();
                            let least = Rectangle {
                                size: [if is_clear { 0 } else { FILLED_CELLS as usize / 2 }; 2],
                                ..Rectangle::EMPTY
                            };
                            let cells = matrix.cells().map(|(index, _)| index);
                            least.including(
                                cells.filter(|it| !it.coordinates().iter().any(Number::is_negative)),
                                LONGEST_SIDE,
                            )?
                        }
                    };
                    rectangle.shown(matrix, None)
                }
                Value::Array(array) => {
                    let (from, to) = match self.filled_range(&self.start, variable) {
                        Some((low, high)) => (evaluator.number(&low).ok()?, evaluator.number(&high).ok()?),
                        None => {
                            let is_clear = matches!(array.elsewhere(), Value::Bool(false))
                                || *array.elsewhere() == 0.into();
                            let least = Number::from(if is_clear { 0 } else { FILLED_CELLS - 1 });
                            (
                                Number::ZERO,
                                array.cells().map(|(index, _)| index.clone()).fold(least, Ord::max),
                            )
                        }
                    };
                    let count = (&to - &from).to_i64().filter(|last| *last < LONGEST_ARRAY)?;
                    let values =
                        (0..=count).map(|offset| array.get(&(&from + &offset.into())).clone()).collect();
                    Shown::Array { from, values, elsewhere: None }
                }
                scalar => Shown::Scalar(scalar.clone()),
            };
            Some((variable.name.to_string(), shown))
        });
        bindings.collect::<Option<_>>().map(Bindings)
    }
}
