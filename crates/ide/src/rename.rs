//! Renames a label, variable, `def` or bound name, unless the program would then read differently.

use liffig_syntax::{
    Builtin, Edit, End, Occurrence, Program, Span, Symbol, apply_edits, is_valid_name, occurrences, parse,
    tokens,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::{occurrence_at, references};
use crate::diagnostics::abridged;

/// The name at `offset`, if it can be renamed.
pub fn prepare_rename(program: &Program, offset: usize) -> Option<Span> {
    occurrence_at(&occurrences(program.at(offset)), offset).map(|mention| mention.span)
}

/// The error says why not. A result parameter keeps its star, whether or not `wanted` has one.
pub fn rename(program: &Program, offset: usize, wanted: &str) -> Result<Vec<Edit>, String> {
    let mentions = references(program, offset);
    let first = mentions
        .first()
        .ok_or("Only a label, a variable, a `def`, a procedure or a bound name can be renamed.")?;
    let old = program.source(first.span);
    let (star, word) = match wanted.trim() {
        wanted if old.starts_with('*') => ("*", wanted.strip_prefix('*').unwrap_or(wanted)),
        wanted => ("", wanted),
    };
    check_spelling(word)?;
    let new = format!("{star}{word}");
    let edits: Vec<Edit> = mentions.iter().map(|mention| Edit::replace(mention.span, &new)).collect();
    if new == old {
        return Ok(edits);
    }
    if let Some(owner) = mentions.iter().find_map(|it| owner(program.at(it.span.start), &first.symbol, &new))
    {
        return Err(format!("`{new}` is already the name of {owner}."));
    }
    let renamed = parse(&apply_edits(&program.text, &edits));
    match program.with_others().zip(renamed.with_others()).find_map(|(old, new)| difference(old, new)) {
        Some(difference) => Err(format!("`{old}` cannot be renamed to `{new}`: {difference}")),
        None => Ok(edits),
    }
}

fn check_spelling(word: &str) -> Result<(), String> {
    match word {
        _ if is_valid_name(word) => Ok(()),
        "" => Err("The new name is empty.".to_owned()),
        _ if word.chars().all(char::is_alphabetic) => Err(format!("`{word}` is a reserved word.")),
        _ => Err(format!(
            "`{}` is not a name. A name starts with a letter or `_`, and goes on with letters, digits and `_`.",
            abridged(word)
        )),
    }
}

/// What has this name already. A bound name may hide any of these, as long as it captures none.
fn owner(program: &Program, renamed: &Symbol, name: &str) -> Option<&'static str> {
    let is_builtin = Builtin::ALL.iter().any(|builtin| builtin.name() == name);
    match (renamed, program.variable(name)) {
        (Symbol::Bound(_), _) => None,
        (Symbol::Def(_) | Symbol::Procedure(_), _) if program.procedure_named(name).is_some() => {
            Some("a procedure")
        }
        (_, Some(variable)) => Some(if variable.is_assigned { "a variable" } else { "a constant" }),
        _ if program.label_named(name).is_some() => Some("a label"),
        _ if program.def(name).is_some() => Some("a `def`"),
        (Symbol::Def(_), _) if is_builtin => Some("a built-in function"),
        _ => None,
    }
}

/// How `new` differs from `old`, other than in the spelling of names.
fn difference(old: &Program, new: &Program) -> Option<String> {
    let kinds = |program: &Program| tokens(program).into_iter().map(|token| token.kind);
    if !kinds(old).eq(kinds(new))
        || (old.labels.len(), old.triples.len()) != (new.labels.len(), new.triples.len())
    {
        return Some("the new name would be read as part of a phrase, a heading or prose.".to_owned());
    }
    if old.start != new.start {
        return Some(
            "the program would start elsewhere. It starts at `S`, or else at the first label.".to_owned(),
        );
    }
    let mut labels = old.labels.iter().zip(&new.labels).filter(|(old, _)| !old.is_duplicate);
    if labels.any(|(old, new)| old.is_halt != new.is_halt)
        || (old.halt != new.halt && old.triples.iter().any(|triple| triple.end == End::Return))
    {
        return Some("the program would halt differently. It halts at `H`, whose assertion each `return` must establish.".to_owned());
    }
    let errors =
        |program: &Program| program.problems.iter().filter(|problem| problem.kind.is_error()).count();
    if errors(new) > errors(old) {
        let known: FxHashSet<&str> = old.problems.iter().map(|problem| &*problem.message).collect();
        let fresh = new.problems.iter().find(|problem| !known.contains(&*problem.message));
        return Some(format!("that would cause an error. {}", fresh.map_or("", |problem| &problem.message)));
    }
    (!refer_alike(&occurrences(old), &occurrences(new)))
        .then(|| "it would capture, or be captured by, another use of that name.".to_owned())
}

