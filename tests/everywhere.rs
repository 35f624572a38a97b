//! Every request at every position of every example, whole and cut short, as written and with CRLF and characters
//! outside the BMP. `LIFFIG_STRIDE=1` visits every position; by default each text gives a different sample.

use std::sync::Arc;

use liffig_check::check;
use liffig_ide as ide;
use liffig_ide::Analysis;
use liffig_syntax::{Edit, Parser, Span, apply_edits};
use liffig_verify::{Cache, Effort, NoSolver, Prover};
use serde_json::{Value, json};

use crate::features::{decoded_tokens, rich_client};
use crate::support::{Client, examples, files_in, repository};

const AT_A_POSITION: [&str; 10] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "selectionRange",
    "signatureHelp",
];
const OF_THE_DOCUMENT: [&str; 6] =
    ["codeLens", "documentSymbol", "foldingRange", "formatting", "inlayHint", "semanticTokens/full"];
const REFUSED: i64 = -32803;

/// Each has something left to do, in block form and in triple form.
const PROCEDURES: &str = "\
def small(k) = k < 3
proc first(n, *r)
S: n >= 0
  if n > 0 -> second(n-1, *r); goto B
  fi

// About the second.
proc second(n, *r)
Label declarations
S: n >= 0
H: *r > n
Triples

// About the third.
proc third(a, n)
S: a[0..n) is allocated & n > 0
  k := any in 0..n; a[k] := 0; goto A
A: small(a[0])
  if n > 1 -> ...
  fi
H: a[0] = 0
  return
lemma forall k: small(k) or k >= 3
";

#[test]
fn an_action_edits_only_the_procedure_that_it_is_in() {
    let cache = Cache::default();
    let program = Arc::new(liffig_syntax::parse(PROCEDURES));
    let report = Arc::new(with_prover(&cache, |prover| check(&program, prover, None)));
    let file = Analysis { program, report };
    let mut edited = std::collections::BTreeSet::new();
    for offset in 0..=PROCEDURES.len() {
        let part = file.at(offset);
        let own = Span::new(part.program.extent.start, part.program.end_of_text());
        let mut actions = ide::plain_actions(&part, Span::at(offset));
        if offset == 0 || PROCEDURES[..offset].ends_with('\n') {
            let line = Span::new(offset, liffig_syntax::lines::line_end(PROCEDURES, offset));
            actions.extend(with_prover(&cache, |prover| ide::checked_actions(&part, line, prover)));
        }
        for action in actions {
            let after = apply_edits(PROCEDURES, &action.edits);
            let is_kept =
                after.starts_with(&PROCEDURES[..own.start]) && after.ends_with(&PROCEDURES[own.end..]);
            assert!(is_kept, "{} at {offset}:\n{after}", action.title);
            edited.insert(part.program.id);
        }
    }
    assert_eq!(edited.len(), 3);
}

fn texts() -> Vec<String> {
    let unfinished = files_in(&repository().join("examples/unfinished"), "liffig");
    let files = examples().into_iter().chain(unfinished).map(|(_, text)| text);
    std::iter::once(PROCEDURES.to_owned()).chain(files).flat_map(|text| [exotic(&text), text]).collect()
}

fn exotic(text: &str) -> String {
    let mentions = liffig_syntax::occurrences(&liffig_syntax::parse(text));
    let names = mentions.iter().filter(|mention| !matches!(&text[mention.span.range()], "S" | "H"));
    let edits: Vec<Edit> = names.map(|mention| Edit::insert(mention.span.end, "𝑥")).collect();
    apply_edits(text, &edits).replace("// ", "// 😀").replace('\n', "\r\n")
}

/// Every `stride`th place where a cursor can be, starting from a different one for each `round`.
fn offsets(text: &str, stride: usize, round: usize) -> impl Iterator<Item = usize> {
    let all = (0..=text.len()).filter(|at| text.is_char_boundary(*at) && !text[..*at].ends_with('\r'));
    all.skip(round * 37 % stride).step_by(stride)
}

fn with_prover<T>(cache: &Cache, work: impl FnOnce(&mut Prover) -> T) -> T {
    work(&mut Prover { cache, solver: &mut NoSolver, effort: Effort::Builtin, cancelled: &|| false })
}

