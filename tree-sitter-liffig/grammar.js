/**
 * @file Liffig, M.H. van Emden's notation for Matrix Code
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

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
  add: 11,
  multiply: 12,
  negate: 13,
  power: 14,
};

const SPACE = /[\s\u0085\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]/;
const MINUS = ['-', '−', '–'];

/** @param {RuleOrLiteral} rule @param {RuleOrLiteral} separator */
const list = (rule, separator = ',') => seq(rule, repeat(seq(separator, rule)));

/**
 * `unfinished` is empty, and comes only where a label, triple or declaration starts before the last one has ended.
 * It stands for whatever is missing, so that a half-typed block never takes in the next.
 * @param {GrammarSymbols<string>} $ @param {RuleOrLiteral} rest
 */
const unlessCut = ($, rest) => choice(rest, $.unfinished);

/** Several words as one token, so that each is still free to name a variable. @param {RuleOrLiteral[]} words */
const phrase = (...words) => token(seq(...words.flatMap((word) => [repeat1(SPACE), word]).slice(1)));

export default grammar({
  name: 'liffig',

  word: ($) => $.identifier,

  extras: ($) => [SPACE, $.comment, $.remark],

  // In the order of `enum Token` in src/scanner.c.
  externals: ($) => [
    $._line_end,
    $._declared_label,
    $.heading,
    $._triple_open,
    $._target_open,
    $._note_open,
    $._conjunct_start,
    $._words,
    $._more_words,
    $._decrement,
    $._with,
    $._body_comma,
    $._arrow,
    $._implies_arrow,
    $.unfinished,
    $._recovering,
  ],

  reserved: {
    global: (_) => [
      'if', 'fi', 'ﬁ', 'goto', 'return', 'skip', 'print', 'swap', 'def', 'axiom', 'var', 'const', 'decreases',
      'true', 'false', 'and', 'or', 'not', 'mod', 'forall', 'exists',
    ],
  },

  supertypes: ($) => [$._expression],

  inline: ($) => [$._label, $._target, $._action, $._triple_command, $._separator],

  rules: {
    source_file: ($) => repeat(choice($.heading, $.block, $.triple, $.definition, $.axiom, $.declaration)),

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
      optional(seq(choice('=', ':=', '=='), field('body', $._formula))),
      $._line_end,
    ),

    parameters: ($) => seq('(', optional(list(choice($.identifier, $.whole_array))), ')'),

    axiom: ($) => seq('axiom', field('formula', $._formula), $._line_end),

    declaration: ($) => seq(
      field('kind', choice('var', 'const')),
      list(field('name', choice($.identifier, $.result_parameter))),
      optional(seq(':', field('type', $.type))),
      $._line_end,
    ),

    type: ($) => seq($.identifier, optional(seq('[', ']'))),

    // Commands

    // A missing `fi`, and `if` in its place, are slips that the grammar takes and lowering reports.
    selection: ($) => prec.right(seq(
      'if',
      optional(seq(optional($._separator), list($.guarded_command, $._separator))),
      optional(seq(field('close', choice('fi', alias('ﬁ', 'fi'), 'if')), optional(';'))),
    )),

    _separator: (_) => choice('|', '[]', '▯'),

    guarded_command: ($) => seq(
      field('guard', $._formula),
      unlessCut($, seq(field('arrow', alias($._arrow, '->')), field('commands', $.commands))),
    ),

    commands: ($) => seq(
      repeat(choice(
        seq(choice($._action, alias($._equation, $.assignment)), choice(';', seq($.note, optional(';')))),
        seq($.hole, ';'),
        seq($.note, optional(';')),
      )),
      choice($.goto, $.return, $.hole, seq(optional(choice($._action, $._target)), $.unfinished)),
      optional(';'),
    ),

    _triple_command: ($) => choice($._action, $.test, $.return),

    _action: ($) => choice($.assignment, $.step, $.swap, $.print, $.skip),

    _target: ($) => choice($.identifier, $.result_parameter, $.element),

    assignment: ($) => seq(
      list(field('target', $._target)),
      field('operator', choice(':=', '≔')),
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
      $.identifier,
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
      $.allocated,
      $.permutation,
      $.only_elements,
      $.printed,
    ),

    prose: ($) => seq($._words, repeat($._more_words)),

    result_parameter: ($) => seq('*', $.identifier),

    parenthesized: ($) => seq('(', $._expression, unlessCut($, ')')),

    call: ($) => seq(field('function', $.identifier), $.arguments),

    arguments: ($) => seq('(', choice(')', seq(list($._expression), unlessCut($, ')')))),

    element: ($) => seq(field('array', $.identifier), '[', field('index', $._expression), unlessCut($, ']')),

    whole_array: ($) => seq(field('array', $.identifier), '[', ']'),

    segment: ($) => seq(
      field('array', $.identifier),
      field('open', choice('[', '(')),
      field('low', $._expression),
      '..',
      field('high', $._expression),
      unlessCut($, field('close', choice(']', ')'))),
    ),

    negation: ($) => prec(PREC.not, seq(choice('not', '!', '¬'), $._expression)),

    minus: ($) => prec(PREC.negate, seq(choice(...MINUS), $._expression)),

    binary: ($) => {
      /** @param {RuleOrLiteral[]} operators */
      const infix = (...operators) =>
        seq(field('left', $._expression), field('operator', choice(...operators)), field('right', $._expression));
      return choice(
        prec.left(PREC.iff, infix('<=>', '⇔', '↔', '⟺')),
        prec.right(PREC.implies, infix('=>', '⇒', '⟹', alias($._implies_arrow, '⇒'))),
        prec.left(PREC.add, infix('+', ...MINUS)),
        prec.left(PREC.multiply, infix('*', '×', '·', '⋅', '∗', '/', '÷', 'mod', '%')),
        prec.right(PREC.power, infix('^', 'ˆ')),
      );
    },

    comparison: ($) => prec.left(PREC.compare, seq(
      field('left', $._expression),
      field('operator', choice('=', '==', '!=', '<>', '≠', '<', '<=', '≤', '⩽', '>', '>=', '≥', '⩾')),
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
        prec.left(PREC.and, joined(choice('&', '&&', 'and', '∧'))),
        prec.left(PREC.with, joined(alias($._with, $.phrase))),
      );
    },

    disjunction: ($) => prec.left(PREC.or, seq(
      field('left', $._expression),
      field('operator', choice('|', '||', 'or', '∨')),
      field('right', $._expression),
    )),

    conditional: ($) => prec.right(PREC.conditional, seq(
      $._expression,
      '?',
      $._expression,
      unlessCut($, seq(':', $._expression)),
    )),

    quantified: ($) => {
      const range = seq(choice('in', '∈'), field('low', $._expression), '..', field('high', $._expression));
      const opener = choice(':', alias(phrase('such', 'that'), $.phrase));
      const forall = choice('forall', '∀', alias(phrase('for', 'all'), $.phrase));
      const exists = choice('exists', '∃', alias(phrase('there', /exists?/), $.phrase));
      return prec.right(PREC.quantifier, seq(
        choice(field('forall', forall), field('exists', exists)),
        list(field('binder', $.identifier), choice(',', 'and', seq(',', 'and'))),
        choice(opener, alias($._body_comma, ','), seq(range, choice(opener, ','))),
        field('body', $._expression),
      ));
    },

    allocated: ($) => prec(PREC.compare, seq(
      $._expression,
      alias(choice(phrase('is', 'allocated'), 'allocated'), $.phrase),
    )),

    permutation: ($) => prec.left(PREC.compare, seq(
      $._expression,
      alias(token(choice(
        phrase('is', 'a', choice('permutation', 'perm.'), 'of'),
        phrase('is', choice('permutation', 'perm.'), 'of'),
      )), $.phrase),
      $._expression,
    )),

    only_elements: ($) => prec.left(PREC.compare, seq(
      $._expression,
      alias(phrase('contains', 'no', 'elements', 'other', 'than'), $.phrase),
      $._values,
    )),

    _values: ($) => choice(
      prec.left(PREC.compare, $._expression),
      prec(PREC.values, seq($._expression, ',', optional(choice('and', 'or')), $._values)),
    ),

    printed: ($) => prec(PREC.compare, seq($._expression, alias(phrase('has', 'been', 'printed'), $.phrase))),

    // Tokens

    identifier: (_) => new RustRegex('[_\\p{XID_Start}&&[^ˆ]][\\p{XID_Continue}&&[^·ˆ]]*'),

    number: (_) => /[0-9]+(\.[0-9]+)?/,

    boolean: (_) => choice('true', 'false'),

    hole: (_) => token(choice('...', '…')),

    quotation: (_) => /["“][^"”\r\n]*["”]/,

    comment: (_) => token(choice(/\/\/[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),

    // It stops at the brace that closes a note.
    remark: (_) => /(,[ \t]*)?i\.e\.([^{}\r\n]|\{[^}\r\n]*\}?)*/,
  },
});
