//! The paper's layout. Only the space between tokens changes.

use tree_sitter::{Node, Tree};

use crate::cut::{Shape, cut};
use crate::lexer::{Lexer, significant};
use crate::limits::MAX_FILE_BYTES;
use crate::lines::{count_line_ends, is_blank, line_ending};
use crate::read::Reader;
use crate::{Parser, ProblemKind, Span, outline};
use columns::*;

/// Lays the text out as the paper does, keeping comments, prose, line ends and the line breaks within formulas and
/// commands. A block, triple or declaration with a syntax error stays as it is.
pub fn format(text: &str) -> String {
    if text.len() > MAX_FILE_BYTES {
        return text.to_owned();
    }
    let mut parser = Parser::default();
    let program = parser.parse(text);
    let is_mistake = |kind| matches!(kind, ProblemKind::Syntax | ProblemKind::Limit);
    let mut mistakes: Vec<usize> =
        program.problems_of_file().filter(|it| is_mistake(it.kind)).map(|it| it.span.start).collect();
    mistakes.sort_unstable();

    let body = text.trim_start_matches('\u{feff}');
    let mark = text.len() - body.len();
    let mut page =
        Page { text: body, out: text[..mark].to_owned(), line_ending: line_ending(text), written: None };
    let mut reader = Reader::default();
    for (shape, span) in cut(body).pieces {
        let next_mistake = mistakes.get(mistakes.partition_point(|at| *at < mark + span.start));
        let is_sound = shape != Shape::Heading && next_mistake.is_none_or(|at| *at >= mark + span.end);
        match is_sound.then(|| reader.tree(&body[span.range()])).flatten() {
            Some(tree) => page.piece(&atoms(&tree, span.start)),
            None => page.unchanged(shape, span),
        }
    }
    if page.written.is_some() {
        page.out.push_str(page.line_ending);
    }
    // Where the layout of odd text carries meaning, no layout is better than a wrong one.
    if page.out == text || outline::are_alike(&program, &parser.parse(&page.out)) {
        page.out
    } else {
        text.to_owned()
    }
}

/// A token, with what its place in the tree says of the space around it.
#[derive(Clone, Copy)]
struct Atom {
    span: Span,
    is_comment: bool,
    is_phrase: bool,
    /// It always starts a line.
    breaks: bool,
    /// Its column, if it starts a line.
    indent: usize,
    hugs_previous: bool,
    hugs_next: bool,
}

/// What a node passes down to its tokens.
#[derive(Clone, Copy)]
struct Setting {
    /// The column of a line that goes on with the node.
    indent: usize,
    /// The column of the line that the node starts, if it starts one.
    opens_at: Option<usize>,
}

/// Where lines start, counted from 0.
pub mod columns {
    pub const BODY: usize = 2;
    /// Also for the rest of an assertion.
    pub const SEPARATOR: usize = 3;
    /// The rest of a triple, a declaration or a measure.
    pub const CONTINUED: usize = 4;
    pub const GUARDED: usize = 5;
}

fn atoms(tree: &Tree, offset: usize) -> Vec<Atom> {
    let mut atoms = Vec::new();
    let root = tree.root_node();
    let mut pending = vec![(root, root, Setting { indent: 0, opens_at: None })];
    while let Some((node, parent, setting)) = pending.pop() {
        if node.child_count() == 0 || matches!(node.kind(), "prose" | "phrase") {
            if node.id() != root.id() && !node.byte_range().is_empty() {
                atoms.push(atom(node, parent, setting, offset));
            }
            continue;
        }
        let children: Vec<Node> = node.children(&mut node.walk()).collect();
        for (index, child) in children.iter().enumerate().rev() {
            let inherited = Setting { opens_at: setting.opens_at.filter(|_| index == 0), ..setting };
            pending.push((*child, node, child_setting(node.kind(), *child).unwrap_or(inherited)));
        }
    }
    atoms
}

fn child_setting(parent: &str, child: Node) -> Option<Setting> {
    let (opens_at, indent) = match (parent, child.kind()) {
        _ if child.is_extra() => return None,
        ("source_file", "block") => (Some(0), SEPARATOR),
        ("source_file", _) => (Some(0), CONTINUED),
        ("block", "measure") => (Some(BODY), CONTINUED),
        ("block", "commands" | "selection") | ("selection", "fi" | "[]") => (Some(BODY), BODY),
        ("selection", "|" | "▯") => (Some(SEPARATOR), SEPARATOR),
        ("selection", "guarded_command") => (None, GUARDED),
        _ => return None,
    };
    Some(Setting { indent, opens_at })
}

