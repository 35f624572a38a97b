//! Decides which names are labels, `def`s and built-in functions. The rest are variables.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::undeclared::{Undeclared, nearest};
use super::{Scope, type_error};
use crate::lexer::{miscased_keyword, name_span};
use crate::{
    Aggregation, BinaryOp, Builtin, CommandKind, Edit, Expr, ExprKind, LabelId, Name, Problem, Program, Span,
    Token, TokenKind,
};

/// Unknown functions past this many get no suggestion, since each costs a look at every `def`.
const MOST_SUGGESTIONS: usize = 100;

pub(super) fn resolve(program: &mut Program, scope: &Scope) -> Vec<Undeclared> {
    let text = program.text.clone();
    let arities = program.defs.iter().map(|def| def.parameters.len()).collect();
    let mut names = Names {
        text: &text,
        scope,
        arities,
        problems: Vec::new(),
        undeclared: Vec::new(),
        marks: Vec::new(),
    };
    for body in program.defs.iter_mut().filter_map(|def| def.body.as_mut()) {
        names.expr(body, false);
    }
    program.axioms.iter_mut().chain(&mut program.lemmas).for_each(|it| names.expr(&mut it.formula, true));
    for label in &mut program.labels {
        names.expr(&mut label.assertion, true);
        label.decreases.iter_mut().flat_map(|it| &mut it.measure).for_each(|term| names.expr(term, false));
    }
    for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
        let is_formula = matches!(command.kind, CommandKind::Test(_) | CommandKind::Note(_));
        command.for_each_expr_mut(|expr| names.expr(expr, is_formula));
    }
    names.find_miscased_labels(program);
    program.problems.append(&mut names.problems);
    if !names.marks.is_empty() {
        program.marks.append(&mut names.marks);
        program.marks.sort_by_key(|mark| mark.span);
    }
    names.undeclared
}

struct Names<'a> {
    text: &'a str,
    scope: &'a Scope,
    /// Of each `def`.
    arities: crate::IndexVec<crate::DefId, usize>,
    problems: Vec<Problem>,
    undeclared: Vec<Undeclared>,
    marks: Vec<Token>,
}

