//! The variables of which text with an error in it may say something. No state that sets one is a counterexample.

use liffig_logic::Term;
use liffig_syntax::{Expr, ExprKind, Program};
use rustc_hash::FxHashSet;

pub(crate) struct Unread<'p>(FxHashSet<&'p str>);

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

impl<'p> Unread<'p> {
    /// Those that it may assign, and the constants in each conjunct of the background that has or calls an error.
    pub fn new(program: &'p Program) -> Unread<'p> {
        if !program.has_errors() {
            return Unread(FxHashSet::default());
        }
        let is_unread = |formula: &Expr| formula.contains(|kind| matches!(kind, ExprKind::Error));
        let has_broken_def = program.defs.iter().flat_map(|def| &def.body).any(is_unread);
        let start = program.start.map(|start| &program.labels[start].assertion);
        let roots: Vec<&Expr> =
            start.into_iter().chain(program.axioms.iter().map(|it| &it.formula)).collect();
        let named = program.reached(roots.iter().copied()).filter_map(|part| {
            if let ExprKind::Label(label) = part.kind { Some(&program.labels[label].assertion) } else { None }
        });
        let conjuncts = roots.iter().copied().chain(named).flat_map(Expr::conjuncts);
        let broken = conjuncts.filter(|it| {
            is_unread(it) || (has_broken_def && it.contains(|kind| matches!(kind, ExprKind::Call(..))))
        });
        let said: FxHashSet<&str> =
            broken.flat_map(|conjunct| words(program.source(conjunct.span))).collect();
        let doubtful = program
            .variables
            .iter()
            .filter(|it| it.may_be_assigned || (!it.is_assigned && said.contains(&*it.name)));
        Unread(doubtful.map(|variable| &*variable.name).collect())
    }

    pub fn exists(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn bears_on(&self, variables: &[Term]) -> bool {
        variables.iter().filter_map(Term::as_variable).any(|name| self.0.contains(&**name))
    }
}

/// The variables of `roots`, and those that a conjunct of `known` ties to them.
pub fn relevant_variables(roots: &[Term], known: &[Term]) -> Vec<Term> {
    let mut relevant = Term::free_variables(roots);
    let conjuncts = known.iter().rev().flat_map(Term::conjuncts);
    let mut ties: Vec<Vec<Term>> = conjuncts.map(|conjunct| Term::free_variables([conjunct])).collect();
    while let Some(position) =
        ties.iter().position(|tie| tie.iter().any(|variable| relevant.contains(variable)))
    {
        let new: Vec<Term> =
            ties.remove(position).into_iter().filter(|variable| !relevant.contains(variable)).collect();
        relevant.extend(new);
    }
    relevant
}
