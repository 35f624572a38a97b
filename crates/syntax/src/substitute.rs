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

    /// Replaces, all at once, each part for which `change` gives an expression. A quantifier whose binder has a name
    /// used in such an expression gets a fresh one. Labels and `def`s are not entered.
    pub fn replace(&self, change: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
        if let Some(replacement) = change(self) {
            return replacement;
        }
        let mut copy = self.clone();
        let ExprKind::Quantified(quantified) = &mut copy.kind else {
            copy.for_each_child_mut(|child| *child = child.replace(change));
            return copy;
        };
        let is_own = |quantified: &Quantified, part: &ExprKind| matches!(part, ExprKind::Bound(name) if quantified.binders.iter().any(|it| it.name == *name));
        let mut incoming = FxHashSet::default();
        quantified.body.walk(&mut |part| {
            let is_free = || !part.contains(|kind| is_own(quantified, kind));
            change(part).filter(|_| is_free()).iter().for_each(|it| it.collect_names(&mut incoming));
        });
        rename_binders(quantified, &incoming);
        quantified.body =
            quantified.body.replace(&|part| change(part).filter(|_| !is_own(quantified, &part.kind)));
        quantified
            .range
            .iter_mut()
            .flat_map(|(low, high)| [low, high])
            .for_each(|end| *end = end.replace(change));
        copy
    }

    /// Part of a `def`'s body, with each argument in the place of its parameter.
    pub fn with_arguments(&self, arguments: &[(Name, Expr)]) -> Expr {
        self.replace(&|part| {
            let ExprKind::Bound(name) = &part.kind else { return None };
            arguments.iter().find(|(parameter, _)| parameter == name).map(|(_, argument)| argument.clone())
        })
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
