#!/usr/bin/env bash
# The tests that lean on the solver, again with Debian's Z3 (4.8.12 in Debian 12).
set -euo pipefail
source tests/editors/tools.sh
source .ci/paper.sh

need_debian z3
paper=()
if has_paper "the paper's listings with Debian's Z3"; then
    paper=(--include-ignored paper::)
fi
LIFFIG_TEST_SOLVER=/usr/bin/z3 \
    cargo test --locked --release --test outside -- "${paper[@]}" invariance:: procedure:: solvers:: soundness::
