#!/usr/bin/env python3
"""A sweep on one core and on two."""
import sys

from circuits import LOSSES, bus
from harness import print_table, run_deck, scratch


def main() -> None:
    deck = bus(1, 1, None, LOSSES).replace("m0 15", "m0 series")
    deck += ".param series=15\n.measure tran peak MAX v(rx0)\n.tran 10p 5u SWEEP series LIN 8 5 40\n.end\n"
    seconds: dict[int, list[float]] = {1: [], 2: []}
    tables = set()
    with scratch() as folder:
        for jobs in 5 * [1, 2]:  # in turn, so that a slow spell of the machine falls on both
            seconds[jobs].append(run_deck(folder, deck, "--corner", "all", "-j", jobs).seconds)
            tables.add((folder / "out.csv").read_bytes())
    if len(tables) > 1:
        sys.exit("the tables differ")
    one, two = min(seconds[1]), min(seconds[2])
    print_table(["Points", "One job, s", "Two jobs, s", "Ratio"], [[24, one, two, one / two]])


if __name__ == "__main__":
    main()
