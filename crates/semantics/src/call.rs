//! A call, by Hoare's rule: the callee's `S` must hold, and afterwards its `H` does.
//!
//! The callee is proved for all values that fit its `S`, so the caller may give any to the names that are no
//! parameters. It stores only within its allocated ranges, so the cells outside them keep their values. Recursion
//! needs no more than this, by induction on the depth of the calls that return.

use std::rc::Rc;

use liffig_logic::{Sort, Term};
use liffig_module::{Expr, Kind};
use liffig_syntax::{self as syntax, Comparison, ExprKind, Phrase, ProcId, Span, TokenKind};

use crate::contract::{Contract, name_of};
use crate::terms::Scope;
use crate::{Condition, Informal, Path, Safety, StepKind, Translation, Updates, fits, printed_sets};

#[derive(Clone, Debug)]
pub struct Invocation {
    pub callee: ProcId,
    /// The callee's variables that start with a value, each with that value in terms of the state before the triple.
    pub entry: Updates,
    /// The callee's variables, each with the caller's name for its value at the halt.
    pub unknowns: Updates,
}

/// One call, while its steps are added to a path.
struct Site<'a, 'p> {
    caller: &'a Translation<'p>,
    contract: &'a Contract,
    call: &'a syntax::Call,
    arguments: &'a [Expr<'a>],
    span: Span,
    entry: Updates,
}

fn value_of<'a>(values: &'a Updates, variable: &Term) -> Option<&'a Term> {
    values.iter().find(|(other, _)| other == variable).map(|(_, value)| value)
}

impl Translation<'_> {
    pub(crate) fn invoke(&self, path: &mut Path, call: &syntax::Call, arguments: &[Expr], span: Span) {
        let values: Vec<Term> =
            arguments.iter().map(|it| path.before(&self.term_in(it, &Scope::default()))).collect();
        let is_well_sorted = |contract: &Rc<Contract>| {
            contract.parameters.iter().map(|(it, _)| it.sort()).eq(values.iter().map(Term::sort))
        };
        let Some(contract) = self.contract(call.callee).filter(is_well_sorted) else {
            let invocation = Invocation { callee: call.callee, entry: Vec::new(), unknowns: Vec::new() };
            return path.add(StepKind::Call(invocation), self.mark(Informal::Error, Sort::Bool), span);
        };
        let mut entry: Updates = contract.parameters.iter().map(|(it, _)| it.clone()).zip(values).collect();
        entry.extend(printed_sets().map(|set| (set.clone(), path.before(&set))));
        for (variable, value) in &contract.fixed {
            entry.push((variable.clone(), self.with_new_marks(value).substitute(&entry)));
        }
        self.pass_machine_integers(path, &contract, call, arguments, &mut entry, span);
        let site = Site { caller: self, contract: &contract, call, arguments, span, entry };
        site.require(path);
        site.assume(path);
    }

    /// What the callee starts with must fit its types. A mere output is passed in only if it happens to.
    fn pass_machine_integers(
        &self,
        path: &mut Path,
        contract: &Contract,
        call: &syntax::Call,
        arguments: &[Expr],
        entry: &mut Updates,
        span: Span,
    ) {
        for (position, (variable, value)) in entry.iter_mut().enumerate() {
            let Some(width) = contract.width_of(name_of(variable)) else { continue };
            match arguments.get(position) {
                Some(argument) if self.module.surely_fits(argument, width) => {}
                Some(_) if contract.outputs.contains(variable) => {
                    let unset = path.unknown(&format!("{}#initial", name_of(variable)), Sort::Int);
                    *value = fits(value, width).ite(value, &unset);
                }
                Some(argument) => self.require_fit(path, argument, Some(width)),
                None => {
                    let fixed = syntax::Expr::variable(&name_of(variable).into());
                    let written = call.in_callers_words(&self.callees[call.callee], &fixed);
                    path.add(StepKind::Safe(Condition::fit(width, written, span)), fits(value, width), span);
                }
            }
        }
    }

    /// `false` if the callee has no range for it. This is only for showing.
    fn range_in_words(&self, call: &syntax::Call, parameter: &str, array: &str) -> syntax::Expr {
        let range = |program: &syntax::Program, name| program.variable(name)?.allocation.clone();
        let Some((inner, outer)) =
            range(&self.callees[call.callee], parameter).zip(range(self.program, array))
        else {
            return syntax::Expr::new(ExprKind::Bool(false));
        };
        let ordered = |a: syntax::Expr, b: syntax::Expr, slack: i8| match slack {
            0 => syntax::Expr::compare(a, Comparison::Le, b),
            -1 => syntax::Expr::compare(a, Comparison::Lt, b),
            _ => syntax::Expr::compare(
                a,
                Comparison::Le,
                syntax::Expr::binary(b, syntax::BinaryOp::Add, syntax::Expr::integer(1)),
            ),
        };
        let sides = inner.sides().into_iter().zip(outer.sides()).flat_map(|(inner, outer)| {
            let [low, high] =
                [&inner.low, &inner.high].map(|end| call.in_callers_words(&self.callees[call.callee], end));
            [
                ordered(outer.low, low, i8::from(inner.low_open) - i8::from(outer.low_open)),
                ordered(high, outer.high, i8::from(inner.high_open) - i8::from(outer.high_open)),
            ]
        });
        syntax::Expr::new(ExprKind::And(sides.collect()))
    }
}

