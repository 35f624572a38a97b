#!/usr/bin/env bash
# Every one-token slip of every example, and twenty times the usual random formulas.
set -euo pipefail
LIFFIG_MUTANTS=all LIFFIG_ROUNDS=20 cargo test --locked --release --test outside -- --nocapture mutants:: procedure::
