//! The one model that both forms lower to: labelled assertions and triples.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use crate::{Binder, Call, Expr, ExprKind, Name, Problem, ProcId, Procedure, Span, Type};

index_vec::define_index_type! { pub struct LabelId = u32; }
index_vec::define_index_type! { pub struct TripleId = u32; }
index_vec::define_index_type! { pub struct VariableId = u32; }
index_vec::define_index_type! { pub struct DefId = u32; }

/// A file's unnamed program, or one of its procedures. Every list is in the order of the text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// Of the whole file.
    pub text: Arc<str>,
    /// Its part of the text. The `def`s, axioms and lemmas of the other parts are its own as well.
    pub extent: Span,
    pub id: ProcId,
    /// `None` for the unnamed program.
    pub procedure: Option<Procedure>,
    /// The first program of a file holds the rest, and stands for the file.
    pub others: Vec<Arc<Program>>,
    /// What a call refers to: a copy of each program of the file, in which this and `others` are empty.
    pub callees: Arc<IndexVec<ProcId, Program>>,
    pub labels: IndexVec<LabelId, Label>,
    pub triples: IndexVec<TripleId, Triple>,
    /// Every name that occurs as a variable or constant.
    pub variables: IndexVec<VariableId, Variable>,
    pub defs: IndexVec<DefId, Def>,
    pub axioms: Vec<Axiom>,
    /// Written as axioms are, but to be proved. Each may use those before it.
    pub lemmas: Vec<Axiom>,
    /// `S`, else the first label.
    pub start: Option<LabelId>,
    /// The label named `H`, whose assertion a `return` after commands must establish.
    pub halt: Option<LabelId>,
    pub comments: Vec<Span>,
    /// The tokens that only the grammar can tell: prose, phrases, headings, types. [`crate::tokens`] gives all.
    pub marks: Vec<crate::Token>,
    pub problems: Vec<Problem>,
    /// Each undeclared name that looks like a slip, with the label that is meant.
    pub misspelt: Vec<(Span, LabelId)>,
    /// Some text outside every label and triple could not be read; it may hold triples or axioms.
    pub has_stray_text: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: Name,
    pub name_span: Span,
    /// From the name to the end of the body.
    pub span: Span,
    /// A remark after `i.e.` is outside its span.
    pub assertion: Expr,
    pub decreases: Option<Decreases>,
    pub body: Body,
    /// The triples from here, in either form.
    pub triples: Vec<TripleId>,
    /// `H`, or a label whose body is only `return`.
    pub is_halt: bool,
    /// A second declaration of a name. Nothing refers to it.
    pub is_duplicate: bool,
    /// Some of its body or triples could not be read, so `triples` may be incomplete.
    pub is_broken: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decreases {
    /// The whole line, from the keyword.
    pub span: Span,
    pub measure: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Body {
    Absent,
    /// Only `return`, which is no triple.
    Return(Span),
    /// Only `...`, which is no triple.
    Hole(Span),
    /// From `if` to `fi`. `fi` is the closing word, if there is one.
    Guarded {
        span: Span,
        fi: Option<Span>,
    },
    /// Commands with no guard: one triple.
    Unguarded(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Triple {
    /// `None` when the triple starts from an undeclared label.
    pub source: Option<LabelId>,
    pub form: Form,
    /// From the guard (after `if` or `|`) to the end of `goto L`; in triple form, from `{` to the last `}`.
    pub span: Span,
    /// A guard is the first of these, a [`CommandKind::Test`]. A final `...` is among them.
    pub commands: Vec<Command>,
    pub end: End,
    /// All of `goto L`, `return`, the final `...` or `{L}`.
    pub end_span: Span,
    /// Part of it could not be read or typed. `commands` holds those before that part.
    pub is_broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// `guard -> commands`. `lead` is the `if` or separator before it.
    Guarded {
        lead: Span,
        arrow: Span,
    },
    Unguarded,
    /// `{P} commands {Q}`; the span is that of the name `P`.
    Triple {
        source_name: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// With the span of the name.
    Goto(LabelId, Span),
    Undeclared(Span),
    Return,
    Hole,
    /// The triple is broken before its end.
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CommandKind {
    Test(Expr),
    /// Simultaneous. A target is a `Variable`, or an `Index` into one. `++v` is `v := v + 1`.
    Assign(Vec<(Expr, Expr)>),
    /// The array variable and two indexes.
    Swap(Expr, Expr, Expr),
    /// `v := any in lo..hi`, or `v := any`: a scalar target, and both ends, which are included.
    Choose(Expr, Option<Box<(Expr, Expr)>>),
    /// No test follows a choice or a call in its triple.
    Call(Box<Call>),
    /// Of a scalar.
    Print(Expr),
    Skip,
    /// `{ note }`
    Note(Expr),
    Hole,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    /// Of a machine integer, or of an array's elements.
    pub width: Option<crate::Width>,
    /// Its name in `var` or `const`, else its first occurrence.
    pub span: Span,
    pub is_declared: bool,
    /// Some command assigns it, or broken text seems to. Otherwise it is a constant.
    pub is_assigned: bool,
    /// Text that could not be read might assign it, so nothing may rest on whether it is a constant.
    pub may_be_assigned: bool,
    /// The segment, with constant bounds, that the start assertion calls allocated.
    pub allocation: Option<crate::Segment>,
}

/// Its body may mention the program's variables, and then means their values where it is used.
#[derive(Clone, Debug, PartialEq)]
pub struct Def {
    pub name: Name,
    pub name_span: Span,
    pub span: Span,
    pub parameters: Vec<Binder>,
    pub result: Type,
    /// It is written `const N = 5`.
    pub is_const: bool,
    /// `None` when uninterpreted.
    pub body: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axiom {
    pub span: Span,
    pub formula: Expr,
}

impl Program {
    pub fn source(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// What is written there, without its comments, on one line.
    pub fn one_line(&self, span: Span) -> String {
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        let (mut words, mut from) = (Vec::new(), span.start);
        for comment in self.comments[first..].iter().take_while(|comment| comment.end <= span.end) {
            words.extend(self.source(Span::new(from, comment.start)).split_whitespace());
            from = comment.end;
        }
        words.extend(self.source(Span::new(from, span.end)).split_whitespace());
        words.join(" ")
    }

    /// The parts of `roots`, and of the assertions and `def`s that they refer to, each of those once.
    pub fn reached<'a>(
        &'a self,
        roots: impl IntoIterator<Item = &'a Expr>,
    ) -> impl Iterator<Item = &'a Expr> {
        let mut pending: Vec<&Expr> = roots.into_iter().collect();
        let (mut labels, mut defs) = (FxHashSet::default(), FxHashSet::default());
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            match &expr.kind {
                ExprKind::Label(id) if labels.insert(*id) => pending.push(&self.labels[*id].assertion),
                ExprKind::Call(name, _) if defs.insert(name) => {
                    pending.extend(self.def(name).and_then(|it| it.body.as_ref()))
                }
                _ => {}
            }
            expr.for_each_child(|child| pending.push(child));
            Some(expr)
        })
    }

    /// A table that starts with this value for each label.
    pub fn per_label<T: Clone>(&self, value: T) -> IndexVec<LabelId, T> {
        IndexVec::from_vec(vec![value; self.labels.len()])
    }

    pub fn per_triple<T: Clone>(&self, value: T) -> IndexVec<TripleId, T> {
        IndexVec::from_vec(vec![value; self.triples.len()])
    }

    pub fn label_named(&self, name: &str) -> Option<LabelId> {
        self.labels.position(|label| &*label.name == name)
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| &*variable.name == name)
    }

    pub fn def(&self, name: &str) -> Option<&Def> {
        self.defs.iter().find(|def| &*def.name == name)
    }

    /// The label whose assertion `triple` must establish.
    pub fn target(&self, triple: &Triple) -> Option<LabelId> {
        match triple.end {
            End::Goto(label, _) => Some(label),
            End::Return => self.halt,
            End::Undeclared(_) | End::Hole | End::Missing => None,
        }
    }

    /// The first line end in the text; `\n` if there is none.
    pub fn line_ending(&self) -> &'static str {
        crate::lines::line_ending(&self.text)
    }

    /// The label whose block touches `offset`, or from which the triple there starts.
    pub fn label_at(&self, offset: usize) -> Option<LabelId> {
        touching(&self.labels.raw, offset, |label| label.span)
            .map(LabelId::from)
            .or_else(|| self.triples[self.triple_at(offset)?].source)
    }

    pub fn triple_at(&self, offset: usize) -> Option<TripleId> {
        touching(&self.triples.raw, offset, |triple| triple.span).map(TripleId::from)
    }

    /// Visits each expression that stands directly in a command.
    pub fn for_each_command_expr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        let commands = self.triples.iter().flat_map(|triple| &triple.commands);
        commands.for_each(|command| command.for_each_expr(&mut visit));
    }

    /// Whether some assertion, note or measure has `old`.
    pub fn recalls_start(&self) -> bool {
        self.marks
            .iter()
            .any(|mark| mark.kind == crate::TokenKind::Keyword && self.source(mark.span) == "old")
    }

    /// Whether a run is at this label only before its first step, and it matters that nothing has changed yet.
    pub fn is_at_outset(&self, label: LabelId) -> bool {
        Some(label) == self.start && self.recalls_start() && !self.restarts()
    }

    /// Whether some triple leads back to the start.
    pub fn restarts(&self) -> bool {
        self.triples.iter().any(|it| matches!(it.end, End::Goto(target, _) if Some(target) == self.start))
    }

    /// Whether some commands are still to be written, or could not be read.
    pub fn is_unfinished(&self) -> bool {
        self.labels.iter().any(|it| it.is_broken || matches!(it.body, Body::Hole(_)))
            || self.triples.iter().any(|it| it.is_broken || it.has_hole())
    }

    /// Here, or anywhere else in the file.
    pub fn has_errors(&self) -> bool {
        self.problems_of_file().any(|problem| problem.kind.is_error())
    }

    /// One in a `def`, an axiom or a lemma comes once for each program.
    pub fn problems_of_file(&self) -> impl Iterator<Item = &Problem> {
        let elsewhere = self.callees.iter().filter(|other| other.id != self.id);
        self.problems.iter().chain(elsewhere.flat_map(|other| &other.problems))
    }

    pub fn has_own_errors(&self) -> bool {
        self.problems.iter().any(|problem| problem.kind.is_error())
    }
}

