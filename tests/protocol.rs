//! The language server, driven as an editor drives it.

use serde_json::{Value, json};

use crate::support::programs::{FALSE, NEEDS_SOLVER, PROVED, UNFINISHED};
use crate::support::{Client, codes, position_of};

fn editing(text: &str) -> Client {
    let mut client = Client::start();
    client.open(text);
    client
}

#[test]
fn see_the_gap_add_the_triple_fill_it_in_and_go_to_a_label() {
    let mut client = editing(UNFINISHED);
    let status = client.done();
    assert_eq!(codes(&status), ["uncovered-guard"]);
    assert_eq!(&client.text[client.bytes(&status["gaps"][0])], "A");

    let stub = client.actions_at("goto H").remove(0);
    assert_eq!((&stub["isPreferred"], &stub["diagnostics"]), (&json!(true), &status["diagnostics"]));
    client.apply(&stub["edit"]);
    assert_eq!(client.text, UNFINISHED.replace("goto H\n", "goto H\n   | i < n -> ...\n"));
    assert_eq!(codes(&client.done()), ["hole"]);

    client.replace("...", "++i; goto A");
    let status = client.done();
    assert_eq!(
        json!([status["verdict"], status["terminates"], status["diagnostics"]]),
        json!(["proved", true, []])
    );
    let triple = &status["triples"][2];
    assert_eq!(json!([triple["label"], triple["target"], triple["status"]]), json!(["A", "A", "proved"]));
    assert_eq!(&client.text[client.bytes(&triple["range"])], "i < n -> ++i; goto A");

    let definition = client.request("textDocument/definition", client.at("H\n"));
    assert_eq!(definition["range"]["start"], json!({"line": 7, "character": 0}));
}

#[test]
fn every_use_of_a_label_leads_to_it() {
    let text = "S: /* 𝑥 */ Mid\r\n  if Mid -> { Mid } goto Mid\r\n  fi\r\nMid: x > 0\r\nH: (Mid)\r\n{Mid} skip {Mid}\r\n";
    let mut client = editing(text);
    for (offset, _) in text.match_indices("Mid") {
        for offset in [offset, offset + 3] {
            let definition = client.request("textDocument/definition", client.at_offset(offset));
            assert_eq!(definition["range"]["start"], json!({"line": 3, "character": 0}), "at {offset}");
        }
    }
    assert_eq!(client.request("textDocument/definition", client.at("skip")), Value::Null);
}

#[test]
fn columns_are_in_utf8_for_a_client_that_prefers_it() {
    let mut client =
        Client::with(json!({"capabilities": {"general": {"positionEncodings": ["utf-8", "utf-16"]}}}));
    assert_eq!(client.initialized["capabilities"]["positionEncoding"], "utf-8");
    client.open("S: true\n  𝑥 := 1; goto Gone\nH: true\n");
    let range = client.done()["diagnostics"][0]["range"].take();
    assert_eq!(range["start"], json!({"line": 1, "character": 18}));
    client.send_change(json!({"range": range, "text": "H"}));
    assert_eq!(client.done()["verdict"], "proved");
}

#[test]
fn snippet_clients_get_the_cursor_in_the_hole() {
    let stub = |capabilities: Value| {
        let mut client = Client::with(json!({"capabilities": capabilities}));
        client.open("S: x >= 0\nH: true\n{S} x = 0 {H}\n");
        client.actions_at("S")[0]["edit"]["documentChanges"][0]["edits"][0].take()
    };
    let snippet = "{S\\} x > 0; ${0:...} {...\\}\n";
    assert_eq!(
        stub(json!({"workspace": {"workspaceEdit": {"snippetEditSupport": true}}}))["snippet"]["value"],
        snippet
    );
    let older = stub(json!({"experimental": {"snippetTextEdit": true}}));
    assert_eq!(json!([older["newText"], older["insertTextFormat"]]), json!([snippet, 2]));
    let plain = stub(json!({"workspace": {"workspaceEdit": {"documentChanges": true}}}));
    assert_eq!(plain["newText"], "{S} x > 0; ... {...}\n");
}

#[test]
fn only_the_kinds_of_action_that_are_asked_for_come() {
    let mut client = editing(&UNFINISHED.replace(":=", "="));
    let mut params = client.at("A:");
    params["context"]["only"] = json!(["source.fixAll"]);
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions.as_array().unwrap().len(), 1);
    client.apply(&actions[0]["edit"]);
    assert_eq!(client.text, UNFINISHED);
}

