//! What can be seen of a program's labels and unread text without any proof.

use liffig_syntax::{Expr, ExprKind, LabelId, ProblemKind, Program, Span, lines::line_start};
use rustc_hash::FxHashSet;

pub(super) struct Survey<'p> {
    /// For each label: some formula names it.
    pub is_named: Vec<bool>,
    pub is_target: Vec<bool>,
    pub has_errors: bool,
    /// The words of the start assertion and the axioms that could not be read.
    pub unread_words: FxHashSet<&'p str>,
    /// The words of lines that could not be read, outside every block.
    pub stray_words: FxHashSet<&'p str>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

impl Survey<'_> {
    pub fn new(program: &Program) -> Survey<'_> {
        let mut is_target = vec![false; program.labels.len()];
        program
            .triples
            .iter()
            .filter_map(|triple| program.target(triple))
            .for_each(|target| is_target[target] = true);
        let is_stray = |problem: &&liffig_syntax::Problem| {
            program.has_stray_text && problem.label.is_none() && problem.kind == ProblemKind::Syntax
        };
        let stray = program.problems.iter().filter(is_stray).map(|problem| problem.span);
        let lines =
            stray.map(|span| program.source(Span::new(line_start(&program.text, span.start), span.end)));
        Survey {
            is_named: named_labels(program),
            is_target,
            has_errors: program.has_errors(),
            unread_words: unread_words(program),
            stray_words: lines.flat_map(words).collect(),
        }
    }
}

fn named_labels(program: &Program) -> Vec<bool> {
    let mut is_named = vec![false; program.labels.len()];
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
    program.labels.iter().map(|label| &label.assertion).for_each(&mut note);
    program
        .axioms
        .iter()
        .map(|axiom| &axiom.formula)
        .chain(program.defs.iter().flat_map(|def| &def.body))
        .for_each(&mut note);
    program.for_each_command_expr(&mut note);
    is_named
}

/// The labels that text with an error in it seems to use as formulas.
fn perhaps_named(program: &Program) -> Vec<LabelId> {
    if !program.has_errors() {
        return Vec::new();
    }
    let mut unread: Vec<Span> = program.triples.iter().filter(|it| it.is_broken).map(|it| it.span).collect();
    let assertions = program.labels.iter().map(|label| &label.assertion);
    for formula in assertions.chain(program.defs.iter().flat_map(|def| &def.body)) {
        formula.walk(&mut |part| unread.extend(matches!(part.kind, ExprKind::Error).then_some(part.span)));
    }
    let names: FxHashSet<&str> = unread.into_iter().flat_map(|span| words(program.source(span))).collect();
    let spelt = (0..program.labels.len()).filter(|label| names.contains(&*program.labels[*label].name));
    spelt.chain(program.misspelt.iter().map(|(_, label)| *label)).collect()
}

/// Of each conjunct of the background with an error in it, or in a `def` that it calls.
fn unread_words(program: &Program) -> FxHashSet<&str> {
    let is_unread = |formula: &Expr| formula.contains(|kind| matches!(kind, ExprKind::Error));
    let has_broken_def = program.defs.iter().flat_map(|def| &def.body).any(is_unread);
    let start = program.start.map(|start| &program.labels[start].assertion);
    let mut open: Vec<&Expr> =
        start.into_iter().chain(program.axioms.iter().map(|axiom| &axiom.formula)).collect();
    let (mut found, mut followed) = (FxHashSet::default(), FxHashSet::default());
    while let Some(formula) = open.pop() {
        for conjunct in formula.conjuncts() {
            if is_unread(conjunct)
                || (has_broken_def && conjunct.contains(|kind| matches!(kind, ExprKind::Call(..))))
            {
                found.extend(words(program.source(conjunct.span)));
            }
            conjunct.walk(&mut |part| match part.kind {
                ExprKind::Label(label) if followed.insert(label) => {
                    open.push(&program.labels[label].assertion)
                }
                _ => {}
            });
        }
    }
    found
}
