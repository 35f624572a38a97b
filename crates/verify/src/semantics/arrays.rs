//! What is said of many cells at once. An array as a whole stands for its allocated range, if it has one.
//!
//! Within a recursive `def` that range depends on the caller, so it travels in hidden parameters.

use liffig_logic::{Sort, Term};
use liffig_syntax::{Comparison, Expr, ExprKind};

use super::functions::{PARAMETER, parameter_position};
use super::{Informal, Scope, Semantics};

/// The cells of an array that one side of a comparison ranges over.
#[derive(Clone)]
struct Cells {
    array: Term,
    ends: Option<(Term, Term)>,
    is_whole: bool,
    /// When it is these cells. The range of a parameter has two cases.
    provided: Term,
}

impl Cells {
    fn all(&self, scope: &Scope, claim: impl FnOnce(Term, &Scope) -> Term) -> Term {
        let mut inner = scope.emptied();
        let index = inner.fresh(Sort::Int);
        let is_inside = self.ends.as_ref().map_or(Term::bool(true), |(low, high)| index.within(low, high));
        Term::forall(vec![index.clone()], &is_inside.implies(&claim(self.array.select(&index), &inner)))
    }
}

fn by_cases(cases: &[Cells], mut claim: impl FnMut(&Cells) -> Term) -> Term {
    Term::some(cases.iter().map(|cells| cells.provided.and(&claim(cells))))
}

/// Whether the array at this position among the parameters has a range, and its ends.
fn hidden_range(position: usize) -> [Term; 3] {
    [("bounded", Sort::Bool), ("low", Sort::Int), ("high", Sort::Int)]
        .map(|(part, sort)| Term::variable(format!("{PARAMETER}{position}.{part}"), sort))
}

impl Semantics<'_> {
    /// As [`hidden_range`], for any array variable.
    fn range_of(&self, array: &Term) -> [Term; 3] {
        if let Some(position) = parameter_position(array).filter(|_| array.sort().is_array()) {
            return hidden_range(position);
        }
        match array.as_variable().and_then(|name| self.allocation(name)) {
            Some((low, high)) => [Term::bool(true), low, high],
            None => no_range(),
        }
    }

    /// What a call with these arguments passes for a variable that the `def` reads.
    pub(super) fn passed_for(&self, read: &Term, arguments: &[Term]) -> Term {
        let passed = parameter_position(read).and_then(|position| {
            let part = hidden_range(position).iter().position(|hidden| hidden == read)?;
            Some(arguments.get(position).map_or_else(no_range, |array| self.range_of(array))[part].clone())
        });
        passed.unwrap_or_else(|| read.clone())
    }

    /// A segment or whole array, or else the one value that `expr` is.
    fn cells(&self, expr: &Expr, scope: &mut Scope) -> Result<Vec<Cells>, Term> {
        if let ExprKind::Segment(segment) = &expr.kind {
            let (array, ends) = (self.term_in(&segment.array, scope), Some(self.ends(segment, scope)));
            let is_array = array.sort().is_array();
            let cells = Cells { array, ends, is_whole: false, provided: Term::bool(true) };
            return if is_array { Ok(vec![cells]) } else { Err(self.mark(Informal::Error, Sort::Int)) };
        }
        let array = self.term_in(expr, scope);
        if !array.sort().is_array() {
            return Err(array);
        }
        let [is_bounded, low, high] = self.range_of(&array);
        let cases = [(!&is_bounded, None), (is_bounded, Some((low, high)))].into_iter();
        let possible = cases.filter(|(provided, _)| provided.as_bool() != Some(false));
        Ok(possible
            .map(|(provided, ends)| Cells { array: array.clone(), ends, is_whole: true, provided })
            .collect())
    }

    pub(super) fn comparison(
        &self,
        left: &Expr,
        comparison: Comparison,
        right: &Expr,
        scope: &mut Scope,
    ) -> Term {
        match (self.cells(left, scope), self.cells(right, scope)) {
            (Err(a), Err(b)) => self.relate(&a, comparison, &b),
            (Ok(a), Err(b)) => by_cases(&a, |a| a.all(scope, |cell, _| self.relate(&cell, comparison, &b))),
            (Err(a), Ok(b)) => by_cases(&b, |b| b.all(scope, |cell, _| self.relate(&a, comparison, &cell))),
            (Ok(a), Ok(b)) => by_cases(&a, |a| {
                by_cases(&b, |b| match comparison {
                    Comparison::Eq => self.equal(a, b, scope),
                    Comparison::Ne => !self.equal(a, b, scope),
                    Comparison::Lt | Comparison::Le | Comparison::Gt | Comparison::Ge => {
                        a.all(scope, |x, inner| b.all(inner, |y, _| self.relate(&x, comparison, &y)))
                    }
                })
            }),
        }
    }

    fn equal(&self, a: &Cells, b: &Cells, scope: &Scope) -> Term {
        match (&a.ends, &b.ends) {
            _ if a.array.sort() != b.array.sort() => self.mark(Informal::Error, Sort::Bool),
            (Some((low, high)), Some((b_low, b_high))) => a.array.same_sequence(
                (low, high),
                &b.array,
                (b_low, b_high),
                &scope.emptied().fresh(Sort::Int),
            ),
            _ if a.is_whole && b.is_whole => a.array.equals(&b.array),
            _ => self.mark(Informal::Error, Sort::Bool),
        }
    }

    pub(super) fn permutation(&self, a: &Expr, b: &Expr, scope: &mut Scope) -> Option<Term> {
        let (a, b) = (self.cells(a, scope).ok()?, self.cells(b, scope).ok()?);
        (a[0].array.sort() == b[0].array.sort()).then(|| {
            by_cases(&a, |a| {
                by_cases(&b, |b| match (a.ends.clone(), b.ends.clone()) {
                    (Some(range), Some(other)) => a.array.same_multiset(range, &b.array, other),
                    (range, _) => a.array.permutation_of(&b.array, range),
                })
            })
        })
    }

    pub(super) fn only_elements(&self, cells: &Expr, values: &[Expr], scope: &mut Scope) -> Option<Term> {
        let values: Vec<Term> = values.iter().map(|value| self.term_in(value, scope)).collect();
        let is_listed = |cell: Term, _: &Scope| {
            Term::some(values.iter().map(|value| self.relate(&cell, Comparison::Eq, value)))
        };
        Some(by_cases(&self.cells(cells, scope).ok()?, |cells| cells.all(scope, is_listed)))
    }
}

fn no_range() -> [Term; 3] {
    [Term::bool(false), Term::int(0), Term::int(0)]
}
