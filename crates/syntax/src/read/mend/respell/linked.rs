//! The respellings that need the whole program: of what parses but has no meaning, and of an array's length.

use super::words::{Words, none_of, operand, with_words};
use super::{LONGEST, Respelt, table};
use crate::{Edit, Form, Problem, ProblemKind, Program, Span};

/// Errors that are looked at. Each costs a pass over the text.
const MOST_ERRORS: usize = 100;

/// Adds to the errors of a program the fixes that depend on its other pieces.
pub(crate) fn complete_fixes(program: &Program, problems: &mut Vec<Problem>) {
    let may_be_respelt =
        |it: &Problem| it.kind.is_error() || (it.kind == ProblemKind::Informal && !it.fixes.is_empty());
    if !problems.iter().any(may_be_respelt) {
        return;
    }
    with_words(&program.text, |words| {
        for problem in problems.iter_mut().filter(|it| may_be_respelt(it)).take(MOST_ERRORS) {
            let at = words.lexemes.partition_point(|it| it.span.start < problem.span.start);
            let respelt = call(program, words, at, problem).or_else(|| divides(words, at, problem));
            results_as_arguments(program, words, at, problem);
            if let Some(respelt) = respelt {
                let mut better = respelt.problem(words.text);
                better.fixes.append(&mut problem.fixes);
                *problem = Problem { kind: problem.kind, ..better };
            }
            last_guard(program, problem);
            type_name(words, at, problem);
            lengths(words, at, problem);
        }
    });
    // Both sides of `d | n` may have been refused.
    problems.dedup_by(|a, b| a.span == b.span && a.message == b.message);
}

fn call(program: &Program, words: Words, at: usize, problem: &Problem) -> Option<Respelt> {
    let name = words.at(at);
    let end = words.skip(at + 1).filter(|end| words.at(at + 1) == "(" && end - at <= LONGEST)?;
    let is_declared =
        || (1..words.len()).any(|it| words.at(it) == name && matches!(words.before(it), "def" | "proc"));
    if ![at + 1, end].iter().any(|end| words.span(at..*end) == problem.span) || is_declared() {
        return None;
    }
    let rewrite = table::CALLS.iter().find_map(|rule| rule.rewrite(words, at));
    let Some(rewrite) = rewrite else {
        // `n(n+1)`, but not `a(i)`, which may be an element.
        let is_number = program.variables.iter().any(|it| &*it.name == name && !it.ty.is_array());
        let is_factor = is_number
            && words.term_end(at + 2) == Some(end - 1)
            && (at + 2..end).any(|it| matches!(words.at(it), "+" | "-"));
        let edit = Edit::replace(words.span(at..at + 2), format!("{name}*("));
        return is_factor.then_some(Respelt { edit, culprit: problem.span, expected: "`*` between factors" });
    };
    let culprit = words.span(rewrite.range);
    Some(Respelt { edit: Edit::replace(culprit, rewrite.text), culprit, expected: rewrite.expected })
}

/// `q, r := divide(x, y)` is `divide(x, y, q, r)`.
fn results_as_arguments(program: &Program, words: Words, at: usize, problem: &mut Problem) {
    let sign = if words.before(at) == ":=" { at - 1 } else { words.until(at, &[":=", ";"]) };
    let is_procedure =
        || (1..words.len()).any(|it| words.before(it) == "proc" && words.at(it) == words.at(sign + 1));
    let is_call =
        |end: &usize| words.at(sign) == ":=" && matches!(words.at(*end), ";" | "{") && is_procedure();
    let end = words.skip(sign + 2).filter(|_| problem.kind == ProblemKind::Type).filter(is_call);
    let Some((end, triple)) = end.zip(program.triples.iter().find(|it| it.span.contains(problem.span)))
    else {
        return;
    };
    let is_target = |it: &usize| {
        (words.is_name(*it) || matches!(words.at(*it), "*" | ","))
            && words.lexemes[*it].span.start >= triple.span.start
    };
    if let Some(first) = (0..sign).rev().take_while(is_target).last().filter(|it| words.before(*it) != "]") {
        let comma = if end == sign + 4 { "" } else { ", " };
        let call = format!("{}{comma}{})", words.source(sign + 1..end - 1), words.source(first..sign));
        prefer(
            problem,
            "Pass the results as arguments".to_owned(),
            Edit::replace(words.span(first..end), call),
        );
    }
}

/// `d | n` is read as "or", and then one of its sides is refused for being a number.
fn divides(words: Words, at: usize, problem: &Problem) -> Option<Respelt> {
    if problem.kind != ProblemKind::Type || !problem.message.starts_with("Expected a formula") {
        return None;
    }
    let bar = if words.before(at) == "|" { at - 1 } else { words.term_end(at)? };
    let start = (bar.saturating_sub(LONGEST)..bar).find(|it| words.term_end(*it) == Some(bar))?;
    let end = words.term_end(bar + 1).filter(|_| words.at(bar) == "|" && !words.starts_line(bar))?;
    let compares = |word| super::words::COMPARISONS.contains(&word);
    if compares(words.before(start)) || compares(words.at(end)) || words.before(start) == "goto" {
        return None;
    }
    let culprit = words.span(start..end);
    let text =
        format!("{} mod {} = 0", operand(words.source(bar + 1..end)), operand(words.source(start..bar)));
    Some(Respelt {
        edit: Edit::replace(culprit, text),
        culprit,
        expected: "`n mod d = 0` for \"d divides n\": `|` is \"or\"",
    })
}

