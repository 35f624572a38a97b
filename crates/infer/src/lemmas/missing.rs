//! Guesses the lemma that a triple lacks, in the user's notation.
//!
//! Its conclusion is what must hold before the triple, or else relates a call in that to a call in what is known. Its
//! premises are as few of the known conjuncts as leave it true on small values, since each one burdens the induction.

use liffig_logic::Term;
use liffig_semantics::{Translation, is_informal};
use liffig_syntax::{CommandKind, Comparison, Expr, ExprKind, Triple};
use liffig_verify::lemmas::{Evidence, Lemma};
use liffig_verify::{Effort, Prover, Ruling};

use super::small_values::counterexample;
use crate::phrasing::mentions;
use crate::{Admitted, implies, precondition, simple_conjuncts, tests_in_front};

/// So many conclusions are tried for one conjunct.
const MOST_TRIED: usize = 4;

/// For all values of its variables.
pub struct Guess {
    pub premises: Vec<Expr>,
    pub conclusion: Expr,
}

/// Lemmas that can be proved, one for each conjunct of a note or of the target that needs one.
pub fn missing_lemmas(admitted: &Admitted, triple: &Triple, prover: &mut Prover) -> Vec<Guess> {
    let (translation, program) = (&admitted.translation, admitted.translation.program);
    let notes = triple.commands.iter().enumerate().filter_map(|(at, command)| match &command.kind {
        CommandKind::Note(note) => Some((at, note)),
        _ => None,
    });
    let target =
        program.target(triple).map(|label| (triple.commands.len(), &program.labels[label].assertion));
    let mut found = Vec::new();
    for (end, formula) in notes.chain(target) {
        let commands = &triple.commands[..end];
        let tests = tests_in_front(translation, commands).map(|it| simple_conjuncts(translation, &it));
        let known = [known_at_source(translation, triple), tests.unwrap_or_default()].concat();
        for goal in simple_conjuncts(translation, formula)
            .iter()
            .filter_map(|it| precondition(translation, commands, it))
        {
            let whole = without_definitions(Guess { premises: known.clone(), conclusion: goal });
            let follows = |extra: Option<&Expr>, prover: &mut Prover| {
                let facts = whole.premises.iter().chain(extra).map(|it| translation.formula(it));
                implies(
                    translation,
                    facts.chain(translation.axioms()),
                    &translation.formula(&whole.conclusion),
                    prover,
                )
            };
            if follows(None, prover) {
                continue;
            }
            let mut conclusions = links(translation, &whole);
            conclusions.retain(|link| follows(Some(link), prover));
            conclusions.push(whole.conclusion.clone());
            let mut guesses = conclusions
                .into_iter()
                .map(|conclusion| Guess { premises: whole.premises.clone(), conclusion });
            found.extend(
                guesses.by_ref().take(MOST_TRIED).find_map(|guess| provable(admitted, guess, prover)),
            );
        }
    }
    found
}

/// The label's assertion, and what the start assertion says of the constants.
fn known_at_source(translation: &Translation, triple: &Triple) -> Vec<Expr> {
    let program = translation.program;
    let conjuncts = |label: Option<_>| {
        label.into_iter().flat_map(|it: liffig_syntax::LabelId| {
            simple_conjuncts(translation, &program.labels[it].assertion)
        })
    };
    let is_lasting = |conjunct: &Expr| {
        let term = translation.formula(conjunct);
        triple.source != program.start && translation.initially(&term) == term
    };
    let all = conjuncts(program.start).filter(is_lasting).chain(conjuncts(triple.source));
    all.filter(|it| !is_informal(&translation.formula(it))).collect()
}

