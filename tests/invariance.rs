//! A verdict depends on the program alone: not on its names, order or form, nor on the solver's luck.

use std::time::Duration;

use liffig::analysis::analyse;
use liffig::solver::Z3;
use liffig_check::{Verdict, check};
use liffig_logic::{Solver, SolverError};
use liffig_syntax::{Edit, Layout, Symbol, apply_edits, convert, occurrences, parse};
use liffig_verify::{Cache, Effort, Prover};

use crate::support::programs::{FALSE, NEEDS_SOLVER, UNFINISHED};
use crate::support::{examples, textbook, z3};

/// The examples, and programs with the other verdicts.
fn programs() -> Vec<String> {
    examples().into_iter().map(|(_, text)| text).chain([FALSE, UNFINISHED].map(String::from)).collect()
}

fn result(text: &str, z3: &mut Z3) -> (Verdict, bool) {
    let report = analyse(text, z3).report;
    (report.verdict, report.terminates)
}

/// The variables get names that SMT-LIB reserves, or names in the reverse of their order.
fn renamed(text: &str) -> String {
    let program = parse(text);
    let reserved = ["select", "store", "div", "ite", "let", "Int", "ключ"];
    let edits = occurrences(&program).into_iter().filter_map(|occurrence| {
        let Symbol::Variable(name) = occurrence.symbol else { return None };
        let position = program.variables.iter().position(|variable| variable.name == name)?;
        let new = reserved.get(position).map_or(format!("v{}", 99 - position), |word| word.to_string());
        Some(Edit::replace(occurrence.span, if name.starts_with('*') { format!("*{new}") } else { new }))
    });
    apply_edits(text, &edits.collect::<Vec<_>>())
}

/// All blocks but the first, back to front.
fn reordered(text: &str) -> String {
    let text = convert(text, Layout::Liffig).unwrap();
    let blocks = &parse(&text).labels.raw[1..];
    let exchanged = blocks.iter().zip(blocks.iter().rev());
    let edits = exchanged.map(|(old, new)| Edit::replace(old.span, &text[new.span.range()]));
    apply_edits(&text, &edits.collect::<Vec<_>>())
}

#[test]
fn names_order_and_form_do_not_matter() {
    let mut z3 = z3();
    for text in programs() {
        let triples = convert(&text, Layout::Triples).unwrap();
        let back = convert(&triples, Layout::Liffig).unwrap();
        let original = result(&text, &mut z3);
        for variant in [renamed(&text), reordered(&text), triples, back] {
            assert_eq!(result(&variant, &mut z3), original, "{variant}");
        }
    }
}

struct Seeded<'a> {
    z3: &'a mut Z3,
    seed: u32,
    questions: usize,
}

impl Solver for Seeded<'_> {
    fn exchange(&mut self, commands: &str, deadline: Duration) -> Result<String, SolverError> {
        let options =
            format!("(reset)(set-option :smt.random_seed {0})(set-option :nlsat.seed {0})", self.seed);
        self.questions += commands.matches("(reset)").count();
        self.z3.exchange(&commands.replace("(reset)", &options), deadline)
    }

    fn reject(&mut self, reason: &str) {
        self.z3.reject(reason);
    }
}

#[test]
fn the_solvers_seed_does_not_matter() {
    let hard = ["root_by_newton", "euclid_common_divisors", "saddleback"];
    let chosen =
        textbook().into_iter().filter(|(path, _)| hard.iter().any(|name| path.file_stem().unwrap() == *name));
    let mut z3 = z3();
    for text in chosen.map(|(_, text)| text).chain([NEEDS_SOLVER.to_owned()]) {
        for seed in [1, 2, 3] {
            let mut solver = Seeded { z3: &mut z3, seed, questions: 0 };
            let (cache, effort) = (&Cache::default(), Effort::Thorough);
            let mut prover = Prover { cache, solver: &mut solver, effort, cancelled: &|| false };
            let report = check(&parse(&text), &mut prover, None);
            assert!(report.verdict == Verdict::Proved && report.terminates, "seed {seed}: {text}");
            assert!(solver.questions > 0, "the solver was not needed for {text}");
        }
    }
}
