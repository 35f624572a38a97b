//! A program's function: its parameters and locals, and a C label for each of the program's.

use std::collections::BTreeSet;

use liffig_syntax::{Body, End, Label, LabelId, Name, Scalar, Triple, Variable};

use super::code::{self, Statement};
use super::names::Kind;
use super::{Emitter, declaration_of, is_result, parameter_list};
use crate::plan::real_test;
use liffig_run::flow::{self, is_array};
use liffig_run::uses::{self, Names};
use liffig_run::{Refusal, text};

impl<'a> Emitter<'a> {
    pub(super) fn head(&mut self) -> String {
        let (parameters, kept) = (self.plan.parameters(), self.kept_results());
        let declared: Vec<String> = (parameters.iter())
            .map(|variable| match kept.contains(variable) {
                true => declaration_of(
                    variable,
                    &format!("*{}", self.names.of(Kind::Returned, &variable.name)),
                    true,
                ),
                false => self.parameter(variable, self.flow.written.contains(&variable.name)),
            })
            .collect();
        format!("void {}({})", self.names.functions[self.program.id], parameter_list(&declared))
    }

    pub(super) fn function(&mut self) -> Result<String, Refusal> {
        let (head, body) = (self.head(), self.body()?);
        self.is_safe = false;
        let locals = match &self.program.procedure {
            Some(procedure) => self.prologue(procedure, &body)?,
            None => self.declarations(),
        };
        Ok(format!("{}\n{head} {{\n{locals}{body}}}\n", self.contract()))
    }

    /// Of the unnamed program's locals.
    fn declarations(&mut self) -> String {
        let (mut text, mut unread) = (String::new(), String::new());
        let parameters = self.plan.parameters();
        for variable in &self.program.variables {
            let (is_parameter, is_written) =
                (parameters.contains(&variable), self.plan.written.contains(&variable.name));
            let name = self.names.of(Kind::Variable, &variable.name);
            if is_written && !is_parameter {
                text += &format!("    {} = {};\n", declaration_of(variable, &name, true), zero(variable));
            }
            let is_stored_through = is_written && (is_result(variable) || is_array(variable));
            if (is_parameter || is_written) && !is_stored_through && !self.plan.read.contains(&variable.name)
            {
                unread += &format!("    (void){name};\n");
            }
        }
        text + &unread
    }

    fn body(&mut self) -> Result<String, Refusal> {
        let mut text = String::new();
        let is_mere_name = flow::mere_names(self.program);
        let gotos = self.program.triples.iter().filter(|triple| !triple.has_hole());
        let entered: BTreeSet<LabelId> = gotos
            .filter_map(|triple| if let End::Goto(target, _) = triple.end { Some(target) } else { None })
            .chain([self.start])
            .collect();
        // Compilers warn of a label that nothing jumps to.
        for label in self.program.labels.indices().filter(|id| !entered.contains(id) && !is_mere_name[*id]) {
            text += &format!("    if (false) goto {};\n", self.names.labels[label]);
        }
        text += &format!("    goto {};\n", self.names.labels[self.start]);

        let tracked = self.plan.tracked();
        for (id, label) in self.program.labels.iter_enumerated() {
            let assertion = self.program.source(label.assertion.span);
            if is_mere_name[id] {
                let named = format!("{}: {assertion}", label.name);
                text += &format!("{}\n", code::comment(named.split(['\n', '\r']), 0));
                continue;
            }
            let name = &self.names.labels[id];
            text += &format!("{name}: {}\n", code::comment(assertion.split(['\n', '\r']), name.len() + 2));
            text += &code::lay_out(&self.block(id, label, &tracked)?, 1);
        }
        Ok(text)
    }

    fn block(&mut self, id: LabelId, label: &Label, tracked: &Names) -> Result<Vec<Statement>, Refusal> {
        let unset: Names = tracked.iter().filter(|name| !self.flow.is_set_at(id, name)).cloned().collect();
        let (mut statements, mut is_exhaustive) = (Vec::new(), false);
        for (id, triple) in label.triples.iter().map(|id| (*id, &self.program.triples[*id])) {
            self.is_safe = self.plan.is_safe(id);
            if self.program.procedure.is_none() {
                self.perhaps_unset = unset.clone();
            }
            let written: Names = uses::executed(triple).iter().flat_map(uses::writes).cloned().collect();
            let mut ending: Vec<String> =
                (written.intersection(&unset)).map(|name| self.mark_as_set(name)).collect();
            ending.extend(self.ending(triple, label)?);
            let lowered = self.plan.statements(id);
            is_exhaustive |= lowered.iter().all(|statement| real_test(statement).is_none());
            statements.extend(self.triple(&lowered, ending)?);
        }
        self.perhaps_unset.clear();
        let otherwise = if matches!(label.body, Body::Hole(_)) {
            vec![hole(label)]
        } else if is_exhaustive {
            Vec::new()
        } else if flow::halts_otherwise(label) {
            self.halt(id)?
        } else {
            vec![abort(&format!("no guard holds at {}", label.name))]
        };
        statements.extend(otherwise.into_iter().map(Statement::Simple));
        Ok(statements)
    }

    /// Of a procedure's calls, only one that has the very pointer that `main` passed sets its result.
    fn mark_as_set(&mut self, name: &Name) -> String {
        let [record, pointer] = [Kind::Record, Kind::Variable].map(|kind| self.names.of(kind, name));
        match self.program.procedure {
            Some(_) => format!("if ({pointer} == {record}.memory) {record}.known = true;"),
            None => format!("{record}.known = true;"),
        }
    }

    fn ending(&mut self, triple: &Triple, source: &Label) -> Result<Vec<String>, Refusal> {
        match (triple.end, flow::returns_at(self.program, triple)) {
            _ if triple.has_hole() => Ok(vec![hole(source)]),
            (End::Goto(target, _), _) => Ok(vec![format!("goto {};", self.names.labels[target])]),
            (End::Return, Some(halt)) => self.halt(halt),
            _ => {
                let text = text::one_line(self.program, triple.span);
                Err(Refusal::at(triple.span, format!("`{text}` leads nowhere")))
            }
        }
    }

    fn halt(&mut self, label: LabelId) -> Result<Vec<String>, Refusal> {
        let label = code::string(&self.program.labels[label].name);
        let report = match &self.program.procedure {
            _ if !self.has_main => None,
            // The outermost call is the last to return.
            Some(_) => Some(format!("{} = {label};", self.names.of(Kind::Made, "halted_at"))),
            None => Some(self.report_call(label)?),
        };
        Ok(report.into_iter().chain(self.epilogue()).chain(["return;".to_string()]).collect())
    }
}

pub(super) fn zero(variable: &Variable) -> &'static str {
    match variable.ty.scalar() {
        _ if is_array(variable) => "NULL",
        Scalar::Bool => "false",
        Scalar::Int | Scalar::Real => "0",
    }
}

fn abort(message: &str) -> String {
    format!("fail({});", code::string(message))
}

fn hole(label: &Label) -> String {
    abort(&format!("reached a hole at {}", label.name))
}
