//! What other notations write, and what Liffig has for it. [`super::pattern`] explains the rows.
//!
//! The first row that matches is applied first. None may match text that is Liffig already.
//! `a_length` stands for the length of `a` until [`super::linked`] finds its allocated range.

use std::sync::LazyLock;

use super::pattern::{Row, Rule, compile};

pub(super) static FORMULAS: LazyLock<Vec<Rule>> = LazyLock::new(|| compile(FORMULA_ROWS));
pub(super) static COMMANDS: LazyLock<Vec<Rule>> = LazyLock::new(|| compile(COMMAND_ROWS));
pub(super) static DECLARATIONS: LazyLock<Vec<Rule>> = LazyLock::new(|| compile(DECLARATION_ROWS));
pub(super) static CALLS: LazyLock<Vec<Rule>> = LazyLock::new(|| compile(CALL_ROWS));

const IMPLIES: &str = "`=>` for \"implies\"";
const CONDITIONAL: &str = "`c ? e : f` for a choice between values";
const DIVIDES: &str = "`n mod d = 0` for \"d divides n\"";
const QUOTIENT: &str = "`/`, which on integers gives the quotient";
const PRODUCT: &str = "`*` between factors";
const PARITY: &str = "`even(x)` or `odd(x)`";
const SIGN: &str = "a comparison with 0";
const LENGTH: &str = "a name for the length, as `n` is in `a[0..n) is allocated`";
const SLICE: &str = "a segment with both bounds: `a[i..j)` leaves out `j`, and `a[i..j]` includes it";
const RANGE: &str = "a range: `[i..j)` leaves out `j`, and `i..j` includes it";
const WHOLE: &str = "a segment with its bounds, such as `a[0..n)`";
const EACH: &str = "one array in each phrase, with `&` between the phrases";
const SORTED: &str = "`a[i..j) is sorted`";
const QUANTIFIER: &str = "a quantifier such as `forall k in [0..n): P`";
const AGGREGATE: &str = "an aggregate such as `sum k in [0..n): e`";
const SHIFT: &str = "a product or quotient with a power of 2";
const CONGRUENCE: &str = "`(x - y) mod m = 0` for a congruence";
const EXTREME: &str = "`max(x, y)` or `min(x, y)`";
const MEMBER: &str = "`in` or `not in`";
const OLD: &str = "`old(x)` for the value at the start";

