//! `check --audit` and `view --as smt2`: a second opinion that confirms what is true, and nothing else.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use liffig::analysis::thoroughly;
use liffig::solver::Z3;
use liffig_check::{Report, Status, Verdict, audit, check, smt_script};
use liffig_ide::{Analysis, Code, Severity, diagnostics};
use liffig_logic::{Solver, SolverError};
use liffig_syntax::parse;
use liffig_verify::{Cache, Effort, Prover};
use serde_json::json;

use crate::support::programs::{FALSE, PROVED};
use crate::support::{
    Scratch, codes, examples, examples_with_procedures, liffig, run, run_with_input, solver, textbook, z3,
};

const COUNTING: &str = "\
def c(a, n) = n <= 0 ? 0 : c(a, n-1) + (a[n-1] = 0 ? 1 : 0)
S: n >= 0
  goto H
H: c(a, n) >= 0
";

/// In each the last conjunct of `H` is false, and a law, a lemma or a partial operation is in play.
const NOT_QUITE: [&str; 12] = [
    "S: n >= 0\n  x := b^n; goto H\nH: x >= 0\n",
    "S: b > 0\n  goto H\nH: b^n > 0\n",
    "S: n = -1\n  goto H\nH: b^(n+1) = b * b^n\n",
    "var b: real\nS: n >= 0 & b > 0\n  goto H\nH: b^n <= b^(n+1)\n",
    "S: y = 0\n  goto H\nH: x = y*(x/y) + x mod y\n",
    "def f(n) = n = 0 ? 1 : n*f(n-1)\nS: n < 0\n  goto H\nH: f(n) >= 1\n",
    "def f(n) = f(n) + 1\nS: n > 0\n  goto H\nH: f(n) = 0\n",
    "def s(a, n) = n <= 0 ? 0 : s(a, n-1) + a[n-1]\nS: a[0..n) is allocated & n > 0 & t = s(a, n)\n  a[0] := 1; goto H\nH: t = s(a, n)\n",
    "S: a[0..n) is allocated & n > 1 & a is a permutation of a0\n  a[0] := a[1]; goto H\nH: a is a permutation of a0\n",
    "S: a[0..n) is allocated & n > 1 & a is a permutation of a0 & a0[0] = 1\n  goto H\nH: a[0] = 1\n",
    "S: a is a permutation of a0\n  a[0] := a[1]; goto H\nH: a is a permutation of a0\n",
    "S: n > 2 & (forall k in 1..n: a[k] <= a[k+1])\n  goto H\nH: a[0] <= a[n]\n",
];

fn script(text: &str) -> String {
    thoroughly(&mut z3(), |prover| smt_script(&parse(text), prover))
}

/// Each obligation's title, and the solver's answer. An error or a warning fails the test.
fn replay(command: &[&str], script: &str) -> Vec<(String, String)> {
    let scratch = Scratch::new();
    let replies = run(Command::new(command[0]).args(&command[1..]).arg(scratch.file("all.smt2", script)));
    let titles = script.split("\n\n; ").skip(1).map(|it| it.lines().next().unwrap().to_owned());
    let answers: Vec<&str> = replies.stdout.lines().collect();
    assert!(answers.iter().all(|it| ["sat", "unsat", "unknown"].contains(it)), "{replies:?}\n{script}");
    assert_eq!((answers.len(), &*replies.stderr), (titles.clone().count(), ""), "{script}");
    titles.zip(answers.into_iter().map(str::to_owned)).collect()
}

fn assert_nothing_false_is_unsat(command: &[&str]) {
    for text in NOT_QUITE {
        assert!(!parse(text).has_errors(), "{text}");
        let answers = replay(command, &script(text));
        let (_, answer) = answers.iter().rfind(|(title, _)| title.contains("establishes")).unwrap();
        assert_ne!(answer, "unsat", "{text}");
    }
}

