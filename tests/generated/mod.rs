//! Whole programs from a seed, odd ones above all, judged by an interpreter that shares no code with the tools.
//!
//! `LIFFIG_SEEDS=FROM..TO` picks the programs, and `LIFFIG_SHOWN` says how many with each kind of fault are cut down
//! and shown.
//!
//! A new construct needs a node in `tree`, its spelling in `text`, its
//! meaning in `evaluate` or `execute`, and a `Feature` in `make`.

mod calls;
mod evaluate;
mod execute;
mod homonyms;
mod judge;
mod make;
mod product;
mod shrink;
mod states;
mod text;
mod tree;
mod value;
mod widths;

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::Value;

use execute::Failure;
use judge::{Fault, judge};
use make::Case;
use tree::{Action, Op};

/// Checked in one call of the tool.
const BATCH: usize = 50;

/// The interpreter recurses as deeply as a run is long.
const STACK_BYTES: usize = 64 << 20;

fn seeds() -> Range<u64> {
    let seeds = std::env::var("LIFFIG_SEEDS").unwrap_or("0..120".into());
    let ends = seeds.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    ends.expect("LIFFIG_SEEDS is FROM..TO")
}

/// The kinds of program without which the test would say nothing: the least share of each in a hundred, and whether
/// this one is such.
fn kinds(case: &Case, report: &Value) -> [(&'static str, usize, bool); 11] {
    let diagnostics = report["diagnostics"].as_array().unwrap();
    let fails = case.runs().failures.iter().any(|failure| *failure != Failure::EndlessLoop);
    let is_proved_with =
        |is_sought: fn(&Op) -> bool| report["verdict"] == "proved" && case.program.has(is_sought);
    let chooses = case.program.commands().any(|command| command.action == Action::Choose);
    [
        ("are proved with an aggregate", 1, is_proved_with(|op| matches!(op, Op::Aggregate { .. }))),
        ("are proved with a matrix", 1, is_proved_with(|op| *op == Op::Cell)),
        ("are proved with a lemma", 1, report["verdict"] == "proved" && !case.program.lemmas.is_empty()),
        ("are proved with a choice", 1, report["verdict"] == "proved" && chooses),
        ("have a false lemma", 1, diagnostics.iter().any(|diagnostic| diagnostic["code"] == "false-lemma")),
        ("are proved", 15, report["verdict"] == "proved"),
        ("are said to terminate", 15, report["terminates"] == true),
        ("fail in the interpreter", 20, fails),
        ("get a failing input", 10, diagnostics.iter().any(|diagnostic| diagnostic["input"].is_object())),
        ("can overflow", 1, diagnostics.iter().any(|diagnostic| diagnostic["code"] == "overflow")),
        ("have a slip", 5, case.program.as_typed() != case.program.as_meant()),
    ]
}

fn judge_all() {
    let seeds: Vec<u64> = seeds().collect();
    let mut counts = BTreeMap::<_, usize>::new();
    let mut faults = BTreeMap::<String, Vec<(Case, Fault)>>::new();
    for batch in seeds.chunks(BATCH) {
        let cases: Vec<Case> = batch.iter().map(|seed| make::case(*seed)).collect();
        let reports = product::check(&cases.iter().map(|case| case.program.as_typed()).collect::<Vec<_>>());
        for (case, report) in cases.into_iter().zip(reports) {
            for (kind, least, is_such) in report.iter().flat_map(|report| kinds(&case, report)) {
                *counts.entry((kind, least)).or_default() += usize::from(is_such);
            }
            if let Err(fault) = judge(&case, &report) {
                faults.entry(fault.kind.clone()).or_default().push((case, fault));
            }
        }
    }
    counts.iter().for_each(|((kind, _), count)| println!("{count} of {} programs {kind}", seeds.len()));
    let shown = std::env::var("LIFFIG_SHOWN").map_or(1, |count| count.parse().unwrap());
    let kinds_of_fault: Vec<String> = faults.keys().cloned().collect();
    for (kind, found) in faults {
        println!("\n== {kind}: seeds {:?}", found.iter().map(|(case, _)| case.seed).collect::<Vec<_>>());
        for (case, fault) in found.into_iter().take(shown) {
            let (case, fault) = shrink::shrink(case, fault);
            println!("-- seed {}, cut down:\n{}{}", case.seed, case.program.as_typed(), fault.detail);
        }
    }
    assert!(kinds_of_fault.is_empty(), "{kinds_of_fault:#?}");
    // A few seeds, as when one fault is looked into, have no shares to speak of.
    for ((kind, least), count) in counts.into_iter().filter(|_| seeds.len() >= 100) {
        assert!(100 * count >= least * seeds.len(), "only {count} programs {kind}");
    }
}

#[test]
fn what_the_tools_say_of_a_program_is_what_it_does() {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(judge_all).unwrap().join().unwrap();
}
