#!/usr/bin/env bash
# Every feature at every position of every example, whole and cut short. Unoptimised, this takes ten minutes.
set -euo pipefail
LIFFIG_STRIDE=1 cargo test --locked --release --test outside -- everywhere::every_feature
