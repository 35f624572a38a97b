//! However a text is arrived at, the editor says of it what the command line says.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::programs::{FALSE, NEEDS_SOLVER, PROVED, UNFINISHED};
use crate::support::{Client, check_json};

const PIECES: [&str; 24] = [
    "",
    "",
    " ",
    "\n",
    "\r\n",
    "fi",
    "if ",
    " | ",
    "->",
    "; ",
    "goto A",
    "...",
    "(",
    ")",
    "{",
    "}",
    "/*",
    "//",
    "𝑥",
    "B: ",
    "n",
    "1",
    " & i < 9",
    "{A} skip {H}\n",
];
const REQUESTS: [&str; 14] = [
    "codeAction",
    "codeLens",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "foldingRange",
    "formatting",
    "hover",
    "inlayHint",
    "prepareRename",
    "references",
    "selectionRange",
    "semanticTokens/full",
];
const NOT_OFFERED: i64 = -32601;
const OVERTAKEN: i64 = -32801;

fn assert_agrees(client: &mut Client) {
    let (editor, command) = (client.done(), check_json(&client.text));
    let gist = |report: &Value, line: fn(&Value) -> u64| {
        let found = report["diagnostics"].as_array().unwrap().iter().map(|it| json!([it["code"], line(it)]));
        json!([report["verdict"], report["terminates"], Value::from_iter(found)])
    };
    assert_eq!(
        gist(&editor, |it| it["range"]["start"]["line"].as_u64().unwrap() + 1),
        gist(&command, |it| it["line"].as_u64().unwrap()),
        "{}",
        client.text
    );
}

fn somewhere(text: &str, from: usize, reach: usize, rng: &mut Rng) -> usize {
    let is_between = |at: &usize| text.is_char_boundary(*at) && !text[..*at].ends_with('\r');
    (from + rng.usize(..=reach)..text.len()).find(is_between).unwrap_or(text.len())
}

fn resident_kilobytes(client: &Client) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process_id())).ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

#[test]
fn the_editor_and_the_command_line_agree() {
    let mut client = Client::start();
    for text in [PROVED, UNFINISHED, FALSE, NEEDS_SOLVER, ""] {
        client.open(text);
        assert_agrees(&mut client);
    }
}

/// `LIFFIG_SOAK_EDITS` sets the length.
#[test]
fn random_edits_and_requests_leave_the_server_sound_and_no_larger() {
    let edits: usize = std::env::var("LIFFIG_SOAK_EDITS").map_or(300, |edits| edits.parse().unwrap());
    let (mut client, mut rng) = (Client::start(), Rng::with_seed(7));
    let mut sizes = Vec::new();
    client.open(PROVED);
    for _ in 0..edits / 10 {
        let mut asked = Vec::new();
        client.edit(0..client.text.len(), rng.choice([PROVED, UNFINISHED, FALSE]).unwrap());
        for _ in 0..rng.usize(1..18) {
            let start = somewhere(&client.text, 0, client.text.len(), &mut rng);
            client.edit(start..somewhere(&client.text, start, 2, &mut rng), rng.choice(PIECES).unwrap());
            let mut params = client.at_offset(somewhere(&client.text, 0, client.text.len(), &mut rng));
            params["positions"] = json!([params["position"]]);
            params["options"] = json!({"tabSize": 2, "insertSpaces": true});
            asked.push(client.ask(&format!("textDocument/{}", rng.choice(REQUESTS).unwrap()), params));
        }
        for id in asked {
            let response = client.response(id);
            let code = response["error"]["code"].as_i64();
            assert!(matches!(code, None | Some(NOT_OFFERED | OVERTAKEN)), "{response}\n{}", client.text);
        }
        assert_agrees(&mut client);
        client.log.clear();
        sizes.extend(resident_kilobytes(&client));
    }
    if cfg!(target_os = "linux") {
        let (early, late) = (sizes[sizes.len() / 4], sizes[sizes.len() - 1]);
        assert!(late < early + 8000, "the server grew from {early} kB to {late} kB");
    }
}
