//! Symbolic execution: a triple's statements as a list of steps, all in terms of the state before it.

use std::cell::OnceCell;
use std::ops::Index;

use liffig_logic::{Sort, Term};
use liffig_module::{Expr, Place, Range, Statement, StatementKind};
use liffig_syntax::{self as syntax, Command, Comparison, IndexVec, Span, Triple, TripleId};

use crate::terms::Scope;
use crate::{
    Condition, Goal, Informal, Invocation, Safety, Translation, ends_of_width, is_informal, printed, sort_of,
    weakened,
};

/// A value larger than this gets a name, so that `x := x+x; x := x+x; …` does not grow exponentially.
const LARGEST_UNNAMED: usize = 400;

/// Variables with their new values. They take effect together.
pub type Updates = Vec<(Term, Term)>;

#[derive(Clone, Debug, Default)]
pub struct Path {
    /// Up to the first hole.
    pub steps: Vec<Step>,
    /// They include the hidden record of what has been printed.
    pub updates: Updates,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub kind: StepKind,
    /// A formula, but for `Print` and `Define`.
    pub term: Term,
    pub span: Span,
    /// What has changed before this step.
    pub so_far: Updates,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Test,
    /// Comes before the step that needs it.
    Safe(Condition),
    /// One conjunct of a note.
    Note(Goal),
    Print,
    /// Later steps and the updates use this variable for the term.
    Define(Term),
    /// This variable is the value that is chosen, between the ends if there are any. The term says so.
    Choose(Term, Option<(Term, Term)>),
    /// The term is what the callee's contract says of what it leaves.
    Call(Invocation),
    Hole,
}

/// `first`, then `second`.
pub fn compose(first: &Updates, second: &Updates) -> Updates {
    let kept =
        first.iter().filter(|(variable, _)| second.iter().all(|(other, _)| other != variable)).cloned();
    second.iter().map(|(variable, value)| (variable.clone(), value.substitute(first))).chain(kept).collect()
}

impl Step {
    /// What may be assumed once this step is passed.
    pub fn fact(&self) -> Option<Term> {
        match &self.kind {
            StepKind::Test | StepKind::Choose(..) | StepKind::Call(_) => Some(self.term.clone()),
            // A run may pass a condition that is only sufficient without meeting it.
            StepKind::Safe(condition) => condition.is_exact().then(|| self.term.clone()),
            StepKind::Note(_) => Some(self.term.clone()).filter(|note| !is_informal(note)),
            StepKind::Define(variable) => Some(variable.equals(&self.term)),
            StepKind::Print | StepKind::Hole => None,
        }
    }

    /// The variables for the values that it leaves open. Their names tell them apart only within one path.
    pub fn unknowns(&self) -> Vec<&Term> {
        match &self.kind {
            StepKind::Choose(value, _) => vec![value],
            StepKind::Call(call) => call.unknowns.iter().map(|(_, value)| value).collect(),
            StepKind::Test
            | StepKind::Safe(_)
            | StepKind::Note(_)
            | StepKind::Print
            | StepKind::Define(_)
            | StepKind::Hole => Vec::new(),
        }
    }
}

impl Path {
    /// That every test passes, given [`Path::definitions`].
    pub fn enabled(&self) -> Term {
        Term::all(
            self.steps
                .iter()
                .filter(|step| matches!(step.kind, StepKind::Test))
                .map(|step| step.term.clone()),
        )
    }

    /// Whether some part of it could not be translated.
    pub fn is_untranslated(&self) -> bool {
        let mut terms =
            self.steps.iter().map(|step| &step.term).chain(self.updates.iter().map(|(_, value)| value));
        terms.any(|term| term.has_opaque(Informal::Error as u8))
    }

    /// Equations that only name the values which its tests read, and so rule out no state.
    pub fn definitions(&self) -> impl Iterator<Item = Term> {
        let last_test = self.steps.iter().rposition(|step| matches!(step.kind, StepKind::Test)).unwrap_or(0);
        self.steps[..last_test]
            .iter()
            .filter(|step| matches!(step.kind, StepKind::Define(_)))
            .filter_map(Step::fact)
    }

