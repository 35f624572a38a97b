//! Evaluates quantifiers by finding finitely many values that speak for all.
//!
//! There are three ways. The linear bounds in the body confine a variable to an interval, outside which the body cannot
//! decide the quantifier. Where variables are only compared and used as indexes, the body is constant between its turning
//! points, so test points around those will do, as in Cooper's quantifier elimination (1972): with `a` zero but for `a[7]`,
//! `forall k: a[k] <= 5` is settled around 0 and 7. And partial evaluation may bring a body with calls into that form.
//!
//! A value that decides the quantifier is a witness however it was found. That there is none is concluded only from a
//! complete set of values, each with a known result; else the evaluator is stuck.

use super::{Evaluated, Evaluator, Stuck};
use crate::{Linear, Number, Op, Sort, Term, Value};

/// Ranges longer than this are first tried by their turning points. A shorter one is sooner run through.
const SHORT_RANGE: i64 = 64;
/// How many values are tried in the hope of a witness, where all cannot be. Nested quantifiers multiply them.
const SAMPLES: i64 = 24;
/// A bound is passed on through so many variables, as in `i <= j <= k <= n`. Each costs a pass over all bounds.
const LONGEST_CHAIN: usize = 5;

/// Each unit of distance between two variables adds values to try around every turning point.
const LARGEST_GAP: i64 = 4;
/// In nodes. Each value of the variables costs a pass over it.
const LARGEST_RESIDUAL: usize = 2_000;
/// A level of partial evaluation takes as much stack as so many levels of evaluation.
const DEPTH_OF_RESIDUAL: u32 = 8;

#[derive(Clone, Default)]
struct Interval {
    low: Option<Number>,
    high: Option<Number>,
}

fn mentions(term: &Term, variables: &[Term]) -> bool {
    term.any(&mut |part| variables.contains(part))
}

