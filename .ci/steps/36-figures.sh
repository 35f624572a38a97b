#!/usr/bin/env bash
# The figures in docs/proofs.md: every one-token slip, twenty times the usual random formulas, and the repairs.
set -euo pipefail
LIFFIG_MUTANTS=all LIFFIG_ROUNDS=20 cargo test --locked --release --test outside -- --nocapture \
    mutants:: procedure:: accretion::a_deleted_bound
