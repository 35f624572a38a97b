//! What C cannot write inside an expression becomes a static function: `def`s, labels, quantifiers and sums.
//!
//! Such a function takes the program's variables that it mentions as further parameters.

use std::collections::{BTreeMap, BTreeSet};

use liffig_module::{Aggregate, Binary, Combiner, Expr, Kind as Form, Local, Quantified, Range};
use liffig_syntax::{DefId, LabelId, Quantifier, Type, Width};

use super::code::{self, Statement};
use super::expr::{Code, Level, binary};
use super::names::Kind;
use super::{Emitter, declaration, parameter_list, stored_declaration};
use liffig_run::Refusal;
use liffig_run::uses::Names;

#[derive(Default)]
pub(super) struct Functions<'a> {
    /// Each one's signature and body.
    defined: Vec<(String, String)>,
    referred: BTreeSet<String>,
    /// A `def` has a function for each way in which its arrays are stored.
    array_widths: BTreeMap<String, Vec<(Local, Width)>>,
    /// Kept for later, because a `def` may call itself and labels may refer to each other in long chains.
    undefined: Vec<(Signature, Expr<'a>)>,
    loops: usize,
    readings: Vec<Reading>,
}

/// What decides the C of a `def`: whether `main` checks its indexes, and the types of its result, its parameters
/// and its variables, which each program infers for itself.
type Reading = (bool, Vec<Vec<(Type, Option<Width>)>>);

#[derive(Clone)]
struct Signature {
    name: String,
    result: Type,
    bound: Vec<Local>,
    variables: Names,
}

impl Functions<'_> {
    pub fn text(&self) -> String {
        let prototypes = self.defined.iter().map(|(signature, _)| format!("{signature};\n"));
        let definitions =
            self.defined.iter().map(|(signature, body)| format!("\n{signature} {{\n{body}}}\n"));
        prototypes.chain(definitions).collect()
    }
}

impl<'a> Emitter<'a> {
    /// The same number for programs that can share the functions of their `def`s.
    pub(super) fn reading_of_defs(&mut self) -> usize {
        let mut has_variables = false;
        let types = self.program.defs.iter_enumerated().map(|(id, def)| {
            let function = self.module.function(id);
            let variables: Names =
                function.body.iter().flat_map(|body| self.plan.variables_in(body)).collect();
            has_variables |= !variables.is_empty();
            let variables =
                variables.iter().filter_map(|name| self.program.variable(name)).map(|it| (it.ty, it.width));
            function
                .parameters
                .iter()
                .map(|it| it.ty)
                .chain([def.result])
                .map(|ty| (ty, None))
                .chain(variables)
                .collect()
        });
        let types = types.collect();
        let reading = (self.has_main && has_variables, types);
        let known = &mut self.lifted.readings;
        known.iter().position(|it| *it == reading).unwrap_or_else(|| {
            known.push(reading);
            known.len() - 1
        })
    }

    pub(super) fn def_call(&mut self, call: &Expr, id: DefId, arguments: &[Expr]) -> Result<Code, Refusal> {
        let (def, function) = (&self.program.defs[id], self.module.function(id));
        let Some(body) = &function.body else {
            return Err(self.untranslatable(call.span(), &format!("the def `{}` has no body", def.name)));
        };
        let arrays = function.parameters.iter().zip(arguments).filter(|(it, _)| it.ty.is_array());
        let widths: Vec<_> =
            arrays.filter_map(|(it, given)| Some((it.clone(), self.stored_width(given)?))).collect();
        let variant = widths
            .iter()
            .fold(def.name.to_string(), |name, (it, width)| format!("{name} {} {}", it.name, width.name()));
        let arguments = self.exprs(arguments)?.into_iter().map(|argument| argument.text).collect();
        let variant = if self.reading == 0 { variant } else { format!("{variant}.{}", self.reading) };
        let (name, bound) = (self.names.of(Kind::Def, &variant), function.parameters.clone());
        self.lifted.array_widths.insert(name.clone(), widths);
        Ok(self.refer(
            Signature { name, result: def.result, bound, variables: self.plan.variables_in(body) },
            body,
            arguments,
        ))
    }

