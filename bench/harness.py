"""What the benchmarks share: running a program, measuring it, and printing tables.

IBISIM and NGSPICE in the environment name other programs to measure.
"""
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared"
DEMO = PROJECT / "examples" / "models" / "demo.ibs"
IBISIM = os.environ.get("IBISIM", str(PROJECT / "build" / "ibisim"))
NGSPICE = os.environ.get("NGSPICE", "ngspice")


class Cost(NamedTuple):
    seconds: float  # wall time of the whole process
    cpu_seconds: float
    megabytes: float  # peak resident memory
    out: str
    err: str


def measure(*command: object, rounds: int = 1) -> Cost:
    """Runs a command, which must succeed, and returns its quickest round."""
    return min(_run_once([str(word) for word in command]) for _ in range(rounds))


def _run_once(command: list[str]) -> Cost:
    # GNU time starts the command, since a child of Python inherits Python's own peak memory.
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["time", "-f", "%M", "-o", peak.name, *command]
        before, start = os.times(), time.perf_counter()
        done = subprocess.run(timed, capture_output=True, text=True, errors="replace")
        seconds, after = time.perf_counter() - start, os.times()
        if done.returncode:
            sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr[-2000:]}")
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        return Cost(seconds, cpu, int(peak.read().split()[-1]) / 1024, done.stdout, done.stderr)


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="ibisim-bench-") as folder:
        yield Path(folder)


def shared(relative: str) -> Path:
    """A path in the reference material beside the project. Ends the benchmark, saying so, if that is absent."""
    if not (SHARED / relative).exists():
        print(f"skipped: ../shared/{relative} is absent")
        sys.exit(0)
    return SHARED / relative


def run_deck(folder: Path, deck: str, *options: object, rounds: int = 1) -> Cost:
    """Simulates a deck, given as text, into folder/out.csv."""
    (folder / "deck.sp").write_text(deck)
    return measure(IBISIM, "run", folder / "deck.sp", "-o", folder / "out.csv", *options, rounds=rounds)


def read_csv(path: Path) -> dict[str, list[float]]:
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    return {name: [float(row[k]) for row in rows] for k, name in enumerate(header)}


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    cells = [[f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in [cells[0], ["-" * width for width in widths], *cells[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
    print()
