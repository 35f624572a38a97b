//! The `main` that takes the arguments of `run`, and the report of the final state.

use liffig_syntax::{Expr, Variable};

use super::code::{self, Statement};
use super::function::zero;
use super::names::Kind;
use super::widths::{stored, stored_helper, stored_type};
use super::{Emitter, declaration_of, is_result};
use crate::plan::Entry;
use liffig_run::flow::{self, is_array};
use liffig_run::start::{self, Action, Rule, Start};
use liffig_run::uses::{self, Names};
use liffig_run::{Refusal, text};

impl<'a> Emitter<'a> {
    /// What must come before the function, and `main` itself.
    pub(super) fn main(&mut self) -> Result<(String, String), Refusal> {
        let mut before = String::new();
        let mut records = Vec::new();
        for variable in &self.program.variables {
            let record = self.names.of(Kind::Record, &variable.name);
            before += &format!(
                "static struct program_variable {record} = {{.name = {}}};\n",
                code::string(&variable.name)
            );
            records.push(format!("&{record}"));
        }
        records.push("NULL".into());
        let all = self.names.of(Kind::Made, "variables");
        let mut body = vec![
            Statement::Simple(format!(
                "struct program_variable *const {all}[] = {{{}}};",
                records.join(", ")
            )),
            Statement::Simple(format!("if (argc > 1) read_arguments(argv, {all});")),
        ];

        let Entry { start, checks, needed, rules } = self.plan.entry();
        body.extend(self.locals(&needed).into_iter().map(Statement::Simple));
        body.extend(self.derivation(&rules)?);
        body.extend(self.input_checks(&start, &needed, &checks)?);
        let arguments: Vec<String> = self
            .plan
            .parameters()
            .iter()
            .map(|variable| self.names.of(Kind::Variable, &variable.name))
            .collect();
        let call = format!("{}({});", self.names.functions[self.program.id], arguments.join(", "));
        if self.program.procedure.is_some() {
            for result in self.plan.tracked() {
                let [record, pointer] =
                    [Kind::Record, Kind::Variable].map(|kind| self.names.of(kind, &result));
                body.push(Statement::Simple(format!("{record}.memory = {pointer};")));
            }
            let label = self.names.of(Kind::Made, "halted_at");
            before += &format!("static const char *{label};\n");
            body.extend([call, self.report_call(label)?].map(Statement::Simple));
        } else {
            body.push(Statement::Simple(call));
        }
        body.push(Statement::Simple("return 0;".into()));
        self.define_referred()?;

        let main = format!("int main(int argc, char **argv) {{\n{}}}\n", code::lay_out(&body, 1));
        Ok((format!("{before}\n{}", self.report()), main))
    }

    fn locals(&mut self, needed: &Names) -> Vec<String> {
        let mut lines = Vec::new();
        for variable in self.program.variables.iter().filter(|variable| needed.contains(&variable.name)) {
            let name = self.names.of(Kind::Variable, &variable.name);
            let declared = declaration_of(variable, &name, true);
            let (initial, address) = match is_result(variable) {
                true => (format!("{declared}[1] = {{{}}};", zero(variable)), name),
                false => (format!("{declared} = {};", zero(variable)), format!("&{name}")),
            };
            lines.push(initial);
            if !is_array(variable) {
                let parser = stored_helper("parse", variable.ty.scalar(), stored(variable));
                lines.push(format!("read_scalar({}, {parser}, {address});", self.record(&variable.name)));
            }
        }
        lines
    }

    /// A loop that applies the first rule that it can, until there is none.
    fn derivation(&mut self, rules: &[Rule]) -> Result<Option<Statement>, Refusal> {
        let mut body = Vec::new();
        for rule in rules {
            let record = self.names.of(Kind::Record, &rule.variable.name);
            let mut conditions = vec![format!("!{record}.known")];
            conditions.extend(
                rule.needs_list.map(|list| format!("{}.text", self.names.of(Kind::Record, &list.name))),
            );
            conditions.extend(self.all_known(&rule.needs));
            let mut statements = self.action(rule, &record)?;
            statements.push("continue;".into());
            let statements = statements.into_iter().map(Statement::Simple).collect();
            body.push(Statement::Block(format!("if ({})", conditions.join(" && ")), statements));
        }
        body.push(Statement::Simple("break;".into()));
        let head = "for (;;) /* What was not given may follow from the start assertion. */";
        Ok((!rules.is_empty()).then(|| Statement::Block(head.into(), body)))
    }

