//! A label: its assertion, its measure, and the triples into and out of it.

use liffig_syntax::{ExprKind, LabelId, TripleId};

use crate::{Analysis, Markup, lenses, wording};

pub fn describe(analysis: &Analysis, id: LabelId) -> Markup {
    let program = &*analysis.program;
    let label = &program.labels[id];
    let written = program.one_line(label.assertion.span);
    let mut markup = Markup::default().code(wording::wrapped(&format!("{}: {written}", label.name)));
    if label.assertion.contains(|kind| matches!(kind, ExprKind::Label(_))) {
        let expanded = wording::expanded(program, &label.assertion);
        markup = markup.words("Written out:").code(wording::formula(program, &[expanded]));
    }
    let role = match (program.start == Some(id), label.is_halt) {
        (true, _) => "The start label",
        (_, true) => "A halt label",
        _ => "A label",
    };
    markup = markup.words(match &*lenses::standing(analysis, id) {
        "" | "halts" => format!("{role}."),
        standing => format!("{role}: {standing}."),
    });
    let incoming =
        program.triples.indices().filter(|triple| program.target(&program.triples[*triple]) == Some(id));
    markup
        .then(measure(analysis, id))
        .then(triples(analysis, format!("Into `{}`:", label.name), &incoming.collect::<Vec<_>>()))
        .then(triples(analysis, format!("Out of `{}`:", label.name), &label.triples))
}

fn measure(Analysis { report, .. }: &Analysis, id: LabelId) -> Markup {
    let ending = if report.terminates { " The program is proved to terminate." } else { "" };
    match &report.labels[id].measure[..] {
        [] => Markup::default(),
        [one] => Markup::default().words(format!("The measure `{one}` decreases round the loop through here.{ending}")),
        several => Markup::default().words(format!(
            "The measure `{}` decreases round the loops through here: a later term falls while the earlier ones do not rise.{ending}",
            several.join(", ")
        )),
    }
}

fn triples(Analysis { program, report }: &Analysis, heading: String, ids: &[TripleId]) -> Markup {
    let line = |id: &TripleId| {
        format!("{}  // {}", wording::triple(program, &program.triples[*id]), report.triples[*id].name())
    };
    match ids {
        [] => Markup::default(),
        _ => Markup::default().words(heading).code(wording::listing(ids.iter().map(line))),
    }
}
