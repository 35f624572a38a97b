//! Lowers what binds names, and the ranges that they run over.

use tree_sitter::Node;

use super::{Lowering, field, only_part};
use crate::lexer::symbol;
use crate::limits::MAX_DEPTH;
use crate::{
    Aggregation, BinaryOp, Binder, Expr, ExprKind, Problem, ProblemKind, Quantified, Quantifier, TokenKind,
    Type,
};

/// Names, and the parts of the range that they share.
#[derive(Default)]
struct Group<'tree> {
    binders: Vec<Node<'tree>>,
    ends: Vec<Node<'tree>>,
    brackets: Vec<Node<'tree>>,
}

fn groups(node: Node) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (index, child) in node.children(&mut node.walk()).enumerate().filter(|(_, it)| !it.is_extra()) {
        let name = node.field_name_for_child(index as u32);
        if groups.last().is_none_or(|last| name == Some("binder") && !last.ends.is_empty()) {
            groups.push(Group::default());
        }
        let last = groups.len() - 1;
        match name {
            Some("binder") => groups[last].binders.push(child),
            Some("low" | "high") => groups[last].ends.push(child),
            Some("open" | "close") => groups[last].brackets.push(child),
            _ => {}
        }
    }
    groups
}

fn nest(heads: Vec<Quantified>, body: Expr) -> ExprKind {
    let wrap = |body: Expr, head: Quantified| Expr {
        span: head.binders[0].span.cover(body.span),
        kind: ExprKind::Quantified(Box::new(Quantified { body, ..head })),
    };
    heads.into_iter().rev().fold(body, wrap).kind
}

/// The aggregate with which the condition of `c ? e : f` starts, as in `sum k in R: a[k] > 0 ? 1 : 0`.
pub(super) fn leading_aggregate(conditional: Node) -> Option<Node> {
    let firsts = std::iter::successors(Some(conditional), |node| node.named_child(0));
    firsts
        .take_while(|it| it.start_byte() == conditional.start_byte())
        .take(MAX_DEPTH)
        .find(|it| it.kind() == "aggregate")
}

impl Lowering<'_> {
    /// Its ends, both included.
    fn ends(&mut self, group: &Group) -> Option<(Expr, Expr)> {
        let [low, high] = group.ends[..] else { return None };
        let mut end = |node, side: usize, op| {
            let bracket =
                group.brackets.get(side).filter(|it| matches!(symbol(it.kind()), Some(("(" | ")", _))));
            self.included(node, bracket.copied(), op)
        };
        Some((end(low, 0, BinaryOp::Add), end(high, 1, BinaryOp::Sub)))
    }

    pub(super) fn membership(&mut self, node: Node) -> ExprKind {
        self.mark_words(node);
        let (value, among) = (Box::new(self.expr(field(node, "value"))), field(node, "among"));
        let range =
            groups(among).pop().filter(|_| among.kind() == "range").and_then(|group| self.ends(&group));
        let kind = match range {
            Some((low, high)) => ExprKind::InRange(value, Box::new(low), Box::new(high)),
            None => ExprKind::InSegment(value, Box::new(self.expr(among))),
        };
        match node.child_by_field_name("negation") {
            Some(_) => ExprKind::Not(Box::new(Expr { kind, span: self.span(node) })),
            None => kind,
        }
    }

    pub(super) fn quantified(&mut self, node: Node) -> ExprKind {
        let outer = self.bound.len();
        let heads = self.heads(node);
        let body = self.expr(field(node, "body"));
        self.bound.truncate(outer);
        heads.map_or(ExprKind::Error, |heads| nest(heads, body))
    }

    /// Brings the names into scope, and gives a quantifier with no body yet for each range.
    fn heads(&mut self, node: Node) -> Option<Vec<Quantified>> {
        self.mark_words(node);
        let is_forall = node.child_by_field_name("forall").is_some();
        let quantifier = if is_forall { Quantifier::Forall } else { Quantifier::Exists };
        let head = |group: Group| {
            let range = self.ends(&group);
            let (binders, are_distinct) = self.bind(group.binders);
            are_distinct.then_some(Quantified {
                quantifier,
                binders,
                range,
                body: Expr::new(ExprKind::Error),
            })
        };
        let heads: Vec<_> = groups(node).into_iter().map(head).collect();
        heads.into_iter().collect::<Option<_>>().filter(|_| !self.is_too_deep)
    }

    pub(super) fn aggregate(&mut self, node: Node) -> ExprKind {
        self.aggregate_over(node, field(node, "body"))
    }

    pub(super) fn aggregate_over(&mut self, node: Node, body: Node) -> ExprKind {
        self.mark_words(node);
        let (word, group) = (field(node, "operator"), groups(node).remove(0));
        let Some(quantifier) = Aggregation::named(self.text(word)) else {
            let message = "Expected `sum`, `product`, `max`, `min` or `count` before a name and its range.";
            return self.error(Problem::syntax(self.span(word), message));
        };
        self.mark(word, TokenKind::Aggregate(quantifier));
        let range = self.ends(&group);
        let (binders, body) = self.within(group.binders, |this| this.expr(body));
        body.map_or(ExprKind::Error, |body| {
            ExprKind::Aggregate(Box::new(Quantified { quantifier, binders, range, body }))
        })
    }

    /// Lowers something in the scope of the `names`. It is `None` when one of them is there twice.
    pub(super) fn within<T>(
        &mut self,
        names: Vec<Node>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<Binder>, Option<T>) {
        let outer = self.bound.len();
        let (binders, are_distinct) = self.bind(names);
        let inner = lower(self);
        self.bound.truncate(outer);
        (binders, are_distinct.then_some(inner))
    }

    fn bind(&mut self, names: Vec<Node>) -> (Vec<Binder>, bool) {
        let mut binders: Vec<Binder> = Vec::new();
        let mut are_distinct = true;
        self.is_too_deep |= self.bound.len() + names.len() > MAX_DEPTH;
        for node in names {
            let is_array = node.kind() == "whole_array";
            let (name, span) = (self.name(node), self.span(if is_array { only_part(node) } else { node }));
            if are_distinct && !self.is_too_deep && binders.iter().any(|binder| binder.name == name) {
                self.report(Problem::new(
                    ProblemKind::Type,
                    span,
                    format!("`{name}` is named twice in this list."),
                ));
                are_distinct = false;
            }
            self.bound.push(name.clone());
            binders.push(Binder {
                name,
                span,
                ty: if is_array { Type::Array(crate::Scalar::Int) } else { Type::INT },
            });
        }
        (binders, are_distinct)
    }
}
