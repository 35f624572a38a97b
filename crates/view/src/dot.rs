//! The flow graph in Graphviz's language.

use super::caption::{Detail, assertion_lines};
use super::diagram::{Diagram, PlaceKind, Stroke};
use liffig_run::text::printable;

pub(crate) fn graph(diagram: &Diagram, title: &str, detail: Detail) -> String {
    let mut text = format!("digraph {} {{\n", quoted(title));
    text += "  node [fontname=\"monospace\", shape=box, style=rounded];\n  edge [fontname=\"monospace\", fontsize=11];\n";
    // A label's own name is its identifier, unless something before it has that name.
    let mut taken = std::collections::BTreeSet::new();
    let mut identifiers = Vec::new();
    for (position, place) in diagram.places.iter().enumerate() {
        let is_own = place.kind != PlaceKind::Loose && taken.insert(&place.name);
        identifiers.push(quoted(&if is_own {
            place.name.clone()
        } else {
            format!("{} {position}", place.name)
        }));
        let shape = match place.kind {
            PlaceKind::Halt => ", peripheries=2",
            PlaceKind::Loose => ", shape=ellipse, style=dashed",
            PlaceKind::Label if diagram.start == Some(position) => ", penwidth=2",
            PlaceKind::Label => "",
        };
        let faded = if place.unreachable.is_empty() { "" } else { ", color=gray45, fontcolor=gray45" };
        let label = quoted_lines(&[vec![place.name.clone()], assertion_lines(place, detail)].concat());
        let tooltip = quoted_lines(&place.tooltip());
        text += &format!("  {} [label={label}, tooltip={tooltip}{shape}{faded}];\n", identifiers[position]);
    }
    for arrow in &diagram.arrows {
        let look = arrow.mark.look();
        let (style, head) = match look.stroke {
            Stroke::Solid => ("solid", "normal"),
            Stroke::Bold => ("bold", "diamond"),
            Stroke::Dashed => ("dashed", "empty"),
            Stroke::Dotted => ("dotted", "odot"),
        };
        let label =
            quoted(&format!("{} {}", look.sign, if arrow.guard.is_empty() { "true" } else { &arrow.guard }));
        let tooltip = quoted_lines(&arrow.tooltip());
        text += &format!(
            "  {} -> {} [label={label}, tooltip={tooltip}, color=\"{colour}\", fontcolor=\"{colour}\", style={style}, arrowhead={head}];\n",
            identifiers[arrow.from],
            identifiers[arrow.to],
            colour = look.colour,
        );
    }
    text + "}\n"
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn quoted_lines(lines: &[String]) -> String {
    format!("\"{}\"", lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n"))
}

/// Graphviz reads backslash escapes, and character entities such as `&lt;`, inside strings.
fn escaped(text: &str) -> String {
    let escaped = printable(text).replace('\\', "\\\\").replace('"', "\\\"");
    let starts_entity =
        |rest: &str| rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '#').starts_with(';');
    let mut pieces = escaped.split('&');
    let first = pieces.next().unwrap_or_default();
    let rest: String =
        pieces.map(|rest| format!("&{}{rest}", if starts_entity(rest) { "amp;" } else { "" })).collect();
    format!("{first}{rest}")
}
