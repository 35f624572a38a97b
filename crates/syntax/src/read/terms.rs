//! Lowers terms and formulas.

use tree_sitter::Node;

use super::binding::leading_aggregate;
use super::{Lowering, field, only_part, parts};
use crate::lexer::{significant, symbol};
use crate::limits::{MAX_DEPTH, MAX_DIGITS};
use crate::{BinaryOp, Comparison, Expr, ExprKind, Phrase, Problem, ProblemKind, Span, TokenKind, numeral};

impl Lowering<'_> {
    /// An expression that is part of no other. A conjunct with a hole anywhere in it is a hole.
    pub(super) fn root(&mut self, node: Node) -> Expr {
        let mut expr = self.expr(node);
        if self.report_if_too_deep(expr.span) {
            expr.kind = ExprKind::Error;
        }
        widen_holes(&mut expr);
        expr
    }

    pub(super) fn report_if_too_deep(&mut self, span: Span) -> bool {
        if self.is_too_deep {
            let message = format!("This is more than {MAX_DEPTH} levels deep, which is the limit.");
            self.report(Problem::new(ProblemKind::Limit, span, message));
        }
        std::mem::take(&mut self.is_too_deep)
    }

    pub(super) fn error(&mut self, problem: Problem) -> ExprKind {
        self.report(problem);
        ExprKind::Error
    }

    pub(super) fn expr(&mut self, mut node: Node) -> Expr {
        if self.opened.take_if(|id| *id == node.id()).is_some() {
            node = field(node, "body");
        }
        let span = self.span(node);
        while node.kind() == "parenthesized" {
            node = only_part(node);
        }
        self.is_too_deep |= self.depth == MAX_DEPTH;
        if self.is_too_deep {
            return Expr { kind: ExprKind::Error, span };
        }
        // One function for each kind keeps the frames of this recursion small.
        let lower: fn(&mut Self, Node) -> ExprKind = match node.kind() {
            "binary" => Self::binary,
            "comparison" => Self::comparison,
            "conjunction" | "disjunction" => Self::connective,
            "quantified" => Self::quantified,
            "aggregate" => Self::aggregate,
            "membership" => Self::membership,
            "conditional" if self.opened.is_none() && leading_aggregate(node).is_some() => Self::conditional,
            "element" | "segment" => Self::cells,
            "call" => Self::call,
            "identifier" | "result_parameter" | "whole_array" => Self::named,
            "number" | "boolean" | "hole" | "prose" | "quotation" => Self::leaf,
            _ => Self::compound,
        };
        self.depth += 1;
        let kind = lower(self, node);
        self.depth -= 1;
        Expr { kind, span }
    }

    fn exprs(&mut self, nodes: Vec<Node>) -> Vec<Expr> {
        let mut exprs = Vec::with_capacity(nodes.len());
        for node in nodes {
            exprs.push(self.expr(node));
        }
        exprs
    }

    fn named(&mut self, node: Node) -> ExprKind {
        let name = self.name(node);
        if self.bound.contains(&name) { ExprKind::Bound(name) } else { ExprKind::Variable(name) }
    }

    fn leaf(&mut self, node: Node) -> ExprKind {
        let text = self.text(node);
        match node.kind() {
            "number" => numeral::decimal(text).map_or_else(
                || {
                    let message = format!("This number has more digits than the limit of {MAX_DIGITS}.");
                    self.error(Problem::new(ProblemKind::Limit, self.span(node), message))
                },
                |digits| ExprKind::Number(digits.into()),
            ),
            "boolean" => ExprKind::Bool(text == "true"),
            "hole" if self.source.is_patch(node.start_byte()) => ExprKind::Error,
            "hole" => {
                self.report_hole(self.span(node));
                ExprKind::Hole
            }
            "quotation" => ExprKind::Prose(text.trim_matches(['"', '“', '”']).into()),
            _ => {
                self.mark(node, TokenKind::Prose);
                ExprKind::Prose(text.into())
            }
        }
    }

    pub(super) fn report_hole(&mut self, span: Span) {
        self.report(Problem::new(ProblemKind::Hole, span, "This hole is still to be filled."));
    }

    /// Marks the words that are special only in this node.
    pub(super) fn mark_words(&mut self, node: Node) {
        let phrase = match node.kind() {
            "allocated" => Phrase::Allocated,
            "sorted" => Phrase::Sorted,
            "permutation" => Phrase::Permutation,
            "only_elements" => Phrase::OnlyElements,
            "printed" => Phrase::Printed,
            "conjunction" => Phrase::With,
            "quantified" if node.child_by_field_name("forall").is_some() => Phrase::ForAll,
            "quantified" | "aggregate" | "membership" => Phrase::Exists,
            _ => return,
        };
        for child in node.children(&mut node.walk()) {
            match child.kind() {
                "phrase" => self.mark(child, TokenKind::Phrase(phrase)),
                "in" => self.mark(child, TokenKind::Keyword),
                _ => {}
            }
        }
    }

    fn compound(&mut self, node: Node) -> ExprKind {
        self.mark_words(node);
        let operands = self.exprs(parts(node));
        compound(node.kind(), operands)
    }

    /// The body of a sum takes in a `c ? e : f` that it starts, though it ends at any other comparison.
    fn conditional(&mut self, node: Node) -> ExprKind {
        match leading_aggregate(node) {
            Some(aggregate) => {
                self.opened = Some(aggregate.id());
                self.aggregate_over(aggregate, node)
            }
            None => self.compound(node),
        }
    }

    fn call(&mut self, node: Node) -> ExprKind {
        let parts = parts(node);
        ExprKind::Call(self.name(parts[0]), self.exprs(super::parts(parts[1])))
    }

    /// What the node's operator means. One that is in the table of words but has no meaning yet is an error.
    fn operator<T>(&mut self, node: Node, meaning: impl Fn(&str) -> Option<T>) -> Option<T> {
        let operator = field(node, "operator");
        let found = significant(self.text(operator)).next().and_then(|lexeme| meaning(lexeme.plain));
        if found.is_none() {
            self.report(Problem::syntax(self.span(operator), "This operator has no meaning here."));
        }
        found
    }

    fn binary(&mut self, node: Node) -> ExprKind {
        let left = Box::new(self.expr(field(node, "left")));
        let right = Box::new(self.expr(field(node, "right")));
        self.binary_operator(node).map_or(ExprKind::Error, |op| ExprKind::Binary(op, left, right))
    }

    fn binary_operator(&mut self, node: Node) -> Option<BinaryOp> {
        let operator = field(node, "operator");
        let star_at = |at: usize| symbol(&self.source.text[at..]).filter(|(plain, _)| *plain == "*");
        if let Some((_, length)) = star_at(operator.start_byte()).and_then(|_| star_at(operator.end_byte())) {
            // It would be a product with a result parameter, which is seldom what is meant.
            let span = self.source.original_span(operator.start_byte()..operator.end_byte() + length);
            self.report(Problem::double_star(span));
            return None;
        }
        self.operator(node, |plain| match plain {
            "+" => Some(BinaryOp::Add),
            "-" => Some(BinaryOp::Sub),
            "*" => Some(BinaryOp::Mul),
            "/" => Some(BinaryOp::Div),
            "mod" | "%" => Some(BinaryOp::Mod),
            "^" => Some(BinaryOp::Pow),
            "=>" | "->" => Some(BinaryOp::Implies),
            "<=>" => Some(BinaryOp::Iff),
            _ => None,
        })
    }

    fn comparison(&mut self, mut node: Node) -> ExprKind {
        let mut links = Vec::new();
        while node.kind() == "comparison" {
            let meaning = |plain: &str| Comparison::ALL.into_iter().find(|op| op.symbol() == plain);
            let Some(op) = self.operator(node, meaning) else { return ExprKind::Error };
            links.push((op, field(node, "right")));
            node = field(node, "left");
        }
        let first = Box::new(self.expr(node));
        let mut rest = Vec::with_capacity(links.len());
        while let Some((op, operand)) = links.pop() {
            rest.push((op, self.expr(operand)));
        }
        ExprKind::Compare(first, rest)
    }

    fn connective(&mut self, node: Node) -> ExprKind {
        let (mut pending, mut operands) = (vec![node], Vec::new());
        while let Some(next) = pending.pop() {
            if next.kind_id() == node.kind_id() {
                self.mark_words(next);
                pending.extend([field(next, "right"), field(next, "left")]);
            } else {
                operands.push(next);
            }
        }
        let operands = self.exprs(operands);
        if node.kind() == "conjunction" { self.conjunction(operands) } else { ExprKind::Or(operands) }
    }

    /// The `and` of `other than x, y and z` joins a last value, not a formula.
    fn conjunction(&self, operands: Vec<Expr>) -> ExprKind {
        let mut conjuncts: Vec<Expr> = Vec::with_capacity(operands.len());
        for operand in operands {
            if let Some(Expr { kind: ExprKind::OnlyElements(_, values), span }) = conjuncts.last_mut()
                && self.source.original[span.end..operand.span.start].trim() == "and"
                && values.last().is_some_and(|last| last.span.end == span.end && is_like(&operand, last))
            {
                span.end = operand.span.end;
                values.push(operand);
            } else {
                conjuncts.push(operand);
            }
        }
        if conjuncts.len() == 1 { conjuncts.remove(0).kind } else { ExprKind::And(conjuncts) }
    }
}

