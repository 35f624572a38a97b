//! Terms and formulas, as far as the targets write them alike. `def`s and labels become functions, which take the
//! program's variables that they mention as further parameters.

use liffig_module::{Expr, Kind, Local, Operand, Range, Unary};
use liffig_run::start;
use liffig_syntax::{Comparison, Scalar, Type, Variable};

use super::line::{Code, Int, Level, Line, Slot, string};
use super::{Dialect, Function, Writer, Written, unique};
use crate::helpers::{spell, words};
use crate::plan::constant;

pub(super) const WHOLE_ARRAY: &str = "an array cannot be used as a whole there; use its cells or a segment";

impl<'a, D: Dialect> Writer<'a, D> {
    pub fn expr(&mut self, expr: &Expr) -> Written {
        let (module, scalar) = (self.plan.module, expr.ty.scalar());
        let refusal = |writer: &Self, reason| Err(writer.untranslatable(expr.span(), reason));
        // A bounded type cannot be trusted with the parts of a literal such as `2^64-1`.
        let is_folded =
            D::IS_COMPILED || matches!(*expr.kind, Kind::Number(_) | Kind::Unary(..) | Kind::Call(..));
        if let Some(value) = constant(module, expr).filter(|_| is_folded) {
            return Ok(match *expr.kind {
                Kind::Call(id, _) => self.named(&self.plan.program.defs[id].name, Code::literal(value)),
                _ => Code::literal(value),
            });
        }
        Ok(match &*expr.kind {
            Kind::Number(digits) => D::number(self, expr, digits)?,
            Kind::Bool(truth) => Code::atom(D::TRUTH[usize::from(*truth)].into()),
            _ if expr.ty.is_array() => return refusal(self, WHOLE_ARRAY),
            Kind::Variable(id) => self.scalar(&self.plan.program.variables[*id]),
            Kind::Local(local) => self.local(local).map(|(name, slot)| Code::atom(name).of(slot.int))?,
            Kind::Unary(Unary::Not, operand) => self.denied(operand)?,
            Kind::Unary(op, operand) => {
                let operand = self.expr(operand)?;
                D::unary(self, expr, *op, operand)
            }
            Kind::Binary(op, a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                D::binary(self, expr, *op, a, b)
            }
            Kind::And(all) => self.junction(all, Level::And)?,
            Kind::Or(all) => self.junction(all, Level::Or)?,
            Kind::Implies(a, b) => {
                let operands = vec![self.denied(a)?, self.expr(b)?];
                self.joined(operands, Level::Or)
            }
            Kind::Compare(op, a, b) => self.comparison(a, *op, b)?,
            Kind::Conditional(test, yes, no) => {
                let (test, yes, no) = (self.expr(test)?, self.expr(yes)?, self.expr(no)?);
                D::conditional(self, test, yes, no, scalar)
            }
            Kind::Index(array, index) => {
                let ((name, slot), indexes) = (self.holder(array)?, self.indexes(array, index)?);
                Code::atom(format!("{name}[{}]", indexes.join("]["))).of(slot.int)
            }
            Kind::Call(id, arguments) => {
                let (def, function) = (&self.plan.program.defs[*id], module.function(*id));
                let Some(body) = &function.body else {
                    return Err(
                        self.untranslatable(expr.span(), &format!("the def `{}` has no body", def.name))
                    );
                };
                self.lifted_call(&def.name, def.span, &function.parameters, arguments, body)?
            }
            Kind::Assertion(id) => {
                let label = &self.plan.program.labels[*id];
                let name = format!("holds_{}", label.name);
                self.lifted_call(&name, label.assertion.span, &[], &[], &module.assertion(*id))?
            }
            Kind::Quantified(quantified) => match &quantified.range {
                Some(range) => D::quantified(self, quantified, range)?,
                None => return refusal(self, "a quantifier needs a range, as in `forall k in 0..n: P`"),
            },
            Kind::Aggregate(aggregate) => D::aggregate(self, aggregate)?,
            Kind::Cellwise { operands, meaning } => {
                if operands.iter().any(|it| matches!(it, Operand::Value(value) if value.ty.is_array())) {
                    return refusal(self, WHOLE_ARRAY);
                }
                self.expr(meaning)?
            }
            Kind::Pair(..)
            | Kind::Coordinate(..)
            | Kind::Extent(..)
            | Kind::Rearranged(..)
            | Kind::SameMultiset(..) => {
                return refusal(self, WHOLE_ARRAY);
            }
            Kind::Printed(_) => return refusal(self, "no record is kept of what was printed"),
            Kind::Old(_) => return refusal(self, "no record is kept of the start"),
            Kind::Opaque(_) => return refusal(self, "it is not a formula"),
        })
    }