impl Names<'_> {
    fn expr(&mut self, expr: &mut Expr, is_formula: bool) {
        match &mut expr.kind {
            ExprKind::Variable(name) => {
                if let Some(kind) = self.name(name, expr.span, is_formula) {
                    expr.kind = kind;
                }
            }
            ExprKind::Call(..) => {
                self.call_of_word(expr);
                let takes_formula = is_formula && matches!(expr.kind, ExprKind::Old(_));
                expr.for_each_child_mut(|argument| self.expr(argument, takes_formula));
                self.call(expr);
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.expr(condition, true);
                self.expr(then, is_formula);
                self.expr(otherwise, is_formula);
            }
            ExprKind::Quantified(_) | ExprKind::Aggregate(_) => {
                let has_term =
                    matches!(&expr.kind, ExprKind::Aggregate(it) if it.quantifier != Aggregation::Count);
                let mut parts = expr.children_mut();
                let body = parts.pop();
                parts.into_iter().for_each(|end| self.expr(end, false));
                body.into_iter().for_each(|body| self.expr(body, !has_term));
            }
            ExprKind::And(_)
            | ExprKind::Or(_)
            | ExprKind::Not(_)
            | ExprKind::Binary(BinaryOp::Implies | BinaryOp::Iff, ..) => {
                expr.for_each_child_mut(|operand| self.expr(operand, true));
            }
            _ => expr.for_each_child_mut(|operand| self.expr(operand, false)),
        }
    }

    /// What a lone name is, unless it is a variable.
    fn name(&mut self, name: &Name, span: Span, is_formula: bool) -> Option<ExprKind> {
        if is_formula && let Some(&label) = self.scope.labels.get(name) {
            return Some(ExprKind::Label(label));
        }
        if self.scope.defs.get(name).is_some_and(|&def| self.arities[def] == 0) {
            return Some(ExprKind::Call(name.clone(), Vec::new()));
        }
        if is_formula && matches!(&**name, "else" | "otherwise") && !self.scope.is_variable(name) {
            let message =
                format!("Expected a formula: Liffig has no `{name}`. Say what holds in the remaining case.");
            self.problems.push(Problem::syntax(span, message));
            return Some(ExprKind::Error);
        }
        if !name.starts_with(char::is_uppercase) || self.scope.is_variable(name) {
            return None;
        }
        let span = name_span(self.text, span);
        match miscased_keyword(name) {
            Some(keyword @ ("true" | "false")) => {
                self.problems.push(Problem::miscased(span, name, keyword));
                Some(ExprKind::Bool(keyword == "true"))
            }
            Some(keyword @ ("skip" | "return")) if is_formula => {
                let mut problem = Problem::miscased(span, name, keyword);
                problem.fixes[0].safe = false;
                self.problems.push(problem);
                Some(ExprKind::Error)
            }
            _ if is_formula => Some(self.undeclared(name, span)),
            _ => None,
        }
    }

    fn undeclared(&mut self, name: &Name, span: Span) -> ExprKind {
        self.undeclared.push(Undeclared { name: name.clone(), span, needs_body: false, is_formula: true });
        ExprKind::Error
    }

    /// Reads `old(e)` and `sum(a[i..j))`, unless a `def` has that name.
    fn call_of_word(&mut self, expr: &mut Expr) {
        let ExprKind::Call(name, arguments) = &mut expr.kind else { return };
        if arguments.len() != 1
            || self.scope.defs.contains_key(name)
            || self.scope.perhaps_declared.contains(name)
        {
            return;
        }
        if Aggregation::named(name).is_some() {
            self.call_of_word(&mut arguments[0]);
        }
        let is_segment = matches!(arguments[0].kind, ExprKind::Segment(_));
        let (mark, kind) = match Aggregation::named(name) {
            Some(Aggregation::Count) => return,
            Some(Aggregation::Max | Aggregation::Min) if !is_segment => return,
            Some(op) => {
                (TokenKind::Aggregate(op), ExprKind::SegmentAggregate(op, Box::new(arguments.remove(0))))
            }
            None if &**name == "old" => (TokenKind::Keyword, at_start(arguments.remove(0))),
            None => return,
        };
        self.marks.push(Token { span: name_span(self.text, expr.span), kind: mark });
        expr.kind = kind;
    }

    fn call(&mut self, expr: &mut Expr) {
        let ExprKind::Call(name, arguments) = &mut expr.kind else { return };
        let builtin = Builtin::ALL.into_iter().find(|builtin| builtin.name() == &**name);
        let given = arguments.len();
        let expected = match (self.scope.defs.get(name).map(|&def| self.arities[def]), builtin) {
            (Some(arity), _) if arity == given => return,
            (Some(1), _) => "1 argument".to_owned(),
            (Some(arity), _) => format!("{arity} arguments"),
            (None, Some(Builtin::Min | Builtin::Max)) if given < 2 => "2 or more arguments".to_owned(),
            (None, Some(Builtin::Even | Builtin::Odd | Builtin::Abs)) if given != 1 => {
                "1 argument".to_owned()
            }
            (None, Some(builtin)) => {
                return expr.kind = ExprKind::Builtin(builtin, std::mem::take(arguments));
            }
            (None, None) => {
                self.unknown_function(name, name_span(self.text, expr.span));
                return expr.kind = ExprKind::Error;
            }
        };
        self.problems.push(type_error(expr.span, format!("`{name}` takes {expected}, not {given}.")));
        expr.kind = ExprKind::Error;
    }

    fn unknown_function(&mut self, name: &str, span: Span) {
        if self.scope.procedures.contains(name) {
            let message = format!(
                "`{name}` is a procedure, so it has no value. Call it as a command, with a `*` parameter for its result."
            );
            return self.problems.push(type_error(span, message));
        }
        if self.scope.perhaps_declared.contains(name) {
            return;
        }
        let mut known: Vec<&str> = Vec::new();
        if self.problems.len() < MOST_SUGGESTIONS {
            known.extend(self.scope.defs.keys().map(|name| &**name));
            known.sort_unstable();
            known.extend(Builtin::ALL.map(Builtin::name));
            known.extend(
                miscased_keyword(name).filter(|keyword| matches!(*keyword, "swap" | "print" | "not")),
            );
        }
        let near = nearest(name, known.into_iter()).filter(|(_, distance)| *distance < name.chars().count());
        let advice = match near {
            Some((near, 0)) => format!("Names are case-sensitive: did you mean `{near}`?"),
            _ => format!("Declare it with `def`, or write `{name}[…]` for an element of an array."),
        };
        let problem = type_error(span, format!("There is no function `{name}`. {advice}"));
        self.problems.push(match near {
            Some((near, _)) => problem.with_fix(format!("Change to `{near}`"), Edit::replace(span, near)),
            None => problem,
        });
    }

    /// A conjunct `inv`, beside a label `Inv`, is that label in the wrong case unless the program has such an input.
    fn find_miscased_labels(&mut self, program: &mut Program) {
        let by_lower_case: OnceCell<FxHashMap<String, LabelId>> = OnceCell::new();
        let inputs = OnceCell::new();
        let mut found = Vec::new();
        for (id, label) in program.labels.iter_enumerated() {
            for conjunct in label.assertion.conjuncts() {
                let ExprKind::Variable(name) = &conjunct.kind else { continue };
                let labels = by_lower_case.get_or_init(|| {
                    program.labels.iter_enumerated().map(|(id, it)| (it.name.to_lowercase(), id)).collect()
                });
                if labels.get(&name.to_lowercase()).is_some_and(|other| *other != id)
                    && !self.scope.is_variable(name)
                    && !inputs.get_or_init(|| input_names(program)).contains(name)
                {
                    self.undeclared(name, name_span(self.text, conjunct.span));
                    found.push((id, conjunct.span));
                }
            }
        }
        for (id, span) in found {
            erase(&mut program.labels[id].assertion, span);
        }
    }
}

/// The variables in the start assertion and in commands.
fn input_names(program: &Program) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    let mut collect = |root: &Expr| {
        root.walk(&mut |expr| {
            if let ExprKind::Variable(name) = &expr.kind {
                names.insert(name.clone());
            }
        });
    };
    program.start.into_iter().for_each(|start| collect(&program.labels[start].assertion));
    program.for_each_command_expr(&mut collect);
    names
}

fn erase(expr: &mut Expr, span: Span) {
    if expr.span == span {
        expr.kind = ExprKind::Error;
    } else if expr.span.contains(span) {
        expr.for_each_child_mut(|child| erase(child, span));
    }
}

/// `old(e)`. A segment stays one, of the old array between the old bounds.
fn at_start(mut expr: Expr) -> ExprKind {
    match expr.kind {
        ExprKind::Number(_) => expr.kind,
        ExprKind::Segment(_) | ExprKind::Pair(..) => {
            expr.for_each_child_mut(|part| part.kind = at_start(part.clone()));
            expr.kind
        }
        _ => ExprKind::Old(Box::new(expr)),
    }
}
