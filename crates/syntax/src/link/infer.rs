//! Gathers what each use says of a name's type, then lists the variables and types the binders and `def`s.

use rustc_hash::FxHashMap;

use super::slots::{Flow, Slot, Slots};
use super::{Scope, Unit, for_each_root};
use crate::lexer::name_span;
use crate::{
    Aggregation, BinaryOp, Builtin, Command, CommandKind, Comparison, Def, Expr, ExprKind, Name, Parameter,
    Program, Quantified, Span, Type, Variable,
};

/// All programs of a file are typed together, since arguments and `def`s tie them.
pub(super) fn infer(units: &mut [Unit]) {
    let mut shared = Shared {
        slots: Slots::new(),
        signatures: Default::default(),
        parameters: Vec::new(),
        read: FxHashMap::default(),
    };
    shared.open(units);
    let gathered: Vec<_> = units
        .iter()
        .map(|Unit { program, scope }| {
            let (variables, binders, bound) = Default::default();
            let Shared { slots, signatures, parameters, read } = &mut shared;
            let mut inference = Inference {
                text: &program.text,
                scope,
                slots,
                signatures,
                parameters,
                read,
                variables,
                binders,
                bound,
            };
            inference.program(program);
            (inference.variables, inference.binders)
        })
        .collect();
    let types = shared.slots.solve();
    let type_parameter = |parameter: &mut Parameter, slot: &Slot| parameter.ty = types[*slot];
    for (Unit { program, scope }, (variables, binders)) in units.iter_mut().zip(gathered) {
        for (def, &signature) in program.defs.iter_mut().zip(&shared.signatures) {
            def.result = types[signature];
            def.parameters
                .iter_mut()
                .zip(&types[signature + 1..])
                .for_each(|(parameter, ty)| parameter.ty = *ty);
        }
        if !binders.is_empty() {
            for_each_root(program, |root| type_binders(root, &|span| types[binders[&span]]));
        }
        let own = program.procedure.iter_mut().flat_map(|it| &mut it.parameters);
        own.zip(&shared.parameters[program.id.index()]).for_each(|(it, slot)| type_parameter(it, slot));
        for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
            if let CommandKind::Call(call) = &mut command.kind {
                let slots = &shared.parameters[call.callee.index()];
                call.arguments.iter_mut().zip(slots).for_each(|((it, _), slot)| type_parameter(it, slot));
            }
        }
        list_variables(program, scope, variables, &types);
    }
}

/// The slots that are not one program's own.
struct Shared {
    slots: Slots,
    /// The slot of each `def`'s result. Those of its parameters follow it.
    signatures: crate::IndexVec<crate::DefId, Slot>,
    /// Of each program.
    parameters: Vec<Vec<Slot>>,
    /// The variables that `def`s, axioms and lemmas read, in a file of several programs. Each has one type in all.
    read: FxHashMap<Name, Slot>,
}

impl Shared {
    fn open(&mut self, units: &[Unit]) {
        for def in &units[0].program.defs {
            let result = self.slots.add(None);
            self.signatures.push(result);
            if def.body.is_some() {
                self.slots.resist_widening(result);
            }
            for parameter in &def.parameters {
                let slot = self.slots.add(None);
                if parameter.ty.is_array() {
                    self.slots.decide_array(slot, true);
                }
            }
        }
        for root in units[0].program.shared_formulas().filter(|_| units.len() > 1) {
            root.walk(&mut |part| {
                if let ExprKind::Variable(name) = &part.kind {
                    let declared = || units.iter().find_map(|unit| unit.scope.declared.get(name)?.ty);
                    self.read.entry(name.clone()).or_insert_with(|| self.slots.add(declared()));
                }
            });
        }
        for Unit { program, scope } in units {
            let slot = |parameter: &Parameter| {
                let declared = scope.declared.get(&parameter.name).and_then(|it| it.ty);
                let slot =
                    self.read.get(&parameter.name).copied().unwrap_or_else(|| self.slots.add(declared));
                if parameter.is_result() || scope.arrays.contains(&parameter.name) {
                    self.slots.decide_array(slot, !parameter.is_result());
                }
                slot
            };
            let slots = program.procedure.iter().flat_map(|it| &it.parameters).map(slot).collect();
            self.parameters.push(slots);
        }
    }
}

