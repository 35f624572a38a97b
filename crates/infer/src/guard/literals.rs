//! The simple tests from which a guard is made: those in sight of the triple, then all small ones.

use liffig_logic::{Op, Sort, Term};
use liffig_syntax::{BinaryOp, Builtin, Command, CommandKind, Comparison, Expr, ExprKind, Type};

use super::Task;
use super::safe_to_test;
use super::scope::{Testable, checks_a_result};
use crate::phrasing::{mentions, offset, pairs};
use crate::vocabulary::Vocabulary;
use crate::{needs_on_the_way, precondition, simple_conjuncts, simplified, variables_of};
use liffig_semantics::Translation;

/// The search for a case tries combinations of these.
const MOST_LITERALS: usize = 900;
/// Of each kind of operand. They are compared in pairs, and these keep the pairs within [`MOST_LITERALS`].
const MOST_VARIABLES: usize = 8;
const MOST_CELLS: usize = 6;
const MOST_STEPS: usize = 4;
const MOST_ELEMENTS: usize = 4;
/// That of `i < n`. Nothing counts as simpler.
pub(super) const LEAST_SIZE: usize = 3;

pub(super) struct Literal {
    pub expr: Expr,
    pub term: Term,
    /// That it can be evaluated.
    pub safe: Term,
    pub size: usize,
    /// Its sides are compared in the triple's own assertions or next to it.
    pub is_in_sight: bool,
}

struct Collector<'a> {
    translation: &'a Translation<'a>,
    scope: Testable<'a>,
    vocabulary: Vocabulary<'a>,
    /// What the user's own guards compare is taken as it is written.
    reads_guards: bool,
}

/// In the order in which they would best be read.
pub(super) fn literals(task: &Task) -> Vec<Literal> {
    let (translation, program) = (task.translation, task.translation.program);
    let vocabulary = Vocabulary::with_room(translation, MOST_LITERALS);
    let mut collector = Collector { translation, scope: Testable::new(task), vocabulary, reads_guards: true };
    task.siblings().flat_map(|sibling| sibling.leading_tests()).for_each(|test| collector.read(test));
    task.triple.leading_tests().for_each(|test| collector.read(test));
    collector.reads_guards = false;
    collector.read_needs(task);
    let assertion = simple_conjuncts(translation, &Expr::new(ExprKind::Label(task.source)));
    assertion.iter().for_each(|conjunct| collector.read(conjunct));
    let in_sight = collector.vocabulary.literals().count();
    collector.enumerate(task);
    let tests: Vec<&Expr> = program.triples.iter().flat_map(|triple| triple.leading_tests()).collect();
    collector.reads_guards = true;
    tests.iter().for_each(|test| collector.read(test));

    let is_tested_already = |literal: &Expr| {
        let mut compared = tests.iter().flat_map(|test| test.conjuncts()).flat_map(pairs);
        compared.any(|(a, _, b)| Expr::compare(a.clone(), Comparison::Eq, b.clone()).same(literal))
    };
    let all = collector.vocabulary.literals().enumerate();
    let mut literals: Vec<Literal> = all
        .filter(|(_, (expr, _))| !checks_a_result(expr) || is_tested_already(expr))
        .map(|(position, (expr, term))| {
            let mut size = 0;
            expr.walk(&mut |_| size += 1);
            Literal {
                expr: expr.clone(),
                term: term.clone(),
                safe: safe_to_test(translation, expr),
                size: size.max(LEAST_SIZE),
                is_in_sight: position < in_sight,
            }
        })
        .collect();
    // Among a few values `a[i] = 0` names the case, as `a[i] < 1` does not.
    literals.sort_by_key(|literal| {
        !pairs(&literal.expr).any(|(a, op, _)| op == Comparison::Eq && matches!(a.kind, ExprKind::Index(..)))
    });
    literals
}

