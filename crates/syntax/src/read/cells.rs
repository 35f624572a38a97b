//! Lowers elements and segments, of one dimension or two. `a[i][j]` is `a[i, j]`.

use tree_sitter::Node;

use super::{Lowering, field};
use crate::limits::MAX_DEPTH;
use crate::{BinaryOp, Expr, ExprKind, Problem, ProblemKind, Segment};

/// Each one in the index of another may double the size of the tree.
const MOST_NESTED_RECTANGLES: usize = 8;

/// What stands in the brackets for one dimension.
enum Side<'tree> {
    Index(Node<'tree>),
    Range([End<'tree>; 2]),
}

/// An end of a range, with its bracket if that is round.
type End<'tree> = (Node<'tree>, Option<Node<'tree>>);

/// The array, and its sides. The brackets count for every range between them.
fn sides(mut node: Node) -> (Node, Vec<Side>) {
    let mut all = Vec::new();
    while all.is_empty() || node.kind() == "element" {
        let round = |name| node.child_by_field_name(name).filter(|it| matches!(it.kind(), "(" | ")"));
        let (mut own, mut low) = (Vec::new(), None);
        for (at, child) in node.children(&mut node.walk()).enumerate() {
            match node.field_name_for_child(at as u32) {
                Some("index") => own.push(Side::Index(child)),
                Some("low") => low = Some((child, round("open"))),
                Some("high") => own.extend(low.take().map(|low| Side::Range([low, (child, round("close"))]))),
                _ => {}
            }
        }
        all.extend(own.into_iter().rev());
        node = field(node, "array");
    }
    all.reverse();
    (node, all)
}

impl Lowering<'_> {
    /// One function for each shape keeps the frames of the recursion small.
    pub(super) fn cells(&mut self, node: Node) -> ExprKind {
        let (array, sides) = sides(node);
        // A pair is one more level of the tree, and a row holds its index twice.
        let extra = match sides[..] {
            [_] => 0,
            [Side::Index(_), Side::Index(_)] => 1,
            _ => MAX_DEPTH / MOST_NESTED_RECTANGLES,
        };
        let outer = self.depth;
        self.depth = MAX_DEPTH.min(outer + extra);
        let kind = match &sides[..] {
            [Side::Index(index)] => self.element(array, *index, None),
            [Side::Index(row), Side::Index(column)] => self.element(array, *row, Some(*column)),
            [Side::Range(ends)] => self.segment(array, ends),
            [rows, columns] => self.rectangle(array, rows, columns),
            _ => self.too_many_indexes(node),
        };
        self.depth = outer;
        kind
    }

    fn element(&mut self, array: Node, index: Node, column: Option<Node>) -> ExprKind {
        let (array, mut index) = (Box::new(self.expr(array)), Box::new(self.expr(index)));
        if let Some(column) = column {
            index = self.paired(index, column);
        }
        ExprKind::Index(array, index)
    }

    fn paired(&mut self, row: Box<Expr>, column: Node) -> Box<Expr> {
        let column = Box::new(self.expr(column));
        Box::new(Expr { span: row.span.cover(column.span), kind: ExprKind::Pair(row, column) })
    }

    fn segment(&mut self, array: Node, [(low, open), (high, close)]: &[End; 2]) -> ExprKind {
        let (array, low, high) = (self.expr(array), self.expr(*low), self.expr(*high));
        ExprKind::Segment(Box::new(Segment {
            array,
            low,
            high,
            low_open: open.is_some(),
            high_open: close.is_some(),
        }))
    }

    fn rectangle(&mut self, array: Node, rows: &Side, columns: &Side) -> ExprKind {
        let (array, [top, bottom], [left, right]) =
            (self.expr(array), self.included_ends(rows), self.included_ends(columns));
        let (low, high) = (Expr::pair(top, left), Expr::pair(bottom, right));
        ExprKind::Segment(Box::new(Segment { array, low, high, low_open: false, high_open: false }))
    }

    fn too_many_indexes(&mut self, node: Node) -> ExprKind {
        let message = "An array has one dimension or two, but this has more indexes.";
        self.error(Problem::new(ProblemKind::Type, self.span(node), message))
    }

    fn included_ends(&mut self, side: &Side) -> [Expr; 2] {
        match side {
            Side::Index(index) => {
                let index = self.expr(*index);
                [index.clone(), index]
            }
            Side::Range([low, high]) => [(low, BinaryOp::Add), (high, BinaryOp::Sub)]
                .map(|((end, bracket), op)| self.included(*end, *bracket, op)),
        }
    }

    /// The end of a range, moved inward by `op` if it has a round bracket.
    pub(super) fn included(&mut self, end: Node, round_bracket: Option<Node>, op: BinaryOp) -> Expr {
        let end = self.expr(end);
        let Some(bracket) = round_bracket else { return end };
        let one = Expr { span: self.span(bracket), ..Expr::integer(1) };
        Expr { span: end.span, ..Expr::binary(end, op, one) }
    }
}