impl Evaluator<'_> {
    /// Values that falsify a `forall` or satisfy an `exists`; `None` when there are certainly none.
    pub(crate) fn deciding_instance(&mut self, formula: &Term) -> Evaluated<Option<Vec<Value>>> {
        let (variables, body) = formula.as_quantified().ok_or(Stuck::IllSorted)?;
        let wanted = *formula.op() == Op::Exists;
        // With its calls and inner quantifiers written out for this state, a body may come to have turning points.
        let is_opaque = |part: &Term| {
            matches!(part.op(), Op::Apply(_) | Op::Fold(..) | Op::Forall | Op::Exists)
                && mentions(part, variables)
        };
        match self.satisfy(variables, body, wanted) {
            Err(Stuck::Unbounded) if body.any(&mut |part| is_opaque(part)) => {
                // New names, which no quantifier in an unfolded body can capture.
                let fresh = |(at, old): (usize, &Term)| Term::variable(format!("#free{at}"), old.sort());
                let renamed: Vec<Term> = variables.iter().enumerate().map(fresh).collect();
                let residual = self.residual(&formula.instantiate(renamed.clone()), &renamed)?;
                self.satisfy(&renamed, &residual, wanted)
            }
            outcome => outcome,
        }
    }

    /// The integers to which a quantifier's body confines its first variable, if it does.
    pub fn range_of(&mut self, formula: &Term) -> Option<(Number, Number)> {
        let (variables, body) = formula.as_quantified()?;
        let Interval { low, high } = self.interval(variables, body, *formula.op() == Op::Exists);
        low.zip(high)
    }

    fn satisfy(&mut self, variables: &[Term], body: &Term, wanted: bool) -> Evaluated<Option<Vec<Value>>> {
        let Some((first, rest)) = variables.split_first() else {
            return Ok((self.truth(body)? == wanted).then(Vec::new));
        };
        let (candidates, complete) = self.candidates(variables, body, wanted);
        let mut outcome = if complete { Ok(None) } else { Err(Stuck::Unbounded) };
        for value in candidates {
            self.bound.push((first.clone(), value.clone()));
            let found = self.satisfy(rest, body, wanted);
            self.bound.pop();
            match found {
                Ok(Some(mut values)) => {
                    values.insert(0, value);
                    return Ok(Some(values));
                }
                Ok(None) => {}
                Err(Stuck::TooLong) => return Err(Stuck::TooLong),
                Err(stuck) => outcome = outcome.and(Err(stuck)),
            }
        }
        outcome
    }

    /// Values to try for the first variable, and whether they speak for all its values.
    fn candidates(
        &mut self,
        variables: &[Term],
        body: &Term,
        wanted: bool,
    ) -> (Box<dyn Iterator<Item = Value>>, bool) {
        let numbers = |list: Vec<Number>| Box::new(list.into_iter().map(Value::Number));
        let near_zero =
            || (1..=SAMPLES).map(|step| Number::from(if step % 2 == 0 { step / 2 } else { -step / 2 }));
        match variables[0].sort() {
            Sort::Int => {}
            Sort::Bool => return (Box::new([false, true].into_iter().map(Value::Bool)), true),
            Sort::Real => {
                let halves = near_zero().filter_map(|number| number.ratio(&2.into()));
                return (numbers(near_zero().chain(halves).collect()), false);
            }
            Sort::Array(_) | Sort::RealSet => return (numbers(Vec::new()), false),
        }
        let Interval { low, high } = self.interval(variables, body, wanted);
        let length = low.as_ref().zip(high.as_ref()).map(|(low, high)| high - low);
        if let Some(points) = self.test_points(variables, body, length) {
            return (numbers(points), true);
        }
        let samples = (0..SAMPLES).map(Number::from);
        match (low, high) {
            (Some(low), Some(high)) => {
                let all = std::iter::successors(Some(low), |last| Some(last + &Number::ONE));
                (Box::new(all.take_while(move |value| *value <= high).map(Value::Number)), true)
            }
            (Some(low), None) => (numbers(samples.map(|step| &low + &step).collect()), false),
            (None, Some(high)) => (numbers(samples.map(|step| &high - &step).collect()), false),
            (None, None) => (numbers(near_zero().collect()), false),
        }
    }

    /// Values of the first variable that speak for all, nearest zero first, if a range of this `length` has more.
    ///
    /// The body's value depends only on where each variable lies among the turning points, and on the variables'
    /// distances up to the largest gap. So variables far from every point can be moved nearer without changing it.
    fn test_points(
        &mut self,
        variables: &[Term],
        body: &Term,
        length: Option<Number>,
    ) -> Option<Vec<Number>> {
        let is_longer = |count: i64| length.as_ref().is_none_or(|length| *length >= count.into());
        let mut turns = Turns { points: vec![Number::ZERO], gap: 0 };
        let are_integers = variables.iter().all(|variable| variable.sort() == Sort::Int);
        (are_integers && is_longer(SHORT_RANGE))
            .then(|| self.turning_points(variables, body, &mut turns))??;
        let reach = variables.len() as i64 * (turns.gap + 1) + i64::from(variables.len() > 1);
        self.spend(turns.points.len() as u64 * reach as u64).ok()?;
        is_longer((2 * reach + 1) * turns.points.len() as i64).then_some(())?;
        let near = turns.points.iter().flat_map(|point| (-reach..=reach).map(move |by| point + &by.into()));
        let mut points: Vec<Number> = near.collect();
        points.sort_by_cached_key(|point| (point.abs(), point.is_negative()));
        points.dedup();
        Some(points)
    }

    /// Outside this interval of the first variable, the body does not have the wanted value.
    fn interval(&mut self, variables: &[Term], body: &Term, wanted: bool) -> Interval {
        // Each of these is at most zero, or below zero when marked strict.
        let mut limits: Vec<(Linear, bool)> = Vec::new();
        for part in if wanted { body.conjuncts() } else { body.disjuncts() } {
            let (a, b, strict, both_ways) = match (part.parts(), wanted) {
                ((Op::Le, [a, b]), true) | ((Op::Lt, [b, a]), false) => (a, b, false, false),
                ((Op::Lt, [a, b]), true) | ((Op::Le, [b, a]), false) => (a, b, true, false),
                ((Op::Eq, [a, b]), true) => (a, b, false, true),
                ((Op::Not, [equation]), false) if *equation.op() == Op::Eq => {
                    (&equation.args()[0], &equation.args()[1], false, true)
                }
                _ => continue,
            };
            let Some(difference) = self.difference(a, b, variables) else { continue };
            if both_ways {
                limits.push((difference.negated(), false));
            }
            limits.push((difference, strict));
        }
        // Running out of steps here shows at the next evaluation.
        self.steps = self.steps.saturating_sub((limits.len() * variables.len()) as u64 / 4);
        let is_never_met = |(limit, strict): &(Linear, bool)| {
            limit.as_constant().is_some_and(|value| value.is_positive() || (*strict && value.is_zero()))
        };
        if limits.iter().any(is_never_met) {
            return Interval { low: Some(Number::ONE), high: Some(Number::ZERO) };
        }
        let mut intervals = vec![Interval::default(); variables.len()];
        for _ in 0..variables.len().min(LONGEST_CHAIN) {
            for (limit, strict) in &limits {
                for position in limit.atoms().filter(|position| variables[*position].sort() == Sort::Int) {
                    narrow(&mut intervals, position, limit, *strict);
                }
            }
        }
        intervals.swap_remove(0)
    }

    fn difference(&mut self, a: &Term, b: &Term, variables: &[Term]) -> Option<Linear> {
        Some(self.linear(a, variables)?.minus(&self.linear(b, variables)?))
    }

    /// `term` as a form whose atoms are positions in `variables`, with all else evaluated.
    fn linear(&mut self, term: &Term, variables: &[Term]) -> Option<Linear> {
        if !term.sort().is_number() {
            return None;
        }
        if !mentions(term, variables) {
            return self.number(term).ok().map(Linear::constant);
        }
        match term.parts() {
            (Op::Variable(_), _) => variables.iter().position(|variable| variable == term).map(Linear::atom),
            (Op::ToReal, [inner]) => self.linear(inner, variables),
            (Op::Add, [a, b]) => {
                Some(self.linear(a, variables)?.plus(&self.linear(b, variables)?, &Number::ONE))
            }
            (Op::Mul, [a, b]) => match (self.linear(a, variables)?, self.linear(b, variables)?) {
                (factor, other) | (other, factor) if factor.terms.is_empty() => {
                    Some(other.scaled(&factor.constant))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Adds points such that `term` has one value between any two neighbours, and beyond the outermost. That is so
    /// when each variable occurs only linearly, in comparisons and in indexes, alone or in a difference with another.
    fn turning_points(&mut self, variables: &[Term], term: &Term, turns: &mut Turns) -> Option<()> {
        if !mentions(term, variables) {
            return Some(());
        }
        match term.parts() {
            _ if term.as_variable().is_some() || term.as_quantified().is_some() => None,
            (Op::Le | Op::Lt | Op::Eq, [a, b]) if let Some(line) = self.difference(a, b, variables) => {
                turns.add(&line, &Number::ZERO)
            }
            (Op::Select, [array, index])
                if !mentions(array, variables)
                    && let Some([row, column]) = index.as_pair() =>
            {
                let lines = [self.linear(row, variables)?, self.linear(column, variables)?];
                self.array(array).ok()?.cells().try_for_each(|(cell, _)| {
                    lines.iter().zip(cell.coordinates()).try_for_each(|(line, level)| turns.add(line, &level))
                })
            }
            (Op::Select, [array, index])
                if !mentions(array, variables)
                    && let Some(line) = self.linear(index, variables) =>
            {
                self.array(array).ok()?.cells().try_for_each(|(cell, _)| turns.add(&line, cell))
            }
            (_, args) => args.iter().try_for_each(|arg| self.turning_points(variables, arg, turns)),
        }
    }

    /// `term` with all worked out that does not depend on `variables`: partial evaluation. Calls are unfolded, and
    /// quantifiers over short ranges written out.
    fn residual(&mut self, term: &Term, variables: &[Term]) -> Evaluated<Term> {
        self.spend(1)?;
        if !mentions(term, variables) {
            return Ok(Term::constant(&self.value(term)?, term.sort()).unwrap_or_else(|| term.clone()));
        }
        self.depth = self.depth.checked_sub(DEPTH_OF_RESIDUAL).ok_or(Stuck::Unbounded)?;
        let residual = self.residual_of_parts(term, variables);
        self.depth += DEPTH_OF_RESIDUAL;
        residual.and_then(|it| if it.size() > LARGEST_RESIDUAL { Err(Stuck::Unbounded) } else { Ok(it) })
    }

    fn residual_of_parts(&mut self, term: &Term, variables: &[Term]) -> Evaluated<Term> {
        match term.parts() {
            (Op::Ite, [condition, a, b]) => match self.residual(condition, variables)? {
                settled if let Some(truth) = settled.as_bool() => {
                    self.residual(if truth { a } else { b }, variables)
                }
                open => Ok(open.ite(&self.residual(a, variables)?, &self.residual(b, variables)?)),
            },
            (op @ (Op::And | Op::Or), parts) => {
                let mut residuals = Vec::new();
                for part in parts {
                    match self.residual(part, variables)? {
                        deciding if deciding.as_bool() == Some(*op == Op::Or) => return Ok(deciding),
                        residual => residuals.push(residual),
                    }
                }
                Ok(term.rebuild(residuals))
            }
            (op @ (Op::Forall | Op::Exists), [first, rest @ .., body]) => {
                let inner: Vec<Term> = [first].into_iter().chain(rest).chain(variables).cloned().collect();
                let Interval { low, high } = self.interval(&inner, body, *op == Op::Exists);
                let ends = low.and_then(|low| low.to_i64()).zip(high.and_then(|high| high.to_i64()));
                let (low, high) = ends
                    .filter(|(low, high)| high.saturating_sub(*low) < SHORT_RANGE)
                    .ok_or(Stuck::Unbounded)?;
                let rest = term.rebuild(rest.iter().chain([body]).cloned().collect());
                let cases = (low..=high).map(|value| rest.substitute(&[(first.clone(), Term::int(value))]));
                let cases =
                    cases.map(|case| self.residual(&case, variables)).collect::<Evaluated<Vec<Term>>>()?;
                Ok(if *op == Op::Exists { Term::some(cases) } else { Term::all(cases) })
            }
            _ if let Some(fold) = term.as_fold() => {
                let mut end = |end: &Term| {
                    Some(end)
                        .filter(|it| !mentions(it, variables))
                        .and_then(|it| self.number(it).ok()?.to_i64())
                };
                let (low, high) = end(fold.low).zip(end(fold.high)).ok_or(Stuck::Unbounded)?;
                let length = Some(high.saturating_sub(low))
                    .filter(|span| *span < SHORT_RANGE)
                    .ok_or(Stuck::Unbounded)?
                    + 1;
                // The conditionals of a maximum double in size with each term.
                (fold.combiner.unit().is_some() || length <= LARGEST_RESIDUAL.ilog2().into())
                    .then_some(())
                    .ok_or(Stuck::Unbounded)?;
                let terms = fold.written_out(&Term::int(low), length).ok_or(Stuck::EmptyRange)?;
                self.residual(&terms, variables)
            }
            (op, args) => {
                let args =
                    args.iter().map(|arg| self.residual(arg, variables)).collect::<Evaluated<Vec<Term>>>()?;
                let function = if let Op::Apply(name) = op { self.theory.function(name) } else { None };
                match function.and_then(|function| function.unfold(&args)) {
                    Some(body) => self.residual(&body, variables),
                    None => Ok(term.rebuild(args)),
                }
            }
        }
    }
}

/// Where a formula may change its value.
struct Turns {
    points: Vec<Number>,
    /// The largest distance between two variables that it tells from larger ones.
    gap: i64,
}

impl Turns {
    /// Adds where `line` crosses `level`.
    fn add(&mut self, line: &Linear, level: &Number) -> Option<()> {
        let rise = level - &line.constant;
        match &line.terms[..] {
            [] => {}
            [(_, factor)] => self.points.push(rise.ratio(factor)?.floor()),
            [(_, a), (_, b)] if *a == -b => {
                let gap = rise.ratio(a)?.abs().ceil().to_i64().filter(|gap| *gap <= LARGEST_GAP)?;
                self.gap = self.gap.max(gap);
            }
            _ => return None,
        }
        Some(())
    }
}

/// Tightens one variable's interval by `limit <= 0` (or `< 0`), given the intervals of the others.
fn narrow(intervals: &mut [Interval], position: usize, limit: &Linear, strict: bool) -> Option<()> {
    let mut least_rest = limit.constant.clone();
    for (other, coefficient) in limit.terms.iter().filter(|(other, _)| *other != position) {
        let end = if coefficient.is_positive() { &intervals[*other].low } else { &intervals[*other].high };
        least_rest = &least_rest + &(coefficient * end.as_ref()?);
    }
    let coefficient = limit.coefficient(position)?;
    let edge = (-&least_rest).ratio(coefficient)?;
    let interval = &mut intervals[position];
    if coefficient.is_positive() {
        let high = if strict { &edge.ceil() - &Number::ONE } else { edge.floor() };
        interval.high = Some(interval.high.take().map_or(high.clone(), |known| known.min(high)));
    } else {
        let low = if strict { &edge.floor() + &Number::ONE } else { edge.ceil() };
        interval.low = interval.low.take().max(Some(low));
    }
    Some(())
}
