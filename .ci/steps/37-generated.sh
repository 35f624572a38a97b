#!/usr/bin/env bash
# 600 generated programs, each judged by the tests' own interpreter.
set -euo pipefail
LIFFIG_SEEDS=0..600 cargo test --locked --release --test outside -- --nocapture generated::