#[rustfmt::skip]
const FORMULA_ROWS: &[Row] = &[
    ("START requires¦ensures¦invariant¦assert¦assume REST", "$1", "only the formula"),
    // Connectives and comparisons
    ("<==>¦<->¦iff¦⟷", "<=>", "`<=>` for \"if and only if\""),
    ("if and only if", "<=>", "`<=>` for \"if and only if\""),
    ("==>¦-->¦implies¦⟶¦⊃", "=>", IMPLIES),
    ("START ANY <==¦⇐¦⟸ REST", "@2 => @1", "`=>`, with the premise first"),
    ("( ANY <==¦⇐¦⟸ REST", "(@2 => @1", "`=>`, with the premise first"),
    ("TERM ≡¦= TERM ( mod TERM )", "($1 - @2) mod @3 = 0", CONGRUENCE),
    ("START TERM ≡ TERM END", "$1 = $2", "`=` between terms, or `<=>` between formulas"),
    ("===", "=", "`=`"),
    ("≡", "<=>", "`<=>` between formulas, or `=` between terms"),
    ("=/=¦!==¦/=¦~=", "!=", "`!=`"),
    ("≦", "<=", "`<=`"),
    ("≧", ">=", "`>=`"),
    ("/\\¦cand", "&", "`&`, which stops early"),
    ("\\/¦cor", "or", "`or`, which stops early"),
    ("and then", "&", "`&`, which stops early"),
    ("or else", "or", "`or`, which stops early"),
    ("OPERAND ~", "!", "`not` or `!`"),
    ("RELATION xor¦⊕¦≢ RELATION", "@1 != @2", "`!=` between formulas for \"exclusive or\""),
    ("∉", "not in", MEMBER),
    ("!in¦notin", "not in", MEMBER),
    ("CONJUNCT TERM , TERM COMPARES TERM", "$1 $3 $4 & $2 $3 $4", "one comparison for each term"),
    ("CONJUNCT TERM , TERM , TERM COMPARES TERM", "$1 $4 $5 & $2 $4 $5 & $3 $4 $5", "one comparison for each term"),
    // Signs around and after a term
    ("\\old", "old", OLD),
    ("NAME GLUED @pre¦~", "old($1)", OLD),
    ("NAME GLUED . length¦Length¦size¦len¦Count¦count ( )", "$1_length", LENGTH),
    ("NAME GLUED . length¦Length¦size¦len¦Count¦count", "$1_length", LENGTH),
    ("OPERAND # GLUED NAME", "$1_length", LENGTH),
    ("NAME GLUED . GLUED ( ANY )", "$1[$2]", "`a[i]` for an element, or `f(x)` for a call"),
    ("NAME GLUED . GLUED PRIMARY", "$1[$2]", "`a[i]` for an element, or `f(x)` for a call"),
    ("NUMBER GLUED PRIMARY", "$1*$2", PRODUCT),
    (") GLUED (", ")*(", PRODUCT),
    ("OPERAND | TERM |", "abs($1)", "`abs(x)` for an absolute value, or a name for an array's length"),
    ("⌊ TERM ⌋", "~$1", QUOTIENT),
    ("⌈ TERM ⌉", "~-(-$1)", "`-(-x/d)` for a quotient that is rounded up"),
    ("PRIMARY GLUED !", "(product $k in 1..$1: $k)", "`product k in 1..n: k` for a factorial"),
    ("**", "^", "`^` for a power"),
    ("div¦DIV", "/", QUOTIENT),
    ("TERM << TERM", "~@1 * 2^@2", SHIFT),
    ("TERM >> TERM", "~@1 / 2^@2", SHIFT),
    ("TERM max¦↑ TERM", "max($1, $2)", EXTREME),
    ("TERM min¦↓ TERM", "min($1, $2)", EXTREME),
    // Segments and ranges
    ("NAME [ TERM : TERM ]", "$1[$2..$3)", SLICE),
    ("NAME [ :¦.. TERM ]¦)", "$1[0..$2)", SLICE),
    ("NAME [ TERM :¦.. ]¦)", "$1[$2..$1_length)", SLICE),
    ("NAME [ :¦.. ]", "$1[0..$1_length)", SLICE),
    ("NAME [ TERM ... TERM", "$1[$2..$3", SLICE),
    ("in range ( TERM )", "in [0..$1)", RANGE),
    ("in range ( TERM , TERM )", "in [$1..$2)", RANGE),
    ("in TERM ..<¦until TERM", "in [$1..$2)", RANGE),
    ("in TERM ..=¦...¦to TERM", "in $1..$2", RANGE),
    ("in [ TERM , TERM )", "in [$1..$2)", RANGE),
    ("in [ TERM , TERM ]", "in $1..$2", RANGE),
    ("in { TERM .. TERM }", "in $1..$2", RANGE),
    ("TERM is between TERM and TERM", "$2 <= $1 <= $3", "`lo <= x <= hi`"),
    // Binding
    ("all ( ANY for NAME in ANY if ANY )", "(forall $2 in $3: @4 => @1)", QUANTIFIER),
    ("any ( ANY for NAME in ANY if ANY )", "(exists $2 in $3: @4 & @1)", QUANTIFIER),
    ("sum ( ANY for NAME in ANY if ANY )", "(sum $2 in $3: ($4 ? $1 : 0))", AGGREGATE),
    ("all ( ANY for NAME in ANY )", "(forall $2 in $3: $1)", QUANTIFIER),
    ("any ( ANY for NAME in ANY )", "(exists $2 in $3: $1)", QUANTIFIER),
    ("sum ( ANY for NAME in ANY )", "(sum $2 in $3: $1)", AGGREGATE),
    ("max ( ANY for NAME in ANY )", "(max $2 in $3: $1)", AGGREGATE),
    ("min ( ANY for NAME in ANY )", "(min $2 in $3: $1)", AGGREGATE),
    ("CONJUNCT RELATION for all¦each¦every NAME in RELATION", "~forall $2 in $3: $1", QUANTIFIER),
    ("CONJUNCT RELATION for some NAME in RELATION", "~exists $2 in $3: $1", QUANTIFIER),
    ("\\forall", "forall", QUANTIFIER),
    ("\\exists", "exists", QUANTIFIER),
    ("for each¦every¦any", "forall", QUANTIFIER),
    ("for some", "exists", QUANTIFIER),
    ("OPERAND exist", "exists", QUANTIFIER),
    ("∑_¦Σ_¦sum_ { NAME = TERM } ^ { TERM }", "sum $1 in $2..$3:", AGGREGATE),
    ("∑_¦Σ_¦sum_ { NAME = TERM } ^ PRIMARY", "sum $1 in $2..$3:", AGGREGATE),
    ("∑¦Σ¦sum NAME = TERM to¦.. TERM :¦of", "sum $1 in $2..$3:", AGGREGATE),
    ("∑¦Σ NAME in", "sum $1 in", AGGREGATE),
    ("∏¦Π¦prod NAME in", "product $1 in", AGGREGATE),
    ("∑¦Σ SEGMENT", "sum($1)", AGGREGATE),
    ("∏¦Π SEGMENT", "product($1)", AGGREGATE),
    ("sum of SEGMENT", "sum($1)", AGGREGATE),
    // Choice between values
    ("OPERAND if ANY then ANY else ANY fi", "~$1 ? $2 : $3", CONDITIONAL),
    ("OPERAND if ANY then TERM else TERM &", "($1 ? $2 : $3) &", CONDITIONAL),
    ("OPERAND if ANY then ANY else REST", "~$1 ? $2 : $3", CONDITIONAL),
    ("OPERAND if ANY then REST", "~$1 => $2", IMPLIES),
    ("TERM if ANY else TERM &", "($2 ? $1 : $3) &", CONDITIONAL),
    ("TERM if ANY else REST", "~$2 ? $1 : $3", CONDITIONAL),
    // Phrases
    ("TERM divides¦∣ TERM", "@2 mod @1 = 0", DIVIDES),
    ("TERM ∤ TERM", "@2 mod @1 != 0", DIVIDES),
    ("TERM does not divide TERM", "@2 mod @1 != 0", DIVIDES),
    ("TERM is divisible by TERM", "@1 mod @2 = 0", DIVIDES),
    ("TERM is a multiple of TERM", "@1 mod @2 = 0", DIVIDES),
    ("TERM is even", "even($1)", PARITY),
    ("TERM is odd", "odd($1)", PARITY),
    ("TERM is not even", "odd($1)", PARITY),
    ("TERM is not odd", "even($1)", PARITY),
    ("OPERAND even NAME CONNECTS", "even($1)", PARITY),
    ("OPERAND odd NAME CONNECTS", "odd($1)", PARITY),
    ("NUMBER LETTER", "$1*$2", PRODUCT),
    ("TERM is positive", "$1 > 0", SIGN),
    ("TERM is negative", "$1 < 0", SIGN),
    ("TERM is nonnegative¦non-negative", "$1 >= 0", SIGN),
    ("TERM is nonzero¦non-zero", "$1 != 0", SIGN),
    ("SEGMENT are allocated", "$1 is allocated", EACH),
    ("SEGMENT are sorted", "$1 is sorted", EACH),
    ("SEGMENT ,¦and SEGMENT is allocated", "$1 is allocated & $2 is allocated", EACH),
    ("SEGMENT , and SEGMENT is allocated", "$1 is allocated & $2 is allocated", EACH),
    ("SEGMENT , SEGMENT allocated", "$1 is allocated & $2 is allocated", EACH),
    ("SEGMENT ,¦and SEGMENT is sorted", "$1 is sorted & $2 is sorted", EACH),
    ("SEGMENT sorted", "$1 is sorted", SORTED),
    ("SEGMENT is ascending¦nondecreasing¦non-decreasing", "$1 is sorted", SORTED),
    ("OPERAND NAME is sorted", "$1[0..$1_length) is sorted", WHOLE),
    ("in LOWER CONNECTS", "in $1[0..$1_length)", WHOLE),
];

