//! Runs the bodies along every choice, and knows nothing of contracts but to test them.

use fastrand::Rng;
use serde_json::Value;

use super::tree::{ARRAYS, Claim, Command, Place, Procedure, SCALARS};

/// Calls in all the runs from one input.
const FUEL: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Wrong,
    /// A call has come back to the very state in which it was made.
    Endless,
    TooLong,
}

/// The cells are those of the allocated range.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    scalars: [i64; 4],
    arrays: [Vec<i64>; 2],
}

impl Frame {
    pub fn sample(procedure: &Procedure, random: &mut Rng) -> Frame {
        let n = random.i64(if procedure.needs_natural { 0 } else { -2 }..=2);
        let mut value = || random.i64(-9..=9);
        Frame {
            scalars: [n, value(), value(), 0],
            arrays: [(); 2].map(|()| (0..=procedure.last).map(|_| value()).collect()),
        }
    }

    fn get(&self, place: Place) -> i64 {
        match place {
            Place::Scalar(scalar) => self.scalars[scalar],
            Place::Cell(array, at) => self.arrays[array][at as usize],
        }
    }

    fn with(mut self, place: Place, value: i64) -> Frame {
        match place {
            Place::Scalar(scalar) => self.scalars[scalar] = value,
            Place::Cell(array, at) => self.arrays[array][at as usize] = value,
        }
        self
    }

    pub fn arguments(&self) -> Vec<String> {
        let scalars = SCALARS.iter().zip(self.scalars).take(3).map(|(name, value)| format!("{name}={value}"));
        let arrays = ARRAYS.iter().zip(&self.arrays).map(|(name, cells)| format!("{name}={cells:?}"));
        scalars.chain(arrays).chain(["lo=3".to_owned()]).collect()
    }

    /// From the final state of `run`.
    pub fn read(state: &Value) -> Option<Frame> {
        let cells = |name: &str| serde_json::from_value(state[name]["values"].clone()).ok();
        let scalars: Option<Vec<i64>> = SCALARS.iter().map(|name| state[name].as_i64()).collect();
        Some(Frame { scalars: scalars?.try_into().ok()?, arrays: [cells(ARRAYS[0])?, cells(ARRAYS[1])?] })
    }
}

impl Claim {
    pub fn holds(&self, start: &Frame, end: &Frame) -> bool {
        match *self {
            Claim::Was(now, before, by) => end.get(now) == start.get(before) + by,
            Claim::Is(now, value) => end.get(now) == value,
            Claim::Same(one, other) => end.get(one) == end.get(other),
            Claim::AtLeast(now, value) => end.get(now) >= value,
        }
    }
}

/// The states in which a procedure can halt.
pub fn runs(file: &[Procedure], id: usize, input: &Frame) -> Result<Vec<Frame>, Fault> {
    Interpreter { file, open: Vec::new(), fuel: FUEL }.call(id, input.clone())
}

struct Interpreter<'a> {
    file: &'a [Procedure],
    open: Vec<(usize, Frame)>,
    fuel: usize,
}

impl Interpreter<'_> {
    fn call(&mut self, id: usize, start: Frame) -> Result<Vec<Frame>, Fault> {
        let procedure = &self.file[id];
        self.fuel = self.fuel.checked_sub(1).ok_or(Fault::TooLong)?;
        if procedure.needs_natural && start.scalars[0] < 0 {
            return Err(Fault::Wrong);
        }
        if self.open.contains(&(id, start.clone())) {
            return Err(Fault::Endless);
        }
        self.open.push((id, start.clone()));
        let mut states = vec![start.clone()];
        for command in &procedure.branches[usize::from(start.scalars[0] <= 0)] {
            let after = states.into_iter().map(|state| self.execute(*command, state));
            states = after.collect::<Result<Vec<_>, _>>()?.concat();
            states.dedup();
        }
        self.open.pop();
        let keeps_contract =
            states.iter().all(|end| procedure.ensures.iter().all(|claim| claim.holds(&start, end)));
        if keeps_contract { Ok(states) } else { Err(Fault::Wrong) }
    }

    fn execute(&mut self, command: Command, state: Frame) -> Result<Vec<Frame>, Fault> {
        Ok(match command {
            Command::Assign(target, value, by) => {
                let value = value.map_or(0, |it| state.get(it)) + by;
                vec![state.with(target, value)]
            }
            Command::Swap(array, i, j) => {
                let mut state = state;
                state.arrays[array].swap(i as usize, j as usize);
                vec![state]
            }
            Command::Choose(_, low, high) if low > high => return Err(Fault::Wrong),
            Command::Choose(target, low, high) => {
                (low..=high).map(|value| state.clone().with(target, value)).collect()
            }
            Command::Call { callee, arrays, shift, step, results: [r, s] } => {
                let range = shift as usize..=(shift + self.file[callee].last) as usize;
                let [Some(a), Some(b)] = arrays.map(|array| state.arrays[array].get(range.clone())) else {
                    return Err(Fault::Wrong);
                };
                let scalars = [state.scalars[0] + step, state.scalars[r], state.scalars[s], 0];
                let handed_back = |end: Frame| {
                    let mut state = state.clone();
                    (state.scalars[r], state.scalars[s]) = (end.scalars[1], end.scalars[2]);
                    for (array, cells) in arrays.into_iter().zip(end.arrays) {
                        state.arrays[array][range.clone()].copy_from_slice(&cells);
                    }
                    state
                };
                self.call(callee, Frame { scalars, arrays: [a.to_vec(), b.to_vec()] })?
                    .into_iter()
                    .map(handed_back)
                    .collect()
            }
        })
    }
}