#[test]
fn no_law_or_lemma_proves_what_is_false() {
    assert_nothing_false_is_unsat(&[solver(), "-t:500"]);
}

#[test]
fn the_script_has_every_kind_of_obligation() {
    let text = "\
def f(n) = n = 0 ? 1 : n*f(n-1)
S: n >= 0
  i := 0; goto A
A: 0 <= i <= n
  if i < n -> x := n/(n-i); {i < n+1} ++i; goto A
   | i > n -> goto A
   | i = n -> goto B
  fi
B: f(i) >= 1
H: false
";
    let answers = replay(&[solver()], &script(text));
    for (title, answer) in [
        ("def f: a call keeps to the domain", "unsat"),
        ("def f: the measure falls", "unsat"),
        ("def f: a step in the proof of a lemma", "unsat"),
        ("A: some triple is enabled", "unsat"),
        ("A, triple 1, to A: `n/(n-i)` is safe", "unsat"),
        ("A, triple 1, to A: the note `i < n+1` holds", "unsat"),
        ("A, triple 1, to A: establishes `i <= n`", "unsat"),
        ("A, triple 1, to A: the measure falls", "unsat"),
        ("A, triple 1, to A: the measure is bounded below", "unsat"),
        ("A, triple 2, to A: is never taken", "unsat"),
    ] {
        assert!(answers.iter().any(|it| it.0.starts_with(title) && it.1 == answer), "{title}: {answers:#?}");
    }
    let gap = replay(&[solver()], &script("S: x > 0\n  goto A\nA: x > 0\nH: false\n"));
    assert!(gap.contains(&("A: some triple is enabled".into(), "sat".into())), "{gap:#?}");
}

#[test]
fn a_lemma_is_assumed_only_after_its_proof() {
    let script = script(COUNTING);
    let (before, after) = script.rsplit_once("a step in the proof of a lemma").unwrap();
    let (step, rest) = after.split_once("(reset)").unwrap();
    assert!(!before.contains("define-funs-rec") && !step.contains("define-funs-rec"), "{script}");
    assert!(rest.contains("establishes `c(a, n) >= 0`"), "{script}");
    assert!(replay(&[solver()], &script).iter().all(|(_, answer)| answer == "unsat"));
}

#[test]
fn the_audit_counts_what_was_proved_and_is_reported_only_if_asked_for() {
    let check = |text: &str, flags: &[&str]| run_with_input(liffig().args(["check", "-"]).args(flags), text);
    let count = script(PROVED).matches("(check-sat)").count();
    let report = check(PROVED, &["--audit", "--format=json"]).json();
    assert_eq!(report["files"][0]["audit"], json!({"confirmed": count, "unconfirmed": 0, "disputed": 0}));
    let said = check(PROVED, &["--audit"]);
    assert!(
        said.status == 0
            && said.stdout.contains(&format!("audit: {count} confirmed, 0 unconfirmed, 0 disputed"))
    );
    assert_eq!(check(PROVED, &["--format=json"]).json()["files"][0].get("audit"), None);
    assert_eq!(check(FALSE, &["--audit", "--format=json"]).json()["files"][0]["audit"]["disputed"], 0);

    let report = check(PROVED, &["--audit", "--format=json", "--solver=none"]).json();
    assert_eq!(report["files"][0]["audit"], json!({"confirmed": 0, "unconfirmed": count, "disputed": 0}));
    assert_eq!(codes(&report["files"][0]), ["unproved"]);
    assert!(check(PROVED, &["--audit", "--solver=none"]).stdout.contains("for want of a working Z3 solver"));
}

/// An unsound rule: whatever gets as far as the solver holds.
struct Credulous;

impl Solver for Credulous {
    fn exchange(&mut self, _: &str, _: Duration) -> Result<String, SolverError> {
        Ok("unsat".into())
    }

    fn reject(&mut self, _: &str) {}
}

