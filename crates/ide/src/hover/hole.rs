//! A hole: what is known there, and what is still to be established.

use liffig_syntax::{BinaryOp, Body, Command, CommandKind, Expr, ExprKind, LabelId, Program, Span};
use liffig_verify::{Prover, Semantics};

use super::known;
use crate::diagnostics::abridged;
use crate::targets::{Fit, ranked_targets};
use crate::{Markup, wording};

/// Where a hole stands among the commands from a label.
struct Site<'a> {
    source: LabelId,
    before: &'a [Command],
    after: &'a [Command],
    target: Option<LabelId>,
}

pub fn describe(program: &Program, hole: Span, prover: &mut Prover) -> Markup {
    let markup = Markup::default().words("A hole: work still to do.");
    let Some(site) = site(program, hole) else { return markup };
    let semantics = Semantics::checked(program, prover).0;
    let markup = markup.then(known::describe(&semantics, site.source, site.before, prover));
    markup.then(match site.target {
        _ if has_hole(site.after) => Markup::default(),
        Some(target) => wanted(&semantics, &site, target, prover),
        None if site.after.is_empty() => reached(&semantics, &site, prover),
        None => Markup::default(),
    })
}

fn has_hole(commands: &[Command]) -> bool {
    commands.iter().any(|command| command.kind == CommandKind::Hole)
}

fn site(program: &Program, hole: Span) -> Option<Site<'_>> {
    let source = program.label_at(hole.start)?;
    if program.labels[source].body == Body::Hole(hole) {
        return Some(Site { source, before: &[], after: &[], target: None });
    }
    let triple = &program.triples[program.triple_at(hole.start)?];
    let commands = &triple.commands[..];
    let (before, after) = match commands.iter().position(|command| command.span.contains(hole)) {
        Some(at) => (&commands[..at], &commands[at + 1..]),
        None if triple.is_broken => return None,
        // The two holes of `... {...}` are one piece of work.
        None => (
            commands
                .split_last()
                .filter(|(last, _)| last.kind == CommandKind::Hole)
                .map_or(commands, |it| it.1),
            &[][..],
        ),
    };
    Some(Site { source, before, after, target: program.target(triple).filter(|_| !triple.is_broken) })
}

/// The weakest precondition of the target, less the conjuncts that would hold if the hole did nothing.
fn wanted(semantics: &Semantics, site: &Site, target: LabelId, prover: &mut Prover) -> Markup {
    let program = semantics.program;
    let name = &program.labels[target].name;
    let without_hole = [site.before, site.after].concat();
    let mut open = semantics.simple_conjuncts(&program.labels[target].assertion);
    let all = open.len();
    if !has_hole(site.before) {
        open.retain(|goal| {
            (prover.cancelled)()
                || !semantics.establishes(site.source, &without_hole, &semantics.formula(goal), prover)
        });
    }
    if open.is_empty() {
        let is_idle = semantics.loops_idly(site.source, &without_hole, target, prover);
        let progress = if is_idle {
            " But the hole must make progress, or this is a loop that does nothing."
        } else {
            ""
        };
        return Markup::default().words(format!(
            "Nothing is left to establish: the assertion of `{name}` follows already.{progress}"
        ));
    }
    let (mut here, mut at_the_end) = (Vec::new(), Vec::new());
    for goal in &open {
        match (!(prover.cancelled)()).then(|| weakest_precondition(semantics, site.after, goal)).flatten() {
            Some(precondition) => here.push(precondition),
            None => at_the_end.push(goal.clone()),
        }
    }
    let sections = [
        (format!("Still to be established here, for `{name}`:"), here),
        (
            format!("Still to be established for `{name}`, once the commands after the hole have run:"),
            at_the_end,
        ),
    ];
    let sections = sections.into_iter().filter(|(_, goals)| !goals.is_empty());
    let markup = sections.fold(Markup::default(), |all, (heading, goals)| {
        all.words(heading).code(wording::formula(program, &goals))
    });
    if open.len() < all {
        markup.words(format!("The rest of `{name}` follows already, and must be kept true."))
    } else {
        markup
    }
}

fn weakest_precondition(semantics: &Semantics, commands: &[Command], goal: &Expr) -> Option<Expr> {
    let before = semantics.precondition(commands, goal)?;
    let tests = semantics.tests_in_front(commands)?;
    Some(if tests.kind == ExprKind::Bool(true) {
        before
    } else {
        Expr::binary(tests, BinaryOp::Implies, before)
    })
}

/// The labels to which the triple could go as it is.
fn reached(semantics: &Semantics, site: &Site, prover: &mut Prover) -> Markup {
    let program = semantics.program;
    let ranked = ranked_targets(semantics, site.source, site.before, prover).into_iter();
    let established = ranked.filter(|(label, fit)| *fit == Fit::Established && program.start != Some(*label));
    let names: Vec<String> =
        established.map(|(label, _)| format!("`{}`", program.labels[label].name)).collect();
    match names.len() {
        0 => Markup::default(),
        _ => Markup::default().words(format!("This already establishes {}.", abridged(&names.join(", ")))),
    }
}
