//! Inputs that differ in every way, so that little holds of all their runs by chance.

use fastrand::Rng;
use itertools::Itertools;
use liffig_logic::{Array, Evaluator, Number, Op, Sort, State, Term, Value};
use liffig_semantics::{Paths, Translation, weakened};

use crate::samples::{admission, completed, satisfy_softly};

/// Enough values of a counter to fix a polynomial of degree seven, with some to spare.
const LARGEST_SIZE: i64 = 13;
/// A constant up to this size is worth trying as an input: a loop that counts to it still ends in a short run.
const LARGEST_CONSTANT: i64 = 120;
/// Draws for one input, before the prover is asked to mend the last.
const DRAWS: usize = 24;

/// The sizes of the numbers in the program's assertions, tests, commands and types, each once, from the least.
pub(crate) fn constants(translation: &Translation, paths: &Paths) -> Vec<Number> {
    let program = translation.program;
    let assertions = program.labels.indices().map(|label| translation.assertion(label));
    let paths = program.triples.indices().map(|triple| &paths[triple]);
    let code =
        paths.flat_map(|it| it.steps.iter().map(|it| &it.term).chain(it.updates.iter().map(|(_, it)| it)));
    let mut constants = Vec::new();
    for term in assertions.chain(code).chain([&translation.ranges()]) {
        term.walk(&mut |part| constants.extend(part.as_number().map(|number| number.abs().floor())));
    }
    constants.into_iter().sorted().dedup().collect()
}

struct Dice<'a> {
    translation: &'a Translation<'a>,
    random: Rng,
    constants: Vec<i64>,
    /// How large a number may be: 0 if it may be the length of an array, 1 if an exponent or an argument, else 2.
    growth: u8,
}

/// States that fit the start and, by turns, each guard there that leads on. They are the same on every call.
pub(crate) fn random_inputs(translation: &Translation, paths: &Paths, count: usize) -> Vec<State> {
    let (program, Some((start, admitted))) = (translation.program, admission(translation)) else {
        return Vec::new();
    };
    let leads_on = |triple: &&_| program.target(&program.triples[**triple]) != program.halt;
    let guards = program.labels[start].triples.iter().filter(leads_on).map(|it| paths[*it].enabled());
    let wishes =
        guards.map(|guard| weakened(&admitted.and(&guard))).chain([weakened(&admitted)]).collect_vec();
    let constants = constants(translation, paths).into_iter().filter_map(|it| it.to_i64());
    let constants = constants.filter(|it| (3..=LARGEST_CONSTANT).contains(it)).collect();
    let is_dear =
        |it: &Term| matches!(it.op(), Op::Pow | Op::Apply(_) | Op::Fold(..) | Op::Forall | Op::Exists);
    let growth = match translation.variables().any(|it| it.sort().is_array()) {
        true => 0,
        false => {
            2 - u8::from(
                program.labels.indices().any(|it| translation.assertion(it).any(&mut |it| is_dear(it))),
            )
        }
    };
    let mut dice = Dice { translation, random: Rng::with_seed(0), constants, growth };
    let turns = (1..=LARGEST_SIZE).cycle().zip(wishes.iter().cycle());
    turns.take(count).filter_map(|(size, wish)| dice.input(wish, size)).collect()
}