/// With `e` for `v` wherever `v = e` is a premise.
fn without_definitions(mut guess: Guess) -> Guess {
    let definition = |premise: &Expr| {
        let [(a, Comparison::Eq, b)] = crate::phrasing::pairs(premise).collect::<Vec<_>>()[..] else {
            return None;
        };
        let mut both = [(a, b), (b, a)].into_iter();
        both.find(|(name, value)| matches!(name.kind, ExprKind::Variable(_)) && !mentions(value, name))
            .map(|(name, value)| (name.clone(), value.clone()))
    };
    while let Some((at, (name, value))) =
        guess.premises.iter().enumerate().find_map(|(at, it)| Some((at, definition(it)?)))
    {
        guess.premises.remove(at);
        for formula in guess.premises.iter_mut().chain([&mut guess.conclusion]) {
            *formula = formula.replace(&|part| part.same(&name).then(|| value.clone()));
        }
    }
    guess
}

/// Comparisons of a recursive call in the conclusion with one of the same `def` in a premise.
fn links(translation: &Translation, guess: &Guess) -> Vec<Expr> {
    let members = || translation.recursions().iter().flat_map(|it| &it.members);
    let calls = |formulas: &[Expr]| {
        let mut found = Vec::new();
        for formula in formulas {
            formula.walk(&mut |part| {
                if let ExprKind::Call(name, _) = &part.kind
                    && members().any(|it| translation.program.defs[it.def].name == *name)
                    && !part.contains(|kind| matches!(kind, ExprKind::Bound(_)))
                {
                    found.push((name.clone(), part.clone()));
                }
            });
        }
        found
    };
    let known = calls(&guess.premises);
    let mut links = Vec::new();
    for (name, call) in calls(std::slice::from_ref(&guess.conclusion)) {
        for (_, other) in known.iter().filter(|(own, other)| *own == name && !other.same(&call)) {
            links.extend(
                [Comparison::Eq, Comparison::Le, Comparison::Ge]
                    .map(|op| Expr::compare(call.clone(), op, other.clone())),
            );
        }
    }
    links.retain(|link| !is_informal(&translation.formula(link)));
    links
}

fn provable(
    admitted: &Admitted,
    Guess { premises, conclusion }: Guess,
    prover: &mut Prover,
) -> Option<Guess> {
    let translation = &admitted.translation;
    let lemma = |premises: &[Expr]| {
        let premise = Term::all(premises.iter().map(|it| translation.formula(it)));
        Lemma::with_axioms(translation, &premise.implies(&translation.formula(&conclusion)))
    };
    let is_false = |lemma: &Lemma, prover: &mut Prover| {
        counterexample(translation.theory(), lemma.claim()).is_some()
            || matches!(
                lemma.decide(translation, &Evidence::Direct, prover, Effort::Instant).ruling,
                Ruling::Fails(_)
            )
    };
    (!is_false(&lemma(&premises), prover)).then_some(())?;
    let mut fewest = premises.clone();
    let mut largest_first = premises.clone();
    largest_first.sort_by_cached_key(|it| std::cmp::Reverse(translation.formula(it).size()));
    for premise in &largest_first {
        let fewer: Vec<Expr> = fewest.iter().filter(|it| !it.same(premise)).cloned().collect();
        if !is_false(&lemma(&fewer), prover) {
            fewest = fewer;
        }
    }
    // Small values say nothing where a `def` has no body, so the conditions on the conclusion's own numbers get a turn.
    let own = Term::free_variables([&translation.formula(&conclusion)]);
    let is_plain = |it: &&Expr| {
        !it.contains(|kind| matches!(kind, ExprKind::Call(..)))
            && Term::free_variables([&translation.formula(it)]).iter().all(|variable| own.contains(variable))
    };
    let plain: Vec<Expr> = premises.iter().filter(is_plain).cloned().collect();
    let premises = [fewest, plain].into_iter().find(|premises| {
        let lemma = lemma(premises);
        admitted.evidence(&lemma, prover).is_some_and(|(way, effort)| {
            lemma.decide(translation, &way, prover, effort).ruling == Ruling::Holds
        })
    })?;
    Some(Guess { premises, conclusion })
}