impl Site<'_, '_> {
    /// A term of the callee's in the caller's terms. The variables that are not among `changed` are as at the entry.
    fn instance(&self, path: &Path, term: &Term, changed: &Updates) -> Term {
        let with_value = |variable: Term| {
            let changing = self.contract.initial_values.iter().find(|(_, initial)| *initial == variable);
            let own = changing.map_or(&variable, |(own, _)| own);
            let value = value_of(changed, &variable).or(value_of(&self.entry, own)).cloned();
            let value =
                value.unwrap_or_else(|| path.unknown(&format!("{}#initial", name_of(own)), own.sort()));
            (variable, value)
        };
        let values: Updates = Term::free_variables([term]).into_iter().map(with_value).collect();
        self.caller.with_new_marks(term).substitute(&values)
    }

    /// That which the callee has allocated of the parameter at this position.
    fn range(&self, path: &Path, position: usize) -> Option<(Term, Term)> {
        let (low, high) = self.contract.parameters[position].1.as_ref()?;
        Some((self.instance(path, low, &Vec::new()), self.instance(path, high, &Vec::new())))
    }

    fn require(&self, path: &mut Path) {
        let (caller, call) = (self.caller, self.call);
        let add = |path: &mut Path, kind, formula, term: Term| {
            if term.as_bool() != Some(true) {
                let condition = Condition { kind, needed_by: self.span, formula, in_recursion: false };
                path.add(StepKind::Safe(condition), term, self.span);
            }
        };
        for (position, (parameter, written)) in call.arguments.iter().enumerate() {
            if let ExprKind::Variable(array) = &written.kind
                && let Some((first, last)) = caller.allocation(array)
            {
                let within = |(low, high): (Term, Term)| Term::is_part((&low, &high), (&first, &last));
                let term = self.range(path, position).map_or(Term::bool(false), within);
                add(
                    path,
                    Safety::Range(call.callee),
                    caller.range_in_words(call, &parameter.name, array),
                    term,
                );
            }
        }
        for (term, written) in &self.contract.requires {
            let formula = call.in_callers_words(&caller.callees[call.callee], written);
            add(path, Safety::Start(call.callee), formula, self.instance(path, term, &Vec::new()));
        }
    }

    /// All that the callee may assign, each with a new name for its value at the halt.
    fn unknowns(&self, path: &Path) -> Updates {
        let may_print =
            self.caller.callees[self.call.callee].procedure.as_ref().is_none_or(|it| it.may_print);
        let parameters = self.contract.parameters.iter().zip(&self.call.arguments);
        let by_reference = parameters.filter(|(_, (it, _))| it.is_written).map(|((it, _), _)| it);
        let assigned = self.contract.initial_values.iter().map(|(it, _)| it);
        let mut unknowns = Updates::new();
        for variable in by_reference.chain(assigned.filter(|it| may_print || !printed_sets().contains(it))) {
            if value_of(&unknowns, variable).is_none() {
                unknowns.push((variable.clone(), path.unknown(name_of(variable), variable.sort())));
            }
        }
        unknowns
    }

    /// Only what was passed by reference, and what is printed, reaches the caller.
    fn assume(self, path: &mut Path) {
        let (caller, mut unknowns) = (self.caller, self.unknowns(path));
        let mut known = vec![self.instance(path, &self.contract.ensures, &unknowns)];
        let (mut changes, mut narrowed) = (Updates::new(), Vec::new());
        for (position, (parameter, _)) in
            self.call.arguments.iter().enumerate().filter(|(_, (it, _))| it.is_written)
        {
            let (argument, after) =
                (&self.arguments[position], value_of(&unknowns, &self.contract.parameters[position].0));
            let (&Kind::Variable(id), Some(after)) = (&*argument.kind, after) else {
                known.push(caller.mark(Informal::Error, Sort::Bool));
                continue;
            };
            known.extend(
                self.range(path, position)
                    .map(|range| frame(&path.before(&caller.variables[id]), after, range)),
            );
            changes.push((caller.variables[id].clone(), after.clone()));
            if let Some(width) = caller.program.variables[id].width
                && !self.contract.width_of(&parameter.name).is_some_and(|own| width.holds(own))
            {
                let condition = Condition::fit(width, syntax::Expr::variable(&parameter.name), self.span);
                narrowed.push((StepKind::Safe(condition), fits(after, width), argument.span()));
            }
        }
        for (set, places) in printed_sets().into_iter().zip([Sort::Real, Sort::Int]) {
            let Some(after) = value_of(&unknowns, &set) else { continue };
            let at = Term::variable("k#frame", places);
            let grows =
                Term::forall(vec![at.clone()], &path.before(&set).select(&at).implies(&after.select(&at)));
            // Where nothing speaks of what is printed, this would only stand in the way of a counterexample.
            let mut marks = caller.callees.iter().flat_map(|it| &it.marks);
            known.extend(marks.any(|it| it.kind == TokenKind::Phrase(Phrase::Printed)).then_some(grows));
            changes.push((set, after.clone()));
        }
        // Those that the callee never sets are as unknown as the rest, and must be told apart from call to call.
        let prefix = path.unknown("", Sort::Int);
        for variable in Term::free_variables(&known) {
            if name_of(&variable).starts_with(name_of(&prefix))
                && unknowns.iter().all(|(_, it)| *it != variable)
            {
                unknowns.push((variable.clone(), variable));
            }
        }
        let invocation = Invocation { callee: self.call.callee, entry: self.entry, unknowns };
        path.add(StepKind::Call(invocation), Term::all(known), self.span);
        narrowed.into_iter().for_each(|(kind, term, span)| path.add(kind, term, span));
        changes.into_iter().for_each(|(variable, value)| path.set(&variable, value, self.span));
    }
}

/// That the arrays agree outside the range.
fn frame(before: &Term, after: &Term, (low, high): (Term, Term)) -> Term {
    let (variables, at) = Term::any_index("k#frame", low.as_pair().is_some());
    Term::forall(
        variables,
        &at.between_corners(&low, &high).or(&after.select(&at).equals(&before.select(&at))),
    )
}
