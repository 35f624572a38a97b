//! The open documents and the settings. Every change takes effect before its method returns.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use super::checker::Checker;
use super::publish::Publisher;
use super::revision::{Draft, Proofs, Revision};
use super::search::Searches;
use super::settings::Settings;
use super::transport::Outgoing;
use crate::positions::Positions;
use crate::solver::Z3;
use crate::threads::lock;

pub struct Workspace {
    pub publisher: Arc<Publisher>,
    /// For requests, so that they and the proofs do not wait for each other. Started only if one needs it.
    pub spare_solver: Arc<tokio::sync::Mutex<Z3>>,
    pub searches: Searches,
    checker: Checker,
    state: Mutex<State>,
}

struct State {
    documents: BTreeMap<Uri, Arc<Revision>>,
    settings: Settings,
    proofs: Arc<Proofs>,
}

impl Workspace {
    pub fn start(outgoing: &Outgoing) -> io::Result<Workspace> {
        let publisher = Arc::new(Publisher::new(outgoing.clone()));
        let state =
            State { documents: BTreeMap::new(), settings: Settings::default(), proofs: Arc::default() };
        let (checker, spare_solver) = (Checker::start(&publisher)?, Arc::new(Z3::new(None).into()));
        Ok(Workspace {
            publisher,
            spare_solver,
            searches: Searches::default(),
            checker,
            state: Mutex::new(state),
        })
    }

    pub fn revision(&self, uri: &Uri) -> Option<Arc<Revision>> {
        lock(&self.state).documents.get(uri).cloned()
    }

    pub fn revisions(&self) -> Vec<Arc<Revision>> {
        lock(&self.state).documents.values().cloned().collect()
    }

    pub fn settings(&self) -> Settings {
        lock(&self.state).settings.clone()
    }

    pub fn open(&self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let positions = Positions::new(&text, self.publisher.peer().unit());
        self.revise(Draft {
            uri,
            version,
            positions,
            focus: None,
            parser: Arc::default(),
            notice: Arc::default(),
        });
    }

    pub fn change(
        &self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let Some(revision) = self.revision(&text_document.uri) else {
            return self
                .publisher
                .outgoing
                .warn(&format!("{} was changed, but is not open", text_document.uri.as_str()));
        };
        let mut draft = Draft { version: text_document.version, ..revision.draft.clone() };
        for change in content_changes {
            draft.focus = Some(match change.range {
                Some(range) => draft.positions.replace(range, &change.text),
                None => {
                    let unchanged = draft
                        .positions
                        .text()
                        .bytes()
                        .zip(change.text.bytes())
                        .take_while(|(a, b)| a == b)
                        .count();
                    draft.positions = Positions::new(&change.text, self.publisher.peer().unit());
                    unchanged
                }
            });
        }
        self.revise(draft);
    }

    pub fn close(&self, uri: &Uri) {
        if let Some(revision) = lock(&self.state).documents.remove(uri) {
            revision.supersede();
            self.publisher.retract(uri);
        }
    }

    /// Every document is reported again if anything has changed.
    pub fn configure(&self, settings: Settings) {
        let mut state = lock(&self.state);
        if state.settings == settings {
            return;
        }
        if state.proofs.solver != settings.solver {
            state.proofs = Arc::new(Proofs { solver: settings.solver.clone(), ..Proofs::default() });
            for mut idle in self.solvers().into_iter().filter_map(|solver| solver.try_lock().ok()) {
                idle.stop();
            }
        }
        state.settings = settings;
        drop(state);
        for revision in self.revisions() {
            self.revise(revision.draft.clone());
        }
        self.publisher.outdated.send_replace(());
    }

    /// Ends all work and the solvers. One that is not let go of in time ends with this process.
    pub async fn stop(&self) {
        for revision in std::mem::take(&mut lock(&self.state).documents).into_values() {
            revision.supersede();
        }
        for solver in self.solvers() {
            if let Ok(mut solver) = tokio::time::timeout(Duration::from_millis(500), solver.lock()).await {
                solver.stop();
            }
        }
    }

    fn solvers(&self) -> [&tokio::sync::Mutex<Z3>; 2] {
        [&self.checker.solver, &self.spare_solver]
    }

    fn revise(&self, draft: Draft) {
        let mut state = lock(&self.state);
        let revision = Arc::new(Revision::new(draft, state.proofs.clone()));
        if let Some(old) = state.documents.insert(revision.draft.uri.clone(), revision.clone()) {
            old.supersede();
        }
        self.checker.check(revision);
    }
}
