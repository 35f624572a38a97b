//! Terms and formulas as the user wrote them, with names resolved.

use std::sync::Arc;

use crate::{LabelId, Span};

pub type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int,
    Real,
    Bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Scalar(Scalar),
    Array(Scalar),
}

/// Brackets leave no node of their own; the span of a bracketed expression includes them.
///
/// An expression's type follows from its parts: arithmetic is real when an operand is, and an integer is
/// widened wherever a real is wanted. What does not type-check is replaced by [`ExprKind::Error`].
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// ASCII digits; with a decimal point it is a real.
    Number(Name),
    Bool(bool),
    /// A variable or constant of the program. A result parameter keeps its star, `*j`; `a[]` is `a`.
    Variable(Name),
    /// A name bound by a quantifier, or a parameter of the enclosing `def`.
    Bound(Name),
    /// Stands for that label's assertion. Never part of a cycle.
    Label(LabelId),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// `m <= f < s` is `m` with `[(Le, f), (Lt, s)]`. Operands may be segments or whole arrays.
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    /// A `def`, with as many arguments as it has parameters.
    Call(Name, Vec<Expr>),
    /// The array, then the index.
    Index(Box<Expr>, Box<Expr>),
    /// Only as an operand of `Compare`, `Allocated` or `OnlyElements`.
    Segment(Box<Segment>),
    Quantified(Box<Quantified>),
    /// `a[m..n] is allocated`; holds a segment. Anywhere but in the start assertion it repeats what that says.
    Allocated(Box<Expr>),
    /// `a is a permutation of b`; both are whole arrays.
    Permutation(Box<Expr>, Box<Expr>),
    /// `a[m..n] contains no elements other than x, y`; a segment or a whole array, then the values.
    OnlyElements(Box<Expr>, Vec<Expr>),
    /// `e has been printed`.
    Printed(Box<Expr>),
    /// The words as written.
    Prose(Name),
    /// `...` as an assertion or one of its conjuncts.
    Hole,
    /// Text for which an error has been reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// `min` and `max` take two or more arguments, the others one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Even,
    Odd,
    Abs,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub array: Expr,
    pub low: Expr,
    pub high: Expr,
    /// A round bracket leaves that end out.
    pub low_open: bool,
    pub high_open: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Quantified {
    pub quantifier: Quantifier,
    /// Scalars; integers when there is a range.
    pub binders: Vec<Binder>,
    /// Both ends included. It applies to every binder, and is outside their scope.
    pub range: Option<(Expr, Expr)>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
    pub ty: Type,
}

impl Comparison {
    /// `a op b` fails exactly when `a op.negated() b` holds, for scalars.
    pub fn negated(self) -> Comparison {
        use Comparison::*;
        match self {
            Eq => Ne,
            Ne => Eq,
            Lt => Ge,
            Le => Gt,
            Gt => Le,
            Ge => Lt,
        }
    }

    /// `a op b` says the same as `b op.mirrored() a`.
    pub fn mirrored(self) -> Comparison {
        use Comparison::*;
        match self {
            Eq | Ne => self,
            Lt => Gt,
            Le => Ge,
            Gt => Lt,
            Ge => Le,
        }
    }
}

/// Lists the children of an expression, by shared or by unique reference.
macro_rules! children {
    ($kind:expr, $($borrow:tt)+) => {{
        use ExprKind::*;
        match $kind {
            Number(_) | Bool(_) | Variable(_) | Bound(_) | Label(_) | Prose(_) | Hole | Error => vec![],
            Negate(e) | Not(e) | Allocated(e) | Printed(e) => vec![$($borrow)+ **e],
            Binary(_, a, b) | Index(a, b) | Permutation(a, b) => vec![$($borrow)+ **a, $($borrow)+ **b],
            And(all) | Or(all) | Builtin(_, all) | Call(_, all) => all.into_iter().collect(),
            Compare(first, rest) => {
                std::iter::once($($borrow)+ **first).chain(rest.into_iter().map(|(_, e)| e)).collect()
            }
            Conditional(c, a, b) => vec![$($borrow)+ **c, $($borrow)+ **a, $($borrow)+ **b],
            Segment(s) => vec![$($borrow)+ s.array, $($borrow)+ s.low, $($borrow)+ s.high],
            Quantified(q) => match $($borrow)+ q.range {
                Some((low, high)) => vec![low, high, $($borrow)+ q.body],
                None => vec![$($borrow)+ q.body],
            },
            OnlyElements(a, values) => std::iter::once($($borrow)+ **a).chain(values).collect(),
        }
    }};
}

impl Expr {
    /// An expression that stands nowhere in the text.
    pub fn new(kind: ExprKind) -> Expr {
        Expr { kind, span: Span::default() }
    }

    pub fn compare(left: Expr, op: Comparison, right: Expr) -> Expr {
        Expr::new(ExprKind::Compare(Box::new(left), vec![(op, right)]))
    }

    pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
        Expr::new(ExprKind::Binary(op, Box::new(left), Box::new(right)))
    }

    /// In the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        children!(&self.kind, &)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        children!(&mut self.kind, &mut)
    }

    /// Visits this expression and all inside it, parents first. Labels and `def`s are not entered.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// The operands of nested `&`s; anything else is its own only conjunct.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::And(all) => all.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }
}
