//! Takes a formula apart into the conjuncts that are proved one by one, through labels and `def`s.

use liffig_logic::Term;
use liffig_module::{Expr, Kind};
use liffig_syntax::{self as syntax, LabelId, Name, Program, Span, print};
use rustc_hash::FxHashSet;

use crate::Translation;
use crate::terms::Scope;

/// Of the references that lead to a conjunct, only so many are kept to be shown.
const LONGEST_TRAIL: usize = 8;

/// One conjunct of an assertion or a note.
#[derive(Clone, Debug)]
pub struct Goal {
    pub term: Term,
    pub span: Span,
    /// The references that were followed, outermost first.
    pub via: Vec<Span>,
    /// Where it stands in a `def`: the text at `span`, with the arguments in the place of the parameters.
    restated: Option<Box<syntax::Expr>>,
}

impl Goal {
    /// On one line.
    pub fn text(&self, program: &Program) -> String {
        self.restated.as_ref().map_or_else(|| program.one_line(self.span), |it| print(it, program))
    }
}

impl Translation<'_> {
    /// The conjuncts of an assertion as they are written, through the labels among them.
    pub(crate) fn conjuncts(&self, formula: &Expr, found: &mut Vec<(Term, syntax::Expr)>) {
        if let Kind::And(parts) = &*formula.kind {
            parts.iter().for_each(|part| self.conjuncts(part, found));
        } else if let Kind::Assertion(label) = *formula.kind {
            self.conjuncts(&self.module.assertion(label), found);
        } else {
            let written = formula.source.written().unwrap_or(syntax::Expr::new(syntax::ExprKind::Hole));
            found.push((self.term_in(formula, &Scope::default()), written));
        }
    }

    pub fn goals(&self, label: LabelId) -> &[Goal] {
        self.goals[label].get_or_init(|| self.goals_of(&self.module.assertion(label)))
    }

    pub(crate) fn goals_of(&self, formula: &Expr) -> Vec<Goal> {
        let (mut goals, mut seen) = (Vec::new(), FxHashSet::default());
        self.split(formula, &Scope::default(), &[], &[], &mut goals);
        goals.retain(|goal| seen.insert(goal.term.fingerprint()));
        goals
    }

    /// `arguments` are those of the `def` in which `formula` stands, in the words of the outermost caller.
    fn split(
        &self,
        formula: &Expr,
        scope: &Scope,
        arguments: &[(Name, syntax::Expr)],
        via: &[Span],
        goals: &mut Vec<Goal>,
    ) {
        let onward = || via.iter().copied().chain([formula.span()]).take(LONGEST_TRAIL).collect::<Vec<_>>();
        if let Kind::And(parts) = &*formula.kind {
            parts.iter().for_each(|part| self.split(part, scope, arguments, via, goals));
        } else if let Kind::Assertion(label) = *formula.kind {
            self.split(&self.module.assertion(label), &Scope::default(), &[], &onward(), goals);
        } else if let Kind::Call(def, given) = &*formula.kind
            && let terms = given.iter().map(|it| self.term_in(it, scope)).collect::<Vec<_>>()
            && let Some((body, inner)) = self.expansion(*def, &terms, scope)
        {
            let pairs = self.program.defs[*def].parameters.iter().zip(given);
            let given = pairs.filter_map(|(parameter, it)| {
                Some((parameter.name.clone(), it.source.written()?.with_arguments(arguments)))
            });
            self.split(body, &inner, &given.collect::<Vec<_>>(), &onward(), goals);
        } else {
            let written = if arguments.is_empty() { None } else { formula.source.written() };
            let restated = written
                .and_then(|it| Some(Box::new(it.with_arguments(arguments))).filter(|new| !new.same(&it)));
            goals.push(Goal {
                term: self.term_in(formula, scope),
                span: formula.span(),
                via: via.to_vec(),
                restated,
            });
        }
    }
}
