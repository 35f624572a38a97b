//! Expressions as text, in the paper's style.

use rustc_hash::FxHashSet;

use crate::substitute::rename_binders;
use crate::{BinaryOp, Expr, ExprKind, Program, Quantified, Quantifier, Segment};

/// Liffig text on one line, with no more brackets than it needs to read back as `expr`.
///
/// It suits any place where a whole formula may stand. To join it to others, print the [`ExprKind::And`] of them.
pub fn print(expr: &Expr, program: &Program) -> String {
    let mut printer = Printer { program, out: String::new() };
    printer.expr(expr, Level::Quantifier, true);
    printer.out
}

/// How tightly an expression holds together, as in the grammar.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Quantifier,
    Conditional,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Negate,
    Power,
    Atom,
}

/// The operator's level, its text, and the levels that its left and right operands need.
fn operator(op: BinaryOp) -> (Level, &'static str, Level, Level) {
    use Level::*;
    match op {
        BinaryOp::Add => (Sum, "+", Sum, Product),
        BinaryOp::Sub => (Sum, "-", Sum, Product),
        BinaryOp::Mul => (Product, "*", Product, Negate),
        BinaryOp::Div => (Product, "/", Product, Negate),
        BinaryOp::Mod => (Product, " mod ", Product, Negate),
        BinaryOp::Pow => (Power, "^", Atom, Power),
        BinaryOp::Implies => (Implies, " => ", Or, Implies),
        BinaryOp::Iff => (Iff, " <=> ", Iff, Implies),
    }
}

fn level(expr: &Expr) -> Level {
    use ExprKind::*;
    match &expr.kind {
        And(all) | Or(all) if all.len() < 2 => all.first().map_or(Level::Atom, level),
        And(_) => Level::And,
        Or(_) => Level::Or,
        Not(operand) if is_membership(operand) => Level::Compare,
        Not(_) => Level::Not,
        Negate(_) => Level::Negate,
        Number(digits) if digits.starts_with('-') => Level::Negate,
        Binary(op, ..) => operator(*op).0,
        Compare(..) | Allocated(_) | Permutation(..) | OnlyElements(..) | Printed(_) | InRange(..)
        | InSegment(..) | Sorted(_) => Level::Compare,
        Conditional(..) => Level::Conditional,
        Quantified(_) => Level::Quantifier,
        _ => Level::Atom,
    }
}

fn is_membership(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::InRange(..) | ExprKind::InSegment(..))
}

struct Printer<'a> {
    program: &'a Program,
    out: String,
}

