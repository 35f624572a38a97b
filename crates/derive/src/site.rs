//! A hole among the commands of a triple, and what it may read and change.

use liffig_syntax::{
    Command, CommandKind, End, Expr, ExprKind, Form, LabelId, Name, Program, Span, Triple, TripleId,
};

use crate::roles::{Roles, is_parameter, start_assertion};
use crate::terms::{Names, name_of, variables};

pub(crate) struct Site<'p> {
    pub program: &'p Program,
    pub id: TripleId,
    pub triple: &'p Triple,
    pub source: LabelId,
    /// `None` where that is still open too.
    pub target: Option<LabelId>,
    /// With the names of its targets.
    pub hole: Span,
    pub before: &'p [Command],
    pub after: &'p [Command],
    pub targets: Vec<Name>,
    pub roles: Roles,
}

impl<'p> Site<'p> {
    /// `None` unless the triple has just one hole, apart from an open end, and that is not its guard.
    pub fn of(program: &'p Program, id: TripleId) -> Option<Site<'p>> {
        let triple = program.triples.get(id).filter(|it| !it.is_broken)?;
        let (source, target) = (triple.source?, program.target(triple));
        let position = triple.commands.iter().position(|it| it.kind == CommandKind::Hole)?;
        let (before, hole) = (&triple.commands[..position], triple.commands[position].span);
        let after = match &triple.commands[position + 1..] {
            [rest @ .., last] if triple.end == End::Hole && last.kind == CommandKind::Hole => rest,
            all => all,
        };
        let is_plain = after.iter().all(|it| !matches!(it.kind, CommandKind::Hole | CommandKind::Test(_)));
        (is_plain && !is_guard(triple, hole) && (target.is_some() || triple.end == End::Hole))
            .then_some(())?;
        let targets = match program.one_line(hole).as_str() {
            "..." | "…" => unnamed_targets(program, source, target),
            text => named_targets(text)?.into_iter().filter(|it| program.variable(it).is_some()).collect(),
        };
        let roles = Roles::new(program, &targets);
        Some(Site { program, id, triple, source, target, hole, before, after, targets, roles })
    }

    pub fn tests(&self) -> Vec<&'p Expr> {
        self.triple.leading_tests().collect()
    }

    /// The commands between the guard and the hole.
    pub fn begun(&self) -> &'p [Command] {
        &self.before[self.tests().len()..]
    }

    pub fn assertion(&self, label: LabelId) -> &'p Expr {
        &self.program.labels[label].assertion
    }

    /// The variables that have a value here, and the constants that these labels or the start speak of.
    pub fn readable(&self, labels: &[LabelId]) -> Names {
        let program = self.program;
        let mut known = variables(program, self.tests().into_iter().chain([self.assertion(self.source)]));
        known.extend(self.before.iter().flat_map(Command::written).filter_map(name_of).cloned());
        let start = program.start.map(|start| self.assertion(start));
        let mut wanted: Vec<&Expr> = labels.iter().map(|label| self.assertion(*label)).chain(start).collect();
        self.after.iter().for_each(|command| command.for_each_expr(|expr| wanted.push(expr)));
        if program.start == Some(self.source) {
            let recalled =
                program.reached(wanted.iter().copied()).filter(|it| matches!(it.kind, ExprKind::Old(_)));
            known.extend(variables(program, recalled));
        }
        let wanted = variables(program, wanted);
        let is_readable = |it: &&liffig_syntax::Variable| {
            let is_constant = !self.roles.changing.contains(&it.name) && wanted.contains(&it.name);
            known.contains(&it.name) || is_constant || it.allocation.is_some()
        };
        let names = program.variables.iter().filter(is_readable).map(|it| it.name.clone());
        names.filter(|name| !self.roles.is_ghost(name)).collect()
    }

    /// Whether a run might come back here from that label.
    pub fn is_reached_from(&self, label: LabelId) -> bool {
        let (mut is_seen, mut open) = (self.program.per_label(false), vec![label]);
        while let Some(label) = open.pop() {
            if !std::mem::replace(&mut is_seen[label], true) {
                let triples = self.program.labels[label].triples.iter().map(|id| &self.program.triples[*id]);
                open.extend(
                    triples.filter_map(|it| if let End::Goto(next, _) = it.end { Some(next) } else { None }),
                );
            }
        }
        is_seen[self.source]
    }
}

pub(crate) fn is_guard(triple: &Triple, hole: Span) -> bool {
    matches!(triple.form, Form::Guarded { arrow, .. } if hole.end <= arrow.start)
}

/// Those of `q, r := ...`.
pub(crate) fn named_targets(hole: &str) -> Option<Vec<Name>> {
    let (names, value) = hole.split_once(":=").or_else(|| hole.split_once('≔'))?;
    let names: Vec<String> = names.split(',').map(|name| name.replace(' ', "")).collect();
    let is_named = names.iter().all(|name| liffig_syntax::is_valid_name(name.trim_start_matches('*')));
    (is_named && value.split(',').all(|it| matches!(it.trim(), "..." | "…")))
        .then(|| names.into_iter().map(Name::from).collect())
}

/// Of a bare `...`: what is assigned already, the names that the goal has and the start lacks, and `a` in `a = a0`.
fn unnamed_targets(program: &Program, source: LabelId, target: Option<LabelId>) -> Vec<Name> {
    let start = start_assertion(program);
    let goals = program.labels.iter_enumerated().filter(|(id, _)| target.is_none_or(|it| it == *id));
    let goals: Vec<&Expr> = goals.map(|(_, label)| &label.assertion).collect();
    let mut given = vec![&start];
    given.extend(program.axioms.iter().map(|it| &it.formula));
    program.for_each_command_expr(|expr| given.push(expr));
    // What an inner label speaks of, though all the code before it is written and leaves it alone, is an input.
    let mut ways_in =
        program.triples.iter().filter(|it| it.source != Some(source) && program.target(it) == Some(source));
    if ways_in.clone().next().is_some() && ways_in.all(|it| !it.has_hole()) {
        given.push(&program.labels[source].assertion);
    }
    let (given, wanted) = (variables(program, given), variables(program, goals.iter().copied()));
    let roles = Roles::new(program, &[]);
    let recalled =
        variables(program, program.reached(goals).filter(|it| matches!(it.kind, ExprKind::Old(_))));
    let is_target = |it: &&liffig_syntax::Variable| {
        let is_input =
            given.contains(&it.name) || (is_parameter(program, &it.name) && !it.name.starts_with('*'));
        let is_new = wanted.contains(&it.name) && (!is_input || recalled.contains(&it.name));
        !is_declared_constant(program, it)
            && (it.is_assigned || is_new || roles.record_of(&it.name).is_some())
    };
    program.variables.iter().filter(is_target).map(|it| it.name.clone()).collect()
}

fn is_declared_constant(program: &Program, variable: &liffig_syntax::Variable) -> bool {
    let line = liffig_layout::whole_lines(&program.text, variable.span);
    variable.is_declared && program.source(line).trim_start().starts_with("const ")
}
