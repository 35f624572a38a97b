//! The words for what verifying finds: what is wrong, the evidence, and what to do next.

use liffig_check::{
    Claim, Conjunct, Contradiction, Finding, FindingKind, Gap, MeasureFault, Obstacle, Reason, Safety,
    Witness,
};
use liffig_logic::SolverError;
use liffig_run::Bindings;
use liffig_syntax::{Command, CommandKind, ExprKind, LabelId, ProblemKind, ProcId, Program, Triple, print};

use super::{Diagnostic, DiagnosticId, Severity, abridged};

pub fn describe(program: &Program, finding: &Finding) -> Diagnostic {
    let site = Site { program, finding };
    let label = site.label();
    match &finding.kind {
        FindingKind::Gap(gap) => site.gap(gap),
        FindingKind::UnreachableGuard => site.unreachable_guard(),
        FindingKind::UnreachableLabel => site
            .say(format!("{label} cannot be reached from {}", site.name(program.start, "the start")))
            .note("No path of guards that can hold leads here, so this block never runs.")
            .help(format!("Add a triple that goes to {label}, or remove the label.")),
        FindingKind::Contradiction(contradiction) => site.contradiction(*contradiction),
        FindingKind::False { claim, witness } => Diagnostic {
            witness: Some(witness.clone()),
            input: witness.input.clone(),
            ..site.refuted(claim, witness)
        },
        FindingKind::Unproved { claim, reason } => site.unproved(claim, reason),
        FindingKind::NoSolver { error, checks } => {
            let checks = if *checks == 1 { "1 check is".to_owned() } else { format!("{checks} checks are") };
            let notice = site.say(format!("{checks} unproved for want of a working Z3 solver"));
            match error {
                SolverError::Absent(advice) => notice.help(advice),
                _ => notice.note(error.to_string()).help("`liffig doctor` tests the solver."),
            }
        }
        FindingKind::MayNotTerminate { cycle, written, input: Some(input) } => {
            site.never_ends(input, written.map(|it| site.endless(cycle, Some(it))))
        }
        FindingKind::MayNotTerminate { cycle, written, input: None } => site.endless(cycle, *written),
        FindingKind::Disputed(title) => site
            .say(format!("The audit disputes what was called proved: {}", abridged(title)))
            .note("The solver finds a state that breaks it. This is a defect in Liffig or in the solver.")
            .help("Do not rely on this proof, and please report the program."),
        FindingKind::Unaudited(error) => site
            .say("The audit is incomplete for want of a working Z3 solver".to_owned())
            .note(error.to_string()),
        FindingKind::EndlessCalls(callee) => site.endless_calls(*callee),
        FindingKind::Limit(text) => site.say(text.clone()),
    }
}

fn base_case(def: &str) -> String {
    format!(
        "Give `{def}` a base case that every call approaches, negative arguments included: `n <= 0`, not `n = 0`."
    )
}

struct Site<'a> {
    program: &'a Program,
    finding: &'a Finding,
}