impl Printer<'_> {
    fn push(&mut self, text: &str) {
        self.out.push_str(text);
    }

    /// `is_last`: nothing follows that the body of a quantifier could take in.
    fn expr(&mut self, expr: &Expr, needed: Level, is_last: bool) {
        let own = level(expr);
        let is_open_quantifier = own == Level::Quantifier && is_last && needed <= Level::Not;
        if own >= needed && (own != Level::Quantifier || is_last) || is_open_quantifier {
            return self.bare(expr, is_last);
        }
        self.push("(");
        self.bare(expr, true);
        self.push(")");
    }

    fn bare(&mut self, expr: &Expr, is_last: bool) {
        use ExprKind::*;
        match &expr.kind {
            Number(text) | Variable(text) | Bound(text) => self.push(text),
            Bool(value) => self.push(if *value { "true" } else { "false" }),
            Label(id) => self.push(self.program.labels.get(*id).map_or("...", |label| &label.name)),
            Negate(operand) => self.after_sign("-", operand, Level::Negate, is_last),
            Not(operand) if is_membership(operand) => self.membership(operand, " not in "),
            Not(operand) => {
                self.push("not ");
                // `not (x = y)` needs no brackets, but is misread without them.
                let is_comparison = level(operand) == Level::Compare;
                self.expr(operand, if is_comparison { Level::Sum } else { Level::Not }, is_last);
            }
            Binary(op, left, right) => {
                let (_, sign, left_level, right_level) = operator(*op);
                self.expr(left, left_level, false);
                self.after_sign(sign, right, right_level, is_last);
            }
            And(all) if all.is_empty() => self.push("true"),
            Or(all) if all.is_empty() => self.push("false"),
            And(all) | Or(all) if all.len() == 1 => self.bare(&all[0], is_last),
            And(all) => self.list(all, " & ", Level::Not, is_last),
            Or(all) => self.list(all, " or ", Level::And, is_last),
            Compare(first, rest) => {
                self.term(first);
                for (op, operand) in rest {
                    self.out.extend([" ", op.symbol(), " "]);
                    self.term(operand);
                }
            }
            Conditional(condition, then, otherwise) => {
                self.expr(condition, Level::Iff, false);
                self.push(" ? ");
                self.expr(then, Level::Iff, false);
                self.push(" : ");
                self.expr(otherwise, Level::Conditional, is_last);
            }
            Builtin(builtin, arguments) => self.call(builtin.name(), arguments),
            Call(name, arguments) if arguments.is_empty() && self.is_only_a_def(name) => self.push(name),
            Call(name, arguments) => self.call(name, arguments),
            Index(array, index) => {
                self.expr(array, Level::Atom, false);
                self.push("[");
                self.expr(index, Level::Conditional, true);
                self.push("]");
            }
            Pair(row, column) => {
                self.term(row);
                self.push(", ");
                self.term(column);
            }
            Segment(segment) => self.segment(segment),
            Quantified(it) => {
                self.quantified(if it.quantifier == Quantifier::Forall { "forall" } else { "exists" }, it)
            }
            // How far its body reaches is easily misjudged, so it always gets brackets.
            Aggregate(it) => {
                self.push("(");
                self.quantified(it.quantifier.name(), it);
                self.push(")");
            }
            SegmentAggregate(op, segment) => self.call(op.name(), std::slice::from_ref(segment)),
            InRange(..) | InSegment(..) => self.membership(expr, " in "),
            Sorted(segment) => self.phrase(segment, " is sorted", &[]),
            Old(inner) => self.call("old", std::slice::from_ref(inner)),
            Allocated(segment) => self.phrase(segment, " is allocated", &[]),
            Permutation(a, b) => self.phrase(a, " is a permutation of ", std::slice::from_ref(b)),
            OnlyElements(array, values) => self.phrase(array, " contains no elements other than ", values),
            Printed(value) => self.phrase(value, " has been printed", &[]),
            Prose(words) | Remark(words) => self.prose(words),
            Hole | Error => self.push("..."),
        }
    }

    fn is_only_a_def(&self, name: &str) -> bool {
        let program = self.program;
        program.def(name).is_some()
            && program.variable(name).is_none()
            && program.label_named(name).is_none()
            && program.defs.iter().flat_map(|def| &def.parameters).all(|it| *it.name != *name)
    }

    fn membership(&mut self, expr: &Expr, words: &str) {
        match &expr.kind {
            ExprKind::InRange(value, low, high) => {
                self.phrase(value, words, &[]);
                self.range(low, high);
            }
            ExprKind::InSegment(value, segment) => self.phrase(value, words, std::slice::from_ref(segment)),
            _ => {}
        }
    }

    fn term(&mut self, term: &Expr) {
        self.expr(term, Level::Sum, false);
    }

    /// Brackets an operand whose own first sign would run into `sign`: `--`, `**`, `/*`.
    fn after_sign(&mut self, sign: &str, operand: &Expr, needed: Level, is_last: bool) {
        self.push(sign);
        let start = self.out.len();
        self.expr(operand, needed, is_last);
        if !sign.ends_with(' ') && self.out[start..].starts_with(['-', '*']) {
            self.out.insert(start, '(');
            self.push(")");
        }
    }

    fn list(&mut self, all: &[Expr], separator: &str, needed: Level, is_last: bool) {
        for (index, item) in all.iter().enumerate() {
            if index > 0 {
                self.push(separator);
            }
            self.expr(item, needed, is_last && index + 1 == all.len());
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) {
        self.out.extend([name, "("]);
        for (index, argument) in arguments.iter().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            // The list of such a phrase would take in the arguments after it.
            let has_list = argument.contains(|kind| matches!(kind, ExprKind::OnlyElements(..)));
            self.expr(argument, if has_list { Level::Atom } else { Level::Quantifier }, true);
        }
        self.push(")");
    }

    fn phrase(&mut self, subject: &Expr, words: &str, objects: &[Expr]) {
        self.term(subject);
        self.push(words);
        self.list(objects, ", ", Level::Sum, false);
    }

    fn segment(&mut self, segment: &Segment) {
        self.expr(&segment.array, Level::Atom, false);
        self.push(if segment.low_open { "(" } else { "[" });
        match &segment.sides()[..] {
            [rows, columns] if rows.low.same(&rows.high) => {
                self.term(&rows.low);
                self.push(", ");
                self.range(&columns.low, &columns.high);
            }
            [rows, columns] => {
                self.range(&rows.low, &rows.high);
                self.push(", ");
                if columns.low.same(&columns.high) {
                    self.term(&columns.low)
                } else {
                    self.range(&columns.low, &columns.high)
                }
            }
            _ => self.range(&segment.low, &segment.high),
        }
        self.push(if segment.high_open { ")" } else { "]" });
    }

    fn range(&mut self, low: &Expr, high: &Expr) {
        self.term(low);
        self.push("..");
        self.term(high);
    }

    fn quantified<Q: Clone>(&mut self, word: &str, quantified: &Quantified<Q>) {
        // In the text a binder would hide any variable or label of its name, and seem to in its own range.
        let mut free = FxHashSet::default();
        for part in quantified.range.iter().flat_map(|(low, high)| [low, high]).chain([&quantified.body]) {
            part.walk(&mut |expr| match &expr.kind {
                ExprKind::Variable(name) => free.extend([name.clone()]),
                ExprKind::Call(name, arguments) if arguments.is_empty() => free.extend([name.clone()]),
                ExprKind::Label(id) => {
                    free.extend(self.program.labels.get(*id).map(|label| label.name.clone()))
                }
                _ => {}
            });
        }
        if quantified.binders.iter().any(|binder| free.contains(&binder.name)) {
            let mut renamed = Box::new(quantified.clone());
            rename_binders(&mut renamed.binders, &mut renamed.body, &free);
            return self.quantified(word, &renamed);
        }
        self.out.extend([word, " "]);
        self.push(&quantified.binders.iter().map(|binder| &*binder.name).collect::<Vec<_>>().join(", "));
        if let Some((low, high)) = &quantified.range {
            self.push(" in ");
            self.range(low, high);
        }
        self.push(": ");
        let takes_formula = matches!(word, "forall" | "exists" | "count");
        self.expr(&quantified.body, if takes_formula { Level::Quantifier } else { Level::Sum }, true);
    }

    /// In quotes, since only they keep it apart from whatever stands around it.
    fn prose(&mut self, words: &str) {
        let line = words.split_whitespace().collect::<Vec<_>>().join(" ");
        self.out.extend(["\"", &line.replace(['"', '“', '”'], "'"), "\""]);
    }
}
