//! Comparing expressions, and putting one into another.

use rustc_hash::FxHashSet;

use crate::{Expr, ExprKind, Name, Quantified, Span};

impl Expr {
    /// Equal but for spans.
    pub fn same(&self, other: &Expr) -> bool {
        use ExprKind::*;
        let heads_agree = match (&self.kind, &other.kind) {
            (Number(_) | Bool(_) | Variable(_) | Bound(_) | Label(_) | Prose(_) | Remark(_), _) => {
                return self.kind == other.kind;
            }
            (Binary(a, ..), Binary(b, ..)) => a == b,
            (Builtin(a, _), Builtin(b, _)) => a == b,
            (Call(a, _), Call(b, _)) => a == b,
            (Compare(_, a), Compare(_, b)) => a.iter().map(|(op, _)| op).eq(b.iter().map(|(op, _)| op)),
            (Segment(a), Segment(b)) => (a.low_open, a.high_open) == (b.low_open, b.high_open),
            (Quantified(a), Quantified(b)) => {
                a.quantifier == b.quantifier
                    && a.binders.iter().map(|x| (&x.name, x.ty)).eq(b.binders.iter().map(|x| (&x.name, x.ty)))
            }
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        heads_agree && {
            let (ours, theirs) = (self.children(), other.children());
            ours.len() == theirs.len() && ours.into_iter().zip(theirs).all(|(a, b)| a.same(b))
        }
    }

    /// Replaces, all at once, each variable for which `value` gives an expression. A quantifier whose binder has a
    /// name used in such an expression gets a fresh one. Labels and `def`s are not entered.
    pub fn substitute(&self, value: &dyn Fn(&str) -> Option<Expr>) -> Expr {
        let mut result = self.clone();
        result.replace_names(&|name| if let ExprKind::Variable(name) = name { value(name) } else { None });
        result
    }

    /// Part of a `def`'s body, with each argument in the place of its parameter.
    pub fn with_arguments(&self, arguments: &[(Name, Expr)]) -> Expr {
        let mut result = self.clone();
        result.replace_names(&|name| {
            let ExprKind::Bound(name) = name else { return None };
            arguments.iter().find(|(parameter, _)| parameter == name).map(|(_, argument)| argument.clone())
        });
        result
    }

    fn replace_names(&mut self, value: &dyn Fn(&ExprKind) -> Option<Expr>) {
        match &mut self.kind {
            ExprKind::Variable(_) | ExprKind::Bound(_) => {
                if let Some(replacement) = value(&self.kind) {
                    *self = replacement;
                }
            }
            ExprKind::Quantified(quantified) => {
                let own: Vec<_> =
                    quantified.binders.iter().map(|it| ExprKind::Bound(it.name.clone())).collect();
                avoid_capture(quantified, &own, value);
                let own: Vec<_> =
                    quantified.binders.iter().map(|it| ExprKind::Bound(it.name.clone())).collect();
                quantified.body.replace_names(&|name| value(name).filter(|_| !own.contains(name)));
                quantified
                    .range
                    .iter_mut()
                    .flat_map(|(low, high)| [low, high])
                    .for_each(|end| end.replace_names(value));
            }
            _ => self.for_each_child_mut(|child| child.replace_names(value)),
        }
    }

    fn collect_names(&self, names: &mut FxHashSet<Name>) {
        self.walk(&mut |expr| match &expr.kind {
            ExprKind::Variable(name) | ExprKind::Bound(name) | ExprKind::Call(name, _) => {
                names.insert(name.clone());
            }
            ExprKind::Quantified(inner) => {
                names.extend(inner.binders.iter().map(|binder| binder.name.clone()))
            }
            _ => {}
        });
    }

    fn rename_bound(&mut self, old: &Name, new: &Name) {
        match &mut self.kind {
            ExprKind::Bound(name) if name == old => *name = new.clone(),
            ExprKind::Quantified(inner) if inner.binders.iter().any(|binder| binder.name == *old) => {
                if let Some((low, high)) = &mut inner.range {
                    low.rename_bound(old, new);
                    high.rename_bound(old, new);
                }
            }
            _ => self.for_each_child_mut(|child| child.rename_bound(old, new)),
        }
    }

    /// Moves it, and all inside it, further into the text.
    pub(crate) fn shift(&mut self, by: usize) {
        self.span.shift(by);
        if let ExprKind::Quantified(quantified) = &mut self.kind {
            quantified.binders.iter_mut().for_each(|binder| binder.span.shift(by));
        }
        self.for_each_child_mut(|child| child.shift(by));
    }
}

impl Span {
    pub(crate) fn shift(&mut self, by: usize) {
        *self = Span::new(self.start + by, self.end + by);
    }
}

fn avoid_capture(quantified: &mut Quantified, own: &[ExprKind], value: &dyn Fn(&ExprKind) -> Option<Expr>) {
    let mut incoming = FxHashSet::default();
    quantified.body.walk(&mut |expr| {
        if matches!(expr.kind, ExprKind::Variable(_) | ExprKind::Bound(_)) && !own.contains(&expr.kind) {
            value(&expr.kind).as_ref().unwrap_or(expr).collect_names(&mut incoming);
        }
    });
    rename_binders(quantified, &incoming);
}

/// Gives each binder that is among `avoided` a name that is new to the quantifier.
pub(crate) fn rename_binders(quantified: &mut Quantified, avoided: &FxHashSet<Name>) {
    if !quantified.binders.iter().any(|binder| avoided.contains(&binder.name)) {
        return;
    }
    let mut taken = avoided.clone();
    taken.extend(quantified.binders.iter().map(|binder| binder.name.clone()));
    quantified.body.collect_names(&mut taken);
    for binder in quantified.binders.iter_mut().filter(|binder| avoided.contains(&binder.name)) {
        let mut candidates = (1..).map(|number| Name::from(format!("{}{number}", binder.name)));
        let fresh = candidates.find(|name| !taken.contains(name)).expect("only so many names are taken");
        quantified.body.rename_bound(&binder.name, &fresh);
        taken.insert(fresh.clone());
        binder.name = fresh;
    }
}
