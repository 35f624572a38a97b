//! What is true of every fold. Each law holds for all values of its variables, by induction on the range's length.

use super::{Combiner, Fold, INNER, captured_position, is_index};
use crate::builtin::{constant_difference, solve};
use crate::{Number, Op, Sort, Term};

/// A sum or product over a range of a constant length up to this is spelt out.
const LONGEST_WRITTEN_OUT: i64 = 16;

impl Fold<'_> {
    fn length(&self) -> Term {
        self.high.minus(self.low).offset(1)
    }

    fn is_empty(&self) -> Term {
        self.high.lt(self.low)
    }

    /// That every term passes the test.
    fn each(&self, test: impl Fn(&Term) -> Term) -> Term {
        let (index, body) = self.opened();
        Term::forall(vec![index.clone()], &index.within(self.low, self.high).implies(&test(&body)))
    }

    fn some(&self, test: impl Fn(&Term) -> Term) -> Term {
        !self.each(|term| !test(term))
    }

    /// The laws that are always worth knowing. The folds that they bring in have smaller bodies or fewer stores.
    pub(crate) fn laws(&self) -> Vec<Term> {
        let Some(unit) = self.combiner.unit() else { return vec![self.extreme()] };
        let length = constant_difference(self.high, self.low).and_then(|span| span.to_i64()?.checked_add(1));
        if let Some(length) = length.filter(|length| *length <= LONGEST_WRITTEN_OUT) {
            return self.by_terms(length).into_iter().collect();
        }
        let mut laws = vec![self.is_empty().implies(&self.term.equals(&Term::int(unit))), self.of_one_term()];
        laws.extend(self.bounds().map(|bounds| self.is_empty().or(&bounds)));
        laws.extend(self.after_swap());
        laws.extend((0..self.captured.len()).find_map(|position| self.after_store(position)));
        laws
    }

    pub(crate) fn of_one_term(&self) -> Term {
        self.low.equals(self.high).implies(&self.term.equals(&self.at(self.high)))
    }

    /// A maximum or minimum of such. Each instance of its law brings in another law with quantifiers.
    pub(crate) fn is_nested_extreme(&self) -> bool {
        let is_extreme = |part: &Term| part.as_fold().is_some_and(|it| it.combiner.unit().is_none());
        is_extreme(self.term) && self.body.any(&mut |part| is_extreme(part))
    }

    /// Its value if its range has this length.
    pub(crate) fn by_terms(&self, length: i64) -> Option<Term> {
        let terms = || (0..length).map(|step| self.at(&self.low.offset(step)));
        if self.combiner.unit().is_some() {
            return Some(self.term.equals(&self.written_out(self.low, length)?));
        }
        // Nested conditionals would double in size with each term.
        Some(
            Term::all(terms().map(|it| self.is_beyond(&it)))
                .and(&Term::some(terms().map(|it| self.term.equals(&it)))),
        )
    }

    fn is_beyond(&self, term: &Term) -> Term {
        if self.combiner == Combiner::Max { term.le(self.term) } else { self.term.le(term) }
    }

    /// This says all that there is to say of a maximum or minimum.
    fn extreme(&self) -> Term {
        self.is_empty().or(&self.each(|it| self.is_beyond(it)).and(&self.some(|it| it.equals(self.term))))
    }

    /// For a range that is not empty: what follows if the terms are all the same, or lie between two numbers.
    fn bounds(&self) -> Option<Term> {
        let (index, body) = self.opened();
        match (self.combiner, body.contains(&index)) {
            (Combiner::Sum, false) => Some(self.term.equals(&self.length().times(&body))),
            (Combiner::Product, false) => Some(self.term.equals(&body.pow(&self.length()))),
            (Combiner::Sum, true) => {
                let [least, most] =
                    interval(&body)?.map(|end| Term::number(end, body.sort()).times(&self.length()));
                Some(self.term.within(&least, &most))
            }
            (Combiner::Product, true) | (Combiner::Max | Combiner::Min, _) => None,
        }
    }

    /// The array of which the body reads the cell at the index, if that is all that it does with the index.
    pub(crate) fn elementwise_array(&self) -> Option<&Term> {
        fn reads(part: &Term, positions: &mut Vec<usize>) -> Option<()> {
            match part.parts() {
                (Op::Select, [array, index]) if is_index(index) => positions.push(captured_position(array)?),
                _ if is_index(part) => return None,
                (_, args) => args.iter().try_for_each(|arg| reads(arg, positions))?,
            }
            Some(())
        }
        let mut positions = Vec::new();
        reads(self.body, &mut positions)?;
        let array = &self.captured[*positions.first()?];
        let mut all = self.captured.iter().enumerate();
        all.all(|(at, it)| (it == array) == positions.contains(&at)).then_some(array)
    }

    /// With `new` for each captured `old`.
    pub(crate) fn reading(&self, old: &Term, new: &Term) -> Term {
        self.term.map_args(|arg| if arg == old { new } else { arg }.clone())
    }

    /// The order of the terms does not matter.
    fn after_swap(&self) -> Option<Term> {
        let array = self.elementwise_array()?;
        let (Op::Store, [below, j, _]) = array.parts() else { return None };
        let (Op::Store, [original, i, _]) = below.parts() else { return None };
        let are_inside = i.within(self.low, self.high).and(&j.within(self.low, self.high));
        (*array == original.swapped(i, j))
            .then(|| are_inside.implies(&self.term.equals(&self.reading(array, original))))
    }

    /// A store to an array that is read at `k+c` or `c-k` changes one term at most.
    fn after_store(&self, position: usize) -> Option<Term> {
        let (Op::Store, [below, cell, _]) = self.captured[position].parts() else { return None };
        let read_at = index_of_read(self.body, position)?;
        let is_inner = |part: &Term| part.as_variable().is_some_and(|name| name.starts_with(INNER));
        let (index, _) = self.opened();
        let read_at = (!read_at.any(&mut |part| is_inner(part))).then(|| self.filled(read_at, &index, 0))?;
        let changed = solve(&read_at, &index, cell)?;

        let mut args = self.term.args().to_vec();
        args[position + 2] = below.clone();
        let before = self.term.rebuild(args);
        let before = before.as_fold()?;
        let after = if self.combiner == Combiner::Sum {
            self.term.equals(&before.term.minus(&before.at(&changed)).plus(&self.at(&changed)))
        } else {
            let (left, right) =
                (before.over(self.low, &changed.offset(-1)), before.over(&changed.offset(1), self.high));
            Term::all([self, &before].map(|it| it.term.equals(&left.times(&it.at(&changed)).times(&right))))
        };
        Some(changed.within(self.low, self.high).ite(&after, &self.term.equals(before.term)))
    }

    /// Into the terms before the index `cut`, and the rest.
    pub(crate) fn split(&self, cut: &Term) -> Term {
        let parts = self.combiner.combine(&self.over(self.low, &cut.offset(-1)), &self.over(cut, self.high));
        self.low.lt(cut).and(&cut.le(self.high)).implies(&self.term.equals(&parts))
    }

    /// A sum is a difference of two prefix sums. For a solver, this one law stands for every split.
    pub(crate) fn by_prefixes(&self) -> Option<Term> {
        let prefix = |end: &Term| {
            let args = self.captured.iter().chain([end]).cloned().collect();
            Term::apply(format!("#prefix.{:x}", self.body.fingerprint()), args, self.term.sort())
        };
        let end = self.high.offset(1);
        (self.combiner == Combiner::Sum)
            .then(|| self.low.le(&end).implies(&self.term.equals(&prefix(&end).minus(&prefix(self.low)))))
    }

    /// Of two sums that are as long, the greater has a greater term. Two products that differ do so in a term.
    pub(crate) fn compared_with(&self, other: &Fold) -> Option<Term> {
        (self.combiner == other.combiner && self.combiner.unit().is_some()).then_some(())?;
        let name = format!("#index.{:x}.{:x}", self.term.fingerprint(), other.term.fingerprint());
        let index = Term::variable(name, Sort::Int);
        let there =
            if self.low == other.low { index.clone() } else { index.plus(&other.low.minus(self.low)) };
        let fits = |a: &Term, b: &Term| if self.combiner == Combiner::Sum { a.le(b) } else { a.equals(b) };
        let termwise = index.within(self.low, self.high).implies(&fits(&self.at(&index), &other.at(&there)));
        let premise = self.length().equals(&other.length()).and(&Term::forall(vec![index], &termwise));
        Some(fits(self.term, other.term).or(&!premise))
    }

    /// What the terms' sides of 0 and 1 say of the whole.
    pub(crate) fn signs(&self) -> Vec<Term> {
        let (zero, one, whole) = (Term::int(0), Term::int(1), self.term);
        let inherits = |test: &dyn Fn(&Term) -> Term| test(whole).or(&!self.each(test));
        match self.combiner {
            Combiner::Sum => vec![
                inherits(&|it| zero.le(it)),
                inherits(&|it| it.le(&zero)),
                self.length().le(whole).or(&self.some(|it| it.lt(&one))),
            ],
            Combiner::Product => vec![
                inherits(&|it| zero.le(it)),
                inherits(&|it| zero.lt(it)),
                inherits(&|it| one.le(it)),
                inherits(&|it| !it.equals(&zero)),
                inherits(&|it| it.equals(&one)),
            ],
            Combiner::Max | Combiner::Min => Vec::new(),
        }
    }

    /// What the whole says of each term.
    pub(crate) fn of_terms(&self) -> Vec<Term> {
        let (zero, one, whole) = (Term::int(0), Term::int(1), self.term);
        match self.combiner {
            Combiner::Sum if let Some(ends) = interval(&self.opened().1) => {
                let [least, most] =
                    ends.map(|end| Term::number(end, whole.sort()).times(&self.high.minus(self.low)));
                vec![self.each(|it| whole.within(&least.plus(it), &most.plus(it)))]
            }
            Combiner::Sum => vec![
                self.each(|it| zero.le(it)).implies(&self.each(|it| it.le(whole))),
                self.each(|it| it.le(&zero)).implies(&self.each(|it| whole.le(it))),
            ],
            Combiner::Product => vec![
                whole.equals(&zero).or(&self.each(|it| !it.equals(&zero))),
                self.each(|it| one.le(it)).implies(&self.each(|it| it.le(whole))),
            ],
            Combiner::Max | Combiner::Min => Vec::new(),
        }
    }

    /// Some term is no less than the mean, and some no greater.
    pub(crate) fn mean(&self) -> Vec<Term> {
        let times = |it: &Term| self.length().times(it);
        let sides = [self.some(|it| self.term.le(&times(it))), self.some(|it| times(it).le(self.term))];
        sides.iter().filter(|_| self.combiner == Combiner::Sum).map(|it| self.is_empty().or(it)).collect()
    }
}

