// The words and symbols of Liffig. After a change, run `npm run generate`: the grammar, the scanner, the lexer, the
// mending and the editors all take them from here.

// @ts-check

/**
 * What a word or symbol does. Most are a place in the grammar; the rest are these.
 * - `continues`: at the start of a line it carries on the formula above.
 * - `item`: it starts a declaration where it could not be a name.
 * - `free`: a word that is not reserved, so it can still be a name. The words of phrases are all free.
 * @typedef {'selection' | 'separator' | 'arrow' | 'command' | 'clause' | 'declaration' | 'item' | 'assignment'
 *   | 'step' | 'equivalence' | 'implication' | 'disjunction' | 'conjunction' | 'negation' | 'comparison' | 'sum' | 'product'
 *   | 'power' | 'conditional' | 'quantifier' | 'membership' | 'range' | 'boolean' | 'hole' | 'opener' | 'closer'
 *   | 'punctuation' | 'builtin' | 'aggregate' | 'type' | 'continues' | 'free'} Role
 */

/**
 * @typedef {'after_segment' | 'after_term' | 'between_terms' | 'before_binders' | 'after_binders' | 'after_comma'
 *   | 'heading'} PhrasePlace
 */

/** The last is no minus sign by itself, since prose uses it. */
export const DASHES = ['-', '−', '–', '—'];

/**
 * The plain spelling, then the others; and the roles. Where a spelling is in two rows, the lexer takes the first.
 * @type {[string[], ...Role[]][]}
 */
export const TOKENS = [
  [['if'], 'selection'],
  [['fi', 'ﬁ'], 'selection'],
  [['goto'], 'command'],
  [['return'], 'command'],
  [['skip'], 'command'],
  [['print'], 'command'],
  [['swap'], 'command'],
  [['decreases'], 'clause'],
  [['def'], 'declaration'],
  [['axiom'], 'declaration'],
  [['var'], 'declaration'],
  [['const'], 'declaration'],
  [['lemma'], 'item', 'free'],
  [['proc'], 'item', 'free'],

  [['▯'], 'separator'],
  [[...DASHES.map((dash) => `${dash}>`), '→'], 'arrow'],
  [[':=', '≔'], 'assignment'],
  [['++'], 'step'],
  [DASHES.flatMap((first) => DASHES.map((second) => first + second)), 'step'],

  [['<=>', '⇔', '↔', '⟺'], 'equivalence', 'continues'],
  [['=>', '⇒', '⟹', '→'], 'implication', 'continues'],
  [['or'], 'disjunction', 'continues'],
  [['||', '∨'], 'disjunction', 'continues'],
  [['|'], 'disjunction', 'separator', 'continues'],
  [['and'], 'conjunction', 'continues'],
  [['&', '&&', '∧'], 'conjunction', 'continues'],
  [['not'], 'negation'],
  [['!', '¬'], 'negation'],
  [['=', '=='], 'comparison', 'continues'],
  [['!=', '<>', '≠'], 'comparison', 'continues'],
  [['<'], 'comparison', 'continues'],
  [['<=', '≤', '⩽'], 'comparison', 'continues'],
  [['>'], 'comparison', 'continues'],
  [['>=', '≥', '⩾'], 'comparison', 'continues'],
  // A line that starts with `-` or `*` may be the command `--n` or `*j := 0`, so only `+` continues.
  [['+'], 'sum', 'continues'],
  [DASHES.slice(0, -1), 'sum'],
  [['*', '×', '·', '⋅', '∗'], 'product'],
  [['/', '÷'], 'product'],
  [['mod'], 'product'],
  [['%'], 'product'],
  [['^', 'ˆ'], 'power'],
  [['?'], 'conditional', 'continues'],
  [[':'], 'punctuation', 'continues'],

  [['forall', '∀'], 'quantifier'],
  [['exists', '∃'], 'quantifier'],
  [['in', '∈'], 'membership', 'free'],
  [['..'], 'range'],
  [['...', '…'], 'hole'],
  [['true'], 'boolean'],
  [['false'], 'boolean'],

  [['('], 'opener'],
  [['['], 'opener'],
  [['{'], 'opener'],
  [[')'], 'closer'],
  [[']'], 'closer'],
  [['}'], 'closer'],
  [[','], 'punctuation'],
  [[';'], 'punctuation'],
  [['.'], 'punctuation'],

  [['even'], 'builtin', 'free'],
  [['odd'], 'builtin', 'free'],
  [['abs'], 'builtin', 'free'],
  [['min'], 'builtin', 'aggregate', 'free'],
  [['max'], 'builtin', 'aggregate', 'free'],
  [['sum'], 'builtin', 'aggregate', 'free'],
  [['product'], 'builtin', 'aggregate', 'free'],
  [['count'], 'aggregate', 'free'],
  [['old'], 'builtin', 'free'],
  [['int'], 'type', 'free'],
  [['real'], 'type', 'free'],
  [['bool'], 'type', 'free'],
  [['i8'], 'type', 'free'],
  [['i16'], 'type', 'free'],
  [['i32'], 'type', 'free'],
  [['i64'], 'type', 'free'],
  [['u8'], 'type', 'free'],
  [['u16'], 'type', 'free'],
  [['u32'], 'type', 'free'],
  [['u64'], 'type', 'free'],
];

