//! Random terms and formulas, well typed.

use super::{Feature, Maker};
use crate::generated::tree::{
    Expr, NUMERALS, Name, Op, Type, arithmetic, compare, not, number, truth, type_of, variable,
};

const SIGNS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

impl Maker {
    /// One in scope, and more often a bound one.
    pub(super) fn variable_of(&mut self, ty: Type) -> Option<Name> {
        let names = [&self.variables, &self.bound, &self.bound].into_iter().flatten().copied();
        let names: Vec<Name> = names.filter(|name| type_of(name) == ty).collect();
        self.rng.choice(names)
    }

    pub(super) fn small(&mut self) -> Expr {
        if self.uses(Feature::Numerals, 50) {
            let (text, value) = self.pick(&NUMERALS);
            return Op::Numeral(text, value).of([]);
        }
        number(self.pick(&[-2, -1, 0, 0, 0, 1, 1, 1, 2, 3]))
    }

    pub(super) fn sign(&mut self) -> &'static str {
        self.pick(&SIGNS)
    }

    /// Likely to be in range.
    pub(super) fn index(&mut self) -> Expr {
        if self.chance(65) { number(self.pick(&[0, 0, 1, 1, 2])) } else { self.term(0) }
    }

    pub(super) fn term(&mut self, depth: u8) -> Expr {
        let Some(below) = depth.checked_sub(1) else {
            let name = self.variable_of(Type::Integer).filter(|_| self.chance(65));
            return name.map_or_else(|| self.small(), variable);
        };
        if self.is_claiming && self.uses(Feature::Old, 35) {
            return Op::Old.of([self.term(depth.min(1))]);
        }
        if self.bound.len() < 3 && self.uses(Feature::Aggregates, 30) {
            return self.aggregate(below);
        }
        if self.has_matrix() && self.chance(30) {
            return self.matrix_cell();
        }
        if self.chance(35)
            && let Some(call) = self.call(Type::Integer, below)
        {
            return call;
        }
        if self.chance(30)
            && let Some(array) = self.variable_of(Type::Array)
        {
            return Op::Element.of([variable(array), self.index()]);
        }
        if self.uses(Feature::Partial, 40) {
            let sign = self.pick(&["/", "/", "mod", "mod", "^", "*"]);
            return arithmetic(self.term(below), sign, self.term(0));
        }
        match self.rng.u8(..12) {
            0..4 => arithmetic(self.term(below), self.pick(&["+", "-"]), self.term(below)),
            4 => arithmetic(self.small(), "*", self.term(below)),
            5 => Op::Minus.of([self.term(below)]),
            6 => Op::Conditional.of([self.formula(below), self.term(below), self.term(below)]),
            7 => Op::Call("abs").of([self.term(below)]),
            8 => Op::Call(self.pick(&["min", "max"])).of([self.term(below), self.term(below)]),
            _ => self.term(0),
        }
    }

    /// Integers stand in it too, but never by themselves.
    pub(super) fn real(&mut self, depth: u8) -> Expr {
        let Some(below) = depth.checked_sub(1) else {
            let name = self.variable_of(Type::Real).filter(|_| self.chance(65));
            return name.map_or_else(|| Op::Halves(self.rng.i128(-3..=4)).of([]), variable);
        };
        let mut operands = [self.real(below), self.number(below)];
        self.rng.shuffle(&mut operands);
        match self.rng.u8(..8) {
            0 => Op::Call(self.pick(&["min", "max"])).of(operands),
            1 => arithmetic(self.real(below), "/", number(self.pick(&[2, 3, -2]))),
            2 | 3 if self.has(Feature::Partial) => Op::Arithmetic(self.pick(&["/", "*"])).of(operands),
            4 if self.has(Feature::Partial) => arithmetic(self.real(below), "^", self.term(0)),
            _ => Op::Arithmetic(self.pick(&["+", "-"])).of(operands),
        }
    }

    /// A real or an integer, and often a quotient of integers, which must not become one of reals.
    pub(super) fn number(&mut self, depth: u8) -> Expr {
        match self.rng.u8(..4) {
            0 => arithmetic(self.term(0), "/", number(2)),
            1 => self.term(depth),
            _ => self.real(depth),
        }
    }

    pub(super) fn formula(&mut self, depth: u8) -> Expr {
        let Some(below) = depth.checked_sub(1) else { return self.atom(0) };
        if self.uses(Feature::Quantifiers, 30) {
            return self.quantified(|maker| maker.formula(below));
        }
        match self.rng.u8(..14) {
            0 => not(self.formula(below)),
            1..5 => {
                let connective = self.pick(&[Op::And, Op::And, Op::Or, Op::Or, Op::Implies, Op::Iff]);
                connective.of([self.formula(below), self.formula(below)])
            }
            5 => Op::Compare(vec![self.pick(&["<", "<=", "="]), self.pick(&["<", "<="])]).of([
                self.term(0),
                self.term(below),
                self.term(below),
            ]),
            _ => self.atom(depth),
        }
    }

    /// A formula for where any term can stand. A lone name there would not be known for a boolean or a label.
    pub(super) fn truth_value(&mut self, depth: u8) -> Expr {
        let formula = self.formula(depth);
        let is_name = matches!(formula.op, Op::Variable(_) | Op::Label(_));
        if is_name { Op::And.of([formula, truth(true)]) } else { formula }
    }

    pub(super) fn quantified(&mut self, body: impl FnOnce(&mut Maker) -> Expr) -> Expr {
        let (is_forall, binder) = (self.chance(60), self.pick(&["k", "k", "j", "x", "n"]));
        let range = if self.chance(90) { vec![self.range()] } else { Vec::new() };
        self.bound.push(binder);
        let body = body(self);
        self.bound.pop();
        Op::Quantified { is_forall, binder }.of([vec![body], range].concat())
    }

    fn atom(&mut self, depth: u8) -> Expr {
        if self.chance(30)
            && let Some(call) = self.call(Type::Boolean, depth.saturating_sub(1))
        {
            return call;
        }
        if self.chance(35)
            && let Some(name) = self.variable_of(Type::Boolean)
        {
            return variable(name);
        }
        if self.chance(12)
            && let Some(label) = self.rng.choice(&self.quotable)
        {
            return Op::Label(label).of([]);
        }
        if self.uses(Feature::Ranges, 25) {
            return self.about_ranges();
        }
        if self.has_matrix() && self.chance(25) {
            return self.about_matrices();
        }
        if self.chance(45) && self.has(Feature::Arrays) {
            return self.about_arrays();
        }
        if self.uses(Feature::Reals, 50) {
            // A name that is equated with a real may be inferred to be one.
            let sign = self.sign();
            let other = if matches!(sign, "=" | "!=") { self.real(0) } else { self.number(0) };
            return compare(self.real(depth), sign, other);
        }
        if self.uses(Feature::Printing, 20) {
            return Op::Printed.of([self.term(0)]);
        }
        match self.rng.u8(..20) {
            0 => truth(self.rng.bool()),
            1 => Op::Call(self.pick(&["even", "odd"])).of([self.term(depth)]),
            _ => compare(self.term(depth), self.sign(), self.term(0)),
        }
    }

    pub(super) fn array(&mut self) -> Expr {
        variable(self.variable_of(Type::Array).expect("a program with arrays has `a`"))
    }

    fn about_arrays(&mut self) -> Expr {
        let is_whole = self.uses(Feature::WholeArrays, 75);
        let cells = |maker: &mut Maker| {
            let cells = if is_whole { maker.array() } else { maker.segment() };
            if maker.is_claiming && maker.uses(Feature::Old, 40) { Op::Old.of([cells]) } else { cells }
        };
        match self.rng.u8(..10) {
            0..2 if self.has(Feature::WholeArrays) => Op::Permutation.of([self.array(), self.array()]),
            0..4 => compare(cells(self), self.pick(&["=", "=", "!="]), cells(self)),
            4 => compare(cells(self), self.sign(), cells(self)),
            5 => Op::OnlyElements.of([self.segment(), self.term(0), self.small()]),
            _ => {
                let sign = self.sign();
                // A name that is equated with a whole array is an array itself.
                let value = if is_whole && matches!(sign, "=" | "!=") { self.small() } else { self.term(0) };
                compare(cells(self), sign, value)
            }
        }
    }

    pub(super) fn call(&mut self, result: Type, depth: u8) -> Option<Expr> {
        let fitting: Vec<_> = self.callable.iter().filter(|def| def.2 == result).cloned().collect();
        let (name, parameters, _) = self.rng.choice(fitting)?;
        if parameters.is_empty() && self.chance(50) {
            return Some(Op::BareCall(name).of([]));
        }
        let argument = |parameter: &Name| match type_of(parameter) {
            Type::Array => self.array(),
            _ => self.term(depth),
        };
        Some(Op::Call(name).of(parameters.iter().map(argument).collect::<Vec<_>>()))
    }
}
