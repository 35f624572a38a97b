//! Erases the variables that only assertions read, and says where that loses a result.

use liffig_module::{Binary, Expr, Kind, StatementKind};
use liffig_run::flow::is_array;
use liffig_run::uses::{self, Names};
use liffig_syntax::{Name, Span, Variable};

use super::{Plan, evaluated, is_result};

impl Plan<'_> {
    /// Narrows `written` to what has an effect, and works out `read`.
    pub(super) fn erase(&mut self) {
        let program = self.program;
        let mut needed: Names = self.visible().into_iter().map(|it| it.name.clone()).collect();
        // Each variable with what its values are made from.
        let mut sources: Vec<(Name, Names)> = Vec::new();
        for id in program.triples.indices() {
            for statement in self.statements(id) {
                let StatementKind::Assign(pairs) = &statement.kind else {
                    needed.extend(evaluated(&statement).into_iter().flat_map(|it| self.variables_in(it)));
                    continue;
                };
                for (place, value) in pairs {
                    let target = &program.variables[place.variable];
                    let may_stop =
                        target.width.is_some() || self.may_fail(&place.expr) || self.may_fail(value);
                    needed.extend((may_stop && !self.is_safe(id)).then(|| target.name.clone()));
                    let reads = place.index.iter().chain([value]).flat_map(|it| self.variables_in(it));
                    sources.push((target.name.clone(), reads.collect()));
                }
            }
        }
        // A choice that was left out would shift all later ones.
        let commands = program.triples.iter().flat_map(uses::executed);
        let effects = commands.filter(|it| {
            matches!(it.kind, liffig_syntax::CommandKind::Choose(..) | liffig_syntax::CommandKind::Call(_))
        });
        needed.extend(effects.flat_map(uses::writes).cloned());
        let fixed = || program.procedure.iter().flat_map(|it| &it.fixed);
        sources.extend(fixed().map(|(name, value)| (name.clone(), uses::variables(program, value))));
        while let Some(next) = sources.iter().position(|(name, _)| needed.contains(name)) {
            needed.extend(sources.swap_remove(next).1);
        }
        self.written.retain(|name| needed.contains(name));

        let statements: Vec<_> = program.triples.indices().flat_map(|id| self.statements(id)).collect();
        let mut read: Names =
            statements.iter().flat_map(evaluated).flat_map(|it| self.variables_in(it)).collect();
        let values = fixed().filter(|(name, _)| needed.contains(name));
        read.extend(values.flat_map(|(_, value)| uses::variables(program, value)));
        self.read = read;
    }

    /// What outlasts the call: arrays and results that are parameters, and whatever `main` shows.
    fn visible(&self) -> Vec<&Variable> {
        let passed = self.parameters().into_iter().filter(|it| is_array(it) || is_result(it));
        passed.chain(self.reported().into_iter().filter(|_| self.has_main)).collect()
    }

    fn may_fail(&self, expr: &Expr) -> bool {
        let mut may_fail = false;
        expr.walk(&mut |part| {
            may_fail |= match &*part.kind {
                Kind::Binary(Binary::Div | Binary::Mod | Binary::Pow, ..) => true,
                Kind::Binary(..) | Kind::Unary(..) => self.module.operation_width(part).is_some(),
                Kind::Number(_) | Kind::Bool(_) | Kind::Variable(_) | Kind::Conditional(..) => false,
                Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Compare(..) => false,
                _ => true,
            } || part.ty.is_array()
        });
        may_fail
    }

    /// A warning, if `H` speaks of values that the program works out and its caller cannot get at.
    pub fn lost_results(&self) -> Option<(Span, String)> {
        let (program, visible) = (self.program, self.visible());
        let halt = &program.labels[program.halt?];
        let spoken_of = uses::variables(program, &halt.assertion);
        let is_lost = |it: &&Variable| {
            spoken_of.contains(&it.name) && self.flow.written.contains(&it.name) && !visible.contains(it)
        };
        let lost: Vec<&Variable> = program.variables.iter().filter(is_lost).collect();
        let first = lost.iter().find(|it| !is_array(it)).or(lost.first())?;
        let names = lost.iter().map(|it| format!("`{}`", it.name)).collect::<Vec<_>>().join(", ");
        let (name, starred) = (&first.name, format!("*{}", first.name.trim_start_matches('*')));
        let mend = match &program.procedure {
            Some(it) if is_array(first) => format!("add `{name}` to the parameters of `{}`", it.name),
            Some(it) => format!("write `{starred}` for it, and add that to the parameters of `{}`", it.name),
            None => format!("write `{starred}` for it throughout"),
        };
        let (which, values) = match lost.len() {
            1 => ("is no result parameter", "its value is"),
            _ => ("are no result parameters", "their values are"),
        };
        let message =
            format!("`H` speaks of {names}, which {which}, so {values} lost; to return `{name}`, {mend}");
        Some((halt.name_span, message))
    }
}