pub(super) fn changes(translation: &Translation, expr: &Expr) -> bool {
    let is_assigned = |name: &str| translation.program.variable(name).is_some_and(|it| it.is_assigned);
    expr.contains(|kind| matches!(kind, ExprKind::Variable(name) if is_assigned(name)))
}

impl Collector<'_> {
    fn learn(&mut self, test: &Expr) {
        if self.scope.admits(test) {
            self.vocabulary.learn(test);
        }
    }

    fn compare(&mut self, a: &Expr, b: &Expr) {
        let is_number =
            |side: &Expr| self.scope.admits(side) && self.translation.term(side).sort().is_number();
        // What is being examined comes first: `a[i] > key`, `i+1 < n`.
        let interest = |side: &Expr| {
            let is_cell = side.contains(|kind| matches!(kind, ExprKind::Index(..)));
            (is_cell, changes(self.translation, side), !is_cell && !side.children().is_empty())
        };
        if is_number(a) && is_number(b) {
            let (a, b) = if !self.reads_guards && interest(b) > interest(a) { (b, a) } else { (a, b) };
            self.vocabulary.learn_comparison(a, b);
        }
    }

    /// Learns each test within `formula`, and those on which the value of a term in it turns.
    fn read(&mut self, formula: &Expr) {
        match &formula.kind {
            ExprKind::Quantified(_) | ExprKind::Segment(_) | ExprKind::Label(_) => return,
            ExprKind::Compare(..) => {
                for (a, comparison, b) in pairs(formula) {
                    let pair = Expr::compare(a.clone(), comparison, b.clone());
                    if self.translation.term(a).sort() == Sort::Bool {
                        self.learn(&pair);
                    } else if self.reads_guards || !checks_a_result(&pair) {
                        self.compare(a, b);
                    }
                }
            }
            ExprKind::Builtin(Builtin::Min | Builtin::Max, args) => {
                for (position, later) in args.iter().enumerate() {
                    args[..position].iter().for_each(|earlier| self.compare(earlier, later));
                }
            }
            ExprKind::Builtin(Builtin::Abs, args) => {
                args.iter().for_each(|arg| self.compare(arg, &Expr::integer(0)))
            }
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, dividend, divisor) => {
                self.divide(dividend, divisor)
            }
            ExprKind::Builtin(..) | ExprKind::Call(..) | ExprKind::Variable(_) | ExprKind::Index(..)
                if self.translation.term(formula).sort() == Sort::Bool =>
            {
                self.learn(formula)
            }
            _ => {}
        }
        if let ExprKind::Builtin(Builtin::Even | Builtin::Odd, args) = &formula.kind {
            args.iter().for_each(|arg| self.divide(arg, &Expr::integer(2)));
        }
        formula.children().into_iter().for_each(|part| self.read(part));
    }

    /// Learns whether the division comes out even.
    fn divide(&mut self, dividend: &Expr, divisor: &Expr) {
        if [dividend, divisor].iter().any(|operand| self.translation.term(operand).sort() != Sort::Int) {
            return;
        }
        let subject = match &dividend.kind {
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, a, b)
                if matches!(b.kind, ExprKind::Number(_)) =>
            {
                a
            }
            _ => dividend,
        };
        if divisor.same(&Expr::integer(2)) {
            self.learn(&Expr::new(ExprKind::Builtin(Builtin::Even, vec![subject.clone()])));
        } else {
            self.compare(&Expr::binary(subject.clone(), BinaryOp::Mod, divisor.clone()), &Expr::integer(0));
        }
    }

    /// What the commands and the target need, in terms of the state at the source.
    fn read_needs(&mut self, task: &Task) {
        let (translation, commands) = (self.translation, &task.triple.commands[..]);
        let mut needs = needs_on_the_way(translation, commands);
        needs.extend(task.target_conjuncts().into_iter().map(|need| (commands.len(), need)));
        let mut cursors = variables_of(translation, |sort| sort == Sort::Int);
        cursors.retain(|it| {
            changes(translation, it) && translation.assertion(task.source).contains(&translation.term(it))
        });
        for (position, need) in needs {
            let unfolded = unfolded_once(translation, &need);
            for cursor in cursors.iter().take(MOST_VARIABLES) {
                instances(&unfolded, cursor).iter().for_each(|instance| self.read(instance));
            }
            let edges = [true, false].map(|is_high| simplified(translation, &at_end(&unfolded, is_high)));
            let others = edges.iter().filter(|edge| !edge.same(&need));
            for formula in [&need].into_iter().chain(others) {
                precondition(translation, &commands[..position], formula)
                    .iter()
                    .for_each(|before| self.read(before));
            }
        }
    }

    /// Compares the variables that bear on the goals with each other, with small numbers, and by their cells.
    fn enumerate(&mut self, task: &Task) {
        let translation = self.translation;
        let near = Term::free_variables(&task.goals);
        let around = Term::free_variables([translation.assertion(task.source)]);
        let is_assigned = |expr: &Expr| changes(translation, expr);
        let mut variables = variables_of(translation, |_| true);
        variables.retain(|it| {
            self.scope.admits(it) && near.iter().chain(&around).any(|term| *term == translation.term(it))
        });
        variables.sort_by_key(|it| !near.contains(&translation.term(it)));
        let of_sort = |wanted: &dyn Fn(Sort) -> bool| {
            let fitting = variables.iter().filter(|it| wanted(translation.term(it).sort()));
            let mut chosen: Vec<&Expr> = fitting.take(MOST_VARIABLES).collect();
            chosen.sort_by_key(|it| !is_assigned(it));
            chosen
        };
        let (numbers, integers) = (of_sort(&Sort::is_number), of_sort(&|sort| sort == Sort::Int));
        of_sort(&|sort| sort == Sort::Bool).into_iter().for_each(|flag| self.learn(flag));
        for value in [0, 1] {
            numbers.iter().for_each(|number| self.compare(number, &Expr::integer(value)));
        }
        for (position, first) in numbers.iter().enumerate() {
            numbers[position + 1..].iter().for_each(|second| self.compare(first, second));
        }
        let divides = |term: &Term| term.any(&mut |part| matches!(part.op(), Op::Div | Op::Mod));
        if task.goals.iter().chain(&task.known).any(divides) {
            integers.iter().for_each(|dividend| self.divide(dividend, &Expr::integer(2)));
        }

        let indexes: Vec<&Expr> = integers.iter().copied().filter(|index| is_assigned(index)).collect();
        let arrays = of_sort(&Sort::is_array);
        let cells: Vec<(&Expr, &Expr)> = arrays
            .iter()
            .flat_map(|array| indexes.iter().map(move |index| (*array, *index)))
            .take(MOST_CELLS)
            .collect();
        let elements = elements(translation);
        let touched = cells_touched(&task.triple.commands);
        for (position, first) in touched.iter().enumerate() {
            touched[position + 1..].iter().chain(&elements).for_each(|second| self.compare(first, second));
        }
        for (position, (array, index)) in cells.iter().enumerate() {
            let (before, here, after) = [-1, 0, 1].map(|by| Expr::cell(array, &offset(index, by))).into();
            self.read(&here);
            for element in &elements {
                [&here, &before].into_iter().for_each(|it| self.compare(it, element));
            }
            cells[position + 1..]
                .iter()
                .for_each(|(array, index)| self.compare(&here, &Expr::cell(array, index)));
            self.compare(&before, &here);
            self.compare(&here, &after);
        }
        // A loop often ends when its next step would go too far.
        let commands = task.siblings().chain([task.triple]).flat_map(|triple| &triple.commands);
        let assignments = commands.flat_map(|command| match &command.kind {
            CommandKind::Assign(pairs) => &pairs[..],
            _ => &[],
        });
        for (_, next) in assignments.filter(|(target, value)| mentions(value, target)).take(MOST_STEPS) {
            numbers.iter().filter(|limit| !mentions(next, limit)).for_each(|limit| self.compare(next, limit));
        }
        for first in &indexes {
            integers
                .iter()
                .filter(|it| !it.same(first))
                .for_each(|second| self.compare(&offset(first, 1), second));
        }
    }
}