/// A fold that looks at each cell by itself has one value on two stretches that hold the same values. This says so of
/// the permutations among `facts`, and the folds in them that no quantifier bears on.
pub(crate) fn kept_by_permutations(facts: &[Term]) -> Vec<Term> {
    fn outer_folds<'t>(term: &'t Term, found: &mut Vec<Fold<'t>>) {
        found.extend(term.as_fold());
        term.args().iter().filter(|_| term.as_quantified().is_none()).for_each(|arg| outer_folds(arg, found));
    }
    let mut laws = Vec::new();
    for fact in facts.iter().filter(|fact| fact.is_permutation()) {
        let ([a, b, low, high, b_low, b_high] | [a, b, low @ b_low, high @ b_high]) = fact.args() else {
            continue;
        };
        let mut folds = Vec::new();
        facts.iter().for_each(|fact| outer_folds(fact, &mut folds));
        for (fold, array) in folds.iter().filter_map(|fold| Some((fold, fold.elementwise_array()?))) {
            if array.sort() != a.sort() {
                continue;
            }
            let on = |new: &Term, low, high| Some(fold.reading(array, new).as_fold()?.over(low, high));
            let both =
                on(a, low, high).zip(on(b, b_low, b_high)).filter(|_| array.contains(a) || array.contains(b));
            laws.extend(both.map(|(left, right)| high.lt(low).or(&left.equals(&right))));
        }
    }
    laws
}

