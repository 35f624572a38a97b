//! The figures in `docs/derive.md`. A plain run takes a sample; with `LIFFIG_FIGURES` set it takes all.

use std::time::{Duration, Instant};

use liffig::analysis::{analyse, thoroughly};
use liffig_ide::actions::derived_actions;
use liffig_syntax::{Command, CommandKind, Edit, ExprKind, Span, apply_edits, parse};

use super::{assert_is_code, derive, terminates};
use crate::support::{examples, examples_with_procedures, files_in, repository, z3};

/// Of the cases, every so many.
fn stride(sample: usize) -> usize {
    if std::env::var_os("LIFFIG_FIGURES").is_some() { 1 } else { sample }
}

fn print_figures(what: &str, mut times: Vec<Duration>, missed: &[String]) {
    times.sort();
    let quick = times.iter().filter(|it| it.as_secs() < 1).count();
    let (found, median, longest) = (times.len(), times[times.len() / 2], times[times.len() - 1]);
    println!(
        "{what}: {found} of {}; {quick} within 1 s, median {median:.2?}, longest {longest:.2?}",
        found + missed.len()
    );
    missed.iter().for_each(|it| println!("  missed: {it}"));
}

/// The names of those that are not derived.
fn missed_in(folder: &str, sample: usize) -> Vec<String> {
    let all = files_in(&repository().join("tests/specifications").join(folder), "liffig");
    let (mut times, mut missed) = (Vec::new(), Vec::new());
    for (path, text) in all.into_iter().step_by(stride(sample)) {
        let started = Instant::now();
        let derived = derive(&text).text;
        assert_is_code(&derived);
        let mut lines = derived.lines();
        assert!(
            text.lines().filter(|it| !it.contains("...")).all(|line| lines.any(|it| it == line)),
            "{derived}"
        );
        if terminates(&derived) {
            times.push(started.elapsed());
        } else {
            missed.push(path.file_stem().unwrap().to_string_lossy().into_owned());
        }
    }
    print_figures(folder, times, &missed);
    missed
}

#[test]
fn the_given_specifications_become_programs() {
    assert_eq!(missed_in("given", 5), [""; 0]);
}

#[test]
fn so_do_further_ones() {
    let missed = missed_in("further", 15);
    assert!(missed.iter().all(|it| ["median_of_three", "tribonacci"].contains(&&**it)), "{missed:?}");
}

/// For each triple that has commands: the file with a hole for them that names their targets, and where that is.
fn with_one_hole(text: &str) -> Vec<(String, Span)> {
    let file = parse(text);
    let with_hole = |commands: &[Command]| {
        let first =
            commands.iter().position(|it| !matches!(it.kind, CommandKind::Test(_) | CommandKind::Skip))?;
        let mut targets: Vec<&str> = Vec::new();
        for written in commands.iter().flat_map(Command::written) {
            let ExprKind::Variable(name) = &written.kind else { continue };
            targets.extend((!targets.contains(&&**name)).then_some(&**name));
        }
        let hole =
            if targets.is_empty() { "...".to_owned() } else { format!("{} := ...", targets.join(", ")) };
        let span = commands[first].span.cover(commands.last()?.span);
        Some((apply_edits(text, &[Edit::replace(span, hole)]), Span::at(span.start)))
    };
    file.with_others().flat_map(|it| &it.triples).filter_map(|triple| with_hole(&triple.commands)).collect()
}

#[test]
fn nine_in_ten_triples_of_the_examples_are_filled_again() {
    let all = [examples(), examples_with_procedures()].concat();
    let cases = all.iter().flat_map(|(path, text)| with_one_hole(text).into_iter().map(move |it| (path, it)));
    let (mut times, mut missed, mut z3) = (Vec::new(), Vec::new(), z3());
    for (path, (text, span)) in cases.step_by(stride(16)) {
        let analysis = analyse(&text, &mut z3);
        let (actions, time) = thoroughly(&mut z3, |prover| {
            // An editor has checked the file before it asks.
            liffig_check::check(&analysis.program, prover, None);
            let started = Instant::now();
            (derived_actions(&analysis, span, prover), started.elapsed())
        });
        let filling = actions.first().filter(|it| it.title.starts_with("Fill the hole"));
        if filling.is_some_and(|it| terminates(&apply_edits(&text, &it.edits))) {
            times.push(time);
        } else {
            missed.push(format!(
                "{}:{}",
                path.file_name().unwrap().display(),
                text[..span.start].lines().count()
            ));
        }
    }
    let filled = times.len();
    print_figures("triples", times, &missed);
    assert!(filled >= 9 * missed.len());
}
