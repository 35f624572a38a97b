//! What a procedure's function has beyond the unnamed program's: a contract, and storage of its own.

use liffig_run::Refusal;
use liffig_run::flow::is_array;
use liffig_run::start::{self, Start};
use liffig_run::uses::{self, Names};
use liffig_syntax::{Expr, Name, Procedure, Segment, Variable};

use super::function::zero;
use super::names::Kind;
use super::widths::stored;
use super::{Emitter, code, declaration_of, is_result};

/// The fields of an array's record that hold the ends of each dimension.
const ENDS: [[&str; 2]; 2] = [["low", "high"], ["left", "right"]];

impl<'a> Emitter<'a> {
    pub(super) fn contract(&self) -> String {
        code::comment(self.plan.contract(|_| false).iter().map(String::as_str), 0)
    }

    /// The variables that are no parameters, and that commands or the checks of their indexes need.
    fn own_variables(&self, procedure: &Procedure) -> Vec<&'a Variable> {
        let mut needed = &self.plan.read | &self.plan.written;
        let start = Start::new(self.program, self.start);
        let bounds = |name: &Name| -> Names {
            let range = self.program.variable(name).filter(|it| is_array(it)).and_then(|it| start.range(it));
            let sides = range.into_iter().flat_map(Segment::sides);
            sides.flat_map(|it| uses::variables(self.program, &start::length(&it))).collect()
        };
        needed.extend(needed.iter().flat_map(bounds).collect::<Names>());
        for (name, value) in procedure.fixed.iter().rev() {
            if needed.contains(name) {
                needed.extend(uses::variables(self.program, value));
            }
        }
        needed.retain(|name| procedure.parameters.iter().all(|it| it.name != *name));
        self.program.variables.iter().filter(|it| needed.contains(&it.name)).collect()
    }

    /// The arrays that the function allocates, and so has to release.
    pub(super) fn own_arrays(&self) -> Vec<&'a Variable> {
        let own = self.program.procedure.iter().flat_map(|procedure| self.own_variables(procedure));
        own.filter(|it| is_array(it) && !self.is_alias(&it.name)).collect()
    }

    /// An array that starts equal to another needs no copy if neither changes.
    fn is_alias(&self, name: &Name) -> bool {
        self.fixed_value(name)
            .and_then(uses::variable_of)
            .is_some_and(|source| [name, source].into_iter().all(|array| !self.flow.written.contains(array)))
    }

    fn fixed_value(&self, name: &Name) -> Option<&'a Expr> {
        let fixed = &self.program.procedure.as_ref()?.fixed;
        fixed.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    }

    /// Its own arrays, and under a `main` the allocated ranges that no proof keeps it inside.
    pub(super) fn checked_arrays(&self, file_has_main: bool) -> Names {
        let is_proved = self.plan.is_wholly_safe();
        let is_checked = |it: &&Variable| file_has_main && !is_proved && it.allocation.is_some();
        let parameters = self.plan.parameters().into_iter().filter(|_| self.program.procedure.is_some());
        parameters.filter(is_checked).chain(self.own_arrays()).map(|it| it.name.clone()).collect()
    }

    /// The results that it works on in locals, and stores when it returns. C must assume that a store into an array
    /// changes them, and would otherwise load them again each time round a loop.
    pub(super) fn kept_results(&self) -> Vec<&'a Variable> {
        let (plan, mut parameters) = (self.plan, self.plan.parameters());
        let stores = parameters.iter().any(|it| is_array(it) && plan.written.contains(&it.name));
        let arguments = || self.program.calls().flat_map(|call| &call.arguments);
        parameters.retain(|it| {
            (self.program.procedure.is_some() && stores && is_result(it))
                && (plan.read.contains(&it.name) && !self.flow.inputs.contains(&it.name))
                && self.flow.is_set_at_every_halt(self.program, &it.name)
                && !arguments().any(|(parameter, passed)| {
                    parameter.is_result() && uses::variable_of(passed) == Some(&it.name)
                })
        });
        parameters
    }

    /// What comes before the first label. `body` is what comes after.
    pub(super) fn prologue(&mut self, procedure: &Procedure, body: &str) -> Result<String, Refusal> {
        // Neither the arrays nor their records are all there yet.
        let checked = std::mem::take(&mut self.checked);
        self.is_code = false;
        let mut own = self.own_variables(procedure);
        let place = |it: &Variable| procedure.fixed.iter().position(|(name, _)| *name == it.name);
        // The bounds of a copy may be fixed later in the assertion than the array is.
        let is_late = |it: &Variable| {
            let mut values =
                procedure.fixed.iter().filter(|(name, _)| !self.program.variable(name).is_some_and(is_array));
            is_array(it) && !values.any(|(_, value)| uses::variables(self.program, value).contains(&it.name))
        };
        own.sort_by_key(|it| (is_late(it), place(it)));
        let mut lines = Vec::new();
        for variable in &own {
            lines.extend(if is_array(variable) {
                self.own_array(variable)?
            } else {
                vec![self.own_scalar(variable)?]
            });
        }
        for result in self.kept_results() {
            lines.push(self.own_scalar(result)? + " /* A local, so that it can stay in a register. */");
        }
        for array in self.plan.parameters().into_iter().filter(|it| checked.contains(&it.name)) {
            let cells = self.names.of(Kind::Cells, &array.name);
            if let Some(range) =
                array.allocation.as_ref().filter(|_| code::identifiers(body).any(|it| it == cells))
            {
                let mut fields = format!(".name = {}", code::string(&array.name));
                for (side, [first, last]) in range.sides().iter().zip(ENDS) {
                    fields += &format!(", .{first} = {}", self.written(&start::first_index(side))?.text);
                    fields += &format!(", .{last} = {}", self.written(&start::last_index(side))?.text);
                }
                lines.push(format!("const struct program_variable {cells} = {{{fields}}};"));
            }
        }
        // Compilers warn of what is never read.
        for variable in self.plan.parameters().into_iter().chain(own.iter().copied()) {
            let is_stored_through = (is_array(variable) || is_result(variable))
                && self.flow.written.contains(&variable.name)
                && !own.iter().any(|it| it.name == variable.name);
            if !self.plan.read.contains(&variable.name) && !is_stored_through {
                lines.push(format!("(void){};", self.names.of(Kind::Variable, &variable.name)));
            }
        }
        Ok(lines.iter().map(|line| format!("    {line}\n")).collect())
    }

    fn own_scalar(&mut self, variable: &Variable) -> Result<String, Refusal> {
        let declared = declaration_of(variable, &self.names.of(Kind::Variable, &variable.name), true);
        let value = match self.fixed_value(&variable.name) {
            Some(value) => self.value_to_store(&self.module.expr_within(value, &[]), variable)?.text,
            None => zero(variable).to_owned(),
        };
        Ok(if is_result(variable) {
            format!("{declared}[1] = {{{value}}};")
        } else {
            format!("{declared} = {value};")
        })
    }

    fn own_array(&mut self, array: &'a Variable) -> Result<Vec<String>, Refusal> {
        let [name, cells] = [Kind::Variable, Kind::Cells].map(|kind| self.names.of(kind, &array.name));
        let (new, stars, unbounded) = match array.ty.is_matrix() {
            true => ("new_matrix", "**", format!("0, 0, 0, 0, {}", start::MATRIX_MARGIN)),
            false => ("new_array", "*", format!("0, 0, {}", start::MARGIN)),
        };
        let allocate = |extent: &str| {
            vec![
                format!("struct program_variable {cells} = {{.name = {}}};", code::string(&array.name)),
                format!(
                    "{} = {new}(&{cells}, {extent}, sizeof {stars}{name});",
                    declaration_of(array, &name, true)
                ),
            ]
        };
        let Some(value) = self.fixed_value(&array.name) else {
            return Ok(allocate(&unbounded));
        };
        let original = uses::variable_of(value).and_then(|name| self.program.variable(name));
        if original.is_some_and(|it| stored(it) != stored(array)) {
            return Err(
                self.untranslatable(value.span, &format!("`{}` has another type of element", array.name))
            );
        }
        let source = self.written(value)?.text;
        if self.is_alias(&array.name) {
            return Ok(vec![format!("{} = {source};", declaration_of(array, &name, false))]);
        }
        let Some(range) = Start::new(self.program, self.start).range(array) else {
            return Err(self
                .untranslatable(value.span, "a command needs a copy of it, and it has no allocated range"));
        };
        let (mut extent, mut loops, mut index) = (String::new(), String::new(), String::new());
        for ((side, [low, high]), at) in range.sides().iter().zip(ENDS).zip(["at", "column"]) {
            let (first, length) =
                (self.written(&start::first_index(side))?, self.written(&start::length(side))?);
            let at = self.names.of(Kind::Made, at);
            extent += &format!("{}, {}, ", first.text, length.text);
            loops += &format!("for (int64_t {at} = {cells}.{low}; {at} <= {cells}.{high}; {at}++) ");
            index += &format!("[{at}]");
        }
        let mut lines = allocate(&(extent + "0"));
        lines.push(format!("{loops}{name}{index} = {source}{index};"));
        Ok(lines)
    }

    /// What comes before each `return`.
    pub(super) fn epilogue(&mut self) -> Vec<String> {
        let release =
            |array: &Variable| format!("release_array(&{});", self.names.of(Kind::Cells, &array.name));
        let arrays = self.program.variables.iter().filter(|it| self.allocated.contains(&it.name));
        let mut lines: Vec<String> = arrays.map(release).collect();
        for result in self.kept_results() {
            let [outer, own] = [Kind::Returned, Kind::Variable].map(|kind| self.names.of(kind, &result.name));
            lines.push(format!("*{outer} = *{own};"));
        }
        lines
    }
}
