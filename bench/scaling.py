#!/usr/bin/env python3
"""How time and memory grow with the size of a job."""
import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import scaling_jobs as jobs
from harness import IBISIM, Cost, measure, print_table, scratch


class Series(NamedTuple):
    unit: str
    job: Callable[[Path, int], jobs.Arguments]
    sizes: tuple[int, ...]
    time_growth: float = 15  # the most from one size to the next
    memory_growth: float = 12
    megabytes: float = float("inf")
    gain: float = 0  # the least, at the last size, over the program of --against


SERIES = {
    "stop": Series("µs of a lossy lane", jobs.stop_time, (20, 200), memory_growth=1.2),  # its buffers fill by 20
    "lanes": Series("lanes", jobs.lanes, (8, 80)),
    "deck": Series("elements", jobs.elements, (50_000, 500_000)),
    "mesh": Series("junctions", jobs.mesh, (1_000, 10_000, 100_000), time_growth=20, megabytes=800),
    "plane": Series("cells along a plane that rings", jobs.ringing_plane, (160,), gain=4),
    "buffers": Series("buffers on one package", jobs.coupled_buffers, (96, 192), time_growth=8),
    "ports": Series("ports of a package", jobs.package_ports, (64,), gain=3),
    "channel": Series("ports of a channel", jobs.channel_ports, (64,), gain=3),
    "measures": Series("measures with AT=", jobs.measures, (2_000, 20_000)),
    "points": Series("points with 32 receivers", jobs.sweep_points, (200, 2_000)),
    "alters": Series(".alter blocks", jobs.alters, (200, 2_000)),
    "columns": Series("columns compared", jobs.columns, (1_000, 10_000)),
    "crossings": Series("measures with RISE=", jobs.crossings, (2_000, 20_000)),
    "sections": Series(".lib sections", jobs.sections, (500, 5_000)),
}


class Options(argparse.Namespace):
    rows: list[str]
    check: bool
    against: str | None
    rounds: int
    cpu: bool
    sizes: tuple[int, ...] | None


def read_options() -> Options:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(SERIES)} (default: all)")
    parser.add_argument("--check", action="store_true", help="exit with 1 if a row is over its limit")
    parser.add_argument("--against", metavar="PROGRAM", help="also time this build; the least gains are for d8c8416")
    parser.add_argument("--rounds", type=int, default=2, help="take the quickest of so many (default: 2)")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a machine that is busy")
    parser.add_argument("--sizes", type=lambda text: tuple(map(int, text.split(","))), metavar="N,N",
                        help="in place of each row's own; the limits stay as they are")
    options = parser.parse_args(namespace=Options())
    for name in set(options.rows) - set(SERIES):
        parser.error(f"no row is called {name}")
    return options


def cost_of(program: str, arguments: jobs.Arguments, options: Options) -> Cost:
    cost = measure(program, *arguments, rounds=options.rounds)
    return cost._replace(seconds=max(cost.cpu_seconds, 0.01)) if options.cpu else cost


def run_series(series: Series, options: Options, table: list[list[object]]) -> list[str]:
    """Adds a row to the table for each size, and returns the limits that were passed."""
    misses = []
    before = None
    for size in options.sizes or series.sizes:
        label = f"{size:,} {series.unit}"
        with scratch() as folder:
            arguments = series.job(folder, size)
            cost = cost_of(IBISIM, arguments, options)
            other = cost_of(options.against, arguments, options) if options.against else None
        row: list[object] = [label, cost.seconds, round(cost.megabytes), "", ""]
        held = [("MB", cost.megabytes, series.megabytes)]
        if before:
            row[3:] = time, memory = cost.seconds / before.seconds, cost.megabytes / before.megabytes
            held += [("times the time", time, series.time_growth), ("times the memory", memory, series.memory_growth)]
        misses += [f"{label}: {value:.3g} {what}, over {most:g}" for what, value, most in held if value > most]
        if other:
            gain = other.seconds / cost.seconds
            row += [other.seconds, round(other.megabytes), gain]
            if size == series.sizes[-1] and gain < series.gain:
                misses.append(f"{label}: {gain:.3g} times faster, under {series.gain:g}")
        elif series.gain and options.check:
            print(f"{label}: not judged without --against", file=sys.stderr)
        table.append(row)
        before = cost
    return misses


def main() -> None:
    options = read_options()
    table: list[list[object]] = []
    misses = [miss for name in options.rows or SERIES for miss in run_series(SERIES[name], options, table)]
    others = ["Other, s", "Other, MB", "Times faster"] if options.against else []
    print_table(["Job", "Seconds", "MB", "Time ×", "Memory ×", *others], table)
    if options.check and misses:
        sys.exit("\n".join(misses))


if __name__ == "__main__":
    main()
