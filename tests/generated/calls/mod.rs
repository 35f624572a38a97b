//! Files of procedures that call one another, with shared arrays, overlapping ranges, choices, recursion,
//! matrices and machine integers.
//!
//! Each `H` is made of claims that hold in all sample runs, and often of one that holds only in some. Those are what a
//! wrong frame, a confusion of names or an overlooked alias would prove.

mod interpret;
mod text;
mod tree;

use fastrand::Rng;
use serde_json::Value;

use super::{BATCH, product, seeds};
use interpret::{Fault, Frame, runs};
use text::text;
use tree::{Claim, Command, Procedure};

const SAMPLES: usize = 24;

struct Case {
    seed: u64,
    file: Vec<Procedure>,
    /// For each procedure, states that fit its `S`.
    inputs: Vec<Vec<Frame>>,
}

impl Case {
    fn new(seed: u64) -> Case {
        let random = &mut Rng::with_seed(seed);
        let mut file = tree::file(random);
        let samples = |it: &Procedure| (0..SAMPLES).map(|_| Frame::sample(it, random)).collect();
        let inputs: Vec<Vec<Frame>> = file.iter().map(samples).collect();
        let bare = file.clone();
        for (id, procedure) in file.iter_mut().enumerate() {
            let ends =
                |input| runs(&bare, id, input).unwrap_or_default().into_iter().map(move |end| (input, end));
            let ends: Vec<(&Frame, Frame)> = inputs[id].iter().flat_map(ends).collect();
            let share = |claim: &Claim| ends.iter().filter(|(start, end)| claim.holds(start, end)).count();
            let (kept, mut broken): (Vec<Claim>, Vec<Claim>) =
                procedure.claims().into_iter().partition(|claim| share(claim) == ends.len());
            broken.sort_by_key(|claim| (std::cmp::Reverse(share(claim)), *claim));
            broken.truncate(6);
            let near_miss = random.choice(broken).filter(|_| random.u8(..10) == 0);
            // A callee says all that it can, so that its callers have something to go by.
            procedure.ensures =
                kept.into_iter().filter(|_| id > 0 || random.u8(..4) == 0).chain(near_miss).collect();
        }
        Case { seed, file, inputs }
    }

    fn faults(&self) -> Vec<Fault> {
        let each =
            self.inputs.iter().enumerate().flat_map(|(id, all)| all.iter().map(move |input| (id, input)));
        each.filter_map(|(id, input)| runs(&self.file, id, input).err()).collect()
    }

    /// Where nothing is chosen, `run` must end as the interpreter does.
    fn judge_run(&self) {
        let chooses =
            self.file.iter().flat_map(Procedure::commands).any(|it| matches!(it, Command::Choose(..)));
        let input = &self.inputs[0][0];
        let Some(end) = runs(&self.file, 0, input).ok().and_then(|mut ends| ends.pop()).filter(|_| !chooses)
        else {
            return;
        };
        let report = product::run(&text(&self.file), &input.arguments(self.file[0].layout)).unwrap();
        assert_eq!(
            Some(end),
            Frame::read(&report["state"]),
            "seed {}:\n{}{report:#}",
            self.seed,
            text(&self.file)
        );
    }
}

#[test]
fn what_the_tools_say_of_procedures_is_what_they_do() {
    let seeds: Vec<u64> = seeds().step_by(3).collect();
    let (mut proved, mut wrong, mut typed) = (0, 0, 0);
    for batch in seeds.chunks(BATCH) {
        let cases: Vec<Case> = batch.iter().map(|seed| Case::new(*seed)).collect();
        let reports = product::check(&cases.iter().map(|case| text(&case.file)).collect::<Vec<_>>());
        for (case, report) in cases.iter().zip(reports) {
            let context = format!("seed {}:\n{}", case.seed, text(&case.file));
            let (report, faults): (Value, _) = (report.expect(&context), case.faults());
            let is_wrong = faults.contains(&Fault::Wrong) || tree::has_alias(&case.file);
            assert!(!is_wrong || report["verdict"] != "proved", "{context}");
            assert!(!faults.contains(&Fault::Endless) || report["terminates"] != true, "{context}");
            if report["verdict"] == "proved" {
                case.judge_run();
            }
            proved += usize::from(report["verdict"] == "proved");
            typed += usize::from(report["verdict"] == "proved" && case.file[0].cell_width.is_some());
            wrong += usize::from(is_wrong);
        }
    }
    println!(
        "of {} files with procedures, {proved} are proved, {typed} of those with types, and {wrong} are wrong",
        seeds.len()
    );
    assert!(seeds.len() < 50 || 6 * proved.min(wrong) >= seeds.len(), "{proved} proved, {wrong} wrong");
    assert!(seeds.len() < 50 || typed > 0);
}
