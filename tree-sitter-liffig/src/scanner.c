// The tokens that depend on line ends or on what follows them. The scanner keeps no state.

#include "prose.h"

// In the order of `externals` in grammar.js.
enum Token {
  LINE_END,
  DECLARED_LABEL,
  HEADING,
  LEMMA,
  PROC,
  TRIPLE_OPEN,
  TARGET_OPEN,
  NOTE_OPEN,
  CONJUNCT_START,
  WORDS,
  MORE_WORDS,
  DECREMENT,
  WITH,
  BODY_COMMA,
  BINDER_COMMA,
  ARROW,
  IMPLIES_ARROW,
  UNFINISHED,
  // In no rule, so valid only while the parser recovers from an error.
  RECOVERING,
};

static bool found(TSLexer *lexer, enum Token token) {
  lexer->result_symbol = token;
  return true;
}

static bool only_comment_follows(TSLexer *lexer) {
  pass_blanks(lexer);
  return at_line_end(lexer) || (eat(lexer, '/') && pass_comment(lexer));
}

// Comments in a row within a formula. The look past them is repeated after each.
enum { MOST_COMMENTS = 500 };

typedef enum { ENDS, CONJUNCT_FOLLOWS, OPERAND_FOLLOWS } Continuation;

// Whether the next line begins with an operator that carries the formula on. It passes the operator.
static Continuation continuation(TSLexer *lexer) {
  unsigned comments = 0;
  for (pass_space(lexer); eat(lexer, '/'); pass_space(lexer)) {
    if (!pass_comment(lexer) || ++comments > MOST_COMMENTS) return ENDS;
  }
  if (!is_letter(lexer->lookahead)) {
    unsigned roles = pass_symbol(lexer);
    return !(roles & IS_CONTINUES) ? ENDS : roles & IS_CONJUNCTION ? CONJUNCT_FOLLOWS : OPERAND_FOLLOWS;
  }
  Word word = read_word(lexer);
  if (lexer->lookahead == ':') return ENDS;
  if (is_word(&word, CONJUNCTION_WORDS) || begins_remark(lexer, &word)) return CONJUNCT_FOLLOWS;
  return is_word(&word, CONTINUES_WORDS) ? OPERAND_FOLLOWS : ENDS;
}

static bool scan_line_end(TSLexer *lexer, const bool *valid) {
  Continuation next = continuation(lexer);
  if (next == ENDS) return found(lexer, LINE_END);
  if (next != OPERAND_FOLLOWS || !valid[MORE_WORDS]) return false;
  lexer->mark_end(lexer);
  bool is_empty = false;
  return finish_prose(lexer, 0, IN_ASSERTION, &is_empty) && found(lexer, MORE_WORDS);
}

// After `{`: only a name or a hole, and `}`.
static bool holds_label(TSLexer *lexer) {
  pass_space(lexer);
  if (read_word(lexer).length == 0) {
    while (lexer->lookahead == '.' || is_sign(lexer->lookahead, IS_HOLE)) advance(lexer);
  }
  pass_space(lexer);
  return eat(lexer, '}');
}

// After `{`: a label, and another `{` before any `goto`.
static bool looks_like_triple(TSLexer *lexer) {
  if (!holds_label(lexer)) return false;
  while (!lexer->eof(lexer) && lexer->lookahead != '{') {
    Word word = read_word(lexer);
    if (is_word(&word, "goto ")) return false;
    if (word.length > 0) continue;
    if (eat(lexer, '/')) {
      pass_comment(lexer);
    } else {
      advance(lexer);
    }
  }
  return lexer->lookahead == '{';
}

static bool scan_brace(TSLexer *lexer, const bool *valid) {
  advance(lexer);
  lexer->mark_end(lexer);
  if (valid[TARGET_OPEN] && !valid[RECOVERING]) return found(lexer, holds_label(lexer) ? TARGET_OPEN : NOTE_OPEN);
  return found(lexer, valid[TRIPLE_OPEN] && (!valid[NOTE_OPEN] || looks_like_triple(lexer)) ? TRIPLE_OPEN : NOTE_OPEN);
}

