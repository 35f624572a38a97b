"""The emitted Quicksort, and the same algorithm written directly, each built around the same driver."""

import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCES = HERE / "sorting"
PROGRAM = HERE.parent / "examples" / "procedures" / "quicksort.liffig"


def build(liffig: Path, scratch: Path, language: str) -> list[Path]:
    """The binary of the emitted code, and that of the direct."""
    suffix = "c" if language == "C" else "rs"
    emit = [str(liffig), "emit", language.lower(), "--strict", str(PROGRAM)]
    emitted = subprocess.run(emit, capture_output=True, text=True, check=True).stdout
    binaries = []
    for name, code in [("emitted", emitted), ("direct", (SOURCES / f"direct.{suffix}").read_text())]:
        binary = scratch / f"{name}_{suffix}"
        source = binary.with_suffix(f".{suffix}")
        if language == "C":
            source.write_text(code)
            command = ["cc", "-O2", str(source), str(SOURCES / "driver.c")]
        else:
            source.write_text(code + (SOURCES / "driver.rs").read_text())
            command = ["rustc", "--edition=2024", "-Copt-level=3", str(source)]
        subprocess.run([*command, "-o", str(binary)], check=True)
        binaries.append(binary)
    return binaries


def seconds(binaries: list[Path], order: str, runs: int) -> list[float]:
    """The least time of each for the sort alone. They take turns, so that a slow spell falls on both."""

    def once(binary: Path) -> float:
        return float(subprocess.run([binary, order], capture_output=True, check=True).stdout)

    rounds = [[once(binary) for binary in binaries] for _ in range(runs)]
    return [min(times) for times in zip(*rounds, strict=True)]
