//! Puts derived code into the text, in the form of the triple that had the hole.

use itertools::Itertools;
use liffig_layout::{is_in_triple_form, replace_triple};
use liffig_semantics::Translation;
use liffig_syntax::{
    BinaryOp, Command, CommandKind, Edit, End, Expr, ExprKind, LabelId, Program, Span, apply_edits, print,
};

use crate::openings::MISSING_VALUE;
use crate::site::Site;

/// One case of a filling.
#[derive(Clone)]
pub(crate) struct Arm {
    /// About the state at the hole. `None` for the only case.
    pub test: Option<Expr>,
    pub commands: Vec<Command>,
    pub target: LabelId,
}

pub(crate) fn commands_text(program: &Program, commands: &[Command]) -> String {
    let list = |all: &mut dyn Iterator<Item = &Expr>| all.map(|it| print(it, program)).join(", ");
    let text = |command: &Command| match &command.kind {
        CommandKind::Assign(pairs) => {
            format!(
                "{} := {}",
                list(&mut pairs.iter().map(|it| &it.0)),
                list(&mut pairs.iter().map(|it| &it.1))
            )
        }
        CommandKind::Swap(array, i, j) => format!("swap({})", list(&mut [array, i, j].into_iter())),
        CommandKind::Call(call) => {
            format!("{}({})", call.name, list(&mut call.arguments.iter().map(|it| &it.1)))
        }
        CommandKind::Print(value) => format!("print {}", print(value, program)),
        _ => program.source(command.span).to_owned(),
    };
    commands.iter().map(text).join("; ")
}

/// As an operand of `&` that others may follow.
pub(crate) fn as_conjunct(formula: &Expr, text: &str) -> String {
    let is_loose = |kind: &ExprKind| {
        matches!(
            kind,
            ExprKind::Or(_)
                | ExprKind::Conditional(..)
                | ExprKind::Binary(BinaryOp::Implies | BinaryOp::Iff, ..)
        )
    };
    let reaches_right =
        formula.contains(|kind| matches!(kind, ExprKind::Quantified(_) | ExprKind::OnlyElements(..)));
    if is_loose(&formula.kind) || reaches_right { format!("({text})") } else { text.to_owned() }
}

/// The commands that are not empty and a jump, or a return if there is no label.
pub(crate) fn ending(commands: &[&str], target: Option<&str>, in_triple_form: bool) -> String {
    let mut parts: Vec<String> =
        commands.iter().filter(|it| !it.is_empty()).map(|it| (*it).to_owned()).collect();
    match (target, in_triple_form) {
        (None, _) => parts.push("return".to_owned()),
        (Some(label), false) => parts.push(format!("goto {label}")),
        (Some(_), true) => {}
    }
    let commands = parts.join("; ");
    if in_triple_form {
        format!("{commands} {{{}}}", target.unwrap_or("H")).trim_start().to_owned()
    } else {
        commands
    }
}

