#!/usr/bin/env bash
# The audit's figures in docs/proofs.md: `check --audit` on all correct programs, and their scripts in Z3 and cvc5.
set -euo pipefail
source tests/editors/tools.sh

need_debian cvc5
cargo test --locked --release --test outside -- --nocapture --ignored audit::
