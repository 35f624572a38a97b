// Tells prose from formulas. A conjunct is prose when, outside the formal phrases, a word stands beside a word or term.

#ifndef LIFFIG_PROSE_H_
#define LIFFIG_PROSE_H_

#include "characters.h"

#define COMMAND_WORDS "goto print skip swap return "
#define DECLARATION_WORDS "def axiom var const "
#define LINE_WORDS COMMAND_WORDS DECLARATION_WORDS "if fi decreases "

typedef enum { OPERATOR, NAME, LITERAL, BRACKET } Last;

typedef struct {
  Last last;
  unsigned depth;
  unsigned tokens;
  // Between a quantifier and its body.
  bool in_binders;
  // The conjunct so far is one word in lower case, which `and` joins to the next: `left and right are blocked`.
  bool is_lone_word;
  bool at_line_start;
  // It has passed a line end that would end it anywhere but in a note.
  bool needs_note;
} Conjunct;

typedef enum { UNDECIDED, FORMAL, PROSE } Reading;

// Reads the next word of a phrase, and keeps it in the token in case this turns out to be prose.
static Word next_word(TSLexer *lexer) {
  pass_space(lexer);
  Word word = read_word(lexer);
  if (word.length > 0) lexer->mark_end(lexer);
  return word;
}

static bool next_is(TSLexer *lexer, const char *choices) {
  Word word = next_word(lexer);
  return is_word(&word, choices);
}

// As `next_word`, but a line end stops it: what follows may be the body.
static Word next_word_on_line(TSLexer *lexer) {
  pass_blanks(lexer);
  return at_line_end(lexer) ? (Word){.length = 0} : next_word(lexer);
}

static bool next_on_line_is(TSLexer *lexer, const char *choices) {
  Word word = next_word_on_line(lexer);
  return is_word(&word, choices);
}

static Reading phrase_after_is(TSLexer *lexer, Conjunct *conjunct) {
  Word word = next_word_on_line(lexer);
  if (is_word(&word, "allocated ")) return conjunct->last == BRACKET ? UNDECIDED : PROSE;
  if (is_word(&word, "a ")) word = next_word_on_line(lexer);
  if (is_word(&word, "perm ") && eat(lexer, '.')) {
    lexer->mark_end(lexer);
  } else if (!is_word(&word, "permutation ")) {
    return PROSE;
  }
  conjunct->last = OPERATOR;
  return next_on_line_is(lexer, "of ") ? UNDECIDED : PROSE;
}

static Reading word_after_term(TSLexer *lexer, Conjunct *conjunct, const Word *word) {
  if (is_word(word, "is ")) return phrase_after_is(lexer, conjunct);
  if (is_word(word, "allocated ")) return conjunct->last == BRACKET ? UNDECIDED : PROSE;
  if (is_word(word, "has ")) {
    return next_on_line_is(lexer, "been ") && next_on_line_is(lexer, "printed ") ? UNDECIDED : PROSE;
  }
  conjunct->last = OPERATOR;
  if (is_word(word, "contains ")) {
    bool is_phrase = next_on_line_is(lexer, "no ") && next_on_line_is(lexer, "elements ") &&
                     next_is(lexer, "other ") && next_is(lexer, "than ");
    return is_phrase ? UNDECIDED : PROSE;
  }
  if (conjunct->in_binders && is_word(word, "such ")) {
    conjunct->in_binders = false;
    return next_is(lexer, "that ") ? UNDECIDED : PROSE;
  }
  if (conjunct->in_binders && is_word(word, "in and ")) return UNDECIDED;
  if (is_word(word, "and ")) return conjunct->is_lone_word || conjunct->depth > 0 ? UNDECIDED : FORMAL;
  if (is_word(word, "or mod ")) return UNDECIDED;
  // A command with no `;` or `->` before it.
  return is_word(word, COMMAND_WORDS "fi ") ? FORMAL : PROSE;
}

