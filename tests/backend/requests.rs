//! `liffig/view`, `liffig/inputs` and `liffig/run`.

use serde_json::{Value, json};

use super::assert_has;
use crate::support::Client;
use crate::support::programs::{PROVED, UNFINISHED};

pub(super) fn ask(client: &mut Client, method: &str, mut params: Value) -> Value {
    params["uri"] = client.uri.clone().into();
    let id = client.ask(method, params);
    client.response(id)
}

#[test]
fn views_follow_edits() {
    let mut client = Client::start();
    client.open(UNFINISHED);
    client.done();
    for (form, start) in
        [("matrix", "┌"), ("dot", "digraph"), ("svg", "<svg"), ("html", "<!DOCTYPE"), ("panel", "<style>")]
    {
        let view = ask(&mut client, "liffig/view", json!({"as": form}));
        let content = view["result"]["content"].as_str().unwrap();
        assert!(content.starts_with(start) && content.contains("gap"), "{content}");
    }
    client.replace("  if i = n", "  if i < n -> ++i; goto A\n   | i = n");
    client.done();
    let panel = ask(&mut client, "liffig/view", json!({"as": "panel"}))["result"].take();
    assert_eq!(panel["version"], client.version);
    let content = panel["content"].as_str().unwrap();
    assert_has(content, &["verdict proved", "class=\"arrow proved\" data-line=\"6\""]);
    assert!(["<script", " style=", "href="].iter().all(|blocked| !content.contains(blocked)), "{content}");
    assert_eq!(ask(&mut client, "liffig/view", json!({"as": "painting"}))["error"]["code"], -32602);
}

#[test]
fn only_the_inputs_that_do_not_follow_from_others_are_asked_for() {
    let mut client = Client::start();
    client.open("var x: real\nS: m <= n & a[m..n] allocated &\n  a = a0 & x = x0 // why not\n  x := x + a[m] + a[n]; return\n");
    let expected = json!({
        "inputs": [{"name": "a", "type": "int[]"}, {"name": "x", "type": "real"}],
        "assertion": "m <= n & a[m..n] allocated & a = a0 & x = x0",
    });
    assert_eq!(ask(&mut client, "liffig/inputs", json!({}))["result"], expected);
    client.replace("return", "goto Nowhere");
    assert_has(
        ask(&mut client, "liffig/inputs", json!({}))["error"]["message"].as_str().unwrap(),
        &["Nowhere"],
    );
}

#[test]
fn a_run_answers_with_its_trace_and_outcome() {
    let mut client = Client::start();
    let mut run = |program: &str, inputs: &[&str]| {
        client.open(program);
        let result = ask(&mut client, "liffig/run", json!({"inputs": inputs}))["result"].take();
        (
            result["ok"].as_bool().unwrap(),
            result["line"].as_u64(),
            result["text"].as_str().unwrap().to_owned(),
        )
    };
    let trace = "step  label  changes\n   0  S      n = 0\n   1  A      i = 0\n   2  H\nhalted at H: i = 0";
    assert_eq!(run(PROVED, &["n=0"]), (true, None, trace.to_owned()));
    assert_eq!(run(PROVED, &[]), (false, None, "missing input `n`: give it as in `n=3`".to_owned()));

    let (ok, line, text) = run(UNFINISHED, &["n=1"]);
    assert_eq!((ok, line), (false, Some(4)));
    assert_has(&text, &["no guard holds at A", "n = 1, i = 0"]);

    let (ok, _, text) = run(PROVED, &["n=5000"]);
    assert!(ok && text.lines().count() < 2100 && text.ends_with("halted at H: i = 5000"), "{text}");
}
