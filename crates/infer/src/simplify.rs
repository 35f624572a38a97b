//! Tidies the sums that substitution leaves behind: `i-1+1 <= n` is `i <= n`, and `0 <= i-1` is `0 < i`.

use liffig_logic::Sort;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

use crate::phrasing::{conjunction, pairs};
use liffig_semantics::Translation;

/// Parts with their coefficients, in order of first occurrence, and a constant.
#[derive(Default)]
struct Sum {
    parts: Vec<(Expr, i64)>,
    constant: i64,
    /// How many leaves were read, to tell whether anything was merged.
    leaves: usize,
}

fn small_number(expr: &Expr) -> Option<i64> {
    let ExprKind::Number(digits) = &expr.kind else { return None };
    digits.parse::<i32>().ok().map(i64::from)
}

impl Sum {
    fn of(expr: &Expr) -> Option<Sum> {
        let mut sum = Sum::default();
        sum.add(expr, 1)?;
        sum.parts.retain(|(_, coefficient)| *coefficient != 0);
        Some(sum)
    }

    fn add(&mut self, expr: &Expr, factor: i64) -> Option<()> {
        match &expr.kind {
            ExprKind::Negate(inner) => self.add(inner, factor.checked_neg()?)?,
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), a, b) => {
                self.add(a, factor)?;
                self.add(b, if *op == BinaryOp::Add { factor } else { factor.checked_neg()? })?;
            }
            ExprKind::Binary(BinaryOp::Mul, a, b) if let Some(scale) = small_number(a) => {
                self.add(b, factor.checked_mul(scale)?)?
            }
            _ => {
                self.leaves += 1;
                match (small_number(expr), self.parts.iter_mut().find(|(part, _)| part.same(expr))) {
                    (Some(number), _) => {
                        self.constant = self.constant.checked_add(number.checked_mul(factor)?)?
                    }
                    (None, Some((_, coefficient))) => *coefficient = coefficient.checked_add(factor)?,
                    (None, None) => self.parts.push((expr.clone(), factor)),
                }
            }
        }
        (self.constant.unsigned_abs() < 1 << 60).then_some(())
    }

    fn is_shorter(&self) -> bool {
        (self.parts.len() + usize::from(self.constant != 0)).max(1) < self.leaves
    }

    /// Turns `r-y` against nothing into `r` against `y`, and says whether it did.
    fn hand_subtracted_to(&mut self, other: &mut Sum) -> bool {
        let (added, subtracted): (Vec<_>, Vec<_>) =
            self.parts.iter().cloned().partition(|(_, factor)| *factor > 0);
        let is_difference = !added.is_empty() && !subtracted.is_empty();
        if is_difference {
            self.parts = added;
            other.parts.extend(subtracted.into_iter().map(|(part, factor)| (part, factor.saturating_neg())));
        }
        is_difference
    }

    fn written(&self) -> Expr {
        let size =
            |coefficient: i64| Expr::new(ExprKind::Number(coefficient.unsigned_abs().to_string().into()));
        let scaled = self.parts.iter().map(|(part, coefficient)| match coefficient.unsigned_abs() {
            1 => (part.clone(), *coefficient < 0),
            _ => (Expr::binary(size(*coefficient), BinaryOp::Mul, part.clone()), *coefficient < 0),
        });
        let mut terms: Vec<(Expr, bool)> =
            scaled.chain((self.constant != 0).then(|| (size(self.constant), self.constant < 0))).collect();
        if let Some(positive) = terms.iter().position(|(_, is_negative)| !is_negative) {
            terms[..=positive].rotate_right(1);
        }
        let sum = terms.into_iter().fold(None, |sum, (term, is_negative)| match sum {
            None if is_negative => Some(Expr::new(ExprKind::Negate(Box::new(term)))),
            None => Some(term),
            Some(sum) => {
                Some(Expr::binary(sum, if is_negative { BinaryOp::Sub } else { BinaryOp::Add }, term))
            }
        });
        sum.unwrap_or_else(|| Expr::integer(0))
    }
}

/// An equivalent expression that is no harder to read.
pub fn simplified(translation: &Translation, expr: &Expr) -> Expr {
    let mut tidy = expr.clone();
    tidy.children_mut().into_iter().for_each(|child| *child = simplified(translation, child));
    let is_integer = |side: &Expr| translation.term(side).sort() == Sort::Int;
    match &tidy.kind {
        // A real that cancels would leave an integer, which divides differently.
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, ..)
            if translation.term(&tidy).sort() != Sort::Real =>
        {
            Sum::of(&tidy).filter(Sum::is_shorter).map_or(tidy, |sum| sum.written())
        }
        ExprKind::Compare(..) if tidy.children().into_iter().all(is_integer) => {
            let parts: Vec<Expr> = pairs(&tidy)
                .map(|(a, comparison, b)| {
                    balanced(a, comparison, b)
                        .unwrap_or_else(|| Expr::compare(a.clone(), comparison, b.clone()))
                })
                .collect();
            let is_unchanged = parts
                .iter()
                .zip(pairs(&tidy))
                .all(|(new, (a, op, b))| new.same(&Expr::compare(a.clone(), op, b.clone())));
            if is_unchanged { tidy } else { conjunction(parts) }
        }
        ExprKind::And(parts) => conjunction(parts.clone()),
        _ => tidy,
    }
}

/// Cancels what both sides share, and leaves at most one constant.
fn balanced(a: &Expr, comparison: Comparison, b: &Expr) -> Option<Expr> {
    use Comparison::*;
    let (mut left, mut right) = (Sum::of(a)?, Sum::of(b)?);
    let before = left.parts.len();
    left.parts.retain(|(part, coefficient)| {
        let shared = right.parts.iter().position(|(other, same)| other.same(part) && same == coefficient);
        shared.map(|position| right.parts.remove(position)).is_none()
    });
    let mut excess = right.constant - left.constant;
    if left.parts.is_empty() && right.parts.is_empty() {
        let holds = match comparison {
            Eq => excess == 0,
            Ne => excess != 0,
            Lt => excess > 0,
            Le => excess >= 0,
            Gt => excess < 0,
            Ge => excess <= 0,
        };
        return Some(Expr::new(ExprKind::Bool(holds)));
    }
    let has_offset = |side: &Sum| !side.parts.is_empty() && side.constant != 0;
    let is_against_number = left.parts.is_empty() || right.parts.is_empty();
    let absorbing = match (comparison, excess) {
        (Le, -1) => Some(Lt),
        (Lt, 1) => Some(Le),
        (Ge, 1) => Some(Gt),
        (Gt, -1) => Some(Ge),
        _ => None,
    };
    let offsets = usize::from(has_offset(&left)) + usize::from(has_offset(&right));
    let is_against_zero = is_against_number && (excess == 0 || absorbing.is_some());
    let gains = left.parts.len() < before
        || (is_against_zero && (left.hand_subtracted_to(&mut right) || right.hand_subtracted_to(&mut left)))
        || offsets == 2
        || (offsets == 1 && (is_against_number || absorbing.is_some()));
    gains.then_some(())?;
    if absorbing.is_some() {
        excess = 0;
    }
    (left.constant, right.constant) = if left.parts.is_empty() { (-excess, 0) } else { (0, excess) };
    Some(Expr::compare(left.written(), absorbing.unwrap_or(comparison), right.written()))
}