    /// Whether some value was so large that it got a name.
    pub fn has_names(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.kind, StepKind::Define(_)))
    }

    /// All that is known at the end.
    pub fn facts(&self) -> impl Iterator<Item = Term> {
        self.steps.iter().filter_map(Step::fact)
    }

    /// The weakest precondition of `term` under the updates.
    pub fn before(&self, term: &Term) -> Term {
        if self.updates.is_empty() { term.clone() } else { term.substitute(&self.updates) }
    }

    /// `term` speaks of the state after the steps so far.
    fn push(&mut self, kind: StepKind, term: &Term, span: Span) {
        self.add(kind, self.before(term), span);
    }

    /// `term` speaks of the state before the triple.
    pub(crate) fn add(&mut self, kind: StepKind, term: Term, span: Span) {
        self.steps.push(Step { kind, term, span, so_far: self.updates.clone() });
    }

    /// A variable for what the next command leaves in `name`.
    pub(crate) fn unknown(&self, name: &str, sort: Sort) -> Term {
        let count = self
            .steps
            .iter()
            .filter(|step| matches!(step.kind, StepKind::Choose(..) | StepKind::Call(_)))
            .count();
        Term::variable(format!("#after{count}.{name}"), sort)
    }

    /// `value` speaks of the state before the triple.
    pub(crate) fn set(&mut self, variable: &Term, mut value: Term, span: Span) {
        if value.size() > LARGEST_UNNAMED && !is_informal(&value) {
            let name = Term::variable(format!("#value.{:x}", value.fingerprint()), value.sort());
            self.steps.push(Step {
                kind: StepKind::Define(name.clone()),
                term: value,
                span,
                so_far: self.updates.clone(),
            });
            value = name;
        }
        match self.updates.iter_mut().find(|(other, _)| other == variable) {
            Some(update) => update.1 = value,
            None => self.updates.push((variable.clone(), value)),
        }
    }
}

/// The path of each triple, worked out when first asked for.
pub struct Paths<'a> {
    translation: &'a Translation<'a>,
    paths: IndexVec<TripleId, OnceCell<Path>>,
}

impl<'a> Paths<'a> {
    pub fn new(translation: &'a Translation<'a>) -> Paths<'a> {
        Paths { translation, paths: translation.program.triples.iter().map(|_| OnceCell::new()).collect() }
    }
}

impl Index<TripleId> for Paths<'_> {
    type Output = Path;

    fn index(&self, triple: TripleId) -> &Path {
        self.paths[triple].get_or_init(|| self.translation.path(&self.translation.program.triples[triple]))
    }
}