fn atom(node: Node, parent: Node, setting: Setting, offset: usize) -> Atom {
    let (kind, within) = (node.kind(), parent.kind());
    let sign = crate::lexer::symbol(kind).map(|(plain, _)| plain);
    let is_arithmetic = matches!(sign, Some("+" | "-" | "*" | "/" | "^"));
    let is_first = node.start_byte() == parent.start_byte();
    let (hugs_previous, hugs_next) = match (within, kind) {
        _ if node.is_named() => (false, false),
        ("binary", _) => (is_arithmetic, is_arithmetic),
        ("minus" | "result_parameter", _) => (false, true),
        _ if matches!(sign, Some("!" | "forall" | "exists")) => (false, true),
        ("step", _) => (!is_first, is_first),
        ("note", _) | ("conditional", ":") => (false, false),
        ("parenthesized" | "quantified" | "aggregate" | "range", "(" | "[") | (_, "{") => (false, true),
        (_, "(" | "[" | "..") => (true, true),
        (_, ")" | "]" | "}" | "," | ";" | ":") => (true, false),
        _ => (false, false),
    };
    Atom {
        span: Span::new(offset + node.start_byte(), offset + node.end_byte()),
        is_comment: node.is_extra(),
        is_phrase: kind == "phrase",
        breaks: setting.opens_at.is_some(),
        indent: setting.opens_at.unwrap_or(setting.indent),
        hugs_previous,
        hugs_next,
    }
}

struct Page<'a> {
    text: &'a str,
    out: String,
    line_ending: &'static str,
    /// The last atom written.
    written: Option<Atom>,
}

impl Page<'_> {
    fn piece(&mut self, atoms: &[Atom]) {
        // A comment on a line of its own is indented like what it comes before.
        let mut indents = vec![0; atoms.len() + 1];
        for (index, atom) in atoms.iter().enumerate().rev() {
            indents[index] = if atom.is_comment { indents[index + 1] } else { atom.indent };
        }
        for (atom, indent) in atoms.iter().zip(indents) {
            self.write(Atom { indent, ..*atom }, &" ".repeat(indent));
        }
    }

    /// A heading loses its indentation; broken text keeps even that.
    fn unchanged(&mut self, shape: Shape, span: Span) {
        let piece = &self.text[span.range()];
        let (Some(first), Some(last)) = (Lexer::new(piece).next(), Lexer::new(piece).last()) else { return };
        let is_broken = shape != Shape::Heading && significant(piece).next().is_some();
        let before = &piece[..first.span.start];
        let indentation = if is_broken { &before[before.trim_end_matches(is_blank).len()..] } else { "" };
        let span = Span::new(span.start + first.span.start, span.start + last.span.end);
        self.write(
            Atom {
                span,
                is_comment: false,
                is_phrase: false,
                breaks: true,
                indent: 0,
                hugs_previous: false,
                hugs_next: false,
            },
            indentation,
        );
    }

    fn write(&mut self, atom: Atom, indentation: &str) {
        let written = self.text[atom.span.range()].trim_end_matches(is_blank);
        match self.written {
            None => self.out.push_str(indentation),
            Some(previous) => {
                let gap = &self.text[previous.span.end..atom.span.start];
                let line_breaks = count_line_ends(gap);
                if line_breaks > 0 || atom.breaks {
                    let keeps_blank_line = line_breaks > 1 && (atom.indent == 0 || atom.is_comment);
                    self.out.push_str(&self.line_ending.repeat(1 + usize::from(keeps_blank_line)));
                    self.out.push_str(indentation);
                } else if self.needs_space(&previous, &atom, written) {
                    self.out.push(' ');
                }
            }
        }
        if atom.is_phrase && count_line_ends(written) == 0 {
            let spaced = written.replace(',', ", ");
            self.out.push_str(
                &spaced.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
            );
        } else {
            self.out.push_str(written);
        }
        self.written = Some(atom);
    }

    fn needs_space(&self, previous: &Atom, atom: &Atom, written: &str) -> bool {
        let sign = |text: &str| crate::lexer::symbol(text).map_or("", |(plain, _)| plain);
        let last = self.out.char_indices().next_back().map_or("", |(at, _)| sign(&self.out[at..]));
        let would_fuse = matches!((last, sign(written)), ("-", "-" | "--" | "->") | ("*" | "/", "*"))
            || (last == "." && written.starts_with('.'));
        let is_hugged = previous.hugs_next || atom.hugs_previous || written.starts_with(',');
        !is_hugged || would_fuse || previous.is_comment || (atom.is_comment && !written.starts_with(','))
    }
}
