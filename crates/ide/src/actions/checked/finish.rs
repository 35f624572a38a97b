//! Gives a gap or an unfinished command its target: a label that it already establishes, or a new one.
//!
//! ```text
//! A: 0 <= i <= n          A: 0 <= i <= n                  A: 0 <= i <= n
//!   if i < n -> ++i; ...    if i < n -> ++i; goto A         if i < n -> ++i; goto B
//!   fi                       | i = n -> goto H              fi
//! H: i = n                  fi                            B: A & 0 < i
//!                         H: i = n                          ...
//! ```

use liffig_check::{Coverage, FindingKind};
use liffig_infer as infer;
use liffig_infer::phrasing::conjunction;
use liffig_syntax::{Body, Command, CommandKind, Edit, End, ExprKind, Form, LabelId, Span, Triple, print};

use super::{Bench, Trial};
use crate::actions::holes::for_hole;
use crate::diagnostics::abridged;
use crate::layout::{NewTriple, add_triple, body_span, declare_label, fresh_label_name, is_in_triple_form};
use crate::remaining::{has_hole, without_last_hole};
use crate::{Action, DiagnosticId};

/// In a large program, only the halt labels and so many of the nearest are tried.
const MOST_TRIED: usize = 60;
const MOST_OFFERED: usize = 4;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let mut actions = Vec::new();
    for triple in bench.triples() {
        actions.extend(finish_command(bench, &bench.program.triples[triple]));
    }
    for &label in &bench.selection.labels {
        actions.extend(close_gap(bench, label));
    }
    actions
}

/// The labels to which `commands` from `source` might be meant to lead, halt labels first, then the nearest.
pub(super) fn possible_targets(bench: &Bench, source: LabelId, commands: &[Command]) -> Vec<LabelId> {
    let (program, translation) = (bench.program, bench.translation);
    let is_target = |label| program.triples.iter().any(|triple| program.target(triple) == Some(label));
    let own = translation.assertion(source);
    let changes_own_subject = translation.path_of(commands).before(own) != *own;
    let mut labels: Vec<LabelId> = program.labels.indices().collect();
    labels.sort_by_key(|label| (!program.labels[*label].is_halt, label.index().abs_diff(source.index())));
    labels.truncate(MOST_TRIED);
    labels.retain(|&label| {
        let declared = &program.labels[label];
        let is_just_a_name = !declared.is_halt && bench.report.labels[label].coverage == Coverage::Exempt;
        // The start assertion often holds for ever, being about the input; going back there is rarely meant.
        let is_only_the_start =
            program.start == Some(label) && !is_target(label) && !(label == source && changes_own_subject);
        !(declared.is_duplicate || is_just_a_name || is_only_the_start)
    });
    labels
}

/// The labels that hold after `commands`, but for those that would loop doing nothing.
pub(super) fn established(bench: &mut Bench, source: LabelId, commands: &[Command]) -> Vec<LabelId> {
    let translation = bench.translation;
    let fitting = possible_targets(bench, source, commands).into_iter().filter(|&label| {
        infer::establishes(translation, source, commands, translation.assertion(label), bench.prover)
            && !infer::loops_idly(translation, source, commands, label, bench.prover)
    });
    fitting.take(MOST_OFFERED).collect()
}

/// The source and the commands of a triple that has a hole at its end, and no other.
pub(super) fn open_ended(triple: &Triple) -> Option<(LabelId, &[Command])> {
    let commands = without_last_hole(&triple.commands);
    let is_open = triple.has_hole() && !triple.is_broken && !has_hole(commands);
    let has_open_guard = commands.is_empty() && matches!(triple.form, Form::Guarded { .. });
    Some((triple.source.filter(|_| is_open && !has_open_guard)?, commands))
}

