//! How the values that were not given follow from those that were, by the start assertion.
//!
//! `run` and the C `main` both apply these rules, so that they take the same arguments.

use liffig_syntax::{BinaryOp, Builtin, Expr, ExprKind, LabelId, Name, Program, Segment, Variable};

use crate::flow::is_array;
use crate::uses::{self, Names};

/// Of the rules whose needs are met and whose variable has no value, the first is applied, until none is left.
pub struct Rule<'a> {
    pub variable: &'a Variable,
    pub action: Action<'a>,
    /// The variables that must have values.
    pub needs: Names,
    /// The array whose elements must have been listed.
    pub needs_list: Option<&'a Variable>,
}

impl Rule<'_> {
    pub fn applies(&self, has_value: impl Fn(&Name) -> bool, is_listed: impl Fn(&Name) -> bool) -> bool {
        !has_value(&self.variable.name)
            && self.needs.iter().all(has_value)
            && self.needs_list.is_none_or(|list| is_listed(&list.name))
    }
}

pub enum Action<'a> {
    /// The scalar gets this value, in which [`LENGTH`] is the length of the list that the rule needs.
    Compute(Expr),
    /// The array gets the elements of the list, from this index on.
    Place(Expr),
    /// The array is only stored into, or has no stated range, and starts as zeros.
    Clear(Option<&'a Segment>),
}

/// How far on either side of the cells that were given an array with no stated range is kept in one piece.
pub const MARGIN: i64 = 1 << 20;

/// The same for a matrix, in rows and in columns.
pub const MATRIX_MARGIN: i64 = 1 << 10;

/// A bound name that no program can spell. Of a matrix it is the number of rows.
pub const LENGTH: &str = "#length";
/// The same for the number of columns.
pub const WIDTH: &str = "#width";

pub struct Start<'a> {
    program: &'a Program,
    /// Of the start assertion and the axioms.
    pub conjuncts: Vec<&'a Expr>,
    /// Arrays that the start assertion calls equal, in both orders.
    twins: Vec<(&'a Variable, &'a Variable)>,
}

