//! Reads one piece of the text, knowing nothing of the others.

mod binding;
mod cells;
mod commands;
mod guesses;
mod items;
mod mend;
mod patched;
mod terms;

use std::ops::ControlFlow;

use tree_sitter::{Node, ParseOptions, ParseState, Tree};

use crate::cut::Shape;
use crate::lexer::{Kind, Lexeme, name_of, significant};
use crate::limits::{MAX_DEPTH, MAX_TOKENS};
use crate::{Axiom, Def, Label, Name, Problem, Procedure, Span, Token, TokenKind, Triple, Type};
use guesses::Guesses;
pub(crate) use guesses::UnreadCommand;
use mend::Mended;
pub(crate) use mend::complete_fixes;
use patched::Patched;

/// Spans count from the start of the piece, and lines in fixes end in `\n`. Every free name is still a `Variable`,
/// every call a `Call` (in a `Test`, if it stands as a command), every `goto` an `End::Undeclared`, and no type is known.
#[derive(Default)]
pub(crate) struct Piece {
    /// With whether each parameter is written `a[]`. Their types are in `declarations`.
    pub head: Option<(Procedure, Vec<bool>)>,
    pub labels: Vec<Label>,
    pub triples: Vec<NamedTriple>,
    pub defs: Vec<Def>,
    pub axioms: Vec<Axiom>,
    pub lemmas: Vec<Axiom>,
    pub declarations: Vec<Declaration>,
    pub problems: Vec<Problem>,
    pub marks: Vec<Token>,
    pub guesses: Guesses,
    pub has_stray_text: bool,
}

pub(crate) struct NamedTriple {
    pub triple: Triple,
    pub source: Source,
    pub target: Option<(Name, Span)>,
}

pub(crate) enum Source {
    /// An index into [`Piece::labels`].
    Block(usize),
    Named(Name),
}

#[derive(Clone)]
pub(crate) struct Declaration {
    pub name: Name,
    pub span: Span,
    pub ty: Option<Type>,
    pub width: Option<crate::Width>,
    pub is_const: bool,
}

pub(crate) struct Reader {
    parser: tree_sitter::Parser,
}

impl Default for Reader {
    fn default() -> Reader {
        let mut parser = tree_sitter::Parser::new();
        parser
            .set_language(&tree_sitter_liffig::LANGUAGE.into())
            .expect("the grammar is built with the library");
        Reader { parser }
    }
}

impl Reader {
    pub fn read(&mut self, shape: Shape, text: &str) -> Piece {
        let lexemes: Vec<Lexeme> = significant(text).collect();
        let piece = self.read_lexemes(shape, text, &lexemes);
        let is_broken = piece.problems.iter().any(|problem| problem.kind.is_error());
        let Some((rest, aside)) = is_broken.then(|| mend::set_aside(self, text, &lexemes)).flatten() else {
            return piece;
        };
        let lexemes: Vec<Lexeme> = significant(&rest).collect();
        let mut piece = self.read_lexemes(shape, &rest, &lexemes);
        piece.problems.extend(aside.problems);
        piece.guesses.extend(aside.guesses);
        piece.has_stray_text |= aside.has_stray_text;
        piece
    }

    fn read_lexemes(&mut self, shape: Shape, text: &str, lexemes: &[Lexeme]) -> Piece {
        let Some(span) = lexemes.iter().map(|lexeme| lexeme.span).reduce(Span::cover) else {
            return Piece::default();
        };
        if shape == Shape::Heading {
            return Piece { marks: vec![Token { span, kind: TokenKind::Heading }], ..Piece::default() };
        }
        let is_plain =
            limit_passed(lexemes).is_none() && lexemes.iter().all(|it| it.kind != Kind::OpenComment);
        if is_plain && let Some(tree) = self.tree(text) {
            return self.finish(&tree, &Patched::new(text, &[]), Mended::default(), lexemes);
        }
        let mut mended = mend::mend(self, shape, text, lexemes);
        let mut patched = Patched::new(text, &mended.patches);
        let mut tree =
            self.tree(&patched.text).filter(|_| !mended.problems.is_empty() || mended.patches.is_empty());
        if tree.is_none() {
            mended = mend::give_up(self, shape, text, lexemes, mended);
            patched = Patched::new(text, &mended.patches);
            tree = self.tree(&patched.text);
        }
        match tree {
            Some(tree) => self.finish(&tree, &patched, mended, lexemes),
            None => Piece {
                problems: mended.problems,
                guesses: mended.guesses,
                has_stray_text: true,
                ..Piece::default()
            },
        }
    }

