//! Conjectures: formulas that might hold at a label though nobody wrote them. Each held in all sample states there.

mod bounds;
mod cases;
mod derived;
mod equations;
mod fit;
mod generalise;
mod hints;
mod ranges;
mod runs;
mod segments;
mod site;
mod span;
mod templates;

use itertools::Itertools;
use liffig_logic::Term;
use liffig_semantics::{Paths, Translation, is_informal};
use liffig_syntax::{Comparison, Expr, ExprKind, IndexVec, LabelId};
use rustc_hash::FxHashMap;

use crate::fragment::Fragment;
use crate::liveness::live;
use crate::phrasing::pairs;
use hints::Hints;
use site::Site;

/// By the method that proposes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Family {
    Bound,
    Congruence,
    Written,
    Equation,
    Segment,
    Power,
    Case,
}

pub(crate) struct Conjecture {
    pub expr: Expr,
    pub term: Term,
    pub family: Family,
    /// How unwilling a person would be to write it: its length, and more for what is far-fetched.
    pub cost: usize,
    pub variables: Vec<Term>,
    pub fragment: Fragment,
}

/// How far afield the conjectures go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Near,
    Far,
}

/// A formula, and what is added to its length to give its cost.
type Guess = (Expr, usize);

pub(crate) struct Pool<'a> {
    translation: &'a Translation<'a>,
    hints: Hints,
    sites: IndexVec<LabelId, Option<Site<'a>>>,
    pub all: Vec<Conjecture>,
    positions: FxHashMap<Term, usize>,
    /// Those that the text suggests at every label.
    written: Vec<usize>,
    /// Formulas about one cell.
    templates: Vec<Expr>,
}

impl<'a> Pool<'a> {
    /// A conjecture is to hold at a label and at all its `users`. One with none gets no conjectures.
    pub fn new(
        translation: &'a Translation<'a>,
        paths: &Paths,
        users: &IndexVec<LabelId, Vec<LabelId>>,
        inputs: usize,
        cancelled: &dyn Fn() -> bool,
    ) -> Pool<'a> {
        let (hints, live) = (Hints::new(translation, paths), live(translation, paths));
        let samples = runs::samples(translation, paths, inputs, cancelled);
        let sites = users.iter().map(|users| {
            let states = users.iter().flat_map(|it| &samples[*it]).cloned().collect();
            let variables = users.iter().flat_map(|it| &live[*it]).unique().cloned().collect();
            (!users.is_empty() && !cancelled()).then(|| Site::new(translation, &hints, states, variables))
        });
        let sites: IndexVec<LabelId, _> = sites.collect();
        let templates = templates::templates(translation, paths, &hints, &sites);
        let (all, positions, written) = Default::default();
        let mut pool = Pool { translation, hints, sites, all, positions, written, templates };
        pool.written = pool.enter(Family::Written, generalise::formulas(translation, &pool.hints));
        pool
    }

    fn enter(&mut self, family: Family, guesses: Vec<Guess>) -> Vec<usize> {
        let entered = guesses.into_iter().filter_map(|(expr, penalty)| {
            let term = Some(self.translation.formula(&expr))
                .filter(|it| it.as_bool().is_none() && !is_informal(it))?;
            let position = *self.positions.entry(term.clone()).or_insert(self.all.len());
            let cost = expr.size() + penalty;
            match self.all.get_mut(position) {
                Some(known) if cost < known.cost || (cost == known.cost && family < known.family) => {
                    (known.expr, known.cost, known.family) = (expr, cost, family)
                }
                Some(_) => {}
                None => {
                    let (variables, fragment) = (Term::free_variables([&term]), Fragment::of(&term));
                    self.all.push(Conjecture { expr, term, family, cost, variables, fragment });
                }
            }
            Some(position)
        });
        entered.unique().collect()
    }

    /// Whether a run was seen to come to `label` in a state that fits `formula`.
    pub fn has_seen(&self, label: LabelId, formula: &Term) -> bool {
        self.sites[label].as_ref().is_some_and(|site| !site.allows_in(&!formula, usize::MAX))
    }

    /// The positions of those that this reach adds at a label.
    pub fn at(&mut self, label: LabelId, reach: Reach) -> Vec<usize> {
        let Some(site) = &self.sites[label] else { return Vec::new() };
        let in_scope = self.written.iter().filter(|it| site.has_all(&self.all[**it].variables));
        let (mut found, refuted): (Vec<usize>, Vec<usize>) =
            in_scope.partition(|it| site.allows(&self.all[**it].term));
        let mut guesses = vec![
            (Family::Bound, bounds::bounds(site, &self.hints, reach)),
            (Family::Equation, equations::equations(site, &self.hints, reach)),
        ];
        guesses.extend(match reach {
            Reach::Near => [
                (Family::Congruence, [bounds::congruences(site), bounds::alternatives(site)].concat()),
                (Family::Segment, segments::segments(site, &self.hints, &self.templates)),
            ],
            Reach::Far => {
                let refuted = refuted.into_iter().map(|it| &self.all[it]).collect_vec();
                [
                    (Family::Power, bounds::powers(site)),
                    (Family::Case, cases::cases(site, &self.hints, &refuted)),
                ]
            }
        });
        // What each cell is says more than what it is below, as with any equation.
        let is_equation = |(expr, _): &Guess| {
            let claim = if let ExprKind::Quantified(it) = &expr.kind { &it.body } else { expr };
            pairs(claim).any(|(_, comparison, _)| comparison == Comparison::Eq)
        };
        let segments = guesses.iter().filter(|(family, _)| *family == Family::Segment).flat_map(|(_, it)| it);
        guesses.push((Family::Equation, segments.filter(|it| is_equation(it)).cloned().collect()));
        guesses.into_iter().for_each(|(family, guesses)| found.extend(self.enter(family, guesses)));
        found
    }
}