    fn action(&mut self, rule: &Rule, record: &str) -> Result<Vec<String>, Refusal> {
        let place = self.place(&rule.variable.name)?.text;
        let list = rule.needs_list.map(|list| self.record(&list.name)).unwrap_or_default();
        let margin = if rule.variable.allocation.is_some() { 0 } else { start::MARGIN };
        let sizes = format!("{margin}, sizeof *{place}");
        Ok(match &rule.action {
            Action::Compute(value) => {
                let value = self.written_to_store(value, rule.variable)?.text;
                let is_matrix = rule.needs_list.is_some_and(|list| list.ty.is_matrix());
                let measures = [
                    (start::LENGTH, if is_matrix { "row_count" } else { "list_length" }),
                    (start::WIDTH, "column_count"),
                ];
                let measures = measures.into_iter().filter_map(|(name, helper)| {
                    let size = self.names.of(Kind::Bound, name);
                    code::identifiers(&value)
                        .any(|name| name == size)
                        .then(|| format!("int64_t {size} = {helper}({list});"))
                });
                measures.chain([format!("{place} = {value};"), format!("{record}.known = true;")]).collect()
            }
            _ if rule.variable.ty.is_matrix() => {
                vec![format!("{place} = {};", self.new_matrix(rule, record, &list)?)]
            }
            Action::Place(first) => {
                let (first, parser) = (
                    self.written(first)?.text,
                    stored_helper("parse", rule.variable.ty.scalar(), stored(rule.variable)),
                );
                vec![format!("{place} = read_array(&{record}, {list}, {first}, {sizes}, {parser});")]
            }
            Action::Clear(None) => vec![format!("{place} = new_array(&{record}, 0, 0, {sizes});")],
            Action::Clear(Some(range)) => {
                let (first, length) =
                    (self.written(&start::first_index(range))?, self.written(&start::length(range))?);
                vec![format!("{place} = new_array(&{record}, {}, {}, {sizes});", first.text, length.text)]
            }
        })
    }

    fn new_matrix(&mut self, rule: &Rule, record: &str, list: &str) -> Result<String, Refusal> {
        let element = rule.variable.ty.scalar();
        let margin = if rule.variable.allocation.is_some() { 0 } else { start::MATRIX_MARGIN };
        let sizes = format!("{margin}, sizeof({})", stored_type(element, rule.variable.width));
        let bounds: Vec<Expr> = match &rule.action {
            Action::Place(first) => first.coordinates().into_iter().cloned().collect(),
            Action::Clear(Some(range)) => range
                .sides()
                .iter()
                .flat_map(|side| [start::first_index(side), start::length(side)])
                .collect(),
            Action::Clear(None) | Action::Compute(_) => vec![Expr::integer(0); 4],
        };
        let bounds = bounds
            .iter()
            .map(|it| Ok(self.written(it)?.text))
            .collect::<Result<Vec<_>, Refusal>>()?
            .join(", ");
        Ok(match rule.action {
            Action::Place(_) => {
                format!(
                    "read_matrix(&{record}, {list}, {bounds}, {sizes}, {})",
                    stored_helper("parse", element, stored(rule.variable))
                )
            }
            Action::Clear(_) | Action::Compute(_) => format!("new_matrix(&{record}, {bounds}, {sizes})"),
        })
    }

