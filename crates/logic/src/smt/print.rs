//! Terms as SMT-LIB text. Names are escaped, so no name of the user's can be read as anything else.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::{Axis, Element, Meaning, Number, Op, Sort, Term, Theory};

/// A power with a constant exponent up to this is written out as a product.
const LONGEST_PRODUCT: i64 = 8;

/// That pairs and indexes correspond one to one.
const PAIRS: &str = "(declare-fun $pair (Int Int) Int)
(declare-fun $row (Int) Int)
(declare-fun $column (Int) Int)
(assert (forall ((i Int) (j Int)) (! (and (= ($row ($pair i j)) i) (= ($column ($pair i j)) j)) :pattern (($pair i j)))))
";
const COORDINATES: &str = "(assert (forall ((k Int)) (! (= ($pair ($row k) ($column k)) k) :pattern (($row k)) :pattern (($column k)))))\n";

pub(crate) fn term_text(term: &Term) -> String {
    let mut text = String::new();
    write_term(&mut text, term);
    text
}

pub(super) fn script(theory: &Theory, facts: &[Term]) -> String {
    let mut defined = Vec::new();
    for (_, function) in theory.used_by(facts) {
        if let Meaning::Defined { body, .. } = &function.meaning {
            defined.push((&function.head, body));
        }
    }
    let (free, laws) = (Term::free_variables(facts), super::laws::laws(theory, facts));
    let mut lines: Vec<String> = free
        .iter()
        .map(|variable| format!("(declare-const {} {})", term_text(variable), sort_text(variable.sort())))
        .collect();
    let mut declared: Vec<String> = defined.iter().map(|(head, _)| function_symbol(head)).collect();
    for application in applications(facts.iter().chain(&laws).chain(defined.iter().map(|(_, body)| *body))) {
        let symbol = function_symbol(application);
        if !declared.contains(&symbol) && written_out(application).is_none() {
            let sorts = spaced(application.args().iter().map(|arg| sort_text(arg.sort()).to_owned()));
            lines.push(format!("(declare-fun {symbol} ({sorts}) {})", sort_text(application.sort())));
            declared.push(symbol);
        }
    }
    if !defined.is_empty() {
        let heads = spaced(defined.iter().map(|(head, _)| {
            format!("({} {} {})", function_symbol(head), binders(head.args()), sort_text(head.sort()))
        }));
        let bodies = spaced(defined.iter().map(|(_, body)| term_text(body)));
        lines.push(format!("(define-funs-rec ({heads}) ({bodies}))"));
    }
    lines.extend(laws.iter().chain(facts).map(|fact| format!("(assert {})", term_text(fact))));
    with_pairs(lines.into_iter().map(|line| line + "\n").collect())
}

fn with_pairs(script: String) -> String {
    if script.contains("($row ") || script.contains("($column ") {
        [PAIRS, COORDINATES, &script].concat()
    } else if script.contains("($pair ") {
        [PAIRS, &script].concat()
    } else {
        script
    }
}

fn spaced(texts: impl Iterator<Item = String>) -> String {
    texts.collect::<Vec<_>>().join(" ")
}

/// The parts of these terms whose operation SMT-LIB lacks, each once.
fn applications<'a>(terms: impl Iterator<Item = &'a Term>) -> Vec<&'a Term> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for term in terms {
        term.walk(&mut |part| {
            if matches!(part.op(), Op::Apply(_) | Op::Fold(..) | Op::Pow | Op::Permutation | Op::SameMultiset)
                && seen.insert(part)
            {
                found.push(part);
            }
        });
    }
    found
}

fn sort_text(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Real => "Real",
        Sort::Array(Element::Bool) => "(Array Int Bool)",
        Sort::Array(Element::Int) => "(Array Int Int)",
        Sort::Array(Element::Real) => "(Array Int Real)",
        Sort::RealSet => "(Array Real Bool)",
    }
}

fn sort_letter(sort: Sort) -> char {
    match sort {
        Sort::Bool => 'b',
        Sort::Int => 'i',
        Sort::Real => 'r',
        Sort::Array(Element::Bool) => 'B',
        Sort::Array(Element::Int) => 'I',
        Sort::Array(Element::Real) => 'R',
        Sort::RealSet => 'S',
    }
}

