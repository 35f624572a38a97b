//! What a program means, as terms of the logic. Proving and running both start from here, and both trust it.

#![deny(clippy::wildcard_enum_match_arm)]

mod call;
mod contract;
mod functions;
mod goals;
mod informal;
mod path;
mod phrase;
mod safety;
mod sites;
mod terms;
mod widths;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use liffig_logic::{Element, Query, Sort, State, Term, Theory};
pub use liffig_module::Informal;
use liffig_module::Module;
use liffig_syntax::{
    self as syntax, DefId, IndexVec, LabelId, ProcId, Program, Scalar, Span, Type, VariableId,
};
use rustc_hash::FxHashMap;

pub use call::Invocation;
use contract::Contract;
use functions::Treatment;
pub use functions::{Call, Domain, Member, Recursion};
pub use goals::Goal;
pub use informal::{informality, is_informal, strengthened, weakened};
pub use path::{Path, Paths, Step, StepKind, Updates, compose};
pub use phrase::phrase;
pub use safety::{Condition, Safety};
pub use sites::occurrences;
use terms::Scope;
pub use widths::{ends as ends_of_width, fits};

/// What follows a variable's name in that of its value at the start.
const INITIAL: &str = "#initial";

/// A program's terms. They are made when they are first asked for.
pub struct Translation<'p> {
    pub program: &'p Program,
    pub module: Module<'p>,
    /// All programs of the file.
    pub callees: &'p IndexVec<ProcId, Program>,
    contracts: RefCell<FxHashMap<ProcId, Rc<Contract>>>,
    theory: Theory,
    variables: IndexVec<VariableId, Term>,
    treatments: IndexVec<DefId, Treatment>,
    /// Each group of `def`s that call one another, callees first.
    recursions: Vec<Recursion>,
    assertions: IndexVec<LabelId, OnceCell<Term>>,
    goals: IndexVec<LabelId, OnceCell<Vec<Goal>>>,
    background: OnceCell<Term>,
    initial_values: OnceCell<Vec<(Term, Term)>>,
    /// The powers met so far whose operands are numbers, and whose value is too large to compute.
    oversized: RefCell<BTreeSet<Span>>,
    marks_made: Cell<usize>,
}

pub(crate) fn sort_of(ty: Type) -> Sort {
    match ty {
        Type::Scalar(Scalar::Int) => Sort::Int,
        Type::Scalar(Scalar::Real) => Sort::Real,
        Type::Scalar(Scalar::Bool) => Sort::Bool,
        Type::Array(Scalar::Int) | Type::Matrix(Scalar::Int) => Sort::Array(Element::Int),
        Type::Array(Scalar::Real) | Type::Matrix(Scalar::Real) => Sort::Array(Element::Real),
        Type::Array(Scalar::Bool) | Type::Matrix(Scalar::Bool) => Sort::Array(Element::Bool),
    }
}

/// Two hidden variables hold what has been printed: the numbers, and the truth values as 0 and 1.
pub fn printed_sets() -> [Term; 2] {
    [Term::variable("#printed", Sort::RealSet), Term::variable("#printed truths", Sort::Array(Element::Bool))]
}

/// The hidden variable that records `value`, and its place there.
fn printed(value: &Term) -> (Term, Term) {
    let [numbers, truths] = printed_sets();
    if value.sort() == Sort::Bool {
        (truths, value.ite(&Term::int(1), &Term::int(0)))
    } else {
        (numbers, value.clone())
    }
}

