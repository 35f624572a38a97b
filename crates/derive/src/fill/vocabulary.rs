//! The terms and tests from which commands are built. They come from the text of the assertions.
//!
//! Besides the variables and their cells there are the *instances* of what the assertions say: the body of a
//! quantifier or an aggregate at the ends of its range, and a `def` unfolded once. So `sum k in [0..i): a[k]*b[k]`
//! gives `a[i]*b[i]`, and `a[0..i) < x` the test `a[i] < x`.

use liffig_infer::phrasing::pairs;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, LabelId, Name, Program, Scalar, Variable};

use crate::eval::{Machine, Node};
use crate::ranges::{Range, instance, own_range};
use crate::roles::{index_variables, start_assertion};
use crate::site::Site;
use crate::terms::{
    Names, as_code, name_of, number, ordered, plus, push_new, substituted, unfolded, variables, written_out,
};

const MOST_VISITS: usize = 6_000;
const MOST_INSTANCES: usize = 48;
const MOST_INDEXES: usize = 20;
const MOST_VARIABLES: usize = 24;
const LARGEST_INSTANCE: usize = 16;

#[derive(Clone)]
pub(super) struct Term {
    pub expr: Expr,
    pub node: Node,
    pub cost: u32,
}

pub(super) struct Vocabulary {
    /// Numbers, cheapest first.
    pub terms: Vec<Term>,
    /// What may select a cell: of an array, and of a matrix.
    pub indexes: [Vec<Term>; 2],
    /// Formulas that the assertions suggest.
    pub tests: Vec<Expr>,
    pub readable: Names,
    pub index_variables: Names,
}

/// Collects the instances that are code.
struct Gatherer<'a> {
    site: &'a Site<'a>,
    readable: &'a Names,
    /// The index variables that change.
    moving: Vec<Expr>,
    terms: Vec<Expr>,
    tests: Vec<Expr>,
    visits: usize,
}

