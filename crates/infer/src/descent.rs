//! Guesses the measure by which procedures that call one another end.

use liffig_logic::{Op, Sort, Term};
use liffig_semantics::Translation;
use liffig_syntax::Expr;
use liffig_verify::calls::{Descent, Site, falls_on_each_cycle};
use liffig_verify::{Effort, Outcome, Prover, follows};

/// Questions for one group. Nearly all are about a few bounds, and take microseconds.
const BUDGET: usize = 4_000;
/// Ackermann's function takes two components; a third is for a phase of its own.
const MOST_COMPONENTS: usize = 3;
const MOST_CANDIDATES: usize = 40;

pub enum Guess {
    Found(Descent),
    Pending,
    /// The site that was most often in the way.
    Stuck(usize),
}

pub fn descent(members: &[&Translation], sites: &[Site], prover: &mut Prover) -> Guess {
    let written: Vec<Option<Vec<Term>>> = members.iter().map(|it| written(it)).collect();
    let choices = members
        .iter()
        .enumerate()
        .map(|(at, it)| written[at].clone().unwrap_or_else(|| candidates(it, sites, at)));
    let mut search = DescentSearch {
        members,
        sites,
        prover,
        choices: choices.collect(),
        budget: BUDGET,
        is_pending: false,
        blamed: vec![0; sites.len()],
        is_thorough: false,
    };
    let mut found = None;
    // What is written is used as it stands, if every member has one.
    if let Some(mut measures) = written.into_iter().collect::<Option<Vec<_>>>() {
        let width = measures.iter().map(Vec::len).max().unwrap_or(0);
        measures.iter_mut().for_each(|measure| measure.resize(width, Term::int(0)));
        search.is_thorough = true;
        found = search
            .falls(&measures, members.len())
            .filter(|falls| falls_on_each_cycle(sites, falls))
            .map(|falls| Descent { measures, falls });
    } else {
        for is_thorough in [false, true] {
            (search.is_thorough, search.budget) =
                (is_thorough, if is_thorough { MOST_CANDIDATES } else { BUDGET });
            found = found.or_else(|| search.lexicographic());
        }
    }
    match found {
        Some(descent) => Guess::Found(descent),
        None if search.is_pending => Guess::Pending,
        None => Guess::Stuck((0..sites.len()).rev().max_by_key(|site| search.blamed[*site]).unwrap_or(0)),
    }
}

fn written(translation: &Translation) -> Option<Vec<Term>> {
    let program = translation.program;
    let measure: &[Expr] = &program.labels[program.start?].decreases.as_ref()?.measure;
    Some(measure.iter().map(|it| translation.term(it)).collect())
}

/// The slack of each comparison that leads to a call, then the integer parameters and their differences.
fn candidates(translation: &Translation, sites: &[Site], member: usize) -> Vec<Term> {
    let parameters =
        translation.program.procedure.iter().flat_map(|it| &it.parameters).filter(|it| !it.is_result());
    let inputs: Vec<&Term> = parameters.filter_map(|it| translation.variable(&it.name)).collect();
    let numbers = || inputs.iter().copied().filter(|it| it.sort() == Sort::Int);
    let mut found: Vec<Term> = numbers().cloned().collect();
    found.extend(numbers().flat_map(|a| numbers().filter(move |b| a != *b).map(move |b| b.minus(a))));
    let mut slacks = Vec::new();
    let known = sites.iter().filter(|site| site.caller == member).flat_map(|site| site.known.known());
    for fact in known {
        for comparison in fact.conjuncts() {
            if let (Op::Le | Op::Lt, [a, b]) = comparison.parts() {
                slacks.push(b.minus(a));
            }
        }
    }
    let is_about_inputs = |it: &Term| {
        it.sort() == Sort::Int && Term::free_variables([it]).iter().all(|free| inputs.contains(&free))
    };
    let mut all: Vec<Term> = Vec::new();
    for candidate in slacks.into_iter().filter(is_about_inputs).chain(found).chain(numbers().map(Term::abs)) {
        if !all.contains(&candidate) && all.len() < MOST_CANDIDATES {
            all.push(candidate);
        }
    }
    all.push(Term::int(0));
    all
}

struct DescentSearch<'a, 'p> {
    members: &'a [&'a Translation<'a>],
    sites: &'a [Site],
    prover: &'a mut Prover<'p>,
    /// For each member.
    choices: Vec<Vec<Term>>,
    budget: usize,
    is_thorough: bool,
    is_pending: bool,
    blamed: Vec<usize>,
}

impl DescentSearch<'_, '_> {
    fn holds(&mut self, site: &Site, measures: &[Vec<Term>], falls: bool) -> bool {
        self.budget = self.budget.saturating_sub(1);
        let obligation = site.obligation(self.members, measures, falls);
        let outcome =
            follows(self.members[site.caller], self.prover, &obligation, self.is_thorough, Effort::Instant);
        self.is_pending |= outcome == Outcome::Pending;
        outcome == Outcome::Unsat
    }

    /// Where the measures fall, among the first `count` members. `None` if they may rise.
    fn falls(&mut self, measures: &[Vec<Term>], count: usize) -> Option<Vec<bool>> {
        let mut falls = Vec::new();
        for (at, site) in self.sites.iter().enumerate() {
            let is_within = site.caller.max(site.callee) < count;
            falls.push(is_within && self.holds(site, measures, true));
            self.blamed[at] += usize::from(is_within && !falls[at]);
            if is_within && !falls[at] && !self.holds(site, measures, false) {
                return None;
            }
        }
        Some(falls)
    }

    /// Greedily: a component that falls somewhere new, and rises nowhere, never does harm.
    fn lexicographic(&mut self) -> Option<Descent> {
        let mut descent =
            Descent { measures: vec![Vec::new(); self.members.len()], falls: vec![false; self.sites.len()] };
        for _ in 0..MOST_COMPONENTS {
            descent = self.extended(&descent, 0)?;
            if falls_on_each_cycle(self.sites, &descent.falls) {
                return Some(descent);
            }
        }
        None
    }

    /// Gives one more component to `member` and to each after it.
    fn extended(&mut self, so_far: &Descent, member: usize) -> Option<Descent> {
        for candidate in self.choices[member].clone() {
            let mut next = so_far.clone();
            next.measures[member].push(candidate);
            let Some(falls) =
                Some(self.budget).filter(|it| *it > 0).and_then(|_| self.falls(&next.measures, member + 1))
            else {
                continue;
            };
            if member + 1 < self.members.len() {
                if let found @ Some(_) = self.extended(&next, member + 1) {
                    return found;
                }
            } else if falls.iter().zip(&so_far.falls).any(|(now, before)| now > before) {
                return Some(Descent { falls, ..next });
            }
        }
        None
    }
}
