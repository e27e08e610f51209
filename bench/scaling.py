#!/usr/bin/env python3
"""How time and memory grow with the job: scaling.py [stop|lanes|mesh|deck]..."""
import sys

from circuits import LOSSES, bus, plane
from harness import print_table, run_deck, scratch


def transient(deck: str, stop: str, probe: str) -> str:
    return f"{deck}.tran 10p {stop}\n.probe {probe}\n.end\n"


def ladder(elements: int) -> str:
    """Mostly text to read: every element is its own line, and the run is short."""
    rungs = (f"R{k} n{k} n{k + 1} 'r*{1 + k % 3}'\nC{k} n{k + 1} 0 1f\n" for k in range(elements // 2))
    return "ladder\n.param r=0.1\nV1 n0 0 PWL(0 0 1n 1)\n" + "".join(rungs)


SERIES = {
    "stop": [(f"{us} µs", lambda us=us: transient(bus(1, 1, None, LOSSES), f"{us}u", "v(rx0)")) for us in (2, 20)],
    "lanes": [(f"{n} lanes", lambda n=n: transient(bus(n, 8, None), "200n", "v(rx0)")) for n in (8, 80)],
    "mesh": [(f"{side**2:,} junctions", lambda side=side: transient(plane(side), "5n", "v(load)")) for side in (32, 100, 317)],
    "deck": [(f"{n:,} elements", lambda n=n: transient(ladder(n), "10p", "v(n1)")) for n in (50_000, 500_000)],
}


def main(names: list[str]) -> None:
    rows = []
    with scratch() as folder:
        for name in names or SERIES:
            before = None
            for label, deck in SERIES[name]:
                cost = run_deck(folder, deck(), "--stats", rounds=2)
                steps = next(line.split()[1] for line in cost.err.splitlines() if line.startswith("steps"))
                growth = [cost.seconds / before.seconds, cost.megabytes / before.megabytes] if before else ["", ""]
                rows.append([label, steps, cost.seconds, cost.megabytes, *growth])
                before = cost
    print_table(["Job", "Steps", "Seconds", "MB", "Time ×", "Memory ×"], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
