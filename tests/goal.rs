//! `liffig/goal`, and the reasons in `liffig/status`.

use liffig_syntax::{Layout, convert};
use serde_json::{Value, json};

use crate::support::programs::{NEEDS_SOLVER, PROVED, SHARED_FAULT, UNFINISHED};
use crate::support::{Client, examples, position_of};

fn ask(client: &mut Client, offset: usize, mut params: Value) -> Value {
    params["uri"] = client.uri.clone().into();
    params["position"] = position_of(&client.text, offset);
    client.request("liffig/goal", params)
}

fn goal_at(client: &mut Client, needle: &str, params: Value) -> Value {
    ask(client, client.text.find(needle).unwrap(), params)
}

fn items<'a>(answer: &'a Value, kinds: &[&str]) -> Vec<&'a Value> {
    let sections = answer["goal"]["sections"].as_array().unwrap().iter();
    let wanted = sections.filter(|section| kinds.iter().any(|kind| section["kind"] == *kind));
    wanted.flat_map(|section| section["items"].as_array().unwrap()).collect()
}

fn marks(answer: &Value, kind: &str) -> Value {
    items(answer, &[kind]).into_iter().map(|item| json!([item["mark"], item["text"]])).collect()
}

fn checked(text: &str) -> Client {
    let mut client = Client::start();
    client.open(text);
    client.done();
    client
}

#[test]
fn each_conjunct_has_its_own_mark_in_both_forms() {
    let blocks = PROVED.replace("i < n -> ++i", "i < n -> i := i+2");
    for text in [convert(&blocks, Layout::Triples).unwrap(), blocks] {
        let mut client = checked(&text);
        let answer = goal_at(&mut client, "i := i+2", json!({}));
        assert_eq!(answer["goal"]["title"], "{A} i < n; i := i+2 {A}");
        assert_eq!(marks(&answer, "known"), json!([[null, "0 <= i <= n"], [null, "i < n"]]));
        assert_eq!(marks(&answer, "target"), json!([["proved", "0 <= i"], ["false", "i <= n"]]));
        let failing = items(&answer, &["target"])[1];
        assert_eq!(&text[client.bytes(&failing["range"])], "i <= n");
        let states: Value = failing["states"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| json!([it["moment"], it["values"]]))
            .collect();
        assert_eq!(
            states,
            json!([["before", ["n = 1", "i = 0"]], ["after", ["i = 2"]], ["input", ["n = 1"]]])
        );
    }
}

#[test]
fn an_edit_takes_a_tick_away_before_the_proofs_have_run_again() {
    let mut client = checked(PROVED);
    assert_eq!(marks(&goal_at(&mut client, "goto H", json!({})), "target"), json!([["proved", "i = n"]]));
    client.replace("H: i = n", "H: i = n+1");
    let answer = goal_at(&mut client, "goto H", json!({}));
    assert_eq!(answer["version"], client.version);
    assert_eq!(marks(&answer, "target"), json!([["false", "i = n+1"]]));
}

#[test]
fn a_conjunct_that_the_proofs_passed_over_waits_for_the_solver() {
    let mut client = checked(&NEEDS_SOLVER.replace("H: ", "H: z > 5 & "));
    let quick = goal_at(&mut client, "goto H", json!({}));
    assert_eq!(quick["pending"], true);
    assert_eq!(marks(&quick, "target"), json!([["false", "z > 5"], ["pending", "2*z <= 1"]]));
    let patient = goal_at(&mut client, "goto H", json!({"useSolver": true}));
    assert_eq!(patient["pending"], false);
    assert_eq!(marks(&patient, "target"), json!([["false", "z > 5"], ["proved", "2*z <= 1"]]));
}

#[test]
fn a_label_has_its_gap_and_its_triples() {
    let answer = goal_at(&mut checked(UNFINISHED), "A:", json!({}));
    assert_eq!(marks(&answer, "coverage"), json!([["gap", "i = n"]]));
    assert_eq!(items(&answer, &["coverage"])[0]["states"][0]["values"], json!(["n = 1", "i = 0"]));
    assert_eq!(marks(&answer, "outgoing"), json!([["proved", "{A} i = n {H}"]]));
    assert_eq!(marks(&answer, "incoming"), json!([["proved", "{S} i := 0 {A}"]]));
}

