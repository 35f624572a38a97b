//! What the goal view holds. In headings, remarks and reasons, backticks enclose code.

use liffig_check::Status;
use liffig_syntax::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct GoalView {
    /// The triple, or the label's name.
    pub span: Span,
    /// Liffig text: the triple in triple form, or the label with its assertion.
    pub title: String,
    /// Of a triple.
    pub mark: Option<Mark>,
    pub summary: Vec<String>,
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    pub kind: SectionKind,
    pub heading: String,
    pub items: Vec<Item>,
    /// Follows the items, or stands for them.
    pub remark: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionKind {
    Known,
    /// The safety conditions and notes of a triple.
    Conditions,
    /// The conjuncts of its target.
    Target,
    /// At a hole, what is still to be established.
    Open,
    /// At a hole, what holds already.
    Kept,
    Coverage,
    Outgoing,
    Incoming,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// Liffig text.
    pub text: String,
    pub mark: Option<Mark>,
    /// Where it is written.
    pub span: Option<Span>,
    /// Where it comes from, such as the `def` that it is part of.
    pub aside: Option<String>,
    /// Why it has its mark.
    pub reason: Vec<String>,
    pub states: Vec<State>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Proved,
    /// Only with a confirmed state.
    False,
    Unproved,
    Pending,
    /// A triple with a hole or an error.
    Unfinished,
    /// For a hole to establish.
    Open,
    Gap,
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub moment: Moment,
    /// All but the arrays that are drawn, each as `n = 3`.
    pub values: Vec<String>,
    pub arrays: Vec<Cells>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Before,
    After,
    /// The input of a run that fails here.
    Input,
    /// No guard holds.
    Stuck,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cells {
    pub name: String,
    pub cells: Vec<Cell>,
    /// What the other cells hold, where that matters.
    pub elsewhere: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// `None` for a stretch of cells that is left out.
    pub index: Option<String>,
    /// `None` for a cell that is drawn only because a variable points at it.
    pub value: Option<String>,
    /// The index variables that have this index as their value.
    pub pointers: Vec<String>,
    /// It is not in the allocated range.
    pub is_outside: bool,
    /// It held something else before.
    pub is_changed: bool,
}

impl GoalView {
    /// Whether a later look, or one with the solver, may decide more.
    pub fn is_pending(&self) -> bool {
        self.sections.iter().flat_map(|section| &section.items).any(|item| item.mark == Some(Mark::Pending))
    }
}

impl Section {
    pub(super) fn new(kind: SectionKind, heading: impl Into<String>) -> Section {
        Section { kind, heading: heading.into(), items: Vec::new(), remark: None }
    }

    pub(super) fn remark(self, remark: impl Into<String>) -> Section {
        Section { remark: Some(remark.into()), ..self }
    }
}

impl Item {
    pub(super) fn new(text: String, mark: Option<Mark>) -> Item {
        Item { text, mark, span: None, aside: None, reason: Vec::new(), states: Vec::new() }
    }

    pub(super) fn because(mut self, reason: impl Into<String>) -> Item {
        self.reason.push(reason.into());
        self
    }
}

impl SectionKind {
    pub fn name(self) -> &'static str {
        match self {
            SectionKind::Known => "known",
            SectionKind::Conditions => "conditions",
            SectionKind::Target => "target",
            SectionKind::Open => "open",
            SectionKind::Kept => "kept",
            SectionKind::Coverage => "coverage",
            SectionKind::Outgoing => "outgoing",
            SectionKind::Incoming => "incoming",
        }
    }
}

impl From<Status> for Mark {
    fn from(status: Status) -> Mark {
        match status {
            Status::Proved => Mark::Proved,
            Status::False => Mark::False,
            Status::Unproved => Mark::Unproved,
            Status::Unfinished => Mark::Unfinished,
            Status::Pending => Mark::Pending,
        }
    }
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Mark::Proved => "proved",
            Mark::False => "false",
            Mark::Unproved => "unproved",
            Mark::Pending => "pending",
            Mark::Unfinished => "unfinished",
            Mark::Open => "open",
            Mark::Gap => "gap",
        }
    }

    pub fn sign(self) -> char {
        match self {
            Mark::Proved => '✓',
            Mark::False => '✗',
            Mark::Unproved | Mark::Pending | Mark::Open => '?',
            Mark::Unfinished => '…',
            Mark::Gap => '○',
        }
    }
}

impl Moment {
    pub fn name(self) -> &'static str {
        match self {
            Moment::Before => "before",
            Moment::After => "after",
            Moment::Input => "input",
            Moment::Stuck => "stuck",
        }
    }

    pub(super) fn heading(self) -> &'static str {
        match self {
            Moment::Before => "Before",
            Moment::After => "After",
            Moment::Input => "Failing input",
            Moment::Stuck => "Stuck with",
        }
    }
}

/// For where [`super::goal`] has nothing to show.
pub const NO_GOAL: &str = "Put the cursor on a triple or a label to see its goal.";
