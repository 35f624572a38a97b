#!/usr/bin/env bash
# The paper's nine listings get exactly the expected findings, and its three programs are proved once mended.
set -euo pipefail
LIFFIG_PAPER=$(realpath "${LIFFIG_PAPER:-../shared/paper}")
export LIFFIG_PAPER
cargo test --locked --test outside -- --ignored paper::
