//! Writes a file of procedures as Liffig.

use super::tree::{ARRAYS, Claim, Command, Layout, Place, Procedure, SCALARS, Width};

impl Layout {
    /// `other` is what stands for the dimension that does not vary.
    fn index(self, own: &str, other: &str) -> String {
        match self {
            Layout::Array => format!("[{own}]"),
            Layout::Row => format!("[{other}, {own}]"),
            Layout::Column => format!("[{own}, {other}]"),
        }
    }

    fn place(self, place: Place, suffix: &str) -> String {
        match place {
            Place::Scalar(scalar) if suffix.is_empty() => SCALARS[scalar].to_owned(),
            Place::Scalar(scalar) => format!("old({})", SCALARS[scalar]),
            Place::Cell(array, at) => {
                format!("{}{suffix}{}", ARRAYS[array], self.index(&format!("lo+{at}"), "2"))
            }
        }
    }

    fn command(self, command: &Command) -> String {
        let place = |place| self.place(place, "");
        match *command {
            Command::Assign(target, value, by) => {
                format!("{} := {} + {by}", place(target), value.map_or("0".into(), place))
            }
            Command::Swap(array, i, j) if self == Layout::Array => {
                format!("swap({}, lo+{i}, lo+{j})", ARRAYS[array])
            }
            Command::Swap(_, i, j) if i == j => "skip".to_owned(),
            Command::Swap(array, i, j) => {
                let [first, second] = [i, j].map(|at| place(Place::Cell(array, at)));
                format!("{first}, {second} := {second}, {first}")
            }
            Command::Choose(target, low, high) => format!("{} := any in {low}..{high}", place(target)),
            Command::Call { callee, arrays: [a, b], shift, step, results: [r, s] } => {
                format!(
                    "p{callee}({}, {}, lo+{shift}, n + {step}, {}, {})",
                    ARRAYS[a], ARRAYS[b], SCALARS[r], SCALARS[s]
                )
            }
        }
    }

    fn claim(self, claim: &Claim) -> String {
        let place = |place| self.place(place, "");
        match *claim {
            Claim::Was(now, before, by) => format!(" & {} = {} + {by}", place(now), self.place(before, "0")),
            Claim::Is(now, value) => format!(" & {} = {value}", place(now)),
            Claim::Same(one, other) => format!(" & {} = {}", place(one), place(other)),
            Claim::AtLeast(now, value) => format!(" & {} >= {value}", place(now)),
        }
    }
}

fn typed(name: &str, width: Width, brackets: &str) -> String {
    width.map_or(name.to_owned(), |(ty, _)| format!("{name}: {ty}{brackets}"))
}

pub fn text(file: &[Procedure]) -> String {
    let procedure = |(id, it): (usize, &Procedure)| {
        let layout = it.layout;
        let [positive, rest] = it
            .branches
            .each_ref()
            .map(|all| all.iter().map(|it| layout.command(it)).collect::<Vec<_>>().join("; "));
        let [a, b] =
            ARRAYS.map(|name| typed(name, it.cell_width, if layout == Layout::Array { "[]" } else { "[,]" }));
        let [n, r, s, t] = [0, 1, 2, 3].map(|at| typed(SCALARS[at], it.scalar_widths[at], ""));
        let local = if it.scalar_widths[3].is_some() { format!("var {t}\n") } else { String::new() };
        let range = layout.index(&format!("lo..lo+{}", it.last), "2..2");
        let natural = if it.needs_natural { " & n >= 0" } else { "" };
        format!(
            "proc p{id}({a}, {b}, lo, {n}, {r}, {s})\n{local}\
             S: a{range} is allocated & b{range} is allocated & a = a0 & b = b0{natural}\n  \
             if n > 0 -> t := 0; {positive}; goto H\n   | n <= 0 -> t := 0; {rest}; goto H\n  fi\nH: true{}\n",
            String::from_iter(it.ensures.iter().map(|it| layout.claim(it)))
        )
    };
    file.iter().enumerate().map(procedure).collect()
}
