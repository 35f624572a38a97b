//! The types of machine integers. Their values are integers like any other, which must keep to a range.

use std::ops::RangeInclusive;

use crate::{Comparison, Expr, ExprKind, Program, Scalar, Type, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width {
    name: &'static str,
    pub is_signed: bool,
    pub bits: u8,
}

impl Width {
    pub const I64: Width = Width::new("i64", true, 64);
    pub const U64: Width = Width::new("u64", false, 64);
    /// None holds one that comes after it.
    pub const ALL: [Width; 8] = [
        Width::new("i8", true, 8),
        Width::new("u8", false, 8),
        Width::new("i16", true, 16),
        Width::new("u16", false, 16),
        Width::new("i32", true, 32),
        Width::new("u32", false, 32),
        Width::I64,
        Width::U64,
    ];

    const fn new(name: &'static str, is_signed: bool, bits: u8) -> Width {
        Width { name, is_signed, bits }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// The type that `word` names, here or in another language: `i32`, `Int32`, `uint8_t`.
    pub(crate) fn meant_by(word: &str) -> Option<Width> {
        let short =
            word.to_lowercase().trim_end_matches("_t").replacen("uint", "u", 1).replacen("int", "i", 1);
        Width::ALL.into_iter().find(|width| width.name == short)
    }

    pub fn range(self) -> RangeInclusive<i128> {
        let count = 1i128 << self.bits;
        if self.is_signed { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }

    pub fn holds(self, other: Width) -> bool {
        self.range().contains(other.range().start()) && self.range().contains(other.range().end())
    }

    /// The smallest that holds both. There is none for `u64` and a signed type.
    pub fn join(self, other: Width) -> Option<Width> {
        Width::ALL.into_iter().find(|width| width.holds(self) && width.holds(other))
    }

    /// `0 <= value <= 255`
    pub fn bounding(self, value: Expr) -> Expr {
        let [low, high] = <[i128; 2]>::from(self.range().into_inner()).map(|end| {
            let size = Expr::new(ExprKind::Number(end.unsigned_abs().to_string().into()));
            if end < 0 { Expr::new(ExprKind::Negate(Box::new(size))) } else { size }
        });
        Expr::new(ExprKind::Compare(Box::new(low), vec![(Comparison::Le, value), (Comparison::Le, high)]))
    }
}

/// As in a declaration: `int`, `real[]`, `u8[]`.
pub fn type_name(ty: Type, width: Option<Width>) -> String {
    let scalar = match ty.scalar() {
        Scalar::Int => width.map_or("int", Width::name),
        Scalar::Real => "real",
        Scalar::Bool => "bool",
    };
    match ty {
        Type::Scalar(_) => scalar.to_string(),
        Type::Array(_) => format!("{scalar}[]"),
        Type::Matrix(_) => format!("{scalar}[,]"),
    }
}

impl Variable {
    pub fn type_name(&self) -> String {
        type_name(self.ty, self.width)
    }
}

impl Program {
    /// Whether it is the 1 that a round bracket stands for, as `[0..n)` is read as `0..n-1`.
    pub fn is_open_end(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Number(_)) && matches!(self.source(expr.span), "(" | ")")
    }
}
