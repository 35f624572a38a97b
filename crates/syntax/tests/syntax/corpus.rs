//! The grammar by itself, as editors use it: on whole files.

use tree_sitter::{Language, Parser, Query, Tree};

use crate::{files, programs, sound};

fn language() -> Language {
    tree_sitter_liffig::LANGUAGE.into()
}

pub fn tree(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&language()).unwrap();
    parser.parse(text, None).unwrap()
}

#[test]
fn the_corpus_parses_as_written() {
    let without_fields =
        |sexp: &str| sexp.split_whitespace().filter(|it| !it.ends_with(':')).collect::<Vec<_>>().join(" ");
    let (heading, divider) = ("=".repeat(80), "-".repeat(80));
    for file in files("tree-sitter-liffig/test/corpus", "txt") {
        let sections: Vec<&str> = file.split(&heading).skip(1).collect();
        assert!(!sections.is_empty());
        for case in sections.chunks(2) {
            let (text, expected) = case[1].split_once(&divider).unwrap();
            let text = text.strip_prefix('\n').unwrap().strip_suffix('\n').unwrap();
            assert_eq!(
                without_fields(&tree(text).root_node().to_sexp()),
                without_fields(expected),
                "{}",
                case[0]
            );
        }
    }
}

#[test]
fn whole_files_parse_as_their_pieces_do() {
    for text in programs() {
        let (tree, program) = (tree(&text), sound(&text));
        let root = tree.root_node();
        assert!(!root.has_error(), "{text}");
        let blocks = root
            .children(&mut root.walk())
            .filter(|node| node.kind() == "block")
            .map(|it| it.start_byte())
            .collect::<Vec<_>>();
        assert_eq!(blocks, program.labels.iter().map(|label| label.span.start).collect::<Vec<_>>());
    }
}

#[test]
fn a_half_typed_block_leaves_the_next_one_whole() {
    let first = "A: a[i] > (n+1) & B\n  if n > 1 -> x := f(n); { x > 0 } goto A\n   | true -> return\n  fi";
    let next = "B: x > 0\n  if x > 1 -> goto A\n  fi";
    for end in 2..=first.len() {
        let text = format!("{}\n{next}\n", &first[..end]);
        let tree = tree(&text);
        let block = tree.root_node().descendant_for_byte_range(end + 1, end + 1 + next.len()).unwrap();
        assert!(
            block.kind() == "block" && block.start_byte() == end + 1 && !block.has_error(),
            "{text}{}",
            tree.root_node()
        );
    }
}

#[test]
fn the_queries_fit_the_grammar_and_neovim_can_load_it() {
    assert!(language().abi_version() <= 15);
    for query in files("tree-sitter-liffig/queries", "scm") {
        assert!(Query::new(&language(), &query).unwrap().pattern_count() > 0);
    }
}
