//! Writes a tree as Liffig, with no more brackets than the table in docs/language.md asks for.

use std::fmt::{self, Display, Formatter};

use super::tree::{
    Action, Body, Command, End, Expr, Label, NUMERALS, Op, Program, Slip, Triple, Type, all, type_of,
};

const COMPARISON: u8 = 7;
const ATOM: u8 = 12;

fn tightness(expr: &Expr) -> u8 {
    match expr.op {
        // These take in all that follows.
        Op::Quantified { .. } | Op::Aggregate { .. } | Op::OnlyElements => 0,
        Op::Conditional => 1,
        Op::Iff => 2,
        Op::Implies => 3,
        Op::Or => 4,
        Op::And => 5,
        Op::Not => 6,
        Op::Compare(_) | Op::Allocated | Op::Permutation | Op::Printed | Op::Sorted | Op::Member { .. } => {
            COMPARISON
        }
        Op::Arithmetic("+" | "-") => 8,
        Op::Arithmetic("^") => 11,
        Op::Arithmetic(_) => 9,
        Op::Minus | Op::Number(..0) | Op::Halves(..0) => 10,
        _ => ATOM,
    }
}

fn operand(expr: &Expr, least: u8) -> String {
    if tightness(expr) < least { format!("({expr})") } else { expr.to_string() }
}

fn joined(exprs: &[Expr], separator: &str, least: u8) -> String {
    exprs.iter().map(|expr| operand(expr, least)).collect::<Vec<_>>().join(separator)
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (args, level) = (&self.args, tightness(self));
        let same = |position: usize| operand(&args[position], level);
        let tighter = |position: usize| operand(&args[position], level + 1);
        let term = |position: usize| operand(&args[position], COMPARISON + 1);
        match &self.op {
            Op::Number(value) => write!(f, "{value}"),
            Op::Halves(count) => write!(f, "{:.1}", *count as f64 / 2.0),
            Op::Truth(value) => write!(f, "{value}"),
            Op::Variable(text)
            | Op::Label(text)
            | Op::BareCall(text)
            | Op::Prose(text)
            | Op::Numeral(text, _) => f.write_str(text),
            Op::Call(name) => write!(f, "{name}({})", joined(args, ", ", 1)),
            Op::Element => write!(f, "{}[{}]", args[0], args[1]),
            Op::Range { low_open: false, high_open: false } => write!(f, "{}..{}", term(0), term(1)),
            Op::Segment { low_open, high_open } | Op::Range { low_open, high_open } => {
                let (open, close) = (if *low_open { '(' } else { '[' }, if *high_open { ')' } else { ']' });
                let (array, low) = (joined(&args[..args.len() - 2], "", 0), args.len() - 2);
                write!(f, "{array}{open}{}..{}{close}", term(low), term(low + 1))
            }
            Op::Cell if args[1].args.len() == 1 => write!(f, "{}[{}][{}]", args[0], args[1], args[2]),
            Op::Cell | Op::Rectangle => {
                let is_open =
                    args[1..].iter().any(|side| matches!(side.op, Op::Range { high_open: true, .. }));
                let [rows, columns] = [1, 2].map(|at| match args[at].op {
                    Op::Range { .. } => joined(&args[at].args, "..", COMPARISON + 1),
                    _ => term(at),
                });
                write!(f, "{}[{rows}, {columns}{}", args[0], if is_open { ')' } else { ']' })
            }
            Op::Old => write!(f, "old({})", args[0]),
            Op::Member { is_negated } => {
                write!(f, "{} {}in {}", term(0), if *is_negated { "not " } else { "" }, args[1])
            }
            Op::Sorted => write!(f, "{} is sorted", args[0]),
            Op::Aggregate { word, binder } => {
                write!(
                    f,
                    "{word} {binder} in {}: {}",
                    args[1],
                    if *word == "count" { operand(&args[0], 5) } else { term(0) }
                )
            }
            Op::Minus => write!(f, "-{}", tighter(0)),
            Op::Arithmetic("") => write!(f, "{}{}", args[0], args[1]),
            Op::Arithmetic("^") => write!(f, "{}^{}", tighter(0), same(1)),
            Op::Arithmetic(sign) => write!(f, "{} {sign} {}", same(0), tighter(1)),
            Op::Compare(signs) => {
                f.write_str(&term(0))?;
                signs.iter().zip(1..).try_for_each(|(sign, right)| write!(f, " {sign} {}", term(right)))
            }
            Op::Not => write!(f, "not {}", same(0)),
            Op::And => f.write_str(&joined(args, " & ", level)),
            Op::Or => f.write_str(&joined(args, " or ", level)),
            Op::Implies => write!(f, "{} => {}", tighter(0), same(1)),
            Op::Iff => write!(f, "{} <=> {}", tighter(0), tighter(1)),
            Op::Conditional => write!(f, "{} ? {} : {}", tighter(0), tighter(1), same(2)),
            Op::Quantified { is_forall, binder } => {
                let range = String::from_iter(args.get(1).map(|range| format!(" in {range}")));
                write!(f, "{} {binder}{range}: {}", if *is_forall { "forall" } else { "exists" }, args[0])
            }
            Op::Allocated => write!(f, "{} is allocated", args[0]),
            Op::Permutation => write!(f, "{} is a permutation of {}", args[0], args[1]),
            Op::OnlyElements => {
                write!(f, "{} contains no elements other than {}", args[0], joined(&args[1..], ", ", ATOM))
            }
            Op::Printed => write!(f, "{} has been printed", term(0)),
            Op::Hole => f.write_str("..."),
        }
    }
}

