//! Holds what the tool says of a program against what the interpreter finds.

use serde_json::Value as Json;

use super::evaluate::{Evaluator, Open};
use super::execute::{Failure, Interpreter, Runs};
use super::homonyms::{Reading, reading};
use super::make::Case;
use super::text::Text;
use super::tree::{Action, Body, End, Op, Program};
use super::value::Value;
use super::{product, states};
use crate::support::codes;

pub struct Fault {
    /// Faults of one kind are reported once, and shrinking keeps the kind.
    pub kind: String,
    pub detail: String,
}

type Judgement = Result<(), Fault>;

fn fault(kind: impl Into<String>, detail: impl ToString) -> Fault {
    Fault { kind: kind.into(), detail: detail.to_string() }
}

fn crash(output: &product::Crash) -> Fault {
    fault("the tool crashes", output)
}

/// The first fault, given the program's entry in the report of `check`.
pub fn judge(case: &Case, report: &Result<Json, product::Crash>) -> Judgement {
    let report = report.as_ref().map_err(crash)?;
    let (runs, is_proved) = (case.runs(), report["verdict"] == "proved");
    let reading = reading(&case.program);
    if is_proved && reading != Reading::Plain && !codes(report).contains(&"ambiguous-name") {
        return Err(fault("proved, with no word of a name that has two meanings", ""));
    }
    if reading == Reading::Other {
        return Ok(());
    }
    if report["terminates"] == true && (is_proved || !runs.is_in_doubt) {
        let endless =
            runs.failures.iter().find(|it| matches!(it, Failure::EndlessLoop | Failure::EndlessDef));
        endless
            .map_or(Ok(()), |failure| Err(fault(format!("terminates, but a run meets: {failure:?}"), "")))?;
    }
    if is_proved {
        proof(case, &runs)?;
        run_of_proved(case)?;
    }
    let diagnostics = report["diagnostics"].as_array().unwrap();
    for diagnostic in diagnostics {
        warning(&case.program, &runs, diagnostic)?;
        witness(&case.program, diagnostic)?;
    }
    fix(case)?;
    diagnostics.iter().try_for_each(|diagnostic| input(&case.program, diagnostic))
}

fn proof(case: &Case, runs: &Runs) -> Judgement {
    if let Some(failure) = runs.failures.iter().find(|failure| **failure != Failure::EndlessLoop) {
        return Err(fault(format!("proved, but a run meets: {failure:?}"), ""));
    }
    if case.program.lemmas.iter().any(|lemma| case.refutes(lemma)) {
        return Err(fault("proved, but a lemma is false", ""));
    }
    flaw(&case.program).map_or(Ok(()), |flaw| Err(fault(format!("proved, but it has {flaw}"), "")))
}

/// What keeps a program from being proved, whatever its runs do.
fn flaw(program: &Program) -> Option<&'static str> {
    let has_hole = program.has(|op| *op == Op::Hole)
        || program.labels.iter().any(|label| label.body == Body::Hole)
        || program.commands().any(|command| command.action == Action::Hole)
        || program.triples.iter().any(|triple| matches!(triple.end, End::Hole | End::ReturnToHole));
    let mut conjuncts = program.labels.iter().flat_map(|label| &label.conjuncts);
    let has_prose = conjuncts.any(|conjunct| conjunct.has(&|op| matches!(op, Op::Prose(_))));
    let lacks_halt = program.label("H").is_none()
        && program.triples.iter().any(|triple| triple.is_apart && triple.end == End::Return);
    let flaws = [
        (has_hole, "a hole"),
        (has_prose, "prose in an assertion"),
        (lacks_halt, "a triple to an undeclared label"),
    ];
    flaws.into_iter().find_map(|(is_there, flaw)| is_there.then_some(flaw))
}

/// `liffig run` does not fail on a proved program, and halts as the interpreter can.
fn run_of_proved(case: &Case) -> Judgement {
    let program = &case.program;
    let input = &[states::as_run_holds(program, &case.inputs[0])];
    let interpreter = Interpreter::new(program, Open::Unknown);
    let arguments = states::as_arguments(program, &input[0]).filter(|_| interpreter.admits(&input[0]));
    let Some(arguments) = arguments else { return Ok(()) };
    let run = product::run(&program.as_typed(), &arguments).map_err(|output| crash(&output))?;
    let detail = format!("{arguments:?}: {} {}", run["error"], run["state"]);
    match run["kind"].as_str() {
        Some("unevaluable" | "limit") => Ok(()),
        Some(kind) => Err(fault(format!("proved, but `run` fails: {kind}"), detail)),
        None => {
            let (runs, mut last) = (interpreter.run(input), states::from_json(&run["state"]).values);
            last.retain(|_, value| !matches!(value, Value::Array(..)));
            let is_expected =
                runs.halts.iter().any(|halt| last.iter().all(|(name, it)| halt.values[name] == *it));
            if is_expected || runs.is_in_doubt {
                Ok(())
            } else {
                Err(fault("`run` halts in another state", detail))
            }
        }
    }
}

