//! From any mention of a name to its declaration, and to its other mentions.

use liffig_syntax::{End, Occurrence, Program, Span, Symbol, occurrences};

/// Where the name at `offset` is declared, or else first mentioned. A `return` leads to `H`.
pub fn definition(file: &Program, offset: usize) -> Option<Span> {
    let program = file.at(offset);
    let Some(mention) = occurrence_at(&occurrences(program), offset).cloned() else {
        let triple = &program.triples[program.triple_at(offset)?];
        let halt =
            program.target(triple).filter(|_| triple.end == End::Return && triple.end_span.touches(offset));
        return Some(program.labels[halt?].name_span);
    };
    Some(match &mention.symbol {
        Symbol::Label(label) => program.labels[program.label_named(&program.labels[*label].name)?].name_span,
        Symbol::Variable(name) => program.variable(name)?.span,
        Symbol::Def(name) => program.def(name)?.name_span,
        Symbol::Procedure(name) => program.procedure_named(name)?.procedure.as_ref()?.name_span,
        Symbol::Bound(binder) => *binder,
    })
}

/// Every mention of the name at `offset`, in the order of the text.
pub fn references(file: &Program, offset: usize) -> Vec<Occurrence> {
    let program = file.at(offset);
    let mut all = occurrences(program);
    let Some(symbol) = occurrence_at(&all, offset).map(|mention| mention.symbol.clone()) else {
        return Vec::new();
    };
    all.retain(|mention| mention.symbol == symbol);
    // A variable that a `def` reads is that of whichever program uses the `def`.
    let is_shared = matches!(symbol, Symbol::Def(_) | Symbol::Procedure(_))
        || (matches!(symbol, Symbol::Variable(_)) && all.iter().any(|mention| program.shares(mention.span)));
    if is_shared && !file.others.is_empty() {
        all = file.with_others().flat_map(occurrences).filter(|mention| mention.symbol == symbol).collect();
        all.sort_by_key(|mention| mention.span);
        all.dedup_by_key(|mention| mention.span);
    }
    all
}

/// An undeclared variable has no declaration: its first mention is a use like any other.
pub fn is_declaration(program: &Program, mention: &Occurrence) -> bool {
    mention.is_definition
        && match &mention.symbol {
            Symbol::Variable(name) => {
                program.at(mention.span.start).variable(name).is_some_and(|variable| variable.is_declared)
            }
            _ => true,
        }
}

pub(crate) fn occurrence_at(all: &[Occurrence], offset: usize) -> Option<&Occurrence> {
    let after = all.partition_point(|mention| mention.span.start <= offset);
    all[..after].last().filter(|mention| mention.span.touches(offset))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{marked, parsed};

    fn declared(text: &str) -> String {
        let (program, offset) = parsed(text);
        marked(&program, definition(&program, offset))
    }

    fn mentioned(text: &str) -> String {
        let (program, offset) = parsed(text);
        marked(&program, references(&program, offset).iter().map(|mention| mention.span))
    }

    #[test]
    fn each_kind_of_name_leads_to_its_declaration() {
        assert_eq!(declared("S: true\n  goto H$0\nH: true"), "S: true\n  goto H\n«H»: true");
        assert_eq!(declared("S: x > 0 & $0x < 9\nvar x"), "S: x > 0 & x < 9\nvar «x»");
        assert_eq!(declared("S: x > 0 & $0x < 9"), "S: «x» > 0 & x < 9");
        assert_eq!(declared("def f(p) = p\nS: $0f(1) = 1"), "def «f»(p) = p\nS: f(1) = 1");
        assert_eq!(declared("S: k = 0 & forall k: $0k = k"), "S: k = 0 & forall «k»: k = k");
        assert_eq!(declared("S: true\n  x := 1; $0return\nH: true"), "S: true\n  x := 1; return\n«H»: true");
        assert_eq!(declared("S: true\n$0S: true"), "«S»: true\nS: true");
        assert_eq!(declared("S: $0true"), "S: true");
    }

    #[test]
    fn procedures_and_defs_are_the_files_and_the_rest_is_a_procedures_own() {
        let file = |first: &str, second: &str| {
            format!(
                "proc f(x)\nS: true\n  {first}; goto H\nH: true\nproc g(x)\nS: true\n  {second}; goto H\nH: true"
            )
        };
        assert!(declared(&file("$0g(x)", "f(x)")).contains("proc «g»"));
        assert_eq!(mentioned(&file("g(x)", "$0g(x)")).matches('«').count(), 3);
        assert!(
            mentioned(&file("g(x)", "f($0x)"))
                .starts_with("proc f(x)\nS: true\n  g(x); goto H\nH: true\nproc g(«x»)")
        );
    }

    #[test]
    fn references_follow_meaning_and_not_spelling() {
        assert_eq!(
            mentioned("S: $0j > 0 & j is big & forall j: j = j // j\n  *j := j; return"),
            "S: «j» > 0 & j is big & forall j: j = j // j\n  *j := «j»; return"
        );
        assert_eq!(mentioned("A: true\nB: (A)\n{$0A} skip {A}"), "«A»: true\nB: («A»)\n{«A»} skip {«A»}");
    }
}
