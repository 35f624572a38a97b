//! Narrows the guard of a triple to the states from which it is true.
//!
//! ```text
//! A: 0 <= i <= n                 A: 0 <= i <= n
//!   if true -> ++i; goto A         if i < n -> ++i; goto A
//!   fi                             fi
//! ```

use liffig_check::FindingKind;
use liffig_infer as infer;
use liffig_infer::Defect;
use liffig_infer::phrasing::pairs;
use liffig_semantics::Translation;
use liffig_syntax::{
    Body, Command, CommandKind, Comparison, Edit, End, Expr, ExprKind, Form, LabelId, Span, Triple, TripleId,
    apply_edits, print,
};

use super::Bench;
use super::finish::{ending, established, open_ended, possible_targets};
use super::strengthen::Plan;
use crate::actions::holes::for_hole;
use crate::diagnostics::abridged;
use crate::layout::{NewTriple, add_triple, difference, set_guard};
use crate::{Action, DiagnosticId};

/// A guard from a hole is sought to so many labels.
const MOST_TARGETS: usize = 4;
/// A guard that is only one way on among others adds no more tests than this.
const MOST_TESTS: usize = 2;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let mut actions = Vec::new();
    for triple in bench.triples() {
        let findings = bench.report.findings.iter().filter(|finding| finding.triple == Some(triple));
        let failures: Vec<_> =
            findings.filter(|finding| matches!(finding.kind, FindingKind::False { .. })).collect();
        if !failures.is_empty() {
            for (title, edits) in repairs(bench, triple) {
                let fix =
                    |finding| Action::quick_fix(DiagnosticId::of_finding(finding), &title, edits.clone());
                actions.extend(failures.iter().copied().map(fix));
            }
        }
    }
    actions
}

fn repairs(bench: &mut Bench, id: TripleId) -> Vec<(String, Vec<Edit>)> {
    let (program, translation, triple) = (bench.program, bench.translation, &bench.program.triples[id]);
    // On the way out, a guard that tests what a stronger assertion could say is checking the answer.
    let is_exit = program.target(triple).is_some_and(|target| program.labels[target].is_halt);
    let is_mendable = bench.mendable.contains(&Defect::Triple(id));
    if is_mendable && is_exit {
        return Vec::new();
    }
    let guard = infer::find_guard(translation, id, bench.prover)
        .filter(|it| !is_mendable || is_short(translation, triple, it));
    let edits = |guard: &Expr| set_guard(program, triple, &print(guard, program));
    let guard = guard.filter(|guard| bench.makes_true(id, &edits(guard)));
    let together = (!is_mendable).then(|| with_strengthening(bench, id, guard.as_ref())).flatten();
    let alone = guard.filter(|_| together.is_none() || !is_exit);
    let alone = alone
        .map(|guard| (format!("Find the guard: `{}`", abridged(&print(&guard, program))), edits(&guard)));
    together.into_iter().chain(alone).collect()
}

fn is_short(translation: &Translation, triple: &Triple, guard: &Expr) -> bool {
    let written: usize =
        triple.leading_tests().map(|test| infer::simple_conjuncts(translation, test).len()).sum();
    infer::simple_conjuncts(translation, guard).len() <= written + MOST_TESTS
}

/// A guard that is enough once the assertions say more, if it is shorter or wider than the one that is enough `alone`.
fn with_strengthening(bench: &mut Bench, id: TripleId, alone: Option<&Expr>) -> Option<(String, Vec<Edit>)> {
    let (program, translation) = (bench.program, bench.translation);
    let tests = |guard: &Expr| infer::simple_conjuncts(translation, guard).len();
    let is_one_value = |guard: &Expr| {
        pairs(guard).any(|(_, op, b)| op == Comparison::Eq && matches!(b.kind, ExprKind::Number(_)))
    };
    let most_tests =
        alone.map_or(usize::MAX, |alone| tests(alone).saturating_sub(usize::from(!is_one_value(alone))));
    let guard =
        (most_tests > 0).then(|| infer::guard_beside_strengthening(translation, id, bench.prover))??;
    (tests(&guard) <= most_tests && alone.is_none_or(|alone| !alone.same(&guard))).then_some(())?;
    let guard = print(&guard, program);
    let guarding = set_guard(program, &program.triples[id], &guard);
    let guarded = program.edited(&apply_edits(&program.text, &guarding));
    let translation = &liffig_infer::translate(&guarded, bench.prover);
    let plan = Plan::new(infer::strengthen(translation, &[Defect::Triple(id)], bench.prover)?);
    let edits = [plan.edits(program), guarding].concat();
    let trial = bench.attempt_harmless(&edits)?;
    (trial.is_true(id) && plan.is_met(bench, &trial)).then_some(())?;
    Some((
        format!("Find the guard `{}`, and strengthen {}", abridged(&guard), plan.described(program)),
        edits,
    ))
}

