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
    /// An array of two dimensions.
    Matrix(Scalar),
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
    /// A row and a column. Only as the index of a matrix, or as a corner of its segment.
    Pair(Box<Expr>, Box<Expr>),
    /// Only as an operand of `Compare`, or of one of the forms below that speak of segments.
    Segment(Box<Segment>),
    Quantified(Box<Quantified>),
    /// `sum k in lo..hi: e`. It has one binder, and a range.
    Aggregate(Box<Quantified<Aggregation>>),
    /// `sum(a[i..j))`; holds a segment. Never a count.
    SegmentAggregate(Aggregation, Box<Expr>),
    /// `x in lo..hi`: the value, and both ends, which are included.
    InRange(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `x in a[i..j)`: the value, then the segment.
    InSegment(Box<Expr>, Box<Expr>),
    /// `a[i..j) is sorted`; holds a segment.
    Sorted(Box<Expr>),
    /// `old(e)`: the variables in `e` stand for their values at the start. Only in assertions, notes and measures.
    Old(Box<Expr>),
    /// `a[m..n] is allocated`; holds a segment. Anywhere but in the start assertion it repeats what that says.
    Allocated(Box<Expr>),
    /// `a is a permutation of b`; both are whole arrays, or both segments.
    Permutation(Box<Expr>, Box<Expr>),
    /// `a[m..n] contains no elements other than x, y`; a segment or a whole array, then the values.
    OnlyElements(Box<Expr>, Vec<Expr>),
    /// `e has been printed`.
    Printed(Box<Expr>),
    /// The words as written.
    Prose(Name),
    /// Plain words or a quotation as a conjunct of a note. They claim nothing.
    Remark(Name),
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

/// Of a matrix it is a rectangle, whose ends are pairs and are both included.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub array: Expr,
    pub low: Expr,
    pub high: Expr,
    /// A round bracket leaves that end out.
    pub low_open: bool,
    pub high_open: bool,
}

/// Names with ranges of their own make nested quantifiers.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantified<Q = Quantifier> {
    pub quantifier: Q,
    /// Integers when there is a range.
    pub binders: Vec<Binder>,
    /// Both ends included: `[0..n)` is read as `0..n-1`. It applies to every binder, and is outside their scope.
    pub range: Option<(Expr, Expr)>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregation {
    Sum,
    Product,
    Max,
    Min,
    Count,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: Name,
    pub span: Span,
    pub ty: Type,
}

impl Type {
    pub const INT: Type = Type::Scalar(Scalar::Int);
    pub const REAL: Type = Type::Scalar(Scalar::Real);
    pub const BOOL: Type = Type::Scalar(Scalar::Bool);

    /// The type itself, or that of its elements.
    pub fn scalar(self) -> Scalar {
        let (Type::Scalar(scalar) | Type::Array(scalar) | Type::Matrix(scalar)) = self;
        scalar
    }

    /// Of one dimension or two.
    pub fn is_array(self) -> bool {
        matches!(self, Type::Array(_) | Type::Matrix(_))
    }

    pub fn is_matrix(self) -> bool {
        matches!(self, Type::Matrix(_))
    }
}

impl Builtin {
    pub const ALL: [Builtin; 5] = [Builtin::Even, Builtin::Odd, Builtin::Abs, Builtin::Min, Builtin::Max];

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Even => "even",
            Builtin::Odd => "odd",
            Builtin::Abs => "abs",
            Builtin::Min => "min",
            Builtin::Max => "max",
        }
    }
}

impl Aggregation {
    pub const ALL: [Aggregation; 5] =
        [Aggregation::Sum, Aggregation::Product, Aggregation::Max, Aggregation::Min, Aggregation::Count];

    pub fn name(self) -> &'static str {
        match self {
            Aggregation::Sum => "sum",
            Aggregation::Product => "product",
            Aggregation::Max => "max",
            Aggregation::Min => "min",
            Aggregation::Count => "count",
        }
    }

    pub fn named(name: &str) -> Option<Aggregation> {
        Aggregation::ALL.into_iter().find(|it| it.name() == name)
    }
}

impl Comparison {
    pub const ALL: [Comparison; 6] =
        [Comparison::Eq, Comparison::Ne, Comparison::Lt, Comparison::Le, Comparison::Gt, Comparison::Ge];

    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Eq => "=",
            Comparison::Ne => "!=",
            Comparison::Lt => "<",
            Comparison::Le => "<=",
            Comparison::Gt => ">",
            Comparison::Ge => ">=",
        }
    }

    pub fn holds<T: Ord>(self, a: &T, b: &T) -> bool {
        match self {
            Comparison::Eq => a == b,
            Comparison::Ne => a != b,
            Comparison::Lt => a < b,
            Comparison::Le => a <= b,
            Comparison::Gt => a > b,
            Comparison::Ge => a >= b,
        }
    }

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

