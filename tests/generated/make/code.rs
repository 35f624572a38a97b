//! The labels and triples, in either form or both.

use super::{Feature, Maker};
use crate::generated::execute::Failure;
use crate::generated::tree::{
    Action, Body, Command, End, Expr, Label, Name, Op, Triple, Type, compare, not, type_of, variable,
};

const DRAFTS: usize = 6;

impl Maker {
    /// Most programs are drafted again while a run fails, so that their assertions decide the verdict.
    pub(super) fn code(&mut self) {
        let route = self.labels();
        let share_apart = self.pick(&[0, 0, 50, 100]);
        let may_fail = self.chance(20);
        for _ in 0..DRAFTS {
            self.case.program.triples.clear();
            for position in 0..route.len() {
                self.triples_from(&route, position, share_apart);
            }
            if may_fail || self.case.runs().failures.iter().all(|failure| *failure == Failure::EndlessLoop) {
                break;
            }
        }
        self.slip();
    }

    /// Returns those that runs go through, in order.
    fn labels(&mut self) -> Vec<Name> {
        let mut route = vec![self.case.program.labels[0].name];
        let shared = ["done", "done", "p", "x", "n", "a", "f"];
        for usual in ["A", "B"].into_iter().take(self.pick(&[0, 1, 1, 2])) {
            route.push(self.name(usual, &shared, &route));
            self.declare(route[route.len() - 1], Vec::new(), Body::Triples);
        }
        let has_other_halt = self.uses(Feature::Returns, 50);
        if has_other_halt {
            route.push(self.name("E", &shared, &route));
            self.declare(route[route.len() - 1], Vec::new(), Body::Return);
        }
        if !has_other_halt || self.chance(75) {
            route.push("H");
            let body = self.pick(&[Body::Triples, Body::Return]);
            self.declare("H", Vec::new(), body);
        }
        if self.chance(15) || self.uses(Feature::SharedNames, 40) {
            let (name, formula) = (self.name("P", &shared, &route), self.formula(1));
            // Should no formula name it, it must not be a label without triples.
            self.declare(name, vec![formula], Body::Return);
            // A boolean variable hides the label.
            if type_of(name) != Type::Boolean || !self.variables.contains(&name) {
                self.quotable.push(name);
            }
        }
        route
    }

    fn declare(&mut self, name: Name, conjuncts: Vec<Expr>, body: Body) {
        self.case.program.labels.push(Label { name, conjuncts, measure: None, body });
    }

    fn triples_from(&mut self, route: &[Name], position: usize, share_apart: u8) {
        let source = route[position];
        let returns = self.case.program.labels[position].body == Body::Return;
        if (returns || source == "H") && !self.uses(Feature::Returns, 40) {
            return;
        }
        let guard = self.formula(1);
        let mut counting = None;
        let guards = match self.rng.u8(..10) {
            _ if position > 0 && self.uses(Feature::Loops, 60) => {
                let (sign, step) = self.pick(&[("<", "+"), ("<", "+"), (">", "-"), ("!=", "+"), ("<", "-")]);
                let goes_on =
                    compare(variable("x"), sign, if self.chance(60) { variable("n") } else { self.term(1) });
                counting = Some(Action::Step { sign: step, is_prefix: self.rng.bool() }.of([variable("x")]));
                vec![Some(goes_on.clone()), Some(not(goes_on))]
            }
            0..4 => vec![None],
            4..8 => vec![Some(guard.clone()), Some(not(guard))],
            8 => vec![Some(guard), None],
            _ => vec![Some(guard), Some(self.formula(1))],
        };
        for guard in guards {
            let is_apart = returns || self.chance(share_apart);
            let mut commands: Vec<Command> =
                (0..self.pick(&[0, 1, 1, 2, 3])).map(|_| self.command()).collect();
            // No test may follow a choice.
            let last = commands.iter().position(|it| it.action == Action::Choose).unwrap_or(commands.len());
            let place = if is_apart && self.chance(15) { self.rng.usize(..=last) } else { 0 };
            if let Some(guard) = guard {
                commands.insert(place, Action::Test.of([guard]));
            }
            let onward = self.rng.choice(route[position + 1..].iter().take(2));
            let end = match (counting.take(), onward) {
                (Some(step), _) => {
                    commands.push(step);
                    End::Goto(source)
                }
                _ if self.uses(Feature::Loops, 12) => End::Goto(self.pick(&route[..=position])),
                (_, Some(target)) if !self.uses(Feature::Returns, 30) => End::Goto(target),
                _ => End::Return,
            };
            self.case.program.triples.push(Triple { source, commands, end, is_apart });
        }
    }

