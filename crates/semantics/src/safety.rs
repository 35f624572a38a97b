//! What must hold for an expression in a guard or command to have a value.

use liffig_logic::{Sort, Term};
use liffig_module::Expr;
use liffig_syntax::{self as syntax, Comparison, DefId, ExprKind, ProcId, Span, Width};

use crate::sites::{Operation, Site, Worded, sites};
use crate::terms::Scope;
use crate::{Domain, Translation, fits, phrase};

/// Past so many nested recursions, safety is left unproved. Each may be entered with other arrays.
const DEEPEST_RECURSION: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Safety {
    Index,
    Divisor,
    Exponent,
    /// The value fits this type.
    Overflow(Width),
    /// The range of a `max` or `min` is not empty.
    Extreme,
    /// The arguments lie where this recursive `def` is shown to end.
    Ends(DefId),
    /// The range of a choice has a value in it.
    Choice,
    /// One conjunct of the callee's start assertion.
    Start(ProcId),
    /// The range that the callee has for an array lies within the caller's.
    Range(ProcId),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: Safety,
    /// The term that needs it.
    pub needed_by: Span,
    /// As the user would write it. This is only for showing.
    pub formula: syntax::Expr,
    /// It stands in a recursive `def`, for all arguments: a state that breaks it may never be reached.
    pub in_recursion: bool,
}

impl Condition {
    /// Whether a state that breaks it really makes the command fail. A `def` may end beyond where that is shown.
    pub fn is_exact(&self) -> bool {
        !self.in_recursion && !matches!(self.kind, Safety::Ends(_))
    }
}

/// A condition, its formula, and where it is reported.
pub(crate) type Found = (Condition, Term, Span);

/// The recursive calls that are being looked into.
#[derive(Clone, Default)]
struct Entered {
    /// Each applied to those arguments that its recursion does not vary.
    calls: Vec<Term>,
    /// A call within one of these is known to keep to its domain.
    recursions: Vec<usize>,
}

