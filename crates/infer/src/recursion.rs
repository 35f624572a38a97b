//! Looks for a certificate for each recursive `def`: a domain, measures, and lemmas that hold by induction.

use liffig_logic::builtin::Expect;
use liffig_logic::{Axis, Frame, Sort, Term, Theory};
use liffig_semantics::{Domain, Member, Recursion, Translation};
use liffig_syntax::{DefId, Program};
use liffig_verify::lemmas::Settled;
use liffig_verify::recursion::{Certificate, admit, bounded_below, closure, framed, is_shared, transitions};
use liffig_verify::termination::Rank;
use liffig_verify::{Decided, Effort, Obligation, Outcome, Prover, Ruling};

use crate::measures::{Ranker, candidates};

/// So many of the parameters may be restricted, and so many domains are searched for a measure. The pairs of bounds
/// on four parameters are already several hundred.
const MOST_RESTRICTED: usize = 4;
const MOST_DOMAINS: usize = 16;

/// A program's translation, with each recursion that `verify` has admitted.
pub struct Admitted<'p> {
    pub translation: Translation<'p>,
    /// For each certificate and lemma: the theory in which its obligations were decided, and those.
    pub decided: Vec<(Theory, Vec<Decided>)>,
    /// The `def`s that are not shown to end.
    pub unfounded: Vec<DefId>,
    /// How many recursions a greater effort may yet admit.
    pub pending: usize,
    /// How each of the program's lemmas has ended.
    pub lemmas: Vec<Settled>,
    /// For each recursion, what falls on its calls.
    pub(crate) measures: Vec<Vec<Term>>,
}

impl<'p> Admitted<'p> {
    pub fn new(program: &'p Program, prover: &mut Prover) -> Admitted<'p> {
        let mut it = Admitted {
            translation: Translation::new(program),
            decided: Vec::new(),
            unfounded: Vec::new(),
            pending: 0,
            lemmas: Vec::new(),
            measures: Vec::new(),
        };
        for group in 0..it.translation.recursions().len() {
            let (mut certificate, mut is_pending) = search(&it.translation, group, prover);
            if certificate.is_none() && !is_pending {
                it.translation.take_lazily(group);
                (certificate, is_pending) = search(&it.translation, group, prover);
            }
            it.measures.push(
                certificate.iter().flat_map(|it| &it.ranks).map(|rank| rank.measure.term.clone()).collect(),
            );
            if let Some(certificate) = certificate {
                let theory = it.translation.theory().clone();
                let decided = admit(&mut it.translation, group, &certificate, prover);
                is_pending = decided.iter().any(|it| it.ruling == Ruling::PENDING);
                it.decided.push((theory, decided));
            }
            match &it.translation.recursions()[group] {
                Recursion { domain: Domain::Shown(_), .. } => {}
                _ if is_pending => it.pending += 1,
                recursion => it.unfounded.extend(recursion.members.iter().map(|member| member.def)),
            }
        }
        it.add_lemmas(prover);
        it
    }
}

/// The translation that proofs use.
pub fn translate<'p>(program: &'p Program, prover: &mut Prover) -> Translation<'p> {
    Admitted::new(program, prover).translation
}

/// Also whether a greater effort may yet find one.
fn search(translation: &Translation, group: usize, prover: &mut Prover) -> (Option<Certificate>, bool) {
    let mut search = CertificateSearch {
        translation,
        recursion: &translation.recursions()[group],
        prover,
        is_pending: false,
    };
    (search.certificate(), search.is_pending)
}

struct CertificateSearch<'a, 'p> {
    translation: &'a Translation<'a>,
    recursion: &'a Recursion,
    prover: &'a mut Prover<'p>,
    is_pending: bool,
}

impl CertificateSearch<'_, '_> {
    fn certificate(&mut self) -> Option<Certificate> {
        let (domain, ranks) = self.domain()?;
        let mut bounds = [1, 0].into_iter().map(Term::int);
        let lower_bound = bounds.find(|bound| self.all_hold(bounded_below(self.recursion, &domain, bound)));
        let frames = self.recursion.members.iter().map(|member| self.frames(member, &domain)).collect();
        Some(Certificate { domain, ranks, lower_bound, frames })
    }

