//! Checks every expression against the inferred types. A conjunct that does not fit becomes an error.

use rustc_hash::{FxHashMap, FxHashSet};

use super::english::{is_plain_words, is_worded_formula, spans_separator};
use super::want::{Want, describe};
use super::{Scope, type_error};
use crate::{
    Aggregation, BinaryOp, Builtin, Call, Command, CommandKind, Comparison, Def, DefId, Edit, Expr, ExprKind,
    IndexVec, Name, Problem, ProblemKind, Program, Quantified, Scalar, Span, Type, Variable,
};

/// Earlier elements of one array with which a target is compared. Any two indexes may turn out equal in any case.
const MOST_COMPARED: usize = 64;

pub(super) fn check(program: &mut Program, scope: &Scope) {
    let untyped = super::doubt::untyped(program, scope);
    let Program { text, variables, defs, axioms, lemmas, labels, triples, problems, .. } = program;
    let mut checker = Checker { untyped, ..Checker::new(text, scope, &variables.raw, &defs.raw, problems) };
    for def in defs {
        checker.bound =
            def.parameters.iter().map(|parameter| (parameter.name.clone(), parameter.ty)).collect();
        def.body.iter_mut().for_each(|body| checker.root(body, Want::fitting(def.result)));
    }
    checker.bound.clear();
    axioms.iter_mut().chain(lemmas).for_each(|it| checker.root(&mut it.formula, Want::Formula));
    for label in labels {
        checker.root(&mut label.assertion, Want::Formula);
        label
            .decreases
            .iter_mut()
            .flat_map(|it| &mut it.measure)
            .for_each(|term| checker.root(term, Want::Number));
    }
    triples.iter_mut().flat_map(|triple| &mut triple.commands).for_each(|command| checker.command(command));
}

impl Program {
    /// Of an expression with no bound names, also one that was made up. `None` if it has an error.
    pub fn type_of(&self, expr: &Expr) -> Option<Type> {
        let scope = Scope {
            defs: self.defs.iter_enumerated().map(|(id, it)| (it.name.clone(), id)).collect(),
            ..Scope::default()
        };
        Checker::new(&self.text, &scope, &self.variables.raw, &self.defs.raw, &mut Vec::new())
            .type_of(&mut expr.clone())
    }
}

fn wider(a: Type, b: Type) -> Type {
    if b == Type::REAL { b } else { a }
}

/// What prose is, where it stands.
#[derive(Clone, Copy, PartialEq)]
enum Prose {
    Informal,
    InGuard,
    /// In a note, where plain words are a remark if they are a conjunct by themselves.
    InNote,
    Refused,
}

/// Its methods give `None` for an expression that holds an error, which by then has been reported.
struct Checker<'a> {
    text: &'a str,
    scope: &'a Scope,
    /// Their types depend on text for which an error has been reported.
    untyped: FxHashSet<Name>,
    variables: FxHashMap<&'a str, Type>,
    widths: FxHashMap<&'a str, crate::Width>,
    signatures: IndexVec<DefId, (Vec<Type>, Type)>,
    constants: FxHashSet<DefId>,
    bound: Vec<(Name, Type)>,
    prose: Prose,
    problems: &'a mut Vec<Problem>,
}

impl<'a> Checker<'a> {
    fn new(
        text: &'a str,
        scope: &'a Scope,
        variables: &'a [Variable],
        defs: &[Def],
        problems: &'a mut Vec<Problem>,
    ) -> Self {
        Checker {
            text,
            scope,
            untyped: FxHashSet::default(),
            variables: variables.iter().map(|variable| (&*variable.name, variable.ty)).collect(),
            widths: variables.iter().filter_map(|it| Some((&*it.name, it.width?))).collect(),
            signatures: defs
                .iter()
                .map(|def| (def.parameters.iter().map(|it| it.ty).collect(), def.result))
                .collect(),
            constants: (0..defs.len()).filter(|at| defs[*at].is_const).map(DefId::from).collect(),
            bound: Vec::new(),
            prose: Prose::Informal,
            problems,
        }
    }