impl Translation<'_> {
    /// In the order of evaluation.
    pub(crate) fn safety(&self, expr: &Expr) -> Vec<Found> {
        self.conditions(expr, &Scope::default(), &Entered::default())
    }

    fn conditions(&self, expr: &Expr, scope: &Scope, entered: &Entered) -> Vec<Found> {
        let of_site = |site: Site| {
            let known = Term::all(site.known.clone());
            let required = self.required(&site, entered).into_iter();
            required.map(move |(condition, term)| {
                (condition, Term::forall(site.quantified.clone(), &known.implies(&term)), site.shown_at)
            })
        };
        sites(self, expr, scope, entered.calls.is_empty())
            .into_iter()
            .flat_map(of_site)
            .filter(|(_, term, _)| term.as_bool() != Some(true))
            .collect()
    }

    fn required(&self, site: &Site, entered: &Entered) -> Vec<(Condition, Term)> {
        let condition = |kind, formula: Option<syntax::Expr>| {
            let formula = formula.unwrap_or(syntax::Expr::new(ExprKind::Bool(false)));
            Condition { kind, needed_by: site.span, formula, in_recursion: false }
        };
        let against_zero = |(_, written): &Worded, op| {
            Some(syntax::Expr::compare(written.clone()?, op, syntax::Expr::integer(0)))
        };
        match &site.operation {
            Operation::Division(divisor) => {
                vec![(
                    condition(Safety::Divisor, against_zero(divisor, Comparison::Ne)),
                    !divisor.0.equals(&Term::int(0)),
                )]
            }
            Operation::Power(exponent) => {
                vec![(
                    condition(Safety::Exponent, against_zero(exponent, Comparison::Ge)),
                    Term::int(0).le(&exponent.0),
                )]
            }
            Operation::Machine((result, written), width) => {
                let formula = written.clone().map(|it| width.bounding(it));
                vec![(condition(Safety::Overflow(*width), formula), fits(result, *width))]
            }
            Operation::Extreme((term, written)) => {
                vec![(condition(Safety::Extreme, written.clone()), term.clone())]
            }
            Operation::Access { array, index: (index, written) } => {
                let allocated = array.as_variable().and_then(|name| Some((name, self.allocation(name)?)));
                let within = allocated.map(|(name, (low, high))| {
                    (
                        condition(Safety::Index, self.within_allocation(name, written.clone())),
                        index.between_corners(&low, &high),
                    )
                });
                within.into_iter().collect()
            }
            Operation::Call { def, arguments, written } => {
                let Some(group) = self.recursion_of(*def) else { return Vec::new() };
                let head = self.head_of(group, *def);
                let ends = match self.recursions.get(group).map_or(&Domain::Unknown, |it| &it.domain) {
                    Domain::Unchecked => Term::bool(true),
                    _ if entered.recursions.contains(&group) => Term::bool(true),
                    Domain::Unknown => Term::bool(false),
                    Domain::Shown(_) if self.recursions[group].is_lazy => Term::bool(false),
                    Domain::Shown(domain) => domain.clone(),
                };
                let in_words =
                    |parameter: &Term| written.get(head.iter().position(|it| it == parameter)?)?.clone();
                let own = (
                    condition(Safety::Ends(*def), phrase(&ends, &in_words)),
                    self.at_call(&ends, group, *def, arguments),
                );
                let within = self.within_recursion(group, *def, arguments, &site.scope, entered);
                std::iter::once(own)
                    .chain(
                        within.unwrap_or_else(|| vec![(condition(Safety::Index, None), Term::bool(false))]),
                    )
                    .enumerate()
                    .map(|(at, (condition, term))| (Condition { in_recursion: at > 0, ..condition }, term))
                    .collect()
            }
        }
    }

    /// A copy reads its source at every index of the target's allocated range.
    pub(crate) fn copy_safety(&self, target: &Expr, source: &Expr, span: Span) -> Option<(Condition, Term)> {
        let allocated = |array: &Expr| {
            let name = self.term_in(array, &Scope::default()).as_variable()?.clone();
            Some((self.allocation(&name)?, self.program.variable(&name)?.allocation.as_ref()?, name))
        };
        let (((first, last), range, _), ((low, high), _, name)) = (allocated(target)?, allocated(source)?);
        let inward = |end: &syntax::Expr, is_open, op| match is_open {
            true => syntax::Expr::binary(end.clone(), op, syntax::Expr::integer(1)),
            false => end.clone(),
        };
        let ends = [
            inward(&range.low, range.low_open, syntax::BinaryOp::Add),
            inward(&range.high, range.high_open, syntax::BinaryOp::Sub),
        ];
        let shown = ends.into_iter().filter_map(|end| self.within_allocation(&name, Some(end))).collect();
        let formula = syntax::Expr::new(ExprKind::And(shown));
        let condition = Condition { kind: Safety::Index, needed_by: span, formula, in_recursion: false };
        let term = Term::is_part((&first, &last), (&low, &high));
        (term.as_bool() != Some(true)).then_some((condition, term))
    }

    fn within_allocation(&self, array: &str, index: Option<syntax::Expr>) -> Option<syntax::Expr> {
        let range = self.program.variables[self.module.variable(array)?].allocation.as_ref()?;
        let order = |is_open| if is_open { Comparison::Lt } else { Comparison::Le };
        let within = |(side, at): (syntax::Segment, &syntax::Expr)| {
            let chain = vec![(order(side.low_open), at.clone()), (order(side.high_open), side.high)];
            syntax::Expr::new(ExprKind::Compare(Box::new(side.low), chain))
        };
        let each = range.sides().into_iter().zip(index.as_ref()?.coordinates()).map(within);
        each.reduce(|rows, columns| syntax::Expr::new(ExprKind::And(vec![rows, columns])))
    }

    fn head_of(&self, group: usize, def: DefId) -> &[Term] {
        let mut members = self.recursions.get(group).into_iter().flat_map(|it| &it.members);
        members.find(|member| member.def == def).map_or(&[], |member| member.head.args())
    }

    /// A formula about the parameters of a `def`, as said of these arguments.
    fn at_call(&self, formula: &Term, group: usize, def: DefId, arguments: &[Term]) -> Term {
        let call = self.call(def, arguments.to_vec(), &Scope::default());
        formula.substitute(
            &self.head_of(group, def).iter().cloned().zip(call.args().iter().cloned()).collect::<Vec<_>>(),
        )
    }

    /// The body must be safe for all scalar arguments within the domain, but for those that it only hands on. `None`
    /// if that would go too deep.
    fn within_recursion(
        &self,
        group: usize,
        def: DefId,
        given: &[Term],
        scope: &Scope,
        entered: &Entered,
    ) -> Option<Vec<(Condition, Term)>> {
        let (recursion, function) = (self.recursions.get(group)?, self.module.function(def));
        let is_handed_on = |at: usize| match &recursion.members[..] {
            [only] => only.calls.iter().all(|call| call.term.args()[at] == only.head.args()[at]),
            _ => false,
        };
        let (mut scope, mut arguments, mut varying) = (scope.clone(), given.to_vec(), Vec::new());
        for (_, argument) in
            arguments.iter_mut().enumerate().filter(|(at, it)| !it.sort().is_array() && !is_handed_on(*at))
        {
            *argument = scope.fresh(argument.sort());
            varying.push(argument.clone());
        }
        let fixed = arguments.iter().filter(|argument| !varying.contains(argument)).cloned().collect();
        let call = Term::apply(self.program.defs[def].name.clone(), fixed, Sort::Bool);
        if entered.calls.contains(&call) {
            return Some(Vec::new());
        }
        let mut entered = Some(entered.clone()).filter(|it| it.calls.len() < DEEPEST_RECURSION)?;
        entered.calls.push(call);
        entered.recursions.push(group);
        let in_domain = match &recursion.domain {
            Domain::Shown(domain) => self.at_call(domain, group, def, &arguments),
            Domain::Unknown | Domain::Unchecked => Term::bool(true),
        };
        let found = self.conditions(
            function.body.as_ref()?,
            &scope.entering(&function.parameters, &arguments),
            &entered,
        );
        Some(
            found
                .into_iter()
                .map(|(condition, term, _)| {
                    (condition, Term::forall(varying.clone(), &in_domain.implies(&term)))
                })
                .collect(),
        )
    }
}
