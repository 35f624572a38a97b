#!/usr/bin/env bash
# 10,000 random edits and requests, compared along the way with a fresh check.
set -euo pipefail
LIFFIG_SOAK_EDITS=10000 cargo test --locked --test outside -- soak::random