    fn input_checks(
        &mut self,
        start: &Start<'a>,
        needed: &Names,
        checks: &[&Expr],
    ) -> Result<Vec<Statement>, Refusal> {
        let mut statements = Vec::new();
        let mut inputs = self.plan.parameters();
        inputs.retain(|variable| self.flow.inputs.contains(&variable.name));
        for variable in self.plan.demanded() {
            statements.push(Statement::Simple(format!("must_be_given({});", self.record(&variable.name))));
        }
        for array in inputs {
            for (axis, side) in start.range(array).into_iter().flat_map(|range| range.sides()).enumerate() {
                let (length, record) = (start::length(&side), self.names.of(Kind::Record, &array.name));
                let mut conditions = self.all_known(&(&uses::variables(self.program, &length) & needed));
                conditions.extend((axis == 1).then(|| format!("{record}.count > 0")));
                conditions.push(format!(
                    "{record}.{} != {}",
                    ["count", "width"][axis],
                    self.written(&length)?.text
                ));
                statements.push(refusal(
                    &conditions,
                    2,
                    &array.name,
                    "does not have the length of its allocated range",
                ));
            }
        }
        for check in checks {
            let mut conditions = self.all_known(&uses::variables(self.program, check));
            conditions.push(self.written(check)?.negated().text);
            let text = text::one_line(self.program, check.span);
            statements.push(refusal(
                &conditions,
                1,
                &text,
                "is false: the inputs do not fit the start assertion",
            ));
        }
        Ok(statements)
    }

    fn all_known(&mut self, names: &Names) -> Vec<String> {
        names.iter().map(|name| format!("{}.known", self.names.of(Kind::Record, name))).collect()
    }

    pub(super) fn report_call(&mut self, label: String) -> Result<String, Refusal> {
        let mut arguments = vec![label];
        for variable in self.plan.reported() {
            arguments.push(self.place(&variable.name)?.text);
        }
        self.reports = true;
        Ok(format!("{}({});", self.names.of(Kind::Made, "report"), arguments.join(", ")))
    }

    /// The function that prints the final state, if the program can halt at all.
    fn report(&mut self) -> String {
        if !self.reports {
            return String::new();
        }
        let out = if flow::prints(self.program) { "stderr" } else { "stdout" };
        let label = self.names.of(Kind::Made, "label");
        let tracked = self.plan.tracked();
        let mut parameters = vec![format!("const char *{label}")];
        let mut lines =
            vec!["fflush(stdout);".to_string(), format!("fprintf({out}, \"halted at %s\", {label});")];
        for variable in self.plan.reported() {
            let name = self.names.of(Kind::Variable, &variable.name);
            parameters.push(declaration_of(variable, &name, false));
            lines.push(self.shown(variable, out, tracked.contains(&variable.name)));
        }
        lines.push(format!("fputc('\\n', {out});"));
        let body = code::lay_out(&lines.into_iter().map(Statement::Simple).collect::<Vec<_>>(), 1);
        format!(
            "static void {}({}) {{\n{body}}}\n",
            self.names.of(Kind::Made, "report"),
            parameters.join(", ")
        )
    }

    fn shown(&mut self, variable: &Variable, out: &str, is_tracked: bool) -> String {
        let name = self.names.of(Kind::Variable, &variable.name);
        let record = self.names.of(Kind::Record, &variable.name);
        let (cell, writer) = (
            stored_type(variable.ty.scalar(), variable.width),
            stored_helper("write", variable.ty.scalar(), stored(variable)),
        );
        if is_array(variable) {
            let show = if variable.ty.is_matrix() { "show_matrix" } else { "show_array" };
            return format!("{show}({out}, &{record}, {name}, sizeof({cell}), {writer});");
        }
        let guard = if is_tracked { format!("if ({record}.known) ") } else { String::new() };
        format!("{guard}show_scalar({out}, {record}.name, &{name}, {writer});")
    }
}

fn refusal(conditions: &[String], status: u8, subject: &str, problem: &str) -> Statement {
    let call = format!("refuse({status}, {}, {});", code::string(subject), code::string(problem));
    Statement::Block(format!("if ({})", conditions.join(" && ")), vec![Statement::Simple(call)])
}
