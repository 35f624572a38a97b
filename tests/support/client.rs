//! An editor, as far as the server can tell. It counts columns in UTF-16 and has one current document.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver};

use serde_json::{Value, json};

use super::{PATIENCE, eventually, liffig};

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    requests: u64,
    responses: HashMap<u64, Value>,
    /// The result of `initialize`.
    pub initialized: Value,
    /// The server's notifications and requests so far.
    pub log: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
    pub uri: String,
    pub version: i64,
    pub text: String,
}

impl Client {
    pub fn start() -> Client {
        Client::with(json!({"capabilities": {}}))
    }

    /// One that can be offered the long searches.
    pub fn searching() -> Client {
        Client::with(
            json!({"capabilities": {"workspace": {"applyEdit": true}, "window": {"workDoneProgress": true}}}),
        )
    }

    /// With these parameters of `initialize`, and support for `CodeAction` literals.
    pub fn with(mut params: Value) -> Client {
        params["capabilities"]["textDocument"]["codeAction"]["codeActionLiteralSupport"] =
            json!({"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}});
        Client::launch(&["lsp", "--stdio"], params)
    }

    /// With just these parameters of `initialize`.
    pub fn launch(arguments: &[&str], params: Value) -> Client {
        let mut server =
            liffig().args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).all(|it| sender.send(it).is_ok())
        });
        let mut client = Client {
            input: server.stdin.take(),
            server,
            messages,
            requests: 0,
            responses: HashMap::new(),
            initialized: Value::Null,
            log: vec![],
            settings: Value::Null,
            uri: "file:///C%3A/work/p.liffig".to_owned(),
            version: 0,
            text: String::new(),
        };
        client.initialized = client.request("initialize", params);
        client.notify("initialized", json!({}));
        client
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request without waiting, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send_body(
            &json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}).to_string(),
        );
        self.requests
    }

    /// The whole response, be it a result or an error.
    pub fn response(&mut self, id: u64) -> Value {
        loop {
            match self.responses.remove(&id) {
                Some(response) => return response,
                None => self.receive(),
            }
        }
    }

    /// The result. An error fails the test.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}\n{}", self.text);
        response["result"].take()
    }

    /// Parameters for a request about the start of the first `needle` in the document.
    pub fn at(&self, needle: &str) -> Value {
        self.at_offset(self.text.find(needle).unwrap_or_else(|| panic!("no `{needle}` in\n{}", self.text)))
    }

    /// They suit requests that take a position, a range or neither.
    pub fn at_offset(&self, offset: usize) -> Value {
        let position = position_of(&self.text, offset);
        json!({
            "textDocument": {"uri": self.uri},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false},
        })
    }

    pub fn open(&mut self, text: &str) {
        (self.text, self.version) = (text.to_owned(), self.version + 1);
        let document =
            json!({"uri": self.uri, "languageId": "liffig", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, bytes: std::ops::Range<usize>, text: &str) {
        let range =
            json!({"start": position_of(&self.text, bytes.start), "end": position_of(&self.text, bytes.end)});
        self.text.replace_range(bytes, text);
        self.send_change(json!({"range": range, "text": text}));
    }

    /// Edits the first `old` in the document.
    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap_or_else(|| panic!("no `{old}` in\n{}", self.text));
        self.edit(start..start + old.len(), new);
    }

    /// Leaves `text` as it is.
    pub fn send_change(&mut self, change: Value) {
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [change]}));
    }

    /// Applies a workspace edit, or a list of text edits.
    pub fn apply(&mut self, edit: &Value) {
        let lists = [edit, &edit["changes"][&self.uri], &edit["documentChanges"][0]["edits"]];
        let edits =
            lists.into_iter().find_map(Value::as_array).unwrap_or_else(|| panic!("no edits in {edit}"));
        let mut edits: Vec<_> =
            edits.iter().map(|edit| (self.bytes(&edit["range"]), &edit["newText"])).collect();
        edits.sort_by_key(|(bytes, _)| bytes.start);
        for (bytes, text) in edits.into_iter().rev() {
            self.edit(bytes, text.as_str().unwrap());
        }
    }

    pub fn bytes(&self, range: &Value) -> std::ops::Range<usize> {
        let offset = |position: &Value| {
            let found = places(&self.text)
                .find(|(_, line, column)| position["line"] == *line && position["character"] == *column);
            found.unwrap_or_else(|| panic!("{position} is not in\n{}", self.text)).0
        };
        offset(&range["start"])..offset(&range["end"])
    }

    pub fn actions_at(&mut self, needle: &str) -> Vec<Value> {
        serde_json::from_value(self.request("textDocument/codeAction", self.at(needle))).unwrap()
    }

    /// The first entry of the log, so far or to come, that is `wanted`.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut next = 0;
        loop {
            match self.log.get(next) {
                Some(message) if wanted(message) => return message.clone(),
                Some(_) => next += 1,
                None => self.receive(),
            }
        }
    }

    /// Waits until the current version is checked. Returns its status, with its last `diagnostics` added.
    pub fn done(&mut self) -> Value {
        let (uri, version) = (self.uri.clone(), self.version);
        let is = |message: &Value, method: &str| {
            message["method"] == method
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        };
        let mut status =
            self.wait_for(|it| is(it, "liffig/status") && it["params"]["state"] == "done")["params"].take();
        let published = self.log.iter().rfind(|message| is(message, "textDocument/publishDiagnostics"));
        status["diagnostics"] =
            published.expect("diagnostics come before the status")["params"]["diagnostics"].clone();
        status
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        eventually("the server ends", || self.server.try_wait().unwrap().is_some());
        self.server.wait().unwrap().code()
    }

    fn receive(&mut self) {
        let message = self
            .messages
            .recv_timeout(PATIENCE)
            .unwrap_or_else(|error| panic!("{error}, with\n{}", self.text));
        match (message["method"].as_str(), message["id"].as_u64()) {
            (None, Some(id)) => drop(self.responses.insert(id, message)),
            (method, id) => {
                if id.is_some() {
                    let result = match method {
                        Some("workspace/configuration") => json!([self.settings]),
                        Some("workspace/applyEdit") => json!({"applied": true}),
                        _ => Value::Null,
                    };
                    self.send_body(&json!({"jsonrpc": "2.0", "id": id, "result": result}).to_string());
                }
                self.log.push(message);
            }
        }
    }
}

/// Kills the server outright.
impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|read| *read > 0)?;
    }
    let length =
        header.strip_prefix("Content-Length: ").expect("only messages are printed").trim().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub fn position_of(text: &str, offset: usize) -> Value {
    let (_, line, character) =
        places(text).find(|place| place.0 == offset).expect("an offset between characters");
    json!({"line": line, "character": character})
}

/// Each offset with its line and column, worked out apart from the server's own conversion.
fn places(text: &str) -> impl Iterator<Item = (usize, usize, usize)> {
    text.char_indices().chain([(text.len(), '\0')]).scan((0, 0), |(line, column), (offset, c)| {
        let place = (offset, *line, *column);
        let ends_line = c == '\n' || (c == '\r' && !text[offset..].starts_with("\r\n"));
        (*line, *column) = if ends_line { (*line + 1, 0) } else { (*line, *column + c.len_utf16()) };
        Some(place)
    })
}
