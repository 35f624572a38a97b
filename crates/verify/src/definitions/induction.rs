//! What is shown of a recursion by induction, once it is known to end within a domain that its calls keep to.

use liffig_logic::{Op, Sort, Term, Unread};

use super::Examiner;
use super::sites::{Site, calls, sites};
use crate::semantics::Member;

impl Examiner<'_, '_> {
    /// One or zero, if no value is below that.
    pub(super) fn least_value(&mut self, domain: &Term) -> Option<Term> {
        let members = &self.recursion.members;
        [1, 0].into_iter().map(Term::int).find(|bound| {
            members.iter().all(|member| member.head.sort().is_number())
                && members.iter().all(|member| self.keeps_above(member, domain, bound))
        })
    }

    /// If every call's value is at least `bound`, so is the body's.
    fn keeps_above(&mut self, member: &Member, domain: &Term, bound: &Term) -> bool {
        let calls = calls(&member.body, self.recursion).into_iter();
        let assumed = calls.map(|(_, Site { term, known })| Term::all(known).implies(&bound.le(&term)));
        self.is_impossible(assumed.chain([domain.clone(), member.body.lt(bound)]).collect())
    }

    /// For each array parameter, the cells beyond an integer parameter on which the value does not depend.
    pub(super) fn unread_cells(&mut self, member: &Member, domain: &Term) -> Vec<Unread> {
        let cell = Term::variable("#unread", Sort::Int);
        let parameters = member.head.args();
        let ends: Vec<&Term> = parameters.iter().filter(|end| end.sort() == Sort::Int).collect();
        let mut found = Vec::new();
        for parameter in parameters.iter().filter(|parameter| matches!(parameter.sort(), Sort::Array(_))) {
            let mut sides = Vec::new();
            for end in &ends {
                let above = [-1, 0, 1].map(|by| end.offset(by).lt(&cell));
                let below = [1, 0, -1].map(|by| cell.lt(&end.offset(by)));
                for widest_first in [above, below] {
                    sides.extend(widest_first.into_iter().find(|side| {
                        let condition = domain.and(side);
                        self.is_unread(
                            member,
                            &Unread { parameter: parameter.clone(), cell: cell.clone(), condition },
                        )
                    }));
                }
            }
            let condition = domain.and(&Term::some(sides));
            found.push(Unread { parameter: parameter.clone(), cell: cell.clone(), condition });
        }
        found
    }

    /// The array is only read elsewhere, or handed on in its own place to calls that leave the cell unread.
    fn is_unread(&mut self, member: &Member, Unread { parameter, cell, condition }: &Unread) -> bool {
        let keeps_its_place = |call: &Term| {
            call.args()
                .iter()
                .zip(member.head.args())
                .all(|(given, own)| (given == parameter) == (own == parameter))
        };
        let uses = sites(&member.body, |term| term.args().contains(parameter));
        member.body != *parameter
            && uses.into_iter().all(|Site { term, known }| {
                let reaches_it = match term.parts() {
                    (Op::Select, [_, index]) => index.equals(cell),
                    (op, _) if op == member.head.op() && keeps_its_place(&term) => {
                        !condition.substitute(&member.arguments_of(&term))
                    }
                    _ => Term::bool(true),
                };
                self.is_impossible(known.into_iter().chain([condition.clone(), reaches_it]).collect())
            })
    }
}