impl<'p> Translation<'p> {
    /// For proofs. Nothing is known of a recursive `def` until it is admitted, since `f(x) = f(x)+1` proves anything.
    pub fn new(program: &'p Program) -> Translation<'p> {
        let mut translation = Translation {
            program,
            module: Module::new(program),
            callees: &program.callees,
            contracts: RefCell::default(),
            theory: Theory::default(),
            variables: program
                .variables
                .iter()
                .map(|it| Term::variable(it.name.clone(), sort_of(it.ty)))
                .collect(),
            treatments: program.defs.iter().map(|_| Treatment::Expanded).collect(),
            recursions: Vec::new(),
            assertions: program.labels.iter().map(|_| OnceCell::new()).collect(),
            goals: program.labels.iter().map(|_| OnceCell::new()).collect(),
            background: OnceCell::new(),
            initial_values: OnceCell::new(),
            oversized: RefCell::default(),
            marks_made: Cell::new(0),
        };
        translation.declare_functions();
        translation
    }

    /// For evaluating: each recursive `def` is as it is written, whether it ends or not. No proof is accepted on it.
    pub fn for_running(program: &'p Program) -> Translation<'p> {
        let mut translation = Translation::new(program);
        translation.define_unchecked();
        translation
    }

    /// A procedure that this program calls, for evaluating.
    pub fn callee_for_running(&self, callee: ProcId) -> Translation<'p> {
        Translation { callees: self.callees, ..Translation::for_running(&self.callees[callee]) }
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    pub fn variables(&self) -> impl Iterator<Item = &Term> + Clone {
        self.variables.iter()
    }

    pub fn variable(&self, name: &str) -> Option<&Term> {
        Some(&self.variables[self.module.variable(name)?])
    }

    /// The ends of an array's allocated range. Those of a matrix are pairs: see [`Term::between_corners`].
    pub fn allocation(&self, array: &str) -> Option<(Term, Term)> {
        Some(self.ends(&self.module.allocation(self.module.variable(array)?)?, &Scope::default()))
    }

    /// Of any expression of this program, also one that was made up.
    pub fn term(&self, expr: &syntax::Expr) -> Term {
        self.term_in(&self.module.expr(expr), &Scope::default())
    }

    pub fn formula(&self, expr: &syntax::Expr) -> Term {
        self.term_in(&self.module.formula(expr), &Scope::default())
    }

    pub fn assertion(&self, label: LabelId) -> &Term {
        self.assertions[label].get_or_init(|| self.term_in(&self.module.assertion(label), &Scope::default()))
    }

    pub fn axioms(&self) -> Vec<Term> {
        self.program.axioms.iter().map(|axiom| self.formula(&axiom.formula)).collect()
    }

    /// Each variable that may change, with the name of its value at the start.
    pub fn initial_values(&self) -> &[(Term, Term)] {
        self.initial_values.get_or_init(|| {
            let declared = self.program.variables.iter().zip(&self.variables);
            let changing =
                declared.filter(|(it, _)| it.is_assigned || it.may_be_assigned).map(|(_, term)| term.clone());
            let initial = |variable: Term| {
                let name = format!("{}{INITIAL}", variable.as_variable()?);
                Some((variable.clone(), Term::variable(name, variable.sort())))
            };
            changing.chain(printed_sets()).filter_map(initial).collect()
        })
    }

    /// As said of the constants and of the variables' initial values.
    pub fn initially(&self, term: &Term) -> Term {
        term.substitute(self.initial_values())
    }

    /// What every check may assume.
    pub fn background(&self) -> &Term {
        self.background.get_or_init(|| {
            let start = self.program.start.map(|start| self.assertion(start).clone());
            self.initially(&Term::all(start.into_iter().chain(self.axioms())))
        })
    }

    /// What is known at a label, prose included.
    pub fn premise(&self, label: LabelId) -> Vec<Term> {
        let mut known = vec![self.background().clone(), self.assertion(label).clone()];
        let ranges = Some(self.ranges()).filter(|ranges| ranges.as_bool().is_none());
        known.extend(ranges.map(|now| now.and(&self.initially(&now))));
        if self.program.is_at_outset(label) {
            known.push(Term::all(
                self.initial_values().iter().map(|(variable, initial)| variable.equals(initial)),
            ));
        }
        known
    }

    /// Asks whether the formal part of these facts is satisfiable.
    pub fn query(&self, facts: impl IntoIterator<Item = Term>) -> Query<'_> {
        let formal = facts.into_iter().map(|fact| weakened(&fact));
        Query { theory: &self.theory, facts: formal.filter(|fact| fact.as_bool() != Some(true)).collect() }
    }

    /// The state in which nothing has been printed and no variable is set.
    pub fn empty_state(&self) -> State {
        let mut state = State::default();
        state.fill(&self.theory, printed_sets().iter());
        state
    }

    /// Where the terms made so far have a power of numbers that is past the limit.
    pub fn oversized(&self) -> Vec<Span> {
        self.oversized.borrow().iter().copied().filter(|span| *span != Span::default()).collect()
    }
}