/// `else` as a guard stands for the negation of the others.
fn last_guard(program: &Program, problem: &mut Problem) {
    if !matches!(program.source(problem.span), "else" | "otherwise" | "default") {
        return;
    }
    let guards = program.triples.iter().filter_map(|triple| match triple.form {
        Form::Guarded { arrow, .. } => {
            Some((triple.source, Span::new(triple.span.start, arrow.start.max(triple.span.start))))
        }
        _ => None,
    });
    let guards: Vec<_> = guards.collect();
    let Some((label, own)) = guards.iter().find(|(_, guard)| {
        program.source(*guard).trim() == program.source(problem.span) && guard.contains(problem.span)
    }) else {
        return;
    };
    let others = guards.iter().filter(|(source, guard)| source == label && guard != own);
    let guard = none_of(others.map(|(_, guard)| program.source(*guard).trim()));
    prefer(problem, "Write the negation of the other guards".to_owned(), Edit::replace(problem.span, guard));
}

fn prefer(problem: &mut Problem, title: String, edit: Edit) {
    problem.fixes.retain(|fix| fix.edits != [edit.clone()]);
    problem.fixes.insert(0, crate::Fix { title, edits: vec![edit], safe: false });
}

fn type_name(words: Words, at: usize, problem: &mut Problem) {
    if problem.kind != ProblemKind::Type || words.before(at) != ":" || !problem.message.contains("type") {
        return;
    }
    let word = words.at(at).to_lowercase();
    let own = match &*word {
        "nat" | "natural" | "unsigned" | "uint" | "ℕ" => {
            problem.message += " Say in the assertions that it is not negative.";
            "int"
        }
        "ℤ" | "bigint" => "int",
        "float" | "double" | "rational" | "ℝ" => "real",
        "byte" => "u8",
        "short" => "i16",
        "long" => "i64",
        "size_t" | "usize" => "u64",
        _ => return,
    };
    prefer(problem, format!("Change to `{own}`"), Edit::replace(problem.span, own));
}

/// Puts an array's allocated range in the place of `a_length`. If it has none, that name stays, as a new constant.
fn lengths(words: Words, at: usize, problem: &mut Problem) {
    let Some(fix) = problem.fixes.first_mut().filter(|fix| fix.edits.len() == 1) else { return };
    let edit = &mut fix.edits[0];
    let was_bars = words.text[edit.span.range()].contains('|');
    let mut replacements = Vec::new();
    let mut segments = Vec::new();
    with_words(&edit.text, |new| {
        for index in 0..new.len() {
            let in_bars = was_bars && new.at(index) == "abs" && new.at(index + 3) == ")";
            let array = if in_bars { Some(new.at(index + 2)) } else { new.at(index).strip_suffix("_length") };
            let is_indexed =
                |name: &&str| (1..words.len()).any(|it| words.at(it) == "[" && words.before(it) == *name);
            let Some(array) = array.filter(|name| !in_bars || is_indexed(name)) else { continue };
            let name = format!("{array}_length");
            let allocation = allocation(words, array, at).filter(|_| !words.text.contains(&name));
            segments.extend(
                allocation.as_ref().map(|(segment, _)| (format!("{array}[0..{name})"), segment.to_string())),
            );
            let written = if in_bars { format!("abs({array})") } else { name.clone() };
            replacements.push((written, allocation.map_or(name, |(_, length)| length)));
        }
    });
    // `ba_length` holds `a_length`.
    replacements.sort_by_key(|(old, _)| std::cmp::Reverse(old.len()));
    for (old, new) in segments.into_iter().chain(replacements) {
        edit.text = edit.text.replace(&old, &new);
        fix.title = fix.title.replace(&old, &new);
    }
}

/// The allocated segment of `array` that is last before `at`, or else first, and its length.
fn allocation<'a>(words: Words<'a>, array: &str, at: usize) -> Option<(&'a str, String)> {
    let segment = |start: usize| {
        let end =
            (words.at(start) == array && words.at(start + 1) == "[").then(|| words.skip(start + 1))??;
        let dots = words.term_end(start + 2).filter(|dots| words.at(*dots) == "..")?;
        let is_allocated = words.at(end) == "allocated" || words.at(end + 1) == "allocated";
        let (low, high) = (words.source(start + 2..dots), words.source(dots + 1..end - 1));
        if !is_allocated || words.term_end(dots + 1) != Some(end - 1) || words.at(dots + 3) == array {
            return None;
        }
        let length = match (low, words.before(end), high.strip_suffix("-1").or(high.strip_suffix("- 1"))) {
            ("0", ")", _) | ("1", "]", _) => high.to_owned(),
            ("0", _, Some(length)) => length.trim().to_owned(),
            ("0", ..) => format!("{high}+1"),
            (_, ")", _) => format!("{high}-{}", operand(low)),
            _ => format!("{high}-{}+1", operand(low)),
        };
        Some((words.source(start..end), operand(&length)))
    };
    (0..at).rev().chain(at..words.len()).find_map(segment)
}