fn spans_at(analysis: &Analysis, offset: usize, cache: &Cache) -> Vec<Span> {
    let analysis = &analysis.at(offset);
    let program = &*analysis.program;
    let mut spans = ide::enclosing_spans(program, &[offset]).concat();
    assert!(spans.is_sorted_by(|inner, outer| outer.contains(*inner)) && spans[0].touches(offset));
    spans.extend(ide::definition(program, offset));
    spans.extend(ide::references(program, offset).iter().map(|mention| mention.span));
    if ide::prepare_rename(program, offset).is_some_and(|name| name.end == offset) {
        spans.extend(ide::rename(program, offset, "fresh").into_iter().flatten().map(|edit| edit.span));
    }
    spans.extend(
        ide::plain_actions(analysis, Span::at(offset)).iter().flat_map(|it| &it.edits).map(|edit| edit.span),
    );
    assert!(
        ide::signature(program, offset)
            .is_none_or(|it| it.parameters.iter().all(|part| it.label.contains(part)))
    );
    with_prover(cache, |prover| {
        spans.extend(ide::hover(analysis, offset, prover).map(|hover| hover.span));
        if let Some(goal) = ide::goal::goal(analysis, offset, prover) {
            assert!(!goal.text(40).is_empty() && goal.html(&|_| 1).contains("<h1>"));
            let items = goal.sections.iter().flat_map(|section| &section.items);
            spans.extend(items.filter_map(|item| item.span).chain([goal.span]));
        }
        spans.push(ide::completions(program, offset, prover).span);
    });
    spans
}

fn spans_of(analysis: &Analysis) -> Vec<Span> {
    let program = &*analysis.program;
    let mut spans: Vec<Span> = ide::colouring(program).iter().map(|token| token.span).collect();
    assert!(spans.is_sorted_by(|one, next| one.end <= next.start));
    assert_eq!(ide::lenses(analysis).len(), program.labels.len());
    spans.extend(ide::outline(program).iter().map(|entry| entry.span));
    spans.extend(ide::folds(program).iter().map(|fold| fold.span));
    spans.extend(ide::hints(analysis).iter().map(|hint| Span::at(hint.offset)));
    spans.extend(ide::formatting(&program.text).iter().map(|edit| edit.span));
    spans
}

#[track_caller]
fn assert_valid(text: &str, spans: Vec<Span>) {
    let splits_line_end = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    for span in spans {
        assert!(
            text.get(span.range()).is_some() && !splits_line_end(span.start) && !splits_line_end(span.end),
            "{span:?} in\n{text}"
        );
    }
}

#[test]
fn every_feature_answers_with_valid_spans() {
    let stride = std::env::var("LIFFIG_STRIDE").map_or(97, |stride| stride.parse().unwrap());
    for (round, text) in texts().iter().enumerate() {
        let (mut parser, cache) = (Parser::default(), Cache::default());
        let mut analysed = |text: &str| {
            let program = Arc::new(parser.parse(text));
            let report = with_prover(&cache, |prover| {
                prover.effort = Effort::Instant;
                check(&program, prover, None)
            });
            Analysis { program, report: Arc::new(report) }
        };
        let whole = analysed(text);
        assert_valid(text, spans_of(&whole));
        let stride = if whole.program.others.is_empty() { stride } else { stride.min(7) };
        for offset in offsets(text, stride, round) {
            assert_valid(text, spans_at(&whole, offset, &cache));
            let cut = analysed(&text[..offset]);
            assert_valid(&text[..offset], [spans_of(&cut), spans_at(&cut, offset, &cache)].concat());
        }
    }
}

/// `Client::bytes` refuses a position that is not in the text.
fn assert_ranges_valid(client: &Client, value: &Value) {
    match value {
        Value::Object(_) if value["start"]["line"].is_number() => {
            let bytes = client.bytes(value);
            assert!(bytes.start <= bytes.end, "{value}");
        }
        Value::Object(_) if value["data"].is_array() => {
            decoded_tokens(client, value).iter().for_each(|(range, _)| assert_ranges_valid(client, range))
        }
        Value::Object(members) => members.values().for_each(|member| assert_ranges_valid(client, member)),
        Value::Array(items) => items.iter().for_each(|item| assert_ranges_valid(client, item)),
        _ => {}
    }
}

fn ask_all(client: &mut Client, methods: &[&str], offset: usize) {
    let mut params = client.at_offset(offset);
    params["positions"] = json!([params["position"]]);
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    params["newName"] = "fresh".into();
    // The kinds that wait for proofs have tests of their own.
    params["context"]["only"] = json!(["source"]);
    let asked: Vec<u64> =
        methods.iter().map(|it| client.ask(&format!("textDocument/{it}"), params.clone())).collect();
    for id in asked {
        let response = client.response(id);
        assert!(
            matches!(response["error"]["code"].as_i64(), None | Some(REFUSED)),
            "{response}\n{}",
            client.text
        );
        assert_ranges_valid(client, &response["result"]);
    }
}

#[test]
fn every_request_answers_with_valid_ranges() {
    let mut client = rich_client();
    for (round, text) in texts().iter().enumerate().step_by(5) {
        client.open(text);
        ask_all(&mut client, &OF_THE_DOCUMENT, 0);
        offsets(text, 101, round).for_each(|offset| ask_all(&mut client, &AT_A_POSITION, offset));
        for offset in offsets(text, 251, round) {
            client.edit(0..client.text.len(), &text[..offset]);
            ask_all(&mut client, &[&AT_A_POSITION[..], &OF_THE_DOCUMENT].concat(), offset);
        }
    }
}
