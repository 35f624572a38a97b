#!/usr/bin/env bash
# 4,000 generated programs, each judged by the tests' own interpreter.
set -euo pipefail
LIFFIG_SEEDS=0..4000 cargo test --locked --release --test outside -- --nocapture generated::
