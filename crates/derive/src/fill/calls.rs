//! The calls with which a filling might begin.

use itertools::Itertools;
use liffig_syntax::{Call, Command, CommandKind, Expr, Parameter, Program};

use super::Problem;
use super::changes::command;
use crate::budget::Limit;
use crate::eval::State;
use crate::terms::{has_cells, name_of};

const MOST_VALUES: usize = 12;
const MOST_TRIED: usize = 4_000;
const MOST_CALLS: usize = 12;
/// So many samples decide whether a call is allowed, and whether it differs from another.
const PROBES: usize = 16;

impl Problem<'_> {
    /// One call or two, whose start assertions hold on the samples. No two lists have the same effect.
    pub(super) fn calls(&self, limit: Limit) -> Vec<Vec<Command>> {
        let program = self.site.program;
        let callees = program.callees.iter().filter(|it| it.id != program.id && !it.is_unfinished());
        let calls: Vec<Command> = callees.flat_map(|callee| self.calls_of(callee)).collect();
        let first: Vec<State> = self.samples.iter().take(PROBES).map(|it| it.at_hole.clone()).collect();
        let mut found: Vec<(Vec<Command>, Vec<State>)> = vec![(Vec::new(), first)];
        let mut next = 0;
        while next < found.len() && found[next].0.len() < 2 {
            let already = found.len();
            for call in calls.iter().take_while(|_| !self.machine.meter.is_past(limit)) {
                let steps = self.machine.steps(std::slice::from_ref(call));
                let after = found[next]
                    .1
                    .iter()
                    .cloned()
                    .map(|mut state| self.machine.execute(&steps, &mut state).map(|_| state));
                if let Some(after) = after
                    .collect::<Option<Vec<State>>>()
                    .filter(|it| found.iter().all(|other| other.1 != *it))
                {
                    found.push(([&found[next].0[..], std::slice::from_ref(call)].concat(), after));
                }
            }
            found.truncate(already + MOST_CALLS * if next == 0 { 8 } else { 1 });
            next += 1;
        }
        found.into_iter().skip(1).map(|it| it.0).collect()
    }

    fn calls_of(&self, callee: &Program) -> Vec<Command> {
        let Some(procedure) = &callee.procedure else { return Vec::new() };
        let lists = procedure.parameters.iter().map(|it| self.arguments_for(it)).multi_cartesian_product();
        let mut lists: Vec<Vec<(Expr, u32)>> = lists
            .take(50 * MOST_TRIED)
            .filter(|all| {
                let shared =
                    procedure.parameters.iter().zip(all).filter(|it| it.0.is_result() || it.0.ty.is_array());
                shared.map(|it| name_of(&it.1.0)).all_unique()
            })
            .collect();
        lists.sort_by_key(|all| all.iter().map(|it| it.1).sum::<u32>());
        let call = |all: Vec<(Expr, u32)>| {
            let arguments =
                procedure.parameters.iter().cloned().zip(all.into_iter().map(|it| it.0)).collect();
            command(CommandKind::Call(Box::new(Call {
                name: procedure.name.clone(),
                callee: callee.id,
                arguments,
            })))
        };
        lists.into_iter().take(MOST_TRIED).map(call).collect()
    }

    /// Each with its cost. One that has the parameter's own name is free.
    fn arguments_for(&self, parameter: &Parameter) -> Vec<(Expr, u32)> {
        let (site, vocabulary) = (self.site, &self.vocabulary);
        let cost = |argument: &Expr, cost| if name_of(argument) == Some(&parameter.name) { 0 } else { cost };
        if parameter.is_result() || parameter.ty.is_array() || parameter.ty == liffig_syntax::Type::BOOL {
            let is_allowed = |name| {
                if parameter.is_written {
                    site.targets.contains(name)
                } else {
                    vocabulary.readable.contains(name)
                }
            };
            let variables =
                site.program.variables.iter().filter(|it| it.ty == parameter.ty && is_allowed(&it.name));
            return variables
                .map(|it| Expr::variable(&it.name))
                .map(|it| (it.clone(), cost(&it, 1)))
                .collect();
        }
        let mut values: Vec<(Expr, u32)> = Vec::new();
        let simple =
            vocabulary.terms.iter().filter(|it| it.cost == 1 && crate::terms::number(&it.expr) != Some(2));
        for term in simple
            .chain(&vocabulary.indexes[0])
            .chain(vocabulary.terms.iter().filter(|it| has_cells(&it.expr)))
        {
            if values.iter().all(|it| !it.0.same(&term.expr)) {
                values.push((term.expr.clone(), cost(&term.expr, term.cost)));
            }
        }
        values.truncate(MOST_VALUES);
        values
    }
}
