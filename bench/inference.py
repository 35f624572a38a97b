#!/usr/bin/env python3
"""Measures `liffig infer` on public sets of problems and on the examples, and prints a Markdown table.

FOLDER has the sets `linear`, `nonlinear`, `arrays` and `termination`. The first line of each program gives the right
answer. docs/performance.md has the method and the credits.
"""

import argparse
import json
import math
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from measures import ROOT, Row
from run import RESULTS, found, machine, release_build, version

SECONDS = 10
# The shares of each set that are to be solved.
TARGETS = {"linear": 62 / 62, "nonlinear": 13 / 14, "arrays": 48 / 61, "termination": 103 / 111}
# An assertion goes on while a line ends in a connective, or the next starts with one.
INNER_ASSERTION = re.compile(
    r"^(?!(?:S|H):)(\w+):(?!=).*(?:(?:(?<=[&:,])|(?<=\bor)|(?<==>))\n.*|\n\s*(?:&|or\b|=>).*)*", re.M
)


@dataclass
class Attempt:
    name: str
    expected: str
    seconds: float
    is_proved: bool
    terminates: bool
    has_failing_input: bool
    has_endless_input: bool
    # `run` halts or fails on an input that was said never to end.
    is_contradicted: bool

    def is_solved(self) -> bool:
        answers = {
            "safe": self.is_proved,
            "unsafe": self.has_failing_input,
            "terminates": self.terminates,
            "diverges": self.has_endless_input,
        }
        return answers[self.expected] and self.seconds <= SECONDS

    def is_wrong(self) -> bool:
        answers = {
            "safe": self.has_failing_input,
            "unsafe": self.is_proved,
            "terminates": self.has_failing_input or self.has_endless_input,
            "diverges": self.terminates,
        }
        return answers[self.expected] or self.is_contradicted


def timed(command: list[str | Path], text: str = "") -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    return time.perf_counter() - start, done


@dataclass
class Tools:
    liffig: Path
    solver: str | Path
    z3: Path
    is_verbose: bool

    def attempt(self, name: str, text: str, expected: str) -> Attempt:
        options: list[str | Path] = ["--solver", self.solver, "-"]
        seconds, inferred = timed([self.liffig, "infer", "--timeout", str(SECONDS), *options], text)
        if inferred.returncode > 1:
            raise SystemExit(f"{name}: {inferred.stderr}")
        report = json.loads(timed([self.liffig, "check", "--format", "json", *options], inferred.stdout)[1].stdout)
        report = report["files"][0]
        inputs = [
            (it["code"] == "may-not-terminate", it["input"]) for it in report["diagnostics"] if it["input"] is not None
        ]
        endless = [given for is_endless, given in inputs if is_endless]
        is_contradicted = not all(self.runs_on(inferred.stdout, given) for given in endless)
        proved, fails = report["verdict"] == "proved", len(inputs) > len(endless)
        attempt = Attempt(
            name, expected, seconds, proved, bool(report["terminates"]), fails, bool(endless), is_contradicted
        )
        if self.is_verbose:
            outcome = "WRONG" if attempt.is_wrong() else "solved" if attempt.is_solved() else "open"
            print(f"{outcome:6} {seconds:6.2f} s  {expected:10} {name}", file=sys.stderr, flush=True)
        return attempt

    def runs_on(self, text: str, given: dict[str, object]) -> bool:
        """Whether only a limit stops the run."""
        values = {name: value["values"] if isinstance(value, dict) else value for name, value in given.items()}
        arguments = [f"{name}={json.dumps(value).replace(' ', '')}" for name, value in values.items()]
        done = timed([self.liffig, "run", "--format", "json", "--max-steps", "5000", "-", *arguments], text)[1]
        return bool(done.returncode == 1 and json.loads(done.stdout, parse_int=str)["kind"] == "limit")

    def spacer(self, problems: list[Path]) -> tuple[int, float]:
        runs = [timed([self.z3, f"-T:{SECONDS}", "fp.engine=spacer", it.with_suffix(".smt2")]) for it in problems]
        return sum(done.stdout.startswith("sat") for _, done in runs), sum(seconds for seconds, _ in runs)