/// What is said to be impossible does not happen.
fn warning(program: &Program, runs: &Runs, diagnostic: &Json) -> Judgement {
    let code = diagnostic["code"].as_str().unwrap();
    let happens = match code {
        // A `return` establishes `H` without running its triples.
        "unreachable-label"
            if diagnostic["label"] == "H" && program.triples.iter().any(|it| it.source == "H") =>
        {
            false
        }
        "contradictory-assertion" | "unreachable-label" => runs
            .arrivals
            .iter()
            .any(|(label, _)| diagnostic["label"].is_null() || diagnostic["label"] == *label),
        "unreachable-guard" => {
            let triple = Text::new(program).triple_on(diagnostic["line"].as_u64().unwrap() as usize);
            triple.is_some_and(|triple| runs.enabled.contains(&triple))
        }
        _ => false,
    };
    if happens && !runs.is_in_doubt {
        Err(fault(format!("a run belies `{code}`"), diagnostic))
    } else {
        Ok(())
    }
}

/// A witness fits the assertion of its label, and something goes wrong in the next step.
fn witness(program: &Program, diagnostic: &Json) -> Judgement {
    if diagnostic["code"] == "false-lemma" {
        let state = states::from_json(&diagnostic["witness"]);
        let all_hold = Evaluator::for_assertions(program, &state, Open::Unknown).all_hold(&program.lemmas);
        return if all_hold == Ok(true) {
            Err(fault("the lemmas hold of their witness", diagnostic))
        } else {
            Ok(())
        };
    }
    let label = diagnostic["label"].as_str().and_then(|name| program.label(name));
    let is_about_a_step = diagnostic["witness"].is_object() && diagnostic["code"] != "may-not-terminate";
    let Some(label) = label.filter(|_| is_about_a_step) else { return Ok(()) };
    let state = states::from_json(&diagnostic["witness"]);
    if Evaluator::for_assertions(program, &state, Open::Unknown).all_hold(&label.conjuncts) == Ok(false) {
        return Err(fault("a witness does not fit its assertion", diagnostic));
    }
    if !program.is_within_types(&state) {
        return Err(fault("a witness is outside its types", diagnostic));
    }
    let step = Interpreter::new(program, Open::Unknown).step(label, &state);
    if step.failures.is_empty() && !step.is_in_doubt {
        return Err(fault(format!("nothing fails from the witness of {}", diagnostic["code"]), diagnostic));
    }
    Ok(())
}

/// `liffig run` accepts the input, and fails on it where the diagnostic stands.
fn input(program: &Program, diagnostic: &Json) -> Judgement {
    if diagnostic["input"].is_null() {
        return Ok(());
    }
    let mut arguments = states::json_as_arguments(&diagnostic["input"]);
    arguments.extend(diagnostic["seed"].as_u64().map(|seed| format!("--seed={seed}")));
    let run = product::run(&program.as_typed(), &arguments).map_err(|output| crash(&output))?;
    // `run` points at the conjunct of a note that fails, which may stand in a `def`.
    let mut places = diagnostic["related"].as_array().unwrap().iter().chain([diagnostic]);
    let is_here = run["label"] == diagnostic["label"] && places.any(|place| place["line"] == run["line"]);
    let left = run["trace"].as_array().and_then(|trace| trace.iter().nth_back(1));
    let is_on_arrival =
        run["label"] == diagnostic["target"] && left.is_some_and(|left| left["label"] == diagnostic["label"]);
    let kind = run["kind"].as_str().unwrap_or("none");
    let is_borne_out = match (diagnostic["code"].as_str().unwrap(), kind) {
        // An error elsewhere in the file keeps it from being run at all.
        (_, "program") => true,
        ("false-triple", _) => kind == "assertion" && (is_here || is_on_arrival),
        ("uncovered-guard", _) => kind == "gap" && run["label"] == diagnostic["label"],
        ("may-not-terminate", _) if diagnostic["severity"] == "warning" => kind == "limit",
        _ => matches!(kind, "unsafe" | "limit") && is_here,
    };
    if is_borne_out {
        return Ok(());
    }
    let detail =
        format!("{diagnostic}\n{arguments:?}: {} at {}, line {}", run["error"], run["label"], run["line"]);
    Err(fault(format!("on the input of {}, the failure of `run` is: {kind}", diagnostic["code"]), detail))
}

/// If `--fix` makes the text runnable, it computes what was meant.
fn fix(case: &Case) -> Judgement {
    let (meant, typed) = (case.program.as_meant(), case.program.as_typed());
    if meant == typed {
        return Ok(());
    }
    let fixed = product::fixed(&typed).map_err(|output| crash(&output))?;
    if fixed == typed || fixed == meant {
        return Ok(());
    }
    for arguments in case.inputs.iter().filter_map(|input| states::as_arguments(&case.program, input)).take(4)
    {
        let run = |text| product::run(text, &arguments).map_err(|output| crash(&output));
        let (wanted, found) = (run(&meant)?, run(&fixed)?);
        let differs =
            ["halted", "kind", "printed", "state"].iter().any(|field| wanted[field] != found[field]);
        if differs && wanted["kind"] != "program" && found["kind"] != "program" {
            return Err(fault("`--fix` changes what is computed", format!("on {arguments:?}, to\n{fixed}")));
        }
    }
    Ok(())
}
