// The table as the editors' highlighting and indentation need it.

// @ts-check

import { DASHES, IMPLYING_ARROWS, INFIX, LETTER_LIKE, PHRASES, SYMBOLS, having, isWord, rowsOf, spellings } from '../words.js';
import { NOTICE, filled, longestFirst, quoted } from './text.js';

/** @typedef {import('../words.js').Role} Role */

/** @param {Role[]} roles */
const words = (...roles) => having(...roles).filter(isWord);

/** @param {Role[]} roles */
const symbols = (...roles) => having(...roles).filter((spelling) => !isWord(spelling));

/** @param {string} text @param {RegExp} place @param {string} content what goes between the two groups of `place` */
function put(text, place, content) {
  if (!place.test(text)) throw new Error(`nothing matches ${place.source}`);
  return text.replace(place, (_, before, after) => `${before}${content}${after}`);
}

/** @param {string} text @param {string} content */
const putBetweenMarks = (text, content) => put(text, /(; Generated from .*\n)[^]*?(;+ End of what is generated)/, content);

/** @param {string[]} all @returns {string} a regular expression for any of these words, phrases and symbols */
function anyOf(all) {
  const patterns = longestFirst(all).map((text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/\s/g, '\\s+'));
  const worded = patterns.filter((pattern) => /^[\p{Ll}\p{Lu}]/u.test(pattern));
  const signs = patterns.filter((pattern) => !worded.includes(pattern));
  return [...(worded.length > 0 ? [`\\b(?:${worded.join('|')})\\b`] : []), ...signs].join('|');
}

/** Rewrites the `match` of the rules with these scopes. @param {string} grammar */
export function textMateGrammar(grammar) {
  /** @param {boolean} areHeadings */
  const phrases = (areHeadings) =>
    anyOf(PHRASES.filter(([, place]) => (place === 'heading') === areHeadings).flatMap(([all]) => all));
  const control = [
    ...words('selection', 'command').filter((word) => word !== 'swap'),
    ...symbols('arrow'),
    ...symbols('separator').filter((separator) => !having('disjunction').includes(separator)),
  ];
  const matches = {
    'markup.heading': `^\\s*(?:${phrases(true)}|(?:${anyOf(DASHES)}){3,})\\s*$`,
    'storage.type': `${anyOf(words('declaration', 'clause'))}|^\\s*${anyOf(words('item'))}(?=\\s+[^\\s:=,\\[+])`,
    'keyword.other.phrase': phrases(false),
    'keyword.control': `${anyOf(control)}|(?<![\\w\\]])\\[\\]|^\\s*\\|(?!\\|)`,
    'keyword.other.quantifier': `${anyOf(having('quantifier', 'membership'))}|${anyOf(words('aggregate'))}(?=\\s+\\w+\\s+in\\b)`,
    'keyword.operator.wordlike': anyOf(words(...INFIX, 'negation')),
    'constant.language': anyOf(words('boolean')),
    'keyword.other.hole': anyOf(having('hole')),
    'support.function': `${anyOf([...words('builtin'), 'swap'])}(?=\\s*\\()`,
    'keyword.operator.assignment': anyOf(having('assignment', 'step')),
    'keyword.operator': anyOf(symbols(...INFIX, 'negation')),
  };
  for (const [scope, match] of Object.entries(matches)) {
    grammar = put(grammar, new RegExp(`("name": "${scope}.liffig",\\s*"match": )".*"()`), quoted(match));
  }
  const letters = /(\[\\\\p\{L\}[^\]&]*)(?:&&\[.*?\])?\]/g;
  grammar = grammar.replace(letters, `$1&&[^${LETTER_LIKE.join('')}]]`);
  return put(grammar, /("match": )".*"(, "captures": .*"support.type)/, quoted(`:\\s*(${anyOf(words('type'))})`));
}

/** @param {string} query */
export function highlights(query) {
  /** @param {string[]} tokens */
  const any = (tokens) => `[${tokens.map(quoted).join(' ')}]`;
  /** @param {Role[]} roles */
  const plain = (...roles) => rowsOf(...roles).flatMap((all) => all.slice(0, 1));
  // These two are nodes with names, and the query has them apart.
  const keywords = words('command', 'declaration', 'item', 'clause').filter((word) => word !== 'return' && word !== 'skip');
  const operators = symbols('conjunction', 'disjunction', 'negation', 'range');
  const binary = symbols('equivalence', 'implication', 'sum', 'product', 'power');
  return putBetweenMarks(query, `((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin ${words('builtin').map(quoted).join(' ')}))
${any(plain('selection'))} @keyword.conditional
${any(keywords)} @keyword
${any([...words(...INFIX, 'negation'), ...having('quantifier', 'membership')])} @keyword.operator
${any(operators)} @operator
(binary operator: ${any(binary.filter((it) => !IMPLYING_ARROWS.includes(it)))} @operator)
(minus ${any(spellings('-'))} @operator)
(definition ${any([...spellings('='), ...spellings(':=')])} @operator)
(selection ${any([...having('separator'), '[]'])} @keyword.conditional)
`);
}

export function neovimWords() {
  /** @param {string[]} items */
  const table = (items) => `{\n${filled(items.map((item) => `${quoted(item)},`), '    ')}\n  }`;
  return `-- ${NOTICE}

---@type table<string, string[]>
return {
  -- Each before those that it starts or ends with.
  symbols = ${table(longestFirst(SYMBOLS))},
  declarations = ${table(having('declaration'))},
  -- At the start of a line, these carry on the formula above.
  continuing = ${table(having('continues'))},
  -- At the end of a line, these want more.
  unfinished = ${table([...having(...INFIX, 'negation', 'assignment', 'arrow'), ',', ':'])},
  holes = ${table(having('hole'))},
}
`;
}

/** @param {string} mode */
export function emacsMode(mode) {
  /** @param {string} name @param {string[]} items */
  const list = (name, items) => `(defconst liffig--${name}\n  '(${filled(items.map(quoted), '    ').trim()}))\n`;
  const keywords = words('selection', 'command', 'declaration', 'clause', 'quantifier', 'membership', 'negation', ...INFIX);
  return putBetweenMarks(mode, [
    list('keywords', keywords.filter((word) => word !== 'swap')),
    list('builtins', [...words('builtin'), 'swap']),
    list('booleans', words('boolean')),
    list('holes', having('hole')),
  ].join(''));
}