def expected(problem: Path) -> str:
    return problem.read_text().splitlines()[0].split()[-1]


def share(measure: str, attempts: list[Attempt], target: float, counts: Callable[[Attempt], bool]) -> Row:
    solved, wanted = sum(map(counts, attempts)), math.ceil(target * len(attempts) - 1e-9)
    seconds = sum(it.seconds for it in attempts)
    return Row(measure, f"{wanted} of {len(attempts)}", f"{solved}, in {seconds:.1f} s", solved >= wanted)


def public_sets(tools: Tools, folder: Path, names: list[str]) -> Iterator[Row]:
    everything: list[Attempt] = []
    for name in names:
        problems = sorted((folder / name).glob("*.liffig"))
        if not problems:
            raise SystemExit(f"{folder / name} has no programs")
        attempts = [tools.attempt(f"{name}/{it.stem}", it.read_text(), expected(it)) for it in problems]
        everything += attempts
        right = [it for it in attempts if it.expected in ("safe", "terminates")]
        yield share(name, right, TARGETS[name], Attempt.is_solved)
        if name == "linear":
            solved, theirs = tools.spacer([it for it in problems if expected(it) == "safe"])
            ours = sum(it.seconds for it in right)
            yield Row(
                "linear, total time",
                "less than Spacer",
                f"{ours:.1f} s against {theirs:.1f} s, in which it solves {solved}",
                ours < theirs,
            )
        if endless := [it for it in attempts if it.expected == "diverges"]:
            yield share("an endless input", endless, 0.5, Attempt.is_solved)
    wrong = sum(it.is_wrong() for it in everything)
    yield Row("wrong answers", f"0 of {len(everything)}", str(wrong), wrong == 0)
    start = statistics.median(timed([tools.z3, "-in"], "(check-sat)")[0] for _ in range(21))
    median = statistics.median(it.seconds for it in everything if it.is_solved() and it.expected != "unsafe")
    figure = f"{median / start:.1f}: {median * 1000:.0f} ms against {start * 1000:.1f} ms"
    yield Row("the median solved problem", "under 10 cold starts of Z3", figure, median < 10 * start)


def examples(tools: Tools) -> Row:
    paths = sorted([*ROOT.glob("examples/*.liffig"), *ROOT.glob("examples/procedures/*.liffig")])
    bare = [(it.stem, INNER_ASSERTION.sub(r"\1: true", it.read_text())) for it in paths]
    attempts = [tools.attempt(name, text, "terminates") for name, text in bare]
    return share("the examples, with `true` inside", attempts, 0.8, Attempt.is_solved)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"of {', '.join(TARGETS)}, examples; default: all")
    parser.add_argument("--liffig", help="the binary to measure; default: a release build of this checkout")
    parser.add_argument("--z3", default="z3", help="default: z3 on PATH")
    parser.add_argument("--no-solver", action="store_true", help="liffig does without Z3")
    parser.add_argument("--verbose", action="store_true", help="a line for each problem, on standard error")
    options = parser.parse_args()
    chosen = options.sets or [*TARGETS, "examples"]
    if unknown := [name for name in chosen if name not in [*TARGETS, "examples"]]:
        parser.error(f"no set is called {unknown[0]}")
    z3 = found(options.z3, "apt install z3, or pip install z3-solver")
    liffig = found(options.liffig, "--liffig takes a path") if options.liffig else release_build()
    tools = Tools(liffig, "none" if options.no_solver else z3, z3, options.verbose)
    public = [name for name in chosen if name in TARGETS]
    rows = [
        *(public_sets(tools, options.folder, public) if public else []),
        *([examples(tools)] if "examples" in chosen else []),
    ]
    print(f"{version(liffig)}; {version(z3)}; {machine()}\n")
    print("| set | target | figure | |\n| --- | --- | --- | --- |")
    for row in rows:
        print(f"| {row.measure} | {row.target} | {row.figure} | {RESULTS[row.is_met]} |")
    return 0 if all(row.is_met for row in rows) else 1


if __name__ == "__main__":
    raise SystemExit(main())
