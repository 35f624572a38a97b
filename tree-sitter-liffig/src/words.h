// Generated from tree-sitter-liffig/words.js. Do not edit.

#ifndef LIFFIG_WORDS_H_
#define LIFFIG_WORDS_H_

#include "tree_sitter/parser.h"

#define SELECTION_WORDS "if fi "
#define COMMAND_WORDS "goto return skip print swap "
#define CLAUSE_WORDS "decreases "
#define DECLARATION_WORDS "def axiom var const "
#define ITEM_WORDS "lemma proc "
#define FREE_WORDS "lemma proc in even odd abs min max sum product count old int real bool "
#define CONTINUES_WORDS "or and "
#define DISJUNCTION_WORDS "or "
#define CONJUNCTION_WORDS "and "
#define NEGATION_WORDS "not "
#define PRODUCT_WORDS "mod "
#define QUANTIFIER_WORDS "forall exists "
#define MEMBERSHIP_WORDS "in "
#define BOOLEAN_WORDS "true false "
#define BUILTIN_WORDS "even odd abs min max sum product old "
#define AGGREGATE_WORDS "min max sum product count "
#define TYPE_WORDS "int real bool "
#define INFIX_WORDS "or and mod "

// The roles of a symbol.
enum {
  IS_FREE = 1 << 0,
  IS_SEPARATOR = 1 << 1,
  IS_ARROW = 1 << 2,
  IS_ASSIGNMENT = 1 << 3,
  IS_STEP = 1 << 4,
  IS_EQUIVALENCE = 1 << 5,
  IS_CONTINUES = 1 << 6,
  IS_IMPLICATION = 1 << 7,
  IS_DISJUNCTION = 1 << 8,
  IS_CONJUNCTION = 1 << 9,
  IS_NEGATION = 1 << 10,
  IS_COMPARISON = 1 << 11,
  IS_SUM = 1 << 12,
  IS_PRODUCT = 1 << 13,
  IS_POWER = 1 << 14,
  IS_CONDITIONAL = 1 << 15,
  IS_PUNCTUATION = 1 << 16,
  IS_QUANTIFIER = 1 << 17,
  IS_MEMBERSHIP = 1 << 18,
  IS_RANGE = 1 << 19,
  IS_HOLE = 1 << 20,
  IS_OPENER = 1 << 21,
  IS_CLOSER = 1 << 22,
};

// The places of a phrase.
enum {
  PHRASE_AFTER_SEGMENT = 1 << 0,
  PHRASE_AFTER_TERM = 1 << 1,
  PHRASE_BETWEEN_TERMS = 1 << 2,
  PHRASE_BEFORE_BINDERS = 1 << 3,
  PHRASE_AFTER_BINDERS = 1 << 4,
  PHRASE_AFTER_COMMA = 1 << 5,
  PHRASE_HEADING = 1 << 6,
};

static const struct {
  char text[32];
  unsigned place;
} PHRASES[] = {
  {"is allocated", PHRASE_AFTER_SEGMENT},
  {"allocated", PHRASE_AFTER_SEGMENT},
  {"is sorted", PHRASE_AFTER_SEGMENT},
  {"has been printed", PHRASE_AFTER_TERM},
  {"is a permutation of", PHRASE_BETWEEN_TERMS},
  {"is permutation of", PHRASE_BETWEEN_TERMS},
  {"is a perm. of", PHRASE_BETWEEN_TERMS},
  {"is perm. of", PHRASE_BETWEEN_TERMS},
  {"contains no elements\nother\nthan", PHRASE_BETWEEN_TERMS},
  {"for all", PHRASE_BEFORE_BINDERS},
  {"there exists", PHRASE_BEFORE_BINDERS},
  {"there exist", PHRASE_BEFORE_BINDERS},
  {"such\nthat", PHRASE_AFTER_BINDERS},
  {"with", PHRASE_AFTER_COMMA},
  {"label declarations", PHRASE_HEADING},
  {"triples", PHRASE_HEADING},
};

static inline bool is_dash(int32_t c) { return c == '-' || c == 0x2212 || c == 0x2013 || c == 0x2014; }

