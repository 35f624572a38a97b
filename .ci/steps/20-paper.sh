#!/usr/bin/env bash
# The paper's nine listings get exactly the expected findings, and its three programs are proved once mended.
set -euo pipefail
source .ci/paper.sh

has_paper "all tests on the paper's listings: their findings, their repair, and their results against the release's" ||
    exit 0
cargo test --locked --test outside -- --ignored paper:: released::
