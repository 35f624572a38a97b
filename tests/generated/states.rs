//! States as the tool writes and reads them.

use serde_json::Value as Json;

use super::evaluate::{Evaluator, Open};
use super::tree::{Program, Type, VARIABLES, type_of, variable};
use super::value::{Array, Real, State, Value, matrix_index};

fn number(json: &Json) -> Option<i128> {
    json.as_i64().map(i128::from)
}

/// A decimal or a fraction, as `run` takes it.
fn plain(json: &Json) -> String {
    json.as_str().map_or(json.to_string(), str::to_owned)
}

fn real(json: &Json) -> Option<Real> {
    let text = plain(json);
    match text.split_once('.') {
        // A longer decimal has been rounded in reading.
        Some(_) if text.len() > 12 => None,
        Some((whole, places)) => {
            Some(Real::new(format!("{whole}{places}").parse().ok()?, 10i128.pow(places.len() as u32)))
        }
        None => text.parse().ok(),
    }
}

fn value(json: &Json, ty: Type) -> Option<Value> {
    match json {
        _ if ty == Type::Real => real(json).map(Value::Real),
        Json::Bool(truth) => Some(Value::Truth(*truth)),
        Json::Object(array) => {
            let line = |values: &Json, from: i128| -> Option<Vec<_>> {
                (from..).zip(values.as_array()?).map(|(at, value)| Some((at, number(value)?))).collect()
            };
            let cells = if ty == Type::Matrix {
                let (top, left) = (number(&array["from"][0])?, number(&array["from"][1])?);
                let rows = (top..)
                    .zip(array["values"].as_array()?)
                    .map(|(row, it)| line(it, matrix_index(row, left)));
                rows.collect::<Option<Vec<_>>>()?.concat()
            } else {
                line(&array["values"], number(&array["from"])?)?
            };
            let cells = cells.into_iter().collect();
            Some(Value::Array(
                Array { cells, elsewhere: array.get("elsewhere").map_or(Some(0), number)? },
                None,
            ))
        }
        _ => number(json).map(Value::Number),
    }
}

/// A `witness`, or the `state` of a run. What it leaves out has no known value.
pub fn from_json(json: &Json) -> State {
    let values = VARIABLES.iter().filter_map(|(name, ty)| Some((*name, value(json.get(name)?, *ty)?)));
    State { values: values.collect(), initial: Default::default(), printed: None }
}

/// The `input` of a diagnostic, as a user would pass it on to `run`.
pub fn json_as_arguments(input: &Json) -> Vec<String> {
    let values = input.as_object().unwrap().iter();
    values.map(|(name, value)| format!("{name}={}", plain(value.get("values").unwrap_or(value)))).collect()
}

/// `run` takes no cell outside an allocated range, and has zeros there.
pub fn as_run_holds(program: &Program, input: &State) -> State {
    let evaluator = Evaluator::for_assertions(program, input, Open::Unknown);
    let mut held = input.clone();
    for (name, value) in &mut held.values {
        if let (Value::Array(array, _), Ok(Value::Array(_, Some((low, high))))) =
            (value, evaluator.value(&variable(name)))
        {
            array.cells.retain(|index, _| (low..=high).contains(index));
        }
    }
    // One array's range may depend on a cell that another has just lost.
    if held == *input { held } else { as_run_holds(program, &held) }
}

/// `None` if an allocated range has no known value.
pub fn as_arguments(program: &Program, input: &State) -> Option<Vec<String>> {
    let evaluator = Evaluator::for_assertions(program, input, Open::Unknown);
    let argument = |name| match evaluator.value(&variable(name)).ok()? {
        Value::Number(number) => Some(format!("{name}={number}")),
        Value::Real(real) => Some(format!("{name}={real}")),
        Value::Truth(truth) => Some(format!("{name}={truth}")),
        Value::Rectangle(_) => None,
        Value::Array(matrix, _) if type_of(name) == Type::Matrix => Some(format!(
            "{name}={:?}",
            [0, 1].map(|row| [0, 1].map(|column| matrix.get(matrix_index(row, column))))
        )),
        Value::Array(array, range) => {
            let from_zero = (0, array.cells.len() as i128 - 1);
            Some(format!("{name}={:?}", array.between(range.unwrap_or(from_zero)).ok()?))
        }
    };
    program.variables().into_iter().map(argument).collect()
}