    fn scalar(&self, variable: &Variable) -> Code {
        let name = self.name(&variable.name);
        let flag = self
            .scope
            .flags
            .get(&variable.name)
            .filter(|_| self.scope.perhaps_unset.contains(&variable.name));
        let text =
            flag.map_or(name.clone(), |flag| format!("once_set({}, {flag}, {name})", string(&variable.name)));
        let slot = self.slot(variable);
        Code::atom(text).of(if slot.is_machine || D::IS_COMPILED { slot.int } else { Int::I128 })
    }

    fn local(&self, local: &Local) -> Written<(String, Slot)> {
        let found = self.scope.bound.iter().rfind(|(other, ..)| other == local);
        let unbound = || liffig_run::Refusal::of_program(format!("`{}` is not bound", local.name));
        found.map(|(_, name, slot)| (name.clone(), *slot)).ok_or_else(unbound)
    }

    fn holder(&self, array: &Expr) -> Written<(String, Slot)> {
        match &*array.kind {
            Kind::Variable(id) => {
                let variable = &self.plan.program.variables[*id];
                Ok((self.name(&variable.name), self.slot(variable)))
            }
            Kind::Local(local) => self.local(local),
            _ => Err(self.untranslatable(array.span(), WHOLE_ARRAY)),
        }
    }

    /// As an argument.
    pub(super) fn array(&self, name: &str, is_written: bool) -> String {
        if self.scope.owned.contains(name) { D::lend(&self.name(name), is_written) } else { self.name(name) }
    }

    /// What stands in each pair of brackets. A table has every cell, so there the allocated range is checked.
    pub(super) fn indexes(&mut self, array: &Expr, index: &Expr) -> Written<Vec<String>> {
        let (plan, (name, slot)) = (self.plan, self.holder(array)?);
        let allocation = if let Kind::Variable(id) = *array.kind {
            plan.program.variables[id].allocation.as_ref()
        } else {
            None
        };
        let is_proved = self.is_safe && allocation.is_some();
        let coordinates =
            if let Kind::Pair(row, column) = &*index.kind { vec![row, column] } else { vec![index] };
        let mut sides =
            allocation.filter(|_| slot.is_table && !is_proved).into_iter().flat_map(|it| it.sides());
        let mut indexes = Vec::new();
        for coordinate in coordinates {
            let is_proved = is_proved
                || plan.is_natural(coordinate)
                || constant(plan.module, coordinate).is_some_and(|it| it >= 0);
            let mut index = D::subscript(self.expr(coordinate)?, slot, is_proved);
            if let Some(side) = sides.next() {
                let ends = [start::first_index(&side), start::last_index(&side)];
                let ends = ends.each_ref().map(|it| plan.module.expr(it));
                let is_at_hand = |it: &liffig_syntax::Name| self.scope.variables.contains_key(it);
                if ends.iter().all(|end| plan.variables_in(end).iter().all(is_at_hand)) {
                    let was_code = std::mem::replace(&mut self.is_code, false);
                    let (first, last) = (self.expr(&ends[0])?, self.expr(&ends[1])?);
                    self.is_code = was_code;
                    let [first, last] = [first, last].map(|end| D::subscript(end, slot, true));
                    index = format!("in_range({}, {index}, {first}, {last})", string(&name));
                }
            }
            indexes.push(index);
        }
        Ok(indexes)
    }

