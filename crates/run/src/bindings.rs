//! The values of some variables, as they are shown.

use std::fmt;

use itertools::Itertools;
use liffig_logic::{Number, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bindings(pub Vec<(String, Shown)>);

#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    /// A number or a boolean.
    Scalar(Value),
    /// `elsewhere` is what all other cells hold, unless that is zero or false and no cell that matters is left out.
    Array { from: Number, values: Vec<Value>, elsewhere: Option<Value> },
    /// `from` is the row and the column of the first cell.
    Matrix { from: [Number; 2], rows: Vec<Vec<Value>>, elsewhere: Option<Value> },
}

/// `n = 3, a[0..1] = [2, 1]`
impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (name, shown)) in self.0.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { ", " })?;
            match shown {
                Shown::Scalar(value) => write!(f, "{name} = {value}")?,
                Shown::Array { values, elsewhere: None, .. } if values.is_empty() => {
                    write!(f, "{name} = []")?
                }
                Shown::Array { values, elsewhere: Some(value), .. } if values.is_empty() => {
                    write!(f, "{name}[] = {value} unless shown")?
                }
                Shown::Matrix { rows, elsewhere, .. } if rows.iter().all(Vec::is_empty) => match elsewhere {
                    Some(value) => write!(f, "{name}[] = {value} unless shown")?,
                    None => write!(f, "{name} = []")?,
                },
                Shown::Matrix { from: [top, left], rows, elsewhere } => {
                    let (bottom, right) =
                        (top + &(rows.len() as i64 - 1).into(), left + &(rows[0].len() as i64 - 1).into());
                    write!(f, "{name}[{top}..{bottom}, {left}..{right}] = {}", nested(rows))?;
                    if let Some(value) = elsewhere {
                        write!(f, " and {value} elsewhere")?;
                    }
                }
                Shown::Array { from, values, elsewhere } => {
                    let last = from + &Number::from(values.len() as i64 - 1);
                    write!(f, "{name}[{from}..{last}] = [{}]", joined(values))?;
                    if let Some(value) = elsewhere {
                        write!(f, " and {value} elsewhere")?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Bindings {
    /// As `run` takes them: `n=3`, `a=[2, 1]`.
    pub fn as_arguments(&self) -> Vec<String> {
        let argument = |(name, shown): &(String, Shown)| match shown {
            Shown::Scalar(value) => format!("{name}={value}"),
            Shown::Matrix { rows, .. } => format!("{name}={}", nested(rows)),
            Shown::Array { values, .. } => format!("{name}=[{}]", joined(values)),
        };
        self.0.iter().map(argument).collect()
    }
}

fn nested(rows: &[Vec<Value>]) -> String {
    format!("[{}]", rows.iter().map(|row| format!("[{}]", joined(row))).collect::<Vec<_>>().join(", "))
}

pub fn joined(values: &[Value]) -> String {
    values.iter().join(", ")
}
