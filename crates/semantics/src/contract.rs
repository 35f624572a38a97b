//! A call, by Hoare's rule: the callee's `S` must hold, and afterwards its `H` does.
//!
//! The callee is proved for all values that fit its `S`, so the caller may give any to the names that are no
//! parameters. It stores only within its allocated ranges, so the cells outside them keep their values. Recursion
//! needs no more than this, by induction on the depth of the calls that return.

use std::rc::Rc;

use liffig_logic::{Sort, Term};
use liffig_module::{Expr, Kind};
use liffig_syntax::{self as syntax, Comparison, ExprKind, Phrase, ProcId, Span, TokenKind, Width};

use crate::terms::Scope;
use crate::{Condition, Informal, Path, Safety, StepKind, Translation, Updates, fits, printed_sets};

/// What a caller sees of a procedure, in the procedure's own variables.
pub(crate) struct Contract {
    /// With the allocated range of each, if it has one.
    parameters: Vec<(Term, Option<(Term, Term)>)>,
    /// Each value speaks only of the parameters, and of the names before it.
    fixed: Updates,
    /// Conjunct by conjunct, with its text.
    requires: Vec<(Term, syntax::Expr)>,
    ensures: Term,
    /// The machine integers among the parameters and the fixed names. The callee takes them to be in range.
    widths: Vec<(Term, Width)>,
    /// The results that it assigns, and of whose values before the call it says nothing.
    outputs: Vec<Term>,
    /// The variables that may change, with the names of their values at the start.
    initial_values: Updates,
}

impl Contract {
    fn width_of(&self, name: &str) -> Option<Width> {
        self.widths.iter().find(|(variable, _)| name_of(variable) == name).map(|(_, width)| *width)
    }
}

#[derive(Clone, Debug)]
pub struct Invocation {
    pub callee: ProcId,
    /// The callee's variables that start with a value, each with that value in terms of the state before the triple.
    pub entry: Updates,
    /// The callee's variables, each with the caller's name for its value at the halt.
    pub unknowns: Updates,
}

