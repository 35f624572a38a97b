//! One-token slips in every example. What the evaluator can falsify must never be proved.
//!
//! `LIFFIG_MUTANTS=all` tries every slip, and `fifth` every fifth; otherwise every fifteenth. `textbook` adds `tests/programs`.

use std::cell::LazyCell;
use std::sync::Arc;

use liffig::analysis::prove;
use liffig_check::{Report, Status, Verdict};
use liffig_infer::sample_runs;
use liffig_logic::{Evaluator, State, Term, Value};
use liffig_run::{Bindings, FailureKind, Limits, Observer, STACK_BYTES};
use liffig_semantics::Translation;
use liffig_syntax::{Edit, LabelId, Program, TokenKind, TripleId, Type, apply_edits, parse, tokens};
use liffig_verify::{Cache, Effort, obligations};

use crate::support::{examples, examples_with_procedures, suggested_inputs, textbook, z3};

const OPERATORS: [(&str, &[&str]); 18] = [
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
    ("min", &["max"]),
    ("max", &["min"]),
    ("true", &["false"]),
    ("false", &["true"]),
];

fn is_asked_for(word: &str) -> bool {
    std::env::var("LIFFIG_MUTANTS").is_ok_and(|words| words.contains(word))
}

/// The changes of one token, in a program's own part of the file.
fn slips(program: &Program) -> Vec<Edit> {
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
    edits
}

/// The well-formed files that differ from `file` in one token, each with the line that does.
fn mutants(file: &Program) -> Vec<(String, Program)> {
    let stride =
        [("all", 1), ("fifth", 5)].into_iter().find(|(word, _)| is_asked_for(word)).map_or(15, |it| it.1);
    let mutants = file.with_others().flat_map(slips).step_by(stride).map(|edit| {
        let text = apply_edits(&file.text, std::slice::from_ref(&edit));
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

struct Silent;

impl Observer for Silent {
    fn printed(&mut self, _: &Value) {}

    fn is_tracing(&self) -> bool {
        false
    }

    fn arrived(&mut self, _: u64, _: &str, _: Bindings) {}
}

/// Whether a run fails on the input that the example suggests. Unlike a sample, it goes through the calls.
fn fails_as_suggested(mutant: &Program) -> bool {
    // What is proved of any semigroup holds of addition.
    let mutant = &parse(&mutant.text.replace("def join(x, y)", "def join(x, y) = x+y"));
    let inputs = suggested_inputs(&mutant.text).unwrap_or("x=3 n=11").split_whitespace();
    let limits = Limits { steps: 200, work: 100_000, ..Limits::DEFAULT };
    let outcome = liffig_run::run(mutant, &inputs.map(String::from).collect::<Vec<_>>(), limits, &mut Silent);
    let failure = outcome.ok().and_then(|outcome| outcome.failure);
    failure
        .is_some_and(|it| matches!(it.kind, FailureKind::Assertion | FailureKind::Gap | FailureKind::Unsafe))
}

#[test]
fn a_false_mutant_is_never_proved_and_nearly_always_gets_a_witness() {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(judge_all).unwrap().join().unwrap();
}

fn judge_all() {
    let (mut z3, mut all, mut false_ones, mut looping, mut unwitnessed) = (z3(), 0, 0, 0, Vec::new());
    let mut failing = 0;
    let further = if is_asked_for("textbook") { textbook() } else { Vec::new() };
    for (path, text) in [examples(), examples_with_procedures(), further].concat() {
        let (original, cache) = (Arc::new(parse(&text)), Cache::default());
        assert!(prove(&original, &cache, &mut z3, Effort::Thorough, None, &|| false).report.terminates);
        let samples: Vec<_> = original.with_others().map(samples).collect();
        for (line, mutant) in mutants(&original) {
            let (name, mutant) =
                (format!("{}: {line}", path.file_name().unwrap().display()), Arc::new(mutant));
            let parts = mutant.with_others().zip(&samples);
            let falsified: Vec<_> = parts.map(|(part, samples)| falsified(part, samples)).collect();
            let fails = fails_as_suggested(&mutant);
            let statuses = |report: &Report| -> Vec<Status> {
                let parts = report.with_others().zip(&falsified);
                parts.flat_map(|(part, triples)| triples.iter().map(|it| part.triples[*it])).collect()
            };
            let loops = LazyCell::new(|| mutant.with_others().any(loops));
            // The solver takes seconds over a false claim, so it is asked only while it might yet be seen to err. With
            // an axiom it runs into its deadline at each try.
            let may_yet_err = |report: &Report| {
                let is_open = report.verdict != Verdict::Failed && report.pending > 0;
                mutant.axioms.is_empty()
                    && (statuses(report).contains(&Status::Pending) || (is_open && (fails || *loops)))
            };
            let mut checked = |effort| prove(&mutant, &cache, &mut z3, effort, None, &|| false).report;
            let mut report = checked(Effort::Builtin);
            for effort in [Effort::Brief, Effort::Thorough] {
                report = if may_yet_err(&report) { checked(effort) } else { break };
            }
            let statuses = statuses(&report);
            assert!(!statuses.contains(&Status::Proved), "{name}");
            assert!(report.verdict != Verdict::Proved || (statuses.is_empty() && !fails), "{name}");
            if report.verdict == Verdict::Proved && *loops {
                assert!(!report.terminates, "{name}");
                looping += 1;
            }
            all += 1;
            false_ones += usize::from(!statuses.is_empty());
            failing += usize::from(fails && statuses.is_empty());
            if !statuses.is_empty() && !statuses.contains(&Status::False) {
                unwitnessed.push(name);
            }
        }
    }
    println!(
        "{all} mutants: {false_ones} falsified, {} of those with a witness; {failing} more fail in a run; {looping} right but looping",
        false_ones - unwitnessed.len()
    );
    println!("{}", unwitnessed.join("\n"));
    assert!(false_ones > 100 && failing > 0 && looping > 0, "too few mutants to mean anything");
    assert!(unwitnessed.len() * 20 <= false_ones, "no witness for {unwitnessed:#?}");
}
