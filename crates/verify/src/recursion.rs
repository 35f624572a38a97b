//! Admits recursive `def`s to proofs, with what has been shown of them by induction.
//!
//! If the calls of a recursion keep to a domain and a measure falls on them, its equations have exactly one solution
//! there, so assuming them proves nothing false. The same order justifies induction: a fact holds of every call if it
//! holds of a body whenever it holds of the calls that this makes.

use liffig_logic::{Frame, Op, Term};
use liffig_semantics::{Call, Member, Recursion, Translation, occurrences};

use crate::decide::decide_certified;
use crate::termination::{Rank, Reduction, Transition, reduced};
use crate::{Decided, Obligation, Prover, Purpose, Ruling};

#[derive(Clone, Debug)]
pub struct Certificate {
    /// A formula about the parameters that all members have.
    pub domain: Term,
    pub ranks: Vec<Rank>,
    /// A number below which no value of any member lies.
    pub lower_bound: Option<Term>,
    /// For each member. The disjuncts of a condition are shown one by one.
    pub frames: Vec<Vec<Frame>>,
}

/// Proves what the certificate claims, and if all of it holds lets `translation` use the recursion.
pub fn admit(
    translation: &mut Translation,
    group: usize,
    certificate: &Certificate,
    prover: &mut Prover,
) -> Vec<Decided> {
    let Certificate { domain, lower_bound, frames, .. } = certificate;
    let Some(all) = obligations(translation, &translation.recursions()[group], certificate) else {
        return Vec::new();
    };
    let span = translation.program.defs[translation.recursions()[group].members[0].def].name_span;
    let decide = |it| Decided {
        ruling: decide_certified(translation, prover, &it),
        obligation: Obligation { span, ..it },
    };
    let decided: Vec<Decided> = all.into_iter().map(decide).collect();
    if decided.iter().all(|it| it.ruling == Ruling::Holds) {
        let facts = translation.recursions()[group].members.iter().zip(frames).map(|(member, frames)| {
            let lemma = lower_bound
                .as_ref()
                .map_or(Term::bool(true), |bound| domain.implies(&bound.le(&member.head)));
            (
                lemma,
                frames
                    .iter()
                    .map(|it| Frame { condition: domain.and(&it.condition), ..it.clone() })
                    .collect(),
            )
        });
        translation.admit(group, domain, facts.collect());
    }
    decided
}

/// Whether each variable in `term` is a parameter of every member. A call leaves any other open.
pub fn is_shared(recursion: &Recursion, term: &Term) -> bool {
    Term::free_variables([term])
        .iter()
        .all(|it| recursion.members.iter().all(|member| member.head.args().contains(it)))
}

/// `None` if the certificate does not fit the recursion.
fn obligations(
    translation: &Translation,
    recursion: &Recursion,
    certificate: &Certificate,
) -> Option<Vec<Obligation>> {
    let Certificate { domain, ranks, lower_bound, frames } = certificate;
    let fits =
        ranks.iter().map(|rank| &rank.measure.term).chain([domain]).all(|term| is_shared(recursion, term));
    (fits && frames.len() == recursion.members.len()).then_some(())?;
    let mut all = closure(recursion, domain);
    ranks.iter().all(|rank| rank.measure.exceptions.is_empty()).then_some(())?;
    let reductions = ranks.iter().cloned().map(Reduction::Rank);
    all.extend(reduced(translation, transitions(recursion, domain).iter().collect(), reductions)?);
    if let Some(bound) = lower_bound {
        all.extend(bounded_below(recursion, domain, bound)?);
    }
    for (member, frame) in
        recursion.members.iter().zip(frames).flat_map(|(member, own)| own.iter().map(move |it| (member, it)))
    {
        for condition in frame.condition.disjuncts() {
            all.extend(framed(member, domain, &Frame { condition: condition.clone(), ..frame.clone() })?);
        }
    }
    all.retain(|obligation| obligation.goal.as_bool() != Some(true));
    Some(all)
}

/// The recursive calls that are made from within `domain`.
pub fn transitions(recursion: &Recursion, domain: &Term) -> Vec<Transition> {
    let calls = recursion
        .members
        .iter()
        .enumerate()
        .flat_map(|(from, member)| member.calls.iter().map(move |it| (from, it)));
    let transitions = calls.map(|(from, Call { callee, term, known })| Transition {
        from,
        to: *callee,
        facts: domain.conjuncts().iter().chain(known).cloned().collect(),
        updates: recursion.members[*callee].arguments_of(term),
        unknowns: Vec::new(),
        triples: Vec::new(),
    });
    transitions.collect()
}

/// That those calls are within it too.
pub fn closure(recursion: &Recursion, domain: &Term) -> Vec<Obligation> {
    let calls = transitions(recursion, domain).into_iter();
    calls
        .map(|call| Obligation::new(Purpose::InDomain, call.facts, domain.substitute(&call.updates)))
        .collect()
}

/// If every call's value is at least `bound`, so is each body's.
pub fn bounded_below(recursion: &Recursion, domain: &Term, bound: &Term) -> Option<Vec<Obligation>> {
    let step = |member: &Member| {
        let hypotheses =
            member.calls.iter().map(|call| Term::all(call.known.clone()).implies(&bound.le(&call.term)));
        let step = || {
            Obligation::new(
                Purpose::InductionStep,
                hypotheses.chain([domain.clone()]).collect(),
                bound.le(&member.body),
            )
        };
        (member.head.sort().is_number() && bound.as_number().is_some()).then(step)
    };
    recursion.members.iter().map(step).collect()
}

/// The array is only read elsewhere than at the cell, or handed on in its own place to calls that the frame covers.
pub fn framed(
    member: &Member,
    domain: &Term,
    Frame { parameter, cell, condition }: &Frame,
) -> Option<Vec<Obligation>> {
    let parameters = member.head.args();
    let is_scalar =
        |variable: &Term| variable == cell || (parameters.contains(variable) && !variable.sort().is_array());
    let is_new = cell.as_variable().is_some() && !parameters.contains(cell) && !member.body.contains(cell);
    (is_new
        && parameters.contains(parameter)
        && Term::free_variables([condition, domain]).iter().all(is_scalar))
    .then_some(())?;
    let condition = domain.and(condition);
    let keeps_its_place = |call: &Term| {
        call.args().iter().zip(parameters).all(|(given, own)| (given == parameter) == (own == parameter))
    };
    let uses = occurrences(&member.body, &|term| term.args().contains(parameter));
    let steps = uses.into_iter().map(|(term, mut known)| {
        known.push(condition.clone());
        let misses_it = match term.parts() {
            (Op::Select, [_, index]) => !index.equals(cell),
            (op, _) if op == member.head.op() && keeps_its_place(&term) => {
                condition.substitute(&member.arguments_of(&term))
            }
            _ => Term::bool(false),
        };
        Obligation::new(Purpose::InductionStep, known, misses_it)
    });
    Some(steps.collect())
}
