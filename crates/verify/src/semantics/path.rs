//! A triple as a list of steps, all in terms of the state before it.

use std::cell::OnceCell;
use std::ops::Index;

use liffig_logic::{Sort, Term};
use liffig_syntax::{Command, CommandKind, Expr, ExprKind, Span, Triple, TripleId};

use super::safety::Condition;
use super::{Goal, Informal, Scope, Semantics, is_informal, weakened};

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
    Hole,
}

/// `first`, then `second`.
pub(crate) fn compose(first: &Updates, second: &Updates) -> Updates {
    let kept =
        first.iter().filter(|(variable, _)| second.iter().all(|(other, _)| other != variable)).cloned();
    second.iter().map(|(variable, value)| (variable.clone(), value.substitute(first))).chain(kept).collect()
}

impl Step {
    /// What may be assumed once this step is passed.
    pub fn fact(&self) -> Option<Term> {
        match &self.kind {
            StepKind::Test => Some(self.term.clone()),
            // A run may pass a condition that is only sufficient without meeting it.
            StepKind::Safe(condition) => condition.is_exact().then(|| self.term.clone()),
            StepKind::Note(_) => Some(self.term.clone()).filter(|note| !is_informal(note)),
            StepKind::Define(variable) => Some(variable.equals(&self.term)),
            StepKind::Print | StepKind::Hole => None,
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
    pub(crate) fn is_untranslated(&self) -> bool {
        let terms =
            self.steps.iter().map(|step| &step.term).chain(self.updates.iter().map(|(_, value)| value));
        terms.into_iter().any(|term| term.has_opaque(Informal::Error as u8))
    }

    /// Equations that only name values, and so rule out no state.
    pub fn definitions(&self) -> impl Iterator<Item = Term> {
        self.steps.iter().filter(|step| matches!(step.kind, StepKind::Define(_))).filter_map(Step::fact)
    }

    /// All that is known at the end.
    pub fn facts(&self) -> impl Iterator<Item = Term> {
        self.steps.iter().filter_map(Step::fact)
    }

    /// What must hold before, for `term` to hold after.
    pub fn before(&self, term: &Term) -> Term {
        if self.updates.is_empty() { term.clone() } else { term.substitute(&self.updates) }
    }

    /// The updates of `earlier` followed by this path's, in terms of the state before both.
    pub fn after(&self, earlier: &Updates) -> Updates {
        compose(earlier, &self.updates)
    }

    fn push(&mut self, kind: StepKind, term: Term, span: Span) {
        self.steps.push(Step { kind, term, span, so_far: self.updates.clone() });
    }

    fn set(&mut self, variable: &Term, mut value: Term, span: Span) {
        if value.size() > LARGEST_UNNAMED && !is_informal(&value) {
            let name = Term::variable(format!("#value.{:x}", value.fingerprint()), value.sort());
            self.push(StepKind::Define(name.clone()), value, span);
            value = name;
        }
        match self.updates.iter_mut().find(|(other, _)| other == variable) {
            Some(update) => update.1 = value,
            None => self.updates.push((variable.clone(), value)),
        }
    }
}

/// The path of each triple, worked out when first asked for.
pub(crate) struct Paths<'a> {
    semantics: &'a Semantics<'a>,
    paths: Vec<OnceCell<Path>>,
}

impl<'a> Paths<'a> {
    pub fn new(semantics: &'a Semantics<'a>) -> Paths<'a> {
        Paths { semantics, paths: vec![OnceCell::new(); semantics.program.triples.len()] }
    }
}

impl Index<TripleId> for Paths<'_> {
    type Output = Path;

    fn index(&self, triple: TripleId) -> &Path {
        self.paths[triple].get_or_init(|| self.semantics.path(&self.semantics.program.triples[triple]))
    }
}

impl Semantics<'_> {
    pub fn path(&self, triple: &Triple) -> Path {
        self.path_of(&triple.commands)
    }

    pub fn path_of(&self, commands: &[Command]) -> Path {
        let mut path = Path::default();
        for command in commands {
            self.extend(&mut path, command);
            if command.kind == CommandKind::Hole {
                break;
            }
        }
        path
    }

    fn extend(&self, path: &mut Path, command: &Command) {
        let span = command.span;
        for (condition, term, span) in self.safety(command) {
            path.push(StepKind::Safe(condition), path.before(&term), span);
        }
        let value = |path: &Path, expr: &Expr, sort: Sort| {
            path.before(&self.sorted(expr, sort, &mut Scope::default()))
        };
        match &command.kind {
            CommandKind::Test(test) => path.push(StepKind::Test, value(path, test, Sort::Bool), span),
            CommandKind::Assign(pairs) => {
                let writes = pairs.iter().map(|(target, source)| {
                    let (variable, index) = match &target.kind {
                        ExprKind::Index(array, index) => {
                            (self.term(array), Some(value(path, index, Sort::Int)))
                        }
                        _ => (self.term(target), None),
                    };
                    (variable, index, value(path, source, self.term(target).sort()))
                });
                for (variable, index, new) in writes.collect::<Vec<_>>() {
                    let new = index.map_or(new.clone(), |index| path.before(&variable).store(&index, &new));
                    self.write(path, &variable, new, span);
                }
            }
            CommandKind::Swap(array, i, j) => {
                let array = self.term(array);
                let swapped =
                    path.before(&array).swapped(&value(path, i, Sort::Int), &value(path, j, Sort::Int));
                self.write(path, &array, swapped, span);
            }
            CommandKind::Print(printed) => {
                let printed = path.before(&self.term(printed));
                let (set, place) = Self::printed(&printed);
                path.push(StepKind::Print, printed, span);
                path.set(&set, path.before(&set).store(&place, &Term::bool(true)), span);
            }
            CommandKind::Note(note) => {
                for goal in self.goals_of(note) {
                    // What it says whatever its prose means can be false, and is all that may be assumed.
                    let formal = is_informal(&goal.term).then(|| weakened(&goal.term));
                    for term in
                        formal.into_iter().chain([goal.term.clone()]).filter(|it| it.as_bool() != Some(true))
                    {
                        path.push(StepKind::Note(goal.clone()), path.before(&term), span);
                    }
                }
            }
            CommandKind::Hole => path.push(StepKind::Hole, Term::bool(true), span),
            CommandKind::Skip => {}
        }
    }

    fn write(&self, path: &mut Path, variable: &Term, value: Term, span: Span) {
        if variable.as_variable().is_some() {
            path.set(variable, value, span);
        } else {
            path.push(StepKind::Test, self.mark(Informal::Error, Sort::Bool), span);
        }
    }
}