fn finish_command(bench: &mut Bench, triple: &Triple) -> Vec<Action> {
    let (program, translation) = (bench.program, bench.translation);
    let Some((source, commands)) = open_ended(triple) else { return Vec::new() };
    let targets = match triple.end {
        End::Hole => established(bench, source, commands),
        End::Goto(target, _) => {
            established(bench, source, commands).into_iter().filter(|label| *label == target).collect()
        }
        _ => Vec::new(),
    };
    let mut actions = Vec::new();
    for target in targets {
        let name = &program.labels[target].name;
        let edits = ending(triple, commands, name);
        if let Some(trial) = bench.attempt_harmless(&edits) {
            let action = for_hole(program, triple.span, format!("Go to {name}"), edits);
            actions.push(Action { preferred: has_way_out(&trial, target), ..action });
        }
    }
    if triple.end == End::Hole {
        let name = fresh_label_name(program);
        let assertion =
            print(&conjunction(infer::postcondition(translation, source, commands, bench.prover)), program);
        let edits =
            [ending(triple, commands, &name), declare_label(program, source, &name, &assertion)].concat();
        if bench.attempt_harmless(&edits).is_some() {
            let title = format!("Continue at a new label `{name}: {}`", abridged(&assertion));
            actions.push(for_hole(program, triple.span, title, edits).with_cursor_in_hole());
        }
    }
    actions
}

/// Whether some path from `label` leads to a halt, or to a gap or hole from which one may yet be written.
fn has_way_out(Trial { program, report }: &Trial, label: LabelId) -> bool {
    let (mut is_seen, mut open) = (program.per_label(false), vec![label]);
    while let Some(label) = open.pop() {
        if report.labels.get(label).is_none_or(|it| it.coverage != Coverage::Covered) {
            return true;
        }
        if !std::mem::replace(&mut is_seen[label], true) {
            for triple in program.labels[label].triples.iter().map(|id| &program.triples[*id]) {
                match triple.end {
                    End::Goto(next, _) if !triple.has_hole() => open.push(next),
                    _ => return true,
                }
            }
        }
    }
    false
}

/// Replaces all that follows `commands` by a jump to `target`.
pub(super) fn ending(triple: &Triple, commands: &[Command], target: &str) -> Vec<Edit> {
    let hole = triple.commands.get(commands.len()).map(|hole| hole.span);
    let rest = hole.map_or(triple.end_span, |hole| hole.cover(triple.end_span));
    let jump = jump(triple, target);
    vec![match (triple.form, commands.last()) {
        (Form::Triple { .. }, Some(last)) if hole.is_some() => {
            Edit::replace(Span::new(last.span.end, rest.end), format!(" {jump}"))
        }
        (Form::Triple { .. }, None) => Edit::replace(rest, format!("skip {jump}")),
        _ => Edit::replace(rest, jump),
    }]
}

/// `goto L` or `{L}`.
pub(super) fn jump(triple: &Triple, target: &str) -> String {
    if is_in_triple_form(triple) { format!("{{{target}}}") } else { format!("goto {target}") }
}

fn close_gap(bench: &mut Bench, label: LabelId) -> Vec<Action> {
    let program = bench.program;
    let gap = bench.report.findings.iter().find_map(|finding| match &finding.kind {
        FindingKind::Gap(gap) if finding.label == Some(label) => Some((finding, gap.missing.as_ref()?)),
        _ => None,
    });
    let body = program.labels[label].body;
    if gap.is_none() && (!matches!(body, Body::Hole(_)) || program.labels[label].is_halt) {
        return Vec::new();
    }
    let missing = gap.map(|(_, missing)| missing).filter(|missing| missing.kind != ExprKind::Bool(true));
    let test: Vec<Command> = missing
        .iter()
        .map(|missing| Command { kind: CommandKind::Test((*missing).clone()), span: Span::default() })
        .collect();
    let guard = missing.map(|missing| print(missing, program));
    let mut actions = Vec::new();
    for target in established(bench, label, &test) {
        let name = &*program.labels[target].name;
        let edits = add_triple(
            program,
            label,
            &NewTriple { guard: guard.as_deref(), commands: None, target: Some(name) },
        );
        let Some((trial, edits)) = edits.and_then(|it| Some((bench.attempt_harmless(&it)?, it))) else {
            continue;
        };
        let title = guard
            .as_deref()
            .map_or(format!("Go to {name}"), |guard| format!("Go to {name} when `{}`", abridged(guard)));
        actions.push(match (gap, body) {
            (Some((finding, _)), _) => Action::quick_fix(DiagnosticId::of_finding(finding), title, edits),
            _ => Action {
                preferred: has_way_out(&trial, target),
                ..for_hole(program, body_span(&program.labels[label]).unwrap_or_default(), title, edits)
            },
        });
    }
    actions
}
