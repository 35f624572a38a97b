//! Procedures. Each is a [`Program`] of its own, with the file's `def`s, axioms and lemmas.

use crate::{CommandKind, Expr, ExprKind, IndexVec, Name, Program, Span, Type, parse};

index_vec::define_index_type! {
    /// A place among the programs of a file. The unnamed program, if there is one, is the first.
    pub struct ProcId = u32;
    DEFAULT = ProcId::from_raw(0);
}

#[derive(Clone, Debug, PartialEq)]
pub struct Procedure {
    pub name: Name,
    pub name_span: Span,
    /// Of the line that starts with `proc`.
    pub span: Span,
    pub parameters: Vec<Parameter>,
    /// The other names in the start assertion, each with its value in terms of the parameters and those before it.
    pub fixed: Vec<(Name, Expr)>,
    /// It or one that it calls has a `print`, or is unfinished and may get one.
    pub may_print: bool,
}

/// It is among the program's variables. The name of a result has its star.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Name,
    pub span: Span,
    pub ty: Type,
    pub width: Option<crate::Width>,
    /// A call can change its argument: it is a result, or an array that may be stored into.
    pub is_written: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub name: Name,
    pub callee: ProcId,
    /// One for each parameter. Where that is a result or an array, the argument is a variable.
    pub arguments: Vec<(Parameter, Expr)>,
}

impl Parameter {
    pub fn is_result(&self) -> bool {
        self.name.starts_with('*')
    }
}

impl Call {
    /// Part of one of the callee's assertions, with the arguments put in. This is for showing and guessing.
    pub fn in_callers_words(&self, callee: &Program, written: &Expr) -> Expr {
        written.replace(&|part| match &part.kind {
            ExprKind::Label(label) => Some(self.in_callers_words(callee, &callee.labels[*label].assertion)),
            ExprKind::Variable(name) => {
                let argument = self.arguments.iter().find(|(parameter, _)| parameter.name == *name);
                let fixed = callee.procedure.iter().flat_map(|it| &it.fixed).find(|(other, _)| other == name);
                argument.map(|(_, it)| it.clone()).or_else(|| Some(self.in_callers_words(callee, &fixed?.1)))
            }
            _ => None,
        })
    }

    /// A guess at what holds after it: the conjuncts of the callee's `H` that speak only of parameters.
    pub fn promises(&self, callees: &IndexVec<ProcId, Program>) -> Vec<Expr> {
        let callee = &callees[self.callee];
        let is_local = |part: &Expr| match &part.kind {
            ExprKind::Variable(name) => self.arguments.iter().all(|(parameter, _)| parameter.name != *name),
            kind => matches!(kind, ExprKind::Old(_) | ExprKind::Allocated(_)),
        };
        let conjuncts = callee.halt.into_iter().flat_map(|halt| callee.labels[halt].assertion.conjuncts());
        conjuncts
            .filter(|it| !callee.reached([*it]).any(is_local))
            .map(|it| self.in_callers_words(callee, it))
            .collect()
    }
}

impl Program {
    /// This one, and then its [`Program::others`].
    pub fn with_others(&self) -> impl Iterator<Item = &Program> + Clone {
        std::iter::once(self).chain(self.others.iter().map(|other| &**other))
    }

    /// Of [`Program::with_others`], the position of the one whose text is at `offset`.
    pub fn position_at(&self, offset: usize) -> usize {
        self.others.partition_point(|other| other.extent.start <= offset)
    }

    pub fn at(&self, offset: usize) -> &Program {
        self.position_at(offset).checked_sub(1).map_or(self, |other| &self.others[other])
    }

    pub fn name(&self) -> Option<&Name> {
        self.procedure.as_ref().map(|procedure| &procedure.name)
    }

    pub fn procedure_named(&self, name: &str) -> Option<&Program> {
        self.callees.iter().find(|it| it.name().is_some_and(|own| &**own == name))
    }

    /// The axioms, and then the lemmas.
    pub fn stated(&self) -> impl Iterator<Item = &crate::Axiom> {
        self.axioms.iter().chain(&self.lemmas)
    }

    /// The expressions that hold for the whole file: the bodies of `def`s, the axioms and the lemmas.
    pub fn shared_formulas(&self) -> impl Iterator<Item = &Expr> {
        self.defs.iter().flat_map(|def| &def.body).chain(self.stated().map(|it| &it.formula))
    }

    /// Whether `span` is in text that the file's other programs have too.
    pub fn shares(&self, span: Span) -> bool {
        let stated = self.stated().map(|it| it.span);
        !self.extent.contains(span)
            || self.defs.iter().map(|def| def.span).chain(stated).any(|it| it.contains(span))
    }

    /// Where text that is added to it goes. The comments above the next `proc` belong to that one.
    pub fn end_of_text(&self) -> usize {
        let text = self.text[..self.extent.end].trim_end();
        if self.extent.end == self.text.len() {
            return text.len();
        }
        let (start, own) = (self.extent.start, text.get(self.extent.start..).unwrap_or_default());
        let has_own_line = |at: usize| own[crate::lines::line_start(own, at)..at].trim().is_empty();
        let lexemes = crate::Lexer::new(own).filter(|it| !(it.is_trivia() && has_own_line(it.span.start)));
        start + lexemes.last().map_or(0, |last| last.span.end)
    }

    /// The same program in another version of the file, without the others.
    pub fn edited(&self, text: &str) -> Program {
        parse(text).into_part(self.id)
    }

    /// Of the first program of a file: the one with this id, without the others.
    pub fn into_part(mut self, id: ProcId) -> Program {
        let mut others = std::mem::take(&mut self.others);
        match id.index().checked_sub(1).filter(|at| *at < others.len()) {
            Some(at) => std::sync::Arc::unwrap_or_clone(others.swap_remove(at)),
            None => self,
        }
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let commands = self.triples.iter().flat_map(|triple| &triple.commands);
        commands.filter_map(|it| if let CommandKind::Call(call) = &it.kind { Some(&**call) } else { None })
    }
}
