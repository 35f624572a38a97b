#!/usr/bin/env bash
# Installs with cargo, pip and pipx, and runs each result from outside the checkout.
set -euo pipefail
repository=$PWD
# One target folder, so that the dependencies are built once, but not that of the binaries that other steps are running.
# The builds are unoptimised: those steps test the release profile.
export CARGO_TARGET_DIR=$repository/target/install CARGO_INCREMENTAL=0 MATURIN_PEP517_ARGS="--profile dev"
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"

cat > unfinished.liffig <<'END'
S: n > 0
  if even(n) -> goto H
  fi
H: true
END
cat > nonlinear.liffig <<'END'
var x, y, z: real
S: x*x + y*y <= 1
  z := x*y; goto H
H: 2*z <= 1
END

# With no PATH and no LIFFIG_SOLVER, only a z3 that came with the installation can be found.
shows_gap() { env -i "$1" check unfinished.liffig | grep -F 'odd(n)'; }
proves() { env -i "$1" check --strict nonlinear.liffig; }

cargo install --debug --locked --git "file://$repository" --root cargo
shows_gap cargo/bin/liffig

python3 -m venv pip
pip/bin/pip wheel --quiet --wheel-dir wheels "$repository"
pip/bin/pip install --quiet --no-index --find-links wheels liffig
shows_gap pip/bin/liffig
proves pip/bin/liffig

pip/bin/pip install --quiet pipx
PIPX_HOME=$outside/pipx PIPX_BIN_DIR=$outside/links PIPX_MAN_DIR=$outside/man pip/bin/pipx install wheels/liffig-*.whl
shows_gap links/liffig
proves links/liffig