#[test]
fn a_client_without_action_literals_gets_commands_that_apply_the_edit() {
    let mut client = Client::launch(&["lsp"], json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    let capabilities = client.initialized["capabilities"].clone();
    assert_eq!(capabilities["codeActionProvider"], true);
    client.open(UNFINISHED);
    client.done();
    let actions = client.actions_at("goto H");
    for action in &actions {
        let mut keys: Vec<_> = action.as_object().unwrap().keys().collect();
        keys.sort();
        assert_eq!(keys, ["arguments", "command", "title"]);
        assert!(
            capabilities["executeCommandProvider"]["commands"]
                .as_array()
                .unwrap()
                .contains(&action["command"])
        );
    }
    assert_eq!(client.request("workspace/executeCommand", actions[0].clone()), Value::Null);
    let asked = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    client.apply(&asked["params"]["edit"]);
    assert_eq!(client.text, UNFINISHED.replace("goto H\n", "goto H\n   | i < n -> ...\n"));

    let (outdated, unknown) = (actions[0].clone(), json!({"command": "liffig.other"}));
    let bare = json!({"command": actions[0]["command"]});
    for (command, code) in [(outdated, -32801), (unknown, -32602), (bare, -32602)] {
        let id = client.ask("workspace/executeCommand", command);
        assert_eq!(client.response(id)["error"]["code"], code);
    }
}

#[test]
fn a_client_that_applies_no_edits_is_not_asked_to() {
    let mut client = Client::launch(&["lsp"], json!({"capabilities": {}}));
    client.open(UNFINISHED);
    let stub = client.actions_at("goto H").remove(0);
    let id = client.ask("workspace/executeCommand", stub);
    assert_eq!(client.response(id)["error"]["code"], -32803);
    assert!(client.log.iter().all(|message| message["method"] != "workspace/applyEdit"));
}

#[test]
fn diagnostics_point_to_the_conjunct_and_fade_dead_code() {
    let mut client = editing(&FALSE.replace("  fi", "   | x < 0 -> goto H\n  fi"));
    let status = client.done();
    assert_eq!(codes(&status), ["false-triple", "unreachable-guard"]);
    let conjunct = &status["diagnostics"][0]["relatedInformation"][0]["location"]["range"];
    assert_eq!(&client.text[client.bytes(conjunct)], "y > x");
    assert_eq!(status["diagnostics"][1]["tags"], json!([1]));
}

#[test]
fn an_edit_keeps_the_results_that_it_does_not_touch_and_no_others() {
    let mut client = editing(NEEDS_SOLVER);
    assert_eq!(client.done()["verdict"], "proved");
    let statuses_after = |client: &mut Client, old: &str, new: &str| {
        client.log.clear();
        client.replace(old, new);
        client.done();
        let statuses = client.log.iter().filter(|message| message["method"] == "liffig/status");
        statuses.map(|status| status["params"]["triples"][0]["status"].clone()).collect::<Vec<_>>()
    };
    assert!(statuses_after(&mut client, "S:", "// moved\nS:").iter().all(|status| status == "proved"));
    assert!(statuses_after(&mut client, "2*z", "9*z").iter().all(|status| status != "proved"));
}

#[test]
fn the_notice_that_there_is_no_solver_does_not_flicker_and_goes_when_it_is_not_needed() {
    let mut client = Client::with(json!({"initializationOptions": {"solver": "none"}}));
    client.open(NEEDS_SOLVER);
    client.done();
    client.log.clear();
    client.replace("S:", "// moved\nS:");
    assert_eq!(codes(&client.done()), ["unproved"]);
    assert_eq!(client.log.iter().filter(|it| it["method"] == "textDocument/publishDiagnostics").count(), 1);
    client.replace("2*z <= 1", "z = x*y");
    assert_eq!(client.done()["diagnostics"], json!([]));
}

#[test]
fn every_open_document_reaches_done_and_closing_clears_it() {
    let mut client = Client::start();
    let documents = [
        ("untitled:Untitled-1", NEEDS_SOLVER, "proved"),
        ("file:///a", FALSE, "failed"),
        ("file:///b", UNFINISHED, "partial"),
    ];
    for (uri, text, _) in documents {
        (client.uri, client.version) = (uri.to_owned(), 0);
        client.open(text);
    }
    for (uri, _, verdict) in documents {
        client.uri = uri.to_owned();
        assert_eq!(client.done()["verdict"], verdict);
    }
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": client.uri}}));
    client.wait_for(|message| message["params"] == json!({"uri": "file:///b", "diagnostics": []}));
    assert_eq!(client.request("textDocument/definition", client.at("H")), Value::Null);
}

#[test]
fn the_solver_can_be_named_on_the_command_line() {
    for arguments in [["lsp", "--solver", "none"], ["--solver", "none", "lsp"]] {
        let mut client = Client::launch(&arguments, json!({"capabilities": {}}));
        client.open(NEEDS_SOLVER);
        assert_eq!(codes(&client.done()), ["unproved"]);
    }
}

#[test]
fn settings_change_without_a_restart() {
    let capabilities = json!({"workspace": {"configuration": true, "codeLens": {"refreshSupport": true}}});
    let mut client =
        Client::with(json!({"capabilities": capabilities, "initializationOptions": {"solver": "none"}}));
    client.open(NEEDS_SOLVER);
    assert_eq!(codes(&client.done()), ["unproved"]);

    client.log.clear();
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"liffig": {}}}));
    assert_eq!(client.done()["verdict"], "proved");
    client.wait_for(|message| message["method"] == "workspace/codeLens/refresh");

    client.log.clear();
    client.settings = json!({"solver": "none"});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    assert_eq!(client.done()["verdict"], "partial");
}

