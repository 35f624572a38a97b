//! Machine integers, by docs/language.md.

use super::tree::{Expr, Name, Op, Program};
use super::value::{Range, State, Value};

/// Narrowest first.
pub const TYPES: [(&str, Range); 8] = [
    ("i8", (-128, 127)),
    ("u8", (0, 255)),
    ("i16", (-32_768, 32_767)),
    ("u16", (0, 65_535)),
    ("i32", (i32::MIN as i128, i32::MAX as i128)),
    ("u32", (0, u32::MAX as i128)),
    ("i64", (i64::MIN as i128, i64::MAX as i128)),
    ("u64", (0, u64::MAX as i128)),
];

pub fn fits(value: &Value, (low, high): Range) -> bool {
    value.elements().is_ok_and(|all| all.iter().all(|number| (low..=high).contains(number)))
}

impl Program {
    pub fn range_of(&self, name: &str) -> Option<Range> {
        self.widths.get(name).map(|(_, range)| *range)
    }

    pub fn is_within_types(&self, state: &State) -> bool {
        state.values.iter().all(|(name, value)| self.range_of(name).is_none_or(|range| fits(value, range)))
    }

    /// What the result of `expr` must fit in code, if it is an operation on machine integers.
    pub fn range_of_operation(&self, expr: &Expr, bound: &[(Name, Value)]) -> Option<Range> {
        let operands = self.typed_operands(expr, bound).filter(|_| self.is_operation(expr))?;
        let holds_all = |(low, high): &Range| operands.iter().all(|it| *low <= it.0 && it.1 <= *high);
        TYPES.into_iter().map(|(_, range)| range).find(holds_all).filter(|_| !operands.is_empty())
    }

    fn is_operation(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Call(name @ ("abs" | "min" | "max")) => self.def(name).is_none(),
            _ => matches!(expr.op, Op::Minus | Op::Arithmetic(_)),
        }
    }

    /// `None` if one of them is unbounded.
    fn typed_operands(&self, expr: &Expr, bound: &[(Name, Value)]) -> Option<Vec<Range>> {
        let parts = match expr.op {
            Op::Number(_) | Op::Numeral(..) => &[],
            Op::Variable(name) if bound.iter().all(|(other, _)| *other != name) => {
                return Some(vec![self.range_of(name)?]);
            }
            Op::Element | Op::Cell => &expr.args[..1],
            Op::Conditional => &expr.args[1..],
            _ if self.is_operation(expr) => &expr.args[..],
            _ => return None,
        };
        let ranges: Option<Vec<_>> = parts.iter().map(|part| self.typed_operands(part, bound)).collect();
        Some(ranges?.concat())
    }
}
