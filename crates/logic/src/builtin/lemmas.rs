//! What is true of each kind of atom. Every lemma here holds for all values of its variables.

use super::atoms::{Atoms, Kind};
use super::remainders::{division, drop_remainders};
use crate::{AtomId, Evaluator, Number, Op, Sort, State, Term, Theory};

/// Lemmas that bring in new atoms of their own kind stop at this generation. One step of a loop seldom needs a `def`
/// unfolded more than twice, and each unfolding multiplies the cases.
const LAST_UNFOLDED: u32 = 1;
/// Exponents are split into at most so many factors, so that a product of two such can still be multiplied out.
const MOST_FACTORS: i64 = 8;
/// For a call at constants. It is not charged to the budget, so it is kept to about a millisecond.
const COMPUTING_STEPS: u64 = 10_000;

pub(super) fn natural(term: &Term) -> Term {
    Term::int(0).le(term)
}

impl Atoms {
    pub(super) fn lemmas(&mut self, atom: AtomId, theory: &Theory) -> Vec<Term> {
        let (term, unfolds) = (self.all[atom].term.clone(), self.all[atom].generation <= LAST_UNFOLDED);
        let mut lemmas = match (self.all[atom].kind.clone(), term.parts()) {
            (Kind::Ite, (_, [condition, a, b])) => vec![condition.ite(&term.equals(a), &term.equals(b))],
            (Kind::Product(factors), _) => self.square(&term, &factors).into_iter().collect(),
            (_, (Op::Div, [dividend, divisor])) if term.sort() == Sort::Real => {
                vec![divisor.equals(&Term::int(0)).or(&term.times(divisor).equals(dividend))]
            }
            (_, (Op::Div, [dividend, divisor])) => vec![division(dividend, divisor)],
            (Kind::Remainder, (_, [dividend, divisor])) => vec![division(dividend, divisor)],
            (_, (Op::Mod, [dividend, divisor])) => {
                let mut lemmas = vec![division(dividend, divisor)];
                lemmas.extend(self.drop_multiples(&term, unfolds));
                lemmas.extend(drop_remainders(&term));
                lemmas
            }
            _ if let Some(fold) = term.as_fold() => {
                if self.is_shallow && fold.is_nested_extreme() {
                    vec![fold.of_one_term()]
                } else {
                    fold.laws()
                }
            }
            (_, (Op::Pow, [base, exponent])) => self.power(&term, base, exponent, unfolds),
            (_, (Op::Apply(name), args)) if let Some(function) = theory.function(name) => {
                let is_too_deep = self.is_shallow && self.all[atom].generation > 0;
                let unfolds = unfolds && !is_too_deep && !theory.has_closed_form(name);
                let value = computed(&term, theory).or_else(|| function.unfold(args).filter(|_| unfolds));
                value.map(|value| term.equals(&value)).into_iter().chain(function.laws(&term)).collect()
            }
            _ => Vec::new(),
        };
        lemmas.retain(|lemma| lemma.as_bool() != Some(true));
        lemmas
    }

    /// The lemmas of every power met so far, and of the powers that those bring in.
    pub(crate) fn lemmas_of_powers(&mut self, theory: &Theory) -> Vec<Term> {
        let (mut all, mut atom) = (Vec::new(), 0);
        while atom < self.all.len() {
            if *self.all[atom].term.op() == Op::Pow {
                self.generation = self.all[atom].generation + 1;
                let lemmas = self.lemmas(atom, theory);
                all.extend(lemmas.iter().map(|lemma| self.normalise(lemma)));
            }
            atom += 1;
        }
        all
    }

    /// x*x >= 0, and x*x >= |x| for integers
    fn square(&self, term: &Term, factors: &[AtomId]) -> Option<Term> {
        let is_square = factors.chunks(2).all(|pair| matches!(pair, [a, b] if a == b));
        match factors {
            [root, _] if is_square && term.sort() == Sort::Int => {
                let root = self.number_term(*root);
                Some(root.le(term).and(&root.negative().le(term)))
            }
            _ => is_square.then(|| natural(term)),
        }
    }