    pub(super) fn label_call(&mut self, label: LabelId) -> Code {
        let within = self.program.name().map(|name| format!("{name}.")).unwrap_or_default();
        let name = self.names.of(Kind::Made, &format!("holds_{within}{}", self.program.labels[label].name));
        let body = &self.module.assertion(label);
        self.refer(
            Signature {
                name,
                result: Type::BOOL,
                bound: Vec::new(),
                variables: self.plan.variables_in(body),
            },
            body,
            Vec::new(),
        )
    }

    fn refer(&mut self, signature: Signature, body: &Expr<'a>, arguments: Vec<String>) -> Code {
        if self.lifted.referred.insert(signature.name.clone()) {
            self.lifted.undefined.push((signature.clone(), body.clone()));
        }
        self.call(&signature, arguments)
    }

    /// Defines the functions for the `def`s and labels that have been referred to.
    pub(super) fn define_referred(&mut self) -> Result<(), Refusal> {
        while let Some((signature, body)) = self.lifted.undefined.pop() {
            self.array_widths = self.lifted.array_widths.remove(&signature.name).unwrap_or_default();
            self.define(&signature, |emitter| {
                Ok(vec![Statement::Simple(format!("return {};", emitter.expr(&body)?.text))])
            })?;
        }
        self.array_widths.clear();
        Ok(())
    }

    pub(super) fn quantifier_call(&mut self, expr: &Expr, quantified: &Quantified) -> Result<Code, Refusal> {
        let Some(range) = &quantified.range else {
            return Err(
                self.untranslatable(expr.span(), "a quantifier needs a range, as in `forall k in 0..n: P`")
            );
        };
        let word = if quantified.quantifier == Quantifier::Forall { "forall" } else { "exists" };
        self.loop_call(expr, word, |emitter| emitter.search(quantified, range))
    }

    pub(super) fn aggregate_call(&mut self, expr: &Expr, aggregate: &Aggregate) -> Result<Code, Refusal> {
        let word = format!("{:?}", aggregate.combiner).to_lowercase();
        self.loop_call(expr, &word, |emitter| emitter.accumulation(aggregate))
    }

    /// A call of a new function, named after `word`, whose `body` works out `expr`.
    fn loop_call(
        &mut self,
        expr: &Expr,
        word: &str,
        body: impl FnOnce(&mut Self) -> Result<Vec<Statement>, Refusal>,
    ) -> Result<Code, Refusal> {
        let (mut bound, mut own): (Vec<Local>, Vec<&Local>) = Default::default();
        expr.walk(&mut |part| match &*part.kind {
            Form::Quantified(inner) => own.extend(&inner.locals),
            Form::Aggregate(inner) => own.push(&inner.local),
            Form::Local(local) if !own.contains(&local) && !bound.contains(local) => {
                bound.push(local.clone())
            }
            _ => {}
        });
        let arguments = bound.iter().map(|binder| self.names.of(Kind::Bound, &binder.name)).collect();
        self.lifted.loops += 1;
        let name = self.names.of(Kind::Made, &format!("{word}_{}", self.lifted.loops));
        let signature = Signature { name, result: expr.ty, bound, variables: self.plan.variables_in(expr) };
        self.define(&signature, body)?;
        Ok(self.call(&signature, arguments))
    }

    /// The head of a loop from `first` to `last`.
    fn counting(&mut self, k: &str, range: &Range) -> String {
        let [first, last] = ["first", "last"].map(|name| self.names.of(Kind::Made, name));
        let step =
            if self.plan.is_small(&range.high) { format!("{k}++") } else { format!("{k} = add({k}, 1)") };
        format!("for (int64_t {k} = {first}; {k} <= {last}; {step})")
    }

