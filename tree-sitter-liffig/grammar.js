/**
 * @file Liffig, M.H. van Emden's notation for Matrix Code
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

import { IMPLYING_ARROWS, LETTER_LIKE, RESERVED, having, spellings } from './words.js';

const PREC = {
  quantifier: 1,
  with: 2,
  conditional: 3,
  iff: 4,
  implies: 5,
  or: 6,
  and: 7,
  not: 8,
  compare: 9,
  values: 10,
  range: 11,
  add: 12,
  multiply: 13,
  negate: 14,
  power: 15,
};

const SPACE = /[\s\u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]/;
const NO_SYMBOL = `[^${LETTER_LIKE.join('')}]`;

/** @param {string[]} plain @returns any spelling of these */
const spelled = (...plain) => choice(...plain.flatMap(spellings));

/** @param {import('./words.js').Role} role @returns any spelling of anything with this role */
const any = (role) => choice(...having(role));

/** @param {RuleOrLiteral} rule @param {RuleOrLiteral} separator */
const list = (rule, separator = ',') => seq(rule, repeat(seq(separator, rule)));

/**
 * `unfinished` is empty, and comes only where a label, triple or declaration starts before the last one has ended.
 * It stands for whatever is missing, so that a half-typed block never takes in the next.
 * @param {GrammarSymbols<string>} $ @param {RuleOrLiteral} rest
 */
const unlessCut = ($, rest) => choice(rest, $.unfinished);

/**
 * Any spelling of a phrase. Several words are one token, so that each is still free to name a variable.
 * @param {GrammarSymbols<string>} $ @param {string} plain
 */
function phrase($, plain) {
  const all = spellings(plain).map((text) => text.split(/\s/));
  const long = all.filter((words) => words.length > 1);
  const tokens = long.map((words) => seq(...words.flatMap((word) => [repeat1(SPACE), word]).slice(1)));
  return alias(choice(token(choice(...tokens)), ...all.filter((words) => words.length === 1).flat()), $.phrase);
}

/** `count` is a word of the grammar, and still a name. @param {GrammarSymbols<string>} $ */
const name = ($) => choice($.identifier, alias('count', $.identifier));

/** What has elements: a name, `old(a)`, or the row `a[i]` of `a[i][j]`. @param {GrammarSymbols<string>} $ */
const array = ($) => field('array', choice(name($), $.call, $.element));

/** @param {GrammarSymbols<string>} $ */
function range($) {
  const ends = seq(field('low', $._expression), '..', field('high', $._expression));
  return choice(ends, seq(field('open', choice('[', '(')), ends, unlessCut($, field('close', choice(']', ')')))));
}

