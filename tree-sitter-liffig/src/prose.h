// Tells prose from formulas. A conjunct is prose when, outside the formal phrases, a word stands beside a word or term.

#ifndef LIFFIG_PROSE_H_
#define LIFFIG_PROSE_H_

#include "characters.h"

#define LINE_WORDS COMMAND_WORDS DECLARATION_WORDS SELECTION_WORDS CLAUSE_WORDS

typedef enum { OPERATOR, NAME, LITERAL, BRACKET } Last;

// Where words stand. A test in triple form is `AT_COMMAND`.
typedef enum { IN_ASSERTION, AT_COMMAND, ELSEWHERE } Setting;

typedef struct {
  Setting setting;
  Last last;
  unsigned depth;
  unsigned tokens;
  // Between a quantifier and its body.
  bool in_binders;
  // The last word was one such as `sum`, which a bound name may follow.
  bool follows_aggregate;
  // `in` is a common word, so it is formal only if a `..` follows, and after `sum k` a `:`.
  bool wants_range, wants_body;
  // The conjunct so far is one word in lower case, which `and` joins to the next: `left and right are blocked`.
  bool is_lone_word;
  // `in` and `is sorted` are common in sentences, so beside a comma that no list accounts for they are prose.
  bool has_common_phrase, has_comma, has_list;
  bool at_line_start;
  // It has passed a line end that would end it anywhere but in a note.
  bool needs_note;
} Conjunct;

// `ENDED` is prose of which all has been read.
typedef enum { UNDECIDED, FORMAL, PROSE, ENDED } Reading;

// Reads the next word of a phrase, and keeps it in the token in case this turns out to be prose.
static Word next_word(TSLexer *lexer) {
  pass_space(lexer);
  Word word = read_word(lexer);
  if (word.length > 0) lexer->mark_end(lexer);
  return word;
}

// As `next_word`, but a line end stops it: what follows may be the body.
static Word next_word_on_line(TSLexer *lexer) {
  pass_blanks(lexer);
  return at_line_end(lexer) ? (Word){.length = 0} : next_word(lexer);
}

// The first phrase for one of the `places` that starts with `length` characters of `start`, and then has `word`.
static int find_phrase(unsigned places, const char *start, unsigned length, const Word *word) {
  for (unsigned index = 0; index < sizeof PHRASES / sizeof *PHRASES; index++) {
    if (!(PHRASES[index].place & places)) continue;
    const char *text = PHRASES[index].text;
    unsigned same = 0;
    while (same < length + word->length && text[same] == (same < length ? start[same] : word->text[same - length])) same++;
    if (same == length + word->length && (!text[same] || is_one_of(text[same], " \n."))) return (int)index;
  }
  return -1;
}

static bool starts_phrase(unsigned places, const Word *word) { return find_phrase(places, "", 0, word) >= 0; }

// Reads on from `word` while the words are those of a phrase for one of the `places`, and leaves the last in `word`.
// Gives the place of the phrase if it is whole, and otherwise 0.
static unsigned read_phrase(TSLexer *lexer, Word *word, unsigned places) {
  const char *text = "";
  for (unsigned length = 0;; length++) {
    int index = find_phrase(places, text, length, word);
    if (index < 0) return 0;
    text = PHRASES[index].text;
    length += word->length;
    if (text[length] == '.') {
      if (!eat(lexer, '.')) return 0;
      lexer->mark_end(lexer);
      length++;
    }
    if (!text[length]) return PHRASES[index].place;
    *word = text[length] == '\n' ? next_word(lexer) : next_word_on_line(lexer);
  }
}

static bool passes_in(TSLexer *lexer) {
  Word word = next_word_on_line(lexer);
  return word.length > 0 ? is_word(&word, MEMBERSHIP_WORDS) : is_sign(lexer->lookahead, IS_MEMBERSHIP);
}

