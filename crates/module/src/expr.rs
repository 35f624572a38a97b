//! Typed expressions. They are read from left to right, and `And`, `Or`, `Implies` and `Conditional` stop early.

use std::rc::Rc;

use liffig_syntax::{self as syntax, Comparison, DefId, LabelId, Name, Quantifier, Span, Type, VariableId};

#[derive(Clone, Debug)]
pub struct Expr<'s> {
    pub kind: Rc<Kind<'s>>,
    pub ty: Type,
    pub source: Source<'s>,
}

/// The operands of an operation have one type, but for the exponent of a power, which is an integer.
#[derive(Debug)]
pub enum Kind<'s> {
    /// ASCII digits, with a decimal point if it is a real.
    Number(Name),
    Bool(bool),
    Variable(VariableId),
    Local(Local),
    Assertion(LabelId),
    Call(DefId, Vec<Expr<'s>>),
    Unary(Unary, Expr<'s>),
    Binary(Binary, Expr<'s>, Expr<'s>),
    /// Of two scalars. `Eq` and `Ne` also take two arrays, and then speak of every index.
    Compare(Comparison, Expr<'s>, Expr<'s>),
    And(Vec<Expr<'s>>),
    Or(Vec<Expr<'s>>),
    Implies(Expr<'s>, Expr<'s>),
    Conditional(Expr<'s>, Expr<'s>, Expr<'s>),
    Index(Expr<'s>, Expr<'s>),
    /// The index of a matrix's cell. It has the type of an integer, but takes part in no arithmetic.
    Pair(Expr<'s>, Expr<'s>),
    /// The row (0) or the column (1) of such an index.
    Coordinate(usize, Expr<'s>),
    Quantified(Quantified<'s>),
    Aggregate(Aggregate<'s>),
    /// A formula or term about many cells or values. The `operands` are what is evaluated and must be safe; `meaning` is its value.
    Cellwise {
        operands: Vec<Operand<'s>>,
        meaning: Expr<'s>,
    },
    /// Of an array that is a `def`'s parameter, and so has the range that its caller gives it.
    Extent(Extent, Expr<'s>),
    /// The first is the second with the cells of the range rearranged, or finitely many if there is none.
    Rearranged(Expr<'s>, Expr<'s>, Option<Range<'s>>),
    SameMultiset(Stretch<'s>, Stretch<'s>),
    Printed(Expr<'s>),
    /// Its value at the start.
    Old(Expr<'s>),
    /// Nothing is known of its value.
    Opaque(Informal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Abs,
    Even,
    Odd,
    ToReal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    IsBounded,
    Low,
    High,
}

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Informal {
    Prose,
    Hole,
    Error,
}

/// A quantified name or a parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// Tells it from every other within one assertion, `def` or statement.
    pub id: usize,
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Quantified<'s> {
    pub quantifier: Quantifier,
    pub locals: Vec<Local>,
    pub range: Option<Range<'s>>,
    pub body: Expr<'s>,
}

/// A count is a sum of zeros and ones.
#[derive(Debug)]
pub struct Aggregate<'s> {
    pub combiner: Combiner,
    pub local: Local,
    pub range: Range<'s>,
    pub body: Expr<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combiner {
    Sum,
    Product,
    Max,
    Min,
}

/// Both ends are included. Those of a matrix are opposite corners of a rectangle.
#[derive(Clone, Debug)]
pub struct Range<'s> {
    pub low: Expr<'s>,
    pub high: Expr<'s>,
}

#[derive(Clone, Debug)]
pub struct Stretch<'s> {
    pub array: Expr<'s>,
    pub range: Range<'s>,
}

#[derive(Debug)]
pub enum Operand<'s> {
    /// A scalar, or a whole array.
    Value(Expr<'s>),
    Segment(Stretch<'s>, Span),
}

/// Where an expression comes from.
#[derive(Clone, Copy, Debug)]
pub enum Source<'s> {
    Text(&'s syntax::Expr),
    /// Two neighbours in a chain of comparisons.
    Link(&'s syntax::Expr, Comparison, &'s syntax::Expr),
    /// It spells out part of the text here.
    Within(Span),
}

impl Source<'_> {
    pub fn span(self) -> Span {
        match self {
            Source::Text(expr) => expr.span,
            Source::Link(left, _, right) => left.span.cover(right.span),
            Source::Within(span) => span,
        }
    }

    /// In the user's words, if it has any.
    pub fn written(self) -> Option<syntax::Expr> {
        match self {
            Source::Text(expr) => Some(expr.clone()),
            Source::Link(left, op, right) => Some(syntax::Expr::compare(left.clone(), op, right.clone())),
            Source::Within(_) => None,
        }
    }
}

impl<'s> Expr<'s> {
    pub(crate) fn new(kind: Kind<'s>, ty: Type, source: Source<'s>) -> Expr<'s> {
        Expr { kind: Rc::new(kind), ty, source }
    }

    pub fn span(&self) -> Span {
        self.source.span()
    }

    /// The parts on which its value depends. Assertions and `def`s are not entered.
    pub fn children(&self) -> Vec<&Expr<'s>> {
        fn ends<'a, 's>(range: impl Into<Option<&'a Range<'s>>>) -> impl Iterator<Item = &'a Expr<'s>>
        where
            's: 'a,
        {
            range.into().into_iter().flat_map(|range| [&range.low, &range.high])
        }
        match &*self.kind {
            Kind::Number(_)
            | Kind::Bool(_)
            | Kind::Variable(_)
            | Kind::Local(_)
            | Kind::Assertion(_)
            | Kind::Opaque(_) => Vec::new(),
            Kind::Unary(_, a)
            | Kind::Extent(_, a)
            | Kind::Coordinate(_, a)
            | Kind::Old(a)
            | Kind::Printed(a)
            | Kind::Cellwise { meaning: a, .. } => {
                vec![a]
            }
            Kind::Binary(_, a, b)
            | Kind::Compare(_, a, b)
            | Kind::Implies(a, b)
            | Kind::Index(a, b)
            | Kind::Pair(a, b) => {
                vec![a, b]
            }
            Kind::Call(_, all) | Kind::And(all) | Kind::Or(all) => all.iter().collect(),
            Kind::Conditional(condition, a, b) => vec![condition, a, b],
            Kind::Quantified(it) => ends(&it.range).chain([&it.body]).collect(),
            Kind::Aggregate(it) => ends(&it.range).chain([&it.body]).collect(),
            Kind::Rearranged(a, b, range) => [a, b].into_iter().chain(ends(range)).collect(),
            Kind::SameMultiset(a, b) => {
                [&a.array, &b.array].into_iter().chain(ends(&a.range)).chain(ends(&b.range)).collect()
            }
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr<'s>)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }
}
