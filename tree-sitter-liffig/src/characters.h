// Characters and words, for the scanner. It calls nothing in libc, of which the WebAssembly runtime has only a part.

#ifndef LIFFIG_CHARACTERS_H_
#define LIFFIG_CHARACTERS_H_

#include "words.h"

enum {
  LEFT_QUOTE = 0x201C,
  RIGHT_QUOTE = 0x201D,
  APOSTROPHE = 0x2019,
  LIGATURE_FI = 0xFB01,
};

static inline void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static inline bool is_sign(int32_t c, unsigned roles) { return roles_of(c) & roles; }

static inline bool is_one_of(int32_t c, const char *ascii) {
  while (*ascii && *ascii != c) ascii++;
  return *ascii;
}

static inline bool is_line_break(int32_t c) { return c == '\n' || c == '\r'; }

static inline bool at_line_end(TSLexer *lexer) { return lexer->eof(lexer) || is_line_break(lexer->lookahead); }

static inline bool is_blank(int32_t c) {
  if (c < 0x80) return c == ' ' || c == '\t' || c == '\v' || c == '\f';
  return c == 0x85 || c == 0xA0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200B) || c == 0x2028 || c == 0x2029 ||
         c == 0x202F || c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

static inline bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

static inline bool is_quote(int32_t c) { return c == '"' || c == LEFT_QUOTE; }

// Beyond ASCII, whatever lies outside the blocks of punctuation and symbols: `iswalpha` depends on the locale.
static inline bool is_letter(int32_t c) {
  if (c < 0x80) return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
  if (c < 0xC0) return c == 0xAA || c == 0xB5 || c == 0xBA;
  if (c >= 0x2000 && c < 0x2C00) return (c >= 0x2090 && c <= 0x209C) || (c >= 0x2100 && c <= 0x2188);
  return !roles_of(c) && !is_blank(c);
}

static inline void pass_blanks(TSLexer *lexer) {
  while (is_blank(lexer->lookahead)) advance(lexer);
}

static inline void pass_space(TSLexer *lexer) {
  while (is_blank(lexer->lookahead) || is_line_break(lexer->lookahead)) advance(lexer);
}

// After a `/`: passes the rest of the comment, if it began one.
static inline bool pass_comment(TSLexer *lexer) {
  if (eat(lexer, '/')) {
    while (!at_line_end(lexer)) advance(lexer);
    return true;
  }
  if (!eat(lexer, '*')) return false;
  while (!lexer->eof(lexer)) {
    if (!eat(lexer, '*')) {
      advance(lexer);
    } else if (eat(lexer, '/')) {
      break;
    }
  }
  return true;
}

// At an opening quote: passes the quotation, and says whether it was closed on its line.
static inline bool pass_quotation(TSLexer *lexer) {
  advance(lexer);
  while (!at_line_end(lexer)) {
    if (eat(lexer, '"') || eat(lexer, RIGHT_QUOTE)) return true;
    advance(lexer);
  }
  return false;
}

// At a digit: passes digits, with their separators and exponent. False if they run into a word, as in `2n`.
static inline bool pass_number(TSLexer *lexer) {
  bool has_zero = eat(lexer, '0'), is_hex = has_zero && (eat(lexer, 'x') || eat(lexer, 'X')), is_whole = !is_hex;
  for (int32_t c; c = lexer->lookahead, c == '_' || is_digit(c) || (is_hex && is_one_of(c, "abcdefABCDEF"));) {
    is_whole = c != '_';
    advance(lexer);
  }
  if (!is_whole || !(eat(lexer, 'e') || eat(lexer, 'E'))) return is_whole;
  if (!eat(lexer, '-')) eat(lexer, '+');
  is_whole = is_digit(lexer->lookahead);
  while (is_digit(lexer->lookahead)) advance(lexer);
  return is_whole;
}

// Enough of a word to tell keywords by. It is in lower case, so that `AND` is a slip to report and not prose.
typedef struct {
  char text[16];
  unsigned length;
  bool is_capitalised;
} Word;

// Empty when no word is next.
static inline Word read_word(TSLexer *lexer) {
  Word word = {.is_capitalised = lexer->lookahead >= 'A' && lexer->lookahead <= 'Z'};
  while (is_letter(lexer->lookahead) || (word.length > 0 && is_digit(lexer->lookahead))) {
    int32_t c = lexer->lookahead;
    if (word.length + 2 < sizeof word.text) {
      if (c == LIGATURE_FI) word.text[word.length++] = 'f', c = 'i';
      word.text[word.length++] = c >= 0x80 ? '?' : c >= 'A' && c <= 'Z' ? (char)(c | 0x20) : (char)c;
    }
    advance(lexer);
  }
  return word;
}

// Whether the word is among `choices`, each of which ends in a space.
static inline bool is_word(const Word *word, const char *choices) {
  while (*choices) {
    unsigned same = 0;
    while (same < word->length && choices[same] == word->text[same]) same++;
    if (same == word->length && choices[same] == ' ') return true;
    while (*choices++ != ' ') continue;
  }
  return false;
}

// After a word: passes the rest of `i.e.`, if that is what it began.
static inline bool begins_remark(TSLexer *lexer, const Word *word) {
  return is_word(word, "i ") && eat(lexer, '.') && eat(lexer, 'e') && eat(lexer, '.');
}

#endif
