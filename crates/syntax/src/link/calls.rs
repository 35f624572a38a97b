//! Joins each call to its procedure, and works out what a call can change.

use rustc_hash::FxHashMap;

use super::undeclared::nearest;
use super::{Scope, Unit, type_error};
use crate::lexer::{miscased_keyword, name_span, significant};
use crate::read::UnreadCommand;
use crate::{
    Builtin, Call, Command, CommandKind, Edit, Expr, ExprKind, Form, Name, Parameter, Problem, ProblemKind,
    ProcId, Program, Span, is_valid_name,
};

/// Unknown procedures past this many get no suggestion, since each costs a look at every head.
const MOST_SUGGESTIONS: usize = 100;

/// The parameters are `None` where the head could not be read.
type Heads = FxHashMap<Name, (ProcId, Option<Vec<Parameter>>)>;

pub(super) fn resolve(units: &mut [Unit]) {
    let mut heads = Heads::default();
    for Unit { program, scope } in units.iter_mut() {
        let Some(procedure) = &program.procedure else { continue };
        if heads.contains_key(&procedure.name) || scope.defs.contains_key(&procedure.name) {
            program
                .problems
                .push(type_error(procedure.name_span, format!("`{}` is already defined.", procedure.name)));
        }
        let is_broken = program
            .problems
            .iter()
            .any(|it| it.kind == ProblemKind::Syntax && it.span.start == procedure.span.start);
        heads
            .entry(procedure.name.clone())
            .or_insert((program.id, (!is_broken).then(|| procedure.parameters.clone())));
    }
    let names = std::sync::Arc::new(heads.keys().cloned().collect());
    for Unit { program, scope } in units.iter_mut() {
        scope.procedures = std::sync::Arc::clone(&names);
        join(program, scope, &heads);
    }
    if !heads.is_empty() {
        units.iter_mut().for_each(find_stores);
        while spread_effects(units) {}
    }
}

/// No type is known yet, so an array is told by how it is used. What is still to be written may store into any.
fn find_stores(Unit { program, scope }: &mut Unit) {
    let mut store = |expr: &Expr| {
        scope.stored.extend(if let ExprKind::Variable(name) = &expr.kind { Some(name.clone()) } else { None })
    };
    for command in program.triples.iter().flat_map(|triple| &triple.commands) {
        let mut targets = Vec::new();
        match &command.kind {
            CommandKind::Assign(pairs) => targets.extend(pairs.iter().map(|(target, _)| target)),
            CommandKind::Choose(target, _) => targets.push(target),
            CommandKind::Swap(array, ..) => store(array),
            _ => {}
        }
        let arrays =
            command.written().filter(|written| targets.iter().all(|target| target.span != written.span));
        arrays.filter(|_| !targets.is_empty()).for_each(&mut store);
    }
    if program.is_unfinished() {
        super::for_each_root(program, |root| {
            root.walk(&mut |part| match &part.kind {
                ExprKind::Index(array, _) | ExprKind::Permutation(array, _) => store(array),
                ExprKind::Segment(segment) => store(&segment.array),
                _ => {}
            })
        });
    }
}

fn join(program: &mut Program, scope: &mut Scope, heads: &Heads) {
    let Program { text, triples, problems, .. } = program;
    for triple in triples {
        let mut irrevocable = None;
        for (position, command) in triple.commands.iter_mut().enumerate() {
            let may_be_test = match triple.form {
                Form::Guarded { .. } => position == 0,
                Form::Unguarded => false,
                Form::Triple { .. } => true,
            };
            let is_guard = may_be_test && !matches!(triple.form, Form::Triple { .. });
            if let CommandKind::Test(Expr { kind: ExprKind::Call(name, arguments), span }) = &command.kind
                && (!may_be_test || (!is_guard && heads.contains_key(name) && !scope.defs.contains_key(name)))
            {
                let mut site = Site { text, name, span: *span, arguments, problems };
                command.kind = site.command(scope, heads).unwrap_or_else(|| {
                    let written = &text[command.span.range()];
                    scope.unread.push(UnreadCommand::of(written, &significant(written).collect::<Vec<_>>()));
                    CommandKind::Test(Expr { kind: ExprKind::Error, span: command.span })
                });
            }
            match (&mut command.kind, irrevocable) {
                (CommandKind::Call(_), _) => irrevocable = Some("call"),
                (CommandKind::Choose(..), _) => irrevocable = Some("choice"),
                (CommandKind::Test(test), Some(what)) if test.kind != ExprKind::Error => {
                    let message = format!(
                        "A test cannot follow a {what}, which it could not undo. Put a label between them."
                    );
                    problems.push(type_error(test.span, message));
                    test.kind = ExprKind::Error;
                }
                _ => {}
            }
        }
    }
}

/// A call that stands as a command.
struct Site<'a> {
    text: &'a str,
    name: &'a Name,
    span: Span,
    arguments: &'a [Expr],
    problems: &'a mut Vec<Problem>,
}

