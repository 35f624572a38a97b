//! Terms and formulas, by docs/language.md.

mod ranges;

use std::cell::Cell;

use super::tree::{Expr, Name, Op, Program};
use super::value::{Array, Range, Real, State, Stop, Value, indexes};
use super::widths::fits;

/// A number past this is given up on, so that no operation overflows.
const LARGEST: i128 = 1 << 40;
/// A recursion this deep, from arguments no larger than [`SMALL`], is taken to be endless.
const DEEPEST: usize = 100;
pub const SMALL: i128 = 20;
const MOST_OPERATIONS: usize = 5_000;
/// Where a quantifier with no range is searched for an instance that settles it.
const WINDOW: Range = (-4, 4);

/// What stands for the values that the language leaves open: `x/0` in an assertion, or a `def` with no body.
#[derive(Clone, Copy, PartialEq)]
pub enum Open {
    /// Values of our choosing, since a proof must hold for any.
    Chosen(i128),
    /// None, since a counterexample may rest on others.
    Unknown,
}

type Bound<'a> = &'a [(Name, Value)];

pub struct Evaluator<'a> {
    program: &'a Program,
    state: &'a State,
    open: Open,
    /// In a guard or command, where a term can be unsafe.
    is_code: Cell<bool>,
    depth: Cell<usize>,
    operations: Cell<usize>,
    /// The size of the largest number that was met, other than deep in a recursion.
    pub largest: Cell<i128>,
}

