// The table as C, for the scanner, and as Rust, for the lexer and the mending.

// @ts-check

import {
  CONNECTIVES, DASHES, IMPLYING_ARROWS, INFIX, LETTER_LIKE, PHRASES, RESERVED, SYMBOLS, TOKENS, having, isWord, rowsOf,
} from '../words.js';
import { NOTICE, filled, quoted } from './text.js';

/** @typedef {import('../words.js').Role} Role */

/** That of `Word` in src/characters.h, less one so that a word that was cut short matches nothing. */
const LONGEST_WORD = 13;

/** @param {string} spelling */
const rowsWith = (spelling) => TOKENS.filter(([spellings]) => spellings.includes(spelling));

/** @param {string} spelling */
const plainOf = (spelling) => rowsWith(spelling)[0]?.[0][0] ?? spelling;

/** @param {string} role */
const flag = (role) => `IS_${role.toUpperCase()}`;

/** @param {string} symbol @returns {string} its roles in C, or 0 */
const flags = (symbol) => [...new Set(rowsWith(symbol).flatMap(([, ...roles]) => roles))].map(flag).join(' | ') || '0';

/** @param {string} character */
const codePoint = (character) =>
  character < '\x80' ? `'${character}'` : `0x${character.codePointAt(0)?.toString(16).toUpperCase() ?? ''}`;

/** @param {string} passed @param {string} indent @returns {string} C that passes the longest symbol that starts so */
function trie(passed, indent) {
  const next = SYMBOLS.filter((symbol) => symbol.startsWith(passed)).flatMap((symbol) => symbol[passed.length] ?? []);
  const branches = [...new Set(next)].map((character) => {
    const [test, rest] = [`${indent}if (eat(lexer, ${codePoint(character)}))`, trie(passed + character, `${indent}  `)];
    return rest.includes('\n') ? `${test} {\n${rest}\n${indent}}` : `${test} ${rest.trim()}`;
  });
  return [...branches, `${indent}return ${flags(passed)};`].join('\n');
}

export function scannerWords() {
  const roles = [...new Set(TOKENS.flatMap(([, ...roles]) => roles))];
  const phrases = PHRASES.flatMap(([spellings, place]) => spellings.map((text) => ({ text: text.toLowerCase(), place })));
  const words = [...having(...roles), ...phrases.flatMap(({ text }) => text.split(/\s/))];
  const symbolRoles = roles.filter((role) => !having(role).every(isWord));
  if (symbolRoles.length > 31) throw new Error('the roles no longer fit the bits of an `int`');
  if (words.some((word) => word.length > LONGEST_WORD)) throw new Error('a word is too long for the scanner');
  if (phrases.some(({ text }) => phrases.some((other) => other.text.replaceAll('\n', ' ').startsWith(`${text} `)))) {
    throw new Error('one phrase starts another, and the scanner cannot go back');
  }
  /** @param {string} name @param {Role[]} roles */
  const wordList = (name, roles) => {
    const list = having(...roles).filter((spelling) => /^[a-z]+$/.test(spelling));
    return list.length === 0 ? [] : [`#define ${name.toUpperCase()}_WORDS "${list.join(' ')} "`];
  };
  const places = [...new Set(PHRASES.map(([, place]) => place))];
  const signs = SYMBOLS.filter((symbol) => symbol.length === 1);
  return `// ${NOTICE}

#ifndef LIFFIG_WORDS_H_
#define LIFFIG_WORDS_H_

#include "tree_sitter/parser.h"

${[...roles.flatMap((role) => wordList(role, [role])), ...wordList('infix', INFIX)].join('\n')}

// The roles of a symbol.
enum {
${symbolRoles.map((role, bit) => `  ${flag(role)} = 1 << ${bit},`).join('\n')}
};

// The places of a phrase.
enum {
${places.map((place, bit) => `  PHRASE_${place.toUpperCase()} = 1 << ${bit},`).join('\n')}
};

static const struct {
  char text[${Math.max(...phrases.map(({ text }) => text.length)) + 1}];
  unsigned place;
} PHRASES[] = {
${phrases.map(({ text, place }) => `  {${quoted(text)}, PHRASE_${place.toUpperCase()}},`).join('\n')}
};

static inline bool is_dash(int32_t c) { return ${DASHES.map((dash) => `c == ${codePoint(dash)}`).join(' || ')}; }

// The roles of the symbol that is this one character.
static inline unsigned roles_of(int32_t c) {
  switch (c) {
${signs.map((sign) => `    case ${codePoint(sign)}: return ${flags(sign)};`).join('\n')}
    default: return 0;
  }
}

static inline bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

// Passes the longest symbol that is next, and gives its roles.
static inline unsigned pass_symbol(TSLexer *lexer) {
${trie('', '  ')}
}

#endif
`;
}

export function lexerWords() {
  /** @param {string} comment @param {string} head @param {string[]} items */
  const constant = (comment, head, items) => {
    const [start, line] = [`/// ${comment}\npub const ${head} = &[`, items.join(', ')];
    if (head.length + line.length < 92) return `${start}${line}];\n`;
    return `${start}\n${filled(items.map((item) => `${item},`), '    ')}\n];\n`;
  };
  /** @param {string} name @param {string} comment @param {string[]} items */
  const list = (name, comment, items) => constant(comment, `${name}: &[&str]`, [...new Set(items)].map(quoted));
  /** @param {string} name @param {string} comment @param {string[][]} items */
  const pairs = (name, comment, items) =>
    constant(comment, `${name}: &[(&str, &str)]`, items.map((pair) => `(${pair.map(quoted).join(', ')})`));
  /** @param {Role[]} roles */
  const plain = (...roles) => rowsOf(...roles).flatMap((spellings) => spellings.slice(0, 1));
  /** @param {string} spelling */
  const withPlain = (spelling) => [spelling, plainOf(spelling)];

  const descending = [...SYMBOLS].sort((a, b) => Buffer.compare(Buffer.from(b), Buffer.from(a)));
  const phrases = PHRASES.filter(([, place]) => place !== 'heading')
    .flatMap(([spellings]) => spellings.map((text) => [text, spellings[0] ?? text]));
  return [
    `//! ${NOTICE}\n\n`,
    pairs('KEYWORDS', 'Each reserved word, with its plain spelling.', RESERVED.map(withPlain)),
    pairs('SYMBOLS', 'Each symbol, with its plain spelling, in descending order.', descending.map(withPlain)),
    list('CONTINUING', 'The spellings that carry on the formula of the line above.', having('continues')),
    list('IMPLYING_ARROWS', 'The spellings of `->` that mean `=>` where no guard ends.', IMPLYING_ARROWS),
    constant('Symbols that Unicode would allow in a name.', 'LETTER_LIKE: &[char]', LETTER_LIKE.map((c) => `'${c}'`)),
    pairs('PHRASES', 'Each formal phrase, with its plain spelling.', phrases),
    list('DECLARATIONS', 'What starts a declaration. From here on, all spellings are plain.', plain('declaration')),
    list('ITEMS', 'What starts a declaration where it could not be a name.', plain('item')),
    list('COMMANDS', 'The words that start a command.', plain('command')),
    list('BODY_STARTS', 'What starts a line of a body.', plain('selection', 'command', 'clause', 'step')),
    list('INFIX', 'What stands between two operands.', plain(...INFIX, 'membership')),
    list('BUILTINS', 'The built-in functions.', plain('builtin')),
    list('CONNECTIVES', 'The operators on formulas.', plain(...CONNECTIVES, 'negation')),
  ].join('');
}