impl Triple {
    /// The tests that come before any other command.
    pub fn leading_tests(&self) -> impl Iterator<Item = &Expr> {
        self.commands.iter().map_while(|command| match &command.kind {
            CommandKind::Test(test) => Some(test),
            _ => None,
        })
    }

    pub fn has_hole(&self) -> bool {
        self.end == End::Hole || self.commands.iter().any(|command| command.kind == CommandKind::Hole)
    }
}

/// Lists the expressions of a command, by shared or by unique reference.
macro_rules! expressions {
    ($kind:expr, $visit:ident, $($borrow:tt)+) => {
        match $kind {
            CommandKind::Choose(target, range) => {
                $visit(target);
                if let Some(range) = range {
                    $visit($($borrow)+ range.0);
                    $visit($($borrow)+ range.1);
                }
            }
            CommandKind::Call(call) => {
                for (_, argument) in $($borrow)+ call.arguments {
                    $visit(argument);
                }
            }
            CommandKind::Test(e) | CommandKind::Print(e) | CommandKind::Note(e) => $visit(e),
            CommandKind::Assign(pairs) => {
                for (target, value) in pairs {
                    $visit(target);
                    $visit(value);
                }
            }
            CommandKind::Swap(array, i, j) => [array, i, j].into_iter().for_each($visit),
            CommandKind::Skip | CommandKind::Hole => {}
        }
    };
}

