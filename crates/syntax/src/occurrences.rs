//! Every place where a label, variable, `def` or binder is named.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexer::{name_of, name_span};
use crate::{
    Binder, CommandKind, End, Expr, ExprKind, Form, LabelId, Name, Program, Span, Token, TokenKind, tokens,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Only the name. That of a result parameter has its star.
    pub span: Span,
    pub symbol: Symbol,
    /// For a variable: at [`crate::Variable::span`].
    pub is_definition: bool,
    pub is_write: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Label(LabelId),
    Variable(Name),
    Def(Name),
    Procedure(Name),
    /// With the span of the binder or parameter.
    Bound(Span),
}

/// In the order of the text. Names in broken text are there too, as what they seem to be; words of prose are not.
pub fn occurrences(program: &Program) -> Vec<Occurrence> {
    let mut found = Found { program, by_start: FxHashMap::default(), bound: Vec::new() };
    found.declarations();
    found.triples();
    found.rest();
    let mut occurrences: Vec<Occurrence> = found.by_start.into_values().collect();
    occurrences.sort_by_key(|occurrence| occurrence.span);
    occurrences
}

struct Found<'a> {
    program: &'a Program,
    by_start: FxHashMap<usize, Occurrence>,
    bound: Vec<&'a Binder>,
}

impl<'a> Found<'a> {
    fn add(&mut self, span: Span, symbol: Symbol) -> &mut Occurrence {
        self.by_start.entry(span.start).or_insert(Occurrence {
            span,
            symbol,
            is_definition: false,
            is_write: false,
        })
    }

    fn bind(&mut self, binders: &'a [Binder]) {
        for binder in binders {
            self.add(binder.span, Symbol::Bound(binder.span)).is_definition = true;
            self.bound.push(binder);
        }
    }

    fn declarations(&mut self) {
        let program = self.program;
        for procedure in program.procedure.iter() {
            self.add(procedure.name_span, Symbol::Procedure(procedure.name.clone())).is_definition = true;
        }
        for variable in &program.variables {
            self.add(variable.span, Symbol::Variable(variable.name.clone())).is_definition = true;
        }
        for def in &program.defs {
            self.add(def.name_span, Symbol::Def(def.name.clone())).is_definition = true;
            self.bind(&def.parameters);
            def.body.iter().for_each(|body| self.expr(body));
            self.bound.clear();
        }
        program.stated().for_each(|it| self.expr(&it.formula));
        for (id, label) in program.labels.iter_enumerated() {
            self.add(label.name_span, Symbol::Label(id)).is_definition = true;
            self.expr(&label.assertion);
            label.decreases.iter().flat_map(|decreases| &decreases.measure).for_each(|term| self.expr(term));
        }
    }

    fn triples(&mut self) {
        for triple in &self.program.triples {
            if let (Form::Triple { source_name }, Some(source)) = (triple.form, triple.source) {
                self.add(source_name, Symbol::Label(source));
            }
            if let End::Goto(target, span) = triple.end {
                self.add(span, Symbol::Label(target));
            }
            for command in &triple.commands {
                if let CommandKind::Call(call) = &command.kind {
                    self.add(
                        name_span(&self.program.text, command.span),
                        Symbol::Procedure(call.name.clone()),
                    );
                }
                command.for_each_expr(|expr| self.expr(expr));
                for variable in command.written() {
                    let start = name_span(&self.program.text, variable.span).start;
                    self.by_start.entry(start).and_modify(|occurrence| occurrence.is_write = true);
                }
            }
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let symbol = match &expr.kind {
            ExprKind::Variable(name) => Some(Symbol::Variable(name.clone())),
            ExprKind::Label(id) => Some(Symbol::Label(*id)),
            ExprKind::Call(name, _) => Some(Symbol::Def(name.clone())),
            ExprKind::Bound(name) => {
                self.bound.iter().rfind(|it| it.name == *name).map(|it| Symbol::Bound(it.span))
            }
            ExprKind::Quantified(_) | ExprKind::Aggregate(_) => {
                let mut ends = expr.children();
                let body = ends.pop();
                ends.into_iter().for_each(|end| self.expr(end));
                let outer = self.bound.len();
                self.bind(expr.binders());
                body.into_iter().for_each(|body| self.expr(body));
                return self.bound.truncate(outer);
            }
            _ => None,
        };
        if let Some(symbol) = symbol {
            self.add(name_span(&self.program.text, expr.span), symbol);
        }
        expr.for_each_child(|child| self.expr(child));
    }

    /// The names that the model does not hold, being in broken or unfinished text.
    fn rest(&mut self) {
        let program = self.program;
        let labels: FxHashMap<&str, LabelId> = program
            .labels
            .iter_enumerated()
            .filter(|(_, it)| !it.is_duplicate)
            .map(|(id, it)| (&*it.name, id))
            .collect();
        let variables: FxHashSet<&str> = program.variables.iter().map(|variable| &*variable.name).collect();
        let defs: FxHashSet<&str> = program.defs.iter().map(|def| &*def.name).collect();
        let all: Vec<Token> =
            tokens(program).into_iter().filter(|token| token.kind != TokenKind::Comment).collect();
        let written = |index: usize| all.get(index).map_or("", |token| program.source(token.span));
        for (index, token) in all.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Name) {
            let (before, after) = (written(index.wrapping_sub(1)), written(index + 1));
            let mut name = name_of(written(index));
            let mut span = token.span;
            let follows_term = all.get(index.wrapping_sub(2)).is_some_and(|term| {
                matches!(term.kind, TokenKind::Name | TokenKind::Number)
                    || matches!(program.source(term.span), ")" | "]")
            });
            if before == "*" && (!follows_term || self.by_start.contains_key(&all[index - 1].span.start)) {
                (name, span) = (format!("*{name}").into(), all[index - 1].span.cover(span));
            }
            if self.by_start.contains_key(&span.start) || self.by_start.contains_key(&token.span.start) {
                continue;
            }
            let label = labels.get(&*name).map(|id| Symbol::Label(*id));
            let def = defs.contains(&*name).then(|| Symbol::Def(name.clone()));
            let variable = variables.contains(&*name).then(|| Symbol::Variable(name.clone()));
            let symbol = match (before, after) {
                ("goto", _) | ("{", "}") => label,
                (_, "(") => def.or(variable),
                _ => variable.or(label).or(def),
            };
            if let Some(symbol) = symbol {
                self.add(span, symbol).is_write =
                    matches!(after, ":=" | "++" | "--") || matches!(before, "++" | "--");
            }
        }
    }
}
