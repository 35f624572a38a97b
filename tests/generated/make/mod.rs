//! Makes a program from a seed: the `def`s, the start, the code, and last the assertions, fitted to what runs do.
//!
//! Random assertions would seldom be proved, and a wrong proof shows only where all the rest is provable. So most
//! programs are made right, and many of those then get one false claim.

mod claims;
mod code;
mod defs;
mod lemmas;
mod ranges;
mod slips;
mod spellings;
mod start;
mod terms;

use fastrand::Rng;

use super::evaluate::Open;
use super::execute::{Interpreter, Runs};
use super::tree::{Expr, Name, Program, Type, VARIABLES};
use super::value::State;

/// A program, and inputs that were made to fit its start.
#[derive(Clone)]
pub struct Case {
    pub seed: u64,
    pub program: Program,
    /// The first is one that `liffig run` can be given: its arrays hold zeros outside a few cells from 0.
    pub inputs: Vec<State>,
    /// States that need not fit the start, of which a lemma must hold too.
    pub others: Vec<State>,
}

impl Case {
    fn interpreter(&self) -> Interpreter<'_> {
        Interpreter::new(&self.program, Open::Chosen(i128::from(self.seed % 5) - 2))
    }

    pub fn runs(&self) -> Runs {
        self.interpreter().run(&self.inputs)
    }

    pub fn refutes(&self, lemma: &Expr) -> bool {
        self.inputs.iter().chain(&self.others).any(|state| self.interpreter().refutes(lemma, state))
    }
}

/// Each program has a few of these and none of the others, so that the few meet often.
#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Arrays,
    /// Arrays as wholes: compared, permuted, copied and passed.
    WholeArrays,
    OddAllocations,
    Booleans,
    Reals,
    SharedNames,
    Defs,
    Recursion,
    Axioms,
    /// Division, powers and products.
    Partial,
    Quantifiers,
    Printing,
    Loops,
    Returns,
    Holes,
    Notes,
    Prose,
    Slips,
    /// Other spellings of the signs, comments and line ends.
    Spellings,
    /// The start assertion gives every variable its value, which settles nearly every formula.
    Pinned,
    MachineIntegers,
    Aggregates,
    /// Open ranges, membership, and segments that are sorted or permuted.
    Ranges,
    Matrices,
    Choices,
    Old,
    Numerals,
    Lemmas,
}

/// In how many programs of a hundred.
const SHARES: [(Feature, u8); 28] = [
    (Feature::Arrays, 45),
    (Feature::WholeArrays, 60),
    (Feature::OddAllocations, 25),
    (Feature::Booleans, 40),
    (Feature::Reals, 20),
    (Feature::SharedNames, 25),
    (Feature::Defs, 50),
    (Feature::Recursion, 55),
    (Feature::Axioms, 15),
    (Feature::Partial, 30),
    (Feature::Quantifiers, 30),
    (Feature::Printing, 25),
    (Feature::Loops, 30),
    (Feature::Returns, 30),
    (Feature::Holes, 6),
    (Feature::Notes, 30),
    (Feature::Prose, 20),
    (Feature::Slips, 15),
    (Feature::Spellings, 30),
    (Feature::Pinned, 65),
    (Feature::MachineIntegers, 30),
    (Feature::Aggregates, 30),
    (Feature::Ranges, 35),
    (Feature::Matrices, 20),
    (Feature::Choices, 20),
    (Feature::Old, 25),
    (Feature::Numerals, 15),
    (Feature::Lemmas, 20),
];

struct Maker {
    rng: Rng,
    features: Vec<Feature>,
    case: Case,
    variables: Vec<Name>,
    /// The parameters and binders in scope.
    bound: Vec<Name>,
    /// The `def`s that can be called, with their parameters and the types of their results.
    callable: Vec<(Name, Vec<Name>, Type)>,
    /// The labels that can stand as formulas without a cycle.
    quotable: Vec<Name>,
    /// What is being made is a claim, so `old` may stand in it.
    is_claiming: bool,
}

pub fn case(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let features = SHARES.iter().filter(|(_, share)| rng.u8(..100) < *share).map(|(it, _)| *it).collect();
    let case = Case { seed, program: Program::default(), inputs: Vec::new(), others: Vec::new() };
    let (variables, bound, callable, quotable) = Default::default();
    let mut maker = Maker { rng, features, case, variables, bound, callable, quotable, is_claiming: false };
    maker.choose_variables();
    maker.defs();
    maker.start();
    maker.lemmas();
    maker.code();
    maker.claims();
    maker.holes();
    maker.spellings();
    maker.case
}

impl Maker {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// Never, in a program without the feature.
    fn uses(&mut self, feature: Feature, percent: u8) -> bool {
        self.has(feature) && self.chance(percent)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn choose_variables(&mut self) {
        for (name, _) in VARIABLES {
            let is_used = match name {
                "x" | "n" => true,
                "y" => self.chance(60),
                "*x" => self.chance(10),
                "r" => self.has(Feature::Reals),
                "done" => self.has(Feature::Booleans),
                "p" | "P" => self.uses(Feature::Booleans, 25),
                "a" => self.has(Feature::Arrays),
                "m" => self.has(Feature::Matrices),
                "b" => self.uses(Feature::Arrays, 70),
                _ => self.uses(Feature::Arrays, 10),
            };
            self.variables.extend(is_used.then_some(name));
        }
    }

    /// `usual`, or at times one of the `shared` names that is not yet `taken`.
    fn name(&mut self, usual: Name, shared: &[Name], taken: &[Name]) -> Name {
        let name = self.pick(shared);
        if self.uses(Feature::SharedNames, 60) && !taken.contains(&name) { name } else { usual }
    }
}
