#!/usr/bin/env bash
# The figures in docs/derive.md: every specification, and every triple of the examples as a hole.
set -euo pipefail
LIFFIG_FIGURES=all cargo test --locked --release --test outside -- --nocapture derivation::figures
