// Writes the table in words.js into each file that needs it. With `--check` it only names those that are out of date.

// @ts-check

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { emacsMode, highlights, neovimWords, textMateGrammar } from './for-editors.js';
import { lexerWords, scannerWords } from './for-parsers.js';

/** @type {Record<string, (old: string) => string>} */
const FILES = {
  'tree-sitter-liffig/src/words.h': scannerWords,
  'tree-sitter-liffig/bindings/rust/words.rs': lexerWords,
  'tree-sitter-liffig/queries/highlights.scm': highlights,
  'editors/vscode/syntaxes/liffig.tmLanguage.json': textMateGrammar,
  'editors/neovim/lua/liffig/words.lua': neovimWords,
  'editors/emacs/liffig-mode.el': emacsMode,
};

for (const [path, generate] of Object.entries(FILES)) {
  const file = new URL(`../../${path}`, import.meta.url);
  const old = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const current = generate(old);
  if (current === old) continue;
  if (process.argv.includes('--check')) {
    console.error(`${path} is out of date: run 'npm run generate' in tree-sitter-liffig and commit the result.`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, current);
  }
}
