//! The procedures, as they are made and written. All have the same names, so that any confusion of them shows.

use fastrand::Rng;

use crate::generated::value::Range;
use crate::generated::widths::TYPES;

pub const ARRAYS: [&str; 2] = ["a", "b"];
/// A value parameter, two results and a local.
pub const SCALARS: [&str; 4] = ["n", "*r", "*s", "t"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Scalar(usize),
    /// An array, and the distance from `lo`.
    Cell(usize, i64),
}

#[derive(Clone, Copy, Debug)]
pub enum Command {
    /// The first gets the second, or zero, plus a number.
    Assign(Place, Option<Place>, i64),
    Swap(usize, i64, i64),
    /// From 0 or 1 up to this.
    Choose(Place, i64, i64),
    Call {
        callee: usize,
        arrays: [usize; 2],
        shift: i64,
        step: i64,
        results: [usize; 2],
    },
}

/// Of the state at the halt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// The first is what the second was at the start, plus a number.
    Was(Place, Place, i64),
    Is(Place, i64),
    Same(Place, Place),
    AtLeast(Place, i64),
}

/// Where the cells are: in an array, or in one row or one column of a matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Array,
    Row,
    Column,
}

pub type Width = Option<(&'static str, Range)>;

#[derive(Clone, Debug)]
pub struct Procedure {
    /// This and the type of the cells are the same throughout a file.
    pub layout: Layout,
    pub cell_width: Width,
    pub scalar_widths: [Width; 4],
    /// Both arrays have the cells `lo..lo+last`.
    pub last: i64,
    pub needs_natural: bool,
    /// For `n > 0`, and for the rest.
    pub branches: [Vec<Command>; 2],
    pub ensures: Vec<Claim>,
}

impl Procedure {
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.branches.iter().flatten()
    }

    pub fn range(&self, place: Place) -> Option<Range> {
        let width =
            if let Place::Scalar(scalar) = place { self.scalar_widths[scalar] } else { self.cell_width };
        width.map(|(_, range)| range)
    }

    pub fn fits(&self, place: Place, value: i64) -> bool {
        self.range(place).is_none_or(|(low, high)| (low..=high).contains(&value.into()))
    }

    pub fn places(&self) -> Vec<Place> {
        let cells = (0..ARRAYS.len()).flat_map(|array| (0..=self.last).map(move |at| Place::Cell(array, at)));
        (0..SCALARS.len()).map(Place::Scalar).chain(cells).collect()
    }

    pub fn claims(&self) -> Vec<Claim> {
        let places = self.places();
        let about = |&place: &Place| {
            let given = places.iter().filter(|it| **it != Place::Scalar(3));
            let was = given.flat_map(move |other| (-1..=1).map(move |by| Claim::Was(place, *other, by)));
            let same = places
                .iter()
                .filter(move |other| place < **other)
                .map(move |other| Claim::Same(place, *other));
            was.chain(same)
                .chain((-1..=1).map(move |value| Claim::Is(place, value)))
                .chain([Claim::AtLeast(place, 0)])
        };
        places.iter().flat_map(about).collect()
    }
}

pub fn file(random: &mut Rng) -> Vec<Procedure> {
    let count = random.usize(2..=3);
    let mut lasts: Vec<i64> = (0..count).map(|_| random.i64(0..=2)).collect();
    lasts.sort_by(|a, b| b.cmp(a));
    let layout = *[Layout::Row, Layout::Column].get(random.usize(..6)).unwrap_or(&Layout::Array);
    // Most places of a file have one type, or few of its assignments would be safe.
    let usual = random.choice(TYPES).filter(|_| random.u8(..10) < 3);
    let width = |random: &mut Rng| {
        if usual.is_some() && random.u8(..12) == 0 { TYPES.get(random.usize(..10)).copied() } else { usual }
    };
    let cell_width = width(random);
    let procedure = |id: usize| {
        let mut made = Procedure {
            layout,
            cell_width,
            scalar_widths: [(); 4].map(|()| width(random)),
            last: lasts[id],
            needs_natural: random.u8(..16) == 0,
            branches: Default::default(),
            ensures: Vec::new(),
        };
        let places = made.places();
        for (branch, commands) in made.branches.iter_mut().enumerate() {
            let command = |_| {
                let [place, other] = [(); 2].map(|()| places[random.usize(..places.len())]);
                let is_rare = random.u8(..80) == 0;
                let callee = if id + 1 < count && random.u8(..6) > 0 {
                    random.usize(id + 1..count)
                } else {
                    random.usize(..count)
                };
                let may_call = is_rare || (lasts[callee] <= lasts[id] && (callee > id || branch == 0));
                let by = if usual.is_some() && random.u8(..12) > 0 { 0 } else { random.i64(-1..=1) };
                match random.u8(..10) {
                    0..4 if may_call => {
                        let (first, result) = (random.usize(..2), random.usize(1..4));
                        let is_alias = |random: &mut Rng| random.u8(..60) == 0;
                        Command::Call {
                            callee,
                            arrays: [first, if is_alias(random) { first } else { 1 - first }],
                            shift: random.i64(0..=(lasts[id] - lasts[callee]).max(0)) + i64::from(is_rare),
                            step: if callee <= id && random.u8(..8) > 0 { -1 } else { by.abs() },
                            results: [result, if is_alias(random) { result } else { 1 + result % 3 }],
                        }
                    }
                    4 => Command::Swap(random.usize(..2), 0, random.i64(0..=lasts[id])),
                    5 => Command::Choose(place, i64::from(is_rare), random.i64(0..=1)),
                    _ => Command::Assign(place, (random.u8(..3) > 0).then_some(other), by),
                }
            };
            *commands = (0..2).map(command).collect();
        }
        made
    };
    (0..count).map(procedure).collect()
}

/// Whether one result, or an array that may be stored into, is passed twice.
pub fn has_alias(file: &[Procedure]) -> bool {
    fn stores(file: &[Procedure], id: usize, depth: usize) -> bool {
        file[id].commands().any(|command| match *command {
            Command::Assign(place, ..) | Command::Choose(place, ..) => matches!(place, Place::Cell(..)),
            Command::Swap(_, i, j) => i != j || file[id].layout == Layout::Array,
            Command::Call { callee, .. } => depth > 0 && stores(file, callee, depth - 1),
        })
    }
    file.iter().flat_map(Procedure::commands).any(|command| match *command {
        Command::Call { callee, arrays: [a, b], results: [r, s], .. } => {
            r == s || (a == b && stores(file, callee, file.len()))
        }
        _ => false,
    })
}
