//! How a request is answered: on a worker, from the version that it was asked about, with panics caught.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use liffig_ide::Analysis;
use liffig_verify::{Effort, NoSolver, Prover};
use tokio::sync::OwnedMutexGuard;
use tokio::time::timeout;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::Uri;

use super::peer::Peer;
use super::revision::Revision;
use super::settings::Settings;
use super::workspace::Workspace;
use crate::positions::Positions;
use crate::solver::Z3;

/// How long cancelled work gets to hand in what it has.
const GRACE: Duration = Duration::from_millis(400);

/// All that a feature needs.
pub struct Context {
    pub uri: Uri,
    pub version: i32,
    /// The best so far; proofs may still be pending.
    pub analysis: Analysis,
    pub positions: Positions,
    pub peer: Arc<Peer>,
    pub settings: Settings,
}

/// A document as it was when a request arrived.
#[derive(Clone)]
pub struct Snapshot {
    pub revision: Arc<Revision>,
    workspace: Arc<Workspace>,
}

pub fn failure() -> Error {
    Error {
        message: "Liffig failed on this request. This is a defect in the tool".into(),
        ..Error::internal_error()
    }
}

/// For a request that is well formed, but cannot be met.
pub fn refusal(message: String) -> Error {
    const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);
    Error { code: REQUEST_FAILED, message: message.into(), data: None }
}

impl Workspace {
    /// `None` if the document is not open. Call this before any `.await`.
    pub fn snapshot(self: &Arc<Self>, uri: &Uri) -> Option<Snapshot> {
        Some(Snapshot { revision: self.revision(uri)?, workspace: self.clone() })
    }

    /// The answer is `None` if the document is not open.
    pub async fn answer<T: Send + 'static>(
        self: &Arc<Self>,
        uri: Uri,
        feature: impl FnOnce(&Context) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        match self.snapshot(&uri) {
            Some(snapshot) => snapshot.run(feature).await,
            None => Ok(None),
        }
    }
}

impl Snapshot {
    pub async fn run<T: Send + 'static>(
        &self,
        feature: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<T> {
        let Snapshot { revision, workspace } = self.clone();
        let work = move || {
            feature(&Context {
                uri: revision.draft.uri.clone(),
                version: revision.draft.version,
                analysis: revision.analysis(),
                positions: revision.draft.positions.clone(),
                peer: workspace.publisher.peer(),
                settings: workspace.settings(),
            })
        };
        tokio::task::spawn_blocking(work).await.map_err(|_| failure())
    }

    /// Runs `feature` with a prover, which is cancelled by an edit, by the client, or when `budget` is spent.
    /// `None` if that gave no result in time, so that the caller can answer without it.
    pub async fn prove<T: Send + 'static>(
        &self,
        budget: Duration,
        feature: impl FnOnce(&Context, &mut Prover) -> T + Send + 'static,
    ) -> Option<T> {
        let deadline = Instant::now() + budget;
        let z3 = timeout(budget, self.workspace.spare_solver.clone().lock_owned()).await.ok()?;
        self.until(deadline, Some(z3), feature).await
    }

    /// As [`Snapshot::prove`], with no solver, so that it neither waits for other proofs nor makes them wait.
    pub async fn search_briefly<T: Send + 'static>(
        &self,
        budget: Duration,
        feature: impl FnOnce(&Context, &mut Prover) -> T + Send + 'static,
    ) -> Option<T> {
        self.until(Instant::now() + budget, None, feature).await
    }

    async fn until<T: Send + 'static>(
        &self,
        deadline: Instant,
        z3: Option<OwnedMutexGuard<Z3>>,
        feature: impl FnOnce(&Context, &mut Prover) -> T + Send + 'static,
    ) -> Option<T> {
        let wanted = Wanted(Arc::new(true.into()));
        let (revision, is_wanted) = (self.revision.clone(), wanted.0.clone());
        let work = self.run(move |context| {
            let cancelled = || {
                !is_wanted.load(Ordering::Relaxed) || revision.is_superseded() || Instant::now() > deadline
            };
            let cache = &revision.proofs.cache;
            let Some(mut z3) = z3 else {
                return feature(
                    context,
                    &mut Prover {
                        cache,
                        solver: &mut NoSolver,
                        effort: Effort::Builtin,
                        cancelled: &cancelled,
                    },
                );
            };
            z3.configure(revision.proofs.solver.as_deref());
            let solver = &mut z3.until(&cancelled);
            feature(context, &mut Prover { cache, solver, effort: Effort::Brief, cancelled: &cancelled })
        });
        tokio::time::timeout_at((deadline + GRACE).into(), work).await.ok()?.ok()
    }
}

/// A cancelled request is dropped, and this with it.
struct Wanted(Arc<AtomicBool>);

impl Drop for Wanted {
    fn drop(&mut self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp_server::ls_types::TextDocumentItem;

    use super::*;
    use crate::lsp::transport::Outgoing;

    #[tokio::test]
    async fn a_panic_in_a_feature_costs_only_that_request() {
        let workspace = Arc::new(Workspace::start(&Outgoing::start(std::io::sink()).unwrap()).unwrap());
        let uri: Uri = "untitled:1".parse().unwrap();
        workspace.open(TextDocumentItem::new(uri.clone(), "liffig".into(), 1, "S: true".into()));
        let (snapshot, budget) = (workspace.snapshot(&uri).unwrap(), Duration::from_secs(60));

        assert_eq!(snapshot.run::<()>(|_| panic!("a defect")).await, Err(failure()));
        assert_eq!(snapshot.prove::<()>(budget, |_, _| panic!("a defect")).await, None);
        assert_eq!(snapshot.prove(budget, |context, _| context.analysis.program.labels.len()).await, Some(1));
    }
}