/// For a hole at the cursor that reaches no label as it is: the guards under which it would.
pub(super) fn from_holes(bench: &mut Bench) -> Vec<Action> {
    let program = bench.program;
    let mut actions = Vec::new();
    for id in bench.triples() {
        let triple = &program.triples[id];
        let Some((source, commands)) = open_ended(triple) else { continue };
        if triple.end != End::Hole || !bench.is_on_selected_lines(triple.span) {
            continue;
        }
        for target in distant_targets(bench, source, commands) {
            let closed = Triple {
                commands: commands.to_vec(),
                end: End::Goto(target, Span::default()),
                ..triple.clone()
            };
            let name = &program.labels[target].name;
            let found = closing(bench, id, &closed, &ending(triple, commands, name));
            actions.extend(
                found.map(|(guard, edits)| for_hole(program, triple.span, leading_to(name, &guard), edits)),
            );
        }
    }
    for &label in &bench.selection.labels {
        let (Body::Hole(hole), false) = (program.labels[label].body, program.labels[label].is_halt) else {
            continue;
        };
        for target in distant_targets(bench, label, &[]) {
            let found = from_body(bench, label, hole, target);
            actions.extend(found.map(|(title, edits)| for_hole(program, hole, title, edits)));
        }
    }
    actions
}

fn leading_to(target: &str, guard: &str) -> String {
    format!("Find the guard that leads to {target}: `{}`", abridged(guard))
}

fn distant_targets(bench: &mut Bench, source: LabelId, commands: &[Command]) -> Vec<LabelId> {
    if !established(bench, source, commands).is_empty() {
        return Vec::new();
    }
    let (program, translation) = (bench.program, bench.translation);
    let only_tests = |commands: &[Command]| translation.path_of(commands).updates.is_empty();
    let siblings = program.labels[source].triples.iter().map(|id| &program.triples[*id]);
    let taken: Vec<LabelId> = siblings
        .filter(|other| only_tests(commands) && only_tests(&other.commands) && !other.has_hole())
        .filter_map(|other| program.target(other))
        .collect();
    let targets = possible_targets(bench, source, commands).into_iter();
    targets
        .filter(|target| !taken.contains(target) && program.start != Some(*target))
        .take(MOST_TARGETS)
        .collect()
}

fn from_body(bench: &mut Bench, label: LabelId, hole: Span, target: LabelId) -> Option<(String, Vec<Edit>)> {
    let (program, name) = (bench.program, &*bench.program.labels[target].name);
    let jump = Triple {
        source: Some(label),
        form: Form::Unguarded,
        span: hole,
        commands: Vec::new(),
        end: End::Goto(target, hole),
        end_span: hole,
        is_broken: false,
    };
    let guard = short_guard(bench, &jump)?;
    let edits =
        add_triple(program, label, &NewTriple { guard: Some(&guard), commands: None, target: Some(name) })?;
    bench.attempt_harmless(&edits)?;
    Some((leading_to(name, &guard), edits))
}

/// The guard of `closed`, which `edits` make of triple `id`, and all the edits that write it.
pub(super) fn closing(
    bench: &mut Bench,
    id: TripleId,
    closed: &Triple,
    edits: &[Edit],
) -> Option<(String, Vec<Edit>)> {
    let guard = short_guard(bench, closed)?;
    let program = bench.program.edited(&apply_edits(&bench.program.text, edits));
    let text = apply_edits(&program.text, &set_guard(&program, program.triples.get(id)?, &guard));
    let edits = vec![difference(&bench.program.text, &text)];
    bench.makes_true(id, &edits).then_some((guard, edits))
}

/// Nobody has asked for this triple, so its guard must be short, and it must get somewhere.
fn short_guard(bench: &mut Bench, triple: &Triple) -> Option<String> {
    let (program, translation) = (bench.program, bench.translation);
    let guard = infer::guard_for(translation, triple, bench.prover)?;
    let test = Command { kind: CommandKind::Test(guard.clone()), span: Span::default() };
    let commands = [&[test], &triple.commands[..]].concat();
    let is_fit = is_short(translation, triple, &guard)
        && !infer::loops_idly(translation, triple.source?, &commands, program.target(triple)?, bench.prover);
    is_fit.then(|| print(&guard, program))
}