    /// The negation.
    pub(super) fn denied(&mut self, expr: &Expr) -> Written {
        match &*expr.kind {
            Kind::Unary(Unary::Not, operand) => self.expr(operand),
            Kind::Bool(truth) => Ok(Code::atom(D::TRUTH[usize::from(!*truth)].into())),
            Kind::Compare(op, a, b) => self.comparison(a, op.negated(), b),
            Kind::Unary(op @ (Unary::Even | Unary::Odd), operand) => {
                let (operand, op) =
                    (self.expr(operand)?, if *op == Unary::Even { Unary::Odd } else { Unary::Even });
                Ok(D::unary(self, expr, op, operand))
            }
            _ => {
                let operand = self.expr(expr)?;
                if operand.level > Level::Atom {
                    self.allow(&["clippy::nonminimal_bool"]);
                }
                Ok(Code::new(format!("{}{}", D::LOGIC[2], operand.within(Level::Atom)), D::NOT_LEVEL))
            }
        }
    }

    fn comparison(&mut self, a: &Expr, op: Comparison, b: &Expr) -> Written {
        for (truth, other) in [(a, b), (b, a)] {
            if let Kind::Bool(truth) = *truth.kind {
                return if truth == (op == Comparison::Eq) { self.expr(other) } else { self.denied(other) };
            }
        }
        let (left, right) = (self.expr(a)?, self.expr(b)?);
        if let (Some(x), Some(y)) = (left.value, right.value)
            && left.text == x.to_string()
            && right.text == y.to_string()
        {
            return Ok(Code::atom(D::TRUTH[usize::from(op.holds(&x, &y))].into()));
        }
        Ok(D::compare(self, left, op, right, a.ty.scalar()))
    }

    fn junction(&mut self, all: &[Expr], level: Level) -> Written {
        let operands = all.iter().map(|it| self.expr(it)).collect::<Written<_>>()?;
        Ok(self.joined(operands, level))
    }

    pub(super) fn joined(&mut self, mut operands: Vec<Code>, level: Level) -> Code {
        let is_and = level == Level::And;
        let unit = D::TRUTH[usize::from(is_and)];
        operands.retain(|it| it.text != unit);
        if operands.len() < 2 {
            return operands.pop().unwrap_or(Code::atom(unit.into()));
        }
        let sign = format!(" {} ", D::LOGIC[usize::from(!is_and)]);
        let bracketed = |it: &Code| it.within(if it.level == level { level } else { Level::Not });
        let code = Code::new(operands.iter().map(bracketed).collect::<Vec<_>>().join(&sign), level);
        D::review_junction(self, &code.text);
        code
    }

    /// Works out `body` with a name for `local`, and returns both.
    pub fn binding(
        &mut self,
        local: &Local,
        int: Int,
        body: impl FnOnce(&mut Self) -> Written,
    ) -> Written<(String, Code)> {
        let name = self.fresh(&local.name);
        let slot = Slot { ty: local.ty, int, is_machine: false, is_table: false };
        self.scope.bound.push((local.clone(), name.clone(), slot));
        let body = body(self)?;
        self.scope.bound.pop();
        self.scope.taken.remove(&name);
        let is_used = words(&body.text, D::COMMENT).any(|it| it == name);
        Ok((if is_used { name } else { "_".into() }, body))
    }

    /// Its ends, and whether the second is one past the last.
    pub fn ends(&mut self, range: &Range) -> Written<(Code, Code, bool)> {
        let (high, is_open) = match &*range.high.kind {
            Kind::Binary(liffig_module::Binary::Sub, end, one) if matches!(&*one.kind, Kind::Number(it) if &**it == "1") => {
                (end, true)
            }
            _ => (&range.high, false),
        };
        Ok((self.expr(&range.low)?, self.expr(high)?, is_open))
    }

    /// A global name that no variable of any program can hide.
    fn global_name(&mut self, spelt: String) -> String {
        let variables = self.plans.iter().flat_map(|it| &it.program.variables);
        let mut local = self.scope.taken.clone();
        local.extend(variables.map(|it| D::identifier(spell(it.name.trim_start_matches('*')))));
        unique(&mut self.global, &local, spelt)
    }