impl Vocabulary {
    pub fn new(site: &Site, machine: &Machine, aims: &[LabelId], readable: Names) -> Vocabulary {
        let (program, index_variables) = (site.program, index_variables(site.program));
        let all: Vec<&Variable> =
            program.variables.iter().filter(|it| readable.contains(&it.name)).take(MOST_VARIABLES).collect();
        let of_kind = |is_array, is_truth| {
            let found = all
                .iter()
                .filter(|it| it.ty.is_array() == is_array && (it.ty.scalar() == Scalar::Bool) == is_truth);
            let mut found: Vec<&Variable> = found.copied().collect();
            found.sort_by_key(|it| !site.roles.changing.contains(&it.name));
            found
        };
        let numbers: Vec<Expr> = of_kind(false, false).iter().map(|it| Expr::variable(&it.name)).collect();
        let is_among = |names: &Names, it: &Expr| name_of(it).is_some_and(|name| names.contains(name));
        let positions: Vec<&Expr> = numbers.iter().filter(|it| is_among(&index_variables, it)).collect();
        let moving: Vec<Expr> =
            positions.iter().copied().filter(|it| is_among(&site.roles.changing, it)).cloned().collect();
        let mut gatherer =
            Gatherer { site, readable: &readable, moving, terms: Vec::new(), tests: Vec::new(), visits: 0 };
        gatherer.gather_all(aims, &numbers);
        let Gatherer { terms: mut instances, mut tests, moving, .. } = gatherer;

        let add = |all: &mut Vec<Term>, expr: &Expr, cost| {
            if !all.iter().any(|it| it.expr.same(expr)) {
                all.push(Term { expr: expr.clone(), node: machine.compile(expr), cost });
            }
        };
        let mut indexes = [Vec::new(), Vec::new()];
        positions.iter().for_each(|it| add(&mut indexes[0], it, 1));
        add(&mut indexes[0], &Expr::integer(0), 2);
        [-1, 1]
            .into_iter()
            .for_each(|by| moving.iter().for_each(|it| add(&mut indexes[0], &plus(it, by), 2)));
        for cell in &instances {
            if let ExprKind::Index(_, index) = &cell.kind {
                add(&mut indexes[usize::from(matches!(index.kind, ExprKind::Pair(..)))], index, 2);
            }
        }
        for (row, column) in moving.iter().flat_map(|row| moving.iter().map(move |column| (row, column))) {
            add(&mut indexes[1], &Expr::pair(row.clone(), column.clone()), 2);
        }
        indexes.iter_mut().for_each(|it| it.truncate(MOST_INDEXES));

        let mut terms = Vec::new();
        instances
            .iter()
            .filter(|it| matches!(it.kind, ExprKind::Call(..)))
            .for_each(|it| add(&mut terms, it, 1));
        [0, 1].into_iter().for_each(|it| add(&mut terms, &Expr::integer(it), 1));
        numbers.iter().for_each(|it| add(&mut terms, it, 1));
        add(&mut terms, &Expr::integer(2), 1);
        instances.iter().filter(|it| number(it).is_some()).for_each(|it| add(&mut terms, it, 1));
        let cells = |array: &Variable| {
            let (array, all) = (Expr::variable(&array.name), &indexes[usize::from(array.ty.is_matrix())]);
            all.iter().map(move |index| (Expr::cell(&array, &index.expr), index.cost + 1))
        };
        of_kind(true, false)
            .into_iter()
            .flat_map(cells)
            .for_each(|(cell, cost)| add(&mut terms, &cell, cost));
        add(&mut terms, &Expr::integer(-1), 2);
        instances.retain(|it| !is_truth(program, it));
        instances.sort_by_key(Expr::size);
        for it in instances.iter().filter(|it| it.size() > 1).take(MOST_INSTANCES) {
            add(&mut terms, it, if it.size() <= 3 { 2 } else { 3 });
        }
        terms.sort_by_key(|it| it.cost);
        tests.extend(of_kind(false, true).iter().map(|it| Expr::variable(&it.name)));
        tests.extend(of_kind(true, true).into_iter().flat_map(cells).map(|it| it.0));
        Vocabulary { terms, indexes, tests, readable, index_variables }
    }
}

fn is_truth(program: &Program, expr: &Expr) -> bool {
    let is_boolean = |name: &Name| program.variable(name).is_some_and(|it| it.ty.scalar() == Scalar::Bool);
    match &expr.kind {
        ExprKind::Variable(name) => is_boolean(name),
        ExprKind::Index(array, _) => is_truth(program, array),
        kind => matches!(
            kind,
            ExprKind::Bool(_)
                | ExprKind::Not(_)
                | ExprKind::And(_)
                | ExprKind::Or(_)
                | ExprKind::Compare(..)
                | ExprKind::Pair(..)
        ),
    }
}

