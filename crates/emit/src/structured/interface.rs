//! What callers and callees must agree on: which arrays are slices, and which results are passed in too.

use std::collections::BTreeSet;

use liffig_module::Expr;
use liffig_run::flow::is_array;
use liffig_run::start::{self, Start};
use liffig_run::uses;
use liffig_syntax::{Name, ProcId, Variable};

use super::line::{Int, Slot};
use crate::plan::{Plan, constant, is_result};

type Key = (ProcId, Name);

pub(super) struct Interface {
    tables: BTreeSet<Key>,
    /// The results whose first values may be read, or may be left as they are.
    taken: BTreeSet<Key>,
}

impl Interface {
    pub fn new(plans: &[Plan]) -> Interface {
        let (mut tables, mut taken) = (BTreeSet::new(), BTreeSet::new());
        // An argument with its parameter, and a copy with its original.
        let mut links: Vec<(Key, Key)> = Vec::new();
        for plan in plans {
            let (program, parameters) = (plan.program, plan.parameters());
            let key = |name: &Name| (program.id, name.clone());
            let fixed = || program.procedure.iter().flat_map(|it| &it.fixed);
            for variable in &program.variables {
                let name = &variable.name;
                let is_table = match parameters.contains(&variable) {
                    _ if !is_array(variable) => false,
                    true => needs_table(plan, variable),
                    false => fixed().all(|(other, _)| other != name),
                };
                tables.extend(is_table.then(|| key(name)));
                let may_stay = program.procedure.is_some() && !plan.flow.is_set_at_every_halt(program, name);
                let is_taken = is_result(variable) && (plan.flow.inputs.contains(name) || may_stay);
                taken.extend(is_taken.then(|| key(name)));
            }
            links.extend(fixed().filter_map(|(name, value)| {
                program.variable(name).filter(|it| is_array(it))?;
                Some((key(name), key(uses::variable_of(value)?)))
            }));
            for call in program.calls() {
                let by_reference = call.arguments.iter().filter(|(it, _)| it.ty.is_array() || it.is_result());
                links.extend(by_reference.filter_map(|(parameter, argument)| {
                    Some((key(uses::variable_of(argument)?), (call.callee, parameter.name.clone())))
                }));
            }
        }
        while let Some((a, b)) = links.iter().find(|(a, b)| tables.contains(a) != tables.contains(b)) {
            tables.extend([a.clone(), b.clone()]);
        }
        while let Some((outer, _)) = links.iter().find(|(a, b)| taken.contains(b) && !taken.contains(a)) {
            taken.insert(outer.clone());
        }
        Interface { tables, taken }
    }

    pub fn slot(&self, program: ProcId, variable: &Variable) -> Slot {
        Slot {
            ty: variable.ty,
            int: variable.width.map_or(Int::I64, Int::Of),
            is_machine: variable.width.is_some(),
            is_table: self.tables.contains(&(program, variable.name.clone())),
        }
    }

    pub fn is_passed(&self, program: ProcId, parameter: &Variable) -> bool {
        !is_result(parameter) || self.taken.contains(&(program, parameter.name.clone()))
    }
}

/// A slice has no negative index, and `main` takes any range that `run` does.
fn needs_table(plan: &Plan, array: &Variable) -> bool {
    let Some(range) = Start::new(plan.program, plan.start).range(array) else { return plan.has_main };
    range.sides().iter().any(|side| {
        let first = start::first_index(side);
        let first: Expr = plan.module.expr(&first);
        let is_negated = matches!(side.low.kind, liffig_syntax::ExprKind::Negate(_));
        match constant(plan.module, &first) {
            first if plan.has_main => first != Some(0) || array.ty.is_matrix(),
            first => first.map_or(is_negated, |first| first < 0),
        }
    })
}
