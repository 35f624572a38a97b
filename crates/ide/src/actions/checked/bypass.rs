//! Joins each triple into a label with each triple out of it: the paper's matrix product.
//!
//! ```text
//! {A} i < n; ++i {B}       {A} i < n; ++i; even(i); ++s {A}
//! {B} even(i); ++s {A}     {A} i < n; ++i; odd(i) {A}
//! {B} odd(i) {A}
//! ```

use liffig_check::{Coverage, Report, Status};
use liffig_infer as infer;
use liffig_infer::phrasing::conjunction;
use liffig_syntax::{Command, CommandKind, Edit, End, ExprKind, Form, LabelId, Span, Triple, print};

use super::Bench;
use crate::layout::{remove_blocks, remove_triples, replace_triple};
use crate::{Action, ActionKind};

const MOST_JOINED: usize = 24;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let labels = bench.selection.labels.iter().copied();
    let labels: Vec<LabelId> =
        labels.filter(|label| bench.is_on_selected_lines(bench.program.labels[*label].name_span)).collect();
    labels.into_iter().filter_map(|label| bypass(bench, label)).collect()
}

fn bypass(bench: &mut Bench, label: LabelId) -> Option<Action> {
    let (program, declared) = (bench.program, &bench.program.labels[label]);
    let incoming: Vec<&Triple> =
        program.triples.iter().filter(|triple| program.target(triple) == Some(label)).collect();
    let outgoing: Vec<&Triple> = declared.triples.iter().map(|triple| &program.triples[*triple]).collect();
    let is_passage = program.start != Some(label)
        && !declared.is_halt
        && !declared.is_broken
        && declared.decreases.is_none();
    let are_whole = incoming.iter().all(|triple| !triple.has_hole() && triple.source != Some(label))
        && incoming.iter().chain(&outgoing).all(|triple| !triple.is_broken);
    (is_passage && are_whole && (1..=MOST_JOINED).contains(&(incoming.len() * outgoing.len())))
        .then_some(())?;

    let mut edits = Vec::new();
    for first in incoming {
        let mut parts = Vec::new();
        for second in &outgoing {
            parts.extend(joined(bench, first, second)?);
        }
        edits.extend(replace_triple(program, first, Some(&parts).filter(|parts| !parts.is_empty())?));
    }
    // Where other assertions name it, its assertion stays as a name.
    let removals = [remove_blocks(program, &[label]), remove_triples(program, &declared.triples)];
    let gaps = |report: &Report| report.labels.iter().any(|label| label.coverage == Coverage::Gap);
    let edits =
        removals.into_iter().map(|removal| [edits.clone(), removal].concat()).find(|edits: &Vec<Edit>| {
            let was_sound = bench.report.count(Status::False) == 0;
            let trial = if was_sound { bench.attempt_harmless(edits) } else { bench.attempt(edits) };
            trial.is_some_and(|trial| gaps(bench.report) || !gaps(&trial.report))
        })?;
    Some(Action::new(
        ActionKind::Rewrite,
        format!("Bypass `{}`: join the triples into it with those out of it", declared.name),
        edits,
    ))
}

/// The guard and the rest of `first` followed by `second`; an inner `None` when they can never both pass.
fn joined(bench: &mut Bench, first: &Triple, second: &Triple) -> Option<Option<(String, String)>> {
    let (program, translation) = (bench.program, bench.translation);
    let commands: Vec<Command> = first.commands.iter().chain(&second.commands).cloned().collect();
    let premise = translation.premise(first.source?);
    let path = translation.path_of(&commands);
    if infer::implies(
        translation,
        premise.iter().cloned().chain(path.definitions()),
        &!path.enabled(),
        bench.prover,
    ) {
        return Some(None);
    }
    let is_triple = matches!(first.form, Form::Triple { .. });
    let is_test = |command: &Command| matches!(command.kind, CommandKind::Test(_));
    let leading = commands.iter().take_while(|command| is_test(command)).count();
    // Triple form may test at any position; a guard must do all its testing first.
    let guard = infer::tests_in_front(translation, if is_triple { &commands[..leading] } else { &commands })?;
    let mut tests: Vec<_> = guard.conjuncts().into_iter().cloned().collect();
    for position in (0..tests.len()).rev() {
        let earlier =
            premise.iter().cloned().chain(tests[..position].iter().map(|test| translation.formula(test)));
        if position > 0
            && infer::implies(translation, earlier, &translation.formula(&tests[position]), bench.prover)
        {
            tests.remove(position);
        }
    }
    let is_written = |command: &&Command| match &command.kind {
        CommandKind::Test(test) => is_triple && test.kind != ExprKind::Bool(true),
        CommandKind::Skip => false,
        CommandKind::Hole => is_triple,
        _ => true,
    };
    let mut words: Vec<String> =
        commands[leading..].iter().filter(is_written).map(|command| spelled(bench, command)).collect();
    let target = |span: Span| program.source(span).to_owned();
    let (word, name) = match second.end {
        End::Goto(_, name) | End::Undeclared(name) => (format!("goto {}", target(name)), target(name)),
        End::Return => ("return".to_owned(), program.labels[program.halt.or(first.source)?].name.to_string()),
        End::Hole | End::Missing => ("...".to_owned(), "...".to_owned()),
    };
    if !is_triple || second.end == End::Return {
        words.push(word);
    }
    let rest = if is_triple {
        format!("{} {{{name}}}", words.join("; ")).trim_start().to_owned()
    } else {
        words.join("; ")
    };
    Some(Some((print(&conjunction(tests), program), rest)))
}

/// A command as written, but with `:=` where it had `=`, which would compare in triple form.
fn spelled(bench: &Bench, command: &Command) -> String {
    let text = bench.program.source(command.span);
    let is_slip = matches!(command.kind, CommandKind::Assign(_))
        && !text.contains(":=")
        && !text.contains("++")
        && !text.contains("--");
    if is_slip { text.replacen('=', ":=", 1) } else { text.to_owned() }
}
