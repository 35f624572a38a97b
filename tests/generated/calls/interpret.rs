//! Runs the bodies along every choice, and knows nothing of contracts but to test them.

use fastrand::Rng;
use serde_json::Value;

use super::tree::{ARRAYS, Claim, Command, Layout, Place, Procedure, SCALARS};

/// Calls in all the runs from one input.
const FUEL: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Wrong,
    /// A call has come back to the very state in which it was made.
    Endless,
    /// The fuel ran out, or a result did not fit the callee that it was passed to, which may not read it.
    Unknown,
}

/// The cells are those of the allocated range.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    scalars: [i64; 4],
    arrays: [Vec<i64>; 2],
}

impl Frame {
    pub fn sample(procedure: &Procedure, random: &mut Rng) -> Frame {
        let mut value = |place: Place, usual: std::ops::RangeInclusive<i64>| {
            let (low, high) = procedure.range(place).unwrap_or((-9, 9));
            let extreme = random.choice([low, high]).and_then(|it| i32::try_from(it).ok());
            let extreme = extreme.filter(|_| place != Place::Scalar(0) && random.u8(..4) == 0);
            extreme.map_or_else(|| random.i64(usual).max(low.max(-9) as i64), i64::from)
        };
        let n = value(Place::Scalar(0), if procedure.needs_natural { 0 } else { -2 }..=2);
        Frame {
            scalars: [n, value(Place::Scalar(1), -9..=9), value(Place::Scalar(2), -9..=9), 0],
            arrays: [0, 1]
                .map(|array| (0..=procedure.last).map(|at| value(Place::Cell(array, at), -9..=9)).collect()),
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

    pub fn arguments(&self, layout: Layout) -> Vec<String> {
        let scalars = SCALARS.iter().zip(self.scalars).take(3).map(|(name, value)| format!("{name}={value}"));
        let arrays = ARRAYS.iter().zip(&self.arrays).map(|(name, cells)| match layout {
            Layout::Array => format!("{name}={cells:?}"),
            Layout::Row => format!("{name}={:?}", [cells]),
            Layout::Column => format!("{name}={:?}", cells.chunks(1).collect::<Vec<_>>()),
        });
        scalars.chain(arrays).chain(["lo=3".to_owned()]).collect()
    }

    /// From the final state of `run`.
    pub fn read(state: &Value) -> Option<Frame> {
        let cells = |name: &str| {
            let values = &state[name]["values"];
            let rows = serde_json::from_value::<Vec<Vec<i64>>>(values.clone());
            rows.map(|rows| rows.concat()).or_else(|_| serde_json::from_value(values.clone())).ok()
        };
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
        self.fuel = self.fuel.checked_sub(1).ok_or(Fault::Unknown)?;
        if procedure.needs_natural && start.scalars[0] < 0 {
            return Err(Fault::Wrong);
        }
        if self.open.contains(&(id, start.clone())) {
            return Err(Fault::Endless);
        }
        self.open.push((id, start.clone()));
        let mut states = vec![start.clone()];
        for command in &procedure.branches[usize::from(start.scalars[0] <= 0)] {
            let after = states.into_iter().map(|state| self.execute(procedure, *command, state));
            states = after.collect::<Result<Vec<_>, _>>()?.concat();
            states.dedup();
        }
        self.open.pop();
        let keeps_contract =
            states.iter().all(|end| procedure.ensures.iter().all(|claim| claim.holds(&start, end)));
        if keeps_contract { Ok(states) } else { Err(Fault::Wrong) }
    }

    fn execute(&mut self, own: &Procedure, command: Command, state: Frame) -> Result<Vec<Frame>, Fault> {
        let fitting =
            |it: &Procedure, place, value| Some(value).filter(|_| it.fits(place, value)).ok_or(Fault::Wrong);
        Ok(match command {
            Command::Assign(target, source, by) => {
                let value = source.map_or(Ok(by), |it| fitting(own, it, state.get(it) + by))?;
                vec![state.with(target, fitting(own, target, value)?)]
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
                let (inner, counter) = (&self.file[callee], Place::Scalar(0));
                let n = fitting(inner, counter, fitting(own, counter, state.scalars[0] + step)?)?;
                let scalars = [n, state.scalars[r], state.scalars[s], 0];
                if !(1..3).all(|at| inner.fits(Place::Scalar(at), scalars[at])) {
                    return Err(Fault::Unknown);
                }
                let handed_back = |end: Frame| {
                    let mut state = state.clone();
                    for (outer, value) in [(r, end.scalars[1]), (s, end.scalars[2])] {
                        state.scalars[outer] = fitting(own, Place::Scalar(outer), value)?;
                    }
                    for (array, cells) in arrays.into_iter().zip(end.arrays) {
                        state.arrays[array][range.clone()].copy_from_slice(&cells);
                    }
                    Ok(state)
                };
                let ends = self.call(callee, Frame { scalars, arrays: [a.to_vec(), b.to_vec()] })?;
                ends.into_iter().map(handed_back).collect::<Result<_, _>>()?
            }
        })
    }
}