#[test]
fn the_server_draws_it_as_text_and_as_html() {
    let mut client = checked(&format!("// Counts.\n{PROVED}"));
    let mut content = |needle, form| {
        goal_at(&mut client, needle, json!({"as": form}))["content"].as_str().unwrap().to_owned()
    };
    let expected = "\
✓ {A} i = n {H}
  This triple is proved.

Known after i = n:
  • 0 <= i <= n
  • i = n

To establish H:
  ✓ i = n
";
    assert_eq!(content("goto H", "text"), expected);
    let html = content("goto H", "html");
    assert!(html.contains("<a data-line=\"9\" tabindex=\"0\"><code>i = n</code></a>"), "{html}");
    assert!(["<script", " style=", "href="].iter().all(|blocked| !html.contains(blocked)), "{html}");
    assert!(
        ["text", "html"].iter().all(|form| content("Counts", form).contains("Put the cursor on a triple"))
    );
    assert_eq!(goal_at(&mut client, "Counts", json!({}))["goal"], Value::Null);
}

#[test]
fn bad_parameters_get_an_error() {
    let mut client = checked(PROVED);
    let (uri, position) = (client.uri.clone(), json!({"line": 9999, "character": 9999}));
    for params in [
        json!({"uri": "file:///closed.liffig", "position": position}),
        json!({"uri": uri, "position": position, "as": "painting"}),
        json!({"uri": uri}),
    ] {
        let id = client.ask("liffig/goal", params);
        assert_eq!(client.response(id)["error"]["code"], -32602);
    }
    let clamped =
        client.request("liffig/goal", json!({"uri": uri, "position": position, "as": "text", "width": 0}));
    assert_eq!(clamped["goal"]["title"], "H: i = n");
}

#[test]
fn a_triple_whose_diagnostic_stands_at_its_sibling_has_a_reason_of_its_own() {
    let mut client = Client::start();
    client.open(SHARED_FAULT);
    let status = client.done();
    assert_eq!(status["diagnostics"].as_array().unwrap().len(), 1);
    for (triple, guard) in status["triples"].as_array().unwrap().iter().zip(["> 0 ->", "<= 0 ->"]) {
        assert_eq!(triple["status"], "false");
        assert!(triple["reason"].as_str().unwrap().starts_with("`a[i]` can be out of range"), "{triple}");
        assert_eq!(
            marks(&goal_at(&mut client, guard, json!({})), "conditions"),
            json!([["false", "0 <= i <= 3"]])
        );
    }
    let hover = client.request("textDocument/hover", client.at("-> x := 2"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("can be out of range"), "{hover}");
}

#[test]
fn the_marks_agree_with_the_gutter_in_broken_examples() {
    let (mut client, mut crosses) = (Client::start(), 0);
    for (path, text) in examples() {
        client.open(&text.replace(" < ", " <= ").replace("++", "--"));
        for triple in client.done()["triples"].as_array().unwrap() {
            let start = client.bytes(&triple["range"]).start;
            let answer = ask(&mut client, start, json!({"as": "text"}));
            let all = items(&answer, &["conditions", "target"]);
            let false_ones: Vec<_> = all.iter().filter(|item| item["mark"] == "false").collect();
            let context = format!("{}\n{}", path.display(), answer["content"].as_str().unwrap());
            assert_eq!(answer["goal"]["mark"], triple["status"], "{context}");
            assert_eq!(
                all.iter().all(|item| item["mark"] == "proved"),
                triple["status"] == "proved",
                "{context}"
            );
            assert_eq!(false_ones.is_empty(), triple["status"] != "false", "{context}");
            assert!(
                false_ones.iter().all(|it| it["reason"][0].is_string() && it["states"][0].is_object()),
                "{context}"
            );
            assert!(false_ones.is_empty() || triple["reason"].is_string(), "{context}");
            crosses += false_ones.len();
        }
    }
    assert!(crosses > 20, "{crosses}");
}