const ASSIGNS: &str = "`:=` with the whole new value";
const EXCHANGE: &str = "`x, y := y, x` to exchange two variables, or `swap(a, i, j)` for two elements";
const NOTE: &str = "a note, `{ P }`, for a formula to be checked here";

#[rustfmt::skip]
const COMMAND_ROWS: &[Row] = &[
    ("START TERM += REST", "$1 := $1 + $2", ASSIGNS),
    ("START TERM -= REST", "$1 := $1 - @2", ASSIGNS),
    ("START TERM *= REST", "$1 := $1 * @2", ASSIGNS),
    ("START TERM /= REST", "$1 := $1 / @2", ASSIGNS),
    ("START TERM %= REST", "$1 := $1 mod @2", ASSIGNS),
    ("START TERM **= REST", "$1 := $1^@2", ASSIGNS),
    ("START TERM <<= REST", "$1 := $1 * 2^@2", ASSIGNS),
    ("START TERM >>= REST", "$1 := $1 / 2^@2", ASSIGNS),
    ("START TERM &=¦&&= REST", "$1 := $1 & @2", ASSIGNS),
    ("START TERM |=¦||= REST", "$1 := $1 or @2", ASSIGNS),
    ("START TERM <->¦↔¦:=: TERM END", "$1, $2 := $2, $1", EXCHANGE),
    ("START swap NAME ,¦and¦with NAME END", "$1, $2 := $2, $1", EXCHANGE),
    ("START NAME : swap ( ANY )", "swap($1, $2)", EXCHANGE),
    ("←¦⟵", ":=", "`:=`"),
    ("START ( ANY ) :=¦= ( ANY ) END", "$1 := $2", "`x, y := e, f`, with no brackets"),
    ("START let¦int¦set NAME :=¦=", "$1 :=", "only the assignment: a variable needs no declaration"),
    ("START var NAME : ANY :=¦=", "$1 :=", "only the assignment: a variable needs no declaration"),
    ("START var ANY :=¦=", "$1 :=", "only the assignment: a variable needs no declaration"),
    ("START NAME := * END", "$1 := any", "`any` for some value"),
    ("START havoc NAME END", "$1 := any", "`any` for some value"),
    ("START assert¦invariant REST END", "{ $1 }", NOTE),
    ("START pass¦nop END", "skip", "`skip`"),
    ("START halt¦stop¦exit END", "return", "`return`"),
    ("START call NAME (", "$1(", "only the call"),
    (", & NAME", ", $1", "only the variable, for a result"),
    ("( & NAME", "($1", "only the variable, for a result"),
];