// The roles of the symbol that is this one character.
static inline unsigned roles_of(int32_t c) {
  switch (c) {
    case 0x25AF: return IS_SEPARATOR;
    case 0x2192: return IS_ARROW | IS_IMPLICATION | IS_CONTINUES;
    case 0x2254: return IS_ASSIGNMENT;
    case 0x21D4: return IS_EQUIVALENCE | IS_CONTINUES;
    case 0x2194: return IS_EQUIVALENCE | IS_CONTINUES;
    case 0x27FA: return IS_EQUIVALENCE | IS_CONTINUES;
    case 0x21D2: return IS_IMPLICATION | IS_CONTINUES;
    case 0x27F9: return IS_IMPLICATION | IS_CONTINUES;
    case 0x2228: return IS_DISJUNCTION | IS_CONTINUES;
    case '|': return IS_DISJUNCTION | IS_SEPARATOR | IS_CONTINUES;
    case '&': return IS_CONJUNCTION | IS_CONTINUES;
    case 0x2227: return IS_CONJUNCTION | IS_CONTINUES;
    case '!': return IS_NEGATION;
    case 0xAC: return IS_NEGATION;
    case '=': return IS_COMPARISON | IS_CONTINUES;
    case 0x2260: return IS_COMPARISON | IS_CONTINUES;
    case '<': return IS_COMPARISON | IS_CONTINUES;
    case 0x2264: return IS_COMPARISON | IS_CONTINUES;
    case 0x2A7D: return IS_COMPARISON | IS_CONTINUES;
    case '>': return IS_COMPARISON | IS_CONTINUES;
    case 0x2265: return IS_COMPARISON | IS_CONTINUES;
    case 0x2A7E: return IS_COMPARISON | IS_CONTINUES;
    case '+': return IS_SUM | IS_CONTINUES;
    case '-': return IS_SUM;
    case 0x2212: return IS_SUM;
    case 0x2013: return IS_SUM;
    case '*': return IS_PRODUCT;
    case 0xD7: return IS_PRODUCT;
    case 0xB7: return IS_PRODUCT;
    case 0x22C5: return IS_PRODUCT;
    case 0x2217: return IS_PRODUCT;
    case '/': return IS_PRODUCT;
    case 0xF7: return IS_PRODUCT;
    case '%': return IS_PRODUCT;
    case '^': return IS_POWER;
    case 0x2C6: return IS_POWER;
    case '?': return IS_CONDITIONAL | IS_CONTINUES;
    case ':': return IS_PUNCTUATION | IS_CONTINUES;
    case 0x2200: return IS_QUANTIFIER;
    case 0x2203: return IS_QUANTIFIER;
    case 0x2208: return IS_MEMBERSHIP | IS_FREE;
    case 0x2026: return IS_HOLE;
    case '(': return IS_OPENER;
    case '[': return IS_OPENER;
    case '{': return IS_OPENER;
    case ')': return IS_CLOSER;
    case ']': return IS_CLOSER;
    case '}': return IS_CLOSER;
    case ',': return IS_PUNCTUATION;
    case ';': return IS_PUNCTUATION;
    case '.': return IS_PUNCTUATION;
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
  if (eat(lexer, 0x25AF)) return IS_SEPARATOR;
  if (eat(lexer, '-')) {
    if (eat(lexer, '>')) return IS_ARROW;
    if (eat(lexer, '-')) return IS_STEP;
    if (eat(lexer, 0x2212)) return IS_STEP;
    if (eat(lexer, 0x2013)) return IS_STEP;
    if (eat(lexer, 0x2014)) return IS_STEP;
    return IS_SUM;
  }
  if (eat(lexer, 0x2212)) {
    if (eat(lexer, '>')) return IS_ARROW;
    if (eat(lexer, '-')) return IS_STEP;
    if (eat(lexer, 0x2212)) return IS_STEP;
    if (eat(lexer, 0x2013)) return IS_STEP;
    if (eat(lexer, 0x2014)) return IS_STEP;
    return IS_SUM;
  }
  if (eat(lexer, 0x2013)) {
    if (eat(lexer, '>')) return IS_ARROW;
    if (eat(lexer, '-')) return IS_STEP;
    if (eat(lexer, 0x2212)) return IS_STEP;
    if (eat(lexer, 0x2013)) return IS_STEP;
    if (eat(lexer, 0x2014)) return IS_STEP;
    return IS_SUM;
  }
  if (eat(lexer, 0x2014)) {
    if (eat(lexer, '>')) return IS_ARROW;
    if (eat(lexer, '-')) return IS_STEP;
    if (eat(lexer, 0x2212)) return IS_STEP;
    if (eat(lexer, 0x2013)) return IS_STEP;
    if (eat(lexer, 0x2014)) return IS_STEP;
    return 0;
  }
  if (eat(lexer, 0x2192)) return IS_ARROW | IS_IMPLICATION | IS_CONTINUES;
  if (eat(lexer, ':')) {
    if (eat(lexer, '=')) return IS_ASSIGNMENT;
    return IS_PUNCTUATION | IS_CONTINUES;
  }
  if (eat(lexer, 0x2254)) return IS_ASSIGNMENT;
  if (eat(lexer, '+')) {
    if (eat(lexer, '+')) return IS_STEP;
    return IS_SUM | IS_CONTINUES;
  }
  if (eat(lexer, '<')) {
    if (eat(lexer, '=')) {
      if (eat(lexer, '>')) return IS_EQUIVALENCE | IS_CONTINUES;
      return IS_COMPARISON | IS_CONTINUES;
    }
    if (eat(lexer, '>')) return IS_COMPARISON | IS_CONTINUES;
    return IS_COMPARISON | IS_CONTINUES;
  }
  if (eat(lexer, 0x21D4)) return IS_EQUIVALENCE | IS_CONTINUES;
  if (eat(lexer, 0x2194)) return IS_EQUIVALENCE | IS_CONTINUES;
  if (eat(lexer, 0x27FA)) return IS_EQUIVALENCE | IS_CONTINUES;
  if (eat(lexer, '=')) {
    if (eat(lexer, '>')) return IS_IMPLICATION | IS_CONTINUES;
    if (eat(lexer, '=')) return IS_COMPARISON | IS_CONTINUES;
    return IS_COMPARISON | IS_CONTINUES;
  }
  if (eat(lexer, 0x21D2)) return IS_IMPLICATION | IS_CONTINUES;
  if (eat(lexer, 0x27F9)) return IS_IMPLICATION | IS_CONTINUES;
  if (eat(lexer, '|')) {
    if (eat(lexer, '|')) return IS_DISJUNCTION | IS_CONTINUES;
    return IS_DISJUNCTION | IS_SEPARATOR | IS_CONTINUES;
  }
  if (eat(lexer, 0x2228)) return IS_DISJUNCTION | IS_CONTINUES;
  if (eat(lexer, '&')) {
    if (eat(lexer, '&')) return IS_CONJUNCTION | IS_CONTINUES;
    return IS_CONJUNCTION | IS_CONTINUES;
  }
  if (eat(lexer, 0x2227)) return IS_CONJUNCTION | IS_CONTINUES;
  if (eat(lexer, '!')) {
    if (eat(lexer, '=')) return IS_COMPARISON | IS_CONTINUES;
    return IS_NEGATION;
  }
  if (eat(lexer, 0xAC)) return IS_NEGATION;
  if (eat(lexer, 0x2260)) return IS_COMPARISON | IS_CONTINUES;
  if (eat(lexer, 0x2264)) return IS_COMPARISON | IS_CONTINUES;
  if (eat(lexer, 0x2A7D)) return IS_COMPARISON | IS_CONTINUES;
  if (eat(lexer, '>')) {
    if (eat(lexer, '=')) return IS_COMPARISON | IS_CONTINUES;
    return IS_COMPARISON | IS_CONTINUES;
  }
  if (eat(lexer, 0x2265)) return IS_COMPARISON | IS_CONTINUES;
  if (eat(lexer, 0x2A7E)) return IS_COMPARISON | IS_CONTINUES;
  if (eat(lexer, '*')) return IS_PRODUCT;
  if (eat(lexer, 0xD7)) return IS_PRODUCT;
  if (eat(lexer, 0xB7)) return IS_PRODUCT;
  if (eat(lexer, 0x22C5)) return IS_PRODUCT;
  if (eat(lexer, 0x2217)) return IS_PRODUCT;
  if (eat(lexer, '/')) return IS_PRODUCT;
  if (eat(lexer, 0xF7)) return IS_PRODUCT;
  if (eat(lexer, '%')) return IS_PRODUCT;
  if (eat(lexer, '^')) return IS_POWER;
  if (eat(lexer, 0x2C6)) return IS_POWER;
  if (eat(lexer, '?')) return IS_CONDITIONAL | IS_CONTINUES;
  if (eat(lexer, 0x2200)) return IS_QUANTIFIER;
  if (eat(lexer, 0x2203)) return IS_QUANTIFIER;
  if (eat(lexer, 0x2208)) return IS_MEMBERSHIP | IS_FREE;
  if (eat(lexer, '.')) {
    if (eat(lexer, '.')) {
      if (eat(lexer, '.')) return IS_HOLE;
      return IS_RANGE;
    }
    return IS_PUNCTUATION;
  }
  if (eat(lexer, 0x2026)) return IS_HOLE;
  if (eat(lexer, '(')) return IS_OPENER;
  if (eat(lexer, '[')) return IS_OPENER;
  if (eat(lexer, '{')) return IS_OPENER;
  if (eat(lexer, ')')) return IS_CLOSER;
  if (eat(lexer, ']')) return IS_CLOSER;
  if (eat(lexer, '}')) return IS_CLOSER;
  if (eat(lexer, ',')) return IS_PUNCTUATION;
  if (eat(lexer, ';')) return IS_PUNCTUATION;
  return 0;
}

#endif
