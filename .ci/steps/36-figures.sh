#!/usr/bin/env bash
# The figures in docs/proofs.md: every fifth one-token slip, many more random formulas than usual, and the repairs.
set -euo pipefail
LIFFIG_MUTANTS=fifth LIFFIG_ROUNDS=20 cargo test --locked --release --test outside -- --nocapture \
    mutants:: procedure::nothing_with accretion::a_deleted_bound
cargo test --locked --release --test outside -- --nocapture --ignored inference::
LIFFIG_ROUNDS=5 cargo test --locked --release --test outside -- procedure::the_procedure_never
