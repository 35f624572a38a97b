#!/usr/bin/env bash
# Opens the page of `liffig view --as html` in real Chromium.
set -euo pipefail
source tests/editors/tools.sh

need_debian chromium fonts-dejavu-core
need_node_modules tests/editors/vscode

CHROMIUM=$(command -v chromium) node --test tests/page/page.test.js
