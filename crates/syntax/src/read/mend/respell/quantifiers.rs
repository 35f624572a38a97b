//! Quantifiers as Dijkstra, Gries, Kaldewaij and Dafny write them: `(A k: R: P)`, `(+ k | R : e)`, `forall k :: P`.

use std::ops::Range;

use super::pattern::Rewrite;
use super::words::{Words, conjunct, operand};

const QUANTIFIER: &str = "a quantifier such as `forall k in [0..n): P` or `forall k: R => P`";
const AGGREGATE: &str = "an aggregate such as `sum k in [0..n): e` or `count k in [0..n): P`";

pub(super) fn rewrite(words: Words) -> Option<Rewrite> {
    (0..words.len()).find_map(|start| rewrite_at(words, start))
}

fn operator(words: Words, at: usize) -> Option<&'static str> {
    let is_bracketed = words.before(at) == "(";
    Some(match words.at(at) {
        "forall" => "forall",
        "exists" => "exists",
        "sum" | "∑" | "Σ" | "SUM" => "sum",
        "product" | "∏" | "Π" => "product",
        "count" => "count",
        "max" | "MAX" | "↑" => "max",
        "min" | "MIN" | "↓" => "min",
        _ if !is_bracketed => return None,
        "A" | "&" => "forall",
        "E" | "||" => "exists",
        "N" | "#" => "count",
        "S" | "+" => "sum",
        "P" | "*" => "product",
        _ => return None,
    })
}

/// The operator, the bound names, and where these end. In `Σk` the sign is a letter of the name.
fn head<'a>(words: Words<'a>, start: usize) -> Option<(&'static str, &'a str, usize)> {
    let joined = [("Σ", "sum"), ("Π", "product")].into_iter().find_map(|(sign, op)| {
        Some((op, words.at(start).strip_prefix(sign).filter(|it| !it.is_empty())?, start + 1))
    });
    joined.or_else(|| {
        let op = operator(words, start).filter(|_| words.is_name(start + 1))?;
        let mut end = start + 2;
        while words.at(end) == "," && words.is_name(end + 1) {
            end += 2;
        }
        Some((op, words.source(start + 1..end), end))
    })
}

/// Just past a mark that opens the body.
fn body_start(words: Words, at: usize) -> Option<usize> {
    match words.at(at) {
        ":" if words.at(at + 1) == ":" => Some(at + 2),
        ":" | "•" | "." | "∙" => Some(at + 1),
        _ => None,
    }
}

/// Of the condition that starts here, if a body follows it. Any other `:` belongs to a `?` or an inner quantifier.
fn condition_end(words: Words, start: usize) -> Option<usize> {
    let binds = |at: usize| operator(words, at).is_some() && words.is_name(at + 1);
    let is_mark = |at: usize| matches!(words.at(at), ":" | "•" | "∙");
    let stops = |at: &usize| is_mark(*at) || binds(*at) || matches!(words.at(*at), "?" | "all" | "exist");
    words.level(start).find(stops).filter(|at| is_mark(*at))
}

fn rewrite_at(words: Words, start: usize) -> Option<Rewrite> {
    let Some((op, names, mut at)) = head(words, start) else { return bounded_in_place(words, start) };
    let is_quantifier = matches!(op, "forall" | "exists");
    let mut conditions = Vec::new();
    let is_typed = words.at(at) == ":"
        && matches!(words.at(at + 1), "int" | "nat" | "integer")
        && (words.at(at + 2) == "|" || body_start(words, at + 2).is_some());
    if is_typed {
        let naturals = names.split(',').filter(|_| words.at(at + 1) == "nat");
        conditions.extend(naturals.map(|name| format!("{} >= 0", name.trim())));
        at += 2;
    }
    let condition = match words.at(at) {
        ":" | "|" if words.at(at + 1) != ":" => condition_end(words, at + 1).map(|end| at + 1..end),
        "<" | "<=" | ">" | ">=" | "!=" => condition_end(words, at).map(|end| at - 1..end),
        _ => None,
    };
    let body = body_start(words, condition.as_ref().map_or(at, |it| it.end))?;
    let is_own = matches!(words.at(start), "forall" | "exists") && words.at(at) == ":" && body == at + 1;
    if is_own && !is_typed {
        return None;
    }
    let mut range = None;
    if let Some(condition) = condition {
        let (bounds, others) = split_range(words, condition, names);
        range = bounds;
        conditions.extend(others);
    }
    (is_quantifier || range.is_some())
        .then(|| written(words, start, (op, names), range, &conditions, body))?
}