/**
 * The plain spelling, then the others; and where the phrase stands. Where prose could stand too, a line may end
 * within a phrase only at a `\n`: before that the words may yet be prose, and the next line a command.
 * @type {[string[], PhrasePlace][]}
 */
export const PHRASES = [
  [['is allocated', 'allocated'], 'after_segment'],
  [['is sorted'], 'after_segment'],
  [['has been printed'], 'after_term'],
  [['is a permutation of', 'is permutation of', 'is a perm. of', 'is perm. of'], 'between_terms'],
  [['contains no elements\nother\nthan'], 'between_terms'],
  [['for all'], 'before_binders'],
  [['there exists', 'there exist'], 'before_binders'],
  [['such\nthat'], 'after_binders'],
  [['with'], 'after_comma'],
  [['Label declarations'], 'heading'],
  [['Triples'], 'heading'],
];

/** @type {Role[]} */
export const CONNECTIVES = ['equivalence', 'implication', 'disjunction', 'conjunction'];

/** @type {Role[]} */
export const INFIX = [...CONNECTIVES, 'comparison', 'sum', 'product', 'power', 'conditional', 'range'];

/** @param {string} spelling */
export const isWord = (spelling) => /^\p{Ll}+\d*$/u.test(spelling);

/** @param {Role[]} wanted @returns {string[][]} the spellings of each token that has one of these roles */
export const rowsOf = (...wanted) =>
  TOKENS.filter(([, ...roles]) => roles.some((role) => wanted.includes(role))).map(([spellings]) => spellings);

/** @param {Role[]} roles @returns {string[]} all spellings of all that has one of these roles */
export const having = (...roles) => [...new Set(rowsOf(...roles).flat())];

/** @param {string} plain @returns {string[]} all spellings of this token or phrase */
export function spellings(plain) {
  const row = [...TOKENS, ...PHRASES].find(([[first]]) => first?.replaceAll('\n', ' ') === plain);
  if (!row) throw new Error(`\`${plain}\` is not in words.js`);
  return row[0];
}

const ALL = [...new Set(TOKENS.flatMap(([spellings]) => spellings))];

export const RESERVED = ALL.filter((spelling) => isWord(spelling) && !having('free').includes(spelling));

export const SYMBOLS = ALL.filter((spelling) => !isWord(spelling));

/** The symbols that Unicode would allow in a name. */
export const LETTER_LIKE = SYMBOLS.filter((symbol) => /^\p{XID_Continue}$/u.test(symbol));

/** The arrows that mean `=>` where no guard ends. */
export const IMPLYING_ARROWS = having('arrow').filter((arrow) => having('implication').includes(arrow));
