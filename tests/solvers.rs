//! Solvers that are absent, die, hang or lie, and that none is left running.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use liffig::solver::Z3;
use liffig_logic::{Solver, SolverError};
use serde_json::{Value, json};

use crate::support::programs::{NEEDS_SOLVER, PROVED, UNFINISHED};
use crate::support::{Client, PATIENCE, Scratch, codes, eventually, liffig, run, run_with_input, solver, z3};

/// Passes the handshake, and waits for the first line of the first query.
const FEIGN: &str = r#"
while read -r line; do case $line in *echo*) break;; esac; done
printf 'sat\nunsat\nliffig-end-1\n'
read -r line"#;
/// Hangs in a child, as the solver behind a wrapper script would.
const HANG: &str = r#"sleep 600 & echo $! >> "$0.pids"; wait"#;

/// A shell script that stands in for the solver, and lists its processes.
struct Fake {
    script: PathBuf,
    _folder: Scratch,
}

impl Fake {
    fn new(lines: &[&str]) -> Fake {
        let folder = Scratch::new();
        let script = folder.path().join("z3");
        let text = format!("#!/bin/sh\necho $$ >> \"$0.pids\"\n{}\n", lines.join("\n"));
        // Written by a child: a file that this process had open could still be open in a sibling test's fork.
        run_with_input(Command::new("sh").args(["-c", r#"cat > "$0"; chmod +x "$0""#]).arg(&script), text);
        Fake { script, _folder: folder }
    }

    /// `line` may have the real solver's path as `$z3`.
    fn around_z3(line: &str) -> Fake {
        Fake::new(&[&format!("z3='{}'", solver()), line])
    }

    fn path(&self) -> &str {
        self.script.to_str().unwrap()
    }

    fn processes(&self) -> Vec<String> {
        fs::read_to_string(self.script.with_extension("pids"))
            .unwrap_or_default()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    fn assert_all_ended(&self) {
        let is_running =
            |id: &String| fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|it| !it.contains(") Z "));
        assert!(!self.processes().is_empty());
        eventually("the solver's processes end", || !self.processes().iter().any(is_running));
    }

    /// An editor whose proof is stuck in this solver.
    fn stuck_editor(&self) -> Client {
        let mut client = Client::with(json!({"initializationOptions": {"liffig": {"solver": self.path()}}}));
        client.open(NEEDS_SOLVER);
        eventually("the solver hangs", || self.processes().len() >= 2);
        client
    }
}

fn check(text: &str, solver: &str) -> Value {
    run_with_input(liffig().args(["check", "-", "--format", "json", "--solver", solver]), text).json()["files"][0].take()
}

fn assert_one_notice(solver: &str, cause: &str) {
    let file = check(NEEDS_SOLVER, solver);
    assert_eq!((codes(&file), &file["verdict"]), (vec!["unproved"], &json!("partial")), "{file}");
    let message = file["diagnostics"][0]["message"].as_str().unwrap();
    assert!(
        message.contains(cause)
            && ["pip install z3-solver", "liffig doctor"].iter().any(|advice| message.contains(advice)),
        "{message}"
    );
}

#[test]
fn without_a_solver_there_is_one_notice_and_the_rest_works() {
    assert_eq!(check(NEEDS_SOLVER, solver())["verdict"], "proved");
    assert_one_notice("none", "turned off");
    assert_one_notice("/no/such/z3", "was not found");
    assert_eq!(check(PROVED, "none")["verdict"], "proved");
    assert_eq!(codes(&check(UNFINISHED, "none")), ["uncovered-guard"]);
}

#[test]
fn a_solver_that_misbehaves_gives_one_notice_and_proves_nothing() {
    let answering = |word: &str| {
        format!(
            r#"while read -r line; do case $line in *check-sat*) echo '{word}';; '(echo'*) line=${{line#* }}; echo "${{line%?}}";; esac; done"#
        )
    };
    for (lines, cause) in [
        (&["exit 3"][..], "ended without answering"),
        (&["exec yes nonsense"], "answers a test wrongly"),
        (&[&answering("unsat")], "answers a test wrongly"),
        (&[&answering("sat")], "answers a test wrongly"),
        (&[FEIGN, "exit 3"], "ended without answering"),
        (&[FEIGN, &answering("((( perhaps")], "makes no sense"),
        (&[FEIGN, "exec yes unsat"], "prints without end"),
    ] {
        let fake = Fake::new(lines);
        assert_one_notice(fake.path(), cause);
        // Each other core tries once.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        assert!(fake.processes().len() <= 3 + cores, "{lines:?} was started again and again");
        fake.assert_all_ended();
    }
}

#[test]
fn the_solver_is_started_only_when_needed() {
    let fake = Fake::new(&["exit 3"]);
    assert_eq!(check(PROVED, fake.path())["verdict"], "proved");
    assert_eq!(fake.processes().len(), 0);
}

#[test]
fn a_solver_that_dies_once_is_started_again() {
    let fake = Fake::around_z3(&format!(
        "if [ -e \"$0.died\" ]; then exec \"$z3\" \"$@\"; fi; : > \"$0.died\"{FEIGN}"
    ));
    assert_eq!(check(NEEDS_SOLVER, fake.path())["verdict"], "proved");
    assert_eq!(fake.processes().len(), 2);
    fake.assert_all_ended();
}

#[test]
fn a_solver_that_hangs_is_given_up_even_if_it_does_not_read() {
    let fake = Fake::new(&[FEIGN, HANG]);
    let mut z3 = Z3::new(Some(fake.path()));
    let more_than_a_pipe_holds = "(assert true)\n".repeat(100_000);
    for deadline in [Duration::from_millis(200), PATIENCE] {
        let error = z3.exchange(&more_than_a_pipe_holds, deadline).unwrap_err();
        assert!(matches!(&error, SolverError::Broken(text) if text.contains("does not answer")), "{error}");
    }
    fake.assert_all_ended();
}

#[test]
fn hard_queries_time_out_and_are_not_held_against_the_solver() {
    const CUBES: &str = "(declare-const x Int)(declare-const y Int)(declare-const z Int)
        (assert (= (+ (* x x x) (* y y y) (* z z z)) 33))";
    let (mut z3, query) = (z3(), CUBES.to_owned() + &"(check-sat)".repeat(999));
    for _ in 0..4 {
        assert_eq!(z3.exchange(&query, Duration::ZERO), Err(SolverError::TimedOut));
    }
    assert_eq!(z3.exchange("(check-sat)", PATIENCE).unwrap(), "sat\n");
}

#[test]
fn another_thread_can_interrupt_a_query() {
    let (fake, is_stale) = (Fake::new(&[FEIGN, HANG]), AtomicBool::new(false));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            eventually("the solver hangs", || fake.processes().len() == 2);
            is_stale.store(true, Ordering::Relaxed);
        });
        let reply = Z3::new(Some(fake.path()))
            .until(&|| is_stale.load(Ordering::Relaxed))
            .exchange("(check-sat)", PATIENCE);
        assert_eq!(reply, Err(SolverError::Interrupted));
    });
    fake.assert_all_ended();
}