/// `forall 0 <= k < n: P`
fn bounded_in_place(words: Words, start: usize) -> Option<Rewrite> {
    let op = operator(words, start)?;
    let name = words.term_end(start + 1).map(|end| end + 1).filter(|at| words.is_name(*at))?;
    let end = condition_end(words, start + 1)?;
    let (range, conditions) = split_range(words, start + 1..end, words.at(name));
    written(words, start, (op, words.at(name)), Some(range?), &conditions, body_start(words, end)?)
}

fn written(
    words: Words,
    start: usize,
    (op, names): (&str, &str),
    range: Option<String>,
    conditions: &[String],
    body: usize,
) -> Option<Rewrite> {
    let expected = if matches!(op, "forall" | "exists") { QUANTIFIER } else { AGGREGATE };
    let head = format!("{op} {names}{}:", range.map(|range| format!(" in {range}")).unwrap_or_default());
    if conditions.is_empty() {
        return Some(Rewrite { range: start..body, text: head, expected });
    }
    let (condition, end) = (conditions.join(" & "), words.until(body, &[]));
    let term = words.source(body..end);
    let text = match op {
        "forall" => format!("{head} {condition} => {}", conjunct(term)),
        "exists" | "count" => format!("{head} {condition} & {}", conjunct(term)),
        "sum" => format!("{head} ({condition} ? {} : 0)", operand(term)),
        "product" => format!("{head} ({condition} ? {} : 1)", operand(term)),
        _ => return None,
    };
    Some(Rewrite { range: start..end, text, expected })
}

/// The range that a condition gives to `name`, if it bounds it on both sides, and its other conjuncts.
fn split_range(words: Words, condition: Range<usize>, name: &str) -> (Option<String>, Vec<String>) {
    let whole = conjunct(words.source(condition.clone()));
    if whole == words.source(condition.clone()) {
        let conjuncts = words.conjuncts(condition);
        for taken in [1, 2].into_iter().filter(|taken| *taken <= conjuncts.len()) {
            if let Some(range) = bounds(words, &conjuncts[..taken], name) {
                let others = conjuncts[taken..].iter();
                return (Some(range), others.map(|it| words.source(it.clone()).to_owned()).collect());
            }
        }
    }
    (None, vec![whole])
}

/// From `lo <= k < hi`, or from `lo <= k & k < hi`.
fn bounds(words: Words, conjuncts: &[Range<usize>], name: &str) -> Option<String> {
    let (first, last) = (conjuncts.first()?, conjuncts.last()?);
    let lower = words.until(first.start, &["<", "<="]);
    let upper = if conjuncts.len() == 1 { lower + 2 } else { last.start + 1 };
    let is_chain = words.at(lower + 1) == name
        && words.before(upper) == name
        && (conjuncts.len() == 1 || first.end == lower + 2)
        && upper + 1 < last.end
        && words.until(upper + 1, &["<", "<=", "="]) >= last.end;
    let (low, high) =
        is_chain.then(|| (words.source(first.start..lower), words.source(upper + 1..last.end)))?;
    match (words.at(lower), words.at(upper)) {
        ("<=", "<=") => Some(format!("{low}..{high}")),
        ("<=", "<") => Some(format!("[{low}..{high})")),
        ("<", "<=") => Some(format!("({low}..{high}]")),
        ("<", "<") => Some(format!("({low}..{high})")),
        _ => None,
    }
}
