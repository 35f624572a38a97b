//! The border between English and formulas, where it takes the program's names to draw it.

use rustc_hash::FxHashMap;

use super::{Scope, for_each_root};
use crate::lexer::{Kind, Lexeme, significant};
use crate::{CommandKind, Expr, ExprKind, Name, Program, Span};

/// The words in which a formula may be spelt out.
const FORMULA_WORDS: &str = "is are not in and or if then iff implies true false even odd mod div plus minus times \
    equal equals to differs from less greater smaller larger more than at most least above below between zero one \
    nonzero non positive negative nonnegative divides divisible by a an multiple of sorted ascending descending";

/// Gives back to prose the sentences that only happen to parse, with their `in` or `is sorted`.
pub(super) fn restore(program: &mut Program, scope: &Scope) {
    let mut has_phrase = false;
    for_each_root(program, |root| has_phrase |= root.contains(is_common_phrase));
    if !has_phrase {
        return;
    }
    let mut uses: FxHashMap<Name, usize> = FxHashMap::default();
    for_each_root(program, |root| {
        root.walk(&mut |part| {
            if let ExprKind::Variable(name) = &part.kind {
                *uses.entry(name.clone()).or_default() += 1;
            }
        })
    });
    let parameters = program.procedure.iter().flat_map(|it| &it.parameters);
    parameters.for_each(|parameter| _ = uses.remove(&parameter.name));
    let is_mere_word = |expr: &Expr| {
        matches!(&expr.kind, ExprKind::Variable(name) if uses.get(name) == Some(&1)
            && !scope.is_variable(name)
            && !scope.labels.contains_key(name))
    };
    // `a is sorted` has no segment, and in `… is sorted or reversed` nothing says what `reversed` is.
    let is_sentence = |conjunct: &Expr| {
        conjunct.contains(is_common_phrase)
            && conjunct.contains(|kind| match kind {
                ExprKind::Sorted(array) => matches!(array.kind, ExprKind::Variable(_)),
                ExprKind::Or(all) => all.iter().any(is_mere_word),
                _ => false,
            })
    };
    // `{ search in a[0..n] }`. An assertion may well speak of a variable that no command uses yet.
    let is_aside = |conjunct: &Expr| match &conjunct.kind {
        ExprKind::InRange(value, ..) | ExprKind::InSegment(value, _) => is_mere_word(value),
        _ => false,
    };
    let text = &program.text;
    program.labels.iter_mut().for_each(|label| to_prose(&mut label.assertion, text, &is_sentence));
    program.axioms.iter_mut().for_each(|axiom| to_prose(&mut axiom.formula, text, &is_sentence));
    for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
        match &mut command.kind {
            CommandKind::Test(test) => to_prose(test, text, &is_sentence),
            CommandKind::Note(note) => to_prose(note, text, &|it| is_sentence(it) || is_aside(it)),
            _ => {}
        }
    }
}

fn is_common_phrase(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Sorted(_) | ExprKind::InRange(..) | ExprKind::InSegment(..))
}

fn to_prose(formula: &mut Expr, text: &str, is_prose: &dyn Fn(&Expr) -> bool) {
    if let ExprKind::And(all) = &mut formula.kind {
        all.iter_mut().for_each(|conjunct| to_prose(conjunct, text, is_prose));
    } else if is_prose(formula) && !formula.contains(|kind| matches!(kind, ExprKind::Error)) {
        let mut parts = formulas_before_sentence(formula, text).to_vec();
        let start = match &formula.kind {
            ExprKind::Or(all) if !parts.is_empty() => all[0].children()[parts.len()].span.start,
            _ => formula.span.start,
        };
        let span = Span::new(start, formula.span.end);
        parts.push(Expr { kind: ExprKind::Prose(text[span.range()].into()), span });
        formula.kind = if parts.len() == 1 { parts.remove(0).kind } else { ExprKind::And(parts) };
    }
}

/// The `n > 0` of `n > 0 & a[0..n] is sorted or reversed`: prose starts at an `&`, though `or` binds less tightly.
fn formulas_before_sentence<'a>(formula: &'a Expr, text: &str) -> &'a [Expr] {
    let ExprKind::Or(all) = &formula.kind else { return &[] };
    match &all[0].kind {
        ExprKind::And(parts) if !text[formula.span.range()].starts_with('(') => {
            &parts[..parts.iter().position(|it| it.contains(is_common_phrase)).unwrap_or(0)]
        }
        _ => &[],
    }
}

/// Whether prose is only words and their punctuation, and so cannot be a formula that was misread.
pub(super) fn is_plain_words(prose: &str) -> bool {
    const PUNCTUATION: [&str; 12] = [",", ".", ":", ";", "!", "?", "(", ")", "-", "/", "--", "..."];
    let lexemes: Vec<Lexeme> = significant(prose).collect();
    let runs_into_word = |pair: &[Lexeme]| pair[0].span.end == pair[1].span.start && pair[1].is_word();
    let is_symbol = |lexeme: &Lexeme| match lexeme.kind {
        Kind::Symbol => !lexeme.is_any(&PUNCTUATION),
        Kind::Keyword => lexeme.is_any(&["forall", "exists"]) && lexemes.iter().any(|it| it.is(":")),
        _ => false,
    };
    // `even(2x)` has no symbol, but is no sentence either.
    let is_call =
        |pair: &[Lexeme]| pair[0].is_word() && pair[1].is("(") && pair[0].span.end == pair[1].span.start;
    let is_ordinal = |word: &Lexeme| matches!(word.text(prose), "st" | "nd" | "rd" | "th");
    let is_product =
        |pair: &[Lexeme]| pair[0].kind == Kind::Number && runs_into_word(pair) && !is_ordinal(&pair[1]);
    !lexemes.iter().any(is_symbol) && !lexemes.windows(2).any(|pair| is_call(pair) || is_product(pair))
}

/// Whether plain words say something of the program's names, and all in the words of formulas: `x is 1`.
pub(super) fn is_worded_formula(prose: &str, is_known: impl Fn(&str) -> bool) -> bool {
    let words: Vec<&str> = significant(prose).filter(Lexeme::is_word).map(|it| it.text(prose)).collect();
    let is_formal = |word: &str| FORMULA_WORDS.split_whitespace().any(|it| it.eq_ignore_ascii_case(word));
    words.iter().any(|word| is_known(word)) && words.iter().all(|word| is_known(word) || is_formal(word))
}

/// Whether a later line of it starts as the next guarded command would.
pub(super) fn spans_separator(prose: &str) -> bool {
    significant(prose).skip(1).any(|it| it.starts_line && matches!(it.text(prose), "|" | "▯"))
}