    /// The arguments on which the recursion ends: all, or else such as `n >= 0`.
    fn domain(&mut self) -> Option<(Term, Vec<Rank>)> {
        let mut tries = 0..=MOST_DOMAINS;
        let restricted = std::iter::once_with(|| restrictions(self.recursion)).flatten();
        for domain in std::iter::once(Term::bool(true)).chain(restricted) {
            if !self.is_pending
                && self.all_hold(Some(closure(self.recursion, &domain)))
                && tries.next().is_some()
                && let Some(ranks) = self.ranks_within(&domain)
            {
                return Some((domain, ranks));
            }
        }
        None
    }

    fn ranks_within(&mut self, domain: &Term) -> Option<Vec<Rank>> {
        let members = self.recursion.members.iter();
        let mut measures: Vec<_> =
            members.flat_map(|member| candidates::for_def(self.translation, member.def)).collect();
        measures.retain(|measure| is_shared(self.recursion, &measure.term));
        let mut ranker = Ranker::new(self.translation, self.prover, Effort::Instant);
        ranker.is_ground_only = domain.as_bool().is_none();
        let ranking = ranker.rank(&transitions(self.recursion, domain), &measures);
        self.is_pending |= ranker.is_pending;
        Some(ranking.ok()?.into_iter().map(|component| component.rank).collect())
    }

    /// For each array parameter, the cells beyond an integer parameter on which the value does not depend.
    fn frames(&mut self, member: &Member, domain: &Term) -> Vec<Frame> {
        let (cell, parameters) = (Term::variable("#cell", Sort::Int), member.head.args());
        let frame = |parameter: &Term, condition: &Term| Frame {
            parameter: parameter.clone(),
            cell: cell.clone(),
            condition: condition.clone(),
        };
        let mut found = Vec::new();
        for array in parameters.iter().filter(|parameter| matches!(parameter.sort(), Sort::Array(_))) {
            let ends = parameters.iter().filter(|end| end.sort() == Sort::Int);
            let is_matrix = member
                .body
                .any(&mut |it| matches!(it.args(), [read, at] if read == array && at.as_pair().is_some()));
            let places = if is_matrix {
                Axis::BOTH.map(|axis| cell.coordinate(axis)).into()
            } else {
                vec![cell.clone()]
            };
            let widest_first =
                ends.flat_map(|end| places.iter().map(move |at| (end, at))).flat_map(|(end, at)| {
                    [[-1, 0, 1].map(|by| end.offset(by).lt(at)), [1, 0, -1].map(|by| at.lt(&end.offset(by)))]
                });
            let sides = widest_first.filter_map(|sides| {
                sides.into_iter().find(|side| self.all_hold(framed(member, domain, &frame(array, side))))
            });
            found.push(frame(array, &Term::some(sides)));
        }
        found.retain(|frame| frame.condition.as_bool() != Some(false));
        found
    }

    fn all_hold(&mut self, obligations: Option<Vec<Obligation>>) -> bool {
        let mut holds = |it: &Obligation| {
            self.prover.ask(&self.translation.query(it.denied()), Expect::ProofOnly, Effort::Instant)
                == Outcome::Unsat
        };
        obligations.is_some_and(|all| all.iter().all(&mut holds))
    }
}

/// One or two simple bounds on the integer parameters, the weaker first.
fn restrictions(recursion: &Recursion) -> Vec<Term> {
    let parameters = recursion.members.iter().take(1).flat_map(|member| member.head.args());
    let integers: Vec<&Term> = parameters
        .filter(|it| it.sort() == Sort::Int && is_shared(recursion, it))
        .take(MOST_RESTRICTED)
        .collect();
    let mut bounds = Vec::new();
    for slack in [0, 1] {
        bounds.extend(integers.iter().map(|parameter| Term::int(slack).le(parameter)));
        for (low, high) in integers.iter().flat_map(|low| integers.iter().map(move |high| (low, high))) {
            bounds.extend((low != high).then(|| low.le(&high.offset(1 - slack))));
        }
    }
    let pairs = bounds.iter().enumerate().flat_map(|(at, a)| bounds[..at].iter().map(|b| b.and(a)));
    let mut pairs: Vec<Term> = pairs.collect();
    pairs.sort_by_key(Term::size);
    [bounds, pairs].concat()
}
