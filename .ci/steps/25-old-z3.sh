#!/usr/bin/env bash
# The tests that lean on the solver, again with Debian's Z3 (4.8.12 in Debian 12).
set -euo pipefail
source tests/editors/tools.sh

need_debian z3
LIFFIG_PAPER=$(realpath "${LIFFIG_PAPER:-../shared/paper}") LIFFIG_TEST_SOLVER=/usr/bin/z3 \
    cargo test --locked --test outside -- --include-ignored paper:: invariance:: procedure:: solvers:: soundness::
