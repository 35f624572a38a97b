//! One-token slips in every example. What the evaluator can falsify must never be proved.
//!
//! `LIFFIG_MUTANTS=all` tries every slip; otherwise every fifth. `textbook` adds `tests/programs`.

use std::sync::Arc;

use liffig::analysis::prove;
use liffig_check::{Status, Verdict};
use liffig_infer::sample_runs;
use liffig_logic::{Evaluator, State, Term, Value};
use liffig_semantics::Translation;
use liffig_syntax::{Edit, LabelId, Program, TokenKind, TripleId, Type, apply_edits, parse, tokens};
use liffig_verify::{Cache, Effort, obligations};

use crate::support::{examples, textbook, z3};

const OPERATORS: [(&str, &[&str]); 14] = [
    ("<", &["<=", ">"]),
    ("<=", &["<", ">="]),
    (">", &[">=", "<"]),
    (">=", &[">", "<="]),
    ("=", &["!=", "<="]),
    ("!=", &["="]),
    ("+", &["-"]),
    ("-", &["+"]),
    ("*", &["+"]),
    ("/", &["*"]),
    ("mod", &["/"]),
    ("++", &["--"]),
    ("--", &["++"]),
    ("even", &["odd"]),
];

fn is_asked_for(word: &str) -> bool {
    std::env::var("LIFFIG_MUTANTS").is_ok_and(|words| words.contains(word))
}

/// The well-formed programs that differ from `program` in one token, each with a description.
fn mutants(program: &Program) -> Vec<(String, Program)> {
    let integers: Vec<&str> =
        program.variables.iter().filter(|it| it.ty == Type::INT).map(|it| &*it.name).collect();
    let labels: Vec<&str> = program.labels.iter().map(|label| &*label.name).collect();
    let mut random = fastrand::Rng::with_seed(3);
    let mut edits = Vec::new();
    for token in tokens(program) {
        let old = program.source(token.span);
        let mut other = |names: &[&str]| {
            random
                .choice(names.iter().filter(|name| **name != old).collect::<Vec<_>>())
                .map(|name| name.to_string())
        };
        let replacements: Vec<String> = match token.kind {
            TokenKind::Number => old
                .parse::<i64>()
                .iter()
                .flat_map(|value| [value + 1, (value - 1).abs()])
                .map(|it| it.to_string())
                .collect(),
            TokenKind::Name if integers.contains(&old) => other(&integers).into_iter().collect(),
            TokenKind::Name if labels.contains(&old) => other(&labels).into_iter().collect(),
            _ => OPERATORS
                .iter()
                .filter(|(from, _)| *from == old)
                .flat_map(|(_, to)| *to)
                .map(|it| it.to_string())
                .collect(),
        };
        edits.extend(replacements.into_iter().map(|new| Edit::replace(token.span, new)));
    }
    edits.dedup();
    let stride = if is_asked_for("all") { 1 } else { 5 };
    let mutants = edits.into_iter().step_by(stride).map(|edit| {
        let text = apply_edits(&program.text, std::slice::from_ref(&edit));
        (text.lines().nth(text[..edit.span.start].matches('\n').count()).unwrap().to_owned(), parse(&text))
    });
    mutants.filter(|(_, mutant)| !mutant.has_errors()).collect()
}

/// A state at a label, and the input of the run that it comes from.
struct Sample {
    label: LabelId,
    state: State,
    input: Arc<State>,
}

/// The states of the original's runs, and each again with one assigned variable a little off.
fn samples(program: &Program) -> Vec<Sample> {
    let assigned: Vec<_> =
        program.variables.iter().filter(|it| it.is_assigned && it.ty == Type::INT).collect();
    let mut random = fastrand::Rng::with_seed(4);
    let mut samples = Vec::new();
    for run in sample_runs(&Translation::for_running(program), 1_000, &|| false).into_iter().step_by(2) {
        let input = Arc::new(run[0].1.clone());
        for (label, state) in run.into_iter().take(16) {
            let mut nudged = state.clone();
            if let Some(Value::Number(value)) =
                random.choice(&assigned).and_then(|it| nudged.values.get_mut(&it.name))
            {
                *value = &*value + &random.choice([-2, -1, 1, 2]).unwrap().into();
            }
            samples.extend([state, nudged].map(|state| Sample { label, state, input: input.clone() }));
        }
    }
    samples
}

