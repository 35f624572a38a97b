//! The words of the comments above a file and above each function.

use liffig_run::flow::is_array;
use liffig_run::start::Start;
use liffig_run::text;
use liffig_syntax::{BinaryOp, Expr, ExprKind, Segment, Variable, print};

use super::Plan;

impl Plan<'_> {
    /// Of the whole file, if this is its first program.
    pub fn verdict(&self) -> String {
        format!(
            "Verdict: {} ({}).",
            self.report.verdict.name(),
            liffig_check::tally(self.program, self.report)
        )
    }

    /// `is_from_zero` says which arrays have no cells before cell 0.
    pub fn contract(&self, is_from_zero: impl Fn(&Variable) -> bool) -> Vec<String> {
        let program = self.program;
        let mut lines = Vec::from_iter(program.procedure.as_ref().map(|it| text::one_line(program, it.span)));
        for (word, label) in [("Requires", Some(self.start)), ("Ensures", program.halt)] {
            let assertion = label.map(|it| text::one_line(program, program.labels[it].assertion.span));
            lines.extend(assertion.map(|assertion| format!("{word}: {assertion}")));
        }
        let start = Start::new(program, self.start);
        for array in self.parameters().into_iter().filter(|it| is_array(it)) {
            let need = match start.range(array) {
                None if is_from_zero(array) => {
                    "every cell that is used, and none has a negative index".into()
                }
                None => "every cell that is used".into(),
                Some(range) => {
                    let units: &[&str] =
                        if array.ty.is_matrix() { &["rows", "columns"] } else { &["elements"] };
                    let sides = range.sides().into_iter().zip(units);
                    let sizes = sides.map(|(side, unit)| self.size(&side, unit, is_from_zero(array)));
                    sizes.collect::<Vec<_>>().join(", and ")
                }
            };
            lines.push(text::printable(&format!("Size: {} needs {need}", array.name)));
        }
        let ending = if self.report.terminates { "terminates" } else { "termination not shown" };
        lines.push(format!("Verdict: {}; {ending}", self.report.verdict.name()));
        lines
    }

    fn size(&self, side: &Segment, unit: &str, is_from_zero: bool) -> String {
        let end = match &side.high.kind {
            _ if side.high_open => side.high.clone(),
            ExprKind::Binary(BinaryOp::Sub, end, one) if one.same(&Expr::integer(1)) => (**end).clone(),
            ExprKind::Number(last) if let Ok(last) = last.parse::<i32>() => {
                Expr::integer(i64::from(last) + 1)
            }
            _ => Expr::binary(side.high.clone(), BinaryOp::Add, Expr::integer(1)),
        };
        let first = liffig_run::start::first_index(side);
        let size = format!("at least {} {unit}", print(&end, self.program));
        match (&side.low.kind, print(&first, self.program)) {
            (ExprKind::Number(_), _) => size,
            (_, first) if is_from_zero => format!("{size}, with {first} >= 0"),
            (_, first) => format!("{size}, of which those from index {first} are used"),
        }
    }
}
