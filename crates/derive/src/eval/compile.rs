//! From expressions to nodes.

use liffig_infer::phrasing::pairs;
use liffig_syntax::{Aggregation, BinaryOp, Builtin, Comparison, Expr, ExprKind, Name, Quantifier, Segment};

use super::{Machine, Node, PAIRS, PRINTED, ROW, When};

/// What a quantifier with no range runs through.
const ALL_VALUES: [i64; 2] = [-2, 11];

struct Compiler<'a> {
    machine: &'a Machine<'a>,
    when: When,
    /// Each with whether it is an array. One that the compiler binds itself has no name.
    bound: Vec<(Option<Name>, bool)>,
}

fn arithmetic(a: Node, op: BinaryOp, b: Node) -> Node {
    Node::Arithmetic(op, Box::new([a, b]))
}

fn compare(a: Node, op: Comparison, b: Node) -> Node {
    Node::Compare(op, Box::new([a, b]))
}

impl Machine<'_> {
    pub fn compile(&self, expr: &Expr) -> Node {
        self.compile_at(expr, When::Now)
    }

    pub fn compile_at(&self, expr: &Expr, when: When) -> Node {
        Compiler { machine: self, when, bound: Vec::new() }.node(expr)
    }

    /// A `def` with no body is taken for the sum of its arguments, which fits the usual axioms.
    pub(super) fn compile_declarations(&mut self) {
        for variable in &self.program.variables {
            for when in [When::Now, When::AtStart] {
                if let (Some(position), Some(segment)) =
                    (self.position(&variable.name, when), &variable.allocation)
                {
                    let ends = Compiler { machine: self, when, bound: Vec::new() }.ends(segment);
                    self.allocations[position] = Some(ends);
                }
            }
        }
        let both = self.program.defs.iter().flat_map(|def| [(def, When::Now), (def, When::AtStart)]);
        let functions = both.map(|(def, when)| {
            let bound = def.parameters.iter().map(|it| (Some(it.name.clone()), it.ty.is_array())).collect();
            let sum = || {
                (0..def.parameters.len())
                    .fold(Node::Number(0), |sum, it| arithmetic(sum, BinaryOp::Add, Node::Bound(it)))
            };
            match &def.body {
                Some(body) => Compiler { machine: self, when, bound }.node(body),
                None if def.result == liffig_syntax::Type::BOOL => {
                    arithmetic(sum(), BinaryOp::Mod, Node::Number(2))
                }
                None => sum(),
            }
        });
        self.functions = functions.collect();
    }
}

