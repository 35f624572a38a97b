//! Only the last passes learn that the solver is missing, so that notice would blink at every keystroke. It is
//! kept from one version to the next until they have had their say.

use std::sync::{Arc, Mutex};

use liffig_check::{Finding, FindingKind};
use liffig_ide::Analysis;
use liffig_syntax::Span;

use crate::threads::lock;

/// The notice as last shown, and the length of the text at that time.
#[derive(Default)]
pub struct StandingNotice(Mutex<Option<(Finding, usize)>>);

impl StandingNotice {
    /// `edit` is where the text has changed since.
    pub fn carried_into(&self, analysis: &Analysis, edit: Option<usize>, is_done: bool) -> Analysis {
        let (mut standing, mut analysis) = (lock(&self.0), analysis.clone());
        let length = analysis.program.text.len();
        let own = analysis
            .report
            .findings
            .iter()
            .find(|finding| matches!(finding.kind, FindingKind::NoSolver { .. }));
        if own.is_some() || is_done {
            *standing = own.map(|finding| (finding.clone(), length));
        } else if let Some((old, old_length)) = standing.take() {
            let moved = |offset: usize| match edit {
                Some(edit) if edit <= offset => (offset + length).saturating_sub(old_length),
                _ => offset,
            };
            let span = Span::at(moved(old.span.start)).cover(Span::at(moved(old.span.end)));
            let notice = Finding { span, label: analysis.program.label_at(span.start), ..old };
            Arc::make_mut(&mut analysis.report).findings.push(notice.clone());
            *standing = Some((notice, length));
        }
        analysis
    }
}