static Reading read_conjunct_word(TSLexer *lexer, Conjunct *conjunct, const Word *word) {
  if (conjunct->at_line_start && (is_word(word, LINE_WORDS) || lexer->lookahead == ':')) return FORMAL;
  if (begins_remark(lexer, word)) return FORMAL;
  lexer->mark_end(lexer);
  if (conjunct->last != OPERATOR) return word_after_term(lexer, conjunct, word);
  if (is_word(word, "forall exists ")) {
    conjunct->in_binders = true;
  } else if (is_word(word, "there for ")) {
    Word second = next_word_on_line(lexer);
    conjunct->in_binders = is_word(&second, is_word(word, "for ") ? "all " : "exist exists ");
    if (conjunct->in_binders) return UNDECIDED;
    conjunct->last = NAME;
    if (second.length > 0) return word_after_term(lexer, conjunct, &second);
  } else if (!is_word(word, "not and or ")) {
    bool is_apostrophe = eat(lexer, '\'') || eat(lexer, APOSTROPHE);
    if (is_apostrophe && is_letter(lexer->lookahead)) return PROSE;
    conjunct->last = NAME;
  }
  return UNDECIDED;
}

// A number or a quotation.
static Reading read_literal(TSLexer *lexer, Conjunct *conjunct) {
  if (is_quote(lexer->lookahead)) {
    if (!pass_quotation(lexer)) return FORMAL;
  } else {
    while (is_digit(lexer->lookahead)) advance(lexer);
  }
  lexer->mark_end(lexer);
  if (conjunct->last == NAME) return PROSE;
  conjunct->last = LITERAL;
  return UNDECIDED;
}

static Reading read_symbol(TSLexer *lexer, Conjunct *conjunct) {
  int32_t c = lexer->lookahead;
  if (is_one_of(c, ";{}")) return FORMAL;
  if (conjunct->depth == 0 && (c == '&' || c == LOGICAL_AND || c == RIGHT_ARROW)) return FORMAL;
  advance(lexer);
  if (c == '/' && pass_comment(lexer)) return UNDECIDED;
  if ((is_dash(c) && lexer->lookahead == '>') || (c == ':' && lexer->lookahead == '=')) return FORMAL;
  conjunct->last = OPERATOR;
  if (c == '(' || c == '[') {
    conjunct->depth++;
  } else if (c == ')' || c == ']') {
    if (conjunct->depth-- == 0) return FORMAL;
    conjunct->last = BRACKET;
  } else if (c == ':' || c == 0x2200 || c == 0x2203) {
    conjunct->in_binders = c != ':';
  } else if (c == ELLIPSIS || (c == '.' && eat(lexer, '.') && eat(lexer, '.'))) {
    conjunct->last = LITERAL;
  } else if (c == ',') {
    pass_space(lexer);
    Word word = read_word(lexer);
    if (is_word(&word, "with ")) return conjunct->depth == 0 ? FORMAL : UNDECIDED;
    if (word.length > 0) return read_conjunct_word(lexer, conjunct, &word);
  }
  return UNDECIDED;
}

// Reads until the conjunct ends or shows itself to be prose. `word` has been read already, and may be empty.
static Reading classify(TSLexer *lexer, Conjunct *conjunct, Word word) {
  for (;; word = read_word(lexer)) {
    Reading reading;
    if (word.length > 0) {
      reading = read_conjunct_word(lexer, conjunct, &word);
    } else if (is_blank(lexer->lookahead)) {
      advance(lexer);
      continue;
    } else if (at_line_end(lexer)) {
      if (lexer->eof(lexer)) return FORMAL;
      if (conjunct->depth == 0 && conjunct->last != OPERATOR) {
        conjunct->needs_note = true;
      } else {
        conjunct->last = OPERATOR;
      }
      advance(lexer);
      conjunct->at_line_start = true;
      continue;
    } else if (is_digit(lexer->lookahead) || is_quote(lexer->lookahead)) {
      reading = read_literal(lexer, conjunct);
    } else {
      reading = read_symbol(lexer, conjunct);
    }
    if (reading != UNDECIDED) return reading;
    conjunct->is_lone_word = conjunct->tokens++ == 0 && conjunct->last == NAME && !word.is_capitalised;
    conjunct->at_line_start = false;
  }
}