fn list_variables(
    program: &mut Program,
    scope: &Scope,
    variables: FxHashMap<Name, (Slot, Span)>,
    types: &[Type],
) {
    let text = program.text.clone();
    for (name, (slot, first)) in variables {
        let declaration = scope.declared.get(&name);
        if let Some(declared) = declaration.filter(|it| it.ty.is_some_and(|ty| ty != types[slot])) {
            let message = format!(
                "`{name}` must have one type here and in what the file's `def`s, axioms and lemmas say of it."
            );
            let message = if name.starts_with('*') {
                format!("The result `{name}` cannot be an array.")
            } else {
                message
            };
            program.problems.push(super::type_error(declared.span, message));
        }
        // A boolean that nothing sets and that has a label's name is that label, as in `done := B`.
        if types[slot] == Type::BOOL
            && !scope.is_variable(&name)
            && scope.labels.get(&name).is_some_and(|label| !super::homonyms::is_input(program, *label))
        {
            continue;
        }
        program.variables.push(Variable {
            ty: types[slot],
            width: declaration.and_then(|declaration| declaration.width),
            span: declaration.map_or_else(|| name_span(&text, first), |declaration| declaration.span),
            is_declared: declaration.is_some(),
            is_assigned: scope.assigned.contains_key(&name),
            may_be_assigned: false,
            allocation: None,
            name,
        });
    }
    program.variables.sort_by(|a, b| (a.span, &a.name).cmp(&(b.span, &b.name)));
}

fn type_binders(expr: &mut Expr, type_at: &impl Fn(Span) -> Type) {
    if let Some((binders, _)) = expr.binding_mut() {
        binders.iter_mut().for_each(|binder| binder.ty = type_at(binder.span));
    }
    expr.for_each_child_mut(|child| type_binders(child, type_at));
}

/// What is known of an expression's type while the slots are still open.
#[derive(Clone, Copy)]
enum Term {
    /// A lone name, which may be a scalar or an array.
    Whole(Slot),
    /// A scalar of the slot's kind.
    Part(Slot),
    /// A number: real if the slot is, and an integer if there is none.
    Number(Option<Slot>),
    Bool,
    Unknown,
}

impl Term {
    fn open_slot(self) -> Option<Slot> {
        match self {
            Term::Whole(slot) | Term::Part(slot) => Some(slot),
            _ => None,
        }
    }

    fn real_if(self) -> Option<Slot> {
        if let Term::Number(slot) = self { slot } else { self.open_slot() }
    }
}

struct Inference<'a> {
    text: &'a str,
    scope: &'a Scope,
    slots: &'a mut Slots,
    signatures: &'a crate::IndexVec<crate::DefId, Slot>,
    parameters: &'a [Vec<Slot>],
    read: &'a FxHashMap<Name, Slot>,
    /// With the first occurrence of each.
    variables: FxHashMap<Name, (Slot, Span)>,
    binders: FxHashMap<Span, Slot>,
    bound: Vec<(Name, Slot)>,
}

