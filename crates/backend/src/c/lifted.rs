//! What C cannot write inside an expression becomes a static function: `def`s, labels and quantifiers.
//!
//! Such a function takes the program's variables that it mentions as further parameters.

use std::collections::BTreeSet;

use liffig_syntax::{Binder, Expr, ExprKind, LabelId, Name, Quantified, Quantifier, Scalar, Type};

use super::code::{self, Statement};
use super::expr::Code;
use super::names::Kind;
use super::{Emitter, declaration, parameter_list};
use crate::Refusal;
use crate::uses::{self, Names};

const TRUTH: Type = Type::Scalar(Scalar::Bool);

#[derive(Default)]
pub(super) struct Functions {
    /// Each one's signature and body.
    defined: Vec<(String, String)>,
    referred: BTreeSet<String>,
    /// Kept for later, because a `def` may call itself and labels may refer to each other in long chains.
    undefined: Vec<(Signature, Expr)>,
    quantifiers: usize,
}

#[derive(Clone)]
struct Signature {
    name: String,
    result: Type,
    bound: Vec<Binder>,
    variables: Names,
}

impl Functions {
    pub fn text(&self) -> String {
        let prototypes = self.defined.iter().map(|(signature, _)| format!("{signature};\n"));
        let definitions =
            self.defined.iter().map(|(signature, body)| format!("\n{signature} {{\n{body}}}\n"));
        prototypes.chain(definitions).collect()
    }
}

impl Emitter<'_> {
    pub(super) fn def_call(&mut self, call: &Expr, name: &Name, arguments: &[Expr]) -> Result<Code, Refusal> {
        let Some((def, body)) = self.program.def(name).and_then(|def| Some((def, def.body.as_ref()?))) else {
            return Err(self.untranslatable(call, &format!("the def `{name}` has no body")));
        };
        let arguments = self.exprs(arguments)?.into_iter().map(|argument| argument.text).collect();
        let name = self.names.of(Kind::Def, name);
        let variables = uses::variables(self.program, body);
        Ok(self.refer(
            Signature { name, result: def.result, bound: def.parameters.clone(), variables },
            body,
            arguments,
        ))
    }

    pub(super) fn label_call(&mut self, label: LabelId) -> Result<Code, Refusal> {
        let label = &self.program.labels[label];
        let name = self.names.of(Kind::Made, &format!("holds_{}", label.name));
        let variables = uses::variables(self.program, &label.assertion);
        Ok(self.refer(
            Signature { name, result: TRUTH, bound: Vec::new(), variables },
            &label.assertion,
            Vec::new(),
        ))
    }

    fn refer(&mut self, signature: Signature, body: &Expr, arguments: Vec<String>) -> Code {
        if self.lifted.referred.insert(signature.name.clone()) {
            self.lifted.undefined.push((signature.clone(), body.clone()));
        }
        self.call(&signature, arguments)
    }

    /// Defines the functions for the `def`s and labels that have been referred to.
    pub(super) fn define_referred(&mut self) -> Result<(), Refusal> {
        while let Some((signature, body)) = self.lifted.undefined.pop() {
            self.define(&signature, |emitter| {
                Ok(vec![Statement::Simple(format!("return {};", emitter.expr(&body)?.text))])
            })?;
        }
        Ok(())
    }

    pub(super) fn quantifier_call(&mut self, expr: &Expr, quantified: &Quantified) -> Result<Code, Refusal> {
        let Some(range) = &quantified.range else {
            return Err(self.untranslatable(expr, "a quantifier needs a range, as in `forall k in 0..n: P`"));
        };
        let mut bound: Vec<Binder> = Vec::new();
        expr.walk(&mut |part| {
            if let ExprKind::Bound(name) = &part.kind
                && !bound.iter().any(|binder| binder.name == *name)
            {
                bound.extend(self.scope.iter().rev().find(|binder| binder.name == *name).cloned());
            }
        });
        let arguments = bound.iter().map(|binder| self.names.of(Kind::Bound, &binder.name)).collect();
        self.lifted.quantifiers += 1;
        let word = if quantified.quantifier == Quantifier::Forall { "forall" } else { "exists" };
        let name = self.names.of(Kind::Made, &format!("{word}_{}", self.lifted.quantifiers));
        let signature =
            Signature { name, result: TRUTH, bound, variables: uses::variables(self.program, expr) };
        self.define(&signature, |emitter| emitter.search(quantified, range))?;
        Ok(self.call(&signature, arguments))
    }

    /// The loops that look for a witness, or for an exception.
    fn search(&mut self, quantified: &Quantified, range: &(Expr, Expr)) -> Result<Vec<Statement>, Refusal> {
        let [first, last] = ["first", "last"].map(|name| self.names.of(Kind::Made, name));
        let (low, high) = (self.expr(&range.0)?.text, self.expr(&range.1)?.text);
        self.scope.extend(quantified.binders.iter().cloned());
        let body = self.expr(&quantified.body)?;
        let if_found = quantified.quantifier == Quantifier::Exists;
        let sought = if if_found { body } else { body.negated() };
        let mut loops = Statement::Block(
            format!("if ({})", sought.text),
            vec![Statement::Simple(format!("return {if_found};"))],
        );
        for binder in quantified.binders.iter().rev() {
            let k = self.names.of(Kind::Bound, &binder.name);
            loops = Statement::Block(
                format!("for (int64_t {k} = {first}; {k} <= {last}; {k} = add({k}, 1))"),
                vec![loops],
            );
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
        let scope = std::mem::replace(&mut self.scope, signature.bound.clone());
        let perhaps_unset = std::mem::take(&mut self.perhaps_unset);
        let body = body(self);
        (self.scope, self.perhaps_unset) = (scope, perhaps_unset);
        let mut body = code::lay_out(&body?, 1);

        let mut names = Vec::new();
        let mut parameters = Vec::new();
        for binder in &signature.bound {
            let name = self.names.of(Kind::Bound, &binder.name);
            parameters.push(declaration(binder.ty, &name, false));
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
