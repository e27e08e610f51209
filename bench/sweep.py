#!/usr/bin/env python3
"""A sweep on one core and on two."""
import sys

from circuits import LOSSES, bus
from harness import print_table, run_deck, scratch


def main() -> None:
    deck = bus(1, 1, None, LOSSES).replace("m0 15", "m0 series")
    deck += ".param series=15\n.measure tran peak MAX v(rx0)\n.tran 10p 5u SWEEP series LIN 8 5 40\n.end\n"
    with scratch() as folder:
        runs = []
        for jobs in (1, 2):
            cost = run_deck(folder, deck, "--corner", "all", "-j", jobs, rounds=3)
            runs.append((cost.seconds, (folder / "out.csv").read_bytes()))
    if runs[0][1] != runs[1][1]:
        sys.exit("the two tables differ")
    print_table(["Points", "One job, s", "Two jobs, s", "Ratio"], [[24, runs[0][0], runs[1][0], runs[0][0] / runs[1][0]]])


if __name__ == "__main__":
    main()
