//! Tells the client what is known of a revision: its diagnostics, then its status.

use std::sync::{Arc, Mutex, OnceLock};

use liffig_check::Status;
use liffig_ide::{Analysis, Code, Diagnostic, Severity, diagnostics};
use liffig_syntax::LabelId;
use serde::Serialize;
use tokio::sync::watch;
use tower_lsp_server::ls_types::{self as lsp, PublishDiagnosticsParams, Range, Uri};

use super::peer::Peer;
use super::revision::{Draft, Revision};
use super::transport::Outgoing;
use crate::threads::lock;

pub struct Publisher {
    pub outgoing: Outgoing,
    pub peer: OnceLock<Arc<Peer>>,
    /// Changes when lenses and hints that the client has fetched may be out of date.
    pub outdated: watch::Sender<()>,
    /// Held from the test for staleness to the sending, so that nothing old follows something newer.
    turn: Mutex<()>,
}

/// What the client has of one revision.
#[derive(Default)]
pub struct Published(Option<(Vec<Diagnostic>, Vec<Status>)>);

#[derive(Serialize)]
struct StatusParams<'a> {
    uri: &'a Uri,
    version: i32,
    state: &'static str,
    verdict: &'static str,
    terminates: Option<bool>,
    axioms: usize,
    triples: Vec<TripleStatus>,
    gaps: Vec<Range>,
}

#[derive(Serialize)]
struct TripleStatus {
    range: Range,
    status: &'static str,
    label: Option<String>,
    target: Option<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    reason: String,
}

impl Publisher {
    pub fn new(outgoing: Outgoing) -> Publisher {
        Publisher { outgoing, peer: OnceLock::new(), outdated: watch::Sender::new(()), turn: Mutex::new(()) }
    }

    pub fn peer(&self) -> Arc<Peer> {
        self.peer.get().cloned().unwrap_or_default()
    }

    /// Sends what has changed since `published`.
    pub fn publish(
        &self,
        revision: &Revision,
        analysis: &Analysis,
        is_done: bool,
        published: &mut Published,
    ) {
        if revision.is_superseded() {
            return;
        }
        let draft = &revision.draft;
        let found = diagnostics(&draft.notice.carried_into(analysis, draft.focus, is_done));
        let has_new_diagnostics = published.0.as_ref().is_none_or(|(old, _)| *old != found);
        let statuses: Vec<Status> = analysis.report.statuses().collect();
        let has_new_statuses = published.0.as_ref().is_none_or(|(_, old)| *old != statuses);
        if !(has_new_diagnostics || has_new_statuses || is_done) {
            return;
        }
        let peer = self.peer();
        let converted =
            has_new_diagnostics.then(|| found.iter().map(|it| convert(it, draft, &peer)).collect());

        let _turn = lock(&self.turn);
        if revision.is_superseded() {
            return;
        }
        if let Some(converted) = converted {
            self.send_diagnostics(&draft.uri, converted, Some(draft.version));
        }
        self.outgoing.notify("liffig/status", &status(draft, analysis, &found, is_done));
        if published.0.replace((found, statuses)).is_some() {
            self.outdated.send_replace(());
        }
    }

    /// For a document that has been closed.
    pub fn retract(&self, uri: &Uri) {
        let _turn = lock(&self.turn);
        self.send_diagnostics(uri, vec![], None);
    }

    fn send_diagnostics(&self, uri: &Uri, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) {
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, version);
        self.outgoing.notify("textDocument/publishDiagnostics", &params);
    }
}

fn status<'a>(
    draft: &'a Draft,
    analysis: &'a Analysis,
    found: &[Diagnostic],
    is_done: bool,
) -> StatusParams<'a> {
    let Analysis { program, report } = analysis;
    let of_part = |part: Analysis| {
        let name = |label: Option<LabelId>| label.map(|label| part.program.labels[label].name.to_string());
        let triples = part.program.triples.iter().zip(&part.report.triples).zip(liffig_ide::reasons(&part));
        let triples = triples.map(|((triple, status), reasons)| TripleStatus {
            range: draft.positions.range(triple.span),
            status: status.name(),
            label: name(triple.source),
            target: name(part.program.target(triple)),
            reason: reasons.join("\n\n"),
        });
        triples.collect::<Vec<_>>()
    };
    let triples = analysis.parts().flat_map(of_part);
    let gaps = found.iter().filter(|diagnostic| matches!(diagnostic.code, Code::UncoveredGuard | Code::Hole));
    StatusParams {
        uri: &draft.uri,
        version: draft.version,
        state: if is_done { "done" } else { "checking" },
        verdict: report.verdict.name(),
        terminates: report.terminates.then_some(true),
        axioms: program.axioms.len(),
        triples: triples.collect(),
        gaps: gaps.map(|gap| draft.positions.range(gap.span)).collect(),
    }
}

/// Tags and related locations are left out only for a client that says it cannot take them; others ignore them.
pub fn convert(diagnostic: &Diagnostic, draft: &Draft, peer: &Peer) -> lsp::Diagnostic {
    let abilities = peer.capability("/textDocument/publishDiagnostics");
    let takes_related = abilities["relatedInformation"] != false;
    let takes_tag =
        abilities["tagSupport"]["valueSet"].as_array().is_none_or(|tags| tags.contains(&1.into()));
    let related = diagnostic.related.iter().map(|related| lsp::DiagnosticRelatedInformation {
        location: lsp::Location::new(draft.uri.clone(), draft.positions.range(related.span)),
        message: related.message.clone(),
    });
    lsp::Diagnostic {
        range: draft.positions.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Information => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("liffig".to_owned()),
        message: diagnostic.message(),
        related_information: (takes_related && !diagnostic.related.is_empty()).then(|| related.collect()),
        tags: (takes_tag && diagnostic.code.is_faded()).then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..lsp::Diagnostic::default()
    }
}