#[test]
fn a_section_that_is_null_restores_the_defaults() {
    let capabilities = json!({"workspace": {"configuration": true}});
    let mut client =
        Client::with(json!({"capabilities": capabilities, "initializationOptions": {"solver": "none"}}));
    // As Eglot does on connecting.
    client.notify("workspace/didChangeConfiguration", json!({"settings": {}}));
    client.open(NEEDS_SOLVER);
    assert_eq!(client.done()["verdict"], "partial");
    client.edit(0..0, "\n");
    assert_eq!(client.done()["verdict"], "partial");

    let mut verdict_after = |section: Value, settings: Value| {
        client.log.clear();
        client.settings = section;
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        client.done()["verdict"].take()
    };
    assert_eq!(verdict_after(Value::Null, Value::Null), "proved");
    assert_eq!(verdict_after(json!({"solver": "none"}), Value::Null), "partial");
    assert_eq!(verdict_after(Value::Null, json!({})), "proved");
}

#[cfg(unix)]
#[test]
fn the_server_ends_when_the_process_that_started_it_is_gone() {
    let editor = Client::start();
    let mut client = Client::with(json!({"processId": editor.process_id()}));
    client.open(PROVED);
    assert_eq!(client.done()["verdict"], "proved");
    drop(editor);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn malformed_messages_neither_end_the_server_nor_lose_the_document() {
    let mut client = editing(UNFINISHED);
    for body in [
        "{not json",
        "",
        "[]",
        "null",
        r#"{"jsonrpc":"2.0","method":7}"#,
        r#"{"jsonrpc":"2.0","id":"x","result":1}"#,
    ] {
        client.send_body(body);
    }
    client.send_raw(b"noise\r\n\r\nContent-Length: many\r\n\r\nContent-Length: 2\r\n\r\n\xff\xfe");
    client.notify("textDocument/didChange", json!({"textDocument": 3}));
    client.wait_for(|message| message["error"]["code"] == -32700);
    for (method, code) in [("no/such", -32601), ("$/unknown", -32601), ("textDocument/definition", -32602)] {
        let id = client.ask(method, json!({}));
        assert_eq!(client.response(id)["error"]["code"], code);
    }
    client.replace("goto H", "goto H | i < n -> ++i; goto A");
    assert_eq!(client.done()["verdict"], "proved");
}

#[test]
fn an_edit_out_of_range_is_clamped() {
    let mut client = editing(PROVED);
    let far = json!({"line": 1e15, "character": 9_007_199_254_740_991_u64});
    client.send_change(json!({"range": {"start": far, "end": far}, "text": "// the end"}));
    assert_eq!(client.done()["verdict"], "proved");
    client.send_change(json!({"range": {"start": far, "end": {"line": -1, "character": -1}}, "text": FALSE}));
    assert_eq!(client.done()["verdict"], "failed");
}

#[test]
fn a_request_is_answered_from_the_version_that_it_follows() {
    let mut client = editing(PROVED);
    let mut asked = Vec::new();
    for _ in 0..20 {
        client.edit(0..0, "\n");
        let expected = position_of(&client.text, client.text.find("H:").unwrap());
        asked.push((client.ask("textDocument/definition", client.at("H\n")), expected));
    }
    for (id, expected) in asked {
        assert_eq!(client.response(id)["result"]["range"]["start"], expected);
    }
}

#[test]
fn the_exit_code_says_whether_shutdown_came_first() {
    for (shuts_down, sends_exit) in [(true, true), (false, true), (true, false), (false, false)] {
        let mut client = editing(NEEDS_SOLVER);
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null), Value::Null);
        }
        if sends_exit {
            client.notify("exit", Value::Null);
        } else {
            client.close_input();
        }
        assert_eq!(client.exit_code(), Some(if shuts_down { 0 } else { 1 }));
    }
}
