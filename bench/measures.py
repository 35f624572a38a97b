"""The measures of docs/performance.md. Each yields rows of the table."""

import json
import math
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import quicksort
from client import Editor

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "bench" / "why3"


class NotProved(Exception):
    """A tool failed on a program that it was to prove."""


@dataclass
class Row:
    measure: str
    target: str
    figure: str
    # None when there is nothing to compare with.
    is_met: bool | None


@dataclass
class Bench:
    liffig: Path
    z3: Path
    scratch: Path
    runs: int
    keystrokes: int
    edits: int
    _why3_seconds: dict[str, float | None] = field(default_factory=dict)

    def timed(self, command: list[str | Path], is_proved: Callable[[str], bool]) -> float:
        """The median wall time of a command. Every run must prove its program."""
        times = []
        for _ in range(self.runs):
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            times.append(time.perf_counter() - start)
            if done.returncode != 0 or not is_proved(done.stdout):
                raise NotProved(f"not proved by {' '.join(map(str, command))}\n{done.stdout[-2000:]}{done.stderr}")
        return statistics.median(times)

    def check(self, program: Path) -> float:
        def is_proved(output: str) -> bool:
            report = json.loads(output)["files"][0]
            return report["verdict"] == "proved" and report["terminates"] is True

        return self.timed([self.liffig, "check", "--format", "json", "--solver", self.z3, program], is_proved)

    def why3(self, name: str) -> float | None:
        """None if Why3 does not prove the program with this Z3."""
        if name not in self._why3_seconds:
            options: list[str | Path] = ["-C", self._why3_config(), "-P", "z3", "-t", "20", "-a", "split_vc"]
            command = ["why3", "prove", *options, PEERS / f"{name}.mlw"]
            try:
                self._why3_seconds[name] = self.timed(command, lambda output: "Valid" in output)
            except NotProved:
                self._why3_seconds[name] = None
        return self._why3_seconds[name]

    def _why3_config(self) -> Path:
        """Why3's own entry for Z3, written out so that it also takes a Z3 newer than itself."""
        config = self.scratch / "why3.conf"
        seeds = "sat.random_seed=42 nlsat.randomize=false smt.random_seed=42"
        config.write_text(
            '[main]\nmagic = 14\nmemlimit = 1000\n\n[prover]\nname = "Z3"\nversion = "any"\nshortcut = "z3"\n'
            f'driver = "z3_471"\ncommand = "{self.z3} -smt2 -T:%t {seeds} -st %f"\n'
        )
        return config

    def editor(self, text: str) -> Editor:
        return Editor(self.liffig, self.z3, text)

    def against_why3(self, measure: str, name: str, seconds: float, factor: int) -> Row:
        measure, target, peer = f"{measure}, `{name}`", f"{factor}× faster than Why3", self.why3(name)
        if peer is None:
            return Row(measure, target, f"{milliseconds(seconds)}; Why3 did not prove it", None)
        figure = f"{peer / seconds:.1f}×: {milliseconds(seconds)} against {milliseconds(peer)}"
        return Row(measure, target, figure, peer >= factor * seconds)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f} ms"


def in_megabytes(size: float) -> str:
    return f"{size:.1f} MB"


def example(name: str) -> Path:
    return min((ROOT / "examples").rglob(f"{name}.liffig"), key=lambda path: len(path.parts))


def cold(bench: Bench) -> Iterator[Row]:
    factors = {"egyptian": 25, "quicksort": 25}
    for name in sorted((peer.stem for peer in PEERS.glob("*.mlw")), key=lambda name: (name not in factors, name)):
        yield bench.against_why3("cold check", name, bench.check(example(name)), factors.get(name, 10))


# A guard of the example's central triple, and a variable that is never negative there.
EDITED_GUARDS = {
    "egyptian": ("odd(y)", "y"),
    "dutch_flag": ("a[next] = 0", "next"),
    "insertion_sort": ("j > 0 & a[j-1] > a[j]", "j"),
}


