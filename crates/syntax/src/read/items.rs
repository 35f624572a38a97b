//! Lowers what stands at the top level: blocks and declarations.

use tree_sitter::Node;

use super::{Declaration, Lowering, field, fields, only_part, parts};
use crate::lexer::name_span;
use crate::lines::{indentation, line_start};
use crate::{
    Axiom, Body, Decreases, Def, Edit, Expr, ExprKind, Form, Label, Parameter, Problem, ProblemKind,
    Procedure, Scalar, Span, Type, is_valid_name,
};

impl Lowering<'_> {
    pub(super) fn item(&mut self, node: Node) {
        match node.kind() {
            "block" => self.block(node),
            "triple" => self.triple(node),
            "definition" | "constant" => self.definition(node),
            "declaration" => self.declaration(node),
            "procedure" => self.procedure(node),
            kind @ ("axiom" | "lemma") => {
                let formula = self.root(field(node, "formula"));
                let stated = Axiom { span: self.span_without_comments(node), formula };
                if kind == "axiom" {
                    self.piece.axioms.push(stated);
                } else {
                    self.mark(node.child(0).unwrap_or(node), crate::TokenKind::Keyword);
                    self.piece.lemmas.push(stated);
                }
            }
            _ => {}
        }
    }

    /// A node that ends with its line holds the comments at that end.
    fn span_without_comments(&self, node: Node) -> Span {
        let last = node.children(&mut node.walk()).filter(|child| !child.is_extra()).last();
        Span::new(self.span(node).start, self.span(last.unwrap_or(node)).end)
    }

    fn block(&mut self, node: Node) {
        let (name, name_span) = (self.name(field(node, "name")), self.span(field(node, "name")));
        if !is_valid_name(&name) {
            self.report(Problem::syntax(
                name_span,
                format!("Expected a name for this label; `{name}` cannot be one."),
            ));
        }
        let assertion = self.root(field(node, "assertion"));
        let decreases = node.child_by_field_name("measure").and_then(|measure| self.measure(measure));
        let span = self.span_without_comments(node);
        let (body, is_broken) =
            node.child_by_field_name("body").map_or((Body::Absent, false), |body| self.body(body));
        self.piece.labels.push(Label {
            is_halt: &*name == "H" || matches!(body, Body::Return(_)),
            name,
            name_span,
            span,
            assertion,
            decreases,
            body,
            triples: Vec::new(),
            is_duplicate: false,
            is_broken,
        });
    }

    fn measure(&mut self, node: Node) -> Option<Decreases> {
        let measure: Vec<Expr> = parts(node).into_iter().map(|term| self.root(term)).collect();
        let is_written = !measure.iter().any(|term| term.contains(|kind| *kind == ExprKind::Hole));
        is_written.then(|| Decreases { span: self.span(node), measure })
    }

    /// The body, and whether it is broken otherwise than in one of its triples.
    fn body(&mut self, node: Node) -> (Body, bool) {
        if node.kind() == "selection" {
            return self.selection(node);
        }
        let span = self.span(node);
        let body = match parts(node)[..] {
            [only] if only.kind() == "return" => Body::Return(self.span(only)),
            [only] if only.kind() == "hole" && !self.source.is_patch(only.start_byte()) => {
                self.report_hole(self.span(only));
                Body::Hole(self.span(only))
            }
            _ => {
                self.block_triple(self.piece.labels.len(), Form::Unguarded, None, node);
                Body::Unguarded(span)
            }
        };
        (body, false)
    }

    fn selection(&mut self, node: Node) -> (Body, bool) {
        let children: Vec<Node> = node.children(&mut node.walk()).filter(|child| !child.is_extra()).collect();
        for pair in children.windows(2).filter(|pair| pair[1].kind() == "guarded_command") {
            let form = Form::Guarded { lead: self.span(pair[0]), arrow: self.span(field(pair[1], "arrow")) };
            let (guard, commands) = (field(pair[1], "guard"), field(pair[1], "commands"));
            self.block_triple(self.piece.labels.len(), form, Some(guard), commands);
        }
        let span = self.span(node);
        let Some(close) = node.child_by_field_name("close") else {
            let is_bare = children.len() == 1;
            self.report(if is_bare {
                Problem::syntax(span, "Expected a guard after `if`.")
            } else {
                self.missing_fi(span)
            });
            return (Body::Guarded { span, fi: None }, is_bare);
        };
        let fi = self.span(close);
        if close.kind() == "if" {
            let problem = Problem::syntax(fi, "Expected `fi` to close the guarded commands, but found `if`.");
            self.report(problem.with_safe_fix("Replace `if` with `fi`", Edit::replace(fi, "fi")));
        }
        (Body::Guarded { span: Span::new(span.start, fi.end), fi: (fi.start < fi.end).then_some(fi) }, false)
    }

    fn missing_fi(&self, selection: Span) -> Problem {
        let text = self.source.original;
        let end = crate::lexer::end_of_comments(text, selection.end);
        let edit = Edit::insert(end, format!("\n{}fi", indentation(text, selection.start)));
        let last_line = line_start(text, selection.end).max(selection.start);
        let start = selection.end - text[last_line..selection.end].trim_start().len();
        Problem::syntax(Span::new(start, selection.end), "Expected `fi` after the last guarded command.")
            .with_safe_fix("Insert `fi`", edit)
    }

    fn definition(&mut self, node: Node) {
        let names = node.child_by_field_name("parameters").map(parts).unwrap_or_default();
        let written = node.child_by_field_name("body");
        let (parameters, body) = self.within(names, |this| written.map(|body| this.root(body)));
        let span = self.span_without_comments(node);
        self.report_if_too_deep(span);
        let body = body
            .unwrap_or(Some(Expr { kind: ExprKind::Error, span }))
            .filter(|body| body.kind != ExprKind::Hole);
        let name = field(node, "name");
        let (name, name_span) = (self.name(name), self.span(name));
        self.piece.defs.push(Def {
            name,
            name_span,
            span,
            parameters,
            result: Type::INT,
            is_const: node.kind() == "constant",
            body,
        });
    }

    fn procedure(&mut self, node: Node) {
        self.mark(node.child(0).unwrap_or(node), crate::TokenKind::Keyword);
        let (mut parameters, mut are_arrays) = (Vec::new(), Vec::new());
        for parameter in parts(node).into_iter().filter(|part| part.kind() == "parameter") {
            self.declaration(parameter);
            let written = field(parameter, "name");
            let span = name_span(self.source.original, self.span(written));
            parameters.push(Parameter {
                name: self.name(written),
                span,
                ty: Type::INT,
                width: self.piece.declarations.last().and_then(|it| it.width),
                is_written: false,
            });
            are_arrays.push(written.kind() == "whole_array");
        }
        let (name, span) = (field(node, "name"), self.span_without_comments(node));
        let (name, name_span) = (self.name(name), self.span(name));
        let procedure = Procedure { name, name_span, span, parameters, fixed: Vec::new(), may_print: false };
        self.piece.head = Some((procedure, are_arrays));
    }

    /// Or a parameter.
    fn declaration(&mut self, node: Node) {
        let is_const = node.child_by_field_name("kind").is_some_and(|kind| kind.kind() == "const");
        let written = node.child_by_field_name("type");
        let ty = written.and_then(|ty| self.declared_type(ty));
        for name in fields(node, "name") {
            if written.is_some() && ty.is_none() {
                self.piece.guesses.untyped.push(self.name(name));
            }
            self.piece.declarations.push(Declaration {
                name: self.name(name),
                span: name_span(self.source.original, self.span(name)),
                ty,
                width: written.and_then(|ty| crate::Width::meant_by(self.text(only_part(ty)))),
                is_const,
            });
        }
    }

    fn declared_type(&mut self, node: Node) -> Option<Type> {
        let types = [
            ("int", "integer", Scalar::Int),
            ("real", "real", Scalar::Real),
            ("bool", "boolean", Scalar::Bool),
        ];
        let (word, span) = (self.text(only_part(node)), self.span(only_part(node)));
        self.mark(only_part(node), crate::TokenKind::Type);
        let lower = word.to_lowercase();
        let machine = crate::Width::meant_by(word).map(|width| (width.name(), &*lower, Scalar::Int));
        let near = machine.or(types.into_iter().find(|(name, ..)| lower.starts_with(name)));
        // `int128` is near to `int`, but does not mean it.
        let meant = near.filter(|(name, long, _)| lower == *name || lower == *long);
        if meant.is_none_or(|(name, ..)| name != word) {
            let message = format!(
                "Expected the type `int`, `real`, `bool`, `i8` to `i64` or `u8` to `u64`, but found `{word}`."
            );
            let mut problem = Problem::new(ProblemKind::Type, span, message);
            if let Some((name, ..)) = near {
                problem = problem.with_fix(format!("Change to `{name}`"), Edit::replace(span, name));
                problem.fixes[0].safe = meant.is_some();
            }
            self.report(problem);
        }
        let (.., scalar) = meant?;
        Some(match node.children(&mut node.walk()).filter(|it| matches!(it.kind(), "[" | ",")).count() {
            0 => Type::Scalar(scalar),
            1 => Type::Array(scalar),
            _ => Type::Matrix(scalar),
        })
    }
}
