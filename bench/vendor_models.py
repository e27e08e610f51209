#!/usr/bin/env python3
"""Every IBIS model in the corpus: how closely its V-T tables replay, and whether its driver survives an open line.

vendor_models.py [FOLDER]... takes the IBIS files of those folders as well. Ends with status 1 if a goal is missed.
"""
import itertools
import json
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from harness import IBISIM, print_table, read_csv, scratch, shared

LIMIT, MEDIAN = 0.02, 0.005
SHARE_WITHIN, SHARE_WITHIN_REACH = 0.98, 0.99
FAR_OFF, LARGEST_EXCURSION = 0.05, 0.1
BITS, LINE_DELAY = 200, 0.77e-9
BIT_TIMES = (2e-9, 200e-9)  # the second is for a driver too slow to answer the first
LEAST_SWING = 0.05

MODEL = re.compile(r"^\[Model\]\s+(\S+).*?^\s*Model_type[\s=]+(\S+)", re.I | re.M | re.S)


def ibis_files() -> list[Path]:
    folders = [shared("corpus"), *map(Path, sys.argv[1:])]
    everything = sorted(path for folder in folders for path in folder.resolve().rglob("*"))
    return [path for path in everything if path.suffix.lower() == ".ibs" and "invalid" not in path.parts]


def replays(path: Path) -> list[dict[str, Any]]:
    """Every V-T column, used for extraction or not. A model with an error is named, and the others go on."""
    done = subprocess.run([IBISIM, "verify", "--json", path], capture_output=True, text=True, errors="replace")
    if done.returncode:
        print(next(line for line in done.stderr.splitlines() if "error:" in line))
    return [row for row in json.loads(done.stdout)["waveforms"] if not row["golden"]]


def summary(name: str, rows: list[dict[str, Any]]) -> list[object]:
    errors = [row["max_error"] for row in rows]
    counts = [sum(error <= LIMIT for error in errors), sum(error > FAR_OFF for error in errors)]
    strays = sum(row["excursion"] > LARGEST_EXCURSION for row in rows)
    return [name, len(errors), *counts, strays, 100 * statistics.median(errors), 100 * max(errors)]


def print_replays(groups: dict[str, list[dict[str, Any]]]) -> None:
    everything = [row for rows in groups.values() for row in rows]
    table = [summary(name, rows) for name, rows in groups.items()] + [summary("all", everything)]
    print_table(["models", "tables", "within 2%", "over 5%", "out of range", "median %", "worst %"], table)


def is_excused(row: dict[str, Any]) -> bool:
    """A table may be far off only with a contradiction, and the pad out of range only where it rests so."""
    cause = row["cause"] or ""
    return (row["max_error"] <= FAR_OFF or "contradict" in cause) and (
        row["excursion"] <= LARGEST_EXCURSION or "load line" in cause
    )


def measure_replays() -> bool:
    by_file = {f"{path.parent.name}/{path.name}": rows for path in ibis_files() if (rows := replays(path))}
    print_replays(by_file)
    everything = [row for rows in by_file.values() for row in rows]
    # A gap between a table's end and its load line is in the file, and no simulator can close it.
    outside = [row for row in everything if row["max_error"] > LIMIT]
    inside_reach = [row for row in outside if "load line" not in row["cause"]]
    print(f"{len(outside) - len(inside_reach)} of the {len(outside)} outside 2% are off their load lines\n")
    return (
        len(outside) <= (1 - SHARE_WITHIN) * len(everything)
        and len(inside_reach) <= (1 - SHARE_WITHIN_REACH) * len(everything)
        and statistics.median(row["max_error"] for row in everything) < MEDIAN
        and all(map(is_excused, everything))
    )


def driver_nodes(kind: str) -> str | None:
    """The B element's nodes, with what a driver that pulls only one way needs beside it."""
    kind = kind.lower()
    if not re.match("output|i/o|3-state|open", kind) or kind.endswith("_diff"):
        return None
    nodes = "pu pad in" if "ecl" in kind else "pu pd pad in"
    return nodes + (" en out" if kind.startswith("i/o") else " en" if kind.startswith("3-state") else "")


def bias(kind: str) -> str:
    kind = kind.lower()
    if "ecl" in kind:
        return "Vt pu t 2\nRt pad t 200"
    return "Rt pad pd 200" if "source" in kind else "Rt pad pu 200" if "open" in kind else ""


def stress(folder: Path, path: Path, model: str, kind: str, corner: str) -> str | None:
    """Returns what went wrong. Which level enables the driver is found by trying both."""
    for bit_time, enable in itertools.product(BIT_TIMES, (1, 0)):
        (folder / "deck.sp").write_text(
            f"open line\nVin in 0 LFSR(0 1 0 10p 10p {1 / bit_time} 1 [7,6])\nVen en 0 {enable}\n"
            f"B1 {driver_nodes(kind)} file='{path}' model='{model}' typ={corner}\n{bias(kind)}\n"
            f"T1 pad 0 far 0 Z0=50 TD={LINE_DELAY}\n.probe v(far)\n.tran {bit_time / 20} {BITS * bit_time}\n.end\n"
        )
        command = [IBISIM, "run", str(folder / "deck.sp"), "-o", str(folder / "out.csv")]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            return next((line for line in done.stderr.splitlines() if "error:" in line), f"status {done.returncode}")
        far = read_csv(folder / "out.csv")["v(far)"]
        if max(far) - min(far) > LEAST_SWING:
            return None
    return "the output does not move"


def measure_stress() -> bool:
    runs, failures = 0, []
    with scratch() as folder:
        for path in ibis_files():
            for model, kind in MODEL.findall(path.read_text(errors="replace")):
                for corner in ("typ", "min", "max") if driver_nodes(kind) else ():
                    runs += 1
                    if problem := stress(folder, path, model, kind, corner):
                        failures.append([path.name, model, corner, problem])
    print(f"{runs - len(failures)} of {runs} drivers and corners ran {BITS} bits into an open line\n")
    if failures:
        print_table(["file", "model", "corner", "problem"], failures)
    return not failures


if __name__ == "__main__":
    sys.exit(0 if all([measure_replays(), measure_stress()]) else 1)