def edit(bench: Bench) -> Iterator[Row]:
    for name, (guard, natural) in EDITED_GUARDS.items():
        times = []
        with bench.editor(example(name).read_text()) as editor:
            editor.await_done()
            old = f"{guard} ->"
            for bound in range(1, 4 * bench.runs + 1):
                new = f"{guard} & {natural} > -{bound} ->"
                sent = editor.replace(old, new)
                arrived, verdict = editor.await_done()
                if verdict != "proved":
                    raise SystemExit(f"{name} is {verdict} after an edit that keeps it true")
                times.append(arrived - sent)
                old = new
        yield bench.against_why3("edit until proved", name, statistics.median(times), 200)


def chain(labels: int) -> str:
    """A proved program with a loop at each label, four lines for each, and no two obligations alike."""
    names = ["S", *(f"L{k}" for k in range(1, labels - 1)), "H"]
    blocks = (
        f"{names[k]}: x >= {10 * k} & y = 2*x + {k}\n"
        f"  if x < {10 * k + 10} -> x := x+1; y := y+2; goto {names[k]}\n"
        f"   | x >= {10 * k + 10} -> y := y+1; goto {names[k + 1]}\n"
        "  fi\n"
        for k in range(labels - 1)
    )
    return "".join(blocks) + "H: y > 2*x\n  return\n"


# True, and beyond any solver: it works on this until its budget runs out.
HARD = "Cubes: p > 0 & q > 0 & r > 0\n  goto Fermat\nFermat: p*p*p + q*q*q != r*r*r\n  return\n"
BETWEEN_KEYSTROKES = 0.08


def keystroke(bench: Bench) -> Iterator[Row]:
    medians = []
    for lines, limit in [(50, 0.005), (5000, 0.05)]:
        for is_busy in [False, True]:
            labels = math.ceil((lines + 2) / 4)
            bound = labels // 2 * 10
            times = []
            with bench.editor(chain(labels) + (HARD if is_busy else "")) as editor:
                editor.await_done()
                old, hard = f"| x >= {bound} ->", "p > 0 &"
                for count in range(1, bench.keystrokes + 1):
                    if is_busy:
                        harder = f"p > {count} &"
                        editor.replace(hard, harder)
                        hard = harder
                        editor.await_gaps((count - 1) % 2)
                    time.sleep(BETWEEN_KEYSTROKES)
                    # Odd keystrokes open a gap and even ones close it, each with a guard never seen before.
                    new = f"| x >= {bound + (count if count % 2 else -count)} ->"
                    sent = editor.replace(old, new)
                    times.append(editor.await_gaps(count % 2) - sent)
                    old = new
            slow = sorted(times)[math.ceil(0.95 * len(times)) - 1]
            measure = f"keystroke until guard diagnostics, {lines:,} lines{', solver busy' if is_busy else ''}"
            yield Row(measure, f"{limit * 1000:.0f} ms, 95th percentile", milliseconds(slow), slow <= limit)
            medians += [] if is_busy else [statistics.median(times)]
    yield growth("keystroke, 50 to 5,000 lines, median", medians, milliseconds, 3)


def growth(measure: str, figures: list[float], show: Callable[[float], str], most: int) -> Row:
    small, large = figures
    figure = f"{large / small:.1f}×: {show(small)} to {show(large)}"
    return Row(measure, f"at most {most}×", figure, large <= most * small)


def procedures(count: int) -> str:
    """Each has a loop, and calls the one before it."""
    return "".join(
        f"proc p{k}(n, *r)\nS: n >= 0\n  i := 0; *r := {k}; goto A\nA: 0 <= i <= n & *r = 2*i+{k}\n"
        f"  if i < n -> ++i; *r := *r+2; goto A\n   | i = n -> {f'p{k - 1}(n, t); ' if k else ''}goto H\n  fi\n"
        f"H: *r = 2*n+{k}\n  return\n"
        for k in range(count)
    )


