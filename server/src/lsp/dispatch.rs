//! Hands messages to the handlers strictly in order, and keeps going whatever a client or a handler does.

use std::io;
use std::panic::AssertUnwindSafe;
use std::str::FromStr;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};
use tokio::task::JoinSet;
use tower_lsp_server::LspService;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::ls_types::Uri;
use tower_service::Service;

use super::parent::ParentWatch;
use super::request::failure;
use super::server::{CODE_ACTION, Server};
use super::settings::Settings;
use super::transport::{self, Outgoing};
use crate::threads::STACK_SIZE;

const MOST_WORKERS: usize = 4;
/// How long requests that came before `shutdown`, or before the end of the input, get to finish.
const LAST_ANSWERS: Duration = Duration::from_secs(2);
const NOT_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Serves until `exit`, the end of the input, or that of the client's process. Returns whether `shutdown` came first.
/// `solver` is used unless the settings name another.
pub fn serve(solver: Option<String>) -> io::Result<bool> {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime =
        runtime.enable_time().max_blocking_threads(MOST_WORKERS).thread_stack_size(STACK_SIZE).build()?;
    let was_shut_down = runtime.block_on(converse(Settings { solver, ..Settings::default() }));
    runtime.shutdown_background();
    was_shut_down
}

async fn converse(defaults: Settings) -> io::Result<bool> {
    let (mut incoming, outgoing) = (transport::incoming()?, Outgoing::start(io::stdout())?);
    let (service, socket) = Server::service(&outgoing, defaults)?;
    let (own_requests, mut their_responses) = socket.split();
    let forward = outgoing.clone();
    tokio::spawn(own_requests.for_each(move |request| {
        forward.send(&request);
        async {}
    }));

    let mut dispatcher = Dispatcher { service, outgoing, running: JoinSet::new(), was_shut_down: false };
    let mut parent = ParentWatch::new();
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            () = parent.ended(dispatcher.service.inner().peer().process_id()) => None,
        };
        let Some(message) = message else { break };
        match read(message) {
            Message::Request(request) if request.method() == "exit" => break,
            Message::Request(request) => dispatcher.handle(request).await,
            Message::Response(response) => drop(their_responses.send(response).await),
            Message::Ignored => {}
            Message::Malformed(id, error) => dispatcher.outgoing.send(&Response::from_error(id, error)),
        }
    }
    dispatcher.finish_requests().await;
    dispatcher.service.inner().workspace.stop().await;
    dispatcher.outgoing.flush();
    Ok(dispatcher.was_shut_down)
}

struct Dispatcher {
    service: LspService<Server>,
    outgoing: Outgoing,
    running: JoinSet<()>,
    was_shut_down: bool,
}

impl Dispatcher {
    async fn handle(&mut self, request: Request) {
        match request.method() {
            "initialize" => self.service.inner().introduce(request.params()),
            "shutdown" => {
                self.finish_requests().await;
                self.was_shut_down = true;
            }
            _ => {}
        }
        let (id, outgoing) = (request.id().cloned(), self.outgoing.clone());
        let call = AssertUnwindSafe(self.service.call(adapted(request))).catch_unwind();
        let mut answering = Box::pin(async move {
            let response =
                call.await.ok().and_then(Result::ok).map(|response| response.map(Response::into_parts));
            let Some(id) = id else { return };
            let result = match response {
                Some(Some((_, result))) => result,
                Some(None) => Err(Error::method_not_found()),
                None => Err(failure()),
            };
            outgoing.send(&Response::from_parts(id, result));
        });
        // Up to its first wait a handler runs here, so it sees exactly the edits that came before it.
        if futures::poll!(&mut answering).is_pending() {
            self.running.spawn(answering);
        }
        while self.running.try_join_next().is_some() {}
    }

    async fn finish_requests(&mut self) {
        let all = async { while self.running.join_next().await.is_some() {} };
        let _ = tokio::time::timeout(LAST_ANSWERS, all).await;
    }
}

enum Message {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
    Ignored,
}

fn read(message: Result<Value, String>) -> Message {
    let mut message = match message {
        Ok(message) => message,
        Err(reason) => {
            return Message::Malformed(Id::Null, Error { message: reason.into(), ..Error::parse_error() });
        }
    };
    let has = |key: &str| message.get(key).is_some();
    if !has("method") && (has("result") || has("error")) {
        return serde_json::from_value(message).map_or(Message::Ignored, Message::Response);
    }
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let malformed = Message::Malformed(id.unwrap_or(Id::Null), Error::invalid_request());
    if !has("method") {
        return malformed;
    }
    if let Some(params) = message.get_mut("params") {
        tolerate(params);
    }
    serde_json::from_value(message).map_or(malformed, Message::Request)
}

/// Mends what clients send and the library's types refuse: positions out of range, and URIs left unescaped.
fn tolerate(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(tolerate),
        Value::Object(members) => {
            for (key, member) in members {
                match (key.as_str(), &*member) {
                    ("line" | "character", Value::Number(n)) => {
                        *member = (n.as_f64().unwrap_or(0.0) as u32).into()
                    }
                    ("uri", Value::String(uri)) if Uri::from_str(uri).is_err() => {
                        *member = utf8_percent_encode(uri, NOT_IN_URI).to_string().into();
                    }
                    _ => tolerate(member),
                }
            }
        }
        _ => {}
    }
}

/// Steers round the library where its types are narrower than the protocol or than clients' habits.
fn adapted(request: Request) -> Request {
    let (method, id, params) = request.into_parts();
    let (method, params) = match &*method {
        // The server has read the original, in which one unknown value does not spoil the rest.
        "initialize" => (method, Some(json!({"capabilities": {}}))),
        "initialized" => (method, Some(json!({}))),
        "shutdown" => (method, None),
        "textDocument/codeAction" => (CODE_ACTION.into(), params),
        _ => (method, params),
    };
    let mut request = Request::build(method);
    if let Some(id) = id {
        request = request.id(id);
    }
    if let Some(params) = params {
        request = request.params(params);
    }
    request.finish()
}
