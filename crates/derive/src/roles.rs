//! What each name is to derived code: whether it changes, whether it may be read, and whether it is an index.

use liffig_infer::phrasing::pairs;
use liffig_syntax::{CommandKind, Comparison, Expr, ExprKind, Name, Program};

use crate::terms::{Names, as_code, has_cells, name_of, variables, written_out};

pub(crate) struct Roles {
    /// Those that commands assign, and the targets of the hole.
    pub changing: Names,
    /// `a0` and `a`, where the start says `a = a0`.
    records: Vec<(Name, Name)>,
    /// The constants that code may not read: the records, and those that the start equates with what code cannot say.
    ghosts: Names,
}

impl Roles {
    pub fn new(program: &Program, targets: &[Name]) -> Roles {
        let assigned = program.variables.iter().filter(|it| it.is_assigned).map(|it| &it.name);
        let changing: Names = assigned.chain(targets).cloned().collect();
        let start = start_assertion(program);
        let mut read = Vec::new();
        for command in program.triples.iter().flat_map(|triple| &triple.commands) {
            if !matches!(command.kind, CommandKind::Note(_)) {
                command.for_each_expr(|expr| read.push(expr));
            }
        }
        let read = variables(program, read);
        let may_be_ghost =
            |name: &Name| !changing.contains(name) && !read.contains(name) && !is_parameter(program, name);
        let mut roles = Roles { changing: changing.clone(), records: Vec::new(), ghosts: Names::new() };
        for (a, _, b) in start.conjuncts().into_iter().flat_map(pairs).filter(|it| it.1 == Comparison::Eq) {
            let is_record = |record: &Name, of: &Name| {
                may_be_ghost(record)
                    && record != of
                    && !roles.records.iter().any(|it| it.0 == *record || it.0 == *of || it.1 == *record)
            };
            let record = match (name_of(a), name_of(b)) {
                (Some(a), Some(b)) if is_record(a, b) && (a.starts_with(&**b) || !is_record(b, a)) => {
                    Some((a, b))
                }
                (Some(a), Some(b)) if is_record(b, a) => Some((b, a)),
                _ => None,
            };
            roles.ghosts.extend(record.map(|it| it.0.clone()));
            roles.records.extend(record.map(|(record, of)| (record.clone(), of.clone())));
            for (name, value) in [(a, b), (b, a)].into_iter().filter(|it| name_of(it.1).is_none()) {
                let is_start_value =
                    as_code(program, value).is_none() || !variables(program, [value]).is_disjoint(&changing);
                roles.ghosts.extend(name_of(name).filter(|it| may_be_ghost(it) && is_start_value).cloned());
            }
        }
        roles
    }

    pub fn is_ghost(&self, name: &Name) -> bool {
        self.ghosts.contains(name)
    }

    /// The variable whose start value this constant records.
    pub fn recorded_by(&self, record: &Name) -> Option<&Name> {
        self.records.iter().find(|it| it.0 == *record).map(|it| &it.1)
    }

    pub fn record_of(&self, variable: &Name) -> Option<&Name> {
        self.records.iter().find(|it| it.1 == *variable).map(|it| &it.0)
    }

    /// With the variables that `is_wanted` in the place of their start values.
    pub fn in_present_tense(&self, expr: &Expr, is_wanted: &dyn Fn(&Name) -> bool) -> Expr {
        expr.replace(&|part| match &part.kind {
            ExprKind::Variable(name) => self.recorded_by(name).filter(|it| is_wanted(it)).map(Expr::variable),
            ExprKind::Old(inner)
                if !inner.contains(|it| matches!(it, ExprKind::Variable(name) if !is_wanted(name))) =>
            {
                Some(self.in_present_tense(inner, is_wanted))
            }
            _ => None,
        })
    }
}

pub(crate) fn start_assertion(program: &Program) -> Expr {
    program.start.map_or(Expr::new(ExprKind::Bool(true)), |start| {
        written_out(program, &program.labels[start].assertion)
    })
}

pub(crate) fn is_parameter(program: &Program, name: &Name) -> bool {
    program.procedure.iter().flat_map(|it| &it.parameters).any(|it| it.name == *name)
}

/// The variables that select cells or bound ranges, and those that are compared with them.
pub(crate) fn index_variables(program: &Program) -> Names {
    let mut formulas: Vec<Expr> =
        program.labels.iter().map(|it| written_out(program, &it.assertion)).collect();
    program.for_each_command_expr(|expr| formulas.push(expr.clone()));
    let (mut indexes, mut compared) = (Names::new(), Vec::new());
    for formula in &formulas {
        formula.walk(&mut |part| match &part.kind {
            ExprKind::Index(_, index) if !has_cells(index) => indexes.extend(variables(program, [&**index])),
            ExprKind::Segment(it) => indexes.extend(variables(program, [&it.low, &it.high])),
            ExprKind::Compare(..) => compared.extend(pairs(part).map(|(a, _, b)| [a, b])),
            _ if !part.binders().is_empty() => {
                indexes.extend(variables(program, part.children().into_iter().rev().skip(1)))
            }
            _ => {}
        });
    }
    compared.retain(|sides| sides.iter().all(|it| as_code(program, it).is_some() && !has_cells(it)));
    let compared: Vec<Names> = compared.into_iter().map(|sides| variables(program, sides)).collect();
    while let Some(more) = compared.iter().find(|it| !it.is_disjoint(&indexes) && !it.is_subset(&indexes)) {
        indexes.extend(more.iter().cloned());
    }
    indexes
}