/// The rule's results get into the cache, where the audited check finds them.
fn audit_after_the_unsound_rule(text: &str, z3: &mut Z3) -> Report {
    let (program, cache, effort) = (parse(text), &Cache::default(), Effort::Thorough);
    let planted =
        check(&program, &mut Prover { cache, solver: &mut Credulous, effort, cancelled: &|| false }, None);
    assert_eq!(planted.verdict, Verdict::Proved, "{text}");
    audit(&program, &mut Prover { cache, solver: z3, effort, cancelled: &|| false })
}

#[test]
fn a_planted_unsound_rule_is_caught() {
    // Only an irrational number breaks it, so the built-in procedure has no counterexample.
    let text = "var x: real\nS: x > 0\n  goto H\nH: x*x != 2\n";
    let report = audit_after_the_unsound_rule(text, &mut z3());
    assert_eq!(report.audit.as_ref().unwrap().disputed, 1);
    assert_eq!(
        (report.verdict, report.terminates, report.count(Status::Proved)),
        (Verdict::Failed, false, 0)
    );
    let said = diagnostics(&Analysis { program: Arc::new(parse(text)), report: Arc::new(report) });
    let [dispute] = &said[..] else { panic!("{said:#?}") };
    assert_eq!((dispute.code, dispute.severity), (Code::Disputed, Severity::Error));
    assert!(dispute.title.contains("establishes `x*x != 2`"), "{}", dispute.title);
}

#[test]
fn beside_laws_a_confirmed_state_disputes_a_proof() {
    let text = "S: x > 20 & y > 20 & n = 0 & b^n = 1\n  goto H\nH: x*x + y*y != 12505\n";
    let report = audit_after_the_unsound_rule(text, &mut z3());
    assert_eq!((report.verdict, report.audit.unwrap().disputed), (Verdict::Failed, 1));
}

#[test]
fn what_the_laws_cannot_show_is_not_disputed() {
    let text = "S: n >= 0 & m > 0\n  goto H\nH: (b mod m)^n mod m = b^n mod m\n";
    let report = thoroughly(&mut z3(), |prover| audit(&parse(text), prover));
    let audit = report.audit.unwrap();
    assert_eq!((report.verdict, audit.unconfirmed.len(), audit.disputed), (Verdict::Proved, 1, 0));
}

#[test]
#[ignore = "takes minutes"]
fn z3_confirms_nearly_all_and_disputes_nothing() {
    let (mut z3, mut confirmed, mut all) = (z3(), 0, 0);
    for (path, text) in [examples(), examples_with_procedures(), textbook()].concat() {
        let audit = thoroughly(&mut z3, |prover| audit(&parse(&text), prover)).audit.unwrap();
        assert_eq!(audit.disputed, 0, "{}", path.display());
        audit.unconfirmed.iter().for_each(|title| println!("Z3: {}: {title}", path.display()));
        confirmed += audit.confirmed;
        all += audit.confirmed + audit.unconfirmed.len();
    }
    println!("`check --audit` confirms {confirmed} of {all}");
    assert!(confirmed * 100 >= all * 97);
}

#[test]
#[ignore = "takes minutes, and needs cvc5"]
fn z3_and_cvc5_replay_the_scripts() {
    let scripts: Vec<_> = examples().into_iter().chain(textbook()).map(|(_, text)| script(&text)).collect();
    for (command, percent) in [([solver(), "-t:1000"], 97), (["cvc5", "--tlimit-per=1000"], 97)] {
        assert_nothing_false_is_unsat(&command);
        let answers: Vec<_> = scripts.iter().flat_map(|script| replay(&command, script)).collect();
        assert_eq!(answers.iter().find(|(_, answer)| answer == "sat"), None, "{}", command[0]);
        let confirmed = answers.iter().filter(|(_, answer)| answer == "unsat").count();
        println!("{} replays {confirmed} of {}", command[0], answers.len());
        assert!(confirmed * 100 >= answers.len() * percent);
    }
}
