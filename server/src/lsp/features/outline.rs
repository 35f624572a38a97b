//! The structure of documents: symbols, folds and selection ranges.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use liffig_ide::{Entry, EntryKind, enclosing_spans, folds, matches_query, outline};
use liffig_syntax::{Parser, Program};
use serde_json::Value;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use crate::analysis::parse;
use crate::cli::input::Files;
use crate::lsp::peer::Peer;
use crate::lsp::request::{Context, failure};
use crate::lsp::workspace::Workspace;
use crate::positions::Positions;
use crate::source::Source;
use crate::threads::lock;

/// For finding the files of the workspace, and again for reading them. The root may be a whole home folder.
const SEARCH_TIME: Duration = Duration::from_secs(2);

pub fn document_symbols(context: &Context) -> Option<DocumentSymbolResponse> {
    let (program, positions) = (&context.analysis.program, &context.positions);
    Some(if context.peer.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        DocumentSymbolResponse::Nested(
            outline(program).into_iter().map(|entry| nested(entry, positions)).collect(),
        )
    } else {
        DocumentSymbolResponse::Flat(flat(program, &context.uri, positions, ""))
    })
}

fn kind(kind: EntryKind) -> SymbolKind {
    match kind {
        EntryKind::Label => SymbolKind::CLASS,
        EntryKind::GuardedCommand => SymbolKind::METHOD,
        EntryKind::Def | EntryKind::Procedure => SymbolKind::FUNCTION,
        EntryKind::Variable => SymbolKind::VARIABLE,
        EntryKind::Constant => SymbolKind::CONSTANT,
    }
}

#[expect(deprecated, reason = "the field must be given")]
fn nested(entry: Entry, positions: &Positions) -> DocumentSymbol {
    let children: Vec<_> = entry.children.into_iter().map(|child| nested(child, positions)).collect();
    DocumentSymbol {
        name: entry.name,
        detail: Some(entry.detail),
        kind: kind(entry.kind),
        range: positions.range(entry.span),
        selection_range: positions.range(entry.name_span),
        children: (!children.is_empty()).then_some(children),
        tags: None,
        deprecated: None,
    }
}

#[expect(deprecated, reason = "the field must be given")]
fn flat(program: &Program, uri: &Uri, positions: &Positions, query: &str) -> Vec<SymbolInformation> {
    let with_members = |mut entry: Entry| {
        let members =
            if entry.kind == EntryKind::Procedure { std::mem::take(&mut entry.children) } else { Vec::new() };
        let container = Some(entry.name.clone());
        std::iter::once((entry, None))
            .chain(members.into_iter().map(move |member| (member, container.clone())))
    };
    let found = outline(program)
        .into_iter()
        .flat_map(with_members)
        .filter(|(entry, _)| matches_query(&entry.name, query));
    let symbols = found.map(|(entry, container_name)| SymbolInformation {
        name: entry.name,
        kind: kind(entry.kind),
        location: Location::new(uri.clone(), positions.range(entry.span)),
        container_name,
        tags: None,
        deprecated: None,
    });
    symbols.collect()
}

/// The changes to the workspace's folders since `initialize`.
#[derive(Default)]
pub struct Folders(Mutex<Vec<WorkspaceFoldersChangeEvent>>);

impl Folders {
    pub fn change(&self, event: WorkspaceFoldersChangeEvent) {
        lock(&self.0).push(event);
    }

    fn paths(&self, peer: &Peer) -> Vec<PathBuf> {
        let folders = peer.params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty());
        let first: Vec<&Value> =
            folders.map_or(vec![&peer.params["rootUri"]], |all| all.iter().map(|it| &it["uri"]).collect());
        let mut uris: Vec<Uri> = first.iter().filter_map(|uri| Uri::from_str(uri.as_str()?).ok()).collect();
        for event in lock(&self.0).iter() {
            uris.retain(|uri| event.removed.iter().all(|folder| folder.uri != *uri));
            uris.extend(event.added.iter().map(|folder| folder.uri.clone()));
        }
        uris.iter().filter_map(file_of).filter(|path| path.is_dir()).collect()
    }
}

fn file_of(uri: &Uri) -> Option<PathBuf> {
    uri.to_file_path().filter(|_| uri.scheme().as_str().eq_ignore_ascii_case("file")).map(PathBuf::from)
}

/// Searches the open documents, and the other `.liffig` files in the folders as they are on disk.
pub async fn workspace_symbols(
    workspace: &Arc<Workspace>,
    folders: &Folders,
    query: String,
) -> Result<Vec<SymbolInformation>> {
    let (open, peer) = (workspace.revisions(), workspace.publisher.peer());
    let folders = folders.paths(&peer);
    let search = move || {
        let mut symbols = Vec::new();
        for revision in &open {
            symbols.extend(flat(
                &revision.analysis().program,
                &revision.draft.uri,
                &revision.draft.positions,
                &query,
            ));
        }
        let is_open: HashSet<PathBuf> =
            open.iter().filter_map(|it| fs::canonicalize(file_of(&it.draft.uri)?).ok()).collect();
        let files = Files::find_until(&folders, Some(Instant::now() + SEARCH_TIME));
        let (deadline, mut parser) = (Instant::now() + SEARCH_TIME, Parser::default());
        for path in files.paths.iter().take_while(|_| Instant::now() < deadline) {
            if fs::canonicalize(path).is_ok_and(|path| !is_open.contains(&path))
                && let (Ok(Source { text, .. }), Some(uri)) = (Source::read(path), Uri::from_file_path(path))
            {
                symbols.extend(flat(
                    &parse(&mut parser, &text),
                    &uri,
                    &Positions::new(&text, peer.unit()),
                    &query,
                ));
            }
        }
        symbols
    };
    tokio::task::spawn_blocking(search).await.map_err(|_| failure())
}

pub fn folding_ranges(context: &Context) -> Option<Vec<FoldingRange>> {
    let limit = context.peer.capability("/textDocument/foldingRange/rangeLimit").as_u64();
    let ranges = folds(&context.analysis.program).into_iter().map(|fold| {
        let Range { start, end } = context.positions.range(fold.span);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
    });
    Some(ranges.take(limit.map_or(usize::MAX, |limit| limit as usize)).collect())
}

pub fn selection_ranges(context: &Context, positions: &[Position]) -> Option<Vec<SelectionRange>> {
    /// Clients read the nested answer by recursion, and some give up at 128 levels.
    const DEEPEST: usize = 50;
    let offsets: Vec<usize> = positions.iter().map(|position| context.positions.offset(*position)).collect();
    let file = &context.analysis.program;
    let runs = offsets.chunk_by(|a, b| file.position_at(*a) == file.position_at(*b));
    let chains = runs.flat_map(|run| enclosing_spans(file.at(run[0]), run)).map(|mut spans| {
        if spans.len() > DEEPEST {
            spans.drain(DEEPEST / 2..spans.len() - DEEPEST / 2);
        }
        let ranges = spans.into_iter().rev().map(|span| context.positions.range(span));
        ranges.fold(None, |parent, range| Some(SelectionRange { range, parent: parent.map(Box::new) }))
    });
    chains.collect()
}
