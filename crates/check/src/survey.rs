//! What can be seen of a program's labels and unread text without any proof.

use liffig_syntax::lines::line_start;
use liffig_syntax::{Body, Expr, ExprKind, IndexVec, LabelId, Problem, ProblemKind, Program, Span};
use liffig_verify::{Duty, Proof, words};
use rustc_hash::FxHashSet;

pub(crate) struct Survey<'p> {
    program: &'p Program,
    /// Some formula names it.
    is_named: IndexVec<LabelId, bool>,
    /// The words of lines that could not be read, outside every block.
    stray_words: FxHashSet<&'p str>,
}

impl Survey<'_> {
    pub fn new(program: &Program) -> Survey<'_> {
        let is_stray =
            |it: &&Problem| program.has_stray_text && it.label.is_none() && it.kind == ProblemKind::Syntax;
        let stray = program.problems.iter().filter(is_stray).map(|problem| problem.span);
        let lines =
            stray.map(|span| program.source(Span::new(line_start(&program.text, span.start), span.end)));
        Survey { program, is_named: named_labels(program), stray_words: lines.flat_map(words).collect() }
    }

    pub fn duty(&self, proof: &Proof, id: LabelId) -> Duty {
        let label = &self.program.labels[id];
        if self.is_named[id]
            && label.body == Body::Absent
            && label.triples.is_empty()
            && !proof.is_entered(id)
        {
            Duty::JustAName
        } else if label.is_broken || self.stray_words.contains(&*label.name) || self.is_half_typed(id) {
            Duty::Unfinished
        } else {
            Duty::Cover
        }
    }

    /// Its author has not come to the end of it, so more triples may follow.
    fn is_half_typed(&self, id: LabelId) -> bool {
        let (label, problems) = (&self.program.labels[id], &self.program.problems);
        match label.body {
            Body::Guarded { fi, .. } => fi.is_none(),
            Body::Absent if label.triples.is_empty() => {
                let first = problems.partition_point(|problem| problem.span.start < label.span.start);
                let mut own = problems[first..].iter().take_while(|problem| problem.label == Some(id));
                own.any(|problem| matches!(problem.kind, ProblemKind::Syntax | ProblemKind::Type))
            }
            _ => false,
        }
    }
}

fn formulas(program: &Program) -> impl Iterator<Item = &Expr> {
    program.labels.iter().map(|label| &label.assertion).chain(program.shared_formulas())
}

fn named_labels(program: &Program) -> IndexVec<LabelId, bool> {
    let mut is_named = program.per_label(false);
    // Only a label with no triples can be just a name.
    if program.labels.iter().all(|label| label.is_halt || !label.triples.is_empty()) {
        return is_named;
    }
    perhaps_named(program).into_iter().for_each(|label| is_named[label] = true);
    let mut note = |formula: &Expr| {
        formula.walk(&mut |part| {
            if let ExprKind::Label(label) = part.kind {
                is_named[label] = true;
            }
        });
    };
    formulas(program).for_each(&mut note);
    program.for_each_command_expr(&mut note);
    is_named
}

/// The labels that text with an error in it seems to use as formulas.
fn perhaps_named(program: &Program) -> Vec<LabelId> {
    if !program.has_errors() {
        return Vec::new();
    }
    let mut unread: Vec<Span> = program.triples.iter().filter(|it| it.is_broken).map(|it| it.span).collect();
    for formula in formulas(program) {
        formula.walk(&mut |part| unread.extend(matches!(part.kind, ExprKind::Error).then_some(part.span)));
    }
    let names: FxHashSet<&str> = unread.into_iter().flat_map(|span| words(program.source(span))).collect();
    let spelt = program.labels.indices().filter(|label| names.contains(&*program.labels[*label].name));
    spelt.chain(program.misspelt.iter().map(|(_, label)| *label)).collect()
}