impl Site<'_> {
    fn say(&self, title: String) -> Diagnostic {
        Diagnostic::new(DiagnosticId::of_finding(self.finding), format!("{}.", title.trim_end_matches('.')))
    }

    fn name(&self, label: Option<LabelId>, otherwise: &str) -> String {
        label.map_or_else(|| otherwise.to_owned(), |label| format!("`{}`", self.program.labels[label].name))
    }

    fn label(&self) -> String {
        self.name(self.finding.label, "this label")
    }

    fn triple(&self) -> Option<&Triple> {
        self.finding.triple.map(|triple| &self.program.triples[triple])
    }

    fn target(&self) -> String {
        self.name(self.triple().and_then(|triple| self.program.target(triple)), "the target")
    }

    fn gap(&self, gap: &Gap) -> Diagnostic {
        let label = self.label();
        let has_triples =
            self.finding.label.is_some_and(|label| !self.program.labels[label].triples.is_empty());
        let missing = gap.missing.as_ref().filter(|missing| missing.kind != ExprKind::Bool(true));
        let missing = missing.map(|missing| abridged(&print(missing, self.program)));
        let (title, help) = match missing {
            _ if !has_triples => {
                (format!("{label} has no triples yet"), format!("Add a triple from {label}."))
            }
            Some(case) => (
                format!("No guard of {label} covers the case `{case}`"),
                format!("Add a triple with the guard `{case}`, or rule the case out in the assertion."),
            ),
            None => (
                format!("The guards of {label} do not cover its assertion"),
                "Add a triple for the missing case, or rule the case out in the assertion.".to_owned(),
            ),
        };
        let state = gap.witness.as_ref().map(|witness| &witness.before).filter(|state| !state.0.is_empty());
        let mut diagnostic = self.say(title).help(help).note(match state {
            Some(state) => format!("A run would be stuck here with {state}."),
            None => "A run would be stuck here.".to_owned(),
        });
        if gap.informal {
            let has_prose = self.program.problems.iter().any(|problem| problem.kind == ProblemKind::Informal);
            diagnostic = diagnostic.note(match has_prose {
                true => "The prose may rule this out, but prose is not used in proofs.",
                false => "What fills the hole in the assertion may rule this out.",
            });
        }
        Diagnostic { witness: gap.witness.clone(), ..diagnostic }
    }

    fn unreachable_guard(&self) -> Diagnostic {
        let label = self.label();
        let diagnostic = self
            .say(format!("This guard can never hold at {label}"))
            .note(format!("No state fits both it and the assertion of {label}, so its commands never run."))
            .help("Correct the guard or the assertion, or remove the triple.");
        match self.finding.label {
            Some(id) => diagnostic.relate(self.program.labels[id].assertion.span, "what holds at the label"),
            None => diagnostic,
        }
    }

    fn contradiction(&self, contradiction: Contradiction) -> Diagnostic {
        let consequence = "Anything follows from a contradiction, so a proof that rests on it says nothing.";
        match contradiction {
            Contradiction::Assertion => self
                .say(format!("No state fits the assertion of {}", self.label()))
                .note(consequence)
                .help("Look for conjuncts that exclude each other, or that the start assertion excludes."),
            Contradiction::Axioms => self
                .say("The axioms contradict each other or the start assertion".to_owned())
                .note(consequence)
                .help("Correct or remove an axiom."),
        }
    }

    fn refuted(&self, claim: &Claim, witness: &Witness) -> Diagnostic {
        let label = self.label();
        let strengthen = format!("If no run gets here in this state, strengthen the assertion of {label}.");
        let mut diagnostic = match claim {
            Claim::Establishes(conjunct) => self
                .say(format!(
                    "The triple from {label} to {} does not establish `{}`",
                    self.target(),
                    abridged(&conjunct.text)
                ))
                .help(format!("{strengthen} Otherwise correct the guard or the commands.")),
            Claim::Note(conjunct) => self
                .say(format!("The note `{}` can be false here", abridged(&conjunct.text)))
                .help(format!("{strengthen} Otherwise correct the note.")),
            Claim::Safe { kind: Safety::Range(callee), term, condition } if condition == "false" => self
                .say(format!(
                    "`{}` passes an array with an allocated range where any index may be used",
                    abridged(term)
                ))
                .help(format!(
                    "Say in the start assertion of {} which part of it is allocated.",
                    self.procedure(*callee)
                )),
            Claim::Safe { kind, term, condition } => {
                let danger = match kind {
                    Safety::Index => "can be out of range",
                    Safety::Divisor => "can divide by zero",
                    Safety::Exponent => "can have a negative exponent",
                    Safety::Overflow(width) => &format!("can overflow `{}`", width.name()),
                    Safety::Ends(_) => "may not end",
                    Safety::Choice => "can have nothing to choose from",
                    Safety::Extreme => "can have an empty range",
                    Safety::Start(_) => "does not establish the start assertion of the callee",
                    Safety::Range(_) => "can reach outside the allocated range",
                };
                self.say(format!("`{}` {danger}: it needs `{}`", abridged(term), abridged(condition)))
                    .help(format!("{strengthen} Otherwise test for it in the guard."))
            }
            Claim::Decreases(measure) => Diagnostic {
                severity: Severity::Error,
                ..self
                    .say(format!("The measure `{}` fails to decrease, or is negative", abridged(measure)))
                    .help("Correct it, or remove the `decreases` line to have a measure inferred.")
            },
            Claim::Lemma(text) => self
                .say(format!("The lemma `{}` is false", abridged(text)))
                .help("Correct it, or add a premise that rules this out. A lemma may not assume the start assertion."),
            Claim::Covered | Claim::Satisfiable | Claim::WellFounded(_) => {
                self.say(format!("It is false that {}", self.statement(claim)))
            }
        };
        if let Claim::Lemma(_) = claim {
            if !witness.before.0.is_empty() {
                diagnostic = diagnostic.note(format!("It fails for {}.", witness.before));
            }
        } else if witness.before.0.is_empty() {
            diagnostic = diagnostic.note("It fails whatever the state before.");
        } else {
            diagnostic = diagnostic.note(format!("Before: {}", witness.before));
        }
        if !witness.after.0.is_empty() {
            diagnostic = diagnostic.note(format!("After: {}", witness.after));
        }
        if !witness.chosen.is_empty() {
            let names =
                witness.chosen.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" and ");
            diagnostic = diagnostic
                .note(format!("A `def` with no body can be any function. This fails for some {names}, such as the one shown, which is zero or false elsewhere."))
                .help(format!("Give {names} a body, or state what is needed in an axiom or the start assertion."));
        }
        let calls = self.triple().into_iter().flat_map(|triple| &triple.commands);
        let is_earlier = |it: &&Command| {
            !matches!(claim, Claim::Safe { .. } | Claim::Note(_)) || it.span.end <= self.finding.span.start
        };
        if witness.input.is_none()
            && let Some(callee) = calls
                .filter(is_earlier)
                .filter_map(
                    |it| if let CommandKind::Call(call) = &it.kind { Some(call.callee) } else { None },
                )
                .next_back()
        {
            let callee = self.procedure(callee);
            diagnostic = diagnostic.note(format!(
                "Of a call, only the callee's `H` is known. If {callee} never does this, say so there."
            ));
        }
        for name in &witness.overhanging {
            diagnostic = diagnostic
                .note(format!("Outside its allocated range, the cells of `{name}` have no known values."));
        }
        if let Some(input) = &witness.input {
            let which =
                if input.0.is_empty() { "on any input".to_owned() } else { format!("on the input {input}") };
            let choices = witness
                .choices
                .as_ref()
                .map(|it| format!(", when it chooses {} (`--seed {}`)", it.values, it.seed));
            let which = which + &choices.unwrap_or_default();
            let start = match self.program.name() {
                Some(name) => format!("of `{name}`"),
                None => format!("from {}", self.name(self.program.start, "the start")),
            };
            diagnostic = diagnostic.note(format!("A run {start} really fails here {which}.")).help(
                "No stronger assertion can mend this. Correct the code, or what it is said to establish.",
            );
        }
        if witness.is_beside_prose {
            diagnostic = diagnostic.note(
                "The program is wrong whatever the prose means: if the prose rules this state out, it is itself false on this run.",
            );
        }
        self.point_at_conjunct(diagnostic, claim, "fails")
    }

    fn unproved(&self, claim: &Claim, reason: &Reason) -> Diagnostic {
        let diagnostic = self.say(format!("It is not proved that {}", self.statement(claim)));
        let diagnostic = match (reason, claim) {
            (Reason::Prose, _) => diagnostic.note("It is prose, and prose is never proved.").help("Write it as a formula."),
            (Reason::InformalPremise, Claim::Lemma(_)) => diagnostic
                .note("The formal part of the axioms is not enough, and prose is not used in proofs.")
                .help("Write the axioms as formulas."),
            (Reason::Undecided(_) | Reason::Axiom(_) | Reason::Unconfirmed | Reason::NotImplied, Claim::Lemma(_)) => diagnostic
                .note("Neither a proof, directly or by induction, nor a counterexample was found. Until it is proved, no check uses it.")
                .help("State a step of its proof as a lemma above it, or make it more general, so that an induction can assume more."),
            (Reason::InformalPremise, _) => diagnostic
                .note("The formal part of what is known here is not enough, and prose and holes are not used in proofs.")
                .help(format!("Write what is needed as a formula in the assertion of {}.", self.label())),
            (Reason::UnfoundedDef(name), _) => diagnostic
                .note(format!("It depends on `{name}`, which is not used until it is shown to terminate."))
                .help(base_case(name)),
            (Reason::Untranslated, _) => self
                .say(format!("Part of the block {} could not be translated for the prover", self.label()))
                .note("This is a defect in the tool, not in the program. Nothing that depends on it is proved."),
            (Reason::OutsideDomain, Claim::Safe { kind: Safety::Ends(def), term, condition }) => {
                let def = &self.program.defs[*def].name;
                self.say(format!("The call `{}` lies outside where `{def}` is shown to end", abridged(term)))
                    .note(format!("That takes `{}`, which is false here, so it may never return.", abridged(condition)))
                    .help(format!("Correct the arguments. {}", base_case(def).replacen("Give", "Or give", 1)))
            }
            (_, Claim::Safe { kind: Safety::Ends(_), condition, .. }) if condition == "false" => diagnostic
                .note("A run evaluates every argument and operand, even one on which the value does not depend.")
                .help("Put each recursive call in a branch of `c ? e : f` that the base case does not take."),
            (_, Claim::Safe { kind: Safety::Ends(def), condition, .. }) => {
                let def = &self.program.defs[*def].name;
                diagnostic
                .note(format!("`{def}` is shown to end only there, so this call may never return."))
                .help(format!("Make sure of `{}` in the guard or the assertion. {}", abridged(condition), base_case(def).replacen("Give", "Or give", 1)))
            }
            (_, Claim::WellFounded(name)) => diagnostic
                .note("Until it is, no proof uses its body.")
                .help(base_case(name)),
            (_, Claim::Satisfiable) => diagnostic
                .note("If none does, the proof holds only because anything follows from a contradiction.")
                .help("Check that the axioms agree with each other and with the assertions."),
            (Reason::NotImplied | Reason::OutsideDomain, _) => diagnostic
                .note("It stands in a recursive `def`, where it is needed for all arguments that the recursion might reach.")
                .help("Test for it within the `def`, before the term that needs it."),
            (Reason::Axiom(axiom), _) => diagnostic
                .note(format!(
                    "It is false without `{}`. With it, no proof was found, and no counterexample could be confirmed.",
                    abridged(self.program.source(*axiom))
                ))
                .help("It may be false. If it is true, a note `{ … }` with the needed case of the axiom can lead the proof.")
                .relate(*axiom, "no counterexample can be confirmed against this axiom"),
            (Reason::Unconfirmed, _) => diagnostic
                .note("The solver holds it to be false, but its counterexample could not be confirmed: it may be irrational or infinite.")
                .help(format!("Look for what the assertion of {} leaves unsaid.", self.label())),
            (Reason::Undecided(obstacle), _) => diagnostic
                .note("Neither a proof nor a counterexample was found within the budget.")
                .help(self.way_round(obstacle, claim)),
        };
        self.point_at_conjunct(diagnostic, claim, "is not proved")
    }

    fn way_round(&self, obstacle: &Obstacle, claim: &Claim) -> String {
        let label = self.label();
        let place = if *claim == Claim::Covered {
            format!("in the assertion of {label}")
        } else {
            "in a note `{ … }`".to_owned()
        };
        match obstacle {
            Obstacle::Recursion(name) => format!(
                "It may need a lemma about `{name}` that takes an induction. State that fact on a line `lemma …`, and the tool looks for the induction."
            ),
            Obstacle::Aggregate => "It may need a fact about a sum, product or count that takes an induction. State that fact on a line `lemma …`, and the tool looks for the induction.".to_owned(),
            Obstacle::Nonlinear => format!(
                "Products, quotients and powers of variables are hard. Give one step of the algebra, or a bound on a factor, {place}."
            ),
            Obstacle::ManyCommands(count) => {
                format!(
                    "The triple makes {count} changes at once. A label halfway, saying what holds there, makes two easier triples."
                )
            }
            Obstacle::Existence => {
                format!("A value must be found for an `exists`. Say which value it is {place}.")
            }
            Obstacle::Quantifiers => {
                format!("The right case of a `forall` or a segment must be found. State that case {place}.")
            }
            Obstacle::ManyCases => format!(
                "There are many cases to go through. Split them with guards, or at a label after {label}."
            ),
        }
    }

    fn statement(&self, claim: &Claim) -> String {
        let label = self.label();
        match claim {
            Claim::Establishes(conjunct) => {
                format!(
                    "the triple from {label} to {} establishes `{}`",
                    self.target(),
                    abridged(&conjunct.text)
                )
            }
            Claim::Note(conjunct) => format!("the note `{}` holds", abridged(&conjunct.text)),
            Claim::Safe { kind: Safety::Ends(_), term, condition } if condition == "false" => {
                format!("`{}` ends", abridged(term))
            }
            Claim::Safe { term, condition, .. } => {
                format!("`{}` holds, which `{}` needs", abridged(condition), abridged(term))
            }
            Claim::Covered => format!("the guards of {label} cover its assertion"),
            Claim::Satisfiable if self.triple().is_some() => {
                "the axioms allow any state in which this triple is taken".to_owned()
            }
            Claim::Satisfiable => "any state fits the start assertion and the axioms".to_owned(),
            Claim::Decreases(measure) => {
                format!("the measure `{}` decreases and is not negative", abridged(measure))
            }
            Claim::Lemma(text) => format!("the lemma `{}` holds", abridged(text)),
            Claim::WellFounded(name) => format!("the recursion of `{name}` ends"),
        }
    }

    fn point_at_conjunct(&self, diagnostic: Diagnostic, claim: &Claim, outcome: &str) -> Diagnostic {
        let (Claim::Establishes(conjunct) | Claim::Note(conjunct)) = claim else { return diagnostic };
        let Conjunct { span, text, via } = conjunct;
        via.iter().fold(
            diagnostic.relate(*span, format!("`{}` {outcome}", abridged(text))),
            |diagnostic, step| {
                diagnostic
                    .relate(*step, format!("required through `{}`", abridged(self.program.source(*step))))
            },
        )
    }

    fn procedure(&self, id: ProcId) -> String {
        self.program
            .callees
            .get(id)
            .and_then(Program::name)
            .map_or("the callee".to_owned(), |name| format!("`{name}`"))
    }

    fn endless_calls(&self, callee: ProcId) -> Diagnostic {
        let diagnostic = self
            .say(format!("The recursion through this call of {} may not terminate", self.procedure(callee)));
        match self.program.start.and_then(|start| self.program.labels[start].decreases.as_ref()) {
            Some(decreases) => diagnostic
                .note(format!("`{}` is not shown to fall here, and to stay above zero.", abridged(self.program.source(decreases.span))))
                .help("It must be an integer in terms of the parameters. State what makes it fall in this label's assertion.")
                .relate(decreases.span, "the written measure"),
            None => diagnostic
                .note("No measure of the parameters was found that falls at each call and is bounded below.")
                .help("If there is one, write it after the start assertion as `decreases e`."),
        }
    }

    /// `measured` says why a written measure does not end it.
    fn never_ends(&self, input: &Bindings, measured: Option<Diagnostic>) -> Diagnostic {
        let on = if input.0.is_empty() {
            String::new()
        } else {
            format!(" on the input {}", abridged(&input.to_string()))
        };
        let mut diagnostic = self
            .say(format!("The loop through {} never ends{on}", self.label()))
            .note("It is proved that a run which takes the first enabled triple at each label stays in this loop.")
            .help("Change a guard or a command so that some measure falls, or rule the input out in the start assertion.");
        if let Some(Diagnostic { notes, related, .. }) = measured {
            diagnostic.notes.extend(notes);
            diagnostic.related = related;
        }
        Diagnostic { severity: Severity::Warning, input: Some(input.clone()), ..diagnostic }
    }

    fn endless(&self, cycle: &[LabelId], written: Option<(LabelId, MeasureFault)>) -> Diagnostic {
        let closing = cycle.first().filter(|first| cycle.len() == 1 || cycle.last() != Some(first));
        let names: Vec<&str> =
            cycle.iter().chain(closing).map(|label| &*self.program.labels[*label].name).collect();
        let diagnostic = self.say(format!("The cycle {} may not terminate", abridged(&names.join(" -> "))));
        let written =
            written.and_then(|(id, fault)| Some((id, self.program.labels[id].decreases.as_ref()?, fault)));
        let Some((id, decreases, fault)) = written else {
            return diagnostic
                .note("No measure was found that decreases each time round and is bounded below.")
                .help("If there is one, write it after the assertion as `decreases e`, with its bound in the assertion.");
        };
        let label = self.name(Some(id), "");
        let (why, help) = match fault {
            MeasureFault::SmallSteps => (
                "it is a real that falls, but by ever smaller steps, so it can fall for ever".to_owned(),
                "Use a measure that falls by a fixed step, or keep the steps large by a bound in the assertion.".to_owned(),
            ),
            MeasureFault::InnerLoop => (
                format!("it falls each time round {label}, but says nothing of the loops within"),
                "Give each inner loop a `decreases` of its own.".to_owned(),
            ),
            MeasureFault::TooManyPaths => (
                format!("there are too many ways round from {label} to {label} to check them all"),
                "Use a measure that no single triple increases.".to_owned(),
            ),
            MeasureFault::Undecided => (
                "it is neither proved to fall and stay above zero, nor shown not to".to_owned(),
                format!("State its bound, and the facts that make it fall, in the assertion of {label}."),
            ),
        };
        let measure = abridged(self.program.source(decreases.span));
        diagnostic
            .note(format!("`{measure}` is not shown to work: {why}."))
            .help(help)
            .relate(decreases.span, "the written measure")
    }
}