static Reading word_after_term(TSLexer *lexer, Conjunct *conjunct, Word word) {
  unsigned places = PHRASE_AFTER_SEGMENT | PHRASE_AFTER_TERM | PHRASE_BETWEEN_TERMS;
  if (conjunct->in_binders) places |= PHRASE_AFTER_BINDERS;
  if (starts_phrase(places, &word)) {
    unsigned place = read_phrase(lexer, &word, places);
    if (!place || (place == PHRASE_AFTER_SEGMENT && conjunct->last != BRACKET)) return PROSE;
    if (place & (PHRASE_BETWEEN_TERMS | PHRASE_AFTER_BINDERS)) conjunct->last = OPERATOR;
    if (place == PHRASE_AFTER_BINDERS) conjunct->in_binders = false;
    conjunct->has_common_phrase |= is_word(&word, "sorted ");
    conjunct->has_list |= is_word(&word, "than ");
    return UNDECIDED;
  }
  conjunct->last = OPERATOR;
  if (conjunct->in_binders && is_word(&word, MEMBERSHIP_WORDS CONJUNCTION_WORDS)) return UNDECIDED;
  if (is_word(&word, CONJUNCTION_WORDS)) return conjunct->is_lone_word || conjunct->depth > 0 ? UNDECIDED : FORMAL;
  if (is_word(&word, INFIX_WORDS)) return UNDECIDED;
  // A command with no `;` or `->` before it.
  if (is_word(&word, COMMAND_WORDS "fi ")) return FORMAL;
  if (is_word(&word, MEMBERSHIP_WORDS) || (is_word(&word, NEGATION_WORDS) && passes_in(lexer))) {
    conjunct->wants_range = conjunct->has_common_phrase = true;
    return UNDECIDED;
  }
  conjunct->wants_body = conjunct->follows_aggregate && passes_in(lexer);
  return conjunct->wants_body ? UNDECIDED : PROSE;
}

static Reading read_conjunct_word(TSLexer *lexer, Conjunct *conjunct, const Word *word) {
  if (conjunct->at_line_start && (is_word(word, LINE_WORDS) || lexer->lookahead == ':')) return FORMAL;
  if (begins_remark(lexer, word)) return FORMAL;
  // The look for `i.e.` has passed the first dot of `i..j`.
  if (is_word(word, "i ") && lexer->lookahead == '.') conjunct->wants_range = false;
  lexer->mark_end(lexer);
  if (conjunct->last != OPERATOR) return word_after_term(lexer, conjunct, *word);
  // After a broken arrow, as in `- > goto H`.
  if (is_word(word, "goto ")) return FORMAL;
  if (is_word(word, QUANTIFIER_WORDS)) {
    conjunct->in_binders = true;
  } else if (starts_phrase(PHRASE_BEFORE_BINDERS, word)) {
    Word second = *word;
    conjunct->in_binders = read_phrase(lexer, &second, PHRASE_BEFORE_BINDERS);
    if (conjunct->in_binders) return UNDECIDED;
    conjunct->last = NAME;
    if (second.length > 0) return word_after_term(lexer, conjunct, second);
  } else if (!is_word(word, NEGATION_WORDS CONJUNCTION_WORDS DISJUNCTION_WORDS)) {
    bool is_apostrophe = eat(lexer, '\'') || eat(lexer, APOSTROPHE);
    if (is_apostrophe && is_letter(lexer->lookahead)) return PROSE;
    conjunct->last = NAME;
  }
  return UNDECIDED;
}

// A number or a quotation.
static Reading read_literal(TSLexer *lexer, Conjunct *conjunct) {
  bool is_whole = true;
  if (is_quote(lexer->lookahead)) {
    if (!pass_quotation(lexer)) return FORMAL;
  } else {
    is_whole = pass_number(lexer);
  }
  lexer->mark_end(lexer);
  if (conjunct->last == NAME || !is_whole) return PROSE;
  conjunct->last = LITERAL;
  return UNDECIDED;
}

// After `c`: whether it is, or begins, a spelling of `:=`. Prose may hold `≔` where no command can stand.
static bool assigns(TSLexer *lexer, int32_t c, Setting setting) {
  return (setting == AT_COMMAND && is_sign(c, IS_ASSIGNMENT)) || (c == ':' && lexer->lookahead == '=');
}

static Reading read_symbol(TSLexer *lexer, Conjunct *conjunct) {
  int32_t c = lexer->lookahead;
  if (is_one_of(c, ";{}")) return FORMAL;
  if (conjunct->depth == 0 && is_sign(c, IS_CONJUNCTION | IS_ARROW)) return FORMAL;
  advance(lexer);
  if (c == '/' && pass_comment(lexer)) return UNDECIDED;
  if ((is_dash(c) && lexer->lookahead == '>') || assigns(lexer, c, conjunct->setting)) return FORMAL;
  conjunct->last = OPERATOR;
  if (c == '(' || c == '[') {
    conjunct->depth++;
  } else if (c == ')' || c == ']') {
    if (conjunct->depth-- == 0) return FORMAL;
    conjunct->last = BRACKET;
  } else if (c == ':' || is_sign(c, IS_QUANTIFIER)) {
    conjunct->in_binders = c != ':';
    conjunct->wants_body &= c != ':';
  } else if (is_sign(c, IS_HOLE) || (c == '.' && eat(lexer, '.'))) {
    if (c != '.' || eat(lexer, '.')) conjunct->last = LITERAL;
    conjunct->wants_range = false;
  } else if (c == ',') {
    pass_space(lexer);
    Word word = read_word(lexer);
    if (starts_phrase(PHRASE_AFTER_COMMA, &word)) return conjunct->depth == 0 ? FORMAL : UNDECIDED;
    conjunct->has_comma |= conjunct->depth == 0 && word.length > 0 && !conjunct->in_binders && !conjunct->has_list;
    if (word.length > 0) return read_conjunct_word(lexer, conjunct, &word);
  }
  return UNDECIDED;
}