impl Gatherer<'_> {
    fn gather_all(&mut self, aims: &[LabelId], numbers: &[Expr]) {
        let site = self.site;
        let plain =
            |formula: &Expr| site.roles.in_present_tense(&written_out(site.program, formula), &|_| true);
        let goals: Vec<Expr> = aims.iter().map(|label| plain(site.assertion(*label))).collect();
        let known: Vec<Expr> =
            site.tests().into_iter().chain([site.assertion(site.source)]).map(plain).collect();
        goals.iter().chain(&known).for_each(|it| self.gather(it, true));
        let changing =
            numbers.iter().filter(|it| name_of(it).is_some_and(|name| site.targets.contains(name)));
        for (variable, by) in changing.flat_map(|it| [(it, 1), (it, -1)]) {
            let conjuncts = goals
                .iter()
                .flat_map(Expr::conjuncts)
                .filter(|it| it.contains(|kind| *kind == variable.kind));
            conjuncts.for_each(|it| self.gather(&substituted(it, variable, &plus(variable, by)), true));
        }
        self.gather(&plain(&start_assertion(site.program)), false);
        let is_changing = |it: &Expr| name_of(it).is_some_and(|name| site.roles.changing.contains(name));
        for test in known
            .iter()
            .flat_map(Expr::conjuncts)
            .flat_map(pairs)
            .map(|(a, op, b)| Expr::compare(a.clone(), op, b.clone()))
        {
            if let Some((low, high)) =
                ordered(&test).filter(|(low, high)| is_changing(low) && is_changing(high))
            {
                let sum = Expr::binary(low.clone(), BinaryOp::Add, high.clone());
                self.gather(&Expr::binary(sum, BinaryOp::Div, Expr::integer(2)), false);
            }
        }
    }

    fn code(&self, expr: &Expr) -> Option<Expr> {
        let code = as_code(self.site.program, expr).filter(|it| it.size() <= LARGEST_INSTANCE)?;
        (!code.contains(|kind| matches!(kind, ExprKind::Variable(name) if !self.readable.contains(name))))
            .then_some(code)
    }

    fn gather(&mut self, expr: &Expr, may_unfold: bool) {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            return;
        }
        if let Some(code) = self.code(expr) {
            code.walk(&mut |part| match &part.kind {
                ExprKind::Compare(..) => pairs(part).for_each(|(a, op, b)| {
                    push_new(&mut self.tests, Expr::compare(a.clone(), op, b.clone()))
                }),
                ExprKind::Variable(_) => {}
                _ => push_new(&mut self.terms, part.clone()),
            });
            return;
        }
        let mut compared = |a: &Expr, op, b: &Expr| {
            let (ours, theirs) = (self.elements(a), self.elements(b));
            for (a, b) in ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))) {
                self.code(&Expr::compare(a.clone(), op, b.clone()))
                    .iter()
                    .for_each(|it| self.gather(it, false));
            }
        };
        match &expr.kind {
            ExprKind::Compare(..) => pairs(expr).for_each(|(a, op, b)| compared(a, op, b)),
            ExprKind::InSegment(value, segment) => compared(segment, Comparison::Eq, value),
            ExprKind::Sorted(segment) => compared(segment, Comparison::Le, segment),
            ExprKind::Segment(_) => self.elements(expr).iter().for_each(|it| self.gather(it, may_unfold)),
            ExprKind::Call(..) if may_unfold => {
                unfolded(self.site.program, expr).iter().for_each(|it| self.gather(it, false))
            }
            _ if !expr.binders().is_empty() => {
                let points = own_range(expr).map_or_else(|| self.moving.clone(), |range| self.points(&range));
                points.iter().for_each(|point| self.gather(&instance(expr, point), may_unfold));
            }
            _ => {}
        }
        let parts = expr.children().into_iter().rev().skip((!expr.binders().is_empty()).into());
        parts.rev().for_each(|part| self.gather(part, may_unfold));
    }

    /// Those on both sides of an end that moves. Where none does, the ends.
    fn points(&self, Range { low, high }: &Range) -> Vec<Expr> {
        let moves = |end: &Expr| !variables(self.site.program, [end]).is_disjoint(&self.site.roles.changing);
        let mut points = Vec::new();
        for (end, outward) in [(high, 1), (low, -1)].into_iter().filter(|it| moves(it.0)) {
            points.extend([plus(end, outward), end.clone()]);
        }
        if points.is_empty() { vec![low.clone(), high.clone()] } else { points }
    }

    /// The cells at the points of a segment; anything else is its own element.
    fn elements(&self, expr: &Expr) -> Vec<Expr> {
        let ExprKind::Segment(segment) = &expr.kind else { return vec![expr.clone()] };
        let indexes = match &Range::sides_of(segment)[..] {
            [rows, columns] => {
                let columns = self.points(columns);
                self.points(rows)
                    .iter()
                    .flat_map(|row| columns.iter().map(|it| Expr::pair(row.clone(), it.clone())))
                    .collect()
            }
            _ => self.points(&Range::of(segment)),
        };
        indexes.iter().map(|index| Expr::cell(&segment.array, index)).collect()
    }
}
