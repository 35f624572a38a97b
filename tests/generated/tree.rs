//! A program as the generator means it. Each name says what it stands for, so nothing has to be resolved.

use std::collections::{BTreeMap, BTreeSet};

pub type Name = &'static str;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Array,
    Matrix,
}

/// A name has the same type in every program.
pub const VARIABLES: [(Name, Type); 12] = [
    ("x", Type::Integer),
    ("y", Type::Integer),
    ("n", Type::Integer),
    ("*x", Type::Integer),
    ("r", Type::Real),
    ("p", Type::Boolean),
    ("done", Type::Boolean),
    ("P", Type::Boolean),
    ("a", Type::Array),
    ("b", Type::Array),
    ("c", Type::Array),
    ("m", Type::Matrix),
];

pub const NUMERALS: [(&str, i128); 4] = [("NONE", -1), ("TWO", 2), ("0x3", 3), ("0_1", 1)];

/// Names that are only ever bound are integers.
pub fn type_of(name: &str) -> Type {
    VARIABLES.iter().find(|(known, _)| *known == name).map_or(Type::Integer, |(_, ty)| *ty)
}

#[derive(Clone, PartialEq)]
pub struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
}

#[derive(Clone, PartialEq)]
pub enum Op {
    Number(i128),
    /// Another spelling of a number, or the name of a `const`.
    Numeral(&'static str, i128),
    /// A real, in halves.
    Halves(i128),
    Truth(bool),
    Variable(Name),
    Label(Name),
    /// Of a `def`, or else of a built-in function.
    Call(Name),
    /// A call with no arguments and no brackets.
    BareCall(Name),
    /// The array and the index.
    Element,
    /// The array and the two ends.
    Segment {
        low_open: bool,
        high_open: bool,
    },
    /// The two ends.
    Range {
        low_open: bool,
        high_open: bool,
    },
    /// The matrix, the row and the column.
    Cell,
    /// The matrix, and for each dimension an index or a range that has its first end.
    Rectangle,
    Old,
    /// The term, and a range or a segment.
    Member {
        is_negated: bool,
    },
    Sorted,
    /// The body and the range.
    Aggregate {
        word: &'static str,
        binder: Name,
    },
    Minus,
    /// Also `div` and the empty sign of `2x`, which Liffig does not have.
    Arithmetic(&'static str),
    /// One sign for each neighbouring pair.
    Compare(Vec<&'static str>),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Conditional,
    /// The body, and then the range if there is one.
    Quantified {
        is_forall: bool,
        binder: Name,
    },
    Allocated,
    Permutation,
    /// The segment, and then the values.
    OnlyElements,
    Printed,
    Prose(&'static str),
    Hole,
}

impl Op {
    pub fn of(self, args: impl Into<Vec<Expr>>) -> Expr {
        Expr { op: self, args: args.into() }
    }
}

pub fn number(value: i128) -> Expr {
    Op::Number(value).of([])
}

pub fn range(low: i128, high: i128) -> Expr {
    Op::Range { low_open: false, high_open: false }.of([number(low), number(high)])
}

pub fn truth(value: bool) -> Expr {
    Op::Truth(value).of([])
}

pub fn variable(name: Name) -> Expr {
    Op::Variable(name).of([])
}

pub fn compare(left: Expr, sign: &'static str, right: Expr) -> Expr {
    Op::Compare(vec![sign]).of([left, right])
}

pub fn arithmetic(left: Expr, sign: &'static str, right: Expr) -> Expr {
    Op::Arithmetic(sign).of([left, right])
}

pub fn not(formula: Expr) -> Expr {
    Op::Not.of([formula])
}

pub fn all(mut conjuncts: Vec<Expr>) -> Expr {
    if conjuncts.len() > 1 { Op::And.of(conjuncts) } else { conjuncts.pop().unwrap_or(truth(true)) }
}

impl Expr {
    pub fn has(&self, is_sought: &impl Fn(&Op) -> bool) -> bool {
        is_sought(&self.op) || self.args.iter().any(|arg| arg.has(is_sought))
    }

    /// The variable that this is, or of which it is a part.
    pub fn root(&self) -> Name {
        if let Op::Variable(name) = self.op { name } else { self.args[0].root() }
    }

    fn free_variables(&self) -> BTreeSet<Name> {
        let mut names = BTreeSet::new();
        for (position, arg) in self.args.iter().enumerate() {
            let is_bound = |name: Name| {
                position == 0
                    && matches!(self.op, Op::Quantified { binder, .. } | Op::Aggregate { binder, .. } if binder == name)
            };
            names.extend(arg.free_variables().into_iter().filter(|name| !is_bound(name)));
        }
        if let Op::Variable(name) = self.op {
            names.insert(name);
        }
        names
    }
}

#[derive(Clone)]
pub struct Command {
    pub action: Action,
    pub args: Vec<Expr>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// The targets, and then as many values.
    Assign,
    Step {
        sign: &'static str,
        is_prefix: bool,
    },
    /// The target, and the range if there is one.
    Choose,
    Swap,
    Print,
    Skip,
    Note,
    Test,
    Hole,
}

impl Action {
    pub fn of(self, args: impl Into<Vec<Expr>>) -> Command {
        Command { action: self, args: args.into() }
    }
}

impl Command {
    pub fn targets(&self) -> &[Expr] {
        match self.action {
            Action::Assign => &self.args[..self.args.len() / 2],
            Action::Step { .. } | Action::Choose | Action::Swap => &self.args[..1],
            _ => &[],
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Goto(Name),
    Return,
    Hole,
    /// `return {...}`, in triple form.
    ReturnToHole,
}

#[derive(Clone)]
pub struct Triple {
    pub source: Name,
    pub commands: Vec<Command>,
    pub end: End,
    /// In triple form. Otherwise only its first command may be a test.
    pub is_apart: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Body {
    Triples,
    Return,
    Hole,
}

#[derive(Clone)]
pub struct Label {
    pub name: Name,
    pub conjuncts: Vec<Expr>,
    pub measure: Option<Expr>,
    pub body: Body,
}

#[derive(Clone)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    /// The text has no body, and `body` is just one of the functions that it stands for.
    pub is_bodiless: bool,
}

#[derive(Clone)]
pub struct Axiom {
    pub formula: Expr,
    /// It was made to hold of the hidden body of a `def`, which no evaluation could confirm.
    pub holds_by_design: bool,
}

/// The first `meant` in the text is typed as `typed`.
#[derive(Clone)]
pub struct Slip {
    pub meant: String,
    pub typed: String,
}

#[derive(Clone, Default)]
pub struct Program {
    /// The machine integers, each with the name and the range of its type.
    pub widths: BTreeMap<Name, (&'static str, (i128, i128))>,
    pub defs: Vec<Def>,
    pub axioms: Vec<Axiom>,
    pub lemmas: Vec<Expr>,
    /// A run starts at the first. No other is named `S`.
    pub labels: Vec<Label>,
    pub triples: Vec<Triple>,
    pub slip: Option<Slip>,
    /// Each plain spelling is written the other way throughout.
    pub spellings: Vec<(&'static str, &'static str)>,
}

impl Program {
    pub fn label(&self, name: &str) -> Option<&Label> {
        self.labels.iter().find(|label| label.name == name)
    }

    pub fn def(&self, name: &str) -> Option<&Def> {
        self.defs.iter().find(|def| def.name == name)
    }

    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.triples.iter().flat_map(|triple| &triple.commands)
    }

    /// The segment that the start assertion allocates.
    pub fn allocation(&self, array: Name) -> Option<&Expr> {
        let allocations = self.labels[0].conjuncts.iter().filter(|conjunct| conjunct.op == Op::Allocated);
        allocations.map(|conjunct| &conjunct.args[0]).find(|segment| segment.root() == array)
    }

    pub fn assigned(&self) -> BTreeSet<Name> {
        self.commands().flat_map(Command::targets).map(Expr::root).collect()
    }

    /// Each expression that is part of no other, with the parameters in whose scope it stands.
    fn expressions(&self) -> impl Iterator<Item = (&Expr, &[Name])> {
        let in_labels = self.labels.iter().flat_map(|label| label.conjuncts.iter().chain(&label.measure));
        let in_commands = self.commands().flat_map(|command| &command.args);
        let outside_defs = in_labels
            .chain(in_commands)
            .chain(self.axioms.iter().map(|axiom| &axiom.formula))
            .chain(&self.lemmas);
        let bodies = self.defs.iter().filter(|def| !def.is_bodiless);
        outside_defs.map(|expr| (expr, &[][..])).chain(bodies.map(|def| (&def.body, &def.parameters[..])))
    }

    pub fn variables(&self) -> BTreeSet<Name> {
        let free = self.expressions().flat_map(|(expr, parameters)| {
            expr.free_variables().into_iter().filter(|name| !parameters.contains(name))
        });
        free.collect()
    }

    pub fn has(&self, is_sought: impl Fn(&Op) -> bool) -> bool {
        self.expressions().any(|(expr, _)| expr.has(&is_sought))
    }
}
