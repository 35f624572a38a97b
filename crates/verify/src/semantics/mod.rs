//! What a program means, as terms. Proving and running both start from here.

mod arrays;
mod expression;
mod functions;
mod informal;
mod path;
mod safety;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;

use liffig_logic::{Element, Query, Sort, State, Term, Theory};
use liffig_syntax::{Def, Expr, ExprKind, LabelId, Name, Program, Scalar, Span, Type, Variable, print};
use rustc_hash::FxHashMap;

use crate::Conjunct;
pub(crate) use expression::Scope;
pub(crate) use functions::{Domain, Member, Recursion};
pub(crate) use informal::{Informal, informality};
pub use informal::{is_informal, strengthened, weakened};
pub use path::{Path, Step, StepKind, Updates};
pub(crate) use path::{Paths, compose};
pub(crate) use safety::EVALUATED;

/// Of the references that lead to a conjunct, only so many are kept to be shown.
const LONGEST_TRAIL: usize = 8;

pub struct Semantics<'p> {
    pub program: &'p Program,
    /// As made by [`Semantics::new`], every recursive `def` is defined, terminating or not. That is right for
    /// evaluating; proofs use [`Semantics::checked`].
    pub theory: Theory,
    variables: FxHashMap<&'p str, (&'p Variable, Term)>,
    defs: FxHashMap<&'p str, &'p Def>,
    /// The `def`s that stay functions, with the variables that they read; the others are expanded.
    functions: FxHashMap<&'p str, Vec<Term>>,
    /// The recursive `def`s that have prose, a hole or an error in them.
    informal_defs: FxHashMap<&'p str, Informal>,
    /// Each group of `def`s that call one another, callees first.
    pub(crate) recursions: Vec<Recursion<'p>>,
    /// For each recursive `def`, once it has been examined.
    pub(crate) domains: FxHashMap<&'p str, Domain>,
    assertions: Vec<OnceCell<Term>>,
    goals: Vec<OnceCell<Vec<Goal>>>,
    background: OnceCell<Term>,
    /// The powers met so far whose operands are numbers, and whose value is too large to compute.
    pub(crate) oversized: RefCell<BTreeSet<Span>>,
    /// Counts the names that are made up, to keep them apart.
    made_up: Cell<usize>,
}

/// One conjunct of an assertion or a note.
#[derive(Clone, Debug)]
pub struct Goal {
    pub term: Term,
    pub span: Span,
    via: Vec<Span>,
    /// Where it stands in a `def`: the text at `span`, with the arguments in the place of the parameters.
    restated: Option<Expr>,
}

pub(crate) fn sort_of(ty: Type) -> Sort {
    match ty {
        Type::Scalar(Scalar::Int) => Sort::Int,
        Type::Scalar(Scalar::Real) => Sort::Real,
        Type::Scalar(Scalar::Bool) => Sort::Bool,
        Type::Array(Scalar::Int) => Sort::Array(Element::Int),
        Type::Array(Scalar::Real) => Sort::Array(Element::Real),
        Type::Array(Scalar::Bool) => Sort::Array(Element::Bool),
    }
}

