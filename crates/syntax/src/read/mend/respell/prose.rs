//! Formulas in another notation that the grammar has taken for prose, such as `m = n div 2`.

use tree_sitter::{Node, Tree};

use super::super::{Mended, Mender, Place};
use super::words::{COMPARISONS, Words};
use crate::lexer::{Kind, Lexeme};
use crate::read::patched::Patched;
use crate::read::{Reader, parts};
use crate::{Edit, Problem};

/// Short words that name no variable.
const ENGLISH: [&str; 12] =
    ["it", "all", "one", "use", "the", "of", "an", "no", "we", "this", "that", "everything"];
/// Words that a formula may hold though they are long.
const FORMAL: [&str; 16] = [
    "implies",
    "divides",
    "even",
    "sorted",
    "positive",
    "negative",
    "nonnegative",
    "nonzero",
    "divisible",
    "multiple",
    "then",
    "else",
    "does",
    "divide",
    "between",
    "only",
];

/// `p implies q` does, and `sortedness implies correctness` does not.
pub(super) fn looks_formal(words: Words) -> bool {
    let has_sign = words.lexemes.iter().any(|it| match it.kind {
        Kind::Word | Kind::Keyword | Kind::Quotation => false,
        _ => !it.is_any(&[".", ",", "!", "-", ":"]),
    });
    let mut names = words.lexemes.iter().filter(|it| it.is_word()).map(|it| it.text(words.text));
    let is_parity = matches!(words.before(words.len()), "even" | "odd");
    let is_name = |word: &str| word.len() <= 3 || is_parity || word.starts_with(char::is_uppercase);
    has_sign
        || names.all(|word| {
            FORMAL.contains(&word) || (is_name(word) && !ENGLISH.contains(&&*word.to_lowercase()))
        })
}

/// As `x is odd` is. A file that has one has always been accepted, so it stays prose, and is only offered the fix.
fn is_sentence(text: &str, lexemes: &[Lexeme]) -> bool {
    lexemes.iter().any(|it| it.text(text) == "is")
        && matches!(lexemes.last(), Some(last) if last.is_word() && last.text(text) != "allocated")
        && lexemes.iter().all(|it| !it.is_any(&COMPARISONS) && !it.is(","))
}

/// Reports each formula of the tree that a respelling rids of prose, and patches over it. Says whether there was one.
pub(in crate::read) fn refuse_formulas_in_prose(
    reader: &mut Reader,
    tree: &Tree,
    source: &Patched,
    lexemes: &[Lexeme],
    mended: &mut Mended,
) -> bool {
    let reported = mended.problems.len();
    let mut mender = Mender { reader, text: source.original, mended: std::mem::take(mended) };
    let within = |node: Node| {
        let span = source.original_span(node.byte_range());
        let start = lexemes.partition_point(|it| it.span.start < span.start);
        &lexemes[start..lexemes.partition_point(|it| it.span.end <= span.end).max(start)]
    };
    let mut pending = vec![tree.root_node()];
    while let Some(owner) = pending.pop() {
        for formula in parts(owner) {
            if !matches!(formula.kind(), "prose" | "conjunction") {
                pending.push(formula);
                continue;
            }
            // Plain words in a note are a remark, which is no mistake.
            let is_suspect = |prose: &Node| {
                let words = Words { text: source.original, lexemes: within(*prose) };
                looks_formal(words)
                    && (owner.kind() != "note" || words.lexemes.iter().any(|it| it.is_any(&COMPARISONS)))
            };
            let part = within(formula);
            let conjuncts = std::iter::successors(Some(formula), |it| it.child_by_field_name("left"))
                .map(|it| it.child_by_field_name("right").unwrap_or(it));
            let conjuncts = conjuncts.filter(|_| part.len() <= super::LONGEST);
            let suspects: Vec<Node> = conjuncts.filter(|it| it.kind() == "prose" && is_suspect(it)).collect();
            let Some(first) = suspects.last() else { continue };
            let span = source.original_span(formula.byte_range());
            let place = match owner.kind() {
                "test" => Place::TripleCommand,
                "guarded_command" => Place::Guard,
                _ => Place::Assertion,
            };
            if mender.mended.patches.iter().all(|patch| !span.contains(patch.span))
                && let Some(mut problem) = mender.respelling(part, place)
            {
                if suspects.iter().all(|it| is_sentence(source.original, within(*it))) {
                    let span = source.original_span(first.byte_range());
                    mender.report(Problem { fixes: problem.fixes, ..Problem::prose(span) });
                    continue;
                }
                let written = &source.original[span.range()];
                if formula.kind() == "prose" && !written.contains(['"', '“', '”', '\n', '\r']) {
                    let quoted = Edit::replace(span, format!("\"{written}\""));
                    problem = problem.with_fix("Keep it as prose, in quotes", quoted);
                }
                mender.report(problem);
                // `{ ... }` would be the target of a triple.
                mender.cover_formula(part, "(...)");
            }
        }
    }
    *mended = mender.mended;
    mended.problems.len() > reported
}
