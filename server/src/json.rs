//! JSON in which numbers of any size stay exact.

use std::io;

use liffig_logic::Value;
use liffig_run::{Bindings, Shown};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::ser::Formatter;

/// One line of JSON. Use this, not `serde_json`, on anything that holds an [`Exact`].
pub fn to_string(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    let serializer = &mut serde_json::Serializer::with_formatter(&mut bytes, BytesAsDigits);
    value.serialize(serializer).expect("reports have only strings as keys");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// `serde` has no type for a number of any size, so [`Exact`] passes its digits as bytes.
struct BytesAsDigits;

impl Formatter for BytesAsDigits {
    fn write_byte_array<W: ?Sized + io::Write>(&mut self, writer: &mut W, digits: &[u8]) -> io::Result<()> {
        writer.write_all(digits)
    }
}

/// A scalar, or the bindings of a state. A fraction with no decimal form is a string such as `"1/3"`.
pub struct Exact<'a, T>(pub &'a T);

impl Serialize for Exact<'_, Value> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.0.to_string();
        match self.0 {
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            Value::Number(_) if !text.contains('/') => serializer.serialize_bytes(text.as_bytes()),
            _ => serializer.serialize_str(&text),
        }
    }
}

impl Serialize for Exact<'_, Shown> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Shown::Scalar(value) => Exact(value).serialize(serializer),
            Shown::Matrix { from, rows, elsewhere } => {
                let from = from.clone().map(Value::Number);
                let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(Exact).collect()).collect();
                let mut map = serializer.serialize_map(None)?;
                map.serialize_entry("from", &from.each_ref().map(Exact))?;
                map.serialize_entry("values", &rows)?;
                if let Some(value) = elsewhere {
                    map.serialize_entry("elsewhere", &Exact(value))?;
                }
                map.end()
            }
            Shown::Array { from, values, elsewhere } => {
                let mut map = serializer.serialize_map(None)?;
                map.serialize_entry("from", &Exact(&Value::Number(from.clone())))?;
                map.serialize_entry("values", &values.iter().map(Exact).collect::<Vec<_>>())?;
                if let Some(value) = elsewhere {
                    map.serialize_entry("elsewhere", &Exact(value))?;
                }
                map.end()
            }
        }
    }
}

impl Serialize for Exact<'_, Bindings> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.0.iter().map(|(name, shown)| (name, Exact(shown))))
    }
}

#[cfg(test)]
mod tests {
    use liffig_logic::Number;

    use super::*;

    #[test]
    fn numbers_stay_exact() {
        let huge = "123456789012345678901234567890123456789012345678901";
        let fraction = |divisor: i64| Value::Number(Number::ONE.ratio(&divisor.into()).unwrap());
        let state = Bindings(vec![
            ("n".into(), Shown::Scalar(Value::Number(Number::parse(huge).unwrap()))),
            (
                "a".into(),
                Shown::Array { from: 2.into(), values: vec![fraction(-4), fraction(3)], elsewhere: None },
            ),
        ]);
        let expected = format!(r#"{{"n":{huge},"a":{{"from":2,"values":[-0.25,"1/3"]}}}}"#);
        assert_eq!(to_string(&Exact(&state)), expected);
    }
}
