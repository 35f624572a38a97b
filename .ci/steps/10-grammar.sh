#!/usr/bin/env bash
# The committed parser, and each list of words, is what grammar.js and words.js generate. Needs Node.
set -euo pipefail
version=0.27.1
tools=$PWD/target/tools/tree-sitter

node tree-sitter-liffig/scripts/spread-words.js --check

export PATH=$tools/bin:$PATH
if [[ $(tree-sitter --version 2>/dev/null) != "tree-sitter $version"* ]]; then
    cargo install tree-sitter-cli --version "$version" --locked --debug --no-default-features --root "$tools"
fi

generated=$(mktemp -d)
trap 'rm -rf "$generated"' EXIT
cp -R tree-sitter-liffig/. "$generated"
(cd "$generated" && tree-sitter generate)
if ! diff -rq tree-sitter-liffig/src "$generated/src"; then
    echo "Run 'npm run generate' (with tree-sitter $version) in tree-sitter-liffig and commit the result." >&2
    exit 1
fi