def stores(count: int) -> str:
    commands = "".join(f"  a[i+{k}] := x+{k};\n" for k in range(count))
    return f"S: a[0..n) is allocated & 0 <= i <= n-{count}\n{commands}  goto H\nH: a[i] = x & a[i+{count - 1}] > x\n"


def scale(bench: Bench) -> Iterator[Row]:
    kinds = [("labels", chain, 500), ("procedures", procedures, 50), ("stores in one triple", stores, 300)]
    for what, write, least in kinds:
        seconds, megabytes = [], []
        for text in [write(least), write(10 * least)]:
            program = bench.scratch / "scale.liffig"
            program.write_text(text)
            seconds.append(bench.check(program))
            with bench.editor(text) as editor:
                editor.await_done()
                megabytes.append(editor.megabytes("VmHWM"))
        yield growth(f"{least} to {10 * least:,} {what}, time", seconds, milliseconds, 12)
        yield growth(f"{least} to {10 * least:,} {what}, memory", megabytes, in_megabytes, 12)


def cores(bench: Bench) -> Iterator[Row]:
    """Eight checks that no means decides, each to the end of its budget."""
    hard = "".join(f"L{k}: p*p*p + q*q*q != {(k + 1) ** 3}*r*r*r\n  return\n" for k in range(8))
    choice = "\n   | ".join(f"true -> goto L{k}" for k in range(8))
    program = bench.scratch / "hard.liffig"
    program.write_text(f"S: p > 0 & q > 0 & r > 0\n  if {choice}\n  fi\n{hard}")
    runs = []
    for count in [1, 2]:
        allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:count]))
        start = time.perf_counter()
        command: list[str | Path] = ["taskset", "-c", allowed, bench.liffig, "check", "--solver", bench.z3, program]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        runs.append((time.perf_counter() - start, report))
    (one, first), (two, second) = runs
    if first != second:
        raise SystemExit("the report depends on the number of cores")
    figure = f"{one / two:.2f}×: {one:.1f} s to {two:.1f} s"
    yield Row("one file with eight hard checks", "1.7× faster on two cores", figure, one >= 1.7 * two)


def memory(bench: Bench) -> Iterator[Row]:
    with bench.editor(example("insertion_sort").read_text()) as editor:
        editor.await_done()
        settled = editor.megabytes("VmRSS")
    yield Row("server's memory on `insertion_sort`", "under 30 MB", f"{settled:.1f} MB", settled < 30)

    with bench.editor(example("division").read_text()) as editor:
        old, sizes = "| r >= divisor ->", []
        for count in range(1, bench.edits + 1):
            new = f"| r >= divisor & r > -{count} ->"
            editor.replace(old, new)
            editor.await_done()
            sizes.append(editor.megabytes("VmRSS"))
            old = new
    early, late = max(sizes[: len(sizes) // 2]), max(sizes)
    figure = f"{early:.1f} MB by the middle, {late:.1f} MB by the end"
    is_met = late <= 1.1 * early and late < 30
    yield Row(f"server's memory over {bench.edits:,} edits", "flat, within 10%", figure, is_met)


def emitted(bench: Bench) -> Iterator[Row]:
    for language, target in [("C", 1.05), ("Rust", 1.15)]:
        binaries = quicksort.build(bench.liffig, bench.scratch, language)
        for order in ["random", "sorted"]:
            ours, direct = quicksort.seconds(binaries, order, 4 * bench.runs)
            figure = f"{ours / direct:.2f}×: {milliseconds(ours)} against {milliseconds(direct)}"
            yield Row(f"emitted Quicksort, {language}, {order}", f"at most {target}×", figure, ours <= target * direct)


MEASURES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    measure.__name__: measure for measure in [cold, edit, keystroke, scale, cores, memory, emitted]
}
