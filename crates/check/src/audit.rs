//! The whole ledger for an outside solver: as one SMT-LIB script, or asked of it one obligation at a time.

use std::time::Duration;

use liffig_infer::Admitted;
use liffig_logic::builtin::Expect;
use liffig_logic::smt::{self, Limits, Plain};
use liffig_logic::{Answer, Op, Query, Solver, SolverError, Term, Theory};
use liffig_semantics::{Translation, is_informal};
use liffig_syntax::{LabelId, Program, Span};
use liffig_verify::{Decided, LARGEST_QUERY, Obligation, Proof, Prover, Purpose, Ruling};

use crate::{Claim, Coverage, Finding, FindingKind, Report, Status, Verdict, tally};

/// Z3's two engines each settle what the other cannot.
const ATTEMPTS: [Limits; 2] = [
    Limits { resources: 400_000, deadline: Duration::from_secs(2), incremental: true },
    Limits { resources: 4_000_000, deadline: Duration::from_secs(5), incremental: false },
];
/// After so many unconfirmed obligations in a file, the rest get only the first attempt.
const PATIENCE: usize = 10;
/// The standard's limit on steps, so that a replay ends. It is lifted again because Z3 counts reading against it.
const CHECK: &str = "(set-option :reproducible-resource-limit 2000000)\n(check-sat)\n\
                     (set-option :reproducible-resource-limit 0)\n(reset)\n";

/// What the solver said of the obligations that were called proved.
#[derive(Clone, Debug, Default)]
pub struct Audit {
    pub confirmed: usize,
    /// Their titles.
    pub unconfirmed: Vec<String>,
    pub disputed: usize,
}

struct Entry<'a> {
    title: String,
    decided: &'a Decided,
    /// Its denial. `None` if that is too large to write out.
    query: Option<Query<'a>>,
}

