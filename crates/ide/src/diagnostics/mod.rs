//! What is said about a program: its problems and findings, in words.

mod code;
mod findings;
mod reference;
mod ways_in;

use liffig_check::{Finding, FindingKind, Witness};
pub(crate) use liffig_run::text::abridged;
use liffig_syntax::{End, Name, Problem, ProblemKind, Program, Span, Triple};

use crate::{Analysis, Markup};
pub use code::{Code, Severity};
pub(crate) use findings::describe as describe_finding;
pub use reference::{examples, reference};

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// What is wrong, in one line.
    pub title: String,
    /// The evidence, and why it matters.
    pub notes: Vec<String>,
    /// What to do next.
    pub help: Option<String>,
    pub related: Vec<Related>,
    /// The label in whose assertion, block or triple this stands.
    pub label: Option<Name>,
    /// The target of the triple in which this stands.
    pub target: Option<Name>,
    /// The procedure in which this stands.
    pub procedure: Option<Name>,
    pub witness: Option<Witness>,
    /// One on which `run` fails so, or never ends.
    pub input: Option<liffig_run::Bindings>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub span: Span,
    pub message: String,
}

/// How an action names the diagnostic that it fixes. The failing conjuncts of one triple share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DiagnosticId {
    pub code: Code,
    pub span: Span,
}

impl DiagnosticId {
    pub fn of_problem(problem: &Problem) -> DiagnosticId {
        DiagnosticId { code: Code::of_problem(problem.kind), span: problem.span }
    }

    pub fn of_finding(finding: &Finding) -> DiagnosticId {
        DiagnosticId { code: Code::of_finding(&finding.kind), span: finding.span }
    }
}

impl Diagnostic {
    fn new(DiagnosticId { code, span }: DiagnosticId, title: String) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity(),
            span,
            title,
            notes: vec![],
            help: None,
            related: vec![],
            label: None,
            target: None,
            procedure: None,
            witness: None,
            input: None,
        }
    }

    pub fn id(&self) -> DiagnosticId {
        DiagnosticId { code: self.code, span: self.span }
    }

    /// Title, notes and help as one plain text, which says enough by itself.
    pub fn message(&self) -> String {
        let lines: Vec<&str> =
            std::iter::once(&self.title).chain(&self.notes).chain(&self.help).map(String::as_str).collect();
        lines.join("\n")
    }

    /// Title and notes, for a hover or a tooltip.
    pub(crate) fn evidence(&self) -> Markup {
        self.notes.iter().fold(Markup::default().words(&self.title), Markup::words)
    }

    fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    fn relate(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        if span != Span::default() && span != self.span {
            self.related.push(Related { span, message: message.into() });
        }
        self
    }
}

/// Of the program and its others, in the order of the text.
pub fn diagnostics(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut all: Vec<Diagnostic> = analysis.parts().flat_map(|part| of_part(&part)).collect();
    all.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
    // Each program reports on the `def`s, axioms and lemmas that all share.
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|it| {
        it.label.is_some() || analysis.program.others.is_empty() || seen.insert((it.id(), it.title.clone()))
    });
    all
}

fn of_part(analysis: &Analysis) -> Vec<Diagnostic> {
    let program = &*analysis.program;
    let problems = program.problems.iter().map(|problem| {
        (describe_problem(program, problem), problem.label, triple_around(program, problem.span))
    });
    let dead = analysis.report.dead_triples(program);
    let findings = analysis.report.findings.iter().map(|finding| {
        let mut diagnostic = findings::describe(program, finding);
        if let (FindingKind::UnreachableLabel, Some(label)) = (&finding.kind, finding.label) {
            diagnostic = ways_in::explain(program, &dead, label, diagnostic);
        }
        (diagnostic, finding.label, finding.triple.map(|triple| &program.triples[triple]))
    });
    problems
        .chain(findings)
        .map(|(diagnostic, label, triple)| Diagnostic {
            label: label.map(|label| program.labels[label].name.clone()),
            target: triple.and_then(|triple| target_name(program, triple)),
            procedure: program.name().filter(|_| !program.shares(diagnostic.span)).cloned(),
            ..diagnostic
        })
        .collect()
}

fn describe_problem(program: &Program, problem: &Problem) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(DiagnosticId::of_problem(problem), problem.message.clone());
    if problem.kind == ProblemKind::DuplicateLabel
        && let Some(first) = program.label_named(program.source(problem.span))
    {
        diagnostic = diagnostic.relate(program.labels[first].name_span, "first declared here");
    }
    match problem.fixes.first() {
        Some(fix) => diagnostic.help(format!("{}.", fix.title)),
        None => diagnostic,
    }
}

fn triple_around(program: &Program, span: Span) -> Option<&Triple> {
    let after = program.triples.raw.partition_point(|triple| triple.span.start <= span.start);
    program.triples.raw[..after].last().filter(|triple| triple.span.contains(span))
}

fn target_name(program: &Program, triple: &Triple) -> Option<Name> {
    match triple.end {
        End::Undeclared(name) => Some(program.source(name).into()),
        _ => program.target(triple).map(|target| program.labels[target].name.clone()),
    }
}
