//! Statements and expressions of a language with no `goto`, before they are laid out.

use liffig_syntax::{Type, Width};

#[derive(Clone, PartialEq)]
pub enum Line {
    Comment(String),
    /// A call.
    Do(String),
    /// Names that are not assigned again, and their value.
    Let(Vec<String>, String),
    Declare {
        name: String,
        slot: Slot,
        value: String,
        is_mutable: bool,
    },
    /// Places, and a value for each or one for all.
    Assign(Vec<String>, Vec<String>),
    /// A place, an operator and its right operand.
    Update(String, &'static str, String),
    If(Vec<(String, Vec<Line>)>, Vec<Line>),
    Loop(Vec<Line>),
    /// On this variable, which holds a label: each label with its assertion and its code.
    Match(String, Vec<(String, Vec<String>, Vec<Line>)>),
    Break,
    Continue,
    Return(Vec<String>),
    Fail(String),
}

/// How a variable is stored.
#[derive(Clone, Copy, PartialEq)]
pub struct Slot {
    pub ty: Type,
    pub int: Int,
    /// It is a machine integer, not an `int`.
    pub is_machine: bool,
    /// It is an array that takes any index, and no slice or list.
    pub is_table: bool,
}

/// The type that holds an integer where integers are bounded.
#[derive(Clone, Copy, PartialEq)]
pub enum Int {
    Of(Width),
    /// For a `u64` together with a signed value.
    I128,
}

impl Int {
    pub const I64: Int = Int::Of(Width::I64);

    pub fn name(self) -> &'static str {
        if let Int::Of(width) = self { width.name() } else { "i128" }
    }

    pub fn range(self) -> std::ops::RangeInclusive<i128> {
        if let Int::Of(width) = self { width.range() } else { i128::MIN..=i128::MAX }
    }

    pub fn is_signed(self) -> bool {
        *self.range().start() < 0
    }

    pub fn join(self, other: Int) -> Int {
        let (Int::Of(own), Int::Of(other)) = (self, other) else { return Int::I128 };
        own.join(other).map_or(Int::I128, Int::Of)
    }
}

/// How loosely an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Atom,
    Sign,
    Product,
    Sum,
    Cast,
    Comparison,
    Not,
    And,
    Or,
    Conditional,
}

#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub level: Level,
    pub int: Int,
    /// Of an integer that is known beforehand.
    pub value: Option<i128>,
    /// The operands and the operator, if it may be shortened as in `x += 1`.
    pub operation: Option<(String, &'static str, String)>,
}

impl Code {
    pub fn new(text: String, level: Level) -> Code {
        Code { text, level, int: Int::I64, value: None, operation: None }
    }

    pub fn atom(text: String) -> Code {
        Code::new(text, Level::Atom)
    }

    pub fn literal(value: i128) -> Code {
        let level = if value < 0 { Level::Sign } else { Level::Atom };
        let int = if Int::I64.range().contains(&value) { Int::I64 } else { Int::I128 };
        Code { value: Some(value), ..Code::new(value.to_string(), level).of(int) }
    }

    pub fn of(self, int: Int) -> Code {
        Code { int, ..self }
    }

    /// In brackets, if it binds more loosely than `level`.
    pub fn within(&self, level: Level) -> String {
        if self.level <= level { self.text.clone() } else { format!("({})", self.text) }
    }

    pub fn infix(a: &Code, sign: &'static str, b: &Code) -> Code {
        let (level, tighter) = if matches!(sign, "+" | "-") {
            (Level::Sum, Level::Product)
        } else {
            (Level::Product, Level::Sign)
        };
        let code = Code::new(format!("{} {sign} {}", a.within(level), b.within(tighter)), level);
        Code { operation: Some((a.text.clone(), sign, b.text.clone())), ..code.of(a.int) }
    }
}

/// A literal in both Rust and Python.
pub fn string(text: &str) -> String {
    format!("\"{}\"", liffig_run::text::printable(text).replace('\\', "\\\\").replace('"', "\\\""))
}
