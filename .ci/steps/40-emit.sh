#!/usr/bin/env bash
# Every example in C, Rust and Python against `run`, with the linters; and the example projects, proved and spoilt.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

export LIFFIG_LINTERS=${LIFFIG_LINTERS:-$PWD/target/tools/emit-linters/bin}
if [[ ! -x $LIFFIG_LINTERS/mypy ]]; then
    python3 -m venv "${LIFFIG_LINTERS%/bin}"
    "$LIFFIG_LINTERS/pip" install --quiet 'ruff==0.14.*' 'mypy==1.18.*'
fi
cargo test --locked --test outside -- --ignored every_example_in_every_target

export LIFFIG=$PWD/target/debug/liffig
cp -r examples/projects/. "$scratch"

# project FOLDER COMMAND OUTPUT SOURCE SLIP
project() (
    cd "$scratch/$1"
    bash -c "$2" | grep --fixed-strings "$3"
    sed --in-place "$5" "$4"
    touch --date='+2 seconds' "$4"
    if bash -c "$2" >log 2>&1; then
        echo "the project in $1 builds, though it is not proved" >&2
        exit 1
    fi
    grep --fixed-strings -- '--strict refuses' log
)
project c 'make --silent' '7 is at index 3' search.liffig 's|first+(last-first)/2|(first+last)/2|'
project rust 'cargo run --example largest --quiet --offline --target-dir target' 'at index 2' src/largest.liffig 's|:= 0, 1|:= 0, 2|'
project python 'python3 build.py && python3 main.py' 'is 1267650600228229401496703205376' power.liffig 's|n/2|n-1|'
