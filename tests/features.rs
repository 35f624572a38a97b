//! The editing features over the protocol, for a client that can do everything and for one that says nothing.

use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

use crate::support::programs::{FALSE, NEEDS_SOLVER, PROVED, UNFINISHED};
use crate::support::{Client, Scratch, position_of};

pub fn rich_client() -> Client {
    let formats = ["markdown", "plaintext"];
    Client::with(json!({"capabilities": {
        "textDocument": {
            "hover": {"contentFormat": formats},
            "completion": {"completionItem": {
                "snippetSupport": true, "documentationFormat": formats, "labelDetailsSupport": true, "preselectSupport": true,
            }},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "foldingRange": {"rangeLimit": 3},
        },
        "workspace": {"workspaceEdit": {"documentChanges": true}, "codeLens": {"refreshSupport": true}},
        "experimental": {"liffigCommands": true},
    }}))
}

/// The rich one, then the bare one.
fn clients_with(text: &str) -> [Client; 2] {
    [rich_client(), Client::start()].map(|mut client| {
        client.open(text);
        client.done();
        client
    })
}

/// Asks about the start of `needle`, with the whole document as the range.
fn ask(client: &mut Client, method: &str, needle: &str) -> Value {
    let mut params = client.at(needle);
    params["range"] =
        json!({"start": position_of(&client.text, 0), "end": position_of(&client.text, client.text.len())});
    params["positions"] = json!([params["position"]]);
    params["options"] = json!({"tabSize": 8, "insertSpaces": false});
    client.request(&format!("textDocument/{method}"), params)
}

fn each(list: &Value, pointer: &str) -> Value {
    list.as_array()
        .unwrap_or_else(|| panic!("{list}"))
        .iter()
        .map(|item| item.pointer(pointer).cloned())
        .collect()
}

fn rename(client: &mut Client, needle: &str, name: &str) -> Value {
    let mut params = client.at(needle);
    params["newName"] = name.into();
    let id = client.ask("textDocument/rename", params);
    client.response(id)
}

#[test]
fn a_name_leads_to_its_definition_references_and_highlights() {
    for mut client in clients_with(&format!("var i\n{PROVED}")) {
        assert_eq!(
            ask(&mut client, "definition", "i < n")["range"]["start"],
            json!({"line": 0, "character": 4})
        );
        assert_eq!(each(&ask(&mut client, "references", "A:"), "/range/start/line"), json!([2, 4, 5]));
        let mut params = client.at("A:");
        params["context"]["includeDeclaration"] = false.into();
        assert_eq!(
            each(&client.request("textDocument/references", params), "/range/start/line"),
            json!([2, 5])
        );
        assert_eq!(
            each(&ask(&mut client, "documentHighlight", "i :="), "/kind"),
            json!([2, 3, 2, 2, 3, 2, 2])
        );
    }
}

#[test]
fn a_rename_keeps_the_proof_and_a_refusal_says_why() {
    let [rich, bare] = clients_with(&PROVED.replace('\n', "\r\n"));
    assert_eq!(rich.initialized["capabilities"]["renameProvider"], json!({"prepareProvider": true}));
    assert_eq!(bare.initialized["capabilities"]["renameProvider"], true);
    for (mut client, form) in [(rich, "documentChanges"), (bare, "changes")] {
        assert_eq!(ask(&mut client, "prepareRename", "A:")["placeholder"], "A");
        assert_eq!(ask(&mut client, "prepareRename", "goto"), Value::Null);
        assert_eq!(rename(&mut client, "A:", "H")["error"]["message"], "`H` is already the name of a label.");
        for (needle, name) in [("i :=", "𝑥"), ("A:", "Loop")] {
            let edit = rename(&mut client, needle, name)["result"].take();
            assert_eq!(edit.as_object().unwrap().keys().collect::<Vec<_>>(), [form]);
            client.apply(&edit);
        }
        assert!(client.text.contains("if 𝑥 < n -> ++𝑥; goto Loop\r\n"), "{}", client.text);
        assert_eq!(client.done()["verdict"], "proved");
    }
}

#[test]
fn symbols_folds_and_selections_follow_the_structure() {
    let [mut rich, mut bare] = clients_with(PROVED);
    let (nested, flat) = (ask(&mut rich, "documentSymbol", "S"), ask(&mut bare, "documentSymbol", "S"));
    assert_eq!(each(&nested[1]["children"], "/name"), json!(["-> A", "-> H"]));
    assert_eq!(each(&nested, "/name"), each(&flat, "/name"));
    assert_eq!(each(&flat, "/location/range/start/line"), json!([0, 3, 7]));

    assert_eq!(each(&ask(&mut bare, "foldingRange", "S"), "/endLine"), json!([2, 2, 6, 6, 8]));
    assert_eq!(each(&ask(&mut rich, "foldingRange", "S"), "/startLine"), json!([0, 1, 3]));

    let selection = ask(&mut bare, "selectionRange", "i < n");
    let chain = std::iter::successors(Some(&selection[0]), |range| range.get("parent"));
    let texts: Vec<&str> = chain.map(|it| &bare.text[bare.bytes(&it["range"])]).collect();
    assert_eq!(texts[..3], ["i", "i < n", "i < n -> ++i; goto A"]);
}

