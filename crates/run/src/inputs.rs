//! From `NAME=VALUE` arguments to the state in which a run starts.

use std::collections::BTreeMap;

use itertools::Itertools;
use liffig_logic::{Array, Number, Value};
use liffig_semantics::{Translation, ends_of_width};
use liffig_syntax::{Expr, ExprKind, LabelId, Name, Program, Scalar, Type, Variable, Width};

use crate::Limits;
use crate::flow::{Flow, is_array};
use crate::matrix::{self, Rectangle};
use crate::memory::Memory;
use crate::start::{self, Action, Rule, Start};
use crate::uses::{self, Names};
use crate::{Refusal, refusal, text};

/// Of an array that is not given and starts as zeros.
const MOST_CELLS: i64 = 10_000_000;

/// The rows that were given. An array of one dimension is one row.
type Lists = BTreeMap<Name, Vec<Vec<Value>>>;

/// What to ask for before a run.
pub struct Wanted {
    /// Everything else that the run needs follows from these.
    pub inputs: Vec<Input>,
    /// The start assertion, on one line.
    pub assertion: String,
}

pub struct Input {
    pub name: Name,
    pub ty: Type,
    pub width: Option<Width>,
}

impl Input {
    /// As in a declaration: `int`, `real[]`.
    pub fn type_name(&self) -> String {
        liffig_syntax::type_name(self.ty, self.width)
    }
}

fn example_value(ty: Type) -> &'static str {
    match ty {
        Type::Scalar(Scalar::Int) => "3",
        Type::Scalar(Scalar::Real) => "2.5",
        Type::Scalar(Scalar::Bool) => "true",
        Type::Array(Scalar::Int) => "[3,1,2]",
        Type::Array(Scalar::Real) => "[2.5,1/3]",
        Type::Array(Scalar::Bool) => "[true,false]",
        Type::Matrix(Scalar::Int) => "[[1,2],[3,4]]",
        Type::Matrix(Scalar::Real) => "[[2.5,0],[1,1/3]]",
        Type::Matrix(Scalar::Bool) => "[[true,false],[false,true]]",
    }
}

pub fn wanted(program: &Program) -> Result<Wanted, Refusal> {
    let label = refusal::executable(program)?;
    let flow = Flow::new(program, label);
    let rules = Start::new(program, label).rules(&flow.cleared(program));
    let inputs = missing(program, &flow, &rules, Names::new(), Names::new());
    Ok(Wanted {
        inputs: inputs
            .into_iter()
            .map(|input| Input { name: input.name.clone(), ty: input.ty, width: input.width })
            .collect(),
        assertion: text::one_line(program, program.labels[label].assertion.span),
    })
}

/// What must still be given, when `known` have values and the elements of `listed` have been given.
fn missing<'a>(
    program: &'a Program,
    flow: &Flow,
    rules: &[Rule],
    mut known: Names,
    mut listed: Names,
) -> Vec<&'a Variable> {
    let arrays = || program.variables.iter().filter(|v| is_array(v) && flow.inputs.contains(&v.name));
    let ranges = arrays().filter_map(|array| array.allocation.as_ref());
    let bounds: Names = ranges
        .flat_map(|range| range.sides())
        .flat_map(|side| uses::variables(program, &start::length(&side)))
        .collect();
    let is_needed =
        |v: &&Variable| !is_array(v) && (flow.required.contains(&v.name) || bounds.contains(&v.name));
    let required_arrays = arrays().filter(|array| flow.required.contains(&array.name));
    let mut missing = Vec::new();
    for variable in required_arrays.chain(program.variables.iter().filter(is_needed)) {
        while let Some(rule) =
            rules.iter().find(|rule| rule.applies(|n| known.contains(n), |n| listed.contains(n)))
        {
            known.insert(rule.variable.name.clone());
        }
        if !known.contains(&variable.name) && !listed.contains(&variable.name) {
            if is_array(variable) { &mut listed } else { &mut known }.insert(variable.name.clone());
            missing.push(variable);
        }
    }
    missing
}

pub(crate) fn initial_memory<'a>(
    translation: &'a Translation<'a>,
    flow: &Flow,
    label: LabelId,
    arguments: &[String],
    limits: Limits,
) -> Result<Memory<'a>, String> {
    let program = translation.program;
    let mut memory = Memory::new(translation, limits);
    let lists = read_arguments(program, flow, arguments, &mut memory)?;
    let start = Start::new(program, label);
    let mut rules = start.rules(&flow.cleared(program));
    while let Some(next) =
        rules.iter().position(|rule| rule.applies(|n| memory.has(n), |n| lists.contains_key(n)))
    {
        apply(&rules.remove(next), &lists, &mut memory)?;
    }

    let known = memory.state.values.keys().cloned().collect();
    let missing = missing(program, flow, &rules, known, lists.keys().cloned().collect());
    if !missing.is_empty() {
        let names = missing.iter().map(|input| format!("`{}`", input.name)).join(", ");
        let examples = missing.iter().map(|input| example(input)).join(" ");
        let (s, it) = if missing.len() == 1 { ("", "it") } else { ("s", "them") };
        return Err(format!("missing input{s} {names}: give {it} as in `{examples}`"));
    }
    for array in
        program.variables.iter().filter(|array| lists.contains_key(&array.name) || memory.has(&array.name))
    {
        check_length(array, &start, &memory)?;
    }
    program.variables.iter().try_for_each(|variable| check_width(variable, &memory))?;
    memory.fix_ranges();
    Ok(memory)
}

