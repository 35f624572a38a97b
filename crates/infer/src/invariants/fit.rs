//! The relations among the sampled values of monomials (Nguyen and others' DIG, 2012).
//!
//! Monomials are taken by rising degree, and a multiple of one that a relation already gives is left out. That is the
//! algorithm of Möller and Buchberger (1982), so no relation follows from the earlier ones.

use super::site::Quantity;
use super::span::{Added, Column, Span, product, residue};
use itertools::Itertools;
use liffig_logic::Number;
use liffig_syntax::{BinaryOp, Expr, ExprKind};

/// The work grows with the rows, and with the square of the columns.
const MOST_ROWS: usize = 200;
const MOST_COLUMNS: usize = 130;
/// An equation with more is no person's invariant, and most likely holds by chance.
const MOST_TERMS: usize = 9;
const SPARE_ROWS: usize = 4;

/// Positions among the quantities, ascending.
pub(super) type Monomial = Vec<usize>;
/// A sum that is zero, with integer coefficients.
pub(super) type Relation = Vec<(Number, Monomial)>;

#[derive(Clone)]
pub(super) struct Fit {
    columns: Vec<Column>,
    rows: usize,
    span: Span<Monomial>,
    /// The monomials that others give.
    pub leads: Vec<Monomial>,
}

impl Fit {
    pub fn new(columns: Vec<Column>, rows: usize) -> Fit {
        let mut fit = Fit { columns, rows, span: Span::new(), leads: Vec::new() };
        fit.add(Vec::new());
        fit
    }

    pub fn of(quantities: &[Quantity], states: usize) -> Fit {
        let rows = (0..states).unique_by(|row| quantities.iter().map(|it| &it.values[*row]).collect_vec());
        let rows = rows.take(MOST_ROWS).collect_vec();
        Fit::new(
            quantities.iter().map(|it| rows.iter().map(|row| residue(&it.values[*row])).collect()).collect(),
            rows.len(),
        )
    }

    /// The relation that gives it by the earlier ones, with its own term first.
    pub fn add(&mut self, monomial: Monomial) -> Option<Relation> {
        let divides = |lead: &Monomial| {
            lead.iter().all(|it| {
                lead.iter().filter(|own| *own == it).count()
                    <= monomial.iter().filter(|own| *own == it).count()
            })
        };
        if self.leads.iter().any(divides) || self.span.rank() >= MOST_COLUMNS {
            return None;
        }
        let column =
            monomial.iter().fold(vec![1; self.rows], |column, it| product(&column, &self.columns[*it]));
        let Added::Dependent(sum) = self.span.add(monomial.clone(), column) else { return None };
        self.leads.push(monomial.clone());
        // With hardly more states than monomials, some curve passes through them all.
        let sum = sum.filter(|it| {
            it.len() < MOST_TERMS
                && (monomial.len() < 2 || it.len() < 3 || self.rows > self.span.rank() + SPARE_ROWS)
        })?;
        let scale = sum.iter().fold(Number::ONE, |scale, (it, _)| &scale * &(it * &scale).denominator());
        let others = sum.into_iter().rev().map(|(it, monomial)| (-&(&it * &scale), monomial));
        Some([(scale.clone(), monomial)].into_iter().chain(others).collect())
    }

    pub fn add_degree(&mut self, among: &[usize], degree: usize) -> Vec<Relation> {
        let monomials = among.iter().copied().combinations_with_replacement(degree).take(4 * MOST_COLUMNS);
        // Those with the later variables come later, and so are the ones to be given by the others.
        let monomials = monomials.sorted_by_key(|it| it.iter().rev().copied().collect_vec());
        monomials.filter_map(|it| self.add(it)).collect()
    }
}

pub(super) fn number(value: &Number) -> Expr {
    let size = Expr::new(ExprKind::Number(value.abs().to_string().into()));
    if value.is_negative() { Expr::new(ExprKind::Negate(Box::new(size))) } else { size }
}

/// A sum of terms, of which the first is positive if any is.
pub(super) fn polynomial(terms: &[(Number, Monomial)], factor: &dyn Fn(usize) -> Expr) -> Expr {
    let mut terms = terms.to_vec();
    if let Some(positive) = terms.iter().position(|(it, _)| it.is_positive()) {
        terms[..=positive].rotate_right(1);
    }
    let sum = terms.iter().fold(None, |sum, (coefficient, monomial)| {
        let powers = monomial.iter().dedup_with_count().flat_map(|(count, it)| match count {
            ..=2 => vec![factor(*it); count],
            _ => vec![Expr::binary(factor(*it), BinaryOp::Pow, Expr::integer(count as i64))],
        });
        let size =
            (coefficient.abs() != Number::ONE || monomial.is_empty()).then(|| number(&coefficient.abs()));
        let term = size.into_iter().chain(powers).reduce(|a, b| Expr::binary(a, BinaryOp::Mul, b))?;
        Some(match (sum, coefficient.is_negative()) {
            (None, false) => term,
            (None, true) => Expr::new(ExprKind::Negate(Box::new(term))),
            (Some(sum), is_negative) => {
                Expr::binary(sum, if is_negative { BinaryOp::Sub } else { BinaryOp::Add }, term)
            }
        })
    });
    sum.unwrap_or_else(|| Expr::integer(0))
}

pub(super) fn negated(terms: &[(Number, Monomial)]) -> Relation {
    terms.iter().map(|(it, monomial)| (-it, monomial.clone())).collect()
}