// `->`, `--`, or the dashes under a heading.
static bool scan_dashes(TSLexer *lexer, const bool *valid, bool at_line_start) {
  unsigned count = 0;
  for (; is_dash(lexer->lookahead); count++) advance(lexer);
  bool is_arrow = count == 1 && eat(lexer, '>');
  lexer->mark_end(lexer);
  if (count == 1) return is_arrow && found(lexer, ARROW);
  if (valid[HEADING] && only_comment_follows(lexer)) return found(lexer, HEADING);
  // At the start of a line it is never two minus signs, even where a missing `;` would allow that.
  return count == 2 && (valid[DECREMENT] || at_line_start) && found(lexer, DECREMENT);
}

// After a comma among a quantifier's names, and then `word`: whether the list goes on.
static bool is_binder(TSLexer *lexer, const Word *word) {
  if (word->length == 0) return lexer->eof(lexer) || is_one_of(lexer->lookahead, "/:");
  pass_blanks(lexer);
  if (is_word(word, CONJUNCTION_WORDS) || at_line_end(lexer)) return true;
  if (is_one_of(lexer->lookahead, ",:") || is_sign(lexer->lookahead, IS_MEMBERSHIP)) return true;
  Word next = read_word(lexer);
  return is_word(&next, MEMBERSHIP_WORDS CONJUNCTION_WORDS) || starts_phrase(PHRASE_AFTER_BINDERS, &next);
}

// After a quantifier's range, a comma and `word`: whether names with a range of their own follow.
static bool has_own_range(TSLexer *lexer, Word word) {
  for (pass_blanks(lexer); word.length > 0 && eat(lexer, ','); pass_blanks(lexer)) {
    pass_blanks(lexer);
    word = read_word(lexer);
  }
  if (word.length == 0 || is_word(&word, QUANTIFIER_WORDS)) return false;
  Word next = read_word(lexer);
  return next.length > 0 ? is_word(&next, MEMBERSHIP_WORDS) : is_sign(lexer->lookahead, IS_MEMBERSHIP);
}

// The comma in `for all k, P`; that between two ranges; or `, with`, unless `with` is a variable.
static bool scan_comma(TSLexer *lexer, const bool *valid) {
  advance(lexer);
  lexer->mark_end(lexer);
  pass_space(lexer);
  Word word = read_word(lexer);
  if (valid[BODY_COMMA] && !valid[RECOVERING]) return !is_binder(lexer, &word) && found(lexer, BODY_COMMA);
  if (valid[BINDER_COMMA] && !valid[RECOVERING] && !starts_phrase(PHRASE_AFTER_COMMA, &word)) {
    return has_own_range(lexer, word) && found(lexer, BINDER_COMMA);
  }
  lexer->mark_end(lexer);
  pass_blanks(lexer);
  // Only these mark a variable: after other signs there may be prose, as in `, with ≥ 3 elements`.
  bool is_variable = is_one_of(lexer->lookahead, ",;:)[]+/^=<>&|");
  return starts_phrase(PHRASE_AFTER_COMMA, &word) && !is_variable && found(lexer, WITH);
}

static bool scan_heading(TSLexer *lexer, Word word) {
  return read_phrase(lexer, &word, PHRASE_HEADING) && only_comment_follows(lexer) && found(lexer, HEADING);
}

// After `lemma` or `proc` and its blanks: whether what follows would make no sense after a variable.
static bool opens_item(TSLexer *lexer, bool is_lemma) {
  Word next = read_word(lexer);
  if (next.length > 0) return !is_word(&next, INFIX_WORDS MEMBERSHIP_WORDS);
  if (!is_lemma) return false;
  if (eat(lexer, '!')) return lexer->lookahead != '=';
  if (eat(lexer, '-')) return !is_one_of(lexer->lookahead, "->");
  int32_t c = lexer->lookahead;
  return is_digit(c) || is_quote(c) || is_one_of(c, "(.") || is_sign(c, IS_QUANTIFIER | IS_NEGATION | IS_HOLE);
}