impl Display for Command {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let args = &self.args;
        match self.action {
            Action::Assign => {
                let (targets, values) = args.split_at(args.len() / 2);
                write!(f, "{} := {}", joined(targets, ", ", 0), joined(values, ", ", 1))
            }
            Action::Step { sign, is_prefix: true } => write!(f, "{sign}{sign}{}", args[0]),
            Action::Step { sign, is_prefix: false } => write!(f, "{}{sign}{sign}", args[0]),
            Action::Choose => write!(
                f,
                "{} := any{}",
                args[0],
                String::from_iter(args.get(1).map(|it| format!(" in {it}")))
            ),
            Action::Swap => write!(f, "swap({})", joined(args, ", ", 0)),
            Action::Print => write!(f, "print {}", args[0]),
            Action::Skip => f.write_str("skip"),
            // One name in braces would be the target of a triple.
            Action::Note if args[0].args.is_empty() && !matches!(args[0].op, Op::Prose(_)) => {
                write!(f, "{{ ({}) }}", args[0])
            }
            Action::Note => write!(f, "{{ {} }}", args[0]),
            Action::Test => write!(f, "{}", args[0]),
            Action::Hole => f.write_str("..."),
        }
    }
}

fn sequence(commands: &[Command], last: Option<String>) -> String {
    let parts: Vec<String> = commands.iter().map(Command::to_string).chain(last).collect();
    if parts.is_empty() { "skip".into() } else { parts.join("; ") }
}

fn in_triple_form(triple: &Triple) -> String {
    let returns = matches!(triple.end, End::Return | End::ReturnToHole).then(|| "return".to_owned());
    let target = match triple.end {
        End::Goto(label) => label,
        End::Return => "H",
        End::Hole | End::ReturnToHole => "...",
    };
    format!("{{{}}} {} {{{target}}}", triple.source, sequence(&triple.commands, returns))
}

/// The guard, if there is one, and the rest.
fn in_liffig_form(triple: &Triple) -> (Option<&Command>, String) {
    let guard = triple.commands.first().filter(|first| first.action == Action::Test);
    let commands = &triple.commands[usize::from(guard.is_some())..];
    let end = match triple.end {
        End::Goto(label) => format!("goto {label}"),
        // A body that is only `return` would make a halt label.
        End::Return if triple.commands.is_empty() => "skip; return".into(),
        End::Return => "return".into(),
        End::Hole | End::ReturnToHole => "...".into(),
    };
    (guard, sequence(commands, Some(end)))
}

