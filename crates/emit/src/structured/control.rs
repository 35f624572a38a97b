//! A program's function: its locals, and a case for each label.

use std::collections::BTreeSet;

use liffig_module::StatementKind;
use liffig_run::flow::{self, is_array};
use liffig_run::{Refusal, text, uses};
use liffig_syntax::{Body, End, LabelId, TripleId, Variable};

use super::line::{Line, string};
use super::{Dialect, Function, Writer, Written, mark_as_unread, unique};
use crate::helpers::spell;
use crate::plan::{is_result, real_test};

/// How the code of one label gets to that of another.
struct Jumps<'j> {
    variable: &'j str,
    labels: &'j [(LabelId, String)],
    from: LabelId,
    /// The label's code is in a loop of its own.
    is_looped: bool,
    /// Nothing follows a triple's code, since the triples are the branches of one `if`.
    is_chain: bool,
}

impl<'a, D: Dialect> Writer<'a, D> {
    pub(super) fn results(&self) -> Vec<&'a Variable> {
        self.plan.parameters().into_iter().filter(|it| is_result(it)).collect()
    }

    pub(super) fn passed(&self) -> Vec<&'a Variable> {
        let parameters = self.plan.parameters().into_iter();
        parameters.filter(|it| self.interface.is_passed(self.plan.program.id, it)).collect()
    }

    pub(super) fn program(&mut self) -> Written<Function> {
        let (plan, passed, results) = (self.plan, self.passed(), self.results());
        let is_kept = |it: &&Variable| {
            plan.read.contains(&it.name) || plan.written.contains(&it.name) || plan.parameters().contains(it)
        };
        let variables: Vec<&Variable> = plan.program.variables.iter().filter(is_kept).collect();
        self.enter(variables.clone());
        for variable in &variables {
            let is_used = plan.read.contains(&variable.name)
                || results.contains(variable)
                || (plan.written.contains(&variable.name) && is_array(variable))
                || (plan.has_main && plan.reported().contains(variable));
            if !is_used && (D::IS_COMPILED || !passed.contains(variable)) {
                self.scope.variables.entry(variable.name.clone()).and_modify(mark_as_unread);
            }
        }
        let mut body = self.locals(variables.into_iter().filter(|it| !passed.contains(it)).collect())?;
        for name in plan.tracked() {
            let Some(variable) = plan.program.variable(&name) else { continue };
            let value = match passed.contains(&variable) {
                true => format!("is_known({})", string(&name)),
                false => D::TRUTH[0].into(),
            };
            let flag = self.fresh(&format!("{name}_is_set"));
            let slot = super::line::Slot { ty: liffig_syntax::Type::BOOL, ..self.slot(variable) };
            body.push(Line::Declare { name: flag.clone(), slot, value, is_mutable: true });
            self.scope.flags.insert(name, flag);
        }
        let labels = self.labels();
        if labels.iter().map(|(id, _)| self.tried(*id).0.len()).sum::<usize>() < plan.program.triples.len() {
            // Triples that no run can take are left out, and may have been the only ones to use a variable.
            self.allow(&["unused_mut", "unused_variables"]);
        }
        body.extend(self.dispatch(&labels)?);
        let parameter =
            |it: &&Variable| (self.name(&it.name), self.slot(it), plan.written.contains(&it.name));
        Ok(Function {
            name: self.functions[plan.program.id.index()].clone(),
            comment: plan.contract(|array| !self.slot(array).is_table),
            is_public: true,
            parameters: passed.iter().map(parameter).collect(),
            results: results.iter().map(|it| self.slot(it)).collect(),
            labels: if labels.len() > 1 {
                labels.into_iter().map(|(_, name)| name).collect()
            } else {
                Vec::new()
            },
            body,
            lints: std::mem::take(&mut self.scope.lints),
        })
    }

    /// Each starts as zero, or as the start assertion fixes it.
    fn locals(&mut self, mut locals: Vec<&'a Variable>) -> Written<Vec<Line>> {
        let plan = self.plan;
        let fixed = plan.program.procedure.as_ref().map_or(&[][..], |it| &it.fixed);
        let place = |it: &Variable| fixed.iter().position(|(name, _)| *name == it.name);
        locals.sort_by_key(|it| place(it));
        (self.is_code, self.is_safe) = (false, false);
        let mut lines = Vec::new();
        for variable in locals {
            let (name, slot) = (self.name(&variable.name), self.slot(variable));
            let is_mutable = plan.written.contains(&variable.name);
            let value = match place(variable).map(|at| &fixed[at].1) {
                None => D::zero(slot),
                Some(value) if is_array(variable) => {
                    let source = uses::variable_of(value).and_then(|it| plan.program.variable(it));
                    let Some(source) = source.filter(|it| self.slot(it) == slot) else {
                        return Err(
                            self.untranslatable(value.span, &format!("`{name}` has another type of element"))
                        );
                    };
                    // It needs no copy if neither changes.
                    if !is_mutable && !plan.written.contains(&source.name) {
                        lines.push(Line::Let(vec![name], self.array(&source.name, false)));
                        continue;
                    }
                    D::copy(&self.name(&source.name), slot)
                }
                Some(value) => {
                    let value = self.expr(&plan.module.expr(value))?;
                    D::stored(self, value, slot).text
                }
            };
            self.scope.owned.insert(variable.name.clone());
            lines.push(Line::Declare { name, slot, value, is_mutable });
        }
        self.is_code = true;
        Ok(lines)
    }

    fn successor(&self, triple: TripleId) -> Option<LabelId> {
        let triple = &self.plan.program.triples[triple];
        if let (End::Goto(target, _), false) = (triple.end, triple.has_hole()) { Some(target) } else { None }
    }

    /// The triples of a label, up to the first that is always enabled, and whether there is such a one.
    fn tried(&self, label: LabelId) -> (&'a [TripleId], bool) {
        let triples = &self.plan.program.labels[label].triples;
        let is_sure = |id: &TripleId| self.plan.statements(*id).iter().all(|it| real_test(it).is_none());
        triples.iter().position(is_sure).map_or((triples, false), |last| (&triples[..=last], true))
    }

    /// Those that a run can get to, each with its name in the target.
    fn labels(&self) -> Vec<(LabelId, String)> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![self.plan.start]);
        while let Some(label) = pending.pop() {
            if reached.insert(label) {
                pending.extend(self.tried(label).0.iter().filter_map(|it| self.successor(*it)));
            }
        }
        let mut taken = BTreeSet::new();
        let mut name = |id: LabelId| {
            let name = D::label(&spell(&self.plan.program.labels[id].name));
            unique(&mut taken, &BTreeSet::new(), name)
        };
        reached.into_iter().map(|id| (id, name(id))).collect()
    }

    fn assertion(&self, label: LabelId) -> Vec<String> {
        let program = self.plan.program;
        let lines = program.source(program.labels[label].assertion.span).split(['\n', '\r']);
        lines
            .map(|line| text::printable(line.trim()).replace('\t', " "))
            .filter(|it| !it.is_empty())
            .collect()
    }

    fn dispatch(&mut self, labels: &[(LabelId, String)]) -> Written<Vec<Line>> {
        let (program, variable) = (self.plan.program, self.fresh("label"));
        let (mut lines, mut cases) = (Vec::new(), Vec::new());
        for (id, label) in program.labels.iter_enumerated() {
            match labels.iter().find(|(other, _)| *other == id).filter(|_| labels.len() > 1) {
                Some((_, name)) => {
                    cases.push((name.clone(), self.assertion(id), self.block(id, &variable, labels)?))
                }
                None => lines.push(Line::Comment(format!(
                    "{}: {}",
                    label.name,
                    self.one_line(label.assertion.span)
                ))),
            }
        }
        if cases.is_empty() {
            lines.extend(self.block(self.plan.start, &variable, labels)?);
        } else {
            let start = labels.iter().find(|(id, _)| *id == self.plan.start).map_or("", |(_, name)| name);
            lines.push(Line::Let(vec![D::label_variable(&variable)], D::label_value(start)));
            lines.push(Line::Loop(vec![Line::Match(variable, cases)]));
        }
        Ok(lines)
    }

    fn block(&mut self, id: LabelId, variable: &str, labels: &[(LabelId, String)]) -> Written<Vec<Line>> {
        let (plan, (triples, is_exhaustive)) = (self.plan, self.tried(id));
        let label = &plan.program.labels[id];
        let lowered: Vec<_> = triples.iter().map(|it| plan.statements(*it)).collect();
        let is_chain = lowered.iter().all(|statements| {
            let is_guard = |it: &&liffig_module::Statement| {
                matches!(it.kind, StatementKind::Assume(_) | StatementKind::Assert(_))
            };
            statements.iter().skip_while(is_guard).all(|it| real_test(it).is_none())
        });
        let repeats = triples.iter().any(|it| self.successor(*it) == Some(id));
        let is_looped = repeats && (D::IS_COMPILED || labels.len() == 1);
        let jumps = Jumps { variable, labels, from: id, is_looped, is_chain };
        let optional = self.scope.flags.keys().filter(|it| plan.flow.inputs.contains(*it));
        let unset = optional.filter(|it| plan.program.procedure.is_none() && !plan.flow.is_set_at(id, it));
        self.scope.perhaps_unset = unset.cloned().collect();

        let mut parts = Vec::new();
        for (triple, statements) in triples.iter().zip(&lowered) {
            self.is_safe = plan.is_safe(*triple);
            let ending = self.ending(*triple, &jumps)?;
            parts.push(self.triple(statements, ending)?);
        }
        let otherwise = match label.body {
            _ if is_exhaustive => parts.pop().unwrap_or_default(),
            Body::Hole(_) => vec![Line::Fail(format!("reached a hole at {}", label.name))],
            _ if flow::halts_otherwise(label) => self.halt(id),
            _ => vec![Line::Fail(format!("no guard holds at {}", label.name))],
        };
        let lines = if is_chain && !parts.is_empty() {
            let branches = parts.into_iter().flatten().flat_map(|line| match line {
                Line::If(branches, _) => branches,
                _ => Vec::new(),
            });
            vec![Line::If(branches.collect(), otherwise)]
        } else {
            [parts.concat(), otherwise].concat()
        };
        Ok(if is_looped { vec![Line::Loop(lines)] } else { lines })
    }

    fn ending(&mut self, id: TripleId, jumps: &Jumps) -> Written<Vec<Line>> {
        let program = self.plan.program;
        let triple = &program.triples[id];
        if triple.has_hole() {
            return Ok(vec![Line::Fail(format!("reached a hole at {}", program.labels[jumps.from].name))]);
        }
        let Some((target, name)) = jumps.labels.iter().find(|(it, _)| Some(*it) == self.successor(id)) else {
            let halt = flow::returns_at(program, triple).filter(|_| triple.end == End::Return);
            let nowhere =
                || Refusal::at(triple.span, format!("`{}` leads nowhere", self.one_line(triple.span)));
            return Ok(self.halt(halt.ok_or_else(nowhere)?));
        };
        let jump = Line::Assign(vec![jumps.variable.into()], vec![D::label_value(name)]);
        Ok(match (jumps.is_looped, *target == jumps.from, jumps.is_chain) {
            (true, true, true) => Vec::new(),
            (true, true, false) => vec![Line::Continue],
            (true, false, _) => vec![jump, Line::Break],
            (false, _, true) => vec![jump],
            (false, _, false) => vec![jump, Line::Continue],
        })
    }

    /// Under a `main` it leaves a record. Of a procedure's calls, the outermost is the last to leave one.
    fn halt(&self, label: LabelId) -> Vec<Line> {
        let mut lines = Vec::new();
        if self.plan.has_main {
            lines.push(Line::Do(format!("record_halt({})", string(&self.plan.program.labels[label].name))));
            for scalar in self.plan.reported().into_iter().filter(|it| !is_array(it)) {
                let record =
                    Line::Do(format!("record({}, {})", string(&scalar.name), self.name(&scalar.name)));
                lines.push(match self.scope.flags.get(&scalar.name) {
                    Some(flag) => Line::If(vec![(flag.clone(), vec![record])], Vec::new()),
                    None => record,
                });
            }
        }
        lines.push(Line::Return(self.results().iter().map(|it| self.name(&it.name)).collect()));
        lines
    }
}