/// Whether `expr` reads as one more value after `value`. A capitalised name after anything else is a label.
fn is_like(expr: &Expr, value: &Expr) -> bool {
    let is_capitalised =
        |it: &Expr| matches!(&it.kind, ExprKind::Variable(name) if name.starts_with(char::is_uppercase));
    match &expr.kind {
        ExprKind::Variable(_) => !is_capitalised(expr) || is_capitalised(value),
        ExprKind::Binary(op, ..) => !matches!(op, BinaryOp::Implies | BinaryOp::Iff),
        kind => matches!(kind, ExprKind::Number(_) | ExprKind::Negate(_) | ExprKind::Bound(_)),
    }
}

fn compound(kind: &str, operands: Vec<Expr>) -> ExprKind {
    let mut operands = operands.into_iter();
    let mut next = || Box::new(operands.next().expect("the grammar requires this operand"));
    match kind {
        "negation" => ExprKind::Not(next()),
        "minus" => ExprKind::Negate(next()),

        "conditional" => ExprKind::Conditional(next(), next(), next()),
        "allocated" => ExprKind::Allocated(next()),
        "sorted" => ExprKind::Sorted(next()),
        "permutation" => ExprKind::Permutation(next(), next()),
        "printed" => ExprKind::Printed(next()),
        "only_elements" => ExprKind::OnlyElements(next(), operands.collect()),
        _ => unreachable!("`{kind}` is no expression of the grammar"),
    }
}

fn widen_holes(expr: &mut Expr) {
    if let ExprKind::And(all) = &mut expr.kind {
        all.iter_mut().for_each(widen_holes);
    } else if expr.contains(|kind| *kind == ExprKind::Hole) {
        let is_broken = expr.contains(|kind| *kind == ExprKind::Error);
        expr.kind = if is_broken { ExprKind::Error } else { ExprKind::Hole };
    }
}