impl<'a> Evaluator<'a> {
    pub fn for_assertions(program: &'a Program, state: &'a State, open: Open) -> Evaluator<'a> {
        let (is_code, depth, operations, largest) = Default::default();
        Evaluator { program, state, open, is_code, depth, operations, largest }
    }

    pub fn for_code(program: &'a Program, state: &'a State, open: Open) -> Evaluator<'a> {
        Evaluator { is_code: true.into(), ..Evaluator::for_assertions(program, state, open) }
    }

    pub fn value(&self, expr: &Expr) -> Result<Value, Stop> {
        self.within(expr, &[])
    }

    pub fn all_hold(&self, conjuncts: &[Expr]) -> Result<bool, Stop> {
        self.until(false, conjuncts.iter().map(|conjunct| self.value(conjunct)?.truth()))
    }

    /// The value of `source`, which must fit the type of `target`.
    pub fn value_for(&self, target: &Expr, source: &Expr) -> Result<Value, Stop> {
        let value = self.value(source)?;
        if let (Value::Array(_, from), Ok(Value::Array(_, Some(to)))) = (&value, self.value(target)) {
            self.require_inside(to, *from)?;
        }
        let copied =
            if let Value::Array(array, _) = &value { &Value::Array(array.clone(), None) } else { &value };
        require_fit(copied, self.program.range_of(target.root())).map(|()| value)
    }

    /// The array and the index, which is in range if this is code.
    pub fn cell(&self, element: &Expr, bound: Bound) -> Result<(Array, i128), Stop> {
        let [array, index] = &element.args[..] else { return self.matrix_cell(&element.args, bound) };
        let ((array, range), index) = (self.within(array, bound)?.array()?, self.number(index, bound)?);
        self.require_inside((index, index), range)?;
        Ok((array, index))
    }

    fn number(&self, expr: &Expr, bound: Bound) -> Result<i128, Stop> {
        self.within(expr, bound)?.number()
    }

    fn within(&self, expr: &Expr, bound: Bound) -> Result<Value, Stop> {
        if self.operations.replace(self.operations.get() + 1) > MOST_OPERATIONS {
            return Err(Stop::Unknown);
        }
        let args = &expr.args;
        let value = match &expr.op {
            Op::Number(number) | Op::Numeral(_, number) => Value::Number(*number),
            Op::Halves(count) => Value::Real(Real::new(*count, 2)),
            Op::Variable(name) => self.variable(name, bound)?,
            Op::Call(name) | Op::BareCall(name) => self.call(name, args, bound)?,
            Op::Element | Op::Cell => {
                self.cell(expr, bound).map(|(array, at)| Value::Number(array.get(at)))?
            }
            Op::Rectangle => self.rectangle(args, bound)?,
            Op::Aggregate { word, binder } => self.aggregate(word, binder, args, bound)?,
            Op::Old => {
                let start =
                    State { values: (*self.state.initial).clone(), printed: None, ..self.state.clone() };
                Evaluator::for_assertions(self.program, &start, self.open).within(&args[0], bound)?
            }
            Op::Segment { .. } => {
                let ((array, range), ends) =
                    (self.within(&args[0], bound)?.array()?, self.ends(expr, bound)?);
                self.require_inside(ends, range)?;
                Value::Array(array, Some(ends))
            }
            Op::Minus => self.arithmetic(&Value::Number(0), "-", &self.within(&args[0], bound)?)?,
            Op::Arithmetic(sign) => {
                self.arithmetic(&self.within(&args[0], bound)?, sign, &self.within(&args[1], bound)?)?
            }
            Op::Conditional => {
                self.within(&args[if self.within(&args[0], bound)?.truth()? { 1 } else { 2 }], bound)?
            }
            _ => Value::Truth(self.formula(expr, bound)?),
        };
        if self.is_code.get() && self.depth.get() == 0 {
            require_fit(&value, self.program.range_of_operation(expr, bound))?;
        }
        if let Ok(number) = value.real() {
            let size = number.numer().abs().max(*number.denom());
            if size > LARGEST {
                return Err(Stop::Unknown);
            }
            if self.depth.get() < 4 {
                self.largest.set(self.largest.get().max(size));
            }
        }
        Ok(value)
    }

    fn formula(&self, expr: &Expr, bound: Bound) -> Result<bool, Stop> {
        let args = &expr.args;
        let value = |position: usize| self.within(&args[position], bound);
        let holds = |position: usize| value(position)?.truth();
        match &expr.op {
            Op::Truth(truth) => Ok(*truth),
            Op::Label(name) => {
                let label = self.program.label(name).ok_or(Stop::Unknown)?;
                self.deeper(|| self.all_hold(&label.conjuncts))
            }
            Op::Compare(signs) => {
                let pairs = signs
                    .iter()
                    .enumerate()
                    .map(|(left, sign)| compare(&value(left)?, sign, &value(left + 1)?));
                self.until(false, pairs)
            }
            Op::Not => Ok(!holds(0)?),
            Op::And => self.until(false, (0..args.len()).map(holds)),
            Op::Or => self.until(true, (0..args.len()).map(holds)),
            Op::Implies => self.until(true, (0..2).map(|side| Ok(holds(side)? == (side == 1)))),
            Op::Iff => Ok(holds(0)? == holds(1)?),
            Op::Quantified { is_forall, binder } => self.quantified(*is_forall, binder, args, bound),
            Op::Allocated => Ok(true),
            Op::Sorted => Ok(value(0)?.elements()?.is_sorted()),
            Op::Member { is_negated } => Ok(self.is_member(&args[0], &args[1], bound)? != *is_negated),
            Op::Permutation => is_permutation(value(0)?.array()?, value(1)?.array()?),
            Op::OnlyElements => {
                let elements = value(0)?.elements()?;
                let allowed = (1..args.len()).map(|at| value(at)?.number()).collect::<Result<Vec<_>, _>>()?;
                Ok(elements.iter().all(|element| allowed.contains(element)))
            }
            Op::Printed => {
                let number = value(0)?.number()?;
                Ok(self.state.printed.as_ref().ok_or(Stop::Unknown)?.contains(&number))
            }
            _ => Err(Stop::Unknown),
        }
    }

    /// Reads on until a part is `decisive`. Code stops at a part with no value, and an assertion passes it over.
    fn until(&self, decisive: bool, parts: impl Iterator<Item = Result<bool, Stop>>) -> Result<bool, Stop> {
        let mut result = Ok(!decisive);
        for part in parts {
            match part {
                Ok(truth) if truth == decisive => return part,
                Ok(_) => {}
                Err(_) if self.is_code.get() => return part,
                Err(_) => result = Err(Stop::Unknown),
            }
        }
        result
    }

    fn quantified(&self, is_forall: bool, binder: Name, args: &[Expr], bound: Bound) -> Result<bool, Stop> {
        let range = args.get(1).map(|range| self.ends(range, bound)).transpose()?;
        let instances = indexes(range.unwrap_or(WINDOW))?.map(|index| {
            self.within(&args[0], &[bound, &[(binder, Value::Number(index))]].concat())?.truth()
        });
        let mut instances: Vec<_> = instances.collect();
        // The instances have no order, so in code each must be safe.
        instances.sort_by_key(Result::is_ok);
        self.until(!is_forall, instances.into_iter().chain(range.is_none().then_some(Err(Stop::Unknown))))
    }

    fn variable(&self, name: Name, bound: Bound) -> Result<Value, Stop> {
        if let Some((_, value)) = bound.iter().rfind(|(known, _)| *known == name) {
            return Ok(value.clone());
        }
        match (self.state.values.get(name).ok_or(Stop::Unknown)?, self.program.allocation(name)) {
            (Value::Array(array, _), Some(segment)) if segment.op != Op::Rectangle => {
                let was_code = self.is_code.replace(false);
                let ends = self.deeper(|| self.ends(segment, &[]));
                self.is_code.set(was_code);
                Ok(Value::Array(array.clone(), Some(ends.or(Err(Stop::Unknown))?)))
            }
            (value, _) => Ok(value.clone()),
        }
    }

    /// Of a range or a segment.
    pub fn ends(&self, expr: &Expr, bound: Bound) -> Result<Range, Stop> {
        let (Op::Segment { low_open, high_open } | Op::Range { low_open, high_open }, [.., low, high]) =
            (expr.op.clone(), &expr.args[..])
        else {
            return Err(Stop::Unknown);
        };
        let (low, high) = (self.number(low, bound)?, self.number(high, bound)?);
        Ok((low + i128::from(low_open), high - i128::from(high_open)))
    }

    fn require_inside(&self, (low, high): Range, allocated: Option<Range>) -> Result<(), Stop> {
        let is_outside = allocated.is_some_and(|(first, last)| low <= high && (low < first || high > last));
        if is_outside && self.is_code.get() { Err(Stop::Unsafe) } else { Ok(()) }
    }

    fn deeper<T>(&self, evaluate: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        if self.depth.get() == DEEPEST {
            return Err(if self.is_code.get() && self.largest.get() <= SMALL {
                Stop::Endless
            } else {
                Stop::Unknown
            });
        }
        self.depth.set(self.depth.get() + 1);
        let result = evaluate();
        self.depth.set(self.depth.get() - 1);
        result
    }

    fn call(&self, name: Name, args: &[Expr], bound: Bound) -> Result<Value, Stop> {
        let values = args.iter().map(|arg| self.within(arg, bound)).collect::<Result<Vec<_>, _>>()?;
        if let Some(def) = self.program.def(name) {
            if def.parameters.len() != values.len() || (def.is_bodiless && self.open == Open::Unknown) {
                return Err(Stop::Unknown);
            }
            let parameters: Vec<_> = def.parameters.iter().copied().zip(values).collect();
            return self.deeper(|| self.within(&def.body, &parameters));
        }
        match (name, &values[..]) {
            (_, [segment @ Value::Array(_, Some(_))]) => self.combined(name, &segment.elements()?),
            ("even", [Value::Number(n)]) => Ok(Value::Truth(n % 2 == 0)),
            ("odd", [Value::Number(n)]) => Ok(Value::Truth(n % 2 != 0)),
            ("abs", [Value::Number(n)]) => Ok(Value::Number(n.abs())),
            ("min", [Value::Number(m), Value::Number(n)]) => Ok(Value::Number(*m.min(n))),
            ("max", [Value::Number(m), Value::Number(n)]) => Ok(Value::Number(*m.max(n))),
            ("min", [m, n]) => Ok(Value::Real(m.real()?.min(n.real()?))),
            ("max", [m, n]) => Ok(Value::Real(m.real()?.max(n.real()?))),
            _ => Err(Stop::Unknown),
        }
    }

    fn arithmetic(&self, left: &Value, sign: &str, right: &Value) -> Result<Value, Stop> {
        let (a, b) = (left.real()?, right.real()?);
        let result = match (sign, *b.numer()) {
            ("/" | "div" | "mod", 0) | ("^", ..0) => match self.open {
                _ if self.is_code.get() => return Err(Stop::Unsafe),
                Open::Chosen(offset) => a + offset,
                Open::Unknown => return Err(Stop::Unknown),
            },
            ("+", _) => a + b,
            ("-", _) => a - b,
            ("*" | "", _) => a * b,
            ("/", _) if has_real(left, right) => a / b,
            ("/" | "div", divisor) => left.number()?.div_euclid(divisor).into(),
            ("mod", divisor) => left.number()?.rem_euclid(divisor).into(),
            ("^", power) => {
                let raised = |part: &i128| part.checked_pow(power.try_into().ok()?);
                raised(a.numer()).zip(raised(a.denom())).map(Real::from).ok_or(Stop::Unknown)?
            }
            _ => unreachable!("no operator {sign}"),
        };
        Ok(if has_real(left, right) { Value::Real(result) } else { Value::Number(result.to_integer()) })
    }
}

