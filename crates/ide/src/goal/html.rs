//! The goal view as a fragment of HTML, with its own style and no script.

use liffig_view::markup::{THEME, escape, tooltip, with_code};

use super::{Cell, Cells, GoalView, Item, Mark, NO_GOAL, Section, State};

impl GoalView {
    /// What can be clicked has a `data-line`, which `line_of` gives for an offset.
    pub fn html(&self, line_of: &dyn Fn(usize) -> usize) -> String {
        let summary: String = self.summary.iter().map(|line| format!("<p>{}</p>", with_code(line))).collect();
        let sections: String = self.sections.iter().map(|it| section(it, line_of)).collect();
        // A triple's reason is that of its obligations.
        let items =
            self.sections.iter().flat_map(|section| &section.items).filter(|item| item.mark == self.mark);
        let reason: Vec<String> =
            self.summary.iter().chain(items.flat_map(|item| &item.reason)).cloned().collect();
        let sign = self.mark.map_or(String::new(), |mark| sign(mark, &reason));
        fragment(&format!(
            "<header><h1>{sign}<code>{}</code></h1>{summary}</header>\n{sections}",
            escape(&self.title)
        ))
    }

    /// For where there is no goal.
    pub fn empty_html() -> String {
        fragment(&format!("<p>{NO_GOAL}</p>"))
    }
}

fn fragment(content: &str) -> String {
    format!(
        "<style>\n{THEME}{}</style>\n<main class=\"liffig goal\">\n{content}</main>\n",
        include_str!("goal.css")
    )
}

fn sign(mark: Mark, reason: &[String]) -> String {
    let lines: Vec<String> = reason.iter().map(|line| line.replace('`', "")).collect();
    let title = if lines.is_empty() { mark.name().to_owned() } else { tooltip(&lines) };
    format!(
        "<b class=\"sign {0}\" role=\"img\" aria-label=\"{0}\" title=\"{title}\">{1}</b>",
        mark.name(),
        mark.sign()
    )
}

fn section(section: &Section, line_of: &dyn Fn(usize) -> usize) -> String {
    let items: String = section.items.iter().map(|it| item(it, line_of)).collect();
    let remark: String =
        section.remark.iter().map(|remark| format!("<p>{}</p>", with_code(remark))).collect();
    format!(
        "<section data-kind=\"{}\"><h2>{}</h2><ul>\n{items}</ul>{remark}</section>\n",
        section.kind.name(),
        with_code(&section.heading)
    )
}

fn item(item: &Item, line_of: &dyn Fn(usize) -> usize) -> String {
    let code = format!("<code>{}</code>", escape(&item.text));
    let code = match item.span {
        Some(span) => format!("<a data-line=\"{}\" tabindex=\"0\">{code}</a>", line_of(span.start)),
        None => code,
    };
    let aside: String =
        item.aside.iter().map(|aside| format!(" <small>{}</small>", with_code(aside))).collect();
    let reason: String = item.reason.iter().map(|line| format!("<p>{}</p>", with_code(line))).collect();
    let states: String = item.states.iter().map(state).collect();
    let states = if states.is_empty() { states } else { format!("<div class=\"states\">{states}</div>") };
    let (class, sign) = item.mark.map_or(("", String::new()), |mark| (mark.name(), sign(mark, &item.reason)));
    format!("<li class=\"{class}\">{sign}{code}{aside}{reason}{states}</li>\n")
}

fn state(state: &State) -> String {
    let values: Vec<String> =
        state.values.iter().map(|value| format!("<span>{}</span>", escape(value))).collect();
    format!(
        "<div class=\"state\"><h3>{}</h3><code>{}</code><div class=\"arrays\">{}</div></div>",
        state.moment.heading(),
        values.join(", "),
        state.arrays.iter().map(array).collect::<String>()
    )
}

fn array(array: &Cells) -> String {
    let row = |class: &str, head: &str, part: &dyn Fn(&Cell) -> String| {
        format!(
            "<tr class=\"{class}\"><th>{head}</th>{}</tr>",
            array.cells.iter().map(part).collect::<String>()
        )
    };
    let index = |cell: &Cell| format!("<td>{}</td>", cell.index.as_deref().unwrap_or_default());
    let value = |cell: &Cell| {
        let attributes = match cell {
            Cell { index: None, .. } => return "<td class=\"skipped\">⋯</td>".to_owned(),
            Cell { is_outside: true, .. } => " class=\"ghost\" title=\"outside the allocated range\"",
            Cell { value: None, .. } => " class=\"ghost\"",
            Cell { is_changed: true, .. } => " class=\"changed\" title=\"changed\"",
            _ => "",
        };
        format!("<td{attributes}>{}</td>", cell.value.as_deref().unwrap_or_default())
    };
    let pointers = |cell: &Cell| {
        let names: Vec<String> = cell.pointers.iter().map(|name| escape(name)).collect();
        format!("<td>{}</td>", names.join("<br>"))
    };
    let elsewhere: String =
        array.elsewhere.iter().map(|value| format!("<caption>and {value} elsewhere</caption>")).collect();
    format!(
        "<div class=\"scroll\"><table class=\"cells\">{elsewhere}{}{}{}</table></div>",
        row("indexes", "", &index),
        row("values", &escape(&array.name), &value),
        row("pointers", "", &pointers)
    )
}