/// The values with which assertions compare the cells of arrays.
fn elements(translation: &Translation) -> Vec<Expr> {
    let is_of_array = |side: &Expr| matches!(side.kind, ExprKind::Index(..) | ExprKind::Segment(_));
    let mut found: Vec<Expr> = Vec::new();
    for label in &translation.program.labels {
        unfolded_once(translation, &label.assertion).walk(&mut |part| {
            let listed = if let ExprKind::OnlyElements(_, values) = &part.kind { &values[..] } else { &[] };
            let sides = pairs(part).flat_map(|(a, _, b)| [(a, b), (b, a)]);
            for value in sides.filter(|(side, _)| is_of_array(side)).map(|(_, other)| other).chain(listed) {
                let is_plain = matches!(value.kind, ExprKind::Variable(_) | ExprKind::Number(_));
                if is_plain && found.len() < MOST_ELEMENTS && !found.iter().any(|other| other.same(value)) {
                    found.push(value.clone());
                }
            }
        });
    }
    found
}

fn cells_touched(commands: &[Command]) -> Vec<Expr> {
    let mut cells = Vec::new();
    for command in commands {
        if let CommandKind::Swap(array, i, j) = &command.kind {
            cells.extend([i, j].map(|index| Expr::cell(array, index)));
        }
        command.for_each_expr(|expr| {
            expr.walk(&mut |part| {
                cells.extend(matches!(part.kind, ExprKind::Index(..)).then(|| part.clone()))
            });
        });
    }
    cells.truncate(MOST_CELLS);
    cells
}

