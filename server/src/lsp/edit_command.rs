//! Code actions for a client that takes no `CodeAction` literals. Each is a `Command` that carries its edit, and
//! executing it has the server ask the client to apply that edit.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{ExecuteCommandOptions, ExecuteCommandParams, Uri, WorkspaceEdit};

use super::peer::Peer;
use super::request::{Context, refusal};
use super::search;
use super::workspace::Workspace;

const NAME: &str = "liffig.applyEdit";

#[derive(Deserialize)]
struct Argument {
    uri: Uri,
    version: i32,
    edit: WorkspaceEdit,
}

pub fn is_needed(peer: &Peer) -> bool {
    !peer.capability("/textDocument/codeAction/codeActionLiteralSupport").is_object()
}

/// The commands that the client can make use of, if any.
pub fn options(peer: &Peer) -> Option<ExecuteCommandOptions> {
    let commands = [(NAME, is_needed(peer)), (search::COMMAND, can_apply(peer))];
    let commands: Vec<String> = commands.iter().filter(|it| it.1).map(|it| it.0.to_owned()).collect();
    (!commands.is_empty()).then(|| ExecuteCommandOptions { commands, ..ExecuteCommandOptions::default() })
}

pub fn can_apply(peer: &Peer) -> bool {
    peer.supports("/workspace/applyEdit")
}

pub fn command(title: &str, edit: Value, context: &Context) -> Value {
    let argument = json!({"uri": context.uri, "version": context.version, "edit": edit});
    json!({"title": title, "command": NAME, "arguments": [argument]})
}

pub async fn execute(client: &Client, workspace: &Workspace, params: ExecuteCommandParams) -> Result<()> {
    if params.command != NAME {
        return Err(Error::invalid_params(format!("There is no command {}", params.command)));
    }
    let Argument { uri, version, edit } =
        Argument::deserialize(params.arguments.first().unwrap_or(&Value::Null))
            .map_err(|error| Error::invalid_params(error.to_string()))?;
    apply(client, workspace, &uri, version, edit).await
}

/// Has the client apply an edit, if the document is still the version for which it was made.
pub async fn apply(
    client: &Client,
    workspace: &Workspace,
    uri: &Uri,
    version: i32,
    edit: WorkspaceEdit,
) -> Result<()> {
    if workspace.revision(uri).is_none_or(|revision| revision.draft.version != version) {
        return Err(Error::content_modified());
    }
    if !can_apply(&workspace.publisher.peer()) {
        return Err(refusal("The editor does not let the server apply edits".to_owned()));
    }
    match client.apply_edit(edit).await? {
        outcome if outcome.applied => Ok(()),
        outcome => {
            Err(refusal(outcome.failure_reason.unwrap_or_else(|| "The edit was not applied".to_owned())))
        }
    }
}