#[test]
fn a_session_keeps_its_state_until_it_is_rejected() {
    let mut z3 = z3();
    assert_eq!(z3.exchange("(assert false)", PATIENCE).unwrap(), "");
    assert_eq!(z3.exchange("(check-sat)", PATIENCE).unwrap(), "unsat\n");
    z3.reject("for the test");
    assert_eq!(z3.exchange("(check-sat)", PATIENCE).unwrap(), "sat\n");
}

#[test]
fn a_busy_solver_holds_up_neither_edits_nor_other_documents() {
    let fake = Fake::new(&[FEIGN, HANG]);
    let mut client = fake.stuck_editor();
    let first = (client.uri.clone(), client.version);
    client.uri = "untitled:other".to_owned();
    client.open(PROVED);
    assert_eq!(client.done()["verdict"], "proved");

    (client.uri, client.version) = first;
    client.send_change(json!({"text": UNFINISHED}));
    assert_eq!(codes(&client.done()), ["uncovered-guard"]);
    fake.assert_all_ended();
}

#[test]
fn a_waiting_request_can_be_cancelled() {
    let fake = Fake::new(&[FEIGN, HANG]);
    let mut client = fake.stuck_editor();
    let id = client.ask("textDocument/codeAction", client.at("goto"));
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
}

#[test]
fn the_solver_ends_with_the_server_even_if_that_is_killed() {
    for is_killed in [false, true] {
        let fake = Fake::new(&[FEIGN, HANG]);
        let mut client = fake.stuck_editor();
        if !is_killed {
            client.notify("exit", Value::Null);
            assert_eq!(client.exit_code(), Some(1));
        }
        drop(client);
        fake.assert_all_ended();
    }
}

#[test]
fn the_solver_is_the_option_then_the_variable_then_beside_the_binary_then_on_the_path() {
    let [option, variable, beside, on_path] = [(); 4].map(|()| Fake::new(&[]));
    let (binary, link) = (beside.script.with_file_name("liffig"), variable.script.with_file_name("liffig"));
    fs::hard_link(env!("CARGO_BIN_EXE_liffig"), &binary).unwrap();
    std::os::unix::fs::symlink(&binary, &link).unwrap();
    let assert_finds = |fake: &Fake, arguments: &[&str], variable: &str| {
        let mut doctor = Command::new(&link);
        doctor
            .arg("doctor")
            .args(arguments)
            .env("LIFFIG_SOLVER", variable)
            .env("PATH", on_path.script.parent().unwrap());
        let report = run(&mut doctor).stdout;
        let folder = fake.script.parent().unwrap().file_name().unwrap().to_str().unwrap();
        assert!(report.contains(&format!("{folder}/z3 (")), "{report}");
    };
    assert_finds(&option, &["--solver", option.path()], variable.path());
    assert_finds(&variable, &[], variable.path());
    assert_finds(&beside, &[], "");
    fs::remove_file(&beside.script).unwrap();
    assert_finds(&on_path, &[], "");
}

/// A file by itself is spread over the cores; among several, each has one.
#[test]
fn a_report_is_the_same_on_one_core_and_on_all() {
    let text = "var x, y, z: real\nS: x*x + y*y <= 1\n  if true -> z := x*y; goto H\n   | true -> z := x*y*y; goto H\n   \
        | true -> z := x*x*x*y*3; goto H\n   | true -> z := x*y/3; goto H\n  fi\nH: 2*z <= 1 & 2*z >= -1\n";
    let scratch = Scratch::new();
    let paths = [scratch.file("a.liffig", text), scratch.file("b.liffig", text)];
    let report = |count: usize| {
        run(liffig().args(["check", "--format", "json"]).args(&paths[..count])).json()["files"][0].clone()
    };
    let alone = report(1);
    assert_eq!((&alone["triples"]["proved"], &alone["triples"]["false"]), (&3.into(), &1.into()), "{alone}");
    assert_eq!(alone, report(2));
}
