//! The source that is shown with a diagnostic: a few lines, however long the file or its lines are.

use annotate_snippets::{AnnotationKind, Element, Origin, Snippet};
use liffig_ide::Diagnostic;
use liffig_syntax::Span;
use liffig_syntax::lines::line_end;
use tower_lsp_server::ls_types::Position;

use super::Checked;
use crate::cli::output::printable;

/// In bytes, of a stretch of lines that is shown as one excerpt, with its unmarked lines folded.
const LONGEST_STRETCH: usize = 8000;
const LONGEST_LINE: usize = 300;
/// In characters, before and after the start of a mark, where lines are cut.
const CONTEXT: (u32, u32) = (30, 70);

struct Mark<'a> {
    span: Span,
    /// `None` for the diagnostic's own span.
    label: Option<&'a str>,
}

pub fn excerpts<'a>(file: &'a Checked, diagnostic: &'a Diagnostic) -> Vec<Element<'a>> {
    let text = &*file.analysis.program.text;
    if text.is_empty() {
        return vec![Origin::path(printable(&file.name())).into()];
    }
    let mut marks = vec![Mark { span: diagnostic.span, label: None }];
    marks
        .extend(diagnostic.related.iter().take(4).map(|it| Mark { span: it.span, label: Some(&it.message) }));
    let alone = |mark: &[Mark<'a>]| whole_lines(file, mark).unwrap_or_else(|| cut(file, &mark[0]));
    whole_lines(file, &marks).map_or_else(|| marks.chunks(1).map(alone).collect(), |excerpt| vec![excerpt])
}

fn whole_lines<'a>(file: &Checked, marks: &[Mark<'a>]) -> Option<Element<'a>> {
    let all = file.positions.range(marks.iter().map(|mark| mark.span).reduce(Span::cover)?);
    let stretch = between(file, Position::new(all.start.line, 0), Position::new(all.end.line, u32::MAX));
    let text = file.analysis.program.source(stretch);
    if text.len() > LONGEST_STRETCH || text.split(['\n', '\r']).any(|line| line.len() > LONGEST_LINE) {
        return None;
    }
    Some(snippet(file, stretch, marks))
}

/// The start of the mark, with a little of its line on either side.
fn cut<'a>(file: &Checked, mark: &Mark<'a>) -> Element<'a> {
    let Position { line, character } = file.positions.position(mark.span.start);
    let (from, to) = (character.saturating_sub(CONTEXT.0), character + CONTEXT.1);
    let stretch = between(file, Position::new(line, from), Position::new(line, to));
    snippet(file, stretch, std::slice::from_ref(mark))
}

fn between(file: &Checked, start: Position, end: Position) -> Span {
    Span::new(file.positions.offset(start), file.positions.offset(end))
}

fn snippet<'a>(file: &Checked, stretch: Span, marks: &[Mark<'a>]) -> Element<'a> {
    let start = file.positions.position(stretch.start);
    // Blanks stand for what is cut off, so that the renderer counts the right column and shows an ellipsis.
    let margin = " ".repeat(start.character as usize);
    // It ends lines only at LF. The length stays the same, so the marks still fit.
    let text = file.analysis.program.source(stretch).replace("\r\n", " \n").replace('\r', "\n");
    let within = |offset: usize| margin.len() + offset.clamp(stretch.start, stretch.end) - stretch.start;
    let annotations = marks.iter().map(|mark| {
        let kind = if mark.label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span(within(mark.span.start)..within(mark.span.end)).label(mark.label.map(printable))
    });
    let goes_on = line_end(&file.analysis.program.text, stretch.end) > stretch.end;
    let snippet = Snippet::source(format!("{margin}{text}{}", if goes_on { "..." } else { "" }))
        .line_start(start.line as usize + 1);
    snippet.path(printable(&file.name())).annotations(annotations).into()
}
