//! `textDocument/onTypeFormatting` and `liffig/typed`. They need the text alone, and wait for no analysis.

use liffig_syntax::Span;
use liffig_syntax::lines::line_start;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use crate::lsp::request::failure;
use crate::lsp::server::Server;
use crate::positions::Positions;

#[derive(Deserialize)]
pub struct TypedParams {
    uri: Uri,
    ranges: Vec<Range>,
}

/// The last keys of `H:`, `|`, `fi`, `if`, `return` and `{A}`, and those that show a word to be whole.
pub fn options() -> DocumentOnTypeFormattingOptions {
    DocumentOnTypeFormattingOptions {
        first_trigger_character: "\n".to_owned(),
        more_trigger_character: Some([":", "|", "i", "f", "n", "}", " "].map(str::to_owned).into()),
    }
}

impl Server {
    pub(in crate::lsp) async fn typed(&self, TypedParams { uri, ranges }: TypedParams) -> Result<Value> {
        let revision = self.workspace.revision(&uri);
        let revision =
            revision.ok_or_else(|| Error::invalid_params(format!("{} is not open", uri.as_str())))?;
        let positions = &revision.draft.positions;
        let spans = ranges.into_iter().map(|range| positions.span(range)).collect();
        Ok(json!({"version": revision.draft.version, "edits": edits(positions.clone(), spans).await?}))
    }

    pub(in crate::lsp) async fn typed_key(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let Some(revision) = self.workspace.revision(&text_document.uri) else { return Ok(None) };
        let positions = revision.draft.positions.clone();
        let (text, end) = (positions.text(), positions.offset(position));
        // An editor may have indented the new line already.
        let after_key = if params.ch == "\n" { line_start(&text, end) } else { end };
        let before = &text[..after_key];
        let start = before
            .strip_suffix("\r\n")
            .map_or(text.floor_char_boundary(after_key.saturating_sub(1)), str::len);
        edits(positions, vec![Span::new(start, end)]).await.map(Some)
    }
}

async fn edits(positions: Positions, typed: Vec<Span>) -> Result<Vec<TextEdit>> {
    let work = move || {
        liffig_ide::typed_layout(&positions.text(), &typed).iter().map(|it| positions.text_edit(it)).collect()
    };
    tokio::task::spawn_blocking(work).await.map_err(|_| failure())
}
