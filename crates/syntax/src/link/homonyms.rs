//! Settles a name that is more than one of a label, a variable and a `def`, and says which it is taken for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scope, for_each_root};
use crate::lexer::name_span;
use crate::{End, Expr, ExprKind, LabelId, Name, Problem, ProblemKind, Program, Span, Type};

/// Whether the start assertion or an axiom has the label's name as a term, as in `found = (x > 0)`. A label to which
/// nothing jumps is there to name a formula, and so is no input.
pub(super) fn is_input(program: &Program, label: LabelId) -> bool {
    let name = &program.labels[label].name;
    let start = program.start.map(|start| &program.labels[start].assertion);
    let mut given = start.into_iter().chain(program.axioms.iter().map(|axiom| &axiom.formula));
    given.any(|root| root.contains(|kind| matches!(kind, ExprKind::Variable(it) if it == name)))
        && program.triples.iter().any(|triple| matches!(triple.end, End::Goto(target, _) if target == label))
}

/// Until types are known, a label's name in the place of a formula has been taken for the label.
pub(super) fn settle(program: &mut Program, scope: &Scope) {
    let is_constant_def =
        |name: &Name| scope.defs.get(name).is_some_and(|def| program.defs[*def].parameters.is_empty());
    let variables = program.variables.iter();
    let variables = variables.filter(|it| scope.labels.contains_key(&it.name) || is_constant_def(&it.name));
    let variables: FxHashMap<Name, Type> = variables.map(|it| (it.name.clone(), it.ty)).collect();
    let defs =
        program.defs.iter().filter(|def| def.parameters.is_empty() && scope.labels.contains_key(&def.name));
    let defs: FxHashSet<Name> = defs.map(|def| def.name.clone()).collect();
    if variables.is_empty() && defs.is_empty() && scope.labels.keys().all(|name| is_capitalised(name)) {
        return;
    }
    let commands = program.triples.iter().flat_map(|triple| &triple.commands);
    let mut homonyms = Homonyms {
        text: program.text.clone(),
        labels: program.labels.iter().map(|label| label.name.clone()).collect(),
        written: commands.flat_map(|command| command.written()).map(|target| target.span).collect(),
        scope,
        variables,
        defs,
        first_uses: FxHashMap::default(),
    };
    for_each_root(program, |root| homonyms.visit(root));
    program.problems.extend(homonyms.first_uses.into_iter().map(|((name, reading), span)| {
        Problem::new(
            ProblemKind::AmbiguousName,
            span,
            format!("`{name}` is both {reading}. Rename one of them."),
        )
    }));
}

fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

struct Homonyms<'a> {
    text: std::sync::Arc<str>,
    scope: &'a Scope,
    labels: crate::IndexVec<LabelId, Name>,
    /// The targets of commands, which can only be variables.
    written: FxHashSet<Span>,
    /// The variables that share a name with a label, or with a `def` that has no parameters.
    variables: FxHashMap<Name, Type>,
    /// The `def`s with no parameters that share a name with a label.
    defs: FxHashSet<Name>,
    /// For each name, and each way in which it is read.
    first_uses: FxHashMap<(Name, &'static str), Span>,
}

const AS_VARIABLE: &str = "a label and a boolean variable, and here it means the variable";

impl Homonyms<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        expr.for_each_child_mut(|child| self.visit(child));
        // `f()` can only be the `def`.
        let is_bare = |span: Span| !self.text[name_span(&self.text, span).end..span.end].contains('(');
        let (name, reading) = match &expr.kind {
            ExprKind::Label(label) => {
                let name = self.labels[*label].clone();
                match self.variables.get(&name) {
                    Some(&Type::BOOL) => {
                        expr.kind = ExprKind::Variable(name.clone());
                        (name, AS_VARIABLE)
                    }
                    Some(_) => (name, "a label and a variable, and as a formula it means the label"),
                    None if self.defs.contains(&name) => {
                        (name, "a label and a `def`, and as a formula it means the label")
                    }
                    None => return,
                }
            }
            ExprKind::Variable(name)
                if self.variables.get(name) == Some(&Type::BOOL)
                    && self.scope.labels.contains_key(name)
                    && !self.written.contains(&expr.span) =>
            {
                (name.clone(), AS_VARIABLE)
            }
            ExprKind::Variable(name)
                if !is_capitalised(name)
                    && self.scope.labels.contains_key(name)
                    && !self.variables.contains_key(name) =>
            {
                (name.clone(), "a label and, by its place here, a boolean input, and it means the label")
            }
            ExprKind::Call(name, arguments)
                if arguments.is_empty() && is_bare(expr.span) && self.defs.contains(name) =>
            {
                (name.clone(), "a label and a `def`, and here it means the `def`")
            }
            ExprKind::Call(name, arguments)
                if arguments.is_empty() && is_bare(expr.span) && self.variables.contains_key(name) =>
            {
                (name.clone(), "a variable and a `def`, and here it means the `def`")
            }
            _ => return,
        };
        let span = name_span(&self.text, expr.span);
        let first = self.first_uses.entry((name, reading)).or_insert(span);
        *first = span.min(*first);
    }
}
