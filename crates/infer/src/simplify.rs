//! Tidies the sums that substitution leaves behind: `i-1+1 <= n` is `i <= n`, and `0 <= i-1` is `0 < i`.

use liffig_logic::{Linear, Number, Sort};
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

use crate::phrasing::{conjunction, negation, pairs};
use liffig_semantics::Translation;

/// The atoms of linear forms: the parts that are no sums, in order of first occurrence.
#[derive(Default)]
struct Summands<'e> {
    parts: Vec<&'e Expr>,
    /// How many leaves were read, to tell whether anything was merged.
    leaves: usize,
}

/// A longer number reads better as it was written.
fn small_number(expr: &Expr) -> Option<Number> {
    let ExprKind::Number(digits) = &expr.kind else { return None };
    digits.parse::<i32>().ok().map(|small| i64::from(small).into())
}

impl<'e> Summands<'e> {
    fn form(&mut self, expr: &'e Expr) -> Linear {
        match &expr.kind {
            ExprKind::Negate(inner) => self.form(inner).negated(),
            ExprKind::Binary(BinaryOp::Add, a, b) => self.form(a).plus(&self.form(b), &Number::ONE),
            ExprKind::Binary(BinaryOp::Sub, a, b) => self.form(a).minus(&self.form(b)),
            ExprKind::Binary(BinaryOp::Mul, a, b) if let Some(scale) = small_number(a) => {
                self.form(b).scaled(&scale)
            }
            _ => {
                self.leaves += 1;
                small_number(expr).map(Linear::constant).unwrap_or_else(|| {
                    let atom = self.parts.iter().position(|part| part.same(expr)).unwrap_or(self.parts.len());
                    self.parts.extend((atom == self.parts.len()).then_some(expr));
                    Linear::atom(atom)
                })
            }
        }
    }

    fn written(&self, form: &Linear) -> Expr {
        let size = |number: &Number| Expr::new(ExprKind::Number(number.abs().to_string().into()));
        let scaled = form.terms.iter().map(|(atom, coefficient)| match self.parts[*atom].clone() {
            part if coefficient.abs() == Number::ONE => (part, coefficient.is_negative()),
            part => (Expr::binary(size(coefficient), BinaryOp::Mul, part), coefficient.is_negative()),
        });
        let constant =
            (!form.constant.is_zero()).then(|| (size(&form.constant), form.constant.is_negative()));
        let mut terms: Vec<(Expr, bool)> = scaled.chain(constant).collect();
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

/// The sum with like parts merged, if that shortens it.
fn merged(sum: &Expr) -> Option<Expr> {
    let mut summands = Summands::default();
    let form = summands.form(sum);
    let length = (form.terms.len() + usize::from(!form.constant.is_zero())).max(1);
    (length < summands.leaves).then(|| summands.written(&form))
}

/// Turns `r-y` against nothing into `r` against `y`, and says whether it did.
fn hand_over_subtracted(from: &mut Linear, to: &mut Linear) -> bool {
    let added = from.only(|_, coefficient| coefficient.is_positive());
    let is_difference = !added.terms.is_empty() && added != *from;
    if is_difference {
        *to = to.minus(&from.minus(&added));
        *from = added;
    }
    is_difference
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
            merged(&tidy).unwrap_or(tidy)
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
        ExprKind::Binary(BinaryOp::Iff | BinaryOp::Implies, a, b) if a.kind == ExprKind::Bool(true) => {
            (**b).clone()
        }
        ExprKind::Binary(BinaryOp::Iff, a, b) if a.kind == ExprKind::Bool(false) => negation(translation, b),
        ExprKind::And(parts) => conjunction(parts.clone()),
        _ => tidy,
    }
}

/// Cancels what both sides share, and leaves at most one constant.
fn balanced(a: &Expr, comparison: Comparison, b: &Expr) -> Option<Expr> {
    use Comparison::*;
    let mut summands = Summands::default();
    let (a, b) = (summands.form(a), summands.form(b));
    let unshared =
        |side: &Linear, other: &Linear| side.only(|atom, own| other.coefficient(atom) != Some(own));
    let (mut left, mut right) = (unshared(&a, &b), unshared(&b, &a));
    let mut excess = (&right.constant - &left.constant).to_i64()?;
    if left.terms.is_empty() && right.terms.is_empty() {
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
    let has_offset = |side: &Linear| !side.terms.is_empty() && !side.constant.is_zero();
    let is_against_number = left.terms.is_empty() || right.terms.is_empty();
    let absorbing = match (comparison, excess) {
        (Le, -1) => Some(Lt),
        (Lt, 1) => Some(Le),
        (Ge, 1) => Some(Gt),
        (Gt, -1) => Some(Ge),
        _ => None,
    };
    let offsets = usize::from(has_offset(&left)) + usize::from(has_offset(&right));
    let is_against_zero = is_against_number && (excess == 0 || absorbing.is_some());
    let gains = left != a
        || (is_against_zero
            && (hand_over_subtracted(&mut left, &mut right) || hand_over_subtracted(&mut right, &mut left)))
        || offsets == 2
        || (offsets == 1 && (is_against_number || absorbing.is_some()));
    gains.then_some(())?;
    if absorbing.is_some() {
        excess = 0;
    }
    (left.constant, right.constant) = if left.terms.is_empty() {
        (-&Number::from(excess), Number::ZERO)
    } else {
        (Number::ZERO, excess.into())
    };
    Some(Expr::compare(summands.written(&left), absorbing.unwrap_or(comparison), summands.written(&right)))
}