/// The triples that some sample falsifies. No prover takes part.
fn falsified(mutant: &Program, samples: &[Sample]) -> Vec<TripleId> {
    let translation = Translation::for_running(mutant);
    let is = |truth: bool, term: &Term, state: &State| {
        let mut evaluator = Evaluator::new(translation.theory(), state);
        (evaluator.steps, evaluator.depth) = (20_000, 300);
        evaluator.truth(term) == Ok(truth)
    };
    let constants: Vec<_> = mutant.variables.iter().filter(|it| !it.is_assigned).collect();
    let fits = |sample: &&Sample| {
        constants.iter().all(|it| sample.state.values.get(&it.name) == sample.input.values.get(&it.name))
            && is(true, translation.assertion(sample.label), &sample.state)
            && is(true, translation.assertion(mutant.start.unwrap()), &sample.input)
    };
    let fitting: Vec<&Sample> = samples.iter().filter(fits).collect();
    let is_false = |id: &TripleId| {
        let triple = &mutant.triples[*id];
        let path = translation.path(triple);
        obligations(&translation, triple, None, &path).iter().any(|obligation| {
            let mut here = fitting.iter().filter(|sample| triple.source == Some(sample.label));
            here.any(|Sample { state, .. }| {
                obligation.facts.iter().all(|fact| is(true, fact, state))
                    && is(false, &obligation.goal, state)
            })
        })
    };
    mutant.triples.indices().filter(is_false).collect()
}

/// Whether some run of `mutant` comes back to a label in the state in which it was there before.
fn loops(mutant: &Program) -> bool {
    let runs = sample_runs(&Translation::for_running(mutant), 1_000, &|| false);
    runs.iter().any(|run| run.last().is_some_and(|last| run[..run.len() - 1].contains(last)))
}

#[test]
fn a_false_mutant_is_never_proved_and_nearly_always_gets_a_witness() {
    let (mut z3, mut all, mut false_ones, mut looping, mut unwitnessed) = (z3(), 0, 0, 0, Vec::new());
    for (path, text) in
        examples().into_iter().chain(textbook().into_iter().filter(|_| is_asked_for("textbook")))
    {
        let (original, cache) = (parse(&text), Cache::default());
        let samples = samples(&original);
        for (line, mutant) in mutants(&original) {
            let (name, mutant) =
                (format!("{}: {line}", path.file_name().unwrap().display()), Arc::new(mutant));
            let report = prove(&mutant, &cache, &mut z3, Effort::Thorough, None, &|| false).report;
            let falsified = falsified(&mutant, &samples);
            for triple in &falsified {
                assert_ne!(report.triples[*triple], Status::Proved, "{name}");
                assert_ne!(report.verdict, Verdict::Proved, "{name}");
            }
            if report.verdict == Verdict::Proved && loops(&mutant) {
                assert!(!report.terminates, "{name}");
                looping += 1;
            }
            all += 1;
            false_ones += usize::from(!falsified.is_empty());
            if !falsified.is_empty()
                && falsified.iter().all(|triple| report.triples[*triple] != Status::False)
            {
                unwitnessed.push(name);
            }
        }
    }
    println!(
        "{all} mutants: {false_ones} falsified, {} of those with a witness; {looping} right but looping",
        false_ones - unwitnessed.len()
    );
    println!("{}", unwitnessed.join("\n"));
    assert!(false_ones > 100 && looping > 0, "too few mutants to mean anything");
    assert!(unwitnessed.len() * 20 <= false_ones, "no witness for {unwitnessed:#?}");
}
