//! Machine integers keep to their ranges.
//!
//! That is an invariant of every program: it holds at the start, and each assignment must keep it. So it is known at
//! every label without being written there.

use liffig_logic::{Number, Sort, Term};
use liffig_module::Expr;
use liffig_syntax::{self as syntax, ExprKind, Span, Width};

use crate::safety::Found;
use crate::terms::Scope;
use crate::{Condition, Safety, Translation};

/// That the value, or each of its cells, is in the range.
pub fn fits(value: &Term, width: Width) -> Term {
    if let Some((index, _)) = value.sort().array_parts() {
        let at = Term::variable(format!("#element{}", value.depth()), index);
        return Term::forall(vec![at.clone()], &fits(&value.select(&at), width));
    }
    let [low, high] = ends(width).map(|end| Term::number(end, Sort::Int));
    value.within(&low, &high)
}

/// The least value and the greatest.
pub fn ends(width: Width) -> [Number; 2] {
    let count = (0..width.bits - u8::from(width.is_signed)).fold(Number::ONE, |half, _| &half + &half);
    [if width.is_signed { -&count } else { Number::ZERO }, &count - &Number::ONE]
}

impl Condition {
    pub(crate) fn fit(width: Width, value: syntax::Expr, needed_by: Span) -> Condition {
        Condition {
            kind: Safety::Overflow(width),
            needed_by,
            formula: width.bounding(value),
            in_recursion: false,
        }
    }
}

impl Translation<'_> {
    /// That each machine integer has a value of its type.
    pub fn ranges(&self) -> Term {
        let declared = self.program.variables.iter().zip(&self.variables);
        Term::all(declared.filter_map(|(variable, term)| Some(fits(term, variable.width?))))
    }

    /// What it takes to store `value` in a place of this type.
    pub(crate) fn storable(&self, value: &Expr, width: Option<Width>) -> Option<Found> {
        let width = width.filter(|width| !self.module.surely_fits(value, *width))?;
        let term = fits(&self.term_in(value, &Scope::default()), width);
        let written = value.source.written().unwrap_or(syntax::Expr::new(ExprKind::Hole));
        let condition = Condition::fit(width, written, value.span());
        (term.as_bool() != Some(true)).then(|| (condition, term, value.span()))
    }
}
