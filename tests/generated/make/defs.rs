//! `def`s: plain, bodiless, and recursive ones that end everywhere, somewhere or nowhere.

use super::{Feature, Maker};
use crate::generated::tree::{
    Axiom, Def, Expr, Name, Op, Type, arithmetic, compare, number, range, variable,
};

impl Maker {
    pub(super) fn defs(&mut self) {
        let count = if self.has(Feature::Defs) { self.rng.usize(1..=3) } else { 0 };
        for (usual, partner) in [("f", "f2"), ("g", "g2"), ("h", "h2")].into_iter().take(count) {
            let taken: Vec<Name> = self.callable.iter().map(|def| def.0).collect();
            // No binder has one of these names, so none hides a bare call.
            let name = self.name(usual, &["done", "p", "y", "A", "P", "max", "odd"], &taken);
            let mut result = self.pick(&[Type::Integer, Type::Boolean]);
            let mut parameters = Vec::new();
            if self.has(Feature::Arrays) && self.chance(50) {
                parameters.push(self.pick(&["a", "b", "c"]));
            }
            if self.uses(Feature::Axioms, 60) || self.chance(5) {
                (parameters, result) = (vec!["k"], Type::Integer);
                self.bodiless(name);
            } else if self.uses(Feature::Recursion, 65) {
                parameters.push(self.pick(&["k", "k", "n"]));
                self.recursive(name, partner, &parameters, result);
            } else {
                parameters.extend(self.pick(&[&[][..], &["k"], &["k"], &["x"], &["k", "j"]]));
                self.bound.clone_from(&parameters);
                let body = self.of_type(result, 2);
                self.define(name, &parameters, body);
            }
            self.bound.clear();
            self.callable.push((name, parameters, result));
        }
    }

    fn of_type(&mut self, ty: Type, depth: u8) -> Expr {
        if ty == Type::Boolean { self.truth_value(depth) } else { self.term(depth) }
    }

    fn define(&mut self, name: Name, parameters: &[Name], body: Expr) {
        self.case.program.defs.push(Def { name, parameters: parameters.to_vec(), body, is_bodiless: false });
    }

    fn bodiless(&mut self, name: Name) {
        let scaled = arithmetic(self.small(), "*", variable("k"));
        let body = arithmetic(scaled, "+", self.small());
        if self.has(Feature::Axioms) {
            let claim =
                compare(Op::Call(name).of([variable("k")]), self.pick(&["=", ">=", "<="]), body.clone());
            let range = if self.chance(50) { vec![range(0, 2)] } else { Vec::new() };
            let formula = Op::Quantified { is_forall: true, binder: "k" }.of([vec![claim], range].concat());
            self.case.program.axioms.push(Axiom { formula, holds_by_design: true });
        }
        self.case.program.defs.push(Def { name, parameters: vec!["k"], body, is_bodiless: true });
    }

    /// The recursion is on the last parameter, and at times goes by way of `partner`.
    fn recursive(&mut self, name: Name, partner: Name, parameters: &[Name], result: Type) {
        self.bound = parameters.to_vec();
        let mut arguments: Vec<Expr> = parameters.iter().copied().map(variable).collect();
        let mut callee = name;
        if self.chance(20) {
            self.define(partner, parameters, Op::Call(name).of(arguments.clone()));
            callee = partner;
        }
        let counter = arguments.pop().unwrap();
        if !arguments.is_empty() && self.chance(15) {
            arguments[0] = self.array();
        }
        let (sign, end) =
            self.pick(&[("<=", 0), ("<=", 0), ("<=", 0), ("=", 0), ("=", 0), ("=", 1), (">", 2)]);
        let (operator, step) =
            self.pick(&[("-", 1), ("-", 1), ("-", 1), ("-", 1), ("-", 2), ("/", 2), ("+", 1), ("+", 0)]);
        let is_base = compare(counter.clone(), sign, number(end));
        arguments.push(arithmetic(counter, operator, number(step)));
        let (call, base, other) =
            (Op::Call(callee).of(arguments), self.of_type(result, 1), self.of_type(result, 1));
        let body = match (result, self.rng.u8(..4)) {
            (_, 0) => Op::Conditional.of([is_base, base, call]),
            (Type::Boolean, 1) => Op::Or.of([is_base, Op::And.of([other, call])]),
            (Type::Boolean, _) => {
                let connective = self.pick(&[Op::And, Op::Or, Op::Iff]);
                Op::Conditional.of([is_base, base, connective.of([call, other])])
            }
            _ => Op::Conditional.of([is_base, base, arithmetic(other, self.pick(&["+", "+", "-"]), call)]),
        };
        self.define(name, parameters, body);
    }
}