/// What the text must say for its names to be the variables that the tree means.
fn declarations(program: &Program) -> Vec<String> {
    let assigned = program.assigned();
    let declarations = program.variables().into_iter().filter_map(|name| {
        let is_shared = program.label(name).is_some() || program.def(name).is_some();
        let is_in_doubt = (is_shared || name.starts_with(char::is_uppercase)) && !assigned.contains(name);
        match type_of(name) {
            _ if let Some((ty, _)) = program.widths.get(name) => Some((name, *ty)),
            Type::Array if is_in_doubt || program.allocation(name).is_none() => Some((name, "int")),
            Type::Matrix if program.allocation(name).is_none() => Some((name, "int")),
            Type::Real => Some((name, "real")),
            Type::Boolean if is_in_doubt => Some((name, "bool")),
            Type::Integer if is_in_doubt => Some((name, "int")),
            _ => None,
        }
    });
    let brackets = |name| match type_of(name) {
        Type::Array => "[]",
        Type::Matrix => "[,]",
        _ => "",
    };
    let constants = NUMERALS.into_iter().filter(|(name, value)| {
        name.starts_with(char::is_uppercase) && program.has(|op| *op == Op::Numeral(name, *value))
    });
    let constants = constants.map(|(name, value)| format!("const {name} = {value}"));
    declarations.map(|(name, ty)| format!("var {name}: {ty}{}", brackets(name))).chain(constants).collect()
}

pub struct Text {
    /// Each with the index of the triple that stands on it.
    lines: Vec<(String, Option<usize>)>,
}

impl Text {
    pub fn new(program: &Program) -> Text {
        let mut text = Text { lines: Vec::new() };
        declarations(program).into_iter().for_each(|line| text.line(line));
        for def in &program.defs {
            let body = if def.is_bodiless { String::new() } else { format!(" = {}", def.body) };
            text.line(format!("def {}({}){body}", def.name, def.parameters.join(", ")));
        }
        program.axioms.iter().for_each(|axiom| text.line(format!("axiom {}", axiom.formula)));
        program.lemmas.iter().for_each(|lemma| text.line(format!("lemma {lemma}")));
        program.labels.iter().for_each(|label| text.block(program, label));
        let apart = program.triples.iter().enumerate().filter(|(_, triple)| triple.is_apart);
        text.lines.extend(apart.map(|(index, triple)| (in_triple_form(triple), Some(index))));
        text
    }

    fn line(&mut self, line: impl Into<String>) {
        self.lines.push((line.into(), None));
    }

    fn block(&mut self, program: &Program, label: &Label) {
        self.line(format!("{}: {}", label.name, all(label.conjuncts.clone())));
        if let Some(measure) = &label.measure {
            self.line(format!("  decreases {measure}"));
        }
        let triples = program.triples.iter().enumerate();
        let under = triples.filter(|(_, triple)| triple.source == label.name && !triple.is_apart);
        let under: Vec<_> = under.map(|(index, triple)| (index, in_liffig_form(triple))).collect();
        match (label.body, &under[..]) {
            (Body::Return, _) => self.line("  return"),
            (Body::Hole, _) => self.line("  ..."),
            (Body::Triples, []) => {}
            (Body::Triples, [(index, (None, rest))]) => self.lines.push((format!("  {rest}"), Some(*index))),
            (Body::Triples, _) => {
                for (position, (index, (guard, rest))) in under.iter().enumerate() {
                    let opening = if position == 0 { "if" } else { " |" };
                    let guard = guard.map_or("true".into(), Command::to_string);
                    self.lines.push((format!("  {opening} {guard} -> {rest}"), Some(*index)));
                }
                self.line("  fi");
            }
        }
    }

    /// Lines count from 1.
    pub fn triple_on(&self, line: usize) -> Option<usize> {
        self.lines.get(line - 1)?.1
    }
}

impl Program {
    /// Without its slip.
    pub fn as_meant(&self) -> String {
        self.written(None)
    }

    pub fn as_typed(&self) -> String {
        self.written(self.slip.as_ref())
    }

    fn written(&self, slip: Option<&Slip>) -> String {
        let text: String = Text::new(self).lines.into_iter().map(|(line, _)| line + "\n").collect();
        let text = slip.iter().fold(text, |text, slip| text.replacen(&slip.meant, &slip.typed, 1));
        self.spellings.iter().fold(text, |text, (plain, other)| text.replace(plain, other))
    }
}