    /// Lowers the tree, less the formulas in it that were taken for prose.
    fn finish(&mut self, tree: &Tree, source: &Patched, mut mended: Mended, lexemes: &[Lexeme]) -> Piece {
        if mend::refuse_formulas_in_prose(self, tree, source, lexemes, &mut mended) {
            let patched = Patched::new(source.original, &mended.patches);
            if let Some(tree) = self.tree(&patched.text) {
                return lower(&tree, &patched, mended, lexemes);
            }
        }
        lower(tree, source, mended, lexemes)
    }

    /// The tree of `text`, if it has no error. Recovery is cut short: it is slow, and its guesses are not used.
    pub fn tree(&mut self, text: &str) -> Option<Tree> {
        let mut stop = |state: &ParseState| {
            if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let options = ParseOptions::new().progress_callback(&mut stop);
        let mut bytes = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
        let tree = self.parser.parse_with_options(&mut bytes, None, Some(options));
        self.parser.reset();
        tree.filter(|tree| !tree.root_node().has_error() && !has_run_on(tree.root_node()))
    }
}

/// The grammar lets an item start anywhere, and be cut short by the next. In a piece, only a triple may follow
/// another item, and only a whole one.
fn has_run_on(root: Node) -> bool {
    let mut pending = parts(root);
    if pending.iter().skip(1).any(|item| item.kind() != "triple") {
        return true;
    }
    pending.pop();
    while let Some(node) = pending.pop() {
        if node.kind() == "unfinished" {
            return true;
        }
        pending.extend(parts(node));
    }
    false
}

/// What is too large about these lexemes, if anything.
fn limit_passed(lexemes: &[Lexeme]) -> Option<String> {
    let mut depth = 0usize;
    let is_too_deep = lexemes.iter().any(|lexeme| {
        depth = (depth + usize::from(lexeme.is_any(&["(", "["])))
            .saturating_sub(usize::from(lexeme.is_any(&[")", "]"])));
        depth > MAX_DEPTH
    });
    if is_too_deep {
        return Some(format!("Brackets are nested deeper than the limit of {MAX_DEPTH}."));
    }
    (lexemes.len() > MAX_TOKENS)
        .then(|| format!("This is longer than the limit of {MAX_TOKENS} words and symbols."))
}

fn lower(tree: &Tree, source: &Patched, mended: Mended, lexemes: &[Lexeme]) -> Piece {
    let Mended { problems, guesses, has_stray_text, is_body_broken, .. } = mended;
    let piece = Piece { problems, guesses, has_stray_text, ..Piece::default() };
    let mut lowering =
        Lowering { source, piece, bound: Vec::new(), depth: 0, is_too_deep: false, opened: None };
    for item in parts(tree.root_node()) {
        lowering.item(item);
    }
    let mut piece = lowering.piece;
    piece.marks.sort_by_key(|mark| mark.span);
    if let (true, Some(label), Some(last)) = (is_body_broken, piece.labels.last_mut(), lexemes.last()) {
        label.is_broken = true;
        label.span.end = last.span.end;
    }
    piece
}

/// Turns a tree with no error into a [`Piece`].
struct Lowering<'a> {
    source: &'a Patched<'a>,
    piece: Piece,
    /// The binders and parameters in scope.
    bound: Vec<Name>,
    depth: usize,
    /// The expression being lowered has passed [`MAX_DEPTH`].
    is_too_deep: bool,
    /// The node of an aggregate whose head has been lowered, so that it now stands for its body.
    opened: Option<usize>,
}

impl<'a> Lowering<'a> {
    fn span(&self, node: Node) -> Span {
        self.source.original_span(node.byte_range())
    }

    fn text(&self, node: Node) -> &'a str {
        &self.source.text[node.byte_range()]
    }

    fn name(&self, node: Node) -> Name {
        match node.kind() {
            "result_parameter" => format!("*{}", self.name(only_part(node))).into(),
            "whole_array" => self.name(only_part(node)),
            _ => name_of(self.text(node)),
        }
    }

    fn mark(&mut self, node: Node, kind: TokenKind) {
        self.piece.marks.push(Token { span: self.span(node), kind });
    }

    fn report(&mut self, problem: Problem) {
        self.piece.problems.push(problem);
    }
}

/// The named children, but for comments and the words of phrases.
fn parts(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk())
        .filter(|child| !child.is_extra() && child.kind() != "phrase")
        .collect()
}

fn only_part(node: Node) -> Node {
    parts(node)[0]
}

fn field<'tree>(node: Node<'tree>, name: &str) -> Node<'tree> {
    node.child_by_field_name(name).expect("the grammar requires this field")
}

fn fields<'tree>(node: Node<'tree>, name: &str) -> Vec<Node<'tree>> {
    node.children_by_field_name(name, &mut node.walk())
        .filter(|child| child.is_named() && !child.is_extra())
        .collect()
}