// Reads until the conjunct ends or shows itself to be prose. `word` has been read already, and may be empty.
static Reading classify(TSLexer *lexer, Conjunct *conjunct, Word word) {
  for (;; word = read_word(lexer)) {
    Reading reading;
    bool is_wanting = conjunct->wants_range || conjunct->wants_body, is_operand = conjunct->last == OPERATOR;
    if (word.length > 0) {
      reading = read_conjunct_word(lexer, conjunct, &word);
    } else if (is_blank(lexer->lookahead)) {
      advance(lexer);
      continue;
    } else if (at_line_end(lexer)) {
      if (is_wanting && (conjunct->wants_range || conjunct->last != OPERATOR || lexer->eof(lexer))) return PROSE;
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
    if (reading == FORMAL && is_wanting) return is_word(&word, CONJUNCTION_WORDS) ? PROSE : ENDED;
    if (reading != UNDECIDED) return reading;
    if (conjunct->has_common_phrase && conjunct->has_comma) return PROSE;
    if (conjunct->wants_range || conjunct->wants_body) lexer->mark_end(lexer);
    conjunct->follows_aggregate = is_operand && !word.is_capitalised && is_word(&word, AGGREGATE_WORDS);
    conjunct->is_lone_word = conjunct->tokens++ == 0 && conjunct->last == NAME && !word.is_capitalised;
    conjunct->at_line_start = false;
  }
}

// Extends the token to the end of the prose. Fails when the words hold code, unless they are a note.
// In an assertion only `&` and the end of the line stop prose; elsewhere so does what may follow a test.
static bool finish_prose(TSLexer *lexer, unsigned depth, Setting setting, bool *is_empty) {
  bool in_assertion = setting == IN_ASSERTION;
  bool has_code = false, has_arrow = false, goes_on = false, at_line_start = false;
  while (!lexer->eof(lexer)) {
    int32_t c = lexer->lookahead;
    if (is_blank(c) || (is_line_break(c) && (goes_on || depth > 0))) {
      at_line_start |= is_line_break(c);
      advance(lexer);
      continue;
    }
    if (is_line_break(c) || (depth == 0 && is_sign(c, IS_CONJUNCTION))) break;
    if (at_line_start && (is_one_of(c, ".{") || is_sign(c, IS_HOLE))) break;
    if (!in_assertion && (is_one_of(c, depth == 0 ? ";{})]" : ";{}") || is_sign(c, IS_ARROW))) break;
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
      has_code |= assigns(lexer, c, setting) || (has_arrow && c == '.' && lexer->lookahead == '.');
      if (c == '(' || c == '[') depth++;
      if ((c == ')' || c == ']') && depth > 0) depth--;
    }
    lexer->mark_end(lexer);
    *is_empty = at_line_start = false;
    goes_on = c == ',' || is_word(&word, CONJUNCTION_WORDS DISJUNCTION_WORDS);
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
static bool scan_prose(TSLexer *lexer, Word first, Setting setting) {
  if (is_word(&first, setting == AT_COMMAND ? COMMAND_WORDS : "goto fi ")) return false;
  Conjunct conjunct = {.setting = setting, .last = OPERATOR};
  bool is_empty = false;
  Reading reading = classify(lexer, &conjunct, first);
  return (reading == ENDED || (reading == PROSE && finish_prose(lexer, conjunct.depth, setting, &is_empty))) &&
         (!conjunct.needs_note || note_closes(lexer));
}

// After prose that stopped at a comment, a line end or a mark whose meaning depends on where the prose stands.
static bool scan_more_prose(TSLexer *lexer, Word first, Setting setting) {
  if (is_word(&first, LINE_WORDS) || begins_remark(lexer, &first)) return false;
  bool is_empty = first.length == 0;
  return finish_prose(lexer, 0, setting, &is_empty) && !is_empty;
}

#endif
