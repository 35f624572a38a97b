//! The steps from a hole that has more of its triple after it: a guard, a target or further commands.
//!
//! ```text
//! A: 0 <= i <= n               A: 0 <= i <= n               A: 0 <= i <= n
//!   if i < n -> ...; goto H      if i < n -> goto B           if ... -> ++i; goto A
//!   fi                           fi                           fi
//!                              B: A & i < n
//!                                ...; goto H                  if i < n -> ++i; goto A
//!                                                             fi
//! ```

use liffig_check::FindingKind;
use liffig_infer as infer;
use liffig_infer::phrasing::{chained, conjunction};
use liffig_syntax::{
    Command, CommandKind, Edit, Expr, ExprKind, Form, LabelId, Span, Triple, TripleId, print,
};

use super::Bench;
use super::finish::{ending, jump};
use crate::Action;
use crate::actions::holes::for_hole;
use crate::diagnostics::abridged;
use crate::layout::{declare_label_with, fresh_label_name, is_in_triple_form};

/// The first hole of a triple.
struct Site<'a> {
    id: TripleId,
    triple: &'a Triple,
    source: LabelId,
    before: &'a [Command],
    hole: Span,
    after: &'a [Command],
}

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let program = bench.program;
    let mut actions = Vec::new();
    for id in bench.triples() {
        let triple = &program.triples[id];
        let position = triple.commands.iter().position(|command| command.kind == CommandKind::Hole);
        let (Some(source), Some(position), false) = (triple.source, position, triple.is_broken) else {
            continue;
        };
        let (before, hole, after) =
            (&triple.commands[..position], triple.commands[position].span, &triple.commands[position + 1..]);
        let site = Site { id, triple, source, before, hole, after };
        let steps = match triple.form {
            Form::Guarded { arrow, .. } if hole.end <= arrow.start => as_guard(bench, &site),
            _ if after.is_empty() && triple.end == liffig_syntax::End::Hole => continue,
            _ => as_command(bench, &site),
        };
        actions.extend(steps.into_iter().map(|(title, edits)| for_hole(program, hole, title, edits)));
    }
    actions
}

type Step = (String, Vec<Edit>);

/// The guard that makes the rest true; failing that, the case that the other guards leave.
fn as_guard(bench: &mut Bench, site: &Site) -> Vec<Step> {
    let program = bench.program;
    let with = |guard: &str| vec![Edit::replace(site.hole, guard)];
    // What is written of `i < n & ...` stays.
    let written = program.source(site.hole);
    let begun = written.replace('…', "...").replace("...", "true");
    let Some(open) = bench.attempt(&with(&begun)) else { return Vec::new() };
    if !open.is_true(site.id) {
        let translation = &liffig_infer::translate(&open.program, bench.prover);
        let guard =
            infer::find_guard(translation, site.id, bench.prover).map(|guard| print(&guard, &open.program));
        if let Some(guard) = guard.filter(|guard| bench.makes_true(site.id, &with(guard))) {
            return vec![(format!("Find the guard: `{}`", abridged(&guard)), with(&guard))];
        }
    }
    let begun = conjunction(open.program.triples[site.id].leading_tests().cloned().collect());
    if begun.kind != ExprKind::Bool(true) {
        return vec![("Remove the hole".to_owned(), with(&print(&begun, &open.program)))];
    }
    let findings = bench.attempt(&with("false")).into_iter().flat_map(|trial| trial.report.findings);
    let left =
        findings.filter(|finding| finding.label == Some(site.source)).find_map(|finding| {
            match finding.kind {
                FindingKind::Gap(gap) => gap.missing,
                _ => None,
            }
        });
    let guard = print(&left.unwrap_or(begun), program);
    vec![(format!("Guard it by `{}`", abridged(&guard)), with(&guard))]
}