/// Whether two mentions are of one thing in `old` exactly when they are in `new`.
fn refer_alike(old: &[Occurrence], new: &[Occurrence]) -> bool {
    let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
    old.len() == new.len()
        && old.iter().zip(new).map(|(old, new)| (&old.symbol, &new.symbol)).all(|(old, new)| {
            std::mem::discriminant(old) == std::mem::discriminant(new)
                && *forth.entry(old).or_insert(new) == new
                && *back.entry(new).or_insert(old) == old
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::parsed;

    fn renamed(text: &str, name: &str) -> String {
        let (program, offset) = parsed(text);
        rename(&program, offset, name)
            .map_or_else(|refusal| refusal, |edits| apply_edits(&program.text, &edits))
    }

    #[track_caller]
    fn assert_refused(text: &str, name: &str, reason: &str) {
        let outcome = renamed(text, name);
        assert!(outcome.contains(reason), "{outcome}");
    }

    #[test]
    fn each_kind_of_name_is_renamed_and_words_are_left() {
        assert_eq!(
            renamed("S: true\n  goto A\nA: A is fine // A\nB: $0A\n{A} skip {B}", "Début"),
            "S: true\n  goto Début\nDébut: A is fine // A\nB: Début\n{Début} skip {B}"
        );
        assert_eq!(
            renamed("var x\nS: $0x > 0 & \"x\" i.e. x\n  ++x; return", "max"),
            "var max\nS: max > 0 & \"x\" i.e. x\n  ++max; return"
        );
        assert_eq!(renamed("def $0f(p) = p\nS: f(f(1)) = 1", "g"), "def g(p) = p\nS: g(g(1)) = 1");
        assert_eq!(renamed("def f($0p) = p\nS: f(p) = q", "q"), "def f(q) = q\nS: f(p) = q");
        assert_eq!(renamed("S: forall $0k in 0..k: a[k] = 0", "j"), "S: forall j in 0..k: a[j] = 0");
    }

    #[test]
    fn a_procedure_is_renamed_in_its_callers() {
        let text = "S: true\n  f(1); goto S\nproc $0f(x)\nS: true\n  goto H\nH: true\nproc g()\nS: true\n  f(2); goto H\nH: true";
        assert_eq!(renamed(text, "h"), text.replace("$0", "").replace("f(", "h("));
        assert_refused(text, "g", "already the name of a procedure");
    }

    #[test]
    fn a_result_parameter_keeps_its_star_and_is_not_its_namesake() {
        for name in ["k", "*k"] {
            assert_eq!(
                renamed("S: true\n  *$0j := j; return\nH: *j = j", name),
                "S: true\n  *k := j; return\nH: *k = j"
            );
        }
        assert_eq!(renamed("S: true\n  *j := 2*$0j; return", "k"), "S: true\n  *j := 2*k; return");
    }

    #[test]
    fn mentions_in_unfinished_text_are_renamed_too() {
        assert_eq!(
            renamed("S: $0x > 0\n  if x > -> x := ...; goto S\n  fi", "y"),
            "S: y > 0\n  if y > -> y := ...; goto S\n  fi"
        );
    }

    #[test]
    fn what_is_no_free_name_is_refused() {
        assert_refused("S: $0x < y", "y", "already the name of a constant");
        assert_refused("S: $0x < y", "S", "already the name of a label");
        assert_refused("def $0f(p) = p", "abs", "built-in");
        assert_refused("S: $0x < y", "fi", "reserved");
        assert_refused("S: $0x < y", "a b", "not a name");
        assert_refused("S: $0x < y", "*z", "not a name");
        assert_refused("S: $0x < y", " ", "empty");
        assert_refused("S: x is $0small", "y", "Only a label");
    }

    #[test]
    fn capture_is_refused() {
        assert_refused("S: forall k: a[k] < $0x", "k", "capture");
        assert_refused("S: forall $0k: a[k] < x", "x", "capture");
        assert_refused("S: forall j: exists $0k: j < k", "j", "capture");
        assert_refused("S: true\n  goto X\n$0A: true", "X", "capture");
        assert_refused("def f($0p, q) = p", "q", "named twice");
        assert_refused("S: $0ok & x > 0", "Ok", "no label of that name");
    }

    #[test]
    fn the_start_and_the_halt_stay_where_they_are() {
        assert_refused("A: true\n$0S: true", "B", "start elsewhere");
        assert_refused("A: true\n$0B: true", "S", "start elsewhere");
        assert_refused("S: true\n{S} skip {$0H}\nH: true", "B", "halt differently");
        assert_refused("S: true\n  x := 1; return\n$0H: x = 1\n  return", "B", "halt differently");
        assert_refused("S: true\n  x := 1; return\n$0B: x = 2\n  return", "H", "halt differently");
        assert_eq!(renamed("$0S: true\nB: true", "A"), "A: true\nB: true");
        assert_eq!(
            renamed("S: true\n  goto $0H\nH: true\n  return", "B"),
            "S: true\n  goto B\nB: true\n  return"
        );
    }

    #[test]
    fn a_duplicate_label_can_be_renamed_apart() {
        assert_eq!(
            renamed("S: true\n  goto H\nH: true\n$0H: true", "B"),
            "S: true\n  goto H\nH: true\nB: true"
        );
    }
}
