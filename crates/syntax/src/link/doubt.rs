//! What text that could not be read leaves in doubt, so that nothing is concluded from a guess at it.

use rustc_hash::FxHashSet;

use super::Scope;
use crate::lexer::{Lexeme, significant};
use crate::read::UnreadCommand;
use crate::{CommandKind, Edit, End, ExprKind, Form, Name, Program, Scalar};

/// The variables whose declarations are broken, and the integers to which broken commands might give reals.
pub(super) fn untyped(program: &Program, scope: &Scope) -> FxHashSet<Name> {
    let mut untyped = scope.untyped.clone();
    if !scope.unread.is_empty() {
        let having = |scalar| program.variables.iter().filter(move |it| it.ty.scalar() == scalar);
        let reals: FxHashSet<&Name> = having(Scalar::Real).map(|it| &it.name).collect();
        let widened = scope
            .unread
            .iter()
            .filter(|it| it.has_fraction || it.names.iter().any(|name| reals.contains(name)));
        let widened: FxHashSet<&Name> = widened.flat_map(|command| &command.targets).collect();
        let open = having(Scalar::Int).filter(|it| !it.is_declared && widened.contains(&it.name));
        untyped.extend(open.map(|it| it.name.clone()));
    }
    untyped
}

pub(super) fn record(program: &mut Program, scope: &Scope) {
    if !program.has_own_errors() && scope.unread.is_empty() {
        return;
    }
    let mistaken = commands_taken_for_tests(program);
    let targets: FxHashSet<&Name> = scope.unread.iter().chain(&mistaken).flat_map(|it| &it.targets).collect();
    for variable in &mut program.variables {
        let is_const = scope.declared.get(&variable.name).is_some_and(|it| it.is_const);
        variable.may_be_assigned = !variable.is_assigned && !is_const && targets.contains(&variable.name);
    }
    // A lone word has one reading only if it is a label.
    let undeclared = program.triples.iter().filter_map(|triple| match triple.end {
        End::Undeclared(name) => Some(Edit::insert(name.start, "goto ")),
        _ => None,
    });
    let undeclared: FxHashSet<Edit> = undeclared.collect();
    for fix in program.problems.iter_mut().flat_map(|problem| &mut problem.fixes) {
        fix.safe &= !fix.edits.iter().any(|edit| undeclared.contains(edit));
    }
}

/// In triple form, `inc(x)` is read as a test, and then refused.
fn commands_taken_for_tests(program: &Program) -> Vec<UnreadCommand> {
    let triples = program.triples.iter().filter(|triple| matches!(triple.form, Form::Triple { .. }));
    let refused = triples
        .flat_map(|triple| &triple.commands)
        .filter(|command| matches!(&command.kind, CommandKind::Test(test) if test.kind == ExprKind::Error));
    let commands = refused.filter_map(|command| {
        let text = program.source(command.span);
        let lexemes: Vec<Lexeme> = significant(text).collect();
        let compares = lexemes.iter().any(|lexeme| lexeme.is_any(&["=", "!=", "<", "<=", ">", ">="]));
        (!compares).then(|| UnreadCommand::of(text, &lexemes))
    });
    commands.collect()
}
