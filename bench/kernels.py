#!/usr/bin/env python3
"""Each set of vector kernels beside the scalar one: the time of stepping and of output, in whole runs."""
import os

from circuits import LOSSES, bus, lower_triangle, plane
from harness import print_table, run_deck, scratch

BUS_LOSSES = f"Rs={lower_triangle(8, [1.1e-3, 1e-4])} Gd={lower_triangle(8, [12e-12, -0.5e-12])}"
JOBS = [
    ("Convolution: one lossy lane", bus(1, 1, None, LOSSES) + ".tran 5p 2u\n.probe v(rx0)\n", "stepping"),
    ("Convolution: eight lossy lanes", bus(8, 8, None, BUS_LOSSES) + ".tran 5p 100n\n.probe v(rx0)\n", "stepping"),
    ("Substitution: 60 × 60 plane", plane(60) + ".tran 5p 10n\n.probe v(load)\n", "stepping"),
    ("Digits: 400,000 rows of CSV", bus(1, 1, None) + ".tran 5p 2u\n.probe v(tx0) v(rx0)\n", "output"),
]


def main() -> None:
    rows = []
    with scratch() as folder:
        for name, deck, phase in JOBS:
            seconds = {}
            for kernels in ("scalar", "avx2", "avx512"):
                os.environ["IBISIM_KERNELS"] = kernels
                cost = run_deck(folder, deck + ".end\n", "--stats", rounds=5)
                figures = {line[:16].strip(): line[16:].split()[0] for line in cost.err.splitlines() if line[16:]}
                seconds[kernels] = float(figures[phase]) if figures["kernels"] == kernels else None
            scalar = seconds.pop("scalar")
            rows.append([name, scalar, *(f"{scalar / time:.1f}×" if time else "-" for time in seconds.values())])
    print_table(["Job", "Scalar, s", "AVX2", "AVX-512"], rows)


if __name__ == "__main__":
    main()