#[test]
fn workspace_symbols_come_from_open_documents_and_from_files() {
    let (first, second) = (Scratch::new(), Scratch::new());
    let uri = |path: &std::path::Path| Uri::from_file_path(path).unwrap().as_str().to_owned();
    first.file("deep/a b.liffig", "Search: true\nOther: true");
    first.file("notes.txt", "Search2: true");
    first.file("binary.liffig", [0, 1, 2, 0, 0]);
    second.file("late.liffig", "Searcher: true");
    let mut client = Client::with(json!({"capabilities": {}, "rootUri": uri(first.path())}));
    client.uri = uri(&first.file("open.liffig", "SearchOnDisk: true"));
    client.open("SearchInEditor: true");
    let names =
        |client: &mut Client| each(&client.request("workspace/symbol", json!({"query": "srch"})), "/name");
    assert_eq!(names(&mut client), json!(["SearchInEditor", "Search"]));

    let folder = |scratch: &Scratch| json!([{"uri": uri(scratch.path()), "name": ""}]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": folder(&second), "removed": folder(&first)}}),
    );
    assert_eq!(names(&mut client), json!(["SearchInEditor", "Searcher"]));
}

/// Each token's range and type.
pub fn decoded_tokens(client: &Client, tokens: &Value) -> Vec<(Value, String)> {
    let types = &client.initialized["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let data: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let decode = |token: &[usize]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| json!({"line": line, "character": character});
        (
            json!({"start": at(column), "end": at(column + token[2])}),
            types[token[3]].as_str().unwrap().to_owned(),
        )
    };
    data.chunks(5).map(decode).collect()
}

#[test]
fn semantic_tokens_set_labels_constants_variables_and_prose_apart() {
    for mut client in clients_with("/* 😀\r\n*/ S: 𝑛 > 0 & all is well\r\n  𝑥 := 𝑛; return") {
        let tokens = ask(&mut client, "semanticTokens/full", "S");
        assert_eq!(ask(&mut client, "semanticTokens/range", "S"), tokens);
        let tokens = decoded_tokens(&client, &tokens);
        let tokens =
            tokens.iter().map(|(range, kind)| format!("{} {kind}", &client.text[client.bytes(range)]));
        assert_eq!(
            tokens.collect::<Vec<_>>().join(", "),
            "/* 😀 comment, */ comment, S class, 𝑛 enumMember, > operator, 0 number, & operator, all is well string, \
             𝑥 variable, := operator, 𝑛 enumMember, return keyword"
        );
    }
}

#[test]
fn a_hover_is_markdown_only_if_the_client_takes_it() {
    let [mut rich, mut bare] = clients_with("S: \"``` <b>\" & x*y > 0\n  goto S");
    let (marked, plain) =
        (ask(&mut rich, "hover", "S")["contents"].take(), ask(&mut bare, "hover", "S")["contents"].take());
    assert_eq!((&marked["kind"], &plain["kind"]), (&json!("markdown"), &json!("plaintext")));
    assert!(
        marked["value"].as_str().unwrap().starts_with("````liffig\nS: \"``` <b>\" & x*y > 0\n````\n"),
        "{marked}"
    );
    assert!(plain["value"].as_str().unwrap().starts_with("S: \"``` <b>\" & x*y > 0\n"), "{plain}");
}

#[test]
fn lenses_and_hovers_show_the_finished_report_of_the_current_text() {
    let [mut rich, mut bare] = clients_with(NEEDS_SOLVER);
    let lenses = ask(&mut rich, "codeLens", "S");
    assert_eq!(each(&lenses, "/command/title"), json!(["1 of 1 proved, covered", "halts", "Run"]));
    assert_eq!(
        lenses[2]["command"],
        json!({"title": "Run", "command": "liffig.run", "arguments": [rich.uri]})
    );
    assert_eq!(each(&ask(&mut bare, "codeLens", "S"), "/command/command"), json!(["", ""]));
    for client in [&mut rich, &mut bare] {
        assert!(ask(client, "hover", "goto").to_string().contains("This triple is proved."));
        client.replace("2*z <= 1", "z <= -1");
        assert!(
            ask(client, "codeLens", "S")[0]["command"]["title"]
                .as_str()
                .unwrap()
                .starts_with("0 of 1 proved")
        );
        assert!(!ask(client, "hover", "goto").to_string().contains("is proved"));
        client.done();
        assert_eq!(ask(client, "codeLens", "S")[0]["command"]["title"], "0 of 1 proved, 1 false, covered");
    }
}

