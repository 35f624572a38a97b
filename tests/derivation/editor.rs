//! The actions, and the long search behind them.

use liffig::analysis::{analyse, thoroughly};
use liffig_ide::Action;
use liffig_ide::actions::derived_actions;
use liffig_syntax::{Span, apply_edits};
use serde_json::{Value, json};

use super::specification;
use crate::support::{Client, codes, z3};

/// It has many invariants, and a step for none.
const HOPELESS: &str = "def f(k)\nS: a[0..n) is allocated & n >= 0\n  s := ...; goto H\nH: s = (sum k in [0..n): f(a[k])*f(k))\n  return\n";

pub fn offered(text: &str) -> Vec<Action> {
    let (mut z3, hole) = (z3(), Span::at(text.find("...").unwrap()));
    let analysis = analyse(text, &mut z3);
    thoroughly(&mut z3, |prover| derived_actions(&analysis, hole, prover))
}

#[test]
fn each_move_is_titled_with_its_reason_and_leaves_only_the_step_open() {
    for (name, reason) in [
        ("given/square_root", "Drop the conjunct `n < (r+1)*(r+1)`"),
        ("given/array_sum", "Replace the constant `n` by a variable"),
        ("given/partition", "Open a gap before `k`"),
        ("given/gcd", "Keep a tail invariant for `gcd(x, y)`"),
        (
            "given/fibonacci",
            "Replace the constant `n` by a variable, and strengthen with a new variable for `fib(i+1)`",
        ),
    ] {
        let text = specification(name);
        let first = offered(&text).remove(0);
        assert!(first.title.starts_with(&format!("{reason}: `A: ")), "{}", first.title);
        let report = analyse(&apply_edits(&text, &first.edits), &mut z3()).report;
        let statuses: Vec<&str> = report.statuses().map(|it| it.name()).collect();
        assert_eq!((statuses, report.findings.len()), (vec!["proved", "proved", "unfinished"], 0), "{name}");
    }
}

#[test]
fn up_to_three_fillings_are_offered_the_plainest_first() {
    let text = "S: n >= 0\n  i := 0; goto A\nA: 0 <= i <= n\n  if i < n -> i := ...; goto A\n   | i = n -> goto H\n  fi\nH: i = n\n";
    let titles: Vec<String> = offered(text).into_iter().map(|it| it.title).collect();
    assert_eq!(titles[..2], ["Fill the hole: `i := i+1`", "Fill the hole: `i := n`"]);
    assert!(titles.len() <= 3);
}

fn with_search(text: &str, title: &str) -> (Client, Value) {
    let mut client = Client::searching();
    client.open(text);
    client.done();
    let actions = client.actions_at("...");
    let search = actions.iter().find(|it| it["title"] == title).unwrap_or_else(|| panic!("{actions:#?}"));
    (client, search["command"].clone())
}

fn progress(client: &mut Client, kind: &str) -> Value {
    client.wait_for(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind)["params"]
        .take()
}

fn has_sent(client: &Client, method: &str) -> bool {
    client.log.iter().any(|it| it["method"] == method)
}

#[test]
fn the_long_search_shows_progress_and_applies_what_it_finds() {
    let (mut client, command) =
        with_search(&specification("given/factorial"), "Derive the rest of the file…");
    client.request("workspace/executeCommand", command.clone());
    assert_eq!(progress(&mut client, "begin")["value"]["cancellable"], true);
    assert_eq!(progress(&mut client, "report")["token"], progress(&mut client, "end")["token"]);
    let asked = client.wait_for(|it| it["method"] == "workspace/applyEdit");
    client.apply(&asked["params"]["edit"]);
    assert_eq!(client.done()["terminates"], true);
    let outdated = client.ask("workspace/executeCommand", command);
    assert_eq!(client.response(outdated)["error"]["code"], -32801);
}

#[test]
fn nothing_is_applied_unless_the_author_chooses_it() {
    let (mut client, command) = with_search(&specification("given/division"), "Search further for a step…");
    client.request("workspace/executeCommand", command);
    assert!(has_sent(&client, "window/showMessageRequest") && !has_sent(&client, "workspace/applyEdit"));
}

#[test]
fn a_search_holds_up_nothing_and_ends_when_it_is_cancelled_or_the_text_changes() {
    for is_edited in [false, true] {
        let (mut client, command) = with_search(HOPELESS, "Derive the rest of the file…");
        let search = client.ask("workspace/executeCommand", command);
        let token = progress(&mut client, "begin")["token"].take();
        assert!(!client.request("textDocument/hover", client.at("S:")).is_null());
        if is_edited {
            client.replace("n >= 0", "n >= ");
            assert!(codes(&client.done()).contains(&"syntax"));
        } else {
            client.notify("window/workDoneProgress/cancel", json!({"token": token}));
        }
        assert_eq!(client.response(search)["result"], Value::Null);
        progress(&mut client, "end");
        assert!(!has_sent(&client, "window/showMessage") && !has_sent(&client, "workspace/applyEdit"));
    }
}