/// Where a lifted body reads its captured array, which it mentions once. `None` if it hands the array on.
fn index_of_read(part: &Term, position: usize) -> Option<&Term> {
    match part.parts() {
        (Op::Select, [array, index]) if captured_position(array) == Some(position) => Some(index),
        (_, args) => args.iter().find_map(|arg| index_of_read(arg, position)),
    }
}

/// Two numbers between which a term lies whatever its variables are.
fn interval(term: &Term) -> Option<[Number; 2]> {
    match term.parts() {
        (Op::Number(number), _) => Some([number.clone(), number.clone()]),
        (Op::ToReal, [integer]) => interval(integer),
        (Op::Mod, [_, divisor]) => {
            let divisor = divisor.as_number().filter(|it| !it.is_zero())?;
            Some([Number::ZERO, &divisor.abs() - &Number::ONE])
        }
        (Op::Ite, [_, a, b]) => {
            let ([a_least, a_most], [b_least, b_most]) = (interval(a)?, interval(b)?);
            Some([a_least.min(b_least), a_most.max(b_most)])
        }
        (Op::Add, [a, b]) => {
            let ([a_least, a_most], [b_least, b_most]) = (interval(a)?, interval(b)?);
            Some([&a_least + &b_least, &a_most + &b_most])
        }
        _ => None,
    }
}