fn require_fit(value: &Value, range: Option<Range>) -> Result<(), Stop> {
    if range.is_none_or(|range| fits(value, range)) { Ok(()) } else { Err(Stop::Unsafe) }
}

fn has_real(left: &Value, right: &Value) -> bool {
    matches!(left, Value::Real(_)) || matches!(right, Value::Real(_))
}

fn compare(left: &Value, sign: &str, right: &Value) -> Result<bool, Stop> {
    if let (Value::Array(a, a_range), "=" | "!=", Value::Array(b, b_range)) = (left, sign, right) {
        let are_equal = match (a_range, b_range) {
            (Some(_), Some(_)) => left.elements()? == right.elements()?,
            _ => a.differences(b).is_some_and(|indexes| indexes.is_empty()),
        };
        return Ok(are_equal == (sign == "="));
    }
    if let (Value::Rectangle(a), "=" | "!=", Value::Rectangle(b)) = (left, sign, right) {
        return Ok((a == b) == (sign == "="));
    }
    let holds = |a: Real, b: Real| match sign {
        "=" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => unreachable!("no comparison {sign}"),
    };
    if has_real(left, right) {
        return Ok(holds(left.real()?, right.real()?));
    }
    let (left, right) = (left.elements()?, right.elements()?);
    Ok(left.iter().all(|a| right.iter().all(|b| holds((*a).into(), (*b).into()))))
}

fn is_permutation(
    (a, a_range): (Array, Option<Range>),
    (b, b_range): (Array, Option<Range>),
) -> Result<bool, Stop> {
    let (mut left, mut right) = match (a_range, b_range) {
        (Some(a_range), Some(b_range)) => (a.between(a_range)?, b.between(b_range)?),
        _ => {
            let Some(moved) = a.differences(&b) else { return Ok(false) };
            if a_range.is_some_and(|(low, high)| moved.iter().any(|at| !(low..=high).contains(at))) {
                return Ok(false);
            }
            moved.iter().map(|at| (a.get(*at), b.get(*at))).unzip()
        }
    };
    left.sort_unstable();
    right.sort_unstable();
    Ok(left == right)
}