impl Command {
    pub fn for_each_expr<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        expressions!(&self.kind, visit, &)
    }

    pub fn for_each_expr_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        expressions!(&mut self.kind, visit, &mut)
    }

    /// The variables that it assigns, wholly or in part.
    pub fn written(&self) -> impl Iterator<Item = &Expr> {
        let (pairs, single, passed) = match &self.kind {
            CommandKind::Assign(pairs) => (&pairs[..], None, &[][..]),
            CommandKind::Swap(target, ..) | CommandKind::Choose(target, _) => {
                (&[][..], Some(target), &[][..])
            }
            CommandKind::Call(call) => (&[][..], None, &call.arguments[..]),
            _ => (&[][..], None, &[][..]),
        };
        let passed =
            passed.iter().filter(|(parameter, _)| parameter.is_written).map(|(_, argument)| argument);
        pairs.iter().map(|(target, _)| target).chain(single).chain(passed).map(|target| match &target.kind {
            ExprKind::Index(array, _) => array,
            _ => target,
        })
    }
}

/// The last of `items`, which are in order and do not overlap, whose span touches `offset`.
fn touching<T>(items: &[T], offset: usize, span: impl Fn(&T) -> Span) -> Option<usize> {
    let index = items.partition_point(|item| span(item).start <= offset).checked_sub(1)?;
    span(&items[index]).touches(offset).then_some(index)
}