/// The text of a span on one line.
pub(crate) fn one_line(program: &Program, span: Span) -> String {
    program.source(span).split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Goal {
    pub fn conjunct(&self, program: &Program) -> Conjunct {
        let text =
            self.restated.as_ref().map_or_else(|| one_line(program, self.span), |it| print(it, program));
        Conjunct { span: self.span, text, via: self.via.clone() }
    }
}

impl<'p> Semantics<'p> {
    pub fn new(program: &'p Program) -> Semantics<'p> {
        let with_term =
            |variable: &'p Variable| (variable, Term::variable(variable.name.clone(), sort_of(variable.ty)));
        let mut semantics = Semantics {
            program,
            theory: Theory::default(),
            variables: program
                .variables
                .iter()
                .map(|variable| (&*variable.name, with_term(variable)))
                .collect(),
            defs: program.defs.iter().rev().map(|def| (&*def.name, def)).collect(),
            functions: FxHashMap::default(),
            informal_defs: FxHashMap::default(),
            recursions: Vec::new(),
            domains: FxHashMap::default(),
            assertions: vec![OnceCell::new(); program.labels.len()],
            goals: vec![OnceCell::new(); program.labels.len()],
            background: OnceCell::new(),
            oversized: RefCell::default(),
            made_up: Cell::new(0),
        };
        semantics.define_functions();
        semantics
    }

    fn fresh_number(&self) -> usize {
        self.made_up.replace(self.made_up.get() + 1)
    }

    pub fn variable(&self, name: &str) -> Option<&Term> {
        self.variables.get(name).map(|(_, term)| term)
    }

    /// The ends of an array's allocated range.
    pub fn allocation(&self, array: &str) -> Option<(Term, Term)> {
        Some(self.ends(self.variables.get(array)?.0.allocation.as_ref()?, &mut Scope::default()))
    }

    /// Two hidden variables hold what has been printed: the numbers, and the truth values as 0 and 1.
    pub(crate) fn printed_sets() -> [Term; 2] {
        [
            Term::variable("#printed", Sort::RealSet),
            Term::variable("#printed truths", Sort::Array(Element::Bool)),
        ]
    }

    /// The hidden variable that records `value`, and its place there.
    fn printed(value: &Term) -> (Term, Term) {
        let [numbers, truths] = Self::printed_sets();
        if value.sort() == Sort::Bool {
            (truths, value.ite(&Term::int(1), &Term::int(0)))
        } else {
            (numbers, value.clone())
        }
    }

    /// The state in which nothing has been printed and no variable is set.
    pub fn empty_state(&self) -> State {
        let mut state = State::default();
        state.fill(&self.theory, Self::printed_sets().iter());
        state
    }

    pub fn assertion(&self, label: LabelId) -> &Term {
        self.assertions[label].get_or_init(|| self.formula(&self.program.labels[label].assertion))
    }

    /// The conjuncts of a label's assertion, through label references and `def`s.
    pub fn goals(&self, label: LabelId) -> &[Goal] {
        self.goals[label].get_or_init(|| self.goals_of(&self.program.labels[label].assertion))
    }

    fn goals_of(&self, formula: &Expr) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.split(formula, &mut Scope::default(), &[], &mut Vec::new(), &mut goals);
        let mut seen = rustc_hash::FxHashSet::default();
        goals.retain(|goal| seen.insert(goal.term.fingerprint()));
        goals
    }

    /// `arguments` are those of the `def` in which `formula` stands, in the words of the outermost caller.
    fn split(
        &self,
        formula: &Expr,
        scope: &mut Scope,
        arguments: &[(Name, Expr)],
        via: &mut Vec<Span>,
        goals: &mut Vec<Goal>,
    ) {
        let mut follow = |inner: &Expr, scope: &mut Scope, arguments: &[(Name, Expr)]| {
            let outer = via.len();
            via.extend((outer < LONGEST_TRAIL).then_some(formula.span));
            self.split(inner, scope, arguments, via, goals);
            via.truncate(outer);
        };
        let restated = |expr: &Expr| Some(expr.with_arguments(arguments)).filter(|it| !it.same(expr));
        match &formula.kind {
            ExprKind::Label(label) => {
                follow(&self.program.labels[*label].assertion, &mut Scope::default(), &[])
            }
            ExprKind::Call(name, args) if let Some((body, mut inner)) = self.expansion(name, args, scope) => {
                let names = inner.bound.iter().map(|(name, _)| name.clone());
                let given: Vec<_> = names.zip(args.iter().map(|arg| arg.with_arguments(arguments))).collect();
                follow(body, &mut inner, &given)
            }
            ExprKind::And(parts) => {
                parts.iter().for_each(|part| self.split(part, scope, arguments, via, goals))
            }
            ExprKind::Compare(first, rest) if rest.len() > 1 => {
                let mut left = &**first;
                for (comparison, right) in rest {
                    let pair = || Expr::compare(left.clone(), *comparison, right.clone());
                    goals.push(Goal {
                        term: self.comparison(left, *comparison, right, scope),
                        span: left.span.cover(right.span),
                        via: via.clone(),
                        restated: if arguments.is_empty() { None } else { restated(&pair()) },
                    });
                    left = right;
                }
            }
            _ => goals.push(Goal {
                term: self.formula_in(formula, scope),
                span: formula.span,
                via: via.clone(),
                restated: if arguments.is_empty() { None } else { restated(formula) },
            }),
        }
    }

    /// The start assertion, or an axiom, as said of the constants and of the variables' initial values.
    pub(crate) fn initially(&self, formula: &Term) -> Term {
        let changing = Term::free_variables([formula]).into_iter().filter_map(|variable| {
            let name = variable.as_variable()?;
            let is_constant =
                self.variables.get(&**name).is_some_and(|(it, _)| !it.is_assigned && !it.may_be_assigned);
            let initial = Term::variable(format!("{name}#initial"), variable.sort());
            (!is_constant).then_some((variable, initial))
        });
        formula.substitute(&changing.collect::<Vec<_>>())
    }

    /// The start of the run to which a state of [`Semantics::background`] belongs.
    pub(crate) fn input_within(&self, state: &State) -> State {
        let initial = |variable: &Term| state.values.get(self.initially(variable).as_variable()?).cloned();
        let values = self
            .variables
            .values()
            .filter_map(|(declared, term)| Some((declared.name.clone(), initial(term)?)));
        State { values: values.collect(), tables: state.tables.clone() }
    }

    pub(crate) fn axioms(&self) -> Vec<Term> {
        self.program.axioms.iter().map(|axiom| self.formula(&axiom.formula)).collect()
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
        vec![self.background().clone(), self.assertion(label).clone()]
    }

    /// Asks whether the formal part of these facts can hold.
    pub fn query(&self, facts: impl IntoIterator<Item = Term>) -> Query<'_> {
        let formal = facts.into_iter().map(|fact| weakened(&fact));
        Query { theory: &self.theory, facts: formal.filter(|fact| fact.as_bool() != Some(true)).collect() }
    }
}