impl Site<'_> {
    fn text_of(&self, commands: &[Command]) -> &str {
        commands.iter().map(|it| it.span).reduce(Span::cover).map_or("", |span| self.program.source(span))
    }

    /// `commands`, what the user has written after the hole, and the jump.
    pub fn rest(&self, commands: &str, target: LabelId) -> String {
        let name = (self.triple.end != End::Return).then_some(&*self.program.labels[target].name);
        ending(&[commands, self.text_of(self.after)], name, is_in_triple_form(self.triple))
    }

    /// From the hole to the end of the triple.
    pub fn tail(&self) -> Span {
        Span::new(self.hole.start, self.triple.span.end)
    }

    fn rest_of(&self, arm: &Arm) -> String {
        match &arm.commands[..] {
            [Command { kind: CommandKind::Assign(pairs), .. }] if *self.targets == [MISSING_VALUE.into()] => {
                let (rest, value) = (self.rest("", arm.target), &pairs[0].1);
                let (mark, text) = (format!("({MISSING_VALUE})"), print(value, self.program));
                let (left, right) = rest.split_once(&mark).unwrap_or_default();
                let stands_alone = (left.trim_end().ends_with(['=', ',', '[', '('])
                    || left.ends_with("print "))
                    && right.trim_start().starts_with([';', ',', ']', ')', '{']);
                let is_tight = !matches!(value.kind, ExprKind::Binary(..) | ExprKind::Negate(_));
                rest.replacen(&mark, &if stands_alone || is_tight { text } else { format!("({text})") }, 1)
            }
            commands => self.rest(&commands_text(self.program, commands), arm.target),
        }
    }

    /// The file with these arms for the hole. `None` if a test cannot be said in front of the commands before it.
    pub fn written(&self, arms: &[Arm]) -> Option<String> {
        let edits = match arms {
            [arm @ Arm { test: None, .. }] => vec![self.single(arm)],
            _ => {
                let parts: Option<Vec<_>> = arms.iter().map(|arm| self.case(arm)).collect();
                replace_triple(self.program, self.triple, &parts?)
            }
        };
        Some(apply_edits(&self.program.text, &edits))
    }

    fn single(&self, arm: &Arm) -> Edit {
        let rest = self.rest_of(arm);
        match self.before.last() {
            _ if !arm.commands.is_empty()
                && self.target.is_some()
                && *self.targets != [MISSING_VALUE.into()] =>
            {
                Edit::replace(self.hole, commands_text(self.program, &arm.commands))
            }
            Some(last) if rest.starts_with('{') && self.after.is_empty() => {
                Edit::replace(Span::at(last.span.end).cover(self.tail()), format!(" {rest}"))
            }
            None if rest.starts_with('{') && self.after.is_empty() => {
                Edit::replace(self.tail(), format!("skip {rest}"))
            }
            _ => Edit::replace(self.tail(), rest),
        }
    }

    /// The guard, and the text from the first command to the end.
    fn case(&self, arm: &Arm) -> Option<(String, String)> {
        let (program, test, begun) = (self.program, arm.test.as_ref()?, self.begun());
        let tests = self.tests().into_iter().filter(|it| it.kind != ExprKind::Bool(true));
        let mut guard: Vec<(&Expr, String)> =
            tests.map(|it| (it, program.source(it.span).to_owned())).collect();
        let mut commands = vec![self.text_of(begun).to_owned()];
        let in_front;
        if is_in_triple_form(self.triple) && !begun.is_empty() {
            commands.push(print(test, program));
        } else {
            in_front = liffig_infer::precondition(&Translation::new(program), begun, test)?;
            guard.push((&in_front, print(&in_front, program)));
        }
        let guard = match &guard[..] {
            [] => "true".to_owned(),
            [(_, text)] => text.clone(),
            _ if is_in_triple_form(self.triple) => guard.iter().map(|it| &it.1).join("; "),
            _ => guard.iter().map(|(test, text)| as_conjunct(test, text)).join(" & "),
        };
        let (commands, rest) = (commands.iter().filter(|it| !it.is_empty()).join("; "), self.rest_of(arm));
        let joint = if commands.is_empty() {
            ""
        } else if rest.starts_with('{') {
            " "
        } else {
            "; "
        };
        Some((guard, format!("{commands}{joint}{rest}")))
    }

    /// On one line, for a title.
    pub fn described(&self, arms: &[Arm]) -> String {
        let describe = |arm: &Arm| {
            let commands = match commands_text(self.program, &arm.commands) {
                text if self.target.is_none() => {
                    ending(&[&text], Some(&self.program.labels[arm.target].name), false)
                }
                text if text.is_empty() => "skip".to_owned(),
                text => text.replace(&format!("{MISSING_VALUE} := "), ""),
            };
            arm.test
                .as_ref()
                .map_or(commands.clone(), |test| format!("{} -> {commands}", print(test, self.program)))
        };
        arms.iter().map(describe).join(" | ")
    }
}