/// What each quantifier over one name says of `value`.
fn instances(formula: &Expr, value: &Expr) -> Vec<Expr> {
    let mut found = Vec::new();
    formula.walk(&mut |part| {
        if let ExprKind::Quantified(quantified) = &part.kind
            && let [binder] = &quantified.binders[..]
            && binder.ty == Type::INT
        {
            let bound = ExprKind::Bound(binder.name.clone());
            found.push(quantified.body.replace(&|inner| (inner.kind == bound).then(|| value.clone())));
        }
    });
    found
}

/// What a claim about a whole range says of its last or its first elements.
fn at_end(formula: &Expr, is_high: bool) -> Expr {
    formula.replace(&|part| match &part.kind {
        ExprKind::Segment(segment) if is_high => {
            Some(Expr::cell(&segment.array, &offset(&segment.high, -i64::from(segment.high_open))))
        }
        ExprKind::Segment(segment) => {
            Some(Expr::cell(&segment.array, &offset(&segment.low, segment.low_open.into())))
        }
        ExprKind::Quantified(quantified) => {
            let (low, high) = quantified.range.as_ref()?;
            let last = quantified.binders.len() as i64 - 1;
            let body = quantified.body.replace(&|inner| {
                let mut binders = (0..).zip(&quantified.binders);
                let (place, _) =
                    binders.find(|(_, binder)| inner.kind == ExprKind::Bound(binder.name.clone()))?;
                Some(if is_high { offset(high, place - last) } else { offset(low, place) })
            });
            Some(at_end(&body, is_high))
        }
        _ => None,
    })
}

/// With each call replaced by its body.
fn unfolded_once(translation: &Translation, formula: &Expr) -> Expr {
    formula.replace(&|call| {
        let ExprKind::Call(name, args) = &call.kind else { return None };
        let def = translation.program.def(name)?;
        let names = def.parameters.iter().map(|parameter| parameter.name.clone());
        Some(def.body.as_ref()?.with_arguments(&names.zip(args.iter().cloned()).collect::<Vec<_>>()))
    })
}