fn example(variable: &Variable) -> String {
    format!("{}={}", variable.name, example_value(variable.ty))
}

/// Stores the scalars, and returns the arrays' elements.
fn read_arguments(
    program: &Program,
    flow: &Flow,
    arguments: &[String],
    memory: &mut Memory,
) -> Result<Lists, String> {
    let mut lists = Lists::new();
    for argument in arguments {
        let Some((name, text)) = argument.split_once('=') else {
            return Err(format!("`{}` is not of the form NAME=VALUE", text::printable(argument)));
        };
        let variable = program.variable(name.trim()).ok_or_else(|| unknown(program, flow, name))?;
        let name = &variable.name;
        if memory.has(name) || lists.contains_key(name) {
            return Err(format!("`{name}` is given twice"));
        }
        let wrong = |part: &str| {
            let (part, ty) = (text::printable(part.trim()), variable.type_name());
            format!("`{name}` is of type {ty}, as in `{}`, and `{part}` does not fit that", example(variable))
        };
        let read = |text: &str, scalar| match parse(text.trim(), scalar) {
            Some(Value::Number(number)) if number.bits() > memory.limits.bits => Err(format!(
                "`{name}` has more than {} bits; --max-bits raises the bound",
                memory.limits.bits
            )),
            value => value.ok_or_else(|| wrong(text)),
        };
        let row = |text: &str| {
            let inside = matrix::inside(text).ok_or_else(|| wrong(text))?;
            let elements = inside.split(',').filter(|_| !inside.is_empty());
            elements.map(|element| read(element, variable.ty.scalar())).collect::<Result<Vec<_>, _>>()
        };
        let rows = match variable.ty {
            Type::Scalar(scalar) => {
                let value = read(text, scalar)?;
                memory.state.values.insert(name.clone(), value);
                continue;
            }
            Type::Array(_) => vec![text],
            Type::Matrix(_) => matrix::rows(text).ok_or_else(|| wrong(text))?,
        };
        let rows = rows.into_iter().map(row).collect::<Result<Vec<_>, _>>()?;
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err(format!("the rows of `{name}` are not all of one length"));
        }
        lists.insert(name.clone(), rows);
    }
    Ok(lists)
}

fn unknown(program: &Program, flow: &Flow, name: &str) -> String {
    let inputs: Vec<String> = flow.required.iter().map(|input| format!("`{input}`")).collect();
    let hint = match program.variables.iter().find(|variable| variable.name.eq_ignore_ascii_case(name)) {
        Some(variable) => format!("did you mean `{}`?", variable.name),
        None if inputs.is_empty() => "it needs no inputs".into(),
        None => format!("its inputs are {}", inputs.join(", ")),
    };
    format!("`{}` is not a variable of this program; {hint}", text::printable(name))
}

fn parse(text: &str, scalar: Scalar) -> Option<Value> {
    match scalar {
        Scalar::Bool => text.parse().ok().map(Value::Bool),
        Scalar::Int if text.contains(['.', '/']) => None,
        Scalar::Int | Scalar::Real => Number::parse(text).map(Value::Number),
    }
}

/// A rule whose value cannot be worked out is passed over: another may give it, or it is reported missing.
fn apply(rule: &Rule, lists: &Lists, memory: &mut Memory) -> Result<(), String> {
    let name = &rule.variable.name;
    let rows = rule.needs_list.map_or(&[][..], |list| &lists[&list.name]);
    let list = rows.first().map_or(&[][..], Vec::as_slice);
    let size = if rule.needs_list.is_some_and(|list| list.ty.is_matrix()) {
        [rows.len(), list.len()]
    } else {
        [list.len(), 0]
    };
    let (from, count) = match &rule.action {
        Action::Compute(value) => {
            let is_integer = rule.variable.ty == Type::Scalar(Scalar::Int);
            let fits = |value: &Value| !is_integer || value.as_number().is_some_and(Number::is_integer);
            let value = evaluate(&with_size(value, size), memory).filter(fits);
            memory.state.values.extend(value.map(|value| (name.clone(), value)));
            return Ok(());
        }
        _ if rule.variable.ty.is_matrix() => return fill_matrix(rule, rows, size, memory),
        Action::Place(first) => (number(first, memory), Some(Number::from(list.len() as i64))),
        Action::Clear(None) => (Some(Number::ZERO), Some(Number::ZERO)),
        Action::Clear(Some(range)) => {
            (number(&start::first_index(range), memory), number(&start::length(range), memory))
        }
    };
    let (Some(from), Some(count)) = (from, count) else {
        return Err(format!("the allocated range of `{name}` has no value for these inputs"));
    };
    let Some(count) = count.to_i64().filter(|count| *count <= MOST_CELLS) else {
        return Err(format!("`{name}` would have {count} cells, and a run allows {MOST_CELLS}"));
    };
    let mut array = zeros(rule.variable);
    for (offset, value) in (0..).zip(list) {
        array.set(&from + &Number::from(offset), value.clone());
    }
    memory.state.values.insert(name.clone(), array.into());
    memory.extents.insert(name.clone(), (from, count as usize));
    Ok(())
}