// Extends the token to the end of the prose. Fails when the words hold code, unless they are a note.
// In an assertion only `&` and the end of the line stop prose; elsewhere so does what may follow a test.
static bool finish_prose(TSLexer *lexer, unsigned depth, bool in_assertion, bool *is_empty) {
  bool has_code = false, has_arrow = false, goes_on = false, at_line_start = false;
  while (!lexer->eof(lexer)) {
    int32_t c = lexer->lookahead;
    if (is_blank(c) || (is_line_break(c) && (goes_on || depth > 0))) {
      at_line_start |= is_line_break(c);
      advance(lexer);
      continue;
    }
    if (is_line_break(c) || (depth == 0 && (c == '&' || c == LOGICAL_AND))) break;
    if (at_line_start && (is_one_of(c, ".{") || c == ELLIPSIS)) break;
    if (!in_assertion && (is_one_of(c, depth == 0 ? ";{})]" : ";{}") || c == RIGHT_ARROW)) break;
    Word word = read_word(lexer);
    if (word.length > 0) {
      if (at_line_start && (is_word(&word, LINE_WORDS) || lexer->lookahead == ':')) break;
      if (begins_remark(lexer, &word)) break;
      has_code |= is_word(&word, has_arrow ? COMMAND_WORDS "fi " : "goto ");
    } else if (is_quote(c)) {
      pass_quotation(lexer);
    } else {
      advance(lexer);
      if (c == '/' && (lexer->lookahead == '/' || lexer->lookahead == '*')) break;
      has_arrow |= is_dash(c) && lexer->lookahead == '>';
      if (has_arrow && !in_assertion) break;
      has_code |= (c == ':' && lexer->lookahead == '=') || (has_arrow && c == '.' && lexer->lookahead == '.');
      if (c == '(' || c == '[') depth++;
      if ((c == ')' || c == ']') && depth > 0) depth--;
    }
    lexer->mark_end(lexer);
    *is_empty = at_line_start = false;
    goes_on = c == ',' || is_word(&word, "and or ");
  }
  return !has_code || lexer->lookahead == '}';
}

// Characters looked at for the end of a note.
enum { LONGEST_NOTE = 2000 };

static bool note_closes(TSLexer *lexer) {
  for (unsigned count = 0; count < LONGEST_NOTE && !lexer->eof(lexer); count++) {
    if (is_one_of(lexer->lookahead, ";{}")) break;
    advance(lexer);
    if (eat(lexer, '/')) pass_comment(lexer);
  }
  return lexer->lookahead == '}';
}

// At the start of a conjunct, of which `first` has been read.
static bool scan_prose(TSLexer *lexer, Word first, bool at_command) {
  if (is_word(&first, at_command ? COMMAND_WORDS : "goto fi ")) return false;
  Conjunct conjunct = {.last = OPERATOR};
  bool is_empty = false;
  return classify(lexer, &conjunct, first) == PROSE && finish_prose(lexer, conjunct.depth, false, &is_empty) &&
         (!conjunct.needs_note || note_closes(lexer));
}

// After prose that stopped at a comment, a line end or a mark whose meaning depends on where the prose stands.
static bool scan_more_prose(TSLexer *lexer, Word first, bool in_assertion) {
  if (is_word(&first, LINE_WORDS) || begins_remark(lexer, &first)) return false;
  bool is_empty = first.length == 0;
  return finish_prose(lexer, 0, in_assertion, &is_empty) && !is_empty;
}

#endif
