//! The inputs and slips to record, chosen with a fixed seed.

use fastrand::Rng;
use liffig_syntax::{LexemeKind, Lexer};

use super::answers::Binary;

const RUNS: usize = 2;
const TRIES: usize = 40;

/// Questions `run INPUTS` whose inputs fit the start assertion; if none is found, one whose inputs do not.
pub fn runs(binary: &Binary, text: &str) -> Vec<String> {
    // The refusal names the inputs, each with an example of its type.
    let refusal = binary.run_as("json", "", text).json();
    let advice = refusal["error"].as_str().and_then(|error| error.split_once(" as in `"));
    let examples = advice.map_or("", |(_, examples)| examples.trim_end_matches('`'));
    let mut random = Rng::with_seed(1);
    let mut inputs: Vec<String> = (0..TRIES).map(|_| varied(examples, &mut random)).collect();
    inputs.dedup();
    let fits = |inputs: &&String| {
        let outcome = binary.run_as("json", inputs, text).json();
        outcome["kind"] != "input" && outcome["kind"] != "start"
    };
    let fitting: Vec<&String> = inputs.iter().filter(fits).take(RUNS).collect();
    let chosen = if fitting.is_empty() { vec![&inputs[0]] } else { fitting };
    chosen.iter().map(|inputs| format!("run {inputs}").trim_end().to_owned()).collect()
}

fn varied(examples: &str, random: &mut Rng) -> String {
    let (length, is_sorted, most) = (random.usize(2..7), random.bool(), [2, 9, 30][random.usize(..3)]);
    let inputs = examples.split_whitespace().map(|example| {
        let (name, value) = example.split_once('=').unwrap();
        let is_array = value.starts_with('[');
        let mut numbers: Vec<u8> =
            (0..if is_array { length } else { 1 }).map(|_| random.u8(..=most)).collect();
        if is_sorted {
            numbers.sort();
        }
        let spell = |number: &u8| match value {
            _ if value.contains("true") => number.is_multiple_of(2).to_string(),
            _ if value.contains('.') => format!("{number}/4"),
            _ => number.to_string(),
        };
        let values = numbers.iter().map(spell).collect::<Vec<_>>().join(",");
        if is_array { format!("{name}=[{values}]") } else { format!("{name}={values}") }
    });
    inputs.collect::<Vec<_>>().join(" ")
}

/// Each as `START END NEW`: a number or an operator is changed, or a mark is left out.
pub fn slips(text: &str, count: usize) -> Vec<String> {
    let slips = Lexer::new(text).filter_map(|lexeme| {
        let new = match lexeme.plain {
            _ if lexeme.kind == LexemeKind::Number => {
                &(lexeme.text(text).parse::<u64>().ok()? + 1).to_string()
            }
            "<" | "=" => "<=",
            "<=" | "!=" => "<",
            ">" => ">=",
            ">=" => ">",
            "+" => "-",
            "-" | "*" => "+",
            "mod" => "/",
            "++" => "--",
            "->" | "fi" | ":=" => "",
            _ => return None,
        };
        Some(format!("{} {} {new}", lexeme.span.start, lexeme.span.end).trim_end().to_owned())
    });
    let mut slips: Vec<String> = slips.collect();
    Rng::with_seed(text.len() as u64).shuffle(&mut slips);
    slips.truncate(count);
    slips
}