impl Site<'_> {
    /// `None` when an error has been reported.
    fn command(&mut self, scope: &mut Scope, heads: &Heads) -> Option<CommandKind> {
        let (name, given) = (self.name, self.arguments.len());
        let Some((callee, parameters)) = heads.get(name) else { return self.unknown(scope, heads) };
        let parameters = parameters.as_ref()?;
        if parameters.len() != given {
            let names: Vec<&str> = parameters.iter().map(|it| &*it.name).collect();
            let message =
                format!("`{name}({})` takes {} arguments, not {given}.", names.join(", "), names.len());
            self.problems.push(type_error(self.span, message.replace(" 1 arguments", " 1 argument")));
            return None;
        }
        let arguments = parameters.iter().cloned().zip(self.arguments.iter().cloned()).collect();
        Some(CommandKind::Call(Box::new(Call { name: name.clone(), callee: *callee, arguments })))
    }

    fn unknown(&mut self, scope: &mut Scope, heads: &Heads) -> Option<CommandKind> {
        let (name, word) = (self.name, name_span(self.text, self.span));
        let meant = match (miscased_keyword(name), self.arguments) {
            (Some(keyword @ "swap"), [array @ Expr { kind: ExprKind::Variable(variable), .. }, i, j]) => {
                scope.assigned.entry(variable.clone()).or_insert(array.span);
                Some((keyword, CommandKind::Swap(array.clone(), i.clone(), j.clone())))
            }
            (Some(keyword @ "print"), [value]) => Some((keyword, CommandKind::Print(value.clone()))),
            _ => None,
        };
        if let Some((keyword, command)) = meant {
            self.problems.push(Problem::miscased(word, name, keyword));
            return Some(command);
        }
        if scope.defs.contains_key(name) || Builtin::ALL.iter().any(|it| it.name() == &**name) {
            let message = format!(
                "Expected a command, but `{name}` is a function. Assign its value, as in `x := {name}(…)`."
            );
            self.problems.push(Problem::syntax(self.span, message));
            return None;
        }
        let mut problem =
            Problem::syntax(word, format!("Expected a command, but there is no procedure `{name}`."));
        let mut known: Vec<&str> = heads
            .keys()
            .map(|it| &**it)
            .take(if self.problems.len() < MOST_SUGGESTIONS { usize::MAX } else { 0 })
            .collect();
        known.sort_unstable();
        known.extend(["swap", "print"]);
        if let Some((near, _)) =
            nearest(name, known.into_iter()).filter(|(_, distance)| *distance < name.chars().count())
        {
            problem = problem.with_fix(format!("Change to `{near}`"), Edit::replace(word, near));
        }
        self.problems
            .push(problem.with_fix(format!("Declare the procedure `{name}`"), self.declaration(scope)));
        None
    }

    /// A variable that nothing has given a value yet is taken for a result.
    fn declaration(&self, scope: &Scope) -> Edit {
        let mut names: Vec<String> = Vec::new();
        for (position, argument) in self.arguments.iter().enumerate() {
            let is_new = |name: &str| {
                let before = significant(&self.text[..self.span.start]);
                !scope.is_variable(name)
                    && !before.filter(|it| it.is_word()).any(|it| it.text(self.text) == name)
            };
            let name = match &argument.kind {
                ExprKind::Variable(name)
                    if self.problems.len() < MOST_SUGGESTIONS && is_valid_name(name) && is_new(name) =>
                {
                    format!("*{name}")
                }
                ExprKind::Variable(name) => name.to_string(),
                _ => String::new(),
            };
            names.push(if name.is_empty() || names.contains(&name) {
                format!("x{}", position + 1)
            } else {
                name
            });
        }
        let gap = if self.text.ends_with(['\n', '\r']) { "\n" } else { "\n\n" };
        Edit::insert(
            self.text.len(),
            format!("{gap}proc {}({})\nS: ...\n  ...\nH: ...\n  return\n", self.name, names.join(", ")),
        )
    }
}

/// One pass, callees first where they stand below their callers. Gives whether anything was new.
fn spread_effects(units: &mut [Unit]) -> bool {
    let mut is_new = false;
    let mut effects: Vec<_> = units.iter().map(|unit| unit.program.procedure.clone()).collect();
    for (id, Unit { program, scope }) in units.iter_mut().enumerate().rev() {
        let is_open = program.is_unfinished();
        let mut may_print = is_open;
        for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
            may_print |= take_effects(command, &effects, scope);
        }
        let Some(procedure) = &mut program.procedure else { continue };
        procedure.may_print = may_print;
        for parameter in &mut procedure.parameters {
            parameter.is_written = parameter.is_result() || scope.stored.contains(&parameter.name);
        }
        is_new |= effects[id] != program.procedure;
        effects[id] = program.procedure.clone();
    }
    is_new
}

/// Records what the command assigns, and gives whether it may print.
fn take_effects(command: &mut Command, effects: &[Option<crate::Procedure>], scope: &mut Scope) -> bool {
    let CommandKind::Call(call) = &mut command.kind else {
        return matches!(command.kind, CommandKind::Print(_));
    };
    let Some(callee) = &effects[call.callee.index()] else { return false };
    for ((parameter, argument), known) in call.arguments.iter_mut().zip(&callee.parameters) {
        parameter.is_written = known.is_written;
        if let (ExprKind::Variable(name), true) = (&argument.kind, known.is_written) {
            scope.assigned.entry(name.clone()).or_insert(argument.span);
            scope.stored.extend((!known.is_result()).then(|| name.clone()));
        }
    }
    callee.may_print
}