    fn fail<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.problems.push(type_error(span, message));
        None
    }

    /// The text at `span` in backticks, when it is short enough to quote.
    fn quote(&self, span: Span) -> String {
        let text = &self.text[span.range()];
        if text.len() > 40 || text.contains(['\n', '\r', '`']) {
            "this".to_owned()
        } else {
            format!("`{text}`")
        }
    }

    fn command(&mut self, command: &mut Command) {
        self.prose = match command.kind {
            CommandKind::Test(_) => Prose::InGuard,
            CommandKind::Note(_) => Prose::InNote,
            _ => Prose::Refused,
        };
        match &mut command.kind {
            CommandKind::Test(formula) | CommandKind::Note(formula) => self.root(formula, Want::Formula),
            CommandKind::Print(value) => self.root(value, Want::Scalar),
            CommandKind::Assign(pairs) => self.assignment(pairs),
            CommandKind::Swap(array, i, j) => {
                if self.target(array, Want::Array).is_some_and(Type::is_matrix) {
                    self.fail::<()>(array.span, "`swap` takes an array of one dimension. In a matrix, write `a[i, j], a[k, l] := a[k, l], a[i, j]`.");
                    array.kind = ExprKind::Error;
                }
                self.root(i, Want::Integer);
                self.root(j, Want::Integer);
            }
            CommandKind::Choose(target, range) => {
                self.target(target, if range.is_some() { Want::Integer } else { Want::Scalar });
                range
                    .iter_mut()
                    .flat_map(|it| [&mut it.0, &mut it.1])
                    .for_each(|end| self.root(end, Want::Integer));
            }
            CommandKind::Call(call) => self.arguments(call),
            CommandKind::Skip | CommandKind::Hole => {}
        }
    }

    fn arguments(&mut self, Call { name: callee, arguments, .. }: &mut Call) {
        // The variables that are passed by reference, and whether each may be assigned.
        let mut shared: FxHashMap<Name, bool> = FxHashMap::default();
        for (parameter, argument) in arguments {
            if !parameter.is_result() && !parameter.ty.is_array() {
                self.root(argument, Want::fitting(parameter.ty));
                continue;
            }
            let ty = if parameter.is_written {
                self.target(argument, Want::Anything)
            } else {
                self.expect(argument, Want::Anything)
            };
            let (wanted, given) = (format!("`{}` of `{callee}`", parameter.name), self.quote(argument.span));
            let fault = match (&argument.kind, ty) {
                (_, None) => None,
                (ExprKind::Variable(_), Some(ty)) if ty != parameter.ty => {
                    Some(format!("{wanted} is {}, but {given} is {}.", describe(parameter.ty), describe(ty)))
                }
                (ExprKind::Variable(name), Some(ty))
                    if ty.is_array()
                        && let own = self.widths.get(&**name).copied()
                        && own != parameter.width =>
                {
                    let [theirs, own] = [parameter.width, own].map(|width| crate::type_name(ty, width));
                    Some(format!(
                        "{wanted} is `{theirs}`, but {given} is `{own}`. Declare both with one type."
                    ))
                }
                (ExprKind::Variable(name), _) => match shared.insert(name.clone(), parameter.is_written) {
                    Some(is_written) if is_written || parameter.is_written => {
                        Some(format!("{given} is passed twice, and `{callee}` may assign it."))
                    }
                    _ => continue,
                },
                _ => Some(format!("{wanted} takes a variable, which {given} is not.")),
            };
            self.problems.extend(fault.map(|message| type_error(argument.span, message)));
            argument.kind = ExprKind::Error;
        }
    }

    fn assignment(&mut self, pairs: &mut [(Expr, Expr)]) {
        let mut seen: FxHashMap<Name, Vec<Option<Expr>>> = FxHashMap::default();
        let is_multiple = pairs.len() > 1;
        for (target, value) in pairs {
            let ty = self.target(target, Want::Anything);
            self.root(value, ty.map_or(Want::Anything, Want::fitting));
            let Some((name, index)) = place(target).filter(|_| is_multiple) else { continue };
            let earlier = seen.entry(name.clone()).or_default();
            if earlier
                .iter()
                .take(MOST_COMPARED)
                .any(|other| other.as_ref().zip(index).is_none_or(|(a, b)| a.same(b)))
            {
                self.fail::<()>(
                    target.span,
                    format!("{} is assigned twice at once.", self.quote(target.span)),
                );
                target.kind = ExprKind::Error;
            } else {
                earlier.push(index.cloned());
            }
        }
    }

    fn target(&mut self, target: &mut Expr, want: Want) -> Option<Type> {
        let ty = self.expect(target, want).and_then(|ty| match place(target) {
            Some((name, _)) if self.scope.declared.get(name).is_some_and(|it| it.is_const) => {
                self.fail(target.span, format!("`{name}` is declared `const`, so it cannot be assigned."))
            }
            Some(_) => Some(ty),
            None => self.fail(
                target.span,
                match &target.kind {
                    ExprKind::Call(name, _)
                        if self.scope.defs.get(name).is_some_and(|def| self.constants.contains(def)) =>
                    {
                        format!("`{name}` is declared `const`, so it cannot be assigned.")
                    }
                    ExprKind::Call(..) => {
                        format!("{} is a `def`, so it cannot be assigned.", self.quote(target.span))
                    }
                    _ => format!("Expected a variable to assign, but found {}.", self.quote(target.span)),
                },
            ),
        });
        if ty.is_none() {
            target.kind = ExprKind::Error;
        }
        ty
    }

    fn root(&mut self, expr: &mut Expr, want: Want) {
        if let (ExprKind::And(all), Want::Formula) = (&mut expr.kind, want) {
            all.iter_mut().for_each(|conjunct| self.root(conjunct, want));
        } else if let ExprKind::Prose(words) = &expr.kind
            && self.prose == Prose::InNote
            && self.is_remark(&self.text[expr.span.range()])
        {
            expr.kind = ExprKind::Remark(words.clone());
        } else if want == Want::Formula && self.prose != Prose::Refused && self.has_interval(expr) {
            expr.kind = ExprKind::Prose(self.text[expr.span.range()].into());
            self.root(expr, want);
        } else if self.expect(expr, want).is_none() {
            expr.kind = ExprKind::Error;
        }
    }

    fn is_remark(&self, prose: &str) -> bool {
        let is_known = |name: &str| self.variables.contains_key(name) || self.scope.defs.contains_key(name);
        is_plain_words(prose) && !is_worded_formula(prose, is_known)
    }

    /// Whether it has `r in 0..1` of a real. A range holds integers, so that is English for an interval.
    fn has_interval(&self, expr: &Expr) -> bool {
        let is_real = |kind: &ExprKind| match kind {
            ExprKind::Number(digits) => digits.contains('.'),
            ExprKind::Variable(name) => {
                self.variables.get(&**name).is_some_and(|ty| ty.scalar() == Scalar::Real)
            }
            _ => false,
        };
        expr.contains(|kind| match kind {
            ExprKind::InRange(value, low, high) => [value, low, high].iter().any(|it| it.contains(is_real)),
            _ => false,
        })
    }

    fn expect(&mut self, expr: &mut Expr, want: Want) -> Option<Type> {
        let ty = match expr.kind {
            ExprKind::Prose(_) => self.prose(expr.span, want)?,
            _ => self.type_of(expr)?,
        };
        if want.admits(ty) { Some(ty) } else { self.mismatch(expr, want, ty) }
    }

    fn mismatch(&mut self, expr: &Expr, want: Want, ty: Type) -> Option<Type> {
        let message =
            format!("Expected {}, but {} is {}.", want.describe(), self.quote(expr.span), describe(ty));
        let mut problem = type_error(expr.span, message);
        if let (Want::Formula, ExprKind::Variable(name)) = (want, &expr.kind)
            && let Some((label, _)) = self.scope.labels.get_key_value(&*name.to_uppercase())
        {
            problem.message += &format!(" Names are case-sensitive: did you mean the label `{label}`?");
            problem = problem.with_fix(format!("Change to `{label}`"), Edit::replace(expr.span, &**label));
        }
        self.problems.push(problem);
        None
    }

    fn prose(&mut self, span: Span, want: Want) -> Option<Type> {
        if want != Want::Formula || self.prose == Prose::Refused {
            return self.fail(span, "Expected a value, but this is prose.");
        }
        if self.prose == Prose::InGuard && spans_separator(&self.text[span.range()]) {
            let message = "Expected `->` and commands after this guard, before the `|` of the next.";
            self.problems.push(Problem::syntax(span, message));
            return None;
        }
        let in_note =
            "This is taken for prose, so it is not checked. Write it as a formula, or in quotes as a remark.";
        self.problems.push(match self.prose {
            Prose::InNote => Problem::new(ProblemKind::Informal, span, in_note),
            _ => Problem::prose(span),
        });
        Some(Type::BOOL)
    }

    fn type_of(&mut self, expr: &mut Expr) -> Option<Type> {
        match &mut expr.kind {
            ExprKind::Number(digits) => Some(if digits.contains('.') { Type::REAL } else { Type::INT }),
            ExprKind::Variable(_) | ExprKind::Bound(_) => self.name(expr),
            ExprKind::Negate(operand) => self.expect(operand, Want::Number),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Builtin(Builtin::Even | Builtin::Odd, all) => {
                self.all(all, Want::Integer).and(Some(Type::BOOL))
            }
            ExprKind::Builtin(_, all) => self.all(all, Want::Number),
            ExprKind::And(all) | ExprKind::Or(all) => self.all(all, Want::Formula),
            ExprKind::Not(operand) => self.expect(operand, Want::Formula),
            ExprKind::Compare(first, rest) => self.chain(first, rest),
            ExprKind::Conditional(condition, then, otherwise) => self.conditional(condition, then, otherwise),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Index(array, index) => self.element(array, index),
            ExprKind::Quantified(it) => self.quantified(it, Want::Formula),
            ExprKind::Aggregate(it) if it.quantifier == Aggregation::Count => {
                self.quantified(it, Want::Formula).and(Some(Type::INT))
            }
            ExprKind::Aggregate(it) => self.quantified(it, Want::Number),
            ExprKind::SegmentAggregate(op, segment) => {
                self.numbers(segment, &format!("{}(a[i..j))", op.name()))
            }
            ExprKind::Old(inner) => self.expect(inner, Want::Anything),
            ExprKind::Error | ExprKind::Pair(..) => None,
            _ => self.phrase(expr),
        }
    }

    fn name(&mut self, expr: &mut Expr) -> Option<Type> {
        match &expr.kind {
            ExprKind::Variable(name) if self.untyped.contains(name) => None,
            ExprKind::Variable(name) => self.variables.get(&**name).copied().or_else(|| self.label(expr)),
            ExprKind::Bound(name) => self.bound.iter().rfind(|(bound, _)| bound == name).map(|(_, ty)| *ty),
            _ => None,
        }
    }

    /// Inference has left out of the variables those names that turned out to be labels.
    fn label(&self, expr: &mut Expr) -> Option<Type> {
        let ExprKind::Variable(name) = &expr.kind else { return None };
        expr.kind = ExprKind::Label(*self.scope.labels.get(name)?);
        Some(Type::BOOL)
    }

    fn all(&mut self, all: &mut [Expr], want: Want) -> Option<Type> {
        let mut widest = None;
        let mut is_sound = true;
        for expr in all {
            match self.expect(expr, want) {
                Some(ty) => widest = Some(wider(widest.unwrap_or(ty), ty)),
                None => is_sound = false,
            }
        }
        widest.filter(|_| is_sound)
    }

    fn binary(&mut self, op: BinaryOp, left: &mut Expr, right: &mut Expr) -> Option<Type> {
        let (for_left, for_right) = match op {
            BinaryOp::Implies | BinaryOp::Iff => (Want::Formula, Want::Formula),
            BinaryOp::Mod => (Want::Integer, Want::Integer),
            BinaryOp::Pow => (Want::Number, Want::Integer),
            _ => (Want::Number, Want::Number),
        };
        Some(wider(self.expect(left, for_left)?, self.expect(right, for_right)?))
    }

    fn conditional(&mut self, condition: &mut Expr, then: &mut Expr, otherwise: &mut Expr) -> Option<Type> {
        self.expect(condition, Want::Formula)?;
        let ty = self.expect(
            then,
            if matches!(then.kind, ExprKind::Prose(_)) { Want::Formula } else { Want::Scalar },
        )?;
        Some(wider(ty, self.expect(otherwise, Want::like(ty.scalar()))?))
    }

    fn call(&mut self, name: &Name, arguments: &mut [Expr]) -> Option<Type> {
        let def = *self.scope.defs.get(name)?;
        for (index, argument) in arguments.iter_mut().enumerate() {
            self.expect(argument, Want::fitting(self.signatures[def].0[index]))?;
        }
        Some(self.signatures[def].1)
    }

    fn element(&mut self, array: &mut Expr, index: &mut Expr) -> Option<Type> {
        let ty = self.expect(array, Want::Array)?;
        self.index(index, ty, array.span).and(Some(Type::Scalar(ty.scalar())))
    }

    /// An index, or an end of a segment, of the array of type `ty` that is written at `array`.
    fn index(&mut self, index: &mut Expr, ty: Type, array: Span) -> Option<Type> {
        match (&mut index.kind, ty.is_matrix()) {
            (ExprKind::Pair(row, column), true) => {
                self.expect(row, Want::Integer).and_then(|_| self.expect(column, Want::Integer))
            }
            (ExprKind::Error, _) => None,
            (ExprKind::Pair(..), false) | (_, true) => self.wrong_dimensions(index.span, ty, array),
            (_, false) => self.expect(index, Want::Integer),
        }
    }

    fn wrong_dimensions(&mut self, index: Span, ty: Type, array: Span) -> Option<Type> {
        let wanted = if ty.is_matrix() { "a row and a column" } else { "one index" };
        self.fail(
            array.cover(index),
            format!("Expected {wanted}, as {} is {}.", self.quote(array), describe(ty)),
        )
    }

    fn quantified<Q>(&mut self, quantified: &mut Quantified<Q>, want: Want) -> Option<Type> {
        if let Some((low, high)) = &mut quantified.range {
            self.expect(low, Want::Integer)?;
            self.expect(high, Want::Integer)?;
        }
        let outer = self.bound.len();
        self.bound.extend(quantified.binders.iter().map(|binder| (binder.name.clone(), binder.ty)));
        let body = self.expect(&mut quantified.body, want);
        self.bound.truncate(outer);
        body
    }

    /// Where a segment may stand. Its type is that of its array.
    fn operand(&mut self, expr: &mut Expr, want: Want) -> Option<Type> {
        let ExprKind::Segment(segment) = &mut expr.kind else { return self.expect(expr, want) };
        let ty = self.expect(&mut segment.array, Want::Array)?;
        self.index(&mut segment.low, ty, segment.array.span)?;
        self.index(&mut segment.high, ty, segment.array.span).and(Some(ty))
    }

    /// The type of the elements of what must be a segment, as it is in the `example`.
    fn segment(&mut self, expr: &mut Expr, example: &str) -> Option<Scalar> {
        match expr.kind {
            ExprKind::Segment(_) => Some(self.operand(expr, Want::Array)?.scalar()),
            ExprKind::Error => None,
            _ => self.fail(expr.span, format!("Expected a segment, as in `{example}`.")),
        }
    }

    fn numbers(&mut self, segment: &mut Expr, example: &str) -> Option<Type> {
        if matches!(&segment.kind, ExprKind::Segment(it) if !it.is_line()) {
            return self
                .fail(segment.span, "Expected a segment, a row or a column, but this is a rectangle.");
        }
        match self.segment(segment, example)? {
            Scalar::Bool => self.fail(segment.span, "Expected a segment of numbers, but these are booleans."),
            element => Some(Type::Scalar(element)),
        }
    }

    fn chain(&mut self, first: &mut Expr, rest: &mut [(Comparison, Expr)]) -> Option<Type> {
        let mut left = (self.operand(first, Want::Anything)?, &*first);
        for (op, operand) in rest {
            let right = (self.operand(operand, Want::Anything)?, &*operand);
            self.comparable(left, *op, right)?;
            left = right;
        }
        Some(Type::BOOL)
    }

    fn comparable(
        &mut self,
        (a, left): (Type, &Expr),
        op: Comparison,
        (b, right): (Type, &Expr),
    ) -> Option<()> {
        let is_order = !matches!(op, Comparison::Eq | Comparison::Ne);
        let is_segment = |expr: &Expr| matches!(expr.kind, ExprKind::Segment(_));
        let as_arrays = !is_order && a.is_array() && b.is_array();
        let span = left.span.cover(right.span);
        let is_line = |expr: &Expr| matches!(&expr.kind, ExprKind::Segment(it) if it.is_line());
        let are_alike = a == b || (a.scalar() == b.scalar() && is_line(left) && is_line(right));
        if (a.scalar() == Scalar::Bool) != (b.scalar() == Scalar::Bool) || (as_arrays && !are_alike) {
            let (left, right) = (self.quote(left.span), self.quote(right.span));
            self.fail(span, format!("Cannot compare {left}, {}, with {right}, {}.", describe(a), describe(b)))
        } else if is_order && a.scalar() == Scalar::Bool {
            self.fail(span, format!("`{}` compares numbers, not booleans.", op.symbol()))
        } else if as_arrays && is_segment(left) != is_segment(right) {
            self.fail(span, "Cannot equate a segment with a whole array. Give both their bounds, or neither.")
        } else {
            Some(())
        }
    }

    fn phrase(&mut self, expr: &mut Expr) -> Option<Type> {
        match &mut expr.kind {
            ExprKind::Segment(_) => self.fail(
                expr.span,
                "A segment is not a value. Compare it with something, as in `a[i..j] <= x`.",
            )?,
            ExprKind::Allocated(segment) => Type::Scalar(self.segment(segment, "a[m..n] is allocated")?),
            ExprKind::Sorted(segment) => self.numbers(segment, "a[i..j) is sorted")?,
            ExprKind::InRange(value, low, high) => [value, low, high]
                .into_iter()
                .try_fold(Type::INT, |_, part| self.expect(part, Want::Integer))?,
            ExprKind::InSegment(value, segment) => {
                let element = self.segment(segment, "x in a[i..j)")?;
                self.expect(value, Want::like(element))?
            }
            ExprKind::Permutation(a, b) => {
                let types = (self.operand(a, Want::Array)?, self.operand(b, Want::Array)?);
                if types.0.is_matrix() || types.1.is_matrix() {
                    return self.fail(
                        expr.span,
                        "`is a permutation of` speaks of arrays of one dimension, not of matrices.",
                    );
                }
                self.comparable((types.0, a), Comparison::Eq, (types.1, b))?;
                types.0
            }
            ExprKind::OnlyElements(array, values) => {
                let element = self.operand(array, Want::Array)?.scalar();
                self.all(values, Want::like(element))?
            }
            ExprKind::Printed(value) => self.expect(value, Want::Scalar)?,
            _ => Type::BOOL,
        };
        Some(Type::BOOL)
    }
}

/// The variable that a target names, and its index if it is an element.
fn place(target: &Expr) -> Option<(&Name, Option<&Expr>)> {
    match &target.kind {
        ExprKind::Variable(name) => Some((name, None)),
        ExprKind::Index(array, index) => Some((place(array)?.0, Some(index))),
        _ => None,
    }
}