    fn named(&mut self, name: &str, value: Code) -> Code {
        let key = format!("const {name}");
        if !self.lifted.contains_key(&key) {
            let name = self.global_name(spell(name).to_uppercase());
            self.parts.insert(0, D::constant(&name, &value));
            self.lifted.insert(key.clone(), name);
        }
        Code { text: self.lifted[&key].clone(), level: Level::Atom, ..value }
    }

    /// There is a function for each way in which the arguments and variables are stored.
    fn lifted_call(
        &mut self,
        name: &str,
        span: liffig_syntax::Span,
        parameters: &[Local],
        arguments: &[Expr],
        body: &Expr,
    ) -> Written {
        let (program, int) = (self.plan.program, self.widest());
        let own = |ty: Type| Slot { ty, int, is_machine: false, is_table: false };
        let (mut passed, mut slots) = (Vec::new(), Vec::new());
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let (text, slot) = match *argument.kind {
                Kind::Variable(id) if argument.ty.is_array() => {
                    (self.array(&program.variables[id].name, false), self.slot(&program.variables[id]))
                }
                _ if argument.ty.is_array() => self.holder(argument)?,
                _ => {
                    let value = self.expr(argument)?;
                    let was_safe = std::mem::take(&mut self.is_safe);
                    let value = D::stored(self, value, own(parameter.ty)).text;
                    self.is_safe = was_safe;
                    (value, own(parameter.ty))
                }
            };
            passed.push(text);
            slots.push(slot);
        }
        let mentioned = self.plan.variables_in(body);
        let variables: Vec<&Variable> =
            program.variables.iter().filter(|it| mentioned.contains(&it.name)).collect();
        for variable in &variables {
            passed.push(if variable.ty.is_array() {
                self.array(&variable.name, false)
            } else {
                self.scalar(variable).text
            });
            slots.push(self.slot(variable));
        }
        let types = slots.iter().map(|it| (it.ty, it.int.name(), it.is_table)).collect::<Vec<_>>();
        let order: Vec<_> = variables.iter().map(|it| &it.name).collect();
        let is_safe = self.is_safe && self.plan.is_wholly_safe();
        let key = format!("{span:?} {is_safe} {:?} {types:?} {order:?}", body.ty);
        if !self.lifted.contains_key(&key) {
            let name = self.global_name(D::identifier(spell(name)));
            self.lifted.insert(key.clone(), name.clone());
            let outer = self.enter(variables.clone());
            for (parameter, slot) in parameters.iter().zip(&slots) {
                let name = self.fresh(&parameter.name);
                self.scope.bound.push((parameter.clone(), name, *slot));
            }
            let names = self.scope.bound.iter().map(|(_, name, _)| name.clone());
            let names: Vec<String> = names.chain(variables.iter().map(|it| self.name(&it.name))).collect();
            let modes = (self.is_code, self.is_safe, self.unbounded);
            (self.is_code, self.is_safe, self.unbounded) = (false, is_safe, int);
            let value = self.expr(body)?;
            let value = D::stored(self, value, own(body.ty)).text;
            (self.is_code, self.is_safe, self.unbounded) = modes;
            let mut lints = std::mem::replace(&mut self.scope, outer).lints;
            let uses = |name: &str| words(&value, D::COMMENT).any(|it| it == name);
            lints.extend(names.iter().any(|it| !uses(it)).then_some("unused_variables"));
            lints.extend(uses(&name).then_some("clippy::only_used_in_recursion"));
            self.parts.push(D::function(&Function {
                name,
                comment: vec![self.one_line(span)],
                is_public: false,
                parameters: names.into_iter().zip(slots).map(|(name, slot)| (name, slot, false)).collect(),
                results: vec![own(body.ty)],
                labels: Vec::new(),
                body: vec![Line::Return(vec![value])],
                lints,
            }));
        }
        let int = if body.ty.scalar() == Scalar::Int && !D::IS_COMPILED { Int::I128 } else { int };
        Ok(Code::atom(format!("{}({})", self.lifted[&key], passed.join(", "))).of(int))
    }
}
