//! Definitions, references, highlights, renaming and formatting.

use liffig_syntax::Symbol;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::*;

use crate::lsp::request::Context;

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub fn definition(context: &Context, position: Position) -> Option<GotoDefinitionResponse> {
    let name = liffig_ide::definition(&context.analysis.program, context.positions.offset(position))?;
    Some(Location::new(context.uri.clone(), context.positions.range(name)).into())
}

pub fn references(context: &Context, position: Position, with_declaration: bool) -> Option<Vec<Location>> {
    let program = &context.analysis.program;
    let mut mentions = liffig_ide::references(program, context.positions.offset(position));
    mentions.retain(|mention| with_declaration || !liffig_ide::is_declaration(program, mention));
    Some(
        mentions
            .iter()
            .map(|it| Location::new(context.uri.clone(), context.positions.range(it.span)))
            .collect(),
    )
}

pub fn highlights(context: &Context, position: Position) -> Option<Vec<DocumentHighlight>> {
    let mentions = liffig_ide::references(&context.analysis.program, context.positions.offset(position));
    let highlights = mentions.iter().map(|mention| DocumentHighlight {
        range: context.positions.range(mention.span),
        kind: Some(match mention.symbol {
            Symbol::Variable(_) if mention.is_write => DocumentHighlightKind::WRITE,
            Symbol::Variable(_) => DocumentHighlightKind::READ,
            _ => DocumentHighlightKind::TEXT,
        }),
    });
    Some(highlights.collect())
}

pub fn prepare_rename(context: &Context, position: Position) -> Option<PrepareRenameResponse> {
    let program = &context.analysis.program;
    let name = liffig_ide::prepare_rename(program, context.positions.offset(position))?;
    let (range, placeholder) = (context.positions.range(name), program.source(name).to_owned());
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

pub fn rename(context: &Context, position: Position, name: &str) -> Result<WorkspaceEdit> {
    let edits = liffig_ide::rename(&context.analysis.program, context.positions.offset(position), name)
        .map_err(|refusal| Error { code: REQUEST_FAILED, message: refusal.into(), data: None })?;
    let (uri, edits) = (context.uri.clone(), edits.iter().map(|edit| context.positions.text_edit(edit)));
    if !context.peer.supports("/workspace/workspaceEdit/documentChanges") {
        return Ok(WorkspaceEdit::new([(uri, edits.collect())].into()));
    }
    let text_document = OptionalVersionedTextDocumentIdentifier::new(uri, context.version);
    let change = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
    Ok(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(vec![change])),
        ..WorkspaceEdit::default()
    })
}

pub fn formatting(context: &Context) -> Option<Vec<TextEdit>> {
    let edits = liffig_ide::formatting(&context.analysis.program.text);
    Some(edits.iter().map(|edit| context.positions.text_edit(edit)).collect())
}