const DEF: &str = "`def f(x) = e`, whose types are inferred";
const CONST: &str = "`const N = 5`, one on each line";
const VAR: &str = "a declaration such as `var x: int` or `var a: int[]`";

#[rustfmt::skip]
const DECLARATION_ROWS: &[Row] = &[
    ("START ghost¦pure¦recursive¦static ANY END", "$1", DEF),
    ("START function¦predicate¦func¦fun¦fn¦define¦let NAME (", "def $1(", DEF),
    ("START predicate¦define NAME", "def $1", DEF),
    ("START method¦procedure¦void NAME", "proc $1", "`proc`"),
    ("START proc NAME ( ANY ) returns ( NAME", "proc $1($2, *$3", "a result parameter, such as `*r`"),
    ("( int NAME [ ]", "($1: int[]", VAR),
    (", int NAME [ ]", ", $1: int[]", VAR),
    ("( int NAME", "($1: int", VAR),
    (", int NAME", ", $1: int", VAR),
    ("START theorem¦corollary¦proposition¦claim¦Lemma¦Theorem", "lemma", "`lemma`"),
    ("START assume¦postulate", "axiom", "`axiom`"),
    ("START def ANY requires¦reads¦decreases ANY {", "def $1 {", DEF),
    ("START def NAME ( ANY : NAME [ ]", "def $1($2", DEF),
    ("START def NAME ( ANY : NAME < NAME >", "def $1($2", DEF),
    ("START def NAME ( ANY : NAME", "def $1($2", DEF),
    ("START def PRIMARY :¦-> NAME =¦:=", "def $1 =", DEF),
    ("START def PRIMARY :¦-> NAME { ANY } END", "def $1 = $3", DEF),
    ("START def PRIMARY { ANY } END", "def $1 = $2", DEF),
    ("START def PRIMARY : return", "def $1 =", DEF),
    ("START def PRIMARY -> NAME : return", "def $1 =", DEF),
    ("START def PRIMARY ≡¦≜¦≝¦<=>¦is", "def $1 =", DEF),
    ("START # define NAME ANY END", "const $1 = $2", CONST),
    ("START let¦constant¦final¦con NAME", "const $1", CONST),
    ("START const int¦real¦bool NAME", "const $1", CONST),
    ("START const NAME : NAME =¦:=", "const $1 =", CONST),
    ("const NAME =¦:= REST ,¦; NAME =¦:=", "const $1 = $2\nconst $3 =", CONST),
    ("START int NAME [ ] END", "var $1: int[]", VAR),
    ("START int ANY END", "var $1: int", VAR),
    ("START bool¦boolean ANY END", "var $1: bool", VAR),
    ("START real¦double¦float ANY END", "var $1: real", VAR),
    (": array¦seq¦list¦vector¦Vec < NAME >", ": $1[]", VAR),
    (": array of NAME", ": $1[]", VAR),
    (": array [ ANY ]¦) of NAME", ": $2[]", VAR),
    (": list¦List [ NAME ]", ": $1[]", VAR),
    ("var ANY : PRIMARY ,¦; NAME", "var $1: $2\nvar $3", "one type on each line"),
    ("START ANY ; END", "$1", "no `;` after a declaration"),
];

