//! Occurrences, tokens and places.

use liffig_syntax::{Builtin, Phrase, Symbol, TokenKind, is_valid_name, occurrences, parse, tokens};

#[test]
fn occurrences_tell_names_apart() {
    let text = "def f(k) = k\nA: (A[0]) > f(k) & forall k: k > 0 & k is big\n  if (B) -> ++k; *j := k; goto B\n   | k > -> k := f(; goto A\n  fi\nB: A";
    let program = parse(text);
    let shown: Vec<String> = occurrences(&program)
        .iter()
        .map(|it| {
            let class = match &it.symbol {
                Symbol::Label(_) => "label".to_owned(),
                Symbol::Variable(_) => "var".to_owned(),
                Symbol::Def(_) => "def".to_owned(),
                Symbol::Procedure(_) => "proc".to_owned(),
                Symbol::Bound(binder) => format!("bound@{}", binder.start),
            };
            format!(
                "{}:{class}{}{}",
                program.source(it.span),
                if it.is_definition { "!" } else { "" },
                if it.is_write { "=" } else { "" }
            )
        })
        .collect();
    assert_eq!(
        shown.join(" "),
        "f:def! k:bound@6! k:bound@6 A:label! A:var! f:def k:var! k:bound@39! k:bound@39 B:label k:var= *j:var!= k:var \
         B:label k:var k:var= f:def A:label B:label! A:label"
    );
}

#[test]
fn tokens_know_prose_phrases_and_built_ins() {
    use TokenKind::*;
    let program =
        parse("var x: real\nS: max(max, 1) has been printed, with if only ∧ … i.e. so\nTriples // t");
    let found: Vec<_> =
        tokens(&program).iter().map(|token| (program.source(token.span), token.kind)).collect();
    let named =
        |text| found.iter().filter(|(own, _)| *own == text).map(|(_, kind)| *kind).collect::<Vec<_>>();
    assert_eq!(named("max"), [Builtin(self::Builtin::Max), Name]);
    for (text, kind) in [
        ("real", Type),
        ("has been printed", Phrase(self::Phrase::Printed)),
        (", with", Phrase(self::Phrase::With)),
        ("if only", Prose),
        ("∧", Operator),
        ("…", Hole),
        ("i.e. so", Remark),
        ("Triples", Heading),
        ("// t", Comment),
    ] {
        assert_eq!(named(text), [kind], "{text}");
    }
}

#[test]
fn places() {
    let text = "S: true\r\n  goto A\r\n\r\nA: true\r\n{S} skip {A}";
    let program = parse(text);
    let at = |word| text.find(word).unwrap();
    assert_eq!(
        [at("goto"), at("\r\nA:"), at("A:"), at("skip")].map(|it| program.label_at(it)),
        [Some(0.into()), None, Some(1.into()), Some(0.into())]
    );
    assert_eq!(
        [at("true"), at("goto"), text.len()].map(|it| program.triple_at(it)),
        [None, Some(0.into()), Some(1.into())]
    );
    assert_eq!(program.line_ending(), "\r\n");
}

#[test]
fn valid_names() {
    assert!(["x", "_1", "Größe", "max", "with", "If"].into_iter().all(is_valid_name));
    assert!(!["", "1x", "a b", "a·b", "*j", "fi", "ﬁ", "mod"].into_iter().any(is_valid_name));
}