static bool scan_word(TSLexer *lexer, const bool *valid, bool at_line_start) {
  Word word = read_word(lexer);
  if (word.length > 0 && at_line_start && !valid[DECLARED_LABEL]) {
    // A label even where none may stand, so that an unfinished block does not take it for a variable.
    if (eat(lexer, ':')) return lexer->lookahead != '=' && found(lexer, UNFINISHED);
    if (!word.is_capitalised && is_word(&word, DECLARATION_WORDS)) return found(lexer, UNFINISHED);
  }
  lexer->mark_end(lexer);
  if (word.length > 0 && valid[DECLARED_LABEL]) {
    pass_blanks(lexer);
    if (eat(lexer, ':')) {
      pass_blanks(lexer);
      return lexer->lookahead != '=' && found(lexer, DECLARED_LABEL);
    }
    bool may_be_heading = at_line_start || !valid[CONJUNCT_START];
    if (may_be_heading && starts_phrase(PHRASE_HEADING, &word)) return scan_heading(lexer, word);
    if (may_be_heading && !word.is_capitalised && is_word(&word, ITEM_WORDS)) {
      bool is_lemma = is_word(&word, "lemma ");
      return opens_item(lexer, is_lemma) && found(lexer, is_lemma ? LEMMA : PROC);
    }
  }
  if (valid[RECOVERING]) return false;
  if (valid[MORE_WORDS]) {
    return scan_more_prose(lexer, word, valid[LINE_END] ? IN_ASSERTION : ELSEWHERE) && found(lexer, MORE_WORDS);
  }
  if (at_line_start && is_word(&word, LINE_WORDS)) return false;
  return valid[CONJUNCT_START] && scan_prose(lexer, word, valid[DECREMENT] ? AT_COMMAND : ELSEWHERE) && found(lexer, WORDS);
}

bool tree_sitter_liffig_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  lexer->mark_end(lexer);
  bool at_line_start = false;
  while (is_blank(lexer->lookahead) || is_line_break(lexer->lookahead)) {
    at_line_start |= is_line_break(lexer->lookahead);
    lexer->advance(lexer, true);
  }
  if (valid[RECOVERING]) {
    if (!at_line_start) return false;
  } else if (valid[LINE_END] && (at_line_start || lexer->eof(lexer))) {
    // An arrow that carries the formula on is a token of ours, and is found below.
    if (!valid[IMPLIES_ARROW] || !is_sign(lexer->lookahead, IS_ARROW)) return scan_line_end(lexer, valid);
  }

  int32_t c = lexer->lookahead;
  if (c == '{' && (valid[TRIPLE_OPEN] || valid[NOTE_OPEN])) return scan_brace(lexer, valid);
  if (c == '{' && at_line_start && valid[UNFINISHED]) {
    advance(lexer);
    return looks_like_triple(lexer) && found(lexer, UNFINISHED);
  }
  bool in_assertion_prose = valid[MORE_WORDS] && valid[LINE_END] && !valid[RECOVERING];
  if (!in_assertion_prose) {
    if (is_sign(c, IS_ARROW)) {
      advance(lexer);
      lexer->mark_end(lexer);
      return found(lexer, valid[IMPLIES_ARROW] && !valid[ARROW] ? IMPLIES_ARROW : ARROW);
    }
    if (is_dash(c)) return scan_dashes(lexer, valid, at_line_start);
    if (c == ',' && (valid[WITH] || valid[BODY_COMMA] || valid[BINDER_COMMA])) return scan_comma(lexer, valid);
  }
  // A comment comes before the prose that follows it, not inside it.
  return c != '/' && scan_word(lexer, valid, at_line_start);
}

void *tree_sitter_liffig_external_scanner_create(void) { return NULL; }

void tree_sitter_liffig_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_liffig_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}

void tree_sitter_liffig_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  (void)payload, (void)buffer, (void)length;
}
