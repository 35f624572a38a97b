#!/usr/bin/env bash
# Builds the grammar as WebAssembly, and parses the corpus and the examples in web-tree-sitter.
set -euo pipefail
source tests/editors/tools.sh

# Of wasi-libc only the headers are used: the runtime is what supplies a grammar's libc.
need_debian clang lld wasi-libc
need_node_modules tests/webassembly

(cd tests/webassembly && npx tsc && npx tsc --project tsconfig.words.json && npx eslint ./*.ts)
# Clang 14 makes position-independent code for this target only.
clang --target=wasm32-unknown-emscripten -Os -fPIC -fvisibility=hidden -nostdlib \
  -isystem /usr/include/wasm32-wasi -I tree-sitter-liffig/src \
  -Wl,--shared,--experimental-pic,--no-entry,--allow-undefined,--export=tree_sitter_liffig \
  tree-sitter-liffig/src/{parser,scanner}.c -o tests/webassembly/dist/tree-sitter-liffig.wasm
node --test tests/webassembly/dist/grammar.test.js
