#!/usr/bin/env python3
"""Measures liffig against its targets and against Why3, and prints a Markdown table.

Needs Linux, cargo, z3 and why3 (on Debian: apt install z3 why3). docs/performance.md has the method.
"""

import argparse
import os
import platform
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from measures import MEASURES, ROOT, Bench, NotProved

RESULTS = {True: "met", False: "missed", None: "not compared"}


def found(program: str, advice: str) -> Path:
    path = shutil.which(program)
    if path is None:
        raise SystemExit(f"{program} was not found: {advice}")
    return Path(path).absolute()


def release_build() -> Path:
    subprocess.run([found("cargo", "install Rust"), "build", "--release", "--locked"], cwd=ROOT, check=True)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "liffig"


def version(program: Path) -> str:
    return subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout.strip()


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"of {', '.join(MEASURES)}; default: all")
    parser.add_argument("--liffig", help="the binary to measure; default: a release build of this checkout")
    parser.add_argument("--z3", default="z3", help="the solver for both tools; default: z3 on PATH")
    parser.add_argument("--quick", action="store_true", help="few repeats: tries the benchmark, measures little")
    options = parser.parse_args()
    chosen = options.measures or list(MEASURES)
    if unknown := [name for name in chosen if name not in MEASURES]:
        parser.error(f"no measure is called {unknown[0]}")

    tools = [found(options.z3, "apt install z3, or pip install z3-solver")]
    if {"cold", "edit"} & set(chosen):
        tools.append(found("why3", "apt install why3, or opam install why3"))
    liffig = found(options.liffig, "--liffig takes a path") if options.liffig else release_build()
    print(f"{'; '.join(map(version, [liffig, *tools]))}; {machine()}\n")
    print("| measure | target | figure | |\n| --- | --- | --- | --- |", flush=True)

    misses = 0
    runs, keystrokes, edits = (1, 10, 200) if options.quick else (5, 100, 10_000)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(liffig, tools[0], Path(scratch), runs, keystrokes, edits)
        for name in chosen:
            for row in MEASURES[name](bench):
                misses += row.is_met is False
                print(f"| {row.measure} | {row.target} | {row.figure} | {RESULTS[row.is_met]} |", flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except NotProved as failure:
        raise SystemExit(str(failure)) from None
