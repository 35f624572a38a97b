//! What a caller sees of a procedure.

use std::rc::Rc;

use liffig_logic::{Sort, Term};
use liffig_syntax::{self as syntax, ProcId, Width};

use crate::{Translation, Updates, fits};

/// In the procedure's own variables.
pub(crate) struct Contract {
    /// With the allocated range of each, if it has one.
    pub parameters: Vec<(Term, Option<(Term, Term)>)>,
    /// Each value speaks only of the parameters, and of the names before it.
    pub fixed: Updates,
    /// Conjunct by conjunct, with its text.
    pub requires: Vec<(Term, syntax::Expr)>,
    pub ensures: Term,
    /// The machine integers among the parameters and the fixed names. The callee takes them to be in range.
    widths: Vec<(Term, Width)>,
    /// The results that it assigns, and of whose values before the call it says nothing.
    pub outputs: Vec<Term>,
    /// The variables that may change, with the names of their values at the start.
    pub initial_values: Updates,
}

impl Contract {
    pub fn width_of(&self, name: &str) -> Option<Width> {
        self.widths.iter().find(|(variable, _)| name_of(variable) == name).map(|(_, width)| *width)
    }
}

impl Translation<'_> {
    pub(crate) fn contract(&self, callee: ProcId) -> Option<Rc<Contract>> {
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
}

pub(crate) fn name_of(variable: &Term) -> &str {
    variable.as_variable().map_or("", |name| name)
}
