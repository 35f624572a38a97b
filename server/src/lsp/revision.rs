//! One version of a document. Its text never changes; what is known of it grows.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use liffig_ide::Analysis;
use liffig_syntax::Parser;
use liffig_verify::Cache;
use tokio::sync::watch;
use tower_lsp_server::ls_types::Uri;

use super::notice::StandingNotice;
use crate::analysis::{glance, parse};
use crate::positions::Positions;
use crate::threads::lock;

#[derive(Clone)]
pub struct Draft {
    pub uri: Uri,
    pub version: i32,
    pub positions: Positions,
    /// Where the last edit was.
    pub focus: Option<usize>,
    /// Shared by all versions of the document, so that each parse builds on the one before.
    pub parser: Arc<Mutex<Parser>>,
    /// Also shared by all versions.
    pub notice: Arc<StandingNotice>,
}

/// What proofs are made with. Results of one solver are not kept for another.
#[derive(Default)]
pub struct Proofs {
    pub solver: Option<String>,
    pub cache: Cache,
}

pub struct Revision {
    pub draft: Draft,
    pub proofs: Arc<Proofs>,
    first: OnceLock<Analysis>,
    /// Also wakes its watchers when the revision is superseded.
    improved: watch::Sender<Option<Analysis>>,
    superseded: AtomicBool,
}

impl Revision {
    pub fn new(draft: Draft, proofs: Arc<Proofs>) -> Revision {
        Revision {
            draft,
            proofs,
            first: OnceLock::new(),
            improved: watch::Sender::new(None),
            superseded: false.into(),
        }
    }

    /// The best so far. Whoever asks first makes the first analysis, so this is not for the handlers' thread.
    pub fn analysis(&self) -> Analysis {
        let improved = self.improved.borrow().clone();
        improved.unwrap_or_else(|| self.first.get_or_init(|| self.first_analysis()).clone())
    }

    fn first_analysis(&self) -> Analysis {
        let program = parse(&mut lock(&self.draft.parser), &self.draft.positions.text());
        glance(&program, &self.proofs.cache, self.draft.focus, &|| self.is_superseded())
    }

    pub fn improve(&self, analysis: Analysis) {
        self.improved.send_replace(Some(analysis));
    }

    /// Waits until an improved analysis is `enough`, or no better one will come.
    pub async fn improved_until(&self, enough: impl Fn(&Analysis) -> bool) {
        let is_over = |analysis: &Option<Analysis>| {
            self.is_superseded() || analysis.as_ref().is_some_and(|it| it.report.pending == 0 || enough(it))
        };
        let _ = self.improved.subscribe().wait_for(is_over).await;
    }

    pub fn supersede(&self) {
        self.superseded.store(true, Ordering::SeqCst);
        self.improved.send_modify(|_| {});
    }

    pub fn is_superseded(&self) -> bool {
        self.superseded.load(Ordering::SeqCst)
    }
}
