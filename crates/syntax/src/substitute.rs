//! Comparing expressions, and putting one into another.

use rustc_hash::FxHashSet;

use crate::{Binder, Expr, ExprKind, Name, Span};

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
            (Quantified(a), Quantified(b)) => a.quantifier == b.quantifier,
            (Aggregate(a), Aggregate(b)) => a.quantifier == b.quantifier,
            (SegmentAggregate(a, _), SegmentAggregate(b, _)) => a == b,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        let (ours, theirs) = (self.binders().iter(), other.binders().iter());
        heads_agree && ours.map(|it| (&it.name, it.ty)).eq(theirs.map(|it| (&it.name, it.ty))) && {
            let (ours, theirs) = (self.children(), other.children());
            ours.len() == theirs.len() && ours.into_iter().zip(theirs).all(|(a, b)| a.same(b))
        }
    }

    /// Replaces, all at once, each part for which `change` gives an expression. A quantifier whose binder has a name
    /// used in such an expression gets a fresh one. Labels and `def`s are not entered, and within `old` only bound
    /// names are replaced.
    pub fn replace(&self, change: &dyn Fn(&Expr) -> Option<Expr>) -> Expr {
        if let Some(replacement) = change(self) {
            return replacement;
        }
        let mut copy = self.clone();
        if let ExprKind::Old(inner) = &mut copy.kind {
            **inner = inner.replace(&|part| matches!(part.kind, ExprKind::Bound(_)).then(|| change(part))?);
            return copy;
        }
        let Some((binders, body)) = copy.binding_mut() else {
            copy.for_each_child_mut(|child| *child = child.replace(change));
            return copy;
        };
        let is_own = |binders: &[Binder], part: &ExprKind| matches!(part, ExprKind::Bound(name) if binders.iter().any(|it| it.name == *name));
        let mut incoming = FxHashSet::default();
        body.walk(&mut |part| {
            let is_free = || !part.contains(|kind| is_own(binders, kind));
            change(part).filter(|_| is_free()).iter().for_each(|it| it.collect_names(&mut incoming));
        });
        rename_binders(binders, body, &incoming);
        *body = body.replace(&|part| change(part).filter(|_| !is_own(binders, &part.kind)));
        copy.children_mut().into_iter().rev().skip(1).for_each(|end| *end = end.replace(change));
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
            _ => names.extend(expr.binders().iter().map(|binder| binder.name.clone())),
        });
    }

    fn rename_bound(&mut self, old: &Name, new: &Name) {
        if let ExprKind::Bound(name) = &mut self.kind
            && name == old
        {
            *name = new.clone();
        }
        let is_hidden = self.binders().iter().any(|binder| binder.name == *old);
        self.children_mut()
            .into_iter()
            .rev()
            .skip(is_hidden.into())
            .for_each(|child| child.rename_bound(old, new));
    }

    /// Moves it, and all inside it, further into the text.
    pub(crate) fn shift(&mut self, by: usize) {
        self.span.shift(by);
        if let Some((binders, _)) = self.binding_mut() {
            binders.iter_mut().for_each(|binder| binder.span.shift(by));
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
pub(crate) fn rename_binders(binders: &mut [Binder], body: &mut Expr, avoided: &FxHashSet<Name>) {
    if !binders.iter().any(|binder| avoided.contains(&binder.name)) {
        return;
    }
    let mut taken = avoided.clone();
    taken.extend(binders.iter().map(|binder| binder.name.clone()));
    body.collect_names(&mut taken);
    for binder in binders.iter_mut().filter(|binder| avoided.contains(&binder.name)) {
        let mut candidates = (1..).map(|number| Name::from(format!("{}{number}", binder.name)));
        let fresh = candidates.find(|name| !taken.contains(name)).expect("only so many names are taken");
        body.rename_bound(&binder.name, &fresh);
        taken.insert(fresh.clone());
        binder.name = fresh;
    }
}