impl Dice<'_> {
    fn input(&mut self, wish: &Term, size: i64) -> Option<State> {
        let mut state = State::default();
        for _ in 0..DRAWS {
            state = self.draw(size);
            self.copy_equals(wish, &mut state);
            if Evaluator::new(self.translation.theory(), &state).truth(wish) == Ok(true) {
                return Some(state);
            }
        }
        let (arrays, scalars): (Vec<&Term>, _) =
            self.translation.variables().partition(|it| it.sort().is_array());
        let cells = arrays.iter().flat_map(|array| (0..=size).map(|index| array.select(&Term::int(index))));
        let mut evaluator = Evaluator::new(self.translation.theory(), &state);
        let places = scalars.iter().copied().cloned().chain(cells);
        let mut soft = places
            .filter_map(|it| Some(it.equals(&Term::constant(&evaluator.value(&it).ok()?, it.sort())?)))
            .collect_vec();
        self.random.shuffle(&mut soft[..scalars.len()]);
        satisfy_softly(self.translation, &mut vec![wish.clone()], &soft, &mut 12)
            .map(|it| completed(self.translation, it))
    }

    /// Chance never makes `a = a0` true.
    fn copy_equals(&self, wish: &Term, state: &mut State) {
        let mut set = Vec::new();
        for conjunct in wish.conjuncts() {
            let variables = Term::free_variables([conjunct]);
            let sides = match (
                conjunct.parts(),
                &variables.iter().filter(|it| it.sort().is_array()).collect_vec()[..],
            ) {
                ((Op::Eq, [a, b]), _) => [a, b],
                (_, [a, b]) if conjunct.any(&mut |it| *it.op() == Op::Eq) || !conjunct.is_ground() => {
                    [*a, *b]
                }
                _ => continue,
            };
            let is_free = |side: &Term| side.as_variable().is_some() && !set.contains(side);
            let [place, source] = if is_free(sides[0]) { sides } else { [sides[1], sides[0]] };
            let value = Evaluator::new(self.translation.theory(), state).value(source);
            if let (Some(name), Ok(value)) = (place.as_variable(), value)
                && place.sort() == source.sort()
            {
                state.values.insert(name.clone(), value);
                set.extend([place.clone(), source.clone()]);
            }
        }
    }

    fn draw(&mut self, size: i64) -> State {
        let (mut state, mut drawn) = (State::default(), Vec::new());
        // Wide values keep cells apart from indexes, and narrow ones make them equal to one another.
        let elements = [-30..=30, -size..=size, 0..=2, 0..=1, 1..=3 * size][self.random.usize(..5)].clone();
        for (declared, variable) in
            self.translation.program.variables.iter().zip(self.translation.variables())
        {
            let value = match variable.sort().array_parts() {
                Some((_, element)) => {
                    let indexes = (-2..size + 4).map(Number::from);
                    let indexes = match declared.ty.is_matrix() {
                        true => indexes
                            .clone()
                            .cartesian_product(indexes)
                            .map(|(i, j)| Number::pair(&i, &j))
                            .collect(),
                        false => indexes.collect_vec(),
                    };
                    let mut cells = indexes.iter().map(|_| self.random.i64(elements.clone())).collect_vec();
                    if self.random.u8(..4) == 0 {
                        cells.sort_unstable();
                    }
                    let mut array = Array::filled(element.default_value());
                    indexes.into_iter().zip(cells).for_each(|(at, it)| array.set(at, of_sort(it, element)));
                    array.into()
                }
                None => {
                    drawn.push(self.scalar(size, &drawn));
                    of_sort(drawn[drawn.len() - 1], variable.sort())
                }
            };
            state.values.insert(declared.name.clone(), value);
        }
        completed(self.translation, state)
    }

    fn scalar(&mut self, size: i64, earlier: &[i64]) -> i64 {
        let near = match self.random.u8(..10) {
            0 | 1 => {
                self.random.choice(&self.constants).map(|it| if self.random.u8(..5) == 0 { -it } else { *it })
            }
            2 => self.random.choice(earlier).copied(),
            3 => Some(self.random.i64(-size..=0)),
            4 | 5 => Some(size),
            6 if self.growth >= 1 => Some(self.random.i64(size..=5 * size)),
            7 if self.growth >= 2 => Some(self.random.i64(size..=size.pow(3))),
            _ => None,
        };
        match near {
            Some(near) => near + self.random.i64(-1..=1),
            None => self.random.i64(0..=size),
        }
    }
}

fn of_sort(number: i64, sort: Sort) -> Value {
    if sort == Sort::Bool { Value::Bool(number % 2 == 0) } else { number.into() }
}

/// Gives each variable that may change a second name for the value that it has now, as `old` wants.
pub(crate) fn with_initial_values(translation: &Translation, mut state: State, input: &State) -> State {
    let value_of = |(variable, initial): &(Term, Term)| {
        Some((initial.as_variable()?.clone(), input.values.get(variable.as_variable()?)?.clone()))
    };
    state.values.extend(translation.initial_values().iter().filter_map(value_of));
    state
}