impl<'a> Start<'a> {
    pub fn new(program: &'a Program, start: LabelId) -> Start<'a> {
        let axioms = program.axioms.iter().map(|axiom| &axiom.formula);
        let facts = std::iter::once(&program.labels[start].assertion).chain(axioms);
        let conjuncts: Vec<&Expr> = facts.flat_map(|fact| uses::conjuncts(program, fact)).collect();
        let twins = (conjuncts.iter().flat_map(|conjunct| uses::equalities(conjunct)))
            .filter_map(|(left, right)| equal_arrays(program, left, right))
            .flat_map(|(left, right)| [(left, right), (right, left)])
            .collect();
        Start { program, conjuncts, twins }
    }

    /// `array`, then every array that starts equal to it.
    fn with_twins(&self, array: &'a Variable) -> Vec<&'a Variable> {
        let mut all = vec![array];
        while let Some((_, twin)) =
            self.twins.iter().find(|(one, other)| all.contains(one) && !all.contains(other))
        {
            all.push(twin);
        }
        all
    }

    /// The range that `array` fills: its own allocation, or that of an array that it equals.
    pub fn range(&self, array: &'a Variable) -> Option<&'a Segment> {
        self.with_twins(array).into_iter().find_map(|twin| twin.allocation.as_ref())
    }

    /// `cleared` are the arrays that may start as zeros.
    pub fn rules(&self, cleared: &Names) -> Vec<Rule<'a>> {
        let mut rules = Vec::new();
        let mut defaults = Vec::new();
        for (left, right) in self.conjuncts.iter().flat_map(|conjunct| uses::equalities(conjunct)) {
            rules.extend(self.solutions(left, right, None));
        }
        for conjunct in &self.conjuncts {
            match &conjunct.kind {
                ExprKind::Binary(BinaryOp::Iff, left, right) => {
                    rules.extend(self.solutions(left, right, None))
                }
                ExprKind::Variable(_) => {
                    rules.extend(self.solutions(conjunct, &Expr::new(ExprKind::Bool(true)), None))
                }
                ExprKind::Not(flag) => {
                    rules.extend(self.solutions(flag, &Expr::new(ExprKind::Bool(false)), None))
                }
                _ => {}
            }
        }
        let arrays = || self.program.variables.iter().filter(|variable| is_array(variable));
        for array in arrays() {
            let range = self.range(array);
            let origin = || {
                if array.ty.is_matrix() {
                    Expr::pair(Expr::integer(0), Expr::integer(0))
                } else {
                    Expr::integer(0)
                }
            };
            let first = range.map_or_else(origin, first_index);
            for (side, length) in range.into_iter().flat_map(Segment::sides).zip([LENGTH, WIDTH]) {
                let (first, length) = (first_index(&side), Expr::new(ExprKind::Bound(length.into())));
                let end = Expr::binary(first.clone(), BinaryOp::Add, length);
                for list in self.with_twins(array).into_iter().filter(|_| array.allocation.is_some()) {
                    rules.extend(self.solutions(&end_index(&side), &end, Some(list)));
                    defaults.extend(self.solutions(&first, &Expr::integer(0), Some(list)));
                }
            }
            for list in self.with_twins(array) {
                let needs = uses::variables(self.program, &first);
                let action = Action::Place(first.clone());
                rules.push(Rule { variable: array, action, needs, needs_list: Some(list) });
            }
        }
        rules.extend(defaults);
        for array in arrays().filter(|array| self.with_twins(array).iter().any(|a| cleared.contains(&a.name)))
        {
            let range = self.range(array);
            let bounds = range.into_iter().flat_map(|range| [&range.low, &range.high]);
            let needs = bounds.flat_map(|bound| uses::variables(self.program, bound)).collect();
            rules.push(Rule { variable: array, action: Action::Clear(range), needs, needs_list: None });
        }
        rules
    }

    /// A rule for each scalar that `left = right` can be solved for.
    fn solutions(&self, left: &Expr, right: &Expr, needs_list: Option<&'a Variable>) -> Vec<Rule<'a>> {
        let mut solved = Vec::new();
        if !(self.is_many_valued(left) || self.is_many_valued(right)) {
            isolate(left, right.clone(), MOST_TERMS, &mut solved);
            isolate(right, left.clone(), MOST_TERMS, &mut solved);
        }
        let rule = |(name, value): (Name, Expr)| {
            let variable = self.program.variable(&name)?;
            let needs = uses::variables(self.program, &value);
            (!needs.contains(&name)).then_some(Rule {
                variable,
                action: Action::Compute(value),
                needs,
                needs_list,
            })
        };
        solved.into_iter().filter_map(rule).collect()
    }

    fn is_many_valued(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Variable(name) => self.program.variable(name).is_some_and(is_array),
            kind => matches!(kind, ExprKind::Segment(_)),
        }
    }
}

/// How deep in an equation a variable may stand and still be solved for.
const MOST_TERMS: usize = 8;

/// Solves `side = value` for each variable that `side` only adds, subtracts or multiplies by a literal.
/// An inexact division gives a value that the check of the start assertion then rejects.
fn isolate(side: &Expr, value: Expr, depth: usize, solved: &mut Vec<(Name, Expr)>) {
    let Some(depth) = depth.checked_sub(1) else { return };
    let is_factor =
        |e: &Expr| matches!(&e.kind, ExprKind::Number(n) if n.contains(|c| ('1'..='9').contains(&c)));
    match &side.kind {
        ExprKind::Variable(name) => solved.push((name.clone(), value)),
        ExprKind::Negate(inner) => {
            isolate(inner, Expr::binary(Expr::integer(0), BinaryOp::Sub, value), depth, solved)
        }
        kind => undone(side, &value)
            .filter(|(_, other, _)| !matches!(kind, ExprKind::Binary(BinaryOp::Mul, ..)) || is_factor(other))
            .for_each(|(operand, _, value)| isolate(operand, value, depth, solved)),
    }
}

/// Where a sum, difference or product equals `value`: each operand, the other one, and what the first then equals.
pub fn undone<'e>(
    side: &'e Expr,
    value: &Expr,
) -> impl Iterator<Item = (&'e Expr, &'e Expr, Expr)> + use<'e> {
    use BinaryOp::{Add, Div, Mul, Sub};
    let by = |op, other: &Expr| Expr::binary(value.clone(), op, other.clone());
    let ways = match &side.kind {
        ExprKind::Binary(Add, a, b) => vec![(a, b, by(Sub, b)), (b, a, by(Sub, a))],
        ExprKind::Binary(Sub, a, b) => {
            vec![(a, b, by(Add, b)), (b, a, Expr::binary((**a).clone(), Sub, value.clone()))]
        }
        ExprKind::Binary(Mul, a, b) => vec![(a, b, by(Div, b)), (b, a, by(Div, a))],
        _ => Vec::new(),
    };
    ways.into_iter().map(|(operand, other, value)| (&**operand, &**other, value))
}

/// The arrays of `a = b`, or of `a[m..n] = b[m..n]`.
fn equal_arrays<'a>(program: &'a Program, left: &Expr, right: &Expr) -> Option<(&'a Variable, &'a Variable)> {
    match (&left.kind, &right.kind) {
        (ExprKind::Variable(left), ExprKind::Variable(right)) => {
            Some((program.variable(left)?, program.variable(right)?)).filter(|(left, _)| is_array(left))
        }
        (ExprKind::Segment(left), ExprKind::Segment(right)) => {
            equal_arrays(program, &left.array, &right.array)
                .filter(|_| first_index(left).same(&first_index(right)))
        }
        _ => None,
    }
}

fn shifted(bound: &Expr, op: BinaryOp, is_shifted: bool) -> Expr {
    if is_shifted { Expr::binary(bound.clone(), op, Expr::integer(1)) } else { bound.clone() }
}

pub fn first_index(segment: &Segment) -> Expr {
    shifted(&segment.low, BinaryOp::Add, segment.low_open)
}

pub fn last_index(segment: &Segment) -> Expr {
    shifted(&segment.high, BinaryOp::Sub, segment.high_open)
}

/// One past the last index.
fn end_index(segment: &Segment) -> Expr {
    shifted(&segment.high, BinaryOp::Add, !segment.high_open)
}

pub fn length(segment: &Segment) -> Expr {
    let difference = Expr::binary(end_index(segment), BinaryOp::Sub, first_index(segment));
    Expr::new(ExprKind::Builtin(Builtin::Max, vec![difference, Expr::integer(0)]))
}