    /// Allocated ranges need constant bounds: `n` is always a constant, and where they are odd so is all but an integer.
    fn can_change(&self, ty: Type) -> bool {
        ty == Type::Integer || !(self.has(Feature::Arrays) && self.has(Feature::OddAllocations))
    }

    pub(super) fn assignable(&mut self, ty: Type) -> Option<Name> {
        let names = self.variables.iter().copied().filter(|name| *name != "n" && type_of(name) == ty);
        self.rng.choice(names.collect::<Vec<_>>()).filter(|_| self.can_change(ty))
    }

    fn target(&mut self) -> Expr {
        if self.assignable(Type::Matrix).is_some() && self.chance(40) {
            return self.matrix_cell();
        }
        if let Some(array) = self.assignable(Type::Array).filter(|_| self.chance(35)) {
            return Op::Element.of([variable(array), self.index()]);
        }
        variable(self.assignable(Type::Integer).unwrap())
    }

    fn command(&mut self) -> Command {
        if self.uses(Feature::Printing, 35) || self.uses(Feature::Defs, 15) {
            let call = self.call(Type::Boolean, 0).filter(|_| self.chance(50));
            return Action::Print.of([call.unwrap_or_else(|| self.term(1))]);
        }
        if self.chance(30)
            && let Some(name) = self.assignable(Type::Boolean)
        {
            return Action::Assign.of([variable(name), self.truth_value(1)]);
        }
        if let Some(name) = self.assignable(Type::Real).filter(|_| self.chance(40)) {
            return Action::Assign.of([variable(name), self.number(1)]);
        }
        if self.uses(Feature::Choices, 40) {
            let range = self.chance(80).then(|| self.range());
            return Action::Choose.of([self.target()].into_iter().chain(range).collect::<Vec<_>>());
        }
        let has_arrays = self.assignable(Type::Array).is_some();
        match self.rng.u8(..12) {
            0 => Action::Skip.of([]),
            1 | 2 => {
                Action::Step { sign: self.pick(&["+", "-"]), is_prefix: self.rng.bool() }.of([self.target()])
            }
            3 => {
                let (first, second) = (self.target(), self.target());
                if first == second && first.args.is_empty() {
                    Action::Skip.of([])
                } else {
                    Action::Assign.of([first, second, self.term(1), self.term(1)])
                }
            }
            4 | 5 if has_arrays => Action::Swap.of([self.array(), self.index(), self.index()]),
            6 if has_arrays && self.has(Feature::WholeArrays) => {
                Action::Assign.of([self.array(), self.array()])
            }
            _ => Action::Assign.of([self.target(), self.term(2)]),
        }
    }

    pub(super) fn holes(&mut self) {
        if !self.has(Feature::Holes) {
            return;
        }
        let program = &mut self.case.program;
        let label = self.rng.usize(..program.labels.len());
        let triple = self.rng.choice(&mut program.triples).expect("the start has a triple");
        match self.rng.u8(..6) {
            0 => program.labels[label].conjuncts.push(Op::Hole.of([])),
            1 => {
                program.labels[label].body = Body::Hole;
                program
                    .triples
                    .retain(|triple| triple.is_apart || triple.source != program.labels[label].name);
            }
            2 => triple.commands.push(Action::Hole.of([])),
            3 => triple.end = End::Hole,
            _ => (triple.end, triple.is_apart) = (End::ReturnToHole, true),
        }
    }
}
