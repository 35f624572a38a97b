//! A long search behind a code action. It has a thread and a solver of its own, so it holds up nothing else. It
//! shows its progress, and ends when the user cancels it, edits the document, or starts another.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use liffig_ide::Action;
use liffig_ide::actions::{Found, SEARCHES, Search};
use liffig_syntax::Span;
use liffig_verify::{Effort, Prover};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::request::WorkDoneProgressCreate;
use tower_lsp_server::ls_types::{
    ExecuteCommandParams, MessageActionItem, MessageType, ProgressToken, Range, Uri,
    WorkDoneProgressCreateParams,
};

use super::code_actions::workspace_edit;
use super::edit_command;
use super::request::{Context, Snapshot, failure};
use super::transport::Outgoing;
use super::workspace::Workspace;
use crate::solver::Z3;
use crate::threads::{lock, with_big_stack, work_in_background};

pub const COMMAND: &str = "liffig.search";
/// Searches count their steps. This only stands behind that.
const LONGEST: Duration = Duration::from_secs(120);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

#[derive(Deserialize)]
struct Argument {
    uri: Uri,
    version: i32,
    search: String,
    range: Range,
}

/// The search that is running, if any.
#[derive(Default)]
pub struct Searches {
    latest: Mutex<Option<(Option<ProgressToken>, Arc<AtomicBool>)>>,
    started: AtomicU32,
}

/// Cancels the search when it is dropped, as it is with a cancelled request.
struct Running(Arc<AtomicBool>);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Searches {
    pub fn cancel(&self, token: &ProgressToken) {
        if let Some((_, is_cancelled)) = lock(&self.latest).as_ref().filter(|it| it.0.as_ref() == Some(token))
        {
            is_cancelled.store(true, Ordering::Relaxed);
        }
    }

    fn begin(&self, token: Option<ProgressToken>) -> Running {
        let is_cancelled = Arc::new(AtomicBool::new(false));
        if let Some((_, earlier)) = lock(&self.latest).replace((token, is_cancelled.clone())) {
            earlier.store(true, Ordering::Relaxed);
        }
        Running(is_cancelled)
    }
}

/// The command that starts `search`.
pub fn command(search: &Search, span: Span, context: &Context) -> Value {
    let range = context.positions.range(span);
    let argument =
        json!({"uri": context.uri, "version": context.version, "search": search.name, "range": range});
    json!({"title": search.title, "command": COMMAND, "arguments": [argument]})
}

pub async fn execute(
    client: &Client,
    workspace: &Arc<Workspace>,
    params: ExecuteCommandParams,
) -> Result<()> {
    let Argument { uri, version, search, range } =
        Argument::deserialize(params.arguments.first().unwrap_or(&Value::Null))
            .map_err(|error| Error::invalid_params(error.to_string()))?;
    let search = (SEARCHES.iter().find(|it| it.name == search))
        .ok_or_else(|| Error::invalid_params(format!("There is no search {search}")))?;
    let snapshot = workspace.snapshot(&uri).filter(|it| it.revision.draft.version == version);
    let snapshot = snapshot.ok_or_else(Error::content_modified)?;
    let token = match params.work_done_progress_params.work_done_token {
        Some(token) => Some(token),
        None => own_token(client, workspace).await,
    };
    let running = workspace.searches.begin(token.clone());
    let progress = Progress::begin(workspace.publisher.outgoing.clone(), token, search.title);
    let span = snapshot.revision.draft.positions.span(range);
    let found = start(search, snapshot.clone(), span, running.0.clone(), progress)?;
    let Found { actions, shortfall } = found.await.map_err(|_| failure())?;
    if running.0.load(Ordering::Relaxed) || snapshot.revision.is_superseded() {
        return Ok(());
    }
    if let Some(shortfall) = shortfall {
        client.show_message(MessageType::INFO, shortfall).await;
    }
    let Some(action) = chosen(client, search, actions).await? else { return Ok(()) };
    let edit = snapshot.run(move |context| workspace_edit(&action, None, context)).await?;
    edit_command::apply(
        client,
        workspace,
        &uri,
        version,
        serde_json::from_value(edit).map_err(|_| failure())?,
    )
    .await
}

async fn own_token(client: &Client, workspace: &Workspace) -> Option<ProgressToken> {
    workspace.publisher.peer().supports("/window/workDoneProgress").then_some(())?;
    let number = workspace.searches.started.fetch_add(1, Ordering::Relaxed);
    let token = ProgressToken::String(format!("liffig/search/{number}"));
    let params = WorkDoneProgressCreateParams { token: token.clone() };
    client.send_request::<WorkDoneProgressCreate>(params).await.ok().map(|()| token)
}

/// A panic drops the sender.
fn start(
    search: &'static Search,
    snapshot: Snapshot,
    span: Span,
    is_cancelled: Arc<AtomicBool>,
    progress: Progress,
) -> Result<oneshot::Receiver<Found>> {
    let (sender, receiver) = oneshot::channel();
    let work = move || {
        work_in_background();
        let (revision, started) = (&snapshot.revision, Instant::now());
        let cancelled = || {
            is_cancelled.load(Ordering::Relaxed) || revision.is_superseded() || started.elapsed() > LONGEST
        };
        let mut z3 = Z3::new(revision.proofs.solver.as_deref());
        let (cache, solver) = (&revision.proofs.cache, &mut z3.until(&cancelled));
        let prover = &mut Prover { cache, solver, effort: Effort::Thorough, cancelled: &cancelled };
        let found = (search.run)(&revision.analysis(), span, prover, &|doing| progress.report(doing));
        drop(progress);
        let _ = sender.send(found);
    };
    with_big_stack("search").spawn(work).map(|_| receiver).map_err(|_| failure())
}

async fn chosen(client: &Client, search: &Search, mut actions: Vec<Action>) -> Result<Option<Action>> {
    if actions.len() < 2 {
        return Ok(actions.pop());
    }
    let item =
        |action: &Action| MessageActionItem { title: action.title.clone(), properties: Default::default() };
    let question = format!("{}: choose one", search.title.trim_end_matches('…'));
    let items = Some(actions.iter().map(item).collect());
    let answer = client.show_message_request(MessageType::INFO, question, items).await?;
    Ok(answer.and_then(|item| actions.into_iter().find(|action| action.title == item.title)))
}

/// `$/progress`, which ends when this is dropped. With no token it says nothing.
struct Progress {
    outgoing: Outgoing,
    token: Option<ProgressToken>,
    reported: Cell<Option<Instant>>,
}

impl Progress {
    fn begin(outgoing: Outgoing, token: Option<ProgressToken>, title: &str) -> Progress {
        let progress = Progress { outgoing, token, reported: Cell::new(None) };
        progress.send(json!({"kind": "begin", "title": title.trim_end_matches('…'), "cancellable": true}));
        progress
    }

    fn report(&self, message: &str) {
        if self.reported.get().is_none_or(|last| last.elapsed() > BETWEEN_REPORTS) {
            self.reported.set(Some(Instant::now()));
            self.send(json!({"kind": "report", "message": message, "cancellable": true}));
        }
    }

    fn send(&self, value: Value) {
        if let Some(token) = &self.token {
            self.outgoing.notify("$/progress", &json!({"token": token, "value": value}));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.send(json!({"kind": "end"}));
    }
}