impl Compiler<'_> {
    fn node(&mut self, expr: &Expr) -> Node {
        let program = self.machine.program;
        match &expr.kind {
            ExprKind::Number(digits) => {
                digits.trim_end_matches(".0").parse().map_or(Node::Unknown, Node::Number)
            }
            ExprKind::Bool(truth) => Node::Number((*truth).into()),
            ExprKind::Variable(name) => match self.machine.position(name, self.when) {
                Some(position) if self.machine.places[position].is_array => Node::Array(position),
                Some(position) => Node::Slot(self.machine.places[position].first),
                None => Node::Unknown,
            },
            ExprKind::Bound(name) => self.binding(name).map_or(Node::Unknown, Node::Bound),
            ExprKind::Label(label) => self.node(&program.labels[*label].assertion),
            ExprKind::Negate(inner) => arithmetic(Node::Number(0), BinaryOp::Sub, self.node(inner)),
            ExprKind::Not(inner) => Node::Not(Box::new(self.node(inner))),
            ExprKind::Binary(BinaryOp::Implies, a, b) => {
                Node::Or(vec![Node::Not(Box::new(self.node(a))), self.node(b)])
            }
            ExprKind::Binary(BinaryOp::Iff, a, b) => compare(self.node(a), Comparison::Eq, self.node(b)),
            ExprKind::Binary(op, a, b) => arithmetic(self.node(a), *op, self.node(b)),
            ExprKind::And(all) => Node::And(self.nodes(all)),
            ExprKind::Or(all) => Node::Or(self.nodes(all)),
            ExprKind::Compare(_, rest) => {
                let mut all: Vec<Node> = pairs(expr).map(|(a, op, b)| self.comparison(a, op, b)).collect();
                if rest.len() == 1 { all.remove(0) } else { Node::And(all) }
            }
            ExprKind::Conditional(condition, a, b) => {
                Node::Conditional(Box::new([self.node(condition), self.node(a), self.node(b)]))
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Call(name, arguments) => match program.defs.position(|def| def.name == *name) {
                Some(def) => Node::Call(2 * def.index() + self.when as usize, self.nodes(arguments)),
                None => Node::Unknown,
            },
            ExprKind::Index(array, index) => Node::Cell(Box::new([self.node(array), self.node(index)])),
            ExprKind::Pair(row, column) => {
                let row = arithmetic(self.node(row), BinaryOp::Mul, Node::Number(ROW));
                arithmetic(
                    arithmetic(row, BinaryOp::Add, Node::Number(PAIRS)),
                    BinaryOp::Add,
                    self.node(column),
                )
            }
            ExprKind::Quantified(it) => {
                self.binder(expr, &it.range, 0, &|parts| Node::Quantified(it.quantifier, parts))
            }
            ExprKind::Aggregate(it) => {
                self.binder(expr, &it.range, 0, &|parts| Node::Aggregate(it.quantifier, parts))
            }
            ExprKind::SegmentAggregate(op, segment) => self.aggregate(*op, segment),
            ExprKind::InRange(value, low, high) => Node::And(vec![
                self.comparison(low, Comparison::Le, value),
                self.comparison(value, Comparison::Le, high),
            ]),
            ExprKind::InSegment(value, segment) => Node::Quantified(
                Quantifier::Exists,
                self.over(segment, |own, cell| compare(cell, Comparison::Eq, own.node(value))),
            ),
            ExprKind::Sorted(segment) => self.sorted(segment),
            ExprKind::Old(inner) => {
                let when = std::mem::replace(&mut self.when, When::AtStart);
                let node = self.node(inner);
                self.when = when;
                node
            }
            ExprKind::Permutation(a, b) => self.alike(a, b, false),
            ExprKind::OnlyElements(segment, values) => {
                let listed = |own: &mut Self, cell: Node| {
                    Node::Or(
                        values.iter().map(|it| compare(cell.clone(), Comparison::Eq, own.node(it))).collect(),
                    )
                };
                Node::Quantified(Quantifier::Forall, self.over(segment, listed))
            }
            ExprKind::Printed(value) => compare(Node::Slot(PRINTED), Comparison::Eq, self.node(value)),
            ExprKind::Allocated(_) | ExprKind::Remark(_) => Node::Number(1),
            ExprKind::Segment(_) | ExprKind::Prose(_) | ExprKind::Hole | ExprKind::Error => Node::Unknown,
        }
    }

    fn nodes(&mut self, all: &[Expr]) -> Vec<Node> {
        all.iter().map(|it| self.node(it)).collect()
    }

    fn binding(&self, name: &Name) -> Option<usize> {
        self.bound.iter().rposition(|it| it.0.as_ref() == Some(name))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Node {
        let first = self.node(&arguments[0]);
        let parity = |of, rest| {
            compare(arithmetic(of, BinaryOp::Mod, Node::Number(2)), Comparison::Eq, Node::Number(rest))
        };
        match builtin {
            Builtin::Even => parity(first, 0),
            Builtin::Odd => parity(first, 1),
            Builtin::Abs => {
                Node::Extreme(true, vec![arithmetic(Node::Number(0), BinaryOp::Sub, first.clone()), first])
            }
            Builtin::Min | Builtin::Max => Node::Extreme(builtin == Builtin::Max, self.nodes(arguments)),
        }
    }

    /// The names from `position` on, each in a node of its own.
    fn binder(
        &mut self,
        expr: &Expr,
        range: &Option<(Expr, Expr)>,
        position: usize,
        make: &dyn Fn(Box<[Node; 3]>) -> Node,
    ) -> Node {
        let Some(binder) = expr.binders().get(position) else {
            return expr.children().pop().map_or(Node::Unknown, |body| self.node(body));
        };
        if binder.ty.is_array() {
            return Node::Unknown;
        }
        let [low, high] = match range {
            Some((low, high)) => [self.node(low), self.node(high)],
            None => ALL_VALUES.map(Node::Number),
        };
        self.bound.push((Some(binder.name.clone()), false));
        let body = self.binder(expr, range, position + 1, make);
        self.bound.pop();
        make(Box::new([low, high, body]))
    }

    fn is_array(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Segment(_) => true,
            ExprKind::Variable(name) => self.machine.place(name, When::Now).is_some_and(|it| it.is_array),
            ExprKind::Bound(name) => self.binding(name).is_some_and(|it| self.bound[it].1),
            ExprKind::Old(inner) => self.is_array(inner),
            _ => false,
        }
    }

    fn ends(&mut self, segment: &Segment) -> [Node; 2] {
        [(&segment.low, segment.low_open, BinaryOp::Add), (&segment.high, segment.high_open, BinaryOp::Sub)]
            .map(
                |(end, is_open, inward)| {
                    if is_open { arithmetic(self.node(end), inward, Node::Number(1)) } else { self.node(end) }
                },
            )
    }

    /// The array and the ends of a segment, or of a whole array.
    fn view(&mut self, expr: &Expr) -> [Node; 3] {
        match &expr.kind {
            ExprKind::Segment(segment) => {
                let [low, high] = self.ends(segment);
                [self.node(&segment.array), low, high]
            }
            _ => {
                let array = self.node(expr);
                let [low, high] =
                    [false, true].map(|is_last| Node::End { array: Box::new(array.clone()), is_last });
                [array, low, high]
            }
        }
    }

    /// The ends of a segment, and what `body` makes of one of its cells.
    fn over(&mut self, segment: &Expr, body: impl FnOnce(&mut Self, Node) -> Node) -> Box<[Node; 3]> {
        let [array, low, high] = self.view(segment);
        let cell = Node::Cell(Box::new([array, Node::Bound(self.bound.len())]));
        self.bound.push((None, false));
        let body = body(self, cell);
        self.bound.pop();
        Box::new([low, high, body])
    }

    fn aggregate(&mut self, op: Aggregation, segment: &Expr) -> Node {
        Node::Aggregate(op, self.over(segment, |_, cell| cell))
    }

    fn sorted(&mut self, segment: &Expr) -> Node {
        let [array, low, high] = self.view(segment);
        let (index, one) = (Node::Bound(self.bound.len()), Node::Number(1));
        let previous =
            Node::Cell(Box::new([array.clone(), arithmetic(index.clone(), BinaryOp::Sub, one.clone())]));
        let in_order = compare(previous, Comparison::Le, Node::Cell(Box::new([array, index])));
        Node::Quantified(Quantifier::Forall, Box::new([arithmetic(low, BinaryOp::Add, one), high, in_order]))
    }

    fn alike(&mut self, a: &Expr, b: &Expr, in_order: bool) -> Node {
        let mut segments = [self.view(a), self.view(b)];
        let is_unallocated = |view: &[Node; 3]| matches!((&view[0], &view[1]), (Node::Array(it), Node::End { .. }) if self.machine.allocations[*it].is_none());
        if let Some(free) = segments.iter().position(is_unallocated) {
            let [_, low, high] = segments[1 - free].clone();
            (segments[free][1], segments[free][2]) = (low, high);
        }
        Node::Alike { segments: Box::new(segments), in_order }
    }

    fn comparison(&mut self, a: &Expr, op: Comparison, b: &Expr) -> Node {
        let each = |own: &mut Self, cell: Node, other: &Expr, op| match own.is_array(other) {
            true => {
                Node::Quantified(Quantifier::Forall, own.over(other, |_, theirs| compare(cell, op, theirs)))
            }
            false => compare(cell, op, own.node(other)),
        };
        match (self.is_array(a), self.is_array(b)) {
            (false, false) => compare(self.node(a), op, self.node(b)),
            (true, true) if op == Comparison::Eq => self.alike(a, b, true),
            (true, _) => {
                Node::Quantified(Quantifier::Forall, self.over(a, |own, cell| each(own, cell, b, op)))
            }
            (false, true) => self.comparison(b, op.mirrored(), a),
        }
    }
}
