#!/usr/bin/env bash
# Tests the Emacs set-up in real Emacs, with Eglot.
set -euo pipefail
source tests/editors/tools.sh

need_debian emacs-nox elpa-eglot
PATH=$PWD/target/debug:$PATH emacs --batch --funcall package-initialize --directory editors/emacs \
  --load tests/editors/emacs/editing.el