fn as_command(bench: &mut Bench, site: &Site) -> Vec<Step> {
    let is_bare = matches!(bench.program.source(site.hole), "..." | "…");
    let done = is_bare.then(|| without_hole(bench, site)).flatten();
    let back = work_back(bench, site);
    // With nothing before the hole a new label would only repeat this one, and is the last resort.
    let has_begun = site.before.iter().any(|command| match &command.kind {
        CommandKind::Test(test) => test.kind != ExprKind::Bool(true),
        kind => *kind != CommandKind::Skip,
    });
    let on =
        (has_begun || (done.is_none() && back.is_none())).then(|| continue_at_label(bench, site)).flatten();
    [done, on, back].into_iter().flatten().collect()
}

/// Where the triple is true as it stands, or with a narrower guard.
fn without_hole(bench: &mut Bench, site: &Site) -> Option<Step> {
    let (program, translation) = (bench.program, bench.translation);
    let target = program.target(site.triple)?;
    let commands = [site.before, site.after].concat();
    let removal = match site.after.first() {
        Some(next) => vec![Edit::replace(Span::new(site.hole.start, next.span.start), "")],
        None if site.triple.end == liffig_syntax::End::Return => {
            vec![Edit::replace(Span::new(site.hole.start, site.triple.end_span.start), "")]
        }
        None => ending(site.triple, site.before, &program.labels[target].name),
    };
    let closed = Triple { commands, ..site.triple.clone() };
    (!closed.has_hole()).then_some(())?;
    if infer::establishes(
        translation,
        site.source,
        &closed.commands,
        translation.assertion(target),
        bench.prover,
    ) {
        let is_idle = infer::loops_idly(translation, site.source, &closed.commands, target, bench.prover);
        return (!is_idle && bench.makes_true(site.id, &removal))
            .then(|| ("Remove the hole".to_owned(), removal));
    }
    let (guard, edits) = super::find_guard::closing(bench, site.id, &closed, &removal)?;
    Some((format!("Find the guard under which the hole can go: `{}`", abridged(&guard)), edits))
}

/// Moves the hole and all after it to a new label, which says what holds before it.
fn continue_at_label(bench: &mut Bench, site: &Site) -> Option<Step> {
    let program = bench.program;
    let name = fresh_label_name(program);
    let assertion = print(
        &conjunction(infer::postcondition(bench.translation, site.source, site.before, bench.prover)),
        program,
    );
    let rest = program.source(site.hole.cover(site.triple.end_span));
    let declaration =
        declare_label_with(program, site.source, &name, &assertion, rest, is_in_triple_form(site.triple));
    let edits = [ending(site.triple, site.before, &name), declaration].concat();
    bench.attempt(&edits)?;
    Some((format!("Continue at a new label `{name}: {}`", abridged(&assertion)), edits))
}

/// Moves the commands after the hole to a new label, which says what they need.
fn work_back(bench: &mut Bench, site: &Site) -> Option<Step> {
    let (program, translation) = (bench.program, bench.translation);
    let is_plain = |command: &Command| !matches!(command.kind, CommandKind::Hole | CommandKind::Test(_));
    let first = site.after.first().filter(|_| site.after.iter().all(is_plain))?;
    let target = Expr::new(ExprKind::Label(program.target(site.triple)?));
    let needed = infer::weakest_assertion(translation, site.after, &target, bench.prover)?;
    let (name, assertion) = (fresh_label_name(program), print(&chained(needed), program));
    let rest = first.span.cover(site.triple.end_span);
    let in_triple_form = is_in_triple_form(site.triple);
    let joint = if in_triple_form { " " } else { "; " };
    let to_label =
        Edit::replace(Span::new(site.hole.end, rest.end), format!("{joint}{}", jump(site.triple, &name)));
    let declaration =
        declare_label_with(program, site.source, &name, &assertion, program.source(rest), in_triple_form);
    let edits = [vec![to_label], declaration].concat();
    bench.attempt_harmless(&edits)?;
    Some((format!("Work back to a new label `{name}: {}`", abridged(&assertion)), edits))
}
