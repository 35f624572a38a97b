//! Today's results are those of the release, commit 258247a, but for the ones in `corrections.txt`.
//!
//! To record them from a binary, as is needed when the text of a recorded program changes:
//!
//! ```sh
//! LIFFIG_RECORD=/path/to/liffig LIFFIG_PAPER=/path/to/paper cargo test --test outside -- --include-ignored released::
//! ```
//!
//! A recording has a line `## program` for each case, and under it lines `question => answer`. It holds the slips and
//! the inputs too, so no part of today's code chooses what is compared. A program that it lacks is not compared.

mod answers;
mod choices;
mod names;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::support::{examples, files_in, repository, textbook};
use answers::Binary;

/// Texts by name.
type Programs = BTreeMap<String, String>;

/// For each case, its questions with their answers.
type Results = BTreeMap<String, BTreeMap<String, String>>;

fn path_of(recording: &str) -> PathBuf {
    repository().join(format!("tests/released/{recording}.txt"))
}

fn read(recording: &str) -> Results {
    let text = fs::read_to_string(path_of(recording)).unwrap();
    let (mut results, mut case) = (Results::new(), "");
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with("# ")) {
        if let Some(name) = line.strip_prefix("## ") {
            case = name;
        } else {
            let (question, answer) = line.split_once(" => ").unwrap_or_else(|| panic!("no `=>` in {line}"));
            results.entry(case.into()).or_default().insert(question.into(), answer.into());
        }
    }
    results
}

fn on_all_cores<Item: Send, Done: Send>(
    items: impl Iterator<Item = Item> + Send,
    work: impl Fn(Item) -> Done + Sync,
) -> Vec<Done> {
    let items = Mutex::new(items);
    let next = || items.lock().unwrap().next();
    std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let worker = || std::iter::from_fn(next).map(&work).collect::<Vec<_>>();
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}

/// A case is a program's name, or for a slip that and ` @ START END NEW`.
fn text_of(case: &str, programs: &Programs) -> String {
    let (name, slip) = case.split_once(" @ ").unwrap_or((case, "0 0"));
    let mut text = programs.get(name).unwrap_or_else(|| panic!("`{name}` is gone: record again")).clone();
    let mut parts = slip.splitn(3, ' ');
    let [start, end] = [(); 2].map(|()| parts.next().unwrap().parse::<usize>().unwrap());
    text.replace_range(start..end, parts.next().unwrap_or_default());
    text
}

fn record(recording: &str, programs: &Programs, slips: usize, binary: &Binary) {
    let mut sections = on_all_cores(programs.iter(), |(name, text)| {
        let runs = choices::runs(binary, text);
        let whole = [["text", "check", "emit c"].map(String::from).to_vec(), runs.clone()].concat();
        let slipped: Vec<String> = ["check".into()].into_iter().chain(runs.into_iter().take(1)).collect();
        let slips =
            choices::slips(text, slips).into_iter().map(|slip| (format!("{name} @ {slip}"), &slipped));
        let mut section = String::new();
        for (case, questions) in [(name.clone(), &whole)].into_iter().chain(slips) {
            let text = text_of(&case, programs);
            section += &format!("## {case}\n");
            section.extend(
                questions.iter().map(|asked| format!("{asked} => {}\n", binary.answer(asked, &text))),
            );
        }
        section
    });
    sections.sort();
    fs::write(path_of(recording), sections.concat()).unwrap();
}

/// `slips` is the number of one-token slips that are recorded with each program.
fn compare(recording: &str, programs: &Programs, slips: usize) {
    if let Some(binary) = std::env::var_os("LIFFIG_RECORD") {
        return record(recording, programs, slips, &Binary(binary.into()));
    }
    let (recorded, corrections) = (read(recording), read("corrections"));
    assert!(!recorded.is_empty());
    for (case, answers) in &recorded {
        let is_same = |known: &String| *known == answers::fingerprint(&text_of(case, programs));
        assert!(answers.get("text").is_none_or(is_same), "`{case}` has changed: record again");
    }
    let today = Binary(env!("CARGO_BIN_EXE_liffig").into());
    let mut differences = on_all_cores(recorded.iter(), |(case, answers)| {
        let text = text_of(case, programs);
        let differences = answers.iter().filter_map(|(question, released)| {
            let expected = corrections.get(case).and_then(|it| it.get(question)).unwrap_or(released);
            let found = today.answer(question, &text);
            (!answers::agree(expected, &found))
                .then(|| format!("## {case}\n# expected {expected}\n{question} => {found}\n"))
        });
        differences.collect::<String>()
    });
    differences.sort();
    assert!(differences.concat().is_empty(), "these results have changed:\n{}", differences.concat());
}

fn named(files: Vec<(PathBuf, String)>) -> Programs {
    let name = |path: &Path| path.strip_prefix(repository()).unwrap().to_str().unwrap().replace('\\', "/");
    files.into_iter().map(|(path, text)| (name(&path), text)).collect()
}

#[test]
fn the_examples_and_their_slips() {
    let unfinished = files_in(&repository().join("examples/unfinished"), "liffig");
    compare("examples", &named([examples(), unfinished].concat()), 5);
}

#[test]
fn the_test_programs_and_their_slips() {
    compare("programs", &named(textbook()), 1);
}

#[test]
fn the_new_words_as_names() {
    compare("names", &names::programs(), 0);
}

#[test]
fn the_attempts_to_get_something_false_proved() {
    let attempts = crate::soundness::attempts().into_iter();
    compare(
        "soundness",
        &attempts.map(|(title, _, text)| (title.into(), text.trim_end().into())).collect(),
        0,
    );
}

#[test]
#[ignore = "needs the paper's listings"]
fn the_listings_of_the_paper() {
    let names: serde_json::Map<_, _> = serde_json::from_str(&crate::paper::read("expected.json")).unwrap();
    let listing = |name: &String| (format!("paper/{name}"), crate::paper::read(&format!("listings/{name}")));
    compare("paper", &names.keys().map(listing).collect(), 0);
}

#[test]
fn each_correction_changes_a_recorded_result() {
    let recorded: Results =
        ["examples", "programs", "soundness", "paper"].into_iter().flat_map(read).collect();
    for (case, answers) in read("corrections") {
        for (question, corrected) in answers {
            let released = recorded.get(&case).and_then(|it| it.get(&question));
            assert!(released.is_some_and(|released| *released != corrected), "{case}: {question}");
        }
    }
}
