#!/usr/bin/env bash
# Lints the Neovim plugin and tests it in real Neovim. An argument picks the tests that have it in their name.
set -euo pipefail
source tests/editors/tools.sh

need_debian lua-check z3
need_neovim
find_paper
luacheck --quiet editors/neovim tests/editors/neovim
"$NVIM_BINARY" --clean --headless -l tests/editors/neovim/main.lua "$@"
