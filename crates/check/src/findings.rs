//! Turns the rulings in the ledger into findings.

use crate::{Coverage, Status};
use liffig_infer::{Admitted, missing_guard};
use liffig_logic::{Number, SolverError, State, Term};
use liffig_semantics::{Condition, Safety};
use liffig_syntax::{Expr, ExprKind, IndexVec, LabelId, ProblemKind, Program, Span, TripleId};
use liffig_verify::{Consistency, Decided, Judge, Obligation, Outcome, Proof, Prover, Purpose, Ruling, Unit};
use rustc_hash::FxHashSet;

use crate::blame::Inputs;
use crate::obstacle::reason;
use crate::witness::Scene;
use crate::{Claim, Finding, FindingKind, Gap, LabelReport, Reason, Report, Witness};

pub(crate) struct Findings<'p> {
    program: &'p Program,
    pub found: Vec<Finding>,
    repeats: Vec<Finding>,
    /// How many questions a greater effort has yet to try.
    pub pending: usize,
    /// Some recursion may yet be shown to end.
    awaits_defs: bool,
    pub measures: IndexVec<LabelId, Vec<String>>,
    /// The first error, the first check that it left open, and how many it did.
    without_solver: Option<(SolverError, Span, usize)>,
}

impl<'p> Findings<'p> {
    pub fn new(admitted: &Admitted<'p>) -> Findings<'p> {
        let program = admitted.translation.program;
        let (found, repeats, without_solver) = Default::default();
        let (pending, measures) = (admitted.pending, program.per_label(Vec::new()));
        let mut findings =
            Findings { program, found, repeats, pending, awaits_defs: pending > 0, measures, without_solver };
        for def in admitted.unfounded.iter().map(|def| &program.defs[*def]) {
            let kind = FindingKind::Unproved {
                claim: Claim::WellFounded(def.name.clone()),
                reason: Reason::NotImplied,
            };
            findings.add(kind, def.name_span, None, None);
        }
        findings
    }

    pub fn add(&mut self, kind: FindingKind, span: Span, label: Option<LabelId>, triple: Option<TripleId>) {
        self.found.push(Finding { kind, span, label, triple });
    }

    fn add_at(&mut self, kind: FindingKind, obligation: &Obligation) {
        self.add(kind, obligation.span, obligation.label, obligation.triple);
    }

    pub fn report_start(&mut self, judge: &Judge, prover: &mut Prover) {
        let Some(start) = self.program.start else { return };
        let facts = vec![judge.translation.assertion(start).clone()];
        let (span, label) = (self.program.labels[start].name_span, Some(start));
        match &judge.consistency {
            Consistency::Shown | Consistency::AxiomsInDoubt => {}
            Consistency::Contradiction(cause) => {
                self.add(FindingKind::Contradiction(*cause), span, label, None)
            }
            Consistency::Open(Outcome::Pending) => self.pending += 1,
            Consistency::Open(outcome) => {
                let obligation =
                    Obligation { span, label, ..Obligation::new(Purpose::Covered, facts, Term::bool(false)) };
                self.report_open(judge, prover, outcome, Claim::Satisfiable, &obligation);
            }
        }
    }

    pub fn report_lemma(&mut self, judge: &Judge, prover: &mut Prover, position: usize, decided: &Decided) {
        let Decided { obligation, ruling } = decided;
        let claim = Claim::of(obligation, self.program);
        match ruling {
            Ruling::Holds => {}
            Ruling::Unfinished if !self.program.problems.is_empty() => {}
            Ruling::Unfinished => {
                self.add_at(FindingKind::Unproved { claim, reason: Reason::Untranslated }, obligation)
            }
            Ruling::Open(Outcome::Pending) => self.pending += 1,
            Ruling::Fails(state) => {
                let scene = Scene {
                    translation: judge.translation,
                    state,
                    roots: &obligation.roots(),
                    known: &obligation.known(),
                };
                let witness = scene.against_lemma(&self.program.lemmas[position].formula);
                self.add_at(FindingKind::False { claim, witness }, obligation);
            }
            _ => self.report_doubt(judge, prover, decided),
        }
    }

    pub fn report_block(&mut self, proof: &Proof, prover: &mut Prover, label: LabelId, inputs: &Inputs) {
        let results = proof.results(Unit::Block(label));
        self.pending += results.iter().filter(|it| it.ruling == Ruling::PENDING).count();
        // Sibling guards often need the same condition, and its failure is one mistake.
        let mut unsafe_terms = FxHashSet::default();
        for (position, Decided { obligation, ruling }) in results.iter().enumerate() {
            match ruling {
                _ if matches!(obligation.purpose, Purpose::Covered)
                    && proof.coverage(label) == Coverage::Gap =>
                {
                    let state = if let Ruling::Fails(state) | Ruling::FailsFormally(state) = ruling {
                        Some(&**state)
                    } else {
                        None
                    };
                    self.report_gap(&proof.judge, prover, obligation, state);
                }
                Ruling::Fails(state) => {
                    let witness = Witness {
                        input: inputs.get(&(label, position)).map(|crash| crash.input.clone()),
                        choices: inputs.get(&(label, position)).and_then(|crash| crash.trail.choices.clone()),
                        ..witness(&proof.judge, obligation, state)
                    };
                    self.add_at(
                        FindingKind::False { claim: Claim::of(obligation, self.program), witness },
                        obligation,
                    );
                    if matches!(obligation.purpose, Purpose::Safe(_))
                        && !unsafe_terms.insert(&obligation.goal)
                    {
                        self.repeats.extend(self.found.pop());
                    }
                }
                _ => {}
            }
        }
        for own in results.chunk_by(|a, b| a.obligation.triple == b.obligation.triple) {
            let doubt = own.iter().find(|it| it.ruling.status() == Status::Unproved);
            let is_refuted = own[0]
                .obligation
                .triple
                .map_or(proof.coverage(label) == Coverage::Gap, |it| proof.status(it) == Status::False);
            doubt
                .filter(|_| !is_refuted)
                .into_iter()
                .for_each(|doubt| self.report_doubt(&proof.judge, prover, doubt));
        }
        // Nothing is left unfinished in silence: if the text has no hole or error, the translation is at fault.
        if results.iter().any(|it| it.ruling == Ruling::Unfinished)
            && !self.program.problems_of_file().any(|it| it.kind.is_error() || it.kind == ProblemKind::Hole)
        {
            let kind = FindingKind::Unproved { claim: Claim::Covered, reason: Reason::Untranslated };
            self.add(kind, self.program.labels[label].name_span, Some(label), None);
        }
    }

    fn report_gap(
        &mut self,
        judge: &Judge,
        prover: &mut Prover,
        obligation: &Obligation,
        state: Option<&State>,
    ) {
        let (translation, known, stuck) = (judge.translation, obligation.known(), !&obligation.goal);
        let (missing, roots) = match obligation
            .label
            .zip(state)
            .filter(|(label, _)| !self.program.labels[*label].triples.is_empty())
        {
            Some((label, state)) => {
                (missing_guard(translation, prover, label, &known, &stuck, state), vec![stuck])
            }
            None => (Some(Expr::new(ExprKind::Bool(true))), known[1..].to_vec()),
        };
        let witness = state.map(|state| {
            Scene { translation, state, roots: &roots, known: &known }.witness(&Vec::new(), None)
        });
        let informal = judge.informal_premise(obligation).is_some();
        self.add_at(FindingKind::Gap(Gap { missing, witness, informal }), obligation);
    }

    fn report_doubt(&mut self, judge: &Judge, prover: &mut Prover, Decided { obligation, ruling }: &Decided) {
        let claim =
            if *ruling == Ruling::Vacuous { Claim::Satisfiable } else { Claim::of(obligation, self.program) };
        match ruling {
            Ruling::Unfounded(_) if self.awaits_defs => {}
            Ruling::Open(Outcome::Sat(_))
                if obligation.goal.as_bool() == Some(false)
                    && matches!(&claim, Claim::Safe { kind: Safety::Ends(_), condition, .. } if condition != "false") =>
            {
                self.add_at(FindingKind::Unproved { claim, reason: Reason::OutsideDomain }, obligation)
            }
            Ruling::Open(outcome) => self.report_open(judge, prover, outcome, claim, obligation),
            _ => self.add_at(
                FindingKind::Unproved { claim, reason: reason(judge, prover, obligation, ruling) },
                obligation,
            ),
        }
    }

    fn report_open(
        &mut self,
        judge: &Judge,
        prover: &mut Prover,
        outcome: &Outcome,
        claim: Claim,
        obligation: &Obligation,
    ) {
        let kind = match (outcome, reason(judge, prover, obligation, &Ruling::Open(outcome.clone()))) {
            (Outcome::TooLarge, _) => {
                FindingKind::Limit("Written out in full, this check is too large to attempt".into())
            }
            (Outcome::NoSolver(error), Reason::Undecided(_)) => {
                let (_, first, checks) =
                    self.without_solver.get_or_insert((error.clone(), obligation.span, 0));
                return (*first, *checks) = (obligation.span.min(*first), *checks + 1);
            }
            (_, reason) => FindingKind::Unproved { claim, reason },
        };
        self.add_at(kind, obligation);
    }

    pub fn into_report(mut self, proof: &Proof) -> Report {
        let program = self.program;
        if let Some((error, span, checks)) = self.without_solver.take() {
            self.add(FindingKind::NoSolver { error, checks }, span, program.label_at(span.start), None);
        }
        for span in proof.judge.translation.oversized() {
            let text =
                format!("This power has more than {} bits, the limit on a number's size", Number::MOST_BITS);
            self.add(FindingKind::Limit(text), span, program.label_at(span.start), None);
        }
        self.found.sort_by_key(|finding| finding.span);
        let mut conclusion = proof.conclusion(self.pending == 0);
        if self.awaits_defs {
            let waiting = proof.all_results().filter(|it| {
                matches!(it.obligation.purpose, Purpose::Safe(Condition { kind: Safety::Ends(_), .. }))
            });
            for triple in
                waiting.filter(|it| it.ruling != Ruling::Holds).filter_map(|it| it.obligation.triple)
            {
                conclusion.triples[triple] = conclusion.triples[triple].max(Status::Pending);
            }
        }
        let labels = conclusion
            .coverage
            .into_iter()
            .zip(self.measures)
            .map(|(coverage, measure)| LabelReport { coverage, measure });
        Report {
            verdict: conclusion.verdict,
            terminates: conclusion.terminates,
            triples: conclusion.triples,
            labels: labels.collect(),
            findings: self.found,
            repeats: self.repeats,
            pending: self.pending,
            others: Vec::new(),
            audit: None,
        }
    }
}

/// It shows the changes to those variables that the claim mentions.
fn witness(judge: &Judge, obligation: &Obligation, state: &State) -> Witness {
    let written = if let Purpose::Establishes(goal) | Purpose::Note(goal) = &obligation.purpose {
        Some(&goal.term)
    } else {
        None
    };
    let scene = Scene {
        translation: judge.translation,
        state,
        roots: &obligation.roots(),
        known: &obligation.known(),
    };
    let is_beside_prose = judge.informal_premise(obligation).is_some();
    Witness { is_beside_prose, ..scene.witness(&obligation.updates, written) }
}
