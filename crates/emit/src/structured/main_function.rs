//! The `main` that takes the arguments of `run`, and shows the final state. The targets' runtimes have the same names.

use liffig_module::Local;
use liffig_run::flow::{self, is_array};
use liffig_run::start::{self, Action, Rule};
use liffig_run::uses::{self, Names};
use liffig_syntax::{Expr, Name, Type, Variable};

use super::line::{Code, Int, Level, Line, Slot, string};
use super::{Dialect, Function, Writer, Written};
use crate::helpers::words;
use crate::plan::Entry;

/// The sizes of lists, and the checks, are worked out where no input can overflow.
const SIZE: Slot = Slot { ty: Type::INT, int: Int::I128, is_machine: false, is_table: false };

impl<D: Dialect> Writer<'_, D> {
    pub(super) fn main(&mut self) -> Written<Function> {
        let (plan, program) = (self.plan, self.plan.program);
        let Entry { start, checks, needed, rules } = plan.entry();
        let variables: Vec<&Variable> =
            program.variables.iter().filter(|it| needed.contains(&it.name)).collect();
        self.enter(variables.clone());
        self.scope.owned = needed.clone();
        (self.is_code, self.is_safe, self.unbounded) = (false, false, Int::I128);
        self.allow(&["unused_assignments", "unused_mut", "unused_variables"]);

        let mut body = vec![Line::Do(format!(
            "read_arguments({})",
            Self::names(program.variables.iter().map(|it| &it.name))
        ))];
        for variable in &variables {
            let (name, slot) = (self.name(&variable.name), self.slot(variable));
            let read = || format!("read_scalar({}{})", string(&variable.name), D::reader(slot));
            let value = if is_array(variable) { D::zero(slot) } else { read() };
            body.push(Line::Declare { name, slot, value, is_mutable: true });
        }
        if !rules.is_empty() {
            let branches = rules.iter().map(|rule| self.rule(rule)).collect::<Written<_>>()?;
            body.push(Line::Comment("What was not given may follow from the start assertion.".into()));
            body.push(Line::Loop(vec![Line::If(branches, vec![Line::Break])]));
        }
        body.extend(
            plan.demanded().iter().map(|it| Line::Do(format!("must_be_given({})", string(&it.name)))),
        );
        for array in plan.parameters().into_iter().filter(|it| plan.flow.inputs.contains(&it.name)) {
            for (axis, side) in start.range(array).into_iter().flat_map(|range| range.sides()).enumerate() {
                let length = start::length(&side);
                let check =
                    format!("must_have_length({}, {axis}, {})", string(&array.name), self.size(&length)?);
                body.push(self.once_known(&uses::variables(program, &length), None, check));
            }
        }
        for check in checks {
            let fails = self.denied(&plan.module.formula(check))?;
            let refusal = format!("refuse_inputs({})", string(&self.one_line(check.span)));
            body.push(self.once_known(&uses::variables(program, check), Some(fails), refusal));
        }

        let argument = |it: &&Variable| match is_array(it) {
            true => self.array(&it.name, plan.written.contains(&it.name)),
            false => self.name(&it.name),
        };
        let arguments: Vec<String> = self.passed().iter().map(argument).collect();
        body.push(Line::Do(format!("{}({})", self.functions[program.id.index()], arguments.join(", "))));
        let reported = plan.reported();
        for array in reported.iter().filter(|it| is_array(it)) {
            let (name, slot) = (self.name(&array.name), self.slot(array));
            let table = D::lend(&if slot.is_table { name } else { format!("table_of({name})") }, false);
            let record = if slot.ty.is_matrix() { "record_matrix" } else { "record_array" };
            body.push(Line::Do(format!("{record}({}, {table})", string(&array.name))));
        }
        let (shown, prints) =
            (Self::names(reported.iter().map(|it| &it.name)), usize::from(flow::prints(program)));
        body.push(Line::Do(format!("show_state({shown}, {})", D::TRUTH[prints])));

        let mut function = Function {
            name: "main".into(),
            comment: vec!["Takes the arguments of `liffig run`, and prints what that prints.".into()],
            is_public: false,
            parameters: Vec::new(),
            results: Vec::new(),
            labels: Vec::new(),
            body,
            lints: std::mem::take(&mut self.scope.lints),
        };
        // A result that is only returned is still read, so that a value of the wrong type is refused.
        let text = D::function(&function);
        for line in &mut function.body {
            if let Line::Declare { name, .. } = line
                && words(&text, D::COMMENT).filter(|it| it == name).count() == 1
            {
                super::mark_as_unread(name);
            }
        }
        Ok(function)
    }

    fn names<'n>(names: impl IntoIterator<Item = &'n Name>) -> String {
        D::list(&names.into_iter().map(|it| string(it)).collect::<Vec<_>>())
    }

    fn once_known(&mut self, names: &Names, test: Option<Code>, call: String) -> Line {
        let known = names.iter().map(|it| Code::atom(format!("is_known({})", string(it))));
        let tests: Vec<Code> = known.chain(test).collect();
        if tests.is_empty() {
            return Line::Do(call);
        }
        Line::If(vec![(self.joined(tests, Level::And).text, vec![Line::Do(call)])], Vec::new())
    }

    fn size(&mut self, expr: &Expr) -> Written<String> {
        let value = self.expr(&self.plan.module.expr(expr))?;
        Ok(D::stored(self, value, SIZE).text)
    }

    fn rule(&mut self, rule: &Rule) -> Written<(String, Vec<Line>)> {
        let (name, slot) = (string(&rule.variable.name), self.slot(rule.variable));
        let list = string(rule.needs_list.map_or("", |it| &it.name));
        let value = match &rule.action {
            Action::Compute(value) => {
                let local = |(id, name): (usize, &str)| Local { id, name: name.into(), ty: Type::INT };
                let sizes = [(0, start::LENGTH), (1, start::WIDTH)].map(local);
                let is_matrix = rule.needs_list.is_some_and(|it| it.ty.is_matrix());
                let measures = [if is_matrix { "row_count" } else { "list_length" }, "column_count"];
                let bound = sizes
                    .iter()
                    .zip(measures)
                    .map(|(it, measure)| (it.clone(), format!("{measure}({list})"), SIZE));
                self.scope.bound = bound.collect();
                let value = self.expr(&self.plan.module.expr_within(value, &sizes))?;
                D::stored(self, value, slot).text
            }
            action => {
                let (verb, bounds): (_, Vec<Expr>) = match action {
                    Action::Place(first) => ("read", first.coordinates().into_iter().cloned().collect()),
                    Action::Clear(Some(range)) => (
                        "new",
                        range
                            .sides()
                            .iter()
                            .flat_map(|it| [start::first_index(it), start::length(it)])
                            .collect(),
                    ),
                    _ => ("new", vec![Expr::integer(0); if slot.ty.is_matrix() { 4 } else { 2 }]),
                };
                let mut arguments = vec![name.clone()];
                arguments.extend(rule.needs_list.map(|_| list.clone()));
                for bound in &bounds {
                    arguments.push(self.size(bound)?);
                }
                let noun = if slot.ty.is_matrix() { "matrix" } else { "array" };
                let table = format!("{verb}_{noun}({}{})", arguments.join(", "), D::reader(slot));
                if slot.is_table { table } else { format!("cells_of({table})") }
            }
        };
        let test = format!("is_derived({name}, {}, {list})", Self::names(&rule.needs));
        Ok((test, vec![Line::Assign(vec![self.name(&rule.variable.name)], vec![value])]))
    }
}