impl Translation<'_> {
    fn contract(&self, callee: ProcId) -> Option<Rc<Contract>> {
        if let Some(known) = self.contracts.borrow().get(&callee) {
            return Some(known.clone());
        }
        let contract = Rc::new(Translation::new(self.callees.get(callee)?).contract_for(self)?);
        self.contracts.borrow_mut().insert(callee, contract.clone());
        Some(contract)
    }

    /// `None` if there is none to go by.
    fn contract_for(&self, caller: &Translation) -> Option<Contract> {
        let program = self.program;
        let (procedure, start, halt) = (program.procedure.as_ref()?, program.start?, program.halt?);
        let parameter = |it: &syntax::Parameter| {
            let variable = &program.variables[self.module.variable(&it.name)?];
            let hides_a_change = variable.ty.is_array()
                && !it.is_written
                && (variable.is_assigned || variable.may_be_assigned);
            Some((self.variable(&it.name).filter(|_| !hides_a_change)?.clone(), self.allocation(&it.name)))
        };
        let parameters: Vec<_> = procedure.parameters.iter().map(parameter).collect::<Option<_>>()?;
        let fix = |(name, value): &(syntax::Name, syntax::Expr)| {
            let (variable, value) = (self.variable(name)?, self.term(value));
            let value = if variable.sort() == Sort::Real { value.cast(Sort::Real) } else { value };
            (value.sort() == variable.sort()).then(|| (variable.clone(), value))
        };
        let fixed: Updates = procedure.fixed.iter().map(fix).collect::<Option<_>>()?;
        let mut requires = Vec::new();
        self.conjuncts(&self.module.assertion(start), &mut requires);
        // An axiom about its inputs is assumed of them only as far as the caller vouches for it.
        let is_input = |it: &Term| {
            parameters.iter().any(|(other, _)| other == it) || fixed.iter().any(|(other, _)| other == it)
        };
        let axioms = self.axioms().into_iter().zip(program.axioms.iter().map(|it| it.formula.clone()));
        requires.extend(axioms.filter(|(axiom, _)| Term::free_variables([axiom]).iter().any(is_input)));
        let promised = self.assertion(halt);
        let typed = program.variables.iter().zip(self.variables());
        let typed: Vec<_> = typed.filter_map(|(it, term)| Some((term.clone(), it.width?))).collect();
        let is_spoken_of = |it: &Term| {
            self.initially(it) == *it
                || promised.contains(&self.initially(it))
                || requires.iter().any(|(term, _)| term.contains(it) || term.contains(&self.initially(it)))
        };
        let by_reference = || procedure.parameters.iter().zip(&parameters).filter(|(it, _)| it.is_written);
        let outputs = by_reference().filter(|(it, (term, _))| it.is_result() && !is_spoken_of(term));
        let outputs = outputs.map(|(_, (term, _))| term.clone()).collect();
        let left = typed
            .iter()
            .filter(|(it, _)| promised.contains(it) || by_reference().any(|(_, own)| own.0 == *it));
        let ensures = promised.and(&Term::all(left.map(|(it, width)| fits(it, *width))));
        let widths = typed.into_iter().filter(|(it, _)| is_input(it)).collect();

        // A `def` that speaks of a whole array by name means another range in each procedure.
        let terms: Vec<Term> = requires
            .iter()
            .map(|(term, _)| term)
            .chain(fixed.iter().map(|(_, value)| value))
            .chain([&ensures])
            .cloned()
            .collect();
        let definitions = |it: &Translation| {
            let members = it.recursions.iter().flat_map(|recursion| &recursion.members);
            members.map(|member| (member.def, member.head.clone(), member.body.clone())).collect::<Vec<_>>()
        };
        let means_the_same =
            self.theory.used_by(&terms).is_empty() || definitions(self) == definitions(caller);
        means_the_same.then(|| Contract {
            parameters,
            fixed,
            requires,
            ensures,
            widths,
            outputs,
            initial_values: self.initial_values().to_vec(),
        })
    }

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
        let at_entry = |path: &Path, term: &Term| {
            let unnamed = |variable: Term| {
                let changing = contract.initial_values.iter().find(|(_, initial)| *initial == variable);
                let own = changing.map_or(&variable, |(own, _)| own);
                let given = entry.iter().find(|(other, _)| other == own).map(|(_, value)| value.clone());
                let value =
                    given.unwrap_or_else(|| path.unknown(&format!("{}#initial", name_of(own)), own.sort()));
                (variable, value)
            };
            Term::free_variables([term]).into_iter().map(unnamed).collect::<Updates>()
        };
        let now = |path: &Path, term: &Term| self.with_new_marks(term).substitute(&at_entry(path, term));
        let require = |path: &mut Path, kind, formula: &syntax::Expr, term: Term| {
            if term.as_bool() != Some(true) {
                let condition =
                    Condition { kind, needed_by: span, formula: formula.clone(), in_recursion: false };
                path.add(StepKind::Safe(condition), term, span);
            }
        };

        let mut ranges = Vec::new();
        for ((_, range), (parameter, written)) in contract.parameters.iter().zip(&call.arguments) {
            let range = range.as_ref().map(|(low, high)| (now(path, low), now(path, high)));
            if let ExprKind::Variable(array) = &written.kind
                && let Some((first, last)) = self.allocation(array)
            {
                let within = |(low, high): &(Term, Term)| Term::is_part((low, high), (&first, &last));
                let formula = self.range_in_words(call, &parameter.name, array);
                require(
                    path,
                    Safety::Range(call.callee),
                    &formula,
                    range.as_ref().map_or(Term::bool(false), within),
                );
            }
            ranges.push(range);
        }
        for (term, written) in &contract.requires {
            let term = now(path, term);
            require(
                path,
                Safety::Start(call.callee),
                &call.in_callers_words(&self.callees[call.callee], written),
                term,
            );
        }

        // All that the callee may assign has a new value; only what was passed by reference reaches the caller.
        let may_print = self.callees[call.callee].procedure.as_ref().is_none_or(|it| it.may_print);
        let by_reference =
            contract.parameters.iter().zip(&call.arguments).filter(|(_, (it, _))| it.is_written);
        let assigned = contract
            .initial_values
            .iter()
            .map(|(it, _)| it)
            .filter(|it| may_print || !printed_sets().contains(it));
        let mut unknowns = Updates::new();
        for variable in by_reference.map(|((it, _), _)| it).chain(assigned) {
            if unknowns.iter().all(|(other, _)| other != variable) {
                unknowns.push((variable.clone(), path.unknown(name_of(variable), variable.sort())));
            }
        }
        let left_in = |variable: &Term| {
            unknowns.iter().find(|(other, _)| other == variable).map(|(_, value)| value.clone())
        };
        let mut at_halt = at_entry(path, &contract.ensures);
        at_halt.iter_mut().for_each(|(variable, value)| *value = left_in(variable).unwrap_or(value.clone()));
        let mut known = vec![self.with_new_marks(&contract.ensures).substitute(&at_halt)];
        let mut changes = Updates::new();
        for (((parameter, _), range), (argument, (written, _))) in
            contract.parameters.iter().zip(ranges).zip(arguments.iter().zip(&call.arguments))
        {
            let Some(after) = left_in(parameter).filter(|_| written.is_written) else { continue };
            let Kind::Variable(id) = *argument.kind else {
                known.push(self.mark(Informal::Error, Sort::Bool));
                continue;
            };
            if let Some((low, high)) = range {
                let (before, (variables, at)) =
                    (path.before(&self.variables[id]), Term::any_index("k#frame", low.as_pair().is_some()));
                known.push(Term::forall(
                    variables,
                    &at.between_corners(&low, &high).or(&after.select(&at).equals(&before.select(&at))),
                ));
            }
            changes.push((self.variables[id].clone(), after));
        }
        for (set, places) in printed_sets().into_iter().zip([Sort::Real, Sort::Int]) {
            let Some(after) = left_in(&set) else { continue };
            let at = Term::variable("k#frame", places);
            let grows =
                Term::forall(vec![at.clone()], &path.before(&set).select(&at).implies(&after.select(&at)));
            // Where nothing speaks of what is printed, this would only stand in the way of a counterexample.
            let mut marks = self.callees.iter().flat_map(|it| &it.marks);
            known.extend(marks.any(|it| it.kind == TokenKind::Phrase(Phrase::Printed)).then_some(grows));
            changes.push((set, after));
        }
        // Those that the callee never sets are as unknown as the rest, and must be told apart from call to call.
        let prefix = path.unknown("", Sort::Int);
        let unset = Term::free_variables(&known).into_iter().filter(|it| {
            name_of(it).starts_with(name_of(&prefix)) && unknowns.iter().all(|(_, other)| other != it)
        });
        let unset: Updates = unset.map(|it| (it.clone(), it)).collect();
        unknowns.extend(unset);
        path.add(StepKind::Call(Invocation { callee: call.callee, entry, unknowns }), Term::all(known), span);
        for (argument, (parameter, _)) in arguments.iter().zip(&call.arguments) {
            if let Kind::Variable(id) = *argument.kind
                && let Some(width) = self.program.variables[id].width
                && let Some((_, value)) =
                    changes.iter().find(|(it, _)| parameter.is_written && *it == self.variables[id])
                && !contract.width_of(&parameter.name).is_some_and(|own| width.holds(own))
            {
                let condition = Condition::fit(width, syntax::Expr::variable(&parameter.name), span);
                path.add(StepKind::Safe(condition), fits(value, width), argument.span());
            }
        }
        changes.into_iter().for_each(|(variable, value)| path.set(&variable, value, span));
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

fn name_of(variable: &Term) -> &str {
    variable.as_variable().map_or("", |name| name)
}
