//! Lowers commands, and the triples that they make up in either form.

use tree_sitter::Node;

use super::{Lowering, NamedTriple, Source, UnreadCommand, field, fields, only_part, parts};
use crate::lexer::{name_span, significant};
use crate::{
    BinaryOp, Command, CommandKind, Edit, End, Expr, ExprKind, Form, Problem, ProblemKind, Span, Triple,
};

impl Lowering<'_> {
    /// A guarded command, or the commands of a body with no guard.
    pub(super) fn block_triple(&mut self, label: usize, form: Form, guard: Option<Node>, commands: Node) {
        let mut nodes = parts(commands);
        let last = nodes.pop().expect("commands have an end");
        let span = self.span(guard.or(nodes.first().copied()).unwrap_or(last)).cover(self.span(last));
        let mut triple = self.open_triple(form, span, last);
        if let Some(guard) = guard {
            let test = CommandKind::Test(self.root(guard));
            self.add_command(&mut triple, Some(test), self.span(guard));
        }
        self.add_commands_before(&mut triple, &nodes, last);
        let mut target = None;
        match last.kind() {
            "goto" => {
                triple.end = End::Undeclared(self.span(only_part(last)));
                target = Some((self.name(only_part(last)), self.span(only_part(last))));
            }
            "return" => triple.end = End::Return,
            _ => {
                self.add_commands(&mut triple, &[last]);
                triple.end = if self.source.is_patch(last.start_byte()) { End::Missing } else { End::Hole };
            }
        }
        self.piece.triples.push(NamedTriple { triple, source: Source::Block(label), target });
    }

    pub(super) fn triple(&mut self, node: Node) {
        let parts = parts(node);
        let [first, commands @ .., last] = &parts[..] else { unreachable!("a triple has two ends") };
        let (source, end) = (only_part(*first), only_part(*last));
        let mut triple =
            self.open_triple(Form::Triple { source_name: self.span(source) }, self.span(node), *last);
        let returns = commands.last().is_some_and(|command| command.kind() == "return")
            && (self.text(end) == "H" || end.kind() == "hole");
        self.add_commands_before(&mut triple, &commands[..commands.len() - usize::from(returns)], end);
        let mut target = None;
        if self.source.is_patch(end.start_byte()) && end.kind() == "hole" {
            triple.is_broken = true;
        } else if end.kind() == "hole" {
            triple.end = End::Hole;
            if commands.last().is_none_or(|command| !matches!(self.text(*command), "..." | "…")) {
                self.report_hole(self.span(end));
            }
        } else {
            triple.end = if returns { End::Return } else { End::Undeclared(self.span(end)) };
            target = Some((self.name(end), self.span(end)));
        }
        self.piece.triples.push(NamedTriple { triple, source: Source::Named(self.name(source)), target });
    }

    fn open_triple(&self, form: Form, span: Span, end: Node) -> Triple {
        let end_span = self.span(end);
        Triple {
            source: None,
            form,
            span,
            commands: Vec::new(),
            end: End::Missing,
            end_span,
            is_broken: false,
        }
    }

    /// Where the text stops right after a command, that command may be half typed, so nothing is said of it.
    fn add_commands_before(&mut self, triple: &mut Triple, nodes: &[Node], end: Node) {
        let is_cut = end.kind() == "hole" && self.source.is_patch(end.start_byte());
        let is_open = |last: &Node| {
            let rest = &self.source.original[self.span(*last).end..];
            last.kind() != "note" && !rest.trim_start().starts_with(';')
        };
        let whole = nodes.len() - usize::from(is_cut && nodes.last().is_some_and(is_open));
        self.add_commands(triple, &nodes[..whole]);
        let reported = self.piece.problems.len();
        triple.is_broken |= whole < nodes.len();
        self.add_commands(triple, &nodes[whole..]);
        self.piece.problems.truncate(reported);
    }

    fn add_commands(&mut self, triple: &mut Triple, nodes: &[Node]) {
        for &node in nodes {
            let kind = self.command(node);
            self.add_command(triple, kind, self.span(node));
        }
    }

    /// A command that cannot be kept, being unfinished or after a broken one, still counts as assigning.
    fn add_command(&mut self, triple: &mut Triple, kind: Option<CommandKind>, span: Span) {
        let Some(mut command) = kind.map(|kind| Command { kind, span }) else {
            triple.is_broken = true;
            return;
        };
        let mut has_hole = false;
        command.for_each_expr(|expr| {
            has_hole |= expr.contains(|kind| *kind == ExprKind::Hole);
            triple.is_broken |= expr.contains(|kind| *kind == ExprKind::Error);
        });
        if has_hole || triple.is_broken {
            command.written().for_each(|variable| self.guess_assigned(variable));
        }
        if has_hole && !matches!(command.kind, CommandKind::Note(_)) {
            command.kind = CommandKind::Hole;
        }
        if !triple.is_broken {
            triple.commands.push(command);
        }
    }

    fn guess_assigned(&mut self, target: &Expr) {
        match &target.kind {
            ExprKind::Variable(name) => {
                self.piece
                    .guesses
                    .assigned
                    .push((name.clone(), name_span(self.source.original, target.span)));
            }
            ExprKind::Index(array, _) => self.guess_assigned(array),
            _ => {}
        }
    }

    /// `None` when an error has been reported.
    fn command(&mut self, node: Node) -> Option<CommandKind> {
        Some(match node.kind() {
            "assignment" => self.assignment(node)?,
            "step" => {
                let (target, operator) = (self.target(field(node, "target")), field(node, "operator"));
                let op = if operator.kind() == "++" { BinaryOp::Add } else { BinaryOp::Sub };
                let one = Expr { kind: ExprKind::Number("1".into()), span: self.span(operator) };
                let value = Expr { span: self.span(node), ..Expr::binary(target.clone(), op, one) };
                CommandKind::Assign(vec![(target, value)])
            }
            "swap" => self.swap(node)?,
            "print" => CommandKind::Print(self.root(only_part(node))),
            "skip" => CommandKind::Skip,
            "call" => self.call_command(node),
            "note" => CommandKind::Note(self.root(only_part(node))),
            "test" => CommandKind::Test(self.root(only_part(node))),
            "hole" => CommandKind::Test(self.root(node)),
            _ => {
                let message = "In a triple, `return` can only be the last command, before `{H}`.";
                self.report(Problem::syntax(self.span(node), message));
                return None;
            }
        })
    }

    /// Only linking can tell a call in triple form from a test, so it is left to make calls of both.
    fn call_command(&mut self, node: Node) -> CommandKind {
        let call = self.root(node);
        if !matches!(call.kind, ExprKind::Call(..)) || call.contains(|kind| *kind == ExprKind::Error) {
            let text = self.text(node);
            self.piece.guesses.unread.push(UnreadCommand::of(text, &significant(text).collect::<Vec<_>>()));
        }
        CommandKind::Test(call)
    }

    fn target(&mut self, node: Node) -> Expr {
        let target = self.root(node);
        if let (ExprKind::Hole | ExprKind::Error, Some(array)) =
            (&target.kind, node.child_by_field_name("array"))
        {
            self.piece.guesses.assigned.push((self.name(array), self.span(array)));
        }
        target
    }

    fn assignment(&mut self, node: Node) -> Option<CommandKind> {
        let targets: Vec<Expr> =
            fields(node, "target").into_iter().map(|target| self.target(target)).collect();
        let mut values: Vec<Expr> = fields(node, "value").into_iter().map(|value| self.root(value)).collect();
        // One hole stands for all the values.
        if let [hole @ Expr { kind: ExprKind::Hole, .. }] = &values[..] {
            values = vec![hole.clone(); targets.len()];
        }
        if targets.len() != values.len() {
            targets.iter().for_each(|target| self.guess_assigned(target));
            let message = format!(
                "Expected as many values as targets, which is {}, but found {}.",
                targets.len(),
                values.len()
            );
            self.report(Problem::new(ProblemKind::Type, self.span(node), message));
            return None;
        }
        let operator = field(node, "operator");
        if operator.kind() == "=" {
            let span = self.span(operator);
            let message = "This `=` is read as `:=`. Elsewhere `=` compares.";
            let problem = Problem::new(ProblemKind::EqualsAsAssignment, span, message);
            self.report(problem.with_safe_fix("Replace `=` with `:=`", Edit::replace(span, ":=")));
        }
        Some(CommandKind::Assign(targets.into_iter().zip(values).collect()))
    }

    fn swap(&mut self, node: Node) -> Option<CommandKind> {
        let arguments: Vec<Expr> =
            parts(only_part(node)).into_iter().map(|argument| self.root(argument)).collect();
        match &arguments[..] {
            [array @ Expr { kind: ExprKind::Variable(_) | ExprKind::Hole | ExprKind::Error, .. }, i, j] => {
                return Some(CommandKind::Swap(array.clone(), i.clone(), j.clone()));
            }
            [array, _, _] => self.guess_assigned(array),
            _ => {
                let text = self.text(node);
                self.piece
                    .guesses
                    .unread
                    .push(UnreadCommand::of(text, &significant(text).collect::<Vec<_>>()));
            }
        }
        let message = "`swap` takes an array and two indexes, as in `swap(a, i, j)`.";
        self.report(Problem::new(ProblemKind::Type, self.span(node), message));
        None
    }
}