/// Visits the children of an expression, by shared or by unique reference.
macro_rules! visit_children {
    ($kind:expr, $visit:ident, $($borrow:tt)+) => {{
        use ExprKind::*;
        match $kind {
            Number(_) | Bool(_) | Variable(_) | Bound(_) | Label(_) | Prose(_) | Remark(_) | Hole | Error => {}
            Negate(e) | Not(e) | Allocated(e) | Printed(e) | Sorted(e) | Old(e) | SegmentAggregate(_, e) => $visit(e),
            Binary(_, a, b) | Index(a, b) | Pair(a, b) | Permutation(a, b) | InSegment(a, b) => {
                $visit(a);
                $visit(b);
            }
            And(all) | Or(all) | Builtin(_, all) | Call(_, all) => {
                for e in all {
                    $visit(e);
                }
            }
            Compare(first, rest) => {
                $visit(first);
                for (_, e) in rest {
                    $visit(e);
                }
            }
            Conditional(c, a, b) | InRange(c, a, b) => {
                $visit(c);
                $visit(a);
                $visit(b);
            }
            Segment(s) => {
                $visit($($borrow)+ s.array);
                $visit($($borrow)+ s.low);
                $visit($($borrow)+ s.high);
            }
            Quantified(q) => {
                if let Some((low, high)) = $($borrow)+ q.range {
                    $visit(low);
                    $visit(high);
                }
                $visit($($borrow)+ q.body);
            }
            Aggregate(q) => {
                if let Some((low, high)) = $($borrow)+ q.range {
                    $visit(low);
                    $visit(high);
                }
                $visit($($borrow)+ q.body);
            }
            OnlyElements(a, values) => {
                $visit(a);
                for e in values {
                    $visit(e);
                }
            }
        }
    }};
}

impl Expr {
    /// An expression that stands nowhere in the text.
    pub fn new(kind: ExprKind) -> Expr {
        Expr { kind, span: Span::default() }
    }

    pub fn integer(value: i64) -> Expr {
        let size = Expr::new(ExprKind::Number(value.unsigned_abs().to_string().into()));
        if value < 0 { Expr::new(ExprKind::Negate(Box::new(size))) } else { size }
    }

    pub fn variable(name: &Name) -> Expr {
        Expr::new(ExprKind::Variable(name.clone()))
    }

    pub fn cell(array: &Expr, index: &Expr) -> Expr {
        Expr::new(ExprKind::Index(Box::new(array.clone()), Box::new(index.clone())))
    }

    pub fn compare(left: Expr, op: Comparison, right: Expr) -> Expr {
        Expr::new(ExprKind::Compare(Box::new(left), vec![(op, right)]))
    }

    pub fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
        Expr::new(ExprKind::Binary(op, Box::new(left), Box::new(right)))
    }

    /// The names that it binds. Their scope is its last child.
    pub fn binders(&self) -> &[Binder] {
        match &self.kind {
            ExprKind::Quantified(it) => &it.binders,
            ExprKind::Aggregate(it) => &it.binders,
            _ => &[],
        }
    }

    /// The names that it binds, and their scope.
    pub(crate) fn binding_mut(&mut self) -> Option<(&mut [Binder], &mut Expr)> {
        match &mut self.kind {
            ExprKind::Quantified(it) => Some((&mut it.binders, &mut it.body)),
            ExprKind::Aggregate(it) => Some((&mut it.binders, &mut it.body)),
            _ => None,
        }
    }

    /// In the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        let mut children = Vec::new();
        self.for_each_child_mut(|child| children.push(child));
        children
    }

    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        visit_children!(&self.kind, visit, &)
    }

    pub fn for_each_child_mut<'a>(&'a mut self, mut visit: impl FnMut(&'a mut Expr)) {
        visit_children!(&mut self.kind, visit, &mut)
    }

    /// Visits this expression and all inside it, parents first. Labels and `def`s are not entered.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }

    /// Whether this expression or one inside it passes `test`. Labels and `def`s are not entered.
    pub fn contains(&self, test: impl Fn(&ExprKind) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= test(&expr.kind));
        found
    }

    /// How many parts it has, itself among them.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// Whether it has no name that is bound outside it.
    pub fn is_closed(&self) -> bool {
        fn within<'e>(expr: &'e Expr, bound: &mut Vec<&'e Name>) -> bool {
            let outer = bound.len();
            bound.extend(expr.binders().iter().map(|it| &it.name));
            let is_closed = !matches!(&expr.kind, ExprKind::Bound(name) if !bound.contains(&name))
                && expr.children().into_iter().all(|child| within(child, bound));
            bound.truncate(outer);
            is_closed
        }
        within(self, &mut Vec::new())
    }

    /// The operands of nested `&`s; anything else is its own only conjunct.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::And(all) => all.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }
}
