#!/usr/bin/env bash
# Lints and packages the VS Code extension, then installs the .vsix in real VS Code and tests it there.
# An argument names a script to run in place of the tests, such as tests/editors/vscode/screenshot.js.
set -euo pipefail
source tests/editors/tools.sh

need_debian chromium fonts-dejavu-core procps
need_code_server
find_paper
need_node_modules editors/vscode
need_node_modules tests/editors/vscode

npm --prefix editors/vscode run check
npm --prefix tests/editors/vscode run check

CHROMIUM=$(command -v chromium)
export CHROMIUM LIFFIG_VSIX=$TOOLS/liffig.vsix
npm --prefix editors/vscode run package -- --server target/debug/liffig --out "$LIFFIG_VSIX"

if [ $# -gt 0 ]; then
  exec node "$@"
fi
run_tests() {
  node --test --test-reporter ./tests/editors/vscode/reporter.js tests/editors/vscode/*.test.js
}
# The workbench moves the focus on timers of its own, so a run can lose a keystroke. A real fault fails twice.
run_tests || {
  echo "The first run failed, as shown above. Running once more."
  run_tests
}
