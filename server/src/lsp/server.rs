//! The handlers. None waits for the client, and none computes: they convert, and pass the work on.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, ClientSocket, LanguageServer, LspService};

use super::features::{self, completion, navigation, outline, semantic_tokens, verdicts};
use super::peer::Peer;
use super::settings::Settings;
use super::transport::Outgoing;
use super::workspace::Workspace;
use super::{code_actions, edit_command, search};
use crate::positions::Unit;

/// `textDocument/codeAction` arrives under this name, since the library's answer type has no snippet edits.
pub const CODE_ACTION: &str = "liffig/codeAction";

pub struct Server {
    client: Client,
    pub workspace: Arc<Workspace>,
    folders: outline::Folders,
    defaults: Settings,
    /// Whether the configuration section `liffig` has ever been set.
    has_had_section: Arc<AtomicBool>,
}

impl Server {
    pub fn service(
        outgoing: &Outgoing,
        defaults: Settings,
    ) -> io::Result<(LspService<Server>, ClientSocket)> {
        let workspace = Arc::new(Workspace::start(outgoing)?);
        Ok(LspService::build(|client| Server {
            client,
            workspace,
            folders: Default::default(),
            defaults,
            has_had_section: Arc::default(),
        })
        .custom_method(CODE_ACTION, Server::code_actions)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_search)
        .custom_method("liffig/goal", Server::goal)
        .custom_method("liffig/typed", Server::typed)
        .custom_method("liffig/view", Server::view)
        .custom_method("liffig/inputs", Server::inputs)
        .custom_method("liffig/run", Server::run)
        .finish())
    }

    /// Takes the parameters of `initialize`.
    pub fn introduce(&self, params: Option<&Value>) {
        let _ =
            self.workspace.publisher.peer.set(Arc::new(Peer { params: params.cloned().unwrap_or_default() }));
    }

    pub fn peer(&self) -> Arc<Peer> {
        self.workspace.publisher.peer()
    }

    async fn code_actions(&self, params: CodeActionParams) -> Result<Vec<Value>> {
        match self.workspace.snapshot(&params.text_document.uri) {
            Some(snapshot) => code_actions::answer(snapshot, params).await,
            None => Ok(vec![]),
        }
    }

    async fn cancel_search(&self, params: WorkDoneProgressCancelParams) {
        self.workspace.searches.cancel(&params.token);
    }

    /// Asks for the section `liffig`. What it lacks is taken from `fallback`. If there is none, all is, provided
    /// that the client `says_changed`.
    fn pull_settings(&self, fallback: Settings, says_changed: bool) {
        if !self.peer().supports("/workspace/configuration") {
            return;
        }
        let (client, workspace) = (self.client.clone(), self.workspace.clone());
        let has_had_section = self.has_had_section.clone();
        tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("liffig".to_owned()) };
            match client.configuration(vec![section]).await.as_deref() {
                Ok([settings @ Value::Object(_)]) => {
                    has_had_section.store(true, Ordering::Relaxed);
                    workspace.configure(fallback.overridden_by(settings));
                }
                Ok([Value::Null]) if says_changed => workspace.configure(fallback),
                _ => {}
            }
        });
    }

    /// Sends `R` whenever lenses and hints may be out of date, one at a time.
    fn keep_refreshing<R: request::Request<Params = ()> + 'static>(&self, capability: &str) {
        if self.peer().supports(capability) {
            let (client, mut outdated) = (self.client.clone(), self.workspace.publisher.outdated.subscribe());
            tokio::spawn(async move {
                while outdated.changed().await.is_ok() {
                    let _ = client.send_request::<R>(()).await;
                }
            });
        }
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        let peer = self.peer();
        self.workspace.configure(self.defaults.clone().overridden_by(&peer.params["initializationOptions"]));
        let kinds = code_actions::KINDS.map(|kind| code_actions::kind_name(kind).into());
        let needs_commands = edit_command::is_needed(&peer);
        let capabilities = ServerCapabilities {
            position_encoding: Some(match peer.unit() {
                Unit::Utf8 => PositionEncodingKind::UTF8,
                Unit::Utf16 => PositionEncodingKind::UTF16,
                Unit::Character => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(TextDocumentSyncKind::INCREMENTAL),
                ..TextDocumentSyncOptions::default()
            })),
            code_action_provider: Some(if needs_commands {
                true.into()
            } else {
                CodeActionOptions { code_action_kinds: Some(kinds.into()), ..CodeActionOptions::default() }
                    .into()
            }),
            execute_command_provider: edit_command::options(&peer),
            ..features::capabilities(&peer)
        };
        let server_info =
            ServerInfo { name: "liffig".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info), ..InitializeResult::default() })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.peer().supports("/workspace/didChangeConfiguration/dynamicRegistration") {
            let (client, method) = (self.client.clone(), "workspace/didChangeConfiguration".to_owned());
            let register_options = Some(serde_json::json!({"section": "liffig"}));
            let registration = Registration { id: method.clone(), method, register_options };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        self.pull_settings(self.workspace.settings(), false);
        self.keep_refreshing::<request::CodeLensRefresh>("/workspace/codeLens/refreshSupport");
        self.keep_refreshing::<request::InlayHintRefreshRequest>("/workspace/inlayHint/refreshSupport");
    }

    async fn shutdown(&self) -> Result<()> {
        self.workspace.stop().await;
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if Settings::are_in(&params.settings) {
            self.has_had_section.store(true, Ordering::Relaxed);
            self.workspace.configure(self.defaults.clone().overridden_by(&params.settings));
        } else {
            // Eglot sends `{}` on connecting, which must not undo its `initializationOptions`.
            let says_changed = params.settings.is_null() || self.has_had_section.load(Ordering::Relaxed);
            self.pull_settings(self.defaults.clone(), says_changed);
        }
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match &*params.command {
            search::COMMAND => search::execute(&self.client, &self.workspace, params).await?,
            _ => edit_command::execute(&self.client, &self.workspace, params).await?,
        }
        Ok(None)
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.workspace.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.workspace.change(params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.workspace.close(&params.text_document.uri);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.folders.change(params.event);
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        self.workspace.answer(at.text_document.uri, move |it| navigation::definition(it, at.position)).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, all) = (params.text_document_position, params.context.include_declaration);
        self.workspace
            .answer(at.text_document.uri, move |it| navigation::references(it, at.position, all))
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.workspace.answer(at.text_document.uri, move |it| navigation::highlights(it, at.position)).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.workspace
            .answer(at.text_document.uri, move |it| navigation::prepare_rename(it, at.position))
            .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let (at, name) = (params.text_document_position, params.new_name);
        self.workspace
            .answer(at.text_document.uri, move |it| Some(navigation::rename(it, at.position, &name)))
            .await?
            .transpose()
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.workspace.answer(params.text_document.uri, navigation::formatting).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.typed_key(params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.workspace.answer(params.text_document.uri, outline::document_symbols).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        let symbols = outline::workspace_symbols(&self.workspace, &self.folders, params.query).await?;
        Ok(Some(WorkspaceSymbolResponse::Flat(symbols)))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.workspace.answer(params.text_document.uri, outline::folding_ranges).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.workspace
            .answer(params.text_document.uri, move |it| outline::selection_ranges(it, &params.positions))
            .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.workspace
            .answer(params.text_document.uri, |it| Some(semantic_tokens::tokens(it, None).into()))
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.workspace
            .answer(params.text_document.uri, move |it| {
                Some(semantic_tokens::tokens(it, Some(params.range)).into())
            })
            .await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        verdicts::hover(&self.workspace, params.text_document_position_params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        verdicts::code_lenses(&self.workspace, params.text_document.uri).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        verdicts::inlay_hints(&self.workspace, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        completion::completions(&self.workspace, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let at = params.text_document_position_params;
        self.workspace
            .answer(at.text_document.uri, move |it| completion::signature_help(it, at.position))
            .await
    }
}