impl<'a> Entry<'a> {
    fn new(translation: &'a Translation, theory: &'a Theory, decided: &'a Decided) -> Entry<'a> {
        let denied = decided.obligation.denied();
        let fits = denied.iter().all(|fact| fact.size() <= LARGEST_QUERY);
        let query = fits.then(|| Query { theory, ..translation.query(denied) });
        let within = translation.program.name().map_or(String::new(), |name| format!("{name}: "));
        Entry { title: within + &title(&decided.obligation, translation.program), decided, query }
    }
}

type Reader<'r> = dyn FnMut(&Program, &mut Report, Vec<Entry>, &mut dyn Solver) + 'r;

/// Checks a file, and hands on the obligations of each program in turn, with its report. Those of a `def` stand
/// before all that use it or its lemmas.
fn with_ledger(file: &Program, prover: &mut Prover, read: &mut Reader) -> Report {
    let (mut parts, mut reports) = (Vec::new(), Vec::new());
    for program in file.with_others() {
        let admitted = Admitted::new(program, prover);
        let translation = &admitted.translation;
        let mut proof = Proof::new(translation, prover);
        proof.uses_memory = false;
        let mut report = crate::complete(&admitted, &mut proof, prover, None);
        let of_defs =
            admitted.decided.iter().flat_map(|(theory, all)| all.iter().map(move |it| (theory, it)));
        let all = of_defs.chain(proof.all_results().map(|it| (translation.theory(), it)));
        // Every triple is asked whether it is dead, and none has to be.
        let owed = all
            .filter(|(_, it)| !matches!(it.obligation.purpose, Purpose::Dead) || it.ruling == Ruling::Holds);
        let entries = owed.map(|(theory, decided)| Entry::new(translation, theory, decided));
        read(program, &mut report, entries.collect(), prover.solver);
        reports.push(report);
        drop(proof);
        parts.push(admitted);
    }
    let recursions = crate::file::recursions(&parts, &mut reports, prover);
    for (id, decided) in recursions.iter().flat_map(|it| &it.decided) {
        let translation = &parts[id.index()].translation;
        let entry = Entry::new(translation, translation.theory(), decided);
        read(translation.program, &mut reports[id.index()], vec![entry], prover.solver);
    }
    crate::file::joined(file, reports, &recursions)
}

/// Each `check-sat` in it answers `unsat` only if its obligation holds. The prover only supplies measures and lemmas.
pub fn smt_script(program: &Program, prover: &mut Prover) -> String {
    let mut script = String::new();
    let report = with_ledger(program, prover, &mut |_, _, entries, _| {
        for Entry { title, query, .. } in entries {
            let text = query.as_ref().map_or("; too large to write out\n".into(), |it| Plain::new(it).text);
            script +=
                &format!("\n; {title}\n(set-info :smt-lib-version 2.6)\n(set-logic ALL)\n{text}{CHECK}");
        }
    });
    format!(
        "; Each obligation is denied in turn: `unsat` means that it holds.\n\
         ; Liffig's own verdict is {}: {}.\n{script}",
        report.verdict.name(),
        tally(program, &report)
    )
}

/// As [`crate::check`], and then has the solver prove again each obligation that was ruled to hold.
pub fn audit(program: &Program, prover: &mut Prover) -> Report {
    let (mut audit, mut trouble) = (Audit::default(), None);
    let mut report = with_ledger(program, prover, &mut |program, report, entries, solver| {
        for Entry { title, decided, query } in
            entries.into_iter().filter(|it| it.decided.ruling == Ruling::Holds)
        {
            let is_patient = audit.unconfirmed.len() < PATIENCE;
            match query.map_or(Ok(Answer::Unknown), |query| second_opinion(&query, solver, is_patient)) {
                Ok(Answer::Unsat) => audit.confirmed += 1,
                // A goal with prose in it is written out stronger than it is.
                Ok(Answer::Sat(_) | Answer::Unconfirmed) if !is_informal(&decided.obligation.goal) => {
                    audit.disputed += 1;
                    dispute(report, program, &decided.obligation, title);
                }
                answer => {
                    trouble = trouble.take().or(answer.err());
                    audit.unconfirmed.push(title);
                }
            }
        }
    });
    let span = program.start.map(|start| program.labels[start].name_span).unwrap_or_default();
    let notice = |error| Finding { kind: FindingKind::Unaudited(error), span, label: None, triple: None };
    report.findings.extend(trouble.map(notice));
    Report { audit: Some(audit), ..report }
}

fn second_opinion(query: &Query, solver: &mut dyn Solver, is_patient: bool) -> Result<Answer, SolverError> {
    let in_time = |answer| if answer == Err(SolverError::TimedOut) { Ok(Answer::Unknown) } else { answer };
    let plain = Plain::new(query);
    for limits in ATTEMPTS {
        let answer = in_time(plain.ask(solver, limits))?;
        if answer != Answer::Unknown || !is_patient {
            return Ok(answer);
        }
    }
    // Where the laws say too little, only a state that the evaluator confirms can dispute a proof.
    let answer = in_time(smt::decide(query, Expect::Sat, solver, ATTEMPTS[0]))?;
    Ok(if matches!(answer, Answer::Sat(_)) { answer } else { Answer::Unknown })
}

/// It can only worsen the report.
fn dispute(report: &mut Report, program: &Program, obligation: &Obligation, title: String) {
    let Obligation { span, label, triple, .. } = *obligation;
    (report.verdict, report.terminates) = (Verdict::Failed, false);
    match (triple, label, &obligation.purpose) {
        (Some(triple), ..) => report.triples[triple] = report.triples[triple].max(Status::Unproved),
        (None, Some(label), Purpose::Covered) => report.labels[label].coverage = Coverage::Unproved,
        _ => {}
    }
    let span = triple.filter(|_| span == Span::default()).map_or(span, |it| program.triples[it].span);
    report.findings.push(Finding { kind: FindingKind::Disputed(title), span, label, triple });
}

/// On one line: ``A, triple 1, to H: establishes `i <= n` ``.
fn title(obligation: &Obligation, program: &Program) -> String {
    let name = |label: LabelId| &*program.labels[label].name;
    let of_triple = obligation.triple.and_then(|id| {
        let triple = &program.triples[id];
        let nth = 1 + program.labels[triple.source?].triples.iter().position(|it| *it == id)?;
        let target = program.target(triple).map(|target| format!(", to {}", name(target)));
        Some(format!("{}, triple {nth}{}", name(triple.source?), target.unwrap_or_default()))
    });
    let of_def = || {
        program.defs.iter().find(|it| it.span.contains(obligation.span)).map(|it| format!("def {}", it.name))
    };
    let place = of_triple.or(obligation.label.map(|it| name(it).to_owned())).or_else(of_def);
    let claim = match (&obligation.purpose, Claim::of(obligation, program)) {
        (_, Claim::Establishes(conjunct)) => format!("establishes `{}`", conjunct.text),
        (_, Claim::Note(conjunct)) => format!("the note `{}` holds", conjunct.text),
        (_, Claim::Safe { term, condition, .. }) => format!("`{term}` is safe, as `{condition}`"),
        (_, Claim::Decreases(measure)) => format!("`{measure}` decreases"),
        (_, Claim::Lemma(text)) => format!("the lemma `{text}` holds"),
        (Purpose::Covered, _) => "some triple is enabled".into(),
        (Purpose::Finished, _) => "the text is finished".into(),
        (Purpose::Dead, _) => "is never taken".into(),
        (Purpose::Ranks, _) => match obligation.goal.parts() {
            (Op::Le, [floor, _]) if *floor == Term::int(-1) => "the measure is bounded below".into(),
            (Op::Le, _) => "the measure does not rise".into(),
            _ => "the measure falls".into(),
        },
        (Purpose::InDomain, _) => "a call keeps to the domain".into(),
        _ => "a step in the proof of a lemma".into(),
    };
    place.map(|it| format!("{it}: {claim}")).unwrap_or(claim).replace(char::is_control, " ")
}