/// The name, escaped, then its sorts: no reserved word has a `!`, and no two sorts share a symbol.
fn symbol(name: &str, sorts: impl Iterator<Item = Sort>) -> String {
    let mut symbol = String::new();
    for (position, letter) in name.chars().enumerate() {
        match letter {
            '#' => symbol.push('$'),
            'a'..='z' | 'A'..='Z' | '_' => symbol.push(letter),
            '0'..='9' | '.' if position > 0 => symbol.push(letter),
            _ => drop(write!(symbol, "%{:x}%", u32::from(letter))),
        }
    }
    symbol.push('!');
    symbol.extend(sorts.map(sort_letter));
    symbol
}

fn function_symbol(application: &Term) -> String {
    let name = match application.op() {
        Op::Apply(name) => &**name,
        Op::Fold(combiner, body) => &format!("#{combiner:?}.{:x}", body.0.fingerprint()),
        Op::Pow => "#power",
        _ => "#permutation",
    };
    symbol(name, application.args().iter().map(Term::sort).chain([application.sort()])) + "!"
}

fn binders(variables: &[Term]) -> String {
    let each =
        variables.iter().map(|variable| format!("({} {})", term_text(variable), sort_text(variable.sort())));
    format!("({})", spaced(each))
}

pub(super) fn written_out(power: &Term) -> Option<Term> {
    let (Op::Pow, [base, exponent]) = power.parts() else { return None };
    let count = exponent.as_number()?.to_i64().filter(|count| (0..=LONGEST_PRODUCT).contains(count))?;
    // A tower of powers would grow exponentially.
    let is_tower = base.any(&mut |part| *part.op() == Op::Pow);
    (!is_tower).then(|| {
        (0..count).map(|_| base.clone()).reduce(|a, b| a.times(&b)).unwrap_or(Term::int(1).cast(base.sort()))
    })
}

fn number_text(number: &Number, sort: Sort) -> String {
    let denominator = number.denominator();
    match sort {
        _ if number.is_negative() => format!("(- {})", number_text(&number.abs(), sort)),
        Sort::Real if number.is_integer() => format!("{number}.0"),
        Sort::Real => format!("(/ {}.0 {denominator}.0)", number * &denominator),
        _ => number.to_string(),
    }
}

fn write_term(text: &mut String, term: &Term) {
    if let Some(product) = written_out(term) {
        return write_term(text, &product);
    }
    let mut args = term.args();
    let operator = match term.op() {
        Op::Bool(truth) => truth.to_string(),
        Op::Number(number) => number_text(number, term.sort()),
        Op::Variable(name) => symbol(name, std::iter::once(term.sort())),
        Op::Apply(_) | Op::Fold(..) | Op::Pow | Op::Permutation | Op::SameMultiset => function_symbol(term),
        Op::Forall | Op::Exists => {
            let (variables, body) = args.split_at(args.len() - 1);
            args = body;
            format!("{} {}", if *term.op() == Op::Forall { "forall" } else { "exists" }, binders(variables))
        }
        Op::Opaque(_, number) => format!("opaque{number}"),
        Op::Not => "not".into(),
        Op::And => "and".into(),
        Op::Or => "or".into(),
        Op::Ite => "ite".into(),
        Op::Eq => "=".into(),
        Op::Le => "<=".into(),
        Op::Lt => "<".into(),
        Op::Add => "+".into(),
        Op::Mul => "*".into(),
        Op::Div if term.sort() == Sort::Real => "/".into(),
        Op::Div => "div".into(),
        Op::Mod => "mod".into(),
        Op::ToReal => "to_real".into(),
        Op::Select => "select".into(),
        Op::Store => "store".into(),
        Op::Pair => "$pair".into(),
        Op::Coordinate(Axis::Row) => "$row".into(),
        Op::Coordinate(Axis::Column) => "$column".into(),
    };
    if args.is_empty() {
        return text.push_str(&operator);
    }
    text.push('(');
    text.push_str(&operator);
    for arg in args {
        text.push(' ');
        write_term(text, arg);
    }
    text.push(')');
}