fn zeros(array: &Variable) -> Array {
    Array::filled(if array.ty.scalar() == Scalar::Bool { Value::Bool(false) } else { 0.into() })
}

fn fill_matrix(
    rule: &Rule,
    rows: &[Vec<Value>],
    size: [usize; 2],
    memory: &mut Memory,
) -> Result<(), String> {
    let name = &rule.variable.name;
    let corner = |corner: &Expr| {
        let both: Vec<Number> =
            corner.coordinates().into_iter().filter_map(|it| number(it, memory)).collect();
        <[Number; 2]>::try_from(both)
            .map_err(|_| format!("the allocated range of `{name}` has no value for these inputs"))
    };
    let rectangle = match &rule.action {
        Action::Place(first) => Rectangle { from: corner(first)?, size },
        Action::Clear(Some(range)) => {
            Rectangle::between(corner(&range.low)?, &corner(&range.high)?, MOST_CELLS)
                .filter(|it| it.size[0] as i64 * it.size[1] as i64 <= MOST_CELLS)
                .ok_or_else(|| {
                    format!("`{name}` would have more than the {MOST_CELLS} cells that a run allows")
                })?
        }
        Action::Clear(None) | Action::Compute(_) => Rectangle::EMPTY,
    };
    let mut matrix = zeros(rule.variable);
    for (row, values) in rows.iter().enumerate() {
        for (column, value) in values.iter().enumerate() {
            matrix.set(rectangle.index(row, column), value.clone());
        }
    }
    memory.state.values.insert(name.clone(), matrix.into());
    memory.rectangles.insert(name.clone(), rectangle);
    Ok(())
}

fn with_size(expr: &Expr, size: [usize; 2]) -> Expr {
    expr.replace(&|part| {
        let ExprKind::Bound(name) = &part.kind else { return None };
        let axis = [start::LENGTH, start::WIDTH].iter().position(|it| *it == &**name)?;
        Some(Expr::integer(size[axis] as i64))
    })
}

fn evaluate(expr: &Expr, memory: &Memory) -> Option<Value> {
    memory.evaluator().value(&memory.translation.term(expr)).ok()
}

fn number(expr: &Expr, memory: &Memory) -> Option<Number> {
    evaluate(expr, memory)?.as_number().cloned()
}

/// Also of a value that was not given, but follows from the start assertion.
fn check_width(variable: &Variable, memory: &Memory) -> Result<(), String> {
    let (name, ty) = (&variable.name, variable.type_name());
    let Some([low, high]) = variable.width.map(ends_of_width) else { return Ok(()) };
    let mut values = Vec::from_iter(memory.state.values.get(name));
    while let Some(value) = values.pop() {
        values.extend(value.as_array().into_iter().flat_map(Array::cells).map(|(_, cell)| cell).rev());
        if value.as_number().is_some_and(|number| !(&low..=&high).contains(&number)) {
            return Err(format!("`{name}` is of type {ty}, and {value} is outside its range {low}..{high}"));
        }
    }
    Ok(())
}

fn check_length<'a>(array: &'a Variable, start: &Start<'a>, memory: &Memory) -> Result<(), String> {
    let Some(range) = start.range(array) else { return Ok(()) };
    let name = &array.name;
    if let Some(Rectangle { size, .. }) = memory.rectangles.get(name) {
        // With no rows there is no telling how many columns were meant.
        let sides =
            range.sides().into_iter().zip(size).zip(["row", "column"]).take(if size[0] == 0 { 1 } else { 2 });
        for ((side, given), what) in sides {
            if let Some(length) =
                number(&start::length(&side), memory).filter(|it| *it != Number::from(*given as i64))
            {
                return Err(format!(
                    "`{name}` is given {}, but its allocated range has {length}",
                    text::counted(*given, what)
                ));
            }
        }
        return Ok(());
    }
    let Some((from, count)) = memory.extents.get(name) else {
        return Err(format!(
            "the allocated range of `{name}` does not follow from the inputs: give its bounds"
        ));
    };
    match (number(&start::length(range), memory), number(&start::last_index(range), memory)) {
        (Some(length), Some(last)) if length != Number::from(*count as i64) => Err(format!(
            "`{name}` is given {}, but its allocated range {from}..{last} has {length}",
            text::counted(*count, "element")
        )),
        _ => Ok(()),
    }
}