impl Inference<'_> {
    fn program(&mut self, program: &Program) {
        for (it, slot) in
            program.procedure.iter().flat_map(|it| &it.parameters).zip(&self.parameters[program.id.index()])
        {
            self.variables.insert(it.name.clone(), (*slot, it.span));
        }
        for (name, declaration) in &self.scope.declared {
            self.variables.entry(name.clone()).or_insert_with(|| {
                (
                    self.read.get(name).copied().unwrap_or_else(|| self.slots.add(declaration.ty)),
                    declaration.span,
                )
            });
        }
        for (name, span) in &self.scope.assigned {
            self.variable(name, *span);
        }
        program.defs.iter_enumerated().for_each(|(id, def)| self.def(def, self.signatures[id]));
        program.stated().for_each(|it| self.formula(&it.formula));
        for label in &program.labels {
            self.formula(&label.assertion);
            for term in label.decreases.iter().flat_map(|decreases| &decreases.measure) {
                self.number(term, false);
            }
        }
        program.triples.iter().flat_map(|triple| &triple.commands).for_each(|command| self.command(command));
    }

    fn def(&mut self, def: &Def, result: Slot) {
        let Some(body) = &def.body else { return };
        self.bound =
            def.parameters.iter().map(|parameter| parameter.name.clone()).zip(result + 1..).collect();
        let body = self.scalar(body, false);
        if let Term::Bool | Term::Number(_) = body {
            self.slots.decide_bool(result, matches!(body, Term::Bool));
        }
        self.give(body, Term::Part(result), Flow::Assigned);
        self.bound.clear();
    }

    fn command(&mut self, command: &Command) {
        match &command.kind {
            CommandKind::Test(formula) | CommandKind::Note(formula) => self.formula(formula),
            CommandKind::Assign(pairs) => {
                for (target, value) in pairs {
                    let (target, value) = (self.term(target, false), self.term(value, false));
                    self.pass(value, target, Flow::Assigned);
                }
            }
            CommandKind::Swap(array, i, j) => {
                self.indexed(array, &[i, j]);
            }
            CommandKind::Choose(target, None) => _ = self.scalar(target, false),
            CommandKind::Choose(target, Some(range)) => {
                self.number(target, false);
                self.number(&range.0, true);
                self.number(&range.1, true);
            }
            CommandKind::Call(call) => {
                for ((parameter, argument), slot) in
                    call.arguments.iter().zip(&self.parameters[call.callee.index()])
                {
                    let argument = self.term(argument, false);
                    self.pass(argument, Term::Whole(*slot), Flow::Equated);
                    if parameter.is_result() {
                        self.pass(Term::Whole(*slot), argument, Flow::Assigned);
                    }
                }
            }
            CommandKind::Print(value) => drop(self.term(value, false)),
            CommandKind::Skip | CommandKind::Hole => {}
        }
    }

    fn variable(&mut self, name: &Name, span: Span) -> Slot {
        if let Some((slot, first)) = self.variables.get_mut(name) {
            *first = span.min(*first);
            return *slot;
        }
        let slot = self.read.get(name).copied().unwrap_or_else(|| self.slots.add(None));
        self.variables.insert(name.clone(), (slot, span));
        slot
    }

    fn formula(&mut self, expr: &Expr) {
        let term = self.term(expr, false);
        if let Some(slot) = term.open_slot().filter(|_| !matches!(expr.kind, ExprKind::Segment(_))) {
            self.slots.vote_formula(slot, matches!(term, Term::Whole(_)));
        }
    }

    fn number(&mut self, expr: &Expr, needs_int: bool) -> Option<Slot> {
        let term = self.scalar(expr, needs_int);
        if let Some(slot) = term.open_slot() {
            self.slots.vote_bool(slot, false);
            if needs_int {
                self.slots.resist_widening(slot);
            }
        }
        term.real_if()
    }

    fn scalar(&mut self, expr: &Expr, needs_int: bool) -> Term {
        match self.term(expr, needs_int) {
            Term::Whole(slot) => {
                self.slots.vote_array(slot, false);
                Term::Part(slot)
            }
            term => term,
        }
    }

    /// An element of the array or segment.
    fn array(&mut self, expr: &Expr) -> Term {
        match self.term(expr, false) {
            Term::Whole(slot) => {
                self.slots.vote_array(slot, true);
                Term::Part(slot)
            }
            term => term,
        }
    }

    /// An element of the array, which is a matrix if the indexes are pairs.
    fn indexed(&mut self, array: &Expr, indexes: &[&Expr]) -> Term {
        for coordinate in indexes.iter().flat_map(|index| index.coordinates()) {
            self.number(coordinate, true);
        }
        let element = self.array(array);
        if let Some(slot) = element.open_slot() {
            self.slots.vote_matrix(slot, matches!(indexes[0].kind, ExprKind::Pair(..)));
        }
        element
    }

    fn term(&mut self, expr: &Expr, needs_int: bool) -> Term {
        match &expr.kind {
            ExprKind::Number(digits) => Term::Number(digits.contains('.').then_some(Slots::REAL)),
            ExprKind::Variable(_) | ExprKind::Bound(_) => self.name(expr),
            ExprKind::Negate(operand) => Term::Number(self.number(operand, needs_int)),
            ExprKind::Binary(op, left, right) if !matches!(op, BinaryOp::Implies | BinaryOp::Iff) => {
                let left = self.number(left, needs_int || *op == BinaryOp::Mod);
                let right = self.number(right, needs_int || matches!(op, BinaryOp::Mod | BinaryOp::Pow));
                Term::Number(match op {
                    BinaryOp::Mod => None,
                    BinaryOp::Pow => left,
                    _ => self.either(left, right),
                })
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, needs_int),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.formula(condition);
                let branches = [self.scalar(then, needs_int), self.scalar(otherwise, needs_int)];
                self.conditional(branches)
            }
            ExprKind::Index(array, index) => self.indexed(array, &[index]),
            ExprKind::Segment(segment) => self.indexed(&segment.array, &[&segment.low, &segment.high]),
            ExprKind::Aggregate(it) if it.quantifier == Aggregation::Count => {
                self.within(it, |this| this.formula(&it.body));
                Term::Number(None)
            }
            ExprKind::Aggregate(it) => Term::Number(self.within(it, |this| this.number(&it.body, needs_int))),
            ExprKind::SegmentAggregate(_, segment) => {
                let element = self.array(segment);
                self.agree(element, Term::Number(None));
                Term::Number(element.real_if())
            }
            ExprKind::Old(inner) => self.term(inner, needs_int),
            ExprKind::Error | ExprKind::Hole | ExprKind::Prose(_) => Term::Unknown,
            _ => {
                self.predicate(expr);
                Term::Bool
            }
        }
    }

    fn name(&mut self, expr: &Expr) -> Term {
        let slot = match &expr.kind {
            ExprKind::Variable(name) => Some(self.variable(name, expr.span)),
            ExprKind::Bound(name) => {
                self.bound.iter().rfind(|(bound, _)| bound == name).map(|(_, slot)| *slot)
            }
            _ => None,
        };
        let Some(slot) = slot else { return Term::Unknown };
        // `a[]` leaves no node of its own.
        if self.text[expr.span.range()].trim_end_matches([')', ' ']).ends_with(']') {
            self.slots.vote_array(slot, true);
        }
        Term::Whole(slot)
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr], needs_int: bool) -> Term {
        let is_parity = matches!(builtin, Builtin::Even | Builtin::Odd);
        let mut real_if = None;
        for argument in arguments {
            let slot = self.number(argument, needs_int || is_parity);
            real_if = self.either(real_if, slot);
        }
        if is_parity { Term::Bool } else { Term::Number(real_if) }
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Term {
        let result = self.signatures[self.scope.defs[name]];
        for (argument, parameter) in arguments.iter().zip(result + 1..) {
            let argument = self.term(argument, false);
            self.pass(argument, Term::Whole(parameter), Flow::Equated);
        }
        Term::Part(result)
    }

    fn conditional(&mut self, [then, otherwise]: [Term; 2]) -> Term {
        self.agree(then, otherwise);
        match (then, otherwise) {
            (Term::Bool, _) | (_, Term::Bool) => Term::Bool,
            (Term::Number(_), _) | (_, Term::Number(_)) => {
                Term::Number(self.either(then.real_if(), otherwise.real_if()))
            }
            _ => {
                let slot = self.slots.add(None);
                self.slots.resist_widening(slot);
                self.give(then, Term::Part(slot), Flow::Assigned);
                self.give(otherwise, Term::Part(slot), Flow::Assigned);
                Term::Part(slot)
            }
        }
    }

    fn predicate(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Compare(first, rest) => {
                let mut left = self.term(first, false);
                for (op, right) in rest {
                    let right = self.term(right, false);
                    self.compare(left, *op, right);
                    left = right;
                }
            }
            ExprKind::Quantified(it) => self.within(it, |this| this.formula(&it.body)),
            ExprKind::Allocated(segment) | ExprKind::Sorted(segment) => drop(self.array(segment)),
            ExprKind::InRange(..) => expr.for_each_child(|part| _ = self.number(part, true)),
            ExprKind::InSegment(value, segment) => {
                let (value, element) = (self.scalar(value, false), self.array(segment));
                self.compare(element, Comparison::Eq, value);
            }
            ExprKind::Permutation(a, b) => {
                let (a, b) = (self.array(a), self.array(b));
                self.compare(a, Comparison::Eq, b);
            }
            ExprKind::OnlyElements(array, values) => {
                let element = self.array(array);
                for value in values {
                    let value = self.scalar(value, false);
                    self.compare(element, Comparison::Eq, value);
                }
            }
            ExprKind::Printed(value) => drop(self.term(value, false)),
            _ => expr.for_each_child(|operand| self.formula(operand)),
        }
    }

    fn within<Q, T>(&mut self, quantified: &Quantified<Q>, body: impl FnOnce(&mut Self) -> T) -> T {
        if let Some((low, high)) = &quantified.range {
            self.number(low, true);
            self.number(high, true);
        }
        let outer = self.bound.len();
        for binder in &quantified.binders {
            let slot = self.slots.add(quantified.range.as_ref().map(|_| Type::INT));
            self.slots.keep_shape_apart(slot);
            self.binders.insert(binder.span, slot);
            self.bound.push((binder.name.clone(), slot));
        }
        let body = body(self);
        self.bound.truncate(outer);
        body
    }

    fn compare(&mut self, left: Term, op: Comparison, right: Term) {
        if !matches!(op, Comparison::Eq | Comparison::Ne) {
            return [left, right].into_iter().for_each(|term| self.agree(term, Term::Number(None)));
        }
        self.agree(left, right);
        if let (Term::Whole(a), Term::Whole(b)) = (left, right) {
            self.slots.compared(a, b);
        }
        let flow = if op == Comparison::Eq { Flow::Equated } else { Flow::Shared };
        self.flow(left, right, flow);
        self.flow(right, left, flow);
    }

    /// Hands a value to a variable or parameter, which takes its shape too.
    fn pass(&mut self, value: Term, to: Term, flow: Flow) {
        match (value, to) {
            (Term::Whole(a), Term::Whole(b)) => {
                self.slots.same_shape(a, b);
                self.slots.flow(b, a, Flow::Shared);
            }
            (Term::Unknown, _) | (_, Term::Unknown) => {}
            (Term::Whole(slot), _) | (_, Term::Whole(slot)) => self.slots.vote_array(slot, false),
            _ => {}
        }
        self.give(value, to, flow);
    }

    fn give(&mut self, value: Term, to: Term, flow: Flow) {
        self.agree(value, to);
        self.flow(value, to, flow);
    }

    fn flow(&mut self, from: Term, to: Term, flow: Flow) {
        if let (Some(from), Some(to)) = (from.real_if(), to.open_slot()) {
            self.slots.flow(from, to, flow);
        }
    }

    /// Both are booleans, or both numbers.
    fn agree(&mut self, a: Term, b: Term) {
        match ((a.open_slot(), a), (b.open_slot(), b)) {
            ((Some(a), _), (Some(b), _)) => self.slots.same_kind(a, b),
            ((Some(slot), _), (_, known @ (Term::Bool | Term::Number(_))))
            | ((_, known @ (Term::Bool | Term::Number(_))), (Some(slot), _)) => {
                self.slots.vote_bool(slot, matches!(known, Term::Bool));
            }
            _ => {}
        }
    }

    /// A slot that is real when one of these is.
    fn either(&mut self, a: Option<Slot>, b: Option<Slot>) -> Option<Slot> {
        let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
        let slot = self.slots.add(None);
        self.slots.flow(a, slot, Flow::Assigned);
        self.slots.flow(b, slot, Flow::Assigned);
        Some(slot)
    }
}
