//! A trace as a table, whose rows can be written while the program runs.

use crate::Bindings;
use liffig_syntax::Program;
use unicode_width::UnicodeWidthStr;

pub struct TraceTable {
    label_width: usize,
}

impl TraceTable {
    pub fn new(program: &Program) -> TraceTable {
        let callees = program.callees.iter().filter(|_| program.calls().next().is_some());
        let in_callees = callees.flat_map(|it| {
            it.labels.iter().filter_map(|label| Some(it.name()?.width() + 1 + label.name.width()))
        });
        TraceTable {
            label_width: program
                .labels
                .iter()
                .map(|label| label.name.width())
                .chain(in_callees)
                .fold("label".len(), usize::max),
        }
    }

    /// The row of step 0 comes with the heading.
    pub fn row(&self, step: u64, label: &str, changes: &Bindings) -> String {
        let heading = if step == 0 { self.line("step", "label", "changes") + "\n" } else { String::new() };
        heading + &self.line(&step.to_string(), label, &changes.to_string())
    }

    fn line(&self, step: &str, label: &str, changes: &str) -> String {
        let padding = " ".repeat(self.label_width.saturating_sub(label.width()));
        format!("{step:>4}  {label}{padding}  {changes}").trim_end().to_string()
    }
}