    fn power(&mut self, power: &Term, base: &Term, exponent: &Term, unfolds: bool) -> Vec<Term> {
        let (zero, one) = (Term::int(0), Term::int(1));
        let mut signs = vec![
            zero.le(base).implies(&zero.le(power)),
            zero.lt(base).implies(&zero.lt(power)),
            one.le(base).implies(&one.le(power)),
            base.equals(&one).implies(&power.equals(&one)),
        ];
        if power.sort() == Sort::Int {
            signs.push(one.lt(base).implies(&exponent.lt(power)));
        }
        let mut lemmas = vec![
            exponent.equals(&zero).implies(&power.equals(&one)),
            natural(exponent).implies(&Term::all(signs)),
        ];
        if unfolds {
            let splits = [self.split_base(power, base, exponent), self.split_exponent(power, base, exponent)];
            let splits: Vec<Term> = splits.into_iter().flatten().collect();
            lemmas.extend(if splits.is_empty() { vec![peeled(power, base, exponent)] } else { splits });
            lemmas.extend(self.undo_quotient(power, base, exponent));
        }
        lemmas
    }

    /// (x*y)^e = x^e * y^e for e >= 0
    fn split_base(&mut self, power: &Term, base: &Term, exponent: &Term) -> Option<Term> {
        let form = self.form(base);
        let [(atom, coefficient)] = &form.terms[..] else { return None };
        let scale = (*coefficient != Number::ONE).then(|| Term::number(coefficient.clone(), base.sort()));
        let factors: Vec<Term> =
            self.factors(*atom).iter().map(|factor| self.number_term(*factor)).chain(scale).collect();
        let product =
            factors.iter().map(|factor| factor.cast(base.sort()).pow(exponent)).reduce(|a, b| a.times(&b))?;
        (form.constant.is_zero() && factors.len() > 1)
            .then(|| natural(exponent).implies(&power.equals(&product)))
    }

    /// b^(c*t + k) = (b^t)^c * b^k for t >= 0 and natural c and k, and likewise for longer sums.
    fn split_exponent(&mut self, power: &Term, base: &Term, exponent: &Term) -> Option<Term> {
        let form = self.form(exponent);
        let small = |number: &Number| {
            number.to_i64().filter(|count| (0..=MOST_FACTORS).contains(count)).map(Term::int)
        };
        if form.as_atom().is_some() {
            return None;
        }
        let mut product = base.pow(&small(&form.constant)?);
        let mut conditions = Vec::new();
        for (atom, coefficient) in &form.terms {
            let part = self.number_term(*atom);
            product = product.times(&base.pow(&part).pow(&small(coefficient)?));
            conditions.push(natural(&part));
        }
        let splits = Term::all(conditions);
        Some(splits.and(&power.equals(&product)).or(&(!splits).and(&peeled(power, base, exponent))))
    }

    /// b^t = (b^(t/c))^c * b^r where t mod c = r and t/c >= 0
    fn undo_quotient(&mut self, power: &Term, base: &Term, exponent: &Term) -> Option<Term> {
        let quotient = self.form(exponent).as_atom()?;
        let (Kind::Quotient, [dividend, divisor]) =
            (&self.all[quotient].kind, self.all[quotient].term.args())
        else {
            return None;
        };
        let count = divisor.as_number()?.to_i64().filter(|count| *count <= MOST_FACTORS / 2)?;
        let cases = (0..count).map(Term::int).map(|remainder| {
            let product = power.pow(divisor).times(&base.pow(&remainder));
            dividend.modulo(divisor).equals(&remainder).and(&base.pow(dividend).equals(&product))
        });
        Some(natural(exponent).implies(&Term::some(cases)))
    }
}

/// The value of a call whose arguments are all numbers.
fn computed(call: &Term, theory: &Theory) -> Option<Term> {
    call.is_constant_call().then_some(())?;
    let state = State::default();
    let mut evaluator = Evaluator::new(theory, &state);
    evaluator.steps = COMPUTING_STEPS;
    Term::constant(&evaluator.value(call).ok()?, call.sort())
}

/// b^e = b * b^(e-1) for e >= 1
fn peeled(power: &Term, base: &Term, exponent: &Term) -> Term {
    Term::int(1).le(exponent).implies(&power.equals(&base.times(&base.pow(&exponent.offset(-1)))))
}