/// These parse, so they are tried only on a call that has been refused.
#[rustfmt::skip]
const CALL_ROWS: &[Row] = &[
    ("swap ( TARGET , TARGET )", "$1, $2 := $2, $1", EXCHANGE),
    ("inc¦Inc¦INC ( TARGET )", "++$1", "`++`"),
    ("dec¦Dec¦DEC ( TARGET )", "--$1", "`--`"),
    ("assert ( ANY )", "{ $1 }", NOTE),
    ("rndm¦random¦randint ( ANY , ANY )", "any in $1..$2", "`any in lo..hi` for a choice"),
    ("len¦length¦size ( NAME )", "$1_length", LENGTH),
    ("pow¦power ( ANY , ANY )", "~@1^@2", "`^` for a power"),
    ("sqr¦square ( ANY )", "~@1^2", "`^` for a power"),
    ("div ( ANY , ANY )", "~@1 / @2", QUOTIENT),
    ("floor ( PRIMARY / PRIMARY )", "~$1/$2", QUOTIENT),
    ("divides ( ANY , ANY )", "~@2 mod @1 = 0", DIVIDES),
    ("implies ( ANY , ANY )", "~@1 => @2", IMPLIES),
    ("ite ( ANY , ANY , ANY )", "~$1 ? $2 : $3", CONDITIONAL),
    ("sorted ( SEGMENT )", "$1 is sorted", SORTED),
    ("sorted ( NAME )", "$1[0..$1_length) is sorted", SORTED),
    ("perm¦permutation ( PRIMARY , PRIMARY )", "$1 is a permutation of $2", "`a is a permutation of b`"),
    ("multiset ( PRIMARY ) = multiset ( PRIMARY )", "$1 is a permutation of $2", "`a is a permutation of b`"),
    ("sum ( NAME )", "sum($1[0..$1_length))", WHOLE),
];