    /// The loop that combines the terms.
    fn accumulation(
        &mut self,
        Aggregate { combiner, local, range, body }: &Aggregate,
    ) -> Result<Vec<Statement>, Refusal> {
        let [first, last, whole] = ["first", "last", "whole"].map(|name| self.names.of(Kind::Made, name));
        let (k, low, high) = (
            self.names.of(Kind::Bound, &local.name),
            self.expr(&range.low)?.text,
            self.expr(&range.high)?.text,
        );
        let (op, unit) = match combiner {
            Combiner::Sum => (Binary::Add, Some(0)),
            Combiner::Product => (Binary::Mul, Some(1)),
            Combiner::Max => (Binary::Max, None),
            Combiner::Min => (Binary::Min, None),
        };
        let term = self.expr(body)?;
        let mut next = binary(op, Code::atom(whole.clone(), body.ty), term.clone()).text;
        let mut statements = vec![format!("const int64_t {first} = {low}, {last} = {high};")];
        if unit.is_none() {
            statements.push(format!("must_have_terms({first}, {last});"));
            next = format!("{k} == {first} ? {} : {next}", term.under(Level::Logic));
        }
        statements.push(format!("{} = {};", declaration(body.ty, &whole, false), unit.unwrap_or(0)));
        let each =
            Statement::Block(self.counting(&k, range), vec![Statement::Simple(format!("{whole} = {next};"))]);
        Ok(statements
            .into_iter()
            .map(Statement::Simple)
            .chain([each, Statement::Simple(format!("return {whole};"))])
            .collect())
    }

    /// The loops that look for a witness, or for an exception.
    fn search(&mut self, quantified: &Quantified, range: &Range) -> Result<Vec<Statement>, Refusal> {
        let [first, last] = ["first", "last"].map(|name| self.names.of(Kind::Made, name));
        let (low, high) = (self.expr(&range.low)?.text, self.expr(&range.high)?.text);
        let body = self.expr(&quantified.body)?;
        let if_found = quantified.quantifier == Quantifier::Exists;
        let sought = if if_found { body } else { body.negated() };
        let mut loops = Statement::Block(
            format!("if ({})", sought.text),
            vec![Statement::Simple(format!("return {if_found};"))],
        );
        for binder in quantified.locals.iter().rev() {
            let k = self.names.of(Kind::Bound, &binder.name);
            loops = Statement::Block(self.counting(&k, range), vec![loops]);
        }
        Ok(vec![
            Statement::Simple(format!("const int64_t {first} = {low}, {last} = {high};")),
            loops,
            Statement::Simple(format!("return {};", !if_found)),
        ])
    }

    fn call(&mut self, signature: &Signature, mut arguments: Vec<String>) -> Code {
        arguments.extend(signature.variables.iter().map(|name| self.names.of(Kind::Variable, name)));
        let call = Code::atom(format!("{}({})", signature.name, arguments.join(", ")), signature.result);
        signature.variables.iter().fold(call, |call, name| self.once_set(name, call))
    }

    fn define(
        &mut self,
        signature: &Signature,
        body: impl FnOnce(&mut Self) -> Result<Vec<Statement>, Refusal>,
    ) -> Result<(), Refusal> {
        let perhaps_unset = std::mem::take(&mut self.perhaps_unset);
        let checked = std::mem::take(&mut self.checked);
        let body = body(self);
        (self.perhaps_unset, self.checked) = (perhaps_unset, checked);
        let mut body = code::lay_out(&body?, 1);

        let mut names = Vec::new();
        let mut parameters = Vec::new();
        for binder in &signature.bound {
            let name = self.names.of(Kind::Bound, &binder.name);
            let width = self.array_widths.iter().find(|(it, _)| it == binder).map(|(_, width)| *width);
            parameters.push(stored_declaration(binder.ty, width, &name, false));
            names.push(name);
        }
        for variable in &signature.variables {
            parameters.push(self.parameter(self.variable(variable)?, false));
            names.push(self.names.of(Kind::Variable, variable));
        }
        names.retain(|name| !code::identifiers(&body).any(|used| used == name));
        for unused in names {
            body.insert_str(0, &format!("    (void){unused};\n"));
        }
        let head = declaration(signature.result, &signature.name, false);
        self.lifted.defined.push((format!("static {head}({})", parameter_list(&parameters)), body));
        Ok(())
    }
}
