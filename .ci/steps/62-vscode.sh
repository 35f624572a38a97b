#!/usr/bin/env bash
# Lints and packages the VS Code extension, then installs the .vsix in real VS Code and tests it there.
# An argument names a script to run in place of the tests, such as tests/editors/vscode/screenshot.js.
# LIFFIG_SERVER names another binary to package, such as target/release/liffig.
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
export CHROMIUM LIFFIG_VSIX=$PWD/target/liffig.vsix
npm --prefix editors/vscode run package -- --server "${LIFFIG_SERVER:-target/debug/liffig}" --out "$LIFFIG_VSIX"

if [ $# -gt 0 ]; then
  exec node "$@"
fi
# The workbench moves the focus on timers of its own, so a run can lose a keystroke. A real fault fails every time.
passes() {
  for attempt in 1 2 3; do
    node --test --test-reporter ./tests/editors/vscode/reporter.js "$1" && return
    echo "!!!! FAILED, attempt $attempt of 3: $1" | tee -a "${LIFFIG_REPEATED:-/dev/null}"
  done
  return 1
}
status=0
for file in tests/editors/vscode/*.test.js; do
  passes "$file" || status=1
done
exit $status
