//! A confirmed state, as it is shown to the user.

use std::fmt;

use liffig_logic::{Number, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Witness {
    /// The variables that matter, at the label. An uninterpreted `def` appears as `f(1)`.
    pub before: Bindings,
    /// Those that have changed by the point where the claim fails.
    pub after: Bindings,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bindings(pub Vec<(String, Shown)>);

#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    /// A number or a boolean.
    Scalar(Value),
    /// `elsewhere` is what all other cells hold, where that is not zero or false.
    Array { from: Number, values: Vec<Value>, elsewhere: Option<Value> },
}

/// `n = 3, a[0..1] = [2, 1]`
impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (name, shown)) in self.0.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { ", " })?;
            match shown {
                Shown::Scalar(value) => write!(f, "{name} = {value}")?,
                Shown::Array { from, values, elsewhere } => {
                    if values.is_empty() {
                        write!(f, "{name} = []")?;
                    } else {
                        let last = from + &Number::from(values.len() as i64 - 1);
                        let values: Vec<String> = values.iter().map(Value::to_string).collect();
                        write!(f, "{name}[{from}..{last}] = [{}]", values.join(", "))?;
                    }
                    if let Some(value) = elsewhere {
                        write!(f, " and {value} elsewhere")?;
                    }
                }
            }
        }
        Ok(())
    }
}