export default grammar({
  name: 'liffig',

  word: ($) => $.identifier,

  extras: ($) => [SPACE, $.comment, $.remark],

  // In the order of `enum Token` in src/scanner.c.
  externals: ($) => [
    $._line_end,
    $._declared_label,
    $.heading,
    $._lemma,
    $._proc,
    $._triple_open,
    $._target_open,
    $._note_open,
    $._conjunct_start,
    $._words,
    $._more_words,
    $._decrement,
    $._with,
    $._body_comma,
    $._binder_comma,
    $._arrow,
    $._implies_arrow,
    $.unfinished,
    $._recovering,
  ],

  reserved: {
    global: (_) => RESERVED,
  },

  supertypes: ($) => [$._expression],

  inline: ($) => [$._label, $._target, $._action, $._triple_command, $._separator],

  rules: {
    source_file: ($) => repeat(choice(
      $.heading,
      $.block,
      $.triple,
      $.definition,
      $.constant,
      $.axiom,
      $.lemma,
      $.declaration,
      $.procedure,
    )),

    // Top level

    block: ($) => seq(
      field('name', alias($._declared_label, $.label)),
      ':',
      field('assertion', $._formula),
      $._line_end,
      optional(seq(field('measure', $.measure), $._line_end)),
      optional(field('body', choice($.selection, $.commands))),
    ),

    measure: ($) => seq('decreases', list($._expression)),

    triple: ($) => seq(
      field('source', $.precondition),
      repeat(choice(seq($._triple_command, ';'), seq(optional($._triple_command), $.note, optional(';')))),
      optional($._triple_command),
      field('target', $.postcondition),
    ),

    precondition: ($) => seq(alias($._triple_open, '{'), $._label, '}'),

    postcondition: ($) => seq(alias($._target_open, '{'), choice($._label, $.hole), '}'),

    definition: ($) => seq(
      'def',
      field('name', $.identifier),
      optional(field('parameters', $.parameters)),
      optional(seq(spelled('=', ':='), field('body', $._formula))),
      $._line_end,
    ),

    parameters: ($) => seq('(', optional(list(choice(name($), $.whole_array))), ')'),

    axiom: ($) => seq('axiom', field('formula', $._formula), $._line_end),

    lemma: ($) => seq(alias($._lemma, 'lemma'), field('formula', $._formula), $._line_end),

    constant: ($) => seq('const', field('name', $.identifier), spelled('=', ':='), field('body', $._formula), $._line_end),

    declaration: ($) => seq(
      field('kind', choice('var', 'const')),
      list(field('name', choice($.identifier, $.result_parameter))),
      optional(seq(':', field('type', $.type))),
      $._line_end,
    ),

    // Only the head. The labels and triples that follow it are its own.
    procedure: ($) => seq(
      alias($._proc, 'proc'),
      field('name', $.identifier),
      optional(seq('(', optional(list($.parameter)), unlessCut($, ')'))),
      $._line_end,
    ),

    parameter: ($) => seq(
      field('name', choice(name($), $.result_parameter, $.whole_array)),
      optional(seq(':', field('type', $.type))),
    ),

    type: ($) => seq($.identifier, optional(seq('[', optional(choice(',', seq(']', '['))), ']'))),

    // Commands

    // A missing `fi`, and `if` in its place, are slips that the grammar takes and lowering reports.
    selection: ($) => prec.right(seq(
      'if',
      optional(seq(optional($._separator), list($.guarded_command, $._separator))),
      optional(seq(field('close', choice(...spellings('fi').map((fi) => alias(fi, 'fi')), 'if')), optional(';'))),
    )),

    _separator: (_) => choice(any('separator'), '[]'),

    guarded_command: ($) => seq(
      field('guard', $._formula),
      unlessCut($, seq(field('arrow', alias($._arrow, '->')), field('commands', $.commands))),
    ),

    commands: ($) => seq(
      repeat(choice(
        seq(choice($._action, $.call, alias($._equation, $.assignment)), choice(';', seq($.note, optional(';')))),
        seq($.hole, ';'),
        seq($.note, optional(';')),
      )),
      choice($.goto, $.return, $.hole, seq(optional(choice($._action, $.call, $._target)), $.unfinished)),
      optional(';'),
    ),

    _triple_command: ($) => choice($._action, $.test, $.return),

    _action: ($) => choice($.assignment, $.step, $.swap, $.print, $.skip),

    _target: ($) => choice(name($), $.result_parameter, $.element),

    assignment: ($) => seq(
      list(field('target', $._target)),
      field('operator', spelled(':=')),
      list(field('value', $._expression)),
    ),

    _equation: ($) => seq(list(field('target', $._target)), field('operator', '='), list(field('value', $._expression))),

    step: ($) => {
      const operator = field('operator', choice('++', alias($._decrement, '--')));
      return choice(seq(operator, field('target', $._target)), seq(field('target', $._target), operator));
    },

    swap: ($) => seq('swap', $.arguments),

    print: ($) => seq('print', $._expression),

    skip: (_) => 'skip',

    goto: ($) => seq('goto', unlessCut($, $._label)),

    return: (_) => 'return',

    test: ($) => $._formula,

    note: ($) => seq(alias($._note_open, '{'), $._formula, unlessCut($, '}')),

    _label: ($) => alias($.identifier, $.label),

    // Terms and formulas

    // `_conjunct_start` is never found. That it is allowed tells the scanner where to look for prose.
    _formula: ($) => choice($._expression, $.prose, $._conjunct_start),

    _expression: ($) => choice(
      name($),
      $.result_parameter,
      $.number,
      $.boolean,
      $.hole,
      $.unfinished,
      $.quotation,
      $.parenthesized,
      $.call,
      $.element,
      $.whole_array,
      $.segment,
      $.negation,
      $.minus,
      $.binary,
      $.comparison,
      $.conjunction,
      $.disjunction,
      $.conditional,
      $.quantified,
      $.aggregate,
      $.membership,
      $.allocated,
      $.sorted,
      $.permutation,
      $.only_elements,
      $.printed,
    ),

    prose: ($) => seq($._words, repeat($._more_words)),

    result_parameter: ($) => seq(spelled('*'), $.identifier),

    parenthesized: ($) => seq('(', $._expression, unlessCut($, ')')),

    call: ($) => seq(field('function', name($)), $.arguments),

    arguments: ($) => seq('(', choice(')', seq(list($._expression), unlessCut($, ')')))),

    element: ($) => {
      const index = field('index', $._expression);
      return seq(array($), '[', index, optional(seq(',', index)), unlessCut($, ']'));
    },

    whole_array: ($) => seq(field('array', name($)), '[', ']'),

    // Of a matrix it is a rectangle, a column or a row.
    segment: ($) => {
      const ends = seq(field('low', $._expression), '..', field('high', $._expression));
      const index = field('index', $._expression);
      return seq(
        array($),
        choice(
          seq(field('open', choice('[', '(')), ends, optional(seq(',', choice(ends, index)))),
          seq(field('open', '['), index, ',', ends),
        ),
        unlessCut($, field('close', choice(']', ')'))),
      );
    },

    negation: ($) => prec(PREC.not, seq(any('negation'), $._expression)),

    minus: ($) => prec(PREC.negate, seq(spelled('-'), $._expression)),

    binary: ($) => {
      /** @param {RuleOrLiteral} operator */
      const infix = (operator) =>
        seq(field('left', $._expression), field('operator', operator), field('right', $._expression));
      // The scanner finds the arrows that may also end a guard.
      const implies = having('implication').filter((spelling) => !IMPLYING_ARROWS.includes(spelling));
      return choice(
        prec.left(PREC.iff, infix(any('equivalence'))),
        prec.right(PREC.implies, infix(choice(...implies, alias($._implies_arrow, '⇒')))),
        prec.left(PREC.add, infix(any('sum'))),
        prec.left(PREC.multiply, infix(any('product'))),
        prec.right(PREC.power, infix(any('power'))),
      );
    },

    comparison: ($) => prec.left(PREC.compare, seq(
      field('left', $._expression),
      field('operator', any('comparison')),
      field('right', $._expression),
    )),

    conjunction: ($) => {
      /** @param {RuleOrLiteral} operator */
      const joined = (operator) => seq(
        field('left', choice($._expression, $.prose)),
        field('operator', operator),
        field('right', choice($._expression, $.prose, $._conjunct_start)),
      );
      return choice(
        prec.left(PREC.and, joined(any('conjunction'))),
        prec.left(PREC.with, joined(alias($._with, $.phrase))),
      );
    },

    disjunction: ($) => prec.left(PREC.or, seq(
      field('left', $._expression),
      field('operator', any('disjunction')),
      field('right', $._expression),
    )),

    conditional: ($) => prec.right(PREC.conditional, seq(
      $._expression,
      '?',
      $._expression,
      unlessCut($, seq(':', $._expression)),
    )),

    quantified: ($) => {
      const binders = list(field('binder', $.identifier), choice(',', 'and', seq(',', 'and')));
      const ranged = seq(binders, spelled('in'), $._range);
      const opener = choice(':', phrase($, 'such that'));
      const forall = choice(spelled('forall'), phrase($, 'for all'));
      const exists = choice(spelled('exists'), phrase($, 'there exists'));
      return prec.right(PREC.quantifier, seq(
        choice(field('forall', forall), field('exists', exists)),
        choice(
          seq(binders, choice(opener, alias($._body_comma, ','))),
          seq(ranged, repeat(seq(alias($._binder_comma, ','), ranged)), choice(opener, ',')),
        ),
        field('body', $._expression),
      ));
    },

    _range: ($) => range($),

    // The body of a count reaches as far as that of a quantifier. The others' is a term, and ends at a comparison.
    aggregate: ($) => {
      const rest = seq(field('binder', $.identifier), spelled('in'), $._range, ':', field('body', $._expression));
      return choice(
        prec.right(PREC.quantifier, seq(field('operator', alias('count', $.identifier)), rest)),
        prec.right(PREC.range, seq(field('operator', $.identifier), rest)),
      );
    },

    membership: ($) => prec.left(PREC.compare, seq(
      field('value', $._expression),
      optional(field('negation', 'not')),
      spelled('in'),
      field('among', choice($.range, $._expression)),
    )),

    range: ($) => prec.left(PREC.range, range($)),

    allocated: ($) => prec(PREC.compare, seq($._expression, phrase($, 'is allocated'))),

    sorted: ($) => prec(PREC.compare, seq($._expression, phrase($, 'is sorted'))),

    permutation: ($) => prec.left(PREC.compare, seq($._expression, phrase($, 'is a permutation of'), $._expression)),

    only_elements: ($) => prec.left(PREC.compare, seq(
      $._expression,
      phrase($, 'contains no elements other than'),
      $._values,
    )),

    _values: ($) => choice(
      prec.left(PREC.compare, $._expression),
      prec(PREC.values, seq($._expression, ',', optional(choice('and', 'or')), $._values)),
    ),

    printed: ($) => prec(PREC.compare, seq($._expression, phrase($, 'has been printed'))),

    // Tokens

    identifier: (_) => new RustRegex(`[_\\p{XID_Start}&&${NO_SYMBOL}][\\p{XID_Continue}&&${NO_SYMBOL}]*`),

    number: (_) => /0[xX][0-9a-fA-F]+(_[0-9a-fA-F]+)*|[0-9]+(_[0-9]+)*(\.[0-9]+(_[0-9]+)*)?([eE][+-]?[0-9]+)?/,

    boolean: (_) => any('boolean'),

    hole: (_) => token(any('hole')),

    quotation: (_) => /["“][^"”\r\n]*["”]/,

    comment: (_) => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),

    // It stops at the brace that closes a note.
    remark: (_) => /(,[ \t]*)?i\.e\.([^{}\r\n]|\{[^}\r\n]*\}?)*/,
  },
});
