//! Completion and signature help.

use std::sync::Arc;

use liffig_ide::{Completion, CompletionKind};
use liffig_syntax::Span;
use liffig_syntax::lines::indentation;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::{documentation, reason};
use crate::lsp::request::Context;
use crate::lsp::workspace::Workspace;

pub async fn completions(
    workspace: &Arc<Workspace>,
    params: CompletionParams,
) -> Result<Option<CompletionResponse>> {
    let TextDocumentPositionParams { text_document, position } = params.text_document_position;
    let Some(snapshot) = workspace.snapshot(&text_document.uri) else { return Ok(None) };
    let is_asked_for = params.context.is_none_or(|it| it.trigger_kind == CompletionTriggerKind::INVOKED);
    reason(&snapshot, move |context, prover| {
        let offset = context.positions.offset(position);
        let program = &context.analysis.program;
        let found =
            liffig_ide::completions(program, offset, prover).without_noise(&program.text, is_asked_for);
        let items = found.items.into_iter();
        Some(CompletionResponse::Array(
            items.enumerate().map(|(rank, it)| item(context, found.span, rank, it)).collect(),
        ))
    })
    .await
}

fn item(context: &Context, span: Span, rank: usize, completion: Completion) -> CompletionItem {
    let (peer, program) = (&context.peer, &context.analysis.program);
    let takes = |ability: &str| peer.supports(&format!("/textDocument/completion/completionItem/{ability}"));
    let snippet = completion.snippet.filter(|_| takes("snippetSupport"));
    // Clients indent the lines of a snippet themselves.
    let new_line = format!("{}{}", program.line_ending(), indentation(&program.text, span.start));
    let text = snippet.clone().unwrap_or_else(|| completion.text.replace('\n', &new_line));
    let kind = match completion.kind {
        CompletionKind::Label => CompletionItemKind::CLASS,
        CompletionKind::Constant
            if peer.lists("/textDocument/completion/completionItemKind/valueSet", 21) =>
        {
            CompletionItemKind::CONSTANT
        }
        CompletionKind::Variable | CompletionKind::Constant => CompletionItemKind::VARIABLE,
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Keyword | CompletionKind::Phrase => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
    };
    let remark = completion.remark.filter(|_| takes("labelDetailsSupport"));
    let formats = "/textDocument/completion/completionItem/documentationFormat";
    CompletionItem {
        label_details: remark.map(|remark| CompletionItemLabelDetails {
            detail: Some(format!(" ({remark})")),
            description: Some(completion.detail.clone()),
        }),
        filter_text: Some(completion.label.clone()),
        label: completion.label,
        kind: Some(kind),
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        documentation: documentation(&completion.documentation, peer, formats),
        preselect: (rank == 0 && completion.is_best && takes("preselectSupport")).then_some(true),
        sort_text: Some(format!("{rank:06}")),
        insert_text_format: snippet.map(|_| InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit::new(context.positions.range(span), text).into()),
        ..CompletionItem::default()
    }
}

pub fn signature_help(context: &Context, position: Position) -> Option<SignatureHelp> {
    let signature = liffig_ide::signature(&context.analysis.program, context.positions.offset(position))?;
    let abilities = "/textDocument/signatureHelp/signatureInformation";
    let takes_offsets =
        context.peer.supports(&format!("{abilities}/parameterInformation/labelOffsetSupport"));
    // By offsets, the `a` of `swap(a, i, j)` is not taken for the one in `swap`.
    let label = &signature.label;
    let units = |end: usize| label[..end].encode_utf16().count() as u32;
    let mut start = label.find('(')? + 1;
    let parameters = signature.parameters.into_iter().map(|parameter| {
        let offsets = [units(start), units(start + parameter.len())];
        start += parameter.len() + ", ".len();
        let label = if takes_offsets {
            ParameterLabel::LabelOffsets(offsets)
        } else {
            ParameterLabel::Simple(parameter)
        };
        ParameterInformation { label, documentation: None }
    });
    let information = SignatureInformation {
        label: label.clone(),
        documentation: documentation(
            &signature.documentation,
            &context.peer,
            &format!("{abilities}/documentationFormat"),
        ),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}
