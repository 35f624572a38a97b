//! One slip of the pen, with what was meant by it.

use super::{Feature, Maker};
use crate::generated::tree::{Action, Command, Slip, Type, arithmetic, variable};

/// What is meant, and what is typed.
const IN_LAYOUT: [(&str, &str); 7] = [
    ("goto ", "Goto "),
    ("goto ", "go to "),
    ("goto ", ""),
    ("  fi\n", "  if\n"),
    (" -> ", " "),
    (" -> ", " then "),
    ("; goto", " goto"),
];

impl Maker {
    pub(super) fn slip(&mut self) {
        if !self.has(Feature::Slips) {
            return;
        }
        let (meant, typed) = if self.chance(25) {
            let (meant, typed) = self.pick(&IN_LAYOUT);
            (meant.to_owned(), typed.to_owned())
        } else {
            let index = self.rng.usize(..self.case.program.triples.len());
            let (commands, typed) = self.mistyped_commands(self.case.program.triples[index].is_apart);
            let meant = commands.iter().map(Command::to_string).collect::<Vec<_>>().join("; ");
            let triple = &mut self.case.program.triples[index];
            triple.commands.extend(commands);
            // With what follows, so that the same commands in the other form are not taken for these.
            let next = if triple.is_apart { " {" } else { "; goto" };
            (meant + next, typed + next)
        };
        self.case.program.slip = Some(Slip { meant, typed });
    }

    fn mistyped_commands(&mut self, is_apart: bool) -> (Vec<Command>, String) {
        let [target, other] = [(); 2].map(|()| variable(self.assignable(Type::Integer).unwrap()));
        let (value, sign) = (self.term(1), self.pick(&["+", "-", "*"]));
        let assign = |value| Action::Assign.of([target.clone(), value]);
        let step = |is_prefix| Action::Step { sign: "+", is_prefix }.of([other.clone()]);
        let using_other = assign(arithmetic(self.term(0), sign, other.clone()));
        match self.rng.u8(..7) {
            // In triple form these two are tests.
            0 if !is_apart => (vec![assign(value.clone())], format!("{target} = {value}")),
            1 if !is_apart => (vec![assign(value.clone())], format!("{target} <- {value}")),
            2 => (vec![using_other.clone(), step(false)], format!("{using_other}++")),
            3 => {
                let next = if self.chance(50) { step(self.rng.bool()) } else { assign(value) };
                (vec![using_other.clone(), next.clone()], format!("{using_other}  {next}"))
            }
            _ => (
                vec![assign(arithmetic(target.clone(), sign, value.clone()))],
                format!("{target} {sign}= {value}"),
            ),
        }
    }
}
