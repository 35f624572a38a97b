//! Lemmas of division and modular arithmetic. Each holds for all values of its variables.

use super::atoms::Atoms;
use super::lemmas::natural;
use crate::{AtomId, Op, Sort, Term};

/// In a dividend with more atoms than this, none is asked whether it is a multiple of the divisor: each question
/// brings two more remainders.
const MOST_SUMMANDS: usize = 2;

fn is_zero(term: &Term) -> Term {
    term.equals(&Term::int(0))
}

/// t = d * (t/d) + t mod d  and  0 <= t mod d < |d|,  unless d = 0
pub(super) fn division(dividend: &Term, divisor: &Term) -> Term {
    let (zero, remainder) = (Term::int(0), dividend.modulo(divisor));
    let split =
        dividend.equals(&divisor.times(&dividend.over(divisor)).plus(&remainder)).and(&natural(&remainder));
    Term::some([
        Term::all([zero.lt(divisor), split.clone(), remainder.lt(divisor)]),
        Term::all([divisor.lt(&zero), split, remainder.lt(&divisor.negative())]),
        is_zero(divisor),
    ])
}

/// Within sums, products and the bases of natural powers, `t mod d` may be taken for `t` modulo `d`.
/// So may `t mod e`, where `d` divides `e`.
pub(super) fn drop_remainders(remainder: &Term) -> Option<Term> {
    fn strip(term: &Term, divisor: &Term, conditions: &mut Vec<Term>) -> Term {
        match term.parts() {
            (Op::Add | Op::Mul, _) => term.map_args(|part| strip(part, divisor, conditions)),
            (Op::Mod, [dividend, other]) => {
                if other != divisor {
                    conditions.extend([!is_zero(other), is_zero(&other.modulo(divisor))]);
                }
                strip(dividend, divisor, conditions)
            }
            (Op::Pow, [base, exponent]) => {
                conditions.push(natural(exponent));
                strip(base, divisor, conditions).pow(exponent)
            }
            _ => term.clone(),
        }
    }
    let [dividend, divisor] = remainder.args() else { return None };
    let mut conditions = vec![!is_zero(divisor)];
    let stripped = strip(dividend, divisor, &mut conditions);
    (stripped != *dividend)
        .then(|| Term::all(conditions).implies(&remainder.equals(&stripped.modulo(divisor))))
}

impl Atoms {
    /// d != 0 & x mod d = 0  =>  (t + u*x) mod d = t mod d,  for x = d and, if `thorough`, for each summand
    pub(super) fn drop_multiples(&mut self, remainder: &Term, thorough: bool) -> Vec<Term> {
        let [dividend, divisor] = remainder.args() else { return Vec::new() };
        let (whole, by) = (self.form(dividend), self.form(divisor).as_atom());
        let is_short_sum = (2..=MOST_SUMMANDS).contains(&whole.terms.len());
        let summands = whole.atoms().filter(|atom| thorough && is_short_sum && !self.is_product(*atom));
        let lemma = |multiple: AtomId| {
            let rest = whole.only(|atom, _| !self.factors(atom).contains(&multiple));
            let mut conditions = vec![!is_zero(divisor)];
            if Some(multiple) != by {
                conditions.push(is_zero(&self.number_term(multiple).modulo(divisor)));
            }
            let left = self.term_of(&rest, Sort::Int);
            let same = if left == Term::int(0) {
                is_zero(remainder)
            } else {
                remainder.equals(&left.modulo(divisor))
            };
            (rest != whole).then(|| Term::all(conditions).implies(&same))
        };
        match by.and_then(lemma) {
            Some(certain) => vec![certain],
            None => summands.filter_map(lemma).collect(),
        }
    }
}