#[test]
fn witnesses_are_hints_until_the_settings_turn_hints_and_lenses_off() {
    for mut client in clients_with(FALSE) {
        let hints = ask(&mut client, "inlayHint", "S");
        assert_eq!(each(&hints, "/label"), json!([" ◂ x = 0 gives y = 0, so y > x fails"]));
        assert_eq!(hints[0]["position"], client.at("\n  fi")["position"]);
        assert_eq!(client.request("textDocument/inlayHint", client.at("S")), json!([]));
        for (lenses, hints) in [(false, true), (true, false)] {
            client.notify(
                "workspace/didChangeConfiguration",
                json!({"settings": {"liffig": {"codeLens": lenses, "inlayHints": hints}}}),
            );
            assert_eq!(ask(&mut client, "codeLens", "S") != json!([]), lenses);
            crate::support::eventually("the hints follow", || {
                (ask(&mut client, "inlayHint", "S") != json!([])) == hints
            });
        }
    }
}

#[test]
fn what_is_typed_is_laid_out_key_by_key_or_all_at_once() {
    let keys = "S: 𝑥>0\r\nif  𝑥 > 1->goto H\r\n| 𝑥=1 -> goto H\r\nfi\r\nH: true\r\nreturn";
    let laid_out = "S: 𝑥 > 0\r\n  if 𝑥 > 1 -> goto H\r\n   | 𝑥 = 1 -> goto H\r\n  fi\r\nH: true\r\n  return";
    let [mut slow, mut fast] = clients_with("");
    let triggers = slow.initialized["capabilities"]["documentOnTypeFormattingProvider"].to_string();
    for key in keys.split_inclusive(|key| key != '\r') {
        slow.edit(slow.text.len()..slow.text.len(), key);
        let mut params = slow.at_offset(slow.text.len());
        params["ch"] = key.trim_start_matches('\r').into();
        params["options"] = json!({"tabSize": 8, "insertSpaces": false});
        if triggers.contains(&params["ch"].to_string()) {
            let edits = slow.request("textDocument/onTypeFormatting", params);
            slow.apply(&edits);
        }
    }
    assert_eq!(slow.text, laid_out);

    fast.edit(0..0, keys);
    let all = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
    let answer = fast.request("liffig/typed", json!({"uri": fast.uri, "ranges": [all]}));
    assert_eq!(answer["version"], fast.version);
    fast.apply(&answer["edits"]);
    assert_eq!(fast.text, laid_out);
}

#[test]
fn completion_ranks_targets_and_comes_unasked_only_for_them() {
    for mut client in clients_with(&UNFINISHED.replace("goto H", "goto ")) {
        let after_space = |client: &mut Client, before: &str| {
            let mut params = client.at_offset(client.text.find(before).unwrap() + before.len());
            params["context"] = json!({"triggerKind": 2, "triggerCharacter": " "});
            client.request("textDocument/completion", params)
        };
        assert_eq!(after_space(&mut client, "if "), json!([]));
        let items = after_space(&mut client, "n -> goto ");
        assert_eq!(each(&items, "/label"), json!(["H", "S", "A"]));
        assert!(each(&items, "/sortText").as_array().unwrap().iter().map(Value::as_str).is_sorted());
        assert_eq!(items[0]["detail"], "i = n");
        client.apply(&json!([items[0]["textEdit"]]));
        assert_eq!(client.text, UNFINISHED);
    }
}

#[test]
fn only_a_client_that_takes_snippets_gets_them() {
    let [rich, bare] = clients_with("// sum\r\n  pro").map(|mut client| {
        let items = client.request("textDocument/completion", client.at_offset(client.text.len()));
        (items[0]["insertTextFormat"].clone(), items[0]["textEdit"]["newText"].clone())
    });
    assert_eq!(rich, (json!(2), json!("S: ${1:...}\n  ${3:...}\nH: ${2:...}\n  return")));
    assert_eq!(bare, (Value::Null, json!("S: ...\r\n    ...\r\n  H: ...\r\n    return")));
}

#[test]
fn signature_help_marks_the_argument() {
    let [rich, bare] = clients_with("S: true\n  swap(a, 0, 1); return")
        .map(|mut client| ask(&mut client, "signatureHelp", "0"));
    assert_eq!(rich["activeParameter"], 1);
    assert_eq!(each(&rich["signatures"][0]["parameters"], "/label"), json!([[5, 6], [8, 9], [11, 12]]));
    assert_eq!(each(&bare["signatures"][0]["parameters"], "/label"), json!(["a", "i", "j"]));
}

#[test]
fn formatting_touches_only_what_is_out_of_place() {
    let tidy = liffig_syntax::format(PROVED).replace('\n', "\r\n");
    for mut client in clients_with(&tidy.replace("   | ", "\t|")) {
        let edits = ask(&mut client, "formatting", "S");
        assert_eq!(each(&edits, "/range/start/line"), json!([5, 5]));
        client.apply(&edits);
        assert_eq!(client.text, tidy);
        assert_eq!(ask(&mut client, "formatting", "S"), json!([]));
    }
}