impl Translation<'_> {
    pub fn path(&self, triple: &Triple) -> Path {
        self.path_of(&triple.commands)
    }

    pub fn path_of(&self, commands: &[Command]) -> Path {
        let mut path = Path::default();
        self.module.statements(commands).iter().for_each(|statement| self.execute(&mut path, statement));
        path
    }

    fn execute(&self, path: &mut Path, &Statement { ref kind, span }: &Statement) {
        let term = |expr: &Expr| self.term_in(expr, &Scope::default());
        match kind {
            // Coverage is asked of the state before the triple, so no test may depend on what is left open.
            StatementKind::Assume(_)
                if path
                    .steps
                    .iter()
                    .any(|it| matches!(it.kind, StepKind::Choose(..) | StepKind::Call(_))) =>
            {
                path.add(StepKind::Test, self.mark(Informal::Error, Sort::Bool), span)
            }
            StatementKind::Choose(place, range) => self.choose(path, place, range.as_ref(), span),
            StatementKind::Call(call, arguments) => {
                self.require_safety(path, arguments);
                self.invoke(path, call, arguments, span);
            }
            StatementKind::Assume(test) => {
                self.require_safety(path, [test]);
                path.push(StepKind::Test, &term(test), span);
            }
            StatementKind::Assert(note) => {
                for goal in self.goals_of(note) {
                    // What it says whatever its prose means can be false, and is all that may be assumed.
                    let formal = is_informal(&goal.term).then(|| weakened(&goal.term));
                    for claim in formal.iter().chain([&goal.term]).filter(|it| it.as_bool() != Some(true)) {
                        path.push(StepKind::Note(goal.clone()), claim, span);
                    }
                }
            }
            StatementKind::Assign(pairs) => {
                self.require_safety(
                    path,
                    pairs.iter().map(|(place, _)| &place.expr).chain(pairs.iter().map(|(_, value)| value)),
                );
                for (place, value) in pairs {
                    self.require_fit(path, value, self.program.variables[place.variable].width);
                }
                for (place, value) in pairs.iter().filter(|(place, _)| place.expr.ty.is_array()) {
                    if let Some((condition, term)) = self.copy_safety(&place.expr, value, span) {
                        path.push(StepKind::Safe(condition), &term, span);
                    }
                }
                let now = |expr: &Expr| path.before(&term(expr));
                let writes: Vec<_> = pairs
                    .iter()
                    .map(|(place, value)| (place.variable, place.index.as_ref().map(now), now(value)))
                    .collect();
                for (variable, index, value) in writes {
                    let variable = &self.variables[variable];
                    path.set(
                        variable,
                        index.map_or(value.clone(), |index| path.before(variable).store(&index, &value)),
                        span,
                    );
                }
            }
            StatementKind::Print(value) => {
                self.require_safety(path, [value]);
                let value = term(value);
                let (set, place) = printed(&value);
                path.push(StepKind::Print, &value, span);
                path.set(&set, path.before(&set.store(&place, &Term::bool(true))), span);
            }
            StatementKind::Hole => path.push(StepKind::Hole, &Term::bool(true), span),
        }
    }

    fn choose(&self, path: &mut Path, place: &Place, range: Option<&Range>, span: Span) {
        self.require_safety(
            path,
            std::iter::once(&place.expr).chain(range.into_iter().flat_map(|it| [&it.low, &it.high])),
        );
        let now = |path: &Path, expr: &Expr| path.before(&self.term_in(expr, &Scope::default()));
        let ends = range.map(|it| (now(path, &it.low), now(path, &it.high)));
        if let Some(((low, high), range)) = ends.as_ref().zip(range) {
            let [first, last] = [&range.low, &range.high]
                .map(|end| end.source.written().unwrap_or(syntax::Expr::new(syntax::ExprKind::Hole)));
            let formula = syntax::Expr::compare(first, Comparison::Le, last);
            let condition = Condition { kind: Safety::Choice, needed_by: span, formula, in_recursion: false };
            path.add(StepKind::Safe(condition), low.le(high), span);
        }
        let width = self.program.variables[place.variable].width;
        range.iter().flat_map(|it| [&it.low, &it.high]).for_each(|end| self.require_fit(path, end, width));
        let ends = ends.or(width.map(|it| ends_of_width(it).map(|end| Term::number(end, Sort::Int)).into()));
        let (variable, value) =
            (&self.variables[place.variable], path.unknown("any", sort_of(place.expr.ty)));
        let index = place.index.as_ref().map(|index| now(path, index));
        let known = Term::all(ends.iter().map(|(low, high)| value.within(low, high)));
        path.add(StepKind::Choose(value.clone(), ends), known, span);
        path.set(
            variable,
            index.map_or(value.clone(), |index| path.before(variable).store(&index, &value)),
            span,
        );
    }

    pub(crate) fn require_fit(&self, path: &mut Path, value: &Expr, width: Option<liffig_syntax::Width>) {
        if let Some((condition, term, span)) = self.storable(value, width) {
            path.push(StepKind::Safe(condition), &term, span);
        }
    }

    fn require_safety<'a, 's: 'a>(&self, path: &mut Path, evaluated: impl IntoIterator<Item = &'a Expr<'s>>) {
        let mut seen = rustc_hash::FxHashSet::default();
        for (condition, term, span) in evaluated.into_iter().flat_map(|expr| self.safety(expr)) {
            if seen.insert((condition.kind, term.clone())) {
                path.push(StepKind::Safe(condition), &term, span);
            }
        }
    }
}
