//! Adding a triple or a label.

use liffig_syntax::{Body, Edit, LabelId, Program, Span, TripleId};
use rustc_hash::FxHashSet;

use super::lines::{delete, indentation, insert_below, is_one_line, line_start, starts_line};
use super::style::{
    body_indentation, is_in_triple_form, separates_blocks, separator_after, uses_triple_form,
};

/// A triple as Liffig text, in neither form yet.
#[derive(Clone, Copy, Debug, Default)]
pub struct NewTriple<'a> {
    /// `None` is always enabled.
    pub guard: Option<&'a str>,
    /// Separated by `;`.
    pub commands: Option<&'a str>,
    /// `None` leaves a hole.
    pub target: Option<&'a str>,
}

impl NewTriple<'_> {
    /// `guard -> commands; goto L`
    pub fn as_guarded_command(&self) -> String {
        let end = self.target.map_or_else(|| "...".to_owned(), |target| format!("goto {target}"));
        let commands = self.commands.map_or_else(String::new, |commands| format!("{commands}; "));
        format!("{} -> {commands}{end}", self.guard.unwrap_or("true"))
    }

    /// `{P} guard; commands {Q}`
    pub fn as_triple(&self, source: &str) -> String {
        let hole = self.target.is_none().then_some("...");
        let parts: Vec<&str> = [self.guard, self.commands, hole].into_iter().flatten().collect();
        let commands = if parts.is_empty() { "skip".to_owned() } else { parts.join("; ") };
        format!("{{{source}}} {commands} {{{}}}", self.target.unwrap_or("..."))
    }
}

/// Adds `triple` after the other triples from `label`. `None` when its body is `return`, which has no room.
pub fn add_triple(program: &Program, label: LabelId, triple: &NewTriple) -> Option<Vec<Edit>> {
    if uses_triple_form(program, label) {
        let declared = &program.labels[label];
        let mut edits = vec![add_to_triples(program, label, triple.as_triple(&declared.name))];
        if let Body::Hole(hole) = declared.body {
            edits.insert(0, delete(&program.text, hole));
        }
        return Some(edits);
    }
    let (label, command) = (&program.labels[label], triple.as_guarded_command());
    let margin = body_indentation(program, label);
    let fi = format!("{margin}fi");
    Some(match label.body {
        Body::Return(_) => return None,
        Body::Absent => vec![insert_below(program, label.span.end, &[format!("{margin}if {command}"), fi])],
        Body::Hole(hole) => {
            vec![Edit::replace(hole, format!("if {command}")), insert_below(program, hole.end, &[fi])]
        }
        Body::Unguarded(body) => vec![
            Edit::insert(body.start, "if true -> "),
            insert_below(program, body.end, &[format!("{margin} | {command}"), fi]),
        ],
        Body::Guarded { span, fi } => vec![add_guarded(program, &label.triples, span, fi, &command)],
    })
}

fn add_guarded(program: &Program, triples: &[TripleId], body: Span, fi: Option<Span>, command: &str) -> Edit {
    let (text, ending) = (&*program.text, program.line_ending());
    let last = triples.iter().map(|id| &program.triples[*id]).rfind(|triple| !is_in_triple_form(triple));
    let Some(last) = last else { return Edit::insert(body.start + "if".len(), format!(" {command}")) };
    let separator = separator_after(program, last);
    match fi {
        None => insert_below(program, body.end, &[format!("{separator}{command}")]),
        Some(fi) if starts_line(text, fi.start) => {
            Edit::insert(line_start(text, fi.start), format!("{separator}{command}{ending}"))
        }
        Some(fi) => {
            let before = if is_one_line(program.source(body)) {
                format!(" {} ", separator.trim())
            } else {
                format!("{ending}{separator}")
            };
            Edit::replace(
                Span::new(text[..fi.start].trim_end().len(), fi.start),
                format!("{before}{command} "),
            )
        }
    }
}

/// Under the label's own triples, else under all triples, else at the end of the program.
fn add_to_triples(program: &Program, label: LabelId, line: String) -> Edit {
    let text = &*program.text;
    let mut written = program.triples.iter().filter(|triple| is_in_triple_form(triple));
    let (offset, beside) =
        match written.clone().rfind(|triple| triple.source == Some(label)).or(written.next_back()) {
            Some(last) => (last.span.end, last.span.start),
            None => (program.end_of_text(), program.labels[label].span.start),
        };
    insert_below(program, offset, &[format!("{}{line}", indentation(text, beside))])
}

/// Declares `name: assertion` after the block of `after`, with a hole for its body or its first triple.
/// Edits at one offset apply in order, so these go after those of an [`add_triple`] to `after`.
pub fn declare_label(program: &Program, after: LabelId, name: &str, assertion: &str) -> Vec<Edit> {
    let in_triple_form = uses_triple_form(program, after);
    declare_label_with(
        program,
        after,
        name,
        assertion,
        if in_triple_form { "... {...}" } else { "..." },
        in_triple_form,
    )
}

/// As [`declare_label`], with one triple: `rest` is its text from the first command to the end, in the form given.
pub fn declare_label_with(
    program: &Program,
    after: LabelId,
    name: &str,
    assertion: &str,
    rest: &str,
    in_triple_form: bool,
) -> Vec<Edit> {
    let previous = &program.labels[after];
    let mut lines = if separates_blocks(program) { vec![String::new()] } else { vec![] };
    lines.push(format!("{}{name}: {assertion}", indentation(&program.text, previous.span.start)));
    if in_triple_form {
        let triple = add_to_triples(program, after, format!("{{{name}}} {rest}"));
        return vec![insert_below(program, previous.span.end, &lines), triple];
    }
    lines.push(format!("{}{rest}", body_indentation(program, previous)));
    vec![insert_below(program, previous.span.end, &lines)]
}

/// The first of `A`, `B`, … `Z`, `A1`, … that the program does not use, and that has no special meaning.
pub fn fresh_label_name(program: &Program) -> String {
    let mut taken = FxHashSet::from_iter(["S", "H"]);
    let mut start = 0;
    for comment in program.comments.iter().copied().chain([Span::at(program.text.len())]) {
        let code = program.source(Span::new(start, comment.start));
        taken.extend(code.split(|c: char| !c.is_alphanumeric() && c != '_'));
        start = comment.end;
    }
    let suffixes = std::iter::once(String::new()).chain((1..).map(|round: usize| round.to_string()));
    let mut names = suffixes.flat_map(|suffix| ('A'..='Z').map(move |letter| format!("{letter}{suffix}")));
    names.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
}
