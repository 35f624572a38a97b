//! Generated from tree-sitter-liffig/words.js. Do not edit.

/// Each reserved word, with its plain spelling.
pub const KEYWORDS: &[(&str, &str)] = &[
    ("if", "if"), ("fi", "fi"), ("ﬁ", "fi"), ("goto", "goto"), ("return", "return"), ("skip", "skip"),
    ("print", "print"), ("swap", "swap"), ("decreases", "decreases"), ("def", "def"), ("axiom", "axiom"),
    ("var", "var"), ("const", "const"), ("or", "or"), ("and", "and"), ("not", "not"), ("mod", "mod"),
    ("forall", "forall"), ("exists", "exists"), ("true", "true"), ("false", "false"),
];
/// Each symbol, with its plain spelling, in descending order.
pub const SYMBOLS: &[(&str, &str)] = &[
    ("⩾", ">="), ("⩽", "<="), ("⟺", "<=>"), ("⟹", "=>"), ("▯", "▯"), ("⋅", "*"), ("≥", ">="), ("≤", "<="),
    ("≠", "!="), ("≔", ":="), ("∨", "||"), ("∧", "&"), ("∗", "*"), ("−−", "--"), ("−—", "--"), ("−–", "--"),
    ("−>", "->"), ("−-", "--"), ("−", "-"), ("∈", "in"), ("∃", "exists"), ("∀", "forall"), ("⇔", "<=>"),
    ("⇒", "=>"), ("↔", "<=>"), ("→", "->"), ("…", "..."), ("—−", "--"), ("——", "--"), ("—–", "--"),
    ("—>", "->"), ("—-", "--"), ("–−", "--"), ("–—", "--"), ("––", "--"), ("–>", "->"), ("–-", "--"),
    ("–", "-"), ("ˆ", "^"), ("÷", "/"), ("×", "*"), ("·", "*"), ("¬", "!"), ("}", "}"), ("||", "||"),
    ("|", "|"), ("{", "{"), ("^", "^"), ("]", "]"), ("[", "["), ("?", "?"), (">=", ">="), (">", ">"),
    ("=>", "=>"), ("==", "="), ("=", "="), ("<>", "!="), ("<=>", "<=>"), ("<=", "<="), ("<", "<"), (";", ";"),
    (":=", ":="), (":", ":"), ("/", "/"), ("...", "..."), ("..", ".."), (".", "."), ("-−", "--"),
    ("-—", "--"), ("-–", "--"), ("->", "->"), ("--", "--"), ("-", "-"), (",", ","), ("++", "++"), ("+", "+"),
    ("*", "*"), (")", ")"), ("(", "("), ("&&", "&"), ("&", "&"), ("%", "%"), ("!=", "!="), ("!", "!"),
];
/// The spellings that carry on the formula of the line above.
pub const CONTINUING: &[&str] = &[
    "<=>", "⇔", "↔", "⟺", "=>", "⇒", "⟹", "→", "or", "||", "∨", "|", "and", "&", "&&", "∧", "=", "==", "!=",
    "<>", "≠", "<", "<=", "≤", "⩽", ">", ">=", "≥", "⩾", "+", "?", ":",
];
/// The spellings of `->` that mean `=>` where no guard ends.
pub const IMPLYING_ARROWS: &[&str] = &["→"];
/// Symbols that Unicode would allow in a name.
pub const LETTER_LIKE: &[char] = &['·', 'ˆ'];
/// Each formal phrase, with its plain spelling.
pub const PHRASES: &[(&str, &str)] = &[
    ("is allocated", "is allocated"), ("allocated", "is allocated"), ("is sorted", "is sorted"),
    ("has been printed", "has been printed"), ("is a permutation of", "is a permutation of"),
    ("is permutation of", "is a permutation of"), ("is a perm. of", "is a permutation of"),
    ("is perm. of", "is a permutation of"),
    ("contains no elements\nother\nthan", "contains no elements\nother\nthan"), ("for all", "for all"),
    ("there exists", "there exists"), ("there exist", "there exists"), ("such\nthat", "such\nthat"),
    ("with", "with"),
];
/// What starts a declaration. From here on, all spellings are plain.
pub const DECLARATIONS: &[&str] = &["def", "axiom", "var", "const"];
/// What starts a declaration where it could not be a name.
pub const ITEMS: &[&str] = &["lemma", "proc"];
/// The words that start a command.
pub const COMMANDS: &[&str] = &["goto", "return", "skip", "print", "swap"];
/// What starts a line of a body.
pub const BODY_STARTS: &[&str] = &[
    "if", "fi", "goto", "return", "skip", "print", "swap", "decreases", "++", "--",
];
/// What stands between two operands.
pub const INFIX: &[&str] = &[
    "<=>", "=>", "or", "||", "|", "and", "&", "=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "mod", "%",
    "^", "?", "in", "..",
];
/// The built-in functions.
pub const BUILTINS: &[&str] = &["even", "odd", "abs", "min", "max", "sum", "product", "old"];
/// The operators on formulas.
pub const CONNECTIVES: &[&str] = &["<=>", "=>", "or", "||", "|", "and", "&", "not", "!"];
